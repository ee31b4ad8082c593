/* libFuzzer target for dci_solve. Whatever the input, it must refuse and leave the weights alone,
 * or give valid ones, and the buffer that dci_solve_size asks for must be enough. */
#define DCI_IMPLEMENTATION
#include "dci.h"

#include <stdio.h>

enum { MOST_ROWS = 80, MOST_DIM = 4 };

typedef struct {
    const uint8_t *next, *end;
} input;

static size_t take(input *in, size_t choices)
{
    return in->next < in->end ? *in->next++ % choices : 0;
}

/* Mostly small numbers, so that ties are common; sometimes an extreme, or any bits at all. */
static double take_value(input *in)
{
    static const double extremes[] = {1e300,   -1e300,   1e-300,          5e-324,
                                      DBL_MAX, -DBL_MAX, 1 + DBL_EPSILON, -9999};
    const size_t code = take(in, 256);
    if (code < 240) return (double)code / 64;
    if (code < 248) return extremes[code - 240];
    uint64_t bits = 0;
    for (int i = 0; i < 8; i++) bits = bits << 8 | take(in, 256);
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static const double *take_values(input *in, size_t count, double *values)
{
    for (size_t i = 0; i < count; i++) values[i] = take_value(in);
    return values;
}

/* `room` holds the values and then the weights. */
static dci_samples take_table(input *in, size_t dim, double *room)
{
    dci_samples table = {.n = take(in, MOST_ROWS + 1), .dim = dim};
    const size_t has_weights = take(in, 2);
    table.x = take_values(in, table.n * dim, room);
    if (has_weights) table.weights = take_values(in, table.n, room + table.n * dim);
    return table;
}

/* `room` holds the centres, or the bounds of a range or box. */
static dci_options take_options(input *in, size_t dim, double *room)
{
    dci_options options = {.method = (dci_method)take(in, 4)};
    options.cells = (dci_cells)take(in, 4);
    options.bins = take(in, MOST_ROWS);
    options.criterion = (dci_criterion)take(in, 2);
    options.smoothing = take_value(in);
    options.bandwidth_factor = take_value(in);
    options.matrix_limit = take(in, 4) * 6000;
    options.max_iterations = take(in, 256);
    const size_t extra = take(in, 4);
    if (options.cells == DCI_CELLS_GIVEN)
        options.centres = take_values(in, options.bins * dim, room);
    else if (extra > 1)
        *(extra == 2 ? &options.range : &options.box) =
            (dci_box){take_values(in, 2 * dim, room), room + dim};
    return options;
}

/* A ramp between two values, or with them out of order, no CDF at all. */
static double ramp(double x, size_t axis, void *user)
{
    const double *ends = user;
    (void)axis;
    return x >= ends[1]   ? 1
           : x <= ends[0] ? 0
                          : (x / 2 - ends[0] / 2) / (ends[1] / 2 - ends[0] / 2);
}

static void require(int holds, const char *what, const dci_report *report)
{
    if (holds) return;
    fprintf(stderr, "%s: %s\n", what, report->message);
    abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static double room[3][MOST_ROWS * (MOST_DIM + 1)];
    double ends[2], weights[MOST_ROWS] = {0}, total = 0;
    input in = {data, data + size};
    const size_t dim = 1 + take(&in, MOST_DIM), form = take(&in, 16);
    dci_options options = take_options(&in, dim, room[0]);
    const dci_samples predicted = take_table(&in, dim, room[1]);
    dci_target observed = {.cdf = ramp, .user = (void *)take_values(&in, 2, ends)};
    if (form < 15) observed = (dci_target){.samples = take_table(&in, dim, room[2])};
    if (form % 2) {
        options.memory.size = dci_solve_size(&predicted, &observed, &options);
        options.memory.buffer = malloc(options.memory.size);
    }

    dci_report report;
    const dci_status status = dci_solve(&predicted, &observed, &options, weights, &report);
    free(options.memory.buffer);
    for (size_t i = 0; i < MOST_ROWS; i++) {
        require(weights[i] >= 0, "a weight is negative or NaN", &report);
        total += weights[i];
    }
    require(status < 0 ? total == 0 : fabs(total - 1) < 1e-9, "wrong total", &report);
    require(status != DCI_ERR_MEMORY, "the stated size was not enough", &report);
    require((status == DCI_OK) == !report.message[0], "message and status disagree", &report);
    require(status < 0 || (report.uncovered >= 0 && report.uncovered <= 1 && report.ess > 0.999 &&
                           isfinite(report.gap) && isfinite(report.mean_ratio)),
            "bad report", &report);
    require(status != DCI_WARN_NOT_CONVERGED || options.max_iterations || options.matrix_limit,
            "the solver gave up", &report);
    return 0;
}
