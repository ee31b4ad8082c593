/* Sorts rows into classes by their cells, and parts an output's variance by those classes. */
#include "doubts.h"

#include <stdlib.h>

/* FNV-1a, with the high bits folded into the low ones that choose a slot. */
static size_t hash_row(const dataset *d, size_t i, const size_t *columns, size_t count)
{
    uint64_t hash = UINT64_C(0xcbf29ce484222325);
    for (size_t j = 0; j < count; j++) {
        const char *cell = table_cell(&d->table, d->rows[i], columns[j]);
        do hash = (hash ^ (unsigned char)*cell) * UINT64_C(0x100000001b3);
        while (*cell++);
    }
    return (size_t)(hash ^ hash >> 32);
}

static int same_cells(const dataset *d, size_t a, size_t b, const size_t *columns, size_t count)
{
    for (size_t j = 0; j < count; j++)
        if (strcmp(table_cell(&d->table, d->rows[a], columns[j]),
                   table_cell(&d->table, d->rows[b], columns[j])) != 0)
            return 0;
    return 1;
}

/* A slot holds the first row of a class, counted from 1. */
int classify(const dataset *d, const size_t *columns, size_t count, classes *c)
{
    const size_t size = 2 * d->n + 1;
    size_t *slots = calloc(size, sizeof *slots);
    *c = (classes){.of = calloc(d->n + 1, sizeof *c->of), .sizes = calloc(d->n + 1, sizeof *c->of)};
    const int fine = slots && c->of && c->sizes;
    for (size_t i = 0; fine && i < d->n; i++) {
        size_t at = hash_row(d, i, columns, count) % size;
        while (slots[at] && !same_cells(d, i, slots[at] - 1, columns, count)) at = (at + 1) % size;
        c->of[i] = slots[at] ? c->of[slots[at] - 1] : c->count++;
        if (!slots[at]) slots[at] = i + 1;
        if (++c->sizes[c->of[i]] > c->largest) c->largest++;
    }
    free(slots);
    return fine;
}

void classes_free(classes *c)
{
    free(c->of);
    free(c->sizes);
}

int count_classes(const dataset *d, const size_t *columns, size_t count, size_t *found)
{
    classes c;
    const int fine = classify(d, columns, count, &c);
    *found = c.count;
    classes_free(&c);
    return fine;
}

/* A running mean, and the sum of squares about it. */
typedef struct {
    double count, mean, squares;
} moments;

static void add_value(moments *m, double x)
{
    const double step = x - m->mean;
    m->mean += step / ++m->count;
    m->squares += step * (x - m->mean);
}

int measure_scatter(const dataset *d, size_t k, const classes *c, const double *weights, scatter *s)
{
    moments *each = calloc(c->count + 1, sizeof *each), all = {0};
    if (!each) return 0;
    *s = (scatter){0};
    for (size_t i = 0; i < d->n; i++) {
        if (!has_reading(d, i, k)) continue;
        add_value(&each[c->of[i]], d->x[i * d->dim + k]);
        s->classes += each[c->of[i]].count == 2;
    }
    double mass = 0;
    for (size_t i = 0; i < d->n; i++) {
        const moments *own = &each[c->of[i]];
        if (!has_reading(d, i, k) || own->count < 2) continue;
        const double weight = weights ? weights[i] : 1;
        add_value(&all, d->x[i * d->dim + k]);
        s->within += weight * own->squares / (own->count - 1);
        s->rows++;
        mass += weight;
    }
    if (mass > 0) s->within /= mass;
    if (s->rows) s->total = all.squares / (all.count - 1);
    free(each);
    return 1;
}
