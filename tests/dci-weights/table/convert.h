/* For the tests of the table reader: from a file's text to the CSV that is written for it. */
#ifndef CONVERT_H
#define CONVERT_H

#include "examples/dci-weights/table/load/load.h"
#include "tests/check.h"

#define TWO_COLUMNS "a,q,weight\n1.5,-2,1\n3,4.25,1\n"

extern const table_options PLAIN, HEADERLESS, POINT, COMMA;

/* What table_write gives with every weight 1, or else the reader's message. At most 8 rows. */
const char *convert_bytes(const void *bytes, size_t size, const table_options *options);

/* Whether that is `expected`, or has `cause` in it. If not, they print it. */
int gives(const char *text, const table_options *options, const char *expected);
int refuses(const char *text, const table_options *options, const char *cause);

void check_forms(const char *const *forms, size_t count, const table_options *options,
                 const char *expected);

#endif
