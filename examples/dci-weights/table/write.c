/* Writes a table as CSV that any program reads the same way, and that no spreadsheet runs. */
#include "table.h"

#include <math.h>
#include <string.h>

#define PREFIX "input_"

/* Spreadsheets skip blanks, and some take the full-width forms of = + - @ as well. */
static int looks_like_formula(const char *text)
{
    const char *start = text + strspn(text, " \t\n");
    const int full_width =
        strncmp(start, "\xef\xbc", 2) == 0 && start[2] && strchr("\x9d\x8b\x8d\xa0", start[2]);
    if (!full_width && !(*start && strchr("=+-@", *start))) return 0;
    return table_spell(text, strlen(text)).kind == TABLE_TEXT;
}

/* Quotes protect what readers split at, trim, or take for a comment. */
static int needs_quotes(const char *text)
{
    const size_t length = strlen(text);
    if (length == 0) return 0;
    return strcspn(text, ",;\"\t\f\n#") < length || text[0] == ' ' || text[length - 1] == ' ' ||
           strstr(text, "\xc2\xa0");
}

static void write_text(FILE *file, size_t prefixes, const char *text)
{
    const int quoted = needs_quotes(text);
    if (quoted) putc('"', file);
    if (looks_like_formula(text)) putc('\'', file);
    for (; prefixes > 0; prefixes--) fputs(PREFIX, file);
    for (; *text; text++) {
        if (*text == '"') putc('"', file);
        putc(*text, file);
    }
    if (quoted) putc('"', file);
}

void table_write_text(FILE *file, const char *text) { write_text(file, 0, text); }

/* How many prefixes a column's name gets: none unless an added column has it, and then enough to
 * make it unlike every other. */
static size_t prefixes_needed(const table *t, const table_addition *added, const char *name)
{
    size_t most = 0, taken = 0;
    while (taken < added->count && !table_same_name(added->names[taken], name)) taken++;
    for (size_t k = 0; taken < added->count && k < t->column_count + added->count; k++) {
        const char *rest = k < added->count ? added->names[k] : t->columns[k - added->count].name;
        size_t count = 1;
        for (; strncmp(rest, PREFIX, strlen(PREFIX)) == 0; count++) rest += strlen(PREFIX);
        if (count > most && table_same_name(rest, name)) most = count;
    }
    return most;
}

/* The column that is written in place i. */
static size_t column_at(const table *t, size_t i)
{
    const size_t joined = t->column_count - t->own_count;
    return i < joined ? t->own_count + i : i - joined;
}

static void write_names(FILE *file, const table *t, const table_addition *added, size_t omitted)
{
    for (size_t i = 0, written = 0; i < t->column_count; i++) {
        size_t k = column_at(t, i);
        if (k == omitted) continue;
        if (written++) putc(',', file);
        const char *own = t->columns[k].name;
        const table *source = table_source(t, &k);
        if (source->header_line)
            write_text(file, prefixes_needed(t, added, own), own);
        else
            fprintf(file, "%s%zu", source == t ? "column" : "input", k + 1);
    }
}

/* Beside columns with decimal points, "1,2" may well be a list, so it is left as it is. */
static void write_cell(FILE *file, const table *t, size_t row, size_t k)
{
    t = table_source(t, &k);
    const table_column *column = &t->columns[k];
    const int respelt = column->numeric && !(column->decimal == ',' && t->points);
    table_digits digits;
    if (respelt && table_cell_digits(t, row, k, &digits) == TABLE_NUMBER)
        fputs(digits.text, file);
    else
        write_text(file, 0, table_cell(t, row, k));
}

static void write_cells(FILE *file, const table *t, size_t row, size_t omitted)
{
    for (size_t i = 0, written = 0; i < t->column_count; i++) {
        if (column_at(t, i) == omitted) continue;
        if (written++) putc(',', file);
        write_cell(file, t, row, column_at(t, i));
    }
}

int table_write_with(FILE *file, const table *t, const table_addition *added)
{
    const double *value = added->values;
    write_names(file, t, added, TABLE_NO_COLUMN);
    for (size_t k = 0; k < added->count; k++) {
        putc(',', file);
        write_text(file, 0, added->names[k]);
    }
    putc('\n', file);
    for (size_t row = 0; row < t->row_count && !ferror(file); row++) {
        write_cells(file, t, row, TABLE_NO_COLUMN);
        for (size_t k = 0; k < added->count; k++, value++) {
            putc(',', file);
            if (!isnan(*value)) fprintf(file, "%.17g", *value);
        }
        putc('\n', file);
    }
    return !ferror(file) && fflush(file) == 0;
}

int table_write(FILE *file, const table *t, const char *name, const double *values)
{
    return table_write_with(file, t, &(table_addition){1, &name, values});
}

int table_write_rows(FILE *file, const table *t, const table_addition *reserved, size_t omitted,
                     const size_t *rows, size_t count)
{
    write_names(file, t, reserved, omitted);
    putc('\n', file);
    for (size_t i = 0; i < count && !ferror(file); i++) {
        write_cells(file, t, rows[i], omitted);
        putc('\n', file);
    }
    return !ferror(file) && fflush(file) == 0;
}
