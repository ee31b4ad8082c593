/* Refuses a table whose last rows are labelled as totals, means or other summaries of the rest. */
#include "problem.h"

#include <string.h>

enum {
    MOST_SUMMARIES = 32, /* rows at the end that are looked at */
    LEAST_ROWS = 8,      /* with fewer, "min" and "max" are likely to be the corners of a design */
    LONGEST_LABEL = 24
};

typedef enum { NO_SUMMARY, MAYBE_SUMMARY, SUMMARY } label_kind;

/* Only letters and digits count, so "Std. Dev. (mm):" is "stddev". */
static label_kind kind_of(const char *cell)
{
    char word[LONGEST_LABEL];
    size_t length = 0;
    for (; *cell && !strchr("([=", *cell) && length < sizeof word; cell++)
        if (!strchr(" .:_-%", *cell)) word[length++] = *cell;
    if (table_is_listed(word, length,
                        "total totals grandtotal subtotal sum mean means meanvalue grandmean "
                        "average averages avg median count variance stdev stdevs stdevp stddev "
                        "standarddeviation stderr stderror standarderror mittelwert summe "
                        "moyenne "))
        return SUMMARY;
    return table_is_listed(word, length,
                           "n min max minimum maximum range mode ave std sd se sem var cv rsd ")
               ? MAYBE_SUMMARY
               : NO_SUMMARY;
}

/* As the rows of data often are, and summaries are not; but "25%" is a quantile. */
static int is_numbered_or_empty(const char *cell)
{
    return !*cell || (strpbrk(cell, "0123456789") && !strchr(cell, '%') && !kind_of(cell));
}

static int follows_gap(const table *t, size_t row)
{
    return row > 1 && t->rows[row].line - t->rows[row - 1].line > t->rows[1].line - t->rows[0].line;
}

static int is_first_cell(const table *t, size_t row, size_t column)
{
    while (column > 0 && !*table_cell(t, row, column - 1)) column--;
    return column == 0;
}

static int occurs_above(const table *t, size_t row, size_t column)
{
    for (size_t other = 0; other < row; other++)
        if (table_same_name(table_cell(t, other, column), table_cell(t, row, column))) return 1;
    return 0;
}

/* The first of the last rows that have words for labels, where those stand out from the labels
 * above or follow an empty line. Otherwise the number of rows. */
static size_t start_of_footer(const table *t, size_t column)
{
    for (size_t row = t->row_count - 1; row > 0 && t->row_count - row <= MOST_SUMMARIES; row--) {
        if (is_numbered_or_empty(table_cell(t, row, column))) break;
        if (is_numbered_or_empty(table_cell(t, row - 1, column)) || follows_gap(t, row)) return row;
    }
    return t->row_count;
}

/* The first of the last rows that all have a summary's label. */
static size_t start_of_summaries(const table *t, size_t column)
{
    size_t row = t->row_count;
    while (row > 1 && t->row_count - row < MOST_SUMMARIES &&
           kind_of(table_cell(t, row - 1, column)))
        row--;
    return row;
}

/* The first row that this column labels as a summary, or 0. A label such as "N" or "max" may be a
 * specimen's, so it needs more to speak for it. One that recurs names a group. */
static size_t find_summary(const table *t, size_t column)
{
    const size_t footer = start_of_footer(t, column), run = start_of_summaries(t, column);
    const int several = run + 1 < t->row_count && run >= LEAST_ROWS;
    for (size_t row = footer < run ? footer : run; row < t->row_count; row++) {
        const char *cell = table_cell(t, row, column);
        const label_kind kind = kind_of(cell);
        const int leads = is_first_cell(t, row, column), last = row + 1 == t->row_count;
        if (!kind || table_same_name(cell, table_cell(t, row - 1, column))) continue;
        if (kind == SUMMARY && leads && (last || row >= footer)) return row;
        const int likely =
            kind == SUMMARY ? leads || row >= footer : leads && (several || row >= footer);
        if (likely && !occurs_above(t, row, column)) return row;
    }
    return 0;
}

int check_total_row(const table *t, message *error)
{
    for (size_t k = 0; t->row_count > 1 && k < t->column_count; k++) {
        const size_t row = find_summary(t, k);
        if (row)
            return table_blame(t, row, k,
                               "looks like a summary of the rows above; delete such rows or start "
                               "them with #, or rename it if it is data",
                               error);
    }
    return 1;
}
