/* Notices readings that are piled at their extreme when the runs are not: a sensor that saturates,
 * or a stand-in such as half the limit for what could not be detected. Each end is turned by a
 * sign of 1 or -1, so that the pile is at the top. */
#include "doubts.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* Different values that a pile is compared with. With under 5, the readings are classes, unless
 * there are at least 2, none of them repeats, and the pile is large. */
enum { LEAST_NEIGHBOURS = 5, MOST_NEIGHBOURS = 8, LEAST_SINGLES = 2, LARGE_PILE = 12 };

enum { MOST_STAND_INS = 3 }; /* as when each laboratory has its own limit */

/* A pile that noise has blurred is this many times denser than the readings beside it, and this
 * many times narrower than its distance from 0 and from the median of the rest. A second hump or
 * the short side of a skewed law is not all three. */
static const double SHARP = 10;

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
    int inner;                  /* other stand-ins lie beyond it */
} pile;

/* Whether the leader at `place` is a pile, by the values that follow it. */
static int is_pile(const leaders *top, size_t place, double total, pile *found)
{
    if (top->n <= place + LEAST_SINGLES) return 0;
    const size_t last = top->n - place > MOST_NEIGHBOURS ? MOST_NEIGHBOURS : top->n - place - 1;
    const double *x = top->values + place, *counts = top->counts + place;
    const double spacing = (x[1] - x[last]) / (double)(last - 1);
    double beside = 0;
    *found = (pile){x[0], counts[0], x[1], x[0] - x[1], spacing, place > 0};
    for (size_t i = 1; i <= last; i++) {
        beside += counts[i];
        found->step = fmin(found->step, x[i - 1] - x[i]);
    }
    if (last < LEAST_NEIGHBOURS && (beside > (double)last || counts[0] < LARGE_PILE)) return 0;
    const double per_step = beside / (double)last * found->step / spacing;
    return counts[0] > PILE_RATIO * fmax(1 + per_step, counts[1]) &&
           counts[0] >= LEAST_SHARE * total;
}

static int stands_apart(const pile *one)
{
    return one->value - one->next > fmax(WIDE_GAP * one->spacing, WIDE_SHARE * fabs(one->next));
}

/* The innermost stand-in, or else a pile at the very end. */
static int find_pile(const dataset *d, size_t k, double sign, pile *found)
{
    const int counted = d->weights && is_counted(d);
    leaders top = {0};
    double total = 0;
    for (size_t i = 0; i < d->n; i++) {
        if (!has_reading(d, i, k)) continue;
        const double count = counted ? d->weights[i] : 1;
        add_to_leaders(&top, sign * d->x[i * d->dim + k], count);
        total += count;
    }
    for (size_t place = MOST_STAND_INS - 1; place > 0; place--)
        if (is_pile(&top, place, total, found) && stands_apart(found)) return 1;
    return is_pile(&top, 0, total, found);
}

static int descending(const void *a, const void *b)
{
    const double x = *(const double *)a, y = *(const double *)b;
    return (x < y) - (x > y);
}

/* The mean gap after the first `count` sorted values, over a stretch that grows with them. It is
 * the lesser of two stretches, as one may cross to another hump. */
static double spacing_after(const double *x, size_t count, size_t n)
{
    const size_t most = count < n - count ? count : n - count;
    const size_t stretch = MOST_NEIGHBOURS / 2 + most / MOST_NEIGHBOURS;
    const double *next = x + count;
    if (count + 2 * stretch >= n) return 0;
    return fmin(next[0] - next[stretch], next[stretch] - next[2 * stretch]) / (double)stretch;
}

/* The pile's value is its inner edge. `x` has room for the readings. */
static int find_blurred_pile(const dataset *d, size_t k, double sign, double *x, pile *found)
{
    size_t n = 0;
    double best = SHARP;
    for (size_t i = 0; !d->weights && i < d->n; i++)
        if (has_reading(d, i, k)) x[n++] = sign * d->x[i * d->dim + k];
    qsort(x, n, sizeof *x, descending);
    for (size_t count = LARGE_PILE; count < n; count++) {
        const double edge = x[count - 1], width = x[0] - edge;
        const double spacing = spacing_after(x, count, n);
        if (width == 0 || x[count] == edge || (double)count < LEAST_SHARE * (double)n ||
            SHARP * width > fmin(fabs(edge), edge - x[(count + n) / 2]) ||
            spacing * (double)count <= best * width)
            continue;
        best = spacing * (double)count / width;
        *found =
            (pile){edge, (double)count, fmin(x[count], edge - 2 * width), 2 * width, spacing, 0};
    }
    return best > SHARP;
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
 * stand-in if that is close, or if readings that have a lower limit lie between. */
static double limit_of(const pile *one)
{
    const double twice = 2 * one->value;
    if (twice < one->value && twice - one->next <= WIDE_GAP * one->spacing &&
        (twice >= one->next || one->inner))
        return twice;
    return stands_apart(one) ? one->next : one->value;
}

/* Sets the limit at one end, and describes the pile there if it is the first. */
static int judge_end(const problem *p, const dataset *d, size_t k, double sign, double *room,
                     message *limit, message *first)
{
    const sensor *s = &p->sensors[d->axes[k]];
    const double declared = sign > 0 ? s->high : s->low;
    message label;
    pile one = {0};
    if (fabs(declared) < DBL_MAX) say(limit, "%.15g", declared);
    if (s->words) return 0;
    const int exact = find_pile(d, k, sign, &one);
    if (!exact && (fabs(declared) < DBL_MAX || !find_blurred_pile(d, k, sign, room, &one)))
        return 0;
    if (one.value >= sign * declared || runs_agree(p, d->axes[k], sign, &one)) return 0;
    say(limit, "%.15g", sign * limit_of(&one));
    if (!*first->text)
        say(first, "%.0f readings of %s in %s are piled %s their %s value,%s %.15g", one.count,
            output_label(p, d->axes[k], &label), d->table.name, exact && !one.inner ? "at" : "near",
            sign > 0 ? "highest" : "lowest", exact && !one.inner ? "" : " at", sign * one.value);
    return 1;
}

int doubt_piles(const problem *p, const dataset *d, remarks *r)
{
    message first = {""}, flag = {""};
    size_t axis = 0;
    double *room = calloc(d->n, sizeof *room);
    if (!room) return 0;
    for (size_t k = 0; k < d->dim; k++) {
        message low = {""}, high = {""}, range;
        const int below = judge_end(p, d, k, -1, room, &low, &first);
        if (!judge_end(p, d, k, 1, room, &high, &first) && !below) continue;
        if (!*flag.text) axis = d->axes[k];
        say(&range, "%s:%s", low.text, high.text);
        add_to_flag(p, d->axes[k], range.text, &flag);
    }
    if (*flag.text)
        say(add_cause(r, axis),
            "%s, and the runs are not. If they mark failures, give --failed-value. If they stand "
            "for anything beyond a sensor's limit, give --limits %s",
            first.text, flag.text);
    free(room);
    return 1;
}
