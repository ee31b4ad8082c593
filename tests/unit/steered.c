#include "steered.h"

static double flat(double level, size_t axis, void *user)
{
    (void)axis, (void)user;
    return level;
}

/* An exponential law, and one with a power's tail. */
static double skewed(double level, size_t axis, void *user)
{
    (void)user;
    return axis ? 1 / sqrt(1 - level) - 1 : -log(1 - level);
}

/* The second parameter is 0, 0.25 or 0.5, with chances of 0.6, 0.3 and 0.1. */
static double graded(double level, size_t axis, void *user)
{
    (void)user;
    return axis ? 0.25 * ((level > 0.6) + (level > 0.9)) : level;
}

static void sum(const double *p, double *q) { q[0] = p[0] + p[1]; }

static void jump(const double *p, double *q) { q[0] = p[0] - (p[0] + 0.5 * p[1] > 0.9 ? 0.5 : 0); }

static void fragile(const double *p, double *q)
{
    q[0] = p[0] > FRAGILE_LIMIT ? not_a_number() : p[0] + p[1];
}

static void noise(const double *p, double *q)
{
    q[0] = dci_rng_uniform(&(dci_rng){.seed = (uint64_t)(p[0] * 1e15)});
}

/* The way down is nine times as steep as the way up, so it holds a tenth of the answer. */
static void twin(const double *p, double *q)
{
    q[0] = fmin(p[0] / 0.9, 10 * (1 - p[0]));
    q[1] = p[1] + 0.2 * p[0];
}

static void mixed(const double *p, double *q)
{
    q[0] = p[0] + 0.5 * p[1] * p[1];
    q[1] = p[1] - 0.3 * p[0] + 0.2 * p[2];
}

/* Each reading has four equal preimages. */
static void mirrors(const double *p, double *q)
{
    q[0] = fabs(p[0] - 0.5);
    q[1] = fabs(p[1] - 0.5) + 0.2 * q[0];
}

static void many(const double *p, double *q)
{
    q[0] = 0;
    for (size_t j = 0; j < 20; j++) q[0] += p[j];
}

static void last_two(const double *p, double *q) { mixed((double[]){p[38], p[39], 0.5}, q); }

const bench BENCH[BENCHES] = {
    [FLAT] = {2, 1, flat, sum, {0.7}, {0.03}},
    [SKEWED] = {2, 1, skewed, sum, {2.5}, {0.1}},
    [EDGE] = {2, 1, flat, sum, {0.08}, {0.02}},
    [DISCRETE] = {2, 1, graded, sum, {0.7}, {0.02}},
    [JUMP] = {2, 1, flat, jump, {0.35}, {0.02}},
    [FRAGILE] = {2, 1, flat, fragile, {0.9}, {0.03}},
    [NOISE] = {3, 1, flat, noise, {0.5}, {0.1}},
    [TWIN] = {2, 2, flat, twin, {0.5, 0.6}, {0.04, 0.05}},
    [MIXED] = {3, 2, flat, mixed, {0.6, 0.5}, {0.03, 0.03}},
    [MIRRORS] = {2, 2, flat, mirrors, {0.3, 0.3}, {0.03, 0.03}},
    [MANY] = {20, 1, flat, many, {12.6}, {0.13}},
    [SPARSE] = {40, 2, flat, last_two, {0.6, 0.5}, {0.03, 0.03}},
};

dci_target bench_readings(const bench *b, size_t m, uint64_t seed)
{
    dci_rng rng = {.seed = seed};
    double *y = draw(&rng, NORMAL, m, b->dim);
    for (size_t j = 0; j < m * b->dim; j++)
        y[j] = b->mean[j % b->dim] + b->deviation[j % b->dim] * y[j];
    return target(table(y, m, b->dim));
}

dci_plan bench_plan(const bench *b, double ess)
{
    return (dci_plan){b->parameter_dim, b->dim, ess, .budget = 5000, .guess = b->guess};
}

static int evaluate(size_t count, const double *parameters, double *outputs, void *user)
{
    const bench *b = user;
    for (size_t i = 0; i < count; i++)
        b->model(parameters + i * b->parameter_dim, outputs + i * b->dim);
    return 0;
}

dci_model bench_model(const bench *b)
{
    return (dci_model){.evaluate = evaluate, .evaluate_user = (void *)b};
}

dci_study *steered_study(dci_plan plan, dci_model model, dci_target observed, dci_options options)
{
    dci_study *study = create_study(plan, observed, options);
    dci_report report;
    CHECK(dci_study_run(study, &model, &report) == DCI_OK && report.ess >= plan.ess);
    return study;
}
