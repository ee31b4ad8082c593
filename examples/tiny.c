/* The mean radius of some discs, from their areas. With dci.h beside it: cc -O2 tiny.c -lm */
#define DCI_IMPLEMENTATION
#define DCI_STATIC
#include "dci.h"
#include <stdio.h>

static float area_of(float radius) { return 3.14159f * radius * radius; } /* the model */

int main(void)
{
    float radius[200], area[200], measured[51], weights[200], mean = 0;
    for (int i = 0; i < 200; i++) radius[i] = 1 + (float)i / 100; /* our guess: 1 to 3 */
    for (int i = 0; i < 200; i++) area[i] = area_of(radius[i]);
    for (int i = 0; i < 51; i++) measured[i] = area_of(1.5f + (float)i / 100); /* 1.5 to 2 */

    dci_report report;
    const dci_status status = dci_solve_tiny(area, 200, measured, 51, weights, &report);
    if (status != DCI_OK) fprintf(stderr, "%s\n", report.message);
    if (status < 0) return 1;
    for (int i = 0; i < 200; i++) mean += weights[i] * radius[i];
    printf("mean radius %.2f\n", mean);
}
