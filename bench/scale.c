/* Time and peak memory of dci_solve, without a peer.
 *
 *     scale FACTOR   the benchmark's cases, with FACTOR times as many runs and observations
 *     scale lines    problems on a line or a grid, with up to ten million of each
 *     scale heavy    the cases that BLAS or threads can speed up
 */
#include "clock.h"

#include "dci.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *name;
    size_t dim, n, m;
    int normal; /* normal runs and observations; otherwise uniform and Beta(4, 4) */
    dci_method method;
    dci_cells cells;
    size_t bins;
} problem;

static const problem usual[] = {{"naive", 1, 2000, 10000, 0, DCI_METHOD_NAIVE, 0, 0},
                                {"grid of 160", 1, 10000, 100000, 0, 0, DCI_CELLS_GRID, 160},
                                {"k-means of 120", 1, 6467, 10000, 1, 0, DCI_CELLS_KMEANS, 120},
                                {"k-means of 200", 5, 100000, 100000, 1, 0, DCI_CELLS_KMEANS, 200},
                                {"naive", 2, 2000, 10000, 0, DCI_METHOD_NAIVE, 0, 0},
                                {"naive", 5, 2000, 10000, 0, DCI_METHOD_NAIVE, 0, 0},
                                {"density", 1, 20000, 20000, 1, DCI_METHOD_DENSITY, 0, 0},
                                {"density", 2, 10000, 5000, 0, DCI_METHOD_DENSITY, 0, 0},
                                {"smooth", 2, 10000, 5000, 0, DCI_METHOD_SMOOTH, 0, 0},
                                {0}};

static const problem lines[] = {{"default", 1, 1000000, 1000000, 1, 0, 0, 0},
                                {"naive", 1, 1000000, 1000000, 1, DCI_METHOD_NAIVE, 0, 0},
                                {"smooth", 1, 1000000, 1000000, 1, DCI_METHOD_SMOOTH, 0, 0},
                                {"density", 1, 1000000, 1000000, 1, DCI_METHOD_DENSITY, 0, 0},
                                {"grid of 160", 1, 1000000, 1000000, 0, 0, DCI_CELLS_GRID, 160},
                                {"grid of 40 by 40", 2, 1000000, 1000000, 0, 0, DCI_CELLS_GRID, 40},
                                {0}};

static const problem heavy[] = {{"k-means of 200", 5, 100000, 100000, 1, 0, DCI_CELLS_KMEANS, 200},
                                {"density", 2, 10000, 5000, 0, DCI_METHOD_DENSITY, 0, 0},
                                {"naive", 2, 6000, 30000, 0, DCI_METHOD_NAIVE, 0, 0},
                                {0}};

/* A sum of four exponentials is a gamma variate. */
static double draw_beta(dci_rng *rng)
{
    double a = 1, b = 1;
    for (int k = 0; k < 4; k++) {
        a *= dci_rng_uniform(rng);
        b *= dci_rng_uniform(rng);
    }
    return log(a) / log(a * b);
}

/* The least time of as many calls as start within a second, or of `fewest`; negative on failure. */
static double time_solve(const dci_samples *runs, const dci_target *observed,
                         const dci_options *options, int fewest, double *weights,
                         dci_report *report)
{
    double best = 1e9;
    for (const double end = seconds() + 1; fewest-- > 0 || seconds() < end;) {
        const double start = seconds();
        if (dci_solve(runs, observed, options, weights, report) != DCI_OK) return -1;
        best = fmin(best, seconds() - start);
    }
    return best;
}

/* Times the heap, and then a buffer that is used again, which spares the system's page faults. */
static int print_row(const problem *p, const dci_samples *runs, const dci_target *observed,
                     double *weights)
{
    dci_options options = {.method = p->method, .cells = p->cells, .bins = p->bins};
    dci_report report;
    const double heap = time_solve(runs, observed, &options, 1, weights, &report);
    options.memory.size = report.bytes;
    options.memory.buffer = heap < 0 ? NULL : malloc(report.bytes);
    const double buffer =
        options.memory.buffer ? time_solve(runs, observed, &options, 2, weights, &report) : -1;
    free(options.memory.buffer);
    if (buffer < 0) return fprintf(stderr, "%s failed: %s\n", p->name, report.message), 1;
    const int decimals = buffer < 0.01 ? 2 : 0;
    printf("| %s, %zu-D | %zu | %zu | %.*f | %.*f | %.1f |\n", p->name, p->dim, runs->n,
           observed->samples.n, decimals, 1e3 * heap, decimals, 1e3 * buffer,
           1e-6 * (double)report.bytes);
    fflush(stdout);
    return 0;
}

static int measure(const problem *p, size_t factor)
{
    const size_t n = p->n * factor, m = p->m * factor, dim = p->dim;
    double *x = malloc(((n + m) * dim + n) * sizeof *x);
    if (!x) return 1;
    double *y = x + n * dim;
    dci_rng rng = {0};
    for (size_t i = 0; i < n * dim; i++)
        x[i] = (p->normal ? dci_rng_normal : dci_rng_uniform)(&rng);
    for (size_t i = 0; i < m * dim; i++)
        y[i] = p->normal ? 0.2 + 0.6 * dci_rng_normal(&rng) : draw_beta(&rng);
    const dci_samples runs = {.x = x, .n = n, .dim = dim};
    const dci_target observed = {.samples = {.x = y, .n = m, .dim = dim}};
    const int failed = print_row(p, &runs, &observed, y + m * dim);
    free(x);
    return failed;
}

int main(int argc, char **argv)
{
    const char *which = argc > 1 ? argv[1] : "1";
    const size_t factor = strtoul(which, NULL, 10);
    const problem *list = factor ? usual : strcmp(which, "lines") == 0 ? lines : heavy;
    int failed = 0;
    printf("\n| Case | n | m | Heap, ms | Buffer, ms | Peak, MB |\n| --- | ---: | ---: | ---: | "
           "---: | ---: |\n");
    for (const problem *p = list; p->name; p++) {
        failed |= measure(p, factor ? factor : 1);
        if (list == lines) failed |= measure(p, 10);
    }
    return failed;
}
