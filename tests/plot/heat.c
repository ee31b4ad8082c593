/* The heat benchmark map. */
#include "examples/common/heat.h"

#include "tests/check.h"

#include <math.h>

/* Each of the 99 terms is below 1 and is rounded a few times. */
static const double ROUNDING = 1e-14;

static double series_term_by_term(double length, double diffusivity)
{
    const double pi = acos(-1.0);
    double sum = 0;
    for (int k = 1; k <= 99; k++)
        sum += (k % 2 ? 2 : -2) / (k * pi) * sin(k * pi * 1.2 / length) *
               exp(-diffusivity * k * pi * k * pi * 0.01);
    return sum;
}

static void the_central_rod_has_the_reference_temperature(void)
{
    CHECK_NEAR(heat_temperature(2, 1), 0.5953222650189526, ROUNDING);
}

static void the_recurrences_match_the_series_in_and_beyond_the_box(void)
{
    for (int i = 0; i <= 20; i++) {
        for (int j = 0; j <= 20; j++) {
            const double length = 1.5 + 0.05 * i, diffusivity = 0.1 * j;
            CHECK_NEAR(heat_temperature(length, diffusivity),
                       series_term_by_term(length, diffusivity), ROUNDING);
        }
    }
}

static void runs_fill_the_box_evenly(void)
{
    enum { N = 4000 };
    static double rods[N * HEAT_PARAMETERS], temperatures[N];
    dci_rng rng = {0};
    heat_run(&rng, N, rods, temperatures);
    double in_quarter = 0;
    for (size_t i = 0; i < N; i++) {
        const double length = rods[2 * i], diffusivity = rods[2 * i + 1];
        CHECK(fabs(length - 2) <= 0.05 && fabs(diffusivity - 1) <= 0.25);
        CHECK_NEAR(temperatures[i], series_term_by_term(length, diffusivity), ROUNDING);
        in_quarter += length < 2 && diffusivity > 1;
    }
    CHECK_NEAR(in_quarter / N, 0.25, 4 * sqrt(0.25 * 0.75 / N));
}

int main(void)
{
    RUN(the_central_rod_has_the_reference_temperature);
    RUN(the_recurrences_match_the_series_in_and_beyond_the_box);
    RUN(runs_fill_the_box_evenly);
    return check_summary();
}
