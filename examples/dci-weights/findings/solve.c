/* Has the library weight the runs and draw from them, and notes why it used the method that it did.
 */
#include "findings.h"

#include <stdlib.h>

dci_options with_progress(const problem *p, progress_line *line)
{
    dci_options options = p->options;
    options.progress = line->file ? progress_callback : NULL;
    options.user = line;
    return options;
}

dci_samples parameters_of(const problem *p, const findings *f)
{
    return (dci_samples){
        .x = f->values, .n = f->values ? p->predicted.n : 0, .dim = p->parameter_count};
}

void note_copies(const problem *p, remarks *r)
{
    const dataset *d = &p->predicted;
    if (d->copies)
        say(add_note(r, "copies"),
            "%zu of the %zu rows of %s are copies, so there are only %zu runs. Each counts "
            "once%s, and its copies share its weight",
            d->copies, d->table.row_count, d->table.name, d->n,
            d->weights ? ", with its rows together as its initial weight" : "");
}

int solve(const problem *p, const evidence *e, progress_line *line, findings *f, message *error)
{
    const dci_samples runs = samples_of(&p->predicted);
    dci_options options = with_progress(p, line);
    options.parameters = parameters_of(p, f);
    f->weights = calloc(runs.n, sizeof *f->weights);
    if (!f->weights) return say(error, "out of memory");
    note_copies(p, &f->remarks);
    progress_show(line, "solving");
    const dci_status status = dci_solve(&runs, &e->list->target, &options, f->weights, &f->report);
    progress_show(line, "summing up");
    return status >= 0 || word_error(p, e, status, &f->report, error);
}

int draw_runs(const problem *p, const findings *f, size_t count, size_t *runs, message *error)
{
    const dci_samples weighted = {p->predicted.x, p->predicted.n, 1, p->dim, f->weights};
    const dci_options options = {.seed = p->options.seed};
    dci_report report;
    return dci_resample(&weighted, count, &options, runs, &report) >= 0 ||
           say(error, "%s", report.message);
}

const char *how_to_add_runs(const problem *p)
{
    return is_study(p) ? "--run or --propose adds runs, with a higher --ess and --budget"
                       : "--guess with --run or --propose adds runs where they count";
}

void note_method(const problem *p, remarks *r)
{
    if (p->entropy_need && !is_study(p))
        say(add_note(r, "method"), "--method entropy is used, as %s calls for it", p->entropy_need);
    if (p->law_count > 1 && p->options.method != DCI_METHOD_ENTROPY)
        say(add_note(r, "method"),
            "this method takes the outputs to be independent; --method entropy does not");
}
