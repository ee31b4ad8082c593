/* Studies that stop at an effective sample size, with and without a screen. */
#include "support.h"

/* The parameters are uniform on [0, 1], and the observed outputs are independent normals. */
typedef struct {
    size_t parameter_dim, dim;
    void (*model)(const double *u, double *outputs);
    double mean[2], deviation[2];
    dci_rng rng;
    size_t candidates, runs;
} rig;

static void sum(const double *u, double *q) { q[0] = u[0] + u[1]; }

static void identity(const double *u, double *q) { memcpy(q, u, 2 * sizeof *u); }

static void oscillator(const double *u, double *q)
{
    const double mass = 1 + u[0], damping = 0.2 + 0.6 * u[1], stiffness = 2 + 4 * u[2];
    q[0] = sqrt(stiffness / mass - pow(damping / (2 * mass), 2));
    q[1] = (1 + u[3]) / hypot(stiffness - mass, damping);
}

/* The way down is ten times as steep as the way up, so it holds 1 in 11 of the answer. */
static void fold(const double *u, double *q) { q[0] = fmin(u[0], 8.8 - 10 * u[0]) + 0.1 * u[1]; }

static void jump(const double *u, double *q) { q[0] = u[0] - (u[0] + 0.5 * u[1] > 0.9 ? 0.5 : 0); }

static void sparse(const double *u, double *q) { q[0] = u[0] + u[7] * u[7] + sin(3 * u[13]); }

static void fragile(const double *u, double *q)
{
    q[0] = u[0] > 0.6 ? not_a_number() : u[0] + u[1];
}

static void noise(const double *u, double *q)
{
    q[0] = dci_rng_uniform(&(dci_rng){.seed = (uint64_t)(u[0] * 1e15)});
}

/* Exponential, so that any value can be reached, though seldom. */
static void tail(const double *u, double *q) { q[0] = -log(u[0]); }

static const rig easy = {2, 1, sum, {0.7}, {0.06}, {0}, 0, 0};

static int sample(size_t count, double *u, void *user)
{
    rig *r = user;
    for (size_t j = 0; j < count * r->parameter_dim; j++) u[j] = dci_rng_uniform(&r->rng);
    r->candidates += count;
    return 0;
}

static int evaluate(size_t count, const double *u, double *q, void *user)
{
    rig *r = user;
    for (size_t i = 0; i < count; i++) r->model(u + i * r->parameter_dim, q + i * r->dim);
    r->runs += count;
    return 0;
}

static dci_target observations(const rig *r)
{
    enum { ROWS = 2000 };
    dci_rng rng = {.seed = 99};
    double *y = draw(&rng, NORMAL, ROWS, r->dim);
    for (size_t j = 0; j < ROWS * r->dim; j++)
        y[j] = r->mean[j % r->dim] + r->deviation[j % r->dim] * y[j];
    return target(table(y, ROWS, r->dim));
}

static dci_plan plan_for(const rig *r, double ess, int screen)
{
    return (dci_plan){.parameter_dim = r->parameter_dim,
                      .dim = r->dim,
                      .ess = ess,
                      .budget = 200000,
                      .stop_at_ess = !screen,
                      .screen = screen};
}

static dci_status run(dci_study *study, rig *r, dci_report *report)
{
    return dci_study_run(study, &(dci_model){sample, r, evaluate, r}, report);
}

/* A study that has ended well. Each review makes its cells afresh, which can move the effective
 * size by a third, so a few studies in a hundred end above 1.25 times the size wanted. One study is
 * held to 1.5 times, and every_method_stops_just_past_the_wanted_size holds many to the promise. */
static dci_study *finished(rig *r, double ess, int screen)
{
    dci_study *study = create_study(plan_for(r, ess, screen), observations(r), (dci_options){0});
    dci_report report;
    CHECK(run(study, r, &report) == DCI_OK && report.shortfall == 0);
    CHECK(report.ess >= ess && report.ess <= 1.5 * ess);
    return study;
}

/* The weights are those of dci_solve, smoothed as if every candidate had been run. */
static void check_solved_alike(const dci_study *study, dci_target observed, dci_options options)
{
    const size_t n = study->outputs.n;
    const dci_samples runs =
        weighted(study->outputs.x, n, study->outputs.dim, study->initial_weights);
    double candidates = 0;
    for (size_t i = 0; i < n; i++) candidates += runs.weights ? runs.weights[i] : 1;
    options.smoothing = (double)n / candidates;
    if (CHECK(study->weights))
        check_same(study->weights, solve(runs, observed, &options, NULL), n, 1e-9);
}

/* Two samples of one law pass the KS tests of all their parameters 9,999 times in 10,000. */
static void check_same_parameters(const dci_study *study, double ess, const dci_study *truth,
                                  double true_ess)
{
    const dci_target law = target(truth->parameters);
    const double errors = sqrt(log(20000 * (double)study->parameters.dim) / 2);
    for (size_t k = 0; k < study->parameters.dim; k++) {
        double ks = 1;
        CHECK(dci_distance(&study->parameters, &law, k, NULL, &ks, NULL, NULL) == DCI_OK);
        CHECK_NEAR(ks, 0, errors * sqrt(1 / ess + 1 / true_ess));
    }
}

/* Were the chances other than the weights say, their sum would stray from the candidates. */
static void check_stands_for(const dci_study *study, size_t candidates)
{
    double total = 0, variance = 0;
    for (size_t i = 0; i < study->outputs.n; i++) {
        total += study->initial_weights[i];
        variance += study->initial_weights[i] * (study->initial_weights[i] - 1);
    }
    CHECK_NEAR(total, (double)candidates, 4 * sqrt(variance));
}

/* The promise is "nearly always" below 1.25 times that size, so one of the nine may pass it. */
static void every_method_stops_just_past_the_wanted_size(void)
{
    int overshot = 0;
    const dci_target observed = observations(&easy);
    for (int method = 0; method <= DCI_METHOD_ENTROPY; method++)
        for (int screen = 0; screen <= (method != DCI_METHOD_NAIVE); screen++) {
            const dci_options options = {.method = (dci_method)method};
            dci_study *study = create_study(plan_for(&easy, 200, screen), observed, options);
            rig r = easy;
            dci_report report;
            const dci_status status = run(study, &r, &report);
            CHECK(status == DCI_OK || status == DCI_WARN_MEAN_RATIO);
            CHECK(report.ess >= 200 && study->outputs.n == r.runs);
            overshot += report.ess > 250;
            CHECK(!study->initial_weights == !screen);
            CHECK(method == DCI_METHOD_BINNED ? study->partition->n == r.runs : !study->partition);
            check_solved_alike(study, observed, options);
            dci_study_free(study);
        }
    CHECK(overshot <= 1);
}

static void the_oscillator_needs_an_eighth_of_the_runs(void)
{
    rig plain = {4, 2, oscillator, {1.65, 0.6}, {0.04, 0.025}, {1, 0, 0}, 0, 0}, screened = plain;
    screened.rng.seed = 2;
    dci_study *truth = finished(&plain, 500, 0), *study = finished(&screened, 500, 1);
    CHECK(8 * screened.runs <= plain.runs);
    check_same_parameters(study, 500, truth, 500);
    check_stands_for(study, screened.candidates);
    dci_study_free(truth);
    dci_study_free(study);
}

static void check_steep_share(const dci_study *study, double ess)
{
    const dci_event steep = {.box = {(double[]){0.8, 0}, (double[]){1, 1}}};
    double share = 0;
    CHECK(dci_probability(&study->parameters, &steep, &share, NULL) == DCI_OK);
    CHECK_NEAR(share, 1 / 11.0, 3 * sqrt(10 / 121.0 / ess));
}

static void hard_models_are_screened_without_bias(void)
{
    const rig rigs[] = {{2, 1, fold, {0.3}, {0.04}, {0}, 0, 0},
                        {2, 1, jump, {0.4}, {0.02}, {0}, 0, 0},
                        {20, 1, sparse, {1.2}, {0.06}, {0}, 0, 0},
                        {2, 1, fragile, {0.8}, {0.05}, {0}, 0, 0}};
    for (size_t i = 0; i < COUNT(rigs); i++) {
        rig plain = rigs[i], screened = rigs[i];
        screened.rng.seed = 1;
        dci_study *truth = finished(&plain, 4000, 0), *study = finished(&screened, 1000, 1);
        CHECK(2 * screened.runs < plain.runs / 4);
        CHECK(study->outputs.n + study->failed == screened.runs);
        check_same_parameters(study, 1000, truth, 4000);
        if (!study->failed) check_stands_for(study, screened.candidates);
        if (screened.model == fold) check_steep_share(study, 1000);
        dci_study_free(truth);
        dci_study_free(study);
    }
}

static void a_model_that_cannot_be_learnt_costs_little_more(void)
{
    rig plain = {2, 1, noise, {0.5}, {0.05}, {0}, 0, 0}, screened = plain;
    dci_study *truth = finished(&plain, 300, 0), *study = finished(&screened, 300, 1);
    CHECK((double)screened.runs <= 1.2 * (double)plain.runs);
    check_same_parameters(study, 300, truth, 300);
    dci_study_free(truth);
    dci_study_free(study);
}

/* The outputs are the parameters, whose true laws are normal. One rig reads the first with noise,
 * and another gives the mean of the second. */
static void noise_and_separate_experiments_can_be_screened(void)
{
    const size_t first = 0, second = 1;
    const double blur = 0.03, mean = 0.7, error = 0.001;
    const dci_target other = {
        .columns = &second, .column_count = 1, .means = &mean, .noise = &error};
    dci_target observed = observations(&(rig){.dim = 1, .mean = {0.3}, .deviation = {0.05}});
    observed.columns = &first;
    observed.column_count = 1;
    observed.noise = &blur;
    observed.next = &other;
    for (int screen = 0; screen < 2; screen++) {
        rig r = {.parameter_dim = 2, .dim = 2, .model = identity};
        dci_study *study = create_study(plan_for(&r, 400, screen), observed,
                                        (dci_options){.method = DCI_METHOD_ENTROPY});
        dci_report report;
        double means[2], covariance[4];
        CHECK(run(study, &r, &report) == DCI_OK && report.ess >= 400 && report.ess <= 500);
        CHECK(dci_moments(&study->parameters, means, covariance, NULL) == DCI_OK);
        CHECK_NEAR(means[0], 0.3, 4 * 0.05 / sqrt(2000));
        CHECK_NEAR(sqrt(covariance[0]), 0.04, 0.004); /* 0.04^2 + 0.03^2 = 0.05^2 */
        CHECK_NEAR(means[1], mean, 3 * error);
        CHECK(!screen || 3 * r.runs < r.candidates);
        dci_study_free(study);
    }
}

static void an_unreachable_target_ends_the_study_early(void)
{
    const double all[] = {3, 3.1, 3.2, 3.3}, half[] = {0.9, 1.1, 3, 3.1};
    for (int trial = 0; trial < 5; trial++) {
        dci_plan plan = plan_for(&easy, 300, trial == 4);
        plan.budget = 60000;
        const dci_options options = {.method =
                                         trial / 2 == 1 ? DCI_METHOD_NAIVE : DCI_METHOD_BINNED};
        dci_study *study = create_study(plan, target(table(trial % 2 ? half : all, 4, 1)), options);
        rig r = easy;
        size_t more = 1;
        CHECK_ERROR(run(study, &r, &report), DCI_WARN_UNCOVERED, "gave up");
        CHECK(r.runs < plan.budget / 6);
        CHECK_ERROR(dci_study_ask(study, &more, &report), DCI_WARN_UNCOVERED, "do not reach");
        CHECK(more == 0);
        check_valid(study->weights, r.runs);
        dci_study_free(study);
    }
}

/* One run in 2,000 lands within a deviation of the target, which is beyond all the pilot's. Those
 * are evenly spaced, as one random pilot in twenty would come near it. */
static void a_target_that_the_pilot_misses_is_found(void)
{
    for (int screen = 0; screen < 2; screen++) {
        rig r = {1, 1, tail, {6.7}, {0.2}, {0}, 0, 0};
        dci_plan plan = plan_for(&r, 40, screen);
        plan.pilot = 20;
        dci_study *study = create_study(plan, observations(&r), (dci_options){0});
        double mean = 0;
        for (size_t i = 0; i < plan.pilot; i++) {
            const double u = ((double)i + 0.5) / (double)plan.pilot, q = -log(u);
            CHECK(dci_study_tell(study, 1, &u, &q, NULL) == DCI_OK);
        }
        CHECK(run(study, &r, NULL) == DCI_OK);
        CHECK(dci_moments(&study->outputs, &mean, NULL, NULL) == DCI_OK);
        CHECK_NEAR(mean, 6.7, 0.2 / sqrt(40));
        dci_study_free(study);
    }
}

static double window(const double *x, void *user)
{
    return fabs(*x - *(double *)user) < 0.05 ? 10 : 0;
}

/* Until a run lands in it, such a density is an error to dci_solve. */
static void a_density_that_is_zero_at_the_pilot_is_not_an_error(void)
{
    double centre = 1.9;
    const dci_target observed = {.density = window, .user = &centre};
    const dci_options options = {.method = DCI_METHOD_DENSITY};
    dci_study *study = create_study(plan_for(&easy, 12, 0), observed, options);
    rig r = easy;
    dci_report reached;
    CHECK(run(study, &r, &reached) >= 0 && reached.ess >= 12);
    dci_study_free(study);
    centre = 3;
    study = create_study(plan_for(&easy, 12, 0), observed, options);
    CHECK_ERROR(run(study, &r, &report), DCI_ERR_DATA, "zero at every run");
    CHECK(study->outputs.n < 50000);
    dci_study_free(study);
}

static void a_spent_budget_is_told_from_a_shortfall(void)
{
    dci_plan plan = plan_for(&easy, 500, 0);
    plan.budget = 777;
    dci_study *study = create_study(plan, observations(&easy), (dci_options){0});
    rig r = easy;
    double u[600], q[300];
    dci_report spent;
    sample(300, u, &r);
    evaluate(300, u, q, &r);
    CHECK(dci_study_tell(study, 300, u, q, NULL) == DCI_OK);
    CHECK_ERROR(dci_study_solve(study, &report), DCI_WARN_SHORTFALL, "effective sample size");
    CHECK(run(study, &r, &spent) == DCI_WARN_BUDGET && strstr(spent.message, "777") &&
          r.runs == 777);
    CHECK_NEAR(spent.shortfall, 1 - spent.ess / 500, 1e-12);
    dci_study_free(study);
}

/* A cluster of workers, each of which finishes at a random time. */
static void results_may_come_late_and_out_of_order(void)
{
    enum { WORKERS = 40 };
    double u[WORKERS][2], initial[WORKERS] = {0}, q;
    rig r = easy, plain = easy;
    dci_rng order = {.seed = 5};
    dci_study *study = create_study(plan_for(&r, 500, 1), observations(&r), (dci_options){0});
    dci_report report;
    for (size_t more = 1, busy = 0; more || busy;) {
        const size_t i = (size_t)(WORKERS * dci_rng_uniform(&order));
        if (initial[i] > 0) {
            evaluate(1, u[i], &q, &r);
            CHECK(dci_study_tell_screened(study, 1, u[i], &q, initial + i, NULL) == DCI_OK);
            initial[i] = 0;
            busy--;
        }
        if (!CHECK(dci_study_ask(study, &more, NULL) == DCI_OK)) break;
        while (more && initial[i] == 0 && !sample(1, u[i], &r))
            CHECK(dci_study_screen(study, 1, u[i], initial + i, NULL) == DCI_OK);
        busy += more > 0;
    }
    CHECK(dci_study_solve(study, &report) == DCI_OK && report.ess >= 500 && report.ess <= 625);
    CHECK(3 * r.runs < r.candidates);
    check_stands_for(study, r.candidates);
    plain.rng.seed = 1;
    dci_study *truth = finished(&plain, 4000, 0);
    check_same_parameters(study, 500, truth, 4000);
    dci_study_free(truth);
    dci_study_free(study);
}

typedef struct {
    rig rig;
    const dci_study *study;
    double u[2 * 400], q[400], initial[400];
} checkpoint;

/* Saves each run as it finishes, and stops in the middle of a batch when it has no more room. */
static int evaluate_and_save(size_t count, const double *u, double *q, void *user)
{
    checkpoint *c = user;
    for (size_t i = 0; i < count; i++) {
        const size_t row = c->rig.runs;
        if (row == COUNT(c->q)) return 1;
        evaluate(1, u + 2 * i, q + i, &c->rig);
        memcpy(c->u + 2 * row, u + 2 * i, 2 * sizeof *u);
        c->q[row] = q[i];
        c->initial[row] = c->study->initial_weights[c->study->outputs.n + i];
    }
    return 0;
}

static void a_study_resumes_from_what_its_model_saved(void)
{
    const dci_target observed = observations(&easy);
    dci_study *first = create_study(plan_for(&easy, 300, 1), observed, (dci_options){0});
    dci_study *second = create_study(plan_for(&easy, 300, 1), observed, (dci_options){0});
    checkpoint *c = temporary(sizeof *c);
    c->rig = easy;
    c->study = first;
    CHECK(dci_study_run(first, &(dci_model){sample, &c->rig, evaluate_and_save, c}, NULL) ==
          DCI_WARN_STOPPED);
    CHECK(dci_study_tell_screened(second, 400, c->u, c->q, c->initial, NULL) == DCI_OK);
    CHECK(dci_study_solve(second, NULL) == DCI_WARN_SHORTFALL);
    check_same(second->weights, first->weights, 400, 0);
    c->rig.runs = c->rig.candidates = 0;
    CHECK(run(second, &c->rig, NULL) == DCI_OK && second->outputs.n == 400 + c->rig.runs);
    CHECK(c->rig.runs < 300 && 3 * c->rig.runs < c->rig.candidates);
    dci_study_free(first);
    dci_study_free(second);
}

static int refuse_to_sample(size_t count, double *u, void *user)
{
    (void)count, (void)u, (void)user;
    return 1;
}

/* Making room for the batch moves the runs, though none is added. */
static void a_stop_before_a_batch_leaves_weights(void)
{
    rig r = easy;
    double u[2 * 300], q[300];
    dci_study *study = create_study(plan_for(&r, 200, 0), observations(&r), (dci_options){0});
    sample(300, u, &r);
    evaluate(300, u, q, &r);
    CHECK(dci_study_tell(study, 300, u, q, NULL) == DCI_OK);
    CHECK(dci_study_run(study, &(dci_model){refuse_to_sample, &r, evaluate, &r}, NULL) ==
          DCI_WARN_STOPPED);
    check_solved_alike(study, observations(&r), (dci_options){0});
    dci_study_free(study);
}

static void tell_plain_runs(dci_study *study, rig *r, size_t count)
{
    double *u = doubles(count * r->parameter_dim), *q = doubles(count * r->dim);
    sample(count, u, r);
    evaluate(count, u, q, r);
    CHECK(dci_study_tell(study, count, u, q, NULL) == DCI_OK);
}

static void a_buffer_of_the_stated_size_changes_nothing(void)
{
    const dci_target observed = observations(&easy);
    for (int method = 0; method <= DCI_METHOD_ENTROPY; method++) {
        dci_plan plan = plan_for(&easy, 1000, method != DCI_METHOD_NAIVE);
        dci_options options = {.method = (dci_method)method}, heap = options;
        plan.budget = method == DCI_METHOD_BINNED ? 450 : 200;
        options.memory.size = dci_study_size(&plan, &observed, &options);
        options.memory.buffer = temporary(options.memory.size);
        dci_study *study = create_study(plan, observed, options);
        rig r = easy;
        dci_report report;
        CHECK(run(study, &r, &report) > 0);
        /* So few runs may fit badly by chance, and the study then gives up. The buffer must still
         * hold the whole budget. */
        if (r.runs < plan.budget) {
            CHECK(report.warnings & (1u << DCI_WARN_MISFIT | 1u << DCI_WARN_UNCOVERED));
            tell_plain_runs(study, &r, plan.budget - r.runs);
            CHECK(dci_study_solve(study, &report) > 0);
        }
        CHECK(report.shortfall > 0 && study->outputs.n == plan.budget);
        check_solved_alike(study, observed, heap);
        if (study->partition) check_valid(study->partition->weights, study->partition->cells);
        dci_study_free(study);
    }
}

static void running_out_of_memory_loses_no_screened_run(void)
{
    dci_plan plan = plan_for(&easy, 100, 1);
    plan.pilot = 60;
    plan.budget = 70;
    const dci_target observed = observations(&easy);
    size_t fail_at = 3; /* after those of dci_study_create */
    for (int failed = 1; failed; fail_at++) {
        ledger book = {.fail_at = fail_at};
        rig r = easy;
        dci_study *study = create_study(plan, observed, (dci_options){.memory = memory_of(&book)});
        const dci_status status = run(study, &r, NULL);
        failed = book.made >= fail_at;
        CHECK((status == DCI_ERR_MEMORY) == failed && study->outputs.n == r.runs);
        CHECK(run(study, &r, NULL) == DCI_WARN_BUDGET && r.runs == 70 && r.candidates > 70);
        dci_study_free(study);
        CHECK(book.live == 0);
    }
}

static int sample_nan(size_t count, double *u, void *user)
{
    sample(count, u, user);
    u[1] = not_a_number();
    return 0;
}

static double standard(double x, size_t axis, void *user)
{
    (void)axis, (void)user;
    return normal_cdf(x);
}

static void misuse_is_named(void)
{
    const dci_target y = observations(&easy);
    const dci_options naive = {.method = DCI_METHOD_NAIVE};
    const dci_plan screened = plan_for(&easy, 100, 1), plain = plan_for(&easy, 100, 0);
    const dci_target noisy = {.samples = y.samples, .noise = easy.deviation};
    const dci_plan no_ess = {.dim = 1, .quota = 5, .budget = 9, .stop_at_ess = 1};
    const dci_plan no_parameters = {.dim = 1, .ess = 5, .budget = 9, .screen = 1};
    const double u[] = {0.5, 0.5}, bad_u[] = {0.5, infinity()}, one = 1;
    const double bad_weights[] = {0, 0.5, -2, 1e300, not_a_number()};
    dci_study *study = NULL;
    double initial;
    rig r = easy;
    CHECK_ERROR(dci_study_create(&no_ess, &y, NULL, &study, &report), DCI_ERR_ARGUMENT, "plan.ess");
    CHECK_ERROR(dci_study_create(&no_parameters, &y, NULL, &study, &report), DCI_ERR_ARGUMENT,
                "parameter_dim");
    CHECK_ERROR(dci_study_create(&screened, &y, &naive, &study, &report), DCI_ERR_ARGUMENT, "bias");
    CHECK_ERROR(dci_study_create(&plain, &noisy, NULL, &study, &report), DCI_ERR_ARGUMENT,
                "entropy");
    CHECK_ERROR(dci_study_create(&plain, &(dci_target){.cdf = standard},
                                 &(dci_options){.method = DCI_METHOD_DENSITY}, &study, &report),
                DCI_ERR_ARGUMENT, "CDF");
    CHECK_ERROR(dci_study_screen(NULL, 1, u, &initial, &report), DCI_ERR_ARGUMENT, "study is NULL");

    study = create_study(plain, y, (dci_options){0});
    CHECK_ERROR(dci_study_screen(study, 1, u, &initial, &report), DCI_ERR_ARGUMENT, "plan.screen");
    CHECK_ERROR(dci_study_tell_screened(study, 1, u, u, &one, &report), DCI_ERR_ARGUMENT,
                "plan.screen");
    dci_study_free(study);

    study = create_study(screened, y, (dci_options){0});
    CHECK_ERROR(dci_study_screen(study, 1, u, NULL, &report), DCI_ERR_ARGUMENT, "initial_weights");
    CHECK_ERROR(dci_study_screen(study, 1, bad_u, &initial, &report), DCI_ERR_DATA, "column 1");
    CHECK_ERROR(dci_study_tell(study, 1, bad_u, u, &report), DCI_ERR_DATA, "column 1");
    CHECK_ERROR(dci_study_run(study, &(dci_model){sample_nan, &r, evaluate, &r}, &report),
                DCI_ERR_DATA, "NaN");
    for (size_t i = 0; i < COUNT(bad_weights); i++)
        CHECK_ERROR(dci_study_tell_screened(study, 1, u, u, bad_weights + i, &report), DCI_ERR_DATA,
                    "initial weight of row 0");
    CHECK(study->outputs.n == 0 && r.runs == 0 && run(study, &r, NULL) == DCI_OK);
    CHECK(dci_study_screen(study, 1, (double[]){1, 1}, &initial, NULL) == DCI_OK && initial != 1);
    CHECK_ERROR(dci_study_tell(study, 1, u, u, &report), DCI_ERR_ARGUMENT,
                "dci_study_tell_screened");
    dci_study_free(study);
}

static void a_joint_cdf_is_tabulated_once(void)
{
    size_t calls = 0;
    const dci_plan plan = {.dim = 2, .ess = 1000, .budget = 9999, .stop_at_ess = 1};
    const dci_target law = {.joint_cdf = counted_square_cdf, .user = &calls};
    dci_rng rng = {.seed = 20};
    dci_study *study = NULL;
    if (!CHECK(dci_study_create(&plan, &law, NULL, &study, NULL) == DCI_OK)) return;
    for (int stage = 0; stage < 2; stage++) {
        calls = 0;
        CHECK(dci_study_tell(study, 30, NULL, draw(&rng, UNIFORM, 30, 2), NULL) == DCI_OK);
        CHECK(dci_study_solve(study, NULL) > 0 && (calls > 0) == (stage == 0));
    }
    dci_study_free(study);
}

static double bell_cdf(double x, size_t axis, void *user)
{
    (void)axis, (void)user;
    return normal_cdf(x / 0.6);
}

/* Two studies are told the same runs, and one is solved after the first `early` of them. */
static void check_history_is_forgotten(dci_plan plan, const double *x, size_t early, size_t n)
{
    dci_study *studies[2];
    for (size_t s = 0; s < 2; s++) {
        studies[s] = create_study(plan, (dci_target){.cdf = bell_cdf}, (dci_options){0});
        CHECK(dci_study_tell(studies[s], early, NULL, x, NULL) == DCI_OK);
        if (s == 0) CHECK(dci_study_solve(studies[s], NULL) > 0);
        CHECK(dci_study_tell(studies[s], n - early, NULL, x + 2 * early, NULL) == DCI_OK);
        const dci_status status = dci_study_solve(studies[s], NULL);
        CHECK(plan.stop_at_ess ? status > 0 : status >= 0);
    }
    check_same(studies[0]->weights, studies[1]->weights, n, 0);
    for (size_t s = 0; s < 2; s++) dci_study_free(studies[s]);
}

static void earlier_solves_do_not_change_the_weights(void)
{
    const dci_plan staged = {.dim = 2, .ess = 1000, .budget = 9999, .stop_at_ess = 1};
    const dci_plan quotas = {.dim = 2, .ess = 100, .budget = 9999};
    check_history_is_forgotten(staged, draw(&(dci_rng){.seed = 21}, NORMAL, 200, 2), 20, 200);
    for (uint64_t seed = 0; seed < 10; seed++) {
        const double *x = draw_normal(&(dci_rng){.seed = seed}, 1620, 2, 0, 1);
        check_history_is_forgotten(quotas, x, 120, 1620);
    }
}

static void a_budget_of_failed_runs_says_so(void)
{
    const dci_plan plan = {.dim = 1, .ess = 10, .budget = 1};
    const dci_target y = target(table((double[]){0, 1}, 2, 1));
    dci_study *study = NULL;
    size_t more;
    if (!CHECK(dci_study_create(&plan, &y, NULL, &study, NULL) == DCI_OK)) return;
    CHECK(dci_study_tell(study, 1, NULL, (double[]){not_a_number()}, NULL) == DCI_OK);
    CHECK_ERROR(dci_study_ask(study, &more, &report), DCI_WARN_BUDGET, "runs failed");
    dci_study_free(study);
}

static void a_study_refuses_at_once_what_its_solves_would(void)
{
    const dci_plan plan = {.dim = 2, .ess = 10, .budget = 99, .stop_at_ess = 1};
    const dci_options o = {.method = DCI_METHOD_DENSITY, .axes = DCI_AXES_PRINCIPAL};
    const dci_target law = {.density = counted_square_cdf};
    dci_study *study = NULL;
    CHECK_ERROR(dci_study_create(&plan, &law, &o, &study, &report), DCI_ERR_ARGUMENT, "principal");
}

/* The runs that a screened study takes to reach an effective size of 150. */
static double screened_runs(rig r)
{
    dci_study *study = create_study(plan_for(&r, 150, 1), observations(&r), (dci_options){0});
    CHECK(run(study, &r, NULL) == DCI_OK);
    dci_study_free(study);
    return (double)r.runs;
}

static void decades(const double *u, double *q) { q[0] = pow(1e8, u[0] + u[1] - 0.7); }

static void an_output_that_spans_decades_is_screened_well(void)
{
    CHECK(screened_runs((rig){2, 1, decades, {1}, {0.25}, {.seed = 1}, 0, 0}) < 850);
}

static void failure_code(const double *u, double *q)
{
    noise(u, q);
    q[0] = q[0] < 0.04 ? -9999 : u[0] + u[1];
}

static void failure_codes_do_not_blind_the_screen(void)
{
    CHECK(screened_runs((rig){2, 1, failure_code, {0.7}, {0.03}, {.seed = 1}, 0, 0}) < 1600);
}

static void half_noise(const double *u, double *q)
{
    noise(u, q + 1);
    q[0] = u[0] + u[1] * u[2];
}

static void an_output_that_cannot_be_learnt_does_not_blind_the_screen(void)
{
    CHECK(screened_runs((rig){3, 2, half_noise, {0.7, 0.5}, {0.02, 0.15}, {.seed = 1}, 0, 0}) <
          950);
}

/* Beyond a jump at 0.95, the model reaches the target a second time. */
static void island(const double *u, double *q) { q[0] = u[0] > 0.95 ? 0.2 + 0.2 * u[1] : u[0]; }

static void the_surrogate_adapts_to_a_rough_model(void)
{
    CHECK(screened_runs((rig){2, 1, island, {0.3}, {0.02}, {.seed = 1}, 0, 0}) < 500);
}

/* Where the first parameter is above 0.7 the output is even noise. That part holds 3/13 of the
 * answer, which a screen that trusted its guesses there would leave to a few heavy runs. */
static void rough_part(const double *u, double *q)
{
    noise(u, q);
    if (u[0] < 0.7) q[0] = u[0] + 0.2 * u[1];
}

/* The best chance goes as the root of the mean of r^2, where r is the target's density. Its mean
 * under the target is d = 1 / (2 sqrt(pi) 0.02), so that root is about d where the output is known,
 * and sqrt(d) in the noise. The screen gives a typical weighted run 1.3, so once it has learnt, the
 * noise should get this much or more. One study's mean chance there scatters by 0.06. */
static void a_part_that_cannot_be_learnt_is_not_screened_away(void)
{
    const double d = 1 / (2 * sqrt(PI) * 0.02),
                 least = 1.3 * sqrt(d) / ((10 * d + 3 * sqrt(d)) / 13);
    rig r = {2, 1, rough_part, {0.4}, {0.02}, {.seed = 1}, 0, 0};
    double runs = 0, candidates = 0;
    for (int trial = 0; trial < 3; trial++) {
        dci_study *study = finished(&r, 150, 1);
        for (size_t i = study->outputs.n / 2; i < study->outputs.n; i++) {
            if (study->parameters.x[2 * i] < 0.7) continue;
            runs++;
            candidates += study->initial_weights[i];
        }
        dci_study_free(study);
    }
    CHECK_NEAR(runs / candidates, 1, 1 - least);
}

/* The target is so narrow that the screen would rather run far fewer of the rest. */
static void every_candidate_has_one_chance_in_fifty(void)
{
    rig r = {2, 1, sum, {0.7}, {0.004}, {.seed = 1}, 0, 0};
    dci_study *study = create_study(plan_for(&r, 60, 1), observations(&r), (dci_options){0});
    double most = 0;
    CHECK(run(study, &r, NULL) == DCI_OK);
    for (size_t i = 0; i < study->outputs.n; i++) most = fmax(most, study->initial_weights[i]);
    CHECK_NEAR(most, 50, 1e-9);
    dci_study_free(study);
}

/* Runs an unscreened study that should give up with this warning, and returns its runs. */
static size_t runs_to_give_up(double ess, size_t budget, dci_target observed, dci_options options,
                              dci_status warning)
{
    rig r = easy;
    dci_plan plan = plan_for(&r, ess, 0);
    plan.budget = budget;
    dci_study *study = create_study(plan, observed, options);
    CHECK_ERROR(run(study, &r, &report), warning, "gave up");
    dci_study_free(study);
    return r.runs;
}

static double beyond_the_runs(const double *x, void *user)
{
    (void)user;
    return exp(-pow((*x - 2.3) / 0.05, 2) / 2) / 0.05 / sqrt(2 * PI);
}

static void a_density_beyond_the_runs_ends_the_study_early(void)
{
    const dci_options options = {.method = DCI_METHOD_DENSITY};
    CHECK(runs_to_give_up(200, 20000, (dci_target){.density = beyond_the_runs}, options,
                          DCI_WARN_MEAN_RATIO) < 2000);
}

/* So strong a penalty leaves the weights all but even, and so they soon reach any effective size.
 * The study looks for 1,000 runs, and no longer. */
static void a_study_that_misfits_looks_further_and_then_gives_up(void)
{
    const dci_options blurred = {.method = DCI_METHOD_SMOOTH, .smoothing = 1e4};
    CHECK_NEAR((double)runs_to_give_up(200, 200000, observations(&easy), blurred, DCI_WARN_MISFIT),
               1500, 500);
}

/* No run reaches the target, so n runs show that an effective size N needs over N n. That passes
 * ten budgets, or 10^5 N, long before a tenth of the budget is spent. */
static void a_vast_budget_is_not_spent_on_an_unreachable_target(void)
{
    const dci_target far = target(table((double[]){3, 3.1, 3.2, 3.3}, 4, 1));
    CHECK(runs_to_give_up(1000, 200000, far, (dci_options){0}, DCI_WARN_UNCOVERED) < 4000);
    CHECK(runs_to_give_up(5, 5000000, far, (dci_options){0}, DCI_WARN_UNCOVERED) < 200000);
}

/* Whether a study wants more runs, once it is told of n that all miss the target. */
static int looks_further(dci_plan plan, size_t n)
{
    const dci_target far = target(table((double[]){3, 3.1, 3.2, 3.3}, 4, 1));
    dci_study *study = create_study(plan, far, (dci_options){0});
    double *u = doubles(2 * n), *q = doubles(n);
    rig r = easy;
    size_t more = 0;
    sample(n, u, &r);
    evaluate(n, u, q, &r);
    CHECK(dci_study_tell(study, n, u, q, NULL) == DCI_OK);
    CHECK(dci_study_ask(study, &more, NULL) >= 0);
    dci_study_free(study);
    return more > 0;
}

/* A target that one run in 300 reaches is often missed by 400, yet the budget gives it ten runs. */
static void a_small_budget_is_not_given_up_after_a_tenth(void)
{
    dci_plan plan = plan_for(&easy, 5, 0);
    plan.budget = 3000;
    CHECK(looks_further(plan, 400) && !looks_further(plan, 1100));
}

/* Once it has found the target, a screen needs far fewer runs than plain sampling would. */
static void a_screened_study_looks_for_longer(void)
{
    CHECK(!looks_further(plan_for(&easy, 1000, 0), 3000));
    CHECK(looks_further(plan_for(&easy, 1000, 1), 3000));
}

void test_screen(void)
{
    TEST(a_study_refuses_at_once_what_its_solves_would);
    TEST(a_joint_cdf_is_tabulated_once);
    TEST(earlier_solves_do_not_change_the_weights);
    TEST(a_budget_of_failed_runs_says_so);
    TEST(every_method_stops_just_past_the_wanted_size);
    TEST(the_oscillator_needs_an_eighth_of_the_runs);
    TEST(hard_models_are_screened_without_bias);
    TEST(a_model_that_cannot_be_learnt_costs_little_more);
    TEST(noise_and_separate_experiments_can_be_screened);
    TEST(an_unreachable_target_ends_the_study_early);
    TEST(a_target_that_the_pilot_misses_is_found);
    TEST(a_density_that_is_zero_at_the_pilot_is_not_an_error);
    TEST(a_spent_budget_is_told_from_a_shortfall);
    TEST(results_may_come_late_and_out_of_order);
    TEST(a_study_resumes_from_what_its_model_saved);
    TEST(a_stop_before_a_batch_leaves_weights);
    TEST(a_buffer_of_the_stated_size_changes_nothing);
    TEST(running_out_of_memory_loses_no_screened_run);
    TEST(misuse_is_named);
    TEST(an_output_that_spans_decades_is_screened_well);
    TEST(failure_codes_do_not_blind_the_screen);
    TEST(an_output_that_cannot_be_learnt_does_not_blind_the_screen);
    TEST(the_surrogate_adapts_to_a_rough_model);
    TEST(a_part_that_cannot_be_learnt_is_not_screened_away);
    TEST(every_candidate_has_one_chance_in_fifty);
    TEST(a_density_beyond_the_runs_ends_the_study_early);
    TEST(a_study_that_misfits_looks_further_and_then_gives_up);
    TEST(a_vast_budget_is_not_spent_on_an_unreachable_target);
    TEST(a_small_budget_is_not_given_up_after_a_tenth);
    TEST(a_screened_study_looks_for_longer);
}
