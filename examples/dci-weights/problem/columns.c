/* Looks up columns by name or number, and explains why one is not found. */
#include "problem.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_LISTED = 8 }; /* names in a message */

const char *describe_header(const table *t, message *list)
{
    if (!t->header_line) {
        say(list, "it has %zu columns and no header", t->column_count);
        return list->text;
    }
    say(list, "its header on line %zu has", t->header_line);
    for (size_t k = 0; k < t->column_count && k <= MOST_LISTED; k++) {
        const message so_far = *list;
        if (k == MOST_LISTED)
            say(list, "%s and %zu more", so_far.text, t->column_count - k);
        else
            say(list, "%s%s \"%.24s\"", so_far.text, k ? "," : "", t->columns[k].name);
    }
    return list->text;
}

int no_such_column(const table *t, const char *name, const char *hint, message *error)
{
    message header;
    return say(error, "%s has no column \"%.60s\"%s; %s", t->name, name, hint,
               describe_header(t, &header));
}

int repeated_name(const table *t, const char *name, message *error)
{
    return say(error, "%s, line %zu: more than one column is called \"%.60s\"", t->name,
               t->header_line, name);
}

int pick_column(const table *t, const char *word, const char *flag, size_t *column, message *error)
{
    const size_t matches = table_find(t, word, column);
    if (matches) return matches == 1 || repeated_name(t, word, error);
    char *end;
    const long number = strtol(word, &end, 10);
    if (*end || number < 1 || (size_t)number > t->own_count) {
        message hint;
        say(&hint, " for %s", flag);
        return no_such_column(t, word, hint.text, error);
    }
    *column = (size_t)number - 1;
    return 1;
}

int pick_span(const table *t, table_span word, const char *flag, size_t *column, message *error)
{
    char *copy = calloc(word.length + 1, 1);
    if (!copy) return say(error, "out of memory");
    memcpy(copy, word.text, word.length);
    const int found = pick_column(t, copy, flag, column, error);
    free(copy);
    return found;
}

size_t count_shared(const table *t, const table *other, size_t except, int *all)
{
    size_t shared = 0, partner;
    *all = 1;
    for (size_t k = 0; k < t->column_count; k++) {
        const table_column *column = &t->columns[k];
        if (!column->numeric || column->unnamed || k == except) continue;
        const int found = table_find(other, column->name, &partner) > 0;
        shared += found != 0;
        *all &= found;
    }
    return shared;
}

int has_id_name(const char *name)
{
    const char *last = name + strlen(name);
    while (last > name && !strchr("_ .", last[-1])) last--;
    return table_is_listed(last, strlen(last), "id index run row rep replicate repeat copy seed ");
}
