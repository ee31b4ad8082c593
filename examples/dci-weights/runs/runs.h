/* The file in which a study keeps its runs: reads it as one table, and adds to it under a lock.
 * README.md gives its format. It is stored data, so every later release must read it.
 *
 * The file only ever grows. A line that names initial_weight is a header, and starts a block of
 * rows. So a plain table can be taken over, and columns can be added, without rewriting a run. */
#ifndef RUNS_H
#define RUNS_H

#include "../cli/cli.h"

/* ---- buffer.c: text that is built in memory -------------------------------------------------- */

/* Start it as zeros, check `failed` at the end, and free `text`. */
typedef struct {
    char *text; /* terminated, or NULL */
    size_t length, room;
    int failed;
} buffer;

void put_span(buffer *b, table_span s);
void put_text(buffer *b, const char *text);
void put_cell(buffer *b, const char *text); /* in quotes, if CSV needs them */
void put_number(buffer *b, double value);   /* so that it reads back exactly */

/* ---- names.c: lists of names, which match as columns do -------------------------------------- */

/* A list is a table without rows. Start it as zeros. Adding fails only for want of memory. */
int names_add(table *names, table_span name);
void names_free(table *names);
int names_have(const table *names, const char *name); /* spelt exactly so */

/* The one column of that name, unless its unit is another; or TABLE_NO_COLUMN. */
size_t names_find(const table *names, const char *name);

/* Sets places[k] to the column of `from` that belongs under name k of `to`, or to TABLE_NO_COLUMN.
 * A column that has exactly one of those names, or matches a strict one, belongs under no other. */
void names_place(const table *from, const table *to, size_t *places);

/* Adds to `to` the names in `from` that belong under none of its own. */
int names_merge(const table *from, table *to);

void put_names(buffer *b, const table *names); /* as a header, without the line's end */

/* ---- guesses.c: the lines that say whose file it is ------------------------------------------ */

typedef struct {
    guess_list guesses;  /* none, for a table that is not a study's */
    int recorded;        /* the file itself has them */
    double aim;          /* the effective sample size that it last recorded, or else 0 */
    char *words;         /* behind the guesses, if those came from the file */
    buffer header;       /* the last line that names initial_weight, if any */
    size_t kept;         /* with a stub or a torn row: the bytes before those remains */
    int stub;            /* nothing but the remains of the first write is there */
    int unterminated;    /* its last line is whole, but for the newline */
    buffer torn;         /* the remains of a row, if any */
    size_t torn_line;    /* and its line, or 0 */
    size_t repeats;      /* rows that were left out, as others have the same run */
    const char *foreign; /* its encoding, if text cannot be added to it; or NULL */
} run_file;

#define RUNS_MARK "# dci-weights runs"
#define TORN_MARK "# cut short: "

void put_guesses(buffer *b, const guess_list *guesses);
void put_aim(buffer *b, double ess);

/* Sets the aim, and the guesses, which must be the `given` ones, if there are any. Overwrites our
 * comments in the text with blanks. */
int take_guesses(char *text, const char *name, const guess_list *given, run_file *file,
                 message *error);

/* ---- merge.c: from blocks to one table ------------------------------------------------------- */

/* Adds the names of the guesses, and then initial_weight. The guesses are strict, as `R` or
 * `v(out)` is seldom the parameter `r` or `v`. */
int name_guesses(const guess_list *guesses, table *names);

/* Makes one table, whose first columns are those of name_guesses. Sets file->repeats. */
int merge_blocks(const table *blocks, size_t count, run_file *file, table *t, message *error);

/* A table with these columns of numbers, and no rows. */
int table_of_names(const table *names, const char *name, table *t, message *error);

/* ---- read.c: from a file to blocks ----------------------------------------------------------- */

/* As table_read, for a table of runs. If guesses are given, or the file records some, it is read as
 * a study's, and t may have no rows and no columns. Call run_file_free, whatever the result. */
int read_runs(FILE *stream, const char *name, const table_options *options, const guess_list *given,
              run_file *file, table *t, message *error);

void run_file_free(run_file *file);

/* ---- store.c: the lock, and writes that happen whole or not at all --------------------------- */

typedef struct {
    const char *path; /* NULL unless it is open */
    int descriptor;
    int created;
    long long synced; /* when it was last sent to the disk */
} store;

/* Creates the file if need be, and refuses one that another call has open. */
int store_open(const char *path, store *s, message *error);

int store_append(store *s, const buffer *text, message *error);
int store_cut(store *s, size_t size, message *error);

/* Removes a file that it created and left empty. A zeroed store is allowed. */
void store_close(store *s);

#endif
