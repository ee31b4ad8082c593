/* Picks the lines of "name = value" out of what a run prints, and keeps the end of it to show. */
#include "study.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_NEW_COLUMNS = 1000, LONGEST_NAME = 100, SHOWN_LINES = 10 };

#define BLANKS " \t"

/* A comma may be a decimal mark only if it can be nothing else. */
static int is_plain_number(table_spelling spelling)
{
    return spelling.kind == TABLE_NUMBER && !spelling.group && spelling.doubtful != ',';
}

/* Splits a text into the number that starts it, which is NaN unless it is finite, and the rest. */
static printed_value value_in(table_span text)
{
    printed_value value = {NAN, ""};
    char word[TABLE_MAX_NUMBER + 1];
    size_t length = 0;
    while (length < text.length && length < TABLE_MAX_NUMBER && !strchr(BLANKS, text.text[length]))
        length++;
    while (length && !is_plain_number(table_spell(text.text, length))) length--;
    if (!length && text.length < sizeof value.after) memcpy(value.after, text.text, text.length);
    if (!length) return value;
    snprintf(word, sizeof word, "%.*s", (int)length, text.text);
    table_digits digits;
    table_respell(word, table_spell(word, length).decimal == ',' ? ',' : '.', &digits);
    errno = 0;
    value.number = strtod(digits.text, NULL);
    if (errno == ERANGE && fabs(value.number) > 1) value.number = NAN;
    table_span rest = table_trim((table_span){text.text + length, text.length - length});
    if (rest.length > 2 && strchr("([", *rest.text) && strchr(")]", rest.text[rest.length - 1]))
        rest = (table_span){rest.text + 1, rest.length - 2};
    snprintf(value.after, sizeof value.after, "%.*s", (int)rest.length, rest.text);
    return value;
}

int may_be_unit(const char *text)
{
    const char *end = text;
    while ((*end | 32) >= 'a' && (*end | 32) <= 'z') end++;
    return !*end || table_is_unit(text, strlen(text));
}

/* Simulators also print such lines as "Total time = 2 s" and "Stack = 0 bytes." A new column takes
 * one word, and after its number at most a unit. */
static int may_be_new(const char *name, const printed_value *value)
{
    message shown;
    table_span unit;
    const table_span bare = table_bare_name(name, &unit);
    say(&shown, "%s", name);
    return strlen(name) <= LONGEST_NAME && strcmp(shown.text, name) == 0 &&
           strcspn(bare.text, BLANKS) >= bare.length && !strchr("#%!+-@*", *name) &&
           !strpbrk(name, "\";") && table_spell(name, strlen(name)).kind == TABLE_TEXT &&
           !strstr(name, WEIGHT_NAME) && !table_same_name(name, STATUS_NAME) &&
           !is_nan(value->number) && may_be_unit(value->after);
}

/* The last value of a name counts, as a solver may print one at each step. */
static void take_value(printout *out, const table *columns, const char *name, printed_value value)
{
    size_t k = 0;
    const size_t count = out->names.column_count;
    while (k < count && strcmp(out->names.columns[k].name, name) != 0) k++;
    if (k == count) {
        const int room = count < MOST_NEW_COLUMNS && columns->column_count < MOST_NEW_COLUMNS;
        const int known = count < TABLE_MAX_COLUMNS && names_find(columns, name) != TABLE_NO_COLUMN;
        if (!known && (!room || !may_be_new(name, &value))) return;
        printed_value *values = realloc(out->values, (count + 1) * sizeof *values);
        if (values) out->values = values;
        if (!values || !names_add(&out->names, table_span_of(name))) {
            out->failed = 1;
            return;
        }
    }
    out->values[k] = value;
}

/* The first comma or semicolon that has an = on either side, and is neither in brackets nor within
 * a number; or the end of the text. */
static char *end_of_pair(char *text)
{
    char *at = text + strcspn(text, "=");
    const char *last = strrchr(text, '=');
    for (int depth = 0; last && at < last; at++) {
        depth += (*at == '(' || *at == '[') - (*at == ')' || *at == ']');
        if (!depth && strchr(",;", *at) && !strchr("0123456789+-.", at[1 + strspn(at + 1, BLANKS)]))
            return at;
    }
    return at + strlen(at);
}

/* Further pairs after a mere blank are details, as in ngspice's "delay = 1e-9 targ= 2e-9". */
static void take_pair(printout *out, const table *columns, char *pair)
{
    char *sign = strchr(pair, '=');
    if (!sign) return;
    const table_span name = table_trim((table_span){pair, (size_t)(sign - pair)});
    table_span text = table_trim((table_span){sign + 1, strcspn(sign + 1, "=")});
    if (strchr(sign + 1, '='))
        while (text.length && !strchr(BLANKS, text.text[text.length - 1])) text.length--;
    text = table_trim(text);
    text.length -= text.length && strchr(",;", text.text[text.length - 1]);
    pair[(size_t)(name.text - pair) + name.length] = '\0';
    if (name.length) take_value(out, columns, name.text, value_in(text));
}

static void take_line(printout *out, const table *columns)
{
    for (char *pair = out->line; *pair;) {
        char *end = end_of_pair(pair), *next = end + (*end != '\0');
        *end = '\0';
        take_pair(out, columns, pair);
        pair = next;
    }
}

static void keep_tail(tail *t, const char *bytes, size_t size)
{
    const size_t fresh = size < TAIL_BYTES ? size : TAIL_BYTES;
    const size_t old = t->length < TAIL_BYTES - fresh ? t->length : TAIL_BYTES - fresh;
    memmove(t->text, t->text + t->length - old, old);
    memcpy(t->text + old, bytes + size - fresh, fresh);
    t->length = old + fresh;
}

void printout_hear(printout *out, const table *columns, int is_output, const char *bytes,
                   size_t size)
{
    keep_tail(is_output ? &out->output : &out->errors, bytes, size);
    for (size_t i = 0; is_output && i < size + (size == 0); i++) {
        if (size && bytes[i] != '\n' && bytes[i] != '\r') {
            if (out->length <= LONGEST_LINE) out->line[out->length++] = bytes[i];
            continue;
        }
        if (out->length <= LONGEST_LINE) {
            out->line[out->length] = '\0';
            take_line(out, columns);
        }
        out->length = 0;
    }
}

static void show_tail(FILE *file, const char *stream, const tail *t)
{
    size_t start = t->length;
    for (int lines = 0; start > 0; start--)
        if (t->text[start - 1] == '\n' && start < t->length && ++lines == SHOWN_LINES) break;
    if (t->length)
        fprintf(file, "Its standard %s%s:\n", stream,
                start || t->length == TAIL_BYTES ? " ended with" : " was");
    for (size_t end = start; start < t->length; start = ++end) {
        message line;
        while (end < t->length && t->text[end] != '\n') end++;
        say(&line, "%.*s", (int)(end - start - (end > start && t->text[end - 1] == '\r')),
            t->text + start);
        fprintf(file, "    %s\n", line.text);
    }
}

void printout_show(FILE *file, const printout *out)
{
    show_tail(file, "output", &out->output);
    show_tail(file, "error", &out->errors);
    if (!out->output.length && !out->errors.length) fputs("It printed nothing.\n", file);
}

void printout_clear(printout *out)
{
    names_free(&out->names);
    free(out->values);
    *out = (printout){0};
}
