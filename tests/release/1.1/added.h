/* A program written against release 1.1.0, for what that release added. It names nothing newer.
 * What the library chooses for itself may improve, so of that only the status is pinned, and the
 * answer within its noise. */
#ifndef ADDED_H
#define ADDED_H

#include "../release.h"

/* Pins the mean and the standard deviation of each parameter, to within one standard error of a
 * mean from `ess` runs and the problem's readings. */
void pin_answer(const dci_samples *parameters, double ess);

void test_names(void);
void test_added_solves(void);
void test_added_studies(void);

#endif
