/* Works out each output's sensor, from the flags and from the readings. */
#include "problem.h"

#include <math.h>
#include <stdlib.h>

/* ---- From the flags -------------------------------------------------------------------------- */

/* Returns 0 if the flag has been applied to it before. */
static int apply(flag_id f, const double *values, sensor *s)
{
    const sensor was = *s;
    if (f == FLAG_NOISE) s->noise = values[0], s->share = values[1];
    if (f == FLAG_LIMITS) s->low = values[0], s->high = values[1];
    if (f == FLAG_PERIOD) s->period = values[0];
    if (f == FLAG_PERIOD) return was.period == 0;
    return f == FLAG_NOISE ? !is_noisy(&was) : !has_limits(&was);
}

/* What rules out a flag that has just been applied, or NULL. */
static const char *objection(const sensor *s)
{
    if (s->words) return ", whose readings are words";
    if (s->period > 0 && s->share > 0)
        return ", whose --noise is a percentage. That would depend on where the turn starts: give "
               "the noise in the output's unit";
    return s->period > 0 && has_limits(s) ? ", which has --limits" : NULL;
}

static int read_list(flag_id f, const char *list, problem *p, message *error)
{
    for (size_t column = 0; list; list = *list ? list + 1 : NULL) {
        table_span name;
        message label;
        double values[2];
        list = take_sensor(f, list, &name, values);
        if (!pick_span(&p->predicted.table, name, FLAGS[f].name, &column, error)) return 0;
        const size_t axis = axis_of(p, column);
        const char *fault = axis == p->dim                        ? ", which is not an output"
                            : apply(f, values, &p->sensors[axis]) ? objection(&p->sensors[axis])
                                                                  : " twice";
        if (fault)
            return say(error, "%s names %s%s", FLAGS[f].name,
                       table_label(&p->predicted.table, column, &label), fault);
    }
    return 1;
}

int start_sensors(problem *p, message *error)
{
    p->sensors = calloc(p->dim, sizeof *p->sensors);
    p->declared = calloc(p->dim, sizeof *p->declared);
    if (!p->sensors || !p->declared) return say(error, "out of memory");
    for (size_t axis = 0; axis < p->dim; axis++) p->sensors[axis] = exact_sensor();
    return 1;
}

int declare_sensors(const settings *s, problem *p, message *error)
{
    p->noisy = s->noise != NULL;
    if (!read_list(FLAG_NOISE, s->noise, p, error) ||
        !read_list(FLAG_LIMITS, s->limits, p, error) ||
        !read_list(FLAG_PERIOD, s->period, p, error))
        return 0;
    for (size_t axis = 0; axis < p->dim; axis++)
        p->declared[axis] = (limits){.low = p->sensors[axis].low, .high = p->sensors[axis].high};
    return 1;
}

/* ---- Limits ---------------------------------------------------------------------------------- */

static int gather_limits(problem *p, const dataset *d, size_t k, message *error)
{
    sensor *s = &p->sensors[d->axes[k]];
    message label;
    s->low = fmax(s->low, d->limits[k].low);
    s->high = fmin(s->high, d->limits[k].high);
    output_label(p, d->axes[k], &label);
    if (s->period > 0 && has_limits(s))
        return say(error, "%s has readings of %s beyond a limit, which --period rules out",
                   d->table.name, label.text);
    return s->low < s->high ||
           say(error,
               "%s: the lower limit of %s, %.15g, is not below its upper limit, %.15g. For classes "
               "of readings, write words in both tables",
               d->table.name, label.text, s->low, s->high);
}

/* A table takes another's limit if none of its readings is beyond that. It loses nothing, and the
 * two can be pooled. */
static void share_limits(const sensor *innermost, dataset *d, size_t k)
{
    int below = 0, above = 0;
    for (size_t i = 0; i < d->n; i++) {
        below |= has_reading(d, i, k) && d->x[i * d->dim + k] < innermost->low;
        above |= has_reading(d, i, k) && d->x[i * d->dim + k] > innermost->high;
    }
    if (!below) d->limits[k].low = innermost->low;
    if (!above) d->limits[k].high = innermost->high;
}

/* ---- Where to cut a period ------------------------------------------------------------------- */

enum { ARCS = 720 }; /* so that a cut can fall between whole degrees */

typedef struct {
    double mass[ARCS]; /* the middle of arc i lies at i / ARCS of a period */
    double total, sum; /* of the weights, and of the values as they are written */
} circle;

static void add_to_circle(const dataset *d, size_t k, double period, circle *c)
{
    for (size_t i = 0; i < d->n; i++) {
        if (!has_reading(d, i, k)) continue;
        const double x = d->x[i * d->dim + k], weight = d->weights ? d->weights[i] : 1;
        c->mass[(size_t)(ARCS * (1 + remainder(x, period) / period) + 0.5) % ARCS] += weight;
        c->total += weight;
        c->sum += weight * x;
    }
}

/* The arc that is furthest from the mass, by the sum of its inverse square distances. */
static size_t sparsest_arc(const circle *c)
{
    size_t best = 0;
    double least = HUGE_VAL;
    for (size_t arc = 0; arc < ARCS; arc++) {
        double crowding = 0;
        for (size_t step = 0; step < ARCS; step++) {
            const double distance = 1 + (double)(step < ARCS / 2 ? step : ARCS - step);
            crowding += c->mass[(arc + step) % ARCS] / (distance * distance);
        }
        if (crowding < least) least = crowding, best = arc;
    }
    return best;
}

/* The turn that starts at the cut holds the mean, so readings keep their values where they can.
 * Without readings, the runs decide. */
static double find_cut(const problem *p, size_t axis)
{
    const double period = p->sensors[axis].period;
    circle c = {{0}, 0, 0};
    for (const dataset *d = p->observed; d < p->observed + p->tables; d++)
        for (size_t k = 0; k < d->dim; k++)
            if (d->axes[k] == axis) add_to_circle(d, k, period, &c);
    if (c.total == 0) add_to_circle(&p->predicted, axis, period, &c);
    const double cut = period * (double)sparsest_arc(&c) / ARCS;
    return c.total > 0 ? cut + period * floor((c.sum / c.total - cut) / period) : cut;
}

/* ---- The sensors of each table and law ------------------------------------------------------- */

sensor sensor_of_table(const problem *p, const dataset *d, size_t k)
{
    sensor s = p->sensors[d->axes[k]];
    s.low = d->limits[k].low;
    s.high = d->limits[k].high;
    return s;
}

/* A mean is that of the true values, but for a period. */
sensor sensor_of_law(const problem *p, const law *l)
{
    sensor s = l->kind == LAW_MEAN ? exact_sensor() : p->sensors[l->axis];
    s.period = p->sensors[l->axis].period;
    s.cut = (l->kind == LAW_MEAN ? l->a : law_quantile(l, 0.5)) - s.period / 2;
    if (l->kind != LAW_MEAN) s.low = p->declared[l->axis].low, s.high = p->declared[l->axis].high;
    return s;
}

static void show_readings(const problem *p, dataset *d, size_t k)
{
    if (is_plain(&p->sensors[d->axes[k]])) return;
    share_limits(&p->sensors[d->axes[k]], d, k);
    const sensor s = sensor_of_table(p, d, k);
    for (size_t i = 0; i < d->n; i++)
        if (has_reading(d, i, k)) d->x[i * d->dim + k] = sensor_show(&s, d->x[i * d->dim + k]);
}

int settle_sensors(problem *p, message *error)
{
    for (const dataset *d = p->observed; d < p->observed + p->tables; d++)
        for (size_t k = 0; k < d->dim; k++)
            if (!gather_limits(p, d, k, error)) return 0;
    for (size_t axis = 0; axis < p->dim; axis++)
        if (p->sensors[axis].period > 0) p->sensors[axis].cut = find_cut(p, axis);
    for (dataset *d = p->observed; d < p->observed + p->tables; d++)
        for (size_t k = 0; k < d->dim; k++) show_readings(p, d, k);
    return 1;
}
