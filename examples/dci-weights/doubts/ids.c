/* Notices columns that name each specimen, and repeat. A lot or an operator repeats too, so the
 * rows that share a value must be alike: a one-way analysis of variance decides. A label that was
 * made from the outputs, such as a dose group or a sorting bin, is alike for that reason alone. */
#include "doubts.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>

/* The share of the variance that is left within specimens. Lots are taken to differ by at most 3
 * times their own spread. An id need only show that it is one if it is named as one, or if the
 * declared noise leaves its rows no spread of their own. */
static const double ALIKE = 0.1, ALIKE_IF_LIKELY = 0.7;
static const double NOISE_MARGIN = 1.5; /* of a variance, for a noise that is known to 20% */

static const char ID_NOUNS[] = "specimen sample part serial sn dut device item subject "
                               "patient participant animal individual id ";
static const char ID_ENDINGS[] = "id no nr num number name ";

enum { MOST_COMBINED = 5 };  /* columns that are tried together, in all 26 ways */
enum { MOST_SETTINGS = 32 }; /* levels among the runs of a condition such as a dose */

/* Any g classes that cut up the range, as grades or sexes may, leave 1 / g^2 of the variance or
 * more. So the share allowed is reached only with this many. */
static const double MANY_CLASSES = 6;

/* Of the pairs from different classes, the share that differ by less than the deviation within
 * one: 0.18 for normal specimens at ALIKE, and 0.23 or more for lots in two humps. */
static const double MOST_CLOSE = 0.18;
enum { PAIRS = 2000 }; /* which fix that share to 0.01 */

/* Of neighbouring slices, the share that are nearer than they are wide: 0.6 at three rows each. */
static const double LEAST_NEAR = 0.25;

static const double CHANCE = 1e-3;       /* that unrelated rows are so alike */
static const double LEAST_REPEATS = 0.2; /* of the rows; fewer change an error by under 12% */

typedef struct {
    const problem *p;
    const dataset *d;
    size_t *conditions, condition_count; /* its columns that are discrete in the runs */
    size_t *room;                        /* for a list of columns */
    remarks *r;
    int found;
} search;

int is_id_name(const char *name)
{
    char letters[32];
    size_t n = 0;
    for (; *name && n < sizeof letters; name++)
        if (isalpha((unsigned char)*name)) letters[n++] = *name;
    for (size_t noun = 1; noun <= n; noun++)
        if (table_is_listed(letters, noun, ID_NOUNS) &&
            (noun == n || table_is_listed(letters + noun, n - noun, ID_ENDINGS)))
            return 1;
    return 0;
}

/* The chance is bounded by Chernoff's inequality for chi-squared. */
static int is_alike(const scatter *s, int likely)
{
    const double share = s->within / s->total, freedom = (double)(s->rows - s->classes);
    const double few = fmin(1, (double)s->classes / MANY_CLASSES);
    return share < (likely ? ALIKE_IF_LIKELY : ALIKE) * few * few &&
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

/* ---- Labels that were made from the outputs -------------------------------------------------- */

typedef struct {
    double low, high;
} extent;

static int by_low(const void *a, const void *b)
{
    const double x = ((const extent *)a)->low, y = ((const extent *)b)->low;
    return (x > y) - (x < y);
}

/* Slices of an output never overlap, and many are nearer to the next than they are wide. Specimens
 * that lay so near would overlap somewhere. */
static int are_slices(const dataset *d, size_t k, const classes *c, extent *each)
{
    size_t near = 0, wide = 0;
    for (size_t j = 0; j < c->count; j++) each[j] = (extent){DBL_MAX, -DBL_MAX};
    for (size_t i = 0; i < d->n; i++) {
        const double x = d->x[i * d->dim + k];
        extent *own = &each[c->of[i]];
        if (has_reading(d, i, k)) *own = (extent){fmin(own->low, x), fmax(own->high, x)};
    }
    qsort(each, c->count, sizeof *each, by_low);
    for (size_t j = 1; j < c->count && each[j].low < DBL_MAX; j++) {
        const extent a = each[j - 1], b = each[j];
        const double width = fmax(a.high - a.low, b.high - b.low);
        if (b.low < a.high) return 0;
        near += b.low - a.high < width;
        wide += width > 0;
    }
    return near > 0 && (double)near >= LEAST_NEAR * (double)wide;
}

static int slices_an_output(const dataset *d, const classes *c, int *slices)
{
    extent *each = calloc(c->count, sizeof *each);
    if (!each) return 0;
    for (size_t k = 0; k < d->dim && !*slices; k++) *slices = are_slices(d, k, c, each);
    free(each);
    return 1;
}

static int list_conditions(search *s)
{
    const dataset *runs = &s->p->predicted;
    for (size_t column = 0; column < runs->table.column_count; column++) {
        const size_t theirs = namesake(s->p, s->d, column);
        size_t levels;
        if (theirs == TABLE_NO_COLUMN) continue;
        if (!count_classes(runs, &column, 1, &levels)) return 0;
        if (levels <= MOST_SETTINGS && 2 * levels <= runs->n)
            s->conditions[s->condition_count++] = theirs;
    }
    return 1;
}

/* Sorts the rows by those conditions that never change within a class of `c`. */
static int stratify(const search *s, const size_t *columns, size_t count, const classes *c,
                    classes *strata)
{
    size_t joined[MOST_COMBINED + 1], fixed = 0, found;
    memcpy(joined, columns, count * sizeof *joined);
    for (size_t j = 0; j < s->condition_count; j++) {
        joined[count] = s->conditions[j];
        if (!count_classes(s->d, joined, count + 1, &found)) return 0;
        if (found == c->count) s->room[fixed++] = s->conditions[j];
    }
    return classify(s->d, s->room, fixed, strata);
}

/* ---- Judging the columns --------------------------------------------------------------------- */

/* Most of the outputs that vary within the strata must be alike. If none does, the name decides. */
static int judge_id(search *s, const classes *c, const classes *strata, int named)
{
    const dataset *d = s->d;
    size_t varying = 0, alike = 0;
    for (size_t k = 0; k < d->dim; k++) {
        const double noise = s->p->sensors[d->axes[k]].noise;
        scatter own, given;
        if (!measure_scatter(d, k, c, NULL, &own) || !measure_scatter(d, k, strata, NULL, &given))
            return 0;
        own.total = fmin(own.total, given.within);
        if (!(own.total > 0)) continue;
        const int likely = named || own.within < NOISE_MARGIN * noise * noise;
        varying++;
        alike += is_alike(&own, likely) && (likely || !overlap(d, k, c, &own));
    }
    s->found = c->count > strata->count && (varying ? 2 * alike > varying : named);
    return 1;
}

static void warn_of_id(const search *s, const size_t *columns, size_t count, size_t specimens)
{
    message label, list = {""};
    for (size_t j = 0; j < count; j++)
        list_name(&list, table_label(&s->d->table, columns[j], &label), j, count);
    say(add_cause(s->r, TABLE_NO_COLUMN),
        "%s%s repeats in %s, and rows that share it are alike: %zu specimens count as %zu, so "
        "the errors are too small. Average each one's readings into one row",
        count > 1 ? "the combination of " : "", list.text, s->d->table.name, specimens, s->d->n);
}

/* Sets *possible if the columns could still be part of an id. */
static int try_columns(search *s, const size_t *columns, size_t count, int *possible)
{
    const dataset *d = s->d;
    const int named = count == 1 && is_id_name(d->table.columns[*columns].name);
    classes c, strata = {0};
    int slices = 0, fine = classify(d, columns, count, &c);
    *possible = fine && c.count > 1 && (double)(d->n - c.count) >= LEAST_REPEATS * (double)d->n;
    if (*possible && !named) fine = slices_an_output(d, &c, &slices);
    *possible = *possible && fine && !slices;
    if (*possible)
        fine = stratify(s, columns, count, &c, &strata) && judge_id(s, &c, &strata, named);
    if (s->found) warn_of_id(s, columns, count, c.count);
    classes_free(&c);
    classes_free(&strata);
    return fine;
}

/* Further readings that --outputs left out may tie, and go with the outputs. */
static int may_be_id(const problem *p, const dataset *d, size_t column)
{
    const table_column *own = &d->table.columns[column];
    size_t theirs;
    return !is_used(d, column) && (is_id_name(own->name) || !own->numeric ||
                                   !table_find_like(&p->predicted.table, own, &theirs));
}

/* Each column alone, and then several together, as a wafer and a die. */
static int try_all(search *s)
{
    size_t parts[MOST_COMBINED], part_count = 0;
    int possible;
    for (size_t column = 0; !s->found && column < s->d->table.column_count; column++) {
        if (!may_be_id(s->p, s->d, column)) continue;
        if (!try_columns(s, &column, 1, &possible)) return 0;
        if (possible && part_count < MOST_COMBINED) parts[part_count++] = column;
    }
    for (unsigned set = 1; !s->found && set < 1u << part_count; set++) {
        size_t columns[MOST_COMBINED], count = 0;
        for (size_t j = 0; j < part_count; j++)
            if (set >> j & 1) columns[count++] = parts[j];
        if (count > 1 && !try_columns(s, columns, count, &possible)) return 0;
    }
    return 1;
}

int doubt_ids(const problem *p, const dataset *d, remarks *r, int *found)
{
    const size_t most = p->predicted.table.column_count;
    if (d->table.column_count == d->dim) return 1;
    size_t *lists = calloc(most, 2 * sizeof *lists);
    if (!lists) return 0;
    search s = {p, d, lists, 0, lists + most, r, 0};
    const int fine = list_conditions(&s) && try_all(&s);
    *found = s.found;
    free(lists);
    return fine;
}
