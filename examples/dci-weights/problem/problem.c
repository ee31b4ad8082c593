/* Says what part each column plays in a problem, and frees the problem. */
#include "problem.h"

#include <stdlib.h>

static size_t place_of(const dataset *d, size_t column)
{
    size_t k = 0;
    while (k < d->dim && d->outputs[k] != column) k++;
    return k;
}

int is_used(const dataset *d, size_t column)
{
    return place_of(d, column) < d->dim || column == d->weight_column;
}

size_t axis_of(const problem *p, size_t column) { return place_of(&p->predicted, column); }

const char *output_label(const problem *p, size_t axis, message *label)
{
    return table_label(&p->predicted.table, p->predicted.outputs[axis], label);
}

int is_parameter(const problem *p, size_t column)
{
    for (size_t j = 0; j < p->parameter_count; j++)
        if (p->parameters[j] == column) return 1;
    return 0;
}

dci_samples samples_of(const dataset *d)
{
    return (dci_samples){.x = d->x, .n = d->n, .dim = d->dim, .weights = d->weights};
}

static void dataset_free(dataset *d)
{
    table_free(&d->table);
    free(d->outputs);
    free(d->axes);
    free(d->blank);
    free(d->limits);
    free(d->members);
    free(d->rows);
    free(d->x);
    free(d->weights);
}

void problem_free(problem *p)
{
    dataset_free(&p->predicted);
    dataset_free(&p->centres);
    for (size_t t = 0; t < p->tables; t++) dataset_free(&p->observed[t]);
    free(p->observed);
    free(p->laws);
    for (size_t axis = 0; p->sensors && axis < p->dim; axis++) free(p->sensors[axis].vocabulary);
    free(p->sensors);
    free(p->declared);
    free(p->parameters);
    free(p->bounds);
    free(p->plain);
    run_file_free(&p->file);
}
