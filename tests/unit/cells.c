/* The binned method and its partitions. */
#include "support.h"

#include <stdlib.h>

typedef struct {
    dci_partition *cells;
    double *weights;
    dci_report report;
} binned;

static binned partition(dci_samples x, dci_samples y, dci_options options)
{
    const dci_target observed = target(y);
    binned result = {.weights = doubles(x.n)};
    if (!CHECK(dci_solve_partition(&x, &observed, &options, result.weights, &result.cells,
                                   &result.report) >= 0))
        abort();
    check_valid(result.weights, x.n);
    return result;
}

/* The cells' weights are optimal for their centres on the given axes, are shared by initial weight,
 * and classifying the runs again gives the same cells. */
static void check_binned(dci_samples x, dci_samples y, dci_options options)
{
    const binned result = partition(x, y, options);
    const dci_partition *p = result.cells;
    size_t *again = temporary(x.n * sizeof *again), occupied = 0;
    double *mass = doubles(p->cells), *centres = doubles(p->cells * x.dim), *w = doubles(p->cells);
    CHECK(dci_classify(p, &x, NULL, again, NULL) == DCI_OK);
    CHECK(p->n == x.n && p->dim == x.dim && memcmp(again, p->cell_of, x.n * sizeof *again) == 0);
    for (size_t i = 0; i < x.n; i++)
        if (again[i] != DCI_NO_CELL) mass[again[i]] += x.weights[i];
    for (size_t i = 0; i < x.n; i++) {
        const size_t c = again[i];
        CHECK_NEAR(result.weights[i], c == DCI_NO_CELL ? 0 : p->weights[c] * x.weights[i] / mass[c],
                   1e-14);
    }
    for (size_t c = 0; c < p->cells; c++) {
        if (mass[c] == 0) continue;
        memcpy(centres + occupied * x.dim, p->centres + c * x.dim, x.dim * sizeof *centres);
        w[occupied++] = p->weights[c];
    }
    CHECK(result.report.cells == occupied);
    CHECK(occupied == p->cells || options.cells == DCI_CELLS_GIVEN);
    if (options.cells != DCI_CELLS_AUTO || options.axes == DCI_AXES_GIVEN)
        CHECK_NEAR(gap_of(define_qp(table(centres, occupied, x.dim), y, &options), w), 0, 1e-10);
    check_same(solve(x, target(y), &options, NULL), result.weights, x.n, 0);
    dci_partition_free(result.cells);
}

static void every_kind_of_cell_is_weighted_optimally(void)
{
    dci_rng rng = {.seed = 1};
    for (size_t trial = 0; trial < 4 * 3 * SHAPES; trial++) {
        const size_t dim = 1 + trial / 4 % 3, n = 20 + trial * 13 % 150;
        dci_options o = {.cells = (dci_cells)(trial % 4), .criterion = trial % 5 == 0};
        const shape kind = (shape)(trial / 12);
        if (o.cells == DCI_CELLS_GIVEN) o.centres = draw(&rng, kind, 15, dim);
        if (o.cells == DCI_CELLS_GIVEN || trial % 7 == 0) o.bins = 15;
        const double *initial = draw(&rng, UNIFORM, n, 1);
        const dci_samples x = weighted(draw(&rng, kind, n, dim), n, dim, initial);
        const dci_samples y = table(draw(&rng, HUMP, 60, dim), 60, dim);
        check_binned(x, y, o);
        o.axes = DCI_AXES_GIVEN;
        if (o.cells == DCI_CELLS_AUTO) check_binned(x, y, o);
    }
}

static void a_grid_in_many_dimensions_stores_only_occupied_cells(void)
{
    dci_rng rng = {.seed = 2};
    check_binned(weighted(draw(&rng, DUPLICATES, 60, 30), 60, 30, draw(&rng, UNIFORM, 60, 1)),
                 table(draw(&rng, HUMP, 20, 30), 20, 30),
                 (dci_options){.cells = DCI_CELLS_GRID, .bins = 100});
}

static void values_on_edges_go_where_the_edges_say(void)
{
    double x[42];
    for (size_t i = 0; i <= 20; i++) x[i] = (double)(90 + i) / 100;
    for (size_t i = 0; i <= 20; i++) x[21 + i] = i ? nextafter(x[i], 0) : 1;
    const binned result = partition(table(x, 42, 1), table(x, 42, 1),
                                    (dci_options){.cells = DCI_CELLS_GRID, .bins = 10});
    const dci_partition *p = result.cells;
    CHECK(p->cells == 10 && p->bins == 10 && p->edges[0] == x[0] && p->edges[10] == x[20]);
    for (size_t i = 0; i < 42; i++) {
        const size_t c = p->cell_of[i];
        CHECK(c < 10 && p->edges[c] <= x[i] && (x[i] < p->edges[c + 1] || c == 9));
    }
    size_t cell_of[11];
    const dci_samples edges = table(p->edges, 11, 1);
    CHECK(dci_classify(p, &edges, NULL, cell_of, NULL) == DCI_OK);
    for (size_t j = 0; j <= 10; j++) CHECK(cell_of[j] == (j < 10 ? j : 9));
    dci_partition_free(result.cells);
}

static void a_uniform_target_weights_a_grid_evenly(void)
{
    dci_rng rng = {.seed = 3};
    const dci_samples x = table(draw(&rng, UNIFORM, 2000, 1), 2000, 1);
    const dci_samples y = table(draw(&rng, UNIFORM, 10000, 1), 10000, 1);
    const binned result = partition(x, y, (dci_options){.cells = DCI_CELLS_GRID, .bins = 10});
    for (size_t c = 0; c < 10; c++)
        CHECK_NEAR(result.cells->weights[c], 0.1, 4 * sqrt(0.09 / 10000));
    dci_partition_free(result.cells);
}

static void points_beyond_the_listed_cells_have_none(void)
{
    const double x[] = {0.1, 0.1, 0.9, 0.9, 5, 0.5}, asked[] = {0.4, 0, 0.4, 0.6, 1, 1, -0.1, 0};
    const dci_options o = {
        .cells = DCI_CELLS_GRID, .bins = 2, .range = {(double[]){0, 0}, (double[]){1, 1}}};
    const binned result = partition(table(x, 3, 2), table(x, 2, 2), o);
    const dci_samples points = table(asked, 4, 2), narrow = table(asked, 4, 1);
    size_t found[4];
    check_same(result.weights, (double[]){0.5, 0.5, 0}, 3, 1e-12);
    check_same(result.cells->centres, (double[]){0.25, 0.25, 0.75, 0.75}, 4, 0);
    CHECK(result.cells->cell_of[2] == DCI_NO_CELL);
    CHECK(dci_classify(result.cells, &points, NULL, found, NULL) == DCI_OK);
    CHECK(found[0] == 0 && found[1] == DCI_NO_CELL && found[2] == 1 && found[3] == DCI_NO_CELL);
    CHECK_ERROR(dci_classify(result.cells, &narrow, NULL, found, &report), DCI_ERR_ARGUMENT,
                "columns");
    dci_partition_free(result.cells);
    dci_partition_free(NULL);
}

static void kmeans_reports_no_more_cells_than_distinct_points(void)
{
    dci_rng rng = {.seed = 4};
    for (size_t dim = 1; dim <= 3; dim++) {
        double *x = draw(&rng, UNIFORM, 17, dim);
        memcpy(x + 9 * dim, x, 8 * dim * sizeof *x);
        const binned result = partition(table(x, 17, dim), table(x, 17, dim),
                                        (dci_options){.cells = DCI_CELLS_KMEANS, .bins = 10});
        CHECK(result.cells->cells == 9 && result.report.cells == 9);
        for (size_t i = 0; i < 17; i++) CHECK_NEAR(result.weights[i], 1 / 17.0, 1e-9);
        dci_partition_free(result.cells);
    }
}

static double deviation(const double *x, size_t n, size_t step)
{
    double mean = 0, variance = 0;
    for (size_t i = 0; i < n; i++) mean += x[i * step] / (double)n;
    for (size_t i = 0; i < n; i++) variance += pow(x[i * step] - mean, 2) / (double)n;
    return sqrt(variance);
}

static void runs_go_to_the_nearest_centre_on_standardised_axes(void)
{
    enum { N = 2500 };
    dci_rng rng = {.seed = 5};
    double *x = draw(&rng, NORMAL, N, 2);
    for (size_t i = 0; i < N; i++) x[2 * i] *= 1000;
    const double scales[] = {deviation(x, N, 2), deviation(x + 1, N, 2)};
    const dci_options kinds[] = {{.cells = DCI_CELLS_KMEANS, .bins = 12},
                                 {.cells = DCI_CELLS_GIVEN, .bins = 12, .centres = x}};
    for (size_t kind = 0; kind < 2; kind++) {
        dci_partition *p = partition(table(x, N, 2), table(x, 50, 2), kinds[kind]).cells;
        CHECK(p->cells == 12 && !p->edges);
        check_same(p->scales, scales, 2, 1e-9);
        for (size_t i = 0; i < N; i++) {
            double distance[12], least = DBL_MAX;
            for (size_t c = 0; c < 12; c++) {
                distance[c] = hypot((x[2 * i] - p->centres[2 * c]) / scales[0],
                                    (x[2 * i + 1] - p->centres[2 * c + 1]) / scales[1]);
                least = fmin(least, distance[c]);
            }
            CHECK_NEAR(distance[p->cell_of[i]], least, 1e-12);
        }
        dci_partition_free(p);
    }
}

static void kmeans_finds_separate_clusters(void)
{
    dci_rng rng = {.seed = 6};
    double *x = draw_normal(&rng, 400, 3, 0, 1e-3);
    for (size_t i = 0; i < 400 * 3; i++) x[i] += (double)(i / 3 >> i % 3 & 1);
    for (uint64_t seed = 0; seed < 5; seed++) {
        const dci_options o = {.cells = DCI_CELLS_KMEANS, .bins = 8, .seed = seed};
        dci_partition *p = partition(table(x, 400, 3), table(x, 400, 3), o).cells;
        double *means = doubles(8 * 3);
        for (size_t i = 0; i < 400; i++) CHECK(p->cell_of[i] == p->cell_of[i % 8]);
        for (size_t i = 0; i < 400 * 3; i++) means[p->cell_of[i / 3] * 3 + i % 3] += x[i] / 50;
        check_same(p->centres, means, 8 * 3, 1e-12);
        dci_partition_free(p);
    }
}

static int increasing(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* By dynamic programming over every cut of the sorted values. */
static double least_inertia(const double *x, size_t n, size_t k)
{
    double *cost = doubles(n + 1);
    for (size_t i = 1; i <= n; i++) cost[i] = 1e300;
    for (size_t round = 0; round < k; round++)
        for (size_t end = n; end > 0; end--) {
            double sum = 0, squares = 0;
            for (size_t start = end; start-- > 0;) {
                sum += x[start] - x[end - 1];
                squares += (x[start] - x[end - 1]) * (x[start] - x[end - 1]);
                cost[end] =
                    fmin(cost[end], cost[start] + squares - sum * sum / (double)(end - start));
            }
        }
    return cost[n];
}

static void kmeans_on_a_line_is_near_the_optimum(void)
{
    enum { N = 160 };
    dci_rng rng = {.seed = 7};
    for (size_t trial = 0; trial < 2 * SHAPES; trial++) {
        const size_t k = trial % SHAPES == LATTICE ? 4 + trial / SHAPES : 3 + trial;
        double *x = draw(&rng, (shape)(trial % SHAPES), N, 1), inertia = 0;
        qsort(x, N, sizeof *x, increasing);
        dci_partition *p = partition(table(x, N, 1), table(x, N, 1),
                                     (dci_options){.cells = DCI_CELLS_KMEANS, .bins = k})
                               .cells;
        for (size_t i = 0; i < N; i++) inertia += pow(x[i] - p->centres[p->cell_of[i]], 2);
        CHECK(p->cells == k);
        CHECK_NEAR(inertia / least_inertia(x, N, k), 1, 0.02);
        dci_partition_free(p);
    }
}

/* Even spacing makes many cuts equally good, so that no penalty gives some numbers of cells. */
static void kmeans_on_a_line_makes_every_number_of_cells(void)
{
    double x[24];
    for (size_t i = 0; i < 24; i++) x[i] = (double)i;
    for (size_t k = 1; k <= 24; k++) {
        dci_report report;
        solve(table(x, 24, 1), target(table(x, 24, 1)),
              &(dci_options){.cells = DCI_CELLS_KMEANS, .bins = k}, &report);
        CHECK(report.cells == k);
    }
}

static void wild_runs_do_not_change_the_default_result(void)
{
    enum { N = 600, WILD = 5 };
    const double wild[WILD] = {-9999, -9999, 1e30, -DBL_MAX, 999};
    dci_rng rng = {.seed = 8};
    for (size_t dim = 1; dim <= 3; dim++) {
        double *x = draw(&rng, NORMAL, N + WILD, dim);
        const dci_target y = target(table(draw_normal(&rng, 500, dim, 0.3, 0.6), 500, dim));
        for (size_t i = 0; i < WILD; i++) x[(N + i) * dim + i % dim] = wild[i];
        dci_report report;
        const double *w = solve(table(x, N + WILD, dim), y, NULL, &report);
        check_same(w, solve(table(x, N, dim), y, NULL, NULL), N, 1e-10);
        check_same(w + N, doubles(WILD), WILD, 0);
        CHECK(report.uncovered < 0.02);
    }
}

static void a_rare_distant_mode_keeps_its_mass(void)
{
    dci_rng rng = {.seed = 9};
    for (size_t dim = 1; dim <= 2; dim++) {
        double *x = draw(&rng, NORMAL, 1000, dim), *y = draw_normal(&rng, 2000, dim, 0, 0.6),
               far = 0;
        for (size_t i = 0; i < 500; i++) x[i * dim] += 100;
        for (size_t i = 0; i < 14; i++) y[i * dim] += 100;
        const double *w = solve(table(x, 1000, dim), target(table(y, 2000, dim)), NULL, NULL);
        for (size_t i = 0; i < 500; i++) far += w[i];
        CHECK_NEAR(far, 0.007, 0.001);
    }
}

static void each_value_of_a_discrete_output_gets_its_observed_share(void)
{
    enum { N = 3000, M = 40 };
    dci_rng rng = {.seed = 11};
    for (size_t dim = 1; dim <= 2; dim++) {
        double *x = draw(&rng, LATTICE, N, dim), *y = draw(&rng, LATTICE, M, dim), excess[49] = {0};
        for (size_t i = 0; i < M * dim; i++) y[i] = y[i] < 0.6 && i > dim ? 0 : y[i];
        const double *w = solve(table(x, N, dim), target(table(y, M, dim)), NULL, NULL);
        for (size_t i = 0; i < N + M; i++) {
            const double *row = i < N ? x + i * dim : y + (i - N) * dim;
            excess[lround(6 * row[0]) + 7 * lround(6 * row[dim - 1])] += i < N ? w[i] : -1.0 / M;
        }
        check_same(excess, doubles(49), 49, 1e-9);
    }
}

static void the_default_follows_heavy_tails(void)
{
    enum { N = 3000 };
    dci_rng rng = {.seed = 12};
    double *x = draw_normal(&rng, N, 2, 0, 2.5), *y = draw_normal(&rng, N, 2, -0.5, 1.8), ks = 1;
    for (size_t i = 0; i < 2 * N; i++) x[i] = exp(x[i]), y[i] = exp(y[i]);
    dci_samples runs = table(x, N, 2);
    const dci_target observed = target(table(y, N, 2));
    dci_report report;
    runs.weights = solve(runs, observed, NULL, &report);
    CHECK(dci_distance(&runs, &observed, 0, NULL, &ks, NULL, NULL) == DCI_OK);
    CHECK(ks < 1.63 / sqrt(report.ess)); /* the 1% point of the KS test for a sample of that size */
}

static void the_default_leaves_a_gap_in_the_observations_empty(void)
{
    dci_rng rng = {.seed = 10};
    double *x = draw(&rng, UNIFORM, 4000, 1), *y = draw(&rng, UNIFORM, 4000, 1), in_gap = 0;
    for (size_t i = 0; i < 4000; i++) y[i] = y[i] * 0.4 + (y[i] > 0.5 ? 0.6 : 0);
    const double *w = solve(table(x, 4000, 1), target(table(y, 4000, 1)), NULL, NULL);
    for (size_t i = 0; i < 4000; i++) in_gap += x[i] > 0.25 && x[i] < 0.75 ? w[i] : 0;
    CHECK(in_gap == 0);
}

static void a_target_between_runs_goes_to_its_neighbours(void)
{
    double x[100];
    for (size_t i = 0; i < 100; i++) x[i] = (double)i;
    const double *w =
        solve(table(x, 100, 1), target(table((double[]){40.2, 40.3}, 2, 1)), NULL, NULL);
    check_same(w + 40, (double[]){0.75, 0.25}, 2, 1e-12);
}

/* Twenty values have one run each, beside two that have all the rest. */
static void rare_values_of_a_discrete_output_have_their_own_cells(void)
{
    double x[1000], y[500];
    for (size_t i = 0; i < 1000; i++) x[i] = (double)(i < 20 ? i : 20 + i % 2);
    for (size_t i = 0; i < 500; i++) y[i] = (double)(i < 400 ? 2 * (i % 10) : 20);
    const double *w = solve(table(x, 1000, 1), target(table(y, 500, 1)), NULL, NULL);
    for (size_t i = 0; i < 20; i++) CHECK_NEAR(w[i], i % 2 ? 0 : 0.08, 1e-12);
}

/* The runs are five times sparser in two gaps, as between a flow's channels. A cell of equal count
 * that spans one holds over a tenth of the readings, and the fit is then out by about 0.035. The
 * heaviest run must take 0.02 of them, so no weights can fit to under 0.01; ours give 0.018. */
static void gaps_in_the_runs_do_not_spoil_the_fit_of_many_readings(void)
{
    enum { MOST = 800, M = 10000, TRIALS = 5 };
    dci_rng rng = {.seed = 1};
    double sum = 0, *x = doubles(MOST);
    for (int trial = 0; trial < TRIALS; trial++) {
        size_t n = 1;
        for (x[0] = 0.03 * trial - 4; x[n - 1] < 4; n++)
            x[n] = x[n - 1] + (fabs(fabs(x[n - 1]) - 0.6) < 0.25 ? 0.06 : 0.012);
        const dci_target observed = target(table(draw(&rng, NORMAL, M, 1), M, 1));
        const dci_samples answer = weighted(x, n, 1, solve(table(x, n, 1), observed, NULL, NULL));
        double ks = 1;
        CHECK(dci_distance(&answer, &observed, 0, NULL, &ks, NULL, NULL) == DCI_OK);
        sum += ks;
    }
    CHECK_NEAR(sum / TRIALS, 0, 0.025);
}

/* On the edge of the guess, its share of 1% would make the spread 1.0. */
static void a_wild_reading_does_not_widen_the_default(void)
{
    enum { N = 4000, M = 100 };
    dci_rng rng = {.seed = 1};
    double *x = draw(&rng, UNIFORM, N, 1), *y = draw_normal(&rng, M, 1, 0, 0.3), own, found;
    for (size_t i = 0; i < N; i++) x[i] = 20 * x[i] - 10;
    y[0] = -9999;
    const dci_samples sound = table(y + 1, M - 1, 1);
    const dci_samples answer =
        weighted(x, N, 1, solve(table(x, N, 1), target(table(y, M, 1)), NULL, NULL));
    CHECK(dci_moments(&sound, NULL, &own, NULL) == DCI_OK);
    CHECK(dci_moments(&answer, NULL, &found, NULL) == DCI_OK);
    CHECK_NEAR(sqrt(found / own), 1, 0.15);
}

void test_cells(void)
{
    TEST(every_kind_of_cell_is_weighted_optimally);
    TEST(a_grid_in_many_dimensions_stores_only_occupied_cells);
    TEST(values_on_edges_go_where_the_edges_say);
    TEST(a_uniform_target_weights_a_grid_evenly);
    TEST(points_beyond_the_listed_cells_have_none);
    TEST(kmeans_reports_no_more_cells_than_distinct_points);
    TEST(runs_go_to_the_nearest_centre_on_standardised_axes);
    TEST(kmeans_finds_separate_clusters);
    TEST(kmeans_on_a_line_is_near_the_optimum);
    TEST(kmeans_on_a_line_makes_every_number_of_cells);
    TEST(wild_runs_do_not_change_the_default_result);
    TEST(a_rare_distant_mode_keeps_its_mass);
    TEST(each_value_of_a_discrete_output_gets_its_observed_share);
    TEST(the_default_follows_heavy_tails);
    TEST(the_default_leaves_a_gap_in_the_observations_empty);
    TEST(gaps_in_the_runs_do_not_spoil_the_fit_of_many_readings);
    TEST(a_wild_reading_does_not_widen_the_default);
    TEST(a_target_between_runs_goes_to_its_neighbours);
    TEST(rare_values_of_a_discrete_output_have_their_own_cells);
}
