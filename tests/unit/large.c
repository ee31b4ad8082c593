/* Large supports: the interior-point path in a plane, the smooth method's sketch, and BLAS. */
#include "support.h"

/* Enough nodes for the sweep on every vector path. The limit leaves the factor some 500 rows. */
enum { N = 2100, M = 1500, TIGHT = 1200000 };

static reference_qp define_ridged(dci_samples x, dci_samples y, const dci_options *o)
{
    const reference_qp qp = define_qp(x, y, o);
    double total = 0;
    for (size_t i = 0; i < x.n; i++) total += x.weights ? x.weights[i] : 1;
    for (size_t i = 0; o->method == DCI_METHOD_SMOOTH && i < x.n; i++)
        qp.h[i * x.n + i] +=
            o->smoothing * qp.spread * total / ((double)x.n * (x.weights ? x.weights[i] : 1));
    return qp;
}

/* Solves in a buffer of the promised size, and returns the iterations. */
static size_t check_certified(dci_samples x, dci_samples y, dci_options o)
{
    const dci_target observed = target(y);
    dci_report report;
    o.memory.size = dci_solve_size(&x, &observed, &o);
    o.memory.buffer = temporary(o.memory.size);
    const double *w = solve(x, observed, &o, &report);
    const double gap = gap_of(define_ridged(x, y, &o), w);
    CHECK_NEAR(gap, 0, 1e-11);
    CHECK_NEAR(report.gap, gap, 1e-13);
    free_temporaries();
    return report.iterations;
}

static void a_support_past_the_limit_is_certified(void)
{
    const shape shapes[] = {UNIFORM, CURVE, HEAVY, NEAR_TIES};
    dci_rng rng = {.seed = 1};
    for (size_t s = 0; s < COUNT(shapes); s++) {
        const dci_options o = {
            .method = DCI_METHOD_NAIVE, .criterion = (dci_criterion)(s % 2), .matrix_limit = TIGHT};
        const shape seen = shapes[s] == NEAR_TIES ? UNIFORM : shapes[s];
        check_certified(table(draw(&rng, shapes[s], N, 2), N, 2),
                        table(draw(&rng, seen, M, 2), M, 2), o);
    }
}

/* With heavy tails, a node that left at the end of the path now and then has to come back. */
static void a_node_that_comes_back_is_given_time_to_settle(void)
{
    const dci_options o = {.method = DCI_METHOD_NAIVE, .matrix_limit = TIGHT};
    dci_rng rng = {.seed = 101};
    const dci_samples x = table(draw(&rng, HEAVY, N, 2), N, 2);
    check_certified(x, table(draw(&rng, HEAVY, M, 2), M, 2), o);
}

/* A grid with a corner missing has no closed form, and every node ties with others on both axes. */
static void a_broken_grid_is_certified(void)
{
    dci_rng rng = {.seed = 2};
    double *x = doubles(2 * N);
    for (size_t i = 0; i < N; i++) {
        x[2 * i] = floor((double)i / 46) / 45;
        x[2 * i + 1] = (double)(i % 46) / 45;
    }
    check_certified(table(x, N, 2), table(draw(&rng, HUMP, M, 2), M, 2),
                    (dci_options){.method = DCI_METHOD_NAIVE, .matrix_limit = TIGHT});
}

/* The gradient then stays large at the optimum, and the path must start wide enough for it. */
static void a_curve_that_misses_the_observations_is_certified(void)
{
    dci_rng rng = {.seed = 3};
    check_certified(table(draw(&rng, CURVE, N, 2), N, 2), table(draw(&rng, UNIFORM, M, 2), M, 2),
                    (dci_options){.method = DCI_METHOD_NAIVE, .matrix_limit = TIGHT});
}

/* Every node then has the same gradient, so nothing but the path's end pushes the others to zero.
 */
static void observed_runs_get_their_own_weight(void)
{
    dci_rng rng = {.seed = 4};
    const double *x = draw(&rng, UNIFORM, N, 2);
    const dci_options o = {.method = DCI_METHOD_NAIVE, .matrix_limit = TIGHT};
    const double *w = solve(table(x, N, 2), target(table(x, 1000, 2)), &o, NULL);
    double *expected = doubles(N);
    for (size_t i = 0; i < 1000; i++) expected[i] = 0.001;
    check_same(w, expected, N, 1e-7); /* the root of 1e-16 / N over a variance near 1 / N is 1e-8 */
}

static void an_iteration_limit_leaves_the_true_gap(void)
{
    dci_rng rng = {.seed = 5};
    const dci_samples x = table(draw(&rng, HEAVY, N, 2), N, 2);
    const dci_target y = target(table(draw(&rng, HEAVY, M, 2), M, 2));
    const dci_options o = {
        .method = DCI_METHOD_NAIVE, .matrix_limit = TIGHT, .max_iterations = 401};
    double *w = doubles(N);
    dci_report report;
    CHECK(dci_solve(&x, &y, &o, w, &report) == DCI_WARN_NOT_CONVERGED);
    check_valid(w, N);
    CHECK(report.iterations == o.max_iterations);
    CHECK_NEAR(report.gap, gap_of(define_qp(x, y.samples, &o), w), 1e-13);
}

/* With no room for a sketch, the diagonal is the preconditioner. */
static void the_sketch_saves_iterations(void)
{
    enum { FEW = 600 };
    for (size_t dim = 2; dim <= 8; dim += 3) {
        size_t iterations[2];
        for (size_t room = 0; room < 2; room++) {
            dci_rng rng = {.seed = 6};
            const dci_options o = {.method = DCI_METHOD_SMOOTH,
                                   .criterion = (dci_criterion)(dim == 5),
                                   .smoothing = 1,
                                   .matrix_limit = room ? 150000 : 1};
            const double *x = draw(&rng, CURVE, FEW, dim), *mass = draw(&rng, HUMP, FEW, 1);
            iterations[room] = check_certified(weighted(x, FEW, dim, mass),
                                               table(draw(&rng, CURVE, 200, dim), 200, dim), o);
        }
        CHECK(iterations[1] < iterations[0]);
    }
}

static void any_smoothing_is_certified(void)
{
    const double smoothings[] = {1, 1e-9};
    dci_rng rng = {.seed = 7};
    for (size_t s = 0; s < COUNT(smoothings); s++) {
        const dci_options o = {.method = DCI_METHOD_SMOOTH, .smoothing = smoothings[s]};
        check_certified(table(draw(&rng, HEAVY, N, 2), N, 2), table(draw(&rng, HEAVY, M, 2), M, 2),
                        o);
    }
}

/* Several stripes of a factor, which goes on to lose and gain rows. Then the flaw that no edge of
 * the simplex shows is put in the last stripe. */
static void a_factor_of_several_stripes_is_right(void)
{
    enum { ROWS = 451 };
    dci_rng rng = {.seed = 8};
    const reference_qp qp = define_qp(table(draw(&rng, UNIFORM, ROWS, 3), ROWS, 3),
                                      table(draw(&rng, UNIFORM, M, 3), M, 3), &(dci_options){0});
    double *w = doubles(ROWS);
    dci_report solved;
    CHECK(dci_qp_solve(qp.h, qp.b, ROWS, NULL, w, &solved) == DCI_OK);
    CHECK_NEAR(gap_of(qp, w), 0, 1e-12);
    CHECK(solved.iterations < 60); /* a wrong factor would still serve as a preconditioner */
    qp.h[(ROWS - 1) * ROWS] = qp.h[ROWS - 1] = -0.9;
    CHECK_ERROR(dci_qp_solve(qp.h, qp.b, ROWS, NULL, w, &report), DCI_ERR_DATA, "semidefinite");
}

/* The solver's allocations are among the call's last. */
static void any_late_allocation_may_fail(void)
{
    dci_rng rng = {.seed = 9};
    const dci_samples x = table(draw(&rng, CURVE, N, 2), N, 2);
    const dci_target y = target(table(draw(&rng, CURVE, M, 2), M, 2));
    double *w = doubles(N);
    for (int smooth = 0; smooth < 2; smooth++) {
        ledger book = {0};
        const dci_options o = {.method = smooth ? DCI_METHOD_SMOOTH : DCI_METHOD_NAIVE,
                               .matrix_limit = TIGHT,
                               .memory = memory_of(&book)};
        CHECK(dci_solve(&x, &y, &o, w, NULL) >= 0);
        for (size_t made = book.made, back = 0; back < 24; back++) {
            book = (ledger){.fail_at = made - back};
            CHECK(dci_solve(&x, &y, &o, w, NULL) == DCI_ERR_MEMORY);
            CHECK(book.live == 0);
        }
    }
}

void test_large(void)
{
    TEST(a_support_past_the_limit_is_certified);
    TEST(a_node_that_comes_back_is_given_time_to_settle);
    TEST(a_broken_grid_is_certified);
    TEST(a_curve_that_misses_the_observations_is_certified);
    TEST(an_iteration_limit_leaves_the_true_gap);
    TEST(any_smoothing_is_certified);
    TEST(any_late_allocation_may_fail);
}

void test_large_vectors(void)
{
    TEST(observed_runs_get_their_own_weight);
    TEST(the_sketch_saves_iterations);
    TEST(a_factor_of_several_stripes_is_right);
}
