/* Notices a column that names each specimen, and repeats. A lot or an operator repeats too, so the
 * rows that share a value must be alike: a one-way analysis of variance decides. */
#include "doubts.h"

#include <math.h>

/* The share of the variance that is left within specimens. Lots are taken to differ by at most 3
 * times their own spread. A column that is named as a specimen's id need only show that it is one.
 */
static const double ALIKE = 0.1, ALIKE_IF_NAMED = 0.7;
static const char ID_NAMES[] = "specimen specimen_id sample_id part_id serial serial_number "
                               "subject subject_id ";

/* Any g classes that cut up the range, as grades or sexes may, leave 1 / g^2 of the variance or
 * more. So the share allowed grows to ALIKE only with this many. */
static const double MANY_CLASSES = 6;

/* Of the pairs from different classes, the share that differ by less than the deviation within
 * one: 0.18 for normal specimens at ALIKE, and 0.23 or more for lots in two humps. */
static const double MOST_CLOSE = 0.18;
enum { PAIRS = 2000 }; /* which fix that share to 0.01 */

static const double CHANCE = 1e-3;       /* that unrelated rows are so alike */
static const double LEAST_REPEATS = 0.2; /* of the rows; fewer change an error by under 12% */

/* The chance is bounded by Chernoff's inequality for chi-squared. */
static int is_alike(const scatter *s, int named)
{
    const double share = s->within / s->total, freedom = (double)(s->rows - s->classes);
    const double few = fmin(1, (double)s->classes / MANY_CLASSES);
    return share < (named ? ALIKE_IF_NAMED : ALIKE * few * few) &&
           pow(share * exp(1 - share), freedom / 2) < CHANCE;
}

/* Whether rows of different classes are often as close as those of one class, as when the lots
 * fall into two humps. The pairs are drawn at random. */
static int overlap(const dataset *d, size_t k, const classes *c, const scatter *s)
{
    dci_rng rng = {0};
    double pairs = 0, close = 0;
    for (int draw = 0; draw < PAIRS; draw++) {
        const size_t a = (size_t)(dci_rng_uniform(&rng) * (double)d->n);
        const size_t b = (size_t)(dci_rng_uniform(&rng) * (double)d->n);
        if (c->of[a] == c->of[b] || !has_reading(d, a, k) || !has_reading(d, b, k)) continue;
        const double gap = d->x[a * d->dim + k] - d->x[b * d->dim + k];
        pairs++;
        close += gap * gap <= s->within;
    }
    return close > MOST_CLOSE * pairs;
}

/* Further readings that --outputs left out may tie, and go with the outputs. */
static int may_be_id(const problem *p, const dataset *d, size_t column)
{
    const table_column *own = &d->table.columns[column];
    size_t theirs;
    return !own->numeric || !table_find_like(&p->predicted.table, own, &theirs);
}

/* Most of the outputs that vary must be alike. */
static int judge_id(const dataset *d, const classes *c, int named, int *repeats)
{
    size_t varying = 0, alike = 0;
    for (size_t k = 0; k < d->dim; k++) {
        scatter s;
        if (!measure_scatter(d, k, c, NULL, &s)) return 0;
        varying += s.total > 0;
        alike += s.total > 0 && is_alike(&s, named) && (named || !overlap(d, k, c, &s));
    }
    *repeats = 2 * alike > varying || (named && c->count == 1 && varying);
    return 1;
}

static void warn_of_id(const dataset *d, size_t column, size_t specimens, remarks *r)
{
    message label;
    table_label(&d->table, column, &label);
    if (specimens == 1)
        say(add_cause(r, TABLE_NO_COLUMN),
            "%s is the same in every row of %s, and one specimen shows no spread. For its "
            "parameters, see examples/specimen.c",
            label.text, d->table.name);
    else
        say(add_cause(r, TABLE_NO_COLUMN),
            "%s repeats in %s, and rows that share it are alike: %zu specimens count as %zu, so "
            "the errors are too small. Average each one's readings into one row",
            label.text, d->table.name, specimens, d->n);
}

int doubt_ids(const problem *p, const dataset *d, remarks *r)
{
    int fine = 1, repeats = 0;
    for (size_t column = 0; fine && !repeats && column < d->table.column_count; column++) {
        const char *name = d->table.columns[column].name;
        const int named = table_is_listed(name, strlen(name), ID_NAMES);
        if (is_used(d, column) || !(named || may_be_id(p, d, column))) continue;
        classes c;
        fine = classify(d, &column, 1, &c);
        if (fine && (double)(d->n - c.count) >= LEAST_REPEATS * (double)d->n)
            fine = judge_id(d, &c, named, &repeats);
        if (repeats) warn_of_id(d, column, c.count, r);
        classes_free(&c);
    }
    return fine;
}
