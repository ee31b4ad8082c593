/* Problems whose true parameters are known, so that an answer can be judged by its error. */
#ifndef PROBLEMS_H
#define PROBLEMS_H

#include "../models.h"
#include "support.h"

typedef struct {
    model kind;
    size_t n, m, dim;
    double *parameters, *outputs; /* of the runs, from the initial law */
    double *readings;             /* outputs of specimens from the true law */
} problem;

problem draw_problem(dci_rng *rng, model kind, size_t n, size_t m);
dci_samples runs_of(problem p);
dci_target readings_of(problem p);
dci_samples parameters_of(problem p, const double *weights);

/* Options that give a method the runs' parameters. */
dci_options learning(problem p, dci_method method);

/* Adds noise to the readings, and declares it: this part of each output's observed spread, from
 * output `first` on. */
dci_target add_noise(dci_rng *rng, problem p, size_t first, double part);

/* The largest KS distance between a weighted parameter and its true law. */
double error_of(problem p, const double *weights);

/* The error of dci_solve, which is checked to give no warning. */
double quiet_error(problem p, const dci_options *options);

/* The same distance for one column, and a normal law. */
double normal_error(dci_samples samples, size_t axis, double mean, double deviation);

double mean_of(dci_samples samples, size_t axis);
double deviation_of(dci_samples samples, size_t axis);
void round_column(double *x, size_t n, size_t dim, size_t axis, double step);

/* The methods that choose their own cells or features. */
extern const dci_options own_choice[2];

#endif
