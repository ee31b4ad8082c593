/* Finds the parameters that the outputs fix only up to a fold, such as a sign or a number of turns.
 *
 * A share says how well a parameter's value is predicted, which is not at all if several values
 * give the same outputs. Some function of it is then predicted well. So the outputs are asked to
 * explain sine and cosine waves over the parameter's range: one that is idle is independent of the
 * outputs, and so is every function of it. The waves run over its ranks, so that neither its centre
 * nor a long tail matters. */
#include "findings.h"

#include <math.h>
#include <stdlib.h>

enum {
    WAVES = 32,      /* a sine and a cosine for each number of periods, from 1 to 16 */
    MOST_ROWS = 1500 /* which bounds the time for each parameter */
};

static const double TURN = 6.283185307179586;

/* The best wave's share must beat the parameter's own by the first, and by the second over the
 * number of runs. Of 560 idle parameters at each of five sizes, from 32 runs on, the luckiest got
 * 16 to 25 over that number. A sign gets 0.9 or more, and 0.4 if it shows only in a sum. */
static const double LEAST_GAIN = 0.05, CHANCE_GAIN = 20;

/* A random choice of the runs, as every so-many-th of a grid would tie its columns together. */
typedef struct {
    dci_samples outputs;
    size_t runs[MOST_ROWS];
    double weights[MOST_ROWS], values[MOST_ROWS], ranks[MOST_ROWS], waves[MOST_ROWS][WAVES];
    double x[]; /* of the outputs */
} subset;

static subset *pick_runs(const problem *p, const dci_samples *all)
{
    subset *s = calloc(1, sizeof *s + MOST_ROWS * all->dim * sizeof *s->x);
    if (!s) return NULL;
    dci_rng rng = {p->options.seed, TABLE_MAX_COLUMNS - 2, 0};
    size_t left = 0, n = 0;
    for (size_t i = 0; i < all->n; i++) left += !all->weights || all->weights[i] > 0;
    for (size_t i = 0; i < all->n; i++) {
        const double weight = all->weights ? all->weights[i] : 1;
        if (!(weight > 0) || dci_rng_uniform(&rng) * (double)left-- > (double)(MOST_ROWS - n))
            continue;
        for (size_t k = 0; k < all->dim; k++) s->x[n * all->dim + k] = all->x[i * all->dim + k];
        s->weights[n] = weight;
        s->runs[n++] = i;
    }
    s->outputs = (dci_samples){s->x, n, all->dim, 0, s->weights};
    return s;
}

static int judge_fold(const problem *p, subset *s, const double *noise, size_t j, findings *f,
                      message *error)
{
    const size_t n = s->outputs.n;
    const dci_samples values = {s->values, n, 1, 0, s->weights},
                      waves = {s->waves[0], n, WAVES, 0, s->weights};
    const dci_options options = {.seed = p->options.seed};
    double shares[WAVES], most = 0;
    dci_report report;
    for (size_t i = 0; i < n; i++) s->values[i] = f->values[s->runs[i] * p->parameter_count + j];
    if (dci_edf(&values, &values, NULL, s->ranks, &report) < 0)
        return say(error, "%s", report.message);
    for (size_t i = 0; i < n; i++)
        for (size_t k = 0, periods = 1; k < WAVES; k += 2, periods++) {
            s->waves[i][k] = sin(TURN * (double)periods * s->ranks[i]);
            s->waves[i][k + 1] = cos(TURN * (double)periods * s->ranks[i]);
        }
    if (dci_explained(&waves, &s->outputs, noise, &options, shares, &report) < 0)
        return say(error, "%s", report.message);
    for (size_t k = 0; k < WAVES; k++) most = fmax(most, shares[k]);
    f->parameters[j].folded = most - f->parameters[j].share > LEAST_GAIN + CHANCE_GAIN / report.ess;
    return 1;
}

int find_folds(const problem *p, const dci_samples *outputs, const double *noise, findings *f,
               message *error)
{
    subset *s = pick_runs(p, outputs);
    if (!s) return say(error, "out of memory");
    int fine = 1;
    for (size_t j = 0; fine && j < p->parameter_count; j++)
        if (is_unexplained(&f->parameters[j])) fine = judge_fold(p, s, noise, j, f, error);
    free(s);
    return fine;
}
