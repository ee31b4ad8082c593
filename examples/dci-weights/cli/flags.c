/* Lists the flags, for the parser, the checks and the help, and looks them up. */
#include "cli.h"

#include <string.h>

#define COLUMN "a column's name or number"
#define COUNT "a whole number from 1"
#define LINES "a whole number, or one for each table, as in 3,1 or ,1"
#define BOUNDS "LOW:HIGH for each output, such as 0:1,-5:5"

/* clang-format off */
const flag_entry FLAGS[FLAG_COUNT] = {
    [FLAG_OUTPUTS] = {"--outputs", "COLUMN,...", FOR_ANY, "a list of columns",
        "the outputs in PREDICTED; allows no header"},
    [FLAG_PARAMETERS] = {"--parameters", "COLUMN,...", FOR_ANY, "a list of columns",
        "the parameters (default: the other numbers)"},
    [FLAG_INPUTS] = {"--inputs", "FILE", FOR_ANY, "a file",
        "the parameters, row for row with PREDICTED"},
    [FLAG_PREDICTED_WEIGHT] = {"--predicted-weight", "COLUMN", FOR_ANY, COLUMN,
        "initial weights of the runs"},
    [FLAG_OBSERVED_WEIGHT] = {"--observed-weight", "COLUMN", FOR_WEIGHING, COLUMN,
        "weights of the observations"},
    [FLAG_SKIP_FAILED] = {"--skip-failed", NULL, FOR_ANY, NULL,
        "give rows with a missing value weight 0"},
    [FLAG_FAILED_VALUE] = {"--failed-value", "X,...", FOR_ANY, "a number such as -9999, or up to 8",
        "skip rows with this code, such as -9999"},
    [FLAG_DECIMAL] = {"--decimal", "point|comma", FOR_ANY, "point or comma",
        "the decimal mark, where a file leaves it open"},
    [FLAG_HEADER_LINE] = {"--header-line", "N[,N]", FOR_ANY, LINES,
        "the line that names the columns; 0 for none"},
    [FLAG_SKIP_LINES] = {"--skip-lines", "N[,N]", FOR_ANY, LINES,
        "pass over the first N lines"},
    [FLAG_NOISE] = {"--noise", "COLUMN=SD,...", FOR_ENTROPY | FOR_CHOOSING,
        "COLUMN=SD for some outputs, such as T1=0.5,T2=3%,T3=0.1+3%",
        "each sensor's error, as 0.5, 3% or 0.1+3%"},
    [FLAG_LIMITS] = {"--limits", "COLUMN=LOW:HIGH", FOR_ENTROPY | FOR_CHOOSING,
        "COLUMN=LOW:HIGH for some outputs, such as c=0.05:,v=:10,T=0:100",
        "where readings stop; either may be left out"},
    [FLAG_PERIOD] = {"--period", "COLUMN=P,...", FOR_ENTROPY | FOR_CHOOSING,
        "COLUMN=PERIOD for some outputs, such as phase=360,hour=24",
        "for angles and times of day, such as 360"},
    [FLAG_TARGET] = {"--target", "COLUMN=LAW", FOR_WEIGHING,
        "COLUMN=LAW, such as 'T=normal(300,5)'",
        "a law for an output, as below; may be repeated"},
    [FLAG_GUESS] = {"--guess", "NAME=LAW", FOR_ENTROPY,
        "NAME=LAW, such as 'load=uniform(20,80)'",
        "a parameter and its initial law; one for each"},
    [FLAG_RUN] = {"--run", "COMMAND", FOR_ENTROPY, "a command",
        "run the model, and add its runs to PREDICTED"},
    [FLAG_JOBS] = {"--jobs", "N", FOR_ENTROPY, "a whole number from 1 to 256",
        "keep N runs going at once (default 1)"},
    [FLAG_TIMEOUT] = {"--timeout", "SECONDS", FOR_ENTROPY, "a positive number",
        "end a run that takes longer, as failed"},
    [FLAG_PROPOSE] = {"--propose", "N", FOR_ENTROPY, "a whole number from 1 to 1000000",
        "instead of --run: write N rows to run next"},
    [FLAG_ESS] = {"--ess", "N", FOR_ENTROPY, "a number from 1 to 100000000",
        "effective sample size to reach (default 400)"},
    [FLAG_BUDGET] = {"--budget", "N", FOR_ENTROPY, COUNT,
        "most runs in all (default 10 ESS + 1000)"},
    [FLAG_METHOD] = {"--method", "NAME", FOR_WEIGHING, METHOD_NAMES,
        "entropy, binned, naive, smooth or density"},
    [FLAG_AXES] = {"--axes", "NAME", FOR_ANY, AXES_NAMES,
        "auto (default), given, or principal components"},
    [FLAG_CELLS] = {"--cells", "NAME", FOR_BINNED, CELLS_NAMES,
        "binned: auto (default), grid or kmeans"},
    [FLAG_BINS] = {"--bins", "N", FOR_BINNED, COUNT,
        "binned: most cells; for a grid, on each axis"},
    [FLAG_RANGE] = {"--range", "LOW:HIGH,...", FOR_BINNED, BOUNDS,
        "grid: its extent (default: that of the runs)"},
    [FLAG_CENTRES] = {"--centres", "FILE", FOR_BINNED, "a file",
        "binned: a table of your own cell centres"},
    [FLAG_SEED] = {"--seed", "N", FOR_ANY, "a whole number from 0",
        "seed for every random choice (default 0)"},
    [FLAG_SMOOTHING] = {"--smoothing", "X", FOR_SMOOTH, "a positive number",
        "smooth: strength of the penalty (default 1)"},
    [FLAG_BANDWIDTH] = {"--bandwidth", "RULE|X", FOR_DENSITY,
        BANDWIDTH_NAMES " or a positive number",
        "density: scott (default), silverman, or a factor"},
    [FLAG_CRITERION] = {"--criterion", "NAME", FOR_OPTIMAL, CRITERION_NAMES,
        "symmetric (default), or corner as in the paper"},
    [FLAG_BOX] = {"--box", "LOW:HIGH,...", FOR_OPTIMAL, BOUNDS,
        "integrate the criterion over this box"},
    [FLAG_MAX_ITERATIONS] = {"--max-iterations", "N", FOR_OPTIMAL | FOR_ENTROPY, COUNT,
        "limit for the solver"},
    [FLAG_MATRIX_LIMIT] = {"--matrix-limit", "BYTES", FOR_OPTIMAL, "a size such as 500M or 2G",
        "memory for the QP solver's matrix (default 1G)"},
    [FLAG_REPLICATES] = {"--replicates", "N", FOR_WEIGHING, "a whole number from 2 to 10000",
        "standard errors from N more solves, such as 20"},
    [FLAG_EVENT] = {"--event", "COLUMN>X", FOR_WEIGHING, "a condition such as 'delay>650'",
        "its probability; or <, >=, <=; may be repeated"},
    [FLAG_RESAMPLE] = {"--resample", "N", FOR_WEIGHING, "a whole number from 1 to 100000000",
        "write N rows drawn by weight, without weights"},
    [FLAG_CHOOSE] = {"--choose", "K", FOR_CHOOSING, COUNT,
        "rank the K outputs that are best to measure"},
    [FLAG_SPECIMENS] = {"--specimens", "FILE", FOR_WEIGHING, "a file",
        "also write OBSERVED with each row's parameters"},
    [FLAG_JSON] = {"--json", "FILE", FOR_ANY, "a file",
        "also write the whole report, for scripts"},
    [FLAG_PLOT] = {"--plot", "FILE", FOR_WEIGHING, "a file",
        "also draw the distributions, as SVG"},
    [FLAG_HELP] = {"--help", NULL, FOR_ANY, NULL, "show this text"},
    [FLAG_VERSION] = {"--version", NULL, FOR_ANY, NULL, "show the version"}};
/* clang-format on */

flag_id find_flag(const char *word)
{
    const size_t length = strcspn(word, "=");
    if (strcmp(word, "-h") == 0) return FLAG_HELP;
    int f = 0;
    while (f < FLAG_COUNT && (strncmp(word, FLAGS[f].name, length) != 0 || FLAGS[f].name[length]))
        f++;
    return (flag_id)f;
}

flag_id foreign_flag(const char **given, int methods)
{
    int f = 0;
    while (f < FLAG_COUNT && (!given[f] || FLAGS[f].methods & methods)) f++;
    return (flag_id)f;
}
