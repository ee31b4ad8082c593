/* Stores the header and the rows. Cells are packed into the decoded text, behind the cursor. */
#include "layout.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    table *t;
    char *out; /* where the next cell goes */
    size_t cell_count, cell_room, row_room;
    size_t width; /* columns that have a name or a value so far */
    message *error;
} builder;

/* Makes room for one more item. Returns the array, which may have moved, or NULL. */
static void *grow(void *items, size_t count, size_t *room, size_t size)
{
    if (count < *room) return items;
    if (count > SIZE_MAX / size / 4) return NULL;
    *room = count + count / 2 + 64;
    return realloc(items, *room * size);
}

/* The terminator may overwrite the field's own separator, but nothing that is still to be read. */
static int store_cell(builder *b, const table_field *field)
{
    table *t = b->t;
    uint32_t *cells = grow(t->cells, b->cell_count, &b->cell_room, sizeof *cells);
    if (!cells) return no_memory(t->name, b->error);
    t->cells = cells;
    cells[b->cell_count++] = (uint32_t)(b->out - t->text);
    char *out = b->out;
    if (field->quoted) {
        for (size_t i = 0; i < field->length; i += out[-1] == '"' ? 2 : 1) *out++ = field->text[i];
    } else {
        memmove(out, field->text, field->length);
        out += field->length;
    }
    *out = '\0';
    b->out = out + 1;
    return 1;
}

/* Stores one record. *width counts its fields up to the last that is not empty. */
static int store_record(builder *b, table_cursor *at, table_row *row, size_t *width)
{
    const size_t line = at->line;
    *row = (table_row){(uint32_t)b->cell_count, 0, (uint32_t)line};
    *width = 0;
    for (table_step step = TABLE_MORE; step == TABLE_MORE;) {
        table_field field;
        step = table_next_field(at, &field);
        if (++row->count > TABLE_MAX_COLUMNS)
            return say(b->error, "%s, line %zu: more than %d columns, which is the limit",
                       b->t->name, line, TABLE_MAX_COLUMNS);
        if (step == TABLE_BAD_QUOTE)
            return say(b->error,
                       "%s, line %zu, column %zu: a quote opens the field but does not close it",
                       b->t->name, line, (size_t)row->count);
        /* In a single column "" is how a missing value is told from an empty line. */
        if (field.length || (field.quoted && at->separator == '\n')) *width = row->count;
        if (!store_cell(b, &field)) return 0;
    }
    return 1;
}

/* Stores the header and the second line in the order of the file, as the packing needs. */
static int store_headings(builder *b, table_layout *layout, table_row *header, table_row *second)
{
    size_t ignored;
    const int above = layout->second.at && layout->second.line < layout->header.line;
    return (!above || store_record(b, &layout->second, second, &ignored)) &&
           store_record(b, &layout->header, header, &b->width) &&
           (above || !layout->second.at || store_record(b, &layout->second, second, &ignored));
}

static const char *heading_cell(const table *t, const table_row *line, size_t k, size_t shift)
{
    return k >= shift && k - shift < line->count ? t->text + t->cells[line->first + k - shift] : "";
}

static int store_header(builder *b, table_layout *layout)
{
    table *t = b->t;
    table_row header = {0, 0, 0}, second = {0, 0, 0};
    const size_t shift = (size_t)layout->indexed;
    if (layout->header.at && !store_headings(b, layout, &header, &second)) return 0;
    b->width += shift;
    t->heading = header;
    t->header_line = header.line;
    t->second_line = second.line;
    t->has_units = layout->has_units;
    t->needed = header.line ? b->width : layout->count;
    t->column_count = header.line ? header.count + shift : layout->count;
    if (t->column_count > TABLE_MAX_COLUMNS) t->column_count = TABLE_MAX_COLUMNS;
    t->columns = calloc(t->column_count, sizeof *t->columns);
    if (!t->columns) return no_memory(t->name, b->error);
    for (size_t k = 0; k < t->column_count; k++) {
        table_column *column = &t->columns[k];
        column->name = heading_cell(t, &header, k, shift);
        column->second = heading_cell(t, &second, k, shift);
        column->unnamed = header.line && table_is_stand_in(t, column->name);
    }
    return 1;
}

/* Even an empty field too many is refused unless it is usual: a stray separator may have pushed the
 * values along into an empty last column. */
static int store_row(builder *b, table_cursor *at, size_t usual)
{
    table *t = b->t;
    table_row row;
    size_t width;
    if (!store_record(b, at, &row, &width)) return 0;
    if (width == 0) {
        b->cell_count = row.first;
        return 1;
    }
    if (width > t->column_count || (row.count > t->column_count && row.count > usual))
        return say(b->error, "%s, line %zu: the row has %zu fields, but the table has %zu", t->name,
                   (size_t)row.line, (size_t)row.count, t->column_count);
    table_row *rows = grow(t->rows, t->row_count + 1, &b->row_room, sizeof *rows);
    if (!rows) return no_memory(t->name, b->error);
    t->rows = rows;
    rows[t->row_count++] = row;
    if (width > b->width) b->width = width;
    return 1;
}

int table_store(table *t, table_layout *layout, char decimal, message *error)
{
    builder b = {.t = t, .out = t->text, .error = error};
    if (!store_header(&b, layout)) return 0;
    t->separator = layout->rows.separator;
    if (t->separator == TABLE_GAPS) t->separator = ' ';
    t->obeyed = layout->obeyed;
    for (table_cursor at = layout->rows; *at.at;) {
        if (table_comment(at.at)) {
            t->comments++;
            table_skip_line(&at);
        } else if (!store_row(&b, &at, layout->count)) {
            return 0;
        }
    }
    if (t->row_count == 0)
        return say(error, "%s has no rows below its header on line %zu", t->name, t->header_line);
    t->column_count = t->own_count = b.width; /* drops what trailing separators left */
    if (!table_survey_columns(t, decimal)) return no_memory(t->name, error);
    /* People leave off a last column of remarks. Between blanks, though, any field may be the one
     * that is missing. */
    if (t->needed > b.width) t->needed = b.width;
    while (t->separator != ' ' && t->needed > 0 && !t->columns[t->needed - 1].numeric) t->needed--;
    return 1;
}
