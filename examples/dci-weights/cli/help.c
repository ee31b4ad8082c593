/* Prints the text of --help. */
#include "cli.h"

#include <string.h>

void print_help(FILE *file)
{
    static const char *const headings[FLAG_COUNT] = {[FLAG_OUTPUTS] = "Tables",
                                                     [FLAG_NOISE] = "Measurements",
                                                     [FLAG_GUESS] = "Running a model",
                                                     [FLAG_METHOD] = "Method",
                                                     [FLAG_REPLICATES] = "Results"};
    fputs("Usage: dci-weights [FLAGS] PREDICTED OBSERVED... > weighted.csv\n"
          "       dci-weights [FLAGS] --target COLUMN=LAW PREDICTED > weighted.csv\n"
          "       dci-weights [FLAGS] --guess NAME=LAW --run COMMAND PREDICTED OBSERVED\n"
          "       dci-weights [FLAGS] --choose K --outputs COLUMN,... PREDICTED\n\n"
          "Weights the model runs in PREDICTED so that their outputs follow OBSERVED.\n"
          "The column names in OBSERVED select the outputs in PREDICTED, whose other\n"
          "numeric columns are the parameters. Each further table is another experiment.\n"
          "With --method entropy a blank in one means \"not measured\". Any one table may\n"
          "be - for standard input.\n\n"
          "Standard output gets PREDICTED as CSV, with a last column \"weight\".\n"
          "Standard error gets the verdict, and each parameter before and after.\n",
          file);
    for (int f = 0; f < FLAG_COUNT; f++) {
        if (headings[f]) fprintf(file, "\n%s:\n", headings[f]);
        fprintf(file, "  %s %-*s %s\n", FLAGS[f].name, 26 - (int)strlen(FLAGS[f].name),
                FLAGS[f].value ? FLAGS[f].value : "", FLAGS[f].help);
    }
    fputs("\nThe default method is entropy for 2 to 256 continuous outputs, or where the\n"
          "measurements need it. Otherwise, or with one of its flags, it is binned.\n"
          "A LAW is normal(MEAN,SD), uniform(LOW,HIGH), lognormal(MU,SIGMA),\n"
          "loguniform(LOW,HIGH) or, for --target, mean(VALUE,ERROR). Quote it, as in\n"
          "--target 'T=normal(300,5)'.\n"
          "COMMAND gets the parameters as arguments, in the order of the guesses, and\n"
          "prints lines of \"name = value\". The same call resumes after a stop.\n"
          "A COLUMN is a name, or a number from 1. The separator, the encoding and the\n"
          "header are found from the file, which may have 1 GiB and 16,384 columns.\n"
          "Line numbers may be given for each table: PREDICTED,OBSERVED...,INPUTS.\n\n"
          "Exit status: 0 fine, 1 error, 2 usage, 3 written with a warning.\n",
          file);
}
