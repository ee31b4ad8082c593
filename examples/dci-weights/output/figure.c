/* Draws the figure for --plot: any warning, the outputs that fit worst, and the parameters before
 * and after. */
#include "output.h"

#include "../../common/plot_corner.h"

#include <math.h>
#include <stdlib.h>

/* These bound the file's size. */
enum { MOST_OUTPUTS = 6, MOST_PANELS = MOST_OUTPUTS + 2, MOST_WARNINGS = 8 };

enum { GUESS_POINTS = 5000 };

typedef struct {
    plot_panel panels[MOST_PANELS];
    size_t count, outputs;
    message titles[MOST_OUTPUTS], labels[MOST_OUTPUTS], names[PLOT_MOST_CORNER];
    comparison sides[MOST_OUTPUTS];
    plot_corner corner;
    double guesses[PLOT_MOST_CORNER][GUESS_POINTS];
    message title, corner_title, warning_texts[MOST_WARNINGS];
    const char *warnings[MOST_WARNINGS];
} figure;

static plot_column column_of(const char *label, const dci_samples *samples)
{
    return (plot_column){label, samples->x, samples->n, 1, samples->weights};
}

static void add_cdf(figure *g, const char *title, const char *label, plot_column before,
                    plot_column after)
{
    plot_panel *panel = &g->panels[g->count++];
    *panel = (plot_panel){.kind = PLOT_CDF, .title = title, .x_label = label, .close_up = 1};
    before.label = "before";
    after.label = "after";
    panel->curves[PLOT_PREDICTED] = before;
    panel->curves[PLOT_UPDATED] = after;
}

/* The axis shows the words' codes, so its label gives the key. */
static void add_key(const sensor *s, message *label)
{
    for (size_t code = 0; code < s->words; code++) {
        const message so_far = *label;
        say(label, "%s%s %zu %s", so_far.text, code ? "," : ":", code, s->vocabulary[code].text);
    }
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
    add_key(&one->sensor, &g->labels[i]);
    if (is_mean(one))
        say(&g->titles[i], "Output: mean %.5g, for %.5g", one->after, one->law->a);
    else
        say(&g->titles[i], "Output%s: KS %.3f", is_noisy(&one->sensor) ? " with noise" : "",
            one->after);
    plot_column after = column_of(NULL, &c->runs);
    after.weights = f->weights;
    add_cdf(g, g->titles[i].text, g->labels[i].text, column_of(NULL, &c->runs), after);
    g->panels[i].curves[PLOT_OBSERVED] = column_of(one->law ? "target" : "observed", &c->readings);
    return 1;
}

static int is_drawable(const parameter *one) { return one->before[SD] > 0; }

/* Few runs of a study are plain draws, so even points of the guess itself stand for it. Each axis
 * steps by the root of a prime, which makes them independent. */
static void draw_guesses(figure *g, const law **guesses, size_t count)
{
    static const double primes[PLOT_MOST_CORNER] = {2, 3, 5, 7, 11, 13};
    for (size_t k = 0; k < count; k++) {
        for (size_t i = 0; i < GUESS_POINTS; i++)
            g->guesses[k][i] = law_quantile(guesses[k], fmod((double)(i + 1) * sqrt(primes[k]), 1));
        g->corner.before[k] = (plot_column){.x = g->guesses[k], .n = GUESS_POINTS};
    }
}

/* The parameters that are best explained, in their own order. */
static void fill_corner(figure *g, const problem *p, const findings *f)
{
    plot_corner *corner = &g->corner;
    const law *guesses[PLOT_MOST_CORNER];
    size_t drawable = 0, guessed = 0;
    for (size_t j = 0; j < p->parameter_count; j++) {
        const parameter *one = &f->parameters[j];
        drawable += is_drawable(one) != 0;
        if (!is_drawable(one) || rank_of_parameter(p, f, j, PLOT_MOST_CORNER) == PLOT_MOST_CORNER)
            continue;
        const char *name = table_label(&p->predicted.table, one->column, &g->names[corner->count]);
        plot_column column = {name, f->values + j, p->predicted.n, p->parameter_count, f->weights};
        corner->after[corner->count] = column;
        if (guess_for(p, one->column)) guesses[guessed++] = guess_for(p, one->column);
        column.weights = weights_before(p);
        corner->before[corner->count++] = column;
    }
    say(&g->corner_title, "Parameters");
    if (drawable > corner->count)
        say(&g->corner_title, "Parameters: %zu of %zu%s", corner->count, drawable,
            f->has_shares ? ", the best explained" : "");
    corner->title = g->corner_title.text;
    if (guessed == corner->count) draw_guesses(g, guesses, guessed);
}

/* Draws the first two parameters; outputs stand in where there are fewer. */
static void add_scatter(figure *g, const double *weights)
{
    plot_column axes[2];
    size_t count = 0;
    for (; count < 2 && count < g->corner.count; count++) axes[count] = g->corner.after[count];
    for (size_t i = 0; count < 2 && i < g->outputs; i++)
        axes[count++] = column_of(g->labels[i].text, &g->sides[i].runs);
    if (count < 2) return;
    axes[0].weights = weights;
    g->panels[g->count++] = (plot_panel){.kind = PLOT_SCATTER,
                                         .title = "Runs, coloured by weight",
                                         .x_label = axes[0].label,
                                         .y_label = axes[1].label,
                                         .x = axes[0],
                                         .y = axes[1],
                                         .close_up = 1};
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
    if (g->corner.count == 1)
        add_cdf(g, "Parameter", g->names[0].text, g->corner.before[0], g->corner.after[0]);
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
