/* Tells real column names from made-up ones, and settles what the line next to the header is. */
#include "table.h"

#include <string.h>

/* pandas and R make up names for a column that had none, when they read a table and save it.
 * LabVIEW adds a column for the time. */
int table_is_stand_in(const table *t, const char *name)
{
    if (t->labview && strcmp(name, "X_Value") == 0) return 1;
    const char *number = table_starts_with(name, "...") ? name + strlen("...") : NULL;
    table_span start = {name, strlen("Unnamed:")};
    if (strlen(name) > start.length &&
        table_same_span(start, (table_span){"Unnamed:", start.length}))
        number = name + start.length;
    return !*name || (number && !number[strspn(number, "0123456789. _")]);
}

void table_swap_header(table *t)
{
    const size_t line = t->header_line;
    t->header_line = t->second_line;
    t->second_line = line;
    t->has_units = !t->has_units;
    for (size_t k = 0; k < t->own_count; k++) {
        table_column *column = &t->columns[k];
        const char *name = column->name;
        column->name = column->second;
        column->second = name;
        column->unnamed = table_is_stand_in(t, column->name);
    }
}

/* No unit starts as a number or a limit does, or turns up again among the values. */
static int is_failed_reading(const table *t, size_t column)
{
    const table_span cell = table_span_of(t->columns[column].second);
    if (!cell.length || !t->columns[column].numeric || table_is_unit(cell.text, cell.length))
        return 0;
    const int scale = table_starts_with(cell.text, "1/") || table_starts_with(cell.text, "10^");
    if ((!scale && strchr("0123456789+-.<>~", *cell.text) && cell.length > 2) ||
        table_tells_of_failure(cell))
        return 1;
    for (size_t row = 0; row < t->row_count; row++)
        if (strcmp(table_cell(t, row, column), cell.text) == 0) return 1;
    return 0;
}

void table_restore_row(table *t)
{
    if (!t->has_units || t->second_line != t->heading.line) return;
    int failed = 0;
    for (size_t k = 0; k < t->own_count && !failed; k++) failed = is_failed_reading(t, k);
    if (!failed) return;
    memmove(t->rows + 1, t->rows, t->row_count++ * sizeof *t->rows);
    t->rows[0] = t->heading;
    t->second_line = 0;
    t->has_units = 0;
    for (size_t k = 0; k < t->own_count; k++) t->columns[k].second = "";
}
