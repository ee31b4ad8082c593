/* Runs a problem's studies, and scores them. The error is the largest KS distance between a
 * weighted parameter and its true law. The spread is the worst ratio of a standard deviation to the
 * specimens' own, or to the true law's, either way round. */
#ifndef RUNS_STUDY_H
#define RUNS_STUDY_H

#include "problems.h"

typedef enum { QUOTAS, STOP_AT_ESS, SCREENED, STEERED, RULES } rule;

extern const char *const RULE_NAMES[RULES];

typedef struct {
    rule by;
    double ess;
    size_t budget;
    int seeds;
} setting;

enum { SLOW_RUNS = 1500 };
#define MOST_SPREAD 1.15 /* as a mean over seeds */

typedef struct {
    double runs, ess, error, spread; /* means over the seeds */
    double worst_spread;             /* of any study that gave no warning */
    int slow;                        /* studies of over SLOW_RUNS */
    double own_ms;                   /* the library's time for each run */
    int warned;                      /* studies that gave up, or ended with any other warning */
    int found_both; /* studies that gave twin's small preimage over half of its weight */
} outcome;

outcome mean_outcome(const problem *p, setting how);

/* Fills what p->truth is to point to, from a million plain runs. */
void find_truth(const problem *p, double *truth);

/* Whether a figure is over its limit, which is then reported. */
int missed(const problem *p, const char *what, double found, double limit);

/* Ends the program with the message unless it holds. */
void require(int holds, const char *message);

#endif
