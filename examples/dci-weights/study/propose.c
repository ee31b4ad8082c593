/* Writes the next rows to run, for a user who runs them and appends the results. */
#include "study.h"

#include <stdlib.h>

enum { MOST_FIRST_FAILURES = 100 };

/* More of the same would only spend the budget. */
static int check_finished(const steering *g, const char *path, message *error)
{
    return g->study->outputs.n || (g->told < MOST_FIRST_FAILURES && g->told < g->budget) ||
           say(error,
               "none of the %zu runs in %s has all its outputs. Mend the model and append those "
               "rows again; or, if it works in only part of the guess, start a new file with a "
               "narrower one",
               g->told, path);
}

/* Leaves the file so that rows can be appended: it has the guesses, a header and a last newline. */
static int ready_file(const problem *p, recorder *r, message *error)
{
    table columns = {0};
    buffer header = {0};
    header.failed = !list_columns(p, &columns);
    put_names(&header, &columns);
    const int fine = header.failed
                         ? say(error, "out of memory")
                         : record(r, p->file.header.text ? NULL : header.text, &(buffer){0}, error);
    names_free(&columns);
    free(header.text);
    return fine;
}

static int write_draws(steering *g, size_t count, message *error)
{
    const problem *p = g->problem;
    table names = p->predicted.table;
    buffer text = {0};
    double draw[MOST_GUESSES + 1];
    names.column_count = p->file.guesses.count + 1;
    put_names(&text, &names);
    int fine = 1;
    for (size_t i = 0; fine && i < count; i++) {
        fine = steering_draw(g, draw, error);
        put_text(&text, "\n");
        if (fine) put_draw(&text, p, draw);
    }
    if (fine && text.failed) fine = say(error, "out of memory");
    if (fine) puts(text.text);
    free(text.text);
    return fine;
}

static void tell_user(const steering *g, const recorder *r, size_t count)
{
    const run_file *file = r->file;
    message text;
    shortfall lack;
    if (file->torn_line)
        fprintf(stderr, "note: line %zu was cut short, and is now a comment\n", file->torn_line);
    if (file->repeats)
        fprintf(stderr, "note: %zu rows repeat a run, which counts once\n", file->repeats);
    fprintf(stderr, "runs %zu, failed %zu, ESS %.0f of %.0f\n", g->told, g->study->failed,
            g->report.ess, g->ess);
    if (count)
        say(&text,
            "Run these %zu rows, and append them to %s under a header of their own, or with the "
            "columns %s",
            count, r->store->path, r->header.text ? r->header.text : file->header.text);
    else if (falls_short(g, &lack))
        say(&text, "warning: %s", lack.why.text);
    else
        say(&text, "No more runs are needed. Leave out --propose for the answer");
    fprintf(stderr, "%s\n", text.text);
}

int propose_runs(const settings *s, const problem *p, store *to, int *gave_up, message *error)
{
    steering g;
    recorder r = {.store = to, .file = &p->file, .aim = s->ess};
    int fine = steering_start(s, p, &g, error) && steering_ask(&g, error) &&
               check_finished(&g, to->path, error) && ready_file(p, &r, error);
    const size_t left = g.more ? g.budget - g.told : 0,
                 count = s->propose < left ? s->propose : left;
    fine = fine && (!count || write_draws(&g, count, error));
    if (fine) tell_user(&g, &r, count);
    *gave_up = !count && g.report.warnings;
    steering_free(&g);
    free(r.header.text);
    return fine;
}
