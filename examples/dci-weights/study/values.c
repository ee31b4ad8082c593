/* Fits what a run printed to the study's columns: checks each value, and adds the predictions. */
#include "study.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A model may print a parameter back rounded: to six digits, or to this share of its guess's sd. */
static const double ROUNDING = 1e-5, SHARE_OF_GUESS = 1e-3;

static int check_echo(const law *guess, const char *name, double printed, double drawn,
                      message *why)
{
    double mean, deviation;
    law_moments(guess, &mean, &deviation);
    const double slack = fmax(ROUNDING * fabs(drawn), SHARE_OF_GUESS * deviation);
    return fabs(printed - drawn) <= slack ||
           say(why,
               "the model printed %s = %.7g, but that is a --guess, and was %.7g. Give the "
               "output or the guess another name",
               name, printed, drawn);
}

/* The unit of an output in the observed tables, if they give one. */
static table_span measured_unit(const problem *p, size_t axis)
{
    for (const dataset *d = p->observed; d < p->observed + p->tables; d++)
        for (size_t k = 0; k < d->dim; k++)
            if (d->axes[k] == axis && table_unit(&d->table, d->outputs[k]).length)
                return table_unit(&d->table, d->outputs[k]);
    return table_span_of("");
}

/* Stricter than for tables: no unit is not any unit, and a program means the case of m and M. */
static int is_same_unit(table_span a, table_span b)
{
    if (!a.length || !b.length) return a.length == b.length;
    return table_same_unit(a, b) && !(*a.text == 'm' && *b.text == 'M') &&
           !(*a.text == 'M' && *b.text == 'm');
}

/* `axis` is p->dim for a prediction. Only the others may go without their unit, as the user gave
 * it. */
static int check_unit(const problem *p, const table_column *column, size_t axis, const char *name,
                      const printed_value *one, message *why)
{
    table_span ours, theirs;
    const table_span bare = table_bare_name(column->name, &ours);
    table_bare_name(name, &theirs);
    const int spelt_out = theirs.length && table_same_name(column->name, name);
    if (*one->after || table_same_span(bare, table_span_of(name)))
        theirs = table_span_of(one->after);
    if (!theirs.length && (axis < p->dim || column->strict)) return 1;
    if (spelt_out && !is_same_unit(ours, theirs))
        ours.length = 0; /* the brackets are part of the name, as in v(out) */
    else if (!ours.length && axis < p->dim)
        ours = measured_unit(p, axis);
    if (is_same_unit(ours, theirs)) return 1;
    message printed = {"no unit"}, kept = {"has no unit"};
    if (theirs.length) say(&printed, "\"%.*s\"", (int)theirs.length, theirs.text);
    if (ours.length) say(&kept, "is in %.*s", (int)ours.length, ours.text);
    return say(why,
               "the model printed %s with %s, but the column \"%s\" %s. Only its own unit may "
               "follow a number, as in \"t = 2 ms\" for a column \"t [ms]\"; nothing is converted",
               name, printed.text, column->name, kept.text);
}

static int put_with_unit(buffer *b, const char *name, const char *unit)
{
    put_text(b, name);
    if (*unit) put_text(b, " ["), put_text(b, unit), put_text(b, "]");
    return !b->failed;
}

int adopt_units(const problem *p, const printout *out, const size_t *places, const size_t *wanted,
                table *columns)
{
    for (size_t axis = 0; axis < p->dim; axis++) {
        table_column *column = &columns->columns[wanted[axis]];
        table_span own;
        table_bare_name(column->name, &own);
        if (own.length || measured_unit(p, axis).length || guess_for(p, wanted[axis])) continue;
        const char *unit = p->sensors[axis].words ? "" : out->values[places[wanted[axis]]].after;
        buffer name = {0};
        if (!*unit || !may_be_unit(unit)) continue;
        if (!put_with_unit(&name, column->name, unit)) return free(name.text), 0;
        free((void *)column->name);
        column->name = name.text;
    }
    return 1;
}

int check_values(const problem *p, const printout *out, const table *columns, const size_t *places,
                 const size_t *wanted, const double *draw, message *why)
{
    for (size_t i = 0; i < out->names.column_count; i++) {
        const char *name = out->names.columns[i].name;
        const size_t column = names_find(columns, name);
        const law *guess = guess_for(p, column);
        if (guess && !is_nan(out->values[i].number) &&
            !check_echo(guess, name, out->values[i].number, draw[column], why))
            return 0;
    }
    for (size_t k = 0; k < columns->column_count; k++) {
        if (places[k] == TABLE_NO_COLUMN || is_nan(out->values[places[k]].number)) continue;
        size_t axis = 0;
        while (axis < p->dim && wanted[axis] != k) axis++;
        if (!check_unit(p, &columns->columns[k], axis, out->names.columns[places[k]].name,
                        &out->values[places[k]], why))
            return 0;
    }
    return 1;
}

int add_predictions(const printout *out, const size_t *places, table *columns)
{
    const size_t known = columns->column_count;
    for (size_t i = 0; i < out->names.column_count; i++) {

        size_t k = 0;
        while (k < known && places[k] != i) k++;
        if (k < known) continue;
        buffer name = {0};
        const int fine =
            put_with_unit(&name, out->names.columns[i].name, out->values[i].after) &&
            (names_have(columns, name.text) || names_add(columns, table_span_of(name.text)));
        free(name.text);
        if (!fine) return 0;
    }
    return 1;
}
