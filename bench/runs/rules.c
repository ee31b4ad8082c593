#include "parts.h"
#include "study.h"

#include <math.h>
#include <stdio.h>

enum { SEEDS = 8, SIZES = 3, BUDGET = 1000000 };

static const double GIVEN_ERROR = 0.04;

/* The error falls as the root of the runs, so half and twice the wanted ESS each give a further
 * estimate of the runs for the given error. The last column is the geometric mean of the three. */
static int print_rows(problem p, double ess)
{
    int misses = 0;
    for (rule by = QUOTAS; by < RULES; by++) {
        outcome at[SIZES];
        double logarithm = 0;
        for (int size = 0; size < SIZES; size++) {
            at[size] = mean_outcome(&p, (setting){by, ldexp(ess, size - 1), BUDGET, SEEDS});
            logarithm += log(at[size].runs * pow(at[size].error / GIVEN_ERROR, 2)) / SIZES;
        }
        printf("| %s, %.0f | %s | %.0f | %.0f | %.3f | %.2f | %.3f ms | %.0f |\n", p.name, ess,
               RULE_NAMES[by], at[1].runs, at[1].ess, at[1].error, at[1].spread, at[1].own_ms,
               100 * round(exp(logarithm) / 100));
        misses += missed(&p, "spread", at[1].spread, MOST_SPREAD);
    }
    return misses;
}

int compare_rules(void)
{
    printf("Model runs, as means over %d seeds.\n\n", SEEDS);
    printf("| Problem, wanted ESS | Rule | Runs | ESS | Error | Spread | Our time a run | Runs for "
           "error %g "
           "|\n",
           GIVEN_ERROR);
    puts("| --- | --- | ---: | ---: | ---: | ---: | ---: | ---: |");
    int misses = print_rows(oscillator_problem(), 500);
    misses += print_rows(porous_problem(), 1000);
    puts("");
    return misses;
}
