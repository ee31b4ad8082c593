/* Looks at twins: runs that have the same inputs. If a column such as a time tells them apart, and
 * does the same for the specimens, then the tables have a row for each reading. If nothing does and
 * their outputs differ, the simulator is random. */
#include "doubts.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* Columns of numbers that label a run, and are no input of the model. */
static const char LABELS[] = "id index run run_id sim case seed random_seed rng_seed rep repeat "
                             "replicate replication repetition trial realization realisation ";

static const double CROSSED = 0.8; /* of all pairs of a run and a time; the rest may have failed */
enum { LEAST_PER_TIME = 10 };      /* specimens; with fewer, the counts are often equal by chance */

enum {
    LEAST_REPEATS = 4,  /* with fewer, the scatter is not known to a factor of 2 */
    LEAST_MEAN_SIZE = 3 /* of a class of twins; digits that agree by chance make mostly pairs */
};

/* Scatter of this share of the answer's spread widens the parameters' spreads by about 4%. */
static const double LEAST_SCATTER = 0.2;

/* A normal parameter that is rounded to L levels leaves 4 / L^2 of an output's variance among
 * twins. This allows for a model that bends as well. */
static const double ROUNDING = 8;

/* An output that has this share of its variance among twins may be an input that was measured. */
static const double UNRELATED = 0.9;

/* Columns of the runs: the inputs, and then the times. There is room for one more. */
typedef struct {
    size_t *columns, inputs, times;
    classes twins;
} key;

static int is_shared(const problem *p, size_t column)
{
    for (const dataset *d = p->observed; d < p->observed + p->tables; d++)
        if (namesake(p, d, column) != TABLE_NO_COLUMN) return 1;
    return axis_of(p, column) < p->dim;
}

/* Every column that could explain a difference counts, whether or not --parameters has it. Text
 * that differs in every row is a label. */
static int list_inputs(const problem *p, key *by)
{
    const dataset *d = &p->predicted;
    for (size_t column = 0; column < d->table.column_count; column++) {
        const table_column *own = &d->table.columns[column];
        size_t levels = 0;
        if (column == d->weight_column || (is_shared(p, column) && !is_parameter(p, column)))
            continue;
        if (own->numeric && ((own->unnamed && column == 0 && !is_parameter(p, column)) ||
                             table_is_listed(own->name, strlen(own->name), LABELS)))
            continue;
        if (!own->numeric && !count_classes(d, &column, 1, &levels)) return 0;
        if (levels < d->n) by->columns[by->inputs++] = column;
    }
    return 1;
}

/* ---- A row for each reading ------------------------------------------------------------------ */

/* A time is a column of both tables, each of whose values comes with nearly every set of inputs. */
static int list_times(const problem *p, key *by)
{
    const dataset *d = &p->predicted;
    for (size_t column = 0; column < d->table.column_count; column++) {
        size_t levels, pairs, *times = by->columns + by->inputs;
        if (!is_shared(p, column) || is_parameter(p, column)) continue;
        if (!count_classes(d, &column, 1, &levels)) return 0;
        const double needed = CROSSED * (double)levels * (double)by->twins.count;
        if (levels < 2 || needed > (double)d->n) continue;
        times[by->times] = times[0]; /* the candidate goes first, next to the inputs */
        times[0] = column;
        if (!count_classes(d, by->columns, by->inputs + 1, &pairs)) return 0;
        if ((double)pairs >= needed)
            by->times++;
        else
            times[0] = times[by->times];
    }
    return 1;
}

/* Whether the times come equally often in an observed table, or once with each value of an id. A
 * discrete parameter that was measured does neither. `columns` has room for one more. */
static int repeats_times(const dataset *d, size_t *columns, size_t count, int *repeats)
{
    classes times;
    int fine = classify(d, columns, count, &times);
    *repeats =
        times.count > 1 && times.largest >= LEAST_PER_TIME && times.largest * times.count == d->n;
    for (size_t id = 0; fine && !*repeats && id < d->table.column_count; id++) {
        size_t ids = 0, pairs = 0;
        columns[count] = id;
        fine = count_classes(d, &id, 1, &ids) && count_classes(d, columns, count + 1, &pairs);
        *repeats = pairs == d->n && times.count > 1 &&
                   (double)pairs >= CROSSED * (double)ids * (double)times.count;
    }
    classes_free(&times);
    return fine;
}

static int doubt_long_table(const problem *p, const dataset *d, const key *by, remarks *r,
                            int *found)
{
    size_t *theirs = calloc(by->times + 1, sizeof *theirs), count = 0;
    if (!theirs) return 0;
    for (size_t j = 0; j < by->times; j++) {
        theirs[count] = namesake(p, d, by->columns[by->inputs + j]);
        count += theirs[count] != TABLE_NO_COLUMN;
    }
    const int fine = count == 0 || repeats_times(d, theirs, count, found);
    message label;
    if (*found)
        say(add_cause(r, TABLE_NO_COLUMN),
            "the tables seem to have a row for each reading, not for each specimen or run, so "
            "readings that belong together are matched apart. Give each run and each specimen one "
            "row, with a column for each %s",
            table_label(&d->table, theirs[0], &label));
    free(theirs);
    return fine;
}

/* ---- A random simulator ---------------------------------------------------------------------- */

/* The share of the variance that rounded inputs could leave among twins. It is 0 if most runs are
 * in classes of one size, as those were repeated on purpose, and has no bound if the twins may
 * be chance. */
static int share_from_rounding(const dataset *d, const key *by, double *share)
{
    const size_t usual = (d->n + by->twins.count / 2) / by->twins.count;
    size_t regular = 0, singles = 0;
    for (const size_t *size = by->twins.sizes; size < by->twins.sizes + by->twins.count; size++) {
        regular += *size == usual && usual > 1 ? *size : 0;
        singles += *size == 1;
    }
    *share = 0;
    if (2 * regular >= d->n) return 1;
    if (d->n - singles < LEAST_MEAN_SIZE * (by->twins.count - singles)) *share = DBL_MAX;
    for (size_t j = 0; *share < 1 && j < by->inputs; j++) {
        size_t levels;
        if (!count_classes(d, by->columns + j, 1, &levels)) return 0;
        if (levels > 1 && d->table.columns[by->columns[j]].numeric)
            *share = fmax(*share, ROUNDING / (double)levels / (double)levels);
    }
    return 1;
}

/* Sets the scatter of an output among twins where the answer lies, or 0 if it does not matter; and
 * the share of its variance that lies among them. */
static int judge_scatter(const problem *p, const findings *f, const key *by, size_t axis,
                         double rounding, double *deviation, double *share)
{
    const dataset *d = &p->predicted;
    const dci_samples before = {d->x + axis, d->n, 1, d->dim, NULL};
    const dci_samples after = {d->x + axis, d->n, 1, d->dim, f->weights};
    scatter plain, weighted;
    double total = 0, variance = 0;
    if (!measure_scatter(d, axis, &by->twins, NULL, &plain) ||
        !measure_scatter(d, axis, &by->twins, f->weights, &weighted))
        return 0;
    dci_moments(&before, NULL, &total, NULL);
    dci_moments(&after, NULL, &variance, NULL);
    const double within = weighted.within > 0 ? weighted.within : plain.within;
    *share = total > 0 ? plain.within / total : 0;
    *deviation =
        *share > rounding && within > LEAST_SCATTER * LEAST_SCATTER * variance ? sqrt(within) : 0;
    return 1;
}

static int doubt_scatter(const problem *p, findings *f, const key *by)
{
    message flag = {""}, value;
    double rounding;
    if (!share_from_rounding(&p->predicted, by, &rounding)) return 0;
    for (size_t axis = 0; axis < p->dim; axis++) {
        const sensor *s = &p->sensors[axis];

        double deviation, share;
        if (s->words || s->period > 0) continue;
        if (!judge_scatter(p, f, by, axis, rounding, &deviation, &share)) return 0;
        if (share > UNRELATED && rounding > 0) return 1;
        say(&value, "%.2g", hypot(deviation, s->noise));
        if (deviation > 0) add_to_flag(p, axis, value.text, &flag);
    }
    if (*flag.text)
        say(add_cause(&f->remarks, TABLE_NO_COLUMN),
            "runs with equal parameters have different outputs, which widens the spreads found. "
            "Add any column that tells them apart. If the simulator is random, average them into "
            "one row each, and declare the scatter as noise: --noise %s",
            flag.text);
    return 1;
}

/* ---- Which of the two ------------------------------------------------------------------------ */

static int judge_twins(const problem *p, findings *f, key *by, int *by_reading)
{
    size_t distinct = 0;
    if (!list_times(p, by) || (by->times && !count_classes(&p->predicted, by->columns,
                                                           by->inputs + by->times, &distinct)))
        return 0;
    if (distinct < p->predicted.n) return doubt_scatter(p, f, by);
    for (const dataset *d = p->observed; !*by_reading && d < p->observed + p->tables; d++)
        if (!doubt_long_table(p, d, by, &f->remarks, by_reading)) return 0;
    return 1;
}

int doubt_twins(const problem *p, findings *f, int *by_reading)
{
    const dataset *d = &p->predicted;
    if (is_study(p)) return 1;
    size_t *columns = calloc(d->table.column_count + 1, sizeof *columns);
    key by = {.columns = columns};
    int fine = columns && list_inputs(p, &by) && classify(d, by.columns, by.inputs, &by.twins);
    if (fine && by.twins.count > 1 && by.twins.count + LEAST_REPEATS <= d->n)
        fine = judge_twins(p, f, &by, by_reading);
    classes_free(&by.twins);
    free(columns);
    return fine;
}
