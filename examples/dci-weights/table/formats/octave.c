/* Sets the variables of an Octave text file side by side. Each has comments that give its name,
 * type and size, and then its numbers. */
#include "formats.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    LONGEST_NAME = 63,   /* as in Octave */
    LONGEST_NUMBER = 25, /* as %.17g writes it, and a tab */
    /* Ranges may add this many numbers, and four for each byte, so that memory stays linear. */
    SPARE_NUMBERS = 1 << 16
};

typedef struct {
    table_span name;
    size_t rows, columns;
    size_t first;             /* its place among the numbers of all */
    int by_columns;           /* the numbers come a column at a time */
    double base, limit, step; /* of a range, whose numbers are not in the file; otherwise 0 */
} variable;

typedef struct {
    variable *variables;
    table_span *numbers;
    size_t count, total, left_out;
    size_t made, most_made; /* numbers in ranges */
} collection;

/* If the line is "# key: value", takes it and returns the value; otherwise an empty span. */
static table_span take_detail(table_cursor *at, const char *key)
{
    const char *words = *at->at ? table_comment(at->at) : NULL;
    if (!words || *words++ != ' ' || !table_starts_with(words, key)) return (table_span){"", 0};
    words += strlen(key);
    table_skip_line(at);
    size_t length = strcspn(words, "\n");
    while (length > 0 && strchr(" \t", words[length - 1])) length--;
    return (table_span){words, length};
}

/* Moves on past the next name and type; the name is empty at the end. */
static table_span take_variable(table_cursor *at, table_span *type)
{
    while (*at->at) {
        const table_span name = take_detail(at, "name: ");
        if (name.length && (*type = take_detail(at, "type: ")).length) return name;
        if (!name.length && *at->at) table_skip_line(at);
    }
    return (table_span){"", 0};
}

static int is_octave(const char *text)
{
    table_cursor at = {text, 1, ' '};
    while (*at.at == '\n' || (*at.at && table_comment(at.at))) {
        if (take_detail(&at, "name: ").length) return take_detail(&at, "type: ").length > 0;
        if (*at.at) table_skip_line(&at);
    }
    return 0;
}

static int type_ends(table_span type, const char *end)
{
    const size_t length = strlen(end);
    return type.length >= length && memcmp(type.text + type.length - length, end, length) == 0;
}

/* Reads "# rows:" and "# columns:", or "# ndims: 2" and a line of sizes. */
static int take_size(table_cursor *at, variable *v)
{
    const table_span axes = take_detail(at, "ndims: ");
    v->by_columns = axes.length > 0;
    if (v->by_columns) {
        char *end;
        if (axes.length != 1 || *axes.text != '2' || !*at->at) return 0;
        v->rows = strtoul(at->at, &end, 10);
        v->columns = strtoul(end, NULL, 10);
        table_skip_line(at);
    } else {
        v->rows = strtoul(take_detail(at, "rows: ").text, NULL, 10);
        v->columns = strtoul(take_detail(at, "columns: ").text, NULL, 10);
    }
    return v->rows <= TABLE_MAX_BYTES && v->columns <= TABLE_MAX_BYTES;
}

/* Returns whether there are as many as its size says. They are stored unless c->numbers is NULL. */
static int take_numbers(table_cursor *at, const variable *v, collection *c)
{
    for (; *at->at && !table_comment(at->at); table_skip_line(at)) {
        for (const char *word = at->at + strspn(at->at, " \t"); *word != '\n'; c->total++) {
            const size_t length = strcspn(word, " \t\n");
            if (c->numbers) c->numbers[c->total] = (table_span){word, length};
            word += length + strspn(word + length, " \t");
        }
    }
    return c->total - v->first == (uint64_t)v->rows * v->columns;
}

/* Reads "# base, limit, increment" and the line of those. */
static int take_range(table_cursor *at, variable *v, collection *c)
{
    if (!take_detail(at, "base, limit").length || !*at->at) return 0;
    char *end;
    v->base = strtod(at->at, &end);
    v->limit = strtod(end, &end);
    v->step = strtod(end, &end);
    table_skip_line(at);
    if (end >= at->at || end[strspn(end, " \t")] != '\n' || v->step == 0) return 0;
    /* Rounding must not cost 0:0.1:0.3 its last number. */
    const double slack = 3 * DBL_EPSILON * fmax(fabs(v->base), fabs(v->limit)) / fabs(v->step);
    const double count = floor((v->limit - v->base) / v->step + fmin(slack, 0.5)) + 1;
    if (is_nan(count) || count > (double)(c->most_made - c->made)) return 0;
    v->rows = count > 0 ? (size_t)count : 0;
    v->columns = 1;
    c->made += v->rows;
    return 1;
}

/* Sparse, diagonal, permutation and complex matrices list something other than their elements. */
static int is_full_matrix(table_span type)
{
    const size_t length = strlen(" matrix");
    return table_is_listed(type.text, type.length, "matrix null_matrix ") ||
           (type_ends(type, " matrix") &&
            table_is_listed(type.text, type.length - length,
                            "float bool int8 int16 int32 int64 uint8 uint16 uint32 uint64 "));
}

/* Returns NULL, or what is wrong with the variable. Scalars and strings describe the file, and get
 * no rows. */
static const char *take_value(table_cursor *at, table_span type, variable *v, collection *c)
{
    const size_t scope = table_starts_with(type.text, "global ") ? strlen("global ") : 0;
    if (type.length > scope) type = (table_span){type.text + scope, type.length - scope};
    if (table_is_listed(type.text, type.length, "lazy_index ")) take_variable(at, &type);
    if (type_ends(type, "scalar") || type_ends(type, "string") || type_ends(type, "bool") ||
        type_ends(type, "scalar struct"))
        return NULL;
    if (table_is_listed(type.text, type.length, "range double_range "))
        return take_range(at, v, c) ? NULL
                                    : "is too long a range, or a damaged one; put it in [ ] to "
                                      "save its numbers";
    if (is_full_matrix(type) && take_size(at, v) && take_numbers(at, v, c)) return NULL;
    return "is not a whole, real matrix; save only full vectors and matrices, or use csvwrite";
}

/* Counts the variables that have numbers, and stores them unless c->variables is NULL. */
static int collect(const table *t, collection *c, message *error)
{
    table_cursor at = {t->text, 1, ' '};
    c->count = c->total = c->left_out = c->made = 0;
    for (table_span name, type; (name = take_variable(&at, &type)).length;) {
        if (name.length > LONGEST_NAME) name.length = LONGEST_NAME;
        variable v = {.name = name, .first = c->total};
        const char *complaint = take_value(&at, type, &v, c);
        if (complaint)
            return say(error, "%s: the Octave variable %.*s (%.*s) %s", t->name, (int)name.length,
                       name.text, (int)(type.length < 40 ? type.length : 40), type.text, complaint);
        if (v.rows == 0 || v.columns == 0)
            c->left_out++;
        else if (c->variables)
            c->variables[c->count++] = v;
        else
            c->count++;
    }
    return 1;
}

/* Turns row vectors into columns, and counts the columns of all. */
static int align(const table *t, collection *c, size_t *columns, message *error)
{
    const variable *first = c->variables;
    for (variable *v = c->variables; v < first + c->count; v++) {
        if (v->rows == 1) {
            v->rows = v->columns;
            v->columns = 1;
        }
        if (v->rows != first->rows)
            return say(error,
                       "%s: the Octave variables %.*s and %.*s have %zu and %zu rows, so they "
                       "are not one table; save them to separate files",
                       t->name, (int)first->name.length, first->name.text, (int)v->name.length,
                       v->name.text, first->rows, v->rows);
        *columns += v->columns;
    }
    return *columns <= TABLE_MAX_COLUMNS ||
           say(error, "%s has more than %d columns, which is the limit", t->name,
               TABLE_MAX_COLUMNS);
}

static char *put(char *out, table_span text)
{
    memcpy(out, text.text, text.length);
    return out + text.length;
}

/* The columns of a matrix X are X_1, X_2 and so on. */
static char *write_names(const collection *c, char *out)
{
    for (const variable *v = c->variables; v < c->variables + c->count; v++) {
        for (size_t k = 0; k < v->columns; k++) {
            out = put(out, v->name);
            if (v->columns > 1) out += sprintf(out, "_%zu", k + 1);
            *out++ = '\t';
        }
    }
    out[-1] = '\n';
    return out;
}

static char *put_element(char *out, const collection *c, const variable *v, size_t row, size_t k)
{
    const size_t place = v->by_columns ? k * v->rows + row : row * v->columns + k;
    if (v->step == 0) return put(out, c->numbers[v->first + place]);
    const double x = row ? v->base + (double)row * v->step : v->base;
    return out + sprintf(out, "%.17g", v->step > 0 ? fmin(x, v->limit) : fmax(x, v->limit));
}

static void write_rows(const collection *c, char *out)
{
    for (size_t row = 0; row < c->variables->rows; row++) {
        for (const variable *v = c->variables; v < c->variables + c->count; v++) {
            for (size_t k = 0; k < v->columns; k++) {
                out = put_element(out, c, v, row, k);
                *out++ = '\t';
            }
        }
        out[-1] = '\n';
    }
    *out = '\0';
}

static int rewrite(table *t, collection *c, message *error)
{
    size_t columns = 0;
    if (!collect(t, c, error) || !align(t, c, &columns, error)) return 0;
    const size_t names = columns * (LONGEST_NAME + sizeof "_16384\t");
    char *text = malloc(strlen(t->text) + c->made * LONGEST_NUMBER + names + 1);
    if (!text) return no_memory(t->name, error);
    write_rows(c, c->count == 1 && columns > 1 ? text : write_names(c, text));
    free(t->text);
    t->text = text;
    t->format = "Octave";
    t->left_out = c->left_out;
    return 1;
}

int table_gather_variables(table *t, message *error)
{
    collection c = {0};
    if (!is_octave(t->text)) return 1;
    const double room =
        fmin(4 * (double)strlen(t->text), (double)TABLE_MAX_BYTES / (2 * LONGEST_NUMBER));
    c.most_made = SPARE_NUMBERS + (size_t)room;
    if (!collect(t, &c, error)) return 0;
    if (c.count == 0)
        return c.left_out < 2 || say(error, "%s has no Octave vector or matrix", t->name);
    c.variables = calloc(c.count, sizeof *c.variables);
    c.numbers = calloc(c.total + 1, sizeof *c.numbers);
    const int fine = c.variables && c.numbers ? rewrite(t, &c, error) : no_memory(t->name, error);
    free(c.variables);
    free(c.numbers);
    return fine;
}
