/* Makes the copies of a run into one heavier run.
 *
 * Independent draws repeat too, if the guess is discrete or the parameters are rounded, and then
 * each of them counts. So rows are copies only if they agree far more often than chance would have
 * it, or if every run is there equally often. They may differ in columns that change no output,
 * such as the time that a run took. */
#include "problem.h"

#include <stdlib.h>
#include <string.h>

static const double BEYOND_CHANCE = 4; /* times as many equal pairs; it allows for correlations */

static const double LEAST_PAIRS = 0.001; /* for each row; fewer change no figure */

/* The mean size of a row's group, over that of a group. Copies stay under it even if their number
 * is geometric; the pile of runs that share a saturated output does not. */
static const double MOST_UNEVEN = 2;

enum {
    SMALL_GAP = 100, /* one gap in so many is smaller than what counts as a small one */
    MOST_STEPS = 50  /* of a lone parameter that is taken for discrete, not for part of a design */
};

/* Each array has a place for every row. */
typedef struct {
    size_t n;
    uint64_t *keys, *alone; /* hashes: of the parameters so far, and of one part of the row */
    double *values;         /* of one column */
    size_t *first;          /* the first row that has the same key */
    size_t *slots;          /* a hash table, with twice the places */
} search;

static uint64_t mix(uint64_t key, double value)
{
    uint64_t bits = 0;
    if (value != 0) memcpy(&bits, &value, sizeof bits);
    key = (key ^ bits ^ bits >> 32) * 0x9e3779b97f4a7c15u + 1;
    return key ^ key >> 29;
}

/* Sets s->first, and returns how many different keys there are. */
static size_t group_rows(search *s, const uint64_t *keys)
{
    return group_keys(keys, s->n, s->slots, s->first);
}

/* The same, for the keys together with the outputs. */
static size_t group_runs(const dataset *d, search *s)
{
    for (size_t i = 0; i < s->n; i++) {
        s->alone[i] = s->keys[i];
        for (size_t k = 0; k < d->dim; k++) s->alone[i] = mix(s->alone[i], d->x[i * d->dim + k]);
    }
    return group_rows(s, s->alone);
}

/* ---- Whether chance explains them ------------------------------------------------------------ */

/* Whole numbers that never repeat, or have the name of an id, only label the rows. */
static int is_id(const char *name, size_t levels, const search *s)
{
    for (size_t i = 0; i < s->n; i++)
        if (s->values[i] != floor(s->values[i])) return 0;
    return levels == s->n || has_id_name(name);
}

/* That two draws of a parameter are equal. The gaps between its levels show how finely it could
 * vary: they are alike if it is discrete, and some are tiny if it is continuous. It overwrites x.
 */
static double chance_of_tie(double *x, size_t n)
{
    double ties = 0;
    size_t gaps = 0;
    qsort(x, n, sizeof *x, ascending);
    for (size_t start = 0, end = 0; start < n; start = end) {
        while (end < n && x[end] == x[start]) end++;
        ties += pow((double)(end - start) / (double)n, 2);
        if (end < n) x[gaps++] = x[end] / 2 - x[start] / 2;
    }
    if (gaps < MOST_LEVELS) return ties;
    qsort(x, gaps, sizeof *x, ascending);
    return ties * x[gaps / SMALL_GAP] / x[gaps / 2];
}

/* Which columns copies must agree in. The first two need a continuous one among them, as runs that
 * differ hardly share a value of that by chance. */
typedef enum {
    KEY_NAMED,   /* those of --parameters */
    KEY_LEADING, /* the first ones, as far as it takes to fix the outputs */
    KEY_ALL      /* every column of numbers but ids */
} key_rule;

/* Sets s->values, and returns how many different ones there are. */
static size_t read_levels(const dataset *d, size_t column, search *s)
{
    for (size_t i = 0; i < s->n; i++) {
        if (table_number(&d->table, d->rows[i], column, &s->values[i]) != TABLE_NUMBER)
            s->values[i] = 0;
        s->alone[i] = mix(0, s->values[i]);
    }
    return group_rows(s, s->alone);
}

/* Sets the keys, and returns the chance that two draws have the same, or 1 if the rule does not
 * apply. A column that tells no more rows apart follows from the others, as an output that was not
 * observed does; but in a space-filling design, so would all after the first. */
static double key_parameters(const problem *p, key_rule rule, search *s)
{
    const dataset *d = &p->predicted;
    double chance = 1;
    int continuous = 0;
    for (size_t k = 0, groups = 1, counted = 0; k < d->table.column_count && groups < s->n; k++) {
        if (!is_parameter(p, k) && (rule == KEY_NAMED || !is_spare(p, k))) continue;
        const size_t levels = read_levels(d, k, s), before = groups;
        if (is_id(d->table.columns[k].name, levels, s)) continue;
        for (size_t i = 0; i < s->n; i++) s->keys[i] = mix(s->keys[i], s->values[i]);
        groups = group_rows(s, s->keys);
        continuous |= levels > (rule == KEY_NAMED ? MOST_LEVELS : MOST_STEPS);
        if (groups < s->n && (groups > before || (counted == 1 && groups > MOST_STEPS))) {
            chance *= chance_of_tie(s->values, s->n);
            counted++;
        }
        if (rule == KEY_LEADING && continuous && group_runs(d, s) == groups) return chance;
    }
    return rule == KEY_ALL || (rule == KEY_NAMED && continuous) ? chance : 1;
}

/* Returns the number of pairs of equal rows. *even gets whether each group has as many rows. */
static double count_pairs(search *s, int *even)
{
    size_t *sizes = memset(s->slots, 0, s->n * sizeof *s->slots);
    double pairs = 0;
    for (size_t i = 0; i < s->n; i++) pairs += (double)sizes[s->first[i]]++;
    *even = 1;
    for (size_t i = 0; i < s->n; i++) *even &= sizes[s->first[i]] == sizes[0];
    return pairs;
}

/* ---- Merging --------------------------------------------------------------------------------- */

/* Gives each run the sum of its rows' initial weights. The row that stands for it is drawn by
 * those, so that a column in which they differ keeps its distribution. */
static int merge_rows(dataset *d, const size_t *first, size_t runs, int even)
{
    dci_rng rng = {0};
    double *sums = calloc(d->n, sizeof *sums);
    member *members = d->members = calloc(d->n, sizeof *members);
    if (!sums || !members) return free(sums), 0;
    for (size_t i = 0, next = 0; i < d->n; i++) {
        const size_t run = first[i] == i ? next++ : members[first[i]].run;
        members[i] = (member){d->rows[i], run, d->weights ? d->weights[i] : 1};
        sums[run] += members[i].share;
        if (dci_rng_uniform(&rng) * sums[run] <= members[i].share) d->rows[run] = d->rows[i];
        if (first[i] == i) memmove(d->x + run * d->dim, d->x + i * d->dim, d->dim * sizeof *d->x);
    }
    for (member *m = members; m < members + d->n; m++)
        if (m->share > 0) m->share /= sums[m->run];
    d->copies = d->n - runs;
    d->n = runs;
    if (even && !d->weights) return free(sums), 1;
    free(d->weights);
    d->weights = sums;
    return 1;
}

/* Sets s->first, and returns the number of runs: s->n if there are no copies. Without parameters
 * that vary, nothing shows that equal outputs come from one run. */
static size_t find_copies(const problem *p, key_rule rule, search *s, int *even)
{
    memset(s->keys, 0, s->n * sizeof *s->keys);
    const double chance = key_parameters(p, rule, s), n = (double)s->n;
    const size_t runs = group_runs(&p->predicted, s);
    const double pairs = count_pairs(s, even);
    if (pairs < LEAST_PAIRS * n || chance == 1) return s->n;
    if (rule == KEY_LEADING && 1 + 2 * pairs / n > MOST_UNEVEN * n / (double)runs) return s->n;
    return *even || pairs > BEYOND_CHANCE * chance * n * (n - 1) / 2 ? runs : s->n;
}

/* Fewer columns find more copies, but with more of them it is easier to rule out chance. */
static int find_and_merge(problem *p, int named, search *s)
{
    int even;
    if (group_runs(&p->predicted, s) == s->n) return 1;
    size_t runs = find_copies(p, named ? KEY_NAMED : KEY_LEADING, s, &even);
    if (runs == s->n) runs = find_copies(p, KEY_ALL, s, &even);
    return runs == s->n || merge_rows(&p->predicted, s->first, runs, even);
}

int merge_copies(problem *p, int named, message *error)
{
    const size_t n = p->predicted.n;
    uint64_t *keys = calloc(n, 2 * sizeof *keys);
    double *values = calloc(n, sizeof *values);
    size_t *places = calloc(n, 3 * sizeof *places);
    const int fine =
        keys && values && places &&
        find_and_merge(p, named, &(search){n, keys, keys + n, values, places, places + n});
    free(keys);
    free(values);
    free(places);
    return fine || say(error, "out of memory");
}
