/* Turns the observed tables and the laws into the library's chain of targets. The functions
 * without an `error` fail only for want of memory. */
#include "problem.h"

#include <stdlib.h>

/* Adds an experiment with room for `dim` outputs. It may move when the next is added. */
static experiment *add_experiment(evidence *e, size_t dim)
{
    experiment *list = realloc(e->list, (e->count + 1) * sizeof *list);
    if (!list) return NULL;
    e->list = list;
    experiment *x = &list[e->count++];
    *x = (experiment){.columns = calloc(dim, sizeof *x->columns)};
    return instrument_start(&x->instrument, dim) && x->columns ? x : NULL;
}

/* Only the entropy method takes columns and sensors; any other has all the outputs, in order. */
static void add_column(const problem *p, experiment *x, size_t axis, sensor s)
{
    if (p->options.method != DCI_METHOD_ENTROPY) return;
    instrument_add(&x->instrument, s);
    x->columns[x->target.column_count++] = axis;
    x->target.columns = x->columns;
}

static int add_table(const problem *p, const dataset *d, evidence *e)
{
    experiment *x = add_experiment(e, d->dim);
    if (!x) return 0;
    x->from = d;
    x->target.samples = samples_of(d);
    for (size_t k = 0; k < d->dim; k++) add_column(p, x, d->axes[k], sensor_of_table(p, d, k));
    return 1;
}

static int has_all(const dataset *d, size_t i, const unsigned char *members)
{
    for (size_t k = 0; k < d->dim; k++)
        if (members[k] && !has_reading(d, i, k)) return 0;
    return 1;
}

static int add_group(const problem *p, const dataset *d, const unsigned char *members, evidence *e)
{
    experiment *x = add_experiment(e, d->dim);
    if (!x) return 0;
    for (size_t k = 0; k < d->dim; k++)
        if (members[k]) add_column(p, x, d->axes[k], sensor_of_table(p, d, k));
    const size_t dim = x->target.column_count;
    x->from = d;
    x->rows = calloc(d->n, sizeof *x->rows);
    x->x = calloc(d->n * dim + 1, sizeof *x->x);
    if (d->weights) x->weights = calloc(d->n, sizeof *x->weights);
    if (!x->rows || !x->x || (d->weights && !x->weights)) return 0;
    size_t n = 0, at = 0;
    for (size_t i = 0; i < d->n; i++) {
        if (!has_all(d, i, members)) continue;
        for (size_t k = 0; k < d->dim; k++)
            if (members[k]) x->x[at++] = d->x[i * d->dim + k];
        if (d->weights) x->weights[n] = d->weights[i];
        x->rows[n++] = i;
    }
    x->target.samples = (dci_samples){.x = x->x, .n = n, .dim = dim, .weights = x->weights};
    return 1;
}

static int add_groups(const problem *p, const dataset *d, evidence *e, message *error)
{
    size_t with_blanks = 0;
    for (size_t t = 0; t < p->tables; t++) with_blanks += p->observed[t].blanks > 0;
    column_groups groups;
    int fine = group_columns(d, with_blanks, &groups, error);
    for (size_t g = 0; fine && g < groups.count; g++)
        fine = add_group(p, d, groups.members + g * d->dim, e) || say(error, "out of memory");
    free(groups.members);
    return fine;
}

/* The list ends with a law that has no text. */
static double joint_density(const double *x, void *laws)
{
    double density = 1;
    for (const law *l = laws; l->text; l++) density *= law_density(l, x[l->axis]);
    return density;
}

/* For the methods that take one target: each output has one law, and they are independent. */
static int add_joint_law(const problem *p, evidence *e)
{
    experiment *x = add_experiment(e, p->dim);
    if (!x || !(x->laws = calloc(p->dim + 1, sizeof *x->laws))) return 0;
    for (size_t i = 0; i < p->law_count; i++) x->laws[p->laws[i].axis] = p->laws[i];
    x->target = target_of_laws(x->laws);
    if (p->options.method == DCI_METHOD_DENSITY) x->target.density = joint_density;
    return 1;
}

static int add_law(const problem *p, law *l, evidence *e)
{
    experiment *x = add_experiment(e, 1);
    if (!x) return 0;
    x->target = target_of_laws(l);
    x->instrument.law = l;
    add_column(p, x, l->axis, sensor_of_law(p, l));
    return 1;
}

static int add_means(const problem *p, evidence *e)
{
    experiment *x = add_experiment(e, p->law_count);
    if (!x || !(x->x = calloc(p->law_count, sizeof *x->x))) return 0;
    for (const law *l = p->laws; l < p->laws + p->law_count; l++) {
        if (l->kind != LAW_MEAN) continue;
        const size_t k = x->target.column_count;
        add_column(p, x, l->axis, sensor_of_law(p, l));
        x->x[k] = l->a;
        x->instrument.noise[k] = l->b;
    }
    x->target.means = x->x;
    x->target.noise = x->instrument.noise;
    return 1;
}

static int add_laws(const problem *p, evidence *e)
{
    int means = 0;
    if (p->options.method != DCI_METHOD_ENTROPY) return add_joint_law(p, e);
    for (law *l = p->laws; l < p->laws + p->law_count; l++) {
        means |= l->kind == LAW_MEAN;
        if (l->kind != LAW_MEAN && !add_law(p, l, e)) return 0;
    }
    return !means || add_means(p, e);
}

/* The sensors of an output differ from table to table only in their limits. */
static int is_read_alike(const experiment *a, const experiment *b)
{
    int alike = a->from && b->from && a->instrument.dim == b->instrument.dim;
    for (size_t k = 0; alike && k < a->instrument.dim; k++) {
        const sensor *ours = &a->instrument.sensors[k], *theirs = &b->instrument.sensors[k];
        alike = a->columns[k] == b->columns[k] && ours->low == theirs->low &&
                ours->high == theirs->high;
    }
    return alike;
}

/* The library pools only those that share an instrument. */
static void link_experiments(evidence *e)
{
    for (experiment *x = e->list; x < e->list + e->count; x++) {
        experiment *first = e->list;
        while (first < x && !is_read_alike(first, x)) first++;
        instrument_attach(&first->instrument, &x->target);
        if (x > e->list) x[-1].target.next = &x->target;
    }
}

int evidence_gather(const problem *p, evidence *e, message *error)
{
    *e = (evidence){0};
    for (const dataset *d = p->observed; d < p->observed + p->tables; d++) {
        if (d->blanks && !add_groups(p, d, e, error)) return 0;
        if (!d->blanks && !add_table(p, d, e)) return say(error, "out of memory");
    }
    if (p->law_count && !add_laws(p, e)) return say(error, "out of memory");
    link_experiments(e);
    return 1;
}

void evidence_free(evidence *e)
{
    for (size_t i = 0; i < e->count; i++) {
        experiment *x = &e->list[i];
        free(x->rows);
        free(x->columns);
        free(x->x);
        free(x->weights);
        instrument_free(&x->instrument);
        free(x->laws);
    }
    free(e->list);
}
