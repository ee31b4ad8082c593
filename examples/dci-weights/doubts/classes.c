/* Sorts rows into classes by their cells, and parts an output's variance by those classes. */
#include "doubts.h"

#include <stdlib.h>

/* Adds a column to each row's FNV-1a hash. Its 64 bits tell a million rows apart. */
static void hash_column(const dataset *d, size_t column, uint64_t *keys)
{
    const char *above = "";
    for (size_t i = 0; i < d->n; i++) {
        const char *cell = table_cell(&d->table, d->rows[i], column);
        cell = above = *cell ? cell : above;
        do keys[i] = (keys[i] ^ (unsigned char)*cell) * UINT64_C(0x100000001b3);
        while (*cell++);
        keys[i] ^= keys[i] >> 32; /* the low bits choose a slot */
    }
}

/* The classes are numbered in the order of their first rows. */
int classify(const dataset *d, const size_t *columns, size_t count, classes *c)
{
    size_t *slots = calloc(2 * d->n + 1, sizeof *slots);
    uint64_t *keys = calloc(d->n + 1, sizeof *keys);
    *c = (classes){.of = calloc(d->n + 1, sizeof *c->of), .sizes = calloc(d->n + 1, sizeof *c->of)};
    const int fine = slots && keys && c->of && c->sizes;
    for (size_t i = 0; fine && i < d->n; i++) keys[i] = UINT64_C(0xcbf29ce484222325);
    for (size_t j = 0; fine && j < count; j++) hash_column(d, columns[j], keys);
    if (fine) group_keys(keys, d->n, slots, c->of);
    for (size_t i = 0; fine && i < d->n; i++) {
        c->of[i] = c->of[i] == i ? c->count++ : c->of[c->of[i]];
        if (++c->sizes[c->of[i]] > c->largest) c->largest++;
    }
    free(slots);
    free(keys);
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

double regular_share(const dataset *d, const classes *c)
{
    const size_t usual = (d->n + c->count / 2) / c->count;
    size_t rows = 0;
    for (size_t j = 0; j < c->count; j++) rows += c->sizes[j] == usual ? usual : 0;
    return (double)rows / (double)d->n;
}

size_t namesake(const problem *p, const dataset *d, size_t column)
{
    const table_column *own = &p->predicted.table.columns[column];
    size_t theirs;
    for (size_t k = 0; k < d->dim; k++)
        if (p->predicted.outputs[d->axes[k]] == column) return d->outputs[k];
    return *own->name && table_find_like(&d->table, own, &theirs) ? theirs : TABLE_NO_COLUMN;
}

int subtract_means(const dataset *d, size_t k, const classes *c, double *rest)
{
    moments *each = calloc(c->count + 1, sizeof *each);
    if (!each) return 0;
    for (size_t i = 0; i < d->n; i++)
        if (has_reading(d, i, k)) add_value(&each[c->of[i]], d->x[i * d->dim + k]);
    for (size_t i = 0; i < d->n; i++)
        rest[i] = has_reading(d, i, k) ? d->x[i * d->dim + k] - each[c->of[i]].mean : 0;
    free(each);
    return 1;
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
