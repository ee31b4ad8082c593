/* Keeps lists of names, and matches those of one list or table with those of another. */
#include "runs.h"

#include <stdlib.h>
#include <string.h>

int names_add(table *names, table_span name)
{
    table_column *columns = realloc(names->columns, (names->column_count + 1) * sizeof *columns);
    if (!columns) return 0;
    names->columns = columns;
    char *copy = calloc(name.length + 1, 1);
    if (!copy) return 0;
    memcpy(copy, name.text, name.length);
    columns[names->column_count++] = (table_column){.name = copy, .second = ""};
    return 1;
}

void names_free(table *names)
{
    for (size_t k = 0; k < names->column_count; k++) free((void *)names->columns[k].name);
    free(names->columns);
    *names = (table){0};
}

/* As "v(out) [V]" does to "v(out)", whose own brackets look like a unit. */
static int adds_unit(const char *longer, const char *name)
{
    const size_t length = strlen(name);
    return strncmp(longer, name, length) == 0 && table_starts_with(longer + length, " [") &&
           length && name[length - 1] == ')';
}

/* Brackets need not hold a unit, so "V" is nearer to "v" than SPICE's "v(out)" is. */
static size_t find_like(const table *names, const table_column *like)
{
    const char *name = like->name;
    size_t column;
    table_span unit;
    table_bare_name(name, &unit);
    const int found = table_find_like(names, like, &column) == 1;
    if (found && strcmp(names->columns[column].name, name) == 0) return column;
    size_t alike = 0, last = 0;
    for (size_t k = 0; !like->strict && k < names->column_count; k++)
        if (!names->columns[k].strict && table_same_name(names->columns[k].name, name))
            alike++, last = k;
    if (alike == 1) return last;
    if (found) return table_same_unit(unit, table_unit(names, column)) ? column : TABLE_NO_COLUMN;
    for (size_t k = 0; k < names->column_count; k++)
        if (adds_unit(name, names->columns[k].name) || adds_unit(names->columns[k].name, name))
            alike++, last = k;
    return alike == 1 ? last : TABLE_NO_COLUMN;
}

size_t names_find(const table *names, const char *name)
{
    return find_like(names, &(table_column){.name = name});
}

int names_have(const table *names, const char *name)
{
    for (size_t k = 0; k < names->column_count; k++)
        if (strcmp(names->columns[k].name, name) == 0) return 1;
    return 0;
}

static int is_claimed(const table *to, const char *name)
{
    const size_t column = names_find(to, name);
    return column != TABLE_NO_COLUMN && to->columns[column].strict;
}

void names_place(const table *from, const table *to, size_t *places)
{
    for (size_t k = 0; k < to->column_count; k++) {
        const table_column *own = &to->columns[k];
        places[k] = find_like(from, own);
        if (places[k] == TABLE_NO_COLUMN) continue;
        const char *found = from->columns[places[k]].name;
        if (strcmp(found, own->name) != 0 &&
            (names_have(to, found) || (!own->strict && is_claimed(to, found))))
            places[k] = TABLE_NO_COLUMN;
    }
}

/* A unit from a row of units moves into the name. */
static int add_with_unit(const table *from, size_t column, table *to)
{
    const table_span unit = table_unit(from, column);
    table_span own;
    buffer name = {0};
    put_text(&name, from->columns[column].name);
    table_bare_name(from->columns[column].name, &own);
    if (unit.length && !own.length)
        put_text(&name, " ["), put_span(&name, unit), put_text(&name, "]");
    const int fine = !name.failed && names_add(to, table_span_of(name.text));
    free(name.text);
    return fine;
}

int names_merge(const table *from, table *to)
{
    const size_t known = to->column_count;
    size_t *places = calloc(known + 1, sizeof *places);
    int fine = places != NULL;
    if (fine) names_place(from, to, places);
    for (size_t column = 0; fine && column < from->column_count; column++) {
        size_t k = 0;
        while (k < known && places[k] != column) k++;
        if (k == known && !from->columns[column].unnamed &&
            !names_have(to, from->columns[column].name))
            fine = add_with_unit(from, column, to);
    }
    free(places);
    return fine;
}

void put_names(buffer *b, const table *names)
{
    for (size_t k = 0; k < names->column_count; k++) {
        put_text(b, k ? "," : "");
        put_cell(b, names->columns[k].name);
    }
}
