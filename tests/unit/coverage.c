/* report.uncovered and its warning. */
#include "support.h"

static double uncovered(dci_samples x, dci_target y, dci_options options)
{
    double *w = doubles(x.n);
    dci_report report;
    const dci_status status = dci_solve(&x, &y, &options, w, &report);
    check_valid(w, x.n);
    CHECK(status == (report.uncovered > 0.05 ? DCI_WARN_UNCOVERED : DCI_OK));
    CHECK((status == DCI_OK) == (report.message[0] == '\0'));
    return report.uncovered;
}

static const dci_options one_cell = {.cells = DCI_CELLS_GRID, .bins = 1};

/* Readings of the runs' own law pass the furthest run by chance. Now and then 200 runs fall so
 * short that those are a twentieth, so one trial in three may. */
static void covered_observations_raise_no_warning(void)
{
    const size_t dims[] = {1, 2, 5, 10};
    dci_rng rng = {.seed = 1};
    for (size_t d = 0; d < COUNT(dims); d++) {
        const size_t dim = dims[d];
        int narrower_missed = 0, alike_missed = 0;
        for (int trial = 0; trial < 3; trial++) {
            const dci_samples x = table(draw(&rng, NORMAL, 200, dim), 200, dim);
            const dci_samples narrower = table(draw_normal(&rng, 600, dim, 0.2, 0.7), 600, dim);
            const dci_samples alike = table(draw(&rng, NORMAL, 600, dim), 600, dim);
            narrower_missed += uncovered(x, target(narrower), one_cell) >= 0.02;
            alike_missed += uncovered(x, target(alike), one_cell) >= 0.05;
        }
        CHECK(narrower_missed <= 1 && alike_missed <= 1);
    }
}

static void runs_on_a_curve_or_lattice_cover_their_like(void)
{
    dci_rng rng = {.seed = 2};
    for (shape kind = CURVE; kind <= LATTICE; kind++) {
        const dci_samples x = table(draw(&rng, kind, 300, 3), 300, 3);
        CHECK(uncovered(x, target(table(draw(&rng, kind, 300, 3), 300, 3)), one_cell) < 0.05);
    }
}

static double standard(double x, size_t axis, void *user)
{
    (void)axis, (void)user;
    return normal_cdf(x);
}

static void mass_beyond_the_runs_is_measured(void)
{
    dci_rng rng = {.seed = 3};
    double *x = draw(&rng, UNIFORM, 2000, 1);
    for (size_t i = 0; i < 2000; i++) x[i] = 0.05 - 6 * x[i];
    const dci_samples y = table(draw(&rng, NORMAL, 10000, 1), 10000, 1);
    /* The last run falls short of the edge by 0.003 on average, which is 0.001 of the mass. */
    CHECK_NEAR(uncovered(table(x, 2000, 1), (dci_target){.cdf = standard}, one_cell),
               normal_cdf(-0.05), 0.01);
    CHECK_NEAR(uncovered(table(x, 2000, 1), target(y), one_cell), normal_cdf(-0.05),
               0.01 + 4 * 0.005);
}

static void a_hole_in_the_runs_is_seen(void)
{
    enum { N = 1500 };
    dci_rng rng = {.seed = 4};
    for (size_t dim = 1; dim <= 3; dim++) {
        double *x = draw(&rng, NORMAL, N, dim), *mass = doubles(N), *half = doubles(1000);
        for (size_t i = 0; i < N * dim; i++) mass[i / dim] += x[i] * x[i];
        for (size_t i = 0; i < N; i++) mass[i] = mass[i] > 1.2;
        double *y = draw_normal(&rng, 1000, dim, 0, 0.1);
        const dci_samples shell = weighted(x, N, dim, mass);
        CHECK(uncovered(shell, target(table(y, 1000, dim)), one_cell) > 0.95);
        for (size_t i = 0; i < 1000; i++) half[i] = i % 4 ? 1 : 3;
        for (size_t i = 0; i < 1000; i += 4) y[i * dim] += 1.5;
        CHECK_NEAR(uncovered(shell, target(weighted(y, 1000, dim, half)), one_cell), 0.5,
                   4 * 0.5 / sqrt(512));
    }
}

static void runs_on_a_diagonal_do_not_cover_a_square(void)
{
    dci_rng rng = {.seed = 5};
    double *x = draw(&rng, UNIFORM, 400, 2);
    for (size_t i = 0; i < 400; i++) x[2 * i + 1] = x[2 * i];
    const dci_samples runs = table(x, 400, 2);
    const dci_target y = target(table(draw(&rng, UNIFORM, 1000, 2), 1000, 2));
    const dci_options grid = {.cells = DCI_CELLS_GRID, .bins = 4};
    CHECK(uncovered(runs, y, grid) > 0.75); /* what lies off the four diagonal cells */
    CHECK_ERROR(dci_solve(&runs, &y, &grid, doubles(400), &report), DCI_WARN_UNCOVERED, "reach 0.");
}

static void a_constant_output_covers_only_its_value(void)
{
    const double x[] = {2, 2, 2}, y[] = {2, 2, 2, 2.001};
    CHECK_NEAR(uncovered(table(x, 3, 1), target(table(y, 4, 1)), one_cell), 0.25, 1e-15);
}

static void a_wild_run_does_not_hide_mass_beyond_the_others(void)
{
    double x[1001], y[100];
    for (size_t i = 0; i < 1001; i++) x[i] = i < 1000 ? (double)i / 1000 : 9999;
    for (size_t i = 0; i < 100; i++) y[i] = i < 90 ? (double)i / 90 : 1.005;
    CHECK_NEAR(uncovered(table(x, 1001, 1), target(table(y, 100, 1)), one_cell), 0.1, 0.015);
}

static void discrete_runs_do_not_cover_the_gaps_between_them(void)
{
    double x[200];
    for (size_t i = 0; i < 200; i++) x[i] = (double)(i % 2);
    const dci_samples y = table((double[]){0, 0.3, 0.6, 1}, 4, 1);
    CHECK_NEAR(uncovered(table(x, 200, 1), target(y), one_cell), 0.5, 1e-15);
}

/* Two standard errors are allowed for, so a few in a hundred may warn. */
static void few_observations_seldom_raise_a_false_warning(void)
{
    dci_rng rng = {.seed = 6};
    int warnings = 0;
    for (int trial = 0; trial < 60; trial++) {
        const dci_samples x = table(draw(&rng, NORMAL, 200, 10), 200, 10);
        warnings +=
            uncovered(x, target(table(draw(&rng, NORMAL, 20, 10), 20, 10)), one_cell) > 0.05;
    }
    CHECK(warnings <= 6);
}

/* The runs are so dense that the readings' slight scatter is many times their spacing. */
static void readings_just_off_a_line_of_runs_are_covered(void)
{
    dci_rng rng = {.seed = 7};
    double *x = draw(&rng, NORMAL, 4000, 2), *y = draw_normal(&rng, 300, 2, 0, 0.6);
    for (size_t i = 0; i < 4000; i++) x[2 * i + 1] = x[2 * i];
    for (size_t i = 0; i < 300; i++) y[2 * i + 1] = y[2 * i] + 0.03 * y[2 * i + 1];
    CHECK(uncovered(table(x, 4000, 2), target(table(y, 300, 2)), one_cell) < 0.05);
}

static void a_hole_is_seen_among_only_eight_runs(void)
{
    const double x[] = {0, 0.1, 0.2, 0.3, 5, 5.1, 5.2, 5.3}, y[] = {2.4, 2.6, 2.8};
    CHECK_NEAR(uncovered(table(x, 8, 1), target(table(y, 3, 1)), one_cell), 1, 1e-12);
}

/* Half of the runs and readings saturate, at limits that differ in their last bits. */
static void a_limit_that_differs_by_a_rounding_is_covered(void)
{
    dci_rng rng = {.seed = 8};
    double *x = draw(&rng, NORMAL, 300, 1), *y = draw_normal(&rng, 100, 1, 0.3, 0.5);
    for (size_t i = 0; i < 300; i++) x[i] = fmin(x[i], 0.3);
    for (size_t i = 0; i < 100; i++) y[i] = fmin(y[i], 0.3 + 1e-15);
    CHECK(uncovered(table(x, 300, 1), target(table(y, 100, 1)), one_cell) < 0.05);
}

void test_coverage(void)
{
    TEST(a_wild_run_does_not_hide_mass_beyond_the_others);
    TEST(discrete_runs_do_not_cover_the_gaps_between_them);
    TEST(few_observations_seldom_raise_a_false_warning);
    TEST(covered_observations_raise_no_warning);
    TEST(runs_on_a_curve_or_lattice_cover_their_like);
    TEST(mass_beyond_the_runs_is_measured);
    TEST(a_hole_in_the_runs_is_seen);
    TEST(runs_on_a_diagonal_do_not_cover_a_square);
    TEST(a_constant_output_covers_only_its_value);
    TEST(readings_just_off_a_line_of_runs_are_covered);
    TEST(a_hole_is_seen_among_only_eight_runs);
    TEST(a_limit_that_differs_by_a_rounding_is_covered);
}
