/* dci_solve_tiny, and the cells on a line that dci_solve shares with it. */
#include "support.h"

#define UNCOVERED (1u << DCI_WARN_UNCOVERED)
#define LOW_ESS (1u << DCI_WARN_LOW_ESS)

static float *floats(size_t n) { return temporary(n * sizeof(float)); }

/* The middles of n equal parts of [low, high], out of order. n is no multiple of 7. */
static float *even(size_t n, double low, double high)
{
    float *x = floats(n);
    for (size_t i = 0; i < n; i++)
        x[i] = (float)(low + (high - low) * ((double)(i * 7 % n) + 0.5) / (double)n);
    return x;
}

static float *normal(dci_rng *rng, size_t n, double deviation)
{
    float *x = floats(n);
    for (size_t i = 0; i < n; i++) x[i] = (float)(deviation * dci_rng_normal(rng));
    return x;
}

static double *widened(const float *x, size_t n)
{
    double *wide = doubles(n);
    for (size_t i = 0; i < n; i++) wide[i] = x[i];
    return wide;
}

typedef struct {
    dci_status status;
    dci_report report;
    double *w;
} result;

/* A solve, whose weights and report are checked to be valid. */
static result tiny(const float *x, size_t n, const float *y, size_t m)
{
    result r;
    float *w = floats(n);
    r.status = dci_solve_tiny(x, n, y, m, w, &r.report);
    r.w = widened(w, n);
    double sum = 0, squares = 0, least = 0;
    for (size_t i = 0; i < n; i++) {
        sum += r.w[i];
        squares += r.w[i] * r.w[i];
        least = fmin(least, r.w[i]);
    }
    CHECK(r.status >= 0 && least == 0);
    CHECK_NEAR(sum, 1, 2 * FLT_EPSILON);
    CHECK_NEAR(r.report.ess * squares, 1, 1e-5);
    CHECK((r.status == DCI_OK) == !r.report.message[0]);
    CHECK(r.status == DCI_OK ? !r.report.warnings : r.report.warnings >> r.status & 1);
    return r;
}

static double *by_default(const float *x, size_t n, const float *y, size_t m)
{
    return solve(table(widened(x, n), n, 1), target(table(widened(y, m), m, 1)), NULL, NULL);
}

/* The KS distance between the weighted runs and the readings. */
static double misfit(const float *x, const double *w, size_t n, const float *y, size_t m)
{
    const dci_samples runs = weighted(widened(x, n), n, 1, w);
    const dci_target observed = target(table(widened(y, m), m, 1));
    double ks = 1;
    CHECK(dci_distance(&runs, &observed, 0, NULL, &ks, NULL, NULL) == DCI_OK);
    return ks;
}

/* ---- The weights ----------------------------------------------------------------------------- */

/* 60 runs and 48 readings have ceil(sqrt(3 * 48)) = 12 cells, each of 5 runs about 2, 7, 12 and so
 * on. A reading is split linearly between the centres beside it. */
static void cells_of_equal_count_get_the_closed_form(void)
{
    float *x = even(60, -0.5, 59.5), *y = even(48, 0, 1);
    double cells[13] = {0};
    for (size_t j = 0; j < 48; j++) {
        y[j] = 59.5f * y[j] * (1 + y[j]) / 2;
        const double place = fmin(fmax((y[j] - 2.0) / 5, 0), 11);
        cells[(int)place] += 1 - (place - floor(place));
        cells[(int)place + 1] += place - floor(place);
    }
    const result r = tiny(x, 60, y, 48);
    CHECK(r.status == DCI_OK && r.report.cells == 12);
    for (size_t i = 0; i < 60; i++)
        CHECK_NEAR(r.w[i], cells[(int)(x[i] + 0.5f) / 5] / 48 / 5, 1e-7);
}

/* Even with more values than the readings would otherwise have cells. */
static void discrete_outputs_get_their_shares_exactly(void)
{
    enum { N = 900, M = 60, VALUES = 30 };
    dci_rng rng = {.seed = 1};
    float *x = floats(N), *y = floats(M);
    double runs[VALUES] = {0}, readings[VALUES] = {0};
    for (size_t i = 0; i < N; i++)
        runs[(int)(x[i] = (float)floor(VALUES * dci_rng_uniform(&rng)))]++;
    for (size_t j = 0; j < M; j++) readings[(int)(y[j] = x[j])]++;
    const result r = tiny(x, N, y, M);
    CHECK(r.status == DCI_OK);
    for (size_t i = 0; i < N; i++)
        CHECK_NEAR(r.w[i] * runs[(int)x[i]], readings[(int)x[i]] / M, 1e-6);
}

/* The first cell of equal count has a lone 0, and then the 1s and 2s. */
static void a_rare_value_does_not_join_its_neighbours(void)
{
    enum { N = 2000, M = 100 };
    float *x = floats(N), *y = floats(M);
    for (size_t i = 1; i < N; i++) x[i] = (float)(1 + (i > 20) + (i > 60));
    for (size_t j = 1; j < M; j++) y[j] = j <= 5 ? 1.0f : 3.0f;
    const double *w = tiny(x, N, y, M).w;
    CHECK_NEAR(w[0], 0.01, 1e-7);
    CHECK_NEAR(w[1], 0.05 / 20, 1e-7);
    CHECK(w[21] == 0);
}

/* More readings would soon fall there. The margin is 100 / (18 + 2). */
static void runs_within_a_mean_gap_of_the_readings_share_the_weight(void)
{
    float *x = even(300, -100, 200), *y = floats(18);
    for (size_t j = 0; j < 18; j++) y[j] = 100 * (float)j / 17;
    const double *w = tiny(x, 300, y, 18).w;
    for (size_t i = 0; i < 300; i++) CHECK((w[i] > 0) == (x[i] > -5 && x[i] < 105));
}

static void every_short_table_gives_ties_one_weight_in_any_order(void)
{
    dci_rng rng = {.seed = 2};
    for (size_t n = 1; n <= 40; n++)
        for (size_t m = 1; m <= 12; m++) {
            float *x = normal(&rng, n, 4), *y = normal(&rng, m, 3), *reversed = floats(n);
            for (size_t i = 0; i < n; i++) reversed[n - 1 - i] = x[i] = m % 2 ? x[i] : roundf(x[i]);
            const double *w = tiny(x, n, y, m).w, *back = tiny(reversed, n, y, m).w;
            int same = 1;
            for (size_t i = 0; i < n; i++)
                for (size_t j = 0; j < n; j++) same &= x[i] != x[j] || w[i] == back[n - 1 - j];
            CHECK(same);
        }
}

/* The largest KS distance from its true law of the output, and of a uniform parameter that it does
 * not depend on. Run i has the level i / n of that one. */
static double error_of(const float *x, const double *w, size_t n, const float *truth, size_t m)
{
    double worst = misfit(x, w, n, truth, m), passed = 0;
    for (size_t i = 0; i < n; i++)
        worst = fmax(worst, fabs((passed += w[i]) - (double)(i + 1) / (double)n));
    return worst;
}

static void the_error_is_within_a_tenth_of_the_default(void)
{
    enum { N = 500, M = 50, TRUTH = 2000, TRIALS = 40 };
    dci_rng rng = {.seed = 3};
    const float *truth = normal(&rng, TRUTH, 1);
    double ours = 0, theirs = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        const float *x = normal(&rng, N, 1.5 + trial % 8), *y = normal(&rng, M, 1);
        ours += error_of(x, tiny(x, N, y, M).w, N, truth, TRUTH);
        theirs += error_of(x, by_default(x, N, y, M), N, truth, TRUTH);
    }
    CHECK(ours < 1.1 * theirs);
}

/* Readings drawn like the runs should leave the weights even. With k cells of equal count, linear
 * binning adds about (2 / 3) k / m to their relative variance: a third for the default's k = m / 2.
 * Cells that crowd round the readings add about twice as much. */
static void cells_do_not_follow_the_noise_of_the_readings(void)
{
    enum { N = 2000, M = 100, TRIALS = 20 };
    dci_rng rng = {.seed = 4};
    const float *x = even(N, 0, 1);
    double variances[2] = {0, 0};
    for (int trial = 0; trial < TRIALS; trial++) {
        float *y = floats(M);
        for (size_t j = 0; j < M; j++) y[j] = (float)dci_rng_uniform(&rng);
        const double *w[2] = {tiny(x, N, y, M).w, by_default(x, N, y, M)};
        for (size_t i = 0; i < 2 * N; i++)
            variances[i / N] += N * pow(w[i / N][i % N] - 1.0 / N, 2);
    }
    CHECK(variances[0] / TRIALS < 0.15); /* k = 18 gives 0.12 */
    CHECK(variances[1] / TRIALS < 0.42); /* k = 52 gives 0.35 */
}

/* The readings fill a hundredth of the runs' range. Cells of equal count up to the wild one would
 * hold them all in one or two, for a misfit near 1 / 2. */
static void a_wild_reading_does_not_blur_the_rest(void)
{
    enum { N = 20000 };
    const float wild[] = {-9999, 80, FLT_MAX};
    const size_t sizes[] = {10, 50, 1000};
    float *x = even(N, -100, 100);
    for (size_t k = 0; k < COUNT(wild) * COUNT(sizes); k++) {
        const size_t m = sizes[k / COUNT(wild)];
        float *y = even(m, 0, 2);
        y[0] = wild[k % COUNT(wild)];
        x[0] = k % 2 ? -9999 : 0;
        const double allowed = 0.05 + 2 / (double)m;
        CHECK(misfit(x, tiny(x, N, y, m).w, N, y, m) < allowed);
        CHECK(misfit(x, by_default(x, N, y, m), N, y, m) < allowed);
    }
}

/* One of only two values does not show a step of rounding. */
static void a_wild_reading_does_not_blur_a_constant(void)
{
    float *x = even(2000, -100, 100), *y = floats(50);
    y[0] = -9999;
    const result r = tiny(x, 2000, y, 50);
    double distance = 0;
    for (size_t i = 0; i < 2000; i++) distance += x[i] > -50 ? r.w[i] * fabsf(x[i]) : 0;
    CHECK(r.status == DCI_WARN_LOW_ESS && distance < 0.2);
}

static void wild_runs_get_no_weight(void)
{
    float *x = even(300, 0, 1), *y = even(50, -0.01, 1.01);
    x[0] = x[1] = -9999, x[2] = FLT_MAX;
    const result r = tiny(x, 300, y, 50);
    CHECK(r.status == DCI_OK && r.w[0] == 0 && r.w[1] == 0 && r.w[2] == 0);
    CHECK(misfit(x, r.w, 300, y, 50) < 0.03);
}

/* Rounding to a step of h moves the CDF by up to h / 5 deviations, if it is taken as exact. */
static void rounded_readings_stand_for_their_steps(void)
{
    enum { N = 4000, M = 4000 };
    dci_rng rng = {.seed = 5};
    const float *x = even(N, -6, 6), *exact = normal(&rng, M, 1);
    for (int halves = 1; halves <= 3; halves++) {
        const float step = (float)halves / 2;
        float *y = floats(M);
        for (size_t j = 0; j < M; j++) y[j] = step * roundf(exact[j] / step);
        CHECK(misfit(x, tiny(x, N, y, M).w, N, exact, M) < step / 10);
    }
}

/* The density 2x on [0, 1] needs the weight 2x / n, which 24 cells give to 1 / 24. */
static void a_million_rows_keep_their_accuracy(void)
{
    enum { N = 1000000 };
    float *x = even(N, 0, 1), *y = even(N, 0, 1);
    for (size_t j = 0; j < N; j++) y[j] = sqrtf(y[j]);
    const result r = tiny(x, N, y, N);
    size_t close = 0;
    for (size_t i = 0; i < N; i++) close += fabs(N * r.w[i] - 2 * x[i]) < 1.1 / 24;
    CHECK(r.status == DCI_OK && close == N);
}

static void extreme_scales_change_no_weight(void)
{
    const float *x = even(100, -1.9, 1.9), *y = even(30, -1.5, 1.9);
    const double *expected = tiny(x, 100, y, 30).w;
    for (int power = -100; power <= 127; power += 227) {
        float *far_x = floats(100), *far_y = floats(30);
        for (size_t i = 0; i < 100; i++) far_x[i] = ldexpf(x[i], power);
        for (size_t j = 0; j < 30; j++) far_y[j] = ldexpf(y[j], power);
        check_same(tiny(far_x, 100, far_y, 30).w, expected, 100, 1e-7);
    }
}

static void extreme_values_give_valid_weights(void)
{
    const float values[] = {-FLT_MAX, -1, -1e-45f, -0.0f, 0, 1e-45f, 3e-45f, FLT_MIN, FLT_MAX};
    for (size_t from = 0; from < COUNT(values); from++)
        for (size_t count = 1; from + count <= COUNT(values); count++) {
            tiny(values, COUNT(values), values + from, count);
            tiny(values + from, count, values, COUNT(values));
        }
    const float ends[] = {-FLT_MAX, FLT_MAX}, y[] = {-FLT_MAX, 0, FLT_MAX, FLT_MAX};
    CHECK_NEAR(tiny(ends, 2, y, 4).w[0], 1.5 / 4, 1e-7);
}

/* ---- The warnings ---------------------------------------------------------------------------- */

static void constant_runs_weigh_alike_and_reach_only_their_value(void)
{
    const float *x = floats(50);
    const result same = tiny(x, 50, x, 20), other = tiny(x, 50, even(20, 1, 2), 20);
    CHECK(same.status == DCI_OK && same.report.cells == 1);
    CHECK(other.status == DCI_WARN_UNCOVERED && other.report.uncovered == 1);
    for (size_t i = 0; i < 50; i++) CHECK(same.w[i] == 1.0f / 50 && other.w[i] == 1.0f / 50);
}

static void readings_beyond_the_runs_are_uncovered(void)
{
    for (int side = -1; side <= 1; side += 2)
        for (int wild = 0; wild <= 1; wild++) {
            float *x = even(200, -1, 1);
            if (wild) x[100] = (float)side * 9999;
            const result part = tiny(x, 200, even(100, side * 0.3, side * 1.3), 100);
            CHECK(part.status == DCI_WARN_UNCOVERED);
            CHECK_NEAR(part.report.uncovered, 0.3, 0.1);
            const result all = tiny(x, 200, even(100, side * 5, side * 6), 100);
            CHECK(all.status == DCI_WARN_UNCOVERED && all.report.uncovered == 1);
            CHECK(all.report.warnings == (UNCOVERED | LOW_ESS));
        }
}

/* The 8 last runs span more than the readings overshoot, so their spacing alone would not tell. */
static void readings_beyond_a_sparse_tail_are_uncovered(void)
{
    float *x = even(200, 0, 1);
    for (size_t i = 0; i < 200; i++) x[i] = -logf(x[i]); /* up to 6 */
    CHECK(tiny(x, 200, even(100, 0, 8), 100).status == DCI_WARN_UNCOVERED);
}

static void readings_in_a_gap_are_uncovered(void)
{
    float *x = even(1000, -1, 1);
    for (size_t i = 0; i < 1000; i++) x[i] += x[i] < 0 ? -0.25f : 0.25f;
    const result r = tiny(x, 1000, even(200, -1, 1), 200);
    CHECK(r.status == DCI_WARN_UNCOVERED);
    CHECK_NEAR(r.report.uncovered, 0.25 - 0.08, 0.02); /* less 5% of the spread from either side */

    for (size_t i = 0; i < 1000; i++) x[i] = (float)(i % 4);
    const float y[] = {0, 1, 1.5f, 3};
    CHECK(tiny(x, 1000, y, 4).report.uncovered == 0.25);
}

/* At most one in ten may warn. So many trials fix that share to 0.6%. */
static void covered_readings_seldom_warn(void)
{
    dci_rng rng = {.seed = 6};
    int warned = 0;
    for (int trial = 0; trial < 2000; trial++)
        warned += tiny(normal(&rng, 40, 1), 40, normal(&rng, 20, 1), 20).status != DCI_OK;
    CHECK(warned <= 200);

    float *steps = even(4000, 0, 200); /* as from a converter, with finer readings */
    for (size_t i = 0; i < 4000; i++) steps[i] = floorf(steps[i]);
    CHECK(tiny(steps, 4000, even(100, 50.3, 150), 100).status == DCI_OK);
}

static void few_runs_among_the_readings_are_a_low_ess(void)
{
    const float *x = even(200, 0, 200);
    CHECK(tiny(x, 200, even(50, 100, 106), 50).report.warnings == LOW_ESS);
    CHECK(tiny(x, 200, even(50, 100, 115), 50).status == DCI_OK);
    CHECK(tiny(x, 4, x, 4).status == DCI_OK); /* where no more could be asked */
}

static void more_peaks_than_the_cells_can_fit_are_a_misfit(void)
{
    enum { N = 100000, M = 500 };
    float *y = even(M, 0, 1e-4);
    for (size_t j = 0; j < M; j++) y[j] += 0.03f * (float)(j % 5 * (j % 5) + 1);
    CHECK(tiny(even(N, 0, 1), N, y, M).status == DCI_WARN_MISFIT);
}

/* ---- The rules for every call ---------------------------------------------------------------- */

static void the_report_is_optional_and_set_in_full(void)
{
    const float *x = even(100, 0, 1), *y = even(30, 0.2, 0.8);
    float *w = floats(100), *without = floats(100);
    dci_report report, blank;
    memset(&report, 0xff, sizeof report);
    memset(&blank, 0, sizeof blank);
    CHECK(dci_solve_tiny(x, 100, y, 30, w, &report) == DCI_OK);
    CHECK(dci_solve_tiny(x, 100, y, 30, without, NULL) == DCI_OK);
    check_same(widened(without, 100), widened(w, 100), 100, 0);
    blank.ess = report.ess, blank.cells = report.cells;
    CHECK(memcmp((const char *)&report, (const char *)&blank, sizeof report) == 0);
    CHECK(dci_solve_tiny(x, 100, even(30, 5, 6), 30, w, NULL) == DCI_WARN_UNCOVERED);
    CHECK(dci_solve_tiny(NULL, 100, y, 30, w, NULL) == DCI_ERR_ARGUMENT);
}

static void missing_arrays_are_refused(void)
{
    const float x[] = {0, 1};
    float w[] = {7, 7};
    CHECK_ERROR(dci_solve_tiny(NULL, 2, x, 2, w, &report), DCI_ERR_ARGUMENT, "NULL");
    CHECK_ERROR(dci_solve_tiny(x, 2, NULL, 2, w, &report), DCI_ERR_ARGUMENT, "NULL");
    CHECK_ERROR(dci_solve_tiny(x, 2, x, 2, NULL, &report), DCI_ERR_ARGUMENT, "NULL");
    CHECK_ERROR(dci_solve_tiny(x, 0, x, 2, w, &report), DCI_ERR_ARGUMENT, "empty");
    CHECK_ERROR(dci_solve_tiny(x, 2, x, 0, w, &report), DCI_ERR_ARGUMENT, "empty");
    CHECK(w[0] == 7 && w[1] == 7);
}

static void extreme_values_that_are_not_finite_are_named(void)
{
    const uint32_t patterns[] = {0x7fc00000, 0xffc00001, 0x7f800000, 0xff800000};
    for (size_t k = 0; k < 6 * COUNT(patterns); k++) {
        float tables[2][3] = {{0, 1, 2}, {0, 1, 2}}, w[] = {7, 7, 7};
        const size_t which = k % 2, row = k % 3;
        dci_report report;
        memcpy(&tables[which][row], patterns + k / 6, sizeof(float));
        CHECK(dci_solve_tiny(tables[0], 3, tables[1], 3, w, &report) == DCI_ERR_DATA);
        CHECK(report.cause == DCI_CAUSE_VALUE && report.row == row && report.experiment == which);
        CHECK(strstr(report.message, which ? "reading" : "output"));
        CHECK(w[0] == 7 && w[1] == 7 && w[2] == 7);
    }
}

/* The 4 runs are at 5 and the 3 readings at 14. The weights go everywhere. */
static void weights_that_overlap_an_input_are_refused(void)
{
    for (size_t at = 0; at <= 18; at++) {
        float *all = even(22, 0, 1);
        const double *before = widened(all, 22);
        if ((at + 4 > 5 && at < 5 + 4) || (at + 4 > 14 && at < 14 + 3)) {
            CHECK_ERROR(dci_solve_tiny(all + 5, 4, all + 14, 3, all + at, &report),
                        DCI_ERR_ARGUMENT, "overlap");
            check_same(widened(all, 22), before, 22, 0);
        } else {
            CHECK(dci_solve_tiny(all + 5, 4, all + 14, 3, all + at, NULL) >= 0);
            check_same(widened(all + at, 4), tiny(all + 5, 4, all + 14, 3).w, 4, 0);
        }
    }
}

void test_tiny(void)
{
    TEST(cells_of_equal_count_get_the_closed_form);
    TEST(discrete_outputs_get_their_shares_exactly);
    TEST(a_rare_value_does_not_join_its_neighbours);
    TEST(runs_within_a_mean_gap_of_the_readings_share_the_weight);
    TEST(every_short_table_gives_ties_one_weight_in_any_order);
    TEST(the_error_is_within_a_tenth_of_the_default);
    TEST(cells_do_not_follow_the_noise_of_the_readings);
    TEST(a_wild_reading_does_not_blur_the_rest);
    TEST(a_wild_reading_does_not_blur_a_constant);
    TEST(wild_runs_get_no_weight);
    TEST(rounded_readings_stand_for_their_steps);
    TEST(a_million_rows_keep_their_accuracy);
    TEST(extreme_scales_change_no_weight);
    TEST(extreme_values_give_valid_weights);
    TEST(constant_runs_weigh_alike_and_reach_only_their_value);
    TEST(readings_beyond_the_runs_are_uncovered);
    TEST(readings_beyond_a_sparse_tail_are_uncovered);
    TEST(readings_in_a_gap_are_uncovered);
    TEST(covered_readings_seldom_warn);
    TEST(few_runs_among_the_readings_are_a_low_ess);
    TEST(more_peaks_than_the_cells_can_fit_are_a_misfit);
    TEST(the_report_is_optional_and_set_in_full);
    TEST(missing_arrays_are_refused);
    TEST(extreme_values_that_are_not_finite_are_named);
    TEST(weights_that_overlap_an_input_are_refused);
}
