/* Writes the report for scripts. README.md lists its keys, which later releases only add to. */
#include "output.h"

#include <math.h>

/* The whole name, where the report for people cuts it short. */
static void write_name(json *j, const char *key, const table *t, size_t column)
{
    message label;
    const char *name = t->columns[column].name;
    json_text(j, key, *name ? name : table_label(t, column, &label));
}

static void write_output_name(json *j, const char *key, const problem *p, size_t axis)
{
    if (axis < p->dim)
        write_name(j, key, &p->predicted.table, p->predicted.outputs[axis]);
    else
        json_null(j, key);
}

static void write_remarks(json *j, const char *key, const problem *p, const remark_list *from)
{
    json_open(j, key, '[');
    for (const remark *r = from->list; r < from->list + from->count; r++) {
        json_open(j, NULL, '{');
        json_text(j, "kind", r->kind);
        write_output_name(j, "output", p, r->axis);
        json_text(j, "message", r->text.text);
        json_close(j, '}');
    }
    json_close(j, ']');
}

static void write_solution(json *j, const problem *p, const findings *f)
{
    message name;
    json_text(j, "method", method_name(p->options.method, &name));
    json_number(j, "ess", f->report.ess);
    json_number(j, "specimens", f->specimen_count);
    json_number(j, "roughness", f->roughness);
    json_number(j, "uncovered", f->report.uncovered);
    json_number(j, "misfit", f->report.misfit);
    json_number(j, "mean_ratio", f->report.mean_ratio);
    json_count(j, "cells", f->report.cells);
    json_count(j, "iterations", f->report.iterations);
    json_number(j, "gap", f->report.gap);
    json_count(j, "replicates", f->replicates);
}

/* `statistics` may be NULL. */
static void write_statistics(json *j, const char *key, const double *statistics)
{
    static const char *const names[STATISTICS] = {"mean", "sd", "q05", "q50", "q95"};
    if (!statistics) {
        json_null(j, key);
        return;
    }
    json_open(j, key, '{');
    for (size_t s = 0; s < STATISTICS; s++) json_number(j, names[s], statistics[s]);
    json_close(j, '}');
}

static void write_parameter(json *j, const problem *p, const findings *f, const parameter *one)
{
    json_open(j, NULL, '{');
    write_name(j, "name", &p->predicted.table, one->column);
    if (one->readable && f->has_shares)
        json_number(j, "explained", one->share);
    else
        json_null(j, "explained");
    if (f->weights) {
        json_flag(j, "only_initial_guess", one->guessed);
        json_flag(j, "folded", one->folded);
        json_flag(j, "sd_at_most", one->at_most);
        write_statistics(j, "before", one->readable ? one->before : NULL);
        write_statistics(j, "after", one->readable ? one->after : NULL);
        write_statistics(j, "standard_error", one->readable && f->replicates ? one->errors : NULL);
    }
    if (!one->readable) json_text(j, "problem", one->why.text);
    json_close(j, '}');
}

static void write_correlations(json *j, const problem *p, const findings *f)
{
    json_open(j, "correlations", '[');
    for (size_t i = 0; i < f->correlation_count; i++) {
        const correlation *c = &f->correlations[i];
        json_open(j, NULL, '{');
        write_name(j, "first", &p->predicted.table, p->parameters[c->first]);
        write_name(j, "second", &p->predicted.table, p->parameters[c->second]);
        json_number(j, "before", c->before);
        json_number(j, "after", c->after);
        json_close(j, '}');
    }
    json_close(j, ']');
}

static void write_matrix(json *j, const char *key, const double *matrix, size_t size)
{
    json_open(j, key, '[');
    for (size_t row = 0; row < size; row++) json_numbers(j, NULL, matrix + row * size, size);
    json_close(j, ']');
}

static void write_matrices(json *j, const problem *p, const findings *f)
{
    json_open(j, "correlation_matrix", '{');
    json_open(j, "names", '[');
    for (size_t k = 0; k < f->matrix_size; k++)
        write_name(j, NULL, &p->predicted.table, p->parameters[k]);
    json_close(j, ']');
    write_matrix(j, "before", f->matrix_before, f->matrix_size);
    write_matrix(j, "after", f->matrix_after, f->matrix_size);
    json_close(j, '}');
}

static void write_probability(json *j, const char *key, const probability *chance)
{
    json_open(j, key, '{');
    json_number(j, "probability", chance->value);
    json_number(j, "standard_error", chance->error);
    json_flag(j, "too_few_runs", chance->too_few);
    json_close(j, '}');
}

static void write_events(json *j, const findings *f)
{
    json_open(j, "events", '[');
    for (const event_finding *one = f->events; one < f->events + f->event_count; one++) {
        json_open(j, NULL, '{');
        json_text(j, "event", one->event->text);
        write_probability(j, "before", &one->before);
        write_probability(j, "after", &one->after);
        json_close(j, '}');
    }
    json_close(j, ']');
}

static void write_sensor(json *j, const sensor *s)
{
    json_number(j, "noise", s->noise);
    json_number(j, "noise_share", s->share);
    json_number(j, "low", s->low);
    json_number(j, "high", s->high);
    json_number(j, "period", s->period);
}

static void write_portions(json *j, const fit *one)
{
    json_open(j, "shares", '[');
    for (size_t i = 0; i < one->portion_count; i++) {
        json_open(j, NULL, '{');
        json_text(j, "reading", one->portions[i].label);
        json_number(j, "share_before", one->portions[i].before);
        json_number(j, "share_after", one->portions[i].after);
        json_number(j, "share_observed", one->portions[i].observed);
        json_close(j, '}');
    }
    json_close(j, ']');
}

static void write_fits(json *j, const problem *p, const findings *f)
{
    json_open(j, "outputs", '[');
    for (const fit *one = f->fits; one < f->fits + f->fit_count; one++) {
        json_open(j, NULL, '{');
        write_output_name(j, "name", p, one->axis);
        json_text(j, "source", source_of(one));
        if (one->table)
            write_name(j, "paired_with", &one->table->table, one->table->outputs[one->place]);
        json_count(j, "readings", one->readings);
        write_sensor(j, &one->sensor);
        json_flag(j, "rounded", one->rounded);
        json_number(j, is_mean(one) ? "mean_before" : "ks_before", one->before);
        json_number(j, is_mean(one) ? "mean_after" : "ks_after", one->after);
        if (one->portion_count) write_portions(j, one);
        json_close(j, '}');
    }
    json_close(j, ']');
}

static void write_choice(json *j, const problem *p, const findings *f)
{
    json_open(j, "chosen", '[');
    for (size_t i = 0; i < f->chosen_count; i++) {
        json_open(j, NULL, '{');
        write_output_name(j, "name", p, f->chosen[i]);
        json_number(j, "explained", f->chosen_shares[i]);
        json_close(j, '}');
    }
    json_close(j, ']');
}

static void write_dataset(json *j, const char *key, const dataset *d)
{
    json_open(j, key, '{');
    json_text(j, "file", d->table.name);
    json_count(j, "rows", d->table.row_count);
    json_count(j, "skipped", skipped_rows(d));
    json_count(j, "copies", d->copies);
    json_count(j, "blanks", d->blanks);
    json_close(j, '}');
}

static void write_findings(json *j, const problem *p, const findings *f)
{
    message text;
    json_open(j, NULL, '{');
    say(&text, "%d.%d.%d", DCI_VERSION_MAJOR, DCI_VERSION_MINOR, DCI_VERSION_PATCH);
    json_text(j, "version", text.text);
    json_flag(j, "usable", f->remarks.warnings.count == 0);
    json_text(j, "verdict", word_verdict(p, f, &text));
    write_remarks(j, "warnings", p, &f->remarks.warnings);
    write_remarks(j, "notes", p, &f->remarks.notes);
    if (f->weights) write_solution(j, p, f);
    if (f->chosen_count) write_choice(j, p, f);
    json_open(j, "parameters", '[');
    for (size_t k = 0; k < p->parameter_count; k++) write_parameter(j, p, f, &f->parameters[k]);
    json_close(j, ']');
    if (f->weights) write_correlations(j, p, f);
    if (f->weights) write_matrices(j, p, f);
    if (f->weights) write_events(j, f);
    if (f->resampled) json_count(j, "distinct", f->distinct);
    if (f->weights) write_fits(j, p, f);
    write_dataset(j, "predicted", &p->predicted);
    json_open(j, "observed", '[');
    for (size_t t = 0; t < p->tables; t++) write_dataset(j, NULL, &p->observed[t]);
    json_close(j, ']');
    json_close(j, '}');
}

int write_json(const char *path, const problem *p, const findings *f, message *error)
{
    json j = {fopen(path_to_write(path), "wb"), 0, 0};
    if (j.file) write_findings(&j, p, f);
    return finish_file(j.file, path, error);
}
