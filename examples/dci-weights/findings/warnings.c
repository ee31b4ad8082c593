/* Words the library's statuses for someone who has files, names and flags. The library has a
 * message for one warning only, so each is worded here from its bit. */
#include "findings.h"

#include <math.h>
#include <stdlib.h>

/* Readings this much wider than the weighted runs point to noise, and narrower to too few runs. */
static const double WIDER = 1.15;

/* ---- A misfit and its cause ------------------------------------------------------------------ */

static const char OTHER_METHOD[] = "use the default method and cells, or --method entropy";

static const fit *blamed_fit(const findings *f)
{
    for (const fit *one = f->fits; one < f->fits + f->fit_count; one++)
        if (one->blamed) return one;
    return f->fits;
}

static void warn_of_wild_run(const problem *p, findings *f)
{
    const dataset *d = &p->predicted;
    const size_t run = f->report.row, axis = f->report.worst_output;
    message complaint;
    say(&complaint,
        "lies far from the other runs, and spoils the fit. If it marks a failure, give "
        "--failed-value %.15g; otherwise remove that run%s",
        d->x[run * p->dim + axis],
        is_mean(blamed_fit(f)) ? "" : ", or use the default method and cells");
    table_blame(&d->table, d->rows[run], d->outputs[axis], complaint.text,
                add_warning(&f->remarks, "misfit", axis));
}

/* For a misfit of no known cause: compares the middle and the width of the readings with those of
 * the weighted runs. */
static int find_cause(const problem *p, const findings *f, const fit *one, message *cause,
                      message *error)
{
    static const double levels[] = {0.1, 0.5, 0.9};
    double ours[3], theirs[3];
    comparison c;
    dci_report report;
    if (!compare(p, one, &c, error)) return 0;
    c.runs.weights = f->weights;
    const int fine = dci_quantiles(&c.runs, 0, levels, 3, NULL, ours, &report) >= 0 &&
                     dci_quantiles(&c.readings, 0, levels, 3, NULL, theirs, &report) >= 0;
    free(c.room);
    if (!fine) return say(error, "%s", report.message);

    const double shift = theirs[1] - ours[1], our = ours[2] - ours[0],
                 their = theirs[2] - theirs[0];
    const int by_width = fabs(their - our) / 2 > fabs(shift);
    if (p->options.method == DCI_METHOD_DENSITY)
        say(cause, "A density estimate blurs narrow or correlated outputs: if --method "
                   "entropy misses it too, check its sensor and the model");
    else if (by_width && their > WIDER * our)
        say(cause, "It was observed to vary more than in the weighted runs: give its sensor's "
                   "noise with --noise, or widen the range of the runs");
    else if (by_width && our > WIDER * their)
        say(cause, "It was observed to vary less than in the weighted runs: %s",
            is_noisy(&one->sensor) ? "check that its --noise is not too large, or add runs there"
                                   : "add runs there, or check that the other data agree with it");
    else
        say(cause,
            "Its observed median is %.3g %s that of the weighted runs: look for an offset in "
            "its sensor or a fault in the model, or add runs",
            fabs(shift), shift < 0 ? "below" : "above");
    return 1;
}

static int word_distance(const problem *p, const findings *f, const fit *one, const char *name,
                         message *text, message *error)
{
    message cause;
    if (one->sensor.words)
        say(&cause, "Compare the shares of its words: check that the other data agree with them, "
                    "or add runs");
    else if (f->report.cause == DCI_CAUSE_ROUNDED)
        say(&cause, "Its readings are rounded: %s", OTHER_METHOD);
    else if (f->report.cause == DCI_CAUSE_LONG_TAIL)
        say(&cause, "It has a long tail: %s", OTHER_METHOD);
    else if (!find_cause(p, f, one, &cause, error))
        return 0;
    say(text, "the weighted runs miss %s%s%s by more than chance (KS %.3f). %s", name,
        one->table && p->tables > 1 ? " of " : "",
        one->table && p->tables > 1 ? one->table->table.name : "", one->after, cause.text);
    return 1;
}

static void warn_of_parameter(const problem *p, findings *f)
{
    message label;
    say(add_warning(&f->remarks, "misfit", TABLE_NO_COLUMN),
        "the weighted runs match each output, but miss what the outputs together say of %s, in its "
        "shape or its spread: %s",
        table_label(&p->predicted.table, p->parameters[f->report.parameter], &label),
        p->options.method != DCI_METHOD_ENTROPY ? "use --method entropy, which fits that too"
        : p->noisy
            ? "check --noise, look for a fault in the model, or add runs"
            : "give the sensors' noise with --noise, look for a fault in the model, or add runs");
}

static int warn_of_misfit(const problem *p, findings *f, message *error)
{
    const fit *one = blamed_fit(f);
    message label, *text = add_warning(&f->remarks, "misfit", one->axis);
    output_label(p, one->axis, &label);
    if (f->report.cause == DCI_CAUSE_THIN)
        say(text,
            "the weighted runs match each output, but miss the relation of %s to those that it is "
            "correlated with: give --axes principal",
            label.text);
    else if (f->report.cause == DCI_CAUSE_LOTS)
        say(text,
            "the tables disagree on %s, and may be of two lots, which are pooled: the weighted "
            "runs miss %s by more than chance (KS %.3f). To tell the lots apart, run the command "
            "on "
            "each alone",
            label.text, one->table->table.name, one->after);
    else if (is_mean(one))
        say(text,
            "the weighted mean of %s is %.6g, and misses its target, %s. That lies beyond the "
            "runs, or the other data contradict it: check it, or widen the range of the runs",
            label.text, one->after, one->law->text);
    else
        return word_distance(p, f, one, label.text, text, error);
    return 1;
}

/* ---- The other warnings ---------------------------------------------------------------------- */

static void warn_of_uncovered(const problem *p, findings *f)
{
    const size_t axis = f->report.worst_output;
    message label;
    say(add_warning(&f->remarks, "uncovered", axis),
        "the runs do not reach %.0f%% of the observations, most of all in %s. Widen the range "
        "of the parameters%s, or look for a wrong unit, an offset in a sensor%s or a fault in "
        "the model",
        100 * f->report.uncovered, output_label(p, axis, &label),
        p->options.range.low ? " or --range" : "", p->noisy ? "" : ", noise (give --noise)");
}

/* The run whose initial weight is more than that of all the others, or the number of runs. */
static size_t dominant_run(const dataset *d)
{
    size_t heaviest = 0;
    double others = 0;
    for (size_t i = 0; d->weights && i < d->n; i++)
        if (d->weights[i] > d->weights[heaviest]) heaviest = i;
    for (size_t i = 0; d->weights && i < d->n; i++)
        if (i != heaviest) others += d->weights[i] / d->weights[heaviest];
    return d->weights && others < 1 ? heaviest : d->n;
}

/* The output that asked most of the weights. */
static size_t furthest_output(const findings *f)
{
    const fit *furthest = f->fits;
    for (const fit *one = f->fits; one < f->fits + f->fit_count && !is_mean(one); one++)
        if (one->before > furthest->before) furthest = one;
    return furthest->axis;
}

/* The library warns both of a handful of runs, and of rather more that spread far wider than the
 * readings. It does not say which, and the cure is the same. */
static void warn_of_low_ess(const problem *p, findings *f)
{
    const dataset *d = &p->predicted;
    const size_t run = is_study(p) ? d->n : dominant_run(d), axis = furthest_output(f);
    message cause, name;
    if (run < d->n)
        say(&cause, "the initial weight in %s dwarfs the rest: check %s",
            table_place(&d->table, d->rows[run], &name),
            d->weight_column == TABLE_NO_COLUMN ? "its copies" : "--predicted-weight");
    else
        say(&cause,
            "few lie where the observations do, above all in %s. The spreads may be far too "
            "large: add runs there, or narrow the parameters' ranges%s. %s",
            output_label(p, axis, &name),
            p->noisy ? ", and check that --noise is not too large" : "", how_to_add_runs(p));
    say(add_warning(&f->remarks, "low_ess", run < d->n ? TABLE_NO_COLUMN : axis),
        "the weights are worth only %.1f of the %zu runs, as %s", f->report.ess, d->n, cause.text);
}

/* No check fails, but the answer is rough, and steering would mend that. A study has an aim. */
static void note_wasted_runs(const problem *p, findings *f)
{
    const double rough = 100, one_in = 10; /* an effective size, and runs for each unit of it */
    if (!is_study(p) && f->report.ess < rough && one_in * f->report.ess < (double)p->predicted.n)
        say(add_note(&f->remarks, "few_runs"),
            "few runs lie where the readings do, so the answer is rough. %s", how_to_add_runs(p));
}

/* A wild run is the root of any other trouble, so it comes first. */
int add_solver_warnings(const problem *p, findings *f, message *error)
{
    const int wild = f->report.cause == DCI_CAUSE_WILD_RUN;
    if (wild) warn_of_wild_run(p, f);
    if (has_warning(f, DCI_WARN_NOT_CONVERGED))
        say(add_warning(&f->remarks, "not_converged", TABLE_NO_COLUMN),
            "the solver had not converged after %zu iterations, so better weights may exist: "
            "raise --max-iterations",
            f->report.iterations);
    if (has_warning(f, DCI_WARN_UNCOVERED)) warn_of_uncovered(p, f);
    if (has_warning(f, DCI_WARN_MEAN_RATIO))
        say(add_warning(&f->remarks, "mean_ratio", TABLE_NO_COLUMN),
            "the mean density ratio is %.3g, not near 1: the runs do not cover the "
            "observations, or are too few for a density estimate. Add runs, or try %s",
            f->report.mean_ratio,
            p->dim > 1 && p->tables && p->options.axes != DCI_AXES_PRINCIPAL
                ? "--axes principal or --method entropy"
                : "--method entropy");
    if (f->report.cause == DCI_CAUSE_PARAMETER)
        warn_of_parameter(p, f);
    else if (has_warning(f, DCI_WARN_MISFIT) && !wild && !warn_of_misfit(p, f, error))
        return 0;
    if (has_warning(f, DCI_WARN_LOW_ESS)) warn_of_low_ess(p, f);
    if (!f->report.warnings) note_wasted_runs(p, f);
    return 1;
}
