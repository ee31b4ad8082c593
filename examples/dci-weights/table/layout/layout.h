/* Works out the separator, the header and the decimal marks of a text that has one row on each
 * line, and stores its rows as the cells of a table. */
#ifndef LAYOUT_H
#define LAYOUT_H

#include "../text/text.h"

/* ---- header.c: the header, if the separator is a given one ----------------------------------- */

/* What is known before any separator is tried. */
typedef struct {
    table_cursor top;
    table_cursor header; /* above the top, if the user gave it; otherwise `at` is NULL */
    int no_header;       /* the user says so */
    int headerless;      /* as in table_options */
    char declared, decimal;
} task;

/* What one separator makes of the sample. Its rows are the records that have values. */
typedef struct {
    table_cursor top, body;     /* the body starts below the header and its units */
    size_t rows, irregular;     /* all, and those that are unusual only in their count */
    size_t count, width, names; /* the commonest among the rows */
    size_t digits, commas;      /* in the rows with that many names */
    size_t spaced;              /* in all rows */
    record header;              /* has no names if none was found */
    record second;              /* see table.second_line */
    record first, before;       /* the first usual row, and the last line above it that has names */
    int has_units, indexed;     /* as in table_layout */
    int counted;                /* the index goes 0, 1, 2 or 1, 2, 3 */
} trial;

/* Fills in what measuring the rows has left. */
void table_find_header(trial *t, const task *job);

static inline int has_header(const trial *t) { return t->header.names > 0; }

/* A line like "Samples,200" or "Run 7 of 9" has more names than a row does. */
static inline int is_usual_row(const trial *t, const record *r)
{
    return r->values > 0 && r->width >= t->width && r->names <= t->names;
}

/* Whether a line is words alone, or else a sentence between blanks, whose numbers are fields of
 * their own. A usual row has so many `names`. */
static inline int is_wording(const record *r, size_t names)
{
    return !r->values || (r->start.separator == ' ' && r->names > r->values && r->names > names);
}

/* ---- separator.c: the separator that fits best ----------------------------------------------- */

typedef struct {
    table_cursor header; /* `at` is NULL if there is none */
    table_cursor second; /* likewise; see table.second_line */
    table_cursor rows;   /* after the header, or at the first row */
    size_t count, names; /* of fields in a usual row, and of names among them */
    int has_units;       /* on the second line */
    int indexed;         /* the header has no field for the first column, which labels the rows */
    int commented;       /* the header is a comment */
    int obeyed;          /* options.lines was used */
} table_layout;

/* `separator` is 0 unless the file has declared one. */
int table_find_layout(const table *t, const table_options *options, char separator,
                      table_layout *layout, message *error);

/* ---- asides.c: lines among the rows that are not rows ---------------------------------------- */

/* Blanks them out of t->text, and counts them in t->asides. Refuses a second table. */
int table_clear_asides(table *t, const table_layout *layout, message *error);

/* ---- decimals.c: how each column spells its numbers ------------------------------------------ */

/* Fills in all but the name of each column, and t->points and t->commas. Returns 0 if there is no
 * memory. */
int table_survey_columns(table *t, char decimal);

/* ---- cells.c: storing the rows --------------------------------------------------------------- */

/* Turns t->text into cells, and surveys the columns. */
int table_store(table *t, table_layout *layout, char decimal, message *error);

#endif
