/* Inputs that go wrong only with some compiler, processor or floating-point mode. Every build in
 * tests/toolchains.mk runs them, with traps on where it can. */
#include "../unit/support.h"

extern int most_lanes;

/* The lanes that pad a block must not lie nearer to the samples than the real points do. */
static void a_far_density_is_zero(void)
{
    const double line[] = {0, 1, 3, 2}, plane[] = {0, 0, 1, 2, 3, 1, 2, 3};
    const double distances[] = {50, -50, 400, 1e5, 1e9, 1e30};
    for (size_t dim = 1; dim <= 2; dim++)
        for (size_t i = 0; i < COUNT(distances); i++) {
            const double point[] = {distances[i], 1};
            const dci_samples samples = table(dim == 1 ? line : plane, 4, dim);
            const dci_samples at = table(point, 1, dim);
            double value = -1;
            CHECK(dci_kde(&samples, &at, NULL, &value, NULL) == DCI_OK);
            CHECK_NEAR(value, 0, DBL_MIN);
        }
}

/* Half of the mass at each of two places. `user` counts the calls, so that a hang is an error. */
static double two_steps(double x, size_t axis, void *user)
{
    (void)axis;
    if (++*(long *)user > 1000000) return -1;
    const volatile double rounded = x, first = 0.3, second = 0.7;
    return rounded < first ? 0 : rounded < second ? 0.5 : 1;
}

/* With x87's wide registers there is always a number between two neighbouring doubles. Each step
 * splits its mass linearly between the runs on either side. */
static void the_search_for_a_jump_ends(void)
{
    const double runs[] = {0, 0.25, 0.5, 1}, expected[] = {0, 0.4, 0.4, 0.2};
    for (int method = DCI_METHOD_BINNED; method <= DCI_METHOD_SMOOTH; method++) {
        long calls = 0;
        const dci_target steps = {.cdf = two_steps, .user = &calls};
        const dci_options options = {.method = (dci_method)method};
        const double *weights = solve(table(runs, 4, 1), steps, &options, NULL);
        if (method == DCI_METHOD_NAIVE) check_same(weights, expected, 4, 1e-11);
    }
}

/* Runs on the edges of a grid must fall in the cells that the stored edges say, however wide the
 * registers in which those were worked out. */
static void runs_on_edges_fall_in_the_cell_above(void)
{
    enum { MOST_BINS = 40 };
    const double low = 0.1, high = 1.7;
    for (size_t bins = 2; bins <= MOST_BINS; bins++) {
        const dci_options options = {.cells = DCI_CELLS_GRID, .bins = bins, .range = {&low, &high}};
        const dci_samples one = table(&low, 1, 1);
        const dci_target observed = target(one);
        double weights[MOST_BINS], sums[DCI_STREAM_LENGTH(MOST_BINS)] = {0};
        dci_stream stream = {1, bins, options.range, sums};
        dci_partition *grid = NULL, *filled = NULL;
        dci_solve_partition(&one, &observed, &options, weights, &grid, NULL);
        if (!CHECK(grid) || !grid) return;
        const dci_samples edges = table(grid->edges, bins, 1);
        dci_solve_partition(&edges, &observed, &options, weights, &filled, NULL);
        CHECK(filled && filled->cells == bins);
        CHECK(dci_stream_tell(&stream, &edges, NULL) == DCI_OK);
        for (size_t c = 0; c < bins; c++) CHECK(sums[c] == 1);
        dci_partition_free(filled);
        dci_partition_free(grid);
    }
}

static double logistic(double x, size_t axis, void *user)
{
    (void)axis, (void)user;
    return 0.5 + 0.5 * tanh(4 * (x - 0.5));
}

static void analyse(dci_samples samples, dci_target observed)
{
    const double levels[] = {0, 0.5, 1};
    double *values = doubles(samples.n + 9), ks, l2;
    CHECK(dci_moments(&samples, NULL, values, NULL) == DCI_OK);
    CHECK(dci_quantiles(&samples, 0, levels, 3, NULL, values, NULL) == DCI_OK);
    CHECK(dci_edf(&samples, &samples, NULL, values, NULL) == DCI_OK);
    CHECK(dci_distance(&samples, &observed, 0, NULL, &ks, &l2, NULL) == DCI_OK);
    if (!observed.cdf)
        CHECK(dci_distance(&samples, &observed, DCI_ALL_AXES, NULL, &ks, &l2, NULL) == DCI_OK);
    const dci_status status = dci_kde(&samples, &samples, NULL, values, NULL);
    CHECK(status == DCI_OK || status == DCI_ERR_SINGULAR);
}

static void solve_every_way(dci_samples runs, dci_target observed)
{
    const dci_options ways[] = {{.method = DCI_METHOD_BINNED},
                                {.cells = DCI_CELLS_GRID},
                                {.cells = DCI_CELLS_KMEANS},
                                {.method = DCI_METHOD_NAIVE},
                                {.method = DCI_METHOD_SMOOTH}};
    const dci_options density = {.method = DCI_METHOD_DENSITY};
    double *weights = doubles(runs.n);
    for (size_t i = 0; i < COUNT(ways); i++) weights = solve(runs, observed, ways + i, NULL);
    if (!observed.cdf) {
        const dci_status status = dci_ratios(&runs, &observed, &density, doubles(runs.n), NULL);
        CHECK(status >= 0 || status == DCI_ERR_SINGULAR);
    }
    runs.weights = weights;
    analyse(runs, observed);
}

/* Data as they come: tiny tables, ties, a stuck column, weights of zero, a wild run, readings that
 * the runs do not reach, and units from 1e-30 to 1e30. */
static void ordinary_data_raise_no_exception(void)
{
    const size_t sizes[] = {1, 2, 3, 7, 33, 70};
    const double units[] = {1, 1e-30, 1e30, 1e5}, offsets[] = {0, 0, 3, 1e4};
    dci_rng rng = {.seed = 1};
    for (size_t trial = 0; trial < 6 * SHAPES * 3; trial++, free_temporaries()) {
        const size_t n = sizes[trial % 6], dim = 1 + trial / 6 % 3;
        const size_t m = sizes[(size_t)(6 * dci_rng_uniform(&rng))];
        const double unit = units[(size_t)(4 * dci_rng_uniform(&rng))];
        const double offset = offsets[(size_t)(4 * dci_rng_uniform(&rng))];
        double *x = draw(&rng, (shape)(trial / 18), n, dim), *initial = NULL;
        double *y = draw(&rng, (shape)(trial / 18), m, dim);
        if (dci_rng_uniform(&rng) < 0.2) x[0] = -9999;
        if (dci_rng_uniform(&rng) < 0.2)
            for (size_t i = 0; i < n; i++) x[i * dim] = 0;
        if (dci_rng_uniform(&rng) < 0.3) initial = draw(&rng, LATTICE, n, 1);
        if (initial) initial[0] = 1;
        if (trial % 5 == 0 && dim == 1)
            solve_every_way(weighted(x, n, dim, initial), (dci_target){.cdf = logistic});
        for (size_t i = 0; i < n * dim; i++) x[i] *= unit;
        for (size_t i = 0; i < m * dim; i++) y[i] = (y[i] + offset) * unit;
        solve_every_way(weighted(x, n, dim, initial), target(table(y, m, dim)));
    }
}

/* The same kinds of data with parameters, of which one is an output in other units. Ten outputs are
 * more than the fits take. */
static void learning_the_parameters_raises_no_exception(void)
{
    const size_t sizes[] = {1, 24, 33, 70}, widths[] = {1, 2, 10};
    const double units[] = {1, 1e-30, 1e30}, offsets[] = {0, 0, 3, 1e4};
    dci_rng rng = {.seed = 2};
    for (size_t trial = 0; trial < 6 * (size_t)SHAPES; trial++, free_temporaries()) {
        const size_t n = sizes[trial % 4], m = sizes[trial / 4 % 4], dim = widths[trial % 3];
        const double unit = units[(size_t)(3 * dci_rng_uniform(&rng))];
        const double offset = offsets[(size_t)(4 * dci_rng_uniform(&rng))];
        double *x = draw(&rng, (shape)(trial / 6), n, dim),
               *y = draw(&rng, (shape)(trial / 6), m, dim);
        double *parameters = draw(&rng, (shape)(trial % SHAPES), n, 2), *noise = doubles(dim);
        for (size_t i = 0; i < n; i++) parameters[2 * i] = x[i * dim + dim - 1] / unit;
        if (dci_rng_uniform(&rng) < 0.2) x[0] = parameters[1] = -9999;
        if (dci_rng_uniform(&rng) < 0.2)
            for (size_t i = 0; i < n; i++) x[i * dim] = parameters[2 * i + 1] = 0;
        if (dci_rng_uniform(&rng) < 0.3) *noise = 0.1 * unit;
        for (size_t i = 0; i < n * dim; i++) x[i] *= unit;
        for (size_t i = 0; i < m * dim; i++) y[i] = (y[i] + offset) * unit;
        const dci_samples runs = table(x, n, dim);
        const dci_target observed = {table(y, m, dim), .noise = noise};
        dci_options options = {.parameters = table(parameters, n, 2)};
        solve(runs, target(observed.samples), &options, NULL);
        options.method = DCI_METHOD_ENTROPY;
        solve(runs, observed, &options, NULL);
        double *found = doubles(4 * m);
        const dci_status status =
            dci_estimate(&runs, &observed, &options, found, found + 2 * m, NULL);
        CHECK(status >= 0 || status == DCI_ERR_DATA);
        for (size_t i = 0; i < 4 * m; i++) CHECK_NEAR(found[i], 0, DBL_MAX / 2);
    }
}

/* NaN is the documented mark of a failed run, and an ordering comparison with it traps. */
static void failed_runs_raise_no_exception(void)
{
    const double low = 0, high = 1, outputs[] = {0.25, not_a_number(), infinity(), 0.75};
    const double cell_weights[] = {0.5, 0.5}, expected[] = {0.5, 0, 0, 0.5};
    const dci_samples runs = table(outputs, 4, 1);
    const dci_target observed = {.cdf = logistic};
    const dci_plan plan = {.dim = 1, .ess = 1, .budget = 10};
    double sums[DCI_STREAM_LENGTH(2)] = {0}, weights[4];
    dci_stream stream = {1, 2, {&low, &high}, sums};
    dci_study *study = NULL;
    CHECK(dci_solve(&runs, &observed, NULL, weights, NULL) == DCI_ERR_DATA);
    CHECK(dci_stream_tell(&stream, &runs, NULL) == DCI_OK);
    CHECK(dci_stream_weights(&stream, cell_weights, &runs, weights, NULL) == DCI_OK);
    check_same(weights, expected, 4, 0);
    CHECK(dci_study_create(&plan, &observed, NULL, &study, NULL) == DCI_OK);
    CHECK(dci_study_tell(study, 4, NULL, outputs, NULL) == DCI_OK);
    CHECK(dci_study_solve(study, NULL) >= 0 && study->failed == 2);
    dci_study_free(study);
}

int main(void)
{
    const char *last = "";
    check_with_traps();
    for (most_lanes = 8; most_lanes > 0; most_lanes = most_lanes == 8 ? 4 : most_lanes / 4) {
        if (strcmp(dci_simd(), last) == 0) continue;
        last = dci_simd();
        TEST(a_far_density_is_zero);
        TEST(the_search_for_a_jump_ends);
        TEST(runs_on_edges_fall_in_the_cell_above);
        TEST(ordinary_data_raise_no_exception);
        TEST(learning_the_parameters_raises_no_exception);
        TEST(failed_runs_raise_no_exception);
    }
    return check_summary();
}
