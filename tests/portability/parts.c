/* Built with macros that leave parts out. What is left out must name its macro. With WHOLE, and
 * none of them, it writes its weights; otherwise it reads those, and must find the same. */
#define DCI_IMPLEMENTATION
#include "dci.h"

#include "../check.h"

#include <stdio.h>
#include <string.h>

enum { RUNS = 200, READINGS = 50 };
enum { NO_MORE, A_CDF, A_CHOICE }; /* what a case uses, besides its outputs and method */

static double runs[2 * RUNS], readings[2 * READINGS], weights[RUNS];
static char buffer[1 << 22];
static FILE *whole;

/* Whether a macro of this build leaves the case out, and if so whether the message names one. */
static int left_out(size_t dim, dci_method method, int uses, const char *message, int *named)
{
    const char *macros[5] = {NULL, NULL, NULL, NULL, NULL};
    int out = 0;
    (void)dim, (void)method, (void)uses;
#ifdef DCI_NO_CDF
    if (uses == A_CDF) macros[3] = "DCI_NO_CDF";
#endif
#ifdef DCI_DEFAULT_ONLY
    if (uses == A_CHOICE) macros[4] = "DCI_DEFAULT_ONLY";
#endif
#ifdef DCI_ONE_OUTPUT
    if (dim > 1) macros[0] = "DCI_ONE_OUTPUT";
#endif
#ifdef DCI_NO_DENSITY
    if (method == DCI_METHOD_DENSITY) macros[1] = "DCI_NO_DENSITY";
#endif
#ifdef DCI_NO_ENTROPY
    if (method == DCI_METHOD_ENTROPY) macros[2] = "DCI_NO_ENTROPY";
#endif
    *named = 0;
    for (size_t i = 0; i < COUNT(macros); i++) {
        out |= macros[i] != NULL;
        *named |= macros[i] && strstr(message, macros[i]);
    }
    return out;
}

/* Judges a call that has put n values in `weights`. */
static void judge(dci_status status, const dci_report *report, size_t dim, dci_method method,
                  int uses, size_t n)
{
    double expected[RUNS];
    int named;
#ifdef WHOLE
    memcpy(expected, weights, sizeof expected);
    CHECK(fwrite(weights, sizeof *weights, n, whole) == n);
#else
    if (!CHECK(fread(expected, sizeof *expected, n, whole) == n)) return;
#endif
    if (left_out(dim, method, uses, report->message, &named)) {
        CHECK(status < 0 && named);
        return;
    }
    if (!CHECK(status >= 0)) puts(report->message);
    /* Rounding, as a build may take its sums in another order. */
    for (size_t i = 0; i < n; i++) CHECK_NEAR(weights[i], expected[i], 1e-12);
}

static double ramp(double x, size_t axis, void *user)
{
    (void)axis, (void)user;
    return x < 0 ? 0 : x > 1 ? 1 : x * x;
}

static void what_remains_is_the_same_and_the_rest_is_named(void)
{
    const dci_options ways[] = {
        {.method = DCI_METHOD_BINNED},  {.cells = DCI_CELLS_GRID},
        {.cells = DCI_CELLS_KMEANS},    {.cells = DCI_CELLS_GIVEN, .bins = 9, .centres = readings},
        {.method = DCI_METHOD_NAIVE},   {.method = DCI_METHOD_SMOOTH},
        {.method = DCI_METHOD_DENSITY}, {.method = DCI_METHOD_ENTROPY}};
    for (size_t dim = 1; dim <= 2; dim++) {
        const dci_samples x = {.x = runs, .n = RUNS, .dim = dim};
        const dci_target y = {.samples = {.x = readings, .n = READINGS, .dim = dim}};
        const dci_options plain = {.memory = {.buffer = buffer, .size = sizeof buffer}};
        dci_report report;
        for (size_t i = 0; i < COUNT(ways); i++) {
            dci_options options = ways[i];
            options.memory = plain.memory;
            judge(dci_solve(&x, &y, &options, weights, &report), &report, dim, options.method,
                  i ? A_CHOICE : NO_MORE, RUNS);
        }
        judge(dci_ratios(&x, &y, &plain, weights, &report), &report, dim, DCI_METHOD_DENSITY,
              A_CHOICE, RUNS);
        const dci_target law = {.cdf = ramp};
        judge(dci_solve(&x, &law, &plain, weights, &report), &report, dim, DCI_METHOD_BINNED, A_CDF,
              RUNS);
        if (dim > 1) continue;
        judge(dci_kde(&y.samples, &x, &plain, weights, &report), &report, 1, DCI_METHOD_DENSITY,
              NO_MORE, RUNS);
    }
}

/* They go with the entropy method, even if another method is to check with them. */
static void the_parameters_are_the_same_or_named(void)
{
    const dci_samples parameters = {.x = runs, .n = RUNS, .dim = 2};
    for (size_t dim = 1; dim <= 2; dim++) {
        const dci_samples x = {.x = runs, .n = RUNS, .dim = dim, .stride = 2};
        const dci_target y = {.samples = {.x = readings, .n = READINGS, .dim = dim}};
        dci_options options = {.memory = {.buffer = buffer, .size = sizeof buffer},
                               .parameters = parameters};
        dci_report report;
        judge(dci_solve(&x, &y, &options, weights, &report), &report, dim, DCI_METHOD_ENTROPY,
              NO_MORE, RUNS);
        judge(dci_estimate(&x, &y, &options, weights, weights + RUNS / 2, &report), &report, dim,
              DCI_METHOD_ENTROPY, A_CHOICE, RUNS);
        options.method = DCI_METHOD_ENTROPY;
        judge(dci_solve(&x, &y, &options, weights, &report), &report, dim, DCI_METHOD_ENTROPY,
              A_CHOICE, RUNS);
    }
}

/* Exact, rounded, and so narrow that the cells must reach out for runs. */
static void a_small_solve_fits_8_kb(void)
{
    for (int kind = 0; kind < 3; kind++) {
        double y[READINGS];
        for (size_t i = 0; i < READINGS; i++)
            y[i] = kind == 0   ? readings[i]
                   : kind == 1 ? (int)(10 * readings[i]) / 10.0
                               : 0.5 + readings[i] / 1000;
        const dci_samples x = {.x = runs, .n = RUNS, .dim = 1};
        const dci_target observed = {.samples = {.x = y, .n = READINGS, .dim = 1}};
        const dci_options options = {.memory = {.buffer = buffer, .size = 8192}};
        CHECK(dci_solve(&x, &observed, &options, weights, NULL) >= 0);
    }
}

#if defined(DCI_ONE_OUTPUT) && !defined(DCI_NO_CDF)
static double joint_ramp(const double *x, void *user) { return ramp(x[0], 0, user); }

static void a_joint_cdf_needs_several_outputs(void)
{
    const dci_samples x = {.x = runs, .n = 10, .dim = 5};
    const dci_target law = {.joint_cdf = joint_ramp};
    dci_report report;
    CHECK(dci_distance(&x, &law, 0, NULL, weights, NULL, &report) < 0);
    CHECK(strstr(report.message, "DCI_ONE_OUTPUT"));
}
#endif

static void a_stream_of_one_output_is_the_same(void)
{
    enum { CELLS = 16 };
    const double low = 0, high = 1;
    const dci_samples x = {.x = runs, .n = RUNS, .dim = 1};
    const dci_samples y = {.x = readings, .n = READINGS, .dim = 1};
    const dci_options options = {.memory = {.buffer = buffer, .size = sizeof buffer}};
    double sums[DCI_STREAM_LENGTH(CELLS)] = {0};
    dci_stream stream = {1, CELLS, {&low, &high}, sums};
    dci_report report;
    CHECK(dci_stream_tell(&stream, &x, NULL) == DCI_OK);
    CHECK(dci_stream_observe(&stream, &y, NULL) == DCI_OK);
    judge(dci_stream_solve(&stream, &options, weights, &report), &report, 1, DCI_METHOD_BINNED,
          NO_MORE, CELLS);
}

/* Its argument is the file of the whole library's weights. */
int main(int argc, char **argv)
{
    dci_rng rng = {.seed = 1};
    for (size_t i = 0; i < COUNT(runs); i++) runs[i] = dci_rng_uniform(&rng);
    for (size_t i = 0; i < COUNT(readings); i++) readings[i] = 0.2 + 0.6 * dci_rng_uniform(&rng);
#ifdef WHOLE
    whole = argc == 2 ? fopen(argv[1], "wb") : NULL;
#else
    whole = argc == 2 ? fopen(argv[1], "rb") : NULL;
#endif
    if (!whole) return 1;
    RUN(what_remains_is_the_same_and_the_rest_is_named);
#if defined(DCI_ONE_OUTPUT) && !defined(DCI_NO_CDF)
    RUN(a_joint_cdf_needs_several_outputs);
#endif
    RUN(the_parameters_are_the_same_or_named);
    RUN(a_small_solve_fits_8_kb);
    RUN(a_stream_of_one_output_is_the_same);
    return fclose(whole) || check_summary();
}
