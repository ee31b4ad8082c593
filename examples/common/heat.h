/* The heat benchmark behind the paper's figures: a rod of uncertain length and diffusivity, and one
 * temperature read at x = 1.2 and t = 0.01. It is a test map, not the solution of the heat
 * equation, which is flat at that sensor.
 *
 *     Q = sum over k = 1..99 of 2 (-1)^(k+1) / (k pi) sin(k pi x / length) exp(-kappa (k pi)^2 t)
 */
#ifndef HEAT_H
#define HEAT_H

#include "dci.h"

enum { HEAT_LENGTH, HEAT_DIFFUSIVITY, HEAT_PARAMETERS };

/* The initial distribution is uniform between these. */
extern const double HEAT_LOW[HEAT_PARAMETERS], HEAT_HIGH[HEAT_PARAMETERS];

/* The paper's observed temperatures are normal. */
#define HEAT_OBSERVED_MEAN 0.595
#define HEAT_OBSERVED_SD 0.003

double heat_temperature(double length, double diffusivity);

/* Draws n rods from the initial distribution, as rows of HEAT_PARAMETERS, and runs the map. */
void heat_run(dci_rng *rng, size_t n, double *rods, double *temperatures);

#endif
