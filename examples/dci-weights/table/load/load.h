/* Reads a table as people save it. The encoding, the format, the separator, the header and the
 * decimal mark are worked out from the file.
 *
 * Bytes become text (text/), which is rewritten if it does not have a row on each line (formats/).
 * A sample of its lines then shows how to cut it into cells (layout/). */
#ifndef LOAD_H
#define LOAD_H

#include "../table.h"

/* ---- load.c: all the steps in order ---------------------------------------------------------- */

/* Both return 1 and a table of at least one row, or 0, a cause and nothing to free. Time and memory
 * are linear in the size. Rows that are too long are refused; those cut short are kept. */
int table_read(FILE *file, const char *name, const table_options *options, table *t,
               message *error);
int table_parse(const unsigned char *bytes, size_t size, const char *name,
                const table_options *options, table *t, message *error);

/* As table_parse, for part of a file that will be appended to: every line below the header is a
 * row, as a closing line would not stay the last. */
int table_parse_block(const unsigned char *bytes, size_t size, const char *name,
                      const table_options *options, table *t, message *error);

/* ---- bytes.c: a file's contents -------------------------------------------------------------- */

/* Refuses more than TABLE_MAX_BYTES. */
int table_check_size(size_t size, const char *name, message *error);

/* Start *bytes as NULL and *size as 0. The caller frees *bytes, also after a failure. */
int table_read_bytes(FILE *file, const char *name, unsigned char **bytes, size_t *size,
                     message *error);

/* ---- numbering.c: a first line 0, 1, 2 ------------------------------------------------------- */

/* Drops a header, or a first row, that only numbers the columns. */
void table_drop_numbering(table *t);

#endif
