/* Notices a number that a solver or a logger may have written in place of a value. */
#include "doubts.h"

#include <math.h>
#include <string.h>

/* Any value is wild this many ranges away from the rest; one like 999, at a quarter of a range. */
static const double WILD_GAP = 3, NINES_GAP = 0.25;

/* Codes are large, or else -1. Many gauges really read 0. */
static const double LEAST_CODE = 99;

static int is_nines(double value)
{
    char text[32];
    snprintf(text, sizeof text, "%.6e", fabs(value));
    return strncmp(text, "9.9", 3) == 0;
}

/* `sign` is 1 for the largest value of the output, and -1 for the smallest. */
static void doubt_code(const dataset *d, size_t axis, double sign, remarks *r)
{
    const size_t dim = d->dim;
    const double *x = d->x + axis;
    size_t first = 0, repeats = 0, others = 0;
    for (size_t i = 1; i < d->n; i++)
        if (sign * x[i * dim] > sign * x[first * dim]) first = i;
    const double code = x[first * dim];
    double nearest = 0, furthest = 0;
    for (size_t i = 0; i < d->n; i++) {
        if (d->blank && d->blank[i * dim + axis]) continue;
        const double value = sign * x[i * dim] / 8; /* so that no difference overflows */
        if (x[i * dim] == code) {
            repeats++;
            continue;
        }
        if (others == 0 || value > nearest) nearest = value;
        if (others++ == 0 || value < furthest) furthest = value;
    }
    if (repeats < 2 || (fabs(code) < LEAST_CODE && code != -1) || nearest == furthest) return;
    const int lone_negative = code < 0 && sign < 0 && nearest <= 0;
    const double gap = !is_nines(code) ? WILD_GAP : lone_negative ? 0 : NINES_GAP;
    if (sign * code / 8 - nearest <= gap * (nearest - furthest)) return;
    message complaint;
    say(&complaint,
        "occurs %zu times, far from all other values; if it marks a failure, give "
        "--failed-value %.15g",
        repeats, code);
    table_blame(&d->table, d->rows[first], d->outputs[axis], complaint.text, add_note(r, "input"));
}

void doubt_codes(const dataset *d, remarks *r)
{
    for (size_t axis = 0; axis < d->dim; axis++) {
        doubt_code(d, axis, -1, r);
        doubt_code(d, axis, 1, r);
    }
}
