/* Outputs as they come from a real rig: correlated, spread over decades, rounded, and with a few
 * failed runs left in. */
#include "trials.h"
#include "studies.h"

#include <math.h>
#include <stdio.h>

enum { TRIALS = 20, WILD_RUNS = 3 };

typedef struct {
    const char *name;
    model model;
    size_t n, m;
    enum { INTACT, ROUNDED, WILD } flaw;
    double target; /* for the error of the default, and of entropy */
} problem;

/* Wild runs should cost nothing, so they have the target of the same problem without them. */
static const problem PROBLEMS[] = {{"collinear", COLLINEAR, 2000, 2000, INTACT, 0.05},
                                   {"decay12", DECAY, 2000, 2000, INTACT, 0.055},
                                   {"decades", DECADES, 2000, 2000, INTACT, 0.06},
                                   {"gauge, rounded", GAUGE, 4000, 1000, ROUNDED, 0.04},
                                   {"collinear, wild runs", COLLINEAR, 2000, 2000, WILD, 0.05},
                                   {"decay12, wild runs", DECAY, 2000, 2000, WILD, 0.055},
                                   {"decades, wild runs", DECADES, 2000, 2000, WILD, 0.06}};
enum { ROWS = sizeof PROBLEMS / sizeof *PROBLEMS };

typedef struct {
    double errors[TRIALS];
    tally error, ess; /* of the trials that were not refused */
    spread_tally spreads;
    int warned;
} outcome;

/* ---- Measuring ------------------------------------------------------------------------------- */

static void spoil(trial *t, const problem *p)
{
    if (p->flaw == ROUNDED) {
        const double step = MODEL[p->model].truth[0].b / 2;
        for (size_t i = 0; i < p->m; i++) t->readings[i] = step * round(t->readings[i] / step);
    }
    if (p->flaw == WILD)
        for (size_t i = 0; i < WILD_RUNS * t->predicted.dim; i++) t->outputs[i] = -9999;
}

/* A row has the same data whatever the options. */
static outcome measure(size_t row, dci_method method, dci_axes axes)
{
    static trial t;
    const problem *p = &PROBLEMS[row];
    dci_options options = {.method = method, .axes = axes};
    dci_rng rng = {.seed = 1, .stream = row};
    outcome result = {.warned = 0};
    for (int i = 0; i < TRIALS; i++) {
        trial_draw(&t, p->model, p->n, p->m, &rng);
        spoil(&t, p);
        if (axes == DCI_AXES_AUTO && (method == DCI_METHOD_ENTROPY || method == DCI_METHOD_BINNED))
            options.parameters = t.updated;
        dci_report report;
        const dci_status status =
            dci_solve(&t.predicted, &t.observed, &options, t.weights, &report);
        if (method == DCI_METHOD_DENSITY && status == DCI_ERR_SINGULAR) continue;
        result.warned += require(status, &report) != DCI_OK;
        result.errors[i] = trial_error(&t);
        tally_add(&result.error, result.errors[i]);
        tally_add(&result.ess, report.ess);
        spreads_add(&result.spreads, t.updated, t.specimens, report.ess);
    }
    return result;
}

static void print_outcome(const outcome *o)
{
    print_error(&o->error, &o->spreads, o->warned / fmax(o->error.trials, 1));
}

static void print_preamble(const char *title)
{
    printf("\n### %s: %d trials\n\n"
           "Each entry is the largest KS distance of a parameter from its true law / the\n"
           "largest error of a spread, with the share of solves that warned, if any did.\n"
           "Rounding is to half a standard deviation.\n"
           "The wild runs are %d whose outputs are all -9999.\n\n",
           title, TRIALS, WILD_RUNS);
}

/* ---- The two methods that choose their own axes ---------------------------------------------- */

static void score_method(const problem *p, const char *method, const outcome *o)
{
    score_at_most(named("%s: %s", p->name, method), o->error.mean, p->target,
                  "the problem's target");
    score_spreads(named("%s: %s", p->name, method), &o->spreads);
    if (p->flaw == ROUNDED)
        score_at_least(named("%s: ESS of %s", p->name, method), o->ess.mean, 1000,
                       "the problem's target");
}

static void score_row(const problem *p, const outcome *binned, const outcome *entropy)
{
    score_method(p, "binned", binned);
    score_method(p, "entropy", entropy);
    tally lag = {0};
    for (int i = 0; i < TRIALS; i++) tally_add(&lag, entropy->errors[i] - binned->errors[i]);
    score_at_most(named("%s: entropy's lag", p->name), lag.mean,
                  SCORE_STANDARD_ERRORS * tally_mean_error(&lag),
                  "as good as binned; standard error of the paired difference");
}

void study_awkward(void)
{
    static outcome binned[ROWS], entropy[ROWS];
    print_preamble("Awkward outputs");
    puts("| Problem | n | m | binned | entropy |\n| --- | --- | --- | --- | --- |");
    for (size_t row = 0; row < ROWS; row++) {
        binned[row] = measure(row, DCI_METHOD_BINNED, DCI_AXES_AUTO);
        entropy[row] = measure(row, DCI_METHOD_ENTROPY, DCI_AXES_AUTO);
        printf("| %s | %zu | %zu |", PROBLEMS[row].name, PROBLEMS[row].n, PROBLEMS[row].m);
        print_outcome(&binned[row]);
        print_outcome(&entropy[row]);
        putchar('\n');
    }
    score_heading("Checks of the awkward outputs");
    for (size_t row = 0; row < ROWS; row++) score_row(&PROBLEMS[row], &binned[row], &entropy[row]);
    int warned = 0;
    for (size_t row = 0; row < ROWS; row++)
        if (PROBLEMS[row].flaw != WILD) warned += binned[row].warned + entropy[row].warned;
    score_at_most("warnings, without wild runs", warned, 0, "the answers are good");
}

/* ---- The other three, without principal axes and with them ----------------------------------- */

void study_axes(void)
{
    enum { OTHERS = 3, COLLINEAR_ROW = 0 };
    static const dci_method others[OTHERS] = {DCI_METHOD_NAIVE, DCI_METHOD_SMOOTH,
                                              DCI_METHOD_DENSITY};
    static outcome given[ROWS][OTHERS], principal[ROWS][OTHERS];
    print_preamble("Awkward outputs, by the other methods");
    puts("| Problem | naive | on principal axes | smooth | on principal axes | density | "
         "on principal axes |\n| --- | --- | --- | --- | --- | --- | --- |");
    for (size_t row = 0; row < ROWS; row++) {
        printf("| %s |", PROBLEMS[row].name);
        for (int k = 0; k < OTHERS; k++) {
            given[row][k] = measure(row, others[k], DCI_AXES_AUTO);
            principal[row][k] = measure(row, others[k], DCI_AXES_PRINCIPAL);
            print_outcome(&given[row][k]);
            print_outcome(&principal[row][k]);
        }
        putchar('\n');
    }
    score_heading("Checks of the principal axes");
    for (int k = 0; k < OTHERS; k++) {
        const tally *error = &principal[COLLINEAR_ROW][k].error;
        score_at_most(named("collinear: %s", METHOD_NAMES[others[k]]),
                      error->trials == TRIALS ? error->mean : 1, PROBLEMS[COLLINEAR_ROW].target,
                      "the problem's target; a refusal counts as 1");
        for (size_t row = 0; row < ROWS; row++)
            if (PROBLEMS[row].flaw == INTACT)
                score_spreads(named("%s: %s", PROBLEMS[row].name, METHOD_NAMES[others[k]]),
                              &principal[row][k].spreads);
    }
}
