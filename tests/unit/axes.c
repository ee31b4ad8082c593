/* The axes on which correlated and skewed outputs are fitted. */
#include "problems.h"

/* The error that 2,000 runs and readings should give, and the spread of one trial about it. */
static const double wanted_error[] = {[COLLINEAR] = 0.05, [DECADES] = 0.06, [DECAY] = 0.055};
static const double trial_spread = 0.012;

/* Six trials are each held to the bound, so it allows three spreads. */
static void awkward_outputs_give_the_true_parameters(void)
{
    dci_rng rng = {.seed = 1};
    for (model kind = COLLINEAR; kind <= DECAY; kind++) {
        const problem p = draw_problem(&rng, kind, 2000, 2000);
        for (size_t c = 0; c < COUNT(own_choice); c++)
            CHECK_NEAR(quiet_error(p, own_choice + c), 0, wanted_error[kind] + 3 * trial_spread);
    }
}

/* Without them, the parameter in the thin direction keeps its initial law, which is 0.43 away, give
 * or take 0.03. With them the error is about 0.08, but the weights may be worth under 100 runs, and
 * it can then be three times that. One bound parts the two cases. */
static void principal_axes_serve_every_method_and_kind_of_cells(void)
{
    const dci_options ways[] = {
        {.cells = DCI_CELLS_AUTO},     {.cells = DCI_CELLS_GRID, .bins = 16},
        {.cells = DCI_CELLS_KMEANS},   {.method = DCI_METHOD_NAIVE},
        {.method = DCI_METHOD_SMOOTH}, {.method = DCI_METHOD_DENSITY},
        {.method = DCI_METHOD_ENTROPY}};
    const double bound = 0.43 - 4 * 0.03;
    dci_rng rng = {.seed = 2};
    const problem p = draw_problem(&rng, COLLINEAR, 400, 400);
    for (size_t way = 0; way < COUNT(ways); way++) {
        dci_options o = ways[way];
        o.axes = DCI_AXES_PRINCIPAL;
        CHECK_NEAR(error_of(p, solve(runs_of(p), readings_of(p), &o, NULL)), 0, bound);
    }
    const dci_options given = {.axes = DCI_AXES_GIVEN};
    CHECK(error_of(p, solve(runs_of(p), readings_of(p), &given, NULL)) > bound);
}

static void only_automatic_cells_and_entropy_choose_their_axes(void)
{
    const dci_options ways[] = {{.cells = DCI_CELLS_GRID},
                                {.cells = DCI_CELLS_KMEANS},
                                {.method = DCI_METHOD_NAIVE},
                                {.method = DCI_METHOD_SMOOTH},
                                {.method = DCI_METHOD_DENSITY}};
    dci_rng rng = {.seed = 3};
    const problem p = draw_problem(&rng, COLLINEAR, 80, 80);
    for (size_t way = 0; way < COUNT(ways); way++) {
        dci_options given = ways[way];
        given.axes = DCI_AXES_GIVEN;
        check_same(solve(runs_of(p), readings_of(p), ways + way, NULL),
                   solve(runs_of(p), readings_of(p), &given, NULL), p.n, 0);
    }
}

static void independent_outputs_are_left_as_given(void)
{
    dci_rng rng = {.seed = 4};
    const problem p = draw_problem(&rng, INDEPENDENT, 500, 500);
    const dci_options given = {.axes = DCI_AXES_GIVEN};
    check_same(solve(runs_of(p), readings_of(p), NULL, NULL),
               solve(runs_of(p), readings_of(p), &given, NULL), p.n, 0);
}

static void principal_axes_give_repeated_outputs_a_density(void)
{
    dci_rng rng = {.seed = 5};
    const problem p = draw_problem(&rng, INDEPENDENT, 300, 300);
    const dci_samples x = runs_of(p);
    const dci_target y = readings_of(p);
    for (size_t i = 0; i < 600; i += 2) {
        p.outputs[i + 1] = 32 - 1.8 * p.outputs[i];
        p.readings[i + 1] = 32 - 1.8 * p.readings[i];
    }
    dci_options o = {.method = DCI_METHOD_DENSITY};
    CHECK_ERROR(dci_solve(&x, &y, &o, doubles(300), &report), DCI_ERR_SINGULAR, "principal axes");
    o.axes = DCI_AXES_PRINCIPAL;
    const dci_samples x_alone = {p.outputs, 300, 1, 2, NULL},
                      y_alone = {p.readings, 300, 1, 2, NULL};
    check_same(solve(x, y, &o, NULL), solve(x_alone, target(y_alone), &o, NULL), 300, 1e-9);
}

/* Reverses the columns, changes the sign of every other one, and gives each its own unit. */
static double *disguise(const double *x, size_t n, size_t dim)
{
    double *y = doubles(n * dim);
    for (size_t k = 0; k < dim; k++) {
        const double unit = (k % 2 ? 1 : -1) * pow(1000, (double)(k % 5) - 2);
        for (size_t i = 0; i < n; i++) y[i * dim + dim - 1 - k] = unit * (x[i * dim + k] + 3);
    }
    return y;
}

/* The two answers must be closer to each other than to the truth, on average. Their cells differ,
 * so one pair may be 0.035 apart, give or take a trial's spread. */
static void order_sign_and_units_of_the_outputs_do_not_matter(void)
{
    dci_rng rng = {.seed = 6};
    double apart[COUNT(own_choice)] = {0}, errors[COUNT(own_choice)] = {0};
    for (model kind = COLLINEAR; kind <= DECAY; kind++) {
        const problem p = draw_problem(&rng, kind, 1000, 500);
        const dci_samples x = table(disguise(p.outputs, p.n, p.dim), p.n, p.dim);
        const dci_target y = target(table(disguise(p.readings, p.m, p.dim), p.m, p.dim));
        for (size_t c = 0; c < COUNT(own_choice); c++) {
            const double *w = solve(runs_of(p), readings_of(p), own_choice + c, NULL);
            const dci_target plain = target(parameters_of(p, w));
            const dci_samples other = parameters_of(p, solve(x, y, own_choice + c, NULL));
            double most = 0;
            for (size_t j = 0; j < other.dim; j++) {
                double ks = 1;
                dci_distance(&other, &plain, j, NULL, &ks, NULL, NULL);
                most = fmax(most, ks);
            }
            CHECK_NEAR(most, 0, 0.035 + 4 * trial_spread);
            apart[c] += most;
            errors[c] += error_of(p, w);
        }
    }
    for (size_t c = 0; c < COUNT(own_choice); c++) CHECK(apart[c] < errors[c]);
}

/* The two fits have different cells, so their errors differ by 0.7 of a trial's spread, and the
 * bound is over four times that. Axes set by the wild runs would lose the thin direction. */
static void wild_runs_do_not_set_the_axes(void)
{
    dci_rng rng = {.seed = 7};
    const problem p = draw_problem(&rng, COLLINEAR, 1000, 500);
    for (size_t c = 0; c < COUNT(own_choice); c++) {
        problem spoilt = p;
        spoilt.outputs = memcpy(doubles(2 * p.n), p.outputs, 2 * p.n * sizeof(double));
        spoilt.outputs[2 * 5] = spoilt.outputs[2 * 5 + 1] = -9999;
        spoilt.outputs[2 * 70] = 1e30;
        spoilt.outputs[2 * 900 + 1] = 9999;
        const double *w = solve(runs_of(spoilt), readings_of(p), own_choice + c, NULL);
        CHECK(w[5] == 0 && w[70] == 0 && w[900] == 0);
        CHECK_NEAR(error_of(p, w), quiet_error(p, own_choice + c), 3 * trial_spread);
    }
}

static double lognormal(double x, size_t axis, void *user)
{
    (void)axis, (void)user;
    return x > 0 ? normal_cdf((log(x) / 3 - 0.3) / 0.5) : 0;
}

static void a_cdf_follows_the_runs_to_their_axes(void)
{
    dci_rng rng = {.seed = 8};
    double *parameters = draw(&rng, NORMAL, 1000, 2), *x = doubles(2000);
    for (size_t i = 0; i < 2000; i++) x[i] = exp(3 * parameters[i]);
    const double *w = solve(table(x, 1000, 2), (dci_target){.cdf = lognormal}, NULL, NULL);
    for (size_t k = 0; k < 2; k++)
        CHECK_NEAR(normal_error(weighted(parameters, 1000, 2, w), k, 0.3, 0.5), 0, 0.05);
}

static void check_cells(problem p, const dci_options *options)
{
    const dci_samples x = runs_of(p);
    const dci_target y = readings_of(p);
    double *w = doubles(p.n);
    size_t *cell_of = temporary(p.n * sizeof *cell_of);
    dci_partition *cells = NULL;
    if (!CHECK(dci_solve_partition(&x, &y, options, w, &cells, NULL) >= 0)) return;
    CHECK(cells->n == p.n && cells->dim == p.dim && !cells->edges && !cells->scales);
    CHECK(dci_classify(cells, &x, NULL, cell_of, NULL) == DCI_OK);
    CHECK(memcmp(cell_of, cells->cell_of, p.n * sizeof *cell_of) == 0);
    double *weights = doubles(cells->cells), *counts = doubles(cells->cells);
    double *sums = doubles(cells->cells);
    for (size_t i = 0; i < p.n; i++) {
        if (cell_of[i] == DCI_NO_CELL) continue;
        weights[cell_of[i]] += w[i];
        counts[cell_of[i]]++;
        sums[cell_of[i]] += p.outputs[i * p.dim + 1];
    }
    check_same(weights, cells->weights, cells->cells, 1e-14);
    for (size_t c = 0; c < cells->cells; c++)
        CHECK_NEAR(cells->centres[c * p.dim + 1] * counts[c], sums[c], 1e-9 * (1 + fabs(sums[c])));
    dci_partition_free(cells);
}

static void classification_agrees_with_cells_on_other_axes(void)
{
    dci_rng rng = {.seed = 9};
    for (model kind = COLLINEAR; kind <= DECAY; kind++) {
        const problem p = draw_problem(&rng, kind, 1100, 100);
        check_cells(p, &(dci_options){.bins = 30});
        for (dci_cells cells = DCI_CELLS_GRID; cells <= DCI_CELLS_KMEANS; cells++)
            check_cells(p, &(dci_options){.cells = cells, .bins = 4, .axes = DCI_AXES_PRINCIPAL});
    }
}

/* Three trials are each held to the bound, so it allows three spreads. On the given axes the errors
 * are about 0.13 or more. */
static void the_sampling_loop_fills_cells_on_other_axes(void)
{
    dci_rng rng = {.seed = 11};
    for (model kind = COLLINEAR; kind <= DECAY; kind++) {
        problem p = draw_problem(&rng, kind, 30000, 2000);
        const dci_plan plan = {.dim = p.dim, .ess = 500, .budget = p.n};
        dci_study *study = create_study(plan, readings_of(p), (dci_options){0});
        size_t more = 0;
        for (p.n = 0; CHECK(dci_study_ask(study, &more, NULL) == DCI_OK) && more; p.n += more)
            CHECK(dci_study_tell(study, more, NULL, p.outputs + p.n * p.dim, NULL) == DCI_OK);
        dci_report report;
        if (CHECK(dci_study_solve(study, &report) == DCI_OK)) {
            size_t *cell_of = temporary(p.n * sizeof *cell_of);
            CHECK(report.ess >= plan.ess);
            CHECK_NEAR(error_of(p, study->weights), 0, wanted_error[kind] + 3 * trial_spread);
            CHECK(dci_classify(study->partition, &study->outputs, NULL, cell_of, NULL) == DCI_OK);
            CHECK(memcmp(cell_of, study->partition->cell_of, p.n * sizeof *cell_of) == 0);
        }
        dci_study_free(study);
    }
}

static double flat(const double *x, void *user)
{
    (void)x, (void)user;
    return 1;
}

static void principal_axes_refuse_what_is_stated_on_the_given_ones(void)
{
    const double low[] = {-9, -9}, high[] = {9, 9};
    dci_options ways[] = {{.box = {low, high}},
                          {.cells = DCI_CELLS_GRID, .range = {low, high}},
                          {.cells = DCI_CELLS_GIVEN, .centres = low, .bins = 1},
                          {.method = DCI_METHOD_DENSITY}};
    dci_rng rng = {.seed = 10};
    const problem p = draw_problem(&rng, COLLINEAR, 20, 20);
    const dci_samples x = runs_of(p);
    for (size_t way = 0; way < COUNT(ways); way++) {
        const dci_target y = ways[way].method ? (dci_target){.density = flat} : readings_of(p);
        ways[way].axes = DCI_AXES_PRINCIPAL;
        CHECK_ERROR(dci_solve(&x, &y, ways + way, doubles(20), &report), DCI_ERR_ARGUMENT,
                    "principal axes");
    }
}

/* The bend is many times the sheet's thickness, which is all that shows the second parameter. */
static void a_bent_sheet_of_runs_is_straightened(void)
{
    dci_rng rng = {.seed = 12};
    const problem p = draw_problem(&rng, BENT, 1500, 400);
    for (size_t c = 0; c < COUNT(own_choice); c++)
        CHECK_NEAR(quiet_error(p, own_choice + c), 0, 0.15);
}

/* A fault of the second sensor swamps the thin direction. That must not cost the first parameter,
 * which the first sensor reads. The offset is 10 times the sheet's thickness, and the noise 15. */
static void an_axis_that_shows_only_a_fault_is_left_out(void)
{
    dci_rng rng = {.seed = 13};
    for (int noisy = 0; noisy <= 1; noisy++) {
        const problem p = draw_problem(&rng, COLLINEAR, 1500, 400);
        for (size_t i = 0; i < p.m; i++)
            p.readings[2 * i + 1] += noisy ? 0.3 * dci_rng_normal(&rng) : 0.2;
        dci_report report;
        const double *w = solve(runs_of(p), readings_of(p), NULL, &report);
        CHECK_NEAR(normal_error(parameters_of(p, w), 0, 0.3, 0.6), 0, 0.2);
        CHECK(report.ess > 300);
    }
}

/* The noise is small beside the bend, so it shows only once that is taken out. */
static void noise_across_a_bent_sheet_does_not_waste_the_runs(void)
{
    dci_rng rng = {.seed = 14};
    const problem p = draw_problem(&rng, BENT, 1500, 400);
    for (size_t i = 0; i < p.m; i++) p.readings[2 * i + 1] += 0.025 * dci_rng_normal(&rng);
    dci_report report;
    solve(runs_of(p), readings_of(p), NULL, &report);
    CHECK(report.ess > 500);
}

/* The outputs p0 and p0 + 0.02 p1, of rows of two parameters. */
static dci_samples near_copies(const double *p, size_t n)
{
    double *x = doubles(2 * n);
    for (size_t i = 0; i < 2 * n; i += 2) {
        x[i] = p[i];
        x[i + 1] = p[i] + 0.02 * p[i + 1];
    }
    return table(x, n, 2);
}

/* The second parameter is uniform on [0, 1] at first, and a sixth of the specimens lie above 1. */
static void a_narrow_target_may_spill_over_the_edge_of_a_thin_axis(void)
{
    dci_rng rng = {.seed = 15};
    const double *p = draw(&rng, UNIFORM, 2000, 2);
    double *specimens = draw(&rng, UNIFORM, 400, 2);
    for (size_t i = 0; i < 400; i++) specimens[2 * i + 1] = 0.95 + 0.05 * dci_rng_normal(&rng);
    const double *w = solve(near_copies(p, 2000), target(near_copies(specimens, 400)), NULL, NULL);
    CHECK_NEAR(mean_of(weighted(p, 2000, 2, w), 1), 0.95, 0.05);
}

/* The second parameter of ten specimens has the mean 0.9, and one of them lies beyond every run. */
static void one_of_a_few_readings_may_lie_beyond_a_thin_axis(void)
{
    const double second[] = {-1, -0.7, -0.3, 0, 0.6, 1, 1.5, 1.8, 2.1, 4};
    dci_rng rng = {.seed = 16};
    const double *p = draw(&rng, NORMAL, 1000, 2);
    double *specimens = draw(&rng, NORMAL, 10, 2);
    for (size_t i = 0; i < 10; i++) specimens[2 * i + 1] = second[i];
    const double *w = solve(near_copies(p, 1000), target(near_copies(specimens, 10)), NULL, NULL);
    CHECK_NEAR(mean_of(weighted(p, 1000, 2, w), 1), 0.9, 0.45);
}

/* The second output is the square of the first, written with five decimals. */
static void the_rounding_of_a_written_table_is_not_an_axis(void)
{
    enum { N = 1001, M = 400 };
    dci_rng rng = {.seed = 17};
    double *x = doubles(2 * N), *y = draw(&rng, UNIFORM, M, 2);
    for (size_t i = 0; i < N; i++) {
        x[2 * i] = (double)i / 500 - 1;
        x[2 * i + 1] = x[2 * i] * x[2 * i];
    }
    round_column(x, N, 2, 1, 1e-5);
    for (size_t i = 0; i < M; i++) {
        y[2 * i] = 2 * sqrt(y[2 * i]) - 1;
        y[2 * i + 1] = y[2 * i] * y[2 * i];
    }
    dci_report report;
    solve(table(x, N, 2), target(table(y, M, 2)), &(dci_options){.axes = DCI_AXES_PRINCIPAL},
          &report);
    CHECK(report.ess > 0.4 * N); /* the exact weights are worth 3/4 of the runs */
}

/* The noise takes many readings below zero, where no run is. */
static void a_logarithm_does_not_magnify_noise(void)
{
    dci_rng rng = {.seed = 18};
    const problem p = draw_problem(&rng, DECADES, 1000, 500);
    for (size_t i = 0; i < p.m * p.dim; i++)
        p.readings[i] += (i % 3 == 1 ? 1.5 : 0.3) * dci_rng_normal(&rng);
    CHECK_NEAR(error_of(p, solve(runs_of(p), readings_of(p), own_choice + 1, NULL)), 0, 0.31);
}

static void outputs_with_two_long_tails_are_straightened(void)
{
    dci_rng rng = {.seed = 19};
    const problem p = draw_problem(&rng, COLLINEAR, 2000, 1500);
    for (size_t i = 0; i < p.n * p.dim; i++) p.outputs[i] = sinh(4 * p.outputs[i]);
    for (size_t i = 0; i < p.m * p.dim; i++) p.readings[i] = sinh(4 * p.readings[i]);
    CHECK_NEAR(quiet_error(p, own_choice + 1), 0, 0.08);
}

static double unequal_tails(double x) { return exp(5.5 * x) - exp(-4 * x); }

/* One tail is some 30 times the other. A logarithm from the end of the lesser gives 0.26. */
static void the_lesser_of_two_long_tails_is_not_a_short_end(void)
{
    dci_rng rng = {.seed = 19};
    const problem p = draw_problem(&rng, COLLINEAR, 2000, 1500);
    for (size_t i = 0; i < p.n * p.dim; i++) p.outputs[i] = unequal_tails(p.outputs[i]);
    for (size_t i = 0; i < p.m * p.dim; i++) p.readings[i] = unequal_tails(p.readings[i]);
    CHECK_NEAR(quiet_error(p, own_choice + 1), 0, wanted_error[COLLINEAR] + 4 * trial_spread);
}

/* Twelve outputs come down to a few axes, which need the cells of twelve. */
static void a_few_axes_that_stand_for_many_outputs_are_cut_finely(void)
{
    enum { TRIALS = 4 };
    dci_rng rng = {.seed = 20};
    double error = 0;
    for (int trial = 0; trial < TRIALS; trial++)
        error += quiet_error(draw_problem(&rng, DECAY, 2000, 2000), NULL) / TRIALS;
    CHECK_NEAR(error, 0, wanted_error[DECAY] + trial_spread);
}

/* The tail of an epidemic spans dozens of decades, and is far out even on a logarithmic axis. */
static void readings_far_down_a_logarithm_still_set_the_axes(void)
{
    const int trials = 3;
    dci_rng rng = {.seed = 21};
    double error = 0;
    for (int trial = 0; trial < trials; trial++)
        error += quiet_error(draw_problem(&rng, EPIDEMIC, 4000, 1000), NULL) / trials;
    CHECK_NEAR(error, 0, 0.12); /* release 1.1.0 has about 0.08, and axes that miss them 0.2 */
}

/* Neighbours on an epidemic's first axis agree in its second about half of the time, and in some
 * draws far more often. Without that axis the error is about 0.25, and with it 0.09. */
static void a_second_axis_that_is_mostly_a_bend_is_kept(void)
{
    dci_rng rng = {.seed = 73};
    CHECK_NEAR(quiet_error(draw_problem(&rng, EPIDEMIC, 4000, 1000), NULL), 0, 0.17);
}

/* Nine of the twelve directions hold only noise, and a fit to those would undo its error. */
static void a_misjudged_noise_level_does_not_ruin_the_answer(void)
{
    dci_rng rng = {.seed = 22};
    const problem p = draw_problem(&rng, DECAY, 2000, 500);
    double noise[MODEL_MOST_OUTPUTS];
    dci_target observed = readings_of(p);
    for (size_t k = 0; k < p.dim; k++) {
        const double level = 0.3 * deviation_of(observed.samples, k);
        for (size_t i = 0; i < p.m; i++) p.readings[i * p.dim + k] += level * dci_rng_normal(&rng);
        noise[k] = 1.3 * level;
    }
    observed.noise = noise;
    const double *w = solve(runs_of(p), observed, own_choice + 1, NULL);
    for (size_t j = 0; j < 3; j++) /* each true spread is about 0.15 */
        CHECK_NEAR(deviation_of(parameters_of(p, w), j), 0.15, 0.075);
}

void test_axes(void)
{
    TEST(awkward_outputs_give_the_true_parameters);
    TEST(principal_axes_serve_every_method_and_kind_of_cells);
    TEST(only_automatic_cells_and_entropy_choose_their_axes);
    TEST(independent_outputs_are_left_as_given);
    TEST(principal_axes_give_repeated_outputs_a_density);
    TEST(order_sign_and_units_of_the_outputs_do_not_matter);
    TEST(wild_runs_do_not_set_the_axes);
    TEST(a_cdf_follows_the_runs_to_their_axes);
    TEST(classification_agrees_with_cells_on_other_axes);
    TEST(the_sampling_loop_fills_cells_on_other_axes);
    TEST(principal_axes_refuse_what_is_stated_on_the_given_ones);
    TEST(a_bent_sheet_of_runs_is_straightened);
    TEST(an_axis_that_shows_only_a_fault_is_left_out);
    TEST(noise_across_a_bent_sheet_does_not_waste_the_runs);
    TEST(a_narrow_target_may_spill_over_the_edge_of_a_thin_axis);
    TEST(one_of_a_few_readings_may_lie_beyond_a_thin_axis);
    TEST(the_rounding_of_a_written_table_is_not_an_axis);
    TEST(a_logarithm_does_not_magnify_noise);
    TEST(outputs_with_two_long_tails_are_straightened);
    TEST(the_lesser_of_two_long_tails_is_not_a_short_end);
    TEST(a_few_axes_that_stand_for_many_outputs_are_cut_finely);
    TEST(readings_far_down_a_logarithm_still_set_the_axes);
    TEST(a_second_axis_that_is_mostly_a_bend_is_kept);
    TEST(a_misjudged_noise_level_does_not_ruin_the_answer);
}
