/* Finds columns by name, and splits a name from its unit. */
#include "table.h"

#include <string.h>

/* Where the brackets that end the text open, or else its length. */
static size_t last_brackets(table_span s)
{
    if (s.length == 0 || !strchr(")]", s.text[s.length - 1])) return s.length;
    for (size_t i = s.length, depth = 0; i-- > 0;) {
        if (s.text[i] == ')' || s.text[i] == ']') depth++;
        if ((s.text[i] == '(' || s.text[i] == '[') && --depth == 0) return i;
    }
    return s.length;
}

/* What follows the unit in "T (K) @ t=1" or "T (K), Point: (0, 1)"; or the name's empty end. */
static const char *qualifier(const char *name)
{
    const char *close = name + strcspn(name, ")]");
    if (*close && (close[1] == ',' || table_starts_with(close + 1, " @"))) return close + 1;
    return close + strlen(close);
}

/* Cuts a unit in full-width brackets, as East Asian keyboards type them, off the name. */
static table_span cut_wide_brackets(table_span name, table_span *unit)
{
    const char *open = strstr(name.text, "\xef\xbc\x88"), *end = name.text + name.length;
    if (!open || open == name.text || end - open < 6 || memcmp(end - 3, "\xef\xbc\x89", 3) != 0)
        return name;
    *unit = table_trim((table_span){open + 3, (size_t)(end - open - 6)});
    return table_trim((table_span){name.text, (size_t)(open - name.text)});
}

/* A leading % may be a comment mark that the first name of a line has kept. */
table_span table_bare_name(const char *name, table_span *unit)
{
    name += name[0] == '%' && name[1];
    const table_span s = table_trim((table_span){name, (size_t)(qualifier(name) - name)});
    const size_t open = last_brackets(s);
    *unit = table_span_of("");
    if (open == 0 || open == s.length) return cut_wide_brackets(s, unit);
    *unit = table_trim((table_span){s.text + open + 1, s.length - open - 2});
    table_span bare = table_trim((table_span){s.text, open});
    bare.length -= bare.length > 1 && bare.text[bare.length - 1] == '_'; /* T_(K) */
    return bare;
}

table_span table_unit(const table *t, size_t column)
{
    t = table_source(t, &column);
    table_span unit;
    table_bare_name(t->columns[column].name, &unit);
    const table_span below = table_span_of(t->columns[column].second);
    if (unit.length || !t->has_units || !table_is_unit(below.text, below.length)) return unit;
    if (*below.text == '-' || *below.text == '=') return unit;
    return last_brackets(below) ? below
                                : table_trim((table_span){below.text + 1, below.length - 2});
}

/* Brackets with no space before them may hold an argument, as in SPICE's "V(out)" or in "x[2]". */
static int has_argument(const char *name)
{
    table_span inside;
    const table_span bare = table_bare_name(name, &inside);
    const char next = bare.text[bare.length];
    return (next == '(' || next == '[') && !table_is_unit(inside.text, inside.length);
}

/* As table_same_span, but "a,b" is also "a, b". */
static int same_arguments(table_span a, table_span b)
{
    for (;;) {
        const char *x = memchr(a.text, ',', a.length), *y = memchr(b.text, ',', b.length);
        if (!x || !y) return table_same_span(a, b);
        const size_t i = (size_t)(x - a.text), j = (size_t)(y - b.text);
        if (!table_same_span((table_span){a.text, i}, (table_span){b.text, j})) return 0;
        a = (table_span){x + 1, a.length - i - 1};
        b = (table_span){y + 1, b.length - j - 1};
    }
}

/* Whether two names agree up to their brackets, but are told apart by the arguments in those.
 * "T(1)" and "T(-)" are two spellings of a unit, and "V(out)" is not a parameter "v". */
static int differ_in_argument(const char *a, const char *b)
{
    table_span in_a, in_b;
    const table_span bare_a = table_bare_name(a, &in_a), bare_b = table_bare_name(b, &in_b);
    if (!table_same_span(bare_a, bare_b) || (!has_argument(a) && !has_argument(b))) return 0;
    if (!in_a.length || !in_b.length) return bare_a.length == 1 && *bare_a.text != *bare_b.text;
    const int unit = table_is_unit(in_a.text, in_a.length) ||
                     table_is_unit(in_b.text, in_b.length) ||
                     (in_a.length == 1 && in_b.length == 1);
    return !(unit ? table_same_unit(in_a, in_b) : same_arguments(in_a, in_b));
}

typedef enum {
    UNLIKE,
    BUT_FOR_CASE_AND_UNIT,
    BUT_FOR_CASE,
    BUT_FOR_UNIT,
    BUT_FOR_SPELLING
} likeness;

static likeness compare_names(const char *a, const char *b)
{
    table_span unit_a, unit_b;
    const table_span bare_a = table_bare_name(a, &unit_a), bare_b = table_bare_name(b, &unit_b);
    if (!table_same_span(bare_a, bare_b)) return table_same_name(a, b) ? BUT_FOR_CASE : UNLIKE;
    if (*qualifier(a) && *qualifier(b) && !table_same_name(qualifier(a), qualifier(b)))
        return UNLIKE;
    if (differ_in_argument(a, b)) return UNLIKE;
    const int exact =
        bare_a.length == bare_b.length && memcmp(bare_a.text, bare_b.text, bare_a.length) == 0;
    const int units = unit_a.length && unit_b.length && table_same_unit(unit_a, unit_b);
    if (exact && unit_a.length + unit_b.length) return units ? BUT_FOR_SPELLING : BUT_FOR_UNIT;
    return units || table_same_name(a, b) ? BUT_FOR_CASE : BUT_FOR_CASE_AND_UNIT;
}

/* In "r (mm)" and "r[mm]" the brackets hold a unit. In SPICE's "v(in)" they are part of the name.
 */
static int is_set_apart(const char *name)
{
    table_span unit;
    const table_span bare = table_bare_name(name, &unit);
    return bare.text[bare.length] != '(';
}

static int is_strictly_alike(const char *a, const char *b, likeness found)
{
    return found == BUT_FOR_SPELLING ||
           (found == BUT_FOR_UNIT && is_set_apart(a) && is_set_apart(b));
}

/* Beside "V(out)", a column "V" cannot stand for "V(n2)". */
static int is_another_argument(const table *t, size_t column, const char *name)
{
    table_span unit;
    table_bare_name(t->columns[column].name, &unit);
    if (unit.length || !has_argument(name)) return 0;
    for (size_t k = 0; k < t->column_count; k++)
        if (has_argument(t->columns[k].name) && differ_in_argument(t->columns[k].name, name))
            return 1;
    return 0;
}

size_t table_find(const table *t, const char *name, size_t *column)
{
    return table_find_like(t, &(table_column){.name = name}, column);
}

size_t table_find_like(const table *t, const table_column *like, size_t *column)
{
    const char *name = like->name;
    *column = TABLE_NO_COLUMN;
    size_t count = 0;
    for (size_t k = 0; *name && k < t->column_count; k++)
        if (strcmp(t->columns[k].name, name) == 0 && count++ == 0) *column = k;
    if (count || !*name) return count;

    likeness best = BUT_FOR_CASE_AND_UNIT;
    for (size_t k = 0; k < t->column_count; k++) {
        const likeness own = compare_names(t->columns[k].name, name);
        if (own < best || !*t->columns[k].name) continue;
        if ((like->strict || t->columns[k].strict) &&
            !is_strictly_alike(t->columns[k].name, name, own))
            continue;
        if (own > best) count = 0;
        best = own;
        if (count++ == 0) *column = k;
    }
    if (!count || !is_another_argument(t, *column, name)) return count;
    *column = TABLE_NO_COLUMN;
    return 0;
}
