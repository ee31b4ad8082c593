/* Compares each output of the runs with what was observed of it. The runs are first made to look as
 * the readings do, with their noise and their rounding, so that neither counts as a misfit. */
#include "findings.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum {
    PROBES = 512,     /* readings from which rounding is told, as in the library */
    LAW_POINTS = 1000 /* quantiles that stand for a law, where samples are needed */
};

/* The gaps between the rows of a histogram agree this well, though saved with few digits. */
static const double EVEN_GAPS = 0.01;

/* Of a mean without an error, in spreads of the runs: the solver's own tolerance is far less. */
static const double LEAST_ERROR = 1e-4;

static int ascending(const void *a, const void *b)
{
    const double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

static double half_gap(const double *y, size_t i) { return y[i] / 2 - y[i - 1] / 2; }

/* Sets the distinct values of rounded readings, and returns how many; or 0 if they are not rounded.
 * They are if many values repeat, or if they are the evenly spaced rows of a histogram. */
static size_t find_steps(const dci_samples *readings, double *y)
{
    const size_t n = readings->n < PROBES ? readings->n : PROBES;
    size_t count = n > 0, repeated = 0, even = 0;
    for (size_t i = 0; i < n; i++) y[i] = readings->x[(uint64_t)i * readings->n / n];
    qsort(y, n, sizeof *y, ascending);
    for (size_t i = 1; i < n; i++) {
        const double gap = half_gap(y, i), before = i > 1 ? half_gap(y, i - 1) : -1;
        repeated += gap == 0 && before != 0;
        even += i > 1 && fabs(gap - before) < EVEN_GAPS * gap;
    }
    for (size_t i = 1; i < n; i++)
        if (y[i] > y[count - 1]) y[count++] = y[i];
    const int histogram = readings->weights && n >= 5 && 2 * even >= n;
    return histogram || (repeated >= 2 && count >= 3 && 3 * repeated >= count) ? count : 0;
}

/* The step that x lies within, or else x. A step's size is the least gap nearby. */
static double round_to_step(const double *steps, size_t count, double x)
{
    size_t at = 0;
    for (size_t rest = count; rest > 1; rest -= rest / 2)
        at += steps[at + rest / 2] <= x ? rest / 2 : 0;
    if (at + 1 < count && x > steps[at] / 2 + steps[at + 1] / 2) at++;
    double half = DBL_MAX;
    for (size_t i = at > 2 ? at - 2 : 1; i < count && i < at + 4; i++)
        if (half_gap(steps, i) < half) half = half_gap(steps, i);
    return fabs(x / 2 - steps[at] / 2) <= half / 2 ? steps[at] : x;
}

static void copy_readings(const fit *one, double *room, dci_samples *readings)
{
    const dataset *d = one->table;
    double *weights = d->weights ? room + d->n : NULL;
    *readings = (dci_samples){.x = room, .dim = 1, .weights = weights};
    for (size_t i = 0; i < d->n; i++) {
        if (!has_reading(d, i, one->place)) continue;
        if (weights) weights[readings->n] = d->weights[i];
        room[readings->n++] = d->x[i * d->dim + one->place];
    }
}

static double clamp_finite(double x) { return x > DBL_MAX ? DBL_MAX : x < -DBL_MAX ? -DBL_MAX : x; }

static void copy_law(const law *l, double *room, dci_samples *readings)
{
    *readings = (dci_samples){.x = room, .n = l->kind == LAW_MEAN ? 0 : LAW_POINTS, .dim = 1};
    for (size_t i = 0; i < readings->n; i++)
        room[i] = clamp_finite(law_quantile(l, ((double)i + 0.5) / LAW_POINTS));
}

int compare(const problem *p, const fit *one, comparison *c, message *error)
{
    const dataset *runs = &p->predicted;
    double *x = calloc(runs->n + (one->table ? 2 * one->table->n : LAW_POINTS), sizeof *x);
    *c =
        (comparison){.runs = {.x = x, .n = runs->n, .dim = 1, .weights = runs->weights}, .room = x};
    if (!x) return say(error, "out of memory");
    if (one->table)
        copy_readings(one, x + runs->n, &c->readings);
    else
        copy_law(one->law, x + runs->n, &c->readings);

    double steps[PROBES];
    const size_t count = one->table ? find_steps(&c->readings, steps) : 0;
    dci_rng rng = {p->options.seed, one->axis, 0};
    for (size_t i = 0; i < runs->n; i++) {
        double value = runs->x[i * p->dim + one->axis];
        if (one->noise > 0) value = clamp_finite(value + one->noise * dci_rng_normal(&rng));
        x[i] = count ? round_to_step(steps, count, value) : value;
        c->rounded |= x[i] != value;
    }
    return 1;
}

static dci_status measure_mean(const dci_samples *before, const dci_samples *after, fit *one,
                               dci_report *report)
{
    static const double levels[] = {0.05, 0.95};
    double bulk[2];
    dci_status status = dci_moments(before, &one->before, NULL, report);
    if (status >= 0) status = dci_moments(after, &one->after, NULL, report);
    if (status >= 0) status = dci_quantiles(before, 0, levels, 2, NULL, bulk, report);
    if (status < 0) return status;
    const double half = fmax(one->law->b / 2, LEAST_ERROR * half_gap(bulk, 1));
    one->miss = fabs(one->after / 2 - one->law->a / 2) / fmax(half, DBL_MIN);
    return status;
}

static dci_status measure_distance(const comparison *c, const dci_samples *after, fit *one,
                                   dci_report *report)
{
    law copy = one->law ? *one->law : (law){0};
    const dci_target target =
        one->law ? target_of_laws(&copy) : (dci_target){.samples = c->readings};
    dci_status status = dci_distance(&c->runs, &target, 0, NULL, &one->before, NULL, report);
    if (status >= 0) status = dci_distance(after, &target, 0, NULL, &one->after, NULL, report);
    one->miss = one->after;
    return status;
}

/* A column without any value is left out, as another table has measured its output. */
static int add_fit(const problem *p, fit one, findings *f, message *error)
{
    comparison c;
    dci_report report;
    one.noise = p->noise && !is_mean(&one) ? p->noise[one.axis] : 0;
    if (!compare(p, &one, &c, error)) return 0;
    dci_samples after = c.runs;
    after.weights = f->weights;
    one.rounded = c.rounded;
    one.readings = one.table ? c.readings.n : 0;
    dci_status status = DCI_OK;
    if (one.law || one.readings) {
        status = is_mean(&one) ? measure_mean(&c.runs, &after, &one, &report)
                               : measure_distance(&c, &after, &one, &report);
        f->fits[f->fit_count++] = one;
    }
    free(c.room);
    return status >= 0 || say(error, "%s", report.message);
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

int measure_fits(const problem *p, findings *f, message *error)
{
    size_t most = p->law_count;
    for (size_t t = 0; t < p->tables; t++) most += p->observed[t].dim;
    f->fits = calloc(most + 1, sizeof *f->fits);
    if (!f->fits) return say(error, "out of memory");
    for (const dataset *d = p->observed; d < p->observed + p->tables; d++)
        for (size_t k = 0; k < d->dim; k++)
            if (!add_fit(p, (fit){.axis = d->axes[k], .table = d, .place = k}, f, error)) return 0;
    for (const law *l = p->laws; l < p->laws + p->law_count; l++)
        if (!add_fit(p, (fit){.axis = l->axis, .law = l}, f, error)) return 0;
    sort_fits(f->fits, f->fit_count);
    return 1;
}
