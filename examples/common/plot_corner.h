/* A corner plot of a table before and after weighting: each column's histogram on the diagonal, and
 * below it the outlines of each pair. The axes frame what is after. It goes at the foot of a
 * plot_page, and takes linear time. Its size does not grow with the rows: a pair takes some 3 KB,
 * or up to 15 KB if they are scattered. */
#ifndef PLOT_CORNER_H
#define PLOT_CORNER_H

#include "plot.h"

enum { PLOT_MOST_CORNER = 6 };

typedef struct {
    const char *title;
    size_t count; /* 2 to PLOT_MOST_CORNER */
    /* Two tables, which may have the same values. The labels are those of `after`. */
    plot_column before[PLOT_MOST_CORNER], after[PLOT_MOST_CORNER];
} plot_corner;

/* The corner must last until the page is written. */
plot_footer plot_corner_footer(const plot_corner *corner);

#endif
