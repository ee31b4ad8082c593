/* Notices tables that have a row for each reading. Runs that are made at every time look just like
 * runs that are made at every dose, so the observed table must show that its rows belong together.
 */
#include "doubts.h"

#include <stdlib.h>

enum { LEAST_PER_TIME = 10 }; /* specimens; with fewer, the counts are often equal by chance */
enum { LEAST_IDS = 4 };       /* fewer show no pattern among their rows */

/* Readings of one specimen have a correlation of over 0.5, and of 3 standard errors. */
static const double STRONG = 0.25, SIGNIFICANT = 9;

/* Of an output's variance, what a row's turn among those of its specimen may leave. */
static const double LEFT_BY_TURN = 0.5;

/* Whether readings at one time go with those at an earlier one: in the row above, or at the same
 * place in the block above. */
static int rows_go_together(const dataset *d, const classes *times, int *together)
{
    const size_t lags[] = {1, times->largest};
    double *rest = calloc(d->n, sizeof *rest);
    int fine = rest != NULL;
    *together = 0;
    for (size_t k = 0; fine && k < d->dim; k++) {
        fine = subtract_means(d, k, times, rest);
        for (size_t j = 0; j < 2; j++) {
            products s = {0};
            double pairs = 0;
            for (size_t i = lags[j]; i < d->n; i++)
                if (times->of[i - lags[j]] + 1 == times->of[i])
                    add_pair(&s, rest[i - lags[j]], rest[i]), pairs++;
            const double square = squared_correlation(&s);
            *together |= square > STRONG && square * pairs > SIGNIFICANT;
        }
    }
    free(rest);
    return fine;
}

/* Without an id, equal counts must do if the runs' own readings do not go together either. */
static int judge_order(const problem *p, const dataset *d, const design *by, const classes *times,
                       int *found)
{
    if (!rows_go_together(d, times, found)) return 0;
    if (*found || times->largest < LEAST_PER_TIME || times->largest * times->count != d->n)
        return 1;
    classes ours;
    int together = 1;
    const int fine = classify(&p->predicted, by->columns + by->inputs, by->conditions, &ours) &&
                     rows_go_together(&p->predicted, &ours, &together);
    *found = !together;
    classes_free(&ours);
    return fine;
}

/* Whether a column gives each row a name of its own, and so makes it a specimen. */
static int names_rows(const dataset *d, int *named)
{
    *named = 0;
    for (size_t column = 0, count; !*named && column < d->table.column_count; column++) {
        const table_column *own = &d->table.columns[column];
        if (is_used(d, column) || (own->numeric && !is_id_name(own->name))) continue;
        if (!count_classes(d, &column, 1, &count)) return 0;
        *named = count == d->n;
    }
    return 1;
}

static int may_group_rows(const dataset *d, size_t column, int named)
{
    return !is_used(d, column) && (!named || is_id_name(d->table.columns[column].name));
}

/* The times are the conditions that the table has. An id comes once with nearly each of them. */
static int judge_times(const problem *p, const dataset *d, const design *by, int named,
                       message *time)
{
    size_t *columns = calloc(by->conditions + 1, sizeof *columns), count = 0;
    if (!columns) return 0;
    for (size_t j = 0; j < by->conditions; j++) {
        columns[count] = namesake(p, d, by->columns[by->inputs + j]);
        count += columns[count] != TABLE_NO_COLUMN;
    }
    classes times;
    int found = 0, fine = classify(d, columns, count, &times);
    if (fine && times.count > 1 && !named) fine = judge_order(p, d, by, &times, &found);
    for (size_t id = 0; fine && times.count > 1 && !found && id < d->table.column_count; id++) {
        size_t ids = 0, pairs = 0;
        if (!may_group_rows(d, id, named)) continue;
        columns[count] = id;
        fine = count_classes(d, &id, 1, &ids) && count_classes(d, columns, count + 1, &pairs);
        found = pairs == d->n && (double)pairs >= CROSSED * (double)ids * (double)times.count;
    }
    if (found) table_label(&d->table, columns[0], time);
    classes_free(&times);
    free(columns);
    return fine;
}

/* ---- Times that the tables write differently ------------------------------------------------- */

/* Whether an output depends on a row's turn among those of its id. */
static int follows_turns(const dataset *d, const classes *ids, int *follows)
{
    classes turns = {.count = ids->largest, .of = calloc(d->n, sizeof *turns.of)};
    size_t *taken = calloc(ids->count, sizeof *taken);
    int fine = turns.of && taken;
    for (size_t i = 0; fine && i < d->n; i++) turns.of[i] = taken[ids->of[i]]++;
    for (size_t k = 0; fine && !*follows && k < d->dim; k++) {
        scatter s;
        fine = measure_scatter(d, k, &turns, NULL, &s);
        *follows = fine && s.within < LEFT_BY_TURN * s.total;
    }
    classes_free(&turns);
    free(taken);
    return fine;
}

/* Names a column that has so many levels, at each of which the other inputs are run. */
static int find_factor(const problem *p, const design *by, size_t wanted, message *time)
{
    const dataset *d = &p->predicted;
    const size_t count = by->inputs + by->conditions;
    size_t *others = calloc(count + 1, sizeof *others), levels = 0, sets = 0;
    int fine = others != NULL;
    for (size_t j = 0; fine && !*time->text && j < count; j++) {
        memcpy(others, by->columns, count * sizeof *others);
        others[j] = others[count - 1];
        fine = count_classes(d, by->columns + j, 1, &levels) &&
               (levels != wanted || count_classes(d, others, count - 1, &sets));
        if (fine && levels == wanted &&
            CROSSED * (double)(sets * levels) <= (double)by->twins.count)
            table_label(&d->table, by->columns[j], time);
    }
    free(others);
    return fine;
}

static int judge_turns(const problem *p, const dataset *d, const design *by, size_t id,
                       message *time)
{
    classes ids;
    int follows = 0, fine = classify(d, &id, 1, &ids);
    if (fine && ids.count >= LEAST_IDS && ids.largest > 1 &&
        (double)d->n >= CROSSED * (double)(ids.count * ids.largest))
        fine =
            follows_turns(d, &ids, &follows) && (!follows || find_factor(p, by, ids.largest, time));
    classes_free(&ids);
    return fine;
}

int doubt_long(const problem *p, const dataset *d, const design *by, remarks *r, int *found)
{
    message time = {""};
    int named, fine = names_rows(d, &named) && judge_times(p, d, by, named, &time);
    for (size_t id = 0; fine && !*time.text && id < d->table.column_count; id++)
        if (may_group_rows(d, id, named)) fine = judge_turns(p, d, by, id, &time);
    *found = *time.text != 0;
    if (*found)
        say(add_cause(r, TABLE_NO_COLUMN),
            "the tables seem to have a row for each reading, not for each specimen or run, so "
            "readings that belong together are matched apart. Give each run and each specimen one "
            "row, with a column for each %s",
            time.text);
    return fine;
}
