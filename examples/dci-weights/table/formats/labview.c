/* Blanks out the settings above each segment of a LabVIEW .lvm file, which leaves a plain table. */
#include "formats.h"

#include <string.h>

/* Each segment of a .lvm file has lines of settings, an end mark, the names, and then rows, which
 * start with a number or a separator. Settings such as "Samples 10 10" must not pass for rows. */
#define END_MARK "***End_of_Header***"

static int is_labview(char *text)
{
    for (size_t i = 0; *text && i < SAMPLE_ROWS; i++, text = table_next_line(text))
        if (table_starts_with(text, END_MARK)) return 1;
    return 0;
}

static int is_row(const char *line)
{
    line += strspn(line, "\t,; ");
    const table_value kind = table_spell(line, strcspn(line, "\t,; \n")).kind;
    return table_has_digits(kind) || kind == TABLE_NOT_FINITE;
}

static void clear_lines(char *from, const char *to, const char *kept)
{
    for (char *line = from; line < to; line = table_next_line(line))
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
    for (char *line = t->text; *line; line = table_next_line(line), number++) {
        char *next = table_next_line(line);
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
