/* Solves the problem, and works out all that there is to say of it: the fit, the parameters before
 * and after, their standard errors, and the warnings and notes. It prints only the progress. */
#ifndef FINDINGS_H
#define FINDINGS_H

#include "../problem/problem.h"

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

/* ---- findings.c: all that is found ----------------------------------------------------------- */

/* The share of the readings that are one word, or lie beyond one limit. */
typedef struct {
    char label[WORD_BYTES];
    double observed, before, after;
} portion;

/* How one output of the runs compares with one column of readings, or with one law. */
typedef struct {
    size_t axis;
    const dataset *table; /* and its output `place`; or else */
    const law *law;
    size_t place, readings;
    sensor sensor;        /* through which the runs were read */
    int rounded;          /* the readings are, and each stands for its whole step */
    int blamed;           /* the library's warning of a misfit is about this one */
    double before, after; /* KS distances; for a LAW_MEAN, the means */
    double miss;          /* `after`; for a LAW_MEAN, how many errors it is off */
    size_t portion_count;
    portion *portions;
} fit;

enum { MEAN, SD, Q05, Q50, Q95, STATISTICS };

typedef struct {
    size_t column;
    int readable; /* otherwise `why` says which cell is not, and the rest is 0 */
    message why;
    double before[STATISTICS], after[STATISTICS];
    double errors[STATISTICS]; /* of `after`, if there are replicates */
    double share;              /* that the outputs explain, if findings.has_shares */
    int guessed;               /* its answer is only the initial guess */
    int folded;  /* its share is next to 0 only because several values give the same outputs */
    int at_most; /* the noise hides its spread, which may be under half of that found */
} parameter;

typedef struct {
    size_t first, second; /* among the parameters */
    double before, after;
} correlation;

/* The probability of an --event, under some weights. */
typedef struct {
    double value, error; /* the error is NaN if it cannot be trusted */
    double runs;         /* effective, on the side of the limit that has fewer */
    int too_few;         /* for the value or its error to be trusted */
} probability;

typedef struct {
    const event *event;
    probability before, after;
} event_finding;

typedef struct {
    remarks remarks;
    dci_report report;
    double *weights; /* of the runs that were not skipped */
    size_t fit_count, correlation_count, replicates;
    fit *fits;                 /* the worst first, and means after the rest */
    parameter *parameters;     /* as in the problem */
    double *values;            /* of the parameters, a row for each run */
    correlation *correlations; /* the strong ones, the strongest first */
    size_t matrix_size;        /* the first parameters, which the two matrices have */
    double *matrix_before,
        *matrix_after; /* of correlations; NaN for a parameter that is constant */
    size_t event_count;
    event_finding events[MOST_EVENTS];
    size_t *resampled, distinct; /* for --resample: rows of the table, and how many differ */
    double *specimens;     /* for each observed row, each parameter's estimate and error, or NaN */
    double specimen_count; /* effective, of the output that has fewest; 0 if there is no table */
    double roughness;      /* the standard error of a spread, as a share of it */
    int censored;          /* readings lie beyond a limit, for which the roughness does not allow */
    int has_shares;
    size_t chosen_count, *chosen; /* for --choose: the outputs, and the mean share after each */
    double *chosen_shares;
} findings;

static inline int has_warning(const findings *f, dci_status status)
{
    return (f->report.warnings >> status & 1) != 0;
}

void findings_free(findings *f);

/* ---- errors.c: the library's errors, in the user's terms ------------------------------------- */

/* `e` is NULL for --choose. Returns 0. */
int word_error(const problem *p, const evidence *e, dci_status status, const dci_report *report,
               message *error);

/* ---- solve.c: the weights -------------------------------------------------------------------- */

/* The problem's options, set to show the library's progress on the line. */
dci_options with_progress(const problem *p, progress_line *line);

/* f->values, for options.parameters. */
dci_samples parameters_of(const problem *p, const findings *f);

/* Sets f->weights and f->report. It needs f->values. */
int solve(const problem *p, const evidence *e, progress_line *line, findings *f, message *error);

/* Draws `count` runs by their weights. */
int draw_runs(const problem *p, const findings *f, size_t count, size_t *runs, message *error);

/* Says which flags add runs, as the end of a sentence. */
const char *how_to_add_runs(const problem *p);

void note_method(const problem *p, remarks *r);
void note_copies(const problem *p, remarks *r);

/* ---- fit.c: how well each output is matched -------------------------------------------------- */

int measure_fits(const problem *p, const evidence *e, findings *f, message *error);

static inline int is_mean(const fit *one) { return one->law && one->law->kind == LAW_MEAN; }

/* Its file, or its law. */
static inline const char *source_of(const fit *one)
{
    return one->table ? one->table->table.name : one->law->text;
}

/* ---- comparison.c: the two sides of a fit, as single columns --------------------------------- */

typedef struct {
    dci_samples runs;     /* as the sensor reads them, with their weights before */
    dci_samples readings; /* without blanks; for a law its quantiles, and none for a mean */
    double *room;         /* to be freed */
} comparison;

int compare(const problem *p, const fit *one, comparison *c, message *error);

/* ---- portions.c: readings that are not plain numbers ----------------------------------------- */

/* Sets the portions of each fit, and says how such readings were taken. */
int measure_portions(const problem *p, findings *f, message *error);

/* ---- summary.c: the parameters, before and after --------------------------------------------- */

/* Sets f->parameters, and f->values for those that can be read. */
int read_parameters(const problem *p, findings *f, message *error);

/* The STATISTICS of parameter j under some weights, which may be NULL. */
int summarise(const problem *p, const findings *f, size_t j, const double *weights,
              double *statistics, message *error);

int summarise_parameters(const problem *p, findings *f, message *error);

/* Names the parameters that pass a test, for a note, and returns how many do. */
size_t list_parameters(const problem *p, const findings *f, int (*passes)(const parameter *),
                       message *list);

/* ---- shares.c: what the outputs explain ------------------------------------------------------ */

enum { LEAST_RUNS = 30 }; /* with fewer, too few are left out of a fit to judge it */

static const double LEAST_EXPLAINED = 0.05; /* a share is known to a few hundredths */

static inline int is_unexplained(const parameter *one)
{
    return one->before[SD] > 0 && one->share < LEAST_EXPLAINED;
}

/* It needs the summaries. */
int explain_parameters(const problem *p, findings *f, message *error);

/* The runs' values of some outputs, or of all if `axes` is NULL, and then a row with the noise of
 * each. The library's shares know only a constant noise, so any other sensor's reading is
 * simulated. It is to be freed, and is NULL for want of memory. */
double *outputs_to_explain(const problem *p, const size_t *axes, size_t dim);

/* Sets the shares from the same, and the folds too if there are summaries. */
int find_shares_from(const problem *p, const size_t *axes, size_t dim, findings *f, message *error);

/* How many parameters are better explained than j, up to `most`. Constants come last. */
size_t rank_of_parameter(const problem *p, const findings *f, size_t j, size_t most);

/* ---- folds.c: parameters that are fixed but for a sign, or a number of turns ----------------- */

/* Sets `folded` for those that are unexplained. The outputs are those that gave the shares. */
int find_folds(const problem *p, const dci_samples *outputs, const double *noise, findings *f,
               message *error);

/* ---- estimates.c: the parameters of single specimens ----------------------------------------- */

/* The rows of all observed tables that have a reading of each of some outputs. */
typedef struct {
    const size_t *axes;   /* not copied */
    size_t dim, n, *rows; /* each row's place in its own dataset */
    double *x, *weights;
    instrument instrument;      /* with the innermost limits of all the tables */
    double *estimates, *errors; /* n rows of a value for each parameter */
} cohort;

/* Leaves room for `spare` more rows. Call cohort_free afterwards, whatever the result. */
int cohort_gather(const problem *p, const size_t *axes, size_t dim, size_t spare, cohort *c,
                  message *error);

/* Sets the estimates and their errors. It needs f->values. */
int cohort_estimate(const problem *p, const findings *f, cohort *c, message *error);

void cohort_free(cohort *c);

/* ---- specimens.c: for --specimens ------------------------------------------------------------ */

/* Sets f->specimens, for a problem with one observed table. It needs f->values. */
int estimate_specimens(const problem *p, progress_line *line, findings *f, message *error);

/* ---- spreads.c: how far the spreads can be trusted ------------------------------------------- */

/* Sets the roughness, and each parameter's at_most. It needs the fits and the shares. */
int judge_spreads(const problem *p, const evidence *e, findings *f, message *error);

/* ---- choice.c: which outputs to measure ------------------------------------------------------ */

/* Sets f->chosen to the `count` outputs that explain most. It needs f->values. */
int rank_outputs(const problem *p, size_t count, const dci_options *options, findings *f,
                 message *error);

/* ---- correlations.c: parameters that the data tie together ----------------------------------- */

/* It needs the summaries. */
int correlate_parameters(const problem *p, findings *f, message *error);

/* ---- events.c: for --event ------------------------------------------------------------------- */

/* It needs f->specimen_count. */
int weigh_events(const settings *s, const problem *p, findings *f, message *error);

/* ---- failures.c: where the failed runs lie --------------------------------------------------- */

/* Notes the ranges of the parameters in which they cluster. With weights, it needs the summaries.
 */
int doubt_failures(const problem *p, findings *f, message *error);

/* ---- resample.c: for --resample -------------------------------------------------------------- */

/* Sets f->resampled, and notes how many of them are distinct. */
int resample(const problem *p, size_t count, findings *f, message *error);

/* ---- replicates.c: standard errors ----------------------------------------------------------- */

/* Whether the runs and the specimens are enough for a standard error of the answer to be trusted.
 * It needs f->specimen_count. */
int errors_hold(const findings *f);

/* Says why there are none, if some were asked for. */
void note_withheld_errors(const settings *s, const problem *p, findings *f);

/* Sets the errors of the parameters' summaries, if they hold. Otherwise f->replicates stays 0. */
int replicate(const problem *p, const evidence *e, size_t count, progress_line *line, findings *f,
              message *error);

/* ---- warnings.c: the library's statuses, in the user's terms --------------------------------- */

/* Adds every warning of f->report. It needs the fits. */
int add_solver_warnings(const problem *p, findings *f, message *error);

#endif
