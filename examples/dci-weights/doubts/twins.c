/* Notices twins whose outputs differ, which means that the simulator is random. */
#include "doubts.h"

#include <float.h>
#include <math.h>

enum {
    LEAST_MEAN_SIZE = 3
}; /* of a class of twins; digits that agree by chance make mostly pairs */

/* Scatter of this share of the answer's spread widens the parameters' spreads by about 4%. */
static const double LEAST_SCATTER = 0.2;

/* A normal parameter that is rounded to L levels leaves 4 / L^2 of an output's variance among
 * twins. This allows for a model that bends as well. */
static const double ROUNDING = 8;

/* The share of the variance that rounded inputs could leave among twins. It is 0 if most runs are
 * in classes of one size, as those were repeated on purpose, and has no bound if the twins may
 * be chance. */
static int share_from_rounding(const dataset *d, const design *by, double *share)
{
    size_t singles = 0;
    for (size_t j = 0; j < by->twins.count; j++) singles += by->twins.sizes[j] == 1;
    *share = 0;
    if (repeated_share(d, &by->twins) >= 0.5) return 1;
    if (d->n - singles < LEAST_MEAN_SIZE * (by->twins.count - singles)) *share = DBL_MAX;
    for (size_t j = 0; *share < 1 && j < by->inputs; j++) {
        size_t levels;
        if (!count_classes(d, by->columns + j, 1, &levels)) return 0;
        if (levels > 1 && d->table.columns[by->columns[j]].numeric)
            *share = fmax(*share, ROUNDING / (double)levels / (double)levels);
    }
    return 1;
}

/* Sets the scatter of an output among twins where the answer lies, or 0 if it does not matter; and
 * the share of its variance that lies among them. */
static int judge_scatter(const problem *p, const findings *f, const design *by, size_t axis,
                         double rounding, double *deviation, double *share)
{
    const dataset *d = &p->predicted;
    const dci_samples before = {d->x + axis, d->n, 1, d->dim, NULL};
    const dci_samples after = {d->x + axis, d->n, 1, d->dim, f->weights};
    scatter plain, weighted;
    double total = 0, variance = 0;
    if (!measure_scatter(d, axis, &by->twins, NULL, &plain) ||
        !measure_scatter(d, axis, &by->twins, f->weights, &weighted))
        return 0;
    dci_moments(&before, NULL, &total, NULL);
    dci_moments(&after, NULL, &variance, NULL);
    const double within = weighted.within > 0 ? weighted.within : plain.within;
    *share = total > 0 ? plain.within / total : 0;
    *deviation =
        *share > rounding && within > LEAST_SCATTER * LEAST_SCATTER * variance ? sqrt(within) : 0;
    return 1;
}

static int doubt_scatter(const problem *p, findings *f, const design *by)
{
    message flag = {""}, value;
    double rounding;
    if (!share_from_rounding(&p->predicted, by, &rounding)) return 0;
    for (size_t axis = 0; axis < p->dim; axis++) {
        const sensor *s = &p->sensors[axis];

        double deviation, share;
        if (s->words || s->period > 0) continue;
        if (!judge_scatter(p, f, by, axis, rounding, &deviation, &share)) return 0;
        if (share > UNRELATED && rounding > 0) return 1; /* it may be a measured input */
        say(&value, "%.2g", hypot(deviation, s->noise));
        if (deviation > 0) add_to_flag(p, axis, value.text, &flag);
    }
    if (*flag.text)
        say(add_cause(&f->remarks, TABLE_NO_COLUMN),
            "runs with equal parameters have different outputs, which widens the spreads found. "
            "Add any column that tells them apart. If the simulator is random, average them into "
            "one row each, and declare the scatter as noise: --noise %s",
            flag.text);
    return 1;
}

int doubt_twins(const problem *p, findings *f, int *by_reading)
{
    if (is_study(p)) return 1;
    design by;
    int fine = find_design(p, &by);
    for (size_t t = 0; fine && !*by_reading && t < p->tables; t++)
        fine = doubt_long(p, &p->observed[t], &by, &f->remarks, by_reading);
    if (fine && by.twins.count > 1 && has_twins(&p->predicted, &by.twins))
        fine = doubt_scatter(p, f, &by);
    design_free(&by);
    return fine;
}
