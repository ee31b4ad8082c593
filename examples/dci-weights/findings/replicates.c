/* Estimates the standard errors of the parameters' summaries, by a Bayesian bootstrap: it solves
 * again with random weights on the runs and the readings. */
#include "findings.h"

#include <math.h>
#include <stdlib.h>

/* A replicate only reweights the runs and the readings that there are, so it cannot show what a
 * handful of them miss. These are the shares of answers that lay over three errors from the truth,
 * in 1,280 trials of four problems with 1 to 4 parameters, and 20 replicates each:
 *
 *                effective runs                             specimens
 *                1-3   3-5  5-10 10-15 15-20 20-30  100+      5     8    12    20
 *     mean       43%   16%    2%    0%    1%    1%    1%     9%    3%    1%    1%
 *     sd         40%   29%    8%    2%    1%    2%    1%    21%   11%    8%    1%
 *     95% level  53%   41%   24%   13%    8%    5%    2%    31%   19%   15%    4%
 *
 * The limit on specimens is the lower one, as more are seldom to be had, and the mean holds. */
static const double LEAST_ESS = 20, LEAST_SPECIMENS = 10;

/* A running mean and sum of squares about it, in units of the parameter's initial spread. */
typedef struct {
    double mean, squares;
} running;

static int has_groups(const evidence *e)
{
    for (size_t i = 0; i < e->count; i++)
        if (e->list[i].rows) return 1;
    return 0;
}

/* The weights of some rows of a table, each times an Exp(1) draw that depends on the row alone. */
static void redraw(const dci_samples *samples, const size_t *rows, dci_rng rng, double *weights)
{
    for (size_t i = 0; i < samples->n; i++) {
        rng.counter = rows ? rows[i] : i;
        /* The draw is below 64, so no finite weight overflows. */
        weights[i] =
            -log(dci_rng_uniform(&rng)) / 64 * (samples->weights ? samples->weights[i] : 1);
    }
}

/* Returns how much of `room` it took. */
static size_t redraw_target(const experiment *x, dci_rng rng, dci_target *target, double *room)
{
    *target = x->target;
    if (x->from) {
        redraw(&x->target.samples, x->rows, rng, room);
        target->samples.weights = room;
    }
    if (!target->means) return target->samples.n;
    for (size_t k = 0; k < target->column_count; k++)
        room[k] = target->means[k] + target->noise[k] * dci_rng_normal(&rng);
    target->means = room;
    return target->column_count;
}

/* dci_replicate takes each experiment for other specimens. The groups of a table with blanks share
 * theirs, and their errors must not average out, so a row gets the same factor in each. */
static dci_status replicate_groups(const problem *p, const evidence *e, const dci_options *options,
                                   size_t index, double *weights, dci_report *report)
{
    dci_samples runs = samples_of(&p->predicted);
    size_t used = runs.n, words = runs.n + p->law_count;
    for (size_t i = 0; i < e->count; i++) words += e->list[i].target.samples.n;
    double *room = calloc(words, sizeof *room);
    dci_target *targets = calloc(e->count + 1, sizeof *targets);
    dci_status status = DCI_ERR_MEMORY;
    *report = (dci_report){.message = "out of memory"};
    if (room && targets) {
        const uint64_t stream = TABLE_MAX_COLUMNS + (uint64_t)index * (MOST_TABLES + 2);
        redraw(&runs, NULL, (dci_rng){p->options.seed, stream, 0}, room);
        runs.weights = room;
        for (size_t i = 0; i < e->count; i++) {
            const experiment *x = &e->list[i];
            const size_t which = x->from ? (size_t)(x->from - p->observed) : MOST_TABLES;
            const dci_rng rng = {p->options.seed, stream + 1 + which, 0};
            used += redraw_target(x, rng, &targets[i], room + used);
            targets[i].next = i + 1 < e->count ? &targets[i + 1] : NULL;
        }
        status = dci_solve(&runs, targets, options, weights, report);
    }
    free(room);
    free(targets);
    return status;
}

/* Solves the next one. */
static int solve_replicate(const problem *p, const evidence *e, const findings *f, double *weights,
                           message *error)
{
    const dci_samples runs = samples_of(&p->predicted);
    dci_options options = p->options;
    options.parameters = parameters_of(p, f);
    const size_t index = f->replicates;
    dci_report report;
    const dci_status status =
        has_groups(e) ? replicate_groups(p, e, &options, index, weights, &report)
                      : dci_replicate(&runs, &e->list->target, &options, index, weights, &report);
    if (status >= 0) return 1;
    message cause;
    word_error(p, e, status, &report, &cause);
    return say(error, "replicate %zu: %s", index + 1, cause.text);
}

/* Adds the replicate that makes `count` of them. */
static int add_replicate(const problem *p, const double *weights, size_t count, running *sums,
                         findings *f, message *error)
{
    for (size_t j = 0; j < p->parameter_count; j++) {
        parameter *one = &f->parameters[j];
        const double unit = one->before[SD];
        double statistics[STATISTICS];
        if (!(unit > 0)) continue;
        if (!summarise(p, f, j, weights, statistics, error)) return 0;
        for (size_t s = 0; s < STATISTICS; s++) {
            running *sum = &sums[j * STATISTICS + s];
            const double x = 2 * ((statistics[s] / 2 - one->after[s] / 2) / unit);
            const double step = x - sum->mean;
            sum->mean += step / (double)count;
            sum->squares += step * (x - sum->mean);
            if (count > 1) one->errors[s] = unit * sqrt(sum->squares / (double)(count - 1));
        }
    }
    return 1;
}

int errors_hold(const findings *f)
{
    return f->report.ess >= LEAST_ESS &&
           !(f->specimen_count > 0 && f->specimen_count < LEAST_SPECIMENS);
}

void note_withheld_errors(const settings *s, const problem *p, findings *f)
{
    if (errors_hold(f) || !(s->replicates || s->event_count)) return;
    message *text = add_note(&f->remarks, "no_errors");
    if (f->report.ess < LEAST_ESS)
        say(text,
            "the answer has no standard errors, as they would be far too small: the weights are "
            "worth %.0f runs, and it takes %.0f. %s",
            floor(f->report.ess), LEAST_ESS, how_to_add_runs(p));
    else
        say(text,
            "the answer has no standard errors, as they would be far too small: an output's "
            "readings are worth %.0f specimens, and it takes %.0f. Measure more",
            floor(f->specimen_count), LEAST_SPECIMENS);
}

int replicate(const problem *p, const evidence *e, size_t count, progress_line *line, findings *f,
              message *error)
{
    if (count == 0 || p->parameter_count == 0 || !errors_hold(f)) return 1;
    double *weights = calloc(p->predicted.n, sizeof *weights);
    running *sums = calloc(p->parameter_count, STATISTICS * sizeof *sums);
    int fine = weights && sums;
    if (!fine) say(error, "out of memory");
    for (; fine && f->replicates < count; f->replicates++) {
        progress_callback(&(dci_progress){"replicates", f->replicates, count}, line);
        fine = solve_replicate(p, e, f, weights, error) &&
               add_replicate(p, weights, f->replicates + 1, sums, f, error);
    }
    free(weights);
    free(sums);
    return fine;
}
