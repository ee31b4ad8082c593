/* Judges how far the parameters' spreads can be trusted: how rough they all are, and which of them
 * the noise hides.
 *
 * The specimens' estimates of a parameter scatter for two reasons: the specimens differ, and their
 * readings are noisy. To part the two, runs are drawn by weight, read twice with fresh noise, and
 * estimated in the same way. What the two estimates share is the signal that the answer implies,
 * and the rest is noise. If a quarter of that signal, with the noise, could give the scatter that
 * was seen, then the data allow half the spread. */
#include "findings.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    SIMULATED = 500,      /* specimens, which fix a variance to 6% */
    MOST_SPECIMENS = 5000 /* more would only cost time and memory */
};

static const double CONFIDENCE = 2.33; /* normal deviations, for a one-sided 99% */
/* Of the variance found. With less noise, a doubtful spread is due to few specimens alone. */
static const double LEAST_NOISE = 0.05;

/* Simulated estimates count up to so many of the answer's deviations beyond the real ones. A rare
 * reading, as when proportional noise takes one near 0, would otherwise decide the variance. */
static const double REACH = 4;

/* ---- How rough they all are ------------------------------------------------------------------ */

static double effective_readings(const dataset *d, size_t k)
{
    double largest = 0, sum = 0, squares = 0;
    for (size_t i = 0; i < d->n; i++)
        if (has_reading(d, i, k)) largest = fmax(largest, d->weights ? d->weights[i] : 1);
    for (size_t i = 0; i < d->n; i++) {
        if (!has_reading(d, i, k)) continue;
        const double weight = d->weights ? d->weights[i] / largest : 1;
        sum += weight;
        squares += weight * weight;
    }
    return sum > 0 ? sum * sum / squares : 0;
}

/* The standard deviation of n normal draws has a relative variance of 1 / (2 n). */
static void find_roughness(const problem *p, findings *f)
{
    for (size_t axis = 0; axis < p->dim; axis++) {
        double count = 0;
        for (const fit *one = f->fits; one < f->fits + f->fit_count; one++)
            if (one->axis == axis && one->table)
                count += effective_readings(one->table, one->place);
        if (count > 0 && (f->specimen_count == 0 || count < f->specimen_count))
            f->specimen_count = count;
    }
    f->roughness =
        sqrt(0.5 / f->report.ess + (f->specimen_count > 0 ? 0.5 / f->specimen_count : 0));
}

/* ---- Which of them the noise hides ----------------------------------------------------------- */

static void thin(cohort *c)
{
    if (c->n <= MOST_SPECIMENS) return;
    const double step = (double)c->n / MOST_SPECIMENS;
    for (size_t i = 0; i < MOST_SPECIMENS; i++) {
        const size_t from = (size_t)(step * (double)i);
        memmove(c->x + i * c->dim, c->x + from * c->dim, c->dim * sizeof *c->x);
        c->weights[i] = c->weights[from];
    }
    c->n = MOST_SPECIMENS;
}

/* Adds two readings of each drawn run. They have no weight, and so leave the estimator as it is. */
static void simulate(const problem *p, const size_t *drawn, cohort *c)
{
    dci_rng rng = {p->options.seed, TABLE_MAX_COLUMNS - 1, 0};
    for (size_t i = 0; i < 2 * (size_t)SIMULATED; i++, c->n++) {
        const double *run = p->predicted.x + drawn[i / 2] * p->dim;
        for (size_t k = 0; k < c->dim; k++)
            c->x[c->n * c->dim + k] = sensor_read(&c->instrument.sensors[k], run[c->axes[k]], &rng);
        c->weights[c->n] = 0;
    }
}

/* Variances of the estimates of one parameter, as shares of the answer's variance. */
typedef struct {
    double seen, specimens; /* among the real specimens, and their effective number */
    double signal, noise;   /* among the simulated ones */
} scatter;

static double standard_estimate(const problem *p, const findings *f, const cohort *c, size_t i,
                                size_t j)
{
    const double *after = f->parameters[j].after;
    return (c->estimates[i * p->parameter_count + j] - after[MEAN]) / after[SD];
}

static scatter scatter_of(const problem *p, const findings *f, const cohort *c, size_t j)
{
    const size_t real = c->n - 2 * (size_t)SIMULATED;
    double mass = 0, mass_squares = 0, sum = 0, squares = 0, mean = 0, reach = REACH;
    scatter s = {0};
    for (size_t i = 0; i < real; i++) {
        const double x = standard_estimate(p, f, c, i, j), weight = c->weights[i];
        mass += weight;
        mass_squares += weight * weight;
        sum += weight * x;
        squares += weight * x * x;
        reach = fmax(reach, fabs(x) + REACH);
    }
    s.specimens = mass * mass / mass_squares;
    if (s.specimens > 1) s.seen = (squares - sum * sum / mass) / (mass - mass_squares / mass);
    for (size_t i = real; i < c->n; i += 2) {
        const double x = fmax(-reach, fmin(standard_estimate(p, f, c, i, j), reach));
        const double y = fmax(-reach, fmin(standard_estimate(p, f, c, i + 1, j), reach));
        mean += (x + y) / 2 / SIMULATED;
        s.signal += x * y / SIMULATED;
        s.noise += (x - y) * (x - y) / 2 / SIMULATED;
    }
    s.signal -= mean * mean;
    return s;
}

/* The lower confidence limit of a variance over its estimate, from Wilson and Hilferty's form of
 * the chi-squared quantile. */
static double lower_limit(double specimens)
{
    if (specimens < 2) return 0;
    const double v = 2 / (9 * (specimens - 1));
    return pow(1 - v + CONFIDENCE * sqrt(v), -3);
}

/* Each parameter is judged by the outputs that show it best, and `best` holds their merit. */
static int judge_outputs(const problem *p, const dci_target *target, const size_t *drawn,
                         double *best, findings *f, message *error)
{
    cohort c;
    int fine =
        cohort_gather(p, target->columns, target->column_count, 2 * (size_t)SIMULATED, &c, error);
    if (fine) {
        thin(&c);
        simulate(p, drawn, &c);
        fine = cohort_estimate(p, f, &c, error);
    }
    for (size_t j = 0; fine && j < p->parameter_count; j++) {
        parameter *one = &f->parameters[j];
        if (one->guessed || one->folded || !(one->after[SD] > 0)) continue;
        const scatter s = scatter_of(p, f, &c, j);
        const double limit = lower_limit(s.specimens);
        if (!(s.signal * limit >= best[j])) continue;
        best[j] = s.signal * limit;
        one->at_most = s.noise > LEAST_NOISE && s.seen * limit < s.noise + s.signal / 4;
    }
    cohort_free(&c);
    return fine;
}

/* A cohort pools the tables, so each list of outputs is needed once. */
static int has_new_outputs(const evidence *e, const experiment *x)
{
    const size_t dim = x->target.column_count;
    for (const experiment *earlier = e->list; earlier < x; earlier++)
        if (earlier->target.column_count == dim &&
            memcmp(earlier->columns, x->columns, dim * sizeof *x->columns) == 0)
            return 0;
    return 1;
}

static int find_hidden(const problem *p, const evidence *e, findings *f, message *error)
{
    size_t drawn[SIMULATED];
    if (!draw_runs(p, f, SIMULATED, drawn, error)) return 0;
    double *best = calloc(p->parameter_count, sizeof *best);
    if (!best) return say(error, "out of memory");
    int fine = 1;
    for (const experiment *x = e->list; fine && x < e->list + e->count; x++)
        if (x->from && has_new_outputs(e, x))
            fine = judge_outputs(p, &x->target, drawn, best, f, error);
    free(best);
    return fine;
}

static int is_hidden(const parameter *one) { return one->at_most; }

int judge_spreads(const problem *p, const evidence *e, findings *f, message *error)
{
    message list;
    find_roughness(p, f);
    if (!p->noisy || !f->has_shares) return 1;
    if (!find_hidden(p, e, f, error)) return 0;
    if (list_parameters(p, f, is_hidden, &list))
        say(add_note(&f->remarks, "at_most"),
            "the noise hides the spread of %s: it is at most about what is shown, and may be far "
            "less. "
            "Measure more specimens, or with less noise",
            list.text);
    return 1;
}
