/* The least firmware that makes one kind of call, chosen with -DPROBE=name. tests/firmware.sh takes
 * its size beyond that of `empty`. With -DCOUNTED it is a program for QEMU's user mode instead, in
 * which the calls of `mark` enclose the instructions to count. */
#include "dci.h"

enum { RUNS = 200, READINGS = 50, CELLS = 32 };

/* Not static, so that the compiler can assume nothing about them. */
double runs[RUNS], readings[READINGS], results[RUNS], sums[DCI_STREAM_LENGTH(CELLS)];
float narrow_runs[RUNS], narrow_readings[READINGS], narrow_weights[RUNS];
const double low = 0, high = 1;
dci_options options;
dci_report report;

#ifdef COUNTED
__attribute__((noinline)) void mark(void) { __asm__ volatile("" ::: "memory"); }
#else
static void mark(void) {}
#endif

int empty(void) { return 0; }

int solve(void)
{
    const dci_samples predicted = {.x = runs, .n = RUNS, .dim = 1};
    const dci_target observed = {.samples = {.x = readings, .n = READINGS, .dim = 1}};
    mark();
    const dci_status status = dci_solve(&predicted, &observed, &options, results, &report);
    mark();
    return status;
}

int tiny(void)
{
    mark();
    const dci_status status =
        dci_solve_tiny(narrow_runs, RUNS, narrow_readings, READINGS, narrow_weights, &report);
    mark();
    return status;
}

int stream(void)
{
    const dci_samples told = {.x = runs, .n = RUNS, .dim = 1};
    const dci_plan plan = {.ess = 10, .budget = 1000};
    dci_stream grid = {.dim = 1, .bins = CELLS, .range = {&low, &high}, .sums = sums};
    double weights[CELLS];
    size_t more;
    int status = dci_stream_tell(&grid, &told, &report);
    mark();
    for (int i = 0; i < READINGS; i++) {
        const dci_samples one = {.x = readings + i, .n = 1, .dim = 1};
        status |= dci_stream_observe(&grid, &one, &report);
    }
    mark();
    return status || dci_stream_ask(&grid, &plan, &options, &more, &report) ||
           dci_stream_solve(&grid, &options, weights, &report) ||
           dci_stream_weights(&grid, weights, &told, results, &report);
}

int analysis(void)
{
    const dci_samples samples = {.x = runs, .n = RUNS, .dim = 1};
    const dci_target observed = {.samples = {.x = readings, .n = READINGS, .dim = 1}};
    const dci_event event = {.box = {&low, &high}};
    size_t row;
    return dci_moments(&samples, results, results + 1, &report) ||
           dci_quantiles(&samples, 0, &high, 1, &options, results, &report) ||
           dci_edf(&samples, &observed.samples, &options, results, &report) ||
           dci_probability(&samples, &event, results, &report) ||
           dci_distance(&samples, &observed, 0, &options, results, results + 1, &report) ||
           dci_resample(&samples, 1, &options, &row, &report);
}

#ifndef PROBE
#define PROBE empty
#endif

#ifndef COUNTED
int main(void) { return PROBE(); }
#else
/* Linux's exit call. */
static void leave(int status)
{
#ifdef __riscv
    __asm__ volatile("mv a0, %0\n li a7, 93\n ecall" : : "r"(status));
#else
    __asm__ volatile("movs r0, %0\n movs r7, #1\n svc 0" : : "l"(status));
#endif
}

void begin(void)
{
    static char buffer[8 * 1024]; /* which is stated to be enough */
    dci_rng rng = {.seed = 1};
    for (int i = 0; i < RUNS; i++) runs[i] = dci_rng_uniform(&rng);
    for (int i = 0; i < READINGS; i++) {
        readings[i] = 0.2 + 0.3 * dci_rng_uniform(&rng);
        readings[i] += 0.3 * dci_rng_uniform(&rng);
    }
    for (int i = 0; i < RUNS; i++) narrow_runs[i] = (float)runs[i];
    for (int i = 0; i < READINGS; i++) narrow_readings[i] = (float)readings[i];
    options.memory.buffer = buffer;
    options.memory.size = sizeof buffer;
    leave(PROBE() != 0);
}
#endif
