/* Looks for a range of a parameter in which runs fail more often than elsewhere. The answer has
 * too little weight there, as failed runs get none. */
#include "findings.h"

#include <math.h>
#include <stdlib.h>

enum { BINS = 20, RANGES = BINS * (BINS + 1) / 2 };

static const double FALSE_ALARMS = 0.01; /* at most, over all the ranges of all the parameters */
static const double LEAST_RATIO = 1.5;   /* of the two rates; in a vast table less is significant */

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

/* Counts the runs in bins of equal share. Returns 0 if there is no memory. */
static int fill_bins(const dataset *d, size_t column, double *values, unsigned char *failed,
                     tally *bins)
{
    size_t n = 0;
    for (size_t row = 0, next = 0; row < d->table.row_count; row++) {
        failed[n] = next == d->n || d->rows[next] != row;
        next += !failed[n];
        n += table_number(&d->table, row, column, &values[n]) == TABLE_NUMBER;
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

static void note_cluster(const problem *p, size_t column, const tally *bins, remarks *r)
{
    tally all = {0, 0, 0, 0}, best = all;
    for (int b = 0; b < BINS; b++) all = merge(all, bins[b]);
    double most = log((double)p->parameter_count * RANGES / FALSE_ALARMS);
    for (int first = 0; first < BINS; first++) {
        tally inside = {0, 0, 0, 0};
        for (int last = first; last < BINS; last++) {
            inside = merge(inside, bins[last]);
            if (evidence_for(inside, all) > most) most = evidence_for(best = inside, all);
        }
    }
    if (best.failed == 0) return;
    message label;
    say(add_note(r, "failed_runs"),
        "failed runs cluster where %s is %.4g to %.4g (%.0f of the %.0f, in %.0f%% of the "
        "runs), which biases the answer against that range; mend those runs if it is "
        "plausible",
        table_label(&p->predicted.table, column, &label), best.low, best.high, best.failed,
        all.failed, 100 * best.runs / all.runs);
}

int doubt_failures(const problem *p, remarks *r, message *error)
{
    const dataset *d = &p->predicted;
    if (d->n == d->table.row_count) return 1;
    double *values = calloc(d->table.row_count, sizeof *values);
    unsigned char *failed = calloc(d->table.row_count, 1);
    int fine = values && failed;
    for (size_t j = 0; fine && j < p->parameter_count; j++) {
        tally bins[BINS] = {{0, 0, 0, 0}};
        fine = fill_bins(d, p->parameters[j], values, failed, bins);
        if (fine) note_cluster(p, p->parameters[j], bins, r);
    }
    free(values);
    free(failed);
    return fine || say(error, "out of memory");
}
