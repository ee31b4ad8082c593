/* A program written against release 1.1.0, for what that release added. It names nothing newer.
 * What the library chooses for itself may improve, so of that only the status is pinned, and the
 * answer within its noise. */
#ifndef ADDED_H
#define ADDED_H

#include "../release.h"

/* Pins the mean and the standard deviation of each parameter, to within one standard error of a
 * mean from `ess` runs and the problem's readings. A deviation may also come nearer to the
 * true one, unless that is given as 0. */
void pin_answer(const dci_samples *parameters, double ess, double true_deviation);

#define TRUE_DEVIATION 0.1633 /* of the parameters behind the readings: 0.4 / sqrt(6) */

void test_names(void);
void test_added_solves(void);
void test_added_studies(void);

#endif
