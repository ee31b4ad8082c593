/* The entropy method on separate experiments, and on data that are only means. */
#include "problems.h"

static const dci_options entropy = {.method = DCI_METHOD_ENTROPY};
static const size_t first[] = {0}, second[] = {1};

/* An experiment that measured one output of the problem, on the specimens from `row` on. */
static dci_target one_output(problem p, const size_t *column, size_t row, size_t m)
{
    const dci_samples samples = {p.readings + row * p.dim + *column, m, 1, p.dim, NULL};
    return (dci_target){.samples = samples, .columns = column, .column_count = 1};
}

/* The second parameter is (2.5 q0 - 2 q1) / 1.5, and the outputs' deviations are 0.27 and 0.31. So
 * its mean from separate specimens has the standard error 0.0086, and the first's has less. */
static void outputs_measured_on_different_specimens_are_both_matched(void)
{
    dci_rng rng = {.seed = 1};
    const problem p = draw_problem(&rng, RIGS, 20000, 10000);
    dci_target rigs[2];
    rigs[0] = one_output(p, first, 0, 5000);
    rigs[1] = one_output(p, second, 5000, 5000);
    rigs[0].next = rigs + 1;
    dci_report report;
    const double *w = solve(runs_of(p), rigs[0], &entropy, &report);
    CHECK(report.warnings == 0);
    for (size_t k = 0; k < 2; k++) {
        const dci_samples output = {p.outputs + k, p.n, 1, 2, w};
        const dci_target alone = target(rigs[k].samples);
        double ks = 1;
        dci_distance(&output, &alone, 0, NULL, &ks, NULL, NULL);
        CHECK_NEAR(ks, 0, 0.015);
        CHECK_NEAR(mean_of(parameters_of(p, w), k), k ? 0.8 : 0.25, 4 * 0.0086);
    }
}

static double by_place(double x, size_t axis, void *user)
{
    (void)user;
    return normal_cdf((x - 1 - (double)axis) / 0.4);
}

static void columns_go_by_their_place_in_the_list(void)
{
    dci_rng rng = {.seed = 2};
    const problem p = draw_problem(&rng, DECADES, 90, 60);
    const size_t columns[] = {2, 0};
    double *picked = doubles(2 * p.n);
    for (size_t i = 0; i < 2 * p.n; i++) picked[i] = p.outputs[i / 2 * 3 + columns[i % 2]];
    const double noise[] = {0.01, 0.1}, means[] = {1, 2};
    dci_target forms[] = {{.noise = noise}, {.cdf = by_place}, {.means = means, .noise = noise}};
    forms[0].samples = table(draw(&rng, HUMP, 60, 2), 60, 2);
    for (size_t f = 0; f < COUNT(forms); f++) {
        dci_target listed = forms[f];
        listed.columns = columns;
        listed.column_count = 2;
        check_same(solve(runs_of(p), listed, &entropy, NULL),
                   solve(table(picked, p.n, 2), forms[f], &entropy, NULL), p.n, 0);
    }
}

static void an_exact_mean_is_met(void)
{
    dci_report report;
    const dci_target mean = {.means = (double[]){0.75}};
    const double *w = solve(table((double[]){0, 1}, 2, 1), mean, &entropy, &report);
    check_same(w, (double[]){0.25, 0.75}, 2, 1e-9);
    CHECK(report.warnings == 0);
}

/* At the optimum log(w / a) = theta'x + c, where theta = (given mean - weighted mean) / error^2.
 * A minimum fixes a mean only to the root of rounding, which the least error magnifies. */
static void means_with_errors_tilt_the_initial_weights(void)
{
    const double means[] = {0.4, -0.3, 0.2}, errors[] = {0.5, 0.05, 0.01};
    dci_rng rng = {.seed = 3};
    const dci_samples x = weighted(draw(&rng, NORMAL, 200, 3), 200, 3, draw(&rng, HUMP, 200, 1));
    const double *w = solve(x, (dci_target){.means = means, .noise = errors}, &entropy, NULL);
    double *constant = doubles(x.n);
    for (size_t i = 0; i < x.n; i++) constant[i] = log(w[i] / x.weights[i]);
    for (size_t k = 0; k < 3; k++) {
        const double miss = means[k] - mean_of(weighted(x.x, x.n, 3, w), k);
        for (size_t i = 0; i < x.n; i++)
            constant[i] -= miss / (errors[k] * errors[k]) * x.x[3 * i + k];
    }
    for (size_t i = 1; i < x.n; i++)
        CHECK_NEAR(constant[i], constant[0], sqrt(DBL_EPSILON) / (errors[2] * errors[2]));
}

static void a_mean_that_a_long_tail_already_has_gives_no_warning(void)
{
    dci_rng rng = {.seed = 8};
    for (int trial = 0; trial < 5; trial++) {
        double *x = draw(&rng, NORMAL, 1000, 1);
        for (size_t i = 0; i < 1000; i++) x[i] = exp(3 * x[i]);
        const double mean = mean_of(table(x, 1000, 1), 0);
        dci_report report;
        solve(table(x, 1000, 1), (dci_target){.means = &mean}, &entropy, &report);
        CHECK(report.warnings == 0);
        CHECK_NEAR(report.ess, 1000, 1e-6);
    }
}

static void a_mean_may_stand_beside_a_table(void)
{
    dci_rng rng = {.seed = 4};
    const problem p = draw_problem(&rng, INDEPENDENT, 1500, 1500);
    const dci_target mean = {.means = (double[]){-0.4}, .columns = second, .column_count = 1};
    dci_target measured = one_output(p, first, 0, p.m);
    measured.next = &mean;
    dci_report report;
    const dci_samples x =
        weighted(p.outputs, p.n, 2, solve(runs_of(p), measured, &entropy, &report));
    CHECK(report.warnings == 0);
    CHECK_NEAR(mean_of(x, 1), -0.4, 1e-4);
    CHECK_NEAR(normal_error(x, 0, 0.3, 0.6), 0, 0.05);
    CHECK_NEAR(normal_error(x, 1, -0.4, 1), 0, 0.05); /* tilting a normal law only moves it */
}

static void a_mean_beyond_the_runs_goes_to_the_nearest(void)
{
    const double x[] = {0, 0, 2, 1, 1, 3, 1, 2}, beyond[] = {3.01, 4, 1e6};
    const dci_samples runs = table(x, 4, 2);
    for (size_t j = 0; j < COUNT(beyond); j++) {
        const dci_target mean = {.means = beyond + j, .columns = second, .column_count = 1};
        double w[4];
        CHECK_ERROR(dci_solve(&runs, &mean, &entropy, w, &report), DCI_WARN_MISFIT,
                    "mean of output 1: it lies beyond the runs");
        check_same(w, (double[]){0, 0, 1, 0}, 4, 1e-6);
    }
}

static void means_that_contradict_each_other_meet_by_their_errors(void)
{
    dci_rng rng = {.seed = 5};
    const dci_samples x = table(draw(&rng, NORMAL, 200, 1), 200, 1);
    const dci_target low = {.means = (double[]){0}, .noise = (double[]){0.001}};
    const dci_target high = {.means = (double[]){1}, .noise = (double[]){0.002}, .next = &low};
    double *w = doubles(x.n);
    CHECK_ERROR(dci_solve(&x, &high, &entropy, w, &report), DCI_WARN_MISFIT, "contradict");
    CHECK_NEAR(mean_of(weighted(x.x, x.n, 1, w), 0), 0.2, 1e-5);
    const dci_target exact = {.means = low.means}, rival = {.means = high.means, .next = &exact};
    CHECK_ERROR(dci_solve(&x, &rival, &entropy, w, &report), DCI_WARN_MISFIT, "contradict");
    CHECK_NEAR(mean_of(weighted(x.x, x.n, 1, w), 0), 0.5, 1e-5);
}

static void tables_that_contradict_each_other_meet_halfway(void)
{
    dci_rng rng = {.seed = 6};
    const problem p = draw_problem(&rng, INDEPENDENT, 1000, 1000);
    for (size_t i = 500; i < 1000; i++) p.readings[2 * i + 1] += 0.8;
    dci_target rigs[3];
    rigs[0] = one_output(p, first, 0, 500);
    rigs[1] = one_output(p, second, 0, 500);
    rigs[2] = one_output(p, second, 500, 500);
    rigs[0].next = rigs + 1;
    rigs[1].next = rigs + 2;
    dci_report report;
    const dci_samples x = weighted(p.outputs, p.n, 2, solve(runs_of(p), *rigs, &entropy, &report));
    CHECK(report.warnings == 1u << DCI_WARN_MISFIT && report.worst_output == 1);
    CHECK(strstr(report.message, "output 1"));
    CHECK_NEAR(mean_of(x, 1), 0, 0.1);
    CHECK_NEAR(normal_error(x, 0, 0.3, 0.6), 0, 0.07);
}

/* The readings, cut into `count` experiments. */
static dci_target *split(dci_samples readings, size_t count)
{
    dci_target *chain = temporary(count * sizeof *chain);
    for (size_t x = 0; x < count; x++) {
        const size_t from = x * readings.n / count, to = (x + 1) * readings.n / count;
        chain[x].samples = table(readings.x + from * readings.dim, to - from, readings.dim);
        chain[x].next = x + 1 < count ? chain + x + 1 : NULL;
    }
    return chain;
}

static void experiments_on_the_same_outputs_give_the_pooled_weights(void)
{
    const size_t counts[] = {2, 50, 200, 400}, swapped[] = {1, 0};
    dci_rng rng = {.seed = 10};
    const problem p = draw_problem(&rng, INDEPENDENT, 1000, 400);
    dci_report pooled, report;
    const double *expected = solve(runs_of(p), readings_of(p), &entropy, &pooled);
    for (size_t c = 0; c < COUNT(counts); c++) {
        dci_target *chain = split(readings_of(p).samples, counts[c]), *last = chain + counts[c] - 1;
        double *other_way = doubles(2 * last->samples.n);
        for (size_t i = 0; i < 2 * last->samples.n; i++) other_way[i] = last->samples.x[i ^ 1];
        last->samples.x = other_way;
        last->columns = swapped;
        last->column_count = 2;
        check_same(solve(runs_of(p), *chain, &entropy, &report), expected, p.n, 1e-9);
        CHECK(report.warnings == 0);
        CHECK_NEAR(report.misfit, pooled.misfit, 1e-9);
    }
}

/* The last has no other of like noise, and alone would be taken for a point. Noise of 0.26 leaves
 * the readings worth 310 exact ones, whose KS distance has the mean 0.87 / sqrt(310) and the
 * deviation 0.26 / sqrt(310). It moves the spread by 0.014, and lets the misfit check give its
 * false alarm in up to 2% of trials. */
static void readings_that_each_have_their_own_noise_are_pooled(void)
{
    enum { TRIALS = 4 };
    const size_t m = 400;
    dci_rng rng = {.seed = 11};
    double excess = 0, error = 0;
    int warned = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        double *y = draw_normal(&rng, m, 1, 0.3, 0.5), *noise = draw(&rng, UNIFORM, m, 1);
        const dci_samples runs = table(draw(&rng, NORMAL, 2000, 1), 2000, 1);
        const double spread = deviation_of(table(y, m, 1), 0);
        dci_target *chain = split(table(y, m, 1), m);
        for (size_t x = 0; x < m; x++) {
            noise[x] = x + 1 < m ? 0.1 + 0.3 * noise[x] : 0;
            y[x] += noise[x] * dci_rng_normal(&rng);
            chain[x].noise = noise + x;
        }
        dci_report report;
        const dci_samples x = weighted(runs.x, runs.n, 1, solve(runs, *chain, &entropy, &report));
        warned += report.warnings != 0;
        excess += (deviation_of(x, 0) - spread) / TRIALS;
        error += normal_error(x, 0, 0.3, 0.5) / TRIALS;
    }
    CHECK(warned <= 2);
    CHECK_NEAR(excess, 0, 0.04);
    CHECK_NEAR(error, 0, (0.87 + 4 * 0.26 / sqrt(TRIALS)) / sqrt(310));
}

/* Each measures one output, and has the first m runs' values as its readings. */
static dci_target *one_for_each_output(dci_samples runs, size_t m)
{
    dci_target *chain = temporary(runs.dim * sizeof *chain);
    size_t *columns = temporary(runs.dim * sizeof *columns);
    for (size_t k = 0; k < runs.dim; k++) {
        columns[k] = k;
        chain[k] = (dci_target){.samples = {runs.x + k, m, 1, runs.dim, NULL},
                                .columns = columns + k,
                                .column_count = 1,
                                .next = k + 1 < runs.dim ? chain + k + 1 : NULL};
    }
    return chain;
}

static void many_experiments_of_one_row_are_refused_but_a_few_are_not(void)
{
    dci_rng rng = {.seed = 12};
    const double *x = draw(&rng, NORMAL, 300, 12);
    const dci_samples many = table(x, 300, 12), few = table(x, 300, 2);
    double *w = doubles(300);
    CHECK_ERROR(dci_solve(&many, one_for_each_output(many, 1), &entropy, w, &report), DCI_ERR_DATA,
                "12 experiments each have under 4 readings");
    CHECK(dci_solve(&few, one_for_each_output(few, 1), &entropy, w, NULL) >= 0);
}

static void a_wild_run_that_meets_a_mean_is_named(void)
{
    dci_rng rng = {.seed = 7};
    double *x = draw(&rng, NORMAL, 300, 1);
    x[42] = -9999;
    const dci_samples runs = table(x, 300, 1);
    const dci_target mean = {.means = (double[]){-0.5}, .noise = (double[]){0.01}};
    CHECK_ERROR(dci_solve(&runs, &mean, &entropy, doubles(300), &report), DCI_WARN_MISFIT,
                "row 42");
}

static const double six[] = {0, 1, 3, 4, 2, 7};

static void check_refused(dci_target y, dci_status status, const char *words)
{
    const dci_samples runs = table(six, 3, 2);
    double w[3] = {7, 7, 7};
    CHECK_ERROR(dci_solve(&runs, &y, &entropy, w, &report), status, words);
    CHECK_ERROR(dci_replicate(&runs, &y, &entropy, 0, w, &report), status, words);
    check_same(w, (double[]){7, 7, 7}, 3, 0);
}

static void bad_columns_are_named(void)
{
    const size_t beyond[] = {2}, twice[] = {1, 1};
    const struct {
        const size_t *columns;
        size_t count;
        const char *words;
    } cases[] = {{first, 0, "both columns and column_count"},
                 {NULL, 1, "both columns and column_count"},
                 {beyond, 1, "no output 2"},
                 {twice, 2, "output 1 twice"},
                 {first, 1, "is 2, where 1"}};
    dci_target y = target(table(six, 3, 2));
    for (size_t c = 0; c < COUNT(cases); c++) {
        y.columns = cases[c].columns;
        y.column_count = cases[c].count;
        check_refused(y, DCI_ERR_ARGUMENT, cases[c].words);
    }
}

static void bad_means_noise_and_chains_are_named(void)
{
    const double nan[] = {1, not_a_number()}, huge[] = {infinity(), 1}, negative[] = {0, -1};
    const dci_target empty = {0}, circle = {.means = six, .next = &circle};
    check_refused((dci_target){.means = six, .noise = nan}, DCI_ERR_ARGUMENT, "noise of output 1");
    check_refused((dci_target){.means = six, .noise = huge}, DCI_ERR_ARGUMENT, "noise of output 0");
    check_refused((dci_target){.means = six, .noise = negative}, DCI_ERR_ARGUMENT, "negative");
    check_refused((dci_target){.means = nan}, DCI_ERR_DATA, "mean of output 1 is NaN");
    check_refused((dci_target){.means = huge}, DCI_ERR_DATA, "mean of output 0 is infinite");
    check_refused((dci_target){.means = six, .cdf = by_place}, DCI_ERR_ARGUMENT, "give one of");
    check_refused((dci_target){.means = six, .next = &empty}, DCI_ERR_ARGUMENT, "is empty");
    check_refused(circle, DCI_ERR_TOO_LARGE, "in a circle");
}

static void too_many_features_are_refused(void)
{
    dci_rng rng = {.seed = 9};
    const dci_samples runs = table(draw(&rng, NORMAL, 4, 400), 4, 400);
    const dci_target *chain = one_for_each_output(runs, 4);
    CHECK_ERROR(dci_solve(&runs, chain, &entropy, doubles(4), &report), DCI_ERR_TOO_LARGE, "fewer");
}

static void other_methods_and_calls_refuse_the_new_fields(void)
{
    const double x[] = {0, 1, 3, 4};
    const dci_samples runs = table(x, 4, 1);
    const dci_target plain = target(runs);
    dci_target extended[] = {
        {.columns = first, .column_count = 1}, {.noise = x}, {.next = &plain}, {.means = x}};
    extended[0].samples = extended[1].samples = extended[2].samples = runs;
    double w[4];
    for (const dci_target *y = extended; y < extended + COUNT(extended); y++) {
        for (dci_method method = DCI_METHOD_BINNED; method < DCI_METHOD_ENTROPY; method++)
            CHECK_ERROR(dci_solve(&runs, y, &(dci_options){.method = method}, w, &report),
                        DCI_ERR_ARGUMENT, "entropy method");
        CHECK_ERROR(dci_replicate(&runs, y, NULL, 0, w, &report), DCI_ERR_ARGUMENT, "entropy");
        CHECK_ERROR(dci_ratios(&runs, y, &entropy, w, &report), DCI_ERR_ARGUMENT, "entropy");
        CHECK_ERROR(dci_distance(&runs, y, 0, NULL, w, NULL, &report), DCI_ERR_ARGUMENT, "entropy");
        CHECK_ERROR(dci_qp_build(&runs, y, NULL, NULL, w, &report), DCI_ERR_ARGUMENT, "entropy");
    }
}

/* No weights can follow readings that are nearly all noise, so the misfit check on those gives its
 * false alarm in up to 2% of trials. */
static void a_precise_experiment_is_not_pooled_with_a_noisy_one(void)
{
    enum { TRIALS = 4 };
    const double noise[] = {0.03, 2};
    dci_rng rng = {.seed = 13};
    double error = 0;
    int warned = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        double *y = draw_normal(&rng, 800, 1, 0.3, 0.3);
        for (size_t i = 0; i < 800; i++) y[i] += noise[i / 400] * dci_rng_normal(&rng);
        dci_target *chain = split(table(y, 800, 1), 2);
        for (size_t x = 0; x < 2; x++) chain[x].noise = noise + x;
        dci_samples x = table(draw(&rng, NORMAL, 1500, 1), 1500, 1);
        dci_report report;
        x.weights = solve(x, *chain, &entropy, &report);
        warned += report.warnings != 0;
        error += normal_error(x, 0, 0.3, 0.3) / TRIALS;
    }
    CHECK(warned <= 2);
    CHECK_NEAR(error, 0, (0.87 + 4 * 0.26 / sqrt(TRIALS)) / sqrt(400)); /* Kolmogorov's law */
}

/* No two noises are alike. The limit is a third of the readings' own spread. */
static void lone_readings_are_pooled_whatever_their_noise(void)
{
    double noise[12];
    dci_rng rng = {.seed = 14};
    const dci_samples y = table(draw_normal(&rng, COUNT(noise), 1, 0.3, 0.3), COUNT(noise), 1);
    dci_target *chain = split(y, y.n);
    for (size_t x = 0; x < y.n; x++) {
        noise[x] = 0.1 * pow(0.5, (double)x);
        chain[x].noise = noise + x;
    }
    dci_samples x = table(draw(&rng, NORMAL, 1000, 1), 1000, 1);
    x.weights = solve(x, *chain, &entropy, NULL);
    CHECK_NEAR(deviation_of(x, 0) / deviation_of(y, 0), 1, 0.33);
}

static void experiments_of_one_row_may_stand_beside_a_large_one(void)
{
    dci_rng rng = {.seed = 15};
    const dci_samples runs = table(draw(&rng, NORMAL, 200, 7), 200, 7);
    dci_target *chain = one_for_each_output(runs, 1);
    chain->samples.n = 100;
    CHECK(dci_solve(&runs, chain, &entropy, doubles(runs.n), NULL) >= 0);
}

/* Each mean is within the runs, but no weights can meet all ten. */
static void exact_means_that_cannot_all_be_met_converge(void)
{
    enum { TRIALS = 16, N = 300 };
    const double means[] = {1, 1, 1, 1, 1, 1, 1, 1, 1, 1};
    /* In one problem of a thousand, a run too light for the Hessian's sample blocks every step. */
    const uint64_t blocked[] = {164, 682, 2276, 3274};
    unsigned unconverged = 0;
    for (size_t trial = 0; trial < TRIALS; trial++) {
        dci_rng rng = {.seed = trial < COUNT(blocked) ? blocked[trial] : trial};
        const dci_samples runs = table(draw(&rng, NORMAL, N, COUNT(means)), N, COUNT(means));
        dci_report report;
        CHECK(dci_solve(&runs, &(dci_target){.means = means}, &entropy, doubles(N), &report) >= 0);
        unconverged += report.warnings >> DCI_WARN_NOT_CONVERGED & 1;
    }
    CHECK(unconverged == 0);
}

/* A few runs hold most of the variance, and a thinned Hessian leaves them out. One trial takes 13
 * steps give or take 5, by how far out its largest runs are, so the mean of nine scatters by
 * under 2. */
static void means_of_many_heavy_tailed_runs_take_few_steps(void)
{
    const double means[] = {0.5, 0.5, 0.5};
    dci_rng rng = {.seed = 17};
    size_t steps = 0;
    for (int trial = 0; trial < 9; trial++) {
        dci_report report;
        solve(table(draw(&rng, HEAVY, 30000, 3), 30000, 3), (dci_target){.means = means}, &entropy,
              &report);
        steps += report.iterations;
    }
    CHECK(steps < 9 * (13 + 4 * 2));
}

/* By chance, one of 100 means is 3.9 errors off in 1% of sound data sets; a lone one, in 0.01%. */
static void one_of_many_means_may_be_further_off(void)
{
    double means[100] = {3.9}, errors[100];
    for (size_t k = 0; k < COUNT(errors); k++) errors[k] = 1;
    dci_rng rng = {.seed = 18};
    const double *x = draw_normal(&rng, 50, 100, 0, 0.01);
    const dci_samples many = table(x, 50, 100), one = table(x, 50, 1);
    const dci_target y = {.means = means, .noise = errors};
    CHECK(dci_solve(&many, &y, &entropy, doubles(50), NULL) == DCI_OK);
    CHECK(dci_solve(&one, &y, &entropy, doubles(50), NULL) == DCI_WARN_MISFIT);
}

static void a_wild_run_that_a_mean_leaves_out_is_no_warning(void)
{
    dci_rng rng = {.seed = 19};
    double *x = draw(&rng, NORMAL, 300, 1);
    x[42] = -9999;
    const dci_target mean = {.means = (double[]){0.5}, .noise = (double[]){0.01}};
    dci_report report;
    CHECK_NEAR(solve(table(x, 300, 1), mean, &entropy, &report)[42], 0, 1e-12);
    CHECK(report.warnings == 0);
}

/* The Hessian is singular, and so large that the penalty is lost in its rounding. */
static void the_exact_mean_of_a_repeated_long_tailed_output_is_met(void)
{
    dci_rng rng = {.seed = 20};
    for (int trial = 0; trial < 80; trial++) {
        double *x = draw(&rng, NORMAL, 300, 2);
        for (size_t i = 0; i < 600; i += 2) x[i] = x[i + 1] = exp(5 * x[i]);
        x[0] = x[1] = 1e6;
        dci_samples runs = table(x, 300, 2);
        runs.weights = solve(runs, (dci_target){.means = (double[]){1e4, 1e4}}, &entropy, NULL);
        CHECK_NEAR(mean_of(runs, 0) / 1e4, 1, 0.01);
    }
}

void test_experiments(void)
{
    TEST(outputs_measured_on_different_specimens_are_both_matched);
    TEST(columns_go_by_their_place_in_the_list);
    TEST(an_exact_mean_is_met);
    TEST(means_with_errors_tilt_the_initial_weights);
    TEST(a_mean_that_a_long_tail_already_has_gives_no_warning);
    TEST(a_mean_may_stand_beside_a_table);
    TEST(a_mean_beyond_the_runs_goes_to_the_nearest);
    TEST(means_that_contradict_each_other_meet_by_their_errors);
    TEST(tables_that_contradict_each_other_meet_halfway);
    TEST(experiments_on_the_same_outputs_give_the_pooled_weights);
    TEST(readings_that_each_have_their_own_noise_are_pooled);
    TEST(many_experiments_of_one_row_are_refused_but_a_few_are_not);
    TEST(a_wild_run_that_meets_a_mean_is_named);
    TEST(bad_columns_are_named);
    TEST(bad_means_noise_and_chains_are_named);
    TEST(too_many_features_are_refused);
    TEST(other_methods_and_calls_refuse_the_new_fields);
    TEST(a_precise_experiment_is_not_pooled_with_a_noisy_one);
    TEST(lone_readings_are_pooled_whatever_their_noise);
    TEST(experiments_of_one_row_may_stand_beside_a_large_one);
    TEST(exact_means_that_cannot_all_be_met_converge);
    TEST(means_of_many_heavy_tailed_runs_take_few_steps);
    TEST(one_of_many_means_may_be_further_off);
    TEST(a_wild_run_that_a_mean_leaves_out_is_no_warning);
    TEST(the_exact_mean_of_a_repeated_long_tailed_output_is_met);
}
