/* Sums up the findings in one line, for the report and the JSON. */
#include "output.h"

const char *word_verdict(const problem *p, const findings *f, message *verdict)
{
    const remark_list *warnings = &f->remarks.warnings;
    const size_t count = warnings->count + warnings->lost;
    message head = {"usable: no check failed"}, worst = {""}, label;
    if (count) say(&head, "doubtful: %zu warning%s", count, count > 1 ? "s" : "");
    if (f->fit_count && !is_mean(f->fits))
        say(&worst, " Worst fit: %s, KS %.3f.", output_label(p, f->fits->axis, &label),
            f->fits->after);
    if (f->weights)
        say(verdict, "%s.%s Worth %.0f of the %zu runs.", head.text, worst.text, f->report.ess,
            p->predicted.n);
    else
        say(verdict, "%s. The best %zu of %zu outputs explain %.2f of the parameters.", head.text,
            f->chosen_count, p->dim, f->chosen_shares[f->chosen_count - 1]);
    return verdict->text;
}
