/* Lists how well each column of readings and each law is matched, in the library's own figures. */
#include "findings.h"

#include <stdlib.h>

/* From dci_misfits. Each has a row for every experiment, and a column for every output. */
typedef struct {
    double *before, *after, *steps;
    size_t blamed; /* the place in them of the misfit that the library warns of, or SIZE_MAX */
} figures;

/* Beside uncovered mass the report may name the least covered output, and not the one missed. */
static size_t blamed_place(const problem *p, const findings *f, const double *after)
{
    const dci_report *report = &f->report;
    if (!has_warning(f, DCI_WARN_MISFIT) || report->cause == DCI_CAUSE_PARAMETER) return SIZE_MAX;
    const size_t first = (report->experiment - 1) * p->dim;
    size_t place = first + report->worst_output;
    if (!has_warning(f, DCI_WARN_UNCOVERED) || report->cause == DCI_CAUSE_WILD_RUN) return place;
    for (size_t at = first; at < first + p->dim; at++)
        if (after[at] > after[place]) place = at;
    return place;
}

static int measures(const dci_target *target, size_t axis)
{
    for (size_t k = 0; k < target->column_count; k++)
        if (target->columns[k] == axis) return 1;
    return !target->columns;
}

/* The experiment that stands for a fit, or e->count if its column is all blank. Of the groups of a
 * table with blanks, that is the one blamed, or else the one with most rows. */
static size_t experiment_of(const problem *p, const evidence *e, const fit *one, size_t blamed)
{
    size_t best = e->count;
    for (size_t i = 0; i < e->count; i++) {
        const dci_target *target = &e->list[i].target;
        if (e->list[i].from != one->table || !measures(target, one->axis)) continue;
        if (i * p->dim + one->axis == blamed) return i;
        if (best == e->count || target->samples.n > e->list[best].target.samples.n) best = i;
    }
    return best;
}

static int measure_mean(const problem *p, const findings *f, fit *one, message *error)
{
    comparison c;
    dci_report report;
    if (!compare(p, one, &c, error)) return 0;
    dci_status status = dci_moments(&c.runs, &one->before, NULL, &report);
    c.runs.weights = f->weights;
    if (status >= 0) status = dci_moments(&c.runs, &one->after, NULL, &report);
    free(c.room);
    return status >= 0 || say(error, "%s", report.message);
}

/* A column without any value is left out, as another table has measured its output. */
static int add_fit(const problem *p, const evidence *e, const figures *found, fit one, findings *f,
                   message *error)
{
    const size_t x = experiment_of(p, e, &one, found->blamed), at = x * p->dim + one.axis;
    if (x == e->count) return 1;
    for (size_t i = 0; one.table && i < one.table->n; i++)
        one.readings += has_reading(one.table, i, one.place) != 0;
    one.sensor = one.table ? sensor_of_table(p, one.table, one.place) : sensor_of_law(p, one.law);
    one.rounded = found->steps[at] > 0 && !one.sensor.words;
    one.blamed = at == found->blamed;
    one.before = found->before[at];
    one.after = one.miss = found->after[at];
    if (is_mean(&one) && !measure_mean(p, f, &one, error)) return 0;
    f->fits[f->fit_count++] = one;
    return 1;
}

/* Ties keep their order. */
static void sort_fits(fit *fits, size_t count)
{
    for (size_t next = 1; next < count; next++) {
        const fit one = fits[next];
        size_t i = next;
        for (; i > 0; i--) {
            const int later = is_mean(&fits[i - 1]) - is_mean(&one);
            if (later < 0 || (later == 0 && fits[i - 1].miss >= one.miss)) break;
            fits[i] = fits[i - 1];
        }
        fits[i] = one;
    }
}

static int list_fits(const problem *p, const evidence *e, figures *found, findings *f,
                     message *error)
{
    const dci_samples runs = samples_of(&p->predicted);
    const dci_target *observed = &e->list->target;
    dci_report report;
    if (dci_misfits(&runs, observed, p->plain, &p->options, found->before, found->steps, &report) <
            0 ||
        dci_misfits(&runs, observed, f->weights, &p->options, found->after, NULL, &report) < 0)
        return say(error, "%s", report.message);
    found->blamed = blamed_place(p, f, found->after);
    for (const dataset *d = p->observed; d < p->observed + p->tables; d++)
        for (size_t k = 0; k < d->dim; k++)
            if (!add_fit(p, e, found, (fit){.axis = d->axes[k], .table = d, .place = k}, f, error))
                return 0;
    for (const law *l = p->laws; l < p->laws + p->law_count; l++)
        if (!add_fit(p, e, found, (fit){.axis = l->axis, .law = l}, f, error)) return 0;
    sort_fits(f->fits, f->fit_count);
    return 1;
}

int measure_fits(const problem *p, const evidence *e, findings *f, message *error)
{
    const size_t size = e->count * p->dim;
    size_t most = p->law_count;
    for (size_t t = 0; t < p->tables; t++) most += p->observed[t].dim;
    f->fits = calloc(most + 1, sizeof *f->fits);
    double *room = calloc(size, 3 * sizeof *room);
    const int fine =
        f->fits && room
            ? list_fits(p, e, &(figures){room, room + size, room + 2 * size, 0}, f, error)
            : say(error, "out of memory");
    free(room);
    return fine && measure_portions(p, f, error);
}
