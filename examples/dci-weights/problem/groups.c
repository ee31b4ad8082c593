/* Cuts a table with blanks into groups of columns, each with the rows that have them all, as the
 * library matches only complete tables.
 *
 * Columns that are blank in the same rows form a bundle, and stay together. Each bundle is a group,
 * so that every value is used. Larger groups keep the correlations: each grows from a pair of
 * bundles that no group has served yet, for as long as it keeps a fair share of the rows in which
 * both were measured. */
#include "problem.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_BUNDLES = 128, /* alone, they take most of the features that the library allows */
    MOST_JOINT = 48,
    LEAST_ROWS = 8,     /* fewer say nothing of a correlation */
    JOINT_BUDGET = 900, /* features; the time of a solve grows with their square */
    SAMPLE_ROWS = 4096, /* for correlations, which only order the pairs */
    BITS = 64
};

/* A group serves a pair if it has this share of the rows in which both were measured. Near a
 * quarter the error in the parameters is clearly higher, and near 1 the groups are too many. */
static const double FAIR_SHARE = 2.0 / 3;

/* So that uncorrelated pairs, which may still depend on each other, have their turn. */
static const double LEAST_INTEREST = 0.1;

typedef struct {
    const dataset *d;
    size_t words, count; /* in a set of rows, and bundles */
    uint64_t *sets;      /* the rows of each bundle, and then those of the growing group */
    size_t *bundle_of;   /* for each column; MOST_BUNDLES if it has no value */
    size_t first[MOST_BUNDLES], width[MOST_BUNDLES]; /* its first column, and how many */
    size_t uses[MOST_BUNDLES];                       /* groups that hold it */
    int whole[MOST_BUNDLES];                         /* one of them has all its rows */
    size_t shared[MOST_BUNDLES][MOST_BUNDLES];       /* rows */
    double interest[MOST_BUNDLES][MOST_BUNDLES];     /* 0 once the pair is served */
} cover;

typedef struct {
    unsigned char has[MOST_BUNDLES];
    size_t rows, columns;
} group;

static uint64_t *set_of(const cover *c, size_t bundle) { return c->sets + bundle * c->words; }

static size_t count_common(const cover *c, const uint64_t *a, const uint64_t *b)
{
    size_t count = 0;
    for (size_t w = 0; w < c->words; w++)
        for (uint64_t bits = a[w] & b[w]; bits; bits &= bits - 1) count++;
    return count;
}

/* Returns 0 if there are too many. */
static int find_bundles(cover *c)
{
    for (size_t k = 0; k < c->d->dim; k++) {
        uint64_t *own = set_of(c, c->count);
        memset(own, 0, c->words * sizeof *own);
        for (size_t i = 0; i < c->d->n; i++)
            own[i / BITS] |= (uint64_t)has_reading(c->d, i, k) << i % BITS;
        c->bundle_of[k] = MOST_BUNDLES;
        if (count_common(c, own, own) == 0) continue;
        size_t b = 0;
        while (b < c->count && memcmp(set_of(c, b), own, c->words * sizeof *own) != 0) b++;
        if (b == MOST_BUNDLES) return 0;
        if (b == c->count) c->first[c->count++] = k;
        c->bundle_of[k] = b;
        c->width[b]++;
    }
    return 1;
}

/* How often two columns rise or fall together from one row to the next, less how often they do
 * not. That is an estimate of Kendall's correlation, which no scale or wild value upsets. */
static double concordance(const dataset *d, size_t j, size_t k)
{
    const double *last = NULL;
    int sum = 0, steps = 0;
    for (size_t i = 0; i < d->n && steps < SAMPLE_ROWS; i++) {
        if (!has_reading(d, i, j) || !has_reading(d, i, k)) continue;
        const double *x = d->x + i * d->dim;
        if (last)
            sum += ((x[j] > last[j]) - (x[j] < last[j])) * ((x[k] > last[k]) - (x[k] < last[k]));
        steps++;
        last = x;
    }
    return (double)sum / (steps + 1);
}

static void rate_pairs(cover *c)
{
    for (size_t a = 0; a < c->count; a++)
        for (size_t b = 0; b <= a; b++) {
            const size_t rows = count_common(c, set_of(c, a), set_of(c, b));
            c->shared[a][b] = c->shared[b][a] = rows;
            if (a == b || rows < LEAST_ROWS) continue;
            const double strength = fabs(concordance(c->d, c->first[a], c->first[b]));
            c->interest[a][b] = c->interest[b][a] =
                (LEAST_INTEREST + strength) * sqrt((double)rows);
        }
}

/* Bundles that are in few groups come first, so that all are linked before the budget is spent. */
static double urgency(const cover *c, size_t a, size_t b)
{
    return c->interest[a][b] / (double)((1 + c->uses[a]) * (1 + c->uses[b]));
}

static void join(cover *c, group *g, size_t bundle)
{
    uint64_t *rows = set_of(c, c->count);
    const uint64_t *own = set_of(c, bundle);
    for (size_t w = 0; w < c->words; w++) rows[w] = g->columns ? rows[w] & own[w] : own[w];
    g->has[bundle] = 1;
    g->columns += c->width[bundle];
    g->rows = count_common(c, rows, rows);
}

/* Returns 0 if every pair is served. */
static int start_group(cover *c, group *g)
{
    size_t first = 0, second = 0;
    for (size_t a = 0; a < c->count; a++)
        for (size_t b = 0; b < a; b++)
            if (urgency(c, a, b) > urgency(c, first, second)) first = a, second = b;
    if (first == second) return 0;
    *g = (group){{0}, 0, 0};
    join(c, g, first);
    join(c, g, second);
    return 1;
}

/* Adds the bundle that serves most. Returns 0 if none does, and leaves enough rows. */
static int grow_group(cover *c, group *g, double least)
{
    size_t best = 0;
    double most = 0;
    for (size_t b = 0; b < c->count; b++) {
        if (g->has[b]) continue;
        const double rows = (double)count_common(c, set_of(c, c->count), set_of(c, b));
        double gain = 0;
        for (size_t a = 0; a < c->count; a++) gain += g->has[a] ? rows * urgency(c, a, b) : 0;
        if (rows >= least && gain > most) most = gain, best = b;
    }
    if (most > 0) join(c, g, best);
    return most > 0;
}

static void record(cover *c, const group *g, column_groups *groups)
{
    unsigned char *members = groups->members + groups->count++ * c->d->dim;
    for (size_t k = 0; k < c->d->dim; k++)
        members[k] = c->bundle_of[k] < MOST_BUNDLES && g->has[c->bundle_of[k]];
    for (size_t a = 0; a < c->count; a++) {
        if (!g->has[a]) continue;
        c->uses[a]++;
        c->whole[a] |= g->rows == c->shared[a][a];
        for (size_t b = 0; b < c->count; b++)
            if (g->has[b] && (double)g->rows >= FAIR_SHARE * (double)c->shared[a][b])
                c->interest[a][b] = 0;
    }
}

/* About how many features the library gives so many columns: a dozen steps in the distribution of
 * each and the products of pairs, up to a dozen columns, and a few for each further one. */
static size_t features_for(size_t columns)
{
    const size_t crossed = columns < 12 ? columns : 12;
    return 12 + 2 * columns + crossed * (crossed + 23) / 2;
}

static void make_groups(cover *c, size_t budget, column_groups *groups)
{
    group g;
    rate_pairs(c);
    for (size_t spent = 0; spent < budget && groups->count < MOST_JOINT && start_group(c, &g);) {
        const double least = fmax(FAIR_SHARE * (double)g.rows, LEAST_ROWS);
        while (grow_group(c, &g, least)) continue;
        record(c, &g, groups);
        spent += features_for(g.columns);
    }
    for (size_t b = 0; b < c->count; b++) {
        if (c->whole[b]) continue;
        g = (group){{0}, 0, 0};
        join(c, &g, b);
        record(c, &g, groups);
    }
}

static int cover_table(cover *c, size_t tables, column_groups *groups, message *error)
{
    if (!find_bundles(c))
        return say(error,
                   "%s has more than %d columns with blanks in different rows; pick fewer "
                   "with --outputs, or give --skip-failed",
                   c->d->table.name, MOST_BUNDLES);
    make_groups(c, JOINT_BUDGET / tables, groups);
    return 1;
}

int group_columns(const dataset *d, size_t tables, column_groups *groups, message *error)
{
    const size_t words = d->n / BITS + 1;
    cover *c = calloc(1, sizeof *c);
    uint64_t *sets = calloc(MOST_BUNDLES + 1, words * sizeof *sets);
    size_t *bundle_of = calloc(d->dim, sizeof *bundle_of);
    *groups = (column_groups){0, calloc(MOST_JOINT + MOST_BUNDLES, d->dim)};
    int fine = c && sets && bundle_of && groups->members;
    if (fine) {
        c->d = d;
        c->words = words;
        c->sets = sets;
        c->bundle_of = bundle_of;
        fine = cover_table(c, tables, groups, error);
    } else {
        say(error, "out of memory");
    }
    free(c);
    free(sets);
    free(bundle_of);
    return fine;
}
