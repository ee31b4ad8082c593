/* Draws the rows for --resample, and says how much they repeat. */
#include "findings.h"

#include <stdlib.h>

int resample(const problem *p, size_t count, findings *f, message *error)
{
    const dataset *d = &p->predicted;
    size_t *times = calloc(d->n, sizeof *times), most = 0;
    f->resampled = calloc(count, sizeof *f->resampled);
    if (!times || !f->resampled) {
        free(times);
        return say(error, "out of memory");
    }
    const int fine = draw_runs(p, f, count, f->resampled, error);
    for (size_t i = 0; fine && i < count; i++) {
        const size_t run = f->resampled[i];
        f->distinct += times[run]++ == 0;
        if (times[run] > most) most = times[run];
        f->resampled[i] = d->rows[run];
    }
    free(times);
    if (most > 1)
        say(add_note(&f->remarks, "resample"),
            "the %zu rows hold %zu distinct runs, and one is there %zu times. More takes a higher "
            "ESS: %s",
            count, f->distinct, most, how_to_add_runs(p));
    return fine;
}
