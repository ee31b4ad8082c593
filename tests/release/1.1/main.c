/* Run from the top of the tree. With --record it writes the results instead of checking them. */
#include "added.h"

#include <math.h>
#include <string.h>

void pin_answer(const dci_samples *parameters, double ess)
{
    const size_t dim = parameters->dim;
    double mean[OUTPUTS], covariance[OUTPUTS * OUTPUTS];
    if (!CHECK(dci_moments(parameters, mean, covariance, NULL) == DCI_OK)) return;
    for (size_t k = 0; k < dim; k++) {
        const double deviation = sqrt(covariance[k * dim + k]);
        const double error = deviation * sqrt(1 / ess + 1.0 / READINGS);
        char name[20];
        snprintf(name, sizeof name, "mean-%d", (int)k);
        pin_value(name, mean[k], error / mean[k]);
        snprintf(name, sizeof name, "deviation-%d", (int)k);
        pin_value(name, deviation, error / deviation);
    }
}

int main(int argc, char **argv)
{
    pin_start("1.1/expected.txt", argc == 2 && strcmp(argv[1], "--record") == 0);
    if (!recording) check_with_traps();
    make_problem();
    test_names();
    test_added_solves();
    test_added_studies();
    RUN(pin_finish);
    return check_summary();
}
