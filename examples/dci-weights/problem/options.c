/* Settles what must wait until the outputs are known: --range, --box, --centres and the default
 * method. */
#include "problem.h"

#include <stdlib.h>

enum { MOST_FOR_ENTROPY = 256 }; /* outputs; twice as many can take it over a minute */

static int read_centres(const settings *s, problem *p, message *error)
{
    const source from = {.path = s->centres};
    if (!open_table(&from, s, 1, &p->centres.table, error) ||
        !start_dataset(&from, NULL, &p->centres, error) ||
        !match_outputs(p, &p->centres, 0, error) || !read_rows(p, &p->centres, GAPS_REFUSED, error))
        return 0;
    p->options.cells = DCI_CELLS_GIVEN;
    p->options.centres = p->centres.x;
    p->options.bins = p->centres.n;
    return 1;
}

static int read_box(const char *list, const char *flag, size_t dim, double *room, dci_box *box,
                    message *error)
{
    if (!list) return 1;
    const size_t count = parse_bounds(list, NULL, NULL);
    if (count != dim)
        return say(error, "%s needs one LOW:HIGH for each output; it has %zu, for %zu", flag, count,
                   dim);
    parse_bounds(list, room, room + dim);
    *box = (dci_box){room, room + dim};
    return 1;
}

static int is_continuous(const dataset *d, size_t axis)
{
    double levels[MOST_LEVELS + 1];
    size_t count = 0;
    for (size_t i = 0; i < d->n && count <= MOST_LEVELS; i++) {
        const double x = d->x[i * d->dim + axis];
        size_t k = 0;
        while (k < count && levels[k] != x) k++;
        if (k == count) levels[count++] = x;
    }
    return count > MOST_LEVELS;
}

/* Cells serve one output well, and discrete ones. They miss the thin, curved directions between
 * continuous outputs, which entropy learns from the parameters. */
static void settle_method(problem *p)
{
    size_t continuous = 0;
    for (size_t axis = 0; axis < p->dim; axis++)
        continuous += !p->sensors[axis].words && is_continuous(&p->predicted, axis);
    if (!is_study(p) && (continuous < 2 || p->dim > MOST_FOR_ENTROPY)) return;
    p->options.method = DCI_METHOD_ENTROPY;
    p->entropy_need = is_study(p) ? "a study" : "a second continuous output";
}

/* Limits that only the cells of a table show call for entropy, as --limits does. */
static int allow_for_limits(const settings *s, problem *p, message *error)
{
    message label, name;
    for (size_t axis = 0; axis < p->dim && !s->choose; axis++) {
        if (!has_limits(&p->sensors[axis]) || p->options.method == DCI_METHOD_ENTROPY) continue;
        if (!s->method_open)
            return say(error,
                       "%s has readings beyond a limit, which need --method entropy, not %s or its "
                       "flags",
                       output_label(p, axis, &label), method_name(p->options.method, &name));
        p->options.method = DCI_METHOD_ENTROPY;
        p->entropy_need = "a reading beyond a limit";
    }
    return 1;
}

int complete_options(const settings *s, problem *p, message *error)
{
    p->options = s->options;
    p->entropy_need = s->entropy_need;
    if (s->method_open) settle_method(p);
    if (!allow_for_limits(s, p, error)) return 0;
    p->bounds = calloc(4 * p->dim, sizeof *p->bounds);
    if (!p->bounds) return say(error, "out of memory");
    return read_box(s->range, "--range", p->dim, p->bounds, &p->options.range, error) &&
           read_box(s->box, "--box", p->dim, p->bounds + 2 * p->dim, &p->options.box, error) &&
           (!s->centres || read_centres(s, p, error));
}
