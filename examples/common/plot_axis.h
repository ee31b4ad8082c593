/* Chooses what an axis of a plot spans, and its ticks. */
#ifndef PLOT_AXIS_H
#define PLOT_AXIS_H

#include "plot.h"

#include <math.h>

typedef struct {
    double low, high;
} plot_range;

#define PLOT_EMPTY_RANGE ((plot_range){HUGE_VAL, -HUGE_VAL})

/* A tick labelled t stands for the value t * unit + offset, which keeps labels short. */
typedef struct {
    double offset, unit;
    double low, high, step; /* the ends, and the distance between ticks, as labels */
    char suffix[64];        /* says how to read the ticks; empty if they are plain values */
} plot_axis;

/* Reads a column's rows. Weights are relative to the largest, so that their sum cannot overflow. */
typedef struct {
    plot_column column;
    double heaviest;
    double total; /* weight of the rows with a finite value */
} plot_reader;

plot_reader plot_read(plot_column column);
double plot_value(const plot_reader *reader, size_t row);
double plot_weight(const plot_reader *reader, size_t row); /* 0 if the value is not finite */

plot_range plot_range_add(plot_range range, double value); /* ignores NaN and infinity */

/* Widens the range to hold the values that have weight, but for wild ones. */
plot_range plot_range_cover(plot_range range, const plot_reader *reader);

/* Widens the range to hold all but a thousandth or so of the weight. */
plot_range plot_range_bulk(plot_range range, const plot_reader *reader);

/* The part of the `whole` that is in or near `part`; or all, if `part` has no length. */
plot_range plot_range_close_up(plot_range whole, plot_range part);

/* An axis that holds the range, which may be empty or a single value, and `margin` times its
 * length at either end. */
plot_axis plot_axis_for(plot_range range, double margin);

/* Where a value, or a tick's label, lies: 0 at the low end and 1 at the high end. */
double plot_place(const plot_axis *axis, double value);
double plot_tick_place(const plot_axis *axis, double label);

/* Sets the label of tick k, from 0, and returns whether the axis has that many. */
int plot_tick(const plot_axis *axis, int k, double *label);

#endif
