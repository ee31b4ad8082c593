/* Finds the separator: splits the top of the file each way that it might be meant, and keeps the
 * way that gives rows of numbers under a row of names. */
#include "layout.h"

#include <string.h>

/* ---- One separator --------------------------------------------------------------------------- */

/* The commonest of n sizes; of equally common ones, the last, as titles come first. */
static size_t commonest(const size_t *sizes, size_t n)
{
    size_t best = 0, most = 0;
    for (size_t i = n; i > 0 && most <= n / 2; i--) {
        size_t same = 0;
        for (size_t j = 0; j < i; j++) same += sizes[j] == sizes[i - 1];
        if (same <= most) continue;
        best = sizes[i - 1];
        most = same;
    }
    return best;
}

static void measure_rows(trial *t)
{
    size_t counts[SAMPLE_ROWS], widths[SAMPLE_ROWS], names[SAMPLE_ROWS];
    size_t digits[SAMPLE_ROWS], commas[SAMPLE_ROWS], n = 0;
    table_cursor at = t->top;
    for (size_t i = 0; i < SAMPLE_ROWS; i++) {
        const record r = table_take_record(&at);
        if (!r.values) continue;
        t->spaced += r.spaced;
        counts[n] = r.count;
        widths[n] = r.width;
        names[n] = r.names;
        digits[n] = r.digits;
        commas[n++] = r.commas;
    }
    t->rows = n;
    t->count = commonest(counts, n);
    t->width = commonest(widths, n);
    t->names = commonest(names, n);
    for (size_t i = 0; i < n; i++) {
        t->irregular += counts[i] != t->count && names[i] == t->names;
        t->digits += names[i] == t->names ? digits[i] : 0;
        t->commas += names[i] == t->names ? commas[i] : 0;
    }
}

static trial try_separator(const task *job, char separator)
{
    trial t = {.top = {job->top.at, job->top.line, separator}};
    measure_rows(&t);
    if (t.count == 1 && separator != '\n') t.rows = 0; /* it separates nothing */
    if (t.rows) table_find_header(&t, job);
    return t;
}

/* ---- The choice ------------------------------------------------------------------------------ */

/* Whether the header is short or had to be split in another way than the rows, or blanks leave
 * commas in the cells, as they do in "1, 2". */
static int is_strained(const trial *t)
{
    const char rows = t->top.separator, header = t->header.start.separator;
    const int alike = header == rows || (rows == ' ' && header <= TABLE_VECTORS);
    return !alike || t->indexed || (rows == ' ' && t->commas > 0);
}

/* Positive if a is the better by the evidence that outweighs all else, negative if b is. */
static int compare_plainly(const trial *a, const trial *b)
{
    if (a->rows > 2 * b->rows) return 1;
    if (b->rows > 2 * a->rows) return -1;
    if (!has_header(a) || !has_header(b)) return has_header(a) - has_header(b);
    if (b->top.separator == '\n') return 0; /* any comment fits a single column */
    return is_strained(b) - is_strained(a);
}

static trial best_of_marks(const task *job)
{
    trial best = try_separator(job, '\t');
    for (const char *separator = ";,"; *separator; separator++) {
        const trial t = try_separator(job, *separator);
        const int order = compare_plainly(&t, &best);
        const int finer = t.digits == best.digits ? t.width > best.width : t.digits > best.digits;
        if (order > 0 || (order == 0 && finer)) best = t;
    }
    return best;
}

/* Single blanks separate thousands where the header fits only then: "T (K)" above "1 418,5". */
static trial best_of_blanks(const task *job)
{
    const trial blanks = try_separator(job, ' ');
    if (!blanks.rows) return try_separator(job, '\n');
    if (has_header(&blanks) && !blanks.header.units && (!blanks.indexed || blanks.counted))
        return blanks;
    trial wide = try_separator(job, TABLE_GAPS);
    if (!wide.rows) wide = try_separator(job, '\n');
    const int named = has_header(&wide) && !(wide.header.comment && wide.count == 1);
    const int all_rows = 10 * wide.rows >= 9 * blanks.rows || wide.rows + 1 >= blanks.rows;
    return named && wide.spaced && all_rows && wide.names <= blanks.names ? wide : blanks;
}

/* Unsplit, "9,0.5" or "9,ok" looks like a name above the number "10,2", and "a,q" like one
 * name above rows of which some are not numbers. */
static int misses_rows(const trial *blanks, const trial *marks)
{
    const table_cursor line = blanks->header.start;
    if (marks->rows <= blanks->rows || !line.at) return 0;
    if (line.line >= marks->first.start.line) return 1;
    if (line.line == marks->header.start.line && blanks->count == 1) return 1;
    const record r =
        table_split_record((table_cursor){line.at, line.line, marks->top.separator}, 0);
    return has_header(marks) && line.line >= marks->body.line && r.values &&
           r.count == marks->count;
}

/* Blanks occur inside names and text, so they separate only where no mark does as well. Returns
 * NULL if every comma could as well be a decimal mark as a separator. */
static const trial *choose(const trial *marks, const trial *blanks, char decimal)
{
    if (misses_rows(blanks, marks)) return marks;
    const int order = compare_plainly(marks, blanks);
    if (order != 0 || marks->rows == 0) return order > 0 ? marks : blanks;
    /* At its commas, "1,5 200,5" has as many digits, if the blank separates thousands. */
    const size_t bonus = marks->top.separator == ',' && marks->spaced;
    if (!blanks->names && !blanks->irregular && blanks->digits + bonus > marks->digits)
        return blanks;
    if (marks->top.separator == '\t')
        return marks->irregular && !blanks->irregular ? blanks : marks;
    if (marks->top.separator != ',') return marks;
    /* A title with a comma above "q", "1,5" fits as a header, but the real one is nearer. */
    const int nearer = !blanks->commas && blanks->body.line > marks->body.line;
    if (has_header(marks)) return nearer ? blanks : marks;
    if (blanks->commas || decimal == '.') return marks;
    return decimal == ',' ? blanks : NULL;
}

/* Spreadsheets take a first line "sep=;" to name the separator. Returns it, or 0. */
static char declared_separator(table_cursor *top)
{
    const char *line = top->at + (*top->at == '"');
    if (strncmp(line, "sep=", 4) != 0 || !strchr(",;|\t ", line[4])) return 0;
    table_skip_line(top);
    return line[4];
}

static int is_same_field(table_field a, table_field b)
{
    return a.length > 0 && a.length == b.length && memcmp(a.text, b.text, a.length) == 0;
}

/* Without any number, a text is a table if its lines have the fields of the first, which is then
 * the header, and a word comes again in the first or the last column. */
static int try_words(const task *job, char separator, trial *t)
{
    table_cursor at = job->header.at ? job->header : job->top;
    at.separator = separator;
    const record header = table_take_record(&at), first = table_take_record(&at);
    if (job->no_header || !header.names || (header.count == 1 && separator != '\n')) return 0;
    *t = (trial){
        .body = header.next, .count = header.count, .names = header.count, .header = header};
    record before = first;
    for (size_t i = 0; i < SAMPLE_ROWS && before.count == header.count; i++) {
        const record r = table_take_record(&at);
        if (is_same_field(r.first, first.first) || is_same_field(r.last, first.last) ||
            is_same_field(r.first, before.first) || is_same_field(r.last, before.last))
            return 1;
        before = r;
    }
    return 0;
}

static int explain_no_rows(const table *t, table_cursor at, message *error)
{
    at.separator = '\n';
    const record first = table_take_record(&at), second = table_take_record(&at);
    if (!first.width) return say(error, "%s is empty, or has only comments", t->name);
    if (!second.width)
        return say(error, "%s has no rows below line %zu (lines that start with # are comments)",
                   t->name, first.start.line);
    const size_t length = strcspn(second.start.at, "\n");
    return say(error, "%s has no row of numbers in its first %d lines; line %zu is \"%.*s\"",
               t->name, SAMPLE_ROWS, second.start.line, length < 60 ? (int)length : 60,
               second.start.at);
}

/* Only comments may precede a table that has no header: any other line may be one, misread. */
static int check_header(const table *t, const trial *found, const task *job, message *error)
{
    const record *first = &found->first, *before = &found->before;
    if (found->count > TABLE_MAX_COLUMNS)
        return say(error, "%s has more than %d columns, which is the limit", t->name,
                   TABLE_MAX_COLUMNS);
    if (has_header(found)) return 1;
    if (job->header.at)
        return say(error,
                   "%s: line %zu, given as --header-line, does not have a field for each of "
                   "the %zu on line %zu",
                   t->name, job->header.line, first->count, first->start.line);
    if (before->names && !before->values)
        return say(error,
                   "%s, line %zu: the row has %zu fields, but the header on line %zu has %zu "
                   "(if that is not a header, start it with # or give --skip-lines)",
                   t->name, first->start.line, first->count, before->start.line, before->count);
    return job->headerless ||
           say(error, "%s has no header above line %zu; add one, or give --outputs", t->name,
               first->start.line);
}

static int run_trials(const table *t, const task *job, trial *chosen, message *error)
{
    const trial marks = job->declared ? try_separator(job, job->declared) : best_of_marks(job);
    const trial blanks = best_of_blanks(job);
    const trial *found =
        job->declared && marks.rows ? &marks : choose(&marks, &blanks, job->decimal);
    *chosen = found ? *found : marks;
    for (const char *separator = "\t;,\n"; !chosen->rows && *separator; separator++)
        if (try_words(job, *separator, chosen)) return 1;
    if (!chosen->rows) return explain_no_rows(t, job->top, error);
    if (!check_header(t, chosen, job, error)) return 0;
    return found != NULL || say(error,
                                "%s, line %zu: the commas may separate columns or decimals; "
                                "give --decimal point or --decimal comma",
                                t->name, marks.first.start.line);
}

/* ---- What the user says ---------------------------------------------------------------------- */

static task obey(const table *t, task job, const table_lines *lines)
{
    size_t above = lines->skip;
    job.no_header = lines->header == TABLE_NO_HEADER;
    if (lines->header && !job.no_header) {
        job.header = table_seek_line(t->text, lines->header);
        if (lines->header > above) above = lines->header;
    }
    if (above >= job.top.line) job.top = table_seek_line(t->text, above + 1);
    return job;
}

/* Whether lines that were given for several files must have been meant for another: this one reads
 * well without them, and they reach into nothing but its ordinary rows. */
static int is_meant_for_another(const trial *guess, const table_lines *lines)
{
    if (lines->header == TABLE_NO_HEADER) return has_header(guess) && !lines->skip;
    if (!has_header(guess) && lines->header <= 1) return 0;
    size_t last = lines->header > lines->skip ? lines->header : lines->skip, rows = 0;
    last += !lines->header;
    for (table_cursor at = guess->body;; rows++) {
        const record r = table_take_record(&at);
        if (!r.width || r.start.line > last) return rows > 0;
        if (!is_usual_row(guess, &r)) return 0;
    }
}

static table_layout layout_of(const trial *t, int obeyed)
{
    return (table_layout){t->header.start, t->second.start, t->body,           t->count, t->names,
                          t->has_units,    t->indexed,      t->header.comment, obeyed};
}

int table_find_layout(const table *t, const table_options *options, char separator,
                      table_layout *layout, message *error)
{
    const table_lines *lines = &options->lines;
    const int told = lines->header || lines->skip;
    task job = {
        .top = {t->text, 1, 0}, .headerless = options->headerless, .decimal = options->decimal};
    job.declared = separator;
    if (!separator) job.declared = declared_separator(&job.top);

    trial guess, found;
    const int guessed = (!told || lines->shared) && run_trials(t, &job, &guess, error);
    if (guessed) *layout = layout_of(&guess, 0);
    if (!told || (guessed && is_meant_for_another(&guess, lines))) return guessed;
    job = obey(t, job, lines);
    if (!run_trials(t, &job, &found, error)) return guessed;
    *layout = layout_of(&found, 1);
    return 1;
}
