/* Writes the findings: the table on standard output, the report for people, the JSON for scripts,
 * the specimens and the plot. */
#ifndef OUTPUT_H
#define OUTPUT_H

#include "../findings/findings.h"

/* ---- finish.c: closing what was written ------------------------------------------------------ */

/* Closes standard output, and fails unless all was `written`. */
int finish_output(int written, message *error);

/* Closes a file, and fails if a write did. `file` is NULL if it could not be opened. */
int finish_file(FILE *file, const char *path, message *error);

/* ---- csv.c: standard output ------------------------------------------------------------------ */

int write_output(const settings *s, const problem *p, const findings *f, message *error);

/* ---- specimens.c: for --specimens ------------------------------------------------------------ */

int write_specimens(const char *path, const problem *p, const findings *f, message *error);

/* ---- verdict.c ------------------------------------------------------------------------------- */

/* The one line that sums it all up. Returns verdict->text. */
const char *word_verdict(const problem *p, const findings *f, message *verdict);

/* ---- reading.c: how the tables were read and paired ------------------------------------------ */

void print_reading(FILE *file, const problem *p);

/* ---- report.c: for people -------------------------------------------------------------------- */

void print_report(FILE *file, const settings *s, const problem *p, const findings *f);

/* ---- json_writer.c: the syntax of JSON ------------------------------------------------------- */

/* Check the stream for errors at the end. In an array, and at the top, `key` is NULL. */
typedef struct {
    FILE *file;
    int depth;
    int filled; /* the innermost object or array has a member */
} json;

void json_open(json *j, const char *key, char bracket); /* '{' or '[' */
void json_close(json *j, char bracket);

/* Bytes that are not UTF-8 become U+FFFD. */
void json_text(json *j, const char *key, const char *text);

void json_number(json *j, const char *key, double value); /* null unless it is finite */
void json_numbers(json *j, const char *key, const double *values, size_t count); /* on one line */
void json_count(json *j, const char *key, size_t value);
void json_flag(json *j, const char *key, int value);
void json_null(json *j, const char *key);

/* ---- json.c: for --json ---------------------------------------------------------------------- */

int write_json(const char *path, const problem *p, const findings *f, message *error);

/* ---- figure.c: for --plot -------------------------------------------------------------------- */

int write_figure(const char *path, const problem *p, const findings *f, message *error);

#endif
