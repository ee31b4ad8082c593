#include "study.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { TRUTH_RUNS = 1000000, TRUTH_SEED = 12 };

const char *const RULE_NAMES[RULES] = {"quotas", "stop at ESS", "screened", "steered"};

/* One study's data, and the state of its callbacks. */
typedef struct {
    const problem *p;
    dci_rng rng;
    clock_t model_time;
    double readings[MOST_READINGS * MODEL_MOST_OUTPUTS], noise[MODEL_MOST_OUTPUTS];
    double specimens[MOST_READINGS * MODEL_MOST_PARAMETERS];
} trial;

static trial current;

void require(int holds, const char *message)
{
    if (holds) return;
    fprintf(stderr, "bench-runs: %s\n", message);
    exit(EXIT_FAILURE);
}

int missed(const problem *p, const char *what, double found, double limit)
{
    if (found <= limit) return 0;
    fprintf(stderr, "%s: %s %g, over %g\n", p->name, what, found, limit);
    return 1;
}

static double guess(double level, size_t axis, void *user)
{
    const problem *p = ((const trial *)user)->p;
    if (p->low[axis] == p->high[axis]) return model_guess(level, axis, &(model){p->kind});
    return p->low[axis] + level * (p->high[axis] - p->low[axis]);
}

static int sample(size_t count, double *parameters, void *user)
{
    trial *t = user;
    for (size_t j = 0; j < count * t->p->parameter_dim; j++)
        parameters[j] = guess(dci_rng_uniform(&t->rng), j % t->p->parameter_dim, t);
    return 0;
}

static int evaluate(size_t count, const double *parameters, double *outputs, void *user)
{
    trial *t = user;
    const problem *p = t->p;
    t->model_time -= clock();
    for (size_t i = 0; i < count; i++)
        p->evaluate(parameters + i * p->parameter_dim, p->dim, outputs + i * p->dim);
    t->model_time += clock();
    return 0;
}

static double observed_cdf(double x, size_t axis, void *user)
{
    const problem *p = ((const trial *)user)->p;
    return 0.5 * erfc((p->mean[axis] - x) / (p->deviation[axis] * sqrt(2)));
}

static void add_noise(trial *t, dci_target *observed, dci_rng *rng)
{
    static double covariance[MODEL_MOST_OUTPUTS * MODEL_MOST_OUTPUTS];
    const size_t dim = t->p->dim;
    double mean[MODEL_MOST_OUTPUTS];
    dci_report report;
    require(!dci_moments(&observed->samples, mean, covariance, &report), report.message);
    for (size_t k = 0; k < dim; k++) {
        t->noise[k] = t->p->noise * sqrt(covariance[k * dim + k]);
        for (size_t i = 0; i < observed->samples.n; i++)
            t->readings[i * dim + k] += t->noise[k] * dci_rng_normal(rng);
    }
    observed->noise = t->noise;
}

/* Starts a trial. Every rule gets the same readings for a seed. */
static dci_target observe(trial *t, const problem *p, uint64_t seed)
{
    dci_target observed = {.samples = {t->readings, p->readings, p->dim, 0, NULL}};
    dci_rng rng = {.seed = seed, .stream = 1};
    t->p = p;
    t->rng = (dci_rng){.seed = seed};
    t->model_time = 0;
    if (!p->readings) return (dci_target){.cdf = observed_cdf, .user = t};
    if (p->kind != MODELS) model_specimens(p->kind, &rng, p->readings, t->specimens, t->readings);
    for (size_t j = 0; p->kind == MODELS && j < p->readings * p->dim; j++)
        t->readings[j] = p->mean[j % p->dim] + p->deviation[j % p->dim] * dci_rng_normal(&rng);
    if (p->noise > 0) add_noise(t, &observed, &rng);
    return observed;
}

/* Each rule has its default method, except that noise needs entropy. */
static dci_study *run_study(const problem *p, setting how, uint64_t seed, dci_report *report,
                            double *own_seconds)
{
    trial *t = &current;
    const dci_target observed = observe(t, p, seed);
    const dci_plan plan = {.parameter_dim = p->parameter_dim,
                           .dim = p->dim,
                           .ess = how.ess,
                           .budget = how.budget,
                           .stop_at_ess = how.by == STOP_AT_ESS,
                           .screen = how.by == SCREENED,
                           .guess = how.by == STEERED ? guess : NULL,
                           .guess_user = t};
    const dci_options options = {.method = p->noise > 0 ? DCI_METHOD_ENTROPY : DCI_METHOD_BINNED,
                                 .seed = seed};
    const clock_t start = clock();
    dci_study *study = NULL;
    require(!dci_study_create(&plan, &observed, &options, &study, report), report->message);
    require(dci_study_run(study, &(dci_model){sample, t, evaluate, t}, report) >= 0,
            report->message);
    *own_seconds = (double)(clock() - start - t->model_time) / CLOCKS_PER_SEC;
    return study;
}

void find_truth(const problem *p, double *truth)
{
    static double levels[LEVELS], values[LEVELS];
    const setting plain = {STOP_AT_ESS, TRUTH_RUNS, TRUTH_RUNS, 1};
    dci_report report;
    double seconds;
    dci_study *study = run_study(p, plain, TRUTH_SEED, &report, &seconds);
    for (size_t j = 0; j < LEVELS; j++) levels[j] = ((double)j + 0.5) / LEVELS;
    for (size_t k = 0; k < p->parameter_dim; k++) {
        require(!dci_quantiles(&study->parameters, k, levels, LEVELS, NULL, values, &report),
                report.message);
        for (size_t j = 0; j < LEVELS; j++) truth[j * p->parameter_dim + k] = values[j];
    }
    dci_study_free(study);
}

static double idle_cdf(double x, size_t axis, void *user)
{
    (void)axis, (void)user;
    return fmin(fmax(x, 0), 1);
}

static double error_of(const problem *p, dci_samples parameters)
{
    const size_t modelled = p->truth ? 0 : MODEL[p->kind].parameters;
    const dci_target idle = {.cdf = idle_cdf};
    const dci_target tabled = {.samples = {p->truth, LEVELS, p->parameter_dim, 0, NULL}};
    double worst = modelled ? model_error(p->kind, parameters) : 0, ks;
    dci_report report;
    for (size_t k = modelled; k < p->parameter_dim; k++) {
        require(!dci_distance(&parameters, p->truth ? &tabled : &idle, k, NULL, &ks, NULL, &report),
                report.message);
        worst = fmax(worst, ks);
    }
    return worst;
}

/* Of the last study. */
static double spread_of(const problem *p, dci_samples parameters)
{
    const dci_samples truth = p->truth ? (dci_samples){p->truth, LEVELS, p->parameter_dim, 0, NULL}
                                       : (dci_samples){current.specimens, p->readings,
                                                       MODEL[p->kind].parameters, 0, NULL};
    return compare_spreads(parameters, truth).worst;
}

outcome mean_outcome(const problem *p, setting how)
{
    outcome mean = {0};
    for (int seed = 0; seed < how.seeds; seed++) {
        dci_report report;
        double seconds;
        dci_study *study = run_study(p, how, (uint64_t)seed, &report, &seconds);
        mean.own_ms += 1000 * seconds / how.seeds;
        mean.runs += (double)(study->outputs.n + study->failed) / how.seeds;
        mean.ess += report.ess / how.seeds;
        mean.error += error_of(p, study->parameters) / how.seeds;
        const double spread = spread_of(p, study->parameters);
        mean.spread += spread / how.seeds;
        if (!report.warnings) mean.worst_spread = fmax(mean.worst_spread, spread);
        mean.slow += study->outputs.n > SLOW_RUNS;
        mean.warned += report.warnings != 0;
        mean.found_both += small_preimage(study->parameters) > 0.5;
        dci_study_free(study);
    }
    mean.own_ms /= mean.runs;
    return mean;
}
