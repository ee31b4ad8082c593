/* Readings that are rounded, beside outputs that are really discrete or have a point mass. */
#include "problems.h"

/* The weights, which must come with no warning. */
static dci_samples fit(dci_samples x, dci_samples y, const dci_options *options)
{
    dci_report report;
    x.weights = solve(x, target(y), options, &report);
    CHECK(report.warnings == 0);
    return x;
}

static double share_at(dci_samples samples, size_t axis, double value)
{
    double share = 0;
    for (size_t i = 0; i < samples.n; i++)
        if (samples.x[i * samples.dim + axis] == value)
            share += samples.weights ? samples.weights[i] : 1 / (double)samples.n;
    return share;
}

/* Of weighted samples on a line. */
static double share_between(dci_samples samples, double low, double high)
{
    double share = 0;
    for (size_t i = 0; i < samples.n; i++)
        if (samples.x[i] > low && samples.x[i] < high) share += samples.weights[i];
    return share;
}

static void a_rounded_reading_stands_for_its_step(void)
{
    enum { TRIALS = 5 };
    dci_rng rng = {.seed = 1};
    double errors[COUNT(own_choice)] = {0};
    for (int trial = 0; trial < TRIALS; trial++) {
        const dci_samples x = table(draw(&rng, NORMAL, 4000, 1), 4000, 1);
        double *y = draw_normal(&rng, 1000, 1, 0.3, 0.5);
        round_column(y, 1000, 1, 0, 0.25);
        for (size_t c = 0; c < COUNT(own_choice); c++) {
            dci_report report;
            const double *w = solve(x, target(table(y, 1000, 1)), own_choice + c, &report);
            CHECK(report.warnings == 0 && report.ess > 1000);
            errors[c] += normal_error(weighted(x.x, x.n, 1, w), 0, 0.3, 0.5) / TRIALS;
        }
    }
    check_same(errors, doubles(COUNT(errors)), COUNT(errors), 0.04);
}

/* One problem's change of error scatters by 0.007, so three are averaged. */
static void rounding_some_of_several_outputs_costs_little(void)
{
    enum { TRIALS = 3 };
    dci_rng rng = {.seed = 2};
    double costs[2][COUNT(own_choice)] = {{0}};
    for (int trial = 0; trial < TRIALS; trial++) {
        const problem p = draw_problem(&rng, INDEPENDENT, 1000, 600);
        const double exact[] = {quiet_error(p, own_choice), quiet_error(p, own_choice + 1)};
        for (size_t k = 0; k < 2; k++) {
            round_column(p.readings, p.m, 2, k, 0.3);
            for (size_t c = 0; c < COUNT(own_choice); c++)
                costs[k][c] += (quiet_error(p, own_choice + c) - exact[c]) / TRIALS;
        }
    }
    for (size_t k = 0; k < 2; k++)
        for (size_t c = 0; c < COUNT(own_choice); c++) CHECK_NEAR(costs[k][c], 0, 0.02);
}

/* The step is ten times as long above 10 as below. The bound is Kolmogorov's 0.01% point for the
 * readings, even if they were exact. */
static void readings_may_keep_two_digits(void)
{
    dci_rng rng = {.seed = 3};
    const dci_samples x = table(draw_normal(&rng, 2000, 1, 11, 3), 2000, 1);
    double *y = draw_normal(&rng, 1000, 1, 11, 1.5);
    for (size_t i = 0; i < 1000; i++) round_column(y + i, 1, 1, 0, y[i] < 10 ? 0.1 : 1);
    for (size_t c = 0; c < COUNT(own_choice); c++)
        CHECK_NEAR(normal_error(fit(x, table(y, 1000, 1), own_choice + c), 0, 11, 1.5), 0,
                   2.23 / sqrt(1000));
}

static void the_rows_of_a_histogram_stand_for_their_bins(void)
{
    dci_rng rng = {.seed = 4};
    const dci_samples x = table(draw(&rng, NORMAL, 2000, 1), 2000, 1);
    double centres[13], counts[13];
    for (size_t j = 0; j < 13; j++) {
        const double z = 0.5 * (double)j - 3;
        centres[j] = 0.3 + 0.5 * z;
        counts[j] = normal_cdf(z + 0.25) - normal_cdf(z - 0.25);
    }
    for (size_t c = 0; c < COUNT(own_choice); c++) {
        const dci_samples fitted = fit(x, weighted(centres, 13, 1, counts), own_choice + c);
        CHECK_NEAR(normal_error(fitted, 0, 0.3, 0.5), 0, 0.03);
    }
}

/* The readings take only the even values, which must not be mistaken for a step of 2. */
static void a_discrete_reading_stands_for_itself(void)
{
    dci_rng rng = {.seed = 5};
    for (size_t dim = 1; dim <= 2; dim++) {
        double *x = draw(&rng, UNIFORM, 1500, dim), *y = draw(&rng, HUMP, 500, dim);
        for (size_t i = 0; i < 1500 * dim; i++) x[i] = floor(7 * x[i]);
        for (size_t i = 0; i < 500 * dim; i++) y[i] = 2 * floor(4 * y[i]);
        const dci_samples fitted = fit(table(x, 1500, dim), table(y, 500, dim), NULL);
        for (int value = 0; value < 7; value++)
            CHECK_NEAR(share_at(fitted, 0, value), share_at(table(y, 500, dim), 0, value), 1e-9);
    }
}

/* A gauge that reads max(p, 0): half of the runs and a quarter of the specimens give exactly 0.
 * Rounding adds those within half a step, whose mass is 0.027 but for chance. Cells on two outputs
 * blur about as much. */
static void a_shared_point_mass_gets_its_observed_share(void)
{
    dci_rng rng = {.seed = 6};
    for (size_t trial = 0; trial < 4; trial++) {
        const size_t dim = 1 + trial / 2, n = 1500, m = 800;
        double *x = draw(&rng, NORMAL, n, dim), *y = draw_normal(&rng, m, dim, 0.4, 0.6);
        for (size_t i = 0; i < n * dim; i++) x[i] = fmax(x[i], 0);
        for (size_t i = 0; i < m * dim; i++) y[i] = fmax(y[i], 0);
        const double share = share_at(table(y, m, dim), 0, 0);
        for (size_t k = 0; trial % 2 && k < dim; k++) round_column(y, m, dim, k, 0.1);
        for (size_t c = 0; c < COUNT(own_choice); c++) {
            const dci_samples fitted = fit(table(x, n, dim), table(y, m, dim), own_choice + c);
            CHECK_NEAR(share_at(fitted, 0, 0), share, 0.027 + 4 * sqrt(0.027 / (double)m));
        }
    }
}

/* Two outputs are collinear. The third is 0 for most runs, and otherwise either 1 or continuous. */
static double *beside_a_pair(const double *p, size_t n, int binary)
{
    double *x = doubles(3 * n);
    for (size_t i = 0; i < 3 * n; i += 3) {
        x[i] = p[i];
        x[i + 1] = p[i] + 0.02 * p[i + 1];
        x[i + 2] = binary ? p[i + 2] > 0.6 : fmax(p[i + 2] - 0.6, 0);
    }
    return x;
}

static void a_point_mass_counts_beside_correlated_outputs(void)
{
    dci_rng rng = {.seed = 8};
    for (int binary = 0; binary <= 1; binary++) {
        const dci_samples x =
            table(beside_a_pair(draw(&rng, NORMAL, 1000, 3), 1000, binary), 1000, 3);
        const double *specimens = draw_normal(&rng, 500, 3, 0.6, 0.5);
        const dci_samples y = table(beside_a_pair(specimens, 500, binary), 500, 3);
        /* Cells straddle the edge of a mass that continuous values adjoin, so there they are
         * judged only by the checks. Ignoring the output would miss by 0.24. */
        const double binned = share_at(fit(x, y, NULL), 2, 0);
        if (binary) CHECK_NEAR(binned, share_at(y, 2, 0), 0.01);
        CHECK_NEAR(share_at(fit(x, y, own_choice + 1), 2, 0), share_at(y, 2, 0), 0.03);
    }
}

static void methods_that_take_the_readings_as_they_are_name_the_rounding(void)
{
    dci_rng rng = {.seed = 7};
    const dci_samples x = table(draw(&rng, NORMAL, 2000, 1), 2000, 1);
    double *rounded = draw_normal(&rng, 1000, 1, 0.3, 0.5);
    round_column(rounded, 1000, 1, 0, 0.25);
    const dci_target y = target(table(rounded, 1000, 1));
    const dci_options naive = {.method = DCI_METHOD_NAIVE};
    CHECK_ERROR(dci_solve(&x, &y, &naive, doubles(2000), &report), DCI_WARN_MISFIT, "rounded");
}

static void a_short_histogram_stands_for_many_readings(void)
{
    const double values[] = {-0.75, -0.25, 0.25, 0.75}, counts[] = {100, 400, 400, 100};
    dci_rng rng = {.seed = 20};
    dci_samples x = table(draw(&rng, NORMAL, 2000, 1), 2000, 1);
    double variance;
    x.weights = solve(x, target(weighted(values, 4, 1, counts)),
                      &(dci_options){.method = DCI_METHOD_ENTROPY}, NULL);
    CHECK(dci_moments(&x, NULL, &variance, NULL) == DCI_OK);
    CHECK_NEAR(sqrt(variance), sqrt(0.1625 + 0.25 / 12), 0.03); /* the bins', and a bin's own */
}

/* Were these taken as rounded, each reading would be spread half way to the next value. */
static void a_set_point_or_two_is_not_rounding(void)
{
    dci_rng rng = {.seed = 9};
    const dci_samples x = table(draw(&rng, NORMAL, 2000, 1), 2000, 1);
    double two[60], one[60] = {-1, 1};
    for (size_t i = 0; i < COUNT(two); i++) two[i] = i % 3 ? 0 : 1;
    for (int set_points = 1; set_points <= 2; set_points++) {
        const double *w = solve(x, target(table(set_points == 1 ? one : two, 60, 1)), NULL, NULL);
        CHECK_NEAR(share_between(weighted(x.x, x.n, 1, w), 0.1, 0.9), 0, 0.1);
    }
}

static void a_few_repeats_among_exact_readings_show_no_step(void)
{
    dci_rng rng = {.seed = 10};
    const dci_samples x = table(draw(&rng, NORMAL, 1000, 1), 1000, 1);
    double *y = draw_normal(&rng, 100, 1, 0.3, 0.5), misfit, step = 1;
    memcpy(y, y + 95, 5 * sizeof *y);
    const dci_target repeated = target(table(y, 100, 1));
    CHECK(dci_misfits(&x, &repeated, NULL, NULL, &misfit, &step, NULL) == DCI_OK);
    CHECK(step == 0);
}

/* Nearly all the readings are 10, 11 or 12, which lie within three values of the short steps. */
static void long_steps_keep_their_length_beside_short_ones(void)
{
    dci_rng rng = {.seed = 11};
    const dci_samples x = table(draw_normal(&rng, 2000, 1, 11, 3), 2000, 1);
    double *y = draw_normal(&rng, 1000, 1, 11, 0.8);
    for (size_t i = 0; i < 1000; i++) round_column(y + i, 1, 1, 0, y[i] < 10 ? 0.1 : 1);
    CHECK_NEAR(normal_error(fit(x, table(y, 1000, 1), NULL), 0, 11, 0.8), 0, 0.12);
}

static void the_gap_between_two_lots_is_not_a_step(void)
{
    dci_rng rng = {.seed = 12};
    const dci_samples x = table(draw(&rng, NORMAL, 2000, 1), 2000, 1);
    double *y = draw(&rng, UNIFORM, 400, 1);
    for (size_t i = 0; i < 400; i++) y[i] = (i % 2 ? 1 : -1) * (0.9 + 0.6 * y[i]);
    round_column(y, 400, 1, 0, 0.2);
    CHECK_NEAR(share_between(fit(x, table(y, 400, 1), NULL), -0.7, 0.7), 0, 0.05);
}

/* The step is 15 times the thickness of the runs' sheet, so most readings lie off it. */
static void rounding_off_a_thin_sheet_of_runs_is_not_uncovered(void)
{
    dci_rng rng = {.seed = 13};
    const problem p = draw_problem(&rng, COLLINEAR, 1000, 300);
    for (size_t k = 0; k < p.dim; k++) round_column(p.readings, p.m, p.dim, k, 0.3);
    dci_report report;
    solve(runs_of(p), readings_of(p), NULL, &report);
    CHECK_NEAR(report.uncovered, 0, 0.05);
}

/* Most readings round to the lowest few steps. */
static void entropy_bears_coarse_rounding_of_outputs_that_span_decades(void)
{
    dci_rng rng = {.seed = 14};
    const problem p = draw_problem(&rng, DECADES, 1000, 300);
    for (size_t k = 0; k < p.dim; k++) round_column(p.readings, p.m, p.dim, k, k == 1 ? 2 : 0.4);
    CHECK_NEAR(error_of(p, solve(runs_of(p), readings_of(p), own_choice + 1, NULL)), 0, 0.3);
}

void test_rounding(void)
{
    TEST(a_short_histogram_stands_for_many_readings);
    TEST(a_rounded_reading_stands_for_its_step);
    TEST(rounding_some_of_several_outputs_costs_little);
    TEST(readings_may_keep_two_digits);
    TEST(the_rows_of_a_histogram_stand_for_their_bins);
    TEST(a_discrete_reading_stands_for_itself);
    TEST(a_shared_point_mass_gets_its_observed_share);
    TEST(a_point_mass_counts_beside_correlated_outputs);
    TEST(methods_that_take_the_readings_as_they_are_name_the_rounding);
    TEST(a_set_point_or_two_is_not_rounding);
    TEST(a_few_repeats_among_exact_readings_show_no_step);
    TEST(long_steps_keep_their_length_beside_short_ones);
    TEST(the_gap_between_two_lots_is_not_a_step);
    TEST(rounding_off_a_thin_sheet_of_runs_is_not_uncovered);
    TEST(entropy_bears_coarse_rounding_of_outputs_that_span_decades);
}
