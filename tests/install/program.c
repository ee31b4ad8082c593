/* A user's program: it finds the header through the build system, and checks one answer. */
#define DCI_IMPLEMENTATION
#include <dci.h>

int main(void)
{
    const double runs[] = {0, 1}, measured[] = {0.25};
    const dci_samples predicted = {runs, 2, 1, 0, NULL};
    const dci_target observed = {{measured, 1, 1, 0, NULL}, NULL, NULL, NULL, NULL};
    double weights[2] = {0, 0};
    return dci_solve(&predicted, &observed, NULL, weights, NULL) != DCI_OK || weights[1] != 0.25;
}
