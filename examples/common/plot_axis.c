#include "plot_axis.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    PROBES = 1000, /* values from which a column's deciles are estimated */
    MOST_STEPS = 7 /* between ticks along an axis */
};

/* A value is wild if it lies this many interdecile ranges beyond the first or last decile. That is
 * 9 standard deviations for a normal law, so ordinary tails are drawn whole. */
static const double WILD = 3.0;

static const double NEAR = 0.15; /* of a range: what a close-up shows on either side of it */

/* The smallest half-length of an axis whose tick spacing is still a normal number. */
static const double SHORTEST = 1e-306;

/* Labels have at most five digits. Beyond that they get an offset or a power of ten. */
static const double MOST_LABEL = 1e5, FINEST_STEP = 1e-4, MOST_STEPS_FROM_ZERO = 1e4;

plot_reader plot_read(plot_column column)
{
    plot_reader reader = {column, 0, 0};
    if (!column.stride) reader.column.stride = 1;
    for (size_t i = 0; column.weights && i < column.n; i++)
        reader.heaviest = fmax(reader.heaviest, column.weights[i]);
    for (size_t i = 0; i < column.n; i++) reader.total += plot_weight(&reader, i);
    return reader;
}

double plot_value(const plot_reader *reader, size_t row)
{
    return reader->column.x[row * reader->column.stride];
}

double plot_weight(const plot_reader *reader, size_t row)
{
    if (!isfinite(plot_value(reader, row))) return 0;
    if (!reader->column.weights) return 1;
    const double weight = reader->column.weights[row] / reader->heaviest;
    return weight > 0 ? weight : 0;
}

plot_range plot_range_add(plot_range range, double value)
{
    if (!isfinite(value)) return range;
    return (plot_range){fmin(range.low, value), fmax(range.high, value)};
}

static int ascending(const void *a, const void *b)
{
    const double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

/* Sorts up to PROBES values into `probes`, and returns how many. Each is taken from its own equal
 * share of the weight, at a place that moves by the golden ratio so that a pattern in the rows
 * cannot hide from them all. */
static size_t probe(const plot_reader *reader, double *probes)
{
    const double golden = 0.6180339887498949;
    double passed = 0, next = golden;
    size_t count = 0;
    for (size_t i = 0; i < reader->column.n; i++) {
        passed += plot_weight(reader, i) / reader->total * PROBES;
        while (count < PROBES && passed >= next) {
            probes[count++] = plot_value(reader, i);
            next = (double)count + fmod((double)(count + 1) * golden, 1);
        }
    }
    qsort(probes, count, sizeof *probes, ascending);
    return count;
}

/* The values that are not wild. */
static plot_range tame_values(const double *probes, size_t count)
{
    const plot_range all = {-HUGE_VAL, HUGE_VAL};
    if (count == 0) return all;
    const double low = probes[count / 10], high = probes[count - 1 - count / 10];
    return low < high ? (plot_range){low - WILD * (high - low), high + WILD * (high - low)} : all;
}

plot_range plot_range_cover(plot_range range, const plot_reader *reader)
{
    if (reader->total == 0) return range;
    double probes[PROBES];
    const plot_range tame = tame_values(probes, probe(reader, probes));
    for (size_t i = 0; i < reader->column.n; i++) {
        const double value = plot_value(reader, i);
        if (plot_weight(reader, i) > 0 && value >= tame.low && value <= tame.high)
            range = plot_range_add(range, value);
    }
    return range;
}

plot_range plot_range_bulk(plot_range range, const plot_reader *reader)
{
    if (reader->total == 0) return range;
    double probes[PROBES];
    const size_t count = probe(reader, probes);
    const plot_range tame = tame_values(probes, count);
    for (size_t i = 0; i < count; i++)
        if (probes[i] >= tame.low && probes[i] <= tame.high)
            range = plot_range_add(range, probes[i]);
    return range;
}

plot_range plot_range_close_up(plot_range whole, plot_range part)
{
    if (!(part.low < part.high)) return whole;
    const double near = NEAR * part.high - NEAR * part.low;
    return (plot_range){fmax(whole.low, part.low - near), fmin(whole.high, part.high + near)};
}

/* The smallest of 1, 2 or 5 times a power of ten that is at least `least`. */
static double round_step(double least)
{
    const double power = pow(10, floor(log10(least))), ratio = least / power;
    return power * (ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10);
}

/* A round number near `value`, given ticks `step` apart, and the text that adds it. */
static double round_offset(double value, double step, char *text, size_t size)
{
    const int digits = (int)fmin(log10(fabs(value) / step), 17);
    char number[32];
    snprintf(number, sizeof number, "%.*g", digits, fabs(value));
    if (!isfinite(strtod(number, NULL))) snprintf(number, sizeof number, "%.17g", fabs(value));
    snprintf(text, size, " %c %s", value < 0 ? '-' : '+', number);
    return copysign(strtod(number, NULL), value);
}

/* Lengths are halved throughout, as a range of finite values may have no finite length. */
plot_axis plot_axis_for(plot_range range, double margin)
{
    if (range.low > range.high) range = (plot_range){0, 1};
    const double size = fmax(fabs(range.low), fabs(range.high));
    const double half = range.high / 2 - range.low / 2;
    double pad = half * margin * 2;
    if (half < SHORTEST) pad = size / 10 < SHORTEST ? 1 : size / 10;
    const double step = round_step((half / MOST_STEPS + pad / MOST_STEPS) * 2);

    plot_axis axis = {.unit = 1};
    char scale[16] = "", offset[40] = "";
    if (size / step > MOST_STEPS_FROM_ZERO)
        axis.offset = round_offset(range.low, step, offset, sizeof offset);
    const double low = range.low - axis.offset, high = range.high - axis.offset;
    const double reach = fmax(fmax(fabs(low), fabs(high)), step);
    if (reach >= MOST_LABEL || step < 0.99 * FINEST_STEP) {
        axis.unit = pow(10, floor(log10(reach)));
        snprintf(scale, sizeof scale, " \xC3\x97 %.0e", axis.unit);
    }
    if (*scale || *offset) snprintf(axis.suffix, sizeof axis.suffix, " = tick%s%s", scale, offset);
    axis.low = low / axis.unit - pad / axis.unit;
    axis.high = high / axis.unit + pad / axis.unit;
    axis.step = step / axis.unit;
    return axis;
}

double plot_tick_place(const plot_axis *axis, double label)
{
    return (label - axis->low) / (axis->high - axis->low);
}

double plot_place(const plot_axis *axis, double value)
{
    return plot_tick_place(axis, (value - axis->offset) / axis->unit);
}

int plot_tick(const plot_axis *axis, int k, double *label)
{
    const double slack = 1e-9; /* of a step, so that rounding drops no tick at either end */
    const double steps = ceil(axis->low / axis->step - slack) + k;
    *label = steps == 0 ? 0 : steps * axis->step; /* never -0 */
    return steps <= axis->high / axis->step + slack;
}
