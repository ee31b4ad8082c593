/* The paper's two events on the heat rod, and their exact probabilities under its observed normal
 * law. A is a box of parameters, and B = Q(A) is an interval of temperatures. */
#ifndef EVENTS_H
#define EVENTS_H

#include "dci.h"

/* The temperature falls as either parameter rises, so a box of rods is coolest at its high corner
 * and warmest at its low one. */
double coolest(const double *high);
double warmest(const double *low);

/* Of weighted rods, and of weighted temperatures. `weights` may be NULL. */
double probability_of_a(const double *rods, size_t n, const double *weights);
double probability_of_b(const double *temperatures, size_t n, const double *weights);

/* These use no part of the library. */
double initial_probability_of_a(void);
double exact_probability_of_a(void); /* by quadrature, in a fraction of a second */
double exact_probability_of_b(void);

void draw_normal(dci_rng *rng, double mean, double sd, size_t count, double *values);

#endif
