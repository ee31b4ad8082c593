/* Sets a table of inputs beside a table of outputs. No cell is copied. */
#include "table.h"

#include <stdlib.h>
#include <string.h>

/* The first row in which the two columns differ, or else the number of rows. */
static size_t first_difference(const table *a, size_t i, const table *b, size_t j)
{
    size_t row = 0;
    for (double x, y; row < a->row_count; row++) {
        if (strcmp(table_cell(a, row, i), table_cell(b, row, j)) == 0) continue;
        if (table_number(a, row, i, &x) != TABLE_NUMBER ||
            table_number(b, row, j, &y) != TABLE_NUMBER || x != y)
            break;
    }
    return row;
}

/* The column of t that has just the same name, or is the row index as this one is. */
static size_t namesake(const table *t, const table *inputs, size_t k)
{
    if (k == 0 && inputs->columns[0].unnamed && t->columns[0].unnamed) return 0;
    const char *name = inputs->columns[k].name;
    for (size_t own = 0; *name && own < t->own_count; own++)
        if (strcmp(t->columns[own].name, name) == 0) return own;
    return TABLE_NO_COLUMN;
}

int table_join(table *t, table *inputs, size_t *clash, size_t *row, message *error)
{
    const size_t most = t->column_count + inputs->column_count;
    if (t->row_count != inputs->row_count)
        return say(error, "%s has %zu rows, but %s has %zu; --inputs needs one row for each run",
                   inputs->name, inputs->row_count, t->name, t->row_count);
    if (most > TABLE_MAX_COLUMNS)
        return say(error, "%s and %s have more than %d columns, which is the limit", inputs->name,
                   t->name, TABLE_MAX_COLUMNS);
    table_column *columns = realloc(t->columns, most * sizeof *columns);
    if (columns) t->columns = columns;
    t->inputs = columns ? malloc(sizeof *t->inputs) : NULL;
    if (!t->inputs) return say(error, "out of memory");
    *t->inputs = *inputs;
    *inputs = (table){0};

    *clash = TABLE_NO_COLUMN;
    for (size_t k = 0; k < t->inputs->column_count; k++) {
        const size_t own = namesake(t, t->inputs, k);
        const size_t differs = own == TABLE_NO_COLUMN ? 0 : first_difference(t, own, t->inputs, k);
        if (differs == t->row_count) continue;
        if (own != TABLE_NO_COLUMN && *clash == TABLE_NO_COLUMN) {
            *clash = own;
            *row = differs;
        }
        columns[t->column_count] = t->inputs->columns[k];
        columns[t->column_count++].source = k;
    }
    return 1;
}
