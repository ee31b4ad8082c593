/* Puts the blocks of a study's file under one header, and leaves out runs that are there twice. */
#include "runs.h"
#include "../table/load/load.h"

#include <stdlib.h>
#include <string.h>

/* A row of some block. */
typedef struct {
    const table *block;
    size_t row, order;
    uint32_t line;
    uint64_t key;  /* a hash of its parameters and its initial weight */
    size_t filled; /* two for each cell that holds a number, and one for a word */
} entry;

typedef struct {
    table names;
    size_t *places; /* of the names in the present block */
    size_t weight;  /* the place of initial_weight among the names */
    entry *entries;
    size_t count;
} merger;

int name_guesses(const guess_list *guesses, table *names)
{
    for (size_t j = 0; j < guesses->count; j++) {
        if (!names_add(names, guesses->list[j].column)) return 0;
        names->columns[names->column_count - 1].strict = 1;
    }
    return names_add(names, table_span_of(WEIGHT_NAME));
}

/* ---- Runs that are there twice --------------------------------------------------------------- */

static uint64_t mix(uint64_t key, double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    key = (key ^ bits) * 0x9e3779b97f4a7c15u;
    return key ^ key >> 29;
}

/* The rounded draws of a plain table may well be equal, so each of those gets a key of its own. */
static int add_entry(merger *m, const table *block, size_t row, message *error)
{
    entry e = {.block = block, .row = row, .order = m->count, .line = block->rows[row].line};
    double value;
    for (size_t k = 0; k <= m->weight; k++) {
        value = (double)m->count;
        const table_value kind = m->places[k] == TABLE_NO_COLUMN
                                     ? TABLE_NUMBER
                                     : table_number(block, row, m->places[k], &value);
        if (kind == TABLE_TEXT &&
            names_find(&m->names, table_cell(block, row, m->places[k])) != TABLE_NO_COLUMN)
            return table_blame(block, row, m->places[k], "is in a header that lacks " WEIGHT_NAME,
                               error);
        if (kind != TABLE_NUMBER)
            return table_blame(block, row, m->places[k], table_complaint(kind), error);
        e.key = mix(e.key, value);
    }
    for (size_t k = 0; k < block->column_count; k++) {
        const table_value kind = table_number(block, row, k, &value);
        if (block->columns[k].numeric && (kind == TABLE_AMBIGUOUS || kind == TABLE_MIXED))
            return table_blame(block, row, k, table_complaint(kind), error);
        const int word = kind == TABLE_TEXT && !block->columns[k].numeric &&
                         strcmp(block->columns[k].name, STATUS_NAME) != 0;
        e.filled += kind == TABLE_NUMBER ? 2 : word != 0;
    }
    m->entries[m->count++] = e;
    return 1;
}

static int add_entries(merger *m, const table *block, message *error)
{
    size_t column;
    names_place(block, &m->names, m->places);
    for (size_t k = 0; k < m->names.column_count; k++)
        if (table_find_like(block, &m->names.columns[k], &column) > 1 && k <= m->weight)
            return say(error, "%s, line %zu: more than one column is called \"%s\"", block->name,
                       block->header_line, m->names.columns[k].name);
    for (size_t j = 0; j < m->weight; j++)
        if (m->places[j] == TABLE_NO_COLUMN)
            return say(error,
                       "%s, line %zu: the header has no column \"%s\", so these are not runs "
                       "of the guess. The file is left as it is",
                       block->name, block->header_line, m->names.columns[j].name);
    for (size_t row = 0; row < block->row_count; row++)
        if (!add_entry(m, block, row, error)) return 0;
    return 1;
}

static int by_order(const void *a, const void *b)
{
    const entry *x = a, *y = b;
    return (x->order > y->order) - (x->order < y->order);
}

static int by_key(const void *a, const void *b)
{
    const entry *x = a, *y = b;
    if (x->key != y->key) return x->key > y->key ? 1 : -1;
    return x->filled != y->filled ? (x->filled < y->filled ? 1 : -1) : by_order(a, b);
}

/* Of each run it keeps the fullest row. Returns how many it drops. */
static size_t drop_repeats(merger *m)
{
    const size_t all = m->count;
    qsort(m->entries, all, sizeof *m->entries, by_key);
    m->count = 1;
    for (size_t i = 1; i < all; i++)
        if (m->entries[i].key != m->entries[m->count - 1].key)
            m->entries[m->count++] = m->entries[i];
    qsort(m->entries, m->count, sizeof *m->entries, by_order);
    return all - m->count;
}

/* ---- The one table --------------------------------------------------------------------------- */

static void put_row(buffer *b, const merger *m, const entry *e)
{
    for (size_t k = 0; k < m->names.column_count; k++) {
        const size_t column = m->places[k];
        table_digits digits;
        put_text(b, k ? "," : "\n");
        if (column == TABLE_NO_COLUMN)
            put_text(b, k == m->weight ? "1" : "");
        else if (table_cell_digits(e->block, e->row, column, &digits) == TABLE_NUMBER)
            put_text(b, digits.text);
        else
            put_cell(b, table_cell(e->block, e->row, column));
    }
}

/* Frees the text, whose header has these names. */
static int parse(buffer *b, const table *names, const char *name, table_codes codes, table *t,
                 message *error)
{
    const table_options options = {.decimal = '.', .lines = {.header = 1}, .codes = codes};
    const int fine =
        b->failed ? no_memory(name, error)
                  : table_parse((unsigned char *)b->text, b->length, name, &options, t, error);
    free(b->text);
    t->obeyed = 0;
    for (size_t k = 0; fine && k < t->column_count && k < names->column_count; k++)
        t->columns[k].strict = names->columns[k].strict;
    return fine;
}

/* Messages then name the lines of the file, and not those of the merged text. */
static int make_table(merger *m, const table *first, table *t, message *error)
{
    const table *placed = NULL;
    buffer b = {0};
    put_names(&b, &m->names);
    for (const entry *e = m->entries; e < m->entries + m->count; e++) {
        if (e->block != placed) names_place(placed = e->block, &m->names, m->places);
        put_row(&b, m, e);
    }
    if (!parse(&b, &m->names, first->name, first->codes, t, error)) return 0;
    for (size_t i = 0; i < t->row_count && i < m->count; i++) t->rows[i].line = m->entries[i].line;
    t->header_line = first->header_line;
    return 1;
}

int merge_blocks(const table *blocks, size_t count, run_file *file, table *t, message *error)
{
    merger m = {.weight = file->guesses.count};
    size_t rows = 0;
    int fine = name_guesses(&file->guesses, &m.names);
    for (size_t i = 0; fine && i < count; i++) {
        fine = names_merge(&blocks[i], &m.names);
        rows += blocks[i].row_count;
    }
    m.places = calloc(m.names.column_count + 1, sizeof *m.places);
    m.entries = calloc(rows + 1, sizeof *m.entries);
    fine = fine && m.places && m.entries;
    if (!fine) no_memory(blocks->name, error);
    for (size_t i = 0; fine && i < count; i++) fine = add_entries(&m, &blocks[i], error);
    if (fine) file->repeats = drop_repeats(&m);
    fine = fine && make_table(&m, blocks, t, error);
    names_free(&m.names);
    free(m.places);
    free(m.entries);
    return fine;
}

/* The reader wants a row, which is then dropped. */
int table_of_names(const table *names, const char *name, table *t, message *error)
{
    buffer b = {0};
    put_names(&b, names);
    for (size_t k = 0; k < names->column_count; k++) put_text(&b, k ? ",0" : "\n0");
    if (!parse(&b, names, name, (table_codes){0}, t, error)) return 0;
    t->row_count = 0;
    return 1;
}
