/* Pairs the outputs with columns of other names. Order decides only where the names do not. */
#include "problem.h"

#include <stdlib.h>
#include <string.h>

static int is_digit(char c) { return c >= '0' && c <= '9'; }
static int is_letter(char c) { return ((c | 32) >= 'a' && (c | 32) <= 'z') || (c & 0x80); }

static table_span bare_name(const table *t, size_t column)
{
    table_span unit;
    return table_bare_name(t->columns[column].name, &unit);
}

/* The next run of letters and digits; empty at the end. */
static table_span take_word(table_span *rest)
{
    const char *at = rest->text, *end = at + rest->length;
    while (at < end && !is_letter(*at) && !is_digit(*at)) at++;
    const char *start = at;
    while (at < end && (is_letter(*at) || is_digit(*at))) at++;
    *rest = (table_span){at, (size_t)(end - at)};
    return (table_span){start, (size_t)(at - start)};
}

static int has_word(table_span name, table_span word)
{
    for (table_span own; (own = take_word(&name)).length;)
        if (table_same_span(own, word)) return 1;
    return 0;
}

/* The only output whose name has this word, or p->dim. */
static size_t owner_of(const problem *p, table_span word)
{
    size_t owner = p->dim, owners = 0;
    for (size_t axis = 0; axis < p->dim && !is_digit(*word.text); axis++) {
        if (!has_word(bare_name(&p->predicted.table, p->predicted.outputs[axis]), word)) continue;
        owner = axis;
        owners++;
    }
    return owners == 1 ? owner : p->dim;
}

/* The output that a name such as "T2_measured" points to, or p->dim. Its place wins a tie. */
static size_t claimed_output(const problem *p, table_span name, size_t place)
{
    size_t claim = p->dim;
    for (table_span word; (word = take_word(&name)).length;) {
        const size_t owner = owner_of(p, word);
        if (owner == place || claim == p->dim) claim = owner;
    }
    return claim;
}

/* A column of the runs whose whole name is a word of this name. One letter may be there by chance.
 */
static size_t claimed_column(const table *runs, table_span name)
{
    for (size_t k = 0; k < runs->column_count; k++) {
        const table_span own = bare_name(runs, k);
        if (own.length > 1 && runs->columns[k].numeric && !is_digit(*own.text) &&
            has_word(name, own))
            return k;
    }
    return TABLE_NO_COLUMN;
}

static int contradiction(const problem *p, const dataset *d, size_t axis, size_t claimed,
                         message *error)
{
    const table *runs = &p->predicted.table;
    message theirs, ours, other;
    return say(error,
               "by position \"%s\" in %s would be paired with \"%s\", but its name suggests "
               "\"%s\"; name the columns alike, or change --outputs",
               table_label(&d->table, d->outputs[axis], &theirs), d->table.name,
               table_label(runs, p->predicted.outputs[axis], &ours),
               table_label(runs, claimed, &other));
}

/* Reorders d->outputs if each name points to an output of its own. `columns` is scratch. */
static int follow_names(const problem *p, dataset *d, size_t *columns, message *error)
{
    size_t claims = 0;
    int crossed = 0;
    for (size_t axis = 0; axis < p->dim; axis++) columns[axis] = TABLE_NO_COLUMN;
    for (size_t axis = 0; axis < p->dim; axis++) {
        const table_span name = bare_name(&d->table, d->outputs[axis]);
        const size_t claim = claimed_output(p, name, axis);
        if (claim == p->dim) {
            const size_t other = claimed_column(&p->predicted.table, name);
            if (other != TABLE_NO_COLUMN && !is_used(&p->predicted, other))
                return contradiction(p, d, axis, other, error);
            continue;
        }
        if (claim != axis && !crossed)
            contradiction(p, d, axis, p->predicted.outputs[claim], error);
        crossed |= claim != axis;
        claims += columns[claim] == TABLE_NO_COLUMN;
        columns[claim] = d->outputs[axis];
    }
    d->by_position = claims < p->dim;
    if (!d->by_position) memcpy(d->outputs, columns, p->dim * sizeof *columns);
    return !d->by_position || !crossed;
}

int match_by_position(const problem *p, dataset *d, message *error)
{
    const table *t = &d->table;
    size_t count = 0;
    for (size_t k = 0; k < t->column_count; k++)
        if (t->columns[k].numeric && !t->columns[k].unnamed && k != d->weight_column)
            d->outputs[count++] = k;
    if (count != p->dim || count == 0)
        return say(error,
                   "%s shares no column name with %s, so it must have one column of numbers "
                   "for each output, in order; it has %zu, for %zu",
                   t->name, p->predicted.table.name, count, p->dim);
    for (; d->dim < count; d->dim++) d->axes[d->dim] = d->dim;
    size_t *columns = calloc(count, sizeof *columns);
    if (!columns) return say(error, "out of memory");
    const int fine = follow_names(p, d, columns, error);
    free(columns);
    return fine;
}

/* The number that ends a name, or -1. */
static long last_number(const table *t, size_t column)
{
    const table_span name = bare_name(t, column);
    size_t start = name.length;
    while (start > 0 && is_digit(name.text[start - 1])) start--;
    return start < name.length ? strtol(name.text + start, NULL, 10) : -1;
}

int numbers_cross(const problem *p, const dataset *d)
{
    int crossed = 0;
    for (size_t axis = 0; axis < d->dim; axis++) {
        const long number = last_number(&p->predicted.table, p->predicted.outputs[axis]);
        if (number < 0) return 0;
        if (number == last_number(&d->table, d->outputs[axis])) continue;
        size_t other = 0;
        while (other < d->dim && last_number(&d->table, d->outputs[other]) != number) other++;
        if (other == d->dim) return 0;
        crossed = 1;
    }
    return crossed;
}
