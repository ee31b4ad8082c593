/* The release's steered studies, and the runs that one saved. */
#include "added.h"

#include <stdlib.h>
#include <string.h>

/* Plain runs of this guess would need some 35,000 for the effective size. */
enum { LOW = -2, HIGH = 3, ESS = 200, BUDGET = 3000, BATCH = 50 };

/* A line of saved-runs.txt. */
typedef struct {
    double parameters[PARAMETERS], outputs[DIM], initial;
} run;

static run saved[BUDGET];
static size_t saved_count;

static double guess(double level, size_t axis, void *calls)
{
    ++*(size_t *)calls;
    CHECK(level > 0 && level < 1 && axis < PARAMETERS);
    return LOW + (HIGH - LOW) * level;
}

/* Some runs fail, far from the answer. */
static int evaluate(size_t count, const double *parameters, double *outputs, void *user)
{
    (void)user;
    for (size_t i = 0; i < count; i++) {
        curved_model(parameters + i * PARAMETERS, outputs + i * DIM);
        if (parameters[i * PARAMETERS] > 2.5) outputs[i * DIM] = strtod("nan", NULL);
    }
    return 0;
}

static const dci_model callbacks = {.evaluate = evaluate};
static size_t guess_calls;
static const dci_plan plan = {
    PARAMETERS, DIM, ESS, .budget = BUDGET, .guess = guess, .guess_user = &guess_calls};

static dci_study *create(dci_options options)
{
    const dci_target observed = table_of(exact_readings);
    dci_study *study = NULL;
    if (dci_study_create(&plan, &observed, &options, &study, NULL) != DCI_OK) abort();
    return study;
}

static void finish_and_check(dci_study *study)
{
    dci_report report;
    if (CHECK(dci_study_run(study, &callbacks, &report) == DCI_OK && report.ess >= ESS))
        check_answer(&study->parameters, report.ess, LOW, HIGH);
}

static void tell(dci_study *study, const run *runs, size_t count)
{
    for (const run *r = runs; r < runs + count; r++)
        CHECK(dci_study_tell_screened(study, 1, r->parameters, r->outputs, &r->initial, NULL) ==
              DCI_OK);
}

/* The loop of a program that runs the model itself. Returns the number of runs. */
static size_t propose_and_tell(dci_study *study, run *runs)
{
    size_t count = 0, more = 0;
    while (CHECK(dci_study_ask(study, &more, NULL) == DCI_OK) && more > 0 && count < BUDGET) {
        double parameters[BATCH * PARAMETERS], initial[BATCH];
        if (!CHECK(dci_study_propose(study, BATCH, parameters, initial, NULL) == DCI_OK)) break;
        for (size_t i = 0; i < BATCH; i++) {
            run *r = runs + count + i;
            memcpy(r->parameters, parameters + i * PARAMETERS, sizeof r->parameters);
            evaluate(1, r->parameters, r->outputs, NULL);
            r->initial = initial[i];
        }
        tell(study, runs + count, BATCH);
        count += BATCH;
    }
    return count;
}

/* A study in a buffer is not freed: it ends when the buffer goes to another call. */
static void a_steered_study_finds_the_specimens_in_a_buffer(void)
{
    static double weights[RUNS];
    const dci_target observed = table_of(exact_readings), y = readings(1);
    const dci_samples x = runs(1);
    dci_options options = {.seed = 1};
    options.memory.size = dci_study_size(&plan, &observed, &options);
    options.memory.buffer = malloc(options.memory.size);
    dci_study *study = create(options);
    finish_and_check(study);
    CHECK(guess_calls > 0 && study->initial_weights && !study->partition && study->failed > 0);
    CHECK(dci_solve(&x, &y, &options, weights, NULL) == DCI_OK);
    free(options.memory.buffer);
}

static void a_program_may_own_the_loop(void)
{
    static run runs[BUDGET];
    dci_study *study = create((dci_options){.seed = 2});
    CHECK(propose_and_tell(study, runs) > BATCH);
    for (size_t i = 0; i < BATCH; i++) CHECK(runs[i].initial == 1);
    dci_report report;
    if (CHECK(dci_study_solve(study, &report) == DCI_OK && report.ess >= ESS))
        check_answer(&study->parameters, report.ess, LOW, HIGH);
    dci_study_free(study);
}

static void save_runs(void)
{
    FILE *file = open_record("1.2/saved-runs.txt");
    dci_study *study = create((dci_options){0});
    const size_t count = propose_and_tell(study, saved);
    for (const run *r = saved; r < saved + count; r++)
        fprintf(file, "%.17g %.17g %.17g %.17g %.17g %.17g\n", r->parameters[0], r->parameters[1],
                r->parameters[2], r->outputs[0], r->outputs[1], r->initial);
    dci_study_free(study);
    CHECK(fclose(file) == 0);
}

static void saved_runs_open(void)
{
    if (recording) save_runs();
    FILE *file = fopen("tests/release/1.2/saved-runs.txt", "r");
    for (char line[200]; file && saved_count < BUDGET && fgets(line, sizeof line, file);) {
        run *r = saved + saved_count++;
        char *text = line;
        for (size_t k = 0; k < PARAMETERS; k++) r->parameters[k] = strtod(text, &text);
        for (size_t k = 0; k < DIM; k++) r->outputs[k] = strtod(text, &text);
        r->initial = strtod(text, &text);
    }
    CHECK(file && fclose(file) == 0);
    pin_case("saved", DIM);
    pin_count("runs", saved_count);
}

/* A later release may want more runs than this one did, but the saved ones must still count. */
static void a_finished_study_resumes_to_the_right_answer(void)
{
    dci_study *study = create((dci_options){0});
    dci_report report;
    tell(study, saved, saved_count);
    if (CHECK(dci_study_solve(study, &report) >= 0 && report.ess > 0.75 * ESS))
        check_answer(&study->parameters, report.ess, LOW, HIGH);
    finish_and_check(study);
    CHECK(study->outputs.n + study->failed < 2 * saved_count);
    dci_study_free(study);
}

static void a_study_that_was_cut_short_resumes_to_the_right_answer(void)
{
    dci_study *study = create((dci_options){0});
    tell(study, saved, saved_count / 2);
    finish_and_check(study);
    dci_study_free(study);
}

/* A given grid leaves the library nothing to choose, so here the initial weights show in full. */
static void saved_initial_weights_keep_their_meaning(void)
{
    dci_study *study = create((dci_options){.cells = DCI_CELLS_GRID, .bins = 12, .range = range});
    tell(study, saved, saved_count);
    pin_case("saved", DIM);
    pin_count("failed", study->failed);
    if (CHECK(dci_study_solve(study, NULL) >= 0)) {
        pin("initial-weights", study->initial_weights, study->outputs.n, ROUNDING);
        pin("weights", study->weights, study->outputs.n, SOLVED);
    }
    dci_study_free(study);
}

void test_steered_studies(void)
{
    RUN(a_steered_study_finds_the_specimens_in_a_buffer);
    RUN(a_program_may_own_the_loop);
    RUN(saved_runs_open);
    RUN(a_finished_study_resumes_to_the_right_answer);
    RUN(a_study_that_was_cut_short_resumes_to_the_right_answer);
    RUN(saved_initial_weights_keep_their_meaning);
}
