/* Prints the report for people: the verdict, the answer, its fit, and how it was reached. */
#include "output.h"

#include <math.h>

enum { LABEL_WIDTH = 22, NAME_WIDTH = 15, LEAST_DIGITS = 5, MOST_DIGITS = 15 };

/* Longer lists are cut short, unless that would only save a line. */
enum { MOST_FITS = 8, MOST_PARAMETERS = 12, MOST_CORRELATIONS = 6, MOST_NOTES_SHOWN = 10 };

enum { MOST_IN_MATRIX = 7 }; /* parameters, whose correlations then fit in 80 columns */

static size_t shown_of(size_t count, size_t most) { return count <= most + 1 ? count : most; }

/* Counts characters rather than bytes, so that accents keep the columns straight. A text that is
 * too long gets a line of its own. */
static void print_padded(FILE *file, const char *text, int width)
{
    int rest = width;
    for (const char *c = text; *c; c++) rest -= (*c & 0xc0) != 0x80;
    fprintf(file, "%s%s%*s", text, rest < 0 ? "\n" : "", rest < 0 ? width : rest, "");
}

static const char *parameter_label(const problem *p, size_t j, message *label)
{
    return table_label(&p->predicted.table, p->parameters[j], label);
}

/* ---- Warnings and notes ---------------------------------------------------------------------- */

static void print_list(FILE *file, const char *word, const remark_list *from, size_t most)
{
    const size_t shown = from->count <= most + 1 ? from->count : most;
    for (size_t i = 0; i < shown; i++) fprintf(file, "%s: %s\n", word, from->list[i].text.text);
    const size_t left = from->count + from->lost - shown;
    if (left) fprintf(file, "%s: and %zu more\n", word, left);
}

static void print_remarks(FILE *file, const remarks *r)
{
    print_list(file, "warning", &r->warnings, MOST_REMARKS);
    print_list(file, "note", &r->notes, MOST_NOTES_SHOWN);
}

/* ---- Parameters ------------------------------------------------------------------------------ */

/* Enough digits to show a change of a tenth of the spread. */
static int digits_for(const double *s)
{
    const double ratio = s[Q05] < s[Q95] ? fabs(s[MEAN]) / s[SD] : 0;
    int digits = LEAST_DIGITS;
    while (digits < MOST_DIGITS && ratio > pow(10, digits - 3)) digits++;
    return digits;
}

static void print_statistics(FILE *file, const char *label, const char *when, const double *s,
                             int digits, const char *end)
{
    print_padded(file, label, NAME_WIDTH);
    fprintf(file, " %-6s %11.*g %11.*g", when, digits, s[MEAN],
            digits < LEAST_DIGITS ? digits : LEAST_DIGITS, s[SD]);
    for (size_t i = Q05; i <= Q95; i++) fprintf(file, " %10.*g", digits, s[i]);
    fprintf(file, "%s\n", end);
}

static void print_parameter(FILE *file, const problem *p, const findings *f, size_t j)
{
    const parameter *one = &f->parameters[j];
    message label;
    parameter_label(p, j, &label);
    if (!one->readable) {
        print_padded(file, label.text, NAME_WIDTH);
        fprintf(file, " no summary: %s\n", one->why.text);
        return;
    }
    print_statistics(file, label.text, "before", one->before, digits_for(one->before), "");
    print_statistics(file, "", "after", one->after, digits_for(one->after),
                     one->at_most ? "  sd at most this" : "");
    if (f->replicates) print_statistics(file, "", "+/-", one->errors, 2, "");
}

static void print_parameters(FILE *file, const problem *p, const findings *f, size_t shown)
{
    fprintf(file, "\n%-*s%12s%12s%11s%11s%11s\n", LABEL_WIDTH, "parameter", "mean", "sd", "5%",
            "50%", "95%");
    for (size_t j = 0; j < p->parameter_count; j++)
        if (rank_of_parameter(p, f, j, shown) < shown) print_parameter(file, p, f, j);
    if (shown < p->parameter_count)
        fprintf(file, "and %zu more%s; --parameters picks, and --json has them all\n",
                p->parameter_count - shown, f->has_shares ? ", less well explained" : "");
    if (f->replicates)
        fprintf(
            file,
            "+/- is a standard error, from %zu replicates. It leaves out a poor initial guess,\n"
            "the model's error and the method's bias.\n",
            f->replicates);
}

/* Whether some table has every output, so that they were measured on the same specimens. */
static int measured_together(const problem *p)
{
    int together = p->tables + p->law_count == 0 || (p->dim == 1 && p->laws->kind != LAW_MEAN);
    for (size_t t = 0; t < p->tables; t++) together |= p->observed[t].dim == p->dim;
    return together;
}

static void print_shares(FILE *file, const problem *p, const findings *f, size_t shown)
{
    fprintf(file, "\n%-*s%12s  (share of its variance that the outputs fix)\n", LABEL_WIDTH,
            "parameter", "explained");
    for (size_t j = 0; j < p->parameter_count; j++) {
        const parameter *one = &f->parameters[j];
        message label;
        if (!one->readable || rank_of_parameter(p, f, j, shown) == shown) continue;
        print_padded(file, parameter_label(p, j, &label), LABEL_WIDTH);
        fprintf(file, "%12.2f%s\n", one->share,
                one->guessed  ? "  only the initial guess"
                : one->folded ? "  several values fit alike"
                              : "");
    }
    if (!measured_together(p))
        fputs("These hold if every output is read on each specimen; your data may say less.\n",
              file);
}

static void print_correlations(FILE *file, const problem *p, const findings *f)
{
    const size_t shown = shown_of(f->correlation_count, MOST_CORRELATIONS);
    fprintf(file, "\n%-*s%12s%12s\n", LABEL_WIDTH, "strong correlation", "before", "after");
    for (const correlation *c = f->correlations; c < f->correlations + shown; c++) {
        message first, second, pair;
        say(&pair, "%s, %s", parameter_label(p, c->first, &first),
            parameter_label(p, c->second, &second));
        print_padded(file, pair.text, LABEL_WIDTH);
        fprintf(file, "%12.2f%12.2f\n", c->before, c->after);
    }
    if (shown < f->correlation_count)
        fprintf(file, "and %zu weaker ones\n", f->correlation_count - shown);
}

/* The lower triangle. The columns go by number, as names would not fit. */
static void print_matrix(FILE *file, const problem *p, const findings *f)
{
    const size_t size = f->matrix_size;
    fprintf(file, "\n%-*s", LABEL_WIDTH + 5, "correlation after");
    for (size_t k = 0; k < size; k++) fprintf(file, "%7zu", k + 1);
    for (size_t j = 0; j < size; j++) {
        message label;
        fprintf(file, "\n%zu ", j + 1);
        print_padded(file, parameter_label(p, j, &label), LABEL_WIDTH + 3);
        for (const double *r = f->matrix_after + j * size; r <= f->matrix_after + j * size + j; r++)
            if (is_nan(*r))
                fprintf(file, "%7s", "-");
            else
                fprintf(file, "%7.2f", fabs(*r) < 0.005 ? 0 : *r);
    }
    fprintf(file, "\nChance alone gives about +/- %.2f.\n", fmin(sqrt(2) * f->roughness, 1));
}

/* ---- Events ---------------------------------------------------------------------------------- */

static void print_probability(FILE *file, const probability *chance)
{
    fprintf(file, " %11.3g", chance->value);
    if (is_nan(chance->error))
        fprintf(file, " %9s", "too few");
    else
        fprintf(file, " %9.2g", chance->error);
}

static void print_events(FILE *file, const findings *f)
{
    fprintf(file, "\n%-*s%12s%10s%12s%10s\n", LABEL_WIDTH, "probability", "before", "+/-", "after",
            "+/-");
    for (const event_finding *one = f->events; one < f->events + f->event_count; one++) {
        message label;
        say(&label, "%s", one->event->text);
        print_padded(file, label.text, LABEL_WIDTH);
        print_probability(file, &one->before);
        print_probability(file, &one->after);
        fputc('\n', file);
    }
}

/* ---- Outputs --------------------------------------------------------------------------------- */

static void print_fit(FILE *file, const problem *p, const fit *one)
{
    message ours, theirs, label, from = {""};
    say(&label, "%s", output_label(p, one->axis, &ours));
    if (one->table) table_label(&one->table->table, one->table->outputs[one->place], &theirs);
    if (one->table && !table_same_name(ours.text, theirs.text))
        say(&label, "%s = %s", ours.text, theirs.text);
    if (one->law) say(&from, "  %s", one->law->text);
    if (one->table && p->tables + p->law_count > 1) say(&from, "  %s", one->table->table.name);
    print_padded(file, label.text, LABEL_WIDTH);
    if (is_mean(one))
        fprintf(file, " %11.6g %11.6g", one->before, one->after);
    else
        fprintf(file, "%12.4f%12.4f", one->before, one->after);
    fprintf(file, "%s%s%s\n", from.text, is_noisy(&one->sensor) ? "  with noise" : "",
            one->rounded ? "  rounded" : "");
}

static void print_fits(FILE *file, const problem *p, const char *title, const fit *fits,
                       size_t count)
{
    const size_t shown = shown_of(count, MOST_FITS);
    fprintf(file, "\n%-*s%12s%12s\n", LABEL_WIDTH, title, "before", "after");
    for (size_t i = 0; i < shown; i++) print_fit(file, p, &fits[i]);
    if (shown < count) fprintf(file, "and %zu more that fit no worse\n", count - shown);
}

static void print_portions(FILE *file, const problem *p, const fit *one)
{
    message name, title, from = {""};
    say(&title, "share of %s", output_label(p, one->axis, &name));
    if (p->tables + p->law_count > 1) say(&from, "  %s", source_of(one));
    fputc('\n', file);
    print_padded(file, title.text, LABEL_WIDTH);
    fprintf(file, "%12s%12s%12s%s\n", "before", "after", "observed", from.text);
    for (const portion *part = one->portions; part < one->portions + one->portion_count; part++) {
        say(&name, "%s", part->label);
        print_padded(file, name.text, LABEL_WIDTH);
        fprintf(file, "%12.3f%12.3f%12.3f\n", part->before, part->after, part->observed);
    }
}

static void print_outputs(FILE *file, const problem *p, const findings *f)
{
    size_t spread = 0;
    while (spread < f->fit_count && !is_mean(&f->fits[spread])) spread++;
    if (spread) print_fits(file, p, "KS to the observed", f->fits, spread);
    if (spread < f->fit_count) print_fits(file, p, "mean", f->fits + spread, f->fit_count - spread);
    for (size_t i = 0, shown = 0; i < f->fit_count && shown < MOST_FITS; i++) {
        if (f->fits[i].portion_count) print_portions(file, p, &f->fits[i]);
        shown += f->fits[i].portion_count > 0;
    }
}

static void print_choice(FILE *file, const problem *p, const findings *f)
{
    fprintf(file, "\n%-*s%12s%12s\n", LABEL_WIDTH, "output to measure", "explained", "gain");
    for (size_t i = 0; i < f->chosen_count; i++) {
        message label;
        print_padded(file, output_label(p, f->chosen[i], &label), LABEL_WIDTH);
        fprintf(file, "%12.2f%12.2f\n", f->chosen_shares[i],
                f->chosen_shares[i] - (i ? f->chosen_shares[i - 1] : 0));
    }
}

/* ---- The whole ------------------------------------------------------------------------------- */

static void print_solution(FILE *file, const problem *p, const dci_report *report)
{
    const dci_method method = p->options.method;
    message name;
    fprintf(file, "%-11s%.1f (effective sample size, out of %zu)\n", "ESS", report->ess,
            p->predicted.n);
    fprintf(file, "%-11s%.4f (share of the observations that the runs do not reach)\n", "uncovered",
            report->uncovered);
    fprintf(file, "%-11s%s", "method", method_name(method, &name));
    if (method == DCI_METHOD_BINNED) fprintf(file, ", cells %zu", report->cells);
    if (method == DCI_METHOD_DENSITY) fprintf(file, ", mean ratio %.4g", report->mean_ratio);
    if (report->iterations)
        fprintf(file, ", iterations %zu, gap %.2g", report->iterations, report->gap);
    fprintf(file, "\n%-11s%s\n", "simd", dci_simd());
}

void print_report(FILE *file, const settings *s, const problem *p, const findings *f)
{
    const size_t count = p->parameter_count;
    const size_t shown = s->parameters ? count : shown_of(count, MOST_PARAMETERS);
    message verdict;
    fprintf(file, "%-11s%s\n", "verdict", word_verdict(p, f, &verdict));
    print_remarks(file, &f->remarks);
    if (f->chosen_count) print_choice(file, p, f);
    if (f->weights && count) print_parameters(file, p, f, shown);
    if (f->event_count) print_events(file, f);
    if (f->has_shares) print_shares(file, p, f, shown);
    if (f->correlation_count) print_correlations(file, p, f);
    if (f->matrix_size > 1 && f->matrix_size <= MOST_IN_MATRIX) print_matrix(file, p, f);
    if (f->weights) print_outputs(file, p, f);
    fputc('\n', file);
    if (f->weights) print_solution(file, p, &f->report);
    print_reading(file, p);
}
