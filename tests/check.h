/* The test harness. A test is a function that makes CHECKs; RUN it, then return check_summary().
 * Link with check.c. */
#ifndef CHECK_H
#define CHECK_H

#include <stdint.h>

#define CHECK(condition) check_true((condition) != 0, #condition, __FILE__, __LINE__)
#define CHECK_NEAR(value, expected, tolerance)                                                     \
    check_near(value, expected, tolerance, #value, __FILE__, __LINE__)
#define RUN(test) check_run(test, #test)
#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* Both return whether the check held. NaN is near nothing. */
int check_true(int holds, const char *text, const char *file, int line);
int check_near(double value, double expected, double tolerance, const char *text, const char *file,
               int line);

/* A test that checks nothing fails. If CHECK_ONLY is set in the environment, only the tests whose
 * names contain it are run. */
void check_run(void (*test)(void), const char *name);

/* What `make test-seeds` adds to every generator's seed. It comes from CHECK_SEED in the
 * environment, and is 0 if that is 0 or not set. */
extern uint64_t check_seed_shift;

/* From here on, an invalid operation, a division by zero or an overflow in a test ends the program,
 * as in many simulation codes. It needs glibc, and a processor that can trap. */
void check_with_traps(void);

/* Lifts that for the rest of one test, which feeds in values near DBL_MAX or computes with NaN. */
void check_without_traps(void);

/* Prints "N passed, N failed" and returns the exit status. */
int check_summary(void);

#endif
