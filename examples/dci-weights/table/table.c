/* Finds the cells of a table, counts the lines that it passed over, and frees it. */
#include "table.h"

#include <stdlib.h>

const table *table_source(const table *t, size_t *column)
{
    if (!t->inputs || *column < t->own_count) return t;
    *column = t->columns[*column].source;
    return t->inputs;
}

const char *table_cell(const table *t, size_t row, size_t column)
{
    t = table_source(t, &column);
    const table_row *r = &t->rows[row];
    return column < r->count ? t->text + t->cells[r->first + column] : "";
}

void table_note_aside(table *t, table_aside kind, size_t line)
{
    if (t->asides[kind].count++ == 0) t->asides[kind].line = line;
}

static void free_own(table *t)
{
    free(t->rows);
    free(t->columns);
    free(t->text);
    free(t->cells);
}

void table_free(table *t)
{
    if (t->inputs) free_own(t->inputs);
    free(t->inputs);
    free_own(t);
    *t = (table){0};
}
