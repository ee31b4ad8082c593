#include "firmware.h"

enum { READINGS = 48 };

static double runs[SOLVE_RUNS][2], readings[READINGS][2];
static char scratch[64 * 1024]; /* at least dci_solve_size() */

/* Runs the model on two parameters drawn from an interval of this width round 0.5. */
static void run_model(dci_rng *rng, double width, double outputs[2])
{
    const double a = 0.5 + width * (dci_rng_uniform(rng) - 0.5);
    const double b = 0.5 + width * (dci_rng_uniform(rng) - 0.5);
    outputs[0] = a + b;
    outputs[1] = a * a - b;
}

dci_status solve_job(double weights[SOLVE_RUNS], dci_report *report)
{
    dci_rng rng = {.seed = 2};
    for (int i = 0; i < SOLVE_RUNS; i++) run_model(&rng, 1, runs[i]);
    for (int i = 0; i < READINGS; i++) run_model(&rng, 0.5, readings[i]);

    const dci_samples predicted = {.x = runs[0], .n = SOLVE_RUNS, .dim = 2};
    const dci_target observed = {.samples = {.x = readings[0], .n = READINGS, .dim = 2}};
    const dci_options options = {.memory = {.buffer = scratch, .size = sizeof scratch}};
    return dci_solve(&predicted, &observed, &options, weights, report);
}
