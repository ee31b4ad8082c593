/* Opens the tables and completes the problem from them and from the flags. */
#include "weights.h"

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

static int open_table(const source *from, const settings *s, int headerless, table *t,
                      message *error)
{
    message room;
    const table_options options = {s->decimal, headerless, from->lines, s->codes,
                                   expected_names(s, &room)};
    const int piped = strcmp(from->path, "-") == 0;
    FILE *file = piped ? stdin : open_to_read(from->path);
    if (!file) return say(error, "cannot open %s: %s", from->path, strerror(errno));
    const int read = table_read(file, piped ? "standard input" : from->path, &options, t, error);
    if (!piped) fclose(file);
    return read && check_total_row(t, error);
}

static int start_dataset(const source *from, const char *weight_flag, dataset *d, message *error)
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

static int open_tables(const settings *s, problem *p, message *error)
{
    const int headerless = s->outputs || !s->tables;
    table *runs = &p->predicted.table, none = {0};
    message room;
    const char *names = s->outputs || !s->tables ? expected_names(s, &room) : NULL;
    if (!open_table(&s->predicted, s, headerless, runs, error)) return 0;
    if (!p->tables) settle_headers(names, runs, 0, &none);
    for (size_t t = 0; t < p->tables; t++) {
        if (!open_table(&s->observed[t], s, headerless, &p->observed[t].table, error)) return 0;
        settle_headers(names, runs, t > 0, &p->observed[t].table);
    }
    return (!s->inputs.path || join_inputs(s, p, error)) && check_obeyed(s, p, error) &&
           start_dataset(&s->predicted, "--predicted-weight", &p->predicted, error) &&
           start_observed(s, p, error);
}

static int read_tables(const settings *s, problem *p, message *error)
{
    const gap_rule of_readings =
        s->options.method == DCI_METHOD_ENTROPY ? GAPS_NOT_MEASURED : GAPS_EITHER_WAY;
    int fine = read_rows(&p->predicted, s->skip_failed ? GAPS_SKIPPED : GAPS_SKIPPABLE, error);
    for (size_t t = 0; fine && t < p->tables; t++)
        fine = read_rows(&p->observed[t], s->skip_failed ? GAPS_SKIPPED : of_readings, error);
    return fine;
}

static int is_measured(const problem *p, size_t axis)
{
    for (size_t i = 0; i < p->law_count; i++)
        if (p->laws[i].axis == axis) return 1;
    for (const dataset *d = p->observed; d < p->observed + p->tables; d++)
        for (size_t k = 0; k < d->dim; k++)
            for (size_t i = 0; d->axes[k] == axis && i < d->n; i++)
                if (has_reading(d, i, k)) return 1;
    return 0;
}

static int check_measured(const problem *p, message *error)
{
    message label;
    for (size_t axis = 0; axis < p->dim; axis++)
        if (!is_measured(p, axis))
            return say(error,
                       "the output %s has no observed value and no --target; leave it out "
                       "with --outputs",
                       output_label(p, axis, &label));
    return 1;
}

/* The list is known to be well formed. */
static int read_noise(const char *list, problem *p, message *error)
{
    p->noise = calloc(p->dim, sizeof *p->noise);
    if (!p->noise) return say(error, "out of memory");
    for (size_t column = 0;; list++) {
        table_span name;
        message label;
        double deviation;
        list = take_noise(list, &name, &deviation);
        if (!pick_span(&p->predicted.table, name, "--noise", &column, error)) return 0;
        const size_t axis = axis_of(p, column);
        if (axis == p->dim || p->noise[axis] > 0)
            return say(error, "--noise names %s%s",
                       table_label(&p->predicted.table, column, &label),
                       axis == p->dim ? ", which is not an output" : " twice");
        p->noise[axis] = deviation;
        if (!*list) return 1;
    }
}

static int read_centres(const settings *s, problem *p, message *error)
{
    const source from = {.path = s->centres};
    if (!open_table(&from, s, 1, &p->centres.table, error) ||
        !start_dataset(&from, NULL, &p->centres, error) ||
        !match_outputs(p, &p->centres, 0, error) || !read_rows(&p->centres, GAPS_REFUSED, error))
        return 0;
    p->options.cells = DCI_CELLS_GIVEN;
    p->options.centres = p->centres.x;
    p->options.bins = p->centres.n;
    return 1;
}

static int read_box(const char *list, const char *flag, size_t dim, double *room, dci_box *box,
                    message *error)
{
    if (!list) return 1;
    const size_t count = parse_bounds(list, NULL, NULL);
    if (count != dim)
        return say(error, "%s needs one LOW:HIGH for each output; it has %zu, for %zu", flag, count,
                   dim);
    parse_bounds(list, room, room + dim);
    *box = (dci_box){room, room + dim};
    return 1;
}

/* The library checks this too, but it cannot name the line. */
static int check_within(const dataset *d, const dci_box *box, message *error)
{
    const size_t dim = d->dim;
    for (size_t i = 0; box->low && i < d->n * dim; i++) {
        const size_t run = i / dim, axis = i % dim;
        const int inside = d->x[i] >= box->low[axis] && d->x[i] <= box->high[axis];
        if (!inside && (!d->weights || d->weights[run] > 0))
            return table_blame(&d->table, d->rows[run], d->outputs[axis], "lies outside --box",
                               error);
    }
    return 1;
}

static int complete_options(const settings *s, problem *p, message *error)
{
    p->options = s->options;
    p->bounds = calloc(4 * p->dim, sizeof *p->bounds);
    if (!p->bounds) return say(error, "out of memory");
    return read_box(s->range, "--range", p->dim, p->bounds, &p->options.range, error) &&
           read_box(s->box, "--box", p->dim, p->bounds + 2 * p->dim, &p->options.box, error) &&
           check_within(&p->predicted, &p->options.box, error) &&
           (!s->centres || read_centres(s, p, error));
}

static int choose_columns(const settings *s, problem *p, message *error)
{
    if (!choose_outputs(s->outputs, p, error) || !choose_parameters(s->parameters, p, error))
        return 0;
    if (s->choose && !s->outputs) take_other_columns(p);
    return p->dim > 0 || say(error, "%s has no column of numbers besides the parameters",
                             p->predicted.table.name);
}

int problem_load(const settings *s, problem *p, message *error)
{
    *p = (problem){.clash = TABLE_NO_COLUMN};
    p->observed = calloc(s->tables + 1, sizeof *p->observed);
    p->laws = calloc(s->law_count + 1, sizeof *p->laws);
    if (!p->observed || !p->laws) return say(error, "out of memory");
    p->tables = s->tables;
    p->law_count = s->law_count;
    memcpy(p->laws, s->laws, s->law_count * sizeof *p->laws);
    return open_tables(s, p, error) && choose_columns(s, p, error) &&
           (!s->noise || read_noise(s->noise, p, error)) && read_tables(s, p, error) &&
           (s->choose || check_measured(p, error)) && complete_options(s, p, error);
}

static void dataset_free(dataset *d)
{
    table_free(&d->table);
    free(d->outputs);
    free(d->axes);
    free(d->blank);
    free(d->rows);
    free(d->x);
    free(d->weights);
}

void problem_free(problem *p)
{
    dataset_free(&p->predicted);
    dataset_free(&p->centres);
    for (size_t t = 0; t < p->tables; t++) dataset_free(&p->observed[t]);
    free(p->observed);
    free(p->laws);
    free(p->noise);
    free(p->parameters);
    free(p->bounds);
}
