/* How many model runs each rule of the sampling loop needs.
 *
 *     bench-runs PLOT [all|rules|steering|widths] */
#include "parts.h"
#include "study.h"

#include <stdio.h>
#include <string.h>

int main(int argc, char **argv)
{
    const char *part = argc > 2 ? argv[2] : "all";
    const int all = !strcmp(part, "all"), rules = all || !strcmp(part, "rules"),
              steering = all || !strcmp(part, "steering"), widths = all || !strcmp(part, "widths");
    require(argc > 1 && (rules || steering || widths),
            "give a file for the plot, and then perhaps all, rules, steering or widths");
    setvbuf(stdout, NULL, _IOLBF, BUFSIZ);
    if (rules) compare_rules();
    const int missed = steering ? compare_steering() : 0;
    if (widths) compare_widths(argv[1]);
    require(!missed, "steering missed a limit");
    return 0;
}
