#include "studies.h"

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

void print_error(const tally *error, double warned)
{
    if (error->trials == 0)
        fputs(" refused |", stdout);
    else if (warned > 0)
        printf(" %.3f (%.0f%%) |", error->mean, 100 * warned);
    else
        printf(" %.3f |", error->mean);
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
