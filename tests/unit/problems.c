#include "problems.h"

const dci_options own_choice[2] = {{.method = DCI_METHOD_BINNED}, {.method = DCI_METHOD_ENTROPY}};

problem draw_problem(dci_rng *rng, model kind, size_t n, size_t m)
{
    const model_spec *of = MODEL + kind;
    double *parameters = draw(rng, of->guess.low ? UNIFORM : NORMAL, n, of->parameters);
    const problem p = {kind, n, m, of->dim, parameters, doubles(n * of->dim), doubles(m * of->dim)};
    model_run(kind, n, p.parameters, p.outputs);
    model_observe(kind, rng, m, p.readings);
    return p;
}

dci_samples runs_of(problem p) { return table(p.outputs, p.n, p.dim); }
dci_target readings_of(problem p) { return target(table(p.readings, p.m, p.dim)); }

dci_samples parameters_of(problem p, const double *weights)
{
    return weighted(p.parameters, p.n, MODEL[p.kind].parameters, weights);
}

dci_options learning(problem p, dci_method method)
{
    return (dci_options){.method = method, .parameters = parameters_of(p, NULL)};
}

dci_target add_noise(dci_rng *rng, problem p, size_t first, double part)
{
    dci_target y = readings_of(p);
    double *noise = doubles(p.dim);
    for (size_t k = first; k < p.dim; k++) noise[k] = part * deviation_of(y.samples, k);
    for (size_t i = 0; i < p.m * p.dim; i++)
        p.readings[i] += noise[i % p.dim] * dci_rng_normal(rng);
    y.noise = noise;
    return y;
}

double error_of(problem p, const double *weights)
{
    return model_error(p.kind, parameters_of(p, weights));
}

double quiet_error(problem p, const dci_options *options)
{
    dci_report report;
    const double *weights = solve(runs_of(p), readings_of(p), options, &report);
    CHECK(report.warnings == 0);
    return error_of(p, weights);
}

/* It is taken at evenly spaced quantiles of the law, which needs no sort. */
double normal_error(dci_samples samples, size_t axis, double mean, double deviation)
{
    enum { LEVELS = 500 };
    double mass[LEVELS + 1] = {0}, running = 0, distance = 0;
    for (size_t i = 0; i < samples.n; i++) {
        const double level = normal_cdf((samples.x[i * samples.dim + axis] - mean) / deviation);
        mass[(size_t)(level * LEVELS)] += samples.weights[i];
    }
    for (int j = 0; j < LEVELS; j++) {
        running += mass[j];
        distance = fmax(distance, fabs(running - (j + 1.0) / LEVELS));
    }
    return distance;
}

static double moment(dci_samples samples, size_t axis, double about, int power)
{
    double sum = 0, total = 0;
    for (size_t i = 0; i < samples.n; i++) {
        const double offset = samples.x[i * samples.dim + axis] - about;
        const double weight = samples.weights ? samples.weights[i] : 1;
        sum += weight * (power == 1 ? offset : offset * offset);
        total += weight;
    }
    return sum / total;
}

double mean_of(dci_samples samples, size_t axis) { return moment(samples, axis, 0, 1); }

double deviation_of(dci_samples samples, size_t axis)
{
    return sqrt(moment(samples, axis, mean_of(samples, axis), 2));
}

void round_column(double *x, size_t n, size_t dim, size_t axis, double step)
{
    for (size_t i = axis; i < n * dim; i += dim) x[i] = step * floor(x[i] / step + 0.5);
}
