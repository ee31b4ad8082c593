/* Lays out and draws the panels. Within one, the origin is the top left corner of the frame. */
#include "plot.h"

#include "plot_axis.h"
#include "svg.h"

#include <errno.h>
#include <string.h>

/* In pixels. */
enum {
    WIDTH = 300, /* of the frame */
    HEIGHT = 240,
    LEFT = 68, /* room around the frame */
    RIGHT = 82,
    ABOVE = 62,
    BELOW = 58,
    BANNER = 30, /* room for the figure's title */
    INSET = 10,  /* of a warning */
    TICK = 4,
    DOT = 5,
    SMALL_FONT = 11,
    FONT = 13
};

enum { ACROSS = WIDTH / DOT, DOWN = HEIGHT / DOT, SHADES = 24, MOST_PANELS = 999 };

static const double MARGIN = 0.03; /* of an axis, to keep samples off the frame */
static const char INK[] = "#444", GRID[] = "#e8e8e8";
static const char WILD[] = "wild or missing";

/* ---- Colours --------------------------------------------------------------------------------- */

/* Colours from Okabe and Ito's colour-blind-safe set. Widths and dashes differ as well, and the
 * observed curve is a wide band so that it shows behind an update that matches it. */
static const char *const STROKES[PLOT_MOST_CURVES] = {
    "stroke=\"#e69f00\" stroke-width=\"5\"",
    "stroke=\"#666\" stroke-width=\"1.5\" stroke-dasharray=\"5 4\"",
    "stroke=\"#0072b2\" stroke-width=\"2\"",
    "stroke=\"#000\" stroke-width=\"1.5\" stroke-dasharray=\"2 2\"",
    "stroke=\"#009e73\" stroke-width=\"1.5\" stroke-dasharray=\"9 3\"",
    "stroke=\"#cc79a7\" stroke-width=\"1.5\" stroke-dasharray=\"7 2 2 2\""};

typedef struct {
    char text[8];
} colour;

static int shade_at(double place) { return (int)fmin(fmax(place * SHADES, 0), SHADES - 1); }

/* From pale sand to dark blue. Lightness falls all the way, so hue is not needed to read it. */
static colour shade_colour(int shade)
{
    static const double stops[][3] = {
        {236, 229, 184}, {146, 206, 164}, {52, 160, 182}, {38, 88, 162}, {24, 20, 82}};
    const double place = 4 * (shade + 0.5) / SHADES;
    const int stop = (int)place;
    unsigned long rgb = 0;
    for (int k = 0; k < 3; k++) {
        const double from = stops[stop][k], to = stops[stop + 1][k];
        rgb = rgb << 8 | (unsigned long)(from + (place - stop) * (to - from));
    }
    colour result;
    snprintf(result.text, sizeof result.text, "#%06lx", rgb & 0xFFFFFF);
    return result;
}

/* ---- Frames, ticks and labels ---------------------------------------------------------------- */

static svg_style small_text(const char *anchor)
{
    return (svg_style){.size = SMALL_FONT, .anchor = anchor, .room = WIDTH};
}

static void draw_number(FILE *out, double x, double y, svg_style style, int digits, double value)
{
    char text[32];
    snprintf(text, sizeof text, "%.*g", digits, value);
    svg_text(out, x, y, style, text);
}

static void draw_x_tick(FILE *out, double x, double label)
{
    svg_line(out, x, HEIGHT, x, HEIGHT + TICK, INK);
    draw_number(out, x, HEIGHT + TICK + FONT, small_text("middle"), 6, label);
}

static void draw_y_tick(FILE *out, double y, double label)
{
    svg_line(out, -TICK, y, 0, y, INK);
    draw_number(out, -TICK - 3, y + TICK, small_text("end"), 6, label);
}

static void draw_frame(FILE *out, const char *x_label, const char *x_suffix, const char *y_label,
                       const char *y_suffix)
{
    fprintf(out, "<path d=\"M0 0H%dV%dH0z\" fill=\"none\" stroke=\"%s\"/>\n", WIDTH, HEIGHT, INK);
    svg_style style = {.size = FONT, .anchor = "middle", .room = WIDTH + LEFT, .suffix = x_suffix};
    svg_text(out, WIDTH / 2.0, HEIGHT + 36, style, x_label);
    style.upright = 1;
    style.room = HEIGHT + BELOW;
    style.suffix = y_suffix;
    svg_text(out, FONT + 2 - LEFT, HEIGHT / 2.0, style, y_label);
}

static void draw_axes(FILE *out, const plot_axis *x, const char *x_label, const plot_axis *y,
                      const char *y_label)
{
    double label;
    for (int k = 0; plot_tick(x, k, &label); k++) {
        const double at = WIDTH * plot_tick_place(x, label);
        svg_line(out, at, 0, at, HEIGHT, GRID);
        draw_x_tick(out, at, label);
    }
    for (int k = 0; plot_tick(y, k, &label); k++) {
        const double at = HEIGHT * (1 - plot_tick_place(y, label));
        svg_line(out, 0, at, WIDTH, at, GRID);
        draw_y_tick(out, at, label);
    }
    draw_frame(out, x_label, x->suffix, y_label, y->suffix);
}

static void draw_colour_bar(FILE *out, const plot_axis *axis, const char *name)
{
    const double left = WIDTH + 10, width = 12, height = (double)HEIGHT / SHADES;
    for (int shade = 0; shade < SHADES; shade++)
        svg_rect(out, left, HEIGHT - (shade + 1) * height, width, height, shade_colour(shade).text);
    double label;
    for (int k = 0; plot_tick(axis, k, &label); k++) {
        const double at = HEIGHT * (1 - plot_tick_place(axis, label));
        svg_line(out, left + width, at, left + width + TICK, at, INK);
        draw_number(out, left + width + TICK + 2, at + TICK, small_text("start"), 6, label);
    }
    svg_style style = small_text("end");
    style.suffix = axis->suffix;
    svg_text(out, left + width, -9, style, name);
}

static int in_frame(double place) { return place >= 0 && place <= 1; }

static void note_hidden(FILE *out, size_t hidden, const char *kind)
{
    if (hidden == 0) return;
    char text[64];
    snprintf(text, sizeof text, "%zu %s value%s not shown", hidden, kind,
             hidden == 1 ? " is" : "s are");
    svg_text(out, WIDTH / 2.0, HEIGHT + 51, small_text("middle"), text);
}

/* ---- Distribution functions ------------------------------------------------------------------ */

/* Sums the weight in each column of pixels, which needs no sort and bounds the path's length. */
static void draw_curve(FILE *out, const plot_reader *reader, const plot_axis *x, const plot_axis *y,
                       const char *stroke)
{
    double mass[WIDTH + 1] = {0};
    for (size_t i = 0; i < reader->column.n; i++) {
        const double place = plot_place(x, plot_value(reader, i));
        if (place <= 1) mass[(size_t)ceil(fmax(place, 0) * WIDTH)] += plot_weight(reader, i);
    }
    fprintf(out, "<path fill=\"none\" stroke-linejoin=\"round\" %s d=\"M", stroke);
    double level = 0;
    for (int pixel = 0; pixel <= WIDTH; pixel++) {
        level += mass[pixel] / reader->total;
        if (pixel == 0 || pixel == WIDTH || mass[pixel] > 0 || mass[pixel + 1] > 0)
            fprintf(out, " %d,%.1f", pixel, HEIGHT * (1 - plot_place(y, level)));
    }
    fputs("\"/>\n", out);
}

/* Three entries to a row, above the frame, where they hide nothing. */
static void draw_legend(FILE *out, const plot_column *curves)
{
    const int pitch = 112, sample = 22;
    int entries = 0, entry = 0;
    for (int c = 0; c < PLOT_MOST_CURVES; c++) entries += curves[c].n > 0;
    svg_style style = small_text("start");
    style.room = pitch - sample - 6;
    for (int c = 0; c < PLOT_MOST_CURVES; c++) {
        if (curves[c].n == 0) continue;
        const int x = entry % 3 * pitch, y = entries > 3 && entry < 3 ? -26 : -12;
        fprintf(out, "<path d=\"M%d %dh%d\" %s/>\n", x, y, sample, STROKES[c]);
        svg_text(out, x + sample + 4, y + TICK, style, curves[c].label);
        entry++;
    }
}

/* Curves of the same values under other weights hide the same rows, which count once. A value to
 * which the first of them gives no weight is no part of that curve, and is not wild for lying far
 * out. */
static size_t hidden_from_curves(const plot_reader *readers, const plot_axis *x)
{
    size_t hidden = 0;
    for (int c = 0; c < PLOT_MOST_CURVES; c++) {
        int repeat = 0;
        for (int earlier = 0; earlier < c; earlier++)
            repeat |= readers[earlier].column.n && readers[earlier].column.x == readers[c].column.x;
        for (size_t i = 0; !repeat && i < readers[c].column.n; i++) {
            const double value = plot_value(&readers[c], i);
            hidden += !isfinite(value) ||
                      (plot_weight(&readers[c], i) > 0 && !in_frame(plot_place(x, value)));
        }
    }
    return hidden;
}

static void draw_cdf(FILE *out, const plot_panel *panel)
{
    plot_reader readers[PLOT_MOST_CURVES];
    plot_range range = PLOT_EMPTY_RANGE, answer = PLOT_EMPTY_RANGE;
    for (int c = 0; c < PLOT_MOST_CURVES; c++) {
        readers[c] = plot_read(panel->curves[c]);
        range = plot_range_cover(range, &readers[c]);
        if (panel->close_up && c != PLOT_PREDICTED) answer = plot_range_bulk(answer, &readers[c]);
    }
    const plot_axis whole = plot_axis_for(range, MARGIN);
    const plot_axis x = plot_axis_for(plot_range_close_up(range, answer), MARGIN);
    const plot_axis y = plot_axis_for((plot_range){0, 1}, MARGIN);
    draw_axes(out, &x, panel->x_label, &y,
              panel->y_label ? panel->y_label : "cumulative probability");
    for (int c = 0; c < PLOT_MOST_CURVES; c++)
        if (readers[c].total > 0) draw_curve(out, &readers[c], &x, &y, STROKES[c]);
    draw_legend(out, panel->curves);
    note_hidden(out, hidden_from_curves(readers, &whole), WILD);
}

/* ---- Samples coloured by weight -------------------------------------------------------------- */

/* The points in one square of the frame, drawn where the first of them lies. */
typedef struct {
    int x, y;
    size_t points;
    double weight; /* their mean, over the mean of all */
} dot;

/* Holds the values however little weight they have, and wild ones that have much. */
static plot_axis scatter_axis(plot_column column, int close_up)
{
    const plot_reader weighted = plot_read(column);
    column.weights = NULL;
    const plot_reader plain = plot_read(column);
    const plot_range whole =
        plot_range_cover(plot_range_cover(PLOT_EMPTY_RANGE, &plain), &weighted);
    const plot_range answer = close_up ? plot_range_bulk(PLOT_EMPTY_RANGE, &weighted) : whole;
    return plot_axis_for(plot_range_close_up(whole, answer), MARGIN);
}

/* Returns the number of points that are outside the frame. */
static size_t gather_dots(const plot_reader *xs, const plot_axis *x, const plot_reader *ys,
                          const plot_axis *y, dot *dots)
{
    const double mean = xs->total > 0 ? xs->total / (double)xs->column.n : 1;
    size_t hidden = 0;
    for (size_t i = 0; i < xs->column.n; i++) {
        const double right = plot_place(x, plot_value(xs, i));
        const double down = 1 - plot_place(y, plot_value(ys, i));
        if (!in_frame(right) || !in_frame(down)) {
            hidden++;
            continue;
        }
        const int px = (int)fmin(round(right * WIDTH), WIDTH - 1);
        const int py = (int)fmin(round(down * HEIGHT), HEIGHT - 1);
        dot *square = &dots[py / DOT * ACROSS + px / DOT];
        if (square->points == 0) *square = (dot){.x = px, .y = py};
        square->points++;
        square->weight += (plot_weight(xs, i) / mean - square->weight) / (double)square->points;
    }
    return hidden;
}

/* One path for each shade, the heaviest on top. A dot is a line of no length with round ends. */
static void draw_dots(FILE *out, const dot *dots, const plot_axis *weights)
{
    fprintf(out, "<g stroke-width=\"%d\" stroke-linecap=\"round\">\n", DOT);
    for (int shade = 0; shade < SHADES; shade++) {
        int drawn = 0;
        for (const dot *d = dots; d < dots + ACROSS * DOWN; d++) {
            if (d->points == 0 || shade_at(plot_place(weights, d->weight)) != shade) continue;
            if (!drawn++) fprintf(out, "<path stroke=\"%s\" d=\"", shade_colour(shade).text);
            fprintf(out, "M%d %dh.1", d->x, d->y);
        }
        if (drawn) fputs("\"/>\n", out);
    }
    fputs("</g>\n", out);
}

static void draw_scatter(FILE *out, const plot_panel *panel)
{
    const plot_column second = {NULL, panel->y.x, panel->x.n, panel->y.stride, panel->x.weights};
    const plot_reader xs = plot_read(panel->x), ys = plot_read(second);
    const plot_axis x = scatter_axis(panel->x, panel->close_up),
                    y = scatter_axis(second, panel->close_up);
    dot dots[ACROSS * DOWN] = {{0}};
    const size_t hidden = gather_dots(&xs, &x, &ys, &y, dots);

    plot_range range = {0, 1};
    for (int i = 0; i < ACROSS * DOWN; i++) range = plot_range_add(range, dots[i].weight);
    const plot_axis weights = plot_axis_for(range, 0);
    draw_axes(out, &x, panel->x_label, &y, panel->y_label);
    draw_dots(out, dots, &weights);
    if (panel->x.weights) draw_colour_bar(out, &weights, "weight / mean weight");
    note_hidden(out, hidden, panel->close_up ? "outlying" : WILD);
}

/* ---- Heat maps ------------------------------------------------------------------------------- */

/* As many labels as fit, counted so that the last row and column have one. */
static void draw_map_ticks(FILE *out, const plot_map *map, double width, double height)
{
    const size_t x_every = (size_t)ceil(45 / width), y_every = (size_t)ceil(20 / height);
    for (size_t j = (map->columns - 1) % x_every; j < map->columns; j += x_every)
        draw_x_tick(out, ((double)j + 0.5) * width, map->x[j]);
    for (size_t i = (map->rows - 1) % y_every; i < map->rows; i += y_every)
        draw_y_tick(out, HEIGHT - ((double)i + 0.5) * height, map->y[i]);
}

static void draw_map(FILE *out, const plot_panel *panel)
{
    const plot_map *map = &panel->map;
    const double width = WIDTH / (double)map->columns, height = HEIGHT / (double)map->rows;
    plot_range range = PLOT_EMPTY_RANGE;
    for (size_t i = 0; i < map->rows * map->columns; i++)
        range = plot_range_add(range, map->values[i]);
    const plot_axis axis = plot_axis_for(range, 0);

    size_t hidden = 0;
    for (size_t i = 0; i < map->rows; i++) {
        for (size_t j = 0; j < map->columns; j++) {
            const double value = map->values[i * map->columns + j];
            if (isfinite(value))
                svg_rect(out, (double)j * width, HEIGHT - (double)(i + 1) * height, width + 0.1,
                         height + 0.1, shade_colour(shade_at(plot_place(&axis, value))).text);
            else
                hidden++;
        }
    }
    draw_map_ticks(out, map, width, height);
    draw_frame(out, panel->x_label, NULL, panel->y_label, NULL);
    draw_colour_bar(out, &axis, map->label);
    note_hidden(out, hidden, WILD);
}

/* ---- The figure ------------------------------------------------------------------------------ */

static void draw_panel(FILE *out, const plot_panel *panel, int x, int y)
{
    const svg_style style = {.size = FONT, .anchor = "start", .room = WIDTH + 40, .bold = 1};
    fprintf(out, "<g transform=\"translate(%d.5 %d.5)\">\n", x + LEFT, y + ABOVE);
    svg_text(out, 0, -39, style, panel->title);
    if (panel->kind == PLOT_CDF) draw_cdf(out, panel);
    if (panel->kind == PLOT_SCATTER) draw_scatter(out, panel);
    if (panel->kind == PLOT_MAP) draw_map(out, panel);
    fputs("</g>\n", out);
}

/* Returns the height that the warnings take. With no `out` it only measures. */
static int draw_warnings(FILE *out, const plot_page *page, int top, int width)
{
    const svg_style style = {
        .size = FONT, .anchor = "start", .room = width - 4.0 * INSET, .colour = "#8a1c00"};
    int y = top + INSET;
    for (size_t i = 0; i < page->warning_count; i++) {
        const int height = svg_paragraph(NULL, 0, 0, style, page->warnings[i]) + INSET;
        if (out) svg_rect(out, INSET, y, width - 2.0 * INSET, height, "#fde8dc");
        if (out) svg_paragraph(out, 2 * INSET, y + INSET / 2.0, style, page->warnings[i]);
        y += height + 2;
    }
    return page->warning_count ? y - top : 0;
}

static void draw_figure(FILE *out, const plot_page *page)
{
    const plot_footer *footer = &page->footer;
    const int count = (int)page->count, abreast = count == 4 ? 2 : count < 3 ? count : 3;
    const int across = LEFT + WIDTH + RIGHT, down = ABOVE + HEIGHT + BELOW;
    const int width = abreast * across > footer->width ? abreast * across : footer->width;
    const int banner = page->title ? BANNER : 0;
    const int top = banner + draw_warnings(NULL, page, banner, width);
    const int bottom = top + (count + abreast - 1) / abreast * down;
    const svg_style style = {.size = 16, .anchor = "middle", .room = width, .bold = 1};
    svg_begin(out, width, bottom + footer->height, page->title);
    svg_text(out, width / 2.0, BANNER - 6, style, page->title);
    draw_warnings(out, page, banner, width);
    for (int p = 0; p < count; p++)
        draw_panel(out, &page->panels[p], p % abreast * across, top + p / abreast * down);
    if (footer->draw) {
        fprintf(out, "<g transform=\"translate(0 %d)\">\n", bottom);
        footer->draw(out, footer->data);
        fputs("</g>\n", out);
    }
    svg_end(out);
}

static int map_side_fits(size_t side) { return side >= 1 && side <= PLOT_MOST_MAP_SIDE; }

const char *plot_write_page(const char *path, const plot_page *page)
{
    if (page->count < 1 || page->count > MOST_PANELS) return "a figure has 1 to 999 panels";
    for (const plot_panel *p = page->panels; p < page->panels + page->count; p++)
        if (p->kind == PLOT_MAP && !(map_side_fits(p->map.rows) && map_side_fits(p->map.columns)))
            return "a heat map has 1 to 64 rows and columns";

    errno = 0;
    FILE *out = fopen(path, "w");
    if (!out) return errno ? strerror(errno) : "cannot open the file";
    draw_figure(out, page);
    const int failed = ferror(out);
    if (fclose(out) == 0 && !failed) return NULL;
    return errno ? strerror(errno) : "cannot write the file";
}

const char *plot_write(const char *path, const char *title, const plot_panel *panels, size_t count)
{
    const plot_page page = {.title = title, .panels = panels, .count = count};
    return plot_write_page(path, &page);
}
