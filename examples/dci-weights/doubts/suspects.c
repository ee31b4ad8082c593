/* Finds the few readings that lie far from all the others, in either of two views of an output: as
 * it is, and what is left of it by a linear regression on the other outputs.
 *
 * Far is judged by the tail that the others have. Their distances from the median are ranked, and
 * Hill's estimator says how many times heavier their tail is than a normal one. A gap in the
 * logarithms of the distances must be that many times wider. */
#include "doubts.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum {
    MOST_SUSPECTS = 4,     /* in one view; more are a second hump */
    ROWS_PER_SUSPECT = 10, /* and so are more than one in ten */
    LEAST_TAIL = 3,        /* distances that the tail is estimated from */
    MOST_REGRESSED = 32    /* outputs, as each row takes time in their square */
};

/* Hill's estimate from the outer share f of a normal sample is about this over -log(f). */
static const double NORMAL_TAIL = 0.45;

/* The gaps that make a suspect within the runs' range and beyond it: distances in a ratio of 3.5
 * and 2.3. Student's t with 3 degrees passes them in about 3% of samples, and a lognormal hardly
 * ever. */
static const double GAP_WITHIN = 1.25, GAP_BEYOND = 0.85;

/* A ratio of 1.3 does for two readings that fit each other's places, which chance seldom gives. */
static const double GAP_SWAPPED = 0.25;

/* With this many readings the tail is so poorly known that the gap must be twice as wide. */
static const double SMALL_SAMPLE = 7;

/* Of the sum of squares. A reading with less cannot change a spread by much, which saves a sort. */
static const double LEAST_INFLUENCE = 0.05;

static const double COLLINEAR = 1e-12; /* of a variance; less is left only by rounding error */

/* Positive readings that span this factor are taken as logarithms, so lognormal ones are normal. */
static const double WIDE = 3;

/* Rounding may give a 0 if the lowest reading above it is under this many steps. */
static const double NEAR_ZERO = 2.5;

typedef struct {
    size_t place;
    const double *coefficients; /* of a residual, for each output of the table; or NULL */
} view;

typedef struct {
    const problem *p;
    const dataset *d;
    int counted;
    double *floors;          /* of each output that is taken as a logarithm; otherwise 0 */
    double *x;               /* the readings on those scales */
    double *values, *counts; /* of each row in the present view; a count of 0 leaves it out */
} sample;

static double rescale(const sample *s, size_t k, double x)
{
    return s->floors[k] > 0 ? log(x > 0 ? x : s->floors[k]) : x;
}

static double view_reading(const sample *s, const view *v, size_t i)
{
    const double *row = s->x + i * s->d->dim;
    double sum = 0;
    if (!v->coefficients) return row[v->place];
    for (size_t k = 0; k < s->d->dim; k++) sum += v->coefficients[k] * row[k];
    return sum;
}

static double view_run(const sample *s, const view *v, size_t i)
{
    const double *row = s->p->predicted.x + i * s->p->dim;
    double sum = 0;
    const size_t axis = s->d->axes[v->place];
    const sensor *own = &s->p->sensors[axis];
    if (own->period > 0) return sensor_show(own, row[axis]);
    if (!v->coefficients) return rescale(s, v->place, row[axis]);
    for (size_t k = 0; k < s->d->dim; k++)
        sum += v->coefficients[k] * rescale(s, k, row[s->d->axes[k]]);
    return sum;
}

/* Whether the value is a plain number, and not a word or a limit. An angle is one, as its turn
 * is cut where the readings are sparsest, but it would break a regression. */
static int is_number(const sample *s, size_t i, size_t k, int alone)
{
    const sensor *own = &s->p->sensors[s->d->axes[k]];
    const double x = s->d->x[i * s->d->dim + k];
    return has_reading(s->d, i, k) && !own->words && (alone || own->period == 0) && x > own->low &&
           x < own->high;
}

/* Counts the rows in which the outputs from `first` to `last` are plain, and returns the total. */
static double count_rows(sample *s, size_t first, size_t last)
{
    double total = 0;
    for (size_t i = 0; i < s->d->n; i++) {
        size_t k = first;
        while (k <= last && is_number(s, i, k, first == last)) k++;
        total += s->counts[i] = k <= last ? 0 : s->counted ? s->d->weights[i] : 1;
    }
    return total;
}

static int has_influential_row(const sample *s, double total)
{
    double mean = 0, squares = 0, largest = 0;
    for (size_t i = 0; i < s->d->n; i++) mean += s->counts[i] / total * s->values[i];
    for (size_t i = 0; i < s->d->n; i++) {
        const double square = s->counts[i] * (s->values[i] - mean) * (s->values[i] - mean);
        squares += square;
        if (square > largest) largest = square;
    }
    return largest >= LEAST_INFLUENCE * squares;
}

/* The largest distances from the median, of at most the outer half. Returns how many. */
static size_t rank_distances(const sample *s, double median, double total, double *distances)
{
    const double most = fmin(MOST_LEADERS, total / 2 + 2);
    leaders top = {0};
    size_t n = 0;
    for (size_t i = 0; i < s->d->n; i++)
        if (s->counts[i] > 0 && s->values[i] != median)
            add_to_leaders(&top, fabs(s->values[i] - median), s->counts[i]);
    for (size_t i = 0; i < top.n; i++)
        for (size_t copy = 0; (double)copy < top.counts[i] && (double)(n + 1) <= most; copy++)
            distances[n++] = top.values[i];
    return n;
}

/* The gap between the first `outer` distances and the rest, over the heaviness of the rest's tail.
 */
static double gap_after(const double *distances, size_t outer, size_t n, double total)
{
    double hill = 0;
    for (size_t i = outer; i + 1 < n; i++)
        hill += log(distances[i] / distances[n - 1]) / (double)(n - 1 - outer);
    const double heaviness = hill * log(total / (double)n) / NORMAL_TAIL;
    const double doubt = 1 + SMALL_SAMPLE / total;
    return log(distances[outer - 1] / distances[outer]) / fmax(heaviness, 1) / doubt;
}

static int is_beyond_runs(const sample *s, const view *v, double value)
{

    int below = 0, above = 0;
    for (size_t i = 0; i < s->p->predicted.n && !(below && above); i++) {
        const double x = view_run(s, v, i);
        below |= x <= value;
        above |= x >= value;
    }
    return !(below && above);
}

/* Whether the other rows have readings of output k on both sides of x. */
static int is_among_others(const dataset *d, size_t row, size_t k, double x)
{
    int below = 0, above = 0;
    for (size_t i = 0; i < d->n; i++) {
        if (i == row || !has_reading(d, i, k)) continue;
        below |= d->x[i * d->dim + k] <= x;
        above |= d->x[i * d->dim + k] >= x;
    }
    return below && above;
}

/* Whether another reading of the row is out of place too, and each would fit in the other's. */
static int is_swapped(const dataset *d, size_t i, size_t k)
{
    const double *x = d->x + i * d->dim;
    for (size_t j = 0; j < d->dim; j++)
        if (j != k && has_reading(d, i, j) && !is_among_others(d, i, j, x[j]) &&
            is_among_others(d, i, j, x[k]) && is_among_others(d, i, k, x[j]))
            return 1;
    return 0;
}

static void mark(const sample *s, const view *v, double median, double least, double gap,
                 suspect *rows)
{
    for (size_t i = 0; i < s->d->n; i++) {
        const int jointly = v->coefficients != NULL;
        if (s->counts[i] == 0 || !(fabs(s->values[i] - median) >= least)) continue;
        if (gap <= rows[i].isolation || (jointly && rows[i].isolation > 0 && !rows[i].jointly))
            continue;
        if (gap > GAP_WITHIN || (gap > GAP_BEYOND && is_beyond_runs(s, v, s->values[i])) ||
            (!jointly && is_swapped(s->d, i, v->place)))
            rows[i] = (suspect){gap, v->place, jointly};
    }
}

static double most_suspects(double total)
{
    return fmin(MOST_SUSPECTS, 1 + (total - 1) / ROWS_PER_SUSPECT);
}

static void search_view(sample *s, const view *v, double total, suspect *rows)
{
    const dataset *d = s->d;
    const dci_samples column = {.x = s->values, .n = d->n, .dim = 1, .weights = s->counts};
    double median, distances[MOST_LEADERS];
    for (size_t i = 0; i < d->n; i++) s->values[i] = view_reading(s, v, i);
    if (total == 0 || !has_influential_row(s, total) ||
        dci_quantiles(&column, 0, &(double){0.5}, 1, NULL, &median, NULL) < 0)
        return;
    const size_t n = rank_distances(s, median, total, distances);
    const double most = most_suspects(total);
    for (size_t outer = 1; (double)outer <= most && outer + LEAST_TAIL <= n; outer++) {
        const double gap = gap_after(distances, outer, n, total);
        if (gap > GAP_SWAPPED)
            mark(s, v, median, (distances[outer - 1] + distances[outer]) / 2, gap, rows);
    }
}

/* Gauss-Jordan elimination in place. An output that the earlier ones fix is left out. */
static void invert(double *a, size_t dim)
{
    double variances[MOST_REGRESSED];
    for (size_t k = 0; k < dim; k++) variances[k] = a[k * dim + k];
    for (size_t k = 0; k < dim; k++) {
        double *row = a + k * dim;
        const double scale = row[k] > COLLINEAR * variances[k] ? 1 / row[k] : 0;
        row[k] = 1;
        for (size_t j = 0; j < dim; j++) row[j] *= scale;
        for (size_t i = 0; i < dim; i++) {
            if (i == k) continue;
            const double factor = a[i * dim + k];
            a[i * dim + k] = 0;
            for (size_t j = 0; j < dim; j++) a[i * dim + j] -= factor * row[j];
        }
    }
}

/* Row k of the inverse covariance gives the residual of output k, but for its scale. */
static void search_residuals(sample *s, suspect *rows)
{
    const size_t dim = s->d->dim;
    const dci_samples all = {.x = s->x, .n = s->d->n, .dim = dim, .weights = s->counts};
    const double total = count_rows(s, 0, dim - 1);
    double inverse[MOST_REGRESSED * MOST_REGRESSED];
    if (dim < 2 || dim > MOST_REGRESSED || dci_moments(&all, NULL, inverse, NULL) < 0) return;
    invert(inverse, dim);
    for (size_t k = 0; k < dim; k++) search_view(s, &(view){k, inverse + k * dim}, total, rows);
}

static int runs_are_positive(const problem *p, size_t axis)
{
    for (size_t i = 0; i < p->predicted.n; i++)
        if (!(p->predicted.x[i * p->dim + axis] > 0)) return 0;
    return 1;
}

/* A few readings at or below 0 leave the logarithms in place if no run is there. Such a reading
 * then lies far out, unless noise or rounding could give it: then it goes just below the rest. */
static void choose_scale(sample *s, size_t k, double total)
{
    const dataset *d = s->d;
    const sensor *own = &s->p->sensors[d->axes[k]];
    leaders lowest = {0};
    double high = 0, others = 0;
    for (size_t i = 0, at = k; i < d->n; i++, at += d->dim) {
        if (s->counts[i] == 0) continue;
        if (d->x[at] > 0) add_to_leaders(&lowest, -d->x[at], 1);
        others += d->x[at] > 0 ? 0 : s->counts[i];
        high = fmax(high, d->x[at]);
    }
    const double low = -lowest.values[0];
    double step = low;
    for (size_t j = 1; j < lowest.n; j++)
        step = fmin(step, lowest.values[j - 1] - lowest.values[j]);
    const int plausible = is_noisy(own) || low < NEAR_ZERO * step;
    if (own->period == 0 && low > 0 && high / WIDE > low &&
        (others == 0 || (others <= most_suspects(total) && runs_are_positive(s->p, d->axes[k]))))
        s->floors[k] = plausible && others > 0 ? low / 2 : DBL_MIN;
    for (size_t at = k; at < d->n * d->dim; at += d->dim) s->x[at] = rescale(s, k, d->x[at]);
}

int find_suspects(const problem *p, const dataset *d, suspect *rows)
{
    double *room = calloc(d->n, (2 + d->dim) * sizeof *room);
    double *floors = calloc(d->dim + 1, sizeof *floors);
    const int fine = room && floors;
    if (fine) {
        sample s = {p, d, d->weights && is_counted(d), floors, room + 2 * d->n, room, room + d->n};
        for (size_t k = 0; k < d->dim; k++) {
            const double total = count_rows(&s, k, k);
            choose_scale(&s, k, total);
            search_view(&s, &(view){k, NULL}, total, rows);
        }
        search_residuals(&s, rows);
    }
    free(room);
    free(floors);
    return fine;
}
