/* Tells a column of words that the model wrote from one that only labels the runs, such as a lot or
 * an operator: an output depends on the numbers in its row, and a label does not.
 *
 * The runs are put into cells by the ranks of one column of numbers, or of two. Each run's word is
 * then predicted from the earlier runs in its cell. The likelihood ratio of that to the words'
 * plain shares reaches K by chance about once in K times at most, however few the runs or rare the
 * words.
 */
#include "problem.h"

#include <stdlib.h>

static const double FALSE_ALARMS = 0.01; /* at most, over all the tests of a column */

enum {
    SIDE = 4,            /* cells along each of two columns; it takes three to show a window */
    CELLS = SIDE * SIDE, /* and along a lone one, to show a narrow window */
    MOST_PAIRED = 16,    /* the first columns, which are also tried in pairs, as that is slow */
    ENOUGH_RUNS = 20000  /* to show a word that one in a thousand has; a larger table is sampled */
};

typedef struct {
    double value;
    size_t run;
} ranked;

typedef struct {
    size_t n, rows[ENOUGH_RUNS];
    unsigned char words[ENOUGH_RUNS];
    double counts[MOST_WORDS];
    ranked order[ENOUGH_RUNS];
    unsigned char ranks[MOST_PAIRED + 1]
                       [ENOUGH_RUNS]; /* under CELLS; later columns share the last */
} survey;

/* The status of a failed run may depend on the parameters, but the run is not weighted. */
static int has_outputs(const table *runs, size_t row, const size_t *outputs, size_t dim)
{
    double value;
    for (size_t k = 0; k < dim; k++)
        if (table_number(runs, row, outputs[k], &value) != TABLE_NUMBER) return 0;
    return 1;
}

static int take_runs(const table *runs, size_t column, const table *observed, const sensor *words,
                     survey *s)
{
    size_t dim = 0, *outputs = calloc(observed->column_count, sizeof *outputs);
    dci_rng rng = {0};
    if (!outputs) return 0;
    for (const table_column *c = observed->columns; c < observed->columns + observed->column_count;
         c++)
        dim += !c->unnamed && table_find(runs, c->name, &outputs[dim]) &&
               runs->columns[outputs[dim]].numeric;
    for (size_t row = 0; row < runs->row_count && s->n < ENOUGH_RUNS; row++) {
        if (dci_rng_uniform(&rng) * (double)runs->row_count > ENOUGH_RUNS) continue;
        const size_t code = word_code(words, table_cell(runs, row, column));
        if (code == words->words || !has_outputs(runs, row, outputs, dim)) continue;
        s->rows[s->n] = row;
        s->words[s->n++] = (unsigned char)code;
        s->counts[code]++;
    }
    free(outputs);
    return 1;
}

static int by_value(const void *a, const void *b)
{
    const double x = ((const ranked *)a)->value, y = ((const ranked *)b)->value;
    return (x > y) - (x < y);
}

/* Ties share their middle rank. Returns 0 for an id: whole numbers that never repeat, or have the
 * name of one. */
static int rank_column(const table *runs, size_t column, survey *s, unsigned char *ranks)
{
    int whole = 1, repeats = 0;
    for (size_t i = 0; i < s->n; i++) {
        s->order[i] = (ranked){0, i};
        table_number(runs, s->rows[i], column, &s->order[i].value);
        whole &= s->order[i].value == floor(s->order[i].value);
    }
    qsort(s->order, s->n, sizeof *s->order, by_value);
    for (size_t start = 0, end = 0; start < s->n; start = end) {
        while (end < s->n && s->order[end].value == s->order[start].value) end++;
        repeats |= end > start + 1;
        for (size_t i = start; i < end; i++)
            ranks[s->order[i].run] = (unsigned char)(CELLS * (start + end) / (2 * s->n));
    }
    return !whole || (repeats && !has_id_name(runs->columns[column].name));
}

/* The log of the likelihood ratio. A cell starts with the plain shares, worth one run. Without a
 * second column, the first is cut finely. */
static double evidence_for(const survey *s, const unsigned char *first, const unsigned char *second)
{
    double counts[CELLS][MOST_WORDS] = {{0}}, sizes[CELLS] = {0}, sum = 0;
    for (size_t i = 0; i < s->n; i++) {
        const int cell = second ? first[i] / SIDE * SIDE + second[i] / SIDE : first[i];
        const double share = s->counts[s->words[i]] / (double)s->n;
        sum += log((counts[cell][s->words[i]]++ / share + 1) / ++sizes[cell]);
    }
    return sum;
}

/* A column that is paired with itself is cut coarsely, which suits few runs. */
static int depends_on_numbers(const dataset *d, survey *s)
{
    const table *runs = &d->table;
    double best = 0, tests = 0;
    for (size_t k = 0, kept = 0; k < runs->column_count; k++) {
        unsigned char *ranks = s->ranks[kept];
        if (!runs->columns[k].numeric || k == d->weight_column || !rank_column(runs, k, s, ranks))
            continue;
        best = fmax(best, evidence_for(s, ranks, NULL));
        tests++;
        for (size_t j = kept < MOST_PAIRED ? 0 : kept; j <= kept; j++, tests++)
            best = fmax(best, evidence_for(s, ranks, s->ranks[j]));
        kept += kept < MOST_PAIRED;
    }
    return tests > 0 && best > log(tests / FALSE_ALARMS);
}

/* Verdicts need no proof, as they may depend on many columns at once. */
static int judge_words(const dataset *runs, size_t column, const table *observed,
                       const sensor *words, int *is_output, message *error)
{
    survey *s = calloc(1, sizeof *s);
    if (!s || !take_runs(&runs->table, column, observed, words, s))
        return free(s), say(error, "out of memory");
    size_t found = 0, verdicts = 0;
    for (size_t code = 0; code < words->words; code++) {
        const char *word = words->vocabulary[code].text;
        found += s->counts[code] > 0;
        verdicts += s->counts[code] > 0 &&
                    table_is_listed(word, strlen(word),
                                    "pass passed p fail failed f true t yes y no n false ok nok ng "
                                    "good bad go nogo no-go accept accepted reject rejected ");
    }
    *is_output = found > 1 && (verdicts == found || depends_on_numbers(runs, s));
    free(s);
    return 1;
}

static const char *list_vocabulary(const sensor *s, message *list)
{
    *list = (message){""};
    for (size_t i = 0; i < s->words; i++) list_name(list, s->vocabulary[i].text, i, s->words);
    return list->text;
}

int pair_words(const dataset *runs, size_t ours, dataset *observed, size_t theirs, int *paired,
               message *error)
{
    const table *t = &observed->table;
    word_text rooms[2][MOST_WORDS];
    sensor our = {.vocabulary = rooms[0]}, their = {.vocabulary = rooms[1]};
    message label, lists[2];
    size_t shared = 0;
    *paired = 0;
    if (!has_classes(&runs->table, ours) || !collect_words(&runs->table, ours, &our) ||
        !collect_words(t, theirs, &their))
        return 1;
    for (size_t i = 0; i < their.words; i++)
        shared += word_code(&our, their.vocabulary[i].text) < our.words;
    if (shared ? our.words + their.words - shared > MOST_WORDS : !has_classes(t, theirs)) return 1;
    if (!judge_words(runs, ours, t, &our, paired, error)) return 0;
    if (*paired && !shared)
        say(&observed->unlike_words,
            "%s is left out, as its words in %s (%s) are not those of the runs (%s). Spell them "
            "alike; if the column is only a label, --outputs can leave it out",
            table_label(t, theirs, &label), t->name, list_vocabulary(&their, &lists[0]),
            list_vocabulary(&our, &lists[1]));
    *paired &= shared > 0;
    return 1;
}
