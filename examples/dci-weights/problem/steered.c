/* Plans the columns of a study's runs, and finds which runs are plain draws from the guess. */
#include "problem.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Of a KS distance times the root of the count. Chance passes it about once in 10,000. */
static const double MOST_DISTANCE = 2.2;

static int add_needed(table *names, table_span name)
{
    message whole;
    size_t column;
    name = table_trim(name);
    say(&whole, "%.*s", (int)name.length, name.text);
    table_find(names, whole.text, &column);
    return (column != TABLE_NO_COLUMN && column < names->own_count) || names_add(names, name);
}

/* A name that an earlier table had is the same output, but `t` and `T` in one table are two. */
static int name_outputs(const settings *s, const problem *p, table *names)
{
    int fine = 1;
    names->own_count = names->column_count;
    for (const char *list = s->outputs; fine && list; list = strchr(list, ',')) {
        list += *list == ',';
        fine = add_needed(names, (table_span){list, strcspn(list, ",")});
    }
    for (const dataset *d = p->observed; !s->outputs && d < p->observed + p->tables; d++) {
        names->own_count = names->column_count;
        for (size_t k = 0; fine && k < d->table.column_count; k++) {
            const table_column *column = &d->table.columns[k];
            if (column->numeric && !column->unnamed && k != d->weight_column)
                fine = add_needed(names, table_span_of(column->name));
        }
    }
    for (size_t i = 0; fine && i < s->law_count; i++) {
        names->own_count = names->column_count;
        fine = add_needed(names, s->laws[i].column);
    }
    return fine;
}

int plan_columns(const settings *s, problem *p, message *error)
{
    table names = {0}, *t = &p->predicted.table;
    const int fine = name_guesses(&p->file.guesses, &names) && name_outputs(s, p, &names)
                         ? table_of_names(&names, s->predicted.path, t, error)
                         : say(error, "out of memory");
    names_free(&names);
    return fine;
}

/* Steering gives no run an initial weight of exactly 1. */
int mark_plain_draws(problem *p, message *error)
{
    const dataset *d = &p->predicted;
    size_t count = 0;
    for (size_t i = 0; i < d->n; i++) count += d->weights[i] == 1;
    if (count == 0) return 1;
    p->plain = calloc(d->n, sizeof *p->plain);
    if (!p->plain) return say(error, "out of memory");
    for (size_t i = 0; i < d->n; i++) p->plain[i] = d->weights[i] == 1;
    return 1;
}

/* `levels` has room for a value from each row. */
static int check_column(const problem *p, size_t j, double *levels, message *error)
{
    const table *t = &p->predicted.table;
    const law *guess = &p->file.guesses.list[j];
    size_t n = 0;
    double x = 0, weight = 0, distance = 0;
    for (size_t row = 0; row < t->row_count; row++) {
        table_number(t, row, j, &x);
        table_number(t, row, p->predicted.weight_column, &weight);
        if (weight == 1) levels[n++] = law_cdf(guess, x);
    }
    qsort(levels, n, sizeof *levels, ascending);
    for (size_t i = 0; i < n; i++)
        distance =
            fmax(distance, fabs(levels[i] - ((double)i + 0.5) / (double)n) + 0.5 / (double)n);
    return distance * sqrt((double)n) <= MOST_DISTANCE ||
           say(error,
               "the %zu plain runs in %s were not drawn from --guess %s=%s (KS %.2f). Give "
               "the law that they came from, or name a new file",
               n, t->name, t->columns[j].name, guess->text, distance);
}

int check_draws(const problem *p, message *error)
{
    if (p->file.recorded) return 1;
    double *levels = calloc(p->predicted.table.row_count + 1, sizeof *levels);
    if (!levels) return say(error, "out of memory");
    int fine = 1;
    for (size_t j = 0; fine && j < p->file.guesses.count; j++)
        fine = check_column(p, j, levels, error);
    free(levels);
    return fine;
}
