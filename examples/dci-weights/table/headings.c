/* Tells real column names from made-up ones, and swaps the header with the line next to it. */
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
