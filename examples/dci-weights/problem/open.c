/* Opens the tables that the settings name, and finds their columns of weights. */
#include "problem.h"
#include "../table/load/load.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* The names that the flags lead us to expect in a header, or NULL. */
static const char *expected_names(const settings *s, message *room)
{
    if (s->outputs || !s->law_count) return s->outputs ? s->outputs : s->parameters;
    say(room, "%.*s", (int)s->laws[0].column.length, s->laws[0].column.text);
    return room->text;
}

/* `runs` is NULL for any table but that of the runs. */
static int read_source(const source *from, const settings *s, int headerless, run_file *runs,
                       table *t, message *error)
{
    message room;
    const table_options options = {s->decimal, headerless, from->lines, s->codes,
                                   expected_names(s, &room)};
    const int piped = strcmp(from->path, "-") == 0;
    const char *name = piped ? "standard input" : from->path;
    FILE *file = piped ? stdin : open_to_read(from->path);
    if (!file) return say(error, "cannot open %s: %s", from->path, strerror(errno));
    const int read = runs ? read_runs(file, name, &options, &s->guesses, runs, t, error)
                          : table_read(file, name, &options, t, error);
    if (!piped) fclose(file);
    return read && check_total_row(t, error);
}

int open_table(const source *from, const settings *s, int headerless, table *t, message *error)
{
    return read_source(from, s, headerless, NULL, t, error);
}

int open_runs(const settings *s, int headerless, problem *p, message *error)
{
    return read_source(&s->predicted, s, headerless, &p->file, &p->predicted.table, error);
}

int start_dataset(const source *from, const char *weight_flag, dataset *d, message *error)
{
    d->outputs = calloc(TABLE_MAX_COLUMNS, sizeof *d->outputs);
    d->axes = calloc(TABLE_MAX_COLUMNS, sizeof *d->axes);
    if (!d->outputs || !d->axes) return say(error, "out of memory");
    d->weight_column = TABLE_NO_COLUMN;
    return !from->weight ||
           pick_column(&d->table, from->weight, weight_flag, &d->weight_column, error);
}

/* Of several tables, those that have the column of --observed-weight are weighted by it. */
static int start_observed(const settings *s, problem *p, message *error)
{
    size_t column, having = 0;
    const char *weight = s->observed[0].weight;
    for (size_t t = 0; weight && t < p->tables; t++)
        having += table_find(&p->observed[t].table, weight, &column) > 0;
    for (size_t t = 0; t < p->tables; t++) {
        source from = s->observed[t];
        if (having && !table_find(&p->observed[t].table, weight, &column)) from.weight = NULL;
        if (!start_dataset(&from, "--observed-weight", &p->observed[t], error)) return 0;
    }
    return 1;
}

static int join_inputs(const settings *s, problem *p, message *error)
{
    table inputs = {0};
    const int joined = open_table(&s->inputs, s, 1, &inputs, error) &&
                       table_join(&p->predicted.table, &inputs, &p->clash, &p->clash_row, error);
    table_free(&inputs);
    return joined;
}

/* A line number that is given for all tables must suit one of them. */
static int check_obeyed(const settings *s, const problem *p, message *error)
{
    const table_lines *lines = p->tables ? &s->observed[0].lines : &s->predicted.lines;
    const table *runs = &p->predicted.table;
    int obeyed = runs->obeyed || (runs->inputs && runs->inputs->obeyed);
    for (size_t t = 0; t < p->tables; t++) obeyed |= p->observed[t].table.obeyed;
    if (obeyed || !lines->shared || (!lines->header && !lines->skip)) return 1;
    return say(error,
               "%s suits no table as it is: each reads well without it, and would lose rows "
               "or its header. To insist, give \"N,\" for %s%s%s",
               lines->header ? "--header-line" : "--skip-lines", runs->name,
               p->tables ? " or \",N\" for " : "", p->tables ? p->observed->table.name : "");
}

static int start_runs(const settings *s, problem *p, message *error)
{
    dataset *d = &p->predicted;
    if (!start_dataset(&s->predicted, "--predicted-weight", d, error)) return 0;
    if (!is_study(p)) return 1;
    const size_t given = d->weight_column;
    d->weight_column = p->file.guesses.count;
    if (given != TABLE_NO_COLUMN && given != d->weight_column)
        return say(error, "%s is a study, whose --predicted-weight can only be " WEIGHT_NAME,
                   d->table.name);
    return check_draws(p, error);
}

int open_tables(const settings *s, problem *p, message *error)
{
    const int headerless = s->outputs || !s->tables;
    table *runs = &p->predicted.table, none = {0};
    message room;
    const char *names = s->outputs || !s->tables ? expected_names(s, &room) : NULL;
    if (!open_runs(s, headerless, p, error)) return 0;
    if (p->file.foreign && adds_runs(s))
        return say(error, "runs cannot be added to %s, which is %s: save it as UTF-8", runs->name,
                   p->file.foreign);
    if (!runs->row_count && !adds_runs(s))
        return say(error, "%s has no runs yet: add some with --run or --propose", runs->name);
    if (!p->tables) settle_headers(names, runs, 0, &none);
    for (size_t t = 0; t < p->tables; t++) {
        if (!open_table(&s->observed[t], s, headerless, &p->observed[t].table, error)) return 0;
        settle_headers(names, runs, t > 0, &p->observed[t].table);
    }
    return (!s->inputs.path || join_inputs(s, p, error)) && check_obeyed(s, p, error) &&
           start_observed(s, p, error) && (runs->row_count || plan_columns(s, p, error)) &&
           start_runs(s, p, error);
}
