#include "support.h"

#include <stdlib.h>

static void *blocks[1 << 16];
static size_t block_count;

void *temporary(size_t bytes)
{
    void *block = calloc(bytes ? bytes : 1, 1);
    if (!block || block_count == COUNT(blocks)) abort();
    return blocks[block_count++] = block;
}

double *doubles(size_t n) { return temporary(n * sizeof(double)); }

void free_temporaries(void)
{
    while (block_count) free(blocks[--block_count]);
}

static double from_bits(uint64_t pattern)
{
    volatile uint64_t hidden = pattern;
    const uint64_t bits = hidden;
    double x;
    memcpy(&x, &bits, sizeof x);
    return x;
}

double not_a_number(void) { return from_bits((uint64_t)0x7ff8 << 48); }
double infinity(void) { return from_bits((uint64_t)0x7ff0 << 48); }

static void draw_row(dci_rng *rng, shape kind, size_t dim, double *row)
{
    const double t = dci_rng_uniform(rng);
    for (size_t k = 0; k < dim; k++) {
        row[k] = dci_rng_uniform(rng);
        if (kind == NORMAL) row[k] = dci_rng_normal(rng);
        for (int more = 0; kind == HUMP && more < 2; more++) row[k] += dci_rng_uniform(rng);
        if (kind == HUMP) row[k] /= 3;
        if (kind == CURVE) row[k] = 0.5 + 0.49 * sin((double)(k + 1) * t) + 1e-7 * row[k];
        if (kind == LATTICE) row[k] = floor(7 * row[k]) / 6;
        if (kind == HEAVY) row[k] = tan(PI * (row[k] - 0.5));
    }
}

double *draw(dci_rng *rng, shape kind, size_t n, size_t dim)
{
    double *x = doubles(n * dim);
    for (size_t i = 0; i < n; i++) {
        draw_row(rng, kind, dim, x + i * dim);
        if ((kind != DUPLICATES && kind != NEAR_TIES) || i % 3 == 0) continue;
        const size_t earlier = (size_t)(dci_rng_uniform(rng) * (double)i);
        const double nudge = kind == NEAR_TIES ? pow(10, -6 - 10 * dci_rng_uniform(rng)) : 0;
        for (size_t k = 0; k < dim; k++)
            x[i * dim + k] = x[earlier * dim + k] + nudge * (x[i * dim + k] - 0.5);
    }
    return x;
}

double *draw_normal(dci_rng *rng, size_t n, size_t dim, double mean, double deviation)
{
    double *x = doubles(n * dim);
    for (size_t i = 0; i < n * dim; i++) x[i] = mean + deviation * dci_rng_normal(rng);
    return x;
}

dci_samples weighted(const double *x, size_t n, size_t dim, const double *weights)
{
    return (dci_samples){.x = x, .n = n, .dim = dim, .weights = weights};
}

dci_samples table(const double *x, size_t n, size_t dim) { return weighted(x, n, dim, NULL); }
dci_target target(dci_samples samples) { return (dci_target){.samples = samples}; }

dci_study *create_study(dci_plan plan, dci_target observed, dci_options options)
{
    dci_study *study = NULL;
    if (!CHECK(dci_study_create(&plan, &observed, &options, &study, NULL) == DCI_OK)) abort();
    return study;
}

void check_valid(const double *weights, size_t n)
{
    double total = 0;
    size_t negative = 0;
    for (size_t i = 0; i < n; i++) {
        total += weights[i];
        negative += weights[i] < 0;
    }
    CHECK(negative == 0);
    CHECK_NEAR(total, 1, 1e-12 + (double)n * DBL_EPSILON / 2); /* each addition here rounds */
}

void check_same(const double *values, const double *expected, size_t n, double tolerance)
{
    for (size_t i = 0; i < n; i++)
        if (!CHECK_NEAR(values[i], expected[i], tolerance)) return;
}

double *solve(dci_samples predicted, dci_target observed, const dci_options *options,
              dci_report *report)
{
    double *weights = doubles(predicted.n);
    const dci_status status = dci_solve(&predicted, &observed, options, weights, report);
    CHECK(status >= 0 && status != DCI_WARN_NOT_CONVERGED);
    check_valid(weights, predicted.n);
    return weights;
}

double normal_cdf(double z) { return 0.5 * erfc(-z / sqrt(2)); }

double counted_square_cdf(const double *x, void *calls)
{
    ++*(size_t *)calls;
    return fmin(fmax(x[0], 0), 1) * fmin(fmax(x[1], 0), 1);
}

/* The rows of `rows` in the unit box of the nodes. A dropped axis becomes 0, where K is 1. */
static double *to_unit(dci_samples rows, dci_samples nodes, const dci_options *options)
{
    const size_t dim = nodes.dim;
    double *unit = doubles(rows.n * dim);
    for (size_t k = 0; k < dim; k++) {
        double low = DBL_MAX, high = -DBL_MAX;
        for (size_t i = 0; i < nodes.n; i++) {
            low = fmin(low, nodes.x[i * dim + k]);
            high = fmax(high, nodes.x[i * dim + k]);
        }
        double width = (high - low) * (options->criterion == DCI_CRITERION_CORNER ? 1.01 : 1);
        if (options->box.low) {
            low = options->box.low[k];
            high = options->box.high[k];
            width = high - low;
        }
        for (size_t i = 0; width > 0 && i < rows.n; i++)
            unit[i * dim + k] = (fmin(fmax(rows.x[i * dim + k], low), high) - low) / width;
    }
    return unit;
}

static double kernel(const double *x, const double *y, size_t dim, const dci_options *options)
{
    const int corner = options->criterion == DCI_CRITERION_CORNER;
    double product = 1;
    for (size_t k = 0; k < dim; k++)
        product *= 1 - (corner ? (x[k] > y[k] ? x[k] : y[k]) : fabs(x[k] - y[k]));
    return product;
}

reference_qp define_qp(dci_samples nodes, dci_samples observed, const dci_options *options)
{
    const size_t n = nodes.n, dim = nodes.dim, m = observed.n;
    const double *x = to_unit(nodes, nodes, options), *y = to_unit(observed, nodes, options);
    reference_qp qp = {n, doubles(n * n), doubles(n), 0};
    double *mass = doubles(m), total = 0;
    for (size_t j = 0; j < m; j++) total += mass[j] = observed.weights ? observed.weights[j] : 1;
    for (size_t j = 0; j < m; j++) mass[j] /= total;
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < n; j++)
            qp.h[i * n + j] = kernel(x + i * dim, x + j * dim, dim, options);
        for (size_t j = 0; j < m; j++)
            qp.b[i] += mass[j] * kernel(x + i * dim, y + j * dim, dim, options);
    }
    for (size_t i = 0; options->method == DCI_METHOD_SMOOTH && i < m; i++) {
        qp.spread += mass[i] * kernel(y + i * dim, y + i * dim, dim, options);
        for (size_t j = 0; j < m; j++)
            qp.spread -= mass[i] * mass[j] * kernel(y + i * dim, y + j * dim, dim, options);
    }
    return qp;
}

double gap_of(reference_qp qp, const double *weights)
{
    double mean = 0, least = DBL_MAX;
    for (size_t i = 0; i < qp.n; i++) {
        double gradient = -qp.b[i];
        for (size_t j = 0; j < qp.n; j++) gradient += qp.h[i * qp.n + j] * weights[j];
        mean += weights[i] * gradient;
        least = fmin(least, gradient);
    }
    return mean - least;
}

static void *allocate(size_t size, void *user)
{
    ledger *book = user;
    if (++book->made == book->fail_at) return NULL;
    book->live++;
    return malloc(size);
}

static void release(void *block, void *user)
{
    ((ledger *)user)->live--;
    free(block);
}

dci_memory memory_of(ledger *book)
{
    return (dci_memory){.allocate = allocate, .release = release, .user = book};
}
