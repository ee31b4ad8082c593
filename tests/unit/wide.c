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

/* The readings are standard normal. */
static void check_spreads(const double *guess, double share, const dci_options *options,
                          double most)
{
    dci_rng rng = {.seed = 1};
    for (int trial = 0; trial < 3; trial++) {
        dci_samples x = draw_runs(&rng, guess, share);
        const dci_samples y = table(draw(&rng, NORMAL, READINGS, DIM), READINGS, DIM);
        dci_report report;
        x.weights = solve(x, target(y), options, &report);
        CHECK(report.warnings == 0);
        for (size_t k = 0; k < DIM; k++)
            CHECK_NEAR(deviation_of(x, k) / deviation_of(y, k), 1, most);
    }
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

void test_wide(void)
{
    TEST(importance_weights_leave_the_spreads_right);
    TEST(so_they_do_if_the_guess_is_wide_on_some_axes_only);
    TEST(far_runs_get_no_weight_however_heavy_they_are);
    TEST(a_target_between_the_runs_keeps_its_neighbours);
}
