/* Decides which of two lines is a table's header, from the names in the flags and in the other
 * table. */
#include "problem.h"

#include <string.h>

/* How well the present headers do: the first of the list is found, and the tables share names. A
 * line that looked like units must have all of its names shared, as "m" may well be a parameter. */
static int agreement(const char *list, const table *predicted, const table *observed, int strict)
{
    message first;
    size_t column;
    int all;
    say(&first, "%.*s", list ? (int)strcspn(list, ",") : 0, list ? list : "");
    const int listed = table_find(predicted, first.text, &column) > 0;
    const int shared = count_shared(observed, predicted, TABLE_NO_COLUMN, &all) > 0;
    return 2 * listed + (shared && (all || !strict));
}

static void swap_headers(int which, table *predicted, table *observed)
{
    if (which & 1) table_swap_header(observed);
    if (which & 2) table_swap_header(predicted);
}

void settle_headers(const char *list, table *predicted, int settled, table *observed)
{
    const int possible = (observed->second_line > 0) | (!settled && predicted->second_line > 0)
                                                           << 1;
    const int units = (observed->has_units > 0) | (predicted->has_units > 0) << 1;
    if (!possible) return;
    int best = 0, most = agreement(list, predicted, observed, 0);
    for (int which = 1; which <= 3; which++) {
        if (which & ~possible) continue;
        swap_headers(which, predicted, observed);
        const int score = agreement(list, predicted, observed, which & units);
        swap_headers(which, predicted, observed);
        /* That two lines of units agree with each other proves nothing. */
        if (score <= most || ((which & units) == 3 && score < 3)) continue;
        best = which;
        most = score;
    }
    swap_headers(best, predicted, observed);
    if (best & 1) table_restore_row(observed);
    if (best & 2) table_restore_row(predicted);
}
