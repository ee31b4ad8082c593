/* Keeps the jobs busy with the runs that the study draws, and records each as it ends. */
#include "study.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* After so many failures in a row no more runs start, and the call stops unless one under way
 * finishes. If four runs in five fail by right, chance gives the first about once in 100. The
 * second is for a model that breaks later, as when a licence ends. */
enum { MOST_FIRST_FAILURES = 20, MOST_FAILURES = 200 };

enum { CANNOT_EXECUTE = 126, NOT_FOUND = 127 }; /* as the shell says of a command */

typedef struct {
    int busy;
    double draw[MOST_GUESSES + 1];
    buffer command;
    printout printed;
    message status; /* once it has ended */
} slot;

typedef struct {
    double draw[MOST_GUESSES + 1];
    message status;
} failure;

typedef struct {
    const settings *settings;
    const problem *problem;
    progress_line *line;
    steering steering;
    recorder recorder;
    pool *pool;
    slot *slots;
    size_t running;
    table columns;  /* of the rows that are written, less the status */
    size_t *places; /* of each column among the names that a run printed */
    size_t *wanted; /* the column of each output */
    double *outputs;
    int proven;      /* some run of this call has finished */
    size_t failures; /* in a row */
    /* Failed runs wait until one finishes, so that a broken command leaves no trace in the file. */
    failure *held;
    const slot *last_failed;
    ending last_ending; /* of that one */
    int unknown;        /* the shell could not start that one */
    message objection;  /* if not empty, no more runs start, and the call ends with this error */
} runner;

static void hear(void *user, size_t at, int is_output, const char *bytes, size_t size)
{
    runner *r = user;
    printout_hear(&r->slots[at].printed, &r->columns, is_output, bytes, size);
}

static int launch(runner *r, message *error)
{
    slot *one = r->slots;
    while (one->busy) one++;
    if (!steering_draw(&r->steering, one->draw, error)) return 0;
    printout_clear(&one->printed);
    one->command.length = 0;
    const char *command = r->settings->command;
    size_t length = strlen(command);
    while (length && strchr(" \t\r\n", command[length - 1])) length--;
    put_span(&one->command, (table_span){command, length});
    for (size_t j = 0; j < r->problem->file.guesses.count; j++) {
        put_text(&one->command, " ");
        put_number(&one->command, one->draw[j]);
    }
    if (one->command.failed) return say(error, "out of memory");
    if (!pool_start(r->pool, (size_t)(one - r->slots), one->command.text, error)) return 0;
    one->busy = 1;
    r->running++;
    return 1;
}

/* ---- A run that has ended -------------------------------------------------------------------- */

/* An output may be a parameter, if that was measured too. */
static double value_of(const runner *r, const slot *one, size_t column)
{
    if (column < r->problem->file.guesses.count) return one->draw[column];
    return r->places[column] == TABLE_NO_COLUMN ? NAN
                                                : one->printed.values[r->places[column]].number;
}

/* The word that a run printed for a column, if that is an output of words; otherwise "". */
static const char *word_of(const runner *r, const slot *one, size_t column)
{
    size_t k = 0;
    while (k < r->problem->dim && r->wanted[k] != column) k++;
    const int printed = r->places[column] != TABLE_NO_COLUMN && is_nan(value_of(r, one, column));
    return printed && k < r->problem->dim && r->problem->sensors[k].words
               ? one->printed.values[r->places[column]].after
               : "";
}

static int is_code(const table_codes *codes, double value)
{
    for (size_t i = 0; i < codes->count; i++)
        if (codes->values[i] == value) return 1;
    return 0;
}

/* NaN if the run has no value for output k. */
static double output_of(const runner *r, const slot *one, size_t k)
{
    const sensor *s = &r->problem->sensors[k];
    if (s->words) {
        const char *word = word_of(r, one, r->wanted[k]);
        return is_blank(word) ? NAN : (double)word_code(s, word);
    }
    const double value = value_of(r, one, r->wanted[k]);
    return is_code(&r->settings->codes, value) ? NAN : value;
}

/* Sets the words for the status column. Returns whether the run finished. */
static int judge(runner *r, const slot *one, ending end, message *status)
{
    if (end.kind == ENDED_BY_TIMEOUT) return say(status, "timeout");
    if (end.kind == ENDED_BY_SIGNAL) return say(status, "signal %d", end.number);
    if (end.number) return say(status, "exit %d", end.number);
    names_place(&one->printed.names, &r->columns, r->places);
    for (size_t k = 0; k < r->problem->dim; k++)
        if (is_nan(output_of(r, one, k)))
            return say(status, "no value for %s", r->columns.columns[r->wanted[k]].name);
    say(status, "ok");
    return 1;
}

/* Writes a run, and tells the study of it. `finished` is NULL if it failed. */
static int keep(runner *r, const double *draw, const slot *finished, const char *status,
                message *error)
{
    buffer header = {0}, row = {0};
    put_names(&header, &r->columns);
    put_text(&header, "," STATUS_NAME);
    put_draw(&row, r->problem, draw);
    for (size_t k = r->problem->file.guesses.count + 1; k < r->columns.column_count; k++) {
        put_text(&row, ",");
        if (finished && !is_nan(value_of(r, finished, k)))
            put_number(&row, value_of(r, finished, k));
        else if (finished && *word_of(r, finished, k))
            put_cell(&row, word_of(r, finished, k));
    }
    put_text(&row, ",");
    put_cell(&row, status);
    put_text(&row, "\n");
    row.failed |= header.failed;
    for (size_t k = 0; k < r->problem->dim; k++)
        r->outputs[k] = finished ? output_of(r, finished, k) : NAN;
    const int fine = record(&r->recorder, header.text, &row, error) &&
                     steering_tell(&r->steering, draw, r->outputs, error);
    free(header.text);
    free(row.text);
    return fine;
}

static size_t held_count(const runner *r) { return r->proven ? 0 : r->failures; }

static int keep_held(runner *r, message *error)
{
    const size_t count = held_count(r);
    r->proven = 1;
    for (size_t i = 0; i < count; i++)
        if (!keep(r, r->held[i].draw, NULL, r->held[i].status.text, error)) return 0;
    return 1;
}

/* Only a finished run shows which predictions there are. The status will be one more column. */
static void check_events(runner *r)
{
    table known = r->columns;
    message ignored, list = {""};
    size_t column;
    known.name = "";
    known.own_count = known.column_count + 1;
    for (const event *e = r->settings->events; e < r->settings->events + r->settings->event_count;
         e++) {
        if (pick_span(&known, e->column, "--event", &column, &ignored)) continue;
        for (size_t k = 0; k < known.column_count; k++)
            list_name(&list, known.columns[k].name, k, known.column_count);
        say(&r->objection,
            "--event %s names no single column of the first finished run, which has %s. The runs "
            "so far are kept",
            e->text, list.text);
        return;
    }
}

/* What it printed beyond the known columns become columns too. A run whose values are refused is
 * not kept even as a failure, as the fault does not lie in its parameters. */
static int take_finished(runner *r, const slot *one, message *error)
{
    if (!r->steering.study->outputs.n &&
        !adopt_units(r->problem, &one->printed, r->places, r->wanted, &r->columns))
        return say(error, "out of memory");
    if (!check_values(r->problem, &one->printed, &r->columns, r->places, r->wanted, one->draw,
                      &r->objection))
        return 1;
    if (one->printed.failed || !add_predictions(&one->printed, r->places, &r->columns))
        return say(error, "out of memory");
    names_place(&one->printed.names, &r->columns, r->places);
    if (!r->proven) check_events(r);
    if (!keep_held(r, error)) return 0;
    r->failures = 0;
    r->unknown = 0;
    return keep(r, one->draw, one, "ok", error);
}

static int take_failed(runner *r, const slot *one, ending end, message *error)
{
    r->last_failed = one;
    r->last_ending = end;
    r->failures++;
    if (r->proven) return keep(r, one->draw, NULL, one->status.text, error);
    failure *held = &r->held[r->failures - 1];
    memcpy(held->draw, one->draw, sizeof one->draw);
    held->status = one->status;
    r->unknown |=
        end.kind == ENDED_BY_EXIT && (end.number == NOT_FOUND || end.number == CANNOT_EXECUTE);
    return 1;
}

/* A run that a stop cut short says nothing of its parameters, and is not kept. */
static int take_ending(runner *r, message *error)
{
    const ending end = pool_wait(r->pool);
    slot *one = &r->slots[end.slot];
    one->busy = 0;
    r->running--;
    if (end.kind == ENDED_BY_STOP) return 1;
    printout_hear(&one->printed, &r->columns, 1, "", 0);
    if (judge(r, one, end, &one->status)) return take_finished(r, one, error);
    return stop_signal() || take_failed(r, one, end, error);
}

/* ---- The loop -------------------------------------------------------------------------------- */

static void show_progress(const runner *r)
{
    const steering *g = &r->steering;
    message text;
    say(&text, "runs %zu, failed %zu, ESS %.0f of %.0f", g->told + held_count(r),
        g->study->failed + held_count(r), floor(g->report.ess), g->ess);
    progress_show(r->line, text.text);
}

static int seems_broken(const runner *r)
{
    return r->unknown || r->failures >= (r->proven ? MOST_FAILURES : MOST_FIRST_FAILURES);
}

static int may_launch(const runner *r)
{
    const steering *g = &r->steering;
    return g->more && !stop_signal() && !seems_broken(r) && !*r->objection.text &&
           r->running < r->settings->jobs && g->told + held_count(r) + r->running < g->budget;
}

static const char *advice_for(const runner *r)
{
    const ending end = r->last_ending;
    if (r->unknown)
        return "The shell could not start the command: check its path, and that it may be executed";
    if (end.kind == ENDED_BY_TIMEOUT) return "If the model needs longer, raise --timeout";
    if (end.kind == ENDED_BY_EXIT && !end.number)
        return "A run must print \"name = value\" for each observed column, or each of --outputs";
    return "A run must exit with 0";
}

static int give_up(const runner *r, message *error)
{
    const slot *one = r->last_failed;
    message command, which = {"run"};
    say(&command, "%s", one->command.text);
    progress_show(r->line, "");
    fprintf(stderr, "This run failed (%s):\n    %s\n", one->status.text, command.text);
    printout_show(stderr, &one->printed);
    if (r->failures > 1) say(&which, "%zu runs all", r->failures);
    if (r->proven)
        return say(error, "the last %s failed. %s. Once that is mended, the same command resumes",
                   which.text, advice_for(r));
    return say(error, "the first %s failed, so none is added. %s%s", which.text, advice_for(r),
               r->unknown ? ""
                          : ". If the model works in only part of the guess, narrow the guess, or "
                            "try another --seed: the same one draws the same runs");
}

/* Once the study wants no more, those under way are still waited for, as to leave out the slow ones
 * would bias the answer. Then it is asked again. */
static int drive(runner *r, message *error)
{
    steering *g = &r->steering;
    for (;;) {
        if (!stop_signal() && (g->more || !r->running) && !steering_ask(g, error)) return 0;
        show_progress(r);
        while (may_launch(r))
            if (!launch(r, error)) return 0;
        if (!r->running) break;
        if (!take_ending(r, error)) return 0;
    }
    if (stop_signal())
        return say(error, "stopped with %zu runs in %s; the same command resumes", g->told,
                   r->recorder.store->path);
    if (*r->objection.text) return say(error, "%s", r->objection.text);
    if (seems_broken(r) || (r->failures && !g->study->outputs.n)) return give_up(r, error);
    return !held_count(r) || (keep_held(r, error) && steering_ask(g, error));
}

static int equip(runner *r, message *error)
{
    const problem *p = r->problem;
    r->slots = calloc(r->settings->jobs, sizeof *r->slots);
    r->places = calloc(2 * (size_t)TABLE_MAX_COLUMNS, sizeof *r->places);
    r->wanted = calloc(p->dim, sizeof *r->wanted);
    r->outputs = calloc(p->dim, sizeof *r->outputs);
    r->held = calloc(MOST_FIRST_FAILURES + r->settings->jobs, sizeof *r->held);
    if (!r->slots || !r->held || !r->places || !r->wanted || !r->outputs ||
        !list_columns(p, &r->columns))
        return say(error, "out of memory");
    for (size_t k = 0; k < p->dim; k++)
        if (!pick_column(&r->columns, p->predicted.table.columns[p->predicted.outputs[k]].name,
                         "--run", &r->wanted[k], error))
            return 0;
    r->pool = pool_create(r->settings->jobs, r->settings->timeout, hear, r, error);
    return r->pool != NULL;
}

static void runner_free(runner *r)
{
    pool_free(r->pool);
    for (size_t i = 0; r->slots && i < r->settings->jobs; i++) {
        printout_clear(&r->slots[i].printed);
        free(r->slots[i].command.text);
    }
    steering_free(&r->steering);
    names_free(&r->columns);
    free(r->recorder.header.text);
    free(r->slots);
    free(r->held);
    free(r->places);
    free(r->wanted);
    free(r->outputs);
}

/* A call that needed no runs may still have changed the aim. */
static int keep_aim(recorder *r, message *error)
{
    return !r->file->recorded || r->aim == r->file->aim || record(r, NULL, &(buffer){0}, error);
}

int run_study(const settings *s, const problem *p, store *to, progress_line *line, shortfall *lack,
              message *error)
{
    runner r = {.settings = s,
                .problem = p,
                .line = line,
                .recorder = {.store = to, .file = &p->file, .aim = s->ess}};
    const int fine = steering_start(s, p, &r.steering, error) && equip(&r, error) &&
                     drive(&r, error) && keep_aim(&r.recorder, error);
    if (fine) falls_short(&r.steering, lack);
    runner_free(&r);
    return fine;
}
