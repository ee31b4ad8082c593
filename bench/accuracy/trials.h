/* Data sets drawn from the models whose exact update is known. */
#ifndef TRIALS_H
#define TRIALS_H

#include "tests/models.h"

enum { MODEL_MOST_ROWS = 20000 };

/* One data set. It is large, so keep it static. */
typedef struct {
    model model;
    double parameters[MODEL_MOST_ROWS * MODEL_MOST_PARAMETERS], weights[MODEL_MOST_ROWS];
    double outputs[MODEL_MOST_ROWS * MODEL_MOST_OUTPUTS];
    double readings[MODEL_MOST_ROWS * MODEL_MOST_OUTPUTS];
    double own[MODEL_MOST_ROWS * MODEL_MOST_PARAMETERS];
    dci_samples specimens;          /* their own parameters, from which the readings came */
    dci_samples predicted, updated; /* the outputs, and the parameters with the weights */
    dci_target observed;            /* the readings */
} trial;

/* Draws n runs from the initial law, and m exact readings from the true one. */
void trial_draw(trial *t, model kind, size_t n, size_t m, dci_rng *rng);

/* Adds normal noise to the readings, of `level` times each output's spread. Sets its deviations. */
void trial_add_noise(trial *t, double level, double *noise, dci_rng *rng);

/* The largest KS distance between a weighted parameter and its true law. */
double trial_error(const trial *t);

#endif
