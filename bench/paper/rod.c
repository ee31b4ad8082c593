/* The paper's three experiments on the heat rod: every method on a normal observed law, a law that
 * the model cannot predict, and a mixture of uniforms. Each is repeated on new runs and new
 * observations, and the last trial is drawn.
 *
 * Usage: rod [FOLDER], where the figures go */
#include "events.h"
#include "score.h"

#include "examples/common/heat.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { TRIALS = 100, RUNS = 2000, MIXTURE_RUNS = 20000, READINGS = 10000, CELLS = 100 };
enum { DENSITY, NAIVE, GRID, KMEANS, METHODS };

static const char *const NAMES[METHODS] = {"density", "naive", "grid", "k-means"};

static dci_options options_of(int method)
{
    if (method == DENSITY) return (dci_options){.method = DCI_METHOD_DENSITY};
    if (method == NAIVE) return (dci_options){.method = DCI_METHOD_NAIVE};
    return (dci_options){.cells = method == GRID ? DCI_CELLS_GRID : DCI_CELLS_KMEANS,
                         .bins = CELLS};
}

/* The current trial. */
static double rods[MIXTURE_RUNS * HEAT_PARAMETERS], temperatures[MIXTURE_RUNS], readings[READINGS];
static double weights[METHODS][MIXTURE_RUNS];
static const dci_target OBSERVED = {.samples = {.x = readings, .n = READINGS, .dim = 1}};

/* What one method gave, over the trials. */
typedef struct {
    tally a, b, ks, ess, mean_ratio, uncovered;
    int warnings;
} outcome;

static void solve(int method, size_t n, outcome *result)
{
    double *w = weights[method], ks;
    dci_samples runs = {.x = temperatures, .n = n, .dim = 1};
    const dci_options options = options_of(method);
    dci_report report;
    result->warnings += require(dci_solve(&runs, &OBSERVED, &options, w, &report), &report) > 0;
    tally_add(&result->ess, report.ess);
    tally_add(&result->mean_ratio, report.mean_ratio);
    tally_add(&result->uncovered, report.uncovered);
    tally_add(&result->a, probability_of_a(rods, n, w));
    tally_add(&result->b, probability_of_b(temperatures, n, w));
    runs.weights = w;
    require(dci_distance(&runs, &OBSERVED, 0, NULL, &ks, NULL, &report), &report);
    tally_add(&result->ks, ks);
}

/* ---- Figures --------------------------------------------------------------------------------- */

static plot_panel cdf_panel(const char *title, size_t n, const int *methods, int count)
{
    plot_panel panel = {.kind = PLOT_CDF, .title = title, .x_label = "temperature"};
    panel.curves[PLOT_OBSERVED] = (plot_column){"observed", readings, READINGS, 1, NULL};
    panel.curves[PLOT_PREDICTED] = (plot_column){"predicted", temperatures, n, 1, NULL};
    for (int i = 0; i < count; i++)
        panel.curves[PLOT_UPDATED + i] =
            (plot_column){NAMES[methods[i]], temperatures, n, 1, weights[methods[i]]};
    return panel;
}

static plot_panel rod_panel(const char *title, const double *table, size_t n, const double *w)
{
    return (plot_panel){.kind = PLOT_SCATTER,
                        .title = title,
                        .x_label = "length",
                        .y_label = "diffusivity",
                        .x = {NULL, table + HEAT_LENGTH, n, HEAT_PARAMETERS, w},
                        .y = {.x = table + HEAT_DIFFUSIVITY, .stride = HEAT_PARAMETERS}};
}

static void draw_methods(const char *folder)
{
    static size_t rows[RUNS];
    static double kept[RUNS * HEAT_PARAMETERS];
    const dci_samples runs = {.x = temperatures, .n = RUNS, .dim = 1, .weights = weights[DENSITY]};
    size_t count;
    dci_report report;
    require(dci_rejection_sample(&runs, NULL, rows, &count, &report), &report);
    for (size_t i = 0; i < count; i++)
        memcpy(kept + i * HEAT_PARAMETERS, rods + rows[i] * HEAT_PARAMETERS,
               sizeof(double[HEAT_PARAMETERS]));

    const int order[METHODS] = {GRID, DENSITY, KMEANS, NAIVE};
    plot_panel panels[METHODS + 2] = {
        cdf_panel("outputs", RUNS, order, METHODS),
        rod_panel("density, by rejection sampling", kept, count, NULL)};
    for (int m = 0; m < METHODS; m++) panels[2 + m] = rod_panel(NAMES[m], rods, RUNS, weights[m]);
    require_plot(folder, "methods.svg", "Heat rod: four methods", panels, METHODS + 2);
}

static void draw_grid_and_density(const char *folder, const char *name, const char *title, size_t n)
{
    const int order[] = {GRID, DENSITY};
    const plot_panel panels[] = {cdf_panel("outputs", n, order, 2),
                                 rod_panel(NAMES[GRID], rods, n, weights[GRID]),
                                 rod_panel(NAMES[DENSITY], rods, n, weights[DENSITY])};
    require_plot(folder, name, title, panels, 3);
}

/* ---- Experiments ----------------------------------------------------------------------------- */

/* A value that was itself measured in a single trial. */
static reference one_trial(double value, double rounding, const tally *ours, const char *why)
{
    return (reference){value, hypot(tally_spread(ours), tally_mean_error(ours)), rounding, why};
}

static void score_probabilities(const outcome *results)
{
    const double a = exact_probability_of_a(), b = exact_probability_of_b();
    score_near("exact P(A)", a, (reference){0.0197, 0, 5e-5, "separate quadrature; rounding"});
    score_near("exact P(B)", b, (reference){0.26846, 0, 5e-6, "normal CDF; rounding"});
    for (int m = 0; m < METHODS; m++) {
        const char *why = "exact; standard error of our mean";
        char figure[40];
        snprintf(figure, sizeof figure, "P(A), %s", NAMES[m]);
        score_near(figure, results[m].a.mean,
                   (reference){a, tally_mean_error(&results[m].a), 0, why});
        snprintf(figure, sizeof figure, "P(B), %s", NAMES[m]);
        score_near(figure, results[m].b.mean,
                   (reference){b, tally_mean_error(&results[m].b), 0, why});
    }
}

static void print_methods(const outcome *results)
{
    puts("\n| Method  | Spread of P(A) | Spread of P(B) | KS to the observed | ESS |\n"
         "| --- | --- | --- | --- | --- |");
    for (int m = 0; m < METHODS; m++)
        printf("| %-7s | %-14.4f | %-14.4f | %-18.4f | %.0f |\n", NAMES[m],
               tally_spread(&results[m].a), tally_spread(&results[m].b), results[m].ks.mean,
               results[m].ess.mean);
}

static void normal_law(dci_rng rng, const char *folder)
{
    outcome results[METHODS] = {0};
    for (int trial = 0; trial < TRIALS; trial++) {
        heat_run(&rng, RUNS, rods, temperatures);
        draw_normal(&rng, HEAT_OBSERVED_MEAN, HEAT_OBSERVED_SD, READINGS, readings);
        for (int m = 0; m < METHODS; m++) solve(m, RUNS, &results[m]);
    }
    int warnings = 0;
    for (int m = 0; m < METHODS; m++) warnings += results[m].warnings;

    const tally *ratio = &results[DENSITY].mean_ratio;
    score_heading("Heat rod: n = 2,000, m = 10,000, 100 cells, mean of 100 trials");
    score_near("E(r)", ratio->mean, (reference){1.002, 0.004, 0, "separate runs; their spread"});
    score_near("E(r)", ratio->mean, one_trial(1.0064, 5e-5, ratio, "paper; spread of one trial"));
    score_at_most("solves with a warning", warnings, 0, "the runs cover the observations");
    score_probabilities(results);
    print_methods(results);
    draw_methods(folder);
}

static void violating_law(dci_rng rng, const char *folder)
{
    outcome density = {0}, grid = {0};
    for (int trial = 0; trial < TRIALS; trial++) {
        heat_run(&rng, RUNS, rods, temperatures);
        draw_normal(&rng, 0.613, 0.007, READINGS, readings);
        solve(DENSITY, RUNS, &density);
        solve(GRID, RUNS, &grid);
    }
    const tally *ratio = &density.mean_ratio;
    score_heading("Observations that the model cannot predict: normal, 0.613 +- 0.007");
    score_near("E(r)", ratio->mean, (reference){0.53, 0.01, 0, "separate runs; their spread"});
    score_near("E(r)", ratio->mean, one_trial(0.5118, 5e-5, ratio, "paper; spread of one trial"));
    score_near(
        "uncovered mass", grid.uncovered.mean,
        one_trial(0.48, 0.005, &grid.uncovered, "mass beyond the runs; spread of one trial"));
    score_at_most("solves without a warning", 2 * TRIALS - density.warnings - grid.warnings, 0,
                  "the user must be told");
    draw_grid_and_density(folder, "violating.svg", "Heat rod: observations out of reach", RUNS);
}

/* Mass 0.5, 0.1 and 0.4 on three intervals of length 0.005 from 0.585. */
static double draw_mixture(dci_rng *rng)
{
    const double pick = dci_rng_uniform(rng);
    return 0.585 + 0.005 * ((pick > 0.5) + (pick > 0.6) + dci_rng_uniform(rng));
}

static void mixture_law(dci_rng rng, const char *folder)
{
    outcome density = {0}, grid = {0};
    for (int trial = 0; trial < TRIALS; trial++) {
        heat_run(&rng, MIXTURE_RUNS, rods, temperatures);
        for (int i = 0; i < READINGS; i++) readings[i] = draw_mixture(&rng);
        solve(DENSITY, MIXTURE_RUNS, &density);
        solve(GRID, MIXTURE_RUNS, &grid);
    }
    const char *why = "a separate run; spread of one trial";
    score_heading("Mixture of uniforms: n = 20,000, m = 10,000, 100 cells, mean of 100 trials");
    score_near("KS, density", density.ks.mean, one_trial(0.034, 5e-4, &density.ks, why));
    score_near("KS, grid", grid.ks.mean, one_trial(0.008, 5e-4, &grid.ks, why));
    draw_grid_and_density(folder, "mixture.svg", "Heat rod: a mixture of uniforms", MIXTURE_RUNS);
}

int main(int argc, char **argv)
{
    const char *folder = argc > 1 ? argv[1] : ".";
    normal_law((dci_rng){.stream = 1}, folder);
    violating_law((dci_rng){.stream = 2}, folder);
    mixture_law((dci_rng){.stream = 3}, folder);
    return score_summary();
}
