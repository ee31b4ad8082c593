/* libFuzzer target for dci_solve and the calls that are built on it. Whatever the input, a call
 * must refuse and leave its outputs alone, or give valid ones; the buffer that it asks for must be
 * enough; and ordinary data must raise no floating-point exception. */
#define DCI_IMPLEMENTATION
#include "dci.h"

#include <fenv.h>
#include <stdio.h>

enum { MOST_SHORT = 80, MOST_ROWS = 2600, MOST_DIM = 14, MOST_EXPERIMENTS = 3 };

typedef struct {
    const uint8_t *next, *end;
    int extreme; /* whether any value so far was */
    void *blocks[64];
    size_t block_count;
} input;

static size_t take(input *in, size_t choices)
{
    return choices && in->next < in->end ? *in->next++ % choices : 0;
}

/* Zeros that last for this input. Each array has its own block, so that an overrun is seen. */
static void *room(input *in, size_t count, size_t size)
{
    return in->blocks[in->block_count++] = calloc(count ? count : 1, size);
}

/* Mostly small numbers, so that ties are common; sometimes an extreme, or any bits at all. */
static double take_value(input *in)
{
    static const double extremes[] = {1e300,   -1e300,   1e-300,          5e-324,
                                      DBL_MAX, -DBL_MAX, 1 + DBL_EPSILON, -9999};
    const size_t code = take(in, 256);
    if (code < 240) return (double)code / 64;
    in->extreme |= code != 247;
    if (code < 248) return extremes[code - 240];
    uint64_t bits = 0;
    for (int i = 0; i < 8; i++) bits = bits << 8 | take(in, 256);
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static double *take_values(input *in, size_t count)
{
    double *values = room(in, count, sizeof *values);
    for (size_t i = 0; i < count; i++) values[i] = take_value(in);
    return values;
}

/* An output of one of the kinds that real models have, from its own variable and two shared ones.
 */
static double output_of(size_t kind, double own, double a, double b)
{
    switch (kind % 10) {
    case 0:
        return own;
    case 1:
        return a;
    case 2:
        return a + 0.02 * own;
    case 3:
        return a * a + 0.01 * b;
    case 4:
        return pow(10, own + 0.3 * a);
    case 5:
        return -exp(3 * a);
    case 6:
        return floor(2 * own);
    case 7:
        return fmax(a + b, 0);
    case 8:
        return sin(a + (double)kind * 0.01 * b);
    default:
        return 2;
    }
}

/* Typed bytes seldom make a table that is long, correlated, skewed or rounded, so it is drawn. */
static double *draw_values(input *in, size_t n, size_t dim, const size_t *kinds)
{
    dci_rng rng = {.seed = take(in, 256), .stream = n};
    const double shift = (double)take(in, 8) / 4, spread = 1 - (double)take(in, 5) / 4;
    const double step = (double)take(in, 4) / 4;
    double *x = room(in, n * dim, sizeof *x);
    for (size_t i = 0; i < n; i++) {
        const double a = shift + spread * dci_rng_normal(&rng), b = spread * dci_rng_normal(&rng);
        for (size_t k = 0; k < dim; k++) {
            const double value = output_of(kinds[k], shift + spread * dci_rng_normal(&rng), a, b);
            x[i * dim + k] = step > 0.25 ? step * round(value / step) : value;
        }
    }
    for (size_t wild = take(in, 8); n && wild > 5; wild--) x[take(in, n * dim)] = take_value(in);
    return x;
}

/* `kinds` is NULL for typed values. There are n rows, or as many as the input says if that is 0. */
static dci_samples take_table(input *in, size_t n, size_t dim, const size_t *kinds)
{
    const size_t rows = take(in, 256);
    const int is_long = kinds && rows >= 250 && dim <= 2;
    if (!n) n = is_long ? MOST_ROWS / (256 - rows) : rows % MOST_SHORT;
    dci_samples table = {.n = n, .dim = dim};
    const size_t has_weights = take(in, 3) == 1;
    table.x = kinds ? draw_values(in, n, dim, kinds) : take_values(in, n * dim);
    if (!has_weights) return table;
    double *weights = take_values(in, kinds ? 7 : n), *repeated = room(in, n, sizeof *repeated);
    for (size_t i = 0; i < n; i++) repeated[i] = weights[kinds ? i % 7 : i];
    table.weights = repeated;
    return table;
}

static dci_options take_options(input *in, size_t dim)
{
    dci_options options = {.method = (dci_method)(take(in, 7) % 5)};
    options.axes = (dci_axes)take(in, 3);
    options.cells = (dci_cells)(take(in, 6) % 4);
    if (take(in, 2)) return options;
    options.bins = take(in, MOST_SHORT);
    options.criterion = (dci_criterion)take(in, 2);
    options.smoothing = take_value(in);
    options.bandwidth_factor = take_value(in);
    options.matrix_limit = take(in, 4) * 6000;
    options.max_iterations = take(in, 256);
    const size_t extra = take(in, 4);
    if (options.cells == DCI_CELLS_GIVEN)
        options.centres = take_values(in, options.bins * dim);
    else if (extra > 1)
        *(extra == 2 ? &options.range : &options.box) =
            (dci_box){take_values(in, dim), take_values(in, dim)};
    return options;
}

/* A ramp between two values, or with them out of order, a jump. */
static double ramp(double x, size_t axis, void *user)
{
    const double *ends = user;
    (void)axis;
    return x >= ends[1]   ? 1
           : x <= ends[0] ? 0
                          : (x / 2 - ends[0] / 2) / (ends[1] / 2 - ends[0] / 2);
}

/* Two instruments, which read only the first output. */
static void shrink_at_random(double *outputs, dci_rng *rng, void *user)
{
    (void)user;
    *outputs *= dci_rng_uniform(rng);
}

static void clamp_at_zero(double *outputs, dci_rng *rng, void *user)
{
    (void)rng, (void)user;
    *outputs = fmax(*outputs, 0);
}

/* With `extended`, it may use the fields that only the entropy method reads. */
static dci_target take_experiment(input *in, size_t dim, const size_t *kinds, int extended)
{
    dci_target target = {0};
    size_t own[MOST_DIM];
    if (extended && take(in, 2)) {
        const size_t count = 1 + take(in, dim), first = take(in, dim + 1);
        size_t *columns = room(in, count, sizeof *columns);
        for (size_t k = 0; k < count; k++) {
            columns[k] = first == dim ? take(in, dim + 1) : (first + k) % dim;
            own[k] = kinds ? kinds[columns[k] % dim] : 0;
        }
        target.columns = columns;
        dim = target.column_count = count;
        kinds = kinds ? own : NULL;
    }
    if (extended && take(in, 2)) target.noise = take_values(in, dim);
    if (extended && take(in, 4) == 3)
        target.measure = take(in, 2) ? shrink_at_random : clamp_at_zero;
    const size_t form = take(in, 32);
    if (extended && form >= 24)
        target.means = take_values(in, dim);
    else if (form == 23)
        target.cdf = ramp, target.user = take_values(in, 2);
    else
        target.samples = take_table(in, 0, dim, kinds);
    return target;
}

static void require(int holds, const char *what, const dci_report *report)
{
    if (holds) return;
    fprintf(stderr, "%s: %s\n", what, report->message);
    abort();
}

typedef enum { SOLVE, PARTITION, REPLICATE, ESTIMATE, EXPLAINED, CHOOSE } call_kind;

typedef struct {
    call_kind kind;
    dci_options options;
    dci_samples runs, parameters;
    dci_target observed[MOST_EXPERIMENTS];
    size_t index; /* of the replicate, or how many outputs to choose */
    double *values, *estimates, *errors;
    size_t *places;
} trial;

static dci_status solve_partition(const trial *t, dci_report *report)
{
    dci_partition *cells = NULL;
    const dci_status status =
        dci_solve_partition(&t->runs, t->observed, &t->options, t->values, &cells, report);
    require((status < 0) == !cells, "status and partition disagree", report);
    if (!cells) return status;
    dci_report second;
    require(dci_classify(cells, &t->runs, &t->options, t->places, &second) == DCI_OK,
            "the runs cannot be classified", &second);
    for (size_t i = 0; i < t->runs.n; i++)
        require(cells->cell_of[i] < cells->cells || t->values[i] == 0, "weight in no cell", report);
    for (size_t i = 0; t->options.cells == DCI_CELLS_AUTO && i < t->runs.n; i++)
        require(t->values[i] == 0 || t->places[i] == cells->cell_of[i], "another cell", report);
    dci_partition_free(cells);
    return status;
}

static dci_status make_call(const trial *t, dci_report *report)
{
    const dci_options *o = &t->options;
    const double *noise = t->observed->noise;
    switch (t->kind) {
    case SOLVE:
        return dci_solve(&t->runs, t->observed, o, t->values, report);
    case PARTITION:
        return solve_partition(t, report);
    case REPLICATE:
        return dci_replicate(&t->runs, t->observed, o, t->index, t->values, report);
    case ESTIMATE:
        return dci_estimate(&t->runs, t->observed, o, t->estimates, t->errors, report);
    case EXPLAINED:
        return dci_explained(&t->parameters, &t->runs, noise, o, t->values, report);
    default:
        return dci_choose_outputs(&t->parameters, &t->runs, noise, t->index, o, t->places,
                                  t->values, report);
    }
}

/* Gives the trial a buffer of the size asked for, which holds NaNs. */
static void give_buffer(input *in, trial *t)
{
    dci_report report;
    t->options.memory.buffer = &report;
    if (make_call(t, &report) != DCI_ERR_MEMORY) return;
    const size_t size =
        t->kind <= PARTITION ? dci_solve_size(&t->runs, t->observed, &t->options) : report.bytes;
    t->options.memory = (dci_memory){.buffer = memset(room(in, size, 1), 0xff, size), .size = size};
}

static void check_outcome(const trial *t, dci_status status, const dci_report *report)
{
    double total = 0;
    for (size_t i = 0; i < t->runs.n + MOST_DIM; i++) {
        require(t->values[i] >= 0 && t->values[i] <= 1 + 1e-9, "a value is not in [0, 1]", report);
        total += t->values[i];
    }
    require(status != DCI_ERR_MEMORY, "the stated size was not enough", report);
    require((status == DCI_OK) == !report->message[0], "message and status disagree", report);
    require(status >= 0 || total == 0, "an error changed the outputs", report);
    for (size_t i = 0;
         t->kind == ESTIMATE && i < t->observed->samples.n * t->options.parameters.dim; i++)
        require(status < 0
                    ? t->estimates[i] == 0 && t->errors[i] == 0
                    : isfinite(t->estimates[i]) && isfinite(t->errors[i]) && t->errors[i] >= 0,
                "a bad estimate", report);
    if (status < 0 || t->kind >= ESTIMATE) return;
    require(report->cause != DCI_CAUSE_PARAMETER || report->parameter < t->options.parameters.dim,
            "no such parameter", report);
    require(fabs(total - 1) < 1e-9, "wrong total", report);
    require(status ? (report->warnings >> status & 1) != 0 : !report->warnings, "wrong bits",
            report);
    require(report->uncovered >= 0 && report->uncovered <= 1 && report->ess > 0.999 &&
                isfinite(report->gap) && isfinite(report->mean_ratio) && report->misfit >= 0 &&
                report->misfit <= 1 && report->worst_output < t->runs.dim,
            "bad report", report);
    for (size_t i = 0; t->runs.weights && i < t->runs.n; i++)
        require(t->runs.weights[i] > 0 || t->values[i] == 0, "weight from nothing", report);
}

/* Some columns follow an output, so that there is something to learn. */
static dci_samples take_parameters(input *in, dci_samples runs, const size_t *kinds)
{
    const dci_samples table = take_table(in, runs.n, 1 + take(in, runs.dim), kinds);
    double *x = (double *)table.x;
    for (size_t j = 0; j < table.dim; j++) {
        const size_t output = take(in, runs.dim), way = runs.n ? take(in, 4) : 3;
        for (size_t i = 0; i < table.n; i++) {
            const double own = x[i * table.dim + j];
            x[i * table.dim + j] =
                way == 3 ? own : runs.x[i * runs.dim + output] + (double)way * own / 8;
        }
    }
    return (dci_samples){.x = x, .n = table.n, .dim = table.dim};
}

static void take_trial(input *in, trial *t)
{
    static const call_kind calls[] = {SOLVE,     SOLVE,     SOLVE,     SOLVE,  SOLVE,    PARTITION,
                                      PARTITION, REPLICATE, EXPLAINED, CHOOSE, ESTIMATE, ESTIMATE};
    const size_t width = take(in, 64), dim = width < 54 ? 1 + width % 4 : width - 49;
    size_t recipe[MOST_DIM];
    const size_t *kinds = take(in, 2) ? recipe : NULL;
    for (size_t k = 0; kinds && k < dim; k++) recipe[k] = take(in, 256);
    t->kind = calls[take(in, sizeof calls / sizeof *calls)];
    t->index = take(in, dim <= 4 ? 3 : 2);
    t->options = take_options(in, dim);
    if (t->kind == PARTITION) t->options.method = DCI_METHOD_BINNED;
    /* The methods whose time grows faster than the runs get few. */
    const int slow = t->kind == CHOOSE || (dim > 1 && t->options.method % DCI_METHOD_ENTROPY);
    t->runs = take_table(in, kinds && slow ? 1 + take(in, MOST_SHORT) : 0, dim, kinds);
    t->values = room(in, t->runs.n + MOST_DIM, sizeof *t->values);
    t->places = room(in, t->runs.n + MOST_DIM, sizeof *t->places);
    if (t->kind >= EXPLAINED) {
        t->parameters = take_table(in, t->runs.n, 1 + take(in, dim), kinds);
        t->observed->noise = take(in, 2) ? take_values(in, dim) : NULL;
        return;
    }
    if (t->kind == ESTIMATE || take(in, 2))
        t->options.parameters = take_parameters(in, t->runs, kinds);
    const int extended =
        t->options.method == DCI_METHOD_ENTROPY || t->kind == ESTIMATE || take(in, 64) == 63;
    for (size_t x = 0, count = extended && dim <= 4 ? 1 + take(in, MOST_EXPERIMENTS) : 1; x < count;
         x++) {
        t->observed[x] = take_experiment(in, dim, kinds, extended);
        if (x) t->observed[x - 1].next = t->observed + x;
    }
    t->estimates = room(in, t->observed->samples.n * t->options.parameters.dim, sizeof(double));
    t->errors = room(in, t->observed->samples.n * t->options.parameters.dim, sizeof(double));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    input in = {.next = data, .end = data + size};
    trial t = {0};
    dci_report report;
    const size_t in_buffer = take(&in, 2);
    take_trial(&in, &t);
    if (in_buffer) give_buffer(&in, &t);

    feclearexcept(FE_ALL_EXCEPT);
    const dci_status status = make_call(&t, &report);
    require(in.extreme || !fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW),
            "a floating-point exception", &report);
    check_outcome(&t, status, &report);
    const int excused = t.options.max_iterations || t.options.matrix_limit ||
                        (in.extreme && t.options.method == DCI_METHOD_ENTROPY);
    require(status != DCI_WARN_NOT_CONVERGED || excused, "the solver gave up", &report);
    while (in.block_count) free(in.blocks[--in.block_count]);
    return 0;
}
