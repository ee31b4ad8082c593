/* Finds the outputs whose readings are words, such as pass and fail, and numbers the words. */
#include "problem.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

int is_blank(const char *cell)
{
    static const char *const marks[] = {"", "NA", "N/A", "#N/A", "NaN", "*", "."};
    for (size_t i = 0; i < sizeof marks / sizeof *marks; i++)
        if (table_same_name(cell, marks[i])) return 1;
    return 0;
}

size_t word_code(const sensor *s, const char *text)
{
    size_t code = 0;
    while (code < s->words && !table_same_name(s->vocabulary[code].text, text)) code++;
    return code;
}

static int holds_word(const table *t, size_t row, size_t column)
{
    double value;
    return !is_blank(table_cell(t, row, column)) &&
           table_number(t, row, column, &value) != TABLE_CODE;
}

table_value read_cell(const sensor *s, const table *t, size_t row, size_t column, double *value)
{
    if (!s->words || !holds_word(t, row, column)) return table_number(t, row, column, value);
    const size_t code = word_code(s, table_cell(t, row, column));
    *value = (double)code;
    return code < s->words ? TABLE_NUMBER : TABLE_TEXT;
}

int collect_words(const table *t, size_t column, sensor *s)
{
    if (t->row_count && t->columns[column].numeric) return 0;
    for (size_t row = 0; row < t->row_count; row++) {
        const char *cell = table_cell(t, row, column);
        if (word_code(s, cell) < s->words || !holds_word(t, row, column)) continue;
        if (s->words == MOST_WORDS || strlen(cell) >= WORD_BYTES) return 0;
        memcpy(s->vocabulary[s->words++].text, cell, strlen(cell) + 1);
    }
    return 1;
}

int has_classes(const table *t, size_t column)
{
    word_text room[MOST_WORDS];
    sensor s = {.vocabulary = room};
    size_t filled = 0;
    if (!collect_words(t, column, &s)) return 0;
    for (size_t row = 0; row < t->row_count; row++) filled += holds_word(t, row, column) != 0;
    return filled >= 2 * s.words && 2 * filled > t->row_count;
}

static int alphabetically(const void *a, const void *b)
{
    const unsigned char *x = a, *y = b;
    while (*x && tolower(*x) == tolower(*y)) x++, y++;
    return tolower(*x) - tolower(*y);
}

/* The observed words come first, so that their codes hold while a study adds runs. Their order is
 * not that of the rows, and makes fail, false and no 0. */
static int list_words(const problem *p, size_t axis, sensor *s)
{
    for (const dataset *d = p->observed; d < p->observed + p->tables; d++)
        for (size_t k = 0; k < d->dim; k++)
            if (d->axes[k] == axis && !collect_words(&d->table, d->outputs[k], s)) return 0;
    qsort(s->vocabulary, s->words, sizeof *s->vocabulary, alphabetically);
    return collect_words(&p->predicted.table, p->predicted.outputs[axis], s) && s->words > 0;
}

int learn_words(problem *p, message *error)
{
    message label;
    for (size_t axis = 0; axis < p->dim; axis++) {
        word_text room[MOST_WORDS];
        sensor found = {.vocabulary = room}, *s = &p->sensors[axis];
        if (!list_words(p, axis, &found)) {
            if (!s->words) continue;
            return say(error, "the runs have numbers for %s, or more than %d different words",
                       output_label(p, axis, &label), MOST_WORDS);
        }
        if (!s->vocabulary) s->vocabulary = calloc(MOST_WORDS, sizeof *room);
        if (!s->vocabulary) return say(error, "out of memory");
        memcpy(s->vocabulary, room, found.words * sizeof *room);
        s->words = found.words;
    }
    for (const law *l = p->laws; l < p->laws + p->law_count; l++)
        if (p->sensors[l->axis].words)
            return say(error, "--target names %s, whose readings are words",
                       output_label(p, l->axis, &label));
    return 1;
}
