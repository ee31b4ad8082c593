#include "trial.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define REPEAT_SECONDS 0.15 /* enough for the least of several short calls to settle */

/* A sum of four exponentials is a gamma variate. */
static double draw_beta(dci_rng *rng)
{
    double a = 1, b = 1;
    for (int k = 0; k < 4; k++) {
        a *= dci_rng_uniform(rng);
        b *= dci_rng_uniform(rng);
    }
    return log(a) / log(a * b);
}

static double draw_narrow(dci_rng *rng) { return 0.2 + 0.6 * dci_rng_normal(rng); }

static void draw_rows(const problem *p, double (*draw)(dci_rng *), dci_rng *rng, size_t n,
                      double *x)
{
    for (size_t i = 0; p->shape != DRUMS && i < n * p->dim; i++) x[i] = draw(rng);
    for (size_t i = 0; p->shape == DRUMS && i < n; i++) {
        const double length = 0.8 + 0.4 * draw(rng), width = 0.8 + 0.4 * draw(rng);
        for (size_t k = 0; k < p->dim; k++) {
            const size_t along = 1 + k % 5, across = 1 + k / 5;
            x[i * p->dim + k] = hypot((double)along / length, (double)across / width);
        }
    }
}

/* Each output is its own parameter, plus a little of the next and a wave in the one before. */
static void map_rows(size_t dim, size_t n, const double *parameters, double *x)
{
    for (size_t i = 0; i < n; i++) {
        const double *p = parameters + i * dim;
        for (size_t k = 0; k < dim; k++)
            x[i * dim + k] = p[k] + 0.2 * p[(k + 1) % dim] + 0.3 * sin(p[(k + dim - 1) % dim]);
    }
}

trial trial_new(const problem *p, double patience)
{
    const int mapped = p->shape == MAPPED, normal = mapped || p->shape == NORMAL;
    const size_t values = (p->n + p->m) * p->dim;
    double *x = malloc(((mapped ? 2 : 1) * values + 2 * p->n) * sizeof *x);
    if (!x) {
        fprintf(stderr, "%s: no memory for %zu runs\n", p->name, p->n);
        exit(EXIT_FAILURE);
    }
    double *y = x + p->n * p->dim, *weights = x + values, *drawn = mapped ? weights + 2 * p->n : x;
    dci_rng rng = {0};
    draw_rows(p, normal ? dci_rng_normal : dci_rng_uniform, &rng, p->n, drawn);
    draw_rows(p, normal ? draw_narrow : draw_beta, &rng, p->m, drawn + p->n * p->dim);
    if (mapped) map_rows(p->dim, p->n + p->m, drawn, x);
    for (size_t i = 0; i < 2 * p->n; i++) weights[i] = 1; /* so that no call has to map them */
    const solver_job job = {x,
                            y,
                            p->n,
                            p->m,
                            p->dim,
                            (int)p->method,
                            (int)p->cells,
                            p->bins,
                            NULL,
                            0,
                            patience,
                            mapped ? drawn : NULL};
    return (trial){job, {weights, weights + p->n}, REPEAT_SECONDS};
}

void trial_free(trial *t) { free((void *)t->job.runs); }

int trial_matches(const problem *p, const char *word)
{
    char label[100];
    snprintf(label, sizeof label, "%s, %zu-D", p->name, p->dim);
    return strstr(label, word) != NULL;
}

void trial_time(const trial *t, solver *first, solver *second, solver_result results[2])
{
    solver *const solvers[2] = {first, second};
    double spent[2] = {0, second ? 0 : t->repeat};
    results[0] = results[1] = (solver_result){.outcome = SOLVER_ABSENT};
    while (spent[0] < t->repeat || spent[1] < t->repeat)
        for (int s = 0; s < 2; s++) {
            if (!solvers[s] || spent[s] >= t->repeat) continue;
            const solver_result result = solvers[s](&t->job, t->weights[s]);
            const int done = result.outcome == SOLVER_DONE;
            if (!done || results[s].outcome == SOLVER_ABSENT || result.seconds < results[s].seconds)
                results[s] = result;
            spent[s] += done ? result.seconds : t->repeat;
        }
}

void print_problem(const problem *p)
{
    printf("| %s, %zu-D | %zu | %zu |", p->name, p->dim, p->n, p->m);
}

void print_time(solver_result result)
{
    const double ms = 1e3 * result.seconds;
    if (result.outcome == SOLVER_DONE)
        printf(" %.*f |", ms < 10 ? 2 : 0, ms);
    else if (result.outcome == SOLVER_STOPPED)
        printf(" over %.0f |", ms);
    else
        printf(" - |");
}

void print_gain(solver_result before, solver_result after)
{
    if (after.outcome == SOLVER_DONE && before.outcome == SOLVER_DONE)
        printf(" %.2f× |", before.seconds / after.seconds);
    else if (after.outcome == SOLVER_DONE && before.outcome == SOLVER_STOPPED)
        printf(" over %.2f× |", before.seconds / after.seconds);
    else
        printf(" - |");
}

void print_difference(const trial *t, const solver_result results[2])
{
    double sum = 0;
    for (size_t i = 0; i < t->job.n; i++) sum += fabs(t->weights[0][i] - t->weights[1][i]);
    if (results[0].outcome == SOLVER_DONE && results[1].outcome == SOLVER_DONE)
        printf(" %.1g |", sum);
    else
        printf(" - |");
}

int report_failure(const problem *p, solver_result result)
{
    if (result.outcome != SOLVER_FAILED) return 0;
    fprintf(stderr, "%s, %zu-D failed: %s\n", p->name, p->dim, result.message);
    return 1;
}
