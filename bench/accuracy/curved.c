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

static void run_trial(size_t row, dci_rng *rng, tally errors[WAYS], tally warned[WAYS])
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
        tally_add(warned + way, require(status, &report) != DCI_OK);
        tally_add(errors + way, trial_error(&t));
    }
}

void study_curved(void)
{
    static tally errors[ROWS][WAYS], warned[ROWS][WAYS];
    printf("\n### Curved models: n = %d, m = %d, %d trials\n\n"
           "Each entry is the largest KS distance of a parameter from its true law, with the\n"
           "share of solves that warned, if any did. Noise is over each output's true spread.\n\n"
           "| Problem | Noise | binned, checked with the parameters | entropy without them "
           "| entropy with them |\n| --- | --- | --- | --- | --- |\n",
           RUNS, READINGS, TRIALS);
    for (size_t row = 0; row < ROWS; row++) {
        dci_rng rng = {.seed = 5, .stream = row};
        for (int i = 0; i < TRIALS; i++) run_trial(row, &rng, errors[row], warned[row]);
        printf("| %s | %g |", MODEL[PROBLEMS[row].model].name, PROBLEMS[row].noise);
        for (int way = 0; way < WAYS; way++) print_error(errors[row] + way, warned[row][way].mean);
        putchar('\n');
    }
    score_heading("Checks of entropy with the parameters");
    double alarms = 0;
    for (size_t row = 0; row < ROWS; row++) {
        score_at_most(named("%s, noise %g", MODEL[PROBLEMS[row].model].name, PROBLEMS[row].noise),
                      errors[row][WITH_PARAMETERS].mean, PROBLEMS[row].target,
                      "the problem's target");
        alarms += 100 * warned[row][WITH_PARAMETERS].mean / ROWS;
    }
    score_at_most("% warned", alarms, 2, "the answers are good");
}
