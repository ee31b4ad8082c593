/* Decides which columns of the runs are the parameters. */
#include "problem.h"

#include <stdlib.h>
#include <string.h>

int is_spare(const problem *p, size_t column)
{
    const table_column *own = &p->predicted.table.columns[column];
    const int index = own->unnamed && (*own->name || column == 0);
    return own->numeric && !index && !is_used(&p->predicted, column);
}

/* A column that an observed table has too is an output, or a label, that --outputs left out. */
static int is_observed(const problem *p, size_t column)
{
    const char *name = p->predicted.table.columns[column].name;
    size_t theirs;
    for (const dataset *d = p->observed; *name && d < p->observed + p->tables; d++)
        if (table_find(&d->table, name, &theirs) && !is_used(d, theirs)) return 1;
    return 0;
}

/* A parameter may also be an output, if it was measured itself. */
static int add_parameter(problem *p, table_span word, message *error)
{
    const table *t = &p->predicted.table;
    message label;
    size_t column = 0;
    if (!pick_span(t, word, "--parameters", &column, error)) return 0;
    if (is_parameter(p, column) || !t->columns[column].numeric)
        return say(error, "--parameters names %s%s", table_label(t, column, &label),
                   t->columns[column].numeric ? " twice" : ", which has no numbers");
    p->parameters[p->parameter_count++] = column;
    return 1;
}

int choose_parameters(const char *list, problem *p, message *error)
{
    const size_t columns = p->predicted.table.column_count;
    p->parameters = calloc(columns, sizeof *p->parameters);
    if (!p->parameters) return say(error, "out of memory");
    for (size_t j = 0; !list && j < p->file.guesses.count; j++)
        p->parameters[p->parameter_count++] = j;
    for (size_t k = 0; !list && !is_study(p) && k < columns; k++)
        if (is_spare(p, k) && !is_observed(p, k)) p->parameters[p->parameter_count++] = k;
    while (list) {
        const table_span word = {list, strcspn(list, ",")};
        if (!add_parameter(p, word, error)) return 0;
        list = list[word.length] ? list + word.length + 1 : NULL;
    }
    return 1;
}

void take_other_columns(problem *p)
{
    dataset *d = &p->predicted;
    for (size_t k = 0; k < d->table.column_count; k++) {
        if (!is_spare(p, k) || is_parameter(p, k)) continue;
        d->axes[d->dim] = p->dim++;
        d->outputs[d->dim++] = k;
    }
}
