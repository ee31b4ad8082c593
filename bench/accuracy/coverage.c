/* How often an interval from dci_replicate holds the true value.
 *
 * Two standard normal parameters give the one output p0 + p1 / 2, whose observed law is normal. The
 * results are about p0, which the output does not fix, so the runs' noise matters as well as the
 * observations'. */
#include "studies.h"

#include "tests/models.h"

#include <math.h>
#include <stdio.h>

enum { DATA_SETS = 200, REPLICATES = 20, RUNS = 500, MOST_READINGS = 2000, SIZES = 2 };
static const size_t READINGS[SIZES] = {50, MOST_READINGS};

static const double SLOPE = 0.5, OBSERVED_MEAN = 0.5, OBSERVED_SD = 0.6;
static const double STUDENT_95 = 1.729; /* the 95% point of t, with REPLICATES - 1 degrees */

enum { MEAN, PROBABILITY, DEVIATION, RESULTS };
static const char *const RESULT_NAMES[RESULTS] = {"mean", "probability", "standard deviation"};

static double first[RUNS], outputs[RUNS], readings[MOST_READINGS];

/* The update keeps the initial law of p0 given the output, which is normal, so p0 stays normal. */
static double true_result(int result)
{
    const double gain = 1 / (1 + SLOPE * SLOPE), mean = gain * OBSERVED_MEAN;
    const double variance = 1 - gain + gain * gain * OBSERVED_SD * OBSERVED_SD;
    if (result == DEVIATION) return sqrt(variance);
    return result == MEAN ? mean : erfc(mean / sqrt(2 * variance)) / 2;
}

/* The mean of p0, the probability that it is negative, or its standard deviation. */
static double weighted_result(int result, const double *weights)
{
    if (result == DEVIATION) return column_spread((dci_samples){first, RUNS, 1, 0, weights}, 0);
    double sum = 0;
    for (size_t i = 0; i < RUNS; i++)
        sum += weights[i] * (result == MEAN ? first[i] : first[i] < 0);
    return sum;
}

static void draw(size_t m, dci_rng *rng)
{
    for (size_t i = 0; i < RUNS; i++) {
        first[i] = dci_rng_normal(rng);
        outputs[i] = first[i] + SLOPE * dci_rng_normal(rng);
    }
    for (size_t i = 0; i < m; i++) readings[i] = OBSERVED_MEAN + OBSERVED_SD * dci_rng_normal(rng);
}

static void try_intervals(size_t m, const dci_options *options, int *held)
{
    static double answer[RUNS], weights[RUNS];
    const dci_samples predicted = {.x = outputs, .n = RUNS, .dim = 1};
    const dci_target observed = {.samples = {.x = readings, .n = m, .dim = 1}};
    dci_report report;
    require(dci_solve(&predicted, &observed, options, answer, &report), &report);

    tally replicates[RESULTS] = {{0, 0, 0}};
    for (size_t index = 0; index < REPLICATES; index++) {
        require(dci_replicate(&predicted, &observed, options, index, weights, &report), &report);
        for (int k = 0; k < RESULTS; k++) tally_add(&replicates[k], weighted_result(k, weights));
    }
    for (int k = 0; k < RESULTS; k++)
        held[k] += fabs(weighted_result(k, answer) - true_result(k)) <=
                   STUDENT_95 * tally_spread(&replicates[k]);
}

static void print_coverage(int held[SIZES][METHODS][RESULTS])
{
    printf(
        "\n### Coverage of 90%% intervals: n = %d, %d data sets\n\n"
        "An interval is the answer +- %g standard deviations of %d replicates. Each entry is the\n"
        "percentage that hold the true value. They allow for the luck of the runs and of the\n"
        "observations. They leave out a poor initial guess and the model's error, of which this\n"
        "problem has neither, and the method's bias, which more replicates do not reveal.\n\n",
        RUNS, DATA_SETS, STUDENT_95, REPLICATES);
    print_method_heading("Result | m");
    for (int k = 0; k < RESULTS; k++) {
        for (int size = 0; size < SIZES; size++) {
            printf("| %s | %zu |", RESULT_NAMES[k], READINGS[size]);
            for (int method = 0; method < METHODS; method++)
                printf(" %.1f |", 100.0 * held[size][method][k] / DATA_SETS);
            putchar('\n');
        }
    }
}

void study_coverage(void)
{
    static int held[SIZES][METHODS][RESULTS];
    dci_rng rng = {.seed = 4};
    for (int size = 0; size < SIZES; size++) {
        for (uint64_t set = 0; set < DATA_SETS; set++) {
            draw(READINGS[size], &rng);
            for (int method = 0; method < METHODS; method++) {
                const dci_options options = {.method = (dci_method)method, .seed = set};
                try_intervals(READINGS[size], &options, held[size][method]);
            }
        }
    }
    print_coverage(held);

    score_heading("Checks of the coverage");
    for (int method = 0; method < METHODS; method++)
        for (int k = 0; k < RESULTS; k++)
            for (int size = 0; size < SIZES; size++)
                score_between(
                    named("%s: %s, m = %zu", METHOD_NAMES[method], RESULT_NAMES[k], READINGS[size]),
                    100.0 * held[size][method][k] / DATA_SETS, 82, 97,
                    "90%, give or take the luck of the data sets");
}
