/* The warning that weights on few runs spread far more than the readings. */
#include "problems.h"

static int warns_of_few_runs(dci_samples runs, dci_target observed, const dci_options *options)
{
    dci_report report;
    solve(runs, observed, options, &report);
    return (int)(report.warnings >> DCI_WARN_LOW_ESS & 1);
}

/* The guess is ten times too wide in five parameters, so no run lies among the readings. */
static void a_spread_twice_too_large_is_not_passed(void)
{
    enum { TRIALS = 30 };
    const size_t runs[] = {100, 200, 1000}, readings[] = {10, 12, 20, 30, 50};
    dci_rng rng = {.seed = 1};
    double passed[2] = {0, 0}, too_wide = 0;
    for (size_t trial = 0; trial < TRIALS; trial++, free_temporaries()) {
        const problem p = draw_problem(&rng, CHAIN5, runs[trial % 3], readings[trial % 5]);
        const dci_options ways[2] = {own_choice[0], learning(p, DCI_METHOD_ENTROPY)};
        for (size_t way = 0; way < COUNT(ways); way++) {
            dci_report report;
            const double *weights = solve(runs_of(p), readings_of(p), ways + way, &report);
            int wrong = 0;
            for (size_t j = 0; j < MODEL[CHAIN5].parameters; j++)
                wrong |= deviation_of(parameters_of(p, weights), j) > 2 * MODEL[CHAIN5].truth[j].b;
            too_wide += wrong;
            passed[way] += wrong && !report.warnings;
        }
    }
    CHECK(too_wide >= TRIALS);
    CHECK_NEAR(passed[0], 0, 1);
    CHECK_NEAR(passed[1], 0, 1);
}

/* Ten runs lie at -d and ten at d. The readings are the quantiles of a law of spread 1. */
static int warns_of_runs_at(double d, const double *noise)
{
    enum { N = 20, M = 40 };
    double x[N], y[M];
    for (int i = 0; i < N; i++) x[i] = (i % 2 ? d : -d) + 0.001 * i;
    for (int i = 0; i < M; i++) y[i] = sqrt(12) * ((i + 0.5) / M - 0.5);
    return warns_of_few_runs(table(x, N, 1), (dci_target){table(y, M, 1), .noise = noise},
                             own_choice + 1);
}

/* With 40 readings a spread 1.73 times theirs is too much, and noise is part of it. */
static void noise_counts_towards_the_spread(void)
{
    const double noise = 1;
    CHECK(!warns_of_runs_at(1.6, NULL) && warns_of_runs_at(1.9, NULL));
    CHECK(!warns_of_runs_at(1.3, &noise) && warns_of_runs_at(1.6, &noise));
}

/* Three readings at 7 deviations pass part of their mass to the next run, which is at 60. Without
 * clipping, that alone would decide the weights' spread. */
static void one_run_far_out_in_a_tail_is_no_cause(void)
{
    enum { N = 100, M = 60 };
    dci_rng rng = {.seed = 4};
    double *x = draw(&rng, NORMAL, N, 1), *y = draw(&rng, NORMAL, M, 1);
    const dci_options naive = {.method = DCI_METHOD_NAIVE};
    x[0] = 60;
    y[0] = y[1] = y[2] = 7;
    CHECK(!warns_of_few_runs(table(x, N, 1), target(table(y, M, 1)), &naive));
}

/* Both outputs spread as the readings' do, and cells on them miss the thin direction between. The
 * specimens hardly differ in it, and so few cannot show that by the KS test. */
static void a_parameter_that_spreads_too_much_is_warned_of(void)
{
    dci_rng rng = {.seed = 2};
    const problem p = draw_problem(&rng, COLLINEAR, 100, 8);
    for (size_t i = 0; i < p.m; i++)
        p.readings[2 * i + 1] = p.readings[2 * i] + 0.02 * 0.2 * dci_rng_normal(&rng);
    dci_options options = {.axes = DCI_AXES_GIVEN};
    const double *weights = solve(runs_of(p), readings_of(p), &options, NULL);
    /* It keeps the guess's spread of 1, which some 25 runs give to 0.14. The specimens have 0.2. */
    CHECK_NEAR(deviation_of(parameters_of(p, weights), 1), 1, 4 * 0.14);
    CHECK(!warns_of_few_runs(runs_of(p), readings_of(p), &options));
    options.parameters = parameters_of(p, NULL);
    CHECK(warns_of_few_runs(runs_of(p), readings_of(p), &options));
}

/* The runs are drawn from the readings' own law, which may have long tails. */
static void sound_answers_from_few_data_are_seldom_warned_of(void)
{
    enum { TRIALS = 100, N = 80 };
    const shape laws[] = {NORMAL, HEAVY};
    dci_rng rng = {.seed = 3};
    for (size_t c = 0; c < COUNT(laws); c++) {
        double alarms = 0;
        for (size_t trial = 0; trial < TRIALS; trial++, free_temporaries()) {
            const size_t m = 8 + trial % 16;
            const dci_samples runs = table(draw(&rng, laws[c], N, 2), N, 2);
            const dci_target observed = target(table(draw(&rng, laws[c], m, 2), m, 2));
            alarms += warns_of_few_runs(runs, observed, own_choice + trial % 2);
        }
        CHECK_NEAR(alarms, 0, 0.02 * TRIALS);
    }
}

void test_spreads(void)
{
    TEST(a_spread_twice_too_large_is_not_passed);
    TEST(noise_counts_towards_the_spread);
    TEST(one_run_far_out_in_a_tail_is_no_cause);
    TEST(a_parameter_that_spreads_too_much_is_warned_of);
    TEST(sound_answers_from_few_data_are_seldom_warned_of);
}
