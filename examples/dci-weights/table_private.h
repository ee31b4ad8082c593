/* What the parts of the table reader share. Bytes become text (table_text.c, table_npy.c), which is
 * rewritten if it does not have a row on each line (table_rewrite.c, table_wrap.c, table_octave.c).
 * Text becomes fields (table_fields.c), a sample of those shows the layout (table_layout.c,
 * table_header.c), table_rows.c stores the rows, and table_columns.c settles how each column spells
 * its numbers. */
#ifndef TABLE_PRIVATE_H
#define TABLE_PRIVATE_H

#include "table.h"

/* ---- table_text.c ---------------------------------------------------------------------------- */

/* Sets t->encoding and t->text: terminated UTF-8 in which every line ends with one '\n'. */
int table_decode(const unsigned char *bytes, size_t size, table *t, message *error);

/* ---- table_formats.c and table_npy.c --------------------------------------------------------- */

/* Refuses what is plainly not a table that can be read, from the first few bytes. */
int table_check_start(const unsigned char *bytes, size_t size, const char *name, message *error);

int table_is_npy(const unsigned char *bytes, size_t size);

/* Sets t->format, and t->text to the array as CSV. *columns gets their number. */
int table_decode_npy(const unsigned char *bytes, size_t size, table *t, size_t *columns,
                     message *error);

/* ---- table_fields.c -------------------------------------------------------------------------- */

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

/* The start of a line, counted from 1; or the end of the text. */
table_cursor table_seek_line(const char *text, size_t line);

int table_starts_with(const char *text, const char *start);

/* ---- table_number.c -------------------------------------------------------------------------- */

/* What a cell's spelling says by itself. Each mark is '.', ',' or 0. */
typedef struct {
    table_value kind; /* TABLE_NUMBER, TABLE_EMPTY, TABLE_NOT_FINITE or TABLE_TEXT */
    char decimal;     /* can only be a decimal mark */
    char group;       /* can only separate thousands */
    char doubtful;    /* could be either, as in 1,234 */
} table_spelling;

table_spelling table_spell(const char *text, size_t length);

/* Whether the text is in the list, in any case. Each word there is followed by a space. */
int table_is_listed(const char *text, size_t length, const char *list);

/* Whether the text is a usual way to say "no value", such as n/a or #DIV/0!. */
int table_is_placeholder(const char *text, size_t length);

typedef struct {
    char text[TABLE_MAX_NUMBER + 2]; /* room for an exponent's letter and the terminator */
} table_digits;

/* Respells a TABLE_NUMBER as C does, keeping every digit. */
void table_respell(const char *text, char decimal, table_digits *digits);

/* ---- table_units.c --------------------------------------------------------------------------- */

/* Whether a cell reads as a unit: anything in brackets, or symbols as in kg/m3. */
int table_is_unit(const char *text, size_t length);

/* ---- table_layout.c -------------------------------------------------------------------------- */

typedef struct {
    table_cursor header; /* `at` is NULL if there is none */
    table_cursor second; /* likewise; see table.second_line */
    table_cursor rows;   /* after the header, or at the first row */
    size_t count;        /* of fields in a usual row */
    int has_units;       /* on the second line */
    int indexed;         /* the header has no field for the first column, which labels the rows */
    int commented;       /* the header is a comment */
    int obeyed;          /* options.lines was used */
} table_layout;

/* `separator` is 0 unless the file has declared one. */
int table_find_layout(const table *t, const table_options *options, char separator,
                      table_layout *layout, message *error);

/* ---- table_rewrite.c, table_wrap.c and table_octave.c ---------------------------------------- */

/* What the preamble of a LabVIEW file says. */
typedef struct {
    table_cursor units;
    char separator, decimal;
} table_preamble;

/* Each of these leaves alone a text that is not of its kind. All but the last keep the numbers of
 * the lines. Those with an `error` return 0 on failure; the others, whether they changed the text.
 */
int table_mark_comments(char *text, int even_one);
int table_open_vectors(char *text);
int table_clear_preambles(table *t, table_preamble *preamble, message *error);
int table_unwrap(table *t, const table_options *options, size_t first_line, message *error);
int table_gather_variables(table *t, message *error);

/* ---- table_rows.c ---------------------------------------------------------------------------- */

/* Turns t->text into cells, and surveys the columns. */
int table_store(table *t, table_layout *layout, char decimal, message *error);

/* ---- table_numbered.c ------------------------------------------------------------------------ */

/* Drops a header, or a first row, that only numbers the columns. */
void table_drop_numbering(table *t);

/* ---- table_columns.c ------------------------------------------------------------------------- */

/* Fills in all but the name of each column, and t->points and t->commas. Returns 0 if there is no
 * memory. */
int table_survey_columns(table *t, char decimal);

/* As table_number, but gives the digits, and does not notice an overflow. */
table_value table_cell_digits(const table *t, size_t row, size_t column, table_digits *digits);

#endif
