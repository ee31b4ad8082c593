/* Turns the command line into settings, and shows the help and the progress. It reads no table, so
 * columns are still only names here. */
#ifndef CLI_H
#define CLI_H

#include "../table/table.h"
#include "dci.h"

/* ---- values.c: numbers and lists ------------------------------------------------------------- */

/* The place of the word in a list like "a|b|c", or -1. */
int parse_choice(const char *word, const char *list);

/* Digits, and if `scaled` perhaps K, M or G for a power of 1024. A size is at least 1. */
int parse_whole(const char *text, int scaled, uint64_t *value);
int parse_size(const char *text, int scaled, size_t *size);

/* Returns what follows a finite number, or NULL. */
const char *take_real(const char *text, double *value);

int parse_positive(const char *text, double *value);
int parse_codes(const char *list, table_codes *codes);

/* Returns the number of LOW:HIGH pairs, or 0 if the list is malformed. Stores them unless `low` is
 * NULL. */
size_t parse_bounds(const char *list, double *low, double *high);

/* ---- law.c: what --target says of an output, and --guess of a parameter ---------------------- */

typedef enum { LAW_NORMAL, LAW_UNIFORM, LAW_LOGNORMAL, LAW_LOGUNIFORM, LAW_MEAN } law_kind;

typedef struct {
    table_span column;
    const char *text; /* after the equals sign */
    law_kind kind;
    double a, b; /* its two numbers */
    size_t axis; /* the output, once the runs are read */
} law;

enum { MOST_GUESSES = 256 };

/* The columns that a file of runs has besides the model's. */
#define WEIGHT_NAME "initial_weight"
#define STATUS_NAME "run_status"

typedef struct {
    size_t count;
    law list[MOST_GUESSES];
} guess_list;

/* The word must outlive what these two make of it. */
int parse_target(const char *word, law *l, message *error);
int add_guess(const char *word, guess_list *guesses, message *error);

/* ---- event.c: what --event asks -------------------------------------------------------------- */

typedef struct {
    const char *text;
    table_span column;
    int above, or_equal;
    double limit;
} event;

int parse_event(const char *word, event *e, message *error);

/* ---- flags.c: the list of flags -------------------------------------------------------------- */

/* In the order of the library's enums. */
#define METHOD_NAMES "binned|naive|smooth|density|entropy"
#define AXES_NAMES "auto|given|principal"
#define CELLS_NAMES "auto|grid|kmeans"
#define CRITERION_NAMES "symmetric|corner"
#define BANDWIDTH_NAMES "scott|silverman"

/* The methods that a flag applies to. */
enum {
    FOR_BINNED = 1 << DCI_METHOD_BINNED,
    FOR_SMOOTH = 1 << DCI_METHOD_SMOOTH,
    FOR_DENSITY = 1 << DCI_METHOD_DENSITY,
    FOR_ENTROPY = 1 << DCI_METHOD_ENTROPY,
    FOR_CHOOSING = FOR_ENTROPY << 1, /* --choose, which weights nothing */
    FOR_OPTIMAL = FOR_BINNED | FOR_SMOOTH | 1 << DCI_METHOD_NAIVE,
    FOR_WEIGHING = FOR_OPTIMAL | FOR_DENSITY | FOR_ENTROPY,
    FOR_ANY = FOR_WEIGHING | FOR_CHOOSING
};

typedef enum {
    FLAG_OUTPUTS,
    FLAG_PARAMETERS,
    FLAG_INPUTS,
    FLAG_PREDICTED_WEIGHT,
    FLAG_OBSERVED_WEIGHT,
    FLAG_SKIP_FAILED,
    FLAG_FAILED_VALUE,
    FLAG_DECIMAL,
    FLAG_HEADER_LINE,
    FLAG_SKIP_LINES,
    FLAG_NOISE,
    FLAG_LIMITS,
    FLAG_PERIOD,
    FLAG_TARGET,
    FLAG_GUESS,
    FLAG_RUN,
    FLAG_JOBS,
    FLAG_TIMEOUT,
    FLAG_PROPOSE,
    FLAG_ESS,
    FLAG_BUDGET,
    FLAG_METHOD,
    FLAG_AXES,
    FLAG_CELLS,
    FLAG_BINS,
    FLAG_RANGE,
    FLAG_CENTRES,
    FLAG_SEED,
    FLAG_SMOOTHING,
    FLAG_BANDWIDTH,
    FLAG_CRITERION,
    FLAG_BOX,
    FLAG_MAX_ITERATIONS,
    FLAG_MATRIX_LIMIT,
    FLAG_REPLICATES,
    FLAG_EVENT,
    FLAG_RESAMPLE,
    FLAG_CHOOSE,
    FLAG_SPECIMENS,
    FLAG_JSON,
    FLAG_PLOT,
    FLAG_HELP,
    FLAG_VERSION,
    FLAG_COUNT
} flag_id;

typedef struct {
    const char *name, *value; /* value is NULL for a switch */
    int methods;
    const char *expected, *help;
} flag_entry;

extern const flag_entry FLAGS[FLAG_COUNT];

/* The flag in a word such as --bins or --bins=5, or FLAG_COUNT. */
flag_id find_flag(const char *word);

/* The first flag given that is for none of these methods, or FLAG_COUNT. Here and below, `given`
 * holds the value of each flag, the name of a switch, or NULL for one that was not given. */
flag_id foreign_flag(const char **given, int methods);

/* ---- sensors.c: the lists of --noise, --limits and --period ---------------------------------- */

/* Takes the first COLUMN=VALUE of flag f's list. Returns the comma or the terminator after it, or
 * NULL. The two `values` get the constant noise and its share, or the limits, or the period. */
const char *take_sensor(flag_id f, const char *list, table_span *column, double *values);

int is_sensor_list(flag_id f, const char *list);

/* ---- settings.c: what the flags ask for ------------------------------------------------------ */

enum { MOST_TABLES = 64, MOST_LAWS = 512, MOST_EVENTS = 64 };

typedef struct {
    const char *path;   /* "-" is standard input */
    const char *weight; /* the column of initial weights, or NULL */
    table_lines lines;
} source;

enum { DEFAULT_ESS = 400, MOST_ESS = 100000000 };

/* A text is NULL, and a count 0, if its flag was not given. */
typedef struct {
    source predicted, inputs, observed[MOST_TABLES];
    law laws[MOST_LAWS];
    event events[MOST_EVENTS];
    size_t tables, law_count, event_count;
    guess_list guesses;
    const char *command;  /* of --run */
    size_t jobs, propose; /* jobs is at least 1 */
    double timeout;       /* in seconds */
    double ess;           /* this and the budget have their defaults if runs are to be added */
    size_t budget;
    const char *outputs, *parameters;              /* lists of columns */
    const char *noise, *limits, *period;           /* lists of COLUMN=VALUE */
    const char *range, *box;                       /* lists of LOW:HIGH */
    const char *centres, *plot, *json, *specimens; /* paths */
    size_t replicates, resample, choose;
    int skip_failed, help, version;
    char decimal;
    table_codes codes;
    dci_options options;      /* without its arrays, which need the tables */
    const char *entropy_need; /* what made the command choose that method */
    int method_open;          /* no flag settles the method, so the outputs will */
} settings;

static inline int adds_runs(const settings *s) { return s->command || s->propose; }

int apply_flags(const char **given, settings *s, message *error);

/* ---- method.c: which method is used ---------------------------------------------------------- */

const char *method_name(dci_method method, message *name);
int choose_method(const char **given, settings *s, message *error);

/* ---- checks.c: flags and files that do not go together --------------------------------------- */

int check_tables(const settings *s, message *error);
int check_study(const char **given, const settings *s, message *error);
int check_flags(const char **given, const settings *s, message *error);
int check_paths(const settings *s, message *error);

/* ---- arguments.c: all of the above in order -------------------------------------------------- */

int parse_settings(int argc, char **argv, settings *s, message *error);

/* ---- help.c ---------------------------------------------------------------------------------- */

void print_help(FILE *file);

/* ---- progress.c: one line that rewrites itself ----------------------------------------------- */

typedef struct {
    FILE *file;     /* NULL shows nothing */
    char shown[72]; /* narrower than any terminal, so that it never wraps */
} progress_line;

void progress_show(progress_line *line, const char *text); /* "" clears the line */
int progress_callback(const dci_progress *progress, void *line);

#endif
