/* Looks for a range of a parameter in which runs fail more often than elsewhere. The answer has
 * too little weight there, as failed runs get none. */
#include "findings.h"

#include <math.h>
#include <stdlib.h>

enum { BINS = 20, RANGES = BINS * (BINS + 1) / 2, MOST_CLUSTERS = 8 };

static const double FALSE_ALARMS = 0.01; /* at most, over all the ranges of all the parameters */
static const double LEAST_RATIO = 1.5;   /* of the two rates; in a vast table less is significant */

static const double LEAST_NEAR = 0.01; /* of the answer's weight, for a range to bias it */

typedef enum { FINISHED, FAILED, SET_ASIDE } fate;

typedef struct {
    double runs, failed;
    double low, high; /* of the failed runs' values */
} tally;

static tally merge(tally a, tally b)
{
    if (a.failed == 0) a.low = b.low, a.high = b.high;
    if (b.failed > 0) a.low = fmin(a.low, b.low), a.high = fmax(a.high, b.high);
    return (tally){a.runs + b.runs, a.failed + b.failed, a.low, a.high};
}

/* Of a binomial law at its best rate. */
static double log_likelihood(double runs, double failed)
{
    if (failed == 0 || failed == runs) return 0;
    return failed * log(failed / runs) + (runs - failed) * log(1 - failed / runs);
}

/* The log of the likelihood ratio for a higher rate inside than outside. */
static double evidence_for(tally inside, tally all)
{
    const double runs = all.runs - inside.runs, failed = all.failed - inside.failed;
    if (inside.failed * runs <= LEAST_RATIO * failed * inside.runs) return 0;
    return log_likelihood(inside.runs, inside.failed) + log_likelihood(runs, failed) -
           log_likelihood(all.runs, all.failed);
}

/* Room for a value from each row. */
typedef struct {
    fate *fates;
    double *values;
    unsigned char *failed; /* goes with the values */
} scratch;

/* Counts the runs in bins of equal share. Returns 0 if there is no memory. */
static int fill_bins(const table *t, size_t column, const scratch *room, tally *bins)
{
    double *values = room->values;
    unsigned char *failed = room->failed;
    size_t n = 0;
    for (size_t row = 0; row < t->row_count; row++) {
        failed[n] = room->fates[row] == FAILED;
        n += room->fates[row] != SET_ASIDE &&
             table_number(t, row, column, &values[n]) == TABLE_NUMBER;
    }
    double levels[BINS - 1], edges[BINS - 1];
    for (int b = 0; b < BINS - 1; b++) levels[b] = (b + 1.0) / BINS;
    const dci_samples samples = {.x = values, .n = n, .dim = 1};
    if (n && dci_quantiles(&samples, 0, levels, BINS - 1, NULL, edges, NULL) < 0) return 0;
    for (size_t i = 0; i < n; i++) {
        size_t b = 0;
        for (int e = 0; e < BINS - 1; e++) b += values[i] > edges[e];
        bins[b] = merge(bins[b], (tally){1, failed[i], values[i], values[i]});
    }
    return 1;
}

typedef struct {
    size_t parameter;
    tally inside, all; /* no run inside has failed, if there is no cluster */
    double evidence;
} cluster;

/* The strongest in one parameter. Returns 0 if there is no memory. */
static int find_cluster(const problem *p, size_t j, const scratch *room, cluster *c)
{
    tally bins[BINS] = {{0, 0, 0, 0}};
    *c = (cluster){.parameter = j,
                   .evidence = log((double)p->parameter_count * RANGES / FALSE_ALARMS)};
    if (!fill_bins(&p->predicted.table, p->parameters[j], room, bins)) return 0;
    for (int b = 0; b < BINS; b++) c->all = merge(c->all, bins[b]);
    for (int first = 0; first < BINS; first++) {
        tally inside = {0, 0, 0, 0};
        for (int last = first; last < BINS; last++) {
            inside = merge(inside, bins[last]);
            const double support = evidence_for(inside, c->all);
            if (support > c->evidence) c->inside = inside, c->evidence = support;
        }
    }
    return 1;
}

/* Whether the answer has weight in the range, or within its own standard deviation of it. */
static int is_near_answer(const problem *p, const findings *f, const cluster *c)
{
    const double margin = f->parameters[c->parameter].after[SD];
    double weight = 0;
    for (size_t i = 0; i < p->predicted.n; i++) {
        const double x = f->values[i * p->parameter_count + c->parameter];
        if (x >= c->inside.low - margin && x <= c->inside.high + margin) weight += f->weights[i];
    }
    return weight >= LEAST_NEAR;
}

static void note_cluster(const problem *p, const cluster *c, findings *f)
{
    const int harmless = is_study(p) && f->weights && !is_near_answer(p, f, c);
    message label;
    say(add_note(&f->remarks, "failed_runs"),
        "failed runs cluster where %s is %.4g to %.4g (%.0f of the %.0f, in %.0f%% of the runs), "
        "%s",
        table_label(&p->predicted.table, p->parameters[c->parameter], &label), c->inside.low,
        c->inside.high, c->inside.failed, c->all.failed, 100 * c->inside.runs / c->all.runs,
        harmless
            ? "but the answer has next to no weight near there"
            : "which biases the answer against that range; mend those runs if it is plausible");
}

static int note_each_parameter(const problem *p, const scratch *room, findings *f)
{
    for (size_t j = 0; j < p->parameter_count; j++) {
        cluster c;
        if (!find_cluster(p, j, room, &c)) return 0;
        if (c.inside.failed > 0) note_cluster(p, &c, f);
    }
    return 1;
}

/* Sets aside the runs in the cluster's range, and counts it afresh among all the runs. */
static void set_aside(const problem *p, cluster *c, fate *fates)
{
    const dataset *d = &p->predicted;
    c->all = (tally){(double)d->table.row_count, (double)skipped_rows(d), 0, 0};
    c->inside.runs = 0;
    for (size_t row = 0; row < d->table.row_count; row++) {
        double x;
        if (table_number(&d->table, row, p->parameters[c->parameter], &x) != TABLE_NUMBER ||
            x < c->inside.low || x > c->inside.high)
            continue;
        fates[row] = SET_ASIDE;
        c->inside.runs++;
    }
}

/* A study's wide draws are far out in every parameter at once, so one cause shows in them all. Only
 * the strongest cluster is believed, and the search is then repeated without its runs. */
static int note_strongest_in_turn(const problem *p, const scratch *room, findings *f)
{
    for (int found = 0; found < MOST_CLUSTERS; found++) {
        cluster best = {0}, c;
        for (size_t j = 0; j < p->parameter_count; j++) {
            if (!find_cluster(p, j, room, &c)) return 0;
            if (c.evidence > best.evidence) best = c;
        }
        if (best.inside.failed == 0) break;
        set_aside(p, &best, room->fates);
        note_cluster(p, &best, f);
    }
    return 1;
}

int doubt_failures(const problem *p, findings *f, message *error)
{
    const dataset *d = &p->predicted;
    const size_t rows = d->table.row_count;
    if (!skipped_rows(d)) return 1;
    const scratch room = {calloc(rows, sizeof *room.fates), calloc(rows, sizeof *room.values),
                          calloc(rows, 1)};
    int fine = room.fates && room.values && room.failed;
    for (size_t row = 0; fine && row < rows; row++) room.fates[row] = FAILED;
    for (size_t i = 0; fine && i < d->n + d->copies; i++)
        room.fates[member_of(d, i).row] = FINISHED;
    fine = fine && (is_study(p) ? note_strongest_in_turn : note_each_parameter)(p, &room, f);
    free(room.fates);
    free(room.values);
    free(room.failed);
    return fine || say(error, "out of memory");
}
