/* report.misfit, and the warnings about a fit. */
#include "problems.h"

static const dci_options every_way[] = {
    {.cells = DCI_CELLS_AUTO},     {.method = DCI_METHOD_ENTROPY}, {.cells = DCI_CELLS_GRID},
    {.cells = DCI_CELLS_KMEANS},   {.method = DCI_METHOD_NAIVE},   {.method = DCI_METHOD_SMOOTH},
    {.method = DCI_METHOD_DENSITY}};

static int warns(const dci_report *report, dci_status status)
{
    return (int)(report->warnings >> status & 1);
}

/* The misfit may fall short of the KS distance by `slack`, but never pass it. */
static void check_misfit(dci_samples x, dci_target y, const dci_options *options, double slack)
{
    dci_report report;
    double distances[2] = {0, 0};
    x.weights = solve(x, y, options, &report);
    for (size_t k = 0; k < x.dim; k++) dci_distance(&x, &y, k, NULL, distances + k, NULL, NULL);
    CHECK_NEAR(report.misfit, fmax(distances[0], distances[1]) - slack / 2, slack / 2 + 1e-12);
    if (report.warnings == 0)
        CHECK_NEAR(distances[report.worst_output], report.misfit, slack + 1e-12);
    double squares = 0;
    for (size_t i = 0; i < x.n; i++) squares += x.weights[i] * x.weights[i];
    CHECK_NEAR(report.ess * squares, 1, 1e-12);
}

static double narrow(double x, size_t axis, void *user)
{
    (void)axis, (void)user;
    return normal_cdf((x - 0.2) / 0.6);
}

static void the_misfit_is_the_largest_ks_distance(void)
{
    dci_rng rng = {.seed = 1};
    for (size_t dim = 1; dim <= 2; dim++) {
        const dci_samples x =
            weighted(draw(&rng, NORMAL, 100, dim), 100, dim, draw(&rng, HUMP, 100, 1));
        const double *y = draw_normal(&rng, 3000, dim, 0.2, 0.6), *mass = draw(&rng, HUMP, 3000, 1);
        for (size_t way = 0; way < COUNT(every_way); way++)
            check_misfit(x, target(weighted(y, 90, dim, mass)), every_way + way, 0);
        /* Beyond 512 readings it is taken at points that are up to two strata apart. */
        check_misfit(x, target(table(y, 900, dim)), NULL, 0.01);
        check_misfit(x, target(table(y, 3000, dim)), NULL, 0.01);
        check_misfit(x, target(weighted(y, 3000, dim, mass)), NULL, 0.01);
        check_misfit(x, (dci_target){.cdf = narrow}, NULL, 1 / 512.0);
    }
}

static void a_sensor_with_an_offset_is_named(void)
{
    const size_t trials = 10;
    dci_rng rng = {.seed = 2};
    size_t warned = 0, named = 0;
    for (size_t trial = 0; trial < trials; trial++) {
        const problem p = draw_problem(&rng, SWING, 1000, 200);
        const size_t sensor = 3 * trial % p.dim;
        const double offset = deviation_of(readings_of(p).samples, sensor);
        for (size_t i = 0; i < p.m; i++) p.readings[i * p.dim + sensor] += offset;
        dci_report report;
        solve(runs_of(p), readings_of(p), every_way + trial % 2, &report);
        warned += warns(&report, DCI_WARN_MISFIT) || warns(&report, DCI_WARN_UNCOVERED);
        named += report.worst_output == sensor;
    }
    CHECK(10 * warned >= 9 * trials && 2 * named > trials);
}

/* So strong a penalty leaves the weights all but even. */
static void a_misfit_says_what_to_look_for(void)
{
    dci_rng rng = {.seed = 3};
    const problem p = draw_problem(&rng, INDEPENDENT, 300, 1000);
    const dci_samples x = runs_of(p);
    const dci_target y = readings_of(p);
    const dci_options blurred = {.method = DCI_METHOD_SMOOTH, .smoothing = 1e4};
    dci_report report;
    CHECK(dci_solve(&x, &y, &blurred, doubles(p.n), &report) == DCI_WARN_MISFIT);
    CHECK(report.warnings == 1u << DCI_WARN_MISFIT && report.misfit > 0.2);
    CHECK(strstr(report.message, report.worst_output ? "output 1" : "output 0"));
    CHECK(strstr(report.message, "offset in its sensor") && strstr(report.message, "add runs"));
}

/* Each output is matched, but the parameter that only their difference shows is not. */
static void a_missed_thin_direction_asks_for_principal_axes(void)
{
    dci_rng rng = {.seed = 10};
    const problem p = draw_problem(&rng, COLLINEAR, 400, 400);
    const dci_samples x = runs_of(p);
    const dci_target y = readings_of(p);
    dci_options smooth = {.method = DCI_METHOD_SMOOTH};
    double *w = doubles(p.n);
    CHECK_ERROR(dci_solve(&x, &y, &smooth, w, &report), DCI_WARN_MISFIT, "principal");
    CHECK(error_of(p, w) > 0.3);
    smooth.axes = DCI_AXES_PRINCIPAL;
    /* The weights are worth some 70 runs. This is Kolmogorov's 1% point for those and the readings.
     */
    CHECK_NEAR(quiet_error(p, &smooth), 0, 1.63 * sqrt(1.0 / 70 + 1.0 / 400));
}

static void an_older_warning_comes_first(void)
{
    dci_rng rng = {.seed = 4};
    const problem p = draw_problem(&rng, INDEPENDENT, 1000, 300);
    for (size_t i = 0; i < p.m; i++) p.readings[2 * i + 1] += 9;
    const dci_samples x = runs_of(p);
    const dci_target y = readings_of(p);
    dci_report report;
    CHECK(dci_solve(&x, &y, NULL, doubles(p.n), &report) == DCI_WARN_UNCOVERED);
    CHECK(warns(&report, DCI_WARN_UNCOVERED) && warns(&report, DCI_WARN_LOW_ESS));
    CHECK(report.worst_output == 1 && strstr(report.message, "most of all in output 1"));
}

/* A method is either as good as without the run, or says which it is. */
static void a_wild_run_is_harmless_or_named(void)
{
    dci_rng rng = {.seed = 5};
    size_t spoilt = 0;
    for (size_t dim = 1; dim <= 2; dim++) {
        double *x = draw(&rng, NORMAL, 300, dim);
        const dci_target y = target(table(draw_normal(&rng, 500, dim, 0.3, 0.5), 500, dim));
        x[300 * dim - 1] = -9999;
        for (size_t way = 0; way < COUNT(every_way); way++) {
            dci_report clean, report;
            solve(table(x, 299, dim), y, every_way + way, &clean);
            solve(table(x, 300, dim), y, every_way + way, &report);
            if (report.misfit < clean.misfit + 0.05) continue;
            spoilt++;
            CHECK(way >= 2 && warns(&report, DCI_WARN_MISFIT) && report.worst_output == dim - 1);
            CHECK(strstr(report.message, "row 299") && strstr(report.message, "remove that run"));
        }
    }
    CHECK(spoilt >= 4); /* a grid always is, and in two outputs so is the criterion */
}

static void a_handful_of_many_runs_is_a_warning(void)
{
    dci_rng rng = {.seed = 6};
    const dci_samples x = table(draw(&rng, NORMAL, 2000, 1), 2000, 1);
    const dci_target y = target(table(draw_normal(&rng, 3, 1, 0.5, 1e-5), 3, 1));
    const dci_options naive = {.method = DCI_METHOD_NAIVE};
    dci_report report;
    CHECK(dci_solve(&x, &y, &naive, doubles(2000), &report) == DCI_WARN_LOW_ESS);
    CHECK(report.ess < 3 && strstr(report.message, "of the 2000 runs"));
    CHECK(strstr(report.message, "output 0") && strstr(report.message, "add runs"));
}

static void tiny_tables_give_no_warning(void)
{
    const double x[] = {0, 1, 3, 4}, y[] = {0.5, 2, 2.5, 3.5};
    for (size_t way = 0; way + 1 < COUNT(every_way); way++)
        for (size_t m = 1; m <= 4; m++) {
            dci_report report;
            solve(table(x, 4, 1), target(table(y, m, 1)), every_way + way, &report);
            CHECK(report.warnings == 0 && report.message[0] == '\0');
        }
}

static void cells_that_the_user_made_coarse_give_no_warning(void)
{
    dci_rng rng = {.seed = 7};
    for (size_t dim = 1; dim <= 2; dim++) {
        const dci_samples x = table(draw(&rng, NORMAL, 1000, dim), 1000, dim);
        const dci_target y = target(table(draw_normal(&rng, 1500, dim, 0.3, 0.4), 1500, dim));
        double worst = 0;
        for (dci_cells cells = DCI_CELLS_AUTO; cells <= DCI_CELLS_GIVEN; cells++)
            for (size_t bins = 1; bins <= 4; bins++) {
                dci_options o = {.cells = cells, .bins = bins};
                if (cells == DCI_CELLS_GIVEN) o.centres = x.x;
                dci_report report;
                solve(x, y, &o, &report);
                CHECK(report.warnings == 0);
                worst = fmax(worst, report.misfit);
            }
        CHECK(worst > 0.25);
    }
}

static void well_posed_problems_seldom_warn(void)
{
    const size_t trials = 150;
    dci_rng rng = {.seed = 8};
    size_t alarms = 0;
    for (size_t trial = 0; trial < trials; trial++) {
        const size_t dim = 1 + trial % 2, n = 30 + trial, m = 3 + trial * 37 % 200;
        const dci_samples x = table(draw(&rng, UNIFORM, n, dim), n, dim);
        dci_report report;
        solve(x, target(table(draw(&rng, HUMP, m, dim), m, dim)), every_way + trial % 7, &report);
        alarms += warns(&report, DCI_WARN_MISFIT) || warns(&report, DCI_WARN_LOW_ESS);
    }
    CHECK(50 * alarms < trials);
}

static void the_density_method_names_a_weight_that_dwarfs_the_rest(void)
{
    dci_rng rng = {.seed = 9};
    const problem p = draw_problem(&rng, INDEPENDENT, 50, 50);
    double *mass = draw(&rng, HUMP, 50, 1);
    mass[17] = 1e300;
    const dci_samples x = weighted(p.outputs, 50, 2, mass);
    const dci_target y = readings_of(p);
    CHECK_ERROR(dci_ratios(&x, &y, NULL, doubles(50), &report), DCI_ERR_SINGULAR, "row 17 dwarfs");
}

/* The kernels blur two narrow lots by a KS distance of about 0.075, which is many times chance. */
static void the_usual_bias_of_a_method_is_no_misfit(void)
{
    enum { N = 20000 };
    dci_rng rng = {.seed = 11};
    double *y = draw_normal(&rng, N, 1, 0, 0.065);
    for (size_t i = 0; i < N; i++) y[i] += i % 2 ? 0.7 : -0.7;
    dci_report report;
    solve(table(draw(&rng, NORMAL, N, 1), N, 1), target(table(y, N, 1)), every_way + 6, &report);
    CHECK(report.misfit > 0.05 && !warns(&report, DCI_WARN_MISFIT));
}

/* Runs and readings are even lattices, and the first output of the readings is moved by 0.24, which
 * is 1.7 standard errors. Chance does that to one output in 0.6% of sound data sets, and to one of
 * 16 in 10%. So strong a penalty leaves the weights even. */
static void one_of_many_outputs_may_be_further_off(void)
{
    enum { N = 100, DIM = 16 };
    const size_t strides[DIM] = {1, 3, 7, 9, 11, 13, 17, 19, 21, 23, 27, 29, 31, 33, 37, 39};
    const dci_options even = {.method = DCI_METHOD_SMOOTH, .smoothing = 1e6};
    double *x = doubles(N * DIM), *y = doubles(N * DIM);
    for (size_t i = 0; i < N * DIM; i++) {
        x[i] = (double)(i / DIM * strides[i % DIM] % N) / N;
        y[i] = x[i] + (i % DIM ? 0 : 0.235);
    }
    for (size_t dim = 1; dim <= DIM; dim += DIM - 1) {
        dci_report report;
        solve((dci_samples){x, N, dim, DIM, NULL}, target((dci_samples){y, N, dim, DIM, NULL}),
              &even, &report);
        CHECK(warns(&report, DCI_WARN_MISFIT) == (dim == 1));
    }
}

/* Two runs lie between the bulk and the wild one, as they would in a long tail. */
static void a_run_far_beyond_a_long_tail_is_wild(void)
{
    dci_rng rng = {.seed = 12};
    double *x = draw(&rng, NORMAL, 500, 1);
    x[1] = x[2] = 30;
    x[3] = 1e30;
    dci_report report;
    solve(table(x, 500, 1), target(table(draw_normal(&rng, 500, 1, 0.3, 0.5), 500, 1)),
          every_way + 2, &report);
    CHECK(report.cause == DCI_CAUSE_WILD_RUN && report.row == 3);
}

/* Each output already has its observed law, and the run hides only that they are correlated. */
static void a_wild_run_is_named_though_each_output_fits(void)
{
    dci_rng rng = {.seed = 13};
    double *x = draw(&rng, NORMAL, 300, 2), *y = doubles(600);
    for (size_t i = 0; i < 300; i++) y[2 * i] = y[2 * i + 1] = x[2 * i];
    x[2 * 9] = 9999;
    dci_report report;
    solve(table(x, 300, 2), target(table(y, 300, 2)), every_way + 5, &report);
    CHECK(report.cause == DCI_CAUSE_WILD_RUN && report.row == 9);
}

/* On a line, the naive method goes by the order of the runs, and hardly by their distance. */
static void a_wild_run_that_does_no_harm_is_no_warning(void)
{
    dci_rng rng = {.seed = 14};
    double *x = draw(&rng, NORMAL, 500, 1);
    x[0] = 9999;
    const dci_target y = target(table(draw_normal(&rng, 500, 1, 0.3, 0.5), 500, 1));
    dci_report report;
    CHECK_NEAR(solve(table(x, 500, 1), y, every_way + 4, &report)[0], 0, 1e-4);
    CHECK(report.warnings == 0);
}

/* The run is between 10 and 100 times the bulk away. It widens the kernels, so the fit does miss.
 */
static void a_nearer_run_is_named_if_the_fit_misses(void)
{
    dci_rng rng = {.seed = 15};
    double *x = draw(&rng, NORMAL, 500, 1);
    x[5] = 170;
    const dci_target y = target(table(draw_normal(&rng, 2000, 1, 1, 0.8), 2000, 1));
    dci_report report;
    solve(table(x, 500, 1), y, every_way + 6, &report);
    CHECK(report.cause == DCI_CAUSE_WILD_RUN && report.row == 5);
}

/* The second parameter moves by 0.17, a KS distance of 0.07: more than chance, but little harm. */
static void a_slight_miss_of_a_thin_direction_is_no_warning(void)
{
    dci_rng rng = {.seed = 16};
    const problem p = draw_problem(&rng, COLLINEAR, 3000, 3000);
    for (size_t i = 0; i < 2 * p.n; i++) p.readings[i] = p.outputs[i] + (i % 2 ? 0.02 * 0.17 : 0);
    dci_report report;
    const double *w = solve(runs_of(p), readings_of(p), every_way + 5, &report);
    CHECK_NEAR(normal_error(parameters_of(p, w), 1, 0.17, 1), 0.07, 0.04);
    CHECK(report.warnings == 0);
}

void test_warnings(void)
{
    TEST(the_misfit_is_the_largest_ks_distance);
    TEST(a_sensor_with_an_offset_is_named);
    TEST(a_misfit_says_what_to_look_for);
    TEST(a_missed_thin_direction_asks_for_principal_axes);
    TEST(an_older_warning_comes_first);
    TEST(a_wild_run_is_harmless_or_named);
    TEST(a_handful_of_many_runs_is_a_warning);
    TEST(tiny_tables_give_no_warning);
    TEST(cells_that_the_user_made_coarse_give_no_warning);
    TEST(well_posed_problems_seldom_warn);
    TEST(the_density_method_names_a_weight_that_dwarfs_the_rest);
    TEST(the_usual_bias_of_a_method_is_no_misfit);
    TEST(one_of_many_outputs_may_be_further_off);
    TEST(a_run_far_beyond_a_long_tail_is_wild);
    TEST(a_wild_run_is_named_though_each_output_fits);
    TEST(a_wild_run_that_does_no_harm_is_no_warning);
    TEST(a_nearer_run_is_named_if_the_fit_misses);
    TEST(a_slight_miss_of_a_thin_direction_is_no_warning);
}
