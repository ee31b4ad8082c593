/* Words the library's errors for someone who has files, names and flags. */
#include "findings.h"

/* The table that the error is about, which is that of the runs unless it names another. */
static const dataset *blamed_table(const problem *p, const experiment *x)
{
    return x && x->from ? x->from : &p->predicted;
}

/* The density method takes one table whole, so the library's rows are the dataset's. */
static int word_heavy_row(const dataset *d, size_t row, message *error)
{
    message place;
    return say(error,
               "the weight of %s dwarfs the rest, so too few rows count for a density. Check the "
               "weights, or give --method binned",
               table_place(&d->table, d->rows[row], &place));
}

/* If the run is inside the box, it is a centre that is not. */
static int word_box(const problem *p, size_t run, message *error)
{
    const dataset *d = &p->predicted;
    const dci_box *box = &p->options.box;
    for (size_t k = 0; k < p->dim; k++) {
        const double x = d->x[run * p->dim + k];
        if (has_reading(d, run, k) && (x < box->low[k] || x > box->high[k]))
            return table_blame(&d->table, d->rows[run], d->outputs[k], "lies outside --box", error);
    }
    return say(error, "the centre of a cell lies outside --box: widen it%s",
               p->options.centres     ? ", or check --centres"
               : p->options.range.low ? ", or narrow --range"
                                      : "");
}

/* What ties an error that has no cause to the flags, or NULL. The command builds the library's
 * arguments itself, so one that is refused comes from a flag of the method in use. */
static const char *hint(const problem *p, const evidence *e, const experiment *x, dci_status status)
{
    const dci_options *o = &p->options;
    if (status == DCI_ERR_MEMORY) return NULL;
    if (!e) return "Lower --choose, or pick fewer --parameters";
    if (status == DCI_ERR_ARGUMENT && o->method == DCI_METHOD_SMOOTH) return "Check --smoothing";
    if (status == DCI_ERR_ARGUMENT && o->method == DCI_METHOD_DENSITY)
        return p->law_count && p->dim > 1 && o->axes == DCI_AXES_PRINCIPAL
                   ? "With --target, leave out --axes principal"
                   : "Check --bandwidth";
    if (status == DCI_ERR_TOO_LARGE && o->bins) return "Check --bins";
    if (x) return x->from ? NULL : "Check --target";
    if (e->count > 1)
        return "Here an experiment is a table, a --target, or a group of columns in a table with "
               "blanks";
    return NULL;
}

int word_error(const problem *p, const evidence *e, dci_status status, const dci_report *report,
               message *error)
{
    const experiment *x = e && report->experiment ? &e->list[report->experiment - 1] : NULL;
    const dataset *d = blamed_table(p, x);
    if (report->cause == DCI_CAUSE_HEAVY_ROW && report->row < d->n)
        return word_heavy_row(d, report->row, error);
    if (report->cause == DCI_CAUSE_COLLINEAR)
        return say(error,
                   "the outputs in %s are constant or collinear, and so have no density. Give "
                   "--axes principal, or --method binned",
                   d->table.name);
    if (report->cause == DCI_CAUSE_BOX) return word_box(p, report->row, error);
    if (report->cause == DCI_CAUSE_RANGE) return say(error, "no run lies within --range");
    if (status == DCI_ERR_SINGULAR) return say(error, "%s: %s", d->table.name, report->message);
    const char *advice = hint(p, e, x, status);
    return say(error, "%s%s%s", report->message, advice ? ". " : "", advice ? advice : "");
}
