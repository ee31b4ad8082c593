/* Notices readings that are piled at their extreme when the runs are not: a sensor that saturates,
 * or a stand-in such as half the limit for what could not be detected. Each end is turned by a
 * sign of 1 or -1, so that the pile is at the top. */
#include "doubts.h"

#include <float.h>
#include <math.h>

/* Different values that a pile is compared with. With under 5, the readings are classes. */
enum { LEAST_NEIGHBOURS = 5, MOST_NEIGHBOURS = 8 };

/* A pile has over this many times the count that a step beside it has, which rounding or bins
 * seldom give. */
static const double PILE_RATIO = 3;
static const double LEAST_SHARE = 0.02; /* a smaller pile changes a normal spread by under 2% */

/* A stand-in is this many mean spacings from the next reading, as a true limit seldom is. It is
 * also this share of that reading away: the nearest in common use is the limit over sqrt(2). */
static const double WIDE_GAP = 4, WIDE_SHARE = 0.25;

typedef struct {
    double value, count;
    double next, step, spacing; /* the next value, and the least and mean gaps from there on */
} pile;

static int find_pile(const dataset *d, size_t k, double sign, pile *found)
{
    const int counted = d->weights && is_counted(d);
    leaders top = {0};
    double total = 0, beside = 0;
    for (size_t i = 0; i < d->n; i++) {
        if (!has_reading(d, i, k)) continue;
        const double count = counted ? d->weights[i] : 1;
        add_to_leaders(&top, sign * d->x[i * d->dim + k], count);
        total += count;
    }
    if (top.n <= LEAST_NEIGHBOURS) return 0;
    const size_t last = top.n > MOST_NEIGHBOURS ? MOST_NEIGHBOURS : top.n - 1;
    const double *x = top.values;
    *found = (pile){x[0], top.counts[0], x[1], x[0] - x[1], (x[1] - x[last]) / (double)(last - 1)};
    for (size_t i = 1; i <= last; i++) {
        beside += top.counts[i];
        found->step = fmin(found->step, x[i - 1] - x[i]);
    }
    const double per_step = beside / (double)last * found->step / found->spacing;
    return found->count > PILE_RATIO * fmax(1 + per_step, top.counts[1]) &&
           found->count >= LEAST_SHARE * total;
}

/* Whether the runs are piled there too, or hardly have values for which the pile could stand:
 * beyond it, or between it and the next reading. */
static int runs_agree(const problem *p, size_t axis, double sign, const pile *one)
{
    const dataset *d = &p->predicted;
    double inside = 0, beside = 0, hidden = 0;
    for (size_t i = 0; i < d->n; i++) {
        const double x = sign * d->x[i * d->dim + axis];
        if (fabs(x - one->value) <= one->step / 2)
            inside++;
        else if (fabs(x - one->next) <= one->step / 2)
            beside++;
        else if (x > one->next)
            hidden++;
    }
    return inside > PILE_RATIO * (beside + 1) || hidden <= PILE_RATIO * inside;
}

/* A pile that stands apart is a stand-in. The limit is then where the readings begin, or twice the
 * stand-in if that is close. */
static double limit_of(const pile *one)
{
    const double twice = 2 * one->value, near = WIDE_GAP * one->spacing;
    if (twice < one->value && twice >= one->next && twice - one->next <= near) return twice;
    return one->value - one->next > fmax(near, WIDE_SHARE * fabs(one->next)) ? one->next
                                                                             : one->value;
}

/* Sets the limit at one end, and describes the pile there if it is the first. */
static int judge_end(const problem *p, const dataset *d, size_t k, double sign, message *limit,
                     message *first)
{
    const sensor *s = &p->sensors[d->axes[k]];
    const double declared = sign > 0 ? s->high : s->low;
    message label;
    pile one;
    if (fabs(declared) < DBL_MAX) say(limit, "%.15g", declared);
    if (s->words || !find_pile(d, k, sign, &one) || one.value >= sign * declared ||
        runs_agree(p, d->axes[k], sign, &one))
        return 0;
    say(limit, "%.15g", sign * limit_of(&one));
    if (!*first->text)
        say(first, "%.0f readings of %s in %s are piled at their %s value, %.15g", one.count,
            output_label(p, d->axes[k], &label), d->table.name, sign > 0 ? "highest" : "lowest",
            sign * one.value);
    return 1;
}

void doubt_piles(const problem *p, const dataset *d, remarks *r)
{
    message first = {""}, flag = {""};
    size_t axis = 0;
    for (size_t k = 0; k < d->dim; k++) {
        message low = {""}, high = {""}, range;
        const int below = judge_end(p, d, k, -1, &low, &first);
        if (!judge_end(p, d, k, 1, &high, &first) && !below) continue;
        if (!*flag.text) axis = d->axes[k];
        say(&range, "%s:%s", low.text, high.text);
        add_to_flag(p, d->axes[k], range.text, &flag);
    }
    if (*flag.text)
        say(add_cause(r, axis),
            "%s, and the runs are not. If they mark failures, give --failed-value. If they stand "
            "for anything beyond a sensor's limit, give --limits %s",
            first.text, flag.text);
}
