#include "examples/common/svg.h"
#include "parts.h"
#include "study.h"

#include <math.h>

enum { ESS = 300, BUDGET = 50000, SEEDS = 3, POINTS = 7 };

/* A narrower uniform guess would leave out part of the truth. */
static const double WIDTHS[POINTS] = {2, 3, 5, 7, 10, 20, 30};

/* ---- The plot -------------------------------------------------------------------------------- */

/* In pixels. */
enum { LEFT = 70, TOP = 100, WIDTH = 340, HEIGHT = 280, PITCH = 430, KEY = 125, TICKS = 7 };

/* From Okabe and Ito's colour-blind-safe set; the dashes differ as well. */
static const char *const COLOURS[RULES] = {"#e69f00", "#cc79a7", "#009e73", "#0072b2"};
static const char *const DASHES[RULES] = {"2 3", "8 3 2 3", "8 3", "none"};

/* Both axes are logarithmic. The first and last ticks are the panel's foot and head. */
typedef struct {
    const char *title;
    int shows_error;
    double ticks[TICKS];
} panel;

static const panel PANELS[] = {
    {"Model runs", 0, {500, 1000, 2000, 5000, 10000, 20000, BUDGET}},
    {"Error in the parameters (KS)", 1, {0.02, 0.03, 0.05, 0.1, 0.2, 0.3, 0.5}}};

static double x_of(const panel *p, int point)
{
    return LEFT + PITCH * (double)(p - PANELS) +
           WIDTH * log(WIDTHS[point] / WIDTHS[0]) / log(WIDTHS[POINTS - 1] / WIDTHS[0]);
}

static double y_of(const panel *p, double value)
{
    const double head = p->ticks[TICKS - 1];
    return TOP + HEIGHT * log(head / value) / log(head / p->ticks[0]);
}

static void write_text(FILE *out, double x, double y, const char *anchor, const char *text)
{
    svg_text(out, x, y, (svg_style){.size = 13, .anchor = anchor, .room = PITCH}, text);
}

static void write_number(FILE *out, double x, double y, const char *anchor, double value)
{
    char text[20];
    snprintf(text, sizeof text, "%g", value);
    write_text(out, x, y, anchor, text);
}

static void draw_grid(FILE *out, const panel *p)
{
    const double left = x_of(p, 0), middle = left + WIDTH / 2.0;
    for (int point = 0; point < POINTS; point++) {
        svg_line(out, x_of(p, point), TOP, x_of(p, point), TOP + HEIGHT, "#e8e8e8");
        write_number(out, x_of(p, point), TOP + HEIGHT + 20, "middle", WIDTHS[point]);
    }
    for (const double *tick = p->ticks; tick < p->ticks + TICKS; tick++) {
        svg_line(out, left, y_of(p, *tick), left + WIDTH, y_of(p, *tick), "#e8e8e8");
        write_number(out, left - 10, y_of(p, *tick) + 4, "end", *tick);
    }
    write_text(out, middle, TOP - 16, "middle", p->title);
    write_text(out, middle, TOP + HEIGHT + 42, "middle", "the guess's spread over the true spread");
}

static void begin_path(FILE *out, rule by)
{
    fprintf(out,
            "<path fill=\"none\" stroke=\"%s\" stroke-width=\"2.5\" stroke-dasharray=\"%s\" d=\"",
            COLOURS[by], DASHES[by]);
}

static void draw_cross(FILE *out, double x, double y, const char *colour)
{
    fprintf(out, "<path stroke=\"%s\" stroke-width=\"2.5\" d=\"M%.1f %.1fl10 10m0 -10l-10 10\"/>\n",
            colour, x - 5, y - 5);
}

static void draw_curve(FILE *out, const panel *p, rule by, const outcome *at)
{
    double y[POINTS] = {0};
    begin_path(out, by);
    for (int point = 0; point < POINTS && at[point].runs > 0; point++) {
        y[point] = y_of(p, p->shows_error ? at[point].error : at[point].runs);
        fprintf(out, "%c%.1f %.1f", point ? 'L' : 'M', x_of(p, point), y[point]);
    }
    fputs("\"/>\n", out);
    for (int point = 0; point < POINTS; point++)
        if (2 * at[point].warned > SEEDS) draw_cross(out, x_of(p, point), y[point], COLOURS[by]);
}

static void draw(const char *path, outcome found[RULES][POINTS])
{
    const char *title = "An effective sample size of 300 in three parameters, as the guess widens";
    FILE *out = fopen(path, "w");
    require(out != NULL, "the plot cannot be written");
    svg_begin(out, 2 * PITCH + 10, TOP + HEIGHT + 60, title);
    svg_text(out, LEFT, 26, (svg_style){.size = 16, .anchor = "start", .room = 780, .bold = 1},
             title);
    for (int i = 0; i < 2; i++) draw_grid(out, PANELS + i);
    for (rule by = QUOTAS; by < RULES; by++) {
        begin_path(out, by);
        fprintf(out, "M%d 48h30\"/>\n", LEFT + KEY * (int)by);
        write_text(out, LEFT + KEY * (int)by + 36, 52, "start", RULE_NAMES[by]);
        for (int i = 0; i < 2; i++) draw_curve(out, PANELS + i, by, found[by]);
    }
    draw_cross(out, LEFT + KEY * RULES + 5, 48, "#444");
    write_text(out, LEFT + KEY * RULES + 18, 52, "start", "gave up, or warned");
    svg_end(out);
    const int unwritten = ferror(out);
    require(!fclose(out) && !unwritten, "the plot cannot be written");
}

/* ---- The table ------------------------------------------------------------------------------- */

int compare_widths(const char *plot)
{
    outcome found[RULES][POINTS] = {{{0}}};
    int misses = 0;
    int spent[RULES] = {0}; /* a rule that always spent its budget is not tried on a wider guess */
    printf(
        "Runs, error and spread for an ESS of %d on chain3, as means over %d seeds.\n\n| Width |",
        ESS, SEEDS);
    for (rule by = QUOTAS; by < RULES; by++) printf(" %s |", RULE_NAMES[by]);
    puts("\n| ---: | ---: | ---: | ---: | ---: |");
    for (int point = 0; point < POINTS; point++) {
        const problem p = chain_problem(WIDTHS[point]);
        printf("| %g |", WIDTHS[point]);
        for (rule by = QUOTAS; by < RULES; by++) {
            if (spent[by]) {
                printf(" - |");
                continue;
            }
            const outcome mean = found[by][point] =
                mean_outcome(&p, (setting){by, ESS, BUDGET, SEEDS});
            spent[by] = round(mean.runs) >= BUDGET;
            printf(" %.0f, %.3f, %.2f", mean.runs, mean.error, mean.spread);
            if (by == STEERED) misses += missed(&p, "spread", mean.spread, MOST_SPREAD);
            if (mean.warned) printf(", %d warned", mean.warned);
            printf(" |");
        }
        puts("");
    }
    draw(plot, found);
    printf("\nThat is drawn in %s\n", plot);
    return misses;
}
