/* Runs the jobs and prints their weights. The same file runs on the board and on a desktop. */
#include "firmware.h"

#include <stdio.h>

static int run(const char *name, dci_status (*job)(double *, dci_report *), int count)
{
    static double weights[SOLVE_RUNS];
    static dci_report report;
    if (job(weights, &report) != DCI_OK) {
        printf("%s: %s\n", name, report.message);
        return 1;
    }
    printf("%s ess %.6f\n", name, report.ess);
    for (int i = 0; i < count; i++) printf("%s %d %.15f\n", name, i, weights[i]);
    return 0;
}

static int run_tiny(void)
{
    static float weights[TINY_RUNS];
    static dci_report report;
    if (tiny_job(weights, &report) != DCI_OK) {
        printf("tiny: %s\n", report.message);
        return 1;
    }
    printf("tiny ess %.6f\n", report.ess);
    for (int i = 0; i < TINY_RUNS; i++) printf("tiny %d %.9f\n", i, (double)weights[i]);
    return 0;
}

int main(void)
{
    return run_tiny() || run("stream", stream_job, STREAM_CELLS) ||
           run("solve", solve_job, SOLVE_RUNS);
}
