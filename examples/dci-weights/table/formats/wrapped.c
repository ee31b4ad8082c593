/* Joins rows that wrap over several lines, as Fortran writes long records. */
#include "formats.h"

#include <stdlib.h>
#include <string.h>

enum {
    LEAST_REPEATS = 3, /* of a pattern of line lengths, to be believed without a header */
    TITLE_LINES = 2,   /* of numbers, such as counts, above the header */
    HEADER_LINES = 64  /* the most that names may wrap over */
};

/* The top of a table whose fields are set apart by blanks. */
typedef struct {
    record names[HEADER_LINES]; /* the lines of words just above the numbers, in a ring */
    size_t name_lines;
    size_t counts[SAMPLE_ROWS], lines; /* fields on each line of numbers */
    table_cursor start;                /* of those */
    int labelled;                      /* some start with a word */
    int indented;                      /* they all start with a blank or a sign */
} sample;

/* A line of words this early is still the header, below a title that has numbers. */
static void take_sample(table_cursor at, sample *s)
{
    for (size_t seen = 0; *at.at && s->lines < SAMPLE_ROWS && seen < 2 * SAMPLE_ROWS; seen++) {
        const char *words = table_comment(at.at);
        const table_cursor line = at;
        table_skip_line(&at);
        if (words && s->lines) continue;
        record r = table_split_record(line, 1);
        if (!r.width) continue;
        if (words || r.names > r.values || r.names > (size_t)r.starts_with_name ||
            (!r.values && !s->lines)) {
            if (s->lines > TITLE_LINES || (r.values && s->lines)) return;
            if (s->lines) s->name_lines = s->lines = 0;
            r = table_split_record((table_cursor){words ? words : line.at, line.line, TABLE_WORDS},
                                   1);
            r.comment = words != NULL;
            s->names[s->name_lines++ % HEADER_LINES] = r;
            if (r.values) s->name_lines = 0;
            continue;
        }
        if (memchr(line.at, '\t', (size_t)(at.at - line.at)))
            return; /* tabs may hide empty cells */
        if (!s->lines) s->start = line;
        s->indented = (s->indented || !s->lines) && (*line.at == ' ' || *line.at == '-');
        s->labelled = (s->labelled && s->lines) || r.names;
        s->counts[s->lines++] = r.count;
    }
}

/* The last line of words, or for `back` > 0 an earlier one. */
static const record *name_line(const sample *s, size_t back)
{
    return &s->names[(s->name_lines - 1 - back) % HEADER_LINES];
}

/* How many of the lines above the numbers hold `width` names between them; or 0. */
static size_t header_lines(const sample *s, size_t width)
{
    size_t names = 0, lines = 0;
    for (; names < width && lines < s->name_lines && lines < HEADER_LINES; lines++) {
        if (lines > 0 && (name_line(s, lines)->comment || name_line(s, 0)->comment)) return 0;
        names += name_line(s, lines)->count;
    }
    return names == width ? lines : 0;
}

static int repeats(const sample *s, size_t period)
{
    for (size_t i = period; i < s->lines && i < LEAST_REPEATS * period; i++)
        if (s->counts[i] != s->counts[i - period]) return 0;
    return 1;
}

/* Whether some line above could be the header of rows that do not wrap. */
static int has_plain_header(const sample *s)
{
    static const char ways[] = {' ', ',', ';', TABLE_WORDS, TABLE_GAPS, TABLE_PHRASES};
    for (size_t back = 0; back < s->name_lines && back < HEADER_LINES; back++) {
        table_cursor at = name_line(s, back)->start;
        for (size_t i = 0; i < sizeof ways; i++) {
            at.separator = ways[i];
            if (table_split_record(at, 1).count == s->counts[0]) return 1;
        }
    }
    return 0;
}

/* Whether the line above the numbers is more likely their names than a title of as many words. */
static int is_believable(const sample *s, const table_options *options)
{
    const record *line = name_line(s, 0);
    const char *list = options->expected ? options->expected : "";
    const table_span expected = {list, strcspn(list, ",[(")};
    if (has_plain_header(s)) return 0;
    if (!options->headerless || (s->indented && !line->comment)) return 1;
    table_cursor at = line->start;
    for (size_t k = 0; k < line->count; k++) {
        table_field f;
        table_next_field(&at, &f);
        size_t length = 0;
        while (length < f.length && !strchr(",[(", f.text[length])) length++;
        if (length && table_same_span((table_span){f.text, length}, expected)) return 1;
    }
    return 0;
}

/* The lines in a row, or 0 if rows do not wrap. Where all lines are as long, only the header can
 * tell, and *doubt is set. */
static size_t find_period(const sample *s, const table_options *options, size_t *width, int *doubt)
{
    const size_t names = s->name_lines ? name_line(s, 0)->count : 0, first = s->counts[0];
    *width = first;
    *doubt = 1;
    for (size_t period = 2; 2 * period <= s->lines; period++) {
        const size_t last = s->counts[period - 1];
        *width += last;
        *doubt &= last == first;
        if (!repeats(s, period)) continue;
        if (*doubt) {
            if (names != *width) continue;
            const int whole = s->lines == SAMPLE_ROWS || s->lines % period == 0;
            return first > 1 && whole && !s->labelled && is_believable(s, options) ? period : 0;
        }
        if (header_lines(s, *width)) return period;
        /* Under a header that fits the first line, the short lines are failed runs. */
        const int plain = !has_plain_header(s) && !s->labelled && last < s->counts[period - 2];
        return plain && s->lines >= LEAST_REPEATS * period ? period : 0;
    }
    return 0;
}

/* Copies the next `lines` lines that have fields as one, followed by the line ends that it lost.
 * Returns the number of a line that does not have its count of fields, or 0. The file may stop
 * anywhere, which leaves a short row. */
static size_t join_lines(table_cursor *at, size_t lines, const size_t *counts, char **out)
{
    const size_t first = at->line;
    for (size_t i = 0; i < lines && *at->at;) {
        const table_cursor line = *at;
        table_skip_line(at);
        const size_t count = table_comment(line.at) ? 0 : table_split_record(line, 1).width;
        if (count == 0 && i == 0) break;
        if (count == 0) continue;
        if (counts && count != counts[i] && (count > counts[i] || at->at[strspn(at->at, " \n")]))
            return line.line;
        memcpy(*out, line.at, (size_t)(at->at - line.at));
        *out += at->at - line.at;
        (*out)[-1] = ' ';
        i++;
    }
    memset(*out, '\n', at->line - first);
    *out += at->line - first;
    return 0;
}

static int join_rows(table *t, const sample *s, size_t width, message *error)
{
    const size_t size = strlen(t->text), names = header_lines(s, width);
    table_cursor at = names > 1 ? name_line(s, names - 1)->start : s->start;
    char *text = size < UINT32_MAX / 2 ? malloc(2 * size + 1) : NULL, *out = text;
    if (!text) return no_memory(t->name, error);
    at.separator = ' ';
    memcpy(out, t->text, (size_t)(at.at - t->text));
    out += at.at - t->text;
    if (names > 1) join_lines(&at, names, NULL, &out);
    size_t odd = 0;
    while (*at.at && !odd) odd = join_lines(&at, t->wrap, s->counts, &out);
    *out = '\0';
    free(t->text);
    t->text = text;
    return !odd || say(error,
                       "%s, line %zu: rows wrap over %zu lines from line %zu on, but this "
                       "line breaks the pattern",
                       t->name, odd, t->wrap, s->start.line);
}

int table_unwrap(table *t, const table_options *options, size_t first_line, message *error)
{
    sample *s = calloc(1, sizeof *s);
    if (!s) return no_memory(t->name, error);
    take_sample(table_seek_line(t->text, first_line), s);
    size_t width;
    int doubt = 0;
    t->wrap = find_period(s, options, &width, &doubt);
    t->wrap_doubt = t->wrap && doubt;
    const int fine = !t->wrap || join_rows(t, s, width, error);
    free(s);
    return fine;
}
