/* Small models for steered studies, whose outputs leave some of the answer to the guess. */
#ifndef STEERED_H
#define STEERED_H

#include "support.h"

typedef struct {
    size_t parameter_dim, dim;
    double (*guess)(double level, size_t axis, void *user);
    void (*model)(const double *parameters, double *outputs);
    double mean[2], deviation[2]; /* of the observed outputs, which are independent normals */
} bench;

enum {
    FLAT,
    SKEWED,
    EDGE,
    DISCRETE,
    JUMP,
    FRAGILE,
    NOISE,
    TWIN,
    MIXED,
    MIRRORS,
    MANY,
    SPARSE,
    BENCHES
};
extern const bench BENCH[BENCHES];
#define FRAGILE_LIMIT 0.6 /* of the first parameter, above which that model fails */

dci_target bench_readings(const bench *b, size_t m, uint64_t seed);
dci_plan bench_plan(const bench *b, double ess);
dci_model bench_model(const bench *b);

/* Checks that the study ends at status 0, with the effective size wanted. */
dci_study *steered_study(dci_plan plan, dci_model model, dci_target observed, dci_options options);

#endif
