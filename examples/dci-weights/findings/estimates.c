/* Has the library estimate the parameters of single specimens, from some of the outputs. */
#include "findings.h"

#include <stdlib.h>

/* Copies a row's readings of the outputs, and returns whether it has them all. */
static int copy_row(const dataset *d, size_t i, cohort *c)
{
    const size_t *axes = c->axes, dim = c->dim;
    size_t found = 0;
    for (size_t k = 0; k < d->dim; k++) {
        size_t at = d->dim == dim && axes[k] == d->axes[k] ? k : 0;
        while (at < dim && axes[at] != d->axes[k]) at++;
        if (at == dim || !has_reading(d, i, k)) continue;
        c->x[c->n * dim + at] = sensor_show(&c->instrument.sensors[at], d->x[i * d->dim + k]);
        found++;
    }
    return found == dim;
}

/* The weights of two tables may have different scales, so each table's largest becomes 1. */
static void add_table(const dataset *d, cohort *c)
{
    double largest = 0;
    for (size_t i = 0; d->weights && i < d->n; i++)
        if (d->weights[i] > largest) largest = d->weights[i];
    for (size_t i = 0; i < d->n; i++) {
        if (!copy_row(d, i, c)) continue;
        c->weights[c->n] = d->weights ? d->weights[i] / largest : 1;
        c->rows[c->n++] = i;
    }
}

int cohort_gather(const problem *p, const size_t *axes, size_t dim, size_t spare, cohort *c,
                  message *error)
{
    size_t most = spare + 1;
    for (size_t t = 0; t < p->tables; t++) most += p->observed[t].n;
    *c = (cohort){.axes = axes,
                  .dim = dim,
                  .rows = calloc(most, sizeof *c->rows),
                  .x = calloc(most, dim * sizeof *c->x),
                  .weights = calloc(most, sizeof *c->weights)};
    if (!instrument_start(&c->instrument, dim) || !c->rows || !c->x || !c->weights)
        return say(error, "out of memory");
    for (size_t k = 0; k < dim; k++) instrument_add(&c->instrument, p->sensors[axes[k]]);
    for (size_t t = 0; t < p->tables; t++) add_table(&p->observed[t], c);
    return 1;
}

int cohort_estimate(const problem *p, const findings *f, cohort *c, message *error)
{
    const dci_samples runs = samples_of(&p->predicted);
    dci_target observed = {
        .samples = {c->x, c->n, c->dim, 0, c->weights}, .columns = c->axes, .column_count = c->dim};
    instrument_attach(&c->instrument, &observed);
    const dci_options options = {.seed = p->options.seed, .parameters = parameters_of(p, f)};
    dci_report report;
    c->estimates = calloc(c->n, p->parameter_count * sizeof *c->estimates);
    c->errors = calloc(c->n, p->parameter_count * sizeof *c->errors);
    if (!c->estimates || !c->errors) return say(error, "out of memory");
    return dci_estimate(&runs, &observed, &options, c->estimates, c->errors, &report) >= 0 ||
           say(error, "cannot estimate the specimens' parameters: %s", report.message);
}

void cohort_free(cohort *c)
{
    free(c->rows);
    free(c->x);
    free(c->weights);
    instrument_free(&c->instrument);
    free(c->estimates);
    free(c->errors);
}
