/* Tests whether a column goes with what is left of the outputs within classes of runs: along a
 * line, or by the likeness of runs that are neighbours in it, which a curve or a code shows too. */
#include "doubts.h"

#include <stdlib.h>

/* A correlation counts at 3 standard errors, or at 0.5 if the runs are too few for that. */
static const double SIGNIFICANT = 9, STRONG = 0.25;

typedef struct {
    double value;
    size_t group, row;
} entry;

static int in_order(const void *a, const void *b)
{
    const entry *x = a, *y = b;
    if (x->group != y->group) return x->group < y->group ? -1 : 1;
    if (x->value != y->value) return x->value < y->value ? -1 : 1;
    return (x->row > y->row) - (x->row < y->row);
}

static double least_square(const dataset *d, const classes *c)
{
    return fmin(STRONG, SIGNIFICANT / (double)(d->n - c->count));
}

/* Von Neumann's ratio: the squared steps between neighbours, over what any order would give. Within
 * one class it shows an effect whose sign depends on the other inputs. */
static int neighbours_agree(const dataset *d, const classes *c, const entry *order,
                            const double *rest, int within)
{
    double steps = 0, squares = 0;
    for (size_t j = 0; j < d->n; j++) {
        const double x = rest[order[j].row];
        squares += 2 * x * x;
        if (j && (!within || order[j - 1].group == order[j].group))
            steps += (x - rest[order[j - 1].row]) * (x - rest[order[j - 1].row]);
    }
    return steps < squares * (1 - sqrt(least_square(d, c)));
}

/* `own` is the column, and `room` holds two more of its length. */
static int goes_with_outputs(const dataset *d, const classes *c, const dataset *own, double *room,
                             int *effect)
{
    double *own_rest = room, *rest = room + d->n;
    entry *order = calloc(d->n, sizeof *order);
    int fine = order && subtract_means(own, 0, c, own_rest);
    for (int within = 0; fine && within < 2 && !*effect; within++) {
        for (size_t i = 0; i < d->n; i++) order[i] = (entry){own->x[i], within ? c->of[i] : 0, i};
        qsort(order, d->n, sizeof *order, in_order);
        for (size_t k = 0; fine && k < d->dim && !*effect; k++) {
            products line = {0};
            fine = subtract_means(d, k, c, rest);
            for (size_t i = 0; i < d->n; i++) add_pair(&line, own_rest[i], rest[i]);
            *effect = squared_correlation(&line) > least_square(d, c) ||
                      neighbours_agree(d, c, order, rest, within);
        }
    }
    free(order);
    return fine;
}

int has_effect(const problem *p, const classes *c, size_t column, int *effect)
{
    const dataset *d = &p->predicted;
    const dataset own = {.dim = 1, .n = d->n, .x = calloc(d->n, 3 * sizeof *own.x)};
    scatter s;
    *effect = 0;
    if (!own.x) return 0;
    for (size_t i = 0; i < d->n; i++) table_number(&d->table, d->rows[i], column, &own.x[i]);
    int fine = measure_scatter(&own, 0, c, NULL, &s);
    const double margin = sqrt(SIGNIFICANT / (double)(d->n - c->count));
    if (fine && s.within > 0 &&
        (is_parameter(p, column) || s.within > (UNRELATED - margin) * s.total))
        fine = goes_with_outputs(d, c, &own, own.x + d->n, effect);
    free(own.x);
    return fine;
}
