/* Builds text in memory, so that it can be written or parsed in one piece. */
#include "runs.h"

#include <stdlib.h>
#include <string.h>

void put_span(buffer *b, table_span s)
{
    if (!b->failed && b->length + s.length >= b->room) {
        const size_t room = 2 * (b->length + s.length) + 1;
        char *larger = room > b->length + s.length ? realloc(b->text, room) : NULL;
        b->failed = !larger;
        if (larger) b->text = larger, b->room = room;
    }
    if (b->failed) return;
    memcpy(b->text + b->length, s.text, s.length);
    b->text[b->length += s.length] = '\0';
}

void put_text(buffer *b, const char *text) { put_span(b, table_span_of(text)); }

void put_cell(buffer *b, const char *text)
{
    const char *quote = strpbrk(text, ",;\"\t\n#") ? "\"" : "";
    put_text(b, quote);
    for (; *text; text++) put_span(b, *text == '"' ? table_span_of("\"\"") : (table_span){text, 1});
    put_text(b, quote);
}

void put_number(buffer *b, double value)
{
    char text[32];
    snprintf(text, sizeof text, "%.15g", value);
    if (strtod(text, NULL) != value) snprintf(text, sizeof text, "%.17g", value);
    put_text(b, text);
}
