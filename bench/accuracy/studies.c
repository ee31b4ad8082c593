#include "studies.h"

#include "tests/models.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

const char *const METHOD_NAMES[METHODS] = {"binned", "naive", "smooth", "density", "entropy"};

void print_method_heading(const char *first)
{
    printf("| %s |", first);
    for (int method = 0; method < METHODS; method++) printf(" %s |", METHOD_NAMES[method]);
    fputs("\n| --- |", stdout);
    for (const char *c = first; *c; c++)
        if (*c == '|') fputs(" --- |", stdout);
    for (int method = 0; method < METHODS; method++) fputs(" --- |", stdout);
    putchar('\n');
}

double sampling_error(double ess, size_t m) { return sqrt(1 / (2 * ess) + 1 / (2 * (double)m)); }

void spreads_add(spread_tally *s, dci_samples answer, dci_samples specimens, double ess)
{
    tally_add(&s->miss, log(compare_spreads(answer, specimens).worst));
    tally_add(&s->chance, sampling_error(ess, specimens.n));
}

double spreads_percent(const spread_tally *s) { return 100 * expm1(s->miss.mean); }

void score_spreads(const char *name, const spread_tally *s)
{
    /* The largest of 3 normal errors averages 1.3 standard errors, and of 14, 2.0. The rest is for
     * the luck of ten trials. */
    const double errors = 3, explained = exp(errors * s->chance.mean);
    const int by_target = s->noisy || explained > RIGHT_SPREAD;
    char figure[128];
    snprintf(figure, sizeof figure, "%s: spreads, %%", name);
    score_at_most(figure, spreads_percent(s), 100 * ((by_target ? RIGHT_SPREAD : explained) - 1),
                  by_target ? "the target" : "3 sampling errors");
}

void print_error(const tally *error, const spread_tally *spreads, double warned)
{
    if (error->trials == 0)
        fputs(" refused |", stdout);
    else if (warned > 0)
        printf(" %.3f / %.0f%% (%.0f%%) |", error->mean, spreads_percent(spreads), 100 * warned);
    else
        printf(" %.3f / %.0f%% |", error->mean, spreads_percent(spreads));
    fflush(stdout);
}

const char *named(const char *format, ...)
{
    static char name[96];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(name, sizeof name, format, arguments);
    va_end(arguments);
    return name;
}
