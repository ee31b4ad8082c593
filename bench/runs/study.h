/* Runs a problem's studies, and scores them. The error is the largest KS distance between a
 * weighted parameter and its true law. */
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

typedef struct {
    double runs, ess, error; /* means over the seeds */
    double own_ms;           /* the library's time for each run */
    int warned;              /* studies that gave up, or ended with any other warning */
    int found_both;          /* studies that gave twin's small preimage over half of its weight */
} outcome;

outcome mean_outcome(const problem *p, setting how);

/* Fills what p->truth is to point to, from a million plain runs. */
void find_truth(const problem *p, double *truth);

/* Ends the program with the message unless it holds. */
void require(int holds, const char *message);

#endif
