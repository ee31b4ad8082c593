/* Finds the share of each parameter's variance that the outputs explain. */
#include "findings.h"

#include <math.h>
#include <stdlib.h>

/* These bound the time, which grows with the square of each. */
enum {
    MOST_EXPLAINING = 64, /* outputs */
    BATCH = 256           /* parameters that are explained in one call */
};

static const double CHANCE = 3;         /* standard errors */
static const double LEAST_CHANGE = 0.1; /* of a spread; a vast table still has the method's bias */

static int find_shares(const problem *p, const dci_samples *outputs, const double *noise,
                       findings *f, message *error)
{
    const dci_options options = {.seed = p->options.seed};
    const size_t count = p->parameter_count;
    for (size_t first = 0; first < count; first += BATCH) {
        const size_t dim = count - first < BATCH ? count - first : BATCH;
        const dci_samples batch = {f->values + first, outputs->n, dim, count, outputs->weights};
        double shares[BATCH];
        dci_report report;
        if (dci_explained(&batch, outputs, noise, &options, shares, &report) < 0)
            return say(error, "%s", report.message);
        for (size_t j = 0; j < dim; j++) f->parameters[first + j].share = shares[j];
        f->has_shares = report.ess > LEAST_RUNS - 0.5;
    }
    return 1;
}

double *outputs_to_explain(const problem *p, const size_t *axes, size_t dim)
{
    const size_t n = p->predicted.n;
    double *x = calloc(n + 1, dim * sizeof *x);
    for (size_t k = 0; x && k < dim; k++) {
        const size_t axis = axes ? axes[k] : k;
        const sensor *s = &p->sensors[axis];
        const double *exact = p->predicted.x + axis;
        dci_rng rng = {p->options.seed, axis, 0};
        for (size_t i = 0; i < n; i++)
            x[i * dim + k] =
                is_plain(s) ? exact[i * p->dim] : sensor_read(s, exact[i * p->dim], &rng);
        x[n * dim + k] = is_plain(s) ? s->noise : 0;
    }
    return x;
}

int find_shares_from(const problem *p, const size_t *axes, size_t dim, findings *f, message *error)
{
    const size_t n = p->predicted.n;
    double *x = outputs_to_explain(p, axes, dim);
    if (!x) return say(error, "out of memory");
    const dci_samples outputs = {x, n, dim, 0, weights_before(p)};
    const int fine = find_shares(p, &outputs, x + n * dim, f, error) &&
                     (!f->has_shares || find_folds(p, &outputs, x + n * dim, f, error));
    free(x);
    return fine;
}

static int find_shares_from_thinned(const problem *p, findings *f, message *error)
{
    size_t axes[MOST_EXPLAINING];
    for (size_t k = 0; k < MOST_EXPLAINING; k++) axes[k] = k * (p->dim - 1) / (MOST_EXPLAINING - 1);
    say(add_note(&f->remarks, "shares"),
        "the explained shares come from %d of the %zu outputs, so they may be too low",
        MOST_EXPLAINING, p->dim);
    return find_shares_from(p, axes, MOST_EXPLAINING, f, error);
}

/* A share is a mean over the whole guess, so readings in its tail can move a parameter that has
 * next to none. */
static int has_changed(const parameter *one, double ess)
{
    const double least = fmax(CHANCE / sqrt(ess), LEAST_CHANGE) * one->before[SD];
    return fabs(one->after[MEAN] - one->before[MEAN]) > least ||
           fabs(one->after[SD] - one->before[SD]) > least;
}

static int is_guessed(const parameter *one) { return one->guessed; }

static void note_guesses(const problem *p, findings *f)
{
    message list;
    for (parameter *one = f->parameters; one < f->parameters + p->parameter_count; one++)
        one->guessed = is_unexplained(one) && !one->folded && !has_changed(one, f->report.ess);
    const size_t count = list_parameters(p, f, is_guessed, &list);
    if (count)
        say(add_note(&f->remarks, "initial_guess"),
            "the outputs say next to nothing of %s: %s answer is only the initial guess", list.text,
            count > 1 ? "their" : "its");
}

static int is_folded(const parameter *one) { return one->folded; }

static void note_folds(const problem *p, findings *f)
{
    message list;
    if (list_parameters(p, f, is_folded, &list))
        say(add_note(&f->remarks, "folded"),
            "the outputs narrow %s down, but not to one value: several fit alike, as with a sign "
            "or a phase, and only the guess weighs them. A mean may lie between them, so see "
            "--plot, or give a guess that holds only one",
            list.text);
}

int explain_parameters(const problem *p, findings *f, message *error)
{
    if (p->parameter_count == 0 || p->predicted.n < LEAST_RUNS) return 1;
    const int fine = p->dim > MOST_EXPLAINING ? find_shares_from_thinned(p, f, error)
                                              : find_shares_from(p, NULL, p->dim, f, error);
    if (!fine || !f->has_shares) return fine;
    note_guesses(p, f);
    note_folds(p, f);
    return 1;
}

static double merit(const parameter *one)
{
    if (one->folded) return 1 + LEAST_EXPLAINED; /* ahead of the idle ones */
    return one->before[SD] > 0 ? 1 + one->share : one->share;
}

size_t rank_of_parameter(const problem *p, const findings *f, size_t j, size_t most)
{
    const double own = merit(&f->parameters[j]);
    size_t ahead = 0;
    for (size_t k = 0; k < p->parameter_count && ahead < most; k++)
        ahead += merit(&f->parameters[k]) > own || (merit(&f->parameters[k]) == own && k < j);
    return ahead;
}
