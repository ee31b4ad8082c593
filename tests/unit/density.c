#include "support.h"

static const dci_options density = {.method = DCI_METHOD_DENSITY};

/* The estimate's definition, for one or two columns. A second column that is absent counts as
 * having variance 1 and no spread between the points. */
static double *define_kde(dci_samples x, dci_samples at, const dci_options *o)
{
    const size_t dim = x.dim;
    double total = 0, squares = 0, mean[2] = {0}, c[2][2] = {{0}};
    double *values = doubles(at.n), *w = doubles(x.n);
    for (size_t i = 0; i < x.n; i++) total += w[i] = x.weights ? x.weights[i] : 1;
    for (size_t i = 0; i < x.n; i++) squares += pow(w[i] /= total, 2);
    for (size_t i = 0; i < x.n * dim; i++) mean[i % dim] += w[i / dim] * x.x[i];
    const double size = (o->bandwidth ? ((double)dim + 2) / 4 : 1) / squares;
    const double factor =
        o->bandwidth_factor > 0 ? o->bandwidth_factor : pow(size, -1 / ((double)dim + 4));
    for (size_t i = 0; i < x.n * dim; i++)
        for (size_t k = 0; k < dim; k++)
            c[i % dim][k] += w[i / dim] * (x.x[i] - mean[i % dim]) *
                             (x.x[i / dim * dim + k] - mean[k]) * factor * factor / (1 - squares);
    if (dim == 1) c[1][1] = 1;
    const double det = c[0][0] * c[1][1] - c[0][1] * c[0][1];
    const double height = 1 / sqrt(pow(2 * PI, (double)dim) * det);
    for (size_t j = 0; j < at.n; j++)
        for (size_t i = 0; i < x.n; i++) {
            const double u = at.x[j * dim] - x.x[i * dim];
            const double v = dim == 1 ? 0 : at.x[j * dim + 1] - x.x[i * dim + 1];
            const double form = (u * u * c[1][1] - 2 * u * v * c[0][1] + v * v * c[0][0]) / det;
            values[j] += w[i] * height * exp(-form / 2);
        }
    return values;
}

static void estimates_match_the_definition(void)
{
    const shape kinds[] = {NORMAL, HEAVY, DUPLICATES, LATTICE};
    dci_rng rng = {.seed = 1};
    for (size_t trial = 0; trial < 24; trial++) {
        const size_t dim = 1 + trial % 2, n = 10 + 9 * trial, m = 75 - 3 * trial;
        const dci_options o = {.bandwidth = trial % 3 == 1,
                               .bandwidth_factor = trial % 3 == 2 ? 0.07 : 0};
        double *values = doubles(m), *rows = draw(&rng, kinds[trial / 6], n, dim), most = 0;
        for (size_t i = 0; dim == 2 && i < n; i++) rows[2 * i + 1] += rows[2 * i] / 2;
        const dci_samples x = weighted(rows, n, dim, trial % 4 ? draw(&rng, UNIFORM, n, 1) : NULL);
        const dci_samples at = table(draw(&rng, NORMAL, m, dim), m, dim);
        const double *expected = define_kde(x, at, &o);
        CHECK(dci_kde(&x, &at, &o, values, NULL) == DCI_OK);
        for (size_t j = 0; j < m; j++) most = fmax(most, expected[j]);
        for (size_t j = 0; j < m; j++)
            CHECK_NEAR(values[j], expected[j], 2e-11 * expected[j] + 1e-18 * most);
    }
}

static void weights_are_the_ratio_of_the_estimates(void)
{
    enum { N = 200, M = 150 };
    dci_rng rng = {.seed = 2};
    for (size_t trial = 0; trial < 4; trial++) {
        const size_t dim = 1 + trial % 2;
        const double *mass = draw(&rng, UNIFORM, N, 1);
        const dci_samples x = weighted(draw(&rng, NORMAL, N, dim), N, dim, mass);
        const dci_target y =
            target(table(draw_normal(&rng, M, dim, trial < 2 ? 0.2 : 6, 0.7), M, dim));
        const double *above = define_kde(y.samples, x, &density),
                     *below = define_kde(x, x, &density);
        double *ratios = doubles(N), *w = doubles(N), total = 0, sum = 0, error = 0;
        dci_report report;
        const dci_status status = dci_solve(&x, &y, &density, w, &report);
        CHECK(dci_ratios(&x, &y, NULL, ratios, NULL) == status);
        for (size_t i = 0; i < N; i++) total += mass[i], sum += mass[i] * above[i] / below[i];
        for (size_t i = 0; i < N; i++) error += fabs(w[i] - mass[i] * above[i] / below[i] / sum);
        for (size_t i = 0; i < N; i++) CHECK_NEAR(ratios[i], above[i] / below[i], 1e-10 * sum);
        CHECK_NEAR(error, 0, 1e-10);
        CHECK_NEAR(report.mean_ratio / (sum / total), 1, 1e-10);
        CHECK((status == DCI_WARN_MEAN_RATIO) == (fabs(sum / total - 1) > 0.1));
    }
}

static double bell(const double *x, void *user)
{
    return *(const double *)user * exp(-2 * x[0] * x[0]) * 2 / sqrt(2 * PI);
}

static double bell_cdf(double x, size_t axis, void *user)
{
    (void)axis, (void)user;
    return normal_cdf(2 * x);
}

static void the_observed_density_may_be_a_callback(void)
{
    dci_rng rng = {.seed = 3};
    const dci_samples x = table(draw(&rng, NORMAL, 500, 1), 500, 1);
    double height = 1, *ratios = doubles(500);
    const dci_target y = {.density = bell, .user = &height}, cdf_alone = {.cdf = bell_cdf};
    const double *below = define_kde(x, x, &density);
    CHECK(dci_ratios(&x, &y, NULL, ratios, NULL) == DCI_OK);
    for (size_t i = 0; i < 500; i++)
        CHECK_NEAR(ratios[i], bell(x.x + i, &height) / below[i], 1e-10);
    CHECK_ERROR(dci_solve(&x, &y, NULL, ratios, &report), DCI_ERR_ARGUMENT, "only the density");
    CHECK_ERROR(dci_solve(&x, &cdf_alone, &density, ratios, &report), DCI_ERR_ARGUMENT,
                "not a CDF");
    height = 0;
    CHECK_ERROR(dci_solve(&x, &y, &density, ratios, &report), DCI_ERR_DATA, "zero at every run");
    height = -1;
    CHECK_ERROR(dci_solve(&x, &y, &density, ratios, &report), DCI_ERR_CALLBACK, "negative");
    height = not_a_number();
    CHECK_ERROR(dci_solve(&x, &y, &density, ratios, &report), DCI_ERR_CALLBACK, "NaN");
}

static void a_singular_covariance_always_gives_the_same_error(void)
{
    dci_rng rng = {.seed = 4};
    for (size_t trial = 0; trial < 60; trial++) {
        const size_t n = trial % 6 == 5 ? 3 : 50;
        const dci_samples good = table(draw(&rng, NORMAL, 50, 3), 50, 3);
        double *x = draw(&rng, NORMAL, n, 3), *w = doubles(50);
        const double a = trial % 3 ? dci_rng_normal(&rng) : 0, b = trial % 2 ? 0.1 : 0;
        for (size_t i = 0; n > 3 && i < n; i++)
            x[3 * i + 2] = 1e3 + a * x[3 * i] + b * x[3 * i + 1];
        const dci_samples flat = table(x, n, 3);
        const dci_target seen_good = target(good), seen_flat = target(flat);
        CHECK_ERROR(dci_solve(&flat, &seen_good, &density, w, &report), DCI_ERR_SINGULAR,
                    "binned method");
        CHECK_ERROR(dci_solve(&good, &seen_flat, &density, w, &report), DCI_ERR_SINGULAR,
                    "observed");
    }
}

static void distant_observations_favour_the_nearest_run(void)
{
    const double distances[] = {50, 1e4, 1e9};
    dci_rng rng = {.seed = 5};
    for (size_t trial = 0; trial < 6; trial++) {
        const size_t dim = 1 + trial % 2;
        double *x = draw(&rng, NORMAL, 100, dim), *w = doubles(100);
        for (size_t k = 0; k < dim; k++) x[37 * dim + k] = 6;
        const dci_samples runs = table(x, 100, dim);
        const dci_target y =
            target(table(draw_normal(&rng, 80, dim, distances[trial / 2], 1), 80, dim));
        CHECK_ERROR(dci_solve(&runs, &y, &density, w, &report), DCI_WARN_MEAN_RATIO, "is 0.000");
        check_valid(w, 100);
        CHECK_NEAR(w[37], 1, 1e-9);
    }
}

static void many_large_outputs_give_the_same_weights(void)
{
    dci_rng rng = {.seed = 6};
    double *x = draw(&rng, NORMAL, 100, 20), *y = draw(&rng, NORMAL, 100, 20);
    dci_report plain, scaled;
    const double *w = solve(table(x, 100, 20), target(table(y, 100, 20)), &density, &plain);
    for (size_t i = 0; i < 100 * 20; i++) x[i] *= 1e20, y[i] *= 1e20;
    check_same(solve(table(x, 100, 20), target(table(y, 100, 20)), &density, &scaled), w, 100,
               1e-10);
    CHECK_NEAR(scaled.mean_ratio / plain.mean_ratio, 1, 1e-9);
}

static void an_estimate_is_zero_where_its_kernels_underflow(void)
{
    dci_rng rng = {.seed = 30};
    const dci_samples x = table(draw(&rng, NORMAL, 50, 2), 50, 2),
                      points = table((double[]){0, 0, 1000, 0}, 2, 2);
    double values[2];
    CHECK(dci_kde(&x, &points, NULL, values, NULL) == DCI_OK);
    CHECK(values[0] > 0.01 && values[1] == 0);
}

/* The product of that run's mass and its faint ratio is below the least double. */
static void distant_observations_may_pick_a_run_of_tiny_mass(void)
{
    dci_rng rng = {.seed = 32};
    double *x = draw(&rng, UNIFORM, 200, 1), *mass = draw(&rng, HUMP, 200, 1);
    x[0] = 1.2;
    mass[0] = 1e-200;
    const dci_target y = target(table(draw_normal(&rng, 100, 1, 1e6, 0.01), 100, 1));
    CHECK(solve(weighted(x, 200, 1, mass), y, &(dci_options){.method = DCI_METHOD_DENSITY},
                NULL)[0] == 1);
}

void test_density(void)
{
    TEST(estimates_match_the_definition);
    TEST(weights_are_the_ratio_of_the_estimates);
    TEST(the_observed_density_may_be_a_callback);
    TEST(a_singular_covariance_always_gives_the_same_error);
    TEST(distant_observations_favour_the_nearest_run);
    TEST(many_large_outputs_give_the_same_weights);
    TEST(an_estimate_is_zero_where_its_kernels_underflow);
    TEST(distant_observations_may_pick_a_run_of_tiny_mass);
}
