/* Sets one output of the runs beside what was observed of it, for the plot and for the advice on a
 * misfit. The runs are read by the same sensor. */
#include "findings.h"

#include <stdlib.h>

enum { LAW_POINTS = 1000 }; /* quantiles that stand for a law */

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

static void copy_law(const fit *one, double *room, dci_samples *readings)
{
    const law *l = one->law;
    *readings = (dci_samples){.x = room, .n = l->kind == LAW_MEAN ? 0 : LAW_POINTS, .dim = 1};
    for (size_t i = 0; i < readings->n; i++)
        room[i] = sensor_show(&one->sensor,
                              clamp_finite(law_quantile(l, ((double)i + 0.5) / LAW_POINTS)));
}

int compare(const problem *p, const fit *one, comparison *c, message *error)
{
    const dataset *runs = &p->predicted;
    double *x = calloc(runs->n + (one->table ? 2 * one->table->n : LAW_POINTS), sizeof *x);
    *c = (comparison){.runs = {.x = x, .n = runs->n, .dim = 1, .weights = weights_before(p)},
                      .room = x};
    if (!x) return say(error, "out of memory");
    if (one->table)
        copy_readings(one, x + runs->n, &c->readings);
    else
        copy_law(one, x + runs->n, &c->readings);

    dci_rng rng = {p->options.seed, one->axis, 0};
    for (size_t i = 0; i < runs->n; i++)
        x[i] = sensor_read(&one->sensor, runs->x[i * p->dim + one->axis], &rng);
    return 1;
}
