#include "problems.h"

#include "examples/common/darcy.h"
#include "study.h"

#include <math.h>

#define TWIN_FOLD 0.9 /* beyond this the first parameter passes over the outputs a second time */

static darcy_slab slab;

static void oscillator(const double *u, size_t dim, double *outputs)
{
    const double mass = 1 + u[0], damping = 0.2 + 0.6 * u[1], stiffness = 2 + 4 * u[2];
    (void)dim;
    outputs[0] = sqrt(stiffness / mass - pow(damping / (2 * mass), 2));
    outputs[1] = (1 + u[3]) / hypot(stiffness - mass, damping);
}

static void porous(const double *u, size_t dim, double *outputs)
{
    (void)dim;
    outputs[0] = darcy_exit(&slab, DARCY_WIDTH * u[0], DARCY_LENGTH * (1 + u[1]) / 2);
}

static void twin(const double *u, size_t dim, double *outputs)
{
    (void)dim;
    outputs[0] = u[0] < TWIN_FOLD ? u[0] / TWIN_FOLD : (1 - u[0]) / (1 - TWIN_FOLD);
    outputs[1] = u[1] + 0.2 * u[0];
}

static void corner(const double *u, size_t dim, double *outputs)
{
    (void)dim;
    outputs[0] = u[0] + u[1];
}

/* Gives a problem with normal outputs the unit cube as its guess, and its true law. */
static problem with_truth(problem *p, double *truth)
{
    if (p->truth) return *p;
    p->kind = MODELS;
    for (size_t k = 0; k < p->parameter_dim; k++) p->high[k] = 1;
    find_truth(p, truth);
    p->truth = truth;
    return *p;
}

problem oscillator_problem(void)
{
    static double truth[4 * LEVELS];
    static problem p = {
        "oscillator", 4, 2, oscillator, .mean = {1.65, 0.6}, .deviation = {0.04, 0.025}};
    return with_truth(&p, truth);
}

problem porous_problem(void)
{
    static double truth[2 * LEVELS];
    static problem p = {"porous", 2, 1, porous, .mean = {900}, .deviation = {25}};
    darcy_random_field(&slab, 1);
    require(!darcy_solve(&slab), "out of memory");
    return with_truth(&p, truth);
}

problem twin_problem(void)
{
    static double truth[2 * LEVELS];
    static problem p = {"twin", 2, 2, twin, .mean = {0.5, 0.6}, .deviation = {0.04, 0.05}};
    return with_truth(&p, truth);
}

problem corner_problem(void)
{
    static double truth[2 * LEVELS];
    static problem p = {"corner", 2, 1, corner, .mean = {0.08}, .deviation = {0.02}};
    return with_truth(&p, truth);
}

double small_preimage(dci_samples parameters)
{
    double weight = 0;
    for (size_t i = 0; i < parameters.n; i++)
        if (parameters.x[i * parameters.dim] > TWIN_FOLD) weight += parameters.weights[i];
    return weight / (1 - TWIN_FOLD);
}

problem model_problem(model kind)
{
    const model_spec *of = MODEL + kind;
    problem p = {of->name,    of->parameters, of->dim, of->evaluate, .readings = MOST_READINGS,
                 .kind = kind};
    for (size_t k = 0; of->guess.low && k < MOST_PARAMETERS; k++) {
        p.low[k] = k < of->parameters ? of->guess.low[k] : 0;
        p.high[k] = k < of->parameters ? of->guess.high[k] : 1;
    }
    return p;
}

/* The guess is centred on the truth, unless it would then hold negative parameters. */
problem chain_problem(double width)
{
    problem p = model_problem(CHAIN3);
    for (size_t k = 0; k < p.parameter_dim; k++) {
        const law truth = MODEL[CHAIN3].truth[k];
        const double length = sqrt(12) * width * truth.b;
        p.low[k] = fmax(truth.a - length / 2, 0);
        p.high[k] = p.low[k] + length;
    }
    return p;
}
