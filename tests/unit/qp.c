/* The public builders and solver. */
#include "support.h"

/* On a lattice of eighths the integrands are constant on each square, so the midpoint rule is
 * exact. From one corner, H_ij is the area that both nodes are "below", and b_i the integral of the
 * observed CDF over the area that node i is below. The symmetric K sums over all four corners. */
static double integrate(const double *x, const double *y, dci_criterion criterion)
{
    double area = 0;
    for (int corner = 0; corner < (criterion == DCI_CRITERION_CORNER ? 1 : 4); corner++)
        for (int square = 0; square < 64; square++) {
            const int place[2] = {square % 8, square / 8};
            int inside = 1;
            for (int k = 0; k < 2; k++) {
                const double q = (place[k] + 0.5) / 8, sign = corner >> k & 1 ? -1 : 1;
                inside &= sign * x[k] <= sign * q && sign * y[k] <= sign * q;
            }
            area += inside / 64.0;
        }
    return area;
}

static void h_and_b_are_the_integrals(void)
{
    enum { N = 37, M = 11 };
    dci_rng rng = {.seed = 1};
    double *x = draw(&rng, UNIFORM, N + M, 2), *y = x + 2 * N, *h = doubles(N * N), *b = doubles(N);
    for (size_t i = 0; i < 2 * (N + M); i++) x[i] = floor(9 * x[i]) / 8;
    const dci_samples nodes = table(x, N, 2);
    const dci_target observed = target(table(y, M, 2));
    for (int c = 0; c < 2; c++) {
        const dci_options o = {.criterion = (dci_criterion)c,
                               .box = {(double[]){0, 0}, (double[]){1, 1}}};
        CHECK(dci_qp_build(&nodes, &observed, &o, h, b, NULL) == DCI_OK);
        for (size_t i = 0; i < N; i++) {
            double mean = 0;
            for (size_t j = 0; j < M; j++) mean += integrate(x + 2 * i, y + 2 * j, o.criterion) / M;
            CHECK_NEAR(b[i], mean, 1e-15);
            for (size_t j = 0; j < N; j++)
                CHECK_NEAR(h[i * N + j], integrate(x + 2 * i, x + 2 * j, o.criterion), 1e-15);
        }
    }
}

static void builders_match_the_definition_at_every_small_size(void)
{
    dci_rng rng = {.seed = 2};
    for (size_t n = 1; n <= 70; n++) {
        const size_t dim = 1 + n % 5, m = 71 - n;
        const dci_options o = {.criterion = (dci_criterion)(n % 2)};
        const dci_samples x = table(draw(&rng, UNIFORM, n, dim), n, dim);
        const dci_target y =
            target(weighted(draw(&rng, NORMAL, m, dim), m, dim, draw(&rng, UNIFORM, m, 1)));
        const reference_qp qp = define_qp(x, y.samples, &o);
        double *h = doubles(n * n), *b = doubles(n);
        CHECK(dci_qp_build(&x, NULL, &o, h, NULL, NULL) == DCI_OK);
        CHECK(dci_qp_build(&x, &y, &o, NULL, b, NULL) == DCI_OK);
        check_same(h, qp.h, n * n, 1e-14);
        check_same(b, qp.b, n, 1e-14);
    }
}

/* Large two-dimensional problems take the sweep. It is checked on some of the nodes, chosen so that
 * they have the same box. */
static void the_sweep_gives_the_same_b(void)
{
    enum { N = 2200, M = 4500, CHECKED = 40 };
    dci_rng rng = {.seed = 3};
    for (int c = 0; c < 2; c++) {
        double *x = draw(&rng, c ? LATTICE : UNIFORM, N, 2), *b = doubles(N);
        memcpy(x, (double[]){0, 0, 1, 1}, 4 * sizeof *x);
        const dci_options o = {.criterion = (dci_criterion)c};
        const dci_samples nodes = table(x, N, 2);
        const dci_target y = target(table(draw_normal(&rng, M, 2, 0.5, 0.3), M, 2));
        CHECK(dci_qp_build(&nodes, &y, &o, NULL, b, NULL) == DCI_OK);
        check_same(b, define_qp(table(x, CHECKED, 2), y.samples, &o).b, CHECKED, 1e-13);
    }
}

static void the_identity_projects_on_the_simplex(void)
{
    const double h[] = {1, 0, 0, 0, 1, 0, 0, 0, 1}, b[] = {0.9, 0.5, -1};
    double w[3];
    dci_report report;
    CHECK(dci_qp_solve(h, b, 3, NULL, w, &report) == DCI_OK);
    check_same(w, (double[]){0.7, 0.3, 0}, 3, 1e-13);
    CHECK_NEAR(report.ess, 1 / 0.58, 1e-12);
    CHECK(dci_qp_solve(h, (double[]){1e13 + 0.5, 1e13, -DBL_MAX}, 3, NULL, w, NULL) == DCI_OK);
    check_same(w, (double[]){0.75, 0.25, 0}, 3, 1e-13);
}

/* Gram matrices of every rank, from a linear programme up, and of several scales. */
static void semidefinite_problems_are_solved(void)
{
    dci_rng rng = {.seed = 4};
    for (size_t trial = 0; trial < 120; trial++) {
        const size_t n = 1 + trial * 7 % 75, rank = trial % 4 ? trial % 9 : n;
        const double scale = pow(1e40, (double)(trial % 3) - 1), pull = trial % 5 ? 0.02 : 1;
        const double *a = draw(&rng, NORMAL, n, rank);
        const reference_qp qp = {n, doubles(n * n), draw_normal(&rng, n, 1, 0, scale * pull), 0};
        for (size_t i = 0; i < n * n; i++)
            for (size_t k = 0; k < rank; k++)
                qp.h[i] += scale * (a[i / n * rank + k] * a[i % n * rank + k]) / (double)rank;
        double *w = doubles(n);
        dci_report report;
        CHECK(dci_qp_solve(qp.h, qp.b, n, NULL, w, &report) == DCI_OK);
        check_valid(w, n);
        CHECK_NEAR(gap_of(qp, w) / scale, 0, 1e-10);
        CHECK_NEAR(report.gap / scale, gap_of(qp, w) / scale, 1e-13);
    }
}

/* A Gaussian kernel's eigenvalues fall smoothly through the rounding of its entries. */
static void a_numerically_singular_matrix_is_solved(void)
{
    dci_rng rng = {.seed = 5};
    for (size_t n = 20; n <= 200; n += 30) {
        const double *x = draw(&rng, NORMAL, n, 1);
        const reference_qp qp = {n, doubles(n * n), doubles(n), 0};
        for (size_t i = 0; i < n * n; i++) qp.h[i] = exp(-pow(x[i / n] - x[i % n], 2));
        for (size_t i = 0; i < n; i++) qp.b[i] = 0.7 * exp(-x[i] * x[i] / 2);
        double *w = doubles(n);
        CHECK(dci_qp_solve(qp.h, qp.b, n, NULL, w, NULL) == DCI_OK);
        CHECK_NEAR(gap_of(qp, w), 0, 1e-10);
    }
}

static void the_gap_of_an_unfinished_solve_is_the_true_one(void)
{
    double *h = doubles(100), *b = doubles(10), w[10];
    for (size_t i = 0; i < 10; i++) h[11 * i] = 1, b[i] = i ? -1000 : 0;
    dci_report report;
    CHECK(dci_qp_solve(h, b, 10, &(dci_options){.max_iterations = 1}, w, &report) ==
          DCI_WARN_NOT_CONVERGED);
    CHECK_NEAR(report.gap, gap_of((reference_qp){10, h, b, 0}, w), 1e-11);
}

static void bad_matrices_are_refused(void)
{
    const double b[3] = {0}, skew[] = {1, 0.5, 0, 1}, saddle[] = {1, 2, 2, 1};
    const double holed[] = {1, 0, 0, not_a_number()}, vast[] = {1e200, 0, 0, 1};
    double w[3];
    CHECK_ERROR(dci_qp_solve(skew, b, 2, NULL, w, &report), DCI_ERR_DATA, "not symmetric");
    CHECK_ERROR(dci_qp_solve(saddle, b, 2, NULL, w, &report), DCI_ERR_DATA, "semidefinite");
    CHECK_ERROR(dci_qp_solve(holed, b, 2, NULL, w, &report), DCI_ERR_DATA, "row 1, column 1");
    CHECK_ERROR(dci_qp_solve(vast, b, 2, NULL, w, &report), DCI_ERR_DATA, "scaled");
    CHECK_ERROR(dci_qp_solve(skew, b, 0, NULL, w, &report), DCI_ERR_ARGUMENT, "empty");
    /* Convex along every edge of the simplex, but not across it. */
    const double hidden[] = {1, 0.9, -0.9, 0.9, 1, 0.9, -0.9, 0.9, 1};
    CHECK_ERROR(dci_qp_solve(hidden, b, 3, NULL, w, &report), DCI_ERR_DATA, "semidefinite");
}

/* With no room for a factor they take thousands of steps, over which the sum must not drift. */
static void near_ties_mostly_converge_without_a_factor(void)
{
    enum { TRIALS = 7, N = 60 };
    const dci_options options = {.method = DCI_METHOD_NAIVE, .matrix_limit = 1};
    dci_rng rng = {.seed = 9};
    int optimal = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        const dci_samples x = table(draw(&rng, NEAR_TIES, N, 3), N, 3);
        const dci_target y = target(table(draw(&rng, HUMP, 100, 3), 100, 3));
        double *w = doubles(N);
        CHECK(dci_solve(&x, &y, &options, w, NULL) >= 0);
        optimal += gap_of(define_qp(x, y.samples, &options), w) < 1e-10;
    }
    CHECK(2 * optimal > TRIALS);
}

void test_qp(void)
{
    TEST(h_and_b_are_the_integrals);
    TEST(builders_match_the_definition_at_every_small_size);
    TEST(the_sweep_gives_the_same_b);
    TEST(the_identity_projects_on_the_simplex);
    TEST(semidefinite_problems_are_solved);
    TEST(a_numerically_singular_matrix_is_solved);
    TEST(the_gap_of_an_unfinished_solve_is_the_true_one);
    TEST(bad_matrices_are_refused);
    TEST(near_ties_mostly_converge_without_a_factor);
}
