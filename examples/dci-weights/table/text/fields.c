/* Splits decoded text into fields. Every line ends with '\n', so no scan can pass the end. */
#include "text.h"

#include <string.h>

static int is_blank(char c) { return c == ' ' || c == '\t' || c == '\f'; }

static int is_no_break_space(const char *at) { return at[0] == '\xc2' && at[1] == '\xa0'; }

static const char *skip_blanks(const char *at, char separator)
{
    for (;;) {
        if (is_no_break_space(at))
            at += 2;
        else if (is_blank(*at) && !(*at == '\t' && separator == '\t'))
            at++;
        else
            return at;
    }
}

static size_t trimmed_length(const char *start, const char *end)
{
    for (;;) {
        if (end - start >= 2 && is_no_break_space(end - 2))
            end -= 2;
        else if (end > start && is_blank(end[-1]))
            end--;
        else
            return (size_t)(end - start);
    }
}

static int ends_field(char c, char separator)
{
    return c == separator || c == '\n' || (separator == ' ' && is_blank(c));
}

/* The quote that closes a field, or NULL. Counts the line ends on the way. */
static const char *closing_quote(const char *at, size_t *lines)
{
    for (; *at; at++) {
        *lines += *at == '\n';
        if (*at == '"' && *++at != '"') return at - 1;
    }
    return NULL;
}

/* Returns what follows the field and its blanks, or NULL if that does not end it. */
static const char *take_quoted(table_cursor *cursor, table_field *field)
{
    size_t lines = 0;
    const char *close = closing_quote(++field->text, &lines);
    if (!close) return NULL;
    const char separator = cursor->separator;
    const char *end = separator == ' ' ? close + 1 : skip_blanks(close + 1, separator);
    if (!ends_field(*end, separator)) return NULL;
    field->length = (size_t)(close - field->text);
    cursor->line += lines;
    return end;
}

static int opens(char c) { return c == '(' || c == '['; }
static int closes(char c) { return c == ')' || c == ']'; }

/* Whether the blanks from `gap` to `next` end a field. `word` starts the word before them. */
static int ends_phrase(const char *word, const char *gap, const char *next, size_t depth, char way)
{
    const int wide = next - gap > 1 || *gap == '\t';
    const int attached = depth > 0 || opens(*next) || *next == '@' || gap[-1] == '@';
    if (*next == '\n' || way == TABLE_VECTORS) return 1;
    if (way == TABLE_WORDS) return !attached;
    if (wide || way == TABLE_GAPS || attached) return wide;
    return closes(gap[-1]) || (gap[-1] != ',' && memchr(word, '=', (size_t)(gap - word)));
}

static const char *skip_filler(const char *at, char way)
{
    return at + strspn(at, way == TABLE_VECTORS ? " \t\f()" : " \t\f");
}

static table_step next_phrase(table_cursor *cursor, table_field *field)
{
    const char way = cursor->separator;
    const char *start = skip_filler(cursor->at, way), *end = start, *next = start;
    for (size_t depth = 0; *next != '\n';) {
        const char *word = next;
        end = word + strcspn(word, way == TABLE_VECTORS ? " \t\f\n()" : " \t\f\n");
        for (const char *c = word; c < end; c++) {
            if (opens(*c)) depth++;
            if (closes(*c) && depth > 0) depth--;
        }
        next = skip_filler(end, way);
        if (ends_phrase(word, end, next, depth, way)) break;
    }
    *field = (table_field){start, (size_t)(end - start), 0};
    cursor->at = next;
    if (*next != '\n') return TABLE_MORE;
    table_skip_line(cursor);
    return TABLE_LAST;
}

table_step table_next_field(table_cursor *cursor, table_field *field)
{
    const char separator = cursor->separator;
    if (separator <= TABLE_VECTORS) return next_phrase(cursor, field);
    const char *end = skip_blanks(cursor->at, separator);
    *field = (table_field){end, 0, *end == '"'};
    if (field->quoted) {
        end = take_quoted(cursor, field);
        if (!end) {
            table_skip_line(cursor);
            return TABLE_BAD_QUOTE;
        }
    } else {
        while (!ends_field(*end, separator)) end++;
        field->length = trimmed_length(field->text, end);
    }
    if (separator == ' ') end = skip_blanks(end, separator);
    if (*end != '\n') {
        cursor->at = separator == ' ' ? end : end + 1;
        return TABLE_MORE;
    }
    cursor->at = end + 1;
    cursor->line++;
    return TABLE_LAST;
}

const char *table_comment(const char *line)
{
    line = skip_blanks(line, '\t');
    if (*line != '#') return NULL;
    /* A spreadsheet's #N/A in the first column is a missing value, which must not go unseen. */
    const size_t word = strcspn(line, ",; \t\n");
    if (word > strspn(line, "#") && table_is_placeholder(line, word)) return NULL;
    return line + strspn(line, "#");
}

char *table_next_line(char *line) { return line + strcspn(line, "\n") + 1; }

void table_skip_line(table_cursor *cursor)
{
    cursor->at += strcspn(cursor->at, "\n") + 1;
    cursor->line++;
}

table_cursor table_seek_line(const char *text, size_t line)
{
    table_cursor at = {text, 1, ' '};
    while (*at.at && at.line < line) table_skip_line(&at);
    return at;
}
