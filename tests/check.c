#define _GNU_SOURCE /* for feenableexcept */
#include "check.h"

#include <fenv.h>
#include <math.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_LINES = 5 }; /* of failed checks for one test, so that a loop cannot flood the log */

static long passed, failed, checks, misses;
static int trapping;
uint64_t check_seed_shift;

/* -ffast-math lets the compiler raise any exception that it likes. */
#if defined(__GLIBC__) && !defined(__FAST_MATH__)
#include <unistd.h>

static const char *running;

/* Names the test, then lets the signal end the program where a debugger can see it. */
static void report_trap(int number)
{
    const char *const words[] = {"FAILED ", running, " (floating-point trap)\n"};
    for (size_t i = 0; i < COUNT(words); i++)
        if (write(STDOUT_FILENO, words[i], strlen(words[i])) < 0) break;
    signal(number, SIG_DFL);
}

/* For the test of this name, or off if it is NULL. Most ARM processors cannot trap. */
static void set_traps(const char *name)
{
    const int fatal = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW;
    running = name;
    feclearexcept(FE_ALL_EXCEPT);
    signal(SIGFPE, name ? report_trap : SIG_DFL);
    (name ? feenableexcept : fedisableexcept)(fatal);
}
#else
static void set_traps(const char *name) { (void)name; }
#endif

void check_with_traps(void) { trapping = 1; }
void check_without_traps(void) { set_traps(NULL); }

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
    const char *only = getenv("CHECK_ONLY"), *seed = getenv("CHECK_SEED");
    if (only && !strstr(name, only)) return;
    /* The factor keeps the shifted seeds far from the small ones that tests choose. */
    if (seed) check_seed_shift = strtoull(seed, NULL, 10) * UINT64_C(0xd1342543de82ef95);
    checks = misses = 0;
    if (trapping) set_traps(name);
    test();
    set_traps(NULL);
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
