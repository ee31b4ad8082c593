/* What a wide guess costs, and whether an answer that it has spoilt is warned of. */
#include "trials.h"
#include "studies.h"

#include <math.h>
#include <stdio.h>

enum { TRIALS = 30, READINGS = 200, WIDTHS = 3, SIZES = 4 };
static const double WIDTH[WIDTHS] = {2, 3, 10}; /* the guess's spread, over the true one */
static const size_t RUNS[SIZES] = {100, 300, 1000, 10000};

typedef struct {
    tally ess, miss; /* the miss is the largest relative error of a parameter's spread */
    int usable, misleading;
} outcome;

/* Narrows the guess of CHAIN5, which is the unit cube, about the true means. */
static void draw(trial *t, double width, size_t n, dci_rng *rng)
{
    const model_spec *chain = MODEL + CHAIN5;
    trial_draw(t, CHAIN5, n, READINGS, rng);
    for (size_t i = 0; i < n * chain->parameters; i++) {
        const double mean = chain->truth[i % chain->parameters].a;
        t->parameters[i] = mean + (t->parameters[i] - mean) * width / 10;
    }
    model_run(CHAIN5, n, t->parameters, t->outputs);
}

static outcome measure(double width, size_t n, dci_rng rng, spread_tally *unwarned)
{
    static trial t;
    outcome result = {.usable = 0};
    for (int i = 0; i < TRIALS; i++) {
        draw(&t, width, n, &rng);
        const dci_options options = {.method = DCI_METHOD_ENTROPY, .parameters = t.updated};
        dci_report report;
        const int usable =
            !require(dci_solve(&t.predicted, &t.observed, &options, t.weights, &report), &report);
        double miss = 0;
        for (size_t k = 0; k < t.updated.dim; k++)
            miss = fmax(miss, fabs(column_spread(t.updated, k) / MODEL[CHAIN5].truth[k].b - 1));
        tally_add(&result.ess, report.ess);
        tally_add(&result.miss, miss);
        if (usable) spreads_add(unwarned, t.updated, t.specimens, report.ess);
        result.usable += usable;
        result.misleading += usable && miss >= 1;
    }
    return result;
}

void study_widths(void)
{
    static spread_tally unwarned[WIDTHS];
    int most = 0;
    printf("\n### Wide guesses: chain5, m = %d, %d trials\n\n"
           "Each entry is the ESS, the largest error of a parameter's spread, and the trials that\n"
           "had no warning.\n\n| Guess, over the true spread |",
           READINGS, TRIALS);
    for (int size = 0; size < SIZES; size++) printf(" %zu runs |", RUNS[size]);
    puts("\n| --- | --- | --- | --- | --- |");
    for (size_t w = 0; w < WIDTHS; w++) {
        printf("| %g |", WIDTH[w]);
        for (size_t size = 0; size < SIZES; size++) {
            const outcome o =
                measure(WIDTH[w], RUNS[size], (dci_rng){.seed = 6, .stream = w * SIZES + size},
                        unwarned + w);
            printf(" %.0f, %.0f%%, %d |", o.ess.mean, 100 * o.miss.mean, o.usable);
            if (o.misleading > most) most = o.misleading;
        }
        putchar('\n');
    }
    score_heading("Checks of the wide guesses");
    score_at_most("unwarned with a spread twice too large, in the worst entry", most, 1,
                  "one trial in 30");
    for (size_t w = 0; w < WIDTHS; w++)
        if (unwarned[w].miss.trials > 0)
            score_spreads(named("unwarned, %g times too wide", WIDTH[w]), unwarned + w);
}
