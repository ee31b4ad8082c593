/* The problems on which the rules of the sampling loop are compared. */
#ifndef RUNS_PROBLEMS_H
#define RUNS_PROBLEMS_H

#include "dci.h"
#include "tests/models.h"

enum { MOST_PARAMETERS = 20, MOST_READINGS = 1000, LEVELS = 2000 };

typedef struct {
    const char *name;
    size_t parameter_dim, dim;
    void (*evaluate)(const double *parameters, size_t dim, double *outputs);
    double low[MOST_PARAMETERS],
        high[MOST_PARAMETERS]; /* a uniform guess, or if equal, the model's */
    size_t readings;           /* 0 means that the law of the outputs is given, by its CDF */
    double noise;              /* of the readings, as a share of each output's spread */
    /* The true law is that of a model of tests/models.h. Further parameters are idle, and so keep
     * their guess. If it is MODELS, the observed outputs are instead independent normals, and the
     * true law is found from plain runs. */
    model kind;
    double mean[2], deviation[2];
    const double *truth; /* LEVELS evenly spaced quantiles of each parameter, in rows */
} problem;

/* These four solve a million plain runs, on their first call. */
problem oscillator_problem(void);
problem porous_problem(void);
problem twin_problem(void);
problem corner_problem(void);

problem model_problem(model kind);

/* CHAIN3, with a guess whose standard deviation is `width` times the true one. */
problem chain_problem(double width);

/* The weight of twin's small preimage, as a share of what it should have. */
double small_preimage(dci_samples parameters);

#endif
