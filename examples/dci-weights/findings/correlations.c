/* Finds the pairs of parameters that are strongly correlated after weighting. */
#include "findings.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_CORRELATED = 100 }; /* parameters; the time grows with their square */

static const double STRONG = 0.5; /* it accounts for a quarter of a variance */
static const double CHANCE = 3;   /* standard errors */

/* Adds up the lower triangle of the correlations of the first `dim` parameters. */
static void sum_products(const problem *p, const findings *f, int after, size_t dim, double *sums)
{
    const double *weights = after ? f->weights : p->predicted.weights;
    double heaviest = 0, total = 0, z[MOST_CORRELATED];
    for (size_t i = 0; weights && i < p->predicted.n; i++)
        if (weights[i] > heaviest) heaviest = weights[i];
    for (size_t i = 0; i < p->predicted.n; i++) {
        const double w = weights ? weights[i] / heaviest : 1;
        for (size_t j = 0; w > 0 && j < dim; j++) {
            const double *s = after ? f->parameters[j].after : f->parameters[j].before;
            const double half = f->values[i * p->parameter_count + j] / 2 - s[MEAN] / 2;
            z[j] = s[SD] > 0 ? 2 * (half / s[SD]) : 0;
            for (size_t k = 0; k < j; k++) sums[j * dim + k] += w * z[j] * z[k];
        }
        total += w;
    }
    for (size_t i = 0; i < dim * dim; i++) sums[i] = fmax(fmin(sums[i] / total, 1), -1);
}

static int strongest_first(const void *a, const void *b)
{
    const correlation *x = a, *y = b;
    if (fabs(x->after) != fabs(y->after)) return fabs(x->after) < fabs(y->after) ? 1 : -1;
    if (x->first != y->first) return x->first > y->first ? 1 : -1;
    return (x->second > y->second) - (x->second < y->second);
}

/* A constant has a spread of rounding errors, which would correlate perfectly. */
static int varies(const parameter *one) { return one->after[Q05] < one->after[Q95]; }

int correlate_parameters(const problem *p, findings *f, message *error)
{
    const size_t dim = p->parameter_count < MOST_CORRELATED ? p->parameter_count : MOST_CORRELATED;
    const double least = fmax(STRONG, CHANCE / sqrt(f->report.ess));
    if (dim < 2) return 1;
    f->correlations = calloc(dim * dim / 2, sizeof *f->correlations);
    double *after = f->correlations ? calloc(2 * dim * dim, sizeof *after) : NULL;
    if (!after) return say(error, "out of memory");
    double *before = after + dim * dim;
    sum_products(p, f, 1, dim, after);
    sum_products(p, f, 0, dim, before);
    for (size_t j = 0; j < dim; j++)
        for (size_t k = 0, at = j * dim; k < j; k++, at++)
            if (fabs(after[at]) >= least && varies(&f->parameters[j]) && varies(&f->parameters[k]))
                f->correlations[f->correlation_count++] =
                    (correlation){k, j, before[at], after[at]};
    qsort(f->correlations, f->correlation_count, sizeof *f->correlations, strongest_first);
    free(after);
    return 1;
}
