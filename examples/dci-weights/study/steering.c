/* Keeps the library's study, and words what it says in terms of the flags. */
#include "study.h"

#include <math.h>
#include <stdlib.h>

/* For a file that records no aim. With less, a spread is uncertain by over 11% from the runs alone.
 */
enum { LEAST_AIM = 40 };

static double guess_quantile(double level, size_t axis, void *guesses)
{
    return law_quantile((const law *)guesses + axis, level);
}

static int check(const steering *g, dci_status status, const dci_report *report, message *error)
{
    return status >= 0 || word_error(g->problem, &g->evidence, status, report, error);
}

static size_t width_of(const steering *g) { return g->problem->file.guesses.count; }

static dci_status tell(steering *g, const double *draw, const double *outputs, dci_report *report)
{
    g->told++;
    return dci_study_tell_screened(g->study, 1, draw, outputs, draw + width_of(g), report);
}

int steering_tell(steering *g, const double *draw, const double *outputs, message *error)
{
    dci_report report;
    return check(g, tell(g, draw, outputs, &report), &report, error);
}

/* `outputs` has room for one run's. */
static int tell_row(steering *g, size_t row, double *outputs, message *error)
{
    const dataset *d = &g->problem->predicted;
    double draw[MOST_GUESSES + 1] = {0};
    dci_report report;
    for (size_t j = 0; j <= width_of(g); j++) table_number(&d->table, row, j, &draw[j]);
    for (size_t k = 0; k < d->dim; k++)
        if (read_cell(&g->problem->sensors[k], &d->table, row, d->outputs[k], &outputs[k]) !=
            TABLE_NUMBER)
            outputs[k] = NAN;
    const dci_status status = tell(g, draw, outputs, &report);
    if (status < 0 && report.cause == DCI_CAUSE_VALUE)
        return table_blame(&d->table, row, d->weight_column,
                           "is not an initial weight that a study gives", error);
    return check(g, status, &report, error);
}

int steering_start(const settings *s, const problem *p, steering *g, message *error)
{
    const size_t rows = p->predicted.table.row_count;
    *g = (steering){.problem = p,
                    .ess = s->ess > 0        ? s->ess
                           : p->file.aim > 0 ? p->file.aim
                                             : LEAST_AIM,
                    .budget = s->budget ? s->budget : 2 * rows};
    const dci_plan plan = {.parameter_dim = width_of(g),
                           .dim = p->dim,
                           .ess = g->ess,
                           .budget = g->budget,
                           .guess = guess_quantile,
                           .guess_user = (void *)p->file.guesses.list};
    dci_report report;
    if (!evidence_gather(p, &g->evidence, error) ||
        !check(g,
               dci_study_create(&plan, &g->evidence.list->target, &p->options, &g->study, &report),
               &report, error))
        return 0;
    double *outputs = calloc(p->dim, sizeof *outputs);
    if (!outputs) return say(error, "out of memory");
    int fine = 1;
    for (size_t row = 0; fine && row < rows; row++) fine = tell_row(g, row, outputs, error);
    free(outputs);
    return fine;
}

int steering_ask(steering *g, message *error)
{
    return check(g, dci_study_ask(g->study, &g->more, &g->report), &g->report, error);
}

int steering_draw(steering *g, double *draw, message *error)
{
    dci_report report;
    return check(g, dci_study_propose(g->study, 1, draw, draw + width_of(g), &report), &report,
                 error);
}

int falls_short(const steering *g, shortfall *lack)
{
    const int spent = g->report.warnings && g->told >= g->budget;
    message *why = &lack->why;
    *lack = (shortfall){.of_misfit = g->report.warnings && !spent && !g->more};
    message state = {"its estimates of the parameters have not settled"};
    if (g->report.ess < g->ess && g->report.ess > 0)
        say(&state, "its effective sample size is %.0f, where %.0f is wanted", floor(g->report.ess),
            g->ess);
    else if (g->report.ess > 0 && g->report.uncovered > 0.5)
        say(&state, "its runs do not reach the observations");
    else if (g->report.warnings && !(g->report.warnings >> DCI_WARN_BUDGET & 1))
        say(&state, "its runs do not fit the observations");
    if (spent)
        say(why,
            "the study has spent its budget of %zu runs, and %s. Raise --budget: the runs so far "
            "are kept",
            g->budget, state.text);
    else if (g->more)
        say(why,
            "the study is not finished after %zu runs: %s. Add runs with --run or --propose, and a "
            "higher --budget if that is spent; or settle for a lower --ess",
            g->told, state.text);
    else if (g->report.warnings)
        say(why,
            "the study stops at %zu runs, as they do not fit the observations. More can help only "
            "if the "
            "model, the guesses and the measurements are right: then add runs with a larger "
            "--budget and --ess",
            g->told);
    return g->more || g->report.warnings;
}

void steering_free(steering *g)
{
    dci_study_free(g->study);
    evidence_free(&g->evidence);
}

int review_study(const settings *s, const problem *p, shortfall *lack, remarks *r, message *error)
{
    if (p->options.method != DCI_METHOD_ENTROPY) {
        say(&lack->why,
            "these runs were steered, and only --method entropy can check that they are enough");
        return 1;
    }
    steering g;
    const int fine = steering_start(s, p, &g, error) && steering_ask(&g, error);
    if (fine && !falls_short(&g, lack) && s->ess == 0 && p->file.aim == 0 &&
        g.report.ess < DEFAULT_ESS)
        say(add_note(r, "study"),
            "the file records no aim, and its effective sample size of %.0f is short of the "
            "default, "
            "%d. If it was cut short, add runs with --run or --propose",
            g.report.ess, DEFAULT_ESS);
    steering_free(&g);
    return fine;
}
