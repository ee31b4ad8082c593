/* Finds the correlations of the parameters, and the pairs for which it is strong after weighting.
 */
#include "findings.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_CORRELATED = 100 }; /* parameters; the time grows with their square */

static const double STRONG = 0.5;     /* it accounts for a quarter of a variance */
static const double CHANCE = 3;       /* standard errors */
static const double ROUNDING = 1e-10; /* of a mean of many runs, as a share of it */

/* Adds up the lower triangle of the correlations of the first `dim` parameters. */
static void sum_products(const problem *p, const findings *f, int after, size_t dim, double *sums)
{
    const double *weights = after ? f->weights : weights_before(p);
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

static int varies(const double *statistics) { return statistics[Q05] < statistics[Q95]; }

/* A constant has a spread of rounding errors, which would correlate perfectly. */
static int is_spread(const double *statistics)
{
    return varies(statistics) || statistics[SD] > ROUNDING * fabs(statistics[MEAN]);
}

/* The guesses are independent, whatever their draws show by chance. */
static void fill_matrix(const problem *p, const findings *f, int after, double *matrix)
{
    const size_t dim = f->matrix_size;
    sum_products(p, f, after, dim, matrix);
    for (size_t j = 0; j < dim; j++)
        for (size_t k = 0; k <= j; k++) {
            const parameter *a = &f->parameters[j], *b = &f->parameters[k];
            double value = k == j ? 1 : matrix[j * dim + k];
            if (k < j && !after && guess_for(p, a->column) && guess_for(p, b->column)) value = 0;
            if (!is_spread(after ? a->after : a->before) ||
                !is_spread(after ? b->after : b->before))
                value = NAN;
            matrix[j * dim + k] = matrix[k * dim + j] = value;
        }
}

int correlate_parameters(const problem *p, findings *f, message *error)
{
    const size_t dim = p->parameter_count < MOST_CORRELATED ? p->parameter_count : MOST_CORRELATED;
    const double least = fmax(STRONG, CHANCE / sqrt(f->report.ess));
    f->matrix_size = dim;
    f->correlations = calloc(dim * dim / 2 + 1, sizeof *f->correlations);
    double *before = f->matrix_before = calloc(dim * dim + 1, sizeof *before);
    double *after = f->matrix_after = calloc(dim * dim + 1, sizeof *after);
    if (!f->correlations || !before || !after) return say(error, "out of memory");
    fill_matrix(p, f, 1, after);
    fill_matrix(p, f, 0, before);
    for (size_t j = 0; j < dim; j++)
        for (size_t k = 0, at = j * dim; k < j; k++, at++)
            if (fabs(after[at]) >= least && varies(f->parameters[j].after) &&
                varies(f->parameters[k].after))
                f->correlations[f->correlation_count++] =
                    (correlation){k, j, before[at], after[at]};
    qsort(f->correlations, f->correlation_count, sizeof *f->correlations, strongest_first);
    return 1;
}
