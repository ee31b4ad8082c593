/* Small models of the kinds that engineers measure, for the unit tests and the accuracy studies.
 * The exact update of each is its true law, so an answer can be judged by its error. */
#ifndef MODELS_H
#define MODELS_H

#include "dci.h"

enum { MODEL_MOST_PARAMETERS = 20, MODEL_MOST_OUTPUTS = 50 };

typedef enum {
    INDEPENDENT,   /* two of the three parameters themselves */
    COLLINEAR,     /* the second output is nearly the first */
    DECADES,       /* three outputs, each over six decades */
    DECAY,         /* a concentration at 12 times */
    SWING,         /* a damped swing at 16 times */
    RIGS,          /* two mixtures of two parameters */
    GAUGE,         /* one output, which is the parameter */
    BENT,          /* as COLLINEAR, but the runs lie along a slight curve */
    CURVED,        /* the runs lie along a parabola */
    PAIR14,        /* two collinear outputs among 14 */
    FOLD,          /* the outputs hide the sign of the first parameter */
    EPIDEMIC,      /* the infected share at 50 times, from the rates of infection and recovery */
    WIDE_EPIDEMIC, /* the same, from a guess in which half of the epidemics never start */
    CHAIN3,        /* three correlated parameters, each guessed ten times too wide */
    CHAIN5,        /* five of them */
    CHAIN8,        /* eight of them */
    SPRING,        /* frequency and sag; the mass varies little, so they lie near a curve */
    THIN_SPRING,   /* the mass varies by 0.3% */
    GROWTH,        /* a logistic curve at 8 times, whose rate varies by 2% */
    THIN_GROWTH,   /* by 0.25% */
    TIGHT,         /* linear, with one spread a hundredth of the others */
    PHASE,         /* an angle and a length, where the guess has four turns */
    MANY20,        /* 20 parameters, nearly linear in 25 outputs, guessed 3.3 times too wide */
    MODELS
} model;

typedef struct {
    enum {
        LAW_STANDARD,    /* standard normal */
        LAW_NORMAL,      /* with mean a and standard deviation b */
        LAW_BETA,        /* with whole shapes a and b */
        LAW_LOGNORMAL,   /* with median a; b is the standard deviation of its logarithm */
        LAW_EITHER_SIGN, /* LAW_NORMAL times a random sign */
        LAW_ANY_TURN     /* LAW_NORMAL plus 0 to 3 whole turns */
    } family;
    double a, b;
} law;

typedef struct {
    const char *name;
    size_t parameters, dim;
    void (*evaluate)(const double *parameters, size_t dim, double *outputs);
    /* The initial law is uniform on this box, or standard normal if it has no bounds. */
    dci_box guess;
    law truth[MODEL_MOST_PARAMETERS]; /* of each parameter */
    double correlation;               /* between any two true parameters, which are then normal */
} model_spec;

extern const model_spec MODEL[MODELS];

/* Makes n runs from rows of independent draws: uniform on [0, 1] if the guess is a box, and
 * otherwise standard normal. The draws become the parameters. */
void model_run(model kind, size_t n, double *draws, double *outputs);

/* Draws m exact readings from the true law. */
void model_observe(model kind, dci_rng *rng, size_t m, double *readings);

/* The same, and `specimens` receives their own parameters, unless it is NULL. */
void model_specimens(model kind, dci_rng *rng, size_t m, double *specimens, double *readings);

/* The quantile function of the initial law, as a plan's guess. `kind` points to the model. */
double model_guess(double level, size_t axis, void *kind);

/* Runs the model, as a study's evaluate. */
int model_evaluate(size_t count, const double *parameters, double *outputs, void *kind);

/* The standard deviation of one column of a table. */
double column_spread(dci_samples table, size_t column);

/* How the weighted parameters' standard deviations compare with those of a true sample. A wrong
 * tail shows here, and hardly in a KS distance. */
typedef struct {
    double worst; /* the largest ratio of the two, either way round */
    double error; /* the root mean square of the ratios' logarithms */
} spread_error;

spread_error compare_spreads(dci_samples parameters, dci_samples truth);

/* The largest KS distance between a weighted parameter and its true law. */
double model_error(model kind, dci_samples parameters);

#endif
