/* Writes the observed table with each specimen's parameters, for --specimens. */
#include "output.h"

#include <stdlib.h>
#include <string.h>

/* "k (W)" and "_se" give "k_se (W)". The result is to be freed, and is NULL for want of memory. */
static char *name_column(const table *t, size_t column, const char *suffix)
{
    message number;
    table_span unit;
    const table *from = table_source(t, &column);
    const char *name = from->columns[column].name;
    say(&number, "%s%zu", from == t ? "column" : "input", column + 1);
    if (!*name) name = number.text;
    const table_span bare = table_bare_name(name, &unit);
    const char *rest = bare.text + bare.length;
    const size_t size = strlen(name) + strlen(suffix) + 1;
    char *text = malloc(size);
    if (text) snprintf(text, size, "%.*s%s%s", (int)(rest - name), name, suffix, rest);
    return text;
}

static int write_table(const char *path, const table *t, const table_addition *added,
                       message *error)
{
    FILE *file = fopen(path_to_write(path), "wb");
    if (file) table_write_with(file, t, added);
    return finish_file(file, path, error);
}

int write_specimens(const char *path, const problem *p, const findings *f, message *error)
{
    const size_t count = 2 * p->parameter_count;
    char **names = calloc(count, sizeof *names);
    size_t named = 0;
    for (; names && named < count; named++) {
        names[named] = name_column(&p->predicted.table, p->parameters[named / 2],
                                   named % 2 ? "_se" : "_estimate");
        if (!names[named]) break;
    }
    const table_addition added = {count, (const char *const *)names, f->specimens};
    const int fine = named == count ? write_table(path, &p->observed->table, &added, error)
                                    : say(error, "out of memory");
    while (named > 0) free(names[--named]);
    free(names);
    return fine;
}
