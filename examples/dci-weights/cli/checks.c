/* Refuses flags and files that do not go together. */
#include "cli.h"

#include <string.h>

int check_tables(const settings *s, message *error)
{
    if (!s->choose)
        return (s->predicted.path && (s->tables || s->law_count)) ||
               say(error, "two tables are needed: PREDICTED OBSERVED, or one and a --target");
    if (!s->predicted.path || s->tables)
        return say(error, "--choose takes one table, of runs, and no observations");
    return s->outputs || s->parameters ||
           say(error, "--choose needs the candidates as --outputs, or else --parameters");
}

/* Pairs of flags, of which the first needs the second, or rules it out. */
static const flag_id NEEDS[][2] = {{FLAG_RUN, FLAG_GUESS}, {FLAG_PROPOSE, FLAG_GUESS},
                                   {FLAG_ESS, FLAG_GUESS}, {FLAG_BUDGET, FLAG_GUESS},
                                   {FLAG_JOBS, FLAG_RUN},  {FLAG_TIMEOUT, FLAG_RUN}};
static const flag_id RULES_OUT[][2] = {
    {FLAG_GUESS, FLAG_PARAMETERS},       {FLAG_GUESS, FLAG_INPUTS},
    {FLAG_GUESS, FLAG_PREDICTED_WEIGHT}, {FLAG_PROPOSE, FLAG_RUN},
    {FLAG_PROPOSE, FLAG_REPLICATES},     {FLAG_PROPOSE, FLAG_EVENT},
    {FLAG_PROPOSE, FLAG_RESAMPLE},       {FLAG_PROPOSE, FLAG_SPECIMENS},
    {FLAG_PROPOSE, FLAG_JSON},           {FLAG_PROPOSE, FLAG_PLOT}};

int check_study(const char **given, const settings *s, message *error)
{
    for (size_t i = 0; i < sizeof NEEDS / sizeof *NEEDS; i++)
        if (given[NEEDS[i][0]] && !given[NEEDS[i][1]])
            return say(error, "%s needs %s", FLAGS[NEEDS[i][0]].name, FLAGS[NEEDS[i][1]].name);
    for (size_t i = 0; i < sizeof RULES_OUT / sizeof *RULES_OUT; i++)
        if (given[RULES_OUT[i][0]] && given[RULES_OUT[i][1]])
            return say(error, "%s does not go with %s", FLAGS[RULES_OUT[i][1]].name,
                       FLAGS[RULES_OUT[i][0]].name);
    const char *path = s->predicted.path;
    if (!adds_runs(s)) return 1;
    if (strcmp(path, "-") == 0) return say(error, "the runs need a file to be kept in, not -");
    for (size_t t = 0; t < s->tables; t++)
        if (same_file(path, s->observed[t].path))
            return say(error, "%s cannot hold both the runs and the observations", path);
    return (!is_file_behind(path, stdout) && !is_file_behind(path, stderr)) ||
           say(error, "%s keeps the runs, so send the output to another file", path);
}

/* A flag that would have no effect is a mistake, so it is refused. */
int check_flags(const char **given, const settings *s, message *error)
{
    const dci_options *o = &s->options;
    const flag_id f = foreign_flag(given, s->choose ? FOR_CHOOSING : 1 << o->method);
    message name;
    if (f < FLAG_COUNT && s->choose)
        return say(error, "%s does not apply to --choose", FLAGS[f].name);
    if (f < FLAG_COUNT && s->entropy_need)
        return say(error, "%s does not apply to --method entropy, which %s needs", FLAGS[f].name,
                   s->entropy_need);
    if (f < FLAG_COUNT)
        return say(error, "%s does not apply to --method %s", FLAGS[f].name,
                   method_name(o->method, &name));
    if (given[FLAG_RANGE] && o->cells != DCI_CELLS_GRID)
        return say(error, "--range needs --cells grid");
    if (given[FLAG_CENTRES] && (given[FLAG_CELLS] || given[FLAG_BINS]))
        return say(error, "--centres gives the cells, so --cells and --bins do not apply");
    if (o->axes == DCI_AXES_PRINCIPAL && (s->box || s->range || s->centres))
        return say(error, "--axes principal rules out --box, --range and --centres");
    if (s->specimens && s->tables != 1)
        return say(error, "--specimens needs one observed table%s",
                   s->tables ? ": give each in turn, as its estimates do not depend on the others"
                             : ", as a --target has no specimens");
    return s->tables || !given[FLAG_OBSERVED_WEIGHT] ||
           say(error, "--observed-weight needs an observed table");
}

/* `written` is the file of a flag, or NULL. */
static int check_written(flag_id f, const char *written, const char **read, size_t count,
                         message *error)
{
    if (written && strcmp(written, "-") == 0)
        return say(error, "%s needs a file, as the table takes standard output", FLAGS[f].name);
    if (written && is_file_behind(written, stdout))
        return say(error, "%s would overwrite %s, which takes standard output", FLAGS[f].name,
                   written);
    for (size_t i = 0; written && i < count; i++) {
        const int piped = read[i] && strcmp(read[i], "-") == 0;
        if (piped ? is_file_behind(written, stdin) : read[i] && same_file(written, read[i]))
            return say(error, "%s would overwrite %s", FLAGS[f].name, piped ? written : read[i]);
    }
    return 1;
}

int check_paths(const settings *s, message *error)
{
    const char *paths[MOST_TABLES + 5] = {s->predicted.path, s->inputs.path, s->centres};
    size_t count = 3, piped = 0;
    for (size_t t = 0; t < s->tables; t++) paths[count++] = s->observed[t].path;
    for (size_t i = 0; i < count; i++) piped += paths[i] && strcmp(paths[i], "-") == 0;
    if (piped > 1) return say(error, "only one table can come from standard input");
    paths[count] = s->plot;
    paths[count + 1] = s->json;
    return check_written(FLAG_PLOT, s->plot, paths, count, error) &&
           check_written(FLAG_JSON, s->json, paths, count + 1, error) &&
           check_written(FLAG_SPECIMENS, s->specimens, paths, count + 2, error);
}
