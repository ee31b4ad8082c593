/* Drops a first line that only numbers the columns 0, 1, 2, as pandas heads an array. Such a line
 * may also be a row of data. */
#include "load.h"

#include <string.h>

/* With fewer rows than these, any first row may stand out by chance. */
enum { LEAST_ROWS_FOR_DISTANCE = 5, LEAST_ROWS_FOR_SPELLING = 9 };

static int is_number(const char *cell, size_t number)
{
    char text[24];
    snprintf(text, sizeof text, "%zu", number);
    return strcmp(cell, text) == 0;
}

typedef struct {
    int distant;   /* the first cell is further from the rest than they are from each other */
    int fractions; /* the rest all have a decimal mark or an exponent */
    int rising;    /* as a time or a grid does from 0 */
} evidence;

static evidence weigh_column(const table *t, size_t k)
{
    evidence e = {0, 1, 1};
    double low = 0, high = 0, value, previous = (double)k;
    size_t n = 0;
    for (size_t row = 1; row < t->row_count; row++) {
        if (table_number(t, row, k, &value) != TABLE_NUMBER) continue;
        e.fractions &= strpbrk(table_cell(t, row, k), ".,eE") != NULL;
        e.rising &= value > previous;
        previous = value;
        if (n == 0 || value < low) low = value;
        if (n++ == 0 || value > high) high = value;
    }
    const double reach = (t->column_count == 1 ? 3 : 1) * (high - low);
    e.distant = n + 1 >= LEAST_ROWS_FOR_DISTANCE && high > low &&
                ((double)k < low - reach || (double)k > high + reach);
    return e;
}

/* Whether the first row, which counts the columns, cannot well be data. */
static int stands_out(table *t)
{
    int distant = 0, fractions = 0;
    const evidence first = weigh_column(t, 0);
    for (size_t k = 0; k < t->column_count; k++) {
        const evidence e = k ? weigh_column(t, k) : first;
        distant |= e.distant;
        fractions += e.fractions;
    }
    if (distant || fractions >= 3) return 1;
    const int unlike = (size_t)fractions == t->column_count && !first.rising &&
                       t->row_count >= LEAST_ROWS_FOR_SPELLING;
    t->numbers_doubt = 1 + unlike;
    return 0;
}

static int repeats_row(const table *t, size_t row, table_row first)
{
    int same = t->rows[row].count == first.count;
    for (size_t k = 0; same && k < first.count; k++)
        same = strcmp(table_cell(t, row, k), t->text + t->cells[first.first + k]) == 0;
    return same;
}

/* Files that were joined have the line again further down. */
static void drop_with_repeats(table *t)
{
    const table_row first = t->rows[0];
    size_t kept = 0;
    for (size_t row = 1; row < t->row_count; row++) {
        if (kept && repeats_row(t, row, first))
            table_note_aside(t, TABLE_REPEAT, t->rows[row].line);
        else
            t->rows[kept++] = t->rows[row];
    }
    t->row_count = kept;
}

/* A row index leaves the first cell empty, or between blanks makes the line one field short. */
static void drop_first_row(table *t)
{
    const size_t count = t->rows[0].count, start = !*table_cell(t, 0, 0);
    if (t->row_count < 2 || count <= start || count + 1 < t->column_count) return;
    for (size_t k = start; k < count && k < t->column_count; k++)
        if (!is_number(table_cell(t, 0, k), k - start)) return;
    const int indexed = start || count < t->column_count;
    if (indexed ? !*table_cell(t, 1, 0) || (!start && t->separator != ' ') : !stands_out(t)) return;
    t->columns[0].unnamed = indexed;
    t->numbers_line = t->rows[0].line;
    drop_with_repeats(t);
}

static void drop_names(table *t)
{
    const size_t start = !*t->columns[0].name;
    if (t->column_count == start) return;
    for (size_t k = start; k < t->column_count; k++)
        if (!is_number(t->columns[k].name, k - start)) return;
    for (size_t k = 0; k < t->column_count; k++) t->columns[k].name = "";
    t->numbers_line = t->header_line;
    t->header_line = t->second_line = 0;
}

void table_drop_numbering(table *t)
{
    if (t->header_line)
        drop_names(t);
    else
        drop_first_row(t);
}
