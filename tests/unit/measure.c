/* target.measure: instruments that do more than add a fixed noise. */
#include "problems.h"
#include "steered.h"

static const dci_options entropy = {.method = DCI_METHOD_ENTROPY};

/* Each output gets both noises, and is then wrapped or clamped. */
typedef struct {
    size_t dim;
    const double *noise;
    double share, common; /* of the value; and a deviation that all outputs have alike */
    double period, low, high;
    size_t calls;
} instrument;

static void read_out(double *x, dci_rng *rng, void *user)
{
    instrument *in = user;
    const double common = in->common > 0 ? in->common * dci_rng_normal(rng) : 0;
    in->calls++;
    for (size_t k = 0; k < in->dim; k++) {
        if (in->share > 0) x[k] *= 1 + in->share * dci_rng_normal(rng);
        x[k] += common + (in->noise ? in->noise[k] * dci_rng_normal(rng) : 0);
        if (in->period > 0) x[k] -= in->period * floor(x[k] / in->period);
        if (in->low < in->high) x[k] = fmin(fmax(x[k], in->low), in->high);
    }
}

/* Passes m rows of exact outputs through the instrument, and declares it. */
static dci_target read_by(instrument *in, dci_rng *rng, double *y, size_t m)
{
    for (size_t i = 0; i < m; i++) read_out(y + i * in->dim, rng, in);
    return (dci_target){table(y, m, in->dim), .user = in, .measure = read_out};
}

static double *draw_between(dci_rng *rng, size_t n, double low, double high)
{
    double *x = draw(rng, UNIFORM, n, 1);
    for (size_t i = 0; i < n; i++) x[i] = low + (high - low) * x[i];
    return x;
}

static double *exponentials(const double *x, size_t n)
{
    double *y = doubles(n);
    for (size_t i = 0; i < n; i++) y[i] = exp(x[i]);
    return y;
}

static dci_samples quiet_answer(const double *a, dci_samples runs, dci_target observed)
{
    dci_report report;
    const double *weights = solve(runs, observed, &entropy, &report);
    CHECK(report.warnings == 0);
    return weighted(a, runs.n, 1, weights);
}

/* The KS distance of m exact readings has the mean 0.87 / sqrt(m) and the deviation 0.26 / sqrt(m).
 * Noise is never quite undone, which leaves the spread 0.02 too wide, give or take 0.01. */
static void noise_that_grows_with_the_signal_is_undone(void)
{
    enum { N = 5000, M = 300, TRIALS = 6 };
    instrument in = {1, .share = 0.3};
    dci_rng rng = {.seed = 1};
    double error = 0, spread = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        const double *a = draw_between(&rng, N, -2.5, 2.5);
        double *y = exponentials(draw_normal(&rng, M, 1, 0, 0.5), M);
        const dci_samples found =
            quiet_answer(a, table(exponentials(a, N), N, 1), read_by(&in, &rng, y, M));
        error += normal_error(found, 0, 0, 0.5) / TRIALS;
        spread += deviation_of(found, 0) / TRIALS;
    }
    CHECK_NEAR(error, 0, (0.87 + 4 * 0.26 / sqrt(TRIALS)) / sqrt(M));
    CHECK_NEAR(spread, 0.5, 0.02 + 4 * 0.01); /* the logarithms of the readings have 0.61 */
}

static void drop_one_in_ten(double *x, dci_rng *rng, void *user)
{
    (void)user;
    if (dci_rng_uniform(rng) < 0.1) *x = 0;
}

static void count_events(double *x, dci_rng *rng, void *user)
{
    double time = 0;
    int count = -1;
    (void)user;
    for (; time < fmin(10 * *x, 100); count++) time -= log(dci_rng_uniform(rng));
    *x = count;
}

/* A guess ten times too wide has half of its runs next to 0, and a little weight on those, or on
 * its largest, would double the spread. A logarithm that magnifies the gap above 0 makes it 0.75.
 * A sound fit has 0.56, give or take 0.05, as a reading or two near 0 may truly be of those runs.
 */
static void readings_at_or_below_zero_do_not_widen_the_answer(void)
{
    enum { N = 3000, M = 300, TRIALS = 3 };
    void (*const instruments[])(double *, dci_rng *, void *) = {read_out, drop_one_in_ten,
                                                                count_events};
    instrument in = {1, .share = 0.3};
    dci_rng rng = {.seed = 16};
    for (size_t c = 0; c < COUNT(instruments); c++) {
        double spread = 0;
        for (int trial = 0; trial < TRIALS; trial++) {
            const double *a = draw_normal(&rng, N, 1, 0, 5);
            double *y = exponentials(draw_normal(&rng, M, 1, 0.2, 0.5), M);
            for (size_t i = 0; i < M; i++) instruments[c](y + i, &rng, &in);
            /* A reading that fell next to 0 by chance would rightly put weight on those runs. */
            for (size_t i = 0; c == 0 && i < M; i++) y[i] = fmax(y[i], 0.1);
            if (c == 0) y[0] = -0.1;
            if (c == 0) y[1] = -0.015; /* which the runs next to 0 must not pass for */
            const dci_target read = {table(y, M, 1), .user = &in, .measure = instruments[c]};
            spread +=
                deviation_of(quiet_answer(a, table(exponentials(a, N), N, 1), read), 0) / TRIALS;
        }
        CHECK_NEAR(spread, 0.56, 4 * 0.05 / sqrt(TRIALS));
    }
}

static void the_share_beyond_each_limit_is_matched(void)
{
    enum { N = 2000, M = 300 };
    const double limits[][2] = {{-1, 9}, {-0.5, 9}, {-9, 0.75}, {0.5, 9}, {-0.6, 0.3}};
    dci_rng rng = {.seed = 2};
    for (size_t c = 0; c < COUNT(limits); c++) {
        instrument in = {1, .low = limits[c][0], .high = limits[c][1]};
        double *x = draw_between(&rng, N, -2.5, 2.5), *y = draw_normal(&rng, M, 1, 0, 0.5);
        const double *w = quiet_answer(x, table(x, N, 1), read_by(&in, &rng, y, M)).weights;
        double below = 0, above = 0;
        for (size_t i = 0; i < N; i++) below += w[i] * (x[i] <= in.low);
        for (size_t i = 0; i < N; i++) above += w[i] * (x[i] >= in.high);
        for (size_t i = 0; i < M; i++) below -= (y[i] == in.low) / (double)M;
        for (size_t i = 0; i < M; i++) above -= (y[i] == in.high) / (double)M;
        CHECK_NEAR(below, 0, 0.005);
        CHECK_NEAR(above, 0, 0.005);
        CHECK(in.calls == M + 2 * N); /* it is not random, so two draws show all */
    }
}

/* The readings lie at both ends of the range. The guess fills the hole between them. Noise
 * keeps the weights from following them closely, so the misfit check gives its rare false alarm. */
static void noise_is_added_before_an_angle_wraps(void)
{
    enum { N = 2000, M = 600, TRIALS = 5 };
    static const double noise = 10;
    instrument in = {1, .period = 360};
    dci_rng rng = {.seed = 3};
    double mean = 0, spread = 0;
    int warned = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        const double *a = draw_between(&rng, N, -180, 180);
        dci_target y = read_by(&in, &rng, draw_normal(&rng, M, 1, 5, hypot(15, noise)), M);
        y.noise = &noise;
        dci_report report;
        const dci_samples found = weighted(a, N, 1, solve(table(a, N, 1), y, &entropy, &report));
        warned += report.warnings != 0;
        mean += mean_of(found, 0) / TRIALS;
        spread += deviation_of(found, 0) / TRIALS;
    }
    CHECK(warned <= 1);
    CHECK_NEAR(mean, 5, 2);
    CHECK_NEAR(spread, 15, 1 + 4 * 0.27); /* its bias and scatter; the readings have 18 */
}

/* Most of the 50 outputs' directions hold only noise, and fitting those costs most of the ESS. The
 * two solves draw other noise, so their errors may differ by Kolmogorov's 1% point for that size,
 * and their sizes differ by some 7%. */
static void simulated_noise_does_nearly_as_well_as_declared_noise(void)
{
    dci_rng rng = {.seed = 4};
    const problem p = draw_problem(&rng, EPIDEMIC, 4000, 300);
    const dci_options options = learning(p, DCI_METHOD_ENTROPY);
    dci_target y = add_noise(&rng, p, 0, 0.7);
    instrument in = {p.dim, .noise = y.noise};
    dci_report declared, simulated;
    const double error = error_of(p, solve(runs_of(p), y, &options, &declared));
    y = (dci_target){y.samples, .user = &in, .measure = read_out};
    CHECK_NEAR(error_of(p, solve(runs_of(p), y, &options, &simulated)), error,
               1.63 / sqrt(declared.ess));
    CHECK(simulated.warnings == 0);
    CHECK(simulated.ess > (1 - 4 * 0.07) * declared.ess);
}

/* The outputs are +-3a +- 0.05b, and their common error dwarfs the second term. The bound is
 * Kolmogorov's 0.1% point for the readings and 800 runs. Without that direction the miss is over
 * 0.3. */
static void a_thin_direction_that_the_noise_spares_is_kept(void)
{
    enum { N = 2000, M = 400, DIM = 4 };
    static const double own[DIM] = {1e-4, 1e-4, 1e-4, 1e-4};
    instrument in = {DIM, own, .common = 1};
    dci_rng rng = {.seed = 5};
    double *b = doubles(N + M), *x = doubles(DIM * (N + M));
    for (size_t i = 0; i < N + M; i++) {
        const double a = dci_rng_normal(&rng);
        b[i] = i < N ? dci_rng_normal(&rng) : 0.5 + 0.4 * dci_rng_normal(&rng);
        for (size_t k = 0; k < DIM; k++)
            x[i * DIM + k] = (k < 2 ? 3 : -3) * a + (k % 2 ? -0.05 : 0.05) * b[i];
    }
    const dci_samples found = quiet_answer(b, table(x, N, DIM), read_by(&in, &rng, x + N * DIM, M));
    CHECK_NEAR(normal_error(found, 0, 0.5, 0.4), 0, 1.95 * sqrt(1.0 / M + 1.0 / 800));
}

static void a_curved_model_is_learnt_through_the_instrument(void)
{
    instrument in = {2, .share = 0.002};
    dci_rng rng = {.seed = 6};
    const problem p = draw_problem(&rng, CURVED, 3000, 600);
    const dci_options options = learning(p, DCI_METHOD_ENTROPY);
    const dci_target y = read_by(&in, &rng, p.readings, p.m);
    CHECK(error_of(p, solve(runs_of(p), y, &options, NULL)) < 0.08);
    CHECK(error_of(p, solve(runs_of(p), y, &entropy, NULL)) > 0.16);
}

/* A relative error s in exp(a) is an error of about s in a. The errors are calibrated on about as
 * many runs as there are specimens, so the share covered has twice a binomial's variance. */
static void a_specimens_error_is_that_of_the_instrument(void)
{
    enum { N = 2000, M = 200, TRIALS = 5 };
    instrument in = {1, .share = 0.1};
    dci_rng rng = {.seed = 7};
    double *estimates = doubles(M), *errors = doubles(M), covered = 0, error = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        const double *a = draw_between(&rng, N, -2, 2), *truth = draw_normal(&rng, M, 1, 0, 0.5);
        const dci_samples runs = table(exponentials(a, N), N, 1);
        const dci_target y = read_by(&in, &rng, exponentials(truth, M), M);
        const dci_options options = {.parameters = table(a, N, 1)};
        CHECK(dci_estimate(&runs, &y, &options, estimates, errors, NULL) == DCI_OK);
        for (size_t i = 0; i < M; i++) covered += fabs(estimates[i] - truth[i]) < 1.645 * errors[i];
        error += mean_of(table(errors, M, 1), 0) / TRIALS;
    }
    CHECK_NEAR(covered / (M * TRIALS), 0.9, 4.5 * sqrt(2 * 0.9 * 0.1 / (M * TRIALS)));
    CHECK_NEAR(error, 0.1, 0.025);
}

/* The runs below the limit are uniform on [-3, 0], and are given in order. The specimens
 * stay within the runs, which end at over four of their deviations. */
static void a_specimen_at_a_limit_gets_the_runs_beyond_it(void)
{
    enum { N = 2000, M = 60 };
    instrument in = {1, .low = 0, .high = 9};
    dci_rng rng = {.seed = 15};
    double *a = doubles(N), *estimates = doubles(M), *errors = doubles(M);
    for (size_t i = 0; i < N; i++) a[i] = 6 * ((double)i + 0.5) / N - 3;
    const dci_samples runs = table(a, N, 1);
    const dci_target y = read_by(&in, &rng, draw_normal(&rng, M, 1, 0, 0.7), M);
    const dci_options options = {.parameters = runs};
    CHECK(dci_estimate(&runs, &y, &options, estimates, errors, NULL) == DCI_OK);
    for (size_t i = 0; i < M; i++) {
        const double reading = y.samples.x[i];
        if (reading == 0) CHECK(fabs(estimates[i] + 1.5) < 0.5 && fabs(errors[i] - 0.87) < 0.3);
        if (reading > 0.1) CHECK_NEAR(estimates[i], reading, 0.01);
    }
}

static void the_checks_compare_simulated_readings(void)
{
    enum { N = 4000 };
    instrument in = {1, .low = 0, .high = 9};
    dci_rng rng = {.seed = 8};
    const dci_samples runs = table(draw(&rng, NORMAL, N, 1), N, 1);
    dci_target y = read_by(&in, &rng, draw(&rng, NORMAL, N, 1), N);
    double misfit;
    CHECK(dci_misfits(&runs, &y, NULL, &entropy, &misfit, NULL, NULL) == DCI_OK && misfit < 0.04);
    y.measure = NULL;
    CHECK(dci_misfits(&runs, &y, NULL, &entropy, &misfit, NULL, NULL) == DCI_OK);
    CHECK_NEAR(misfit, 0.5, 0.03);
    dci_report report;
    y.measure = read_out;
    in.high = 1; /* which a sixth of the readings pass */
    solve(runs, y, &entropy, &report);
    CHECK(report.warnings & 1u << DCI_WARN_UNCOVERED);
}

static void an_experiment_measures_its_own_columns(void)
{
    enum { N = 2000, M = 300 };
    static const size_t last = 2;
    instrument in = {1, .period = 1};
    dci_rng rng = {.seed = 9};
    const double *x = draw(&rng, UNIFORM, N, 3);
    dci_target y = read_by(&in, &rng, draw_normal(&rng, M, 1, 7.5, 0.1), M);
    y.columns = &last;
    y.column_count = 1;
    dci_report report;
    const double *w = solve(table(x, N, 3), y, &entropy, &report);
    CHECK(report.warnings == 0 && report.worst_output == last);
    CHECK(normal_error(weighted(x, N, 3, w), last, 0.5, 0.1) < 0.08);
}

static void tables_are_pooled_only_if_their_instrument_is_the_same(void)
{
    enum { N = 1500, M = 400 };
    instrument in = {1, .share = 0.05, .low = 0.9, .high = 9}, other = {1, .low = 0, .high = 1};
    dci_rng rng = {.seed = 10};
    const double *x = draw_between(&rng, N, 0.5, 1.5);
    const dci_target whole = read_by(&in, &rng, draw_normal(&rng, M, 1, 1, 0.1), M);
    dci_target first = whole, second = whole;
    second.samples.x += second.samples.n = first.samples.n = M / 2;
    first.next = &second;
    check_same(quiet_answer(x, table(x, N, 1), first).weights,
               quiet_answer(x, table(x, N, 1), whole).weights, N, 1e-9);

    /* Only the first table's M / 2 readings show the upper half, so the bound is Kolmogorov's 0.1%
     * point for those. Pooled, the tables would miss by 0.3. */
    second = read_by(&other, &rng, draw_normal(&rng, M, 1, 1, 0.1), M);
    CHECK_NEAR(normal_error(quiet_answer(x, table(x, N, 1), first), 0, 1, 0.1), 0,
               1.95 / sqrt(M / 2.0));
    dci_report report;
    second = read_by(&in, &rng, draw_normal(&rng, M, 1, 1.15, 0.1), M);
    solve(table(x, N, 1), first, &entropy, &report);
    CHECK(report.cause == DCI_CAUSE_LOTS);
}

/* A reading of 0 or 1, of which 1 has the chance x^2. */
static void pass_or_fail(double *x, dci_rng *rng, void *user)
{
    (void)user;
    *x = dci_rng_uniform(rng) < *x * *x;
}

static void means_are_those_of_the_simulated_readings(void)
{
    enum { N = 3000 };
    static const double mean = 0.5;
    dci_rng rng = {.seed = 11};
    const double *x = draw(&rng, UNIFORM, N, 1);
    const dci_target y = {.means = &mean, .measure = pass_or_fail};
    const dci_samples found = quiet_answer(x, table(x, N, 1), y);
    CHECK_NEAR(pow(hypot(mean_of(found, 0), deviation_of(found, 0)), 2), mean, 0.015);
}

static double noisy_cdf(double x, size_t axis, void *user)
{
    (void)axis, (void)user;
    return normal_cdf(x / 0.5);
}

static void a_law_is_that_of_the_readings(void)
{
    enum { N = 3000 };
    static const double noise = 0.3;
    instrument in = {1, .noise = &noise};
    dci_rng rng = {.seed = 12};
    const double *x = draw(&rng, NORMAL, N, 1);
    const dci_target y = {.cdf = noisy_cdf, .user = &in, .measure = read_out};
    CHECK_NEAR(deviation_of(quiet_answer(x, table(x, N, 1), y), 0), 0.4, 0.02);
}

static void the_result_is_the_same_on_every_call(void)
{
    instrument in = {2, .share = 0.1};
    dci_rng rng = {.seed = 13};
    const problem p = draw_problem(&rng, RIGS, 200, 50);
    const dci_target y = read_by(&in, &rng, p.readings, p.m);
    dci_options options = learning(p, DCI_METHOD_ENTROPY);
    const double *first = solve(runs_of(p), y, &options, NULL);
    options.seed = 99;
    check_same(solve(runs_of(p), y, &options, NULL), first, p.n, 0);
}

static double ten_times_too_wide(double level, size_t axis, void *user)
{
    (void)axis, (void)user;
    return 6 * level - 3;
}

static int two_products(size_t count, const double *p, double *q, void *user)
{
    (void)user;
    for (size_t i = 0; i < count; i++, p += 2, q += 2) {
        q[0] = exp(p[0] + p[1]);
        q[1] = exp(p[0] - p[1]);
    }
    return 0;
}

/* Taken as exact, the readings would give 0.22. One spread scatters by 0.01 and is up to that much
 * too wide, so four are averaged. */
static void a_study_is_steered_through_the_instrument(void)
{
    enum { M = 500, TRIALS = 2 };
    const dci_plan plan = {2, 2, 200, .budget = 1500, .guess = ten_times_too_wide};
    instrument in = {2, .share = 0.2};
    dci_rng rng = {.seed = 14};
    double spread = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        const dci_options options = {.method = DCI_METHOD_ENTROPY, .seed = (uint64_t)trial};
        double *y = doubles(2 * M);
        two_products(M, draw_normal(&rng, M, 2, 0.5, 0.17), y, NULL);
        dci_study *study = steered_study(plan, (dci_model){.evaluate = two_products},
                                         read_by(&in, &rng, y, M), options);
        for (size_t j = 0; j < 2; j++) spread += deviation_of(study->parameters, j) / (2 * TRIALS);
        dci_study_free(study);
    }
    CHECK_NEAR(spread, 0.17, 0.01 + 4 * 0.01 / sqrt(2 * TRIALS));
}

static void nonsense_below_zero(double *x, dci_rng *rng, void *user)
{
    (void)rng, (void)user;
    if (*x < 0) *x = not_a_number();
}

static void a_reading_that_is_no_number_names_its_run(void)
{
    static const double x[] = {1, 2, -3, 4}, without[] = {1, 1, 0, 1};
    dci_samples runs = table(x, 4, 1);
    const dci_target y = {table(x, 2, 1), .measure = nonsense_below_zero};
    double w[4] = {0};
    CHECK_ERROR(dci_solve(&runs, &y, &entropy, w, &report), DCI_ERR_CALLBACK, "for run 2");
    CHECK_ERROR(dci_solve(&runs, &y, NULL, w, &report), DCI_ERR_ARGUMENT, "measure");
    CHECK(w[0] == 0);
    runs.weights = without;
    CHECK(dci_solve(&runs, &y, &entropy, w, NULL) >= 0 && w[2] == 0);
}

/* The tests run with floating-point traps on. */
static void no_runs_are_sized_without_a_division_by_zero(void)
{
    const dci_samples none = {.dim = 1};
    const dci_target y = {.measure = nonsense_below_zero};
    CHECK(dci_solve_size(&none, &y, &entropy) < 10000000);
}

void test_measure(void)
{
    TEST(noise_that_grows_with_the_signal_is_undone);
    TEST(readings_at_or_below_zero_do_not_widen_the_answer);
    TEST(the_share_beyond_each_limit_is_matched);
    TEST(noise_is_added_before_an_angle_wraps);
    TEST(simulated_noise_does_nearly_as_well_as_declared_noise);
    TEST(a_thin_direction_that_the_noise_spares_is_kept);
    TEST(a_curved_model_is_learnt_through_the_instrument);
    TEST(a_specimens_error_is_that_of_the_instrument);
    TEST(a_specimen_at_a_limit_gets_the_runs_beyond_it);
    TEST(the_checks_compare_simulated_readings);
    TEST(an_experiment_measures_its_own_columns);
    TEST(tables_are_pooled_only_if_their_instrument_is_the_same);
    TEST(means_are_those_of_the_simulated_readings);
    TEST(a_law_is_that_of_the_readings);
    TEST(the_result_is_the_same_on_every_call);
    TEST(a_study_is_steered_through_the_instrument);
    TEST(a_reading_that_is_no_number_names_its_run);
    TEST(no_runs_are_sized_without_a_division_by_zero);
}
