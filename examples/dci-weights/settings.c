/* The command line. One table of flags drives the parser, the checks and the help. */
#include "weights.h"

#include <stdlib.h>
#include <string.h>

/* In the order of the library's enums. */
#define METHODS "binned|naive|smooth|density|entropy"
#define AXES "auto|given|principal"
#define CELLS "auto|grid|kmeans"
#define CRITERIA "symmetric|corner"
#define BANDWIDTHS "scott|silverman"

/* The methods that a flag applies to. */
enum {
    BINNED = 1 << DCI_METHOD_BINNED,
    SMOOTH = 1 << DCI_METHOD_SMOOTH,
    DENSITY = 1 << DCI_METHOD_DENSITY,
    ENTROPY = 1 << DCI_METHOD_ENTROPY,
    CHOOSING = ENTROPY << 1, /* --choose, which weights nothing */
    OPTIMAL = BINNED | SMOOTH | 1 << DCI_METHOD_NAIVE,
    WEIGHING = OPTIMAL | DENSITY | ENTROPY,
    ANY = WEIGHING | CHOOSING
};

/* More would take hours, or gigabytes, for no gain. */
enum { MOST_REPLICATES = 10000, MOST_RESAMPLED = 100000000 };

typedef enum {
    OUTPUTS,
    PARAMETERS,
    INPUTS,
    PREDICTED_WEIGHT,
    OBSERVED_WEIGHT,
    SKIP_FAILED,
    FAILED_VALUE,
    DECIMAL,
    HEADER_LINE,
    SKIP_LINES,
    NOISE,
    TARGET,
    METHOD,
    AXES_KIND,
    CELL_KIND,
    BINS,
    RANGE,
    CENTRES,
    SEED,
    SMOOTHING,
    BANDWIDTH,
    CRITERION,
    BOX,
    MAX_ITERATIONS,
    MATRIX_LIMIT,
    REPLICATES,
    RESAMPLE,
    CHOOSE,
    JSON,
    PLOT,
    HELP,
    VERSION,
    FLAG_COUNT
} flag;

#define COLUMN "a column's name or number"
#define COUNT "a whole number from 1"
#define LINES "a whole number, or one for each table, as in 3,1 or ,1"
#define BOUNDS "LOW:HIGH for each output, such as 0:1,-5:5"

/* clang-format off */
static const struct {
    const char *name, *value; /* value is NULL for a switch */
    int methods;
    const char *expected, *help;
} flags[FLAG_COUNT] = {
    [OUTPUTS] = {"--outputs", "COLUMN,...", ANY, "a list of columns",
        "the outputs in PREDICTED; allows no header"},
    [PARAMETERS] = {"--parameters", "COLUMN,...", ANY, "a list of columns",
        "the parameters (default: the other numbers)"},
    [INPUTS] = {"--inputs", "FILE", ANY, "a file",
        "the parameters, row for row with PREDICTED"},
    [PREDICTED_WEIGHT] = {"--predicted-weight", "COLUMN", ANY, COLUMN,
        "initial weights of the runs"},
    [OBSERVED_WEIGHT] = {"--observed-weight", "COLUMN", WEIGHING, COLUMN,
        "weights of the observations"},
    [SKIP_FAILED] = {"--skip-failed", NULL, ANY, NULL,
        "give rows with a missing value weight 0"},
    [FAILED_VALUE] = {"--failed-value", "X,...", ANY, "a number such as -9999, or up to 8",
        "skip rows with this code, such as -9999"},
    [DECIMAL] = {"--decimal", "point|comma", ANY, "point or comma",
        "the decimal mark, where a file leaves it open"},
    [HEADER_LINE] = {"--header-line", "N[,N]", ANY, LINES,
        "the line that names the columns; 0 for none"},
    [SKIP_LINES] = {"--skip-lines", "N[,N]", ANY, LINES,
        "pass over the first N lines"},
    [NOISE] = {"--noise", "COLUMN=SD,...", ENTROPY | CHOOSING,
        "COLUMN=SD for some outputs, such as T1=0.5,T2=0.2",
        "standard deviation of each sensor's error"},
    [TARGET] = {"--target", "COLUMN=LAW", WEIGHING, "COLUMN=LAW, such as 'T=normal(300,5)'",
        "a law for an output, as below; may be repeated"},
    [METHOD] = {"--method", "NAME", WEIGHING, METHODS,
        "binned (default), entropy, naive, smooth, density"},
    [AXES_KIND] = {"--axes", "NAME", ANY, AXES,
        "auto (default), given, or principal components"},
    [CELL_KIND] = {"--cells", "NAME", BINNED, CELLS,
        "binned: auto (default), grid or kmeans"},
    [BINS] = {"--bins", "N", BINNED, COUNT,
        "binned: most cells; for a grid, on each axis"},
    [RANGE] = {"--range", "LOW:HIGH,...", BINNED, BOUNDS,
        "grid: its extent (default: that of the runs)"},
    [CENTRES] = {"--centres", "FILE", BINNED, "a file",
        "binned: a table of your own cell centres"},
    [SEED] = {"--seed", "N", ANY, "a whole number from 0",
        "seed for every random choice (default 0)"},
    [SMOOTHING] = {"--smoothing", "X", SMOOTH, "a positive number",
        "smooth: strength of the penalty (default 1)"},
    [BANDWIDTH] = {"--bandwidth", "RULE|X", DENSITY, BANDWIDTHS " or a positive number",
        "density: scott (default), silverman, or a factor"},
    [CRITERION] = {"--criterion", "NAME", OPTIMAL, CRITERIA,
        "symmetric (default), or corner as in the paper"},
    [BOX] = {"--box", "LOW:HIGH,...", OPTIMAL, BOUNDS,
        "integrate the criterion over this box"},
    [MAX_ITERATIONS] = {"--max-iterations", "N", OPTIMAL | ENTROPY, COUNT,
        "limit for the solver"},
    [MATRIX_LIMIT] = {"--matrix-limit", "BYTES", OPTIMAL, "a size such as 500M or 2G",
        "memory for the QP solver's matrix (default 1G)"},
    [REPLICATES] = {"--replicates", "N", WEIGHING, "a whole number from 2 to 10000",
        "standard errors from N more solves, such as 20"},
    [RESAMPLE] = {"--resample", "N", WEIGHING, "a whole number from 1 to 100000000",
        "write N rows drawn by weight, without weights"},
    [CHOOSE] = {"--choose", "K", CHOOSING, COUNT,
        "rank the K outputs that are best to measure"},
    [JSON] = {"--json", "FILE", ANY, "a file",
        "also write the whole report, for scripts"},
    [PLOT] = {"--plot", "FILE", WEIGHING, "a file",
        "also draw the distributions, as SVG"},
    [HELP] = {"--help", NULL, ANY, NULL, "show this text"},
    [VERSION] = {"--version", NULL, ANY, NULL, "show the version"}};
/* clang-format on */

/* ---- Values ---------------------------------------------------------------------------------- */

static void set_line(flag f, size_t number, table_lines *lines)
{
    if (f == SKIP_LINES)
        lines->skip = number;
    else
        lines->header = number ? number : TABLE_NO_HEADER;
}

/* One number for every table, or a list that may have gaps: for the tables in the order given, and
 * then for --inputs. */
static int parse_lines(flag f, const char *list, settings *s)
{
    const int shared = !strchr(list, ',');
    const size_t last = s->tables + 1;
    if (!list[strspn(list, ",")] || list[strspn(list, ",0123456789")]) return 0;
    for (size_t i = 0; i <= last; i++) {
        source *from = i == 0 ? &s->predicted : i == last ? &s->inputs : &s->observed[i - 1];
        const size_t length = strcspn(list, ",");
        if (length > 9) return 0; /* more lines than a file can have */
        if (length) {
            const int alone = !from->lines.header && !from->lines.skip;
            from->lines.shared = shared && (alone || from->lines.shared);
            set_line(f, strtoul(list, NULL, 10), &from->lines);
        }
        if (!shared) list += length + (list[length] && i < last);
    }
    return shared || !*list;
}

static int is_noise_list(const char *list)
{
    table_span column;
    double deviation;
    while ((list = take_noise(list, &column, &deviation)) != NULL && *list) list++;
    return list != NULL;
}

/* Returns whether the value is one that the flag takes. */
static int set_option(flag f, const char *value, settings *s)
{
    dci_options *o = &s->options;
    int place;
    switch (f) {
    case METHOD:
        if ((place = parse_choice(value, METHODS)) >= 0) o->method = (dci_method)place;
        return place >= 0;
    case AXES_KIND:
        if ((place = parse_choice(value, AXES)) >= 0) o->axes = (dci_axes)place;
        return place >= 0;
    case CELL_KIND:
        if ((place = parse_choice(value, CELLS)) >= 0) o->cells = (dci_cells)place;
        return place >= 0;
    case CRITERION:
        if ((place = parse_choice(value, CRITERIA)) >= 0) o->criterion = (dci_criterion)place;
        return place >= 0;
    case BANDWIDTH:
        if ((place = parse_choice(value, BANDWIDTHS)) >= 0) o->bandwidth = (dci_bandwidth)place;
        return place >= 0 || parse_positive(value, &o->bandwidth_factor);
    case BINS:
        return parse_size(value, 0, &o->bins);
    case SEED:
        return parse_whole(value, 0, &o->seed);
    case SMOOTHING:
        return parse_positive(value, &o->smoothing);
    case MAX_ITERATIONS:
        return parse_size(value, 0, &o->max_iterations);
    case MATRIX_LIMIT:
        return parse_size(value, 1, &o->matrix_limit);
    case REPLICATES:
        return parse_size(value, 0, &s->replicates) && s->replicates > 1 &&
               s->replicates <= MOST_REPLICATES;
    case RESAMPLE:
        return parse_size(value, 0, &s->resample) && s->resample <= MOST_RESAMPLED;
    case CHOOSE:
        return parse_size(value, 0, &s->choose);
    case NOISE:
        return is_noise_list(value);
    case RANGE:
    case BOX:
        return parse_bounds(value, NULL, NULL) > 0;
    case FAILED_VALUE:
        return parse_codes(value, &s->codes);
    case HEADER_LINE:
    case SKIP_LINES:
        return parse_lines(f, value, s);
    case DECIMAL:
        return parse_choice(value, "point|comma") >= 0;
    default:
        return *value != '\0';
    }
}

/* ---- Words ----------------------------------------------------------------------------------- */

static flag find_flag(const char *word)
{
    const size_t length = strcspn(word, "=");
    if (strcmp(word, "-h") == 0) return HELP;
    int f = 0;
    while (f < FLAG_COUNT && (strncmp(word, flags[f].name, length) != 0 || flags[f].name[length]))
        f++;
    return (flag)f;
}

static int take_law(const char *word, settings *s, message *error)
{
    if (s->law_count == MOST_LAWS)
        return say(error, "--target may be given %d times at most", MOST_LAWS);
    return parse_law(word, &s->laws[s->law_count++], error);
}

static int take_path(const char *word, settings *s, message *error)
{
    if (s->tables == MOST_TABLES)
        return say(error, "there may be %d observed tables at most", MOST_TABLES);
    *(s->predicted.path ? &s->observed[s->tables++].path : &s->predicted.path) = word;
    return 1;
}

/* Records the flag at argv[*i] in `given`, and moves *i on if its value is the next word. */
static int take_flag(int argc, char **argv, int *i, const char **given, settings *s, message *error)
{
    const char *word = argv[*i], *value = strchr(word, '=');
    const flag f = find_flag(word);
    if (f == FLAG_COUNT) return say(error, "unknown flag %s", word);
    const char *name = flags[f].name;
    if (given[f] && f != TARGET) return say(error, "%s is given twice", name);
    if (!flags[f].value) {
        given[f] = name;
        return !value || say(error, "%s takes no value", name);
    }
    if (!value && (*i + 1 == argc || strncmp(argv[*i + 1], "--", 2) == 0))
        return say(error, "%s needs %s", name, flags[f].expected);
    given[f] = value ? value + 1 : argv[++*i];
    return f != TARGET || take_law(given[f], s, error);
}

/* The first flag given that is for none of these methods, or FLAG_COUNT. */
static flag foreign_flag(const char **given, int methods)
{
    int f = 0;
    while (f < FLAG_COUNT && (!given[f] || flags[f].methods & methods)) f++;
    return (flag)f;
}

/* What no other method can take, or NULL. */
static const char *need_for_entropy(const settings *s)
{
    if (s->noise) return "--noise";
    if (s->tables > 1) return "a second observed table";
    for (size_t i = 0; i < s->law_count; i++)
        if (s->laws[i].kind == LAW_MEAN) return "a mean as --target";
    return s->tables && s->law_count ? "a --target beside a table" : NULL;
}

/* The other methods can take several laws, but only as independent, so they must be asked for. */
static int choose_method(const char **given, settings *s, message *error)
{
    const char *need = need_for_entropy(s);
    if (given[METHOD])
        return !need || s->options.method == DCI_METHOD_ENTROPY ||
               say(error, "%s needs --method entropy, not %s", need, given[METHOD]);
    if (!need && s->law_count > 1 && foreign_flag(given, ENTROPY) == FLAG_COUNT)
        need = "a second --target";
    if (need) s->options.method = DCI_METHOD_ENTROPY;
    s->entropy_need = need;
    return 1;
}

/* A flag that would have no effect is a mistake, so it is refused. */
static int check_flags(const char **given, const settings *s, message *error)
{
    const dci_options *o = &s->options;
    const flag f = foreign_flag(given, s->choose ? CHOOSING : 1 << o->method);
    if (f < FLAG_COUNT && s->choose)
        return say(error, "%s does not apply to --choose", flags[f].name);
    if (f < FLAG_COUNT && s->entropy_need)
        return say(error, "%s does not apply to --method entropy, which %s needs", flags[f].name,
                   s->entropy_need);
    if (f < FLAG_COUNT)
        return say(error, "%s does not apply to --method %s", flags[f].name,
                   method_name(o->method));
    if (given[RANGE] && o->cells != DCI_CELLS_GRID) return say(error, "--range needs --cells grid");
    if (given[CENTRES] && (given[CELL_KIND] || given[BINS]))
        return say(error, "--centres gives the cells, so --cells and --bins do not apply");
    if (o->axes == DCI_AXES_PRINCIPAL && (s->box || s->range || s->centres))
        return say(error, "--axes principal rules out --box, --range and --centres");
    return s->tables || !given[OBSERVED_WEIGHT] ||
           say(error, "--observed-weight needs an observed table");
}

static int check_tables(const settings *s, message *error)
{
    if (!s->choose)
        return (s->predicted.path && (s->tables || s->law_count)) ||
               say(error, "two tables are needed: PREDICTED OBSERVED, or one and a --target");
    if (!s->predicted.path || s->tables)
        return say(error, "--choose takes one table, of runs, and no observations");
    return s->outputs || s->parameters ||
           say(error, "--choose needs the candidates as --outputs, or else --parameters");
}

/* `written` is the file of a flag, or NULL. */
static int check_written(flag f, const char *written, const char **read, size_t count,
                         message *error)
{
    if (written && strcmp(written, "-") == 0)
        return say(error, "%s needs a file, as the table takes standard output", flags[f].name);
    for (size_t i = 0; written && i < count; i++)
        if (read[i] && same_file(written, read[i]))
            return say(error, "%s would overwrite %s", flags[f].name, read[i]);
    return 1;
}

static int check_paths(const settings *s, message *error)
{
    const char *paths[MOST_TABLES + 4] = {s->predicted.path, s->inputs.path, s->centres};
    size_t count = 3, piped = 0;
    for (size_t t = 0; t < s->tables; t++) paths[count++] = s->observed[t].path;
    for (size_t i = 0; i < count; i++) piped += paths[i] && strcmp(paths[i], "-") == 0;
    if (piped > 1) return say(error, "only one table can come from standard input");
    paths[count] = s->plot;
    return check_written(PLOT, s->plot, paths, count, error) &&
           check_written(JSON, s->json, paths, count + 1, error);
}

static int apply_flags(const char **given, settings *s, message *error)
{
    for (int f = 0; f < FLAG_COUNT; f++)
        if (given[f] && !set_option((flag)f, given[f], s))
            return say(error, "%s needs %s, not \"%s\"", flags[f].name, flags[f].expected,
                       given[f]);
    s->outputs = given[OUTPUTS];
    s->inputs.path = given[INPUTS];
    s->predicted.weight = given[PREDICTED_WEIGHT];
    for (size_t t = 0; t < s->tables; t++) s->observed[t].weight = given[OBSERVED_WEIGHT];
    s->parameters = given[PARAMETERS];
    s->noise = given[NOISE];
    s->json = given[JSON];
    s->skip_failed = given[SKIP_FAILED] != NULL;
    if (given[DECIMAL]) s->decimal = strcmp(given[DECIMAL], "comma") == 0 ? ',' : '.';
    s->range = given[RANGE];
    s->centres = given[CENTRES];
    s->box = given[BOX];
    s->plot = given[PLOT];
    return check_tables(s, error) && (s->choose || choose_method(given, s, error)) &&
           check_flags(given, s, error);
}

int parse_settings(int argc, char **argv, settings *s, message *error)
{
    const char *given[FLAG_COUNT] = {0};
    int flags_ended = 0;
    *s = (settings){0};
    for (int i = 1; i < argc; i++) {
        const char *word = argv[i];
        if (!flags_ended && strcmp(word, "--") == 0) {
            flags_ended = 1;
        } else if (!flags_ended && word[0] == '-' && word[1]) {
            if (!take_flag(argc, argv, &i, given, s, error)) return 0;
        } else if (!take_path(word, s, error)) {
            return 0;
        }
    }
    s->help = given[HELP] != NULL;
    s->version = given[VERSION] != NULL;
    return s->help || s->version || (apply_flags(given, s, error) && check_paths(s, error));
}

/* ---- Text ------------------------------------------------------------------------------------ */

const char *method_name(dci_method method)
{
    static const char *const names[] = {"binned", "naive", "smooth", "density", "entropy"};
    return names[method];
}

/* The flag whose name starts that of a field of dci_options, or FLAG_COUNT. */
static flag flag_for_field(const char *field)
{
    for (int f = 0; f < FLAG_COUNT; f++) {
        const char *name = flags[f].name + 2;
        size_t i = 0;
        while (name[i] && field[i] == (name[i] == '-' ? '_' : name[i])) i++;
        if (!name[i]) return (flag)f;
    }
    return FLAG_COUNT;
}

void reword_option(const char *original, message *reworded)
{
    static const char prefix[] = "options.";
    const char *start = strstr(original, prefix), *field = start ? start + strlen(prefix) : "";
    const flag f = flag_for_field(field);
    if (f == FLAG_COUNT)
        say(reworded, "%s", original);
    else
        say(reworded, "%.*s%s%s", (int)(start - original), original, flags[f].name,
            field + strcspn(field, " ,;:."));
}

void print_help(FILE *file)
{
    static const char *const headings[FLAG_COUNT] = {[OUTPUTS] = "Tables",
                                                     [NOISE] = "Measurements",
                                                     [METHOD] = "Method",
                                                     [REPLICATES] = "Results"};
    fputs("Usage: dci-weights [FLAGS] PREDICTED OBSERVED... > weighted.csv\n"
          "       dci-weights [FLAGS] --target COLUMN=LAW PREDICTED > weighted.csv\n"
          "       dci-weights [FLAGS] --choose K --outputs COLUMN,... PREDICTED\n\n"
          "Weights the model runs in PREDICTED so that their outputs follow OBSERVED.\n"
          "The column names in OBSERVED select the outputs in PREDICTED, whose other\n"
          "numeric columns are the parameters. Each further table is another experiment.\n"
          "With --method entropy a blank in one means \"not measured\". Any one table may\n"
          "be - for standard input.\n\n"
          "Standard output gets PREDICTED as CSV, with a last column \"weight\".\n"
          "Standard error gets the verdict, and each parameter before and after.\n",
          file);
    for (int f = 0; f < FLAG_COUNT; f++) {
        if (headings[f]) fprintf(file, "\n%s:\n", headings[f]);
        fprintf(file, "  %s %-*s %s\n", flags[f].name, 26 - (int)strlen(flags[f].name),
                flags[f].value ? flags[f].value : "", flags[f].help);
    }
    fputs("\nA LAW is normal(MEAN,SD), uniform(LOW,HIGH), lognormal(MU,SIGMA) or\n"
          "mean(VALUE,ERROR). Quote it, as in --target 'T=normal(300,5)'.\n"
          "A COLUMN is a name, or a number from 1. The separator, the encoding and the\n"
          "header are found from the file, which may have 1 GiB and 16,384 columns.\n"
          "Line numbers may be given for each table: PREDICTED,OBSERVED...,INPUTS.\n\n"
          "Exit status: 0 fine, 1 error, 2 usage, 3 written with a warning.\n",
          file);
}
