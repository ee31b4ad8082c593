/* Problems that only steering can afford: one tight parameter, several preimages, an answer in a
 * corner of the guess, and many parameters. */
#include "parts.h"
#include "study.h"

#include <stdio.h>

enum { BUDGET = 5000, READINGS = 200 };

/* On the mean of the runs and of the spread, and on the spread of any study that gave no warning.
 */
typedef struct {
    double runs, spread, worst_spread;
} limits;

static int print_row(problem p, double ess, int seeds, limits most, outcome *found)
{
    *found = mean_outcome(&p, (setting){STEERED, ess, BUDGET, seeds});
    printf(
        "| %s, %.0f | %.0f | %d | %.3f | %.2f | %.2f | %.2f ms | %d of %d | %.0f, %.2f, %.2f |\n",
        p.name, ess, found->runs, found->slow, found->error, found->spread, found->worst_spread,
        found->own_ms, found->warned, seeds, most.runs, most.spread, most.worst_spread);
    return missed(&p, "runs", found->runs, most.runs) +
           missed(&p, "spread", found->spread, most.spread) +
           missed(&p, "worst spread", found->worst_spread, most.worst_spread) +
           missed(&p, "studies that warned", found->warned, seeds / 10.0);
}

int try_hard_problems(void)
{
    static const struct {
        model kind;
        int seeds;
        limits most;
    } rows[] = {{SPRING, 20, {2000, MOST_SPREAD, 1.4}}, {THIN_SPRING, 20, {2000, MOST_SPREAD, 1.4}},
                {GROWTH, 20, {2000, MOST_SPREAD, 1.4}}, {THIN_GROWTH, 20, {2000, 1.5, 1.5}},
                {TIGHT, 20, {2000, MOST_SPREAD, 1.4}},  {PHASE, 20, {3000, MOST_SPREAD, 1.4}},
                {MANY20, 5, {4000, MOST_SPREAD, 1.4}}};
    problem corner = corner_problem();
    outcome found;
    int misses = 0;
    puts("Steered, as means over seeds.\n");
    printf("| Problem, wanted ESS | Runs | Over %d | Error | Spread | Worst with no warning | Our "
           "time a run | "
           "Warned | Limits |\n",
           SLOW_RUNS);
    puts("| --- | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: |");
    for (size_t row = 0; row < sizeof rows / sizeof *rows; row++) {
        problem p = model_problem(rows[row].kind);
        p.readings = READINGS;
        misses += print_row(p, rows[row].kind == MANY20 ? 300 : 400, rows[row].seeds,
                            rows[row].most, &found);
    }
    corner.readings = MOST_READINGS;
    misses += print_row(corner, 300, 60, (limits){1000, MOST_SPREAD, 1.4}, &found);
    puts("");
    return misses + missed(&corner, "slow studies", found.slow, 1);
}
