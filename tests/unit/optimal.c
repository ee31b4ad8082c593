/* The naive method: closed forms and the general solver. */
#include "support.h"

static const dci_options naive = {.method = DCI_METHOD_NAIVE};

static void small_cases_have_their_known_weights(void)
{
    const double line[] = {0, 1, 3, 4}, on_line[] = {0.5, 2, 2.5, 5};
    const double square[] = {0, 0, 0, 1, 1, 0, 1, 1}, on_square[] = {0.25, 0.5, 2, 0};
    const double five[] = {.1, .2, .3, .8, .5, .5, .7, .1, .9, .9};
    const double on_five[] = {.2, .3, .4, .6, .6, .4, .45, .55};
    const dci_options routine_1 = {.method = DCI_METHOD_NAIVE,
                                   .criterion = DCI_CRITERION_CORNER,
                                   .box = {(double[]){0, 0}, (double[]){1, 1}}};
    check_same(solve(table(line, 4, 1), target(table(on_line, 4, 1)), &naive, NULL),
               (double[]){0.125, 0.3125, 0.3125, 0.25}, 4, 1e-15);
    check_same(solve(table(square, 4, 2), target(table(on_square, 2, 2)), &naive, NULL),
               (double[]){0.1875, 0.1875, 0.5625, 0.0625}, 4, 1e-15);
    check_same(
        solve(table(five, 5, 2), target(table(on_five, 4, 2)), &naive, NULL),
        (double[]){.198581576708, .160594002572, .547379434692, .080486262344, .012958723683}, 5,
        1e-11);
    check_same(solve(table(five, 5, 2), target(table(on_five, 4, 2)), &routine_1, NULL),
               (double[]){.191929372537, .168126705062, .571131403456, .068812518945, 0}, 5, 1e-11);
}

static void ties_share_their_weight(void)
{
    const double x[] = {1, 0, 1, 1}, mass[] = {1, 5, 3, 0}, y = 0.8;
    check_same(solve(weighted(x, 4, 1, mass), target(table(&y, 1, 1)), &naive, NULL),
               (double[]){0.2, 0.2, 0.6, 0}, 4, 1e-15);
}

/* Ticks that nearly met by chance would leave their weights undetermined, so each has a stretch of
 * its own. They come in no order. */
static void closed_forms_agree_with_the_general_solver(void)
{
    const size_t sides[] = {40, 7, 4, 3};
    dci_rng rng = {.seed = 1};
    for (size_t trial = 0; trial < 8; trial++) {
        const size_t dim = 1 + trial / 2, side = sides[dim - 1];
        const size_t n = (size_t)(pow((double)side, (double)dim) + 0.5);
        double *ticks = draw(&rng, UNIFORM, side, dim);
        double *x = doubles(n * dim), *general = doubles(n);
        for (size_t j = 0; j < side * dim; j++)
            ticks[j] = ((double)((j / dim * 11 + j % dim) % side) + 0.9 * ticks[j]) / (double)side;
        for (size_t i = 0; i < n; i++)
            for (size_t k = 0, rest = i; k < dim; k++, rest /= side)
                x[i * dim + k] = ticks[rest % side * dim + k];
        const dci_samples y =
            weighted(draw_normal(&rng, 90, dim, 0.5, 0.4), 90, dim, draw(&rng, UNIFORM, 90, 1));
        const dci_options o = {.method = DCI_METHOD_NAIVE, .criterion = (dci_criterion)(trial % 2)};
        const reference_qp qp = define_qp(table(x, n, dim), y, &o);
        dci_report report;
        const double *closed = solve(table(x, n, dim), target(y), &o, &report);
        CHECK(report.iterations == 0);
        CHECK_NEAR(gap_of(qp, closed), 0, 1e-14);
        CHECK(dci_qp_solve(qp.h, qp.b, n, NULL, general, NULL) == DCI_OK);
        check_same(closed, general, n, 1e-6); /* a gap of 1e-13, at a condition number near 1e7 */
    }
}

static void check_optimal(dci_samples x, dci_samples y, const dci_options *options)
{
    dci_report report;
    const double *w = solve(x, target(y), options, &report);
    const double gap = gap_of(define_qp(x, y, options), w);
    CHECK_NEAR(gap, 0, 1e-10);
    CHECK_NEAR(report.gap, gap, 1e-13);
}

static void the_gap_is_closed_for_every_shape_and_dimension(void)
{
    dci_rng rng = {.seed = 2};
    for (size_t dim = 1; dim <= 12; dim++)
        for (int kind = 0; kind < SHAPES; kind++) {
            const size_t n = 60 + (size_t)(dci_rng_uniform(&rng) * 400 / (double)(dim + 1));
            const int corner = dci_rng_uniform(&rng) < 0.5, alike = dci_rng_uniform(&rng) < 0.6;
            const dci_options o = {.method = DCI_METHOD_NAIVE, .criterion = (dci_criterion)corner};
            const double *x = draw(&rng, (shape)kind, n, dim);
            const double *y = draw(&rng, alike ? (shape)kind : HUMP, 100, dim);
            check_optimal(table(x, n, dim), table(y, 100, dim), &o);
            free_temporaries();
        }
}

/* Every node then has the same gradient, including those of weight zero. */
static void observations_that_are_runs_get_their_own_weight(void)
{
    dci_rng rng = {.seed = 3};
    for (size_t dim = 1; dim <= 4; dim++) {
        const double *x = draw(&rng, UNIFORM, 150, dim);
        const double *w = solve(table(x, 150, dim), target(table(x, 20, dim)), &naive, NULL);
        for (size_t i = 0; i < 150; i++) CHECK_NEAR(w[i], i < 20 ? 0.05 : 0, 1e-8);
    }
}

static void a_box_may_have_nodes_on_its_faces(void)
{
    const double low[] = {0, 0, 0}, high[] = {1, 1, 1};
    dci_rng rng = {.seed = 4};
    for (size_t trial = 0; trial < 6; trial++) {
        const size_t dim = 1 + trial / 2;
        const dci_options o = {.method = DCI_METHOD_NAIVE,
                               .criterion = (dci_criterion)(trial % 2),
                               .box = {low, high}};
        check_optimal(table(draw(&rng, LATTICE, 90, dim), 90, dim),
                      table(draw_normal(&rng, 50, dim, 0.6, 0.4), 50, dim), &o);
    }
}

static void any_matrix_limit_gives_the_optimum(void)
{
    const size_t limits[] = {1, 20000, 80000, 200000};
    dci_rng rng = {.seed = 5};
    const dci_samples x = table(draw(&rng, UNIFORM, 250, 3), 250, 3);
    const dci_samples y = table(draw(&rng, HUMP, 300, 3), 300, 3);
    dci_report unfactored, report;
    for (size_t l = 0; l < COUNT(limits); l++) {
        const dci_options o = {.method = DCI_METHOD_NAIVE, .matrix_limit = limits[l]};
        check_optimal(x, y, &o);
        solve(x, target(y), &o, l ? &report : &unfactored);
        if (l) CHECK(report.bytes <= unfactored.bytes + limits[l] + 8 * 250 * 8);
    }
}

/* Large enough for the sweep on every vector path. */
static void a_large_plane_is_solved(void)
{
    dci_rng rng = {.seed = 6};
    const dci_samples x = table(draw(&rng, UNIFORM, 2100, 2), 2100, 2);
    check_optimal(x, table(draw_normal(&rng, 150, 2, 0.4, 0.08), 150, 2), &naive);
}

static void units_and_signs_do_not_matter(void)
{
    const double factors[] = {-1, 1e-9, -3.7e12};
    dci_rng rng = {.seed = 7};
    for (size_t dim = 1; dim <= 3; dim++) {
        double *x = draw(&rng, NORMAL, 120, dim), *y = draw(&rng, HUMP, 120, dim);
        const double *w = solve(table(x, 120, dim), target(table(y, 120, dim)), &naive, NULL);
        for (size_t i = 0; i < 120 * dim; i++) {
            x[i] = (x[i] + 5) * factors[i % dim];
            y[i] = (y[i] + 5) * factors[i % dim];
        }
        check_same(solve(table(x, 120, dim), target(table(y, 120, dim)), &naive, NULL), w, 120,
                   1e-9);
    }
}

static void a_narrow_target_gives_no_negative_weight(void)
{
    dci_rng rng = {.seed = 8};
    for (size_t dim = 1; dim <= 3; dim++)
        check_optimal(table(draw(&rng, UNIFORM, 200, dim), 200, dim),
                      table(draw_normal(&rng, 50, dim, 0.5, 1e-9), 50, dim), &naive);
}

static void an_iteration_limit_warns_and_leaves_valid_weights(void)
{
    dci_rng rng = {.seed = 9};
    const dci_samples x = table(draw(&rng, DUPLICATES, 240, 2), 240, 2);
    const dci_target y = target(table(draw(&rng, HUMP, 100, 2), 100, 2));
    const reference_qp qp = define_qp(x, y.samples, &naive);
    dci_report full, report;
    solve(x, y, &naive, &full);
    for (size_t limit = 1; limit < full.iterations; limit++) {
        const dci_options o = {.method = DCI_METHOD_NAIVE, .max_iterations = limit};
        double *w = doubles(240);
        const dci_status status = dci_solve(&x, &y, &o, w, &report);
        check_valid(w, 240);
        CHECK(report.iterations == limit);
        CHECK_NEAR(report.gap, gap_of(qp, w), 1e-13);
        CHECK((status == DCI_WARN_NOT_CONVERGED) == (report.gap > 1e-11));
    }
}

/* Enough rows for the radix sort, with values that crowd into one of its buckets. */
static void a_long_line_is_sorted_whatever_its_values(void)
{
    dci_rng rng = {.seed = 10};
    for (int kind = 0; kind < SHAPES; kind++) {
        double *x = draw(&rng, (shape)kind, 400, 1);
        const dci_samples y = table(draw(&rng, (shape)kind, 50, 1), 50, 1);
        check_optimal(table(x, 400, 1), y, &naive);
        x[7] = -1e6;
        check_optimal(table(x, 400, 1), y, &naive);
    }
}

void test_optimal(void)
{
    TEST(small_cases_have_their_known_weights);
    TEST(ties_share_their_weight);
    TEST(closed_forms_agree_with_the_general_solver);
    TEST(the_gap_is_closed_for_every_shape_and_dimension);
    TEST(observations_that_are_runs_get_their_own_weight);
    TEST(a_box_may_have_nodes_on_its_faces);
    TEST(any_matrix_limit_gives_the_optimum);
    TEST(a_large_plane_is_solved);
    TEST(units_and_signs_do_not_matter);
    TEST(a_narrow_target_gives_no_negative_weight);
    TEST(an_iteration_limit_warns_and_leaves_valid_weights);
    TEST(a_long_line_is_sorted_whatever_its_values);
}
