#include "check.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_LINES = 5 }; /* of failed checks for one test, so that a loop cannot flood the log */

static long passed, failed, checks, misses;

int check_true(int holds, const char *text, const char *file, int line)
{
    checks++;
    if (!holds && ++misses <= MOST_LINES) printf("%s:%d: %s\n", file, line, text);
    return holds;
}

int check_near(double value, double expected, double tolerance, const char *text, const char *file,
               int line)
{
    /* By the bits, so that it also sees NaN under -ffast-math. */
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    const int holds = (bits >> 52 & 0x7ff) != 0x7ff && fabs(value - expected) <= tolerance;
    if (!check_true(holds, text, file, line) && misses <= MOST_LINES)
        printf("    is %.17g, expected %.17g within %g\n", value, expected, tolerance);
    return holds;
}

void check_run(void (*test)(void), const char *name)
{
    const char *only = getenv("CHECK_ONLY");
    if (only && !strstr(name, only)) return;
    checks = misses = 0;
    test();
    if (checks > 0 && misses == 0) {
        passed++;
    } else {
        failed++;
        printf("FAILED %s (%ld of %ld checks)\n", name, misses, checks);
    }
    fflush(stdout);
}

int check_summary(void)
{
    printf("%ld passed, %ld failed\n", passed, failed);
    return failed > 0 || passed == 0;
}
