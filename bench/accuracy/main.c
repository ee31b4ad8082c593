/* Judges the methods on problems whose answers are known, and fails if a figure misses its target.
 *
 * Usage: accuracy [FOLDER [STUDY...]]
 * The figure goes in FOLDER. Without a list, every study runs. */
#include "studies.h"

#include <stdio.h>
#include <string.h>

static const char *folder;

static void moments(void) { study_moments(folder); }

static const struct {
    const char *name;
    void (*run)(void);
} STUDY[] = {{"moments", moments},      {"awkward", study_awkward},   {"axes", study_axes},
             {"curved", study_curved},  {"noise", study_noise},       {"warnings", study_warnings},
             {"widths", study_widths},  {"coverage", study_coverage}, {"tiny", study_tiny},
             {"spreads", study_spreads}};
enum { STUDIES = sizeof STUDY / sizeof *STUDY };

static int usage(void)
{
    fputs("usage: accuracy [FOLDER [STUDY...]]\nstudies:", stderr);
    for (int study = 0; study < STUDIES; study++) fprintf(stderr, " %s", STUDY[study].name);
    fputc('\n', stderr);
    return 2;
}

int main(int argc, char **argv)
{
    if (argc > 1 && argv[1][0] == '-') return usage();
    int wanted[STUDIES];
    for (int study = 0; study < STUDIES; study++) wanted[study] = argc <= 2;
    for (int i = 2; i < argc; i++) {
        int study = 0;
        while (study < STUDIES && strcmp(argv[i], STUDY[study].name) != 0) study++;
        if (study == STUDIES) return usage();
        wanted[study] = 1;
    }

    folder = argc > 1 ? argv[1] : NULL;
    for (int study = 0; study < STUDIES; study++)
        if (wanted[study]) STUDY[study].run();
    return score_summary();
}
