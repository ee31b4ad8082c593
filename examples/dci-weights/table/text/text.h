/* Turns a file's bytes into UTF-8 text, and splits its lines into fields. It decides nothing about
 * the table: the caller says which separator to try. */
#ifndef TEXT_H
#define TEXT_H

#include "../table.h"

/* ---- encoding.c: from bytes to text ---------------------------------------------------------- */

/* Sets t->encoding and t->text: terminated UTF-8 in which every line ends with one '\n'. */
int table_decode(const unsigned char *bytes, size_t size, table *t, message *error);

/* ---- fields.c: lines, and the fields on them ------------------------------------------------- */

/* Further separators, for fields that hold blanks and have no quotes. */
enum {
    TABLE_WORDS = 1, /* blanks, but not before or within brackets: a [m] T [K] */
    TABLE_GAPS,      /* a tab, or two blanks and more */
    TABLE_PHRASES,   /* gaps, and a blank after a unit or a setting: Heat flux (W) T (K) @ t=1 p */
    TABLE_VECTORS    /* blanks and round brackets: t (x y z) */
};

typedef struct {
    const char *at;
    size_t line;
    char separator; /* as in table */
} table_cursor;

typedef struct {
    const char *text; /* within its quotes, if any, where a quote is still doubled */
    size_t length;
    int quoted;
} table_field;

typedef enum { TABLE_MORE, TABLE_LAST, TABLE_BAD_QUOTE } table_step;

/* Takes a field and what ends it. After a bad quote the cursor is on the next line. */
table_step table_next_field(table_cursor *cursor, table_field *field);

/* If the line is a comment, returns where its words start; otherwise NULL. */
const char *table_comment(const char *line);

void table_skip_line(table_cursor *cursor);
char *table_next_line(char *line);

/* The start of a line, counted from 1; or the end of the text. */
table_cursor table_seek_line(const char *text, size_t line);

/* ---- records.c: what a line holds ------------------------------------------------------------ */

enum { SAMPLE_ROWS = 1000 }; /* enough that rows outnumber the lines of any title */

/* One row, or a comment's words, as split by some separator. */
typedef struct {
    table_cursor start, next;
    table_field first, last;
    size_t count, width; /* fields: all, and up to the last that is not empty */
    size_t values;       /* numbers, NaN and limits included */
    size_t digits;       /* in those */
    size_t spaced;       /* those that hold a blank */
    size_t names;        /* other fields, not counting placeholders or immediate repeats */
    size_t commas;       /* other fields that hold a comma */
    size_t units;        /* other fields, after the first, that open a bracket */
    size_t torn;         /* other fields that open a round bracket and do not close it */
    int comment, starts_with_name, starts_empty;
} record;

/* A record with a bad quote counts as far as that quote, and cannot be the header. A comment
 * whose quotes run on past its line is empty. */
record table_split_record(table_cursor at, int comment);

/* The next record that is neither empty nor a comment; at the end, one of no width. */
record table_take_record(table_cursor *at);

#endif
