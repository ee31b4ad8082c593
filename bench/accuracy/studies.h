/* The accuracy studies, and what they share. Each prints its tables and checks as Markdown. Within
 * a trial all methods get the same runs and observations. */
#ifndef STUDIES_H
#define STUDIES_H

#include "bench/paper/score.h"

enum { METHODS = DCI_METHOD_ENTROPY + 1 };
extern const char *const METHOD_NAMES[METHODS];

/* The head of a table with a column for each method, after those that `first` names. */
void print_method_heading(const char *first);

/* A spread should be within the first factor of the specimens' own: that is 2.3 sampling errors at
 * an ESS of 400 with 200 specimens. Beyond the second, an answer with no warning misleads. */
#define RIGHT_SPREAD 1.15
#define WRONG_SPREAD 1.5

/* The relative standard error of a spread that is found from m specimens. */
double sampling_error(double ess, size_t m);

/* The error of the spreads, over trials. A wrong tail shows here, and hardly in a KS distance. */
typedef struct {
    tally miss;   /* the logarithm of the worst ratio of a parameter's spread to the specimens' */
    tally chance; /* the sampling error */
    int noisy;    /* noise in several outputs adds an error that has no formula */
} spread_tally;

/* Adds an answer. Columns that the specimens lack are left out. */
void spreads_add(spread_tally *s, dci_samples answer, dci_samples specimens, double ess);

/* The geometric mean of the worst ratios, as a percentage over 1. */
double spreads_percent(const spread_tally *s);

/* Checks that the spreads are out by no more than RIGHT_SPREAD, nor, unless noisy, than sampling
 * explains. */
void score_spreads(const char *name, const spread_tally *s);

/* One entry of a table: a mean error, that of the spreads, and the share of the solves that warned,
 * if any did. */
void print_error(const tally *error, const spread_tally *spreads, double warned);

/* Formats the name of a check. The result lasts until the next call. */
const char *named(const char *format, ...);

void study_moments(const char *folder); /* draws accuracy.svg there, unless that is NULL */
void study_awkward(void);
void study_tiny(void);
void study_axes(void);
void study_curved(void);
void study_noise(void);
void study_warnings(void);
void study_widths(void);
void study_coverage(void);
void study_spreads(void);

#endif
