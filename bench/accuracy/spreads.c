/* Problems with one parameter much tighter than its guess, where a little weight on far runs makes
 * a spread many times too wide. A steered study must get them right. Plain runs may be too few to,
 * but then the solve must warn. */
#include "trials.h"
#include "studies.h"

#include <math.h>
#include <stdio.h>

enum { SEEDS = 20, READINGS = 200, ESS = 400, BUDGET = 5000 };

static const struct {
    model model;
    double mean, most; /* targets for a steered study's worst ratio: on average, and if unwarned */
} PROBLEMS[] = {{SPRING, RIGHT_SPREAD, 1.4}, {THIN_SPRING, RIGHT_SPREAD, 1.4},
                {GROWTH, RIGHT_SPREAD, 1.4}, {THIN_GROWTH, WRONG_SPREAD, WRONG_SPREAD},
                {TIGHT, RIGHT_SPREAD, 1.4},  {PHASE, RIGHT_SPREAD, 1.4}};
enum { ROWS = sizeof PROBLEMS / sizeof *PROBLEMS };

static const struct {
    dci_method method;
    size_t runs; /* 0 for a steered study */
} WAY[] = {{DCI_METHOD_ENTROPY, 0},
           {DCI_METHOD_ENTROPY, 4000},
           {DCI_METHOD_ENTROPY, 20000},
           {DCI_METHOD_BINNED, 4000},
           {DCI_METHOD_BINNED, 20000}};
enum { STEERED, WAYS = sizeof WAY / sizeof *WAY };

typedef struct {
    tally ratio, runs; /* the worst ratio of a parameter's spread to the specimens' */
    double most;       /* of the ratios that had no warning */
    int warned, misleading, right, false_alarms;
} outcome;

static trial t;

/* ---- Measuring ------------------------------------------------------------------------------- */

static void record(outcome *o, dci_samples answer, const dci_report *report)
{
    const double ratio = compare_spreads(answer, t.specimens).worst;
    tally_add(&o->ratio, ratio);
    tally_add(&o->runs, (double)answer.n);
    if (!report->warnings) o->most = fmax(o->most, ratio);
    o->warned += report->warnings != 0;
    o->misleading += !report->warnings && ratio > WRONG_SPREAD;
    o->right += ratio <= RIGHT_SPREAD;
    o->false_alarms += ratio <= RIGHT_SPREAD && report->cause == DCI_CAUSE_PARAMETER;
}

static void steer(uint64_t seed, outcome *o)
{
    const dci_plan plan = {.parameter_dim = t.updated.dim,
                           .dim = t.predicted.dim,
                           .ess = ESS,
                           .budget = BUDGET,
                           .guess = model_guess,
                           .guess_user = &t.model};
    const dci_model simulator = {.evaluate = model_evaluate, .evaluate_user = &t.model};
    const dci_options options = {.seed = seed};
    dci_study *study = NULL;
    dci_report report;
    require(dci_study_create(&plan, &t.observed, &options, &study, &report), &report);
    require(dci_study_run(study, &simulator, &report), &report);
    record(o, study->parameters, &report);
    dci_study_free(study);
}

/* From the first runs of the trial. */
static void solve(dci_method method, size_t runs, outcome *o)
{
    t.predicted.n = t.updated.n = runs;
    const dci_options options = {.method = method, .parameters = t.updated};
    dci_report report;
    require(dci_solve(&t.predicted, &t.observed, &options, t.weights, &report), &report);
    record(o, t.updated, &report);
}

static void measure(size_t row, outcome outcomes[WAYS])
{
    for (uint64_t seed = 1; seed <= SEEDS; seed++) {
        dci_rng rng = {.seed = seed, .stream = row};
        trial_draw(&t, PROBLEMS[row].model, MODEL_MOST_ROWS, READINGS, &rng);
        steer(seed, outcomes + STEERED);
        for (int way = STEERED + 1; way < WAYS; way++)
            solve(WAY[way].method, WAY[way].runs, outcomes + way);
    }
    printf("| %s | %.0f |", MODEL[PROBLEMS[row].model].name, outcomes[STEERED].runs.mean);
    for (const outcome *o = outcomes; o < outcomes + WAYS; o++) {
        printf(" %.2f", o->ratio.mean);
        if (o->warned < SEEDS) printf(" / %.2f", o->most);
        if (o->warned) printf(" (%.0f%%)", 100.0 * o->warned / SEEDS);
        fputs(" |", stdout);
    }
    putchar('\n');
    fflush(stdout);
}

/* ---- Checking -------------------------------------------------------------------------------- */

static void score_outcomes(outcome outcomes[ROWS][WAYS])
{
    int right = 0, false_alarms = 0;
    score_heading("Checks of the spreads");
    for (size_t row = 0; row < ROWS; row++) {
        const char *name = MODEL[PROBLEMS[row].model].name;
        const outcome *o = &outcomes[row][STEERED];
        score_at_most(named("%s, steered: mean", name), o->ratio.mean, PROBLEMS[row].mean,
                      "the problem's target");
        score_at_most(named("%s, steered: most unwarned", name), o->most, PROBLEMS[row].most,
                      "the problem's target");
    }
    for (int way = 0; way < WAYS; way++) {
        int misleading = 0;
        for (size_t row = 0; row < ROWS; row++) {
            misleading += outcomes[row][way].misleading;
            right += outcomes[row][way].right;
            false_alarms += outcomes[row][way].false_alarms;
        }
        if (way == STEERED) continue;
        score_at_most(
            named("%s, %zu runs: %% misleading", METHOD_NAMES[WAY[way].method], WAY[way].runs),
            100.0 * misleading / (ROWS * SEEDS), 1.99, "under 2% unwarned and 1.5 times out");
    }
    score_at_most("% false alarms of a parameter", 100 * false_alarms / fmax(right, 1), 1.99,
                  named("under 2%% of the %d answers within %g times", right, RIGHT_SPREAD));
}

void study_spreads(void)
{
    static outcome outcomes[ROWS][WAYS];
    printf(
        "\n### Tight parameters: m = %d, %d seeds\n\n"
        "Each entry is the worst ratio of a parameter's spread to the specimens' own: its mean /\n"
        "its largest with no warning, and the share of solves that warned, if any did. A steered\n"
        "study wants an ESS of %d within %d runs. The rest are from plain runs of the guess.\n\n"
        "| Problem | Runs steered | steered |",
        READINGS, SEEDS, ESS, BUDGET);
    for (int way = STEERED + 1; way < WAYS; way++)
        printf(" %s, %zu runs |", METHOD_NAMES[WAY[way].method], WAY[way].runs);
    puts("\n| --- | --- | --- | --- | --- | --- | --- |");
    for (size_t row = 0; row < ROWS; row++) measure(row, outcomes[row]);
    score_outcomes(outcomes);
}
