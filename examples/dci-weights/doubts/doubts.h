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

void doubt_piles(const problem *p, const dataset *d, remarks *r);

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

/* ---- ids.c: specimens that were read more than once ------------------------------------------ */

int is_id_name(const char *name); /* such as "Serial No", but not "lot_id" or "sample type" */

/* Sets *found if it warns. */
int doubt_ids(const problem *p, const dataset *d, remarks *r, int *found);

/* ---- pasted.c: rows that are copies of others ------------------------------------------------ */

int doubt_pasted(const problem *p, const dataset *d, remarks *r);

/* ---- twins.c: runs that have the same parameters --------------------------------------------- */

/* Warns of a row for each reading, and sets *by_reading; or else of a simulator that is random. */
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
