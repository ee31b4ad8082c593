/* Names a row, a column or a cell in a message, and says what is wrong with a cell. */
#include "table.h"

const char *table_label(const table *t, size_t column, message *label)
{
    const char *name = t->columns[column].name;
    if (*name)
        say(label, "%.60s", name);
    else if (table_source(t, &column) == t)
        say(label, "column %zu", column + 1);
    else
        say(label, "input %zu", column + 1);
    return label->text;
}

const char *table_place(const table *t, size_t row, message *place)
{
    say(place, "%s, %s %zu", t->name, t->format ? "row" : "line",
        t->format ? row + 1 : (size_t)t->rows[row].line);
    return place->text;
}

int table_blame(const table *t, size_t row, size_t column, const char *complaint, message *out)
{
    t = table_source(t, &column);
    const char *name = t->columns[column].name, *cell = table_cell(t, row, column);
    message named = {""}, quoted = {"the cell"}, place;
    if (*name) say(&named, " (%.60s)", name);
    if (*cell) say(&quoted, "\"%.40s\"", cell);
    return say(out, "%s, column %zu%s: %s %s", table_place(t, row, &place), column + 1, named.text,
               quoted.text, complaint);
}

const char *table_complaint(table_value kind)
{
    switch (kind) {
    case TABLE_EMPTY:
        return "is empty";
    case TABLE_NOT_FINITE:
        return "is not a finite number";
    case TABLE_CODE:
        return "is given as a --failed-value";
    case TABLE_AMBIGUOUS:
        return "is ambiguous, as the mark may separate decimals or thousands; give --decimal point "
               "or --decimal comma";
    case TABLE_MIXED:
        return "does not have the decimal mark of the rest of its column";
    case TABLE_BELOW:
        return "is a reading below a limit, not a number";
    case TABLE_ABOVE:
        return "is a reading above a limit, not a number";
    default:
        return "is not a number";
    }
}
