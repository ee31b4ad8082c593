/* Notices an angle or a time of day whose values lie on both sides of the seam, where 360 is 0. */
#include "doubts.h"

#include <float.h>
#include <math.h>

/* Degrees, radians, hours, and the direction of a line. Each starts at 0, or at minus its half.
 * The rest are cycles, and other times of the clock and the year. A share lies between 0 and 1 too,
 * so for those the runs must show the seam. */
static const double PERIODS[] = {
    360, 6.283185307179586, 24, 180, 3.141592653589793, 1, 12, 60, 365, 1440, 86400};
enum { USUAL_PERIODS = 5 };

/* The runs in this share of the turn at each end show the seam, if there are enough at both. */
static const double END = 0.05;
enum { LEAST_AT_END = 5 };

/* Of a parameter's variance, what the two ends together keep if it is the one that leads to the
 * seam. Ends that lie apart, as those of a share do, keep more than all of it. */
static const double KEPT_AT_SEAM = 0.5;

/* Values fill a turn if they leave out no more of it than whole hours do. */
static const double MOST_LEFT_OUT = 1.0001 / 24;
static const double ROUNDING = 1e-3; /* of a turn, as in 3.142 for pi */

/* Joining the two ends must divide the variance by this. It leaves that of even values as it is. */
static const double NARROWING = 2;

/* Standard deviations of the joined values. Two humps that keep clear of the seam lie at 1. */
static const double NEAR_SEAM = 0.75;

/* Values on each side, if only one table is wrapped. A long tail may end near a period by chance,
 * and joining narrows that too, so it must then halve the spread. */
enum { LEAST_SPLIT = 3 };
static const double NARROWING_ALONE = 4;

typedef struct {
    int spills, fills; /* the values leave the turn; they stay within it, and reach both ends */
    size_t split;      /* if joining narrows them: how many are near the seam, on its poorer side */
    int clear;         /* the split would do even if the other table is not wrapped */
} shape;

/* Where a value lies in the turn, from -1/2 to 1/2, and the same about the seam. */
static double centred(double x, double start, double period) { return (x - start) / period - 0.5; }
static double joined(double u) { return u < 0 ? u + 0.5 : u - 0.5; }

static shape shape_of(const dataset *d, size_t k, double start, double period)
{
    double low = DBL_MAX, high = -DBL_MAX, mass = 0, sums[2] = {0}, squares[2] = {0};
    for (size_t i = 0; i < d->n; i++) {
        if (!has_reading(d, i, k)) continue;
        const double u = centred(d->x[i * d->dim + k], start, period), v = joined(u);
        const double weight = d->weights ? d->weights[i] : 1;
        if (fabs(u) > 1) return (shape){.spills = 1};
        if (u < low) low = u;
        if (u > high) high = u;
        mass += weight;
        sums[0] += weight * u, squares[0] += weight * u * u;
        sums[1] += weight * v, squares[1] += weight * v * v;
    }
    if (mass == 0) return (shape){0};
    shape s = {.spills = fmax(-low, high) > 0.5 + ROUNDING};
    s.fills = !s.spills && high - low >= 1 - MOST_LEFT_OUT;
    const double as_given = (squares[0] - sums[0] * sums[0] / mass) / mass;
    const double variance = (squares[1] - sums[1] * sums[1] / mass) / mass;
    if (!(NARROWING * variance < as_given)) return s;
    size_t near[2] = {0};
    for (size_t i = 0; i < d->n; i++) {
        const double u = centred(d->x[i * d->dim + k], start, period), v = joined(u);
        near[u < 0] += has_reading(d, i, k) && v * v <= NEAR_SEAM * NEAR_SEAM * variance;
    }
    s.split = near[near[1] < near[0]];
    s.clear = s.split >= LEAST_SPLIT && NARROWING_ALONE * variance < as_given;
    return s;
}

/* Whether runs at the two ends of the turn are neighbours: some parameter is confined there, and
 * none differs between the ends by its standard deviation. */
static int shows_seam(const problem *p, size_t axis, double start, double period)
{
    const dataset *d = &p->predicted;
    int confined = 0;
    for (size_t j = 0; j < p->parameter_count; j++) {
        moments all = {0}, both = {0}, ends[2] = {{0, 0, 0}, {0, 0, 0}};
        for (size_t i = 0; i < d->n; i++) {
            const double u = centred(d->x[i * d->dim + axis], start, period);
            double x;
            if (table_number(&d->table, d->rows[i], p->parameters[j], &x) != TABLE_NUMBER) continue;
            add_value(&all, x);
            if (fabs(u) > 0.5 - END) add_value(&both, x), add_value(&ends[u < 0], x);
        }
        if (fmin(ends[0].count, ends[1].count) < LEAST_AT_END) return 0;
        const double variance = all.squares / all.count, gap = ends[0].mean - ends[1].mean;
        if (gap * gap > variance) return 0;
        confined |= both.squares / both.count < KEPT_AT_SEAM * variance;
    }
    return confined;
}

/* Either the runs fill the turn and the readings cross its seam, or one table is wrapped into the
 * turn and the other is not. */
static int wraps(const problem *p, const dataset *d, size_t k, double start, double period)
{
    const shape seen = shape_of(d, k, start, period);
    if (!seen.split && !seen.spills) return 0;
    const shape runs = shape_of(&p->predicted, d->axes[k], start, period);
    return (runs.fills && seen.split) || (seen.fills && seen.clear && runs.spills) ||
           (runs.fills && runs.clear && seen.spills);
}

void doubt_wraps(const problem *p, const dataset *d, remarks *r)
{
    message first, flag = {""}, label, value;
    size_t axis = 0;
    for (size_t k = 0; k < d->dim; k++) {
        const sensor *s = &p->sensors[d->axes[k]];
        if (s->period > 0 || s->words) continue;
        for (size_t i = 0; i < 2 * sizeof PERIODS / sizeof *PERIODS; i++) {
            const double period = PERIODS[i / 2], start = i % 2 ? -period / 2 : 0;
            if (!wraps(p, d, k, start, period)) continue;
            if (i / 2 >= USUAL_PERIODS && !shows_seam(p, d->axes[k], start, period)) continue;
            if (!*flag.text) {
                axis = d->axes[k];
                say(&first, "%s has values close to both %.5g and %.5g",
                    output_label(p, axis, &label), start, start + period);
            }
            say(&value, "%.10g", period);
            add_to_flag(p, d->axes[k], value.text, &flag);
            break;
        }
    }
    if (*flag.text)
        say(add_cause(r, axis),
            "%s, which are taken to be far apart. If it wraps round, as an angle or a time of day "
            "does, give --period %s",
            first.text, flag.text);
}
