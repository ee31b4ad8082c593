/* Whether the checks warn of a faulty sensor, and keep quiet when nothing is wrong. */
#include "known.h"
#include "trials.h"
#include "studies.h"

#include <math.h>
#include <stdio.h>

static trial t;

/* The report of a solve. The density method may refuse outputs that are nearly collinear. */
static int solve(int method, dci_report *report)
{
    const dci_options options = {.method = (dci_method)method, .parameters = t.updated};
    const dci_status status = dci_solve(&t.predicted, &t.observed, &options, t.weights, report);
    if (method == DCI_METHOD_DENSITY && status == DCI_ERR_SINGULAR) return 0;
    require(status, report);
    return 1;
}

/* Whether the answer has no warning, though a spread is wrong, and by more than chance. */
static int misleads(const dci_report *report)
{
    const double chance = SCORE_STANDARD_ERRORS * sampling_error(report->ess, t.specimens.n);
    return !report->warnings &&
           compare_spreads(t.updated, t.specimens).worst > fmax(WRONG_SPREAD, exp(chance));
}

static void print_percentages(const tally *shares)
{
    for (int method = 0; method < METHODS; method++) {
        if (shares[method].trials > 0)
            printf(" %.1f |", 100 * shares[method].mean);
        else
            fputs(" refused |", stdout);
    }
    putchar('\n');
    fflush(stdout);
}

/* ---- A faulty sensor ------------------------------------------------------------------------- */

enum { FAULT_RUNS = 2000, FAULT_READINGS = 200, TRIALS_PER_SENSOR = 4 };

static void run_fault(size_t sensor, dci_rng *rng, tally *warned, tally *blamed)
{
    trial_draw(&t, SWING, FAULT_RUNS, FAULT_READINGS, rng);
    const double offset = column_spread(t.observed.samples, sensor);
    for (size_t i = 0; i < FAULT_READINGS; i++) t.readings[i * MODEL[SWING].dim + sensor] += offset;
    for (int method = 0; method < METHODS; method++) {
        dci_report report;
        if (!solve(method, &report)) continue;
        tally_add(&warned[method], report.warnings != 0);
        tally_add(&blamed[method], report.warnings != 0 && report.worst_output == sensor);
    }
}

static void study_fault(void)
{
    static tally warned[METHODS], blamed[METHODS];
    dci_rng rng = {.seed = 3};
    for (size_t sensor = 0; sensor < MODEL[SWING].dim; sensor++)
        for (int i = 0; i < TRIALS_PER_SENSOR; i++) run_fault(sensor, &rng, warned, blamed);

    printf("\n### A faulty sensor: n = %d, m = %d, %d trials of each sensor\n\n"
           "One output of swing16 reads one standard deviation too high.\n\n",
           FAULT_RUNS, FAULT_READINGS, TRIALS_PER_SENSOR);
    print_method_heading("% of trials");
    fputs("| a warning |", stdout);
    print_percentages(warned);
    fputs("| that names the sensor |", stdout);
    print_percentages(blamed);

    score_heading("Checks of the faulty sensor");
    for (int method = 0; method < METHODS; method++) {
        if (warned[method].trials == 0) continue;
        score_at_least(named("%s: %% warned", METHOD_NAMES[method]), 100 * warned[method].mean, 90,
                       "the target");
        score_at_least(named("%s: %% named", METHOD_NAMES[method]), 100 * blamed[method].mean, 50,
                       "more often than not");
    }
}

/* ---- False alarms ---------------------------------------------------------------------------- */

enum { ALARM_TRIALS = 200 };
#define LINEAR MODELS /* which is none of them */

typedef struct {
    const char *name;
    model model; /* or LINEAR for the linear and Gaussian problem */
    size_t dim, n, m;
} sound_problem;

static const sound_problem SOUND[] = {
    {"linear", LINEAR, 1, 50, 10},     {"linear", LINEAR, 1, 300, 50},
    {"linear", LINEAR, 1, 200, 5000},  {"linear", LINEAR, 1, 5000, 20},
    {"linear", LINEAR, 1, 5000, 5000}, {"linear", LINEAR, 2, 100, 20},
    {"linear", LINEAR, 2, 500, 2000},  {"linear", LINEAR, 3, 1000, 200},
    {"linear", LINEAR, 5, 500, 50},    {"swing16", SWING, 16, 1000, 200}};
enum { SOUND_ROWS = sizeof SOUND / sizeof *SOUND };

static void draw_sound(const sound_problem *p, dci_rng *rng)
{
    if (p->model != LINEAR) {
        trial_draw(&t, p->model, p->n, p->m, rng);
        return;
    }
    const known_problem problem = known_create(KNOWN_LINEAR, p->dim, rng);
    known_run(&problem, rng, p->n, t.parameters, t.outputs);
    known_observe(&problem, rng, p->m, t.readings);
    t.updated = (dci_samples){t.parameters, p->n, p->dim + KNOWN_UNSEEN, 0, t.weights};
    t.predicted = (dci_samples){.x = t.outputs, .n = p->n, .dim = p->dim};
    t.observed = (dci_target){.samples = {.x = t.readings, .n = p->m, .dim = p->dim}};
    t.specimens = t.observed.samples; /* the outputs are the parameters that they show */
}

enum { ALARM, PARAMETER_ALARM, OTHER_WARNING, MISLEADING, EVENTS };
static const struct {
    const char *name, *meaning;
} EVENT[EVENTS] = {
    {"alarms", "DCI_WARN_MISFIT or DCI_WARN_LOW_ESS"},
    {"of a parameter", "DCI_CAUSE_PARAMETER"},
    {"other warnings", "any other warning"},
    {"misleading", "no warning, yet a spread out by 1.5 times and 4 sampling errors"}};

static void run_sound(size_t row, dci_rng *rng, tally shares[EVENTS][SOUND_ROWS][METHODS])
{
    const unsigned checks = 1U << DCI_WARN_MISFIT | 1U << DCI_WARN_LOW_ESS;
    draw_sound(&SOUND[row], rng);
    for (int method = 0; method < METHODS; method++) {
        dci_report report;
        if (!solve(method, &report)) continue;
        tally_add(&shares[ALARM][row][method], (report.warnings & checks) != 0);
        tally_add(&shares[PARAMETER_ALARM][row][method], report.cause == DCI_CAUSE_PARAMETER);
        tally_add(&shares[OTHER_WARNING][row][method], (report.warnings & ~checks) != 0);
        tally_add(&shares[MISLEADING][row][method], misleads(&report));
    }
}

static void print_sound(tally shares[SOUND_ROWS][METHODS])
{
    print_method_heading("Problem | Outputs | n | m");
    for (size_t row = 0; row < SOUND_ROWS; row++) {
        const sound_problem *p = &SOUND[row];
        printf("| %s | %zu | %zu | %zu |", p->name, p->dim, p->n, p->m);
        print_percentages(shares[row]);
    }
}

static void study_alarms(void)
{
    static tally shares[EVENTS][SOUND_ROWS][METHODS];
    for (size_t row = 0; row < SOUND_ROWS; row++) {
        dci_rng rng = {.seed = 3, .stream = 1 + row};
        for (int i = 0; i < ALARM_TRIALS; i++) run_sound(row, &rng, shares);
    }
    printf("\n### Sound problems: %d trials\n", ALARM_TRIALS);
    for (int event = 0; event < EVENTS; event++) {
        printf("\nThe percentage of solves with %s:\n\n", EVENT[event].meaning);
        print_sound(shares[event]);
    }

    score_heading("Checks of the sound problems: % in the worst row");
    for (int event = 0; event < EVENTS; event++) {
        for (int method = 0; event != OTHER_WARNING && method < METHODS; method++) {
            double worst = 0;
            for (size_t row = 0; row < SOUND_ROWS; row++)
                worst = fmax(worst, shares[event][row][method].mean);
            score_at_most(named("%s: %s", METHOD_NAMES[method], EVENT[event].name), 100 * worst,
                          1.99, "under 2%");
        }
    }
}

void study_warnings(void)
{
    study_fault();
    study_alarms();
}
