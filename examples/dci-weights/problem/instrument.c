/* Simulates what the sensors read, for the library and for the findings. */
#include "problem.h"

#include <math.h>
#include <stdlib.h>

enum { TURNS = 16 }; /* of a periodic output, to either side, over which a law is summed */

double sensor_show(const sensor *s, double x)
{
    if (s->period > 0) return x - s->period * floor((x - s->cut) / s->period);
    return x < s->low ? s->low : x > s->high ? s->high : x;
}

double sensor_read(const sensor *s, double x, dci_rng *rng)
{
    if (is_noisy(s)) x = clamp_finite(x + hypot(s->noise, s->share * x) * dci_rng_normal(rng));
    return sensor_show(s, x);
}

/* The library has added any noise that is constant. */
static void measure(double *outputs, dci_rng *rng, void *user)
{
    const instrument *in = user;
    for (size_t k = 0; k < in->dim; k++) {
        const sensor *s = &in->sensors[k];
        outputs[k] = s->share > 0 ? sensor_read(s, outputs[k], rng) : sensor_show(s, outputs[k]);
    }
}

/* The mass from the cut up to x, in every turn. */
static double wrapped_mass(const law *l, const sensor *s, double x)
{
    double mass = 0;
    for (int turn = -TURNS; turn <= TURNS; turn++)
        mass += law_cdf(l, x + turn * s->period) - law_cdf(l, s->cut + turn * s->period);
    return mass;
}

/* Of a law, as its sensor shows it. */
static double shown_cdf(double x, size_t axis, void *user)
{
    const instrument *in = user;
    const sensor *s = &in->sensors[axis];
    if (!(s->period > 0)) return x < s->low ? 0 : x >= s->high ? 1 : law_cdf(in->law, x);
    const double end = s->cut + s->period;
    return wrapped_mass(in->law, s, fmin(fmax(x, s->cut), end)) / wrapped_mass(in->law, s, end);
}

int instrument_start(instrument *in, size_t most)
{
    *in = (instrument){.sensors = calloc(most, sizeof *in->sensors),
                       .noise = calloc(most, sizeof *in->noise)};
    return in->sensors && in->noise;
}

void instrument_add(instrument *in, sensor s)
{
    in->noise[in->dim] = s.share > 0 ? 0 : s.noise;
    in->sensors[in->dim++] = s;
}

void instrument_attach(instrument *in, dci_target *target)
{
    for (size_t k = 0; k < in->dim; k++) {
        if (in->noise[k] > 0) target->noise = in->noise;
        if (!is_plain(&in->sensors[k])) target->measure = measure;
    }
    if (!target->measure) return;
    target->user = in;
    if (target->cdf) target->cdf = shown_cdf;
}

void instrument_free(instrument *in)
{
    free(in->sensors);
    free(in->noise);
}
