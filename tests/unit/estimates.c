/* Solves that are given the runs' parameters, judged against the true laws. */
#include "problems.h"

enum { N = 4000, M = 1000 };

static problem seeded(uint64_t seed, model kind, size_t n, size_t m)
{
    dci_rng rng = {.seed = seed, .stream = (uint64_t)kind};
    return draw_problem(&rng, kind, n, m);
}

/* The error of entropy with these parameters, which is checked to give no warning. */
static double error_with(problem p, dci_samples runs, dci_target observed, dci_samples parameters)
{
    const dci_options options = {.method = DCI_METHOD_ENTROPY, .parameters = parameters};
    dci_report report;
    const double *weights = solve(runs, observed, &options, &report);
    CHECK(report.warnings == 0);
    return error_of(p, weights);
}

static double error_given(problem p, dci_samples parameters)
{
    return error_with(p, runs_of(p), readings_of(p), parameters);
}

/* Over some problems, with declared noise of this share of each output's spread. */
static double mean_error(model kind, double share, uint64_t problems)
{
    double sum = 0;
    for (uint64_t seed = 1; seed <= problems; seed++) {
        dci_rng rng = {.seed = seed};
        const problem p = seeded(seed, kind, N, M);
        sum += error_with(p, runs_of(p), add_noise(&rng, p, 0, share), parameters_of(p, NULL));
    }
    return sum / (double)problems;
}

/* By how much the means below vary with the draws. A bound adds four of these to the usual error.
 */
#define SCATTER 0.007

/* Without the parameters the errors are 0.24, 0.35, 0.18 and 0.034. */
static void curved_and_thin_models_are_recovered(void)
{
    CHECK_NEAR(mean_error(CURVED, 0, 2), 0, 0.034 + 4 * SCATTER);
    CHECK_NEAR(mean_error(PAIR14, 0, 1), 0, 0.075);
    CHECK_NEAR(mean_error(EPIDEMIC, 0, 1), 0, 0.048 + 4 * SCATTER);
    CHECK_NEAR(mean_error(FOLD, 0, 2), 0, 0.034 + 4 * SCATTER);
}

/* The epidemic's mean error is to be under 0.07, and one problem's scatters by 0.01. */
static void they_are_recovered_through_declared_noise(void)
{
    CHECK_NEAR(mean_error(CURVED, 0.02, 2), 0, 0.042 + 4 * SCATTER);
    CHECK_NEAR(mean_error(EPIDEMIC, 0.05, 1), 0, 0.07 + 3 * 0.01);
}

/* What one solve of the curved model may miss by: its weights are worth some 700 runs, and
 * Kolmogorov's 1% point for those and 1,000 readings is 0.08. */
#define SOUND 0.08

/* The runs are drawn twice too wide in the parameter that the outputs say nothing of, and a sixth
 * are struck out. */
static void initial_weights_are_honoured(void)
{
    const problem p = seeded(4, CURVED, N, M);
    double *initial = doubles(N);
    for (size_t i = 0; i < N; i++) {
        const double z = p.parameters[3 * i + 2];
        p.parameters[3 * i + 2] = 2 * z;
        initial[i] = i % 6 ? exp(-1.5 * z * z) : 0;
    }
    const dci_samples runs = weighted(p.outputs, N, 2, initial);
    CHECK_NEAR(error_with(p, runs, readings_of(p), parameters_of(p, NULL)), 0, SOUND);
}

static void the_parameters_of_runs_without_weight_do_not_count(void)
{
    const problem p = seeded(5, CURVED, 600, 200);
    const dci_options options = learning(p, DCI_METHOD_ENTROPY);
    double *initial = doubles(p.n);
    for (size_t i = 0; i < p.n; i++) initial[i] = i % 3 != 0;
    const dci_samples runs = weighted(p.outputs, p.n, 2, initial);
    const double *expected = solve(runs, readings_of(p), &options, NULL);
    for (size_t i = 0; i < p.n; i += 3) p.parameters[3 * i + 1] = -1e30 * (double)(i + 1);
    check_same(solve(runs, readings_of(p), &options, NULL), expected, p.n, 0);
}

/* Two lots of the curved pair, with its outputs in either order, behind a mean and a table of one
 * output. */
static void each_experiment_of_a_chain_counts(void)
{
    const size_t swapped[] = {1, 0}, first[] = {0};
    const double mean = 0.3, error = 0.02;
    const problem p = seeded(6, CURVED, N, M);
    for (size_t i = 0; i < M / 2; i++) {
        const double kept = p.readings[2 * i];
        p.readings[2 * i] = p.readings[2 * i + 1];
        p.readings[2 * i + 1] = kept;
    }
    const dci_target lot = target(table(p.readings + M, M / 2, 2));
    const dci_target other = {table(p.readings, M / 2, 2), .columns = swapped, .column_count = 2,
                              .next = &lot};
    const dci_target single = {{seeded(7, CURVED, 1, 200).readings, 200, 1, 2, NULL},
                               .columns = first,
                               .column_count = 1,
                               .next = &other};
    const dci_target all = {
        .means = &mean, .noise = &error, .columns = first, .column_count = 1, .next = &single};
    CHECK_NEAR(error_with(p, runs_of(p), all, parameters_of(p, NULL)), 0, SOUND);
}

/* Only some experiments get estimates. The curved pair comes last of seven, but it is the best
 * measured, or has the most outputs. The other outputs are parameters that do not move. The bound
 * is Kolmogorov's 0.1% point for 700 runs and 400 readings, and half of the error with no
 * estimates. */
static void the_best_of_many_experiments_gets_estimates(void)
{
    enum { PAIRS = 7, DIM = 2 * PAIRS + 1 };
    const size_t columns[DIM] = {3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 0, 1, 2};
    for (size_t width = 2; width <= 3; width++) {
        dci_rng rng = {.seed = 8};
        const problem p = seeded(8, CURVED, N, 400);
        double *x = draw(&rng, NORMAL, p.n, DIM), *y = draw(&rng, NORMAL, p.m, 3);
        for (size_t i = 0; i < p.n; i++) memcpy(x + i * DIM, p.outputs + 2 * i, 2 * sizeof *x);
        for (size_t i = 0; i < p.m; i++) memcpy(y + i * 3, p.readings + 2 * i, 2 * sizeof *y);
        dci_target chain[PAIRS];
        for (size_t e = 0; e + 1 < PAIRS; e++) {
            const size_t m = width == 2 ? 300 : 500;
            chain[e] =
                (dci_target){table(draw(&rng, NORMAL, m, 2), m, 2), .columns = columns + 2 * e,
                             .column_count = 2, .next = chain + e + 1};
        }
        chain[PAIRS - 1] =
            (dci_target){{y, p.m, width, 3, NULL}, .columns = columns + 12, .column_count = width};
        CHECK_NEAR(error_with(p, table(x, p.n, DIM), *chain, parameters_of(p, NULL)), 0,
                   1.95 * sqrt(1.0 / 700 + 1.0 / 400));
    }
}

static double output_cdf(double x, size_t axis, void *user)
{
    (void)user;
    return axis ? normal_cdf((x - 0.5) / 0.5) : normal_cdf((x - 0.3) / 0.6);
}

static double joint_output_cdf(const double *x, void *user)
{
    return output_cdf(x[0], 0, user) * output_cdf(x[1], 1, user);
}

/* The outputs are a and b + a^2 / 2, so b has the mean 0.5 - (0.3^2 + 0.6^2) / 2 and the variance
 * 0.5^2 + 0.3^2 0.6^2 + 0.6^4 / 2. */
static void a_law_can_be_the_target(void)
{
    const dci_target laws[] = {{.cdf = output_cdf}, {.joint_cdf = joint_output_cdf}};
    const problem p = seeded(9, INDEPENDENT, 2000, 1);
    const dci_options options = learning(p, DCI_METHOD_ENTROPY);
    for (size_t i = 0; i < p.n; i++) p.outputs[2 * i + 1] += pow(p.outputs[2 * i], 2) / 2;
    for (size_t form = 0; form < COUNT(laws); form++) {
        dci_report report;
        const dci_samples found =
            parameters_of(p, solve(runs_of(p), laws[form], &options, &report));
        CHECK(report.warnings == 0);
        CHECK_NEAR(normal_error(found, 0, 0.3, 0.6), 0, 0.02);
        CHECK_NEAR(mean_of(found, 1), 0.275, 0.02);
        CHECK_NEAR(deviation_of(found, 1), sqrt(0.3472), 0.02);
    }
}

/* Each reading fixes the thin parameter, whose mean over m of them has the error 0.5 / sqrt(m). The
 * replicates centre on that mean: one error allows for their scatter, and one for the fit's bias.
 */
static void replicates_scatter_as_the_readings_do(void)
{
    enum { REPLICATES = 12 };
    const problem p = seeded(10, CURVED, 1500, 200);
    const dci_options options = learning(p, DCI_METHOD_ENTROPY);
    const dci_samples runs = runs_of(p);
    const dci_target observed = readings_of(p);
    const double error = 0.5 / sqrt((double)p.m);
    double means[REPLICATES], *weights = doubles(p.n), own = 0;
    for (size_t i = 0; i < p.m; i++)
        own += (p.readings[2 * i + 1] - pow(p.readings[2 * i], 2)) / 0.05 / (double)p.m;
    for (size_t r = 0; r < REPLICATES; r++) {
        CHECK(dci_replicate(&runs, &observed, &options, r, weights, NULL) == DCI_OK);
        means[r] = mean_of(parameters_of(p, weights), 1);
    }
    CHECK_NEAR(mean_of(table(means, REPLICATES, 1), 0), own, 2 * error);
    CHECK_NEAR(log(deviation_of(table(means, REPLICATES, 1), 0) / error), 0, log(2));
}

/* Here in a buffer of the size that it asks for. It ignores options.parameters, and does without
 * its own if one is not finite. */
static void a_study_passes_its_own_parameters(void)
{
    const problem p = seeded(11, CURVED, 2000, M);
    const dci_plan plan = {.parameter_dim = 3, .dim = 2, .ess = 200, .budget = N, .stop_at_ess = 1};
    dci_options stray = {.method = DCI_METHOD_ENTROPY, .parameters = table(p.readings, 5, 1)};
    const dci_target observed = readings_of(p);
    stray.memory.size = dci_study_size(&plan, &observed, &stray);
    stray.memory.buffer = temporary(stray.memory.size);
    for (int finite = 1; finite >= 0; finite--) {
        const dci_options options = finite ? learning(p, DCI_METHOD_ENTROPY) : own_choice[1];
        dci_study *study = create_study(plan, readings_of(p), stray);
        if (!finite) p.parameters[5] = not_a_number();
        CHECK(dci_study_tell(study, p.n, p.parameters, p.outputs, NULL) == DCI_OK);
        if (CHECK(dci_study_solve(study, NULL) >= 0))
            check_same(study->weights, solve(runs_of(p), readings_of(p), &options, NULL), p.n, 0);
        if (finite) CHECK_NEAR(error_of(p, study->weights), 0, SOUND);
        dci_study_free(study);
    }
}

typedef enum { ID, CONSTANT, DISCRETE, COPY, IDLE, EXTRAS } extra;

/* The problem's parameters after `count` further columns. */
static dci_samples with_extras(problem p, extra kind, size_t count)
{
    const size_t own = MODEL[p.kind].parameters, dim = count + own;
    dci_rng rng = {.seed = 12};
    double *x = draw(&rng, NORMAL, p.n, dim);
    for (size_t i = 0; i < p.n; i++) {
        const double *run = p.parameters + i * own;
        for (size_t j = 0; j < count; j++) {
            const double values[EXTRAS] = {(double)i, 7, run[1] > 0.5,
                                           p.outputs[i * p.dim + j % p.dim], x[i * dim + j]};
            x[i * dim + j] = values[kind];
        }
        memcpy(x + i * dim + count, run, own * sizeof *x);
    }
    return table(x, p.n, dim);
}

static void further_columns_do_no_harm(void)
{
    const problem p = seeded(12, CURVED, 2000, 500);
    const double alone = error_given(p, parameters_of(p, NULL));
    for (extra kind = ID; kind < EXTRAS; kind++)
        CHECK_NEAR(error_given(p, with_extras(p, kind, kind == IDLE ? 197 : 1)), alone, 0.01);
    CHECK_NEAR(error_given(p, with_extras(p, COPY, 40)), 0, SOUND);
}

/* Nor do they change the axes of the fits, of which an epidemic has 50 to choose from. */
static void idle_columns_leave_the_weights_as_they_are(void)
{
    const problem p = seeded(13, EPIDEMIC, 500, 100);
    dci_options options = learning(p, DCI_METHOD_ENTROPY);
    const double *expected = solve(runs_of(p), readings_of(p), &options, NULL);
    options.parameters = with_extras(p, IDLE, 20);
    check_same(solve(runs_of(p), readings_of(p), &options, NULL), expected, p.n, 1e-7);
}

static void parameters_that_add_nothing_leave_plain_entropy(void)
{
    const problem gauge = seeded(14, GAUGE, 500, 100), few = seeded(14, CURVED, 23, 100);
    const problem p = seeded(14, CURVED, 500, 100);
    const problem problems[4] = {gauge, few, p, p};
    const dci_samples parameters[4] = {parameters_of(gauge, NULL),
                                       parameters_of(few, NULL),
                                       {p.parameters + 2, p.n, 1, 3, NULL},
                                       {with_extras(p, CONSTANT, 1).x, p.n, 1, 4, NULL}};
    for (size_t c = 0; c < COUNT(problems); c++) {
        const dci_options options = {.method = DCI_METHOD_ENTROPY, .parameters = parameters[c]};
        const dci_samples runs = runs_of(problems[c]);
        const dci_target observed = readings_of(problems[c]);
        check_same(solve(runs, observed, &options, NULL),
                   solve(runs, observed, own_choice + 1, NULL), runs.n, 0);
    }
}

/* Any plane through so few runs on 12 axes would seem to predict them, if they were in its fit, and
 * would change the weights in most trials. Chance alone does that in one trial of fifty. */
static void a_run_does_not_predict_itself(void)
{
    enum { RUNS = 40, DIM = 12 };
    dci_rng rng = {.seed = 23};
    int changed = 0;
    for (int trial = 0; trial < 8; trial++) {
        const dci_samples runs = table(draw(&rng, NORMAL, RUNS, DIM), RUNS, DIM);
        const dci_target observed = target(table(draw(&rng, NORMAL, RUNS, DIM), RUNS, DIM));
        const dci_options options = {.method = DCI_METHOD_ENTROPY,
                                     .parameters = table(draw(&rng, NORMAL, RUNS, 6), RUNS, 6)};
        const double *with = solve(runs, observed, &options, NULL);
        const double *without = solve(runs, observed, own_choice + 1, NULL);
        size_t same = 0;
        for (size_t i = 0; i < RUNS; i++) same += with[i] == without[i];
        changed += same < RUNS;
    }
    CHECK(changed <= 2);
}

/* Each run has its own simulated readings, so two copies differ by chance. Errors in opposite pairs
 * keep that under a tenth of their weight on average. One problem's figure is 0.073, give or take
 * 0.015, so the bound is over four standard errors above the mean. */
static void copies_of_a_run_get_like_weights_under_noise(void)
{
    enum { TRIALS = 6 };
    dci_rng rng = {.seed = 24};
    double difference = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        const problem p = draw_problem(&rng, CURVED, 2000, 500);
        const size_t half = p.n / 2;
        const dci_options options = learning(p, DCI_METHOD_ENTROPY);
        memcpy(p.outputs + 2 * half, p.outputs, 2 * half * sizeof(double));
        memcpy(p.parameters + 3 * half, p.parameters, 3 * half * sizeof(double));
        const double *weights = solve(runs_of(p), add_noise(&rng, p, 0, 0.01), &options, NULL);
        for (size_t i = 0; i < half; i++) difference += 2 * fabs(weights[i] - weights[half + i]);
    }
    CHECK_NEAR(difference / TRIALS, 0, 0.1);
}

/* As after a Markov chain, or a resampling. */
static void repeated_runs_do_no_harm(void)
{
    enum { DISTINCT = 400, COPIES = 10 };
    double once = 0, repeated = 0;
    for (uint64_t seed = 1; seed <= 3; seed++) {
        problem p = seeded(seed, CURVED, N, M);
        for (size_t i = DISTINCT; i < N; i++) {
            memcpy(p.parameters + 3 * i, p.parameters + 3 * (i % DISTINCT), 3 * sizeof(double));
            memcpy(p.outputs + 2 * i, p.outputs + 2 * (i % DISTINCT), 2 * sizeof(double));
        }
        for (p.n = DISTINCT; p.n <= N; p.n *= COPIES) {
            const dci_options options = learning(p, DCI_METHOD_ENTROPY);
            const double *weights = solve(runs_of(p), readings_of(p), &options, NULL);
            *(p.n == N ? &repeated : &once) += error_of(p, weights) / 3;
        }
    }
    CHECK_NEAR(repeated, once, 0.03);
}

/* The rate of a process is often given as it is, over decades. */
static void the_scale_of_a_parameter_does_not_matter(void)
{
    const problem p = seeded(15, CURVED, N, M);
    double *x = doubles(3 * (size_t)N);
    for (int way = 0; way < 3; way++) {
        for (size_t i = 0; i < 3 * (size_t)N; i++) {
            const double z = p.parameters[i];
            x[i] = way == 0 ? 1e-200 * z : way == 1 ? 1e9 + z : pow(10, 2 * z);
        }
        CHECK_NEAR(error_given(p, table(x, N, 3)), 0, SOUND);
    }
}

/* A few runs have sound outputs, but a parameter recorded as -9999. They keep their weight, so the
 * spreads are wrong, and any warning must name one of the two parameters that the outputs fix. They
 * also enter the local fits, which makes the error 0.066, give or take 0.014. With no estimates it
 * is 0.24. */
static void a_wild_value_of_a_parameter_spoils_only_its_spread(void)
{
    const problem p = seeded(15, CURVED, N, M);
    double *x = doubles(3 * p.n);
    for (size_t i = 0; i < 3 * p.n; i++) x[i] = i % 400 ? p.parameters[i] : -9999;
    const dci_options options = {.method = DCI_METHOD_ENTROPY, .parameters = table(x, p.n, 3)};
    dci_report report;
    CHECK_NEAR(error_of(p, solve(runs_of(p), readings_of(p), &options, &report)), 0,
               0.066 + 4 * 0.014);
    if (!report.warnings) return;
    CHECK(report.warnings == 1u << DCI_WARN_MISFIT);
    CHECK(report.cause == DCI_CAUSE_PARAMETER && report.parameter < 2);
}

/* It is read as noise of that size. */
static void rounded_readings_are_allowed_for(void)
{
    const problem p = seeded(16, CURVED, N, M);
    round_column(p.readings, M, 2, 1, 0.03);
    CHECK_NEAR(error_given(p, parameters_of(p, NULL)), 0, SOUND);
}

/* The readings are within 3.5 of their deviations, 0.6 and 0.5, of their mean. */
static void far_runs_get_no_weight_at_all(void)
{
    const problem p = seeded(18, INDEPENDENT, 1000, 300);
    const dci_options options = learning(p, DCI_METHOD_ENTROPY);
    const double *weights = solve(runs_of(p), readings_of(p), &options, NULL);
    for (size_t i = 0; i < p.n; i++) {
        const double z = hypot((p.outputs[2 * i] - 0.3) / 0.6, (p.outputs[2 * i + 1] + 0.4) / 0.5);
        if (z < 3 || z > 6) CHECK((weights[i] > 0) == (z < 3));
    }
}

/* The weight on runs whose second parameter is within 0.4 of 0. */
static double weight_between(problem p, dci_samples runs, dci_target observed, dci_options options)
{
    const double *weights = solve(runs, observed, &options, NULL);
    double sum = 0;
    for (size_t i = 0; i < p.n; i++) sum += fabs(p.parameters[3 * i + 1]) < 0.4 ? weights[i] : 0;
    return sum;
}

/* Half of the specimens have the thin parameter near -0.8, and half near 0.8. The gap between must
 * be as clear as if the parameters themselves had been measured. The estimates' errors add 0.011 to
 * its weight, give or take 0.0075, and with no estimates it has 0.15 more. */
static void two_modes_of_a_thin_parameter_stay_apart(void)
{
    dci_rng rng = {.seed = 19};
    const problem p = seeded(19, CURVED, N, 400);
    double *truth = draw_normal(&rng, p.m, 2, 0, 0.6);
    for (size_t i = 0; i < p.m; i++) {
        truth[2 * i + 1] = (i % 2 ? 0.8 : -0.8) + truth[2 * i + 1] / 4;
        MODEL[CURVED].evaluate(truth + 2 * i, 2, p.readings + 2 * i);
    }
    const dci_samples direct = {p.parameters, p.n, 2, 3, NULL};
    const double best = weight_between(p, direct, target(table(truth, p.m, 2)), own_choice[1]);
    CHECK_NEAR(weight_between(p, runs_of(p), readings_of(p), learning(p, DCI_METHOD_ENTROPY)), 0,
               best + 0.011 + 4 * 0.0075);
}

static void bad_parameters_are_refused_by_every_method(void)
{
    const problem p = seeded(20, CURVED, 30, 9);
    const dci_samples runs = runs_of(p);
    const dci_target observed = readings_of(p);
    const struct {
        dci_samples parameters;
        dci_status status;
        const char *words;
    } cases[] = {
        {table(p.parameters, 29, 3), DCI_ERR_ARGUMENT, "has 29 rows, but predicted has 30"},
        {table(NULL, 30, 3), DCI_ERR_ARGUMENT, "options.parameters: x is NULL"},
        {table(p.parameters, 30, 0), DCI_ERR_ARGUMENT, "options.parameters is empty"},
        {{p.parameters, 30, 3, 2, NULL}, DCI_ERR_ARGUMENT, "stride"},
        {table(p.parameters, 30, SIZE_MAX), DCI_ERR_TOO_LARGE, "cannot fit"},
        {table(p.parameters, 30, 3), DCI_ERR_DATA, "row 29, column 2 is infinite"}};
    double *weights = doubles(p.n);
    p.parameters[89] = infinity();
    for (size_t c = 0; c < 5 * COUNT(cases); c++) {
        const dci_options options = {.method = (dci_method)(c % 5),
                                     .parameters = cases[c / 5].parameters};
        CHECK_ERROR(dci_solve(&runs, &observed, &options, weights, &report), cases[c / 5].status,
                    cases[c / 5].words);
    }
    check_same(weights, doubles(p.n), p.n, 0);
}

static void the_weights_may_overwrite_the_parameters(void)
{
    const problem p = seeded(21, CURVED, 300, 100);
    const dci_samples runs = runs_of(p);
    const dci_target observed = readings_of(p);
    double *thin = doubles(p.n);
    for (size_t i = 0; i < p.n; i++) thin[i] = p.parameters[3 * i + 1];
    const dci_options options = {.method = DCI_METHOD_ENTROPY, .parameters = table(thin, p.n, 1)};
    const double *expected = solve(runs, observed, &options, NULL);
    CHECK(dci_solve(&runs, &observed, &options, thin, NULL) >= 0);
    check_same(thin, expected, p.n, 0);
}

/* A power of two changes no digit. The largest values then pass DBL_MAX / 4. Both solves are
 * scaled, because a parameter that equals an output is fitted last, which moves the weights a
 * little. */
static void extreme_parameters_give_the_same_weights(void)
{
    const problem p = seeded(22, COLLINEAR, 300, 100);
    const dci_options options = learning(p, DCI_METHOD_ENTROPY);
    for (size_t i = 0; i < 3 * p.n; i++) p.parameters[i] *= 2;
    const double *expected = solve(runs_of(p), readings_of(p), &options, NULL);
    check_without_traps();
    for (size_t i = 0; i < 3 * p.n; i++) p.parameters[i] = ldexp(p.parameters[i], 1020);
    check_same(solve(runs_of(p), readings_of(p), &options, NULL), expected, p.n, 1e-6);
}

/* Binned and smooth weights fit both outputs of the curved model, and miss its thin parameter by
 * 0.3. Naive weights miss it by half of that, where a warning is fair but not certain. */
static void other_methods_keep_their_weights_and_name_what_they_miss(void)
{
    int named = 0;
    for (dci_method method = DCI_METHOD_BINNED; method < DCI_METHOD_ENTROPY; method++)
        for (int thin = 0; thin <= 1; thin++) {
            const problem p = seeded(17, thin ? CURVED : INDEPENDENT, 1000, 500);
            const dci_options without = {.method = method};
            const dci_options with = {.method = method, .parameters = with_extras(p, ID, 2)};
            dci_report before, report;
            const double *expected = solve(runs_of(p), readings_of(p), &without, &before);
            check_same(solve(runs_of(p), readings_of(p), &with, &report), expected, p.n, 0);
            CHECK(report.misfit == before.misfit);
            if (thin && method == DCI_METHOD_NAIVE) continue;
            const int misses = error_of(p, expected) > 0.2;
            CHECK(misses == thin);
            if (!misses) CHECK(report.warnings == before.warnings && !report.cause);
            if (!misses || before.warnings) continue;
            named++;
            CHECK(report.warnings == 1u << DCI_WARN_MISFIT);
            CHECK(report.cause == DCI_CAUSE_PARAMETER && report.parameter == 3);
            CHECK(report.experiment == 1 && strstr(report.message, "parameter 3 "));
        }
    CHECK(named > 0);
}

/* Two concentrations, from rows of a volume and a rate, and then the dose: 1, 2 or 4. */
static double *dosed(dci_rng *rng, const double *p, size_t n)
{
    double *q = doubles(3 * n);
    for (size_t i = 0; i < n; i++) {
        const double dose = q[3 * i + 2] = pow(2, floor(3 * dci_rng_uniform(rng)));
        q[3 * i] = dose / p[2 * i];
        q[3 * i + 1] = dose / p[2 * i] * exp(-p[2 * i + 1]);
    }
    return q;
}

/* A run with twice the volume reads like a specimen with half the dose. The guess is even on
 * [0.2, 6.6]^2. As in a steered study, most runs are near the truth, and the rest are heavy. The
 * answer is compared with the specimens' own spread, and averaged, as one trial now and then is
 * much wider. */
static void a_run_does_not_pass_for_a_specimen_with_another_dose(void)
{
    enum { RUNS = 1500, SPECIMENS = 300, TRIALS = 8 };
    dci_rng rng = {.seed = 31};
    double spread = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        double *p = draw(&rng, UNIFORM, RUNS, 2), *initial = doubles(RUNS);
        for (size_t i = 0; i < RUNS; i++) {
            double *own = p + 2 * i;
            for (int j = 0; j < 2; j++) own[j] = i % 2 ? 0.6 + 0.8 * own[j] : 0.2 + 6.4 * own[j];
            initial[i] = fabs(own[0] - 1) < 0.4 && fabs(own[1] - 1) < 0.4 ? 1.0 / (1 + 8 * 8) : 1;
        }
        const dci_samples runs = weighted(dosed(&rng, p, RUNS), RUNS, 3, initial);
        const double *truth = draw_normal(&rng, SPECIMENS, 2, 1, 0.1),
                     *y = dosed(&rng, truth, SPECIMENS);
        const dci_options options = {.method = DCI_METHOD_ENTROPY, .parameters = table(p, RUNS, 2)};
        const double *w = solve(runs, target(table(y, SPECIMENS, 3)), &options, NULL);
        spread +=
            deviation_of(weighted(p, RUNS, 2, w), 0) / deviation_of(table(truth, SPECIMENS, 2), 0);
    }
    CHECK_NEAR(spread / TRIALS, 1, 0.12);
}

void test_estimates(void)
{
    TEST(a_run_does_not_pass_for_a_specimen_with_another_dose);

    TEST(curved_and_thin_models_are_recovered);
    TEST(they_are_recovered_through_declared_noise);
    TEST(initial_weights_are_honoured);
    TEST(the_parameters_of_runs_without_weight_do_not_count);
    TEST(each_experiment_of_a_chain_counts);
    TEST(the_best_of_many_experiments_gets_estimates);
    TEST(a_law_can_be_the_target);
    TEST(replicates_scatter_as_the_readings_do);
    TEST(a_study_passes_its_own_parameters);
    TEST(further_columns_do_no_harm);
    TEST(idle_columns_leave_the_weights_as_they_are);
    TEST(parameters_that_add_nothing_leave_plain_entropy);
    TEST(a_run_does_not_predict_itself);
    TEST(copies_of_a_run_get_like_weights_under_noise);
    TEST(repeated_runs_do_no_harm);
    TEST(the_scale_of_a_parameter_does_not_matter);
    TEST(a_wild_value_of_a_parameter_spoils_only_its_spread);
    TEST(rounded_readings_are_allowed_for);
    TEST(far_runs_get_no_weight_at_all);
    TEST(two_modes_of_a_thin_parameter_stay_apart);
    TEST(bad_parameters_are_refused_by_every_method);
    TEST(the_weights_may_overwrite_the_parameters);
    TEST(extreme_parameters_give_the_same_weights);
    TEST(other_methods_keep_their_weights_and_name_what_they_miss);
}
