/* Works out which columns hold numbers, and what points and commas mean in each. */
#include "layout.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    size_t numbers, texts;
    int doubtful_point; /* it has a cell like 1.234 */
} tally;

static char other_mark(char mark) { return mark == '.' ? ',' : '.'; }

static void survey_cell(const char *cell, table_column *column, tally *seen)
{
    const size_t length = strlen(cell);
    const table_spelling spelling = table_spell(cell, length);
    seen->numbers += (size_t)table_has_digits(spelling.kind);
    seen->texts += spelling.kind == TABLE_TEXT && !table_is_placeholder(cell, length) &&
                   table_limit_word((table_span){cell, length}) == TABLE_TEXT;
    seen->doubtful_point |= spelling.doubtful == '.';
    if (!column->decimal) column->decimal = spelling.decimal;
    if (!column->group) column->group = spelling.group;
}

/* The decimal mark under which to read 1.234 or 1,234, whose mark is `mark`; or 0. The nearest
 * evidence counts first. Thousands need proof from the column, or the user's word. */
static char settle(const table *t, const table_column *column, const tally *seen, char mark,
                   char given)
{
    const char other = other_mark(mark);
    const int proved = mark == '.' ? t->points : t->commas;
    const int opposed = mark == '.' ? t->commas : t->points;
    if (column->decimal == mark) return mark;
    if (column->group == mark || (column->decimal == other && given == other)) return other;
    if (column->decimal == other) return 0;
    if (!opposed && (proved || (mark == '.' && t->separator == ','))) return mark;
    if (given) return given;
    /* Semicolons are what spreadsheets use where the comma is the decimal mark. */
    if (!opposed && (mark == '.' || (t->separator == ';' && !seen->doubtful_point))) return mark;
    return 0;
}

int table_survey_columns(table *t, char decimal)
{
    tally *seen = calloc(t->column_count, sizeof *seen);
    if (!seen) return 0;
    for (size_t row = 0; row < t->row_count; row++)
        for (size_t k = 0; k < t->column_count && k < t->rows[row].count; k++)
            survey_cell(table_cell(t, row, k), &t->columns[k], &seen[k]);

    for (size_t k = 0; k < t->column_count; k++) {
        table_column *column = &t->columns[k];
        column->numeric = seen[k].numbers > 0 && seen[k].numbers >= seen[k].texts;
        t->points |= column->numeric && column->decimal == '.';
        t->commas |= column->numeric && column->decimal == ',';
    }
    for (size_t k = 0; k < t->column_count; k++) {
        table_column *column = &t->columns[k];
        /* Where nothing else has decimal commas, 192.168.100.200 is a name. */
        if (column->group == '.' && !t->commas && decimal != ',') column->group = 0;
        column->point_reading = settle(t, column, &seen[k], '.', decimal);
        column->comma_reading = settle(t, column, &seen[k], ',', decimal);
    }
    free(seen);
    return 1;
}
