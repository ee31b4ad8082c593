/* Blanks out the lines among the rows that are not rows: a repeated heading, rules, and closing
 * lines. Refuses a second table. A line that may be a failed row is left, to be refused or counted
 * as one.
 *
 * The heading is all that stands above the first row: titles, the header and its units. A gap is a
 * run of lines between two rows that have values, or below the last. */
#include "layout.h"

#include <string.h>

enum {
    MOST_KEYS = 128, /* of lines or of names; a bound keeps the time linear */
    SHORTEST_RULE = 4
};

typedef struct {
    table *t;
    const table_layout *layout;
    uint64_t header;            /* its key, or 0 */
    uint64_t lines[MOST_KEYS];  /* the keys of the heading's last lines, in a ring */
    uint64_t starts[MOST_KEYS]; /* for the titles among them, those of their first words */
    uint64_t names[MOST_KEYS];  /* in the header */
    size_t count, name_count;
    int doubtful; /* the header may be a failed row, and the line above it the real one */
} heading;

typedef struct {
    table_cursor start, end;
    int repeats; /* it has the header again */
    /* Of the line in hand: */
    int apart;        /* an empty line or a rule comes before it */
    int closed;       /* a closing line does */
    int under_header; /* the header is the line before it */
} gap;

/* ---- Comparing lines ------------------------------------------------------------------------- */

static table_span text_of(const record *r)
{
    return table_trim((table_span){r->start.at, (size_t)(r->next.at - r->start.at)});
}

/* A hash (FNV-1a) that ignores blanks, quotes, a comment's mark and trailing separators. */
static uint64_t key_of(table_span s)
{
    uint64_t key = 0xcbf29ce484222325u;
    for (; s.length && strchr("#%!", *s.text); s.length--) s.text++;
    while (s.length && strchr(",;", s.text[s.length - 1])) s.length--;
    for (size_t i = 0; i < s.length; i++)
        if (!strchr(" \t\f\"", s.text[i])) key = (key ^ (unsigned char)s.text[i]) * 0x100000001b3u;
    return key;
}

/* "Measurement: late" starts as "Measurement: early" does, and "Rows,9" as "Rows,12". */
static uint64_t start_key(const record *r)
{
    size_t length = r->values ? r->first.length : 0;
    while (length < r->first.length && r->first.text[length] != ' ') length++;
    return key_of((table_span){r->first.text, length});
}

/* Returns how many of a line's first fields are not empty, and gives their keys. */
static size_t key_names(table_cursor at, uint64_t *keys)
{
    size_t count = 0;
    for (table_step step = TABLE_MORE; step == TABLE_MORE && count < MOST_KEYS;) {
        table_field name;
        step = table_next_field(&at, &name);
        if (name.length) keys[count++] = key_of((table_span){name.text, name.length});
    }
    return count;
}

static int is_among(uint64_t key, const uint64_t *keys, size_t count)
{
    for (size_t i = 0; i < count && i < MOST_KEYS; i++)
        if (keys[i] == key) return 1;
    return 0;
}

static int is_like_title(const heading *h, const record *r)
{
    return r->starts_with_name && is_among(start_key(r), h->starts, h->count);
}

static void note_header(heading *h, const record *r)
{
    const table_layout *layout = h->layout;
    h->header = key_of(text_of(r));
    h->name_count = key_names(layout->header, h->names);
    h->doubtful = layout->second.at && !layout->has_units &&
                  (r->width == 1 || table_tells_of_failure(text_of(r)));
}

static void note_heading(heading *h)
{
    const table_layout *layout = h->layout;
    for (table_cursor at = {h->t->text, 1, layout->rows.separator}; at.at < layout->rows.at;) {
        record r = table_split_record(at, 1);
        r.start = at;
        table_skip_line(&at);
        r.next = at;
        if (!r.width) continue;
        const int title = r.start.line < layout->header.line && !table_comment(r.start.at);
        if (r.start.line == layout->header.line && r.names) note_header(h, &r);
        h->starts[h->count % MOST_KEYS] = title ? start_key(&r) : 0;
        h->lines[h->count++ % MOST_KEYS] = key_of(text_of(&r));
    }
}

/* ---- One line -------------------------------------------------------------------------------- */

static int fills_columns(const heading *h, const record *r)
{
    return r->width > 1 && r->count == h->layout->count;
}

/* Dashes in each column, or in the only one, are readings that are missing. */
static int is_rule(const heading *h, const record *r)
{
    return h->layout->count > 1 && r->width == 1 && r->first.length >= SHORTEST_RULE &&
           strspn(r->first.text, "-=_+|") >= r->first.length;
}

static int is_closing(const heading *h, const gap *g, const record *r)
{
    const int last = !*g->end.at, by_blanks = r->start.separator == ' ';
    const table_span words = by_blanks ? text_of(r) : (table_span){r->first.text, r->first.length};
    if (!last && (!g->repeats || is_like_title(h, r))) return 0;
    if (!is_wording(r, h->layout->names) || !r->names || table_tells_of_failure(text_of(r)))
        return 0;
    if (fills_columns(h, r) && (!by_blanks || r->names <= h->layout->names)) return 0;
    if (last && (g->closed || (g->apart && memchr(words.text, ' ', words.length)))) return 1;
    return table_has_word(words, "end ended eof done finished complete completed successfully "
                                 "elapsed cpu rows records generated exported printed copyright ");
}

static int shares_name(const heading *h, const record *r)
{
    uint64_t names[MOST_KEYS];
    const size_t count = key_names(r->start, names);
    for (size_t k = 0; k < count; k++)
        if (is_among(names[k], h->names, h->name_count)) return 1;
    return 0;
}

/* A line of different names that has one of the header's, or that stands apart and fits the row
 * below it. One name is enough only where the header has no more. */
static int is_other_header(const heading *h, const gap *g, const record *r)
{
    const size_t least = h->name_count == 1 && h->layout->count == 1 ? 1 : 2;
    if (!*g->end.at || r->values || r->width < least || r->names <= h->layout->names ||
        r->names + (size_t)r->starts_empty < r->width)
        return 0;
    const int fits = r->next.at == g->end.at && r->width == table_split_record(g->end, 0).width;
    if (fits && g->apart && !table_tells_of_failure(text_of(r))) return 1;
    return (fits || r->width == h->layout->count) && shares_name(h, r);
}

/* Beside a repeated header, a new line that is not a failed row is another title or other units. */
static int is_other_heading(const heading *h, const gap *g, const record *r)
{
    if (!g->repeats) return 0;
    if (is_like_title(h, r) || (g->under_header && h->layout->has_units)) return 1;
    if (g->under_header || !r->names || table_tells_of_failure(text_of(r))) return 0;
    return g->apart || !fills_columns(h, r);
}

/* ---- The gaps -------------------------------------------------------------------------------- */

static void pass_over(table *t, const record *r, table_aside kind)
{
    table_note_aside(t, kind, r->start.line);
    for (char *c = t->text + (r->start.at - t->text); c < r->next.at; c++)
        if (*c != '\n') *c = ' ';
}

/* Only tables that differ in a title alone can be joined. */
static int refuse_second_table(const table *t, const gap *g, const record *r, message *error)
{
    const table_span text = text_of(r);
    const int title = g->repeats && !g->under_header;
    return say(error,
               "%s has two tables: \"%.*s\" on line %zu heads the second. Save each to a file of "
               "its own%s",
               t->name, text.length < 60 ? (int)text.length : 60, text.text, r->start.line,
               title ? ", or start that line with # if the rows belong together" : "");
}

static int clear_gap(const heading *h, gap g, message *error)
{
    for (table_cursor at = g.start; at.at < g.end.at;) {
        if (table_comment(at.at)) {
            table_skip_line(&at);
            continue;
        }
        const record r = table_split_record(at, 0);
        const uint64_t key = key_of(text_of(&r));
        at = r.next;
        if (!r.width) {
            g.apart = 1;
            continue;
        }
        if (g.repeats && (key == h->header || is_among(key, h->lines, h->count))) {
            pass_over(h->t, &r, TABLE_REPEAT);
        } else if (is_rule(h, &r)) {
            pass_over(h->t, &r, TABLE_RULE);
            g.apart = 1;
        } else if (is_closing(h, &g, &r)) {
            pass_over(h->t, &r, TABLE_CLOSING);
            g.closed = 1;
        } else if (key != h->header &&
                   (is_other_heading(h, &g, &r) || is_other_header(h, &g, &r))) {
            return refuse_second_table(h->t, &g, &r, error);
        }
        g.under_header = key == h->header;
    }
    return 1;
}

/* Passes a line that starts with a value, as most do, without splitting the rest. */
static int skip_plain_row(table_cursor *at)
{
    table_cursor rest = *at;
    table_field first;
    table_next_field(&rest, &first);
    if (!table_has_digits(table_spell(first.text, first.length).kind)) return 0;
    if (at->at[strcspn(at->at, "\"\n")] == '"')
        *at = table_split_record(*at, 0).next;
    else
        table_skip_line(at);
    return 1;
}

/* Takes the gap that starts here, which may be empty, and the row that ends it. A doubtful header
 * is only repeated together with its title. */
static gap take_gap(const heading *h, table_cursor *at)
{
    gap g = {.start = *at, .end = *at};
    int header = 0, titled = 0;
    for (; *at->at; g.end = *at) {
        if (table_comment(at->at)) {
            table_skip_line(at);
            continue;
        }
        if (skip_plain_row(at)) break;
        const record r = table_split_record(*at, 0);
        const int again = r.names && key_of(text_of(&r)) == h->header, title = is_like_title(h, &r);
        *at = r.next;
        if (!again && !title && !is_wording(&r, h->layout->names)) break;
        header |= again;
        titled |= title;
    }
    g.repeats = header && (titled || !h->doubtful);
    return g;
}

int table_clear_asides(table *t, const table_layout *layout, message *error)
{
    heading h = {.t = t, .layout = layout};
    if (layout->names == layout->count) return 1; /* its rows are words too */
    note_heading(&h);
    for (table_cursor at = layout->rows; *at.at;)
        if (!clear_gap(&h, take_gap(&h, &at), error)) return 0;
    return 1;
}
