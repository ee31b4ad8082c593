/* Copies the columns that are used into arrays, and deals with the rows that lack a value. */
#include "problem.h"

#include <stdlib.h>

typedef enum {
    ROW_GOOD,
    ROW_CODED,  /* it has a --failed-value, and is skipped */
    ROW_BLANK,  /* it may be skipped, or the value taken as not measured */
    ROW_UNUSED, /* nothing in it was measured, and it is skipped */
    ROW_FAILED, /* it may be skipped */
    ROW_BEYOND, /* it lies beyond an unknown limit, so skipping it biases the answer */
    ROW_WRONG
} verdict;

static verdict judge_cell(const table *t, size_t row, size_t column, table_value kind, message *why)
{
    if (kind == TABLE_NUMBER) return ROW_GOOD;
    table_blame(t, row, column, table_complaint(kind), why);
    if (kind == TABLE_CODE) return ROW_CODED;
    if (is_blank(table_cell(t, row, column))) return ROW_BLANK;
    return kind == TABLE_AMBIGUOUS || kind == TABLE_MIXED ? ROW_WRONG : ROW_FAILED;
}

static verdict read_value(const table *t, size_t row, size_t column, double *value, message *why)
{
    return judge_cell(t, row, column, table_number(t, row, column, value), why);
}

static void tighten(limits *l, table_value side, double limit)
{
    double *end = side == TABLE_BELOW ? &l->low : &l->high;
    l->several |= fabs(*end) < DBL_MAX && *end != limit;
    *end = side == TABLE_BELOW ? fmax(*end, limit) : fmin(*end, limit);
}

/* A word such as BLQ or OVLD is taken as the limit that --limits gives for its side. */
static verdict read_limit_word(const problem *p, dataset *d, size_t row, size_t k, int below,
                               message *why)
{
    const size_t axis = d->axes[k];
    const double limit = below ? p->declared[axis].low : p->declared[axis].high;
    message complaint, label;
    d->x[d->n * d->dim + k] = limit;
    if (fabs(limit) < DBL_MAX) return ROW_GOOD;
    d->skipped_words++;
    say(&complaint,
        "is a reading %s a limit that is not given: write it as %cX, or give --limits %s=%s",
        below ? "below" : "above", below ? '<' : '>', output_label(p, axis, &label),
        below ? "X:" : ":X");
    table_blame(&d->table, row, d->outputs[k], complaint.text, why);
    return ROW_BEYOND;
}

/* A reading beyond a limit is taken as that limit. --skip-failed skips it, unless --limits shows
 * that it is expected. */
static verdict read_output(const problem *p, dataset *d, size_t row, size_t k, gap_rule rule,
                           message *why)
{
    double *value = &d->x[d->n * d->dim + k];
    const sensor *s = &p->sensors[d->axes[k]];
    const table_value kind = read_cell(s, &d->table, row, d->outputs[k], value);
    if (d->limits && !s->words && s->period == 0 &&
        (kind == TABLE_TEXT || kind == TABLE_NOT_FINITE)) {
        const char *cell = table_cell(&d->table, row, d->outputs[k]);
        const table_value side = table_limit_word(table_span_of(cell));
        if (side != TABLE_TEXT) return read_limit_word(p, d, row, k, side == TABLE_BELOW, why);
    }
    if (kind != TABLE_BELOW && kind != TABLE_ABOVE)
        return judge_cell(&d->table, row, d->outputs[k], kind, why);
    if (d->limits && (rule != GAPS_SKIPPED || has_limits(s))) {
        tighten(&d->limits[k], kind, *value);
        return ROW_GOOD;
    }
    d->skipped_beyond++;
    table_blame(&d->table, row, d->outputs[k],
                d->limits ? table_complaint(kind)
                          : "is a limit, which only an observed table may have in place of a value",
                why);
    return ROW_FAILED;
}

static int is_whole(const table *t, size_t row, message *why)
{
    const size_t count = t->rows[row].count;
    message place, label;
    return count >= t->needed ||
           say(why, "%s: the row ends after %zu of %zu fields, with none for %s",
               table_place(t, row, &place), count, t->needed, table_label(t, count, &label));
}

static verdict read_outputs(const problem *p, dataset *d, size_t row, gap_rule rule, message *why)
{
    size_t blanks = 0;
    for (size_t k = 0, at = d->n * d->dim; k < d->dim; k++, at++) {
        const verdict v = read_output(p, d, row, k, rule, why);
        if (v != ROW_GOOD && (v != ROW_BLANK || !d->blank)) return v;
        if (d->blank) d->blank[at] = v == ROW_BLANK;
        if (v == ROW_BLANK) d->x[at] = 0;
        blanks += v == ROW_BLANK;
    }
    return blanks == d->dim ? ROW_UNUSED : ROW_GOOD;
}

/* Reads a row into the next place of the arrays. */
static verdict read_row(const problem *p, dataset *d, size_t row, gap_rule rule, message *why)
{
    const table *t = &d->table;
    if (!is_whole(t, row, why) || (t->inputs && !is_whole(t->inputs, row, why))) return ROW_FAILED;
    verdict v = read_outputs(p, d, row, rule, why);
    if (v != ROW_GOOD || !d->weights) return v;
    v = read_value(t, row, d->weight_column, &d->weights[d->n], why);
    if (v == ROW_BLANK) return ROW_FAILED;
    if (v != ROW_GOOD || d->weights[d->n] >= 0) return v;
    table_blame(t, row, d->weight_column, "is a negative weight", why);
    return ROW_WRONG;
}

static int allocate_arrays(dataset *d, int blanks, message *error)
{
    const size_t most = d->table.row_count;
    const int weighted = d->weight_column != TABLE_NO_COLUMN;
    d->rows = calloc(most, sizeof *d->rows);
    d->x = calloc(most, d->dim * sizeof *d->x);
    if (blanks) d->blank = calloc(most, d->dim);
    if (weighted) d->weights = calloc(most, sizeof *d->weights);
    if (d->rows && d->x && (d->weights || !weighted) && (d->blank || !blanks)) return 1;
    no_memory(d->table.name, error);
    return 0;
}

static int check_mass(const dataset *d, message *error)
{
    message label;
    if (d->n == 0) return say(error, "every row failed; the first: %s", d->first_skipped.text);
    for (size_t i = 0; i < d->n; i++)
        if (!d->weights || d->weights[i] > 0) return 1;
    return say(error, "%s: every weight in %s is zero", d->table.name,
               table_label(&d->table, d->weight_column, &label));
}

/* A first row without any number may be part of the heading, such as units that were not known. */
static int refuse_row(const table *t, size_t row, const char *why, const char *refusal,
                      message *error)
{
    double value;
    int heading = row == 0 && t->header_line && !t->format;
    for (size_t k = 0; heading && k < t->column_count; k++)
        heading = table_number(t, row, k, &value) != TABLE_NUMBER;
    if (!heading) return say(error, "%s%s", why, refusal);
    return say(error,
               "%s%s; if the line gives units, --header-line %zu --skip-lines %zu passes over it",
               why, refusal, t->header_line, (size_t)t->rows[0].line);
}

static const char *way_out(gap_rule rule, verdict v)
{
    if (rule == GAPS_EITHER_WAY && v == ROW_BLANK)
        return "; --skip-failed skips such rows, and --method entropy takes it as not measured and "
               "uses the rest of the row";
    return rule == GAPS_REFUSED ? "" : "; --skip-failed skips such rows";
}

static void count_blanks(dataset *d)
{
    for (size_t i = 0; d->blank && i < d->n * d->dim; i++) d->blanks += d->blank[i];
    if (d->blanks) return;
    free(d->blank);
    d->blank = NULL;
}

int read_rows(const problem *p, dataset *d, gap_rule rule, message *error)
{
    if (!allocate_arrays(d, rule == GAPS_NOT_MEASURED, error)) return 0;
    for (size_t row = 0; row < d->table.row_count; row++) {
        message why;
        const verdict v = read_row(p, d, row, rule, &why);
        if (v == ROW_GOOD)
            d->rows[d->n++] = row;
        else if (v == ROW_WRONG || (v == ROW_BEYOND && rule != GAPS_SKIPPED))
            return say(error, "%s", why.text);
        else if ((v == ROW_FAILED || v == ROW_BLANK) && rule != GAPS_SKIPPED)
            return refuse_row(&d->table, row, why.text, way_out(rule, v), error);
        else if (row == d->n)
            d->first_skipped = why;
    }
    count_blanks(d);
    return check_mass(d, error);
}

int read_column(const dataset *d, size_t column, double *values, size_t stride, message *error)
{
    for (size_t i = 0; i < d->n; i++)
        if (read_value(&d->table, d->rows[i], column, &values[i * stride], error) != ROW_GOOD)
            return 0;
    return 1;
}
