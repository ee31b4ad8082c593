/* How P(A) and P(B) on the heat rod converge as runs and grid cells are added. As in the paper, all
 * trials share one set of observations, and within a trial each set of runs extends the last.
 *
 * Usage: convergence [FOLDER], where the figure goes */
#include "events.h"
#include "score.h"

#include "examples/common/heat.h"

#include <math.h>
#include <stdio.h>

enum { TRIALS = 100, READINGS = 100000 };
enum { RUN_STEP = 1000, COLUMNS = 10, MOST_RUNS = RUN_STEP * COLUMNS, CELL_STEP = 20, ROWS = 8 };

/* The estimates of one event's probability: a row for each number of cells, and a column for each
 * number of runs. */
typedef struct {
    tally estimates[ROWS][COLUMNS];
    double truth;
    double error[ROWS][COLUMNS], spread[ROWS][COLUMNS]; /* |mean - truth|, and standard deviation */
} event_table;

static double readings[READINGS];
static event_table a, b;

static size_t runs_in(size_t column) { return (column + 1) * RUN_STEP; }
static size_t cells_in(size_t row) { return (row + 1) * CELL_STEP; }

/* The grid spans all that the map can give, as in the authors' code. It matters: the spread of P(B)
 * comes from the two cells that B's ends cut, so it depends on where the edges fall. */
static void run_trial(dci_rng *rng)
{
    static double rods[MOST_RUNS * HEAT_PARAMETERS], temperatures[MOST_RUNS], weights[MOST_RUNS];
    const dci_target observed = {.samples = {.x = readings, .n = READINGS, .dim = 1}};
    const double low = coolest(HEAT_HIGH), high = warmest(HEAT_LOW);
    heat_run(rng, MOST_RUNS, rods, temperatures);
    for (size_t row = 0; row < ROWS; row++) {
        for (size_t column = 0; column < COLUMNS; column++) {
            const dci_samples runs = {.x = temperatures, .n = runs_in(column), .dim = 1};
            const dci_options options = {
                .cells = DCI_CELLS_GRID, .bins = cells_in(row), .range = {&low, &high}};
            dci_report report;
            require(dci_solve(&runs, &observed, &options, weights, &report), &report);
            tally_add(&a.estimates[row][column], probability_of_a(rods, runs.n, weights));
            tally_add(&b.estimates[row][column], probability_of_b(temperatures, runs.n, weights));
        }
    }
}

static void summarise(event_table *event, double truth)
{
    event->truth = truth;
    for (size_t row = 0; row < ROWS; row++) {
        for (size_t column = 0; column < COLUMNS; column++) {
            event->error[row][column] = fabs(event->estimates[row][column].mean - truth);
            event->spread[row][column] = tally_spread(&event->estimates[row][column]);
        }
    }
}

static void print_corners(void)
{
    puts("\n| Runs  | Cells | P(A): mean error | spread  | P(B): mean error | spread  |\n"
         "| --- | --- | --- | --- | --- | --- |");
    for (size_t column = 0; column < COLUMNS; column += COLUMNS - 1)
        for (size_t row = 0; row < ROWS; row = 2 * row + 1)
            printf("| %-5zu | %-5zu | %-16.5f | %.5f | %-16.5f | %.5f |\n", runs_in(column),
                   cells_in(row), a.error[row][column], a.spread[row][column], b.error[row][column],
                   b.spread[row][column]);
}

static void score_finest(void)
{
    const tally *pa = &a.estimates[ROWS - 1][COLUMNS - 1],
                *pb = &b.estimates[ROWS - 1][COLUMNS - 1];
    const double authors_a = 0.0020, authors_b = 0.0007, rounding = 5e-5; /* their spreads */
    const double exact_b = exact_probability_of_b();
    /* The shared observations are themselves a sample, so no number of trials removes this. */
    const double binomial = sqrt(exact_b * (1 - exact_b) / READINGS);
    /* The relative error of a ratio of two standard deviations, each from TRIALS trials. */
    const double spreads = 1 / sqrt(TRIALS - 1.0);

    score_heading("Convergence: n = 10,000, m = 100,000, grid of 160 cells, 100 trials");
    score_near("mean of P(A)", pa->mean,
               (reference){a.truth, tally_mean_error(pa), 0, "exact; standard error of our mean"});
    score_near("mean of P(A)", pa->mean,
               (reference){0.0198, hypot(tally_mean_error(pa), authors_a / sqrt(TRIALS)), rounding,
                           "authors' trials; standard errors of both means"});
    score_near("mean of P(B)", pb->mean,
               (reference){exact_b, binomial, 0, "exact; binomial error of the observations"});
    score_near("mean of P(B)", pb->mean,
               (reference){0.2675, sqrt(2.0) * binomial, rounding,
                           "authors' trials; binomial errors of both sets of observations"});
    const char *why = "authors' trials; errors of two spreads of 100 trials";
    score_near("spread of P(A)", tally_spread(pa),
               (reference){authors_a, authors_a * spreads, rounding, why});
    score_near("spread of P(B)", tally_spread(pb),
               (reference){authors_b, authors_b * spreads, rounding, why});
    score_near("spread of P(A), n = 1,000 over 10,000", a.spread[ROWS - 1][0] / tally_spread(pa),
               (reference){sqrt(COLUMNS), sqrt(COLUMNS) * spreads, 0,
                           "1 / sqrt(n); errors of two spreads of 100 trials"});
}

static void draw(const char *folder)
{
    double runs[COLUMNS], cells[ROWS];
    for (size_t column = 0; column < COLUMNS; column++) runs[column] = (double)runs_in(column);
    for (size_t row = 0; row < ROWS; row++) cells[row] = (double)cells_in(row);
    const struct {
        const char *title, *label;
        const void *values;
    } maps[] = {{"P(A): error of the mean", "absolute error", a.error},
                {"P(A): spread", "standard deviation", a.spread},
                {"P(B): error of the mean", "absolute error", b.error},
                {"P(B): spread", "standard deviation", b.spread}};
    plot_panel panels[4];
    for (int i = 0; i < 4; i++)
        panels[i] =
            (plot_panel){.kind = PLOT_MAP,
                         .title = maps[i].title,
                         .x_label = "runs",
                         .y_label = "cells",
                         .map = {maps[i].values, ROWS, COLUMNS, runs, cells, maps[i].label}};
    require_plot(folder, "convergence.svg", "Heat rod: convergence over 100 trials", panels, 4);
}

int main(int argc, char **argv)
{
    dci_rng rng = {.stream = 4};
    draw_normal(&rng, HEAT_OBSERVED_MEAN, HEAT_OBSERVED_SD, READINGS, readings);
    for (int trial = 0; trial < TRIALS; trial++) run_trial(&rng);

    /* P(B) converges to the share of these observations that lie in B. */
    summarise(&a, exact_probability_of_a());
    summarise(&b, probability_of_b(readings, READINGS, NULL));
    score_finest();
    print_corners();
    draw(argc > 1 ? argv[1] : ".");
    return score_summary();
}
