/* Adds runs to a study's file, where the library's steering wants them: by running the model, or by
 * proposing rows for the user to run. It also says whether a study has runs enough. */
#ifndef STUDY_H
#define STUDY_H

#include "../findings/findings.h"
#include "../process/process.h"

/* ---- steering.c: the library's study, told of the runs so far -------------------------------- */

typedef struct {
    const problem *problem;
    evidence evidence;
    dci_study *study;
    double ess; /* that is wanted */
    size_t budget;
    size_t told; /* runs, failed ones included */
    size_t more; /* these two are from the last steering_ask */
    dci_report report;
} steering;

/* Tells it every row of the problem's table. Call steering_free afterwards, whatever the result. */
int steering_start(const settings *s, const problem *p, steering *g, message *error);

int steering_ask(steering *g, message *error);

/* A draw is the parameters of a run, and then its initial weight. A NaN output fails the run. */
int steering_draw(steering *g, double *draw, message *error);
int steering_tell(steering *g, const double *draw, const double *outputs, message *error);

typedef struct {
    message why;   /* empty if there is none */
    int of_misfit; /* it only follows from a poor fit, which the solver's warnings explain */
} shortfall;

/* Whether the study has ended short of its aim, or has more to run; and if so, why. */
int falls_short(const steering *g, shortfall *lack);

void steering_free(steering *g);

/* Finds whether a study's runs reach --ess, or else the file's own aim, without adding any. */
int review_study(const settings *s, const problem *p, shortfall *lack, remarks *r, message *error);

/* ---- printout.c: what one run prints --------------------------------------------------------- */

enum { LONGEST_LINE = 1024, TAIL_BYTES = 1024 };

typedef struct {
    char text[TAIL_BYTES];
    size_t length;
} tail;

typedef struct {
    double number; /* or NaN */
    char
        after[WORD_BYTES]; /* the text that followed it, which must prove to be a unit; or a word */
} printed_value;

/* Its size is bounded, however much is printed. Start it as zeros. */
typedef struct {
    table names; /* that were given a number */
    printed_value *values;
    int failed; /* for want of memory */
    char line[LONGEST_LINE + 1];
    size_t length; /* of the present line, which is passed over if it is too long */
    tail output, errors;
} printout;

/* `columns` are the names that are known already. A piece of no size ends the last line. */
void printout_hear(printout *out, const table *columns, int is_output, const char *bytes,
                   size_t size);

int may_be_unit(const char *text); /* as is an empty one */

void printout_show(FILE *file, const printout *out);
void printout_clear(printout *out); /* frees it, and readies it for another run */

/* ---- values.c: from a printout to the columns ------------------------------------------------ */

/* Outputs that have no unit take the one that a finished run printed. Fails only for want of
 * memory. */
int adopt_units(const problem *p, const printout *out, const size_t *places, const size_t *wanted,
                table *columns);

/* In all these, `places` is from names_place. `wanted` has the column of each output. It refuses a
 * value in another unit than its column's, and one that has a guess's name but is not the draw. */
int check_values(const problem *p, const printout *out, const table *columns, const size_t *places,
                 const size_t *wanted, const double *draw, message *why);

/* Adds a column for each value that has none, with its unit. Fails only for want of memory. */
int add_predictions(const printout *out, const size_t *places, table *columns);

/* ---- record.c: writing to the file ----------------------------------------------------------- */

typedef struct {
    store *store;
    const run_file *file;
    double aim;    /* of this call */
    int started;   /* the file's end has been mended, and it has the guesses and the aim */
    buffer header; /* the last that this call wrote */
} recorder;

/* The columns of the problem's table, less the status. */
int list_columns(const problem *p, table *columns);

/* Appends `rows`, below this header unless the file's last is the same. NULL keeps that one. */
int record(recorder *r, const char *header, const buffer *rows, message *error);

void put_draw(buffer *b, const problem *p, const double *draw); /* as the first cells of a row */

/* ---- run.c: for --run ------------------------------------------------------------------------ */

/* Runs the model until the study needs no more, and finds whether that is short of its aim. */
int run_study(const settings *s, const problem *p, store *to, progress_line *line, shortfall *lack,
              message *error);

/* ---- propose.c: for --propose ---------------------------------------------------------------- */

/* Writes the rows to standard output. *gave_up says that there are none, though the aim is unmet.
 */
int propose_runs(const settings *s, const problem *p, store *to, int *gave_up, message *error);

#endif
