/* Driving a steered study: proposals, resuming, ending short, memory and bad input. */
#include "steered.h"

enum { MOST = 1200, K = 2, DIM = 2 };
static const dci_options unset = {0};

/* The runs that a study was told, as a program would save them. */
typedef struct {
    size_t n;
    double parameters[MOST * K], outputs[MOST * DIM], initial[MOST];
} journal;

/* Proposes and runs `count` more, and returns the place of the first. */
static size_t run_more(dci_study *study, const bench *b, size_t count, journal *j)
{
    const size_t first = j->n;
    if (!CHECK(first + count <= MOST)) return 0;
    CHECK(dci_study_propose(study, count, j->parameters + first * K, j->initial + first, NULL) ==
          DCI_OK);
    for (; j->n < first + count; j->n++)
        b->model(j->parameters + j->n * K, j->outputs + j->n * b->dim);
    return first;
}

static void tell(dci_study *study, const journal *j, size_t first, size_t count)
{
    CHECK(dci_study_tell_screened(study, count, j->parameters + first * K,
                                  j->outputs + first * study->outputs.dim, j->initial + first,
                                  NULL) == DCI_OK);
}

static size_t asked(dci_study *study)
{
    size_t more = 0;
    CHECK(dci_study_ask(study, &more, NULL) == DCI_OK);
    return more;
}

/* Two runs may share one parameter, as levels far out in a tail are clamped. */
static size_t repeats(const journal *j)
{
    size_t count = 0;
    for (size_t i = 0; i < j->n; i++)
        for (size_t earlier = 0; earlier < i; earlier++)
            count += j->parameters[i * K] == j->parameters[earlier * K] &&
                     j->parameters[i * K + 1] == j->parameters[earlier * K + 1];
    return count;
}

static void asking_and_telling_is_the_same_as_running(void)
{
    const bench *b = BENCH + TWIN;
    const dci_target observed = bench_readings(b, 200, 1);
    dci_study *run = steered_study(bench_plan(b, 80), bench_model(b), observed, unset);
    dci_study *told = create_study(bench_plan(b, 80), observed, unset);
    journal *j = temporary(sizeof *j);
    for (size_t count; (count = asked(told)) > 0 && j->n + count <= MOST;) {
        count = count < 100 ? count : 100;
        tell(told, j, run_more(told, b, count, j), count);
    }
    CHECK(dci_study_solve(told, NULL) == DCI_OK);
    if (CHECK(j->n == run->outputs.n)) {
        const dci_options options = {.method = DCI_METHOD_ENTROPY,
                                     .parameters = table(j->parameters, j->n, K)};
        check_same(told->weights, run->weights, j->n, 0);
        check_same(told->weights,
                   solve(weighted(j->outputs, j->n, DIM, j->initial), observed, &options, NULL),
                   j->n, 0);
    }
    dci_study_free(run);
    dci_study_free(told);
}

/* Batches of 70 end within stages, and some of the runs fail. */
static void a_resumed_study_proposes_what_the_first_would_have(void)
{
    const bench *b = BENCH + FRAGILE;
    const dci_target observed = bench_readings(b, 200, 1);
    dci_study *first = create_study(bench_plan(b, 2000), observed, unset);
    journal *j = temporary(sizeof *j), *copy = temporary(sizeof *j);
    while (j->n < 500) {
        dci_study *resumed = create_study(bench_plan(b, 2000), observed, unset);
        *copy = *j;
        tell(resumed, copy, 0, copy->n);
        CHECK(asked(resumed) == asked(first));
        run_more(resumed, b, 70, copy);
        tell(first, j, run_more(first, b, 70, j), 70);
        check_same(copy->parameters, j->parameters, j->n * K, 0);
        check_same(copy->initial, j->initial, j->n, 0);
        dci_study_free(resumed);
    }
    CHECK(first->failed > 0 && j->initial[j->n - 1] != 1 && repeats(j) == 0);
    dci_study_free(first);
}

/* Each batch is told backwards, and only after the next is proposed. The study is killed once. */
static void late_results_and_a_restart_repeat_no_run(void)
{
    const size_t batch = 60;
    const bench *b = BENCH + FLAT;
    const dci_target observed = bench_readings(b, 500, 1);
    dci_study *study = create_study(bench_plan(b, 200), observed, unset);
    journal *j = temporary(sizeof *j);
    run_more(study, b, batch, j);
    while (asked(study) && j->n + batch <= MOST) {
        const size_t end = run_more(study, b, batch, j);
        for (size_t i = end; i-- > end - batch;) tell(study, j, i, 1);
        if (end != 4 * batch) continue;
        dci_study_free(study);
        study = create_study(bench_plan(b, 200), observed, unset);
        tell(study, j, 0, j->n = end);
        run_more(study, b, batch, j);
    }
    tell(study, j, j->n - batch, batch);
    double mean[K];
    CHECK(dci_study_solve(study, NULL) == DCI_OK && repeats(j) == 0);
    CHECK(dci_moments(&study->parameters, mean, NULL, NULL) == DCI_OK);
    CHECK_NEAR(mean[0], 0.35, 4 * 0.7 / sqrt(12 * 200)); /* uniform on [0, 0.7] */
    dci_study_free(study);
}

/* The product and the sum of two lengths fold over, so the guess's edge nearly gives the readings
 * too. */
static void creased(const double *p, double *q)
{
    const double a = 5 + 10 * p[0], b = 1 + 2 * p[1];
    q[0] = a * b;
    q[1] = a + 3 * b;
}

static void a_late_result_does_not_unsettle_a_finished_study(void)
{
    const bench b = {K, DIM, BENCH[FLAT].guess, creased, {0}, {0}};
    dci_rng rng = {.seed = 1};
    double *y = draw_normal(&rng, 200, K, 0.5, 0.03);
    for (size_t i = 0; i < 200; i++) creased(y + i * K, y + i * DIM);
    const double noise[] = {0.05, 0.02};
    for (size_t i = 0; i < 200 * DIM; i++) y[i] += noise[i % DIM] * dci_rng_normal(&rng);
    const dci_target observed = {.samples = table(y, 200, DIM), .noise = noise};
    for (uint64_t seed = 0; seed < 3; seed++) {
        dci_study *study = steered_study(bench_plan(&b, 50), bench_model(&b), observed,
                                         (dci_options){.seed = seed});
        journal *j = temporary(sizeof *j);
        CHECK(study->outputs.n < 1500);
        for (int late = 0; late < 6; late++) {
            tell(study, j, run_more(study, &b, 1, j), 1);
            CHECK(asked(study) == 0);
        }
        dci_study_free(study);
    }
}

static void unreachable_data_end_it_early(void)
{
    const bench *b = BENCH + MIXED;
    dci_target observed = bench_readings(b, 100, 1);
    double *shifted = doubles(200);
    for (size_t i = 0; i < 200; i++) shifted[i] = observed.samples.x[i] + (i % 2 ? 1.5 : 0);
    observed.samples.x = shifted;
    dci_plan plan = bench_plan(b, 300);
    plan.budget = 1000000;
    dci_study *study = create_study(plan, observed, unset);
    const dci_model model = bench_model(b);
    CHECK_ERROR(dci_study_run(study, &model, &report), DCI_WARN_UNCOVERED, "gave up");
    CHECK(study->outputs.n < 2000);
    dci_study_free(study);
}

static int sample(size_t count, double *parameters, void *rng)
{
    for (size_t i = 0; i < count * K; i++) parameters[i] = dci_rng_uniform(rng);
    return 0;
}

/* One plain run in 5,000 lies among these readings. */
static void only_an_unsteered_study_that_falls_far_short_points_to_the_guess(void)
{
    const bench corner = {K, 1, BENCH[EDGE].guess, BENCH[EDGE].model, {0.01}, {0.003}},
                *b = &corner;
    dci_rng rng = {.seed = 1};
    dci_model model = bench_model(b);
    model.sample = sample;
    model.sample_user = &rng;
    for (int steered = 0; steered < 2; steered++) {
        const dci_plan plan = {
            K, 1, 300, .budget = 200, .screen = 1, .guess = steered ? b->guess : NULL};
        dci_study *study = create_study(plan, bench_readings(b, 200, 1), unset);
        dci_report report;
        CHECK(dci_study_run(study, &model, &report) > 0 && report.ess < 30);
        CHECK((strstr(report.message, "plan.guess") == NULL) == steered);
        dci_study_free(study);
    }
}

static void a_buffer_of_the_size_asked_for_gives_the_same_bits(void)
{
    const size_t cases[] = {TWIN, MANY};
    for (size_t c = 0; c < 2 * COUNT(cases); c++) {
        const bench *b = BENCH + cases[c / 2];
        const dci_target observed = bench_readings(b, 100, 1);
        const dci_model model = bench_model(b);
        dci_plan plan = bench_plan(b, 300);
        dci_options options = {.bins = c % 2 * 20};
        plan.budget = 360;
        dci_study *heap = create_study(plan, observed, options), *fixed = NULL;
        const size_t size = dci_study_size(&plan, &observed, &options);
        options.memory =
            (dci_memory){.buffer = memset(temporary(size), 0xff, size), .size = size / 2};
        CHECK_ERROR(dci_study_create(&plan, &observed, &options, &fixed, &report), DCI_ERR_MEMORY,
                    "too small");
        options.memory.size = size;
        fixed = create_study(plan, observed, options);
        CHECK(dci_study_run(heap, &model, NULL) == DCI_WARN_BUDGET);
        if (CHECK(dci_study_run(fixed, &model, NULL) == DCI_WARN_BUDGET))
            check_same(fixed->weights, heap->weights, plan.budget, 0);
        dci_study_free(heap);
    }
}

/* After a failure the study is as it was, and the next call proposes the same rows. */
static void any_allocation_of_a_proposal_may_fail(void)
{
    const bench *b = BENCH + FLAT;
    dci_plan plan = bench_plan(b, 300);
    ledger book = {0};
    journal *j = temporary(sizeof *j), *expected = temporary(sizeof *j);
    plan.pilot = 30;
    const dci_target observed = bench_readings(b, 10, 1);
    dci_study *sound = create_study(plan, observed, unset),
              *study = create_study(plan, observed, (dci_options){.memory = memory_of(&book)});
    tell(sound, expected, run_more(sound, b, plan.pilot, expected), plan.pilot);
    tell(study, expected, 0, plan.pilot);
    CHECK(asked(study) > 0);
    const size_t live = book.live;
    dci_status status = DCI_ERR_MEMORY;
    size_t failures = 0;
    for (; status == DCI_ERR_MEMORY; failures++) {
        CHECK(j->initial[0] == 0 && j->parameters[0] == 0);
        book.fail_at = book.made + failures + 1;
        status = dci_study_propose(study, 5, j->parameters, j->initial, NULL);
        CHECK(book.live == live);
    }
    CHECK(status == DCI_OK && failures > 50);
    check_same(j->initial, expected->initial + run_more(sound, b, 5, expected), 5, 0);
    dci_study_free(study);
    dci_study_free(sound);
    CHECK(book.live == 0);
}

/* It rises, unless *fault is 1; or it is NaN, if that is 2. */
static double faulty_guess(double level, size_t axis, void *fault)
{
    CHECK(level > 0 && level < 1);
    return axis == 0 || *(int *)fault == 0 ? level : *(int *)fault == 1 ? -level : not_a_number();
}

static void a_faulty_guess_is_named_before_any_run(void)
{
    const dci_target observed = bench_readings(BENCH + FLAT, 20, 1);
    int fault = 1;
    const dci_plan plan = {K, 1, 100, .budget = 500, .guess = faulty_guess, .guess_user = &fault};
    const dci_model model = bench_model(BENCH + FLAT);
    double parameters[K] = {0}, initial = 0;
    dci_study *study = NULL;
    CHECK_ERROR(dci_study_create(&plan, &observed, NULL, &study, &report), DCI_ERR_CALLBACK,
                "falls for parameter 1");
    fault = 2;
    CHECK_ERROR(dci_study_create(&plan, &observed, NULL, &study, &report), DCI_ERR_CALLBACK,
                "NaN for parameter 1");
    CHECK(!study);
    fault = 0;
    study = create_study(plan, observed, unset);
    fault = 2;
    CHECK_ERROR(dci_study_propose(study, 1, parameters, &initial, &report), DCI_ERR_CALLBACK,
                "NaN for parameter 1");
    CHECK_ERROR(dci_study_run(study, &model, &report), DCI_ERR_CALLBACK, "NaN for parameter 1");
    CHECK(parameters[0] == 0 && initial == 0 && study->outputs.n + study->failed == 0);
    dci_study_free(study);
}

static void misuse_is_refused(void)
{
    const bench *b = BENCH + FLAT;
    const dci_target observed = bench_readings(b, 20, 1);
    const dci_plan plan = bench_plan(b, 300), unsteered = {K, 1, 300, .budget = 500, .screen = 1};
    const dci_plan no_size = {K, 1, .quota = 5, .budget = 500, .guess = b->guess},
                   no_parameters = {0, 1, 300, .budget = 500, .guess = b->guess};
    journal *j = temporary(sizeof *j);
    double *p = j->parameters, *q = j->outputs, *w = j->initial;
    dci_study *study = NULL;
    CHECK_ERROR(dci_study_create(&no_size, &observed, NULL, &study, &report), DCI_ERR_ARGUMENT,
                "plan.ess");
    CHECK_ERROR(dci_study_create(&no_parameters, &observed, NULL, &study, &report),
                DCI_ERR_ARGUMENT, "plan.guess needs plan.parameter_dim");
    CHECK_ERROR(dci_study_create(&plan, &observed, &(dci_options){.method = DCI_METHOD_NAIVE},
                                 &study, &report),
                DCI_ERR_ARGUMENT, "plan.guess would bias");
    study = create_study(unsteered, observed, unset);
    CHECK_ERROR(dci_study_propose(study, 1, p, w, &report), DCI_ERR_ARGUMENT, "needs plan.guess");
    dci_study_free(study);

    study = create_study(plan, observed, unset);
    CHECK_ERROR(dci_study_propose(NULL, 1, p, w, &report), DCI_ERR_ARGUMENT, "study");
    CHECK_ERROR(dci_study_propose(study, 1, NULL, w, &report), DCI_ERR_ARGUMENT, "parameters");
    CHECK_ERROR(dci_study_propose(study, 1, p, NULL, &report), DCI_ERR_ARGUMENT, "initial_weights");
    CHECK_ERROR(dci_study_screen(study, 1, p, w, &report), DCI_ERR_ARGUMENT, "plan.screen");
    run_more(study, b, 150, j);
    CHECK(dci_study_tell(study, 150, p, q, NULL) == DCI_OK); /* plain draws need no weights */
    run_more(study, b, 1, j);
    CHECK_ERROR(dci_study_tell(study, 1, p, q, &report), DCI_ERR_ARGUMENT, "dci_study_propose");
    w[0] = 0;
    CHECK_ERROR(dci_study_tell_screened(study, 1, p, q, w, &report), DCI_ERR_DATA, "row 0");
    p[2] = not_a_number();
    CHECK_ERROR(dci_study_tell_screened(study, 1, p + 2, q, w + 1, &report), DCI_ERR_DATA, "NaN");
    CHECK(study->outputs.n == 150);
    dci_study_free(study);
}

void test_proposals(void)
{
    TEST(asking_and_telling_is_the_same_as_running);
    TEST(a_resumed_study_proposes_what_the_first_would_have);
    TEST(late_results_and_a_restart_repeat_no_run);
    TEST(a_late_result_does_not_unsettle_a_finished_study);
    TEST(unreachable_data_end_it_early);
    TEST(only_an_unsteered_study_that_falls_far_short_points_to_the_guess);
    TEST(a_buffer_of_the_size_asked_for_gives_the_same_bits);
    TEST(any_allocation_of_a_proposal_may_fail);
    TEST(a_faulty_guess_is_named_before_any_run);
    TEST(misuse_is_refused);
}
