/* Takes the settings through the steps that make them a problem. */
#include "problem.h"

#include <stdlib.h>
#include <string.h>

/* A study keeps its failed runs, so they need no flag, and its file is read without repeats. */
static int read_run_rows(const settings *s, problem *p, message *error)
{
    const gap_rule rule = s->skip_failed || is_study(p) ? GAPS_SKIPPED : GAPS_SKIPPABLE;
    return read_rows(p, &p->predicted, rule, error) &&
           (is_study(p) ? mark_plain_draws(p, error)
                        : merge_copies(p, s->parameters != NULL, error));
}

static int start_limits(const problem *p, dataset *d, message *error)
{
    d->limits = calloc(d->dim, sizeof *d->limits);
    if (!d->limits) return say(error, "out of memory");
    for (size_t k = 0; k < d->dim; k++) d->limits[k] = p->declared[d->axes[k]];
    return 1;
}

static int read_tables(const settings *s, problem *p, message *error)
{
    const int entropy = s->options.method == DCI_METHOD_ENTROPY || (is_study(p) && s->method_open);
    const gap_rule of_readings = entropy ? GAPS_NOT_MEASURED : GAPS_EITHER_WAY;
    int fine = adds_runs(s) || read_run_rows(s, p, error);
    for (size_t t = 0; fine && t < p->tables; t++)
        fine = start_limits(p, &p->observed[t], error) &&
               read_rows(p, &p->observed[t], s->skip_failed ? GAPS_SKIPPED : of_readings, error);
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
    return open_tables(s, p, error) && choose_columns(s, p, error) && start_sensors(p, error) &&
           learn_words(p, error) && declare_sensors(s, p, error) && read_tables(s, p, error) &&
           settle_sensors(p, error) && (s->choose || check_measured(p, error)) &&
           complete_options(s, p, error);
}

/* The file may have gained columns, so those in use are found again by their names. */
int problem_reload(const settings *s, problem *p, message *error)
{
    dataset *d = &p->predicted;
    table old = d->table;
    const size_t torn_line = p->file.torn_line;
    d->table = (table){0};
    run_file_free(&p->file);
    int fine = open_runs(s, 0, p, error);
    p->file.torn_line = torn_line;
    for (size_t k = 0; fine && k < p->dim; k++)
        fine =
            pick_column(&d->table, old.columns[d->outputs[k]].name, "--run", &d->outputs[k], error);
    table_free(&old);
    return fine && learn_words(p, error) && read_run_rows(s, p, error);
}
