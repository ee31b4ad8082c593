/* libFuzzer target for dci_solve_tiny. Whatever the input, it must refuse and leave the weights
 * alone, or give valid ones, and finite values must raise no floating-point exception. */
#define DCI_IMPLEMENTATION
#include "dci.h"

#include <fenv.h>
#include <stdio.h>

typedef struct {
    const uint8_t *next, *end;
    int finite; /* whether every value so far was */
} input;

static uint8_t take(input *in) { return in->next < in->end ? *in->next++ : 0; }

/* Mostly small numbers, so that ties are common; sometimes an extreme, or any bits at all. */
static float take_value(input *in)
{
    static const float extremes[] = {FLT_MAX, -FLT_MAX, FLT_MIN, 1e-45f,
                                     -1e-45f, 3e-45f,   -0.0f,   -9999};
    const uint8_t code = take(in);
    if (code < 240) return (float)code / 64;
    if (code < 248) return extremes[code - 240];
    uint32_t bits = 0;
    for (int i = 0; i < 4; i++) bits = bits << 8 | take(in);
    in->finite &= (bits >> 23 & 0xff) != 0xff;
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* Each array has its own block, so that an overrun is seen. */
static float *take_values(input *in, size_t count)
{
    float *values = calloc(count, sizeof *values);
    for (size_t i = 0; i < count; i++) values[i] = take_value(in);
    return values;
}

static void require(int holds, const char *what)
{
    if (holds) return;
    fprintf(stderr, "expected %s\n", what);
    abort();
}

static void check_weights(const float *x, const float *w, size_t n, const dci_report *report)
{
    double sum = 0, squares = 0;
    for (size_t i = 0; i < n; i++) {
        require(w[i] >= 0, "no negative weight");
        for (size_t j = 0; j < i; j++) require(x[i] != x[j] || w[i] == w[j], "ties to weigh alike");
        sum += w[i];
        squares += (double)w[i] * w[i];
    }
    require(fabs(sum - 1) < 4 * FLT_EPSILON, "a sum of 1");
    require(fabs(report->ess * squares - 1) < 1e-5, "the weights' effective size");
    require(report->uncovered >= 0 && report->uncovered <= 1, "an uncovered share");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    input in = {data, data + size, 1};
    const size_t n = 1 + (size_t)take(&in), m = 1 + (size_t)take(&in);
    float *x = take_values(&in, n), *y = take_values(&in, m), *w = calloc(n, sizeof *w);
    dci_report report;
    feclearexcept(FE_ALL_EXCEPT);
    const dci_status status = dci_solve_tiny(x, n, y, m, w, &report);
    require(!fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW), "no exception");
    require((status >= 0) == in.finite, "an error just if a value is not finite");
    require((status != DCI_OK) == (report.message[0] != '\0'), "a message just if there is cause");
    if (status >= 0) check_weights(x, w, n, &report);
    for (size_t i = 0; status < 0 && i < n; i++) require(w[i] == 0, "untouched weights");
    free(x);
    free(y);
    free(w);
    return 0;
}
