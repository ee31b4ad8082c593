/* Warns of rows and columns that may have been read in another way than their user meant. */
#include "doubts.h"

#include <math.h>
#include <string.h>

/* With fewer rows, as in 1, 2, 3, a count or a sum turns up too often by chance. */
enum { LEAST_ROWS_FOR_PATTERN = 8 };
static const double SUM_TOLERANCE = 1e-5; /* a total may be saved with six digits */

static message *doubt(remarks *r, int serious)
{
    return serious ? add_cause(r, TABLE_NO_COLUMN) : add_note(r, "input");
}

static int ends_with_sum(const dataset *d)
{
    const size_t dim = d->dim;
    if (d->n < LEAST_ROWS_FOR_PATTERN) return 0;
    for (size_t axis = 0; axis < dim; axis++) {
        const double last = d->x[(d->n - 1) * dim + axis];
        double sum = 0;
        for (size_t i = 0; i + 1 < d->n; i++) {
            if (d->x[i * dim + axis] == last) return 0;
            sum += d->x[i * dim + axis];
        }
        if (!(fabs(sum - last) < SUM_TOLERANCE * fabs(last))) return 0;
    }
    return 1;
}

/* A run number that both tables have would be matched like any other output. */
static int counts_rows(const dataset *d, size_t axis)
{
    const size_t dim = d->dim;
    for (size_t i = 1; i < d->n; i++)
        if (d->x[i * dim + axis] - d->x[axis] != (double)(d->rows[i] - d->rows[0])) return 0;
    return dim > 1 && d->n >= LEAST_ROWS_FOR_PATTERN;
}

static void doubt_row_numbers(const dataset *d, remarks *r)
{
    message label;
    for (size_t axis = 0; axis < d->dim; axis++)
        if (counts_rows(d, axis))
            say(doubt(r, 1), "the output %s just counts the rows; --outputs can leave it out",
                table_label(&d->table, d->outputs[axis], &label));
}

/* Whether every other value of the output lies above all the rest. */
static int alternates(const dataset *d, size_t axis)
{
    const size_t dim = d->dim;
    const double *x = d->x + axis;
    if (d->n < 2 * LEAST_ROWS_FOR_PATTERN || d->n < d->table.row_count || d->blank) return 0;
    double low[2] = {x[0], x[dim]}, high[2] = {x[0], x[dim]};
    for (size_t i = 2; i < d->n; i++) {
        low[i % 2] = fmin(low[i % 2], x[i * dim]);
        high[i % 2] = fmax(high[i % 2], x[i * dim]);
        if (low[0] <= high[1] && low[1] <= high[0]) return 0;
    }
    return 1;
}

/* Rows that wrap over two lines of one length look like two rows. A warning takes two lines of
 * names as well. */
static void doubt_alternation(const dataset *d, remarks *r)
{
    const table *t = &d->table;
    const int two_lines = t->second_line && !t->has_units;
    if (t->separator != ' ' || t->wrap || (t->header_line && !two_lines)) return;
    for (size_t axis = 0; axis < d->dim; axis++) {
        message label;
        if (!alternates(d, axis)) continue;
        say(doubt(r, two_lines),
            "%s alternates between two ranges; if each row wraps over two lines, put all "
            "the names on one line above them",
            table_label(t, d->outputs[axis], &label));
        return;
    }
}

/* Whether an output has cells like 1.234 or 1,234, with only the separator to go by. */
static void doubt_assumed_mark(const dataset *d, remarks *r)
{
    const table *t = &d->table;
    if (t->separator != ';' || t->points || t->commas) return;
    for (size_t i = 0; i < d->n * d->dim; i++) {
        const size_t row = d->rows[i / d->dim], column = d->outputs[i % d->dim];
        if (!strpbrk(table_cell(t, row, column), ".,")) continue;
        message complaint;
        say(&complaint, "is read as %.10g; --decimal says which mark is which", d->x[i]);
        table_blame(t, row, column, complaint.text, doubt(r, 0));
        return;
    }
}

static void doubt_numbering(const table *t, remarks *r)
{
    message place;
    if (!t->numbers_doubt) return;
    say(doubt(r, t->numbers_doubt > 1),
        "%s is read as data, but may number the columns; give --header-line %zu if it is a "
        "header, or 0 if not",
        table_place(t, 0, &place), (size_t)t->rows[0].line);
}

static void doubt_dataset(const dataset *d, remarks *r)
{
    const table *t = &d->table;
    if (skipped_rows(d))
        say(add_note(r, "skipped"), "%zu of %zu rows are skipped; first skipped: %s%s",
            skipped_rows(d), t->row_count, d->first_skipped.text,
            table_find(t, STATUS_NAME, &(size_t){0}) ? "; " STATUS_NAME " says why" : "");
    doubt_assumed_mark(d, r);
    doubt_codes(d, r);
    doubt_numbering(t, r);
    doubt_alternation(d, r);
    doubt_row_numbers(d, r);
    if (ends_with_sum(d))
        table_blame(t, d->rows[d->n - 1], d->outputs[0],
                    "is the sum of the rows above; if it is a total, delete the row", doubt(r, 1));
}

static void doubt_pairs(const problem *p, const dataset *d, remarks *r)
{
    if (!d->by_position) return;
    if (numbers_cross(p, d))
        say(doubt(r, 1), "the numbers in the names suggest other pairs; list --outputs in "
                         "the order of the other table's columns");
    if (p->predicted.table.wrap_doubt || d->table.wrap_doubt)
        say(doubt(r, 1), "only the length of a header shows that rows wrap; if it is a "
                         "title, give --skip-lines");
}

static void doubt_unused(const problem *p, const dataset *d, remarks *r)
{
    const table *t = &d->table;
    const size_t unused = t->column_count - d->dim - (d->weight_column != TABLE_NO_COLUMN);
    message label, list = {""};
    for (size_t k = 0, place = 0; k < t->column_count; k++)
        if (!is_used(d, k)) list_name(&list, table_label(t, k, &label), place++, unused);
    if (unused)
        say(add_note(r, "unused"), "not used in %s: %s",
            p->tables > 1 ? t->name : "the observed table", list.text);
}

static void doubt_runs(const problem *p, remarks *r)
{
    const table *t = &p->predicted.table;
    message label;
    size_t column;
    if (t->inputs) doubt_numbering(t->inputs, r);
    if (p->clash != TABLE_NO_COLUMN)
        table_blame(t, p->clash_row, p->clash,
                    "is not what --inputs has there; are the rows in the same order?", doubt(r, 1));
    if (p->file.torn_line)
        say(doubt(r, 0), "%s, line %zu: the row was cut short, and is left out", t->name,
            p->file.torn_line);
    if (p->file.repeats)
        say(doubt(r, 0), "%zu rows of %s repeat a run, which counts once", p->file.repeats,
            t->name);
    if (p->predicted.weight_column == TABLE_NO_COLUMN && table_find(t, WEIGHT_NAME, &column))
        say(doubt(r, 1),
            "the column %s is not used as weights. If the runs are a study's, give its "
            "--guess flags; otherwise give --predicted-weight, or rename the column",
            table_label(t, column, &label));
    if (!table_find(t, "weight", &column) || column == p->predicted.weight_column) return;
    say(doubt(r, 0), "the predicted table's own \"%s\" is written with the prefix input_%s",
        table_label(t, column, &label),
        is_parameter(p, column) ? "; it is a parameter unless you give --predicted-weight" : "");
}

void doubt_tables(const problem *p, remarks *r)
{
    doubt_dataset(&p->predicted, r);
    doubt_runs(p, r);
    for (const dataset *d = p->observed; d < p->observed + p->tables; d++) {
        doubt_dataset(d, r);
        doubt_pairs(p, d, r);
        doubt_unused(p, d, r);
    }
    if (!p->centres.n) return;
    doubt_dataset(&p->centres, r);
    doubt_pairs(p, &p->centres, r);
}
