/* Takes a solved problem through the checks of its input. */
#include "doubts.h"

int doubt_all(const problem *p, progress_line *line, findings *f, message *error)
{
    remarks *r = &f->remarks;
    (void)line, (void)error;
    doubt_tables(p, r);
    int by_reading = 0, fine = doubt_twins(p, f, &by_reading);
    doubt_few(p, r);
    for (const dataset *d = p->observed; !by_reading && d < p->observed + p->tables; d++) {
        doubt_piles(p, d, r);
        doubt_wraps(p, d, r);
        fine = fine && doubt_ids(p, d, r);
    }
    return fine || say(error, "out of memory");
}
