/* Run from the top of the tree. With --record it writes the results instead of checking them. */
#include "added.h"

#include <math.h>
#include <string.h>

/* The value may lie anywhere from the release's to the truth, if that is known. */
static void pin_within(const char *name, size_t axis, double value, double truth, double error)
{
    char key[20];
    snprintf(key, sizeof key, "%s-%d", name, (int)axis);
    const double released = pinned(key, value), best = truth > 0 ? truth : released;
    if (!CHECK_NEAR(value, (released + best) / 2, fabs(released - best) / 2 + error))
        printf("    %s was %g\n", key, released);
}

void pin_answer(const dci_samples *parameters, double ess, double true_deviation)
{
    const size_t dim = parameters->dim;
    double mean[OUTPUTS], covariance[OUTPUTS * OUTPUTS];
    if (!CHECK(dci_moments(parameters, mean, covariance, NULL) == DCI_OK)) return;
    for (size_t k = 0; k < dim; k++) {
        const double deviation = sqrt(covariance[k * dim + k]);
        const double error = deviation * sqrt(1 / ess + 1.0 / READINGS);
        pin_within("mean", k, mean[k], 0, error);
        pin_within("deviation", k, deviation, true_deviation, error);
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
