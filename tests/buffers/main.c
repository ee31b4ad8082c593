/* A buffer of the size that any release asked for is enough for the same call. Run it from the top
 * of the tree. If CHECK_EVERY is set in the environment, only every such line is tried. */
#include "../check.h"
#include "shapes.h"

#include <stdlib.h>
#include <string.h>

enum { VECTORS, PLAIN_64, PLAIN_32, BUILDS }; /* the columns that each release has in sizes.txt */

#if SIZE_MAX == UINT32_MAX
#define THIS_BUILD PLAIN_32
#elif defined(DCI_NO_SIMD) || defined(__TINYC__) || !(defined(__x86_64__) || defined(__aarch64__))
#define THIS_BUILD PLAIN_64
#else
#define THIS_BUILD VECTORS
#endif

/* Only what the user leaves to the library may depend on its buffer. */
static int is_fixed(const shape *s)
{
    return !strstr("auto entropy", s->method) && !strpbrk(s->flags, "pesg");
}

static void check_line(const char *line, data_kind kind)
{
    shape s;
    dci_report expected, report;
    const char *rest = parse_shape(line, &s);
    if (!rest) return;
    const dci_status status = call_in_buffer(&s, kind, ON_THE_HEAP, &expected);
    const size_t today = size_asked(&s);
    if (!CHECK(call_in_buffer(&s, kind, today, &report) == status) ||
        !CHECK(report.ess == expected.ess && report.uncovered == expected.uncovered))
        printf("    today's size, data %d: %s", (int)kind, line);
    for (size_t column = 0; *rest == ' '; column++) {
        char *end;
        const size_t size = strtoul(rest, &end, 10);
        rest = end;
        if (!size || size == today || column % BUILDS != THIS_BUILD) continue;
        const dci_status found = call_in_buffer(&s, kind, size, &report);
        if (!CHECK(status < 0 ? found == status : found >= 0) ||
            (status >= 0 && is_fixed(&s) &&
             !CHECK_NEAR(report.ess, expected.ess, 1e-5 * expected.ess)))
            printf("    %lu bytes, data %d: %s", (unsigned long)size, (int)kind, line);
    }
}

static void check_table(data_kind kind)
{
    const char *every = getenv("CHECK_EVERY");
    const long step = every ? strtol(every, NULL, 10) : 1;
    FILE *table = fopen("tests/buffers/sizes.txt", "r");
    char line[200];
    if (!CHECK(table && step > 0) || !table) return;
    for (long number = kind; fgets(line, sizeof line, table); number++)
        if (step <= 1 || number % step == 0) check_line(line, kind);
    fclose(table);
}

static void every_released_size_is_enough(void) { check_table(PLAIN); }
static void so_it_is_with_rounded_readings(void) { check_table(ROUNDED); }
static void so_it_is_with_correlated_outputs(void) { check_table(CORRELATED); }
static void so_it_is_with_a_narrow_target(void) { check_table(NARROW); }

int main(void)
{
    RUN(every_released_size_is_enough);
    RUN(so_it_is_with_rounded_readings);
    RUN(so_it_is_with_correlated_outputs);
    RUN(so_it_is_with_a_narrow_target);
    return check_summary();
}
