/* Models whose outputs lie on a thin or curved sheet, where only the runs' parameters can show what
 * the readings say. */
#include "trials.h"
#include "studies.h"

#include <stdio.h>

enum { TRIALS = 10, RUNS = 4000, READINGS = 1000 };

static const struct {
    model model;
    double noise;  /* of each output, over its true spread */
    double target; /* for the error of entropy with the parameters */
} PROBLEMS[] = {{BENT, 0, 0.05}, {CURVED, 0, 0.05},   {CURVED, 0.02, 0.05},  {PAIR14, 0, 0.075},
                {FOLD, 0, 0.04}, {EPIDEMIC, 0, 0.07}, {EPIDEMIC, 0.05, 0.07}};
enum { ROWS = sizeof PROBLEMS / sizeof *PROBLEMS };

enum { BINNED, PLAIN_ENTROPY, WITH_PARAMETERS, WAYS };

typedef struct {
    tally error, warned;
    spread_tally spreads;
} outcome;

static void run_trial(size_t row, dci_rng *rng, outcome outcomes[WAYS])
{
    static trial t;
    double noise[MODEL_MOST_OUTPUTS];
    trial_draw(&t, PROBLEMS[row].model, RUNS, READINGS, rng);
    trial_add_noise(&t, PROBLEMS[row].noise, noise, rng);
    for (int way = 0; way < WAYS; way++) {
        dci_options options = {.method = way == BINNED ? DCI_METHOD_BINNED : DCI_METHOD_ENTROPY};
        dci_report report;
        if (way != PLAIN_ENTROPY) options.parameters = t.updated;
        t.observed.noise = way != BINNED && PROBLEMS[row].noise > 0 ? noise : NULL;
        const dci_status status =
            dci_solve(&t.predicted, &t.observed, &options, t.weights, &report);
        tally_add(&outcomes[way].warned, require(status, &report) != DCI_OK);
        tally_add(&outcomes[way].error, trial_error(&t));
        spreads_add(&outcomes[way].spreads, t.updated, t.specimens, report.ess);
    }
}

void study_curved(void)
{
    static outcome outcomes[ROWS][WAYS];
    printf("\n### Curved models: n = %d, m = %d, %d trials\n\n"
           "Each entry is the largest KS distance of a parameter from its true law / the\n"
           "largest error of a spread, with the share of solves that warned, if any did.\n"
           "Noise is over each output's true spread.\n\n"
           "| Problem | Noise | binned, checked with the parameters | entropy without them "
           "| entropy with them |\n| --- | --- | --- | --- | --- |\n",
           RUNS, READINGS, TRIALS);
    for (size_t row = 0; row < ROWS; row++) {
        dci_rng rng = {.seed = 5, .stream = row};
        outcomes[row][WITH_PARAMETERS].spreads.noisy = PROBLEMS[row].noise > 0;
        for (int i = 0; i < TRIALS; i++) run_trial(row, &rng, outcomes[row]);
        printf("| %s | %g |", MODEL[PROBLEMS[row].model].name, PROBLEMS[row].noise);
        for (const outcome *o = outcomes[row]; o < outcomes[row] + WAYS; o++)
            print_error(&o->error, &o->spreads, o->warned.mean);
        putchar('\n');
    }
    score_heading("Checks of entropy with the parameters");
    double alarms = 0;
    for (size_t row = 0; row < ROWS; row++) {
        const outcome *o = &outcomes[row][WITH_PARAMETERS];
        const char *name =
            named("%s, noise %g", MODEL[PROBLEMS[row].model].name, PROBLEMS[row].noise);
        score_at_most(name, o->error.mean, PROBLEMS[row].target, "the problem's target");
        /* 6% of the epidemics hardly start, which leaves their rates to the guess. These two limits
         * only guard against worse: they are no target. */
        if (PROBLEMS[row].model == EPIDEMIC)
            score_at_most(named("epidemic, noise %g: spreads, %%", PROBLEMS[row].noise),
                          spreads_percent(&o->spreads), PROBLEMS[row].noise > 0 ? 100 : 35,
                          "a known limit");
        else
            score_spreads(name, &o->spreads);
        alarms += 100 * o->warned.mean / ROWS;
    }
    score_at_most("% warned", alarms, 2, "the answers are good");
}
