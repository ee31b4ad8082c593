/* Rewrites text that hides a plain table: behind % comments, brackets, or a LabVIEW preamble. Each
 * pass works in place, and only if the top of the file calls for it. */
#include "table_trial.h"

#include <string.h>

static char *next_line(char *line) { return line + strcspn(line, "\n") + 1; }

/* ---- Comments that start with % or ! --------------------------------------------------------- */

/* A single such line may be a header whose first name is "%RH" or "% solids". */
static int may_be_names(const char *mark)
{
    return mark[1] != ' ' || mark[strcspn(mark, ",;\t\n")] != '\n';
}

int table_mark_comments(char *text, int even_one)
{
    char *first = NULL;
    int changed = 0;
    for (char *line = text; *line; line = next_line(line)) {
        char *start = line + strspn(line, " \t");
        if (*start == '\n' || *start == '#') continue;
        if (*start != '%' && *start != '!') break;
        if (!first) first = start;
        if (start == first && !even_one && may_be_names(start)) continue;
        *first = '#';
        memset(start, '#', strspn(start, "%!"));
        changed = 1;
    }
    return changed;
}

/* ---- Vectors in brackets --------------------------------------------------------------------- */

/* Whether the line has only numbers, and brackets round two or more: (1.5) may mean -1.5. */
static int has_vectors(const char *at)
{
    size_t depth = 0, inside = 0, vectors = 0;
    for (at += strspn(at, " \t"); *at != '\n'; at += strspn(at, " \t")) {
        const size_t length = strcspn(at, " \t\n()");
        if (length && table_spell(at, length).kind == TABLE_TEXT) return 0;
        if (*at == ')' && (depth-- == 0 || inside < 2)) return 0;
        vectors += *at == ')';
        depth += *at == '(';
        inside = *at == '(' ? 0 : inside + (length > 0);
        at += length ? length : 1;
    }
    return vectors > 0 && depth == 0;
}

int table_open_vectors(char *text)
{
    size_t found = 0, others = 0;
    for (char *line = text; *line && (found || others < SAMPLE_ROWS); line = next_line(line)) {
        if (table_comment(line)) continue;
        if (!has_vectors(line)) {
            others++;
            continue;
        }
        found++;
        for (char *c = line; *c != '\n'; c++)
            if (*c == '(' || *c == ')' || *c == '\t') *c = ' ';
    }
    return found > 0;
}

/* ---- LabVIEW's preambles --------------------------------------------------------------------- */

/* Each segment of a .lvm file has lines of settings, an end mark, the names, and then rows, which
 * start with a number or a separator. Settings such as "Samples 10 10" must not pass for rows. */
#define END_MARK "***End_of_Header***"

static int is_labview(char *text)
{
    for (size_t i = 0; *text && i < SAMPLE_ROWS; i++, text = next_line(text))
        if (table_starts_with(text, END_MARK)) return 1;
    return 0;
}

static int is_row(const char *line)
{
    line += strspn(line, "\t,; ");
    const table_value kind = table_spell(line, strcspn(line, "\t,; \n")).kind;
    return kind == TABLE_NUMBER || kind == TABLE_NOT_FINITE;
}

static void clear_lines(char *from, const char *to, const char *kept)
{
    for (char *line = from; line < to; line = next_line(line))
        if (line != kept) memset(line, ' ', strcspn(line, "\n"));
}

static int same_line(const char *a, const char *b)
{
    const size_t length = strcspn(a, "\n");
    return length == strcspn(b, "\n") && memcmp(a, b, length) == 0;
}

static void note_setting(char *line, size_t number, table_preamble *preamble)
{
    const char *value = line + strcspn(line, "\t,;\n");
    if (*value == '\n') return;
    if (table_starts_with(line, "Decimal_Separator") && strchr(".,", value[1]))
        preamble->decimal = value[1];
    if (table_starts_with(line, "X_Value")) preamble->separator = *value;
    if (table_starts_with(line, "Y_Unit_Label") && !memchr(line, '"', strcspn(line, "\n"))) {
        preamble->units = (table_cursor){line, number, *value};
        *line = '#';
    }
}

int table_clear_preambles(table *t, table_preamble *preamble, message *error)
{
    t->labview = is_labview(t->text);
    if (!t->labview) return 1;
    char *settings = t->text; /* where the lines start that an end mark would clear */
    const char *names = NULL;
    int ended = 0, special = 0;
    size_t number = 1;
    for (char *line = t->text; *line; line = next_line(line), number++) {
        char *next = next_line(line);
        if (!names) note_setting(line, number, preamble);
        special |= table_starts_with(line, "***Start_Special***");
        if (table_starts_with(line, END_MARK) || table_starts_with(line, "***End_Special***")) {
            clear_lines(settings, next, preamble->units.at);
            settings = next;
            ended = 1;
            special = 0;
        } else if (table_starts_with(line, "X_Value")) {
            if (names && !same_line(names, line))
                return say(error,
                           "%s, line %zu: this segment has other channels than the "
                           "first; save each to a file of its own",
                           t->name, number);
            if (names) clear_lines(line, next, NULL);
            if (!names) names = line;
            settings = next;
        } else if (ended && !special && is_row(line)) {
            settings = next;
        }
    }
    return 1;
}
