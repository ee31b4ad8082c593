/* Finds the columns that tell runs apart. A counter, a run time or an output that was not observed
 * makes every row different, and is no input. Such columns are set aside, the likeliest first,
 * until twins appear; any that has an effect among those twins is then put back. */
#include "doubts.h"

#include <stdlib.h>

/* Columns of numbers that label a run, and are no input of the model. */
static const char LABELS[] = "id index run run_id sim case seed random_seed rng_seed rep repeat "
                             "replicate replication repetition trial realization realisation ";

typedef enum {
    NEVER,   /* an output, the weights, or a label by its name or its text */
    SPARE,   /* whole numbers that never repeat, or numbers that --parameters leaves out */
    COUNTER, /* 0 or 1, and so on up */
    LOOSE,   /* numbers that seldom repeat */
    INPUT
} role;

static const double SELDOM = 0.9; /* different values for each row */

/* Two loose columns may act only together, which no test of one shows. One beside a factor of a
 * few levels is a random design. */
enum { MOST_LOOSE = 1, LEAST_CLASSES = 20 };

static int is_shared(const problem *p, size_t column)
{
    for (const dataset *d = p->observed; d < p->observed + p->tables; d++)
        if (namesake(p, d, column) != TABLE_NO_COLUMN) return 1;
    return axis_of(p, column) < p->dim;
}

static int is_measured(const problem *p, size_t column)
{
    return is_shared(p, column) && !is_parameter(p, column);
}

static role role_of_numbers(const dataset *d, size_t column, const classes *c)
{
    double x = 0, low = DBL_MAX, high = -DBL_MAX;
    for (size_t i = 0; i < d->n; i++) {
        if (table_number(&d->table, d->rows[i], column, &x) != TABLE_NUMBER || x != floor(x))
            return (double)c->count >= SELDOM * (double)d->n ? LOOSE : INPUT;
        low = fmin(low, x), high = fmax(high, x);
    }
    if ((double)c->count >= SELDOM * (double)d->n) return SPARE;
    return (low == 0 || low == 1) && high - low + 1 == (double)c->count ? COUNTER : INPUT;
}

static int find_role(const problem *p, size_t column, size_t loose, role *found)
{
    const dataset *d = &p->predicted;
    const table_column *own = &d->table.columns[column];
    const int index = own->unnamed && column == 0 && !is_parameter(p, column);
    *found = NEVER;
    if (column == d->weight_column || is_measured(p, column) ||
        (own->numeric && (index || table_is_listed(own->name, strlen(own->name), LABELS))))
        return 1;
    *found = own->numeric && !is_parameter(p, column) ? SPARE : INPUT;
    if (*found == SPARE || is_shared(p, column)) return 1;
    if (own->numeric && loose > MOST_LOOSE) return 1;
    classes c;
    const int fine = classify(d, &column, 1, &c);
    *found = own->numeric ? role_of_numbers(d, column, &c) : c.count < d->n ? INPUT : NEVER;
    classes_free(&c);
    return fine;
}

/* An output that is random may take each of its values too, but not equally often. */
static int list_conditions(const problem *p, design *by)
{
    const dataset *d = &p->predicted;
    size_t *conditions = by->columns + by->inputs;
    for (size_t column = 0; column < d->table.column_count; column++) {
        size_t levels;
        classes pairs;
        if (!is_measured(p, column)) continue;
        if (!count_classes(d, &column, 1, &levels)) return 0;
        const double needed = CROSSED * (double)levels * (double)by->twins.count;
        if (levels < 2 || needed > (double)d->n) continue;
        conditions[by->conditions] = conditions[0]; /* the candidate goes next to the inputs */
        conditions[0] = column;
        const int fine = classify(d, by->columns, by->inputs + 1, &pairs);
        if (fine && (double)pairs.count >= needed && regular_share(d, &pairs) >= CROSSED)
            by->conditions++;
        else
            conditions[0] = conditions[by->conditions];
        classes_free(&pairs);
        if (!fine) return 0;
    }
    return 1;
}

/* The inputs are the columns whose role is above `aside`. */
static int sort_runs(const problem *p, const role *roles, role aside, design *by)
{
    const dataset *d = &p->predicted;
    by->inputs = by->conditions = 0;
    for (size_t column = 0; column < d->table.column_count; column++)
        if (roles[column] > aside) by->columns[by->inputs++] = column;
    classes_free(&by->twins);
    if (!classify(d, by->columns, by->inputs, &by->twins)) return 0;
    if (by->twins.count < 2 || !has_twins(d, &by->twins)) return 1;
    if (!list_conditions(p, by)) return 0;
    if (!by->conditions) return 1;
    classes_free(&by->twins);
    return classify(d, by->columns, by->inputs + by->conditions, &by->twins);
}

static int settle_inputs(const problem *p, role *roles, role aside, design *by)
{
    const dataset *d = &p->predicted;
    for (int effect = 1; effect;) {
        if (!sort_runs(p, roles, aside, by)) return 0;
        effect = 0;
        if (!has_twins(d, &by->twins)) break;
        for (size_t column = 0; !effect && column < d->table.column_count; column++) {
            if (roles[column] == NEVER || roles[column] > aside) continue;
            effect = roles[column] == LOOSE && by->twins.count < LEAST_CLASSES;
            if (!effect && !has_effect(p, &by->twins, column, &effect)) return 0;
            if (effect) roles[column] = INPUT;
        }
    }
    return 1;
}

int find_design(const problem *p, design *by)
{
    const dataset *d = &p->predicted;
    role *roles = calloc(d->table.column_count + 1, sizeof *roles);
    size_t counts[INPUT + 1] = {0};
    *by = (design){.columns = calloc(d->table.column_count + 1, sizeof *by->columns)};
    int fine = roles && by->columns;
    for (size_t column = 0; fine && column < d->table.column_count; column++) {
        fine = find_role(p, column, counts[LOOSE], &roles[column]);
        counts[roles[column]]++;
    }
    if (counts[LOOSE] > MOST_LOOSE) counts[LOOSE] = counts[COUNTER] = 0;
    fine = fine && settle_inputs(p, roles, SPARE, by);
    for (role aside = COUNTER; fine && aside <= LOOSE; aside++)
        if (counts[aside] && !by->conditions && !has_twins(d, &by->twins))
            fine = settle_inputs(p, roles, aside, by);
    free(roles);
    return fine;
}

void design_free(design *by)
{
    classes_free(&by->twins);
    free(by->columns);
}
