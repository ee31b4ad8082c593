/* Computes the CDF, the density and the quantiles of each distribution that a flag can name. */
#include "problem.h"

#include <math.h>

static const double ROOT_TWO = 1.4142135623730951, ROOT_TWO_PI = 2.5066282746310002;

/* Standard deviations beyond which a normal law's tail is less than the least double. */
static const double NORMAL_REACH = 39;

enum { BISECTIONS = 60 };

/* Halves keep differences from overflowing. */
static double standard_score(const law *l, double x)
{
    if (l->kind == LAW_LOGNORMAL && x <= 0) return -NORMAL_REACH;
    const double half = (l->kind == LAW_LOGNORMAL ? log(x) : x) / 2 - l->a / 2;
    return fabs(half) / NORMAL_REACH < l->b / 2 ? 2 * (half / l->b) : copysign(NORMAL_REACH, half);
}

static double normal_cdf(double score) { return erfc(-score / ROOT_TWO) / 2; }

static double log_width(const law *l) { return log(l->b) - log(l->a); }

double law_cdf(const law *l, double x)
{
    if (l->kind == LAW_LOGUNIFORM)
        return x <= l->a ? 0 : x >= l->b ? 1 : (log(x) - log(l->a)) / log_width(l);
    if (l->kind != LAW_UNIFORM) return normal_cdf(standard_score(l, x));
    return x <= l->a ? 0 : x >= l->b ? 1 : (x / 2 - l->a / 2) / (l->b / 2 - l->a / 2);
}

double law_density(const law *l, double x)
{
    if (l->kind == LAW_UNIFORM) return x >= l->a && x <= l->b ? 0.5 / (l->b / 2 - l->a / 2) : 0;
    if (l->kind == LAW_LOGUNIFORM) return x >= l->a && x <= l->b ? 1 / x / log_width(l) : 0;
    const double score = standard_score(l, x);
    const double density = exp(-score * score / 2) / ROOT_TWO_PI / l->b;
    return l->kind == LAW_NORMAL ? density : x > 0 ? density / x : 0;
}

double law_quantile(const law *l, double level)
{
    if (l->kind == LAW_UNIFORM) return l->a * (1 - level) + l->b * level;
    if (l->kind == LAW_LOGUNIFORM)
        return fmin(fmax(exp(log(l->a) + level * log_width(l)), l->a), l->b);
    if (level == 0.5) return l->kind == LAW_NORMAL ? l->a : exp(l->a); /* exactly */
    double low = -NORMAL_REACH, high = NORMAL_REACH;
    for (int i = 0; i < BISECTIONS; i++) {
        const double middle = (low + high) / 2;
        *(normal_cdf(middle) < level ? &low : &high) = middle;
    }
    return l->kind == LAW_NORMAL ? l->a + l->b * low : exp(l->a + l->b * low);
}

void law_moments(const law *l, double *mean, double *deviation)
{
    *mean = l->a;
    *deviation = l->b;
    if (l->kind == LAW_UNIFORM) {
        *mean = l->a / 2 + l->b / 2;
        *deviation = (l->b / 2 - l->a / 2) / sqrt(3);
    } else if (l->kind == LAW_LOGNORMAL) {
        *mean = exp(l->a + l->b * l->b / 2);
        *deviation = *mean * sqrt(expm1(l->b * l->b));
    } else if (l->kind == LAW_LOGUNIFORM) {
        const double half = log_width(l) / 2;
        *mean = (l->b / 2 - l->a / 2) / half;
        *deviation = *mean * sqrt(fmax(half / tanh(half) - 1, 0));
    }
}

static double each_cdf(double x, size_t axis, void *laws) { return law_cdf((law *)laws + axis, x); }

dci_target target_of_laws(law *laws) { return (dci_target){.cdf = each_cdf, .user = laws}; }
