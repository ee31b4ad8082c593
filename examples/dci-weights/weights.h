/* dci-weights: from the command line to a problem for the library. findings.h has what is made of
 * the answer, and main.c the order of it all. Functions that take an `error` return 1, or 0 and the
 * cause. */
#ifndef WEIGHTS_H
#define WEIGHTS_H

#include "table/load/load.h"
#include "cli/cli.h"

/* ---- laws.c ---------------------------------------------------------------------------------- */

/* None of these takes a LAW_MEAN. */
double law_cdf(const law *l, double x);
double law_density(const law *l, double x);
double law_quantile(const law *l, double level);

/* A target of independent outputs, with a law for each in order. The array must outlive it. */
dci_target target_of_laws(law *laws);

/* ---- The problem, as read from the files ----------------------------------------------------- */

typedef struct {
    table table;
    size_t dim;           /* the outputs that it has */
    size_t *outputs;      /* the column of each */
    size_t *axes;         /* the place of each among the outputs of the runs */
    size_t weight_column; /* or TABLE_NO_COLUMN */
    size_t n, *rows;      /* the rows that were not skipped */
    double *x;            /* their outputs */
    double *weights;      /* their initial weights, or NULL */
    unsigned char *blank; /* marks the values of x that were not measured, and are 0; or NULL */
    size_t blanks;
    message first_skipped;
    int by_position; /* its outputs were paired by their order, not by their names */
} dataset;

typedef struct {
    size_t dim;
    dataset predicted, centres, *observed;
    law *laws;
    size_t tables, law_count;
    double *noise;                       /* of each output, or NULL */
    size_t parameter_count, *parameters; /* their columns */
    size_t clash, clash_row; /* as table_join gives them; TABLE_NO_COLUMN without --inputs */
    double *bounds;          /* behind options.range and options.box */
    dci_options options;     /* complete */
} problem;

/* ---- columns.c: which columns are the outputs ------------------------------------------------ */

/* Finds a column by name, or else by its number from 1. `flag` is for the message. */
int pick_column(const table *t, const char *word, const char *flag, size_t *column, message *error);
int pick_span(const table *t, table_span word, const char *flag, size_t *column, message *error);

/* Where either of two lines could be a table's header, takes the one whose names are in `list` or
 * in the other table. The predicted table is left alone if it is `settled`. */
void settle_headers(const char *list, table *predicted, int settled, table *observed);

/* Sets p->dim, the outputs of the runs and of the observed tables, and the axes of the laws. The
 * weight columns must be known. */
int choose_outputs(const char *list, problem *p, message *error);

/* Finds the outputs in a further table: all, or those that it has if `some` will do. */
int match_outputs(const problem *p, dataset *d, int some, message *error);

/* Whether the column is an output, or holds the initial weights. */
int is_used(const dataset *d, size_t column);

/* The output in a column of the runs, or p->dim. */
size_t axis_of(const problem *p, size_t column);

const char *output_label(const problem *p, size_t axis, message *label);

/* ---- position.c: outputs that have other names in the other table ---------------------------- */

/* Pairs the outputs with d's columns of numbers in order, unless words in their names say better.
 */
int match_by_position(const problem *p, dataset *d, message *error);

/* Whether the names of the pairs end in the same numbers, but in another order. */
int numbers_cross(const problem *p, const dataset *d);

/* ---- rows.c: from cells to arrays ------------------------------------------------------------ */

/* What becomes of a row that lacks a value. */
typedef enum {
    GAPS_REFUSED,    /* an error, with no way out */
    GAPS_SKIPPABLE,  /* an error that offers --skip-failed */
    GAPS_EITHER_WAY, /* the same, which for a blank also offers --method entropy */
    GAPS_SKIPPED,
    GAPS_NOT_MEASURED /* a blank is marked, and any other gap is as GAPS_SKIPPABLE */
} gap_rule;

int read_rows(dataset *d, gap_rule rule, message *error);

/* Reads a column in each row that was not skipped; fails if one has no number. */
int read_column(const dataset *d, size_t column, double *values, size_t stride, message *error);

dci_samples samples_of(const dataset *d);

/* Whether output k of row i was measured, and has weight. */
static inline int has_reading(const dataset *d, size_t i, size_t k)
{
    return !(d->blank && d->blank[i * d->dim + k]) && !(d->weights && d->weights[i] == 0);
}

/* ---- parameters.c: which columns are the parameters ------------------------------------------ */

/* Those of the list, or else the numeric columns of the runs that are neither used nor observed. */
int choose_parameters(const char *list, problem *p, message *error);

/* For --choose without --outputs: every other numeric column becomes an output. */
void take_other_columns(problem *p);

int is_parameter(const problem *p, size_t column);

/* ---- problem.c: opening the tables, and putting it all together ------------------------------ */

/* Call problem_free afterwards, whatever the result. */
int problem_load(const settings *s, problem *p, message *error);
void problem_free(problem *p);

/* ---- groups.c: a table with blanks, as groups of columns with their complete rows ------------ */

typedef struct {
    size_t count;
    unsigned char *members; /* `count` rows of a flag for each output of the table; to be freed */
} column_groups;

/* `tables` is how many tables with blanks share the solver. */
int group_columns(const dataset *d, size_t tables, column_groups *groups, message *error);

/* ---- evidence.c: the observed tables and the laws, as the library's targets ------------------ */

typedef struct {
    dci_target target;
    const dataset *from; /* or NULL */
    size_t *rows;        /* those of `from` that it has; NULL means all */
    size_t *columns;     /* this and the rest are behind the target, or NULL */
    double *x, *weights, *noise;
    law *laws;
} experiment;

typedef struct {
    size_t count;
    experiment *list; /* the first one's target leads to the others */
} evidence;

/* Call evidence_free afterwards, whatever the result. */
int evidence_gather(const problem *p, evidence *e, message *error);
void evidence_free(evidence *e);

/* ---- remarks.c: warnings and notes, kept for the report, the JSON and the plot --------------- */

enum { MOST_REMARKS = 64 };

typedef struct {
    const char *kind; /* a word for scripts */
    size_t axis;      /* the output that it is about, or TABLE_NO_COLUMN */
    message text;
} remark;

typedef struct {
    size_t count, lost; /* kept, and beyond those */
    remark list[MOST_REMARKS + 1];
} remark_list;

/* A warning makes the exit status 3, and a note does not. */
typedef struct {
    remark_list warnings, notes;
} remarks;

/* Each returns the place for the text. */
message *add_warning(remarks *r, const char *kind, size_t axis);
message *add_note(remarks *r, const char *kind);

void print_remarks(FILE *file, const remarks *r);

/* ---- doubts.c: input that can be read, but may not be meant ---------------------------------- */

/* Refuses a last row that is labelled as a total. */
int check_total_row(const table *t, message *error);

void doubt_input(const problem *p, remarks *r);

/* ---- codes.c: numbers that may stand for a failure ------------------------------------------- */

/* Suggests --failed-value for each output that repeats a value far from all the others. */
void doubt_codes(const dataset *d, remarks *r);

/* ---- failures.c: where the failed runs lie --------------------------------------------------- */

/* Notes each parameter in some range of which they cluster. */
int doubt_failures(const problem *p, remarks *r, message *error);

/* ---- reading.c: how the tables were read and paired ------------------------------------------ */

void print_reading(FILE *file, const problem *p);

#endif
