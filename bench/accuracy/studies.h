/* The accuracy studies, and what they share. Each prints its tables and checks as Markdown. Within
 * a trial all methods get the same runs and observations. */
#ifndef STUDIES_H
#define STUDIES_H

#include "bench/paper/score.h"

enum { METHODS = DCI_METHOD_ENTROPY + 1 };
extern const char *const METHOD_NAMES[METHODS];

/* The head of a table with a column for each method, after those that `first` names. */
void print_method_heading(const char *first);

/* One entry of a table: a mean error, and the share of the solves that warned, if any did. */
void print_error(const tally *error, double warned);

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

#endif
