/* Writes the table on standard output: the weighted runs, a resample, or the chosen outputs. */
#include "output.h"

#include <stdlib.h>

/* Skipped rows keep their place, with weight 0, and copies share their run's. */
static int write_weighted(const dataset *d, const double *weights, message *error)
{
    double *of_row = calloc(d->table.row_count, sizeof *of_row);
    if (!of_row) return say(error, "out of memory");
    for (size_t i = 0; i < d->n + d->copies; i++) {
        const member m = member_of(d, i);
        of_row[m.row] = weight_of(m, weights);
    }
    const int written = finish_output(table_write(stdout, &d->table, "weight", of_row), error);
    free(of_row);
    return written;
}

/* The draw has used up the initial weights, so they are left out, and no other column keeps a name
 * that this command reads as weights. */
static int write_resample(const dataset *d, const size_t *rows, size_t count, message *error)
{
    static const char *const names[] = {"weight", WEIGHT_NAME};
    const table_addition reserved = {sizeof names / sizeof *names, names, NULL};
    return finish_output(
        table_write_rows(stdout, &d->table, &reserved, d->weight_column, rows, count), error);
}

static int write_choice(const problem *p, const findings *f, message *error)
{
    puts("rank,output,explained");
    for (size_t i = 0; i < f->chosen_count; i++) {
        const size_t column = p->predicted.outputs[f->chosen[i]];
        const char *name = p->predicted.table.columns[column].name;
        printf("%zu,", i + 1);
        table_write_text(stdout, name);
        if (!*name) printf("column%zu", column + 1);
        printf(",%.4f\n", f->chosen_shares[i]);
    }
    return finish_output(!ferror(stdout), error);
}

int write_output(const settings *s, const problem *p, const findings *f, message *error)
{
    if (s->choose) return write_choice(p, f, error);
    if (s->resample) return write_resample(&p->predicted, f->resampled, s->resample, error);
    return write_weighted(&p->predicted, f->weights, error);
}
