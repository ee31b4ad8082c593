/* Computes the mean, the standard deviation and the quantiles of each parameter. */
#include "findings.h"

#include <math.h>
#include <stdlib.h>

static const double LEVELS[] = {0.05, 0.5, 0.95};

/* A parameter with a gap gets zeros, which the library takes for a constant. */
int read_parameters(const problem *p, findings *f, message *error)
{
    const size_t count = p->parameter_count, n = p->predicted.n;
    if (count == 0) return 1;
    f->parameters = calloc(count, sizeof *f->parameters);
    f->values = calloc(n, count * sizeof *f->values);
    if (!f->parameters || !f->values) return say(error, "out of memory");
    for (size_t j = 0; j < count; j++) {
        parameter *one = &f->parameters[j];
        one->column = p->parameters[j];
        one->readable = read_column(&p->predicted, one->column, f->values + j, count, &one->why);
        for (size_t i = 0; !one->readable && i < n; i++) f->values[i * count + j] = 0;
    }
    return 1;
}

/* Scales by a power of two, so that the largest is near 1. Returns that power. */
static int normalise(double *x, size_t n)
{
    double largest = 0;
    int exponent;
    for (size_t i = 0; i < n; i++)
        if (fabs(x[i]) > largest) largest = fabs(x[i]);
    frexp(largest, &exponent);
    const double first = ldexp(1, -exponent / 2), second = ldexp(1, exponent / 2 - exponent);
    for (size_t i = 0; i < n; i++) x[i] = x[i] * first * second;
    return exponent;
}

/* A variance overflows for values of 1e300, and vanishes for 1e-300, so the moments are taken of a
 * scaled copy. Every row counts, as the copies of a run may differ in an idle parameter. */
int summarise(const problem *p, const findings *f, size_t j, const double *weights,
              double *statistics, message *error)
{
    const dataset *d = &p->predicted;
    const size_t n = d->n + d->copies;
    double *x = calloc(n, 2 * sizeof *x), mean = 0, variance = 0;
    if (!x) return say(error, "out of memory");
    double *parts = x + n;
    for (size_t i = 0; i < n; i++) {
        const member m = member_of(d, i);
        parts[i] = weight_of(m, weights);
        if (parts[i] == 0) continue;
        x[i] = f->values[m.run * p->parameter_count + j];
        if (m.row != d->rows[m.run]) table_number(&d->table, m.row, p->parameters[j], &x[i]);
    }

    const dci_samples column = {.x = x, .n = n, .dim = 1, .weights = parts};
    dci_report report;
    dci_status status = dci_quantiles(&column, 0, LEVELS, 3, NULL, statistics + Q05, &report);
    const int exponent = normalise(x, n);
    if (status >= 0) status = dci_moments(&column, &mean, &variance, &report);
    statistics[MEAN] = ldexp(mean, exponent);
    statistics[SD] = ldexp(sqrt(variance), exponent);
    free(x);
    return status >= 0 || say(error, "%s", report.message);
}

/* Where the guess is known, it is given exactly. */
static int summarise_before(const problem *p, const findings *f, size_t j, double *statistics,
                            message *error)
{
    const law *guess = guess_for(p, p->parameters[j]);
    if (!guess) return summarise(p, f, j, weights_before(p), statistics, error);
    law_moments(guess, &statistics[MEAN], &statistics[SD]);
    for (size_t s = Q05; s <= Q95; s++) statistics[s] = law_quantile(guess, LEVELS[s - Q05]);
    return 1;
}

int summarise_parameters(const problem *p, findings *f, message *error)
{
    for (size_t j = 0; j < p->parameter_count; j++) {
        parameter *one = &f->parameters[j];
        if (one->readable && (!summarise_before(p, f, j, one->before, error) ||
                              !summarise(p, f, j, f->weights, one->after, error)))
            return 0;
    }
    return 1;
}

size_t list_parameters(const problem *p, const findings *f, int (*passes)(const parameter *),
                       message *list)
{
    message label;
    size_t count = 0;
    *list = (message){""};
    for (size_t j = 0; j < p->parameter_count; j++) count += passes(&f->parameters[j]) != 0;
    for (size_t j = 0, place = 0; j < p->parameter_count; j++)
        if (passes(&f->parameters[j]))
            list_name(list, table_label(&p->predicted.table, p->parameters[j], &label), place++,
                      count);
    return count;
}
