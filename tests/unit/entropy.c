/* The entropy method on tables and CDFs, with and without noise. */
#include "problems.h"

static const dci_options entropy = {.method = DCI_METHOD_ENTROPY};

/* The runs with their weights, which must come with no warning. */
static dci_samples fit(dci_samples x, dci_target y)
{
    dci_report report;
    x.weights = solve(x, y, &entropy, &report);
    CHECK(report.warnings == 0 && report.iterations < 30 && report.cells == 0);
    return x;
}

static double narrow(double x, size_t axis, void *user)
{
    (void)axis, (void)user;
    return normal_cdf((x - 0.3) / 0.5);
}

static double joint_narrow(const double *x, void *user) { return narrow(*x, 0, user); }

static void every_form_of_a_law_is_followed(void)
{
    dci_rng rng = {.seed = 1};
    const dci_samples x = table(draw(&rng, NORMAL, 2100, 1), 2100, 1);
    double *y = draw(&rng, UNIFORM, 20000, 1), *mass = doubles(20000);
    for (size_t i = 0; i < 20000; i++) {
        const double z = 8 * y[i] - 4;
        y[i] = 0.3 + 0.5 * z;
        mass[i] = exp(-z * z / 2);
    }
    dci_target laws[4] = {{.cdf = narrow}, {.joint_cdf = joint_narrow}};
    laws[2].samples = table(draw_normal(&rng, 10000, 1, 0.3, 0.5), 10000, 1);
    laws[3].samples = weighted(y, 20000, 1, mass);
    for (size_t j = 0; j < COUNT(laws); j++)
        CHECK_NEAR(normal_error(fit(x, laws[j]), 0, 0.3, 0.5), 0, 0.025);
}

static void runs_that_already_match_keep_their_initial_weights(void)
{
    dci_rng rng = {.seed = 2};
    for (size_t dim = 1; dim <= 3; dim++) {
        double *mass = draw(&rng, UNIFORM, 150, 1), total = 0;
        for (size_t i = 0; i < 150; i++) total += mass[i];
        for (size_t i = 0; i < 150; i++) mass[i] /= total;
        const dci_samples x = weighted(draw(&rng, NORMAL, 150, dim), 150, dim, mass);
        check_same(fit(x, target(x)).weights, mass, 150, 1e-12);
    }
}

/* The runs are standard normals, weighted to have the mean 0.5 in a parameter that is not seen.
 * The weights are worth 1,450 runs, for which 0.06 is Kolmogorov's 0.01% point. Without the initial
 * weights that parameter would miss by 0.2. */
static void initial_weights_decide_what_the_data_do_not(void)
{
    dci_rng rng = {.seed = 3};
    double *parameters = draw(&rng, NORMAL, 3000, 2), *mass = doubles(3000);
    for (size_t i = 0; i < 3000; i++) mass[i] = exp(0.5 * parameters[2 * i + 1]);
    const dci_samples x = {parameters, 3000, 1, 2, mass};
    const double *w = fit(x, target(table(draw_normal(&rng, 2000, 1, 0.3, 0.5), 2000, 1))).weights;
    CHECK_NEAR(normal_error(weighted(parameters, 3000, 2, w), 0, 0.3, 0.5), 0, 0.06);
    CHECK_NEAR(normal_error(weighted(parameters, 3000, 2, w), 1, 0.5, 1), 0, 0.06);
}

static void noise_is_not_taken_for_variation(void)
{
    dci_rng rng = {.seed = 4};
    const dci_samples x = table(draw(&rng, NORMAL, 5000, 1), 5000, 1);
    dci_target laws[] = {{.cdf = NULL}, {.cdf = narrow}};
    laws[0].samples = table(draw_normal(&rng, 2000, 1, 0.3, 0.5), 2000, 1);
    CHECK_NEAR(deviation_of(fit(x, laws[0]), 0), 0.5, 0.03);
    for (size_t j = 0; j < COUNT(laws); j++) {
        laws[j].noise = (double[]){0.3};
        CHECK_NEAR(deviation_of(fit(x, laws[j]), 0), 0.4, 0.03);
    }
}

static void noise_on_many_readings_of_a_curve_gives_no_warning(void)
{
    dci_rng rng = {.seed = 5};
    const problem p = draw_problem(&rng, DECAY, 2500, 1000);
    const double wanted = 0.07, trial_spread = 0.015;
    CHECK_NEAR(error_of(p, fit(runs_of(p), add_noise(&rng, p, 0, 0.3)).weights), 0,
               wanted + 2 * trial_spread);
}

/* The spread behind the noise scatters by 0.01 and is a little wide, so two trials are averaged. */
static void one_output_may_be_exact_and_another_noisy(void)
{
    dci_rng rng = {.seed = 6};
    double spreads[2] = {0, 0};
    for (int trial = 0; trial < 2; trial++) {
        const problem p = draw_problem(&rng, INDEPENDENT, 1500, 2000);
        const dci_samples fitted = fit(runs_of(p), add_noise(&rng, p, 1, 0.75));
        for (size_t k = 0; k < 2; k++) spreads[k] += deviation_of(fitted, k) / 2;
    }
    CHECK_NEAR(spreads[0], 0.6, 0.04);
    CHECK_NEAR(spreads[1], 0.5, 0.04);
}

static void noise_of_zero_is_no_noise(void)
{
    dci_rng rng = {.seed = 7};
    const problem p = draw_problem(&rng, COLLINEAR, 100, 100);
    check_same(fit(runs_of(p), add_noise(&rng, p, 0, 0)).weights,
               fit(runs_of(p), readings_of(p)).weights, p.n, 0);
}

/* No weights can follow such readings, so the misfit check gives its false alarm in up to 2% of
 * trials. */
static void readings_that_are_all_noise_teach_nothing(void)
{
    dci_rng rng = {.seed = 8};
    int warned = 0;
    for (int trial = 0; trial < 4; trial++) {
        const problem p = draw_problem(&rng, INDEPENDENT, 200, 200);
        dci_report report;
        const double *w = solve(runs_of(p), add_noise(&rng, p, 0, 1e4), &entropy, &report);
        for (size_t i = 0; i < p.n; i++) CHECK_NEAR(w[i] * (double)p.n, 1, 0.05);
        warned += report.warnings != 0;
    }
    CHECK(warned <= 2);
}

static void wild_readings_do_not_bend_the_rest(void)
{
    dci_rng rng = {.seed = 12};
    const problem p = draw_problem(&rng, COLLINEAR, 1000, 1000);
    const double clean = quiet_error(p, &entropy);
    for (size_t i = 0; i < p.m; i += 33) p.readings[2 * i] = p.readings[2 * i + 1] = -9999;
    CHECK_NEAR(error_of(p, solve(runs_of(p), readings_of(p), &entropy, NULL)), clean, 0.02);
}

static void a_limit_on_the_steps_is_reported(void)
{
    dci_rng rng = {.seed = 9};
    const problem p = draw_problem(&rng, INDEPENDENT, 100, 100);
    const dci_samples x = runs_of(p);
    const dci_target y = readings_of(p);
    const dci_options hurried = {.method = DCI_METHOD_ENTROPY, .max_iterations = 1};
    double *w = doubles(p.n);
    CHECK_ERROR(dci_solve(&x, &y, &hurried, w, &report), DCI_WARN_NOT_CONVERGED, "after 1 step");
    check_valid(w, p.n);
}

static void a_box_is_ignored_by_the_methods_that_have_no_criterion(void)
{
    dci_rng rng = {.seed = 10};
    const problem p = draw_problem(&rng, INDEPENDENT, 60, 60);
    for (dci_method method = DCI_METHOD_DENSITY; method <= DCI_METHOD_ENTROPY; method++) {
        const dci_options boxed = {.method = method, .box = {(double[]){0, 0}, (double[]){1, 1}}};
        check_same(solve(runs_of(p), readings_of(p), &boxed, NULL),
                   solve(runs_of(p), readings_of(p), &(dci_options){.method = method}, NULL), 60,
                   0);
    }
}

/* The widest vectors come first, and give the weights that the others must match. */
static void every_vector_path_gives_the_same_weights(void)
{
    static double first[70];
    static int seen;
    dci_rng rng = {.seed = 11};
    const problem p = draw_problem(&rng, COLLINEAR, COUNT(first), 45);
    const double *w = solve(runs_of(p), add_noise(&rng, p, 0, 0.01), &entropy, NULL);
    if (!seen++) memcpy(first, w, sizeof first);
    check_same(w, first, COUNT(first), 1e-8);
}

/* The fit may shrink the readings' own correlation, but by less than three standard errors of one
 * of 0.7 from 200 readings. */
static void a_correlation_among_many_outputs_is_kept(void)
{
    enum { N = 3000, M = 200, DIM = 5 };
    dci_rng rng = {.seed = 12};
    double *y = draw_normal(&rng, M, DIM, 0, 0.7), c[DIM * DIM], own[DIM * DIM];
    for (size_t i = 0; i < M; i++) y[i * DIM + 1] = 0.7 * y[i * DIM] + sqrt(0.51) * y[i * DIM + 1];
    const dci_samples x = fit(table(draw(&rng, NORMAL, N, DIM), N, DIM), target(table(y, M, DIM)));
    CHECK(dci_moments(&x, NULL, c, NULL) == DCI_OK);
    CHECK(dci_moments(&(dci_samples){y, M, DIM, 0, NULL}, NULL, own, NULL) == DCI_OK);
    CHECK_NEAR(c[1] / sqrt(c[0] * c[DIM + 1]), own[1] / sqrt(own[0] * own[DIM + 1]),
               3 * 0.51 / sqrt(M));
}

static void a_failure_code_gets_no_weight_beside_wide_outputs(void)
{
    dci_rng rng = {.seed = 13};
    double *x = draw_normal(&rng, 1000, 1, 300, 100);
    x[7] = -9999;
    const dci_target y = target(table(draw_normal(&rng, 300, 1, 300, 80), 300, 1));
    CHECK(solve(table(x, 1000, 1), y, &entropy, NULL)[7] == 0);
}

static void noise_on_several_outputs_does_not_correlate_them(void)
{
    enum { N = 1000, M = 2000, DIM = 5 };
    const double noise[DIM] = {0.6, 0.6, 0.6, 0.6, 0.6};
    dci_rng rng = {.seed = 14};
    dci_target y = target(table(draw_normal(&rng, M, DIM, 0, hypot(0.5, 0.6)), M, DIM));
    y.noise = noise;
    const dci_samples x = fit(table(draw_normal(&rng, N, DIM, 0, 0.7), N, DIM), y);
    double c[DIM * DIM];
    CHECK(dci_moments(&x, NULL, c, NULL) == DCI_OK);
    for (size_t k = 0; k < DIM; k++)
        for (size_t j = 0; j < k; j++) CHECK_NEAR(c[k * DIM + j] / 0.25, 0, 0.2);
}

/* Eight readings span only seven of the twelve directions. */
static void chance_correlations_of_a_few_readings_are_not_followed(void)
{
    dci_rng rng = {.seed = 15};
    dci_samples x = table(draw(&rng, NORMAL, 1000, 12), 1000, 12);
    dci_report report;
    solve(x, target(table(draw_normal(&rng, 8, 12, 0, 0.9), 8, 12)), &entropy, &report);
    CHECK(report.ess > 10);
}

/* No run has the two outputs equal, as all the readings do, so the weights can only come near.
 * One trial's effective size is 14.7, give or take 3.1, so the bound is over four standard errors
 * below the mean. */
static void readings_on_a_line_keep_the_runs_near_it(void)
{
    enum { TRIALS = 14 };
    dci_rng rng = {.seed = 16};
    double ess = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        double *y = draw_normal(&rng, 2000, 2, 0, 0.7);
        for (size_t i = 0; i < 2000; i++) y[2 * i + 1] = y[2 * i];
        dci_report report;
        solve(table(draw(&rng, NORMAL, 1000, 2), 1000, 2), target(table(y, 2000, 2)), &entropy,
              &report);
        ess += report.ess / TRIALS;
    }
    CHECK(ess > 11);
}

static void an_output_that_is_held_fixed_leaves_the_other_its_law(void)
{
    enum { TRIALS = 4 };
    dci_rng rng = {.seed = 17};
    double error = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        double *y = draw_normal(&rng, 2000, 2, 0.3, 0.5);
        for (size_t i = 0; i < 2000; i++) y[2 * i + 1] = 0.5;
        dci_samples x = table(draw(&rng, NORMAL, 2000, 2), 2000, 2);
        x.weights = solve(x, target(table(y, 2000, 2)), &entropy, NULL);
        error += normal_error(x, 0, 0.3, 0.5) / TRIALS;
    }
    CHECK_NEAR(error, 0, 0.33);
}

/* It draws the outputs to itself, and leaves the third parameter, which is not seen, as it was. */
static void one_reading_counts_but_does_not_pick_one_run(void)
{
    dci_rng rng = {.seed = 18};
    const double *p = draw(&rng, NORMAL, 2000, 3), y[] = {0.5, -0.5};
    const double *w =
        solve((dci_samples){p, 2000, 2, 3, NULL}, target(table(y, 1, 2)), &entropy, NULL);
    const dci_samples fitted = weighted(p, 2000, 3, w);
    CHECK_NEAR(mean_of(fitted, 0), y[0], 0.08);
    CHECK_NEAR(normal_error(fitted, 2, 0, 1), 0, 0.25);
}

/* A CDF has no error of its own, but 200 runs do, and to meet it exactly would waste them. The
 * exact weights are worth a quarter of the runs. One trial's size scatters by 7, and the mean
 * by 1.6. */
static void a_few_runs_follow_a_cdf_only_as_far_as_they_can(void)
{
    dci_rng rng = {.seed = 19};
    double ess = 0;
    for (int trial = 0; trial < 20; trial++) {
        dci_report report;
        solve(table(draw(&rng, NORMAL, 200, 3), 200, 3), (dci_target){.cdf = narrow}, &entropy,
              &report);
        ess += report.ess / 20;
    }
    CHECK(ess > 36);
}

/* One in 100 of both the runs and the readings is a failure code, so neither is wild. */
static void failures_among_both_runs_and_readings_do_not_set_the_scale(void)
{
    dci_rng rng = {.seed = 20};
    const problem p = draw_problem(&rng, INDEPENDENT, 1500, 500);
    for (size_t i = 0; i < 30; i++) p.outputs[i] = p.readings[i / 3] = -9999;
    CHECK_NEAR(quiet_error(p, &entropy), 0, 0.11);
}

static void a_failure_code_gets_no_weight_among_a_few_runs(void)
{
    dci_rng rng = {.seed = 21};
    double *x = draw(&rng, NORMAL, 40, 1);
    x[7] = 9999;
    const dci_target y = target(table(draw_normal(&rng, 100, 1, 1.5, 0.7), 100, 1));
    CHECK(solve(table(x, 40, 1), y, &entropy, NULL)[7] == 0);
}

/* No output shows the hole by itself. A sixth of the runs lie in it, and on average they must lose
 * half of their weight. A single fit now and then falls just short of that. */
static void a_ring_of_readings_empties_its_middle(void)
{
    enum { TRIALS = 3 };
    dci_rng rng = {.seed = 22};
    double *y = doubles(2000), middle = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        for (size_t i = 0; i < 1000; i++) {
            const double angle = 2 * PI * dci_rng_uniform(&rng),
                         radius = 1 + 0.1 * dci_rng_normal(&rng);
            y[2 * i] = radius * cos(angle);
            y[2 * i + 1] = radius * sin(angle);
        }
        const dci_samples x =
            fit(table(draw(&rng, NORMAL, 3000, 2), 3000, 2), target(table(y, 1000, 2)));
        for (size_t i = 0; i < x.n; i++)
            middle += hypot(x.x[2 * i], x.x[2 * i + 1]) < 0.6 ? x.weights[i] : 0;
    }
    CHECK_NEAR(middle / TRIALS, 0, 0.08);
}

/* Most readings have the lowest of their values, and the runs go on below it. That share is
 * always matched. Of many values the rarer ones are fitted together, which smooths away the chance
 * in their counts, so they may miss by four standard errors of such a share. */
static void the_shares_of_a_discrete_output_are_matched(void)
{
    enum { N = 3000, M = 400, DIM = 3, LOWEST = 2 };
    const double rare_share = 0.04, by_chance = 4 * sqrt(rare_share / M);
    const dci_options options = {.method = DCI_METHOD_ENTROPY};
    dci_rng rng = {.seed = 21};
    for (int values = 2; values <= 20; values += 6) {
        double *x = draw(&rng, NORMAL, N, DIM), *y = draw_normal(&rng, M, DIM, 0.3, 0.6),
               misses[24] = {0};
        for (size_t i = 0; i < N; i++) x[i * DIM] = floor((values + 4) * dci_rng_uniform(&rng));
        for (size_t i = 0; i < M; i++)
            y[i * DIM] = LOWEST + floor(values * pow(dci_rng_uniform(&rng), 3));
        const double *w = solve(table(x, N, DIM), target(table(y, M, DIM)), &options, NULL);
        for (size_t i = 0; i < N; i++) misses[(int)x[i * DIM]] += w[i];
        for (size_t i = 0; i < M; i++) misses[(int)y[i * DIM]] -= 1.0 / M;
        for (int j = 0; j < values + 4; j++)
            CHECK_NEAR(misses[j], 0, values < 12 || j <= LOWEST ? 0.002 : by_chance);
    }
}

void test_entropy(void)
{
    TEST(the_shares_of_a_discrete_output_are_matched);
    TEST(a_failure_code_gets_no_weight_beside_wide_outputs);
    TEST(every_form_of_a_law_is_followed);
    TEST(runs_that_already_match_keep_their_initial_weights);
    TEST(initial_weights_decide_what_the_data_do_not);
    TEST(noise_is_not_taken_for_variation);
    TEST(noise_on_many_readings_of_a_curve_gives_no_warning);
    TEST(one_output_may_be_exact_and_another_noisy);
    TEST(a_correlation_among_many_outputs_is_kept);
    TEST(noise_of_zero_is_no_noise);
    TEST(readings_that_are_all_noise_teach_nothing);
    TEST(wild_readings_do_not_bend_the_rest);
    TEST(a_limit_on_the_steps_is_reported);
    TEST(a_box_is_ignored_by_the_methods_that_have_no_criterion);
    TEST(noise_on_several_outputs_does_not_correlate_them);
    TEST(chance_correlations_of_a_few_readings_are_not_followed);
    TEST(readings_on_a_line_keep_the_runs_near_it);
    TEST(an_output_that_is_held_fixed_leaves_the_other_its_law);
    TEST(one_reading_counts_but_does_not_pick_one_run);
    TEST(a_few_runs_follow_a_cdf_only_as_far_as_they_can);
    TEST(failures_among_both_runs_and_readings_do_not_set_the_scale);
    TEST(a_failure_code_gets_no_weight_among_a_few_runs);
    TEST(a_ring_of_readings_empties_its_middle);
}

void test_entropy_vectors(void) { TEST(every_vector_path_gives_the_same_weights); }
