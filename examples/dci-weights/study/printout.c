/* Picks the lines of "name = value" out of what a run prints, and keeps the end of it to show. */
#include "study.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_NEW_COLUMNS = 1000, LONGEST_NAME = 100, SHOWN_LINES = 10 };

#define BLANKS " \t"

/* NaN for anything but a finite number. A comma may be a decimal mark only if it can be nothing
 * else. */
static double number_in(const char *word)
{
    const table_spelling spelling = table_spell(word, strlen(word));
    table_digits digits;
    if (spelling.kind != TABLE_NUMBER || spelling.group || spelling.doubtful == ',') return NAN;
    table_respell(word, spelling.decimal == ',' ? ',' : '.', &digits);
    errno = 0;
    const double value = strtod(digits.text, NULL);
    return errno == ERANGE && fabs(value) > 1 ? NAN : value;
}

/* Simulators also print such lines as "Total time = 2 s". A new column takes one word, and after
 * its number nothing, or more values, as in ngspice's "delay = 1e-9 targ= 2e-9". */
static int may_be_new(const char *name, const char *rest)
{
    message shown;
    table_span unit;
    const table_span bare = table_bare_name(name, &unit);
    say(&shown, "%s", name);
    return strlen(name) <= LONGEST_NAME && strcmp(shown.text, name) == 0 &&
           strcspn(bare.text, BLANKS) >= bare.length && !strchr("#%!+-@*", *name) &&
           !strpbrk(name, "\";") && table_spell(name, strlen(name)).kind == TABLE_TEXT &&
           !strstr(name, WEIGHT_NAME) && !table_same_name(name, STATUS_NAME) &&
           (!rest[strspn(rest, BLANKS)] || strchr(rest, '='));
}

/* The last value of a name counts, as a solver may print one at each step. */
static void take_value(printout *out, const table *columns, const char *name, double value,
                       const char *rest)
{
    size_t k = 0;
    const size_t count = out->names.column_count;
    while (k < count && strcmp(out->names.columns[k].name, name) != 0) k++;
    if (k == count) {
        const int room = count < MOST_NEW_COLUMNS && columns->column_count < MOST_NEW_COLUMNS;
        const int known = count < TABLE_MAX_COLUMNS && names_find(columns, name) != TABLE_NO_COLUMN;
        if (!known && (!room || is_nan(value) || !may_be_new(name, rest))) return;
        double *values = realloc(out->values, (count + 1) * sizeof *values);
        if (values) out->values = values;
        if (!values || !names_add(&out->names, table_span_of(name))) {
            out->failed = 1;
            return;
        }
    }
    out->values[k] = value;
}

static void take_line(printout *out, const table *columns)
{
    char *line = out->line, *sign = strchr(line, '=');
    if (!sign) return;
    const table_span name = table_trim((table_span){line, (size_t)(sign - line)});
    char *word = sign + 1 + strspn(sign + 1, BLANKS), *end = word + strcspn(word, BLANKS);
    const char *rest = end + (*end != '\0');
    *end = '\0';
    if (end > word && strchr(",;", end[-1])) end[-1] = '\0';
    line[(size_t)(name.text - line) + name.length] = '\0';
    if (name.length) take_value(out, columns, name.text, number_in(word), rest);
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
