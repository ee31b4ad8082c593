#include "firmware.h"

enum { READINGS = 50 };

/* The model: the volts across a resistor that is in series with 10 kilohms, on 3.3 V. */
static float volts(float ohms) { return 3.3f * ohms / (ohms + 10000); }

dci_status tiny_job(float weights[TINY_RUNS], dci_report *report)
{
    static float runs[TINY_RUNS], readings[READINGS];
    for (int i = 0; i < TINY_RUNS; i++) runs[i] = volts((float)(2000 + 30 * i));

    /* These stand in for a sensor's readings of 50 resistors, of 4,700 ohms give or take 490. */
    for (int i = 0; i < READINGS; i++) readings[i] = volts((float)(4210 + 20 * (i * 7 % READINGS)));
    return dci_solve_tiny(runs, TINY_RUNS, readings, READINGS, weights, report);
}
