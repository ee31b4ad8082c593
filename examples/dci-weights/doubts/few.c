/* Warns of outputs whose readings are too few, or too alike, to show a spread. */
#include "doubts.h"

#include <math.h>

/* The 95% interval of a spread from three readings spans a factor of 12. */
enum { LEAST_SPECIMENS = 4 };

/* A value that this share of the runs have is a class or a count, which all specimens may share. */
static const double LEVEL_SHARE = 0.01;

static int is_level(const problem *p, size_t axis, double value)
{
    const dataset *d = &p->predicted;
    size_t count = 0;
    for (size_t i = 0; i < d->n; i++) count += d->x[i * d->dim + axis] == value;
    return count > 1 && (double)count >= LEVEL_SHARE * (double)d->n;
}

typedef struct {
    double specimens; /* at least LEAST_SPECIMENS for a law, or for a histogram of shares */
    double low, high;
} readings;

static readings readings_of(const problem *p, size_t axis)
{
    readings all = {0};
    for (const dataset *d = p->observed; d < p->observed + p->tables; d++)
        for (size_t k = 0; k < d->dim; k++) {
            if (d->axes[k] != axis) continue;
            const int counted = is_counted(d);
            for (size_t i = 0; i < d->n; i++) {
                if (!has_reading(d, i, k)) continue;
                const double x = d->x[i * d->dim + k];
                if (all.specimens == 0 || x < all.low) all.low = x;
                if (all.specimens == 0 || x > all.high) all.high = x;
                all.specimens += !counted ? LEAST_SPECIMENS : d->weights ? d->weights[i] : 1;
            }
        }
    return all;
}

static int has_law(const problem *p, size_t axis)
{
    for (const law *l = p->laws; l < p->laws + p->law_count; l++)
        if (l->axis == axis && l->kind != LAW_MEAN) return 1;
    return 0;
}

typedef enum { ENOUGH, TOO_FEW, ALL_EQUAL } lack;

/* Readings that are all at a declared limit say what they can. */
static lack lack_of(const problem *p, size_t axis)
{
    const readings all = readings_of(p, axis);
    const sensor *s = &p->sensors[axis];
    if (all.specimens == 0 || has_law(p, axis)) return ENOUGH;
    if (all.specimens < LEAST_SPECIMENS) return TOO_FEW;
    if (all.low < all.high || s->words || all.low <= s->low || all.high >= s->high) return ENOUGH;
    return is_level(p, axis, all.low) ? ENOUGH : ALL_EQUAL;
}

static void warn_of_lack(const problem *p, lack kind, remarks *r)
{
    message list = {""}, label, head;
    size_t count = 0, first = 0;
    double most = 0;
    for (size_t axis = p->dim; axis-- > 0;)
        if (lack_of(p, axis) == kind) count++, first = axis;
    if (count == 0) return;
    for (size_t axis = first, place = 0; place < count; axis++) {
        if (lack_of(p, axis) != kind) continue;
        list_name(&list, output_label(p, axis, &label), place++, count);
        most = fmax(most, readings_of(p, axis).specimens);
    }
    if (kind == ALL_EQUAL)
        say(&head, "the readings of %s are all equal, and show no spread", list.text);
    else if (most == 1)
        say(&head, "one reading of %s shows no spread", list.text);
    else
        say(&head, "%.0f readings of %s are too few to show a spread", most, list.text);
    say(add_cause(r, count == 1 ? first : TABLE_NO_COLUMN),
        "%s, so the spreads found come from the guess and the method. Measure more specimens%s. "
        "For the parameters of one specimen, see examples/specimen.c",
        head.text, kind == ALL_EQUAL ? " or more digits, or give a sensor's --limits" : "");
}

/* A handful of runs is a worked example, whose point is the weights and not a spread. */
void doubt_few(const problem *p, remarks *r)
{
    const size_t handful = 10;
    if (p->predicted.n < handful) return;
    warn_of_lack(p, TOO_FEW, r);
    warn_of_lack(p, ALL_EQUAL, r);
}
