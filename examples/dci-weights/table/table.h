/* A table in memory: its cells, numbers, names and units, and how it is written as plain CSV.
 * The subfolders build a table from a file, and load/load.h is the way in.
 *
 * Rows and columns count from 0; lines, and the column numbers in messages, count from 1. The C
 * locale must be in force, as it is in any program that does not call setlocale. */
#ifndef TABLE_H
#define TABLE_H

#include "../base/base.h"

enum {
    TABLE_MAX_BYTES = 1 << 30, /* decoding at most triples it, so offsets fit in 32 bits */
    TABLE_MAX_COLUMNS = 16384, /* as in spreadsheets */
    TABLE_MAX_NUMBER = 400,    /* bytes in a number; %f writes 317 for the largest double */
    TABLE_MAX_CODES = 8
};

#define TABLE_NO_COLUMN SIZE_MAX
#define TABLE_NO_HEADER SIZE_MAX

/* Numbers that stand for "no value", such as -9999. */
typedef struct {
    size_t count;
    double values[TABLE_MAX_CODES];
} table_codes;

/* What the user says of the top of a file. Zero leaves it to the reader. */
typedef struct {
    size_t header; /* its line, or TABLE_NO_HEADER */
    size_t skip;   /* so many lines hold no rows, and no header but the one given */
    int shared;    /* said of several files, so it is ignored where it would only cut off rows */
} table_lines;

typedef struct {
    char decimal;   /* '.' or ',': settles what the file leaves open, such as 1,234; or 0 */
    int headerless; /* whether a table without a header is accepted */
    table_lines lines;
    table_codes codes;
    const char *expected; /* a list like "T1,T2" whose first name may be in the header; or NULL */
} table_options;

typedef struct {
    const char *name;   /* empty if it has none */
    const char *second; /* its cell on table.second_line, or empty */
    size_t source;      /* if it was joined, its place in table.inputs */
    int unnamed;        /* the header leaves it out, or has a stand-in such as "Unnamed: 0" */
    int numeric;        /* it has numbers or limits, and no more text cells than those */
    char decimal;       /* the mark of its first cell that can be read only one way, or 0 */
    char group;         /* a mark that is proved to separate thousands in it, or 0 */
    char point_reading, comma_reading; /* the decimal mark for 1.234 and for 1,234; 0 if unknown */
    int strict; /* its name matches only to the letter, but for a unit that is set apart */
} table_column;

typedef struct {
    uint32_t first, count; /* its entries in table.cells */
    uint32_t line;
} table_row;

/* Lines among the rows that are passed over. */
typedef enum { TABLE_REPEAT, TABLE_RULE, TABLE_CLOSING, TABLE_ASIDES } table_aside;

typedef struct {
    size_t count, line; /* how many, and the first */
} table_tally;

typedef struct table {
    const char *name; /* of the file, for messages; not copied */
    size_t row_count, column_count;
    table_row *rows;   /* with room for one more */
    table_row heading; /* the cells of the line that the reader took for the header */
    table_column *columns;
    size_t needed; /* a row with fewer cells than this is cut short */

    /* How the file was understood. */
    const char *encoding; /* NULL for UTF-8 */
    const char *format;   /* "NumPy" or "Octave", whose rows are not lines; otherwise NULL */
    char separator;       /* ' ' for runs of blanks; '\n' for a single column */
    size_t header_line;   /* 0 if there is no header */
    size_t second_line;   /* a line next to the header that fits the columns too, or 0 */
    int has_units;        /* that line gives units; otherwise it was taken for a title */
    size_t numbers_line;  /* a line that only numbers the columns 0, 1, 2, and was dropped; or 0 */
    int numbers_doubt;    /* such a line was kept as the first row: 1, or 2 if it is unlike them */
    size_t wrap;          /* lines in a row, if rows wrap; otherwise 0 */
    int wrap_doubt;       /* only the number of names shows that they do */
    int labview;          /* it had the preamble of a .lvm file */
    int obeyed;           /* options.lines was used */
    size_t comments;      /* comment lines among the rows */
    size_t left_out;      /* Octave's scalars, strings and empty matrices */
    int points, commas;   /* whether some column proves that decimal mark */
    int only_rows;        /* no asides were looked for */
    table_tally asides[TABLE_ASIDES];

    struct table *inputs; /* the table joined to it, or NULL */
    size_t own_count;     /* columns from here on belong to that */

    table_codes codes;
    char *text;      /* every cell, in UTF-8 and terminated */
    uint32_t *cells; /* offsets into text */
} table;

typedef enum {
    TABLE_NUMBER,
    TABLE_EMPTY,
    TABLE_NOT_FINITE, /* NaN, infinity, or too large for a double */
    TABLE_TEXT,
    TABLE_CODE,      /* one of options.codes */
    TABLE_AMBIGUOUS, /* 1,234 where nothing says what the comma means */
    TABLE_MIXED,     /* its decimal mark is not that of its column */
    TABLE_BELOW,     /* a reading beyond a limit, such as <0.076 or <= 5 */
    TABLE_ABOVE
} table_value;

/* Whether a cell of this kind is a number or holds one, as its limit. */
static inline int table_has_digits(table_value kind)
{
    return kind == TABLE_NUMBER || kind == TABLE_BELOW || kind == TABLE_ABOVE;
}

/* ---- table.c: the cells ---------------------------------------------------------------------- */

/* The table that a column came from: t or t->inputs. Turns *column into its place there. */
const table *table_source(const table *t, size_t *column);

void table_note_aside(table *t, table_aside kind, size_t line);

void table_free(table *t); /* a zeroed table is allowed */

/* The cell without its quotes or the blanks round them; empty beyond the end of a short row. */
const char *table_cell(const table *t, size_t row, size_t column);

/* ---- words.c: comparing text ----------------------------------------------------------------- */

/* Part of a name. */
typedef struct {
    const char *text;
    size_t length;
} table_span;

table_span table_span_of(const char *text); /* all of it */
table_span table_trim(table_span s);        /* without the blanks round it */

/* Whether two names agree but for case (Latin, Greek and Cyrillic), blanks round them, and blanks
 * in place of underscores. */
int table_same_name(const char *a, const char *b);
int table_same_span(table_span a, table_span b);

/* Whether the text is in the list, in any case. Each word there is followed by a space. */
int table_is_listed(const char *text, size_t length, const char *list);

/* Whether some run of letters in the text is in such a list. */
int table_has_word(table_span text, const char *list);

/* TABLE_BELOW or TABLE_ABOVE if the text says that a reading is beyond a limit, but not which: BLQ,
 * n.d., <LOD, OVLD, -inf and the like. Otherwise TABLE_TEXT. */
table_value table_limit_word(table_span text);

/* Whether the text has a word by which a program or a person says that a value is lacking. */
int table_tells_of_failure(table_span text);

int table_starts_with(const char *text, const char *start);

/* ---- spelling.c: how a number is written ----------------------------------------------------- */

/* What a cell's spelling says by itself. Each mark is '.', ',' or 0. */
typedef struct {
    table_value kind; /* not TABLE_CODE, TABLE_AMBIGUOUS or TABLE_MIXED */
    char decimal;     /* can only be a decimal mark */
    char group;       /* can only separate thousands */
    char doubtful;    /* could be either, as in 1,234 */
} table_spelling;

table_spelling table_spell(const char *text, size_t length);

/* Whether the text is a usual way to say "no value", such as n/a or #DIV/0!. */
int table_is_placeholder(const char *text, size_t length);

typedef struct {
    char text[TABLE_MAX_NUMBER + 2]; /* room for an exponent's letter and the terminator */
} table_digits;

/* Respells a number, or the limit in a cell, as C does, keeping every digit. */
void table_respell(const char *text, char decimal, table_digits *digits);

/* ---- number.c: a cell as a number ------------------------------------------------------------ */

/* Sets *value only for TABLE_NUMBER, and to the limit for TABLE_BELOW and TABLE_ABOVE. */
table_value table_number(const table *t, size_t row, size_t column, double *value);

/* As table_number, but gives the digits, and does not notice an overflow. */
table_value table_cell_digits(const table *t, size_t row, size_t column, table_digits *digits);

/* ---- units.c --------------------------------------------------------------------------------- */

/* Whether a cell reads as a unit: anything in brackets, or symbols as in kg/m3. */
int table_is_unit(const char *text, size_t length);

/* Whether two units are one, however spelt: degC and °C, m^2 and m2. An empty one matches any. */
int table_same_unit(table_span a, table_span b);

/* ---- names.c: columns by name ---------------------------------------------------------------- */

/* How many columns have this name, and the first of them. A unit in brackets at the end of either
 * name is ignored, but closer matches hide the others. "V(a)" is not "V(b)". */
size_t table_find(const table *t, const char *name, size_t *column);

/* The same for the name of another table's column, which may be strict. */
size_t table_find_like(const table *t, const table_column *like, size_t *column);

/* Splits "T (K)" or "T [K]" into "T", which it returns, and "K". Without brackets *unit is empty.
 */
table_span table_bare_name(const char *name, table_span *unit);

/* The unit in a column's name, or else in the row of units; empty if it has none. */
table_span table_unit(const table *t, size_t column);

/* ---- headings.c: the lines of names ---------------------------------------------------------- */

/* Whether a name is empty, or was made up by a program, as "Unnamed: 0" is. */
int table_is_stand_in(const table *t, const char *name);

/* Takes the second line for the header, and the header for the second line. Twice undoes it. */
void table_swap_header(table *t);

/* After a swap, the line below the header stands as its units. This makes it the first row instead
 * if it looks like readings that failed, such as "error" or "~11". */
void table_restore_row(table *t);

/* ---- describe.c: rows, columns and cells in messages ----------------------------------------- */

/* The column's name, cut to a readable length, or else "column 3". Returns label->text. */
const char *table_label(const table *t, size_t column, message *label);

/* Says "FILE, line 7", or "FILE, row 7" where rows are not lines. Returns place->text. */
const char *table_place(const table *t, size_t row, message *place);

/* Says "FILE, line 7, column 3 (NAME): "CELL" " and then the complaint. Returns 0. */
int table_blame(const table *t, size_t row, size_t column, const char *complaint, message *out);

/* What is wrong with a cell of this kind, as a complaint for table_blame. */
const char *table_complaint(table_value kind);

/* ---- join.c: two tables side by side --------------------------------------------------------- */

/* Adds the columns of `inputs`, row for row, but for any that t has with the same name and values.
 * *clash is a column of t whose namesake has other values, first in *row; or TABLE_NO_COLUMN. On
 * success t owns what *inputs held, and *inputs is zeroed. */
int table_join(table *t, table *inputs, size_t *clash, size_t *row, message *error);

/* ---- write.c: CSV ---------------------------------------------------------------------------- */

/* Writes UTF-8 CSV with a header, joined columns first, and a last column `name` whose values read
 * back exactly. Numbers keep their digits, with a decimal point. Text that a spreadsheet would run
 * as a formula gets a leading apostrophe. A column already called `name` gets the prefix "input_",
 * as often as it takes to be unlike the others. Returns 0 if a write failed, with errno as the C
 * library left it. */
int table_write(FILE *file, const table *t, const char *name, const double *values);

typedef struct {
    size_t count;
    const char *const *names;
    const double *values; /* `count` for each row of the table; a NaN leaves its cell empty */
} table_addition;

/* The same with any number of last columns. */
int table_write_with(FILE *file, const table *t, const table_addition *added);

/* As table_write for some rows, which may repeat, and without the column `omitted`, if that is one.
 * The `reserved` names get their prefix, but no column is added. */
int table_write_rows(FILE *file, const table *t, const table_addition *reserved, size_t omitted,
                     const size_t *rows, size_t count);

/* One cell of text, as those write it. */
void table_write_text(FILE *file, const char *text);

#endif
