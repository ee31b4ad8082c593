/* A program written against release 1.2.0, for what that release added. It names nothing newer.
 * What the library chooses for itself may improve, so of that only the status is pinned, and the
 * answer is compared with the specimens' true parameters. */
#ifndef ADDED_H
#define ADDED_H

#include "../release.h"

/* The two outputs fix the first two parameters, and say nothing of the third. */
enum { DIM = 2, PARAMETERS = 3, SPECIMENS = 300 };

extern double specimens[SPECIMENS * PARAMETERS], exact_readings[SPECIMENS * DIM];

void curved_model(const double *parameters, double *outputs);
dci_target table_of(const double *x); /* of SPECIMENS readings */

/* Checks each parameter's mean and standard deviation to within four standard errors of a sample of
 * this effective size. The third must keep its guess, which is uniform from `low` to `high`. */
void check_answer(const dci_samples *parameters, double ess, double low, double high);

void test_names(void);
void test_added_solves(void);
void test_causes(void);
void test_steered_studies(void);

#endif
