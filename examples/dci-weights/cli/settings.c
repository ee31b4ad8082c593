/* Reads the value of each flag that was given into the settings. */
#include "cli.h"

#include <stdlib.h>
#include <string.h>

/* More would take hours, or gigabytes, for no gain. */
enum { MOST_REPLICATES = 10000, MOST_RESAMPLED = 100000000 };
enum { MOST_PROPOSED = 1000000 };

enum { MOST_JOBS = 256 }; /* each takes two of the 1,024 files that a process may usually open */

/* This size gives spreads to 5%. A study takes some three runs for each unit, and more to start. */
enum { RUNS_FOR_EACH = 10, RUNS_TO_START = 1000 };

static void set_line(flag_id f, size_t number, table_lines *lines)
{
    if (f == FLAG_SKIP_LINES)
        lines->skip = number;
    else
        lines->header = number ? number : TABLE_NO_HEADER;
}

/* One number for every table, or a list that may have gaps: for the tables in the order given, and
 * then for --inputs. */
static int parse_lines(flag_id f, const char *list, settings *s)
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

/* Returns whether the value is one that the flag takes. */
static int set_option(flag_id f, const char *value, settings *s)
{
    dci_options *o = &s->options;
    int place;
    switch (f) {
    case FLAG_METHOD:
        if ((place = parse_choice(value, METHOD_NAMES)) >= 0) o->method = (dci_method)place;
        return place >= 0;
    case FLAG_AXES:
        if ((place = parse_choice(value, AXES_NAMES)) >= 0) o->axes = (dci_axes)place;
        return place >= 0;
    case FLAG_CELLS:
        if ((place = parse_choice(value, CELLS_NAMES)) >= 0) o->cells = (dci_cells)place;
        return place >= 0;
    case FLAG_CRITERION:
        if ((place = parse_choice(value, CRITERION_NAMES)) >= 0)
            o->criterion = (dci_criterion)place;
        return place >= 0;
    case FLAG_BANDWIDTH:
        if ((place = parse_choice(value, BANDWIDTH_NAMES)) >= 0)
            o->bandwidth = (dci_bandwidth)place;
        return place >= 0 || parse_positive(value, &o->bandwidth_factor);
    case FLAG_BINS:
        return parse_size(value, 0, &o->bins);
    case FLAG_SEED:
        return parse_whole(value, 0, &o->seed);
    case FLAG_SMOOTHING:
        return parse_positive(value, &o->smoothing);
    case FLAG_MAX_ITERATIONS:
        return parse_size(value, 0, &o->max_iterations);
    case FLAG_MATRIX_LIMIT:
        return parse_size(value, 1, &o->matrix_limit);
    case FLAG_REPLICATES:
        return parse_size(value, 0, &s->replicates) && s->replicates > 1 &&
               s->replicates <= MOST_REPLICATES;
    case FLAG_RESAMPLE:
        return parse_size(value, 0, &s->resample) && s->resample <= MOST_RESAMPLED;
    case FLAG_CHOOSE:
        return parse_size(value, 0, &s->choose);
    case FLAG_JOBS:
        return parse_size(value, 0, &s->jobs) && s->jobs <= MOST_JOBS;
    case FLAG_TIMEOUT:
        return parse_positive(value, &s->timeout);
    case FLAG_PROPOSE:
        return parse_size(value, 0, &s->propose) && s->propose <= MOST_PROPOSED;
    case FLAG_ESS:
        return parse_positive(value, &s->ess) && s->ess >= 1 && s->ess <= MOST_ESS;
    case FLAG_BUDGET:
        return parse_size(value, 0, &s->budget);
    case FLAG_NOISE:
    case FLAG_LIMITS:
    case FLAG_PERIOD:
        return is_sensor_list(f, value);
    case FLAG_RANGE:
    case FLAG_BOX:
        return parse_bounds(value, NULL, NULL) > 0;
    case FLAG_FAILED_VALUE:
        return parse_codes(value, &s->codes);
    case FLAG_HEADER_LINE:
    case FLAG_SKIP_LINES:
        return parse_lines(f, value, s);
    case FLAG_DECIMAL:
        return parse_choice(value, "point|comma") >= 0;
    default:
        return *value != '\0';
    }
}

int apply_flags(const char **given, settings *s, message *error)
{
    for (int f = 0; f < FLAG_COUNT; f++)
        if (given[f] && !set_option((flag_id)f, given[f], s))
            return say(error, "%s needs %s, not \"%s\"", FLAGS[f].name, FLAGS[f].expected,
                       given[f]);
    s->outputs = given[FLAG_OUTPUTS];
    s->inputs.path = given[FLAG_INPUTS];
    s->predicted.weight = given[FLAG_PREDICTED_WEIGHT];
    for (size_t t = 0; t < s->tables; t++) s->observed[t].weight = given[FLAG_OBSERVED_WEIGHT];
    s->parameters = given[FLAG_PARAMETERS];
    s->noise = given[FLAG_NOISE];
    s->limits = given[FLAG_LIMITS];
    s->period = given[FLAG_PERIOD];
    s->json = given[FLAG_JSON];
    s->skip_failed = given[FLAG_SKIP_FAILED] != NULL;
    if (given[FLAG_DECIMAL]) s->decimal = strcmp(given[FLAG_DECIMAL], "comma") == 0 ? ',' : '.';
    s->range = given[FLAG_RANGE];
    s->centres = given[FLAG_CENTRES];
    s->box = given[FLAG_BOX];
    s->specimens = given[FLAG_SPECIMENS];
    s->plot = given[FLAG_PLOT];
    s->command = given[FLAG_RUN];
    if (!s->jobs) s->jobs = 1;
    if (adds_runs(s) && !given[FLAG_ESS]) s->ess = DEFAULT_ESS;
    if (adds_runs(s) && !s->budget) s->budget = (size_t)(RUNS_FOR_EACH * s->ess) + RUNS_TO_START;
    return 1;
}
