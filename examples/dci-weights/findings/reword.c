/* Rewords the library's messages, with flags, column names and lines in place of its own terms. */
#include "findings.h"

#include <stdlib.h>
#include <string.h>

const char *find_number(const char *original, const char *word, size_t *number, const char **rest)
{
    for (const char *at = strstr(original, word); at; at = strstr(at + 1, word)) {
        const char *digits = at + strlen(word);
        if (*digits < '0' || *digits > '9') continue;
        *number = strtoul(digits, NULL, 10);
        *rest = digits + strspn(digits, "0123456789");
        return at;
    }
    return NULL;
}

static void replace(message *text, const char *from, const char *to)
{
    const message old = *text;
    const char *at = strstr(old.text, from);
    if (at) say(text, "%.*s%s%s", (int)(at - old.text), old.text, to, at + strlen(from));
}

/* Turns "options.matrix_limit" in a message of the library's into "--matrix-limit". */
static void reword_option(const char *original, message *reworded)
{
    static const char prefix[] = "options.";
    const char *start = strstr(original, prefix), *field = start ? start + strlen(prefix) : "";
    const flag_id f = flag_for_field(field);
    if (f == FLAG_COUNT)
        say(reworded, "%s", original);
    else
        say(reworded, "%.*s%s%s", (int)(start - original), original, FLAGS[f].name,
            field + strcspn(field, " ,;:."));
}

void reword_advice(const char *original, message *text)
{
    reword_option(original, text);
    replace(text, "Use principal axes", "Give --axes principal");
    replace(text, "use principal axes", "give --axes principal");
    replace(text, "default cells or entropy", "default method and cells, or --method entropy");
}

void name_output(const problem *p, message *text)
{
    const message old = *text;
    message label;
    const char *rest;
    size_t axis;
    const char *at = find_number(old.text, "output ", &axis, &rest);
    if (at && axis < p->dim)
        say(text, "%.*s%s%s", (int)(at - old.text), old.text, output_label(p, axis, &label), rest);
}

int reword_error(const problem *p, const char *original, message *error)
{
    const int of_readings = strncmp(original, "observed", strlen("observed")) == 0;
    const dataset *d = of_readings ? p->observed : &p->predicted;
    message text, place;
    const char *rest;
    size_t row;
    reword_advice(original, &text);
    const char *at = find_number(text.text, "row ", &row, &rest);
    if (at && row < d->n && !(of_readings && (p->tables > 1 || d->blanks)))
        return say(error, "%.*s%s%s", (int)(at - text.text), text.text,
                   table_place(&d->table, d->rows[row], &place), rest);
    *error = text;
    name_output(p, error);
    return 0;
}
