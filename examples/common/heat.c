#include "heat.h"

#include <math.h>

const double HEAT_LOW[HEAT_PARAMETERS] = {1.95, 0.75}, HEAT_HIGH[HEAT_PARAMETERS] = {2.05, 1.25};

enum { TERMS = 99 };

static const double PI = 3.14159265358979323846, SENSOR = 1.2, TIME = 0.01;

/* Terms that have decayed this far are below the rounding error of the sum. */
static const double NEGLIGIBLE = 1e-17;

/* Each term's sine and exponential follow from those before it, so the sum costs three calls to
 * libm. The sign is in the angle: (-1)^(k+1) sin(k a) = sin(k (pi - a)). */
double heat_temperature(double length, double diffusivity)
{
    const double angle = PI * (1 - SENSOR / length), twice_cosine = 2 * cos(angle);
    const double q = exp(-diffusivity * PI * PI * TIME);
    double sine = sin(angle), previous_sine = 0;
    double decay = q, ratio = q; /* q^(k^2) and q^(2k - 1) */
    double sum = 0;
    for (int k = 1; k <= TERMS && decay > NEGLIGIBLE; k++) {
        sum += sine * decay / k;
        const double next_sine = twice_cosine * sine - previous_sine;
        previous_sine = sine;
        sine = next_sine;
        ratio *= q * q;
        decay *= ratio;
    }
    return 2 / PI * sum;
}

void heat_run(dci_rng *rng, size_t n, double *rods, double *temperatures)
{
    for (size_t i = 0; i < n; i++) {
        double *rod = rods + i * HEAT_PARAMETERS;
        for (int k = 0; k < HEAT_PARAMETERS; k++)
            rod[k] = HEAT_LOW[k] + (HEAT_HIGH[k] - HEAT_LOW[k]) * dci_rng_uniform(rng);
        temperatures[i] = heat_temperature(rod[HEAT_LENGTH], rod[HEAT_DIFFUSIVITY]);
    }
}
