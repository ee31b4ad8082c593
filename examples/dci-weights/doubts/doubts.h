/* Warns of input that can be read, but may not mean what we take it for. The solver matches such
 * input as well as any other, so its own checks may all pass.
 *
 * A function here that returns an int and takes no `error` fails only for want of memory, unless
 * it asks a question. */
#ifndef DOUBTS_H
#define DOUBTS_H

#include "../findings/findings.h"

/* ---- doubts.c: all of the checks in order ---------------------------------------------------- */

/* It needs f->weights and the summaries, if there are any. Its warnings go before the others. */
int doubt_all(const problem *p, progress_line *line, findings *f, message *error);

/* ---- wording.c: what the warnings share ------------------------------------------------------ */

/* As add_warning, for a fault of the input. It goes before the warnings that may follow from it. */
message *add_cause(remarks *r, size_t axis);
int has_cause(const remarks *r);

/* Adds OUTPUT=VALUE to a flag's list, so that it can be pasted into a shell. */
void add_to_flag(const problem *p, size_t axis, const char *value, message *list);

/* ---- tables.c: rows and columns that may be misread ------------------------------------------ */

void doubt_tables(const problem *p, remarks *r);

/* ---- codes.c: numbers that may stand for a failure ------------------------------------------- */

/* Suggests --failed-value for each output that repeats a value far from all the others. */
void doubt_codes(const dataset *d, remarks *r);

/* ---- tally.c: counting readings -------------------------------------------------------------- */

/* Whether the table has no weights, or only whole numbers, which then count its specimens. */
int is_counted(const dataset *d);

/* A running mean, and the sum of squares about it. */
typedef struct {
    double count, mean, squares;
} moments;

void add_value(moments *m, double x);

enum { MOST_LEADERS = 24 };

/* The largest different values so far, from the top down, and how often each came. */
typedef struct {
    size_t n;
    double values[MOST_LEADERS], counts[MOST_LEADERS];
} leaders;

void add_to_leaders(leaders *top, double value, double count);

/* ---- few.c: too few specimens to show a spread ----------------------------------------------- */

void doubt_few(const problem *p, remarks *r);

/* ---- piles.c: readings that stop at a limit -------------------------------------------------- */

int doubt_piles(const problem *p, const dataset *d, remarks *r);

/* ---- wraps.c: angles and times of day -------------------------------------------------------- */

void doubt_wraps(const problem *p, const dataset *d, remarks *r);

/* ---- classes.c: rows that have the same cells ------------------------------------------------ */

typedef struct {
    size_t count, largest; /* classes, and the rows in the largest */
    size_t *of, *sizes;    /* the class of each row of the dataset, and the rows in each class */
} classes;

/* Sorts the rows into classes by the text of some columns, in O(n) time. An empty cell repeats the
 * one above, as in a spreadsheet. Free `c` afterwards, whatever the result. */
int classify(const dataset *d, const size_t *columns, size_t count, classes *c);
void classes_free(classes *c);

int count_classes(const dataset *d, const size_t *columns, size_t count, size_t *found);

/* The share of the rows whose class has the mean size: near 1 if they repeat by design. */
double regular_share(const dataset *d, const classes *c);

/* The same, but 0 if that size is 1. */
static inline double repeated_share(const dataset *d, const classes *c)
{
    return 2 * d->n >= 3 * c->count ? regular_share(d, c) : 0;
}

/* An observed table's namesake of a column of the runs, or TABLE_NO_COLUMN. */
size_t namesake(const problem *p, const dataset *d, size_t column);

/* Variances of an output over the rows that share their class with another. */
typedef struct {
    double within, total;
    size_t rows, classes;
} scatter;

/* The variance within classes is averaged by `weights`, which may be NULL. */
int measure_scatter(const dataset *d, size_t k, const classes *c, const double *weights,
                    scatter *s);

/* Takes its class's mean from each reading of an output, and gives 0 where there is none. */
int subtract_means(const dataset *d, size_t k, const classes *c, double *rest);

/* Sums for the correlation of two series whose means are 0. */
typedef struct {
    double xx, xy, yy;
} products;

static inline void add_pair(products *s, double x, double y)
{
    s->xx += x * x, s->xy += x * y, s->yy += y * y;
}

static inline double squared_correlation(const products *s)
{
    return s->xx > 0 && s->yy > 0 ? s->xy / s->xx * (s->xy / s->yy) : 0;
}

/* ---- ids.c: specimens that were read more than once ------------------------------------------ */

int is_id_name(const char *name); /* such as "Serial No", but not "lot_id" or "sample type" */

/* Sets *found if it warns. */
int doubt_ids(const problem *p, const dataset *d, remarks *r, int *found);

/* ---- pasted.c: rows that are copies of others ------------------------------------------------ */

int doubt_pasted(const problem *p, const dataset *d, remarks *r);

/* ---- effects.c: whether a column of the runs has an effect ----------------------------------- */

/* Whether a column of numbers explains some of the outputs' scatter within classes of the runs.
 * Unless it is a parameter, it must also be unrelated to the classes, or it is one more output. */
int has_effect(const problem *p, const classes *c, size_t column, int *effect);

/* ---- inputs.c: the columns that tell runs apart ---------------------------------------------- */

/* A condition, such as a time or a dose, is a column of both tables at each of whose values every
 * set of inputs is run. Twins are runs that have the same inputs and conditions. */
typedef struct {
    size_t *columns, inputs, conditions; /* the inputs, and then the conditions */
    classes twins;
} design;

/* Of all pairs of a run or specimen and a condition's value; the rest may have failed. */
static const double CROSSED = 0.8;

/* A column that has this share of its variance among twins is unrelated to their inputs. */
static const double UNRELATED = 0.9;

/* With fewer repeats, the scatter is not known to a factor of 2. */
static inline int has_twins(const dataset *d, const classes *c) { return c->count + 4 <= d->n; }

int find_design(const problem *p, design *by); /* free it afterwards, whatever the result */
void design_free(design *by);

/* ---- long.c: a row for each reading ---------------------------------------------------------- */

int doubt_long(const problem *p, const dataset *d, const design *by, remarks *r, int *found);

/* ---- twins.c: runs that have the same parameters --------------------------------------------- */

/* Warns of a row for each reading, and sets *by_reading; and of a simulator that is random. */
int doubt_twins(const problem *p, findings *f, int *by_reading);

/* ---- suspects.c: readings that lie far from all the others ----------------------------------- */

typedef struct {
    double isolation; /* 0 if the row is no suspect */
    size_t place;     /* the output in which it stands out most */
    int jointly;      /* it does so only given the other outputs */
} suspect;

/* Fills in a zeroed entry for each row of an observed table. */
int find_suspects(const problem *p, const dataset *d, suspect *rows);

/* ---- typos.c: suspects that change the answer ------------------------------------------------ */

int doubt_typos(const problem *p, progress_line *line, findings *f);

#endif
