/* Ranks the outputs by how much they would explain of the parameters, for --choose. */
#include "findings.h"

#include <stdlib.h>

static int check_choice(const problem *p, size_t count, const findings *f, message *error)
{
    const char *name = p->predicted.table.name;
    if (count > p->dim)
        return say(error, "--choose %zu needs as many outputs, but there are %zu", count, p->dim);
    if (p->parameter_count == 0)
        return say(error, "%s has no parameters: every column of numbers is an output", name);
    if (p->predicted.n < LEAST_RUNS)
        return say(error, "--choose needs %d runs or more, but %s has %zu", LEAST_RUNS, name,
                   p->predicted.n);
    for (size_t j = 0; j < p->parameter_count; j++)
        if (!f->parameters[j].readable)
            return say(error, "%s; --parameters can leave the column out",
                       f->parameters[j].why.text);
    return 1;
}

int rank_outputs(const problem *p, size_t count, const dci_options *options, findings *f,
                 message *error)
{
    if (!check_choice(p, count, f, error)) return 0;
    const dataset *d = &p->predicted;
    f->chosen = calloc(count, sizeof *f->chosen);
    f->chosen_shares = calloc(count, sizeof *f->chosen_shares);
    double *x = f->chosen && f->chosen_shares ? outputs_to_explain(p, NULL, p->dim) : NULL;
    if (!x) return say(error, "out of memory");
    const dci_samples outputs = {x, d->n, p->dim, 0, d->weights};
    const dci_samples parameters = {f->values, d->n, p->parameter_count, 0, d->weights};
    const dci_status status = dci_choose_outputs(&parameters, &outputs, x + d->n * p->dim, count,
                                                 options, f->chosen, f->chosen_shares, &f->report);
    free(x);
    if (status < 0) return word_error(p, NULL, status, &f->report, error);
    f->chosen_count = count;
    note_copies(p, &f->remarks);
    return find_shares_from(p, f->chosen, count, f, error);
}
