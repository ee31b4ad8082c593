/* Time and peak memory of dci_solve, beside those of an earlier commit's header.
 *
 *     scale [WORD [PLOT]]
 *
 * WORD picks a group of rows by its name, or the rows whose label holds it; by default, all.
 * With "all" or "plot", time against size is drawn to the file PLOT. */
#include "growth.h"
#include "trial.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define PATIENCE 60.0         /* seconds for one call */
#define LONGEST_IN_BUFFER 0.5 /* seconds; longer calls are not timed a second way */

/* The sizes of `make bench`. */
static const problem usual[] = {{"naive", 1, 2000, 10000, FLAT, NAIVE},
                                {"grid of 160", 1, 10000, 100000, FLAT, GRID(160)},
                                {"k-means of 120", 1, 6467, 10000, NORMAL, KMEANS(120)},
                                {"k-means of 200", 5, 100000, 100000, NORMAL, KMEANS(200)},
                                {"naive", 2, 2000, 10000, FLAT, NAIVE},
                                {"naive", 5, 2000, 10000, FLAT, NAIVE},
                                {"density", 1, 20000, 20000, NORMAL, DENSITY},
                                {"density", 2, 10000, 5000, FLAT, DENSITY},
                                {"density", 3, 10000, 5000, FLAT, DENSITY},
                                {"smooth", 2, 10000, 5000, FLAT, SMOOTH},
                                {0}};

static const problem lines[] = {{"default", 1, 1000000, 1000000, NORMAL, DEFAULT},
                                {"naive", 1, 1000000, 1000000, NORMAL, NAIVE},
                                {"smooth", 1, 1000000, 1000000, NORMAL, SMOOTH},
                                {"density", 1, 1000000, 1000000, NORMAL, DENSITY},
                                {"grid of 160", 1, 1000000, 1000000, FLAT, GRID(160)},
                                {"grid of 40 by 40", 2, 1000000, 1000000, FLAT, GRID(40)},
                                {0}};

static const problem heavy[] = {{"default", 5, 1000000, 1000000, NORMAL, DEFAULT},
                                {"smooth on drums", 20, 10000, 5000, DRUMS, SMOOTH},
                                {"naive", 2, 100000, 100000, FLAT, NAIVE},
                                {"density", 2, 1000000, 500000, FLAT, DENSITY},
                                {0}};

static const problem entropy[] = {{"smooth, beside entropy", 5, 20000, 20000, NORMAL, SMOOTH},
                                  {"entropy", 5, 20000, 20000, NORMAL, ENTROPY},
                                  {"entropy", 5, 100000, 100000, NORMAL, ENTROPY},
                                  {"entropy", 5, 1000000, 1000000, NORMAL, ENTROPY},
                                  {"entropy with parameters", 5, 20000, 20000, MAPPED, ENTROPY},
                                  {"entropy with parameters", 5, 100000, 100000, MAPPED, ENTROPY},
                                  {"entropy with parameters", 5, 1000000, 1000000, MAPPED, ENTROPY},
                                  {0}};

static const struct {
    const char *name;
    const problem *list;
    size_t factor; /* of the runs and observations */
} groups[] = {{"1", usual, 1},      {"10", usual, 10},   {"lines", lines, 1},
              {"lines", lines, 10}, {"heavy", heavy, 1}, {"entropy", entropy, 1}};

/* Release 1.0 takes minutes on these in several outputs. On a line a million runs show enough, and
 * the rows of the entropy method are there for its own growth. */
static int skips_base(const problem *p)
{
    if (p->method == DCI_METHOD_BINNED) return 0;
    if (trial_matches(p, "entropy")) return 1;
    if (p->dim == 1) return p->n > 1000000;
    return p->n > (p->method == DCI_METHOD_NAIVE ? 20000 : 100000);
}

/* A buffer that is already mapped spares the system's page faults. */
static solver_result time_in_buffer(trial t, solver_result on_heap)
{
    solver_result results[2] = {{.outcome = SOLVER_ABSENT}};
    if (on_heap.outcome != SOLVER_DONE || on_heap.seconds > LONGEST_IN_BUFFER) return results[0];
    t.job.buffer_size = on_heap.bytes;
    t.job.buffer = malloc(on_heap.bytes);
    if (!t.job.buffer) return results[0];
    memset(t.job.buffer, 1, on_heap.bytes);
    trial_time(&t, solve_now, NULL, results);
    free(t.job.buffer);
    return results[0];
}

static void print_figure(solver_result result, const char *format, double figure)
{
    if (result.outcome == SOLVER_DONE)
        printf(format, figure);
    else
        printf(" - |");
}

static int print_row(const problem *p)
{
    trial t = trial_new(p, PATIENCE);
    solver_result results[2];
    trial_time(&t, solve_now, skips_base(p) ? NULL : solve_base, results);
    const solver_result now = results[0], base = results[1], buffered = time_in_buffer(t, now);
    print_problem(p);
    print_time(base);
    print_time(now);
    print_gain(base, now);
    print_time(buffered);
    print_figure(base, " %.1f |", 1e-6 * (double)base.bytes);
    print_figure(now, " %.1f |", 1e-6 * (double)now.bytes);
    print_figure(now, " %.0f |", (double)now.bytes / (double)p->n);
    print_figure(now, " %.1g |", now.gap);
    print_difference(&t, results);
    printf("\n");
    fflush(stdout);
    trial_free(&t);
    return report_failure(p, now) || report_failure(p, buffered);
}

static int names_a_group(const char *word)
{
    for (size_t g = 0; g < sizeof groups / sizeof *groups; g++)
        if (strcmp(word, groups[g].name) == 0) return 1;
    return 0;
}

static int print_table(const char *word)
{
    int rows = 0, failed = 0;
    for (size_t g = 0; g < sizeof groups / sizeof *groups; g++)
        for (const problem *p = groups[g].list; p->name; p++) {
            if (names_a_group(word) ? strcmp(word, groups[g].name) != 0 : !trial_matches(p, word))
                continue;
            if (!rows++)
                printf("\n| Case | n | m | Base, ms | Now, ms | Gain | In a buffer, ms | Base, MB "
                       "| Now, MB | Bytes a run | Gap | Weights differ by |\n| --- | ---: | ---: "
                       "| ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: |\n");
            problem scaled = *p;
            scaled.n *= groups[g].factor;
            scaled.m *= groups[g].factor;
            failed |= print_row(&scaled);
        }
    if (!rows)
        fprintf(stderr,
                "No row matches '%s'. Try all, 1, 10, lines, heavy, plot, or part of a "
                "label such as 'density, 2-D'.\n",
                word);
    return failed || !rows;
}

int main(int argc, char **argv)
{
    const char *word = argc > 1 ? argv[1] : "all", *plot = argc > 2 ? argv[2] : NULL;
    const int all = strcmp(word, "all") == 0, plot_alone = plot && strcmp(word, "plot") == 0;
    int failed = !plot_alone && print_table(all ? "" : word);
    if (plot && (all || plot_alone)) failed |= draw_growth(plot);
    return failed;
}
