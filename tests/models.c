#include "models.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define TURN 6.283185307179586
enum { TURNS = 4 }; /* of LAW_ANY_TURN */

/* ---- Models ---------------------------------------------------------------------------------- */

static void identity(const double *p, size_t dim, double *q) { memcpy(q, p, dim * sizeof *p); }

static void collinear(const double *p, size_t dim, double *q)
{
    identity(p, dim, q);
    q[1] = p[0] + 0.02 * p[1];
}

static void bent(const double *p, size_t dim, double *q)
{
    identity(p, dim, q);
    q[1] = p[0] + 0.1 * p[0] * p[0] + 0.01 * p[1];
}

static void curved(const double *p, size_t dim, double *q)
{
    identity(p, dim, q);
    q[1] = p[0] * p[0] + 0.05 * p[1];
}

static void fold(const double *p, size_t dim, double *q)
{
    for (size_t k = 0; k < dim; k++) q[k] = p[0] * p[0] + (k ? p[k] : 0);
}

static void rigs(const double *p, size_t dim, double *q)
{
    for (size_t k = 0; k < dim; k++) q[k] = k ? 2.5 * p[0] + 0.5 * p[1] : 2 * p[0] + p[1];
}

static void decades(const double *p, size_t dim, double *q)
{
    for (size_t k = 0; k < dim; k++) q[k] = pow(10, p[k] + 0.3 * p[(k + dim - 1) % dim]);
}

static void decay(const double *p, size_t dim, double *q)
{
    const double dose = 5 * pow(4, p[0]), slow = 0.1 * pow(6, p[1]), fast = pow(4, p[2]);
    for (size_t k = 0; k < dim; k++) {
        const double t = 0.5 * (double)(k + 1);
        q[k] = dose * (exp(-slow * t) - exp(-fast * t));
    }
}

static void swing(const double *p, size_t dim, double *q)
{
    const double damping = 0.1 + 0.3 * p[0], frequency = 0.7 + 0.6 * p[1], amplitude = 1 + p[2];
    for (size_t k = 0; k < dim; k++) {
        const double t = 0.8 + 4.7 * (double)k / (double)(dim - 1);
        q[k] = amplitude * exp(-damping * t) * sin(frequency * t);
    }
}

/* Each output depends on one parameter and its two neighbours in a ring. */
static void chain(const double *p, size_t dim, double *q)
{
    for (size_t k = 0; k < dim; k++) {
        const double own = 1 + p[k], next = 1 + p[(k + 1) % dim], last = 1 + p[(k + dim - 1) % dim];
        q[k] = own * sqrt(own / next) + 0.3 * sin(2 * last);
    }
}

static void spring(const double *p, size_t dim, double *q)
{
    (void)dim;
    q[0] = sqrt(p[1] / p[0]);
    q[1] = p[0] / p[1] + 0.1 * p[0];
}

/* From the ceiling, the rate and the midpoint. */
static void growth(const double *p, size_t dim, double *q)
{
    for (size_t k = 0; k < dim; k++)
        q[k] = p[0] / (1 + exp(-p[1] * (0.5 + 9.5 * (double)k / (double)(dim - 1) - p[2])));
}

static void tight(const double *p, size_t dim, double *q)
{
    static const double mix[][3] = {{1, 0.3, 0.1}, {0.5, 1, 0.6}, {0.2, 0.4, 1}};
    (void)dim;
    for (size_t k = 0; k < 3; k++) q[k] = mix[k][0] * p[0] + mix[k][1] * p[1] + mix[k][2] * p[2];
}

static void phase(const double *p, size_t dim, double *q)
{
    (void)dim;
    q[0] = sin(p[0]);
    q[1] = cos(p[0]) * p[1];
    q[2] = p[1];
}

/* Each parameter adds one of the orthonormal cosine waves, with a gain from 1 down to 0.3. */
static void many(const double *p, size_t dim, double *q)
{
    const size_t count = MODEL[MANY20].parameters;
    for (size_t k = 0; k < dim; k++) {
        double z = 0;
        for (size_t j = 0; j < count; j++)
            z += p[j] * (1 - 0.7 * (double)j / (double)(count - 1)) * sqrt(2 / (double)dim) *
                 cos(TURN / 2 * ((double)k + 0.5) * (double)(j + 1) / (double)dim);
        q[k] = z + 0.15 * z * z / (1 + fabs(z));
    }
}

/* A Runge-Kutta step of the SIR model, in the logarithms of the susceptible and infected shares. */
static void advance_epidemic(const double *rates, double days, double *x)
{
    static const double reach[] = {0, 0.5, 0.5, 1}, weight[] = {1, 2, 2, 1};
    double slope[2] = {0, 0}, sum[2] = {0, 0};
    for (int stage = 0; stage < 4; stage++) {
        const double susceptible = exp(x[0] + reach[stage] * days * slope[0]);
        const double infected = exp(x[1] + reach[stage] * days * slope[1]);
        slope[0] = -rates[0] * infected;
        slope[1] = rates[0] * susceptible - rates[1];
        for (int k = 0; k < 2; k++) sum[k] += weight[stage] * slope[k];
    }
    for (int k = 0; k < 2; k++) x[k] += days / 6 * sum[k];
}

/* 160 days, from one case among a million people. */
static void epidemic(const double *p, size_t dim, double *q)
{
    enum { STEPS = 8 }; /* between two readings */
    double x[2] = {log(1 - 1e-6), log(1e-6)};
    for (size_t k = 0; k < dim; k++) {
        for (int step = 0; k && step < STEPS; step++)
            advance_epidemic(p, 160.0 / STEPS / (double)(dim - 1), x);
        q[k] = exp(x[1]);
    }
}

static const double ZEROS[MODEL_MOST_PARAMETERS], ONES[] = {1, 1, 1, 1, 1, 1, 1, 1};
static const double RATES[][2] = {{0.05, 0.03}, {1.5, 0.4}};
static const double WIDE_RATES[][2] = {{0.001, 0.001}, {3, 3}};
static const double SPRINGS[][2] = {{1, 1}, {3, 3}}, PHASES[][2] = {{0, 0.5}, {TURNS * TURN, 3}};
static const double GROWTHS[][3] = {{5, 0.3, 2}, {20, 3, 8}}, TENS[] = {10, 10, 10};

/* clang-format off */
#define NORMAL(mean, deviation) {LAW_NORMAL, mean, deviation}
#define BETA(a, b) {LAW_BETA, a, b}
#define MOVED {NORMAL(0.3, 0.6), NORMAL(0.7, 0.5)}
#define TRUE_RATES {{LAW_LOGNORMAL, 0.4, 0.5}, {LAW_LOGNORMAL, 0.125, 0.2}}
#define LINK(centre) NORMAL(centre, 0.0289) /* a tenth of the uniform law's deviation */
#define LINKS {LINK(0.54), LINK(0.43), LINK(0.36), LINK(0.35), \
               LINK(0.59), LINK(0.62), LINK(0.53), LINK(0.57)}
#define FIVE NORMAL(0.3, 0.3), NORMAL(0.3, 0.3), NORMAL(0.3, 0.3), NORMAL(0.3, 0.3), NORMAL(0.3, 0.3)

const model_spec MODEL[MODELS] = {
    [INDEPENDENT] = {"independent", 3, 2, identity, .truth = {NORMAL(0.3, 0.6), NORMAL(-0.4, 0.5)}},
    [COLLINEAR] = {"collinear", 3, 2, collinear, .truth = MOVED},
    [DECADES] = {"decades", 3, 3, decades,
                 .truth = {NORMAL(-0.6, 0.5), NORMAL(0.4, 0.6), NORMAL(-0.3, 0.5)}},
    [DECAY] = {"decay12", 3, 12, decay, {ZEROS, ONES},
               .truth = {BETA(6, 3), BETA(2, 5), BETA(7, 3)}},
    [SWING] = {"swing16", 3, 16, swing, {ZEROS, ONES},
               .truth = {BETA(4, 6), BETA(6, 4), BETA(5, 5)}},
    [RIGS] = {"two rigs", 2, 2, rigs, {ZEROS, ONES}, .truth = {BETA(3, 9), BETA(8, 2)}},
    [GAUGE] = {"gauge", 1, 1, identity, .truth = {NORMAL(0.3, 0.4)}},
    [BENT] = {"bent", 3, 2, bent, .truth = MOVED},
    [CURVED] = {"curved", 3, 2, curved, .truth = MOVED},
    [PAIR14] = {"pair14", 14, 14, collinear, .truth = MOVED},
    [FOLD] = {"fold", 3, 2, fold, .truth = {{LAW_EITHER_SIGN, 1, 0.25}, NORMAL(0.5, 0.6)}},
    [EPIDEMIC] = {"epidemic", 2, 50, epidemic, {RATES[0], RATES[1]}, .truth = TRUE_RATES},
    [WIDE_EPIDEMIC] = {"wide epidemic", 2, 50, epidemic, {WIDE_RATES[0], WIDE_RATES[1]},
                       .truth = TRUE_RATES},
    [CHAIN3] = {"chain3", 3, 3, chain, {ZEROS, ONES}, LINKS, 0.5},
    [CHAIN5] = {"chain5", 5, 5, chain, {ZEROS, ONES}, LINKS, 0.5},
    [CHAIN8] = {"chain8", 8, 8, chain, {ZEROS, ONES}, LINKS, 0.5},
    [SPRING] = {"spring", 2, 2, spring, {SPRINGS[0], SPRINGS[1]},
                .truth = {NORMAL(1.8, 0.018), NORMAL(2.2, 0.22)}},
    [THIN_SPRING] = {"thin spring", 2, 2, spring, {SPRINGS[0], SPRINGS[1]},
                     .truth = {NORMAL(1.8, 0.005), NORMAL(2.2, 0.22)}},
    [GROWTH] = {"growth", 3, 8, growth, {GROWTHS[0], GROWTHS[1]},
                .truth = {NORMAL(10, 2), NORMAL(1.2, 0.024), NORMAL(5, 1)}},
    [THIN_GROWTH] = {"thin growth", 3, 8, growth, {GROWTHS[0], GROWTHS[1]},
                     .truth = {NORMAL(10, 2), NORMAL(1.2, 0.003), NORMAL(5, 1)}},
    [TIGHT] = {"tight", 3, 3, tight, {ZEROS, TENS},
               .truth = {NORMAL(5, 1), NORMAL(5, 0.01), NORMAL(5, 1)}},
    [PHASE] = {"phase", 2, 3, phase, {PHASES[0], PHASES[1]},
               .truth = {{LAW_ANY_TURN, 1, 0.05}, NORMAL(2, 0.05)}},
    [MANY20] = {"many20", 20, 25, many, .truth = {FIVE, FIVE, FIVE, FIVE}},
};
/* clang-format on */

/* ---- Laws ------------------------------------------------------------------------------------ */

static double draw_gamma(int shape, dci_rng *rng)
{
    double product = 1;
    for (int i = 0; i < shape; i++) product *= dci_rng_uniform(rng);
    return -log(product);
}

/* `shared` is a standard normal draw that all the parameters of a specimen have in common. */
static double draw_true(law of, double correlation, double shared, dci_rng *rng)
{
    if (of.family == LAW_BETA) {
        const double first = draw_gamma((int)of.a, rng);
        return first / (first + draw_gamma((int)of.b, rng));
    }
    const double z = sqrt(correlation) * shared + sqrt(1 - correlation) * dci_rng_normal(rng);
    if (of.family == LAW_STANDARD) return z;
    if (of.family == LAW_LOGNORMAL) return of.a * exp(of.b * z);
    if (of.family == LAW_ANY_TURN)
        return of.a + of.b * z + TURN * floor(TURNS * dci_rng_uniform(rng));
    const double sign = of.family == LAW_EITHER_SIGN && dci_rng_uniform(rng) < 0.5 ? -1 : 1;
    return sign * (of.a + of.b * z);
}

static double standard_cdf(double z) { return erfc(-z / sqrt(2.0)) / 2; }

/* The chance that at least a of a + b - 1 uniform draws lie below x. */
static double beta_cdf(double x, int a, int b)
{
    if (x <= 0 || x >= 1) return x > 0;
    const int draws = a + b - 1;
    double term = pow(x, draws), sum = term;
    for (int below = draws; below > a; below--) {
        term *= below * (1 - x) / ((draws - below + 1) * x);
        sum += term;
    }
    return fmin(sum, 1);
}

static double true_cdf(double x, size_t parameter, void *kind)
{
    const law of = MODEL[*(const model *)kind].truth[parameter];
    switch (of.family) {
    case LAW_NORMAL:
        return standard_cdf((x - of.a) / of.b);
    case LAW_BETA:
        return beta_cdf(x, (int)of.a, (int)of.b);
    case LAW_LOGNORMAL:
        return x > 0 ? standard_cdf(log(x / of.a) / of.b) : 0;
    case LAW_EITHER_SIGN:
        return (standard_cdf((x - of.a) / of.b) + standard_cdf((x + of.a) / of.b)) / 2;
    case LAW_ANY_TURN: {
        double sum = 0;
        for (int turn = 0; turn < TURNS; turn++)
            sum += standard_cdf((x - of.a - turn * TURN) / of.b);
        return sum / TURNS;
    }
    default:
        return standard_cdf(x);
    }
}

/* ---- Data ------------------------------------------------------------------------------------ */

void model_run(model kind, size_t n, double *draws, double *outputs)
{
    const model_spec *of = MODEL + kind;
    for (size_t i = 0; i < n; i++) {
        double *p = draws + i * of->parameters;
        for (size_t j = 0; of->guess.low && j < of->parameters; j++)
            p[j] = of->guess.low[j] + p[j] * (of->guess.high[j] - of->guess.low[j]);
        of->evaluate(p, of->dim, outputs + i * of->dim);
    }
}

void model_specimens(model kind, dci_rng *rng, size_t m, double *specimens, double *readings)
{
    const model_spec *of = MODEL + kind;
    for (size_t i = 0; i < m; i++) {
        const double shared = of->correlation > 0 ? dci_rng_normal(rng) : 0;
        double unkept[MODEL_MOST_PARAMETERS],
            *p = specimens ? specimens + i * of->parameters : unkept;
        for (size_t j = 0; j < of->parameters; j++)
            p[j] = draw_true(of->truth[j], of->correlation, shared, rng);
        of->evaluate(p, of->dim, readings + i * of->dim);
    }
}

void model_observe(model kind, dci_rng *rng, size_t m, double *readings)
{
    model_specimens(kind, rng, m, NULL, readings);
}

double model_guess(double level, size_t axis, void *kind)
{
    const dci_box box = MODEL[*(const model *)kind].guess;
    if (box.low) return box.low[axis] + level * (box.high[axis] - box.low[axis]);
    double z = 0;
    for (int bit = -2; bit < 40; bit++) z += ldexp(standard_cdf(z) < level ? 1 : -1, -bit);
    return z;
}

int model_evaluate(size_t count, const double *parameters, double *outputs, void *kind)
{
    const model_spec *of = MODEL + *(const model *)kind;
    for (size_t i = 0; i < count; i++)
        of->evaluate(parameters + i * of->parameters, of->dim, outputs + i * of->dim);
    return 0;
}

/* ---- Errors ---------------------------------------------------------------------------------- */

double column_spread(dci_samples table, size_t column)
{
    const dci_samples one = {table.x + column, table.n, 1, table.stride ? table.stride : table.dim,
                             table.weights};
    double variance;
    if (dci_moments(&one, NULL, &variance, NULL) != DCI_OK) abort();
    return sqrt(variance);
}

spread_error compare_spreads(dci_samples parameters, dci_samples truth)
{
    double most = 0, squares = 0;
    for (size_t j = 0; j < truth.dim; j++) {
        const double miss = log(fmax(column_spread(parameters, j) / column_spread(truth, j), 1e-9));
        most = fmax(most, fabs(miss));
        squares += miss * miss;
    }
    return (spread_error){exp(most), sqrt(squares / (double)truth.dim)};
}

double model_error(model kind, dci_samples parameters)
{
    const dci_target truth = {.cdf = true_cdf, .user = &kind};
    double error = 0;
    for (size_t j = 0; j < MODEL[kind].parameters; j++) {
        double ks;
        if (dci_distance(&parameters, &truth, j, NULL, &ks, NULL, NULL) != DCI_OK) abort();
        error = fmax(error, ks);
    }
    return error;
}
