/* Figures as SVG: distribution functions, samples coloured by weight, and heat maps.
 *
 *     const plot_panel panel = {
 *         .kind = PLOT_CDF, .x_label = "temperature",
 *         .curves = {[PLOT_OBSERVED] = {"observed", measured, m},
 *                    [PLOT_PREDICTED] = {"predicted", outputs, n},
 *                    [PLOT_UPDATED] = {"updated", outputs, n, 1, weights}}};
 *     const char *error = plot_write("figure.svg", "A title", &panel, 1);
 *
 * A panel of samples takes linear time and at most 50 KB, however many samples there are. A few
 * wild values do not stretch an axis: they are left off, like NaNs, and counted under the panel.
 * Any text may be NULL or hold any bytes; it is read as UTF-8 and cut to fit. Numbers are written
 * with printf, so LC_NUMERIC must be "C", as it is when a program starts. */
#ifndef PLOT_H
#define PLOT_H

#include <stddef.h>
#include <stdio.h>

/* One column of a table. */
typedef struct {
    const char *label; /* for the legend of a CDF panel */
    const double *x;
    size_t n;
    size_t stride;         /* doubles from one value to the next; 0 means 1 */
    const double *weights; /* n finite values >= 0, of any scale; NULL means equal */
} plot_column;

/* A curve's place fixes its colour and dashes, so these mean the same in every panel. The places
 * after PLOT_UPDATED are for comparing several updates. */
enum { PLOT_OBSERVED, PLOT_PREDICTED, PLOT_UPDATED, PLOT_MOST_CURVES = 6 };

enum { PLOT_MOST_MAP_SIDE = 64 };

typedef struct {
    const double *values; /* `rows` rows of `columns` values, the bottom row first */
    size_t rows, columns; /* 1 to PLOT_MOST_MAP_SIDE */
    const double *x, *y;  /* the number that labels each column, and each row */
    const char *label;    /* of the colour bar */
} plot_map;

typedef enum { PLOT_CDF, PLOT_SCATTER, PLOT_MAP } plot_kind;

typedef struct {
    plot_kind kind;
    const char *title, *x_label, *y_label;
    plot_column curves[PLOT_MOST_CURVES]; /* PLOT_CDF: those with n = 0 are not drawn */
    /* PLOT_SCATTER: x.n points, coloured by x.weights. Points that would hide each other become one
     * dot with their mean weight. Only y.x and y.stride are read of y. */
    plot_column x, y;
    plot_map map; /* PLOT_MAP */
    /* The axes close in on the answer: on the weighted points, or on all curves but PLOT_PREDICTED.
     * The rest runs off the frame. */
    int close_up;
} plot_panel;

/* Writes the panels to one file, up to three abreast. Returns NULL, or why it failed. */
const char *plot_write(const char *path, const char *title, const plot_panel *panels, size_t count);

/* A drawing of another kind, such as that of plot_corner.h. Its origin is its top left corner. */
typedef struct {
    int width, height;                         /* in pixels */
    void (*draw)(FILE *out, const void *data); /* or NULL */
    const void *data;
} plot_footer;

typedef struct {
    const char *title;
    const char *const *warnings; /* go on a tinted band above the panels, wrapped to fit */
    size_t warning_count;
    const plot_panel *panels;
    size_t count;
    plot_footer footer;
} plot_page;

/* plot_write, with more around the panels. */
const char *plot_write_page(const char *path, const plot_page *page);

#endif
