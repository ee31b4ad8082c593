/* The release's studies that stop at an effective size, and the runs that a screened one saved. */
#include "added.h"

#include <stdlib.h>

enum { DIM = 2, BUDGET = 6000 };

/* The guess is wide enough for a screen to skip most candidates. */
static int sample(size_t count, double *parameters, void *rng)
{
    for (size_t i = 0; i < count * DIM; i++) parameters[i] = 2.5 * dci_rng_uniform(rng) - 0.75;
    return 0;
}

static int evaluate(size_t count, const double *parameters, double *outputs, void *user)
{
    (void)user;
    for (size_t i = 0; i < count; i++) model(parameters + i * DIM, DIM, outputs + i * DIM);
    return 0;
}

static dci_study *create(dci_plan plan, dci_options options)
{
    static dci_target observed;
    dci_study *study = NULL;
    observed = readings(DIM);
    plan.parameter_dim = plan.dim = DIM;
    plan.budget = BUDGET;
    if (dci_study_create(&plan, &observed, &options, &study, NULL) != DCI_OK) abort();
    return study;
}

static dci_study *run(dci_plan plan, dci_options options, dci_report *report)
{
    dci_rng rng = {5, 0, 0};
    const dci_model callbacks = {sample, &rng, evaluate, NULL};
    dci_study *study = create(plan, options);
    CHECK(dci_study_run(study, &callbacks, report) == DCI_OK && report->ess >= plan.ess);
    return study;
}

static dci_options grid(void)
{
    const dci_options options = {.cells = DCI_CELLS_GRID, .bins = 6, .range = range};
    return options;
}

static void a_chosen_method_keeps_its_runs_and_weights(void)
{
    const dci_options options[2] = {grid(), {.method = DCI_METHOD_SMOOTH}};
    for (size_t j = 0; j < COUNT(options); j++) {
        dci_report report;
        dci_study *study = run((dci_plan){.ess = 60, .stop_at_ess = 1}, options[j], &report);
        pin_case(j ? "stop-smooth" : "stop-grid", DIM);
        pin_count("runs", study->outputs.n);
        pin("weights", study->weights, study->outputs.n, SOLVED);
        CHECK(!study->initial_weights && !study->partition == (j == 1));
        dci_study_free(study);
    }
}

static void our_own_choices_keep_their_answers_within_noise(void)
{
    static const char *const names[] = {"quotas", "stop", "screen", "stop-entropy",
                                        "screen-entropy"};
    for (int j = 0; j < 5; j++) {
        const dci_plan plan = {.ess = 150, .stop_at_ess = j % 2, .screen = j == 2 || j == 4};
        const dci_options options = {.method = j > 2 ? DCI_METHOD_ENTROPY : DCI_METHOD_BINNED};
        dci_report report;
        dci_study *study = run(plan, options, &report);
        pin_case(names[j], DIM);
        pin_answer(&study->parameters, plan.ess, TRUE_DEVIATION);
        dci_study_free(study);
    }
}

/* A line for each run: its parameters, its outputs and its initial weight. */
static void save_runs(dci_plan plan)
{
    FILE *file = open_record("1.1/saved-runs.txt");
    dci_report report;
    dci_study *study = run(plan, grid(), &report);
    for (size_t i = 0; i < study->outputs.n; i++) {
        const double *p = study->parameters.x + i * DIM, *q = study->outputs.x + i * DIM;
        fprintf(file, "%.17g %.17g %.17g %.17g %.17g\n", p[0], p[1], q[0], q[1],
                study->initial_weights[i]);
    }
    dci_study_free(study);
    CHECK(fclose(file) == 0);
}

static void saved_runs_resume_with_their_initial_weights(void)
{
    const dci_plan plan = {.ess = 100, .screen = 1};
    if (recording) save_runs(plan);
    FILE *file = fopen("tests/release/1.1/saved-runs.txt", "r");
    dci_study *study = create(plan, grid());
    size_t more = 1, screened = 0;
    for (char line[200]; file && fgets(line, sizeof line, file);) {
        double row[2 * DIM + 1], *initial = row + 2 * DIM;
        char *text = line;
        for (size_t k = 0; k < COUNT(row); k++) row[k] = strtod(text, &text);
        CHECK(dci_study_tell_screened(study, 1, row, row + DIM, initial, NULL) == DCI_OK);
        screened += *initial > 1;
    }
    CHECK(file && fclose(file) == 0 && screened > 10);
    CHECK(dci_study_ask(study, &more, NULL) == DCI_OK && more == 0);
    pin_case("saved", DIM);
    if (CHECK(dci_study_solve(study, NULL) == DCI_OK)) {
        pin_count("runs", study->outputs.n);
        pin("initial-weights", study->initial_weights, study->outputs.n, ROUNDING);
        pin("weights", study->weights, study->outputs.n, SOLVED);
    }
    dci_study_free(study);
}

void test_added_studies(void)
{
    RUN(a_chosen_method_keeps_its_runs_and_weights);
    RUN(our_own_choices_keep_their_answers_within_noise);
    RUN(saved_runs_resume_with_their_initial_weights);
}
