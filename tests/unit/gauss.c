/* Density estimates that are large enough for the lattice, against sums over every sample. */
#include "support.h"

/* The estimate at one point from its definition, in up to three columns. */
typedef struct {
    dci_samples x;
    double total, root[3][3], height;
} reference_kde;

static double weight(dci_samples x, size_t i) { return x.weights ? x.weights[i] : 1; }

static reference_kde define(dci_samples x, double factor)
{
    reference_kde kde = {.x = x, .height = 1};
    double squares = 0, mean[3] = {0};
    for (size_t i = 0; i < x.n; i++) kde.total += weight(x, i);
    for (size_t i = 0; i < x.n; i++) squares += pow(weight(x, i) / kde.total, 2);
    for (size_t i = 0; i < x.n * x.dim; i++)
        mean[i % x.dim] += weight(x, i / x.dim) / kde.total * x.x[i];
    for (size_t k = 0; k < x.dim; k++)
        for (size_t j = 0; j <= k; j++) {
            double c = 0;
            for (size_t i = 0; i < x.n; i++)
                c += weight(x, i) * (x.x[i * x.dim + k] - mean[k]) * (x.x[i * x.dim + j] - mean[j]);
            c *= factor * factor / kde.total / (1 - squares);
            for (size_t l = 0; l < j; l++) c -= kde.root[k][l] * kde.root[j][l];
            kde.root[k][j] = j < k ? c / kde.root[j][j] : sqrt(c);
        }
    for (size_t k = 0; k < x.dim; k++) kde.height /= sqrt(2 * PI) * kde.root[k][k];
    return kde;
}

static double value_at(const reference_kde *kde, const double *point)
{
    double sum = 0;
    for (size_t i = 0; i < kde->x.n; i++) {
        double z[3], square = 0;
        for (size_t k = 0; k < kde->x.dim; k++) {
            z[k] = point[k] - kde->x.x[i * kde->x.dim + k];
            for (size_t j = 0; j < k; j++) z[k] -= kde->root[k][j] * z[j];
            z[k] /= kde->root[k][k];
            square += z[k] * z[k];
        }
        if (square < 1400) sum += weight(kde->x, i) * exp(-square / 2);
    }
    return sum / kde->total * kde->height;
}

/* The largest value at the point, or one kernel deviation from it along a whitened axis. */
static double largest_near(const reference_kde *kde, const double *point)
{
    const size_t dim = kde->x.dim;
    double largest = value_at(kde, point);
    for (size_t way = 0; way < 2 * dim; way++) {
        double moved[3];
        for (size_t k = 0; k < dim; k++)
            moved[k] = point[k] + (k < way / 2 ? 0 : way % 2 ? 1 : -1) * kde->root[k][way / 2];
        largest = fmax(largest, value_at(kde, moved));
    }
    return largest;
}

/* Checks the largest value, and some hundred others, at least as strictly as dci_kde promises. That
 * is relative to the values near the point, which are only worked out if its own is not enough. */
static void check_estimate(dci_samples x, dci_samples at, double factor)
{
    const reference_kde kde = define(x, factor);
    double *values = doubles(at.n);
    size_t top = 0;
    CHECK(dci_kde(&x, &at, &(dci_options){.bandwidth_factor = factor}, values, NULL) == DCI_OK);
    for (size_t j = 0; j < at.n; j++) top = values[j] > values[top] ? j : top;
    const double most = value_at(&kde, at.x + top * at.dim);
    const size_t step = at.n / 100 + 1;
    CHECK(most > 0);
    for (size_t j = top % step; j < at.n; j += step) {
        const double expected = value_at(&kde, at.x + j * at.dim);
        const double scale = fabs(values[j] - expected) > 1e-10 * expected + exp(-50) * most
                                 ? largest_near(&kde, at.x + j * at.dim)
                                 : expected;
        CHECK_NEAR(values[j], expected, 1e-10 * scale + exp(-50) * most);
    }
}

static void estimates_match_for_any_shape_and_bandwidth(void)
{
    enum { N = 1500, M = 1200 };
    const shape kinds[] = {NORMAL, HEAVY, CURVE, NEAR_TIES};
    const double factors[] = {2, 0.3, 0.08, 0.01};
    dci_rng rng = {.seed = 1};
    for (size_t trial = 0; trial < 16; trial++) {
        const double *mass = trial % 3 ? NULL : draw(&rng, UNIFORM, N, 1);
        const dci_samples x = weighted(draw(&rng, kinds[trial / 4], N, 2), N, 2, mass);
        double *at = draw(&rng, kinds[trial / 4], M, 2);
        for (size_t i = 0; i < M; i++) at[i] *= 2;
        check_estimate(x, table(at, M, 2), factors[trial % 4]);
    }
}

static void outliers_and_distant_clusters_keep_their_estimates(void)
{
    enum { N = 2400 };
    dci_rng rng = {.seed = 2};
    for (size_t dim = 2; dim <= 3; dim++) {
        double *x = draw(&rng, NORMAL, N, dim), *at = draw(&rng, NORMAL, N, dim);
        for (size_t i = 0; i < N * dim; i++) {
            const double place = i / dim % 2 ? 0 : i / dim % 50 || i % dim == 0 ? 60 : -200;
            x[i] += place, at[i] += place;
        }
        at[0] = 1e300, at[dim + 1] = -1e30;
        check_estimate(table(x, N, dim), table(at + 2 * dim, N - 2, dim), 0.01);
        double *values = doubles(N);
        const dci_samples samples = table(x, N, dim), points = table(at, N, dim);
        CHECK(dci_kde(&samples, &points, NULL, values, NULL) == DCI_OK);
        CHECK(values[0] == 0 && values[1] == 0 && values[2] > 0);
    }
}

/* From 3 to 30 deviations of the kernel lie between the two squares. */
static void points_far_from_every_sample_keep_their_estimates(void)
{
    enum { N = 2500 };
    const double gaps[] = {0.25, 0.7, 1.4, 2.6};
    dci_rng rng = {.seed = 3};
    const dci_samples x = table(draw(&rng, UNIFORM, N, 2), N, 2);
    for (size_t trial = 0; trial < 4; trial++) {
        double *at = draw(&rng, UNIFORM, N, 2);
        for (size_t i = 0; i < N; i++) at[2 * i] = 1 + gaps[trial] + at[2 * i] / 4;
        check_estimate(x, table(at, N, 2), 0.3);
    }
}

/* The sums are then scaled up by more than a double holds, which must not raise an overflow. */
static void a_very_distant_target_favours_the_nearest_run(void)
{
    enum { N = 701 };
    dci_rng rng = {.seed = 8};
    double *x = draw(&rng, UNIFORM, N, 2);
    x[10] = x[11] = 2;
    const dci_target y = target(table(draw_normal(&rng, N, 2, 10, 0.1), N, 2));
    const dci_options o = {.method = DCI_METHOD_DENSITY};
    CHECK_NEAR(solve(table(x, N, 2), y, &o, NULL)[5], 1, 1e-12);
}

/* The lightest runs owe their density to heavy ones that are many deviations away. */
static void ratios_hold_for_weights_over_many_decades(void)
{
    enum { N = 2000 };
    dci_rng rng = {.seed = 4};
    double *x = draw(&rng, UNIFORM, N, 2), *mass = doubles(N), *ratios = doubles(N);
    for (size_t i = 0; i < N; i++) mass[i] = x[2 * i] < 0.5 ? 1 : 1e-45;
    const dci_samples runs = weighted(x, N, 2, mass);
    const dci_target y = target(table(draw(&rng, UNIFORM, N, 2), N, 2));
    const reference_kde below = define(runs, 0.25), above = define(y.samples, 0.25);
    CHECK(dci_ratios(&runs, &y, &(dci_options){.bandwidth_factor = 0.25}, ratios, NULL) >= 0);
    for (size_t i = 0; i < N; i += 20) {
        const double predicted = value_at(&below, x + 2 * i);
        CHECK_NEAR(ratios[i] * predicted / value_at(&above, x + 2 * i), 1, 2e-10);
    }
}

static void the_stated_buffer_holds_a_lattice(void)
{
    dci_rng rng = {.seed = 5};
    for (size_t n = 600; n < 3000; n += n) {
        const dci_samples x = table(draw(&rng, HEAVY, n, 2), n, 2);
        const dci_target y = target(table(draw(&rng, NORMAL, 1000, 2), 1000, 2));
        dci_options o = {.method = DCI_METHOD_DENSITY, .bandwidth_factor = 0.1};
        const double *expected = solve(x, y, &o, NULL);
        o.memory.size = dci_solve_size(&x, &y, &o);
        o.memory.buffer = temporary(o.memory.size);
        check_same(solve(x, y, &o, NULL), expected, n, 0);
    }
}

void test_gauss(void)
{
    TEST(estimates_match_for_any_shape_and_bandwidth);
    TEST(outliers_and_distant_clusters_keep_their_estimates);
    TEST(points_far_from_every_sample_keep_their_estimates);
    TEST(a_very_distant_target_favours_the_nearest_run);
    TEST(ratios_hold_for_weights_over_many_decades);
    TEST(the_stated_buffer_holds_a_lattice);
}

static void estimates_match_in_three_outputs(void)
{
    enum { N = 14000 };
    dci_rng rng = {.seed = 6};
    const dci_samples x = weighted(draw(&rng, HUMP, N, 3), N, 3, draw(&rng, UNIFORM, N, 1));
    double *at = draw(&rng, UNIFORM, N, 3);
    for (size_t i = 0; i < N; i++) at[3 * i] *= 1.8;
    check_estimate(x, table(at, N, 3), 0.4);
}

static void estimates_match_where_two_slabs_meet(void)
{
    enum { N = 700, M = 230000 };
    dci_rng rng = {.seed = 7};
    check_estimate(table(draw(&rng, UNIFORM, N, 2), N, 2), table(draw(&rng, UNIFORM, M, 2), M, 2),
                   0.3);
}

/* These need so many points that one vector path is enough. */
void test_large_gauss(void)
{
    TEST(estimates_match_in_three_outputs);
    TEST(estimates_match_where_two_slabs_meet);
}
