/* How many model runs each rule of the sampling loop needs.
 *
 *     bench-runs PLOT [all|rules|steering|hard|widths] */
#include "parts.h"
#include "study.h"

#include <stdio.h>
#include <string.h>

int main(int argc, char **argv)
{
    const char *part = argc > 2 ? argv[2] : "all";
    const int all = !strcmp(part, "all"), rules = all || !strcmp(part, "rules"),
              steering = all || !strcmp(part, "steering"), hard = all || !strcmp(part, "hard"),
              widths = all || !strcmp(part, "widths");
    require(argc > 1 && (rules || steering || hard || widths),
            "give a file for the plot, and then perhaps all, rules, steering, hard or widths");
    setvbuf(stdout, NULL, _IOLBF, BUFSIZ);
    int misses = rules ? compare_rules() : 0;
    if (steering) misses += compare_steering();
    if (hard) misses += try_hard_problems();
    if (widths) misses += compare_widths(argv[1]);
    require(!misses, "a figure missed its limit");
    return 0;
}
