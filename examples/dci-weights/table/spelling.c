/* Recognises the spellings of a number: 1.5e3, 1,5, Fortran's 1.0D+03 and 1.0-100, 1,234.5,
 * 1.234,5 and 1'234; and of a reading beyond a limit: <0.076, >= 100. */
#include "table.h"

#include <string.h>

typedef struct {
    const char *at, *end;
} span;

/* The part of a number between its sign and its exponent. */
typedef struct {
    size_t lead, tail; /* digits before the first mark and after the last */
    size_t marks;
    char first, last; /* marks: '.', ',', or ' ' for any that can only separate thousands */
    int groupable;    /* the marks before the last could all separate thousands */
} mantissa;

static int is_digit(char c) { return c >= '0' && c <= '9'; }

static int take(span *s, const char *word)
{
    const char *at = s->at;
    for (; *word; word++, at++)
        if (at == s->end || *at != *word) return 0;
    s->at = at;
    return 1;
}

static size_t take_digits(span *s)
{
    const char *start = s->at, *at = start;
    while (at < s->end && is_digit(*at)) at++;
    s->at = at;
    return (size_t)(at - start);
}

/* Returns '+', '-' or 0. Typeset tables have the minus sign U+2212. */
static char take_sign(span *s)
{
    if (s->at == s->end || is_digit(*s->at)) return 0;
    if (take(s, "-") || take(s, "\xe2\x88\x92")) return '-';
    return take(s, "+") ? '+' : 0;
}

/* Takes <, >, <= or >=, also as one sign or in full width, and the blanks after it. */
static table_value take_relation(span *s)
{
    static const struct {
        const char *below, *above;
    } signs[] = {{"<=", ">="},
                 {"<", ">"},
                 {"\xe2\x89\xa4", "\xe2\x89\xa5"},
                 {"\xe2\x89\xa6", "\xe2\x89\xa7"},
                 {"\xef\xbc\x9c", "\xef\xbc\x9e"}};
    if (is_digit(*s->at)) return TABLE_NUMBER;
    for (size_t i = 0; i < sizeof signs / sizeof *signs; i++) {
        const int below = take(s, signs[i].below);
        if (!below && !take(s, signs[i].above)) continue;
        while (take(s, " ") || take(s, "\xc2\xa0")) continue;
        return below ? TABLE_BELOW : TABLE_ABOVE;
    }
    return TABLE_NUMBER;
}

/* Thousands may also be set off by an apostrophe, or a plain, no-break, narrow or thin space. */
static char take_mark(span *s)
{
    if (s->at == s->end) return 0;
    if (*s->at == '.' || *s->at == ',') return *s->at++;
    if ((*s->at | 32) == 'e') return 0; /* the usual case, quickly */
    const int spaced = take(s, " ") || take(s, "'") || take(s, "\xe2\x80\x99") ||
                       take(s, "\xc2\xa0") || take(s, "\xe2\x80\xaf") || take(s, "\xe2\x80\x89");
    return spaced ? ' ' : 0;
}

static mantissa take_mantissa(span *s)
{
    const int zero_first = s->at < s->end && *s->at == '0';
    mantissa m = {take_digits(s), 0, 0, 0, 0, 0};
    m.groupable = m.lead >= 1 && m.lead <= 3 && !zero_first;
    for (char mark = take_mark(s); mark; mark = take_mark(s)) {
        if (m.marks++ == 0)
            m.first = mark;
        else if (m.tail != 3 || m.last != m.first)
            m.groupable = 0;
        m.last = mark;
        m.tail = take_digits(s);
    }
    return m;
}

/* Whether the rest is an exponent. Fortran drops the letter to make room for a third digit. */
static int is_exponent(span s, const mantissa *m)
{
    const int letter = strchr("eEdD", *s.at) != NULL;
    s.at += letter;
    const char sign = take_sign(&s);
    const char *start = s.at;
    const size_t digits = take_digits(&s);
    if (digits == 0 || s.at != s.end) return 0;
    return letter ||
           (sign && digits == 3 && *start != '0' && m->lead <= 1 && m->last == '.' && m->tail > 0);
}

static table_spelling interpret(const mantissa *m, int exponent)
{
    const table_spelling text = {TABLE_TEXT, 0, 0, 0};
    table_spelling number = {TABLE_NUMBER, 0, 0, 0};
    const int all_groups = m->groupable && m->tail == 3 && m->last == m->first && !exponent;
    if (m->lead + m->tail == 0 || (m->last == ',' && m->tail == 0)) return text;
    if (m->marks == 0 || (all_groups && m->last == ' ')) return number;
    if (all_groups) {
        *(m->marks == 1 ? &number.doubtful : &number.group) = m->last;
        return number;
    }
    if (m->last == ' ' || (m->marks > 1 && (!m->groupable || m->last == m->first))) return text;
    number.decimal = m->last;
    if (m->marks > 1 && m->first != ' ') number.group = m->first;
    return number;
}

static table_spelling spell_number(span s)
{
    table_spelling other = {TABLE_TEXT, 0, 0, 0};
    take_sign(&s);
    const mantissa m = take_mantissa(&s);
    if (s.at == s.end) return interpret(&m, 0);
    if (m.lead + m.marks > 0) return is_exponent(s, &m) ? interpret(&m, 1) : other;
    if (table_is_listed(s.at, (size_t)(s.end - s.at), "nan inf infinity nan(ind) "))
        other.kind = TABLE_NOT_FINITE;
    return other;
}

table_spelling table_spell(const char *text, size_t length)
{
    span s = {text, text + length};
    while (take(&s, " ")) continue;
    while (s.end > s.at && s.end[-1] == ' ') s.end--;
    if (s.at == s.end) return (table_spelling){TABLE_EMPTY, 0, 0, 0};
    if (length > TABLE_MAX_NUMBER) return (table_spelling){TABLE_TEXT, 0, 0, 0};

    const table_value relation = take_relation(&s);
    table_spelling spelling = spell_number(s);
    if (spelling.kind == TABLE_NUMBER) spelling.kind = relation;
    return spelling;
}

int table_is_placeholder(const char *text, size_t length)
{
    if (length > 0 && strspn(text, "*-?") >= length) return 1; /* Fortran overflows into stars */
    return table_is_listed(text, length,
                           ". n.a. n.d. bdl <dl <mdl <lod <loq <lloq >uloq na n/a null none "
                           "missing fail failed #n/a #div/0! #value! #num! #ref! #name? "
                           "#null! #spill! #calc! #nv #wert! #zahl! #valeur! #nombre! ");
}

void table_respell(const char *text, char decimal, table_digits *digits)
{
    span s = {text, text + strlen(text)};
    char *out = digits->text;
    while (s.at < s.end) {
        const char c = *s.at;
        if (is_digit(c) || c == 'e' || c == 'E' || (c == '.' && decimal == '.')) {
            *out++ = *s.at++;
            continue;
        }
        const char sign = take_sign(&s);
        if (sign) {
            if (out > digits->text && is_digit(out[-1])) *out++ = 'E';
            *out++ = sign;
            continue;
        }
        if (c == decimal) *out++ = '.';
        if (c == 'd' || c == 'D') *out++ = 'E';
        s.at++; /* anything else separates thousands, or says which side of a limit */
    }
    *out = '\0';
}
