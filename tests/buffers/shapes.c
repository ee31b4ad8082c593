/* Turns a shape into data, arguments and a call. */
#include "shapes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define SINCE_1_1 (DCI_VERSION_MAJOR > 1 || DCI_VERSION_MINOR >= 1)
#define SINCE_1_2 (DCI_VERSION_MAJOR > 1 || DCI_VERSION_MINOR >= 2)

enum { MOST_DIM = 32 };

typedef struct {
    const shape *s;
    data_kind kind;
    double *parameters, *outputs, *readings, *weights, *results;
    double low[MOST_DIM], high[MOST_DIM], noise[MOST_DIM], means[MOST_DIM];
    size_t dim, first_column;
    dci_samples runs;
    dci_target observed, further;
    dci_options options;
    dci_plan plan;
} arguments;

static int is(const char *word, const char *other) { return strcmp(word, other) == 0; }
static int has(const shape *s, char flag) { return strchr(s->flags, flag) != NULL; }

const char *parse_shape(const char *line, shape *s)
{
    size_t *const numbers[] = {&s->bins, &s->n, &s->m, &s->dim};
    int used = 0;
    if (*line == '#' ||
        sscanf(line, "%15s %15s %15s %15s%n", s->call, s->method, s->form, s->flags, &used) != 4)
        return NULL;
    line += used;
    for (size_t j = 0; j < 4; j++) {
        char *end;
        *numbers[j] = strtoul(line, &end, 10);
        line = end;
    }
    return s->dim > 0 && s->dim <= MOST_DIM ? line : NULL;
}

static double *doubles(size_t n)
{
    double *x = calloc(n + 1, sizeof *x);
    if (!x) abort();
    return x;
}

static void model(data_kind kind, const double *p, size_t dim, double *q)
{
    for (size_t k = 0; k < dim; k++)
        q[k] = kind == CORRELATED ? pow(0.9 * p[0] + 0.1 * p[k], 4) : p[k];
}

static void draw_data(arguments *a, data_kind kind)
{
    const size_t n = a->s->n, m = a->s->m, dim = a->dim;
    dci_rng rng = {1, (uint64_t)kind, 0};
    for (size_t i = 0; i < n; i++) {
        for (size_t k = 0; k < dim; k++) a->parameters[i * dim + k] = dci_rng_uniform(&rng);
        model(kind, a->parameters + i * dim, dim, a->outputs + i * dim);
    }
    for (size_t i = 0; i < m; i++) {
        double truth[MOST_DIM] = {0}, *y = a->readings + i * dim;
        for (size_t k = 0; k < dim; k++) {
            const double offset = dci_rng_uniform(&rng);
            truth[k] = 0.5 + (offset - dci_rng_uniform(&rng)) * (kind == NARROW ? 0.002 : 0.5);
        }
        model(kind, truth, dim, y);
        for (size_t k = 0; kind == ROUNDED && k < dim; k++) y[k] = floor(8 * y[k] + 0.5) / 8;
    }
    for (size_t i = 0; i < n + m; i++) a->weights[i] = 1 + dci_rng_uniform(&rng);
}

static double cdf(double x, size_t axis, void *user)
{
    (void)axis, (void)user;
    return x < 0 ? 0 : x > 1 ? 1 : x;
}

static double joint_cdf(const double *x, void *dim)
{
    double product = 1;
    for (size_t k = 0; k < *(const size_t *)dim; k++) product *= cdf(x[k], k, NULL);
    return product;
}

static double density(const double *x, void *user)
{
    (void)user;
    return 0.5 + x[0];
}

#if SINCE_1_2
static void instrument(double *outputs, dci_rng *rng, void *dim)
{
    for (size_t k = 0; k < *(const size_t *)dim; k++)
        outputs[k] *= 0.95 + 0.1 * dci_rng_uniform(rng);
}

static double guess(double level, size_t axis, void *user)
{
    (void)axis, (void)user;
    return level;
}
#endif

static void set_target(arguments *a)
{
    const shape *s = a->s;
    const dci_samples readings = {a->readings, s->m, a->dim, 0, has(s, 'w') ? a->weights : NULL};
    dci_target *y = &a->observed;
    y->user = &a->dim;
    if (is(s->form, "cdf")) y->cdf = cdf;
    if (is(s->form, "joint")) y->joint_cdf = joint_cdf;
    if (is(s->form, "density")) y->density = density;
    if (s->m) y->samples = readings;
#if SINCE_1_2
    if (has(s, 'i')) y->measure = instrument;
#endif
#if SINCE_1_1
    if (is(s->form, "noise") || is(s->form, "means")) y->noise = a->noise;
    if (is(s->form, "means")) y->means = a->means;
    if (!is(s->form, "chain")) return;
    a->further.samples = (dci_samples){a->readings, s->m, 1, a->dim, NULL};
    a->further.columns = &a->first_column;
    a->further.column_count = 1;
    y->next = &a->further;
#endif
}

/* The methods and the kinds of cell are in the order of their enums. */
static void set_options(arguments *a)
{
    static const char *const methods[] = {"auto", "naive", "smooth", "density", "entropy"};
    static const char *const cells[] = {"auto", "grid", "kmeans", "given"};
    const shape *s = a->s;
    const dci_box box = {a->low, a->high};
    dci_options *o = &a->options;
    for (int j = 0; j < 5; j++)
        if (is(s->method, methods[j])) o->method = (dci_method)j;
    for (int j = 0; j < 4; j++)
        if (is(s->method, cells[j])) o->cells = (dci_cells)j;
    o->bins = s->bins;
    if (o->cells == DCI_CELLS_GIVEN) o->centres = a->outputs;
    if (has(s, 'r')) o->range = box;
    if (has(s, 'b')) o->box = box;
    if (has(s, 'l')) o->matrix_limit = 100000;
    a->plan.parameter_dim = a->plan.dim = a->dim;
    a->plan.budget = s->n;
    a->plan.ess = (double)s->n / (has(s, 'h') ? 1 : 8);
#if SINCE_1_1
    if (has(s, 'p')) o->axes = DCI_AXES_PRINCIPAL;
    a->plan.stop_at_ess = has(s, 'e');
    a->plan.screen = has(s, 's');
#endif
#if SINCE_1_2
    if (has(s, 'k')) o->parameters = (dci_samples){a->parameters, s->n, a->dim, 0, NULL};
    if (has(s, 'g')) a->plan.guess = guess;
#endif
}

static void prepare(const shape *s, data_kind kind, arguments *a)
{
    const size_t n = s->n, dim = s->dim;
    memset(a, 0, sizeof *a);
    a->s = s;
    a->kind = kind;
    a->dim = dim;
    a->parameters = doubles(n * dim);
    a->outputs = doubles(n * dim);
    a->readings = doubles(s->m * dim);
    a->weights = doubles(n + s->m);
    a->results = doubles(strstr(s->call, "qp-") ? n * n + 2 * n : 2 * (n + (s->m + 2) * dim));
    for (size_t k = 0; k < dim; k++) {
        a->high[k] = 1;
        a->noise[k] = 0.02;
        a->means[k] = 0.45;
    }
    draw_data(a, kind);
    a->runs = (dci_samples){a->outputs, n, dim, 0, has(s, 'w') ? a->weights : NULL};
    set_target(a);
    set_options(a);
}

static void finish(arguments *a)
{
    free(a->parameters);
    free(a->outputs);
    free(a->readings);
    free(a->weights);
    free(a->results);
}

/* A steered study draws the runs itself, in place of those that were prepared. */
static dci_status tell(arguments *a, dci_study *study, size_t first, size_t count,
                       dci_report *report)
{
    double *parameters = a->parameters + first * a->dim, *outputs = a->outputs + first * a->dim;
#if SINCE_1_2
    if (a->plan.guess) {
        const dci_status status = dci_study_propose(study, count, parameters, a->results, report);
        if (status < 0) return status;
        for (size_t i = 0; i < count; i++)
            model(a->kind, parameters + i * a->dim, a->dim, outputs + i * a->dim);
        return dci_study_tell_screened(study, count, parameters, outputs, a->results, report);
    }
#endif
    return dci_study_tell(study, count, parameters, outputs, report);
}

/* Tells the runs in four parts, so that the study solves at several sizes, and ends full. */
static dci_status run_study(arguments *a, dci_report *report)
{
    dci_study *study = NULL;
    dci_status status = dci_study_create(&a->plan, &a->observed, &a->options, &study, report);
    for (size_t part = 0, more; status >= 0 && part < 4; part++) {
        const size_t first = part * a->s->n / 4, count = (part + 1) * a->s->n / 4 - first;
        status = tell(a, study, first, count, report);
        if (status >= 0) status = dci_study_ask(study, &more, report);
    }
    if (status >= 0) status = dci_study_solve(study, report);
    dci_study_free(study);
    return status;
}

/* For "classify" it is the classification that has the buffer. */
static dci_status run_partition(arguments *a, int classify, dci_report *report)
{
    dci_options options = a->options;
    dci_partition *cells = NULL;
    if (classify) memset(&options.memory, 0, sizeof options.memory);
    dci_status status =
        dci_solve_partition(&a->runs, &a->observed, &options, a->results, &cells, report);
    if (status >= 0 && classify)
        status = dci_classify(cells, &a->runs, &a->options, (size_t *)(void *)a->results, report);
    dci_partition_free(cells);
    return status;
}

static dci_stream stream_of(arguments *a)
{
    const dci_stream stream = {a->dim, a->s->bins, {a->low, a->high}, NULL};
    return stream;
}

static dci_status run_stream(arguments *a, dci_report *report)
{
    dci_stream stream = stream_of(a);
    const size_t cells = (size_t)(pow((double)stream.bins, (double)stream.dim) + 0.5);
    stream.sums = doubles(DCI_STREAM_LENGTH(cells) + cells);
    dci_stream_tell(&stream, &a->runs, NULL);
    dci_stream_observe(&stream, &a->observed.samples, NULL);
    const dci_status status =
        dci_stream_solve(&stream, &a->options, stream.sums + DCI_STREAM_LENGTH(cells), report);
    free(stream.sums);
    return status;
}

/* For "qp-solve" it is the solver that has the buffer. */
static dci_status run_qp(arguments *a, int solve, dci_report *report)
{
    const size_t n = a->s->n;
    double *h = a->results, *b = h + n * n;
    const dci_status status =
        dci_qp_build(&a->runs, &a->observed, solve ? NULL : &a->options, h, b, report);
    return status >= 0 && solve ? dci_qp_solve(h, b, n, &a->options, b + n, report) : status;
}

static dci_status run(arguments *a, dci_report *report)
{
    const char *call = a->s->call;
    const dci_samples *x = &a->runs, *readings = &a->observed.samples;
    const dci_target *y = &a->observed;
    const dci_options *o = &a->options;
    double *out = a->results;
    size_t *indices = (size_t *)(void *)(out + a->s->n);
    if (is(call, "solve")) return dci_solve(x, y, o, out, report);
    if (is(call, "ratios")) return dci_ratios(x, y, o, out, report);
    if (is(call, "partition") || is(call, "classify"))
        return run_partition(a, is(call, "classify"), report);
    if (is(call, "study")) return run_study(a, report);
    if (is(call, "stream")) return run_stream(a, report);
    if (is(call, "b-alone")) return dci_qp_build(x, y, o, NULL, out, report);
    if (strstr(call, "qp-")) return run_qp(a, is(call, "qp-solve"), report);
    if (is(call, "kde")) return dci_kde(x, readings, o, out, report);
    if (is(call, "edf")) return dci_edf(x, readings, o, out, report);
    if (is(call, "quantiles")) return dci_quantiles(x, 0, a->means, 1, o, out, report);
    if (is(call, "distance"))
        return dci_distance(x, y, readings->x ? DCI_ALL_AXES : 0, o, out, out + 1, report);
    if (is(call, "resample")) return dci_resample(x, 1, o, indices, report);
#if SINCE_1_1
    const dci_samples parameters = {a->parameters, x->n, a->dim, 0, NULL};
    if (is(call, "replicate")) return dci_replicate(x, y, o, 0, out, report);
    if (is(call, "explained")) return dci_explained(&parameters, x, y->noise, o, out, report);
    if (is(call, "choose"))
        return dci_choose_outputs(&parameters, x, y->noise, 1, o, indices, out, report);
#endif
#if SINCE_1_2
    if (is(call, "misfits")) return dci_misfits(x, y, NULL, o, out, out + 2 * a->dim, report);
    if (is(call, "estimate")) return dci_estimate(x, y, o, out, out + a->s->m * a->dim, report);
#endif
    abort();
}

dci_status call_in_buffer(const shape *s, data_kind kind, size_t size, dci_report *report)
{
    arguments a;
    prepare(s, kind, &a);
    char *block = size == ON_THE_HEAP ? NULL : malloc(size + 1);
    if (block) {
        a.options.memory.buffer = block + 1; /* which alignment takes the most from */
        a.options.memory.size = size;
    }
    const dci_status status = run(&a, report);
    free(block);
    finish(&a);
    return status;
}

static int is_newer(const shape *s)
{
    if (strpbrk(s->flags, "kig") || strstr("misfits estimate", s->call)) return !SINCE_1_2;
    return !SINCE_1_1 && (is(s->method, "entropy") || strpbrk(s->flags, "pes") ||
                          strstr("replicate explained choose", s->call));
}

/* A call with no size query names its size when it is given too little. */
size_t size_asked(const shape *s)
{
    arguments a;
    dci_report report;
    if (is_newer(s)) return 0;
    if (!strstr("solve ratios partition study stream", s->call))
        return call_in_buffer(s, PLAIN, 0, &report) == DCI_ERR_MEMORY ? report.bytes : 1;
    prepare(s, PLAIN, &a);
    const dci_stream stream = stream_of(&a);
    const size_t size = is(s->call, "study")    ? dci_study_size(&a.plan, &a.observed, &a.options)
                        : is(s->call, "stream") ? dci_stream_size(&stream, &a.options)
                                                : dci_solve_size(&a.runs, &a.observed, &a.options);
    finish(&a);
    return size;
}
