/* Sums up the findings in one line, for the report and the JSON. */
#include "output.h"

#include <math.h>

enum { FEW_READINGS = 10 }; /* with fewer, chance alone often gives a KS of 0.4 or more */

/* A large KS may pass the checks if there are few readings, so then it says how few. */
static void word_worst_fit(const problem *p, const findings *f, message *worst)
{
    const fit *first = f->fits;
    message label, few = {""};
    size_t readings = 0;
    for (const fit *one = first; one < first + f->fit_count; one++)
        if (one->axis == first->axis) readings += one->readings;
    if (first->table && readings < FEW_READINGS)
        say(&few, " on only %zu reading%s", readings, readings > 1 ? "s" : "");
    say(worst, " Worst fit: %s, KS %.3f%s.", output_label(p, first->axis, &label), first->after,
        few.text);
}

/* Noise makes the spreads rougher than the counts alone would. */
static const char *word_roughness(const problem *p, const findings *f, message *text)
{
    message specimens = {""};
    if (f->censored)
        return "Some readings are beyond a limit, so the means and spreads rest partly on the "
               "guess. The quantiles on the other side hold.";
    if (f->specimen_count > 0)
        say(&specimens, " and %.0f specimen%s", f->specimen_count,
            f->specimen_count < 1.5 ? "" : "s");
    say(text, "With that%s, spreads are uncertain by %s%.0f%%%s.", specimens.text,
        p->noisy ? "" : "about ", ceil(100 * f->roughness), p->noisy ? " or more" : "");
    return text->text;
}

const char *word_verdict(const problem *p, const findings *f, message *verdict)
{
    const remark_list *warnings = &f->remarks.warnings;
    const size_t count = warnings->count + warnings->lost;
    message head = {"usable: no check failed"}, worst = {""}, rough;
    if (count) say(&head, "doubtful: %zu warning%s", count, count > 1 ? "s" : "");
    if (f->fit_count && !is_mean(f->fits)) word_worst_fit(p, f, &worst);
    if (f->weights)
        say(verdict, "%s.%s Worth %.0f of the %zu runs. %s", head.text, worst.text, f->report.ess,
            p->predicted.n, word_roughness(p, f, &rough));
    else
        say(verdict, "%s. The best %zu of %zu outputs explain %.2f of the parameters.", head.text,
            f->chosen_count, p->dim, f->chosen_shares[f->chosen_count - 1]);
    return verdict->text;
}
