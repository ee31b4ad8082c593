/* Runs the library's tests. Those of the vector loops run once for each instruction set.
 * If CHECK_GROUPS is set in the environment, only the groups that it lists are run; if CHECK_SKIP
 * is, all but those. Slow builds use them. */
#include "support.h"

#include <stdio.h>
#include <stdlib.h>

extern int most_lanes;

/* Whether a list of names, set apart by commas, holds this one. */
static int lists(const char *list, const char *name)
{
    const size_t length = strlen(name);
    for (const char *at = list; (at = strstr(at, name)) != NULL; at += length)
        if ((at == list || at[-1] == ',') && (at[length] == '\0' || at[length] == ',')) return 1;
    return 0;
}

static void run_group(void (*group)(void), const char *name)
{
    const char *only = getenv("CHECK_GROUPS"), *skip = getenv("CHECK_SKIP");
    if ((!only || lists(only, name)) && !(skip && lists(skip, name))) group();
}

#define GROUP(name) run_group(test_##name, #name)

int main(void)
{
    check_with_traps();
    GROUP(api);
    GROUP(random);
    GROUP(input);
    GROUP(targets);
    GROUP(tiny);
    GROUP(stream);
    GROUP(study);
    GROUP(screen);
    GROUP(steering);
    GROUP(proposals);
    GROUP(large);
    GROUP(memory);
    GROUP(large_gauss);
    GROUP(aliasing);
    GROUP(axes);
    GROUP(rounding);
    GROUP(warnings);
    GROUP(causes);
    GROUP(spreads);
    GROUP(entropy);
    GROUP(experiments);
    GROUP(wide);
    GROUP(replicates);
    GROUP(explained);
    GROUP(estimates);
    GROUP(specimens);
    GROUP(strays);
    GROUP(measure);
    const char *last = "";
    for (most_lanes = 8; most_lanes > 0; most_lanes = most_lanes == 8 ? 4 : most_lanes / 4) {
        if (strcmp(dci_simd(), last) == 0) continue;
        last = dci_simd();
        printf("vector path: %s\n", last);
        GROUP(qp);
        GROUP(optimal);
        GROUP(smooth);
        GROUP(large_vectors);
        GROUP(cells);
        GROUP(coverage);
        GROUP(density);
        GROUP(gauss);
        GROUP(search);
        GROUP(analysis);
        GROUP(entropy_vectors);
    }
    free_temporaries();
    return check_summary();
}
