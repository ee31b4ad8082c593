#include "events.h"

#include "score.h"

#include "examples/common/heat.h"

#include <math.h>

static const double A_LOW[] = {2.01, 0.95}, A_HIGH[] = {2.02, 1.0};

double coolest(const double *high) { return heat_temperature(high[0], high[1]); }
double warmest(const double *low) { return heat_temperature(low[0], low[1]); }

static double probability_of_box(dci_samples samples, const double *low, const double *high)
{
    const dci_event event = {.box = {low, high}};
    double probability;
    dci_report report;
    require(dci_probability(&samples, &event, &probability, &report), &report);
    return probability;
}

double probability_of_a(const double *rods, size_t n, const double *weights)
{
    return probability_of_box((dci_samples){rods, n, HEAT_PARAMETERS, 0, weights}, A_LOW, A_HIGH);
}

double probability_of_b(const double *temperatures, size_t n, const double *weights)
{
    const double low = coolest(A_HIGH), high = warmest(A_LOW);
    return probability_of_box((dci_samples){temperatures, n, 1, 0, weights}, &low, &high);
}

double initial_probability_of_a(void)
{
    double probability = 1;
    for (int k = 0; k < HEAT_PARAMETERS; k++)
        probability *= (A_HIGH[k] - A_LOW[k]) / (HEAT_HIGH[k] - HEAT_LOW[k]);
    return probability;
}

static double observed_mass(double low, double high)
{
    const double scale = HEAT_OBSERVED_SD * sqrt(2.0);
    return (erf((high - HEAT_OBSERVED_MEAN) / scale) - erf((low - HEAT_OBSERVED_MEAN) / scale)) / 2;
}

double exact_probability_of_b(void) { return observed_mass(coolest(A_HIGH), warmest(A_LOW)); }

/* Cuts B into thin slices. Each has its observed mass, of which A gets its share of the area
 * between the slice's two contours. Areas are counted on a lattice whose cells tile A exactly. */
double exact_probability_of_a(void)
{
    enum { SIDE = 2000, SLICES = 100 };
    const double low = coolest(A_HIGH), width = (warmest(A_LOW) - low) / SLICES;
    double area[SLICES] = {0}, area_in_a[SLICES] = {0};
    for (int point = 0; point < SIDE * SIDE; point++) {
        const int index[HEAT_PARAMETERS] = {point / SIDE, point % SIDE};
        double rod[HEAT_PARAMETERS];
        int in_a = 1;
        for (int k = 0; k < HEAT_PARAMETERS; k++) {
            rod[k] = HEAT_LOW[k] + (HEAT_HIGH[k] - HEAT_LOW[k]) * (index[k] + 0.5) / SIDE;
            in_a &= rod[k] >= A_LOW[k] && rod[k] <= A_HIGH[k];
        }
        const double slice = (heat_temperature(rod[0], rod[1]) - low) / width;
        if (slice < 0 || slice >= SLICES) continue;
        area[(int)slice]++;
        area_in_a[(int)slice] += in_a;
    }
    double probability = 0;
    for (int s = 0; s < SLICES; s++)
        probability +=
            observed_mass(low + s * width, low + (s + 1) * width) * area_in_a[s] / area[s];
    return probability;
}

void draw_normal(dci_rng *rng, double mean, double sd, size_t count, double *values)
{
    for (size_t i = 0; i < count; i++) values[i] = mean + sd * dci_rng_normal(rng);
}
