/* Finds the probability of each --event before and after, and its standard error. */
#include "findings.h"

#include <math.h>

/* Effective runs on either side of a limit. With fewer, the error of a share is itself too rough.
 */
static const double LEAST_BEYOND = 10;

static const double MOST_MISSING = 0.01; /* of the weight, in runs that lack the value */

/* Sums over the runs in which an event does not hold, and those in which it does. */
typedef struct {
    double weight[2], squares[2];
    double missing;
} tally;

static tally count_runs(const dataset *d, const event *e, size_t column, const double *weights)
{
    tally t = {{0, 0}, {0, 0}, 0};
    double heaviest = 0, x;
    for (size_t i = 0; weights && i < d->n; i++) heaviest = fmax(heaviest, weights[i]);
    for (size_t i = 0; i < d->n + d->copies; i++) {
        const member m = member_of(d, i);
        const double of_run = weights ? weights[m.run] / heaviest : 1, w = m.share * of_run;
        if (table_number(&d->table, m.row, column, &x) != TABLE_NUMBER) {
            t.missing += w;
            continue;
        }
        const int holds = x == e->limit ? e->or_equal : (x > e->limit) == e->above;
        t.weight[holds] += w;
        t.squares[holds] += w * of_run; /* a run counts once */
    }
    return t;
}

/* The variance of a weighted mean, plus that of a share among so many `specimens`, if any. */
static probability probability_of(const tally *t, double specimens)
{
    const double total = t->weight[0] + t->weight[1];
    if (!(total > 0)) return (probability){NAN, NAN, 0, 1};
    const double p = t->weight[1] / total, q = t->weight[0] / total;
    const double of_runs = (t->squares[1] * q * q + t->squares[0] * p * p) / total / total;
    double runs = HUGE_VAL;
    for (int side = 0; side < 2; side++)
        runs = fmin(
            runs, t->squares[side] > 0 ? t->weight[side] * t->weight[side] / t->squares[side] : 0);
    if (runs < LEAST_BEYOND) return (probability){p, NAN, runs, 1};
    return (probability){p, sqrt(of_runs + (specimens > 0 ? p * q / specimens : 0)), runs, 0};
}

static probability guessed_probability(const law *guess, const event *e)
{
    const double below = law_cdf(guess, e->limit);
    return (probability){e->above ? 1 - below : below, 0, 0, 0};
}

static int weigh_event(const problem *p, const event *e, findings *f, message *error)
{
    const dataset *d = &p->predicted;
    size_t column = 0;
    if (!pick_span(&d->table, e->column, "--event", &column, error)) return 0;
    const tally before = count_runs(d, e, column, weights_before(p)),
                after = count_runs(d, e, column, f->weights);
    const double missing = after.missing / (after.missing + after.weight[0] + after.weight[1]);
    if (!(missing < 1)) return say(error, "--event %s: that column has no numbers", e->text);
    const law *guess = guess_for(p, column);
    event_finding *one = &f->events[f->event_count++];
    *one = (event_finding){e, guess ? guessed_probability(guess, e) : probability_of(&before, 0),
                           probability_of(&after, f->specimen_count)};
    if (!errors_hold(f)) one->after.error = NAN;
    if (missing > MOST_MISSING)
        say(add_warning(&f->remarks, "event", TABLE_NO_COLUMN),
            "%.0f%% of the weight is on runs that have no value for %s. Its probability leaves "
            "them "
            "out, and may be off by that much",
            100 * missing, e->text);
    if (one->after.too_few)
        say(add_note(&f->remarks, "event"),
            "too few runs lie beyond the limit of %s to tell its probability: they are worth %.0f, "
            "and it takes %.0f. %s",
            e->text, floor(one->after.runs), LEAST_BEYOND, how_to_add_runs(p));
    return 1;
}

int weigh_events(const settings *s, const problem *p, findings *f, message *error)
{
    for (size_t i = 0; i < s->event_count; i++)
        if (!weigh_event(p, &s->events[i], f, error)) return 0;
    return 1;
}
