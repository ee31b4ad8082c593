#include "parts.h"
#include "study.h"

#include <math.h>
#include <stdio.h>

enum { ESS = 300, BUDGET = 30000, FEWEST_FINDS = 19 };

/* Seeds: for a screen that only shows what steering saves, as its studies are long; for steering
 * against a fixed limit; and for a close comparison, or a count of finds. */
enum { FEW = 2, SOME = 10, MANY = 20 };

/* The most that steering may take and err by. Zero stands for the screen's error, and for the runs
 * that it would need to err as little, up to a tenth more than it took. */
typedef struct {
    double runs, error, spread;
} limits;

static outcome print_cells(const problem *p, rule by, int seeds)
{
    const outcome mean = mean_outcome(p, (setting){by, ESS, BUDGET, seeds});
    printf(" %.0f | %.3f | %.2f | %.2f ms | %d of %d |", mean.runs, mean.error, mean.spread,
           mean.own_ms, mean.warned, seeds);
    return mean;
}

static int print_row(problem p, limits most, int seeds, outcome *steered)
{
    printf("| %s |", p.name);
    const outcome screened = print_cells(&p, SCREENED, most.runs > 0 ? FEW : seeds);
    *steered = print_cells(&p, STEERED, seeds);
    const double ratio = screened.error / steered->error; /* errors fall as the root of the runs */
    if (!(most.runs > 0))
        most = (limits){screened.runs * fmin(ratio * ratio, 1.1), screened.error, most.spread};
    printf(" %.0f, %.3f, %.2f |\n", most.runs, most.error, most.spread);
    return missed(&p, "runs", steered->runs, most.runs) +
           missed(&p, "error", steered->error, most.error) +
           missed(&p, "spread", steered->spread, most.spread);
}

int compare_steering(void)
{
    problem noisy = model_problem(CHAIN5), twin = twin_problem();
    problem oscillator = oscillator_problem(), idle = chain_problem(3);
    noisy.name = "chain5, noisy";
    noisy.noise = 0.2;
    noisy.readings = 300;
    twin.readings = oscillator.readings = MOST_READINGS;
    idle.name = "3 of 20 matter";
    idle.parameter_dim = 20;

    outcome row, of_twin;
    printf("For an ESS of %d, as means over seeds.\n\n", ESS);
    puts("| Problem | Screened: runs | Error | Spread | Our time a run | Warned "
         "| Steered: runs | Error | Spread | Our time a run | Warned | Limits |");
    puts("| --- | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: |");
    int misses = print_row(model_problem(CHAIN3), (limits){1000, 0.05, MOST_SPREAD}, SOME, &row);
    misses += print_row(model_problem(CHAIN5), (limits){1400, 0.055, MOST_SPREAD}, SOME, &row);
    misses += print_row(model_problem(CHAIN8), (limits){1400, 0.055, MOST_SPREAD}, SOME, &row);
    misses += print_row(noisy, (limits){2500, 0.10, MOST_SPREAD}, SOME, &row);
    /* An epidemic that hardly starts leaves its rates to the guess, so that spread is no target. */
    misses += print_row(model_problem(WIDE_EPIDEMIC), (limits){1600, 0.09, 4}, SOME, &row);
    misses += print_row(twin, (limits){1000, 0.06, MOST_SPREAD}, MANY, &of_twin);
    misses += print_row(oscillator, (limits){0, 0, MOST_SPREAD}, MANY, &row);
    misses += print_row(idle, (limits){0, 0, MOST_SPREAD}, SOME, &row);
    printf("\nSteering found twin's small preimage in %d of %d trials.\n\n", of_twin.found_both,
           MANY);
    return misses + missed(&twin, "preimages lost", MANY - of_twin.found_both, MANY - FEWEST_FINDS);
}
