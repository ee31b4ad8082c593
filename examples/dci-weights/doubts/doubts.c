/* Takes a solved problem through the checks of its input. */
#include "doubts.h"

/* A total, a pile or a wrap can look like a typo, so typos are sought only if there is no other
 * cause. With a row for each reading, ids are meant to repeat and a column mixes several outputs.
 */
int doubt_all(const problem *p, progress_line *line, findings *f, message *error)
{
    remarks *r = &f->remarks;
    int by_reading = 0;
    doubt_tables(p, r);
    int fine = doubt_twins(p, f, &by_reading);
    doubt_few(p, r);
    for (const dataset *d = p->observed; fine && !by_reading && d < p->observed + p->tables; d++) {
        int by_id = 0;
        fine = doubt_piles(p, d, r);
        doubt_wraps(p, d, r);
        fine = fine && doubt_ids(p, d, r, &by_id) && (by_id || doubt_pasted(p, d, r));
    }
    return (fine && (has_cause(r) || doubt_typos(p, line, f))) || say(error, "out of memory");
}
