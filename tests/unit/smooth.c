#include "support.h"

static void weights_minimise_the_ridged_objective(void)
{
    enum { N = 110, M = 60 };
    dci_rng rng = {.seed = 1};
    for (size_t trial = 0; trial < 48; trial++) {
        const size_t dim = 1 + trial % 3;
        const dci_options o = {.method = DCI_METHOD_SMOOTH,
                               .criterion = (dci_criterion)(trial / 24),
                               .smoothing = trial % 5 ? 0 : 0.05,
                               .matrix_limit = trial % 7 == 1};
        double *mass = draw(&rng, UNIFORM, N, 1), total = 0;
        for (size_t i = 0; i < N; i++) total += mass[i];
        const dci_samples x = weighted(draw(&rng, (shape)(trial % SHAPES), N, dim), N, dim, mass);
        const dci_samples y = weighted(draw(&rng, HUMP, M, dim), M, dim, mass);
        const reference_qp qp = define_qp(x, y, &o);
        for (size_t i = 0; i < N; i++)
            qp.h[i * N + i] += (trial % 5 ? 1 : 0.05) * qp.spread / (N * mass[i] / total);
        dci_report report;
        CHECK_NEAR(gap_of(qp, solve(x, target(y), &o, &report)), 0, 1e-10);
        CHECK(dim > 1 || report.iterations == 0);
    }
}

static void strong_smoothing_keeps_the_initial_weights(void)
{
    const double x[] = {0, 0.3, 1, 0.5, 0.4, 0.8, 0.9, 0.1}, mass[] = {0.1, 0.2, 0.3, 0.4};
    const dci_options o = {.method = DCI_METHOD_SMOOTH, .smoothing = 1e10};
    for (size_t dim = 1; dim <= 2; dim++) {
        double w[4];
        const dci_samples runs = weighted(x, 4, dim, mass);
        const dci_target observed = target(table(x, 2, dim));
        CHECK(dci_solve(&runs, &observed, &o, w, NULL) == DCI_OK);
        check_same(w, mass, 4, 1e-8);
    }
}

static void one_observation_needs_no_smoothing(void)
{
    dci_rng rng = {.seed = 2};
    const dci_samples x = table(draw(&rng, UNIFORM, 50, 2), 50, 2);
    const dci_target y = target(table((double[]){0.4, 0.6}, 1, 2));
    check_same(solve(x, y, &(dci_options){.method = DCI_METHOD_SMOOTH}, NULL),
               solve(x, y, &(dci_options){.method = DCI_METHOD_NAIVE}, NULL), 50, 1e-12);
}

static void initial_weights_may_span_many_decades(void)
{
    dci_rng rng = {.seed = 3};
    for (size_t trial = 0; trial < 60; trial++) {
        const size_t dim = 1 + trial % 3, heavy = trial % 4 ? 1 + trial % 5 : 40;
        const dci_options o = {.method = DCI_METHOD_SMOOTH, .matrix_limit = trial % 7 == 0};
        double *mass = draw(&rng, UNIFORM, 80, 1);
        for (size_t i = 0; i < 80; i++)
            mass[i] = i < heavy ? 1 : i < 40 ? pow(1e-20, mass[i]) : pow(1e-250, mass[i]) * 1e-22;
        const double *w = solve(weighted(draw(&rng, UNIFORM, 80, dim), 80, dim, mass),
                                target(table(draw(&rng, HUMP, 30, dim), 30, dim)), &o, NULL);
        check_same(w + 40, doubles(40), 40, 1e-17);
    }
}

static void memory_grows_linearly(void)
{
    const dci_options o = {.method = DCI_METHOD_SMOOTH};
    const dci_samples some = table(NULL, 10000, 5), more = table(NULL, 100000, 5);
    const dci_target observed = target(some);
    CHECK(dci_solve_size(&more, &observed, &o) < 10 * dci_solve_size(&some, &observed, &o));
}

void test_smooth(void)
{
    TEST(weights_minimise_the_ridged_objective);
    TEST(strong_smoothing_keeps_the_initial_weights);
    TEST(one_observation_needs_no_smoothing);
    TEST(initial_weights_may_span_many_decades);
    TEST(memory_grows_linearly);
}
