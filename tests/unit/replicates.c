/* dci_replicate. */
#include "problems.h"

static const dci_options every_method[] = {{.method = DCI_METHOD_BINNED},
                                           {.method = DCI_METHOD_NAIVE},
                                           {.method = DCI_METHOD_SMOOTH},
                                           {.method = DCI_METHOD_DENSITY},
                                           {.method = DCI_METHOD_ENTROPY}};

static double *replicate(dci_samples x, dci_target y, const dci_options *options, size_t index)
{
    double *w = doubles(x.n);
    CHECK(dci_replicate(&x, &y, options, index, w, NULL) >= 0);
    check_valid(w, x.n);
    return w;
}

enum { REPLICATES = 80 };

/* The replicates' spread in the mean of one column of `parameters` must be the standard error,
 * within four times the 8% by which so few replicates leave it uncertain. */
static void check_spread(dci_samples x, dci_target y, const dci_options *options,
                         dci_samples parameters, size_t axis, double error)
{
    double means[REPLICATES];
    for (size_t index = 0; index < REPLICATES; index++) {
        parameters.weights = replicate(x, y, options, index);
        means[index] = mean_of(parameters, axis);
    }
    CHECK_NEAR(deviation_of(table(means, REPLICATES, 1), 0) / error, 1, 0.34);
}

static void few_readings_give_the_error_of_their_mean(void)
{
    dci_rng rng = {.seed = 1};
    const dci_samples x = table(draw(&rng, NORMAL, 300, 1), 300, 1);
    const dci_samples y = table(draw_normal(&rng, 40, 1, 0.3, 0.5), 40, 1);
    for (size_t j = 0; j < COUNT(every_method); j++)
        check_spread(x, target(y), every_method + j, x, 0, deviation_of(y, 0) / sqrt(40));
}

/* The mean of a parameter that the output cannot see is as uncertain as the weights are uneven.
 * Where a few runs are heavy their own values matter, so the error is summed run by run. That
 * sum takes the weights as fixed. A replicate fits them again, which undoes a part of its random
 * factors, and leaves 0.90 to 0.98 of the sum's error, by the method. */
static void few_runs_give_the_error_of_their_effective_size(void)
{
    dci_rng rng = {.seed = 2};
    const dci_samples parameters = table(draw(&rng, NORMAL, 300, 2), 300, 2);
    const dci_samples x = {parameters.x, 300, 1, 2, NULL};
    const dci_target y = target(table(draw_normal(&rng, 500, 1, 0.3, 0.6), 500, 1));
    for (size_t j = 0; j < COUNT(every_method); j++) {
        const double *w = solve(x, y, every_method + j, NULL);
        const double mean = mean_of(weighted(parameters.x, x.n, 2, w), 1);
        double variance = 0;
        for (size_t i = 0; i < x.n; i++)
            variance += pow(w[i] * (parameters.x[2 * i + 1] - mean), 2);
        check_spread(x, y, every_method + j, parameters, 1, 0.94 * sqrt(variance));
    }
}

static void a_mean_moves_by_its_error(void)
{
    dci_rng rng = {.seed = 3};
    const dci_samples x = table(draw(&rng, NORMAL, 100, 2), 100, 2);
    const dci_target noisy = {.means = (double[]){0.3},
                              .noise = (double[]){0.05},
                              .columns = (size_t[]){1},
                              .column_count = 1};
    const dci_target exact = {
        .means = (double[]){-0.2}, .columns = (size_t[]){0}, .column_count = 1, .next = &noisy};
    const dci_options *entropy = every_method + DCI_METHOD_ENTROPY;
    check_spread(x, exact, entropy, x, 1, 0.05);
    CHECK_NEAR(mean_of(weighted(x.x, 100, 2, replicate(x, exact, entropy, 0)), 0), -0.2, 1e-8);
}

static void a_replicate_depends_on_its_seed_and_index_alone(void)
{
    dci_rng rng = {.seed = 4};
    const problem p = draw_problem(&rng, COLLINEAR, 40, 30);
    for (size_t j = 0; j < COUNT(every_method); j++) {
        dci_options o = every_method[j];
        const double *w = replicate(runs_of(p), readings_of(p), &o, 5);
        check_same(replicate(runs_of(p), readings_of(p), &o, 5), w, p.n, 0);
        const double mean = mean_of(weighted(p.outputs, p.n, 2, w), 0);
        w = replicate(runs_of(p), readings_of(p), &o, SIZE_MAX);
        CHECK(mean_of(weighted(p.outputs, p.n, 2, w), 0) != mean);
        o.seed = 1;
        w = replicate(runs_of(p), readings_of(p), &o, 5);
        CHECK(mean_of(weighted(p.outputs, p.n, 2, w), 0) != mean);
    }
}

static void a_run_without_weight_gains_none(void)
{
    dci_rng rng = {.seed = 5};
    const problem p = draw_problem(&rng, INDEPENDENT, 60, 30);
    double *mass = doubles(60);
    for (size_t i = 30; i < 60; i++) mass[i] = (double)i;
    for (size_t j = 0; j < COUNT(every_method); j++)
        check_same(replicate(weighted(p.outputs, 60, 2, mass), readings_of(p), every_method + j, j),
                   mass, 30, 0);
}

/* Their random weights must not make a short table of rounded readings pass for a histogram. */
static void replicates_of_rounded_readings_seldom_warn(void)
{
    dci_rng rng = {.seed = 6};
    const dci_samples x = table(draw(&rng, NORMAL, 1000, 1), 1000, 1);
    double *rounded = draw_normal(&rng, 40, 1, 0.3, 0.5), *w = doubles(1000);
    round_column(rounded, 40, 1, 0, 0.1);
    const dci_target y = target(table(rounded, 40, 1));
    const dci_options *ways[] = {every_method + DCI_METHOD_DENSITY,
                                 every_method + DCI_METHOD_ENTROPY};
    for (size_t way = 0; way < COUNT(ways); way++) {
        size_t warned = 0;
        for (size_t index = 0; index < 10; index++)
            warned += dci_replicate(&x, &y, ways[way], index, w, NULL) != DCI_OK;
        CHECK(warned <= 1);
    }
}

void test_replicates(void)
{
    TEST(few_readings_give_the_error_of_their_mean);
    TEST(few_runs_give_the_error_of_their_effective_size);
    TEST(a_mean_moves_by_its_error);
    TEST(a_replicate_depends_on_its_seed_and_index_alone);
    TEST(a_run_without_weight_gains_none);
    TEST(replicates_of_rounded_readings_seldom_warn);
}
