/* Turns the files of particular programs into plain text with one row on each line. Each format has
 * its own source file, and load/load.c tries them in turn.
 *
 * The functions that rewrite a text leave alone one that is not of their kind, and all but Octave's
 * keep the numbers of the lines. Those without an `error` return whether they changed the text. */
#ifndef FORMATS_H
#define FORMATS_H

#include "../text/text.h"

/* ---- unsupported.c: workbooks, archives and other binary files ------------------------------- */

/* Refuses what is plainly not a table that can be read, from the first few bytes. */
int table_check_start(const unsigned char *bytes, size_t size, const char *name, message *error);

/* ---- npy.c: NumPy arrays --------------------------------------------------------------------- */

int table_is_npy(const unsigned char *bytes, size_t size);

/* Sets t->format, and t->text to the array as CSV. *columns gets their number. */
int table_decode_npy(const unsigned char *bytes, size_t size, table *t, size_t *columns,
                     message *error);

/* ---- labview.c: .lvm files ------------------------------------------------------------------- */

/* What the preamble of a LabVIEW file says. */
typedef struct {
    table_cursor units;
    char separator, decimal;
} table_preamble;

int table_clear_preambles(table *t, table_preamble *preamble, message *error);

/* ---- octave.c: Octave's text files ----------------------------------------------------------- */

int table_gather_variables(table *t, message *error);

/* ---- wrapped.c: rows that wrap over several lines -------------------------------------------- */

int table_unwrap(table *t, const table_options *options, size_t first_line, message *error);

/* ---- comments.c: comments that start with % or ! --------------------------------------------- */

/* A single such line that could be a header is left alone, unless `even_one` is set. */
int table_mark_comments(char *text, int even_one);

/* ---- vectors.c: vectors in brackets ---------------------------------------------------------- */

int table_open_vectors(char *text);

#endif
