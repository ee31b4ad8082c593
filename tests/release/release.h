/* A program written against release 1.0.0, which must go on getting that release's results. It
 * names nothing newer, so that `make record-release` can build it with that release's header. */
#ifndef RELEASE_H
#define RELEASE_H

#include "../check.h"
#include "dci.h"

#include <stdio.h>

/* ---- pin.c: the record of results ---- */

/* Rounding in sums of a few thousand terms, relative to the size of the result. */
#define ROUNDING 1e-11
/* The same, magnified by the condition of the QP, or of a CDF's integrals between close runs. */
#define SOLVED 1e-7

extern int recording; /* whether the results are written, or compared with those written */

/* Opens a file of tests/release, to write it if recording. Exits if it cannot. */
FILE *open_record(const char *name);
void pin_start(const char *name, int record);

/* Names the case that the next results belong to. */
void pin_case(const char *name, size_t dim);

void pin(const char *name, const double *values, size_t n, double tolerance);
void pin_value(const char *name, double value, double tolerance);
void pin_indices(const char *name, const size_t *indices, size_t n);
void pin_count(const char *name, size_t count);
void pin_partition(const dci_partition *partition);
double pinned(const char *name, double value); /* returns the recorded one, and compares nothing */

/* The order of a struct's fields. Their offsets differ between builds, and are pinned for those
 * with 64-bit pointers. */
void pin_fields(const char *type, const size_t *offsets, size_t count);
#define AT(type, field) offsetof(dci_##type, field)
#define FIELDS(type, ...)                                                                          \
    pin_fields(#type, (const size_t[]){__VA_ARGS__}, COUNT(((const size_t[]){__VA_ARGS__})))

/* Checks that every recorded result was compared. */
void pin_finish(void);

/* ---- problem.c: a well-posed problem with one to three outputs ---- */

enum { RUNS = 400, READINGS = 300, OUTPUTS = 3 };

typedef struct {
    double parameters[RUNS * OUTPUTS], outputs[RUNS * OUTPUTS], initial[RUNS];
    double readings[READINGS * OUTPUTS], trust[READINGS];
} problem;

extern problem data;
extern const dci_box range; /* holds every run */
extern const double centres[4 * OUTPUTS];

void make_problem(void);
void model(const double *parameters, size_t dim, double *outputs);
dci_samples runs(size_t dim);
dci_target readings(size_t dim);

/* A law like that of the readings. `user` points at the number of outputs, a size_t. */
double law_cdf(double x, size_t axis, void *user);
double law_joint_cdf(const double *x, void *user);
double law_density(const double *x, void *user);

void test_solve(void);
void test_study(void);
void test_stream(void);
void test_analysis(void);

#endif
