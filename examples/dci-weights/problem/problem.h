/* Makes the settings and the tables into a problem for the library: which columns are outputs and
 * which are parameters, their values as arrays, and the measurements as targets. */
#ifndef PROBLEM_H
#define PROBLEM_H

#include "../cli/cli.h"
#include "../runs/runs.h"
#include "../table/table.h"
#include "dci.h"

#include <float.h>
#include <math.h>

/* ---- instrument.c: from a true value to a reading -------------------------------------------- */

/* A column with more words, or longer ones, holds ids or free text. */
enum { MOST_WORDS = 32, WORD_BYTES = 48 };

typedef struct {
    char text[WORD_BYTES];
} word_text;

typedef struct {
    double noise, share;   /* the error's standard deviation is hypot(noise, share * value) */
    double low, high;      /* a reading stops at these limits; infinite if there are none */
    double period, cut;    /* unless the period is 0, readings wrap to the turn from the cut on */
    size_t words;          /* how many different words it reads; 0 for numbers */
    word_text *vocabulary; /* each word is read as its place here */
} sensor;

static inline sensor exact_sensor(void) { return (sensor){.low = -HUGE_VAL, .high = HUGE_VAL}; }
static inline int is_noisy(const sensor *s) { return s->noise > 0 || s->share > 0; }
static inline int has_limits(const sensor *s) { return s->low > -DBL_MAX || s->high < DBL_MAX; }

/* Whether it does no more than add a constant noise. */
static inline int is_plain(const sensor *s)
{
    return s->share == 0 && s->period == 0 && !has_limits(s);
}

static inline double clamp_finite(double x)
{
    return x > DBL_MAX ? DBL_MAX : x < -DBL_MAX ? -DBL_MAX : x;
}

double sensor_show(const sensor *s, double x);               /* clamps or wraps it */
double sensor_read(const sensor *s, double x, dci_rng *rng); /* adds the noise first */

/* The sensors behind a target, in the order of its columns. */
typedef struct {
    size_t dim;
    sensor *sensors;
    double *noise;  /* the part that the library adds */
    const law *law; /* if the target is a CDF */
} instrument;

/* Fails only for want of memory. Call instrument_free afterwards, whatever the result. */
int instrument_start(instrument *in, size_t most);
void instrument_add(instrument *in, sensor s);

/* Makes the target's readings those of the instrument, which must outlive it. */
void instrument_attach(instrument *in, dci_target *target);

void instrument_free(instrument *in);

/* ---- problem.c: the problem, as read from the files ------------------------------------------ */

typedef struct {
    double low, high; /* the innermost; infinite if there is none */
    int several;      /* others lie further out */
} limits;

/* A row of the table of runs, and its part in one run. */
typedef struct {
    size_t row, run;
    double share; /* of that run's weight */
} member;

typedef struct {
    table table;
    size_t dim;           /* the outputs that it has */
    size_t *outputs;      /* the column of each */
    size_t *axes;         /* the place of each among the outputs of the runs */
    size_t weight_column; /* or TABLE_NO_COLUMN */
    size_t n, *rows;      /* the rows that were not skipped, less the copies */
    double *x;            /* their outputs */
    double *weights;      /* their initial weights, or NULL */
    unsigned char *blank; /* marks the values of x that were not measured, and are 0; or NULL */
    size_t blanks;
    limits *limits;        /* of each output, for an observed table; otherwise NULL */
    size_t skipped_beyond; /* rows that --skip-failed skipped for a reading beyond a limit */
    size_t skipped_words;  /* the same, where a word such as BLQ leaves the limit unknown */
    size_t copies;         /* rows that repeat an earlier run */
    member *members;       /* n + copies of them; NULL if there are no copies */
    message first_skipped;
    message unlike_words; /* a warning of an output that is left out for its spelling; or empty */
    int by_position;      /* its outputs were paired by their order, not by their names */
} dataset;

typedef struct {
    size_t dim;
    dataset predicted, centres, *observed;
    law *laws;
    size_t tables, law_count;
    sensor *sensors;  /* one for each output, with the innermost limits of all the tables */
    limits *declared; /* for each output, by --limits */
    int noisy;        /* --noise is given */
    size_t parameter_count, *parameters; /* their columns */
    size_t clash, clash_row;  /* as table_join gives them; TABLE_NO_COLUMN without --inputs */
    double *bounds;           /* behind options.range and options.box */
    dci_options options;      /* complete, but for the parameters */
    const char *entropy_need; /* what made the command choose that method, or NULL */
    run_file file;            /* the runs' file; it has guesses only if they are a study's */
    double
        *plain; /* for a study: 1 for each run that is a plain draw of the guess, else 0; or NULL */
} problem;

/* Whether the column is an output, or holds the initial weights. */
int is_used(const dataset *d, size_t column);

/* The output in a column of the runs, or p->dim. */
size_t axis_of(const problem *p, size_t column);

const char *output_label(const problem *p, size_t axis, message *label);

int is_parameter(const problem *p, size_t column);

dci_samples samples_of(const dataset *d);

static inline size_t skipped_rows(const dataset *d)
{
    return d->table.row_count - d->n - d->copies;
}

/* The rows that were not skipped, for i up to n + copies. */
static inline member member_of(const dataset *d, size_t i)
{
    return d->members ? d->members[i] : (member){d->rows[i], i, 1};
}

/* A row's part of its run's weight. `weights` may be NULL, for equal ones. */
static inline double weight_of(member m, const double *weights)
{
    return weights ? m.share * weights[m.run] : m.share;
}

static inline int is_study(const problem *p) { return p->file.guesses.count > 0; }

/* The law that a column of the runs was guessed to have, or NULL. The guesses are a study's first
 * columns, and its initial weights are the next. */
static inline const law *guess_for(const problem *p, size_t column)
{
    return column < p->file.guesses.count ? &p->file.guesses.list[column] : NULL;
}

/* The weights under which the runs show the guess; NULL means equal. A study's initial weights are
 * too uneven for that, so its plain draws stand in. */
static inline const double *weights_before(const problem *p)
{
    return p->plain ? p->plain : p->predicted.weights;
}

/* Whether output k of row i was measured, and has weight. */
static inline int has_reading(const dataset *d, size_t i, size_t k)
{
    return !(d->blank && d->blank[i * d->dim + k]) && !(d->weights && d->weights[i] == 0);
}

void problem_free(problem *p);

/* ---- ties.c: equal values -------------------------------------------------------------------- */

int ascending(const void *a, const void *b); /* of doubles, for qsort */

/* Sets first[i] to the first of n rows that has the key of row i, and returns how many different
 * keys there are. `slots` is scratch for 2n values. */
size_t group_keys(const uint64_t *keys, size_t n, size_t *slots, size_t *first);

/* ---- columns.c: looking up a column ---------------------------------------------------------- */

/* Finds a column by name, or else by its number from 1. `flag` is for the message. */
int pick_column(const table *t, const char *word, const char *flag, size_t *column, message *error);
int pick_span(const table *t, table_span word, const char *flag, size_t *column, message *error);

/* How many of t's columns of numbers have their name in `other`. *all gets whether each has. */
size_t count_shared(const table *t, const table *other, size_t except, int *all);

/* Says what a table has, so that a wrong name or a wrong header can be seen. Returns list->text. */
const char *describe_header(const table *t, message *list);

/* Whether a name ends in a word such as "id" or "seed". */
int has_id_name(const char *name);

/* Both word an error, and return 0. */
int no_such_column(const table *t, const char *name, const char *hint, message *error);
int repeated_name(const table *t, const char *name, message *error);

/* ---- headers.c: which line is the header ----------------------------------------------------- */

/* Where either of two lines could be a table's header, takes the one whose names are in `list` or
 * in the other table. The predicted table is left alone if it is `settled`. */
void settle_headers(const char *list, table *predicted, int settled, table *observed);

/* ---- totals.c: rows that sum up the others --------------------------------------------------- */

/* Refuses last rows that are labelled as summaries. */
int check_total_row(const table *t, message *error);

/* ---- steered.c: the columns of a study's runs ------------------------------------------------ */

/* Gives a study without rows a table that has only the names of the columns that it will need. */
int plan_columns(const settings *s, problem *p, message *error);

/* Sets p->plain, once the rows are read. */
int mark_plain_draws(problem *p, message *error);

/* Unless the file records the guesses, refuses plain draws that do not follow them. */
int check_draws(const problem *p, message *error);

/* ---- open.c: from paths to tables ------------------------------------------------------------ */

/* Opens the runs, their --inputs and the observed tables, and starts the datasets. */
int open_tables(const settings *s, problem *p, message *error);

/* Reads the table of runs, and p->file. A study's table may be zeroed, if it has no rows yet. */
int open_runs(const settings *s, int headerless, problem *p, message *error);

int open_table(const source *from, const settings *s, int headerless, table *t, message *error);

/* Makes room for the outputs of d's table, and finds its column of weights, if `from` names one.
 * `weight_flag` is for the message. */
int start_dataset(const source *from, const char *weight_flag, dataset *d, message *error);

/* ---- position.c: outputs that have other names in the other table ---------------------------- */

/* Pairs the outputs with d's columns of numbers in order, unless their names say better. */
int match_by_position(const problem *p, dataset *d, message *error);

/* Whether the names of the pairs end in the same numbers, but in another order. */
int numbers_cross(const problem *p, const dataset *d);

/* ---- words.c: outputs such as pass and fail -------------------------------------------------- */

/* Whether a cell is as spreadsheets, R, NumPy, Minitab and SAS write a value that is missing. */
int is_blank(const char *cell);

/* Whether most of a column's cells hold one of a few words, which repeat. */
int has_classes(const table *t, size_t column);

/* Adds a column's words to the vocabulary. Returns 0 if it has numbers, or too many words or too
 * long ones, as ids and free text do. */
int collect_words(const table *t, size_t column, sensor *s);

/* Gives a vocabulary to each output that has no numbers. A second call adds those of new runs. */
int learn_words(problem *p, message *error);

size_t word_code(const sensor *s, const char *text); /* s->words for an unknown one */

/* As table_number, but a word is its code. */
table_value read_cell(const sensor *s, const table *t, size_t row, size_t column, double *value);

/* ---- labels.c: whether the model wrote a column of words ------------------------------------- */

/* *paired gets whether two columns are one output of words. If they would be, but for having no
 * word in common, observed->unlike_words says so. */
int pair_words(const dataset *runs, size_t ours, dataset *observed, size_t theirs, int *paired,
               message *error);

/* ---- outputs.c: which columns are the outputs ------------------------------------------------ */

/* Sets p->dim, the outputs of the runs and of the observed tables, and the axes of the laws. The
 * weight columns must be known. */
int choose_outputs(const char *list, problem *p, message *error);

/* Finds the outputs in a further table: all, or those that it has if `some` will do. */
int match_outputs(const problem *p, dataset *d, int some, message *error);

/* ---- parameters.c: which columns are the parameters ------------------------------------------ */

/* Those of the list, or else the numeric columns of the runs that are neither used nor observed. */
int choose_parameters(const char *list, problem *p, message *error);

/* Whether a column of the runs has numbers, and is neither used nor a row index. */
int is_spare(const problem *p, size_t column);

/* For --choose without --outputs: every other numeric column becomes an output. */
void take_other_columns(problem *p);

/* ---- rows.c: from cells to arrays ------------------------------------------------------------ */

/* What becomes of a row that lacks a value. */
typedef enum {
    GAPS_REFUSED,    /* an error, with no way out */
    GAPS_SKIPPABLE,  /* an error that offers --skip-failed */
    GAPS_EITHER_WAY, /* the same, which for a blank also offers --method entropy */
    GAPS_SKIPPED,
    GAPS_NOT_MEASURED /* a blank is marked, and any other gap is as GAPS_SKIPPABLE */
} gap_rule;

int read_rows(const problem *p, dataset *d, gap_rule rule, message *error);

/* Reads a column in each row that was not skipped; fails if one has no number. */
int read_column(const dataset *d, size_t column, double *values, size_t stride, message *error);

/* ---- copies.c: rows that repeat a run -------------------------------------------------------- */

enum { MOST_LEVELS = 10 }; /* of a discrete column, such as a count or a class */

/* Leaves one row of each run in the arrays. Unequal numbers of copies become initial weights.
 * `named` says that --parameters is given. */
int merge_copies(problem *p, int named, message *error);

/* ---- sensors.c: what the flags and the readings say of each sensor --------------------------- */

int start_sensors(problem *p, message *error); /* as exact ones */

/* Applies --noise, --limits and --period, whose lists are known to be well formed. */
int declare_sensors(const settings *s, problem *p, message *error);

/* Once the rows are read: settles the limits and the cuts, and clamps or wraps the readings. */
int settle_sensors(problem *p, message *error);

sensor sensor_of_table(const problem *p, const dataset *d, size_t k);
sensor sensor_of_law(const problem *p, const law *l);

/* ---- options.c: flags that need the outputs -------------------------------------------------- */

/* Sets p->options, with its method, range, box and centres. */
int complete_options(const settings *s, problem *p, message *error);

/* ---- load.c: all of the above in order ------------------------------------------------------- */

/* Call problem_free afterwards, whatever the result. If runs are to be added, the arrays of the
 * runs are left empty. */
int problem_load(const settings *s, problem *p, message *error);

/* Reads the runs again once they have been added, and fills their arrays. */
int problem_reload(const settings *s, problem *p, message *error);

/* ---- laws.c: the laws of --target and --guess ------------------------------------------------ */

/* None of these takes a LAW_MEAN. */
double law_cdf(const law *l, double x);
double law_density(const law *l, double x);
double law_quantile(const law *l, double level);
void law_moments(const law *l, double *mean, double *deviation);

/* A target of independent outputs, with a law for each in order. The array must outlive it. */
dci_target target_of_laws(law *laws);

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
    double *x, *weights;
    law *laws;
    instrument instrument;
} experiment;

typedef struct {
    size_t count;
    experiment *list; /* the first one's target leads to the others */
} evidence;

/* Call evidence_free afterwards, whatever the result. */
int evidence_gather(const problem *p, evidence *e, message *error);
void evidence_free(evidence *e);

#endif
