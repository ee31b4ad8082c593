#include "trials.h"

void trial_draw(trial *t, model kind, size_t n, size_t m, dci_rng *rng)
{
    const model_spec *of = MODEL + kind;
    for (size_t i = 0; i < n * of->parameters; i++)
        t->parameters[i] = of->guess.low ? dci_rng_uniform(rng) : dci_rng_normal(rng);
    model_run(kind, n, t->parameters, t->outputs);
    model_specimens(kind, rng, m, t->own, t->readings);
    t->model = kind;
    t->specimens = (dci_samples){.x = t->own, .n = m, .dim = of->parameters};
    t->predicted = (dci_samples){.x = t->outputs, .n = n, .dim = of->dim};
    t->updated = (dci_samples){t->parameters, n, of->parameters, 0, t->weights};
    t->observed = (dci_target){.samples = {.x = t->readings, .n = m, .dim = of->dim}};
}

void trial_add_noise(trial *t, double level, double *noise, dci_rng *rng)
{
    const dci_samples exact = t->observed.samples;
    for (size_t k = 0; k < exact.dim; k++) noise[k] = level * column_spread(exact, k);
    for (size_t i = 0; i < exact.n * exact.dim; i++)
        t->readings[i] += noise[i % exact.dim] * dci_rng_normal(rng);
}

double trial_error(const trial *t) { return model_error(t->model, t->updated); }
