/* Draws a corner plot. Within a frame, the origin is its top left corner. */
#include "plot_corner.h"

#include "plot_axis.h"
#include "svg.h"

/* In pixels. */
enum {
    LEFT = 68,
    RIGHT = 30,
    ABOVE = 44,
    BELOW = 52,
    GAP = 12,
    TICK = 4,
    SMALL_FONT = 11,
    FONT = 13
};

enum {
    BINS = 32,       /* along each axis */
    SIDE = BINS + 2, /* with an empty rim, which closes every outline */
    BISECTIONS = 40,
    MOST_PASSES = 6
};

static const double MARGIN = 0.08;             /* of an axis, to keep outlines off the frame */
static const double INNER = 0.5, OUTER = 0.95; /* the weight within the outlines */

static const double REACH = 4;   /* of a window, in standard deviations either way */
static const double RIM = 0.005; /* a pixel more, so that one value has a window too */

static const double FAR = 1e4; /* frames, beyond which a place is not told from another */

static const char INK[] = "#444";
static const char BEFORE[] = "stroke=\"#888\" stroke-width=\"1.2\"";
static const char AFTER[] = "stroke=\"#0072b2\" stroke-width=\"1.5\"";
static const char AFTER_INNER[] = "stroke=\"#0072b2\" stroke-width=\"3\"";

/* The part of an axis that the bins span, as places from 0 to 1. */
typedef struct {
    double start, length;
} window;

typedef struct {
    double at[SIDE][SIDE]; /* by x, and then by y from the bottom */
    window x, y;
} grid;

/* One column, before and after. */
typedef struct {
    plot_reader readers[2];
    plot_axis whole, shown; /* the first holds both */
} variable;

static int frame_size(size_t count) { return count <= 3 ? 240 : count == 4 ? 200 : 160; }

/* From 1, or 0 for a place that is outside the window. */
static int bin_of(window w, double place)
{
    const double part = (place - w.start) / w.length;
    return part >= 0 && part < 1 ? 1 + (int)(part * BINS) : 0;
}

/* ---- Histograms ------------------------------------------------------------------------------ */

static void draw_histograms(FILE *out, const variable *v, int size)
{
    const plot_axis *x = &v->shown;
    double mass[2][SIDE] = {{0}}, highest = 0;
    for (int when = 0; when < 2; when++) {
        const plot_reader *r = &v->readers[when];
        for (size_t i = 0; r->total > 0 && i < r->column.n; i++)
            mass[when][bin_of((window){0, 1}, plot_place(x, plot_value(r, i)))] +=
                plot_weight(r, i) / r->total;
        for (int b = 1; b <= BINS; b++) highest = fmax(highest, mass[when][b]);
    }
    for (int when = 0; highest > 0 && when < 2; when++) {
        fprintf(out, "<path fill=\"%s\" fill-opacity=\".25\" %s d=\"M0 %d",
                when ? "#0072b2" : "#aaa", when ? AFTER : BEFORE, size);
        for (int b = 1; b <= BINS; b++)
            fprintf(out, "V%.0fH%.0f", size * (1 - (1 - MARGIN) * mass[when][b] / highest),
                    (double)size * b / BINS);
        fprintf(out, "V%d\"/>\n", size);
    }
}

/* ---- Outlines -------------------------------------------------------------------------------- */

/* Bins that close in on the weight keep a narrow answer from being smoothed wide, and any from
 * spilling past the last rows. */
static window window_for(const plot_reader *r, const plot_axis *axis)
{
    plot_range held = PLOT_EMPTY_RANGE;
    double total = 0, sum = 0, squares = 0;
    for (size_t i = 0; r->total > 0 && i < r->column.n; i++) {
        const double place = plot_place(axis, plot_value(r, i)), w = plot_weight(r, i);
        if (!(place >= 0 && place <= 1 && w > 0)) continue;
        held = plot_range_add(held, place);
        total += w;
        sum += w * place;
        squares += w * place * place;
    }
    if (!(total > 0)) return (window){0, 1};
    const double mean = sum / total, spread = sqrt(fmax(squares / total - mean * mean, 0));
    const double start = fmax(mean - REACH * spread, held.low) - RIM;
    return (window){start, fmin(mean + REACH * spread, held.high) + RIM - start};
}

/* One pass of the filter 1, 2, 1 along both axes. */
static void smooth(grid *g)
{
    const grid old = *g;
    for (int i = 1; i <= BINS; i++)
        for (int j = 1; j <= BINS; j++) {
            double sum = 0;
            for (int a = -1; a <= 1; a++)
                for (int b = -1; b <= 1; b++)
                    sum += old.at[i + a][j + b] * (2 - a * a) * (2 - b * b);
            g->at[i][j] = sum / 16;
        }
}

/* Smooths more where a bin has few rows, so that an outline shows the law and not its noise. */
static void fill_grid(grid *g, const plot_reader *xs, const plot_axis *x, const plot_reader *ys,
                      const plot_axis *y)
{
    double squares = 0, bin_squares = 0;
    *g = (grid){.x = window_for(xs, x), .y = window_for(ys, y)};
    for (size_t i = 0; xs->total > 0 && i < xs->column.n; i++) {
        const int across = bin_of(g->x, plot_place(x, plot_value(xs, i)));
        const int up = bin_of(g->y, plot_place(y, plot_value(ys, i)));
        const double w = across && up ? plot_weight(xs, i) / xs->total : 0;
        g->at[across][up] += w;
        squares += w * w;
    }
    for (int i = 0; i < SIDE * SIDE; i++) bin_squares += pow(g->at[i / SIDE][i % SIDE], 2);
    /* A usual bin holds bin_squares / squares rows, and each pass spreads it over some six more. */
    const double rows_wanted = 100;
    int passes = 0;
    do smooth(g);
    while (++passes < MOST_PASSES && 6 * passes * bin_squares < rows_wanted * squares);
}

static double mass_above(const grid *g, double level)
{
    double mass = 0;
    for (int i = 1; i <= BINS; i++)
        for (int j = 1; j <= BINS; j++) mass += g->at[i][j] > level ? g->at[i][j] : 0;
    return mass;
}

/* The level above which the bins hold this share of the mass. */
static double level_for(const grid *g, double share)
{
    const double wanted = share * mass_above(g, 0);
    double low = 0, high = 1;
    for (int i = 0; i < BISECTIONS; i++) {
        const double middle = (low + high) / 2;
        *(mass_above(g, middle) >= wanted ? &low : &high) = middle;
    }
    return low;
}

/* The same stretch of values, as places on the axis that is shown. */
static window in_frame(window w, const variable *v)
{
    const plot_axis *a = &v->whole;
    double ends[2] = {w.start, w.start + w.length};
    for (int i = 0; i < 2; i++) {
        const double value = (a->low + ends[i] * (a->high - a->low)) * a->unit + a->offset;
        ends[i] = fmin(fmax(plot_place(&v->shown, value), -FAR), FAR);
    }
    return (window){ends[0], ends[1] - ends[0]};
}

static double place_in(window w, double bins)
{
    return w.start + w.length * fmin(fmax(bins / BINS, 0), 1);
}

/* Joins the points at which the level crosses the sides of the square between four bins. */
static void draw_crossings(FILE *out, const grid *g, int i, int j, double level, int size)
{
    static const int right[] = {0, 1, 1, 0, 0}, up[] = {0, 0, 1, 1, 0};
    for (int side = 0, crossings = 0; side < 4; side++) {
        const double from = g->at[i + right[side]][j + up[side]];
        const double to = g->at[i + right[side + 1]][j + up[side + 1]];
        if ((from > level) == (to > level)) continue;
        const double part = (level - from) / (to - from);
        const double x = i - 0.5 + right[side] + part * (right[side + 1] - right[side]);
        const double y = j - 0.5 + up[side] + part * (up[side + 1] - up[side]);
        fprintf(out, "%c%.0f %.0f", crossings++ % 2 ? ' ' : 'M', size * place_in(g->x, x),
                size * (1 - place_in(g->y, y)));
    }
}

static void draw_outline(FILE *out, const grid *g, double share, const char *stroke, int size)
{
    const double level = level_for(g, share);
    fprintf(out, "<path fill=\"none\" stroke-linecap=\"round\" %s d=\"", stroke);
    for (int i = 0; i + 1 < SIDE; i++)
        for (int j = 0; j + 1 < SIDE; j++) draw_crossings(out, g, i, j, level, size);
    fputs("\"/>\n", out);
}

/* The outline before is that of all its weight, so it may lie outside the frame, which clips it. */
static void draw_pair(FILE *out, const variable *x, const variable *y, int size)
{
    grid g;
    fill_grid(&g, &x->readers[0], &x->whole, &y->readers[0], &y->whole);
    g.x = in_frame(g.x, x);
    g.y = in_frame(g.y, y);
    fprintf(out, "<svg width=\"%d\" height=\"%d\">\n", size, size);
    draw_outline(out, &g, OUTER, BEFORE, size);
    fputs("</svg>\n", out);
    fill_grid(&g, &x->readers[1], &x->shown, &y->readers[1], &y->shown);
    draw_outline(out, &g, OUTER, AFTER, size);
    draw_outline(out, &g, INNER, AFTER_INNER, size);
}

/* ---- Axes and the whole ---------------------------------------------------------------------- */

/* The frames are small, so only every other tick has a number. */
static void draw_axis(FILE *out, const plot_axis *axis, const char *name, int upright, int size)
{
    svg_style style = {.size = SMALL_FONT, .anchor = upright ? "end" : "middle", .room = size};
    double label;
    const int few = !plot_tick(axis, 3, &label);
    for (int k = 0; plot_tick(axis, k, &label); k++) {
        const double place = plot_tick_place(axis, label),
                     at = size * (upright ? 1 - place : place);
        const int numbered = (few || k % 2 == 0) && place > MARGIN / 2 && place < 1 - MARGIN / 2;
        char text[32];
        snprintf(text, sizeof text, "%.6g", label);
        svg_line(out, upright ? -TICK : at, upright ? at : size, upright ? 0 : at,
                 upright ? at : size + TICK, INK);
        svg_text(out, upright ? -TICK - 3 : at, upright ? at + TICK : size + TICK + FONT, style,
                 numbered ? text : NULL);
    }
    style = (svg_style){FONT, "middle", size + GAP / 2.0, upright, 0, NULL, axis->suffix};
    svg_text(out, upright ? FONT + 2 - LEFT : size / 2.0, upright ? size / 2.0 : size + 36, style,
             name);
}

static void draw_key(FILE *out, int x, int y)
{
    static const char *const strokes[] = {BEFORE, AFTER, AFTER_INNER};
    static const char *const labels[] = {"before: 95%, if in view", "after: 95%", "after: 50%"};
    const svg_style style = {.size = FONT, .anchor = "start", .room = 160};
    for (int k = 0; k < 3; k++, y += 20) {
        fprintf(out, "<path d=\"M%d %dh22\" %s/>\n", x, y, strokes[k]);
        svg_text(out, x + 28, y + TICK, style, labels[k]);
    }
}

static variable variable_of(plot_column before, plot_column after)
{
    variable v = {.readers = {plot_read(before), plot_read(after)}};
    const plot_range whole =
        plot_range_cover(plot_range_cover(PLOT_EMPTY_RANGE, &v.readers[0]), &v.readers[1]);
    const plot_range answer = plot_range_bulk(PLOT_EMPTY_RANGE, &v.readers[1]);
    v.whole = plot_axis_for(whole, MARGIN);
    v.shown = plot_axis_for(plot_range_close_up(whole, answer), MARGIN);
    return v;
}

static void draw_corner(FILE *out, const void *data)
{
    const plot_corner *c = data;
    const int count = (int)c->count, size = frame_size(c->count), pitch = size + GAP;
    variable v[PLOT_MOST_CORNER];
    for (int k = 0; k < count; k++) v[k] = variable_of(c->before[k], c->after[k]);
    const svg_style style = {.size = FONT, .anchor = "start", .room = count * pitch, .bold = 1};
    svg_text(out, LEFT, ABOVE - 14, style, c->title);
    draw_key(out, LEFT + pitch + GAP, ABOVE + GAP);
    for (int row = 0; row < count; row++)
        for (int k = 0; k <= row; k++) {
            fprintf(out, "<g transform=\"translate(%d.5 %d.5)\">\n", LEFT + k * pitch,
                    ABOVE + row * pitch);
            if (k == row) draw_histograms(out, &v[k], size);
            if (k < row) draw_pair(out, &v[k], &v[row], size);
            if (row == count - 1) draw_axis(out, &v[k].shown, c->after[k].label, 0, size);
            if (k == 0 && row > 0) draw_axis(out, &v[row].shown, c->after[row].label, 1, size);
            fprintf(out, "<path d=\"M0 0H%dV%dH0z\" fill=\"none\" stroke=\"%s\"/>\n</g>\n", size,
                    size, INK);
        }
}

plot_footer plot_corner_footer(const plot_corner *corner)
{
    if (corner->count < 2 || corner->count > PLOT_MOST_CORNER)
        return (plot_footer){0, 0, NULL, NULL};
    const int frames = (int)corner->count * (frame_size(corner->count) + GAP) - GAP;
    return (plot_footer){LEFT + frames + RIGHT, ABOVE + frames + BELOW, draw_corner, corner};
}
