/* Run from the top of the tree. With --record it writes the results instead of checking them. */
#include "added.h"

#include <math.h>
#include <string.h>

double specimens[SPECIMENS * PARAMETERS], exact_readings[SPECIMENS * DIM];

/* It is one to one, however wide the guess. */
void curved_model(const double *parameters, double *outputs)
{
    outputs[0] = parameters[0];
    outputs[1] = parameters[1] + parameters[0] * parameters[0];
}

dci_target table_of(const double *x)
{
    const dci_target target = {.samples = {x, SPECIMENS, DIM, 0, NULL}};
    return target;
}

static void make_specimens(void)
{
    dci_rng rng = {2, 0, 0};
    for (size_t j = 0; j < COUNT(specimens); j++) {
        specimens[j] = 0.3 + 0.25 * dci_rng_uniform(&rng);
        specimens[j] += 0.25 * dci_rng_uniform(&rng);
    }
    for (size_t i = 0; i < SPECIMENS; i++)
        curved_model(specimens + i * PARAMETERS, exact_readings + i * DIM);
}

void check_answer(const dci_samples *parameters, double ess, double low, double high)
{
    double mean[PARAMETERS], covariance[PARAMETERS * PARAMETERS];
    if (!CHECK(dci_moments(parameters, mean, covariance, NULL) == DCI_OK)) return;
    for (size_t k = 0; k < PARAMETERS; k++) {
        double centre = 0, square = 0;
        for (size_t i = 0; i < SPECIMENS; i++) {
            const double p = specimens[i * PARAMETERS + k];
            centre += p / SPECIMENS;
            square += p * p / SPECIMENS;
        }
        const double true_mean = k < DIM ? centre : (low + high) / 2;
        const double deviation = k < DIM ? sqrt(square - centre * centre) : (high - low) / sqrt(12);
        CHECK_NEAR(mean[k], true_mean, 4 * deviation / sqrt(ess));
        CHECK_NEAR(sqrt(covariance[k * PARAMETERS + k]), deviation, 4 * deviation / sqrt(2 * ess));
    }
}

int main(int argc, char **argv)
{
    pin_start("1.2/expected.txt", argc == 2 && strcmp(argv[1], "--record") == 0);
    if (!recording) check_with_traps();
    make_problem();
    make_specimens();
    test_names();
    test_added_solves();
    test_causes();
    test_steered_studies();
    RUN(pin_finish);
    return check_summary();
}
