/* Draws the figure for --plot: any warning, the outputs that fit worst, and the parameters before
 * and after. */
#include "output.h"

#include "../../common/plot_corner.h"

#include <stdlib.h>

/* These bound the file's size. */
enum { MOST_OUTPUTS = 6, MOST_PANELS = MOST_OUTPUTS + 2, MOST_WARNINGS = 8 };

typedef struct {
    plot_panel panels[MOST_PANELS];
    size_t count, outputs;
    message titles[MOST_OUTPUTS], labels[MOST_OUTPUTS], names[PLOT_MOST_CORNER];
    comparison sides[MOST_OUTPUTS];
    plot_corner corner;
    message title, corner_title, warning_texts[MOST_WARNINGS];
    const char *warnings[MOST_WARNINGS];
} figure;

static plot_column column_of(const char *label, const dci_samples *samples)
{
    return (plot_column){label, samples->x, samples->n, 1, samples->weights};
}

static void add_cdf(figure *g, const char *title, const char *label, plot_column before,
                    const double *weights)
{
    plot_panel *panel = &g->panels[g->count++];
    *panel = (plot_panel){.kind = PLOT_CDF, .title = title, .x_label = label};
    panel->curves[PLOT_PREDICTED] = before;
    before.label = "updated";
    before.weights = weights;
    panel->curves[PLOT_UPDATED] = before;
}

static int add_output(figure *g, const problem *p, const findings *f, const fit *one,
                      message *error)
{
    const size_t i = g->outputs++;
    comparison *c = &g->sides[i];
    message name;
    if (!compare(p, one, c, error)) return 0;
    output_label(p, one->axis, &name);
    if (one->table && p->tables > 1)
        say(&g->labels[i], "%s, in %s", name.text, one->table->table.name);
    else
        g->labels[i] = name;
    if (is_mean(one))
        say(&g->titles[i], "Output: mean %.5g, for %.5g", one->after, one->law->a);
    else
        say(&g->titles[i], "Output%s: KS %.3f", one->noise > 0 ? " with noise" : "", one->after);
    add_cdf(g, g->titles[i].text, g->labels[i].text, column_of("predicted", &c->runs), f->weights);
    g->panels[i].curves[PLOT_OBSERVED] = column_of(one->law ? "target" : "observed", &c->readings);
    return 1;
}

static int is_drawable(const parameter *one) { return one->before[SD] > 0; }

/* The parameters that are best explained, in their own order. */
static void fill_corner(figure *g, const problem *p, const findings *f)
{
    plot_corner *corner = &g->corner;
    size_t drawable = 0;
    for (size_t j = 0; j < p->parameter_count; j++) {
        const parameter *one = &f->parameters[j];
        drawable += is_drawable(one) != 0;
        if (!is_drawable(one) || rank_of_parameter(p, f, j, PLOT_MOST_CORNER) == PLOT_MOST_CORNER)
            continue;
        const char *name = table_label(&p->predicted.table, one->column, &g->names[corner->count]);
        corner->columns[corner->count++] =
            (plot_column){name, f->values + j, p->predicted.n, p->parameter_count, NULL};
    }
    say(&g->corner_title, "Parameters");
    if (drawable > corner->count)
        say(&g->corner_title, "Parameters: %zu of %zu%s", corner->count, drawable,
            f->has_shares ? ", the best explained" : "");
    corner->title = g->corner_title.text;
    corner->before = p->predicted.weights;
    corner->after = f->weights;
}

/* Draws the first two parameters; outputs stand in where there are fewer. */
static void add_scatter(figure *g, const double *weights)
{
    plot_column axes[2];
    size_t count = 0;
    for (; count < 2 && count < g->corner.count; count++) axes[count] = g->corner.columns[count];
    for (size_t i = 0; count < 2 && i < g->outputs; i++)
        axes[count++] = column_of(g->labels[i].text, &g->sides[i].runs);
    if (count < 2) return;
    axes[0].weights = weights;
    g->panels[g->count++] = (plot_panel){.kind = PLOT_SCATTER,
                                         .title = "Runs, coloured by weight",
                                         .x_label = axes[0].label,
                                         .y_label = axes[1].label,
                                         .x = axes[0],
                                         .y = axes[1]};
}

/* Returns how many lines there are. */
static size_t word_warnings(figure *g, const remark_list *from)
{
    const size_t count = from->count < MOST_WARNINGS ? from->count : MOST_WARNINGS;
    for (size_t i = 0; i < count; i++) {
        if (i + 1 == count && from->count > count)
            say(&g->warning_texts[i], "And %zu more warnings.", from->count + from->lost - i);
        else
            say(&g->warning_texts[i], "Warning: %s.", from->list[i].text.text);
        g->warnings[i] = g->warning_texts[i].text;
    }
    return count;
}

static int draw(const char *path, figure *g, const problem *p, const findings *f, message *error)
{
    for (size_t i = 0; i < f->fit_count && i < MOST_OUTPUTS; i++)
        if (!add_output(g, p, f, &f->fits[i], error)) return 0;
    fill_corner(g, p, f);
    if (g->corner.count == 1) {
        plot_column before = g->corner.columns[0];
        before.label = "initial";
        before.weights = g->corner.before;
        add_cdf(g, "Parameter", g->names[0].text, before, f->weights);
    }
    if (g->count < MOST_OUTPUTS) add_scatter(g, f->weights);

    message part = {""}, name;
    if (f->fit_count > MOST_OUTPUTS)
        say(&part, ": the worst %d of %zu outputs", MOST_OUTPUTS, f->fit_count);
    say(&g->title, "Before and after weighting, by the %s method%s",
        method_name(p->options.method, &name), part.text);
    plot_page page = {.title = g->title.text,
                      .warnings = g->warnings,
                      .warning_count = word_warnings(g, &f->remarks.warnings),
                      .panels = g->panels,
                      .count = g->count};
    if (g->corner.count > 1) page.footer = plot_corner_footer(&g->corner);
    const char *cause = plot_write_page(path_to_write(path), &page);
    return !cause || say(error, "cannot write %s: %s", path, cause);
}

int write_figure(const char *path, const problem *p, const findings *f, message *error)
{
    figure *g = calloc(1, sizeof *g);
    if (!g) return say(error, "out of memory");
    const int fine = draw(path, g, p, f, error);
    for (size_t i = 0; i < g->outputs; i++) free(g->sides[i].room);
    free(g);
    return fine;
}
