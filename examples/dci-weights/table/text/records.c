/* Counts the numbers, the names and the other fields on a line, for one choice of separator. */
#include "text.h"

#include <string.h>

static void note_field(record *r, const table_field *field, const table_field *previous)
{
    const table_value kind = table_spell(field->text, field->length).kind;
    r->count++;
    r->starts_empty |= kind == TABLE_EMPTY && r->count == 1;
    if (kind == TABLE_EMPTY) return;
    r->width = r->count;
    if (kind != TABLE_TEXT) {
        r->values++;
        r->spaced += memchr(field->text, ' ', field->length) != NULL;
        for (size_t i = 0; i < field->length; i++)
            r->digits += field->text[i] >= '0' && field->text[i] <= '9';
        return;
    }
    r->commas += memchr(field->text, ',', field->length) != NULL;
    if (table_is_placeholder(field->text, field->length)) return;
    r->units += r->count > 1 && (*field->text == '(' || *field->text == '[');
    r->torn += *field->text == '(' && !memchr(field->text, ')', field->length);
    r->starts_with_name |= r->count == 1;
    r->names += field->length != previous->length ||
                memcmp(field->text, previous->text, field->length) != 0;
}

record table_split_record(table_cursor at, int comment)
{
    record r = {.start = at, .comment = comment};
    table_field field = {"", 0, 0};
    table_step step = TABLE_MORE;
    while (step == TABLE_MORE && r.count <= TABLE_MAX_COLUMNS) {
        const table_field previous = field;
        step = table_next_field(&at, &field);
        if (comment && at.line > r.start.line + (step != TABLE_MORE)) return (record){.start = at};
        note_field(&r, &field, &previous);
        if (r.count == 1) r.first = field;
    }
    if (step == TABLE_MORE) table_skip_line(&at);
    if (step == TABLE_BAD_QUOTE) r.names = 0;
    r.last = field;
    r.next = at;
    return r;
}

record table_take_record(table_cursor *at)
{
    while (*at->at) {
        if (table_comment(at->at)) {
            table_skip_line(at);
            continue;
        }
        const record r = table_split_record(*at, 0);
        *at = r.next;
        if (r.width) return r;
    }
    return (record){.start = *at, .next = *at};
}
