/* Estimates the parameters of each row of the observed table, for --specimens. */
#include "findings.h"

#include <math.h>
#include <stdlib.h>

static int check_parameters(const problem *p, const findings *f, message *error)
{
    const table *t = &p->predicted.table;
    size_t readable = 0, column;
    for (size_t j = 0; j < p->parameter_count; j++) {
        const char *name = t->columns[p->parameters[j]].name;
        if (*name && table_find(t, name, &column) > 1) return repeated_name(t, name, error);
        readable += f->parameters[j].readable != 0;
    }
    if (readable) return 1;
    if (p->parameter_count)
        say(error, "--specimens has no parameter to estimate: %s", f->parameters->why.text);
    else
        say(error, "--specimens needs the runs' parameters, but %s has none; give --inputs",
            t->name);
    return 0;
}

/* Lists the outputs that were read in a row, and returns how many. */
static size_t list_outputs(const dataset *d, size_t i, size_t *axes)
{
    size_t dim = 0;
    for (size_t k = 0; k < d->dim; k++)
        if (has_reading(d, i, k)) axes[dim++] = d->axes[k];
    return dim;
}

static double *specimen(const problem *p, const findings *f, size_t i)
{
    return f->specimens + p->observed->rows[i] * 2 * p->parameter_count;
}

/* Estimates row `first`, and every other with the same blanks. Rows that have more outputs are in
 * the cohort too, as they show the library where the specimens lie. `axes` has room for two lists.
 */
static int estimate_alike(const problem *p, size_t first, size_t *axes, findings *f, message *error)
{
    const size_t dim = list_outputs(p->observed, first, axes), count = p->parameter_count;
    if (dim == 0) return 1;
    cohort c;
    const int fine = cohort_gather(p, axes, dim, 0, &c, error) && cohort_estimate(p, f, &c, error);
    for (size_t i = 0; fine && i < c.n; i++) {
        if (list_outputs(p->observed, c.rows[i], axes + dim) > dim) continue;
        double *row = specimen(p, f, c.rows[i]);
        for (size_t j = 0; j < count; j++) {
            row[2 * j] = c.estimates[i * count + j];
            row[2 * j + 1] = c.errors[i * count + j];
        }
    }
    cohort_free(&c);
    return fine;
}

int estimate_specimens(const problem *p, progress_line *line, findings *f, message *error)
{
    if (!check_parameters(p, f, error)) return 0;
    const dataset *d = p->observed;
    const size_t width = 2 * p->parameter_count;
    f->specimens = calloc(d->table.row_count, width * sizeof *f->specimens);
    size_t *axes = calloc(d->dim, 2 * sizeof *axes);
    int fine = f->specimens && axes;
    if (!fine) say(error, "out of memory");
    for (size_t at = 0; fine && at < d->table.row_count * width; at++) f->specimens[at] = NAN;
    for (size_t i = 0; fine && i < d->n; i++) {
        if (!isnan(*specimen(p, f, i))) continue;
        progress_callback(&(dci_progress){"specimens", i, d->n}, line);
        fine = estimate_alike(p, i, axes, f, error);
    }
    for (size_t at = 0; fine && at < d->table.row_count * width; at++)
        if (!f->parameters[at % width / 2].readable) f->specimens[at] = NAN;
    free(axes);
    return fine;
}
