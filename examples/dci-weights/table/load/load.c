/* Takes a file through the steps that make it a table. */
#include "load.h"
#include "../formats/formats.h"
#include "../layout/layout.h"

#include <stdlib.h>

/* Rewrites the text, where that gives it a row on each line, and finds its layout. */
static int arrange(table *t, const table_options *options, char separator, table_layout *layout,
                   message *error)
{
    const table_lines *lines = &options->lines;
    const int told = (lines->header || lines->skip) && !lines->shared;
    table_mark_comments(t->text, 0);
    if (!told && !table_gather_variables(t, error)) return 0;
    if (t->format) {
        const table_options own = {.headerless = options->headerless};
        return table_find_layout(t, &own, '\t', layout, error);
    }
    if (!table_unwrap(t, options, told ? lines->skip + 1 : 1, error)) return 0;
    if (!t->wrap && !told && lines->skip && !table_unwrap(t, options, lines->skip + 1, error))
        return 0;
    int found = table_find_layout(t, options, separator, layout, error);
    /* Under a name of its own between tabs, a vector is a cell of text. */
    const int named = found && layout->header.at && !layout->commented;
    int changed = (!named || layout->rows.separator == ' ') && table_open_vectors(t->text);
    changed |= !found && table_mark_comments(t->text, 1);
    if (changed) found = table_find_layout(t, options, separator, layout, error);
    return found;
}

static int read_text(table *t, const table_options *options, message *error)
{
    table_preamble preamble = {{NULL, 0, 0}, 0, 0};
    table_layout layout;
    if (!table_clear_preambles(t, &preamble, error) ||
        !arrange(t, options, preamble.separator, &layout, error))
        return 0;
    if (preamble.units.at && preamble.units.line < layout.header.line && !t->wrap && !t->format) {
        layout.second = preamble.units;
        layout.has_units = 1;
    }
    if (!t->format && !t->only_rows && !table_clear_asides(t, &layout, error)) return 0;
    if (!table_store(t, &layout, *(options->decimal ? &options->decimal : &preamble.decimal),
                     error))
        return 0;
    if (t->format || (t->obeyed && options->lines.header == TABLE_NO_HEADER)) return 1;
    table_drop_numbering(t);
    return t->header_line || options->headerless ||
           say(error, "%s, line %zu: the header only numbers the columns; give --outputs", t->name,
               t->numbers_line);
}

static int read_array(table *t, size_t columns, const table_options *options, message *error)
{
    table_layout layout = {.rows = {t->text, 1, ','}, .count = columns};
    if (options->headerless) return table_store(t, &layout, '.', error);
    return say(error,
               "%s is a NumPy array, whose columns have no names; pick the outputs by "
               "number, as in --outputs 2,3",
               t->name);
}

/* *columns stays 0 unless the bytes are an array. */
static int decode(const unsigned char *bytes, size_t size, table *t, size_t *columns,
                  message *error)
{
    return table_is_npy(bytes, size) ? table_decode_npy(bytes, size, t, columns, error)
                                     : table_decode(bytes, size, t, error);
}

static int finish(table *t, size_t columns, const table_options *options, message *error)
{
    t->codes = options->codes;
    return columns ? read_array(t, columns, options, error) : read_text(t, options, error);
}

int table_read(FILE *file, const char *name, const table_options *options, table *t, message *error)
{
    unsigned char *bytes = NULL;
    size_t size = 0, columns = 0;
    *t = (table){.name = name};
    const int decoded = table_read_bytes(file, name, &bytes, &size, error) &&
                        decode(bytes, size, t, &columns, error);
    free(bytes); /* before the rows take their memory */
    if (decoded && finish(t, columns, options, error)) return 1;
    table_free(t);
    return 0;
}

static int parse(const unsigned char *bytes, size_t size, const table_options *options, table *t,
                 message *error)
{
    size_t columns = 0;
    if (table_check_size(size, t->name, error) && table_check_start(bytes, size, t->name, error) &&
        decode(bytes, size, t, &columns, error) && finish(t, columns, options, error))
        return 1;
    table_free(t);
    return 0;
}

int table_parse(const unsigned char *bytes, size_t size, const char *name,
                const table_options *options, table *t, message *error)
{
    *t = (table){.name = name};
    return parse(bytes, size, options, t, error);
}

int table_parse_block(const unsigned char *bytes, size_t size, const char *name,
                      const table_options *options, table *t, message *error)
{
    *t = (table){.name = name, .only_rows = 1};
    return parse(bytes, size, options, t, error);
}
