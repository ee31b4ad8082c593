/* Decides which columns are the outputs, and pairs them across the tables. */
#include "problem.h"

#include <stdlib.h>
#include <string.h>

static int chosen_twice(const table *t, size_t column, message *error)
{
    message label;
    return say(error, "%s: %s is chosen twice, as an output or as the weights", t->name,
               table_label(t, column, &label));
}

static int add_output(dataset *d, size_t axis, size_t column, message *error)
{
    if (is_used(d, column)) return chosen_twice(&d->table, column, error);
    d->axes[d->dim] = axis;
    d->outputs[d->dim++] = column;
    return 1;
}

static int add_run_output(problem *p, size_t column, message *error)
{
    return add_output(&p->predicted, p->dim++, column, error);
}

static int no_partner(const table *predicted, const table *observed, const char *name,
                      message *error)
{
    message hint;
    say(&hint, " as named on line %zu of %s (%s)", observed->header_line, observed->name,
        table_same_name(name, "weight") ? "to weight the observations, give --observed-weight"
                                        : "to use only some columns, give --outputs");
    return no_such_column(predicted, name, hint.text, error);
}

static int no_outputs(const table *predicted, const dataset *d, message *error)
{
    const table *t = &d->table;
    message header;
    int words = 0;
    if (*d->unlike_words.text) return say(error, "%s", d->unlike_words.text);
    for (size_t k = 0, ours; k < t->column_count; k++)
        words |= table_find(predicted, t->columns[k].name, &ours) && has_classes(predicted, ours);
    return say(error, "%s has no named column of numbers; %s%s", t->name,
               describe_header(t, &header),
               words ? ". If its words are an output, name it in --outputs" : "");
}

/* Keeps a table's outputs in the order of their partners, which d->axes holds for now. */
static int insert_pair(const table *predicted, size_t partner, dataset *d, size_t column,
                       message *error)
{
    size_t i = d->dim++;
    for (; i > 0 && d->axes[i - 1] >= partner; i--) {
        if (d->axes[i - 1] == partner) return chosen_twice(predicted, partner, error);
        d->axes[i] = d->axes[i - 1];
        d->outputs[i] = d->outputs[i - 1];
    }
    d->axes[i] = partner;
    d->outputs[i] = column;
    return 1;
}

/* The names of an observed table choose. Only labels, such as a specimen's name or an unnamed row
 * index, may go without a partner: to pass over a misspelt output would change the answer. */
static int find_partners(const dataset *runs, dataset *d, message *error)
{
    const table *predicted = &runs->table, *observed = &d->table;
    for (size_t k = 0; k < observed->column_count; k++) {
        const char *name = observed->columns[k].name;
        if (observed->columns[k].unnamed || k == d->weight_column) continue;
        size_t partner, first;
        const size_t matches = table_find(predicted, name, &partner);
        int wanted =
            observed->columns[k].numeric || (matches && predicted->columns[partner].numeric);
        if (!wanted && matches && !pair_words(runs, partner, d, k, &wanted, error)) return 0;
        if (!wanted) continue;
        if (table_find(observed, name, &first) > 1) return repeated_name(observed, name, error);
        if (matches > 1) return repeated_name(predicted, name, error);
        if (matches == 0) return no_partner(predicted, observed, name, error);
        if (!insert_pair(predicted, partner, d, k, error)) return 0;
    }
    return d->dim > 0 || no_outputs(predicted, d, error);
}

/* The outputs are in the predicted table's order: the choice of cells may depend on the order of
 * the axes, and that of the observed columns or of the laws should not matter. `wanted` starts as
 * a zero for each column of the runs. */
static int gather_outputs(problem *p, unsigned char *wanted, message *error)
{
    const table *runs = &p->predicted.table;
    for (dataset *d = p->observed; d < p->observed + p->tables; d++) {
        if (!find_partners(&p->predicted, d, error)) return 0;
        for (size_t k = 0; k < d->dim; k++) wanted[d->axes[k]] = 1;
    }
    for (size_t i = 0, column = 0; i < p->law_count; i++) {
        if (!pick_span(runs, p->laws[i].column, "--target", &column, error)) return 0;
        wanted[column] = 1;
    }
    for (size_t column = 0; column < runs->column_count; column++)
        if (wanted[column] && !add_run_output(p, column, error)) return 0;
    for (dataset *d = p->observed; d < p->observed + p->tables; d++)
        for (size_t k = 0; k < d->dim; k++) d->axes[k] = axis_of(p, d->axes[k]);
    return 1;
}

static int outputs_from_list(const char *list, problem *p, message *error)
{
    for (size_t column = 0;; list++) {
        const table_span word = {list, strcspn(list, ",")};
        if (!pick_span(&p->predicted.table, word, "--outputs", &column, error) ||
            !add_run_output(p, column, error))
            return 0;
        list += word.length;
        if (!*list) return 1;
    }
}

/* A law for a column that --outputs lacks adds it. */
static int place_laws(problem *p, message *error)
{
    for (law *l = p->laws; l < p->laws + p->law_count; l++) {
        size_t column = 0;
        message label;
        if (!pick_span(&p->predicted.table, l->column, "--target", &column, error)) return 0;
        l->axis = axis_of(p, column);
        if (l->axis == p->dim && !add_run_output(p, column, error)) return 0;
        for (const law *other = p->laws; other < l; other++)
            if (other->axis == l->axis && (other->kind == LAW_MEAN) == (l->kind == LAW_MEAN))
                return say(error, "--target is given twice for %s",
                           output_label(p, l->axis, &label));
    }
    return 1;
}

static const char *output_name(const problem *p, size_t axis)
{
    return p->predicted.table.columns[p->predicted.outputs[axis]].name;
}

static int match_by_name(const problem *p, dataset *d, int some, message *error)
{
    for (size_t axis = 0; axis < p->dim; axis++) {
        const char *name = output_name(p, axis);
        size_t column;
        const size_t matches = table_find_like(
            &d->table, &p->predicted.table.columns[p->predicted.outputs[axis]], &column);
        if (some && (!*name || matches == 0)) continue;
        if (!*name)
            return say(error, "%s has no name for column %zu, so it cannot be found in %s",
                       p->predicted.table.name, p->predicted.outputs[axis] + 1, d->table.name);
        if (matches == 0) return no_such_column(&d->table, name, "", error);
        if (matches > 1) return repeated_name(&d->table, name, error);
        if (!add_output(d, axis, column, error)) return 0;
    }
    return d->dim > 0 ||
           no_such_column(&d->table, output_name(p, 0), " or any other of --outputs", error);
}

static int check_units(const problem *p, const dataset *d, message *error)
{
    const table *runs = &p->predicted.table;
    for (size_t k = 0; k < d->dim; k++) {
        const size_t our = p->predicted.outputs[d->axes[k]], their = d->outputs[k];
        const table_span a = table_unit(runs, our), b = table_unit(&d->table, their);
        message ours, theirs;
        if (table_same_unit(a, b)) continue;
        return say(error,
                   "the units differ: \"%s\" in %s is in %.*s, but \"%s\" in %s is in %.*s; "
                   "convert one of them, or spell them alike",
                   table_label(runs, our, &ours), runs->name, (int)a.length, a.text,
                   table_label(&d->table, their, &theirs), d->table.name, (int)b.length, b.text);
    }
    return 1;
}

/* Whether the table has an output's name above a column of words. */
static int names_words(const problem *p, const table *t)
{
    for (size_t axis = 0, column; axis < p->dim; axis++)
        if (table_find(t, output_name(p, axis), &column) && has_classes(t, column)) return 1;
    return 0;
}

int match_outputs(const problem *p, dataset *d, int some, message *error)
{
    int all;
    const int named = count_shared(&d->table, &p->predicted.table, d->weight_column, &all) > 0 ||
                      names_words(p, &d->table);
    return (named ? match_by_name(p, d, some, error) : match_by_position(p, d, error)) &&
           check_units(p, d, error);
}

static int outputs_from_observed(problem *p, message *error)
{
    unsigned char *wanted = calloc(p->predicted.table.column_count, 1);
    int fine = wanted ? gather_outputs(p, wanted, error) : say(error, "out of memory");
    free(wanted);
    for (size_t t = 0; fine && t < p->tables; t++) fine = check_units(p, &p->observed[t], error);
    return fine;
}

int choose_outputs(const char *list, problem *p, message *error)
{
    const int some = p->tables + p->law_count > 1;
    int fine = list ? outputs_from_list(list, p, error) : outputs_from_observed(p, error);
    for (size_t t = 0; list && fine && t < p->tables; t++)
        fine = match_outputs(p, &p->observed[t], some, error);
    return fine && place_laws(p, error);
}
