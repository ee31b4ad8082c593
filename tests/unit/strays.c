/* Runs that stray far in a tight parameter: they get no weight, and the spreads are checked. */
#include "problems.h"

enum { N = 1200, M = 200, TRIALS = 4 };
#define MOST_RATIO 1.4 /* of a spread to the specimens' own, at status 0 */

typedef struct {
    problem p;
    double *specimens, *initial;
} lot;

static lot draw_lot(model kind, uint64_t seed)
{
    dci_rng rng = {.seed = seed};
    lot s = {draw_problem(&rng, kind, N, M), doubles(M * MODEL[kind].parameters), NULL};
    model_specimens(kind, &rng, M, s.specimens, s.p.readings);
    return s;
}

static dci_samples specimens_of(lot s) { return table(s.specimens, M, MODEL[s.p.kind].parameters); }

/* Moves one parameter of the first specimens by so many of its deviations. */
static void move_specimens(lot s, size_t count, size_t j, double deviations)
{
    const model_spec *of = MODEL + s.p.kind;
    for (size_t i = 0; i < count; i++)
        s.specimens[i * of->parameters + j] += deviations * of->truth[j].b;
    model_evaluate(M, s.specimens, s.p.readings, &s.p.kind);
}

/* As steering does, it draws three runs in four again, from round the specimens and within the
 * guess. The rest stand for all the guess, and so have huge initial weights. */
static void crowd_runs(lot *s, uint64_t seed)
{
    const model_spec *of = MODEL + s->p.kind;
    const size_t k = of->parameters;
    dci_rng rng = {.seed = seed, .stream = 1};
    s->initial = doubles(N);
    for (size_t i = 0; i < N; i++) {
        double *x = s->p.parameters + i * k, density = 0.25;
        for (size_t j = 0; i % 4 && j < k; j++) do
                x[j] =
                    s->specimens[i / 4 % M * k + j] + 0.7 * of->truth[j].b * dci_rng_normal(&rng);
            while (x[j] < of->guess.low[j] || x[j] > of->guess.high[j]);
        for (const double *own = s->specimens; own < s->specimens + M * k; own += k) {
            double part = 0.75 / M;
            for (size_t j = 0; j < k; j++) {
                const double deviation = 0.7 * of->truth[j].b, z = (x[j] - own[j]) / deviation;
                part *= exp(-fmin(z * z, 100) / 2) / sqrt(2 * PI) / deviation *
                        (of->guess.high[j] - of->guess.low[j]);
            }
            density += part;
        }
        s->initial[i] = 1 / density;
    }
    model_evaluate(N, s->p.parameters, s->p.outputs, &s->p.kind);
}

static dci_samples answer_of(lot s, dci_method method, dci_report *report)
{
    const dci_options options = learning(s.p, method);
    const dci_samples runs = weighted(s.p.outputs, s.p.n, s.p.dim, s.initial);
    return parameters_of(s.p, solve(runs, readings_of(s.p), &options, report));
}

static double share_above(dci_samples answer, size_t j, double limit)
{
    double share = 0;
    for (size_t i = 0; i < answer.n; i++)
        share += answer.weights[i] * (answer.x[i * answer.dim + j] > limit);
    return share;
}

/* With weight on the far runs, these are 3 to 10 times too wide. Without, the worst ratio is about
 * 1.08, but now and then far more. So the largest is held apart, and the mean is of the rest. */
static void a_tight_parameter_gets_its_own_spread(void)
{
    const model kinds[] = {THIN_SPRING, GROWTH, TIGHT};
    for (size_t c = 0; c < COUNT(kinds); c++) {
        double sum = 0, largest = 0;
        for (uint64_t seed = 0; seed < TRIALS; seed++) {
            lot s = draw_lot(kinds[c], seed);
            dci_report report;
            crowd_runs(&s, seed);
            const double worst =
                compare_spreads(answer_of(s, DCI_METHOD_ENTROPY, &report), specimens_of(s)).worst;
            CHECK(worst < MOST_RATIO || report.warnings);
            sum += worst;
            largest = fmax(largest, worst);
        }
        CHECK(largest < 2);
        CHECK_NEAR((sum - largest) / (TRIALS - 1), 1, 0.15);
    }
}

/* Six specimens of 200 lie 30 deviations out. */
static void a_small_second_hump_keeps_its_weight(void)
{
    for (uint64_t seed = 0; seed < TRIALS; seed++) {
        lot s = draw_lot(TIGHT, seed);
        move_specimens(s, 6, 1, 30);
        crowd_runs(&s, seed);
        dci_report report;
        const dci_samples answer = answer_of(s, DCI_METHOD_ENTROPY, &report);
        CHECK(share_above(answer, 1, 5.25) > 0.03 / 2);
        CHECK(compare_spreads(answer, specimens_of(s)).worst < MOST_RATIO || report.warnings);
    }
}

/* The last 2% of the first parameter's guess passes over its outputs again. That is too little to
 * show in the estimates' errors. About 20 of its runs count, so the mean share is good to 0.0025.
 */
static void a_small_second_preimage_keeps_its_weight(void)
{
    enum { RUNS = 4000 };
    double sum = 0;
    for (uint64_t seed = 0; seed < TRIALS; seed++) {
        dci_rng rng = {.seed = seed};
        double *p = draw(&rng, UNIFORM, RUNS, 2), *q = doubles(2 * (size_t)RUNS);
        for (size_t i = 0; i < 2 * (size_t)RUNS; i += 2) {
            q[i] = fmin(p[i] / 0.98, (1 - p[i]) / 0.02);
            q[i + 1] = p[i + 1];
        }
        double *y = draw_normal(&rng, M, 2, 0.5, 0.2);
        for (size_t i = 0; i < M; i++)
            y[2 * i] = 0.2 + (y[2 * i] - 0.5) / 5, y[2 * i + 1] = dci_rng_uniform(&rng);
        const dci_options options = {.method = DCI_METHOD_ENTROPY, .parameters = table(p, RUNS, 2)};
        const double *w = solve(table(q, RUNS, 2), target(table(y, M, 2)), &options, NULL);
        sum += share_above(weighted(p, RUNS, 2, w), 0, 0.98);
    }
    CHECK_NEAR(sum / TRIALS, 0.02, 0.012);
}

static void check_names_spread(const dci_report *report, size_t parameter)
{
    CHECK(report->warnings & 1u << DCI_WARN_MISFIT);
    CHECK(report->cause == DCI_CAUSE_PARAMETER && report->parameter == parameter);
    CHECK(report->experiment == 1);
}

/* Only entropy leaves the far runs out. */
static void a_spread_that_is_too_wide_is_named(void)
{
    for (uint64_t seed = 0; seed < TRIALS; seed++) {
        lot s = draw_lot(TIGHT, seed);
        dci_report report;
        crowd_runs(&s, seed);
        s.initial = NULL;
        CHECK(compare_spreads(answer_of(s, DCI_METHOD_SMOOTH, &report), specimens_of(s)).worst > 2);
        check_names_spread(&report, 1);
    }
}

/* All the weight falls on one run, where a KS test allows anything. That run is put at the
 * specimens' mean, as the fit could tilt the weights away from one that lay to a side. */
static void a_spread_that_is_too_narrow_is_named(void)
{
    lot s = draw_lot(TIGHT, 1);
    dci_report report;
    crowd_runs(&s, 1);
    for (size_t j = 0; j < MODEL[TIGHT].parameters; j++)
        s.p.parameters[j] = mean_of(specimens_of(s), j);
    model_evaluate(1, s.p.parameters, s.p.outputs, &s.p.kind);
    s.initial[0] = 1e300;
    answer_of(s, DCI_METHOD_ENTROPY, &report);
    CHECK(report.ess < 1.1 && report.warnings & 1u << DCI_WARN_MISFIT);
    CHECK(report.cause == DCI_CAUSE_PARAMETER);
}

void test_strays(void)
{
    TEST(a_tight_parameter_gets_its_own_spread);
    TEST(a_small_second_hump_keeps_its_weight);
    TEST(a_small_second_preimage_keeps_its_weight);
    TEST(a_spread_that_is_too_wide_is_named);
    TEST(a_spread_that_is_too_narrow_is_named);
}
