/* The plot writer. Each test writes a figure under $BUILD and reads it back. */
#include "examples/common/plot.h"
#include "examples/common/plot_axis.h"
#include "examples/common/plot_corner.h"

#include "tests/check.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MANY = 200000, PANEL_BYTES = 50000, FRAME_WIDTH = 300, FRAME_HEIGHT = 240 };

static char path[FILENAME_MAX], svg[5 * PANEL_BYTES];
static double xs[MANY], ys[MANY], weights[MANY];

/* Leaves the file's text in svg, and returns its length. */
static size_t read_back(const char *failure)
{
    svg[0] = 0;
    if (!CHECK(failure == NULL)) return 0;
    FILE *file = fopen(path, "rb");
    if (!file) return 0;
    const size_t length = fread(svg, 1, sizeof svg - 1, file);
    svg[length] = 0;
    fclose(file);
    remove(path);
    CHECK(strstr(svg, "</svg>") && !strstr(svg, "nan") && !strstr(svg, "inf"));
    return length;
}

static size_t draw(const plot_panel *panels, size_t count)
{
    return read_back(plot_write(path, NULL, panels, count));
}

static int count_of(const char *text)
{
    int count = 0;
    for (const char *at = strstr(svg, text); at; at = strstr(at + 1, text)) count++;
    return count;
}

static plot_panel cdf_of(size_t n, const double *w)
{
    return (plot_panel){.kind = PLOT_CDF, .curves = {{"curve", xs, n, 1, w}}};
}

static plot_panel scatter_of(size_t n, const double *w)
{
    return (plot_panel){.kind = PLOT_SCATTER, .x = {NULL, xs, n, 1, w}, .y = {.x = ys}};
}

/* Spreads xs and ys evenly over the unit square. */
static void fill_square(size_t n)
{
    for (size_t i = 0; i < n; i++) {
        xs[i] = ((double)i + 0.5) / (double)n;
        ys[i] = fmod((double)i * 0.6180339887498949, 1);
        weights[i] = xs[i];
    }
}

/* A distance in pixels along an axis of the unit interval, which has margins of 3%. */
static double from_pixels(double pixels, double length) { return pixels / length * 1.06 - 0.03; }

static void a_curve_follows_the_weighted_cdf_at_any_scale_of_weights(void)
{
    const double scales[] = {1, 1e-300, 1e308};
    for (size_t s = 0; s < COUNT(scales); s++) {
        fill_square(10000);
        for (size_t i = 0; i < 10000; i++) weights[i] *= scales[s];
        const plot_panel panel = cdf_of(10000, weights);
        draw(&panel, 1);
        char *at = strstr(svg, "d=\"M ");
        int points = 0;
        for (at = at ? at + 4 : svg; *at == ' '; points++) {
            const double x = from_pixels(strtod(at, &at), FRAME_WIDTH);
            const double y = from_pixels(FRAME_HEIGHT - strtod(at + 1, &at), FRAME_HEIGHT);
            CHECK_NEAR(y, pow(fmin(fmax(x, 0), 1), 2), 1.0 / FRAME_HEIGHT);
        }
        CHECK(points > FRAME_WIDTH / 2);
    }
}

static void the_heaviest_dot_is_in_its_place_dark_and_on_top(void)
{
    const double rows[] = {0, 0, 1, 0.25, 0.5, 1}, w[] = {0, 9, 1};
    const plot_panel panel = {
        .kind = PLOT_SCATTER, .x = {NULL, rows, 3, 2, w}, .y = {.x = rows + 1, .stride = 2}};
    draw(&panel, 1);
    CHECK(count_of("h.1") == 3);
    /* 1.03 / 1.06 of the way across, and 0.78 / 1.06 of the way down. */
    CHECK(count_of("<path stroke=\"#191958\" d=\"M292 177h.1\"/>\n</g>") == 1);
}

static void a_map_puts_its_first_row_at_the_bottom(void)
{
    const double values[] = {9, 0, 0, 0, NAN, 0}, x[] = {11, 22, 33}, y[] = {44, 55};
    const plot_panel panel = {.kind = PLOT_MAP, .map = {values, 2, 3, x, y, "error"}};
    draw(&panel, 1);
    CHECK(count_of("M0.0 120.0h100.1v120.1h-100.1z\" fill=\"#191958\"") == 1);
    CHECK(count_of("h100.1v120.1") == 5 && count_of("1 wild or missing") == 1);
    CHECK(count_of(">33<") == 1 && count_of(">55<") == 1 && count_of(">error<") == 1);
}

static void size_does_not_grow_with_the_rows(void)
{
    fill_square(MANY);
    plot_panel panels[] = {cdf_of(MANY, weights), scatter_of(MANY, weights)};
    for (int c = 1; c < PLOT_MOST_CURVES; c++) panels[0].curves[c] = panels[0].curves[0];
    for (size_t p = 0; p < COUNT(panels); p++) CHECK(draw(&panels[p], 1) < PANEL_BYTES);
}

static void any_name_stays_text(void)
{
    const char *const cases[][2] = {
        {"</text><b>&amp;", ">&#60;/text&#62;&#60;b&#62;&#38;amp;<"},
        {"\xC2\xB5m \xE6\xB8\xA9 \xF0\x9F\x98\x80", ">&#181;m &#28201; &#128512;<"},
        {"a\x01\nz", ">a&#65533;&#65533;z<"},                    /* control characters */
        {"a\xB5z\xFF", ">a&#65533;z&#65533;<"},                  /* not UTF-8 */
        {"a\xE6\xB8", ">a&#65533;<"},                            /* cut short */
        {"a\xC0\xBCz", ">a&#65533;z<"},                          /* an overlong '<' */
        {"a\xED\xA0\x80z", ">a&#65533;z<"},                      /* a surrogate */
        {"\xEF\xBF\xBF\xF4\x90\x80\x80", ">&#65533;&#65533;<"}}; /* U+FFFF, and past Unicode */
    fill_square(10);
    for (size_t i = 0; i < COUNT(cases); i++) {
        plot_panel panel = cdf_of(10, NULL);
        panel.title = panel.x_label = panel.y_label = panel.curves[0].label = cases[i][0];
        draw(&panel, 1);
        CHECK(count_of(cases[i][1]) >= 3 && count_of("<b>") == 0);
    }
}

static void a_long_name_is_cut(void)
{
    static char name[2 * PANEL_BYTES];
    memset(name, '&', sizeof name - 1);
    plot_panel panel = cdf_of(0, NULL);
    panel.x_label = name;
    CHECK(draw(&panel, 1) < PANEL_BYTES && count_of("&#38;&#8230;<") == 1);
}

static void a_few_wild_values_are_counted_and_do_not_stretch_the_axis(void)
{
    fill_square(1000);
    xs[10] = xs[20] = -9999;
    xs[30] = 1e300;
    xs[40] = NAN;
    plot_panel panels[] = {cdf_of(1000, NULL), scatter_of(1000, NULL)};
    panels[0].curves[PLOT_UPDATED] = (plot_column){"updated", xs, 1000, 1, weights};
    draw(panels, 2);
    CHECK(count_of(">4 wild or missing") == 2);
    CHECK(count_of("text-anchor=\"middle\">0.4<") == 2);
}

static void far_values_without_weight_are_not_called_wild(void)
{
    fill_square(1000);
    xs[10] = 1.5;
    weights[10] = 0;
    const plot_panel panel = {.kind = PLOT_CDF,
                              .curves = {[PLOT_PREDICTED] = {"", xs, 1000, 1, weights}}};
    draw(&panel, 1);
    CHECK(count_of("not shown") == 0);
}

static void wild_values_that_have_the_weight_are_shown(void)
{
    fill_square(1000);
    xs[999] = 50;
    weights[999] = 1000;
    const plot_panel panels[] = {cdf_of(1000, weights), scatter_of(1000, weights)};
    draw(panels, 2);
    CHECK(count_of("wild") == 0 && count_of("text-anchor=\"middle\">40<") == 2);
}

static const plot_range HARD_RANGES[] = {
    {0, 0},           {5, 5},         {-1e300, -1e300}, {DBL_MAX, DBL_MAX},   {-DBL_MAX, DBL_MAX},
    {1e-300, 3e-300}, {0, 5e-324},    {-1e300, 1e300},  {0x1p53, 0x1p53 + 2}, {1, 1 + DBL_EPSILON},
    {0.576, 0.614},   {-9999, -9998}, {1e-300, 1e-300}, {1.7976e308, DBL_MAX}};

static void every_range_gets_an_axis_that_holds_it_with_short_distinct_ticks(void)
{
    for (size_t r = 0; r < COUNT(HARD_RANGES); r++) {
        const plot_axis axis = plot_axis_for(HARD_RANGES[r], 0.03);
        CHECK(plot_place(&axis, HARD_RANGES[r].low) > 0);
        CHECK(plot_place(&axis, HARD_RANGES[r].high) < 1);
        char text[32], previous[32] = "";
        double label;
        int ticks = 0;
        for (; ticks < 20 && plot_tick(&axis, ticks, &label); ticks++) {
            CHECK(snprintf(text, sizeof text, "%g", label) <= 7 && strcmp(text, previous) != 0);
            memcpy(previous, text, sizeof text);
        }
        CHECK(ticks >= 2 && ticks <= 8);
    }
}

static void an_axis_says_how_to_read_shortened_ticks(void)
{
    CHECK(strcmp(plot_axis_for((plot_range){0.57, 0.62}, 0).suffix, "") == 0);
    const plot_axis scaled = plot_axis_for((plot_range){0, 5e300}, 0);
    CHECK(strcmp(scaled.suffix, " = tick \xC3\x97 1e+300") == 0);
    CHECK_NEAR(plot_tick_place(&scaled, 2), 0.4, 1e-12);
    const plot_axis shifted = plot_axis_for((plot_range){-123400, -123395}, 0);
    CHECK(strcmp(shifted.suffix, " = tick - 1.234e+05") == 0);
    CHECK_NEAR(plot_tick_place(&shifted, 2), 0.4, 1e-12);
}

static void constant_and_extreme_columns_are_drawn_whole(void)
{
    for (size_t r = 0; r < COUNT(HARD_RANGES); r++) {
        xs[0] = ys[1] = HARD_RANGES[r].low;
        xs[1] = ys[0] = HARD_RANGES[r].high;
        const plot_panel panels[] = {cdf_of(2, NULL),
                                     scatter_of(2, NULL),
                                     {.kind = PLOT_MAP, .map = {xs, 1, 2, xs, ys, ""}}};
        draw(panels, 3);
        CHECK(count_of("wild") == 0 && count_of("d=\"M ") == 1 && count_of("h.1") >= 1);
    }
}

static void columns_without_rows_or_weight_draw_no_curve(void)
{
    const double zeros[2] = {0};
    fill_square(2);
    const plot_panel panels[] = {cdf_of(0, NULL), cdf_of(2, zeros), scatter_of(0, NULL),
                                 scatter_of(2, zeros)};
    draw(panels, 4);
    CHECK(count_of("d=\"M ") == 0 && count_of("h.1") == 2);
}

static void bad_figures_and_failed_writes_are_reported(void)
{
    const plot_panel panel = cdf_of(0, NULL), empty_map = {.kind = PLOT_MAP};
    CHECK(plot_write(path, NULL, &panel, 0) != NULL);
    CHECK(plot_write(path, NULL, &empty_map, 1) != NULL);
    CHECK(plot_write("no-such-folder/figure.svg", NULL, &panel, 1) != NULL);
    FILE *full = fopen("/dev/full", "r"); /* where the system has one */
    if (!full) return;
    fclose(full);
    CHECK(plot_write("/dev/full", NULL, &panel, 1) != NULL);
}

static void a_warning_is_wrapped_and_loses_no_word(void)
{
    char text[400] = "";
    for (int i = 0; i < 30; i++) snprintf(text + strlen(text), 12, "<word%02d> ", i);
    fill_square(10);
    const char *const warnings[] = {text};
    const plot_panel panel = cdf_of(10, NULL);
    const plot_page page = {.warnings = warnings, .warning_count = 1, .panels = &panel, .count = 1};
    read_back(plot_write_page(path, &page));
    CHECK(count_of("&#60;word") == 30 && count_of("&#62;") == 30);
    CHECK(count_of(">&#60;word") >= 4); /* 270 letters on a page of 450 pixels */
}

static size_t draw_corner(size_t n, size_t count, const double *after)
{
    plot_corner corner = {.count = count};
    for (size_t k = 0; k < count; k++) {
        corner.before[k] = (plot_column){NULL, k % 2 ? ys : xs, n, 1, NULL};
        corner.after[k] = (plot_column){"name", k % 2 ? ys : xs, n, 1, after};
    }
    const plot_panel panel = cdf_of(0, NULL);
    const plot_page page = {.panels = &panel, .count = 1, .footer = plot_corner_footer(&corner)};
    return read_back(plot_write_page(path, &page));
}

/* The value at a place on the axis that a corner plot gives to these weighted values. */
static double corner_value(const double *values, double place)
{
    static plot_range shown[2];
    plot_range *r = &shown[values == ys];
    if (r->low == r->high) {
        const plot_reader reader = plot_read((plot_column){NULL, values, MANY, 1, weights});
        *r = plot_range_close_up((plot_range){0, 1}, plot_range_bulk(PLOT_EMPTY_RANGE, &reader));
    }
    const double margin = 0.08;
    return r->low + (place * (1 + 2 * margin) - margin) * (r->high - r->low);
}

/* Half of a round normal law lies within sqrt(2 log 2) deviations of its middle. */
static void a_corner_outline_holds_its_share_of_the_weight(void)
{
    const double spread = 0.06, size = 240;
    fill_square(MANY);
    for (size_t i = 0; i < MANY; i++)
        weights[i] = exp(-(pow(xs[i] - 0.3, 2) + pow(ys[i] - 0.6, 2)) / (2 * spread * spread));
    draw_corner(MANY, 2, weights);
    char *at = strstr(svg, "stroke-width=\"3\" d=\"");
    if (!CHECK(at != NULL)) return;
    int points = 0;
    for (at = strchr(at, 'M'); at && *at != '"'; points++) {
        const double x = corner_value(xs, strtod(at + 1, &at) / size);
        const double y = corner_value(ys, 1 - strtod(at, &at) / size);
        CHECK(fabs(hypot(x - 0.3, y - 0.6) - spread * sqrt(2 * log(2))) < 0.01);
    }
    CHECK(points > 20);
    CHECK(corner_value(xs, 1) - corner_value(xs, 0) < 12 * spread);
}

/* The answer is on 0.50 to 0.52 and the readings on 0.52 to 0.54, of a guess from 0 to 1. */
static void a_close_up_frames_the_answer_and_the_readings(void)
{
    fill_square(10000);
    for (size_t i = 0; i < 10000; i++) weights[i] = xs[i] > 0.5 && xs[i] < 0.52 ? 1 : 1e-12;
    const plot_panel panel = {.kind = PLOT_CDF,
                              .close_up = 1,
                              .curves = {{"", xs + 5200, 200, 1, NULL},
                                         {"", xs, 10000, 1, NULL},
                                         {"", xs, 10000, 1, weights}}};
    draw(&panel, 1);
    CHECK(count_of(">0.5<") == 1 && count_of(">0.54<") == 1 && count_of(">0.56<") == 0);
    CHECK(count_of("not shown") == 0);
}

static void a_corner_plot_is_small_and_takes_any_column(void)
{
    fill_square(5000);
    for (size_t i = 0; i < 5000; i++) weights[i] = i % 37 == 0;
    CHECK(draw_corner(5000, PLOT_MOST_CORNER, weights) < (size_t)15 * 15000); /* 15 pairs */
    CHECK(count_of(">name<") == 2 * PLOT_MOST_CORNER - 1);
    for (size_t i = 0; i < 100; i++) xs[i] = i % 2 ? DBL_MAX : -DBL_MAX, ys[i] = 3;
    CHECK(draw_corner(100, 2, NULL) > 0);
    for (size_t i = 0; i < 100; i++) weights[i] = 0;
    CHECK(draw_corner(100, 2, weights) > 0);
}

int main(void)
{
    const char *build = getenv("BUILD");
    snprintf(path, sizeof path, "%s/plot-test.svg", build ? build : "build");
    RUN(a_curve_follows_the_weighted_cdf_at_any_scale_of_weights);
    RUN(the_heaviest_dot_is_in_its_place_dark_and_on_top);
    RUN(a_map_puts_its_first_row_at_the_bottom);
    RUN(size_does_not_grow_with_the_rows);
    RUN(any_name_stays_text);
    RUN(a_long_name_is_cut);
    RUN(a_few_wild_values_are_counted_and_do_not_stretch_the_axis);
    RUN(far_values_without_weight_are_not_called_wild);
    RUN(wild_values_that_have_the_weight_are_shown);
    RUN(every_range_gets_an_axis_that_holds_it_with_short_distinct_ticks);
    RUN(an_axis_says_how_to_read_shortened_ticks);
    RUN(constant_and_extreme_columns_are_drawn_whole);
    RUN(columns_without_rows_or_weight_draw_no_curve);
    RUN(bad_figures_and_failed_writes_are_reported);
    RUN(a_warning_is_wrapped_and_loses_no_word);
    RUN(a_corner_outline_holds_its_share_of_the_weight);
    RUN(a_close_up_frames_the_answer_and_the_readings);
    RUN(a_corner_plot_is_small_and_takes_any_column);
    return check_summary();
}
