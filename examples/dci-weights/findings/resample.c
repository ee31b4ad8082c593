/* Draws the rows for --resample, and says how much they repeat. */
#include "findings.h"

#include <stdlib.h>

/* Draws among all the rows, as the copies of a run may differ in an idle parameter. */
static int draw_members(const problem *p, const findings *f, size_t count, size_t *drawn,
                        message *error)
{
    const dataset *d = &p->predicted;
    const size_t n = d->n + d->copies;
    double *parts = calloc(n, sizeof *parts);
    if (!parts) return say(error, "out of memory");
    for (size_t i = 0; i < n; i++) parts[i] = weight_of(member_of(d, i), f->weights);
    const dci_samples rows = {.x = parts, .n = n, .dim = 1, .weights = parts};
    const dci_options options = {.seed = p->options.seed};
    dci_report report;
    const dci_status status = dci_resample(&rows, count, &options, drawn, &report);
    free(parts);
    return status >= 0 || say(error, "%s", report.message);
}

int resample(const problem *p, size_t count, findings *f, message *error)
{
    const dataset *d = &p->predicted;
    size_t *times = calloc(d->n, sizeof *times), most = 0;
    f->resampled = calloc(count, sizeof *f->resampled);
    if (!times || !f->resampled) {
        free(times);
        return say(error, "out of memory");
    }
    const int fine = draw_members(p, f, count, f->resampled, error);
    for (size_t i = 0; fine && i < count; i++) {
        const member m = member_of(d, f->resampled[i]);
        f->distinct += times[m.run]++ == 0;
        if (times[m.run] > most) most = times[m.run];
        f->resampled[i] = m.row;
    }
    free(times);
    if (most > 1)
        say(add_note(&f->remarks, "resample"),
            "the %zu rows hold %zu distinct runs, and one is there %zu times. More takes a higher "
            "ESS: %s",
            count, f->distinct, most, how_to_add_runs(p));
    return fine;
}
