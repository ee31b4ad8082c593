/* Finds the header among the lines above the rows, and a line of units below it. */
#include "layout.h"

#include <string.h>

enum { MOST_EMPTY_ROWS = 4 }; /* between lines that belong together */

/* ---- One line -------------------------------------------------------------------------------- */

static int is_blank_separated(const trial *t)
{
    return t->top.separator == ' ' || t->top.separator == TABLE_GAPS;
}

/* Whether the record has a field for each column but the first `shift`. Between marks, every row
 * may leave off a last column of remarks. */
static int fits(const trial *t, const record *r, size_t shift)
{
    const int remarks =
        !is_blank_separated(t) && table_is_listed(r->last.text, r->last.length,
                                                  "comment comments note notes remark remarks ");
    return r->width > 0 && r->count + shift >= t->width &&
           r->width + shift <= t->count + (size_t)(remarks && !shift);
}

/* "Model: plate" describes the file, however many columns it has. */
static int is_detail(const record *r)
{
    return r->comment && r->count > 1 && r->first.length &&
           r->first.text[r->first.length - 1] == ':';
}

/* Passes the first word of "columns: a b". */
static const char *skip_label(const char *words)
{
    const char *start = words + strspn(words, " ");
    const size_t length = strcspn(start, " \t\n");
    return table_is_listed(start, length, "columns: fields: variables: names: ") ? start + length
                                                                                 : words;
}

/* The comma in "V(a,b)" is part of a name. */
static int has_comma_between_names(const char *line)
{
    for (size_t depth = 0; *line != '\n'; line++) {
        if (*line == ',' && depth == 0) return 1;
        if (*line == '(' || *line == '[') depth++;
        if ((*line == ')' || *line == ']') && depth > 0) depth--;
    }
    return 0;
}

/* Splits a line in the first way that fits; or else returns a record of no width. People write a
 * comment, or the names above columns set apart by blanks, with any separator. */
static record split_heading(const trial *t, table_cursor line, size_t shift, int needs_names)
{
    const char own = t->top.separator, *words = table_comment(line.at);
    if (words) words = skip_label(words);
    const char ways[] = {own,         ',',        ';',           '|',          ' ',
                         TABLE_WORDS, TABLE_GAPS, TABLE_PHRASES, TABLE_VECTORS};
    const char *const next = words ? NULL : table_split_record(line, 0).next.at;
    const size_t end = words || is_blank_separated(t) ? sizeof ways : 1;
    for (size_t i = own == ' '; i < end; i++) {
        if (i > 0 && !is_blank_separated(t) && (ways[i] == ';' || ways[i] == '|')) continue;
        const table_cursor at = {words ? words : line.at, line.line, ways[i]};
        if (i > 0 && ways[i] == ',' && t->count > 1 && !has_comma_between_names(at.at)) continue;
        const record r = table_split_record(at, words != NULL);
        if (words ? ways[i] == ' ' && r.torn : r.next.at != next)
            continue; /* quotes may span lines */
        if (ways[i] <= TABLE_VECTORS && r.first.length && *r.first.text == '"') continue;
        if (fits(t, &r, shift) && !is_detail(&r) && (!needs_names || (r.names && !r.values)))
            return r;
    }
    return (record){0};
}

/* Whether two thirds of the fields are units, or say that there is none. Where rows have names, the
 * first field proves nothing: it may label this line, or be a failed run called "A". */
static int is_units(const trial *t, const record *r)
{
    size_t units = 0, none = 0, others = 0;
    table_cursor at = r->start;
    for (size_t k = 0; k < r->width; k++) {
        table_field f;
        table_next_field(&at, &f);
        if (k == 0 && t->names && r->count > 1) continue;
        if (f.length == 0 || table_is_listed(f.text, f.length, "- -- 1 unit units "))
            none++;
        else if (table_is_unit(f.text, f.length))
            units++;
        else if (table_spell(f.text, f.length).kind == TABLE_TEXT)
            others++;
        else
            return 0;
    }
    return units > 0 && units + none >= 2 * others;
}

/* Whether nothing but a few empty rows lies between the two. */
static int is_next(table_cursor from, table_cursor to)
{
    return from.at && to.line <= from.line + MOST_EMPTY_ROWS &&
           from.at + strspn(from.at, " \t\n,;") >= to.at;
}

/* Moves the body past this line, if it follows the header and has units. */
static int take_units(trial *t, table_cursor line, const record *fitted)
{
    if (!has_header(t) || t->body.at != t->header.next.at || !is_next(t->header.next, line))
        return 0;
    const char *words = table_comment(line.at);
    if (t->header.comment && !words && fitted->names >= t->header.names && !fitted->units) return 0;
    record r = split_heading(t, line, 0, 0);
    const int aligned = r.width > 0;
    if (!aligned)
        r = table_split_record((table_cursor){words ? words : line.at, line.line, line.separator},
                               words != NULL);
    if (!is_units(t, &r) || (!aligned && r.width == 1 && !strchr("([", *r.first.text))) return 0;
    t->second = aligned ? r : (record){0};
    t->has_units = aligned;
    t->body = r.next;
    return 1;
}

/* ---- The best of the lines ------------------------------------------------------------------- */

/* pandas and R leave the name of a row index empty. */
static size_t score(const record *r) { return r->names + (r->starts_empty != 0); }

static int is_weak(const trial *t, const record *r)
{
    return r->comment || r->start.separator != t->top.separator;
}

static void set_header(trial *t, const record *r, const record *second)
{
    t->second = second ? *second : (record){0};
    t->has_units = 0;
    t->header = *r;
    t->body = r->next;
}

static int is_same_line(const record *a, const record *b)
{
    const size_t length = (size_t)(a->next.at - a->start.at);
    return length == (size_t)(b->next.at - b->start.at) &&
           memcmp(a->start.at, b->start.at, length) == 0;
}

/* Of the lines above the rows, the header has the most names. Titles come first, so a later line
 * wins a tie, unless it is a comment or is split unlike the rows. */
static void consider_header(trial *t, const record *r, table_cursor line)
{
    if (!r->names || score(r) < score(&t->header)) return;
    if (score(r) == score(&t->header) && is_weak(t, r) && !is_weak(t, &t->header)) return;
    if (t->second.names && is_same_line(r, &t->header)) return; /* "q", "error", "error" */
    set_header(t, r, has_header(t) && is_next(t->body, line) ? &t->header : NULL);
}

/* Some names may be numbers, as in "time,0.5,1.0". But where there need be no header, such a line
 * may as well be a failed run, and then it takes more to count as one. */
static int is_header_with_numbers(const trial *t, const record *r, int headerless)
{
    if (r->names <= t->names || r->names <= t->header.names) return 0;
    if (2 * t->header.names >= t->width) return 0;
    if (t->top.separator == ',' && t->spaced) return 0; /* as "1,5 2,5" is above "1,5 200,5" */
    return !headerless || r->names - t->names > r->values || (r->starts_with_name && !t->names);
}

/* ---- A header that is one field short -------------------------------------------------------- */

typedef struct {
    size_t rows, texts, quoted, whole, rising, counted, repeats, points;
} labels;

static labels survey_labels(const trial *t)
{
    labels seen = {0};
    table_cursor at = t->first.start;
    table_field previous = {"", 0, 0};
    for (double last = -1; seen.rows < SAMPLE_ROWS; seen.rows++) {
        const record r = table_take_record(&at);
        if (is_wording(&r, t->names)) break;
        const table_field f = r.first;
        const int whole = f.length > 0 && f.length < 16 && strspn(f.text, "0123456789") == f.length;
        double number = 0;
        for (size_t i = 0; whole && i < f.length; i++) number = 10 * number + (f.text[i] - '0');
        seen.texts += r.starts_with_name != 0;
        seen.quoted += f.quoted && whole && !r.last.quoted;
        seen.whole += whole != 0;
        seen.rising += whole && number > last;
        seen.counted += whole && (number == last + 1 || (seen.rows == 0 && number == 1));
        seen.repeats += f.length == previous.length && memcmp(f.text, previous.text, f.length) == 0;
        seen.points += memchr(r.start.at, '.', (size_t)(r.next.at - r.start.at)) != NULL;
        previous = f;
        last = number;
    }
    return seen;
}

/* Whether the line is indented past the first field of the rows, as pandas prints it. */
static int overhangs(const trial *t, const record *r)
{
    const char *end = t->first.first.text + t->first.first.length;
    return is_blank_separated(t) && strspn(r->start.at, " ") > (size_t)(end - t->first.start.at);
}

/* R and pandas write no name above the labels of the rows. But it may be the last name that is
 * missing, or a decimal comma that adds a field, so the first column must look like labels. */
static int has_row_labels(trial *t, const record *r, int given)
{
    const labels seen = survey_labels(t);
    const size_t n = seen.rows;
    t->counted = seen.counted == n && n > 1;
    if (n == 0 || seen.repeats > n / 2) return 0;
    if (seen.quoted == n) return 1;
    if (overhangs(t, r)) return seen.texts == n || seen.whole == n;
    if (!given &&
        table_is_listed(r->first.text, r->first.length,
                        "id run case name label index sample specimen no n i step time t date "))
        return 0;
    if (seen.texts == n) return t->top.separator != ',' || seen.points > 0 || t->first.first.quoted;
    if (t->top.separator == ',') return t->counted && n > 2 && t->count > 2 && seen.points > 0;
    return seen.rising == n && n > 1;
}

/* `r` is the last line that is one field short, and `body` is where the rows start below it. */
static void consider_short_header(trial *t, const record *r, table_cursor body)
{
    if (!r->names || r->start.line < t->header.start.line) return;
    if (r->count >= t->count && r->names < t->header.names) return; /* a row of blanks, as "r2,," */
    const int apart = r->start.line > t->header.start.line && !is_next(t->body, r->start);
    if (has_header(t) && !t->header.comment && !apart && !overhangs(t, r)) return;
    if (!is_next(body, t->first.start) || !has_row_labels(t, r, 0)) return;
    set_header(t, r, NULL);
    t->body = body;
    t->indexed = 1;
}

/* Keeps the line in *kept if it is one field short. pandas puts the name of its index, and R or a
 * person the units, on a line of their own below that. */
static void note_short_line(const trial *t, const record *line, record *kept, table_cursor *body)
{
    const table_cursor by_blanks = {line->start.at, line->start.line, ' '};
    if (!line->first.quoted && table_split_record(by_blanks, 1).values > line->count / 3)
        return; /* a failed run */
    const int follows = kept->names && body->at == kept->next.at && is_next(*body, line->start);
    const int index_name =
        line->count == 1 && *line->start.at != ' ' && follows && *kept->start.at == ' ';
    const record r = split_heading(t, line->start, 1, 1);
    if (r.names && !index_name && !(follows && is_units(t, &r))) *kept = r;
    if (r.names || index_name) *body = line->next;
}

/* ---- The search ------------------------------------------------------------------------------ */

static void take_given_header(trial *t, table_cursor line)
{
    line.separator = t->top.separator;
    record r = split_heading(t, line, 0, 0);
    if (!r.width) {
        r = split_heading(t, line, 1, 0);
        if (!r.width || !has_row_labels(t, &r, 1)) return;
        t->indexed = 1;
    }
    r.names = r.width;
    set_header(t, &r, NULL);
    const record none = {0};
    if (t->top.at > r.next.at) t->body = t->top;
    if (t->top.at == r.next.at && *t->top.at && !t->indexed) take_units(t, t->top, &none);
}

static void find_first_row(trial *t)
{
    table_cursor at = t->top;
    do t->first = table_take_record(&at);
    while (t->first.width && !is_usual_row(t, &t->first));
}

static void guess_header(trial *t, int headerless)
{
    record mixed = {0}; /* the first line with both names and values that would fit */
    record short_line = {0};
    table_cursor short_body = {0};
    for (table_cursor at = t->top; *at.at;) {
        const table_cursor line = at;
        const int comment = table_comment(line.at) != NULL;
        if (comment) {
            table_skip_line(&at);
        } else {
            if (t->first.names) t->before = t->first;
            t->first = table_split_record(line, 0);
            at = t->first.next;
            if (is_usual_row(t, &t->first)) break;
            if (!t->first.width) continue;
        }
        const record r = split_heading(t, line, 0, 1);
        if (take_units(t, line, &r)) continue;
        consider_header(t, &r, line);
        if (comment) continue;
        note_short_line(t, &t->first, &short_line, &short_body);
        if (!mixed.values && t->first.names && fits(t, &t->first, 0)) mixed = t->first;
    }
    if (mixed.values && is_header_with_numbers(t, &mixed, headerless)) set_header(t, &mixed, NULL);
    if (is_usual_row(t, &t->first)) consider_short_header(t, &short_line, short_body);
}

void table_find_header(trial *t, const task *job)
{
    t->body = t->top;
    if (job->header.at || job->no_header)
        find_first_row(t);
    else
        guess_header(t, job->headerless);
    if (job->header.at && *job->header.at) take_given_header(t, job->header);
    t->body.separator = t->top.separator;
}
