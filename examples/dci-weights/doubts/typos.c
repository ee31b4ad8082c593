/* Solves again without the suspect readings, and warns if that changes a parameter's spread. */
#include "doubts.h"

#include <math.h>
#include <stdlib.h>

/* The ratio of two spreads that matters: a little over the error that 20 specimens leave. */
static const double MUCH = 1.2;

typedef struct {
    dataset *tables;     /* copies of the observed ones, with weights of their own */
    size_t count;        /* of the suspects */
    const dataset *from; /* the table of the first suspect, and its row there */
    size_t row;
    suspect first;
    message others; /* the places of the rest */
} lineup;

static void add_suspect(const dataset *d, size_t i, suspect one, lineup *l)
{
    const message so_far = l->others;
    message place;
    if (l->count++ == 0)
        l->from = d, l->row = d->rows[i], l->first = one;
    else
        say(&l->others, "%s%s %s", so_far.text, l->count > 2 ? ", and" : " So does",
            table_place(&d->table, d->rows[i], &place));
}

/* Gives a copy of the table weights that are 0 for its suspects. */
static int leave_out(const problem *p, const dataset *d, dataset *copy, lineup *l)
{
    suspect *rows = calloc(d->n, sizeof *rows);
    *copy = *d;
    copy->weights = calloc(d->n, sizeof *copy->weights);
    const int fine = rows && copy->weights && find_suspects(p, d, rows);
    for (size_t i = 0; fine && i < d->n; i++)
        if (rows[i].isolation > 0)
            add_suspect(d, i, rows[i], l);
        else
            copy->weights[i] = d->weights ? d->weights[i] : 1;
    free(rows);
    return fine;
}

static void warn_of_typo(const problem *p, const lineup *l, const parameter *one, double without,
                         remarks *r)
{
    message complaint, label;
    say(&complaint, "lies far from %s.%s%s Without %s the sd of %s is %.3g, not %.3g. %s",
        l->first.jointly ? "what the rest of its row suggests" : "the other readings",
        l->others.text, l->count > 1 ? "." : "", l->count > 1 ? "those rows" : "that row",
        table_label(&p->predicted.table, one->column, &label), without, one->after[SD],
        "Look for a typo, or measure more specimens if it is real");
    table_blame(&l->from->table, l->row, l->from->outputs[l->first.place], complaint.text,
                add_cause(r, l->from->axes[l->first.place]));
}

/* If the rest cannot be solved, there is nothing to compare with. */
static void compare_spreads(const problem *p, const lineup *l, progress_line *line, findings *f)
{
    problem rest = *p;
    findings again = {.values = f->values};
    evidence e;
    message unused;
    const parameter *worst = NULL;
    double change = log(MUCH), without = 0, statistics[STATISTICS];
    rest.observed = l->tables;
    const int solved =
        evidence_gather(&rest, &e, &unused) && solve(&rest, &e, line, &again, &unused);
    for (size_t j = 0; solved && j < p->parameter_count; j++) {
        const parameter *one = &f->parameters[j];
        if (!(one->after[SD] > 0) || !summarise(p, f, j, again.weights, statistics, &unused))
            continue;
        const double ratio = fabs(log(statistics[SD] / one->after[SD]));
        if (ratio > change) worst = one, change = ratio, without = statistics[SD];
    }
    if (worst) warn_of_typo(p, l, worst, without, &f->remarks);
    evidence_free(&e);
    free(again.weights);
}

int doubt_typos(const problem *p, progress_line *line, findings *f)
{
    if (!f->weights || !p->parameter_count) return 1;
    lineup l = {.tables = calloc(p->tables + 1, sizeof *l.tables)};
    int fine = l.tables != NULL;
    for (size_t t = 0; fine && t < p->tables; t++)
        fine = leave_out(p, &p->observed[t], &l.tables[t], &l);
    if (fine && l.count) compare_spreads(p, &l, line, f);
    for (size_t t = 0; l.tables && t < p->tables; t++) free(l.tables[t].weights);
    free(l.tables);
    return fine;
}
