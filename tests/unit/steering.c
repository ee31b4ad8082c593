/* What a steered study finds: the answer of plain runs, from few runs. */
#include "problems.h"
#include "steered.h"

/* Two samples of one law pass this KS test 999 times in 1,000. */
static void check_same_law(const dci_study *study, double ess, dci_samples truth, double true_ess)
{
    const dci_target plain = target(truth);
    for (size_t j = 0; j < 2; j++) {
        double ks = 1;
        CHECK(dci_distance(&study->parameters, &plain, j, NULL, &ks, NULL, NULL) == DCI_OK);
        CHECK_NEAR(ks, 0, 1.95 * sqrt(1 / ess + 1 / true_ess));
    }
}

/* The weighted parameters of n plain runs of the guess. Sets how many it takes for a unit of ESS.
 */
static dci_samples plain_answer(const bench *b, size_t n, dci_target observed, dci_options options,
                                double *cost)
{
    const size_t k = b->parameter_dim;
    double *p = doubles(n * k), *q = doubles(n * b->dim);
    dci_rng rng = {.seed = 7};
    size_t kept = 0;
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < k; j++) p[kept * k + j] = b->guess(dci_rng_uniform(&rng), j, NULL);
        b->model(p + kept * k, q + kept * b->dim);
        kept += b != BENCH + FRAGILE || p[kept * k] <= FRAGILE_LIMIT;
    }
    dci_report report;
    const double *w = solve(table(q, kept, b->dim), observed, &options, &report);
    *cost = (double)n / report.ess;
    dci_samples answer = weighted(p, kept, k, w);
    size_t *rows = temporary(kept * sizeof *rows), count = 0; /* thinned, as that is quicker */
    CHECK(dci_rejection_sample(&answer, NULL, rows, &count, NULL) == DCI_OK);
    for (size_t i = 0; i < count; i++) memmove(p + i * k, p + rows[i] * k, k * sizeof *p);
    return table(p, count, k);
}

/* Returns the steered runs over the plain runs that would give the same effective size. */
static double check_like_plain(const bench *b, size_t n, dci_target observed, dci_options plain,
                               dci_options options)
{
    const double ess = 300;
    double cost;
    const dci_samples truth = plain_answer(b, n, observed, plain, &cost);
    dci_plan plan = bench_plan(b, ess);
    plan.budget *= 2; /* the callers bound the runs */
    dci_study *study = steered_study(plan, bench_model(b), observed, options);
    const double runs = (double)(study->outputs.n + study->failed);
    CHECK((study->failed > 0) == (b == BENCH + FRAGILE));
    check_same_law(study, ess, truth, (double)truth.n);
    dci_study_free(study);
    return runs / (ess * cost);
}

static const dci_options entropy = {.method = DCI_METHOD_ENTROPY}, unset = {0};

static void the_answer_is_that_of_a_million_plain_runs(void)
{
    for (size_t c = SKEWED; c <= NOISE; c++) {
        const double runs =
            check_like_plain(BENCH + c, 1000000, bench_readings(BENCH + c, 1000, c), unset, unset);
        CHECK(runs < (c == NOISE ? 1.5 : 0.5));
        free_temporaries();
    }
}

static void one_direction_among_twenty_parameters_is_steered(void)
{
    CHECK(check_like_plain(BENCH + MANY, 200000, bench_readings(BENCH + MANY, 1000, 1), unset,
                           unset) < 0.5);
}

static void idle_parameters_cost_no_runs(void)
{
    const bench *b = BENCH + SPARSE;
    dci_study *study =
        steered_study(bench_plan(b, 300), bench_model(b), bench_readings(b, 300, 1), unset);
    CHECK(study->outputs.n < 1000);
    dci_study_free(study);
}

static double mixed_cdf(double x, size_t axis, void *user)
{
    (void)user;
    return normal_cdf((x - BENCH[MIXED].mean[axis]) / BENCH[MIXED].deviation[axis]);
}

static void it_takes_every_target_that_entropy_does(void)
{
    static const size_t columns[] = {0, 1};
    static const double noise[] = {0.015, 0.015};
    const bench *b = BENCH + MIXED;
    dci_target noisy = bench_readings(b, 500, 1), first = noisy, second = noisy;
    noisy.noise = noise;
    first.samples.dim = second.samples.dim = first.column_count = second.column_count = 1;
    first.samples.stride = second.samples.stride = 2;
    first.columns = columns;
    first.next = &second;
    second.columns = columns + 1;
    second.samples.x++;
    const dci_target targets[3] = {{.cdf = mixed_cdf}, noisy, first};
    for (size_t t = 0; t < COUNT(targets); t++)
        CHECK(check_like_plain(b, 100000, targets[t], entropy, unset) < 0.1);
    CHECK(check_like_plain(BENCH + EDGE, 100000, (dci_target){.means = BENCH[EDGE].mean}, entropy,
                           unset) < 0.1);
}

static void cells_and_the_smooth_method_can_be_steered(void)
{
    const dci_options others[] = {{.bins = 40}, {.method = DCI_METHOD_SMOOTH}};
    for (size_t c = 0; c < COUNT(others); c++)
        CHECK(check_like_plain(BENCH + MIXED, 100000, bench_readings(BENCH + MIXED, 1000, 1),
                               entropy, others[c]) < 0.1);
}

static double share_beyond(const dci_study *study, double first, double second)
{
    const double low[] = {first, second}, high[] = {1, 1};
    double share = 0;
    CHECK(dci_probability(&study->parameters, &(dci_event){.box = {low, high}}, &share, NULL) ==
          DCI_OK);
    return share;
}

/* Without the scouts, about half of these trials lose it. */
static void a_small_second_preimage_is_found(void)
{
    const bench *b = BENCH + TWIN;
    for (uint64_t seed = 0; seed < 5; seed++) {
        dci_study *study = steered_study(bench_plan(b, 300), bench_model(b),
                                         bench_readings(b, 300, seed), (dci_options){.seed = seed});
        CHECK_NEAR(share_beyond(study, 0.9, 0), 0.1, 0.07); /* four standard errors */
        dci_study_free(study);
    }
}

static void four_equal_preimages_get_equal_shares(void)
{
    const bench *b = BENCH + MIRRORS;
    dci_study *study =
        steered_study(bench_plan(b, 300), bench_model(b), bench_readings(b, 300, 1), unset);
    CHECK_NEAR(share_beyond(study, 0.5, 0.5), 0.25, 0.1);
    CHECK_NEAR(share_beyond(study, 0.5, 0), 0.5, 0.115);
    CHECK_NEAR(share_beyond(study, 0, 0.5), 0.5, 0.115);
    CHECK(study->outputs.n < 1200); /* one normal law over them all takes twice that */
    dci_study_free(study);
}

/* Checks the runs that a model takes, and returns its error. */
static double steered_error(model kind, size_t m, double ess, size_t most)
{
    const model_spec *of = MODEL + kind;
    const dci_plan plan = {of->parameters,     of->dim, ess, .budget = most, .guess = model_guess,
                           .guess_user = &kind};
    dci_rng rng = {.seed = 2};
    const problem p = draw_problem(&rng, kind, 1, m);
    const dci_model runner = {.evaluate = model_evaluate, .evaluate_user = &kind};
    dci_study *study = create_study(plan, readings_of(p), unset);
    dci_report report;
    const dci_status status = dci_study_run(study, &runner, &report);
    /* An epidemic that hardly starts leaves its rates to the guess, which may widen a spread. */
    CHECK(status == DCI_OK || (kind == WIDE_EPIDEMIC && report.cause == DCI_CAUSE_PARAMETER));
    CHECK(report.ess >= ess);
    const double error = model_error(kind, study->parameters);
    dci_study_free(study);
    return error;
}

/* The mean error is to be 0.055, and that of one trial varies by 0.01. */
static void a_guess_ten_times_too_wide_takes_about_a_thousand_runs(void)
{
    CHECK_NEAR(steered_error(CHAIN8, 1000, 300, 1400), 0, 0.055 + 3 * 0.01);
}

/* A mixture that followed each of them would take twice the runs. The error is Kolmogorov's 99.9%.
 */
static void a_few_readings_do_not_mislead_the_mixture(void)
{
    CHECK_NEAR(steered_error(CHAIN5, 30, 300, 1400), 0, 1.95 / sqrt(30));
}

/* That size comes after some 400 runs, when the error is still over 0.2. Once they have settled it
 * is 0.12, and that of one trial varies by 0.02. */
static void it_goes_on_until_the_estimates_have_settled(void)
{
    CHECK_NEAR(steered_error(WIDE_EPIDEMIC, 500, 40, 1600), 0, 0.12 + 3 * 0.02);
}

/* An early stage that misses the corner leaves a run with a huge initial weight. Unless later
 * stages are scaled to that, a third of these studies spend any budget. */
static void an_answer_in_a_corner_of_the_guess_does_not_stall_it(void)
{
    const bench *b = BENCH + EDGE;
    dci_plan plan = bench_plan(b, 150);
    plan.budget = 1200;
    for (uint64_t seed = 0; seed < 8; seed++)
        dci_study_free(steered_study(plan, bench_model(b), bench_readings(b, 300, seed),
                                     (dci_options){.seed = seed}));
}

/* The runs that a study adds to those of another, which may be NULL. */
static double runs_added(const bench *b, const dci_study *old, uint64_t seed)
{
    dci_study *study =
        create_study(bench_plan(b, 100), bench_readings(b, 200, seed), (dci_options){.seed = seed});
    const dci_model runner = bench_model(b);
    const size_t told = old ? old->outputs.n : 0;
    if (old)
        CHECK(dci_study_tell_screened(study, told, old->parameters.x, old->outputs.x,
                                      old->initial_weights, NULL) == DCI_OK);
    CHECK(dci_study_run(study, &runner, NULL) == DCI_OK);
    const size_t added = study->outputs.n - told;
    dci_study_free(study);
    return (double)added;
}

/* The old study is long enough to be given up, and its runs stop short of the new readings. */
static void another_lots_runs_cost_no_more_than_none(void)
{
    bench other = BENCH[EDGE];
    double resumed = 0, fresh = 0;
    other.mean[0] = 0.18;
    for (uint64_t seed = 0; seed < 4; seed++) {
        dci_study *old =
            steered_study(bench_plan(&other, 500), bench_model(&other),
                          bench_readings(&other, 200, seed), (dci_options){.seed = seed});
        resumed += runs_added(BENCH + EDGE, old, seed);
        fresh += runs_added(BENCH + EDGE, NULL, seed);
        dci_study_free(old);
    }
    CHECK(resumed <= fresh);
}

/* Three eighths of a stage come from the jump to the readings. A draw of the guess has a mean
 * square of 12 true deviations, and one of the answer has 1. */
static void twenty_parameters_are_found_from_the_pilot(void)
{
    enum { K = 20, DIM = 25, PILOT = 150, DRAWS = 400 };
    model kind = MANY20;
    const dci_plan plan = {K, DIM, 300, .budget = 4000, .guess = model_guess, .guess_user = &kind};
    dci_rng rng = {.seed = 1};
    dci_study *study = create_study(plan, readings_of(draw_problem(&rng, kind, 1, 200)), unset);
    double *p = doubles((size_t)DRAWS * K), *q = doubles((size_t)PILOT * DIM),
           *initial = doubles(DRAWS), near = 0;
    CHECK(dci_study_propose(study, PILOT, p, initial, NULL) == DCI_OK);
    model_evaluate(PILOT, p, q, &kind);
    CHECK(dci_study_tell(study, PILOT, p, q, NULL) == DCI_OK);
    CHECK(dci_study_propose(study, DRAWS, p, initial, NULL) == DCI_OK);
    for (const double *x = p; x < p + (size_t)DRAWS * K; x += K) {
        double squares = 0;
        for (size_t j = 0; j < K; j++) squares += pow((x[j] - 0.3) / 0.3, 2);
        near += squares < 2.5 * K;
    }
    CHECK(near > DRAWS / 4.0);
    dci_study_free(study);
}

void test_steering(void)
{
    TEST(the_answer_is_that_of_a_million_plain_runs);
    TEST(one_direction_among_twenty_parameters_is_steered);
    TEST(idle_parameters_cost_no_runs);
    TEST(it_takes_every_target_that_entropy_does);
    TEST(cells_and_the_smooth_method_can_be_steered);
    TEST(a_small_second_preimage_is_found);
    TEST(four_equal_preimages_get_equal_shares);
    TEST(a_guess_ten_times_too_wide_takes_about_a_thousand_runs);
    TEST(a_few_readings_do_not_mislead_the_mixture);
    TEST(it_goes_on_until_the_estimates_have_settled);
    TEST(an_answer_in_a_corner_of_the_guess_does_not_stall_it);
    TEST(another_lots_runs_cost_no_more_than_none);
    TEST(twenty_parameters_are_found_from_the_pilot);
}
