/* Data and reference calculations that the library's tests share. */
#ifndef SUPPORT_H
#define SUPPORT_H

#include "../check.h"
#include "dci.h"

#include <float.h>
#include <math.h>
#include <string.h>

#define PI 3.14159265358979323846
#define TEST(test) (RUN(test), free_temporaries())
#define CHECK_ERROR(call, status, words)                                                           \
    do {                                                                                           \
        dci_report report;                                                                         \
        CHECK((call) == (status));                                                                 \
        CHECK(strstr(report.message, words));                                                      \
    } while (0)

/* Zeroed memory that lasts until the end of the test. */
void *temporary(size_t bytes);
double *doubles(size_t n);
void free_temporaries(void);

/* Made from their bits, so that they survive -ffast-math. */
double not_a_number(void);
double infinity(void);

typedef enum {
    UNIFORM,    /* on [0, 1] */
    NORMAL,     /* standard */
    HUMP,       /* the mean of three uniforms */
    CURVE,      /* a thin curve within [0, 1]^dim */
    LATTICE,    /* multiples of 1/6 */
    HEAVY,      /* Cauchy */
    DUPLICATES, /* uniform, with most rows repeating an earlier one */
    NEAR_TIES,  /* the same, with the repeats moved by 1e-16 to 1e-6 */
    SHAPES
} shape;

double *draw(dci_rng *rng, shape kind, size_t n, size_t dim);
double *draw_normal(dci_rng *rng, size_t n, size_t dim, double mean, double deviation);
dci_samples table(const double *x, size_t n, size_t dim);
dci_samples weighted(const double *x, size_t n, size_t dim, const double *weights);
dci_target target(dci_samples samples);

/* The weights from dci_solve, which are checked to be valid. Options and report may be NULL. */
double *solve(dci_samples predicted, dci_target observed, const dci_options *options,
              dci_report *report);
void check_valid(const double *weights, size_t n);
void check_same(const double *values, const double *expected, size_t n, double tolerance);

/* Aborts if the study is refused. */
dci_study *create_study(dci_plan plan, dci_target observed, dci_options options);

double normal_cdf(double z);

/* The joint CDF of the uniform law on the unit square. `calls` is a size_t that counts them. */
double counted_square_cdf(const double *x, void *calls);

/* The criterion's QP straight from its definition, for weighted samples as the target. */
typedef struct {
    size_t n;
    double *h, *b;
    double spread; /* E K(Y, Y) - E K(Y, Y') */
} reference_qp;

reference_qp define_qp(dci_samples nodes, dci_samples observed, const dci_options *options);
double gap_of(reference_qp qp, const double *weights);

/* An allocator that counts its live blocks, and fails its allocation number `fail_at`, from 1. */
typedef struct {
    size_t made, live, fail_at;
} ledger;

dci_memory memory_of(ledger *book);

void test_aliasing(void);
void test_analysis(void);
void test_api(void);
void test_axes(void);
void test_causes(void);
void test_cells(void);
void test_coverage(void);
void test_density(void);
void test_entropy(void);
void test_entropy_vectors(void);
void test_estimates(void);
void test_experiments(void);
void test_explained(void);
void test_input(void);
void test_large(void);
void test_large_vectors(void);
void test_gauss(void);
void test_large_gauss(void);
void test_screen(void);
void test_search(void);
int search_nearest(dci_samples points, dci_samples centres, double *nearest, double *squares);
void test_measure(void);
void test_memory(void);
void test_optimal(void);
void test_proposals(void);
void test_qp(void);
void test_random(void);
void test_replicates(void);
void test_rounding(void);
void test_smooth(void);
void test_specimens(void);
void test_spreads(void);
void test_steering(void);
void test_strays(void);
void test_stream(void);
void test_study(void);
void test_targets(void);
void test_tiny(void);
void test_warnings(void);
void test_wide(void);

#endif
