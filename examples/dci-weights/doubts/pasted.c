/* Notices rows that were pasted several times, with no id to show it. Rounded readings tie too, but
 * not all equally often, and not in unsorted blocks. */
#include "doubts.h"

/* Fewer different rows, or fewer copies, make such a pattern by chance. */
enum { LEAST_ORIGINALS = 5, LEAST_COPIES = 10 };

static const double MOST_ROWS = 0.9; /* of the rows follow the pattern; a few may have been lost */

static int is_sorted(const dataset *d, size_t k)
{
    int rises = 0, falls = 0;
    for (size_t at = d->dim + k; at < d->n * d->dim; at += d->dim) {
        rises |= d->x[at] > d->x[at - d->dim];
        falls |= d->x[at] < d->x[at - d->dim];
    }
    return rises != falls;
}

/* Whether most rows have copies, which all come right after them. */
static int has_blocks(const dataset *d, const classes *c)
{
    size_t repeated = 0;
    for (size_t i = 1; i < d->n; i++)
        if (c->of[i] < c->of[i - 1]) return 0;
    for (size_t k = 0; k < d->dim; k++)
        if (is_sorted(d, k)) return 0;
    for (size_t j = 0; j < c->count; j++) repeated += c->sizes[j] > 1;
    return 2 * repeated > c->count;
}

/* Specimens may well share outputs that most runs share with another. */
static int judge_copies(const problem *p, const dataset *d, const classes *c, remarks *r)
{
    size_t different;
    if (c->count < LEAST_ORIGINALS || c->count + LEAST_COPIES > d->n) return 1;
    if (repeated_share(d, c) < MOST_ROWS && !has_blocks(d, c)) return 1;
    if (!count_classes(&p->predicted, p->predicted.outputs, p->dim, &different)) return 0;
    if (2 * different > p->predicted.n)
        say(add_cause(r, TABLE_NO_COLUMN),
            "the %zu rows of %s are copies of only %zu, so the errors are too small. Give each "
            "specimen one row",
            d->n, d->table.name, c->count);
    return 1;
}

int doubt_pasted(const problem *p, const dataset *d, remarks *r)
{
    if (d->weights || d->blank) return 1;
    classes c;
    const int fine = classify(d, d->outputs, d->dim, &c) && judge_copies(p, d, &c, r);
    classes_free(&c);
    return fine;
}
