/* Guesses that are far wider than the truth, with runs that were drawn nearer to it and weighted.
 */
#include "problems.h"

enum { DIM = 5, RUNS = 1500, READINGS = 200 };

static const dci_options entropy = {.method = DCI_METHOD_ENTROPY};

/* The logarithm of a normal density with these deviations, but for its constant. */
static double log_density(const double *x, const double *deviations)
{
    double sum = 0;
    for (size_t k = 0; k < DIM; k++)
        sum -= log(deviations[k]) + x[k] * x[k] / (2 * deviations[k] * deviations[k]);
    return sum;
}

/* A share of the runs is from the guess itself, and the rest from a deviation of 2.3. */
static dci_samples draw_runs(dci_rng *rng, const double *guess, double share)
{
    const double nearer[DIM] = {2.3, 2.3, 2.3, 2.3, 2.3};
    double *x = draw(rng, NORMAL, RUNS, DIM), *initial = doubles(RUNS);
    for (size_t i = 0; i < RUNS; i++) {
        double *row = x + i * DIM;
        for (size_t k = 0; k < DIM; k++) row[k] *= (double)i < share * RUNS ? guess[k] : nearer[k];
        const double ratio = exp(fmax(log_density(row, nearer) - log_density(row, guess), -500));
        initial[i] = 1 / (share + (1 - share) * ratio);
    }
    return weighted(x, RUNS, DIM, initial);
}

/* The readings are standard normal. With cells, one trial's ratio of spreads scatters by 0.017, so
 * each output's is a mean over the trials. */
static void check_spreads(const double *guess, double share, const dci_options *options,
                          double most)
{
    enum { TRIALS = 3 };
    dci_rng rng = {.seed = 1};
    double ratios[DIM] = {0};
    for (int trial = 0; trial < TRIALS; trial++) {
        dci_samples x = draw_runs(&rng, guess, share);
        const dci_samples y = table(draw(&rng, NORMAL, READINGS, DIM), READINGS, DIM);
        dci_report report;
        x.weights = solve(x, target(y), options, &report);
        CHECK(report.warnings == 0);
        for (size_t k = 0; k < DIM; k++)
            ratios[k] += deviation_of(x, k) / deviation_of(y, k) / TRIALS;
    }
    for (size_t k = 0; k < DIM; k++) CHECK_NEAR(ratios[k], 1, most);
}

static void importance_weights_leave_the_spreads_right(void)
{
    for (size_t j = 0; j < COUNT(own_choice); j++)
        check_spreads((double[]){10, 10, 10, 10, 10}, 0, own_choice + j, 0.06);
}

static void so_they_do_if_the_guess_is_wide_on_some_axes_only(void)
{
    check_spreads((double[]){10, 10, 1.2, 1.2, 1.2}, 0, &entropy, 0.06);
}

/* The limit is two standard errors of the readings' own spread. */
static void far_runs_get_no_weight_however_heavy_they_are(void)
{
    check_spreads((double[]){1000, 1000, 1000, 1000, 1000}, 0.1, &entropy, 0.1);
}

/* Nearly all the runs are far from so narrow a target, and it still has some to choose between.
 * Five are expected within 0.2 of it. */
static void a_target_between_the_runs_keeps_its_neighbours(void)
{
    dci_rng rng = {.seed = 2};
    dci_samples x = table(draw(&rng, NORMAL, 300, 2), 300, 2);
    double *w = doubles(x.n);
    const dci_target y = target(table(draw_normal(&rng, 500, 2, 0.5, 1e-4), 500, 2));
    CHECK(dci_solve(&x, &y, &entropy, w, NULL) >= 0);
    check_valid(x.weights = w, x.n);
    CHECK_NEAR(hypot(mean_of(x, 0) - 0.5, mean_of(x, 1) - 0.5), 0, 0.2);
}

/* The outputs are p0 and p0 + 0.002 p1. The true p0 has a deviation of 0.001, so that about one in
 * 500 of the n runs is within its range. Returns the mean error in p1. */
static double error_beside_a_narrow_output(size_t n, int trials)
{
    const size_t m = 200;
    dci_rng rng = {.seed = 3};
    double error = 0;
    for (int trial = 0; trial < trials; trial++) {
        double *p = draw(&rng, NORMAL, n, 2), *x = doubles(2 * n), *y = draw(&rng, NORMAL, m, 2);
        for (size_t i = 0; i < 2 * n; i++) x[i] = i % 2 ? p[i - 1] + 0.002 * p[i] : p[i];
        for (size_t i = 0; i < 2 * m; i++)
            y[i] = i % 2 ? y[i - 1] + 0.002 * (0.7 + 0.5 * y[i]) : 0.3 + 0.001 * y[i];
        const double *w = solve(table(x, n, 2), target(table(y, m, 2)), NULL, NULL);
        error += normal_error(weighted(p, n, 2, w), 1, 0.7, 0.5) / trials;
    }
    return error;
}

static void a_very_narrow_target_has_runs_to_choose_between(void)
{
    CHECK_NEAR(error_beside_a_narrow_output(2000, 12), 0, 0.35);
}

static void a_very_narrow_target_has_enough_runs_to_show_its_axes(void)
{
    CHECK_NEAR(error_beside_a_narrow_output(300, 60), 0, 0.4);
}

/* The box round six readings leaves out most of their law: (5/7)^5 of it is inside. */
static void a_few_readings_do_not_cut_off_the_tails(void)
{
    enum { TRIALS = 16, M = 6 };
    dci_rng rng = {.seed = 4};
    double ratio = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        dci_samples x = table(draw(&rng, NORMAL, 3000, DIM), 3000, DIM);
        const dci_samples y = table(draw_normal(&rng, M, DIM, 0.3, 0.6), M, DIM);
        x.weights = solve(x, target(y), NULL, NULL);
        for (size_t k = 0; k < DIM; k++)
            ratio += deviation_of(x, k) / deviation_of(y, k) / (TRIALS * DIM);
    }
    CHECK_NEAR(ratio, 1, 0.11);
}

/* With many cells, each reading would give all its weight to the few runs nearest to it. */
static void a_few_readings_keep_many_runs(void)
{
    dci_rng rng = {.seed = 5};
    for (size_t dim = 1; dim <= 3; dim += 2) {
        const size_t n = dim == 1 ? 2000 : 8000;
        const dci_samples x = table(draw(&rng, NORMAL, n, dim), n, dim);
        double *y = doubles(6 * dim);
        for (size_t i = 0; i < 6; i++)
            for (size_t k = 0; k < dim; k++) y[i * dim + k] = (double)((i + 1) * (k + 1) % 7) / 5;
        dci_report report;
        solve(x, target(table(y, 6, dim)), NULL, &report);
        CHECK(report.warnings == 0);
        CHECK(report.ess > 50);
    }
}

/* Half of the readings lie within 0.1 of the centre, and one in 50 at the ends of the runs. */
static void a_peaked_target_keeps_its_tails(void)
{
    dci_rng rng = {.seed = 6};
    double ratio = 0;
    for (int trial = 0; trial < 4; trial++) {
        dci_samples x = table(draw(&rng, NORMAL, 3000, 2), 3000, 2);
        double *y = draw(&rng, HEAVY, 1000, 2);
        for (size_t i = 0; i < 2000; i++) y[i] = fmax(fmin(0.1 * y[i], 3), -3);
        x.weights = solve(x, target(table(y, 1000, 2)), NULL, NULL);
        for (size_t k = 0; k < 2; k++)
            ratio += deviation_of(x, k) / deviation_of(table(y, 1000, 2), k) / 8;
    }
    CHECK_NEAR(ratio, 1, 0.16);
}

void test_wide(void)
{
    TEST(importance_weights_leave_the_spreads_right);
    TEST(so_they_do_if_the_guess_is_wide_on_some_axes_only);
    TEST(far_runs_get_no_weight_however_heavy_they_are);
    TEST(a_target_between_the_runs_keeps_its_neighbours);
    TEST(a_very_narrow_target_has_runs_to_choose_between);
    TEST(a_very_narrow_target_has_enough_runs_to_show_its_axes);
    TEST(a_few_readings_do_not_cut_off_the_tails);
    TEST(a_few_readings_keep_many_runs);
    TEST(a_peaked_target_keeps_its_tails);
}
