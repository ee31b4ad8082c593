/* A factory's rods vary in length and diffusivity, and neither is measured. What is measured is one
 * temperature on each rod. Which lengths and diffusivities explain those readings?
 *
 * Usage: heat [FIGURE.svg] */
#include "dci.h"

#include "common/heat.h"
#include "common/plot.h"

#include <stdio.h>

enum { RUNS = 2000, READINGS = 10000 };

static double rods[RUNS * HEAT_PARAMETERS], simulated[RUNS], measured[READINGS], weights[RUNS];

/* Prints where the middle 90% of a column lies, without the weights and with them. */
static int print_spread(const char *name, dci_samples table, size_t column)
{
    const double levels[] = {0.05, 0.95};
    double before[2], after[2];
    if (dci_quantiles(&table, column, levels, 2, NULL, before, NULL) < 0) return -1;
    table.weights = weights;
    if (dci_quantiles(&table, column, levels, 2, NULL, after, NULL) < 0) return -1;
    printf("  %-14s %.3f to %.3f     %.3f to %.3f\n", name, before[0], before[1], after[0],
           after[1]);
    return 0;
}

static int print_answer(const dci_report *report)
{
    printf("We simulated %d rods, guessing that any length from %g to %g and any\n"
           "diffusivity from %g to %g is as likely as another. Then we weighted them so that\n"
           "their temperatures vary as %d readings do (made up here: %g +- %g).\n\n",
           RUNS, HEAT_LOW[HEAT_LENGTH], HEAT_HIGH[HEAT_LENGTH], HEAT_LOW[HEAT_DIFFUSIVITY],
           HEAT_HIGH[HEAT_DIFFUSIVITY], READINGS, HEAT_OBSERVED_MEAN, HEAT_OBSERVED_SD);

    const dci_samples parameters = {.x = rods, .n = RUNS, .dim = HEAT_PARAMETERS};
    const dci_samples outputs = {.x = simulated, .n = RUNS, .dim = 1};
    puts("  90% of rods    by our guess       given the readings");
    if (print_spread("temperature", outputs, 0) ||
        print_spread("length", parameters, HEAT_LENGTH) ||
        print_spread("diffusivity", parameters, HEAT_DIFFUSIVITY))
        return -1;

    printf("\nThe readings narrow down the length, but say little about the diffusivity alone.\n"
           "The weighted rods are worth %.0f equally likely ones (the effective sample size),\n"
           "and %.1f%% of the readings are out of the simulations' reach.\n",
           report->ess, 100 * report->uncovered);
    return 0;
}

static const char *draw(const char *path)
{
    const plot_panel panels[] = {
        {.kind = PLOT_CDF,
         .title = "The weighted runs match the readings",
         .x_label = "temperature",
         .curves = {[PLOT_OBSERVED] = {"observed", measured, READINGS, 1, NULL},
                    [PLOT_PREDICTED] = {"predicted", simulated, RUNS, 1, NULL},
                    [PLOT_UPDATED] = {"updated", simulated, RUNS, 1, weights}}},
        {.kind = PLOT_SCATTER,
         .title = "The weights show which rods are likely",
         .x_label = "length",
         .y_label = "diffusivity",
         .x = {NULL, rods + HEAT_LENGTH, RUNS, HEAT_PARAMETERS, weights},
         .y = {.x = rods + HEAT_DIFFUSIVITY, .stride = HEAT_PARAMETERS}}};
    return plot_write(path, "Heat rod", panels, 2);
}

int main(int argc, char **argv)
{
    if (argc > 2 || (argc == 2 && argv[1][0] == '-')) {
        fputs("usage: heat [FIGURE.svg]\n", stderr);
        return 2;
    }

    /* Run the model on guessed parameters. Random numbers stand in for the measurements. */
    dci_rng rng = {.seed = 1};
    heat_run(&rng, RUNS, rods, simulated);
    for (int i = 0; i < READINGS; i++)
        measured[i] = HEAT_OBSERVED_MEAN + HEAT_OBSERVED_SD * dci_rng_normal(&rng);

    /* Weight the runs. */
    const dci_samples predicted = {.x = simulated, .n = RUNS, .dim = 1};
    const dci_target observed = {.samples = {.x = measured, .n = READINGS, .dim = 1}};
    dci_report report;
    const dci_status status = dci_solve(&predicted, &observed, NULL, weights, &report);
    if (status != DCI_OK) fprintf(stderr, "heat: %s\n", report.message);
    if (status < 0) return 1;

    /* The same weights, put on the parameters, are the answer. */
    if (print_answer(&report)) {
        fputs("heat: out of memory\n", stderr);
        return 1;
    }
    if (argc < 2) return 0;
    const char *error = draw(argv[1]);
    if (error) {
        fprintf(stderr, "heat: %s: %s\n", argv[1], error);
        return 1;
    }
    printf("\nOpen %s in a browser to see it.\n", argv[1]);
    return 0;
}
