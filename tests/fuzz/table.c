/* libFuzzer target for the table reader and writer. Whatever is accepted must come out as CSV of
 * the same shape, with the same numbers and no formula. The input's length picks the options,
 * and may put the input where a NumPy header or a vendor's preamble would lead to it. */
#define _POSIX_C_SOURCE 200809L /* open_memstream */

#include "examples/dci-weights/table/load/load.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define REQUIRE(condition) ((condition) ? (void)0 : fail(#condition))

static void fail(const char *condition)
{
    fprintf(stderr, "does not hold: %s\n", condition);
    abort();
}

static void check_message(const message *said)
{
    REQUIRE(said->text[0] != '\0');
    for (const char *c = said->text; *c; c++) REQUIRE((unsigned char)*c >= ' ');
}

/* Takes a field of strict CSV that ends with `end`, and returns where its text starts. */
static const char *take_field(const char **at, char end)
{
    const char *c = *at, *text = c + (*c == '"');
    while (*c == '"') {
        c = strchr(c + 1, '"');
        if (!c) abort();
        c++;
    }
    if (c == *at) c += strcspn(c, ",\"\n");
    REQUIRE(*c == end);
    REQUIRE(*text != '=' && *text != '@');
    *at = c + 1;
    return text;
}

static void check_cell(const table *t, size_t row, size_t k, const char *written)
{
    double value = 0;
    const table_value kind = table_number(t, row, k, &value);
    if (kind != TABLE_NUMBER) {
        message said;
        table_blame(t, row, k, table_complaint(kind), &said);
        check_message(&said);
        return;
    }
    REQUIRE(isfinite(value));
    if (!t->columns[k].numeric || (t->points && t->commas)) return;
    char *end;
    REQUIRE(strtod(written, &end) == value && *end == ',');
}

static void check_output(const table *t, const double *weights, const char *csv)
{
    for (size_t k = 0; k < t->column_count; k++) {
        size_t first;
        const char *name = t->columns[k].name;
        REQUIRE(!*name || (table_find(t, name, &first) > 0 && first <= k));
        REQUIRE(table_same_unit(table_unit(t, k), table_unit(t, k)));
        table_find(t, t->columns[k].second, &first);
        REQUIRE(strncmp(csv, "weight,", 7) != 0);
        take_field(&csv, ',');
    }
    REQUIRE(strncmp(take_field(&csv, '\n'), "weight\n", 7) == 0);
    for (size_t row = 0; row < t->row_count; row++) {
        REQUIRE(t->rows[row].line > (row ? t->rows[row - 1].line : t->header_line));
        for (size_t k = 0; k < t->column_count; k++) check_cell(t, row, k, take_field(&csv, ','));
        REQUIRE(strtod(take_field(&csv, '\n'), NULL) == weights[row]);
    }
    REQUIRE(*csv == '\0');
}

static void check_table(const table *t)
{
    char *csv = NULL;
    size_t size = 0;
    REQUIRE(t->row_count > 0 && t->column_count > 0 && t->needed <= t->column_count);
    double *weights = malloc(t->row_count * sizeof *weights);
    FILE *file = open_memstream(&csv, &size);
    if (!weights || !file) abort();
    for (size_t row = 0; row < t->row_count; row++) weights[row] = 1 / (double)(row + 3);
    REQUIRE(table_write(file, t, "weight", weights));
    fclose(file);
    check_output(t, weights, csv);
    free(csv);
    free(weights);
}

static void check_input(const uint8_t *data, size_t size, const table_options *options)
{
    table t;
    message error = {""};
    if (table_parse(data, size, "input", options, &t, &error))
        check_table(&t);
    else
        check_message(&error);
    table_free(&t);
}

static void check_behind(const char *start, size_t length, const uint8_t *data, size_t size,
                         const table_options *options)
{
    uint8_t *whole = malloc(length + size);
    if (!whole) abort();
    memcpy(whole, start, length);
    memcpy(whole + length, data, size);
    check_input(whole, length + size, options);
    free(whole);
}

/* The first byte picks the type and the order, and the rest are the elements. */
static void check_as_array(const uint8_t *data, size_t size, const table_options *options)
{
    static const char *const types[] = {"f8", "f4", "f2", "i8", "i2", "u8", "u1", "b1"};
    const char *type = types[data[0] % 8];
    const size_t row = 2 * (size_t)(type[1] - '0'), rows = (size - 1) / row;
    char header[128] = "\x93NUMPY\1\0\x76";
    snprintf(header + 10, sizeof header - 10,
             "{'descr': '%c%s', 'fortran_order': %s, 'shape': (%zu, 2)}", data[0] & 8 ? '>' : '<',
             type, data[0] & 16 ? "True" : "False", rows);
    check_behind(header, sizeof header, data + 1, rows * row, options);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const starts[] = {
        "\x93NUMPY\1", "***End_of_Header***\nX_Value\t",
        "# name: a\n# type: matrix\n# rows: 2\n# columns: 1\n 1\n 2\n# name: b\n# type: ",
        "# name: t\n# type: range\n# base, limit, increment\n"};
    table_options options = {.decimal = ".,"[size % 3], .headerless = size % 2 == 0};
    if (size % 5 == 0)
        options.lines =
            (table_lines){size % 25 ? size / 5 % 4 : TABLE_NO_HEADER, size / 20 % 3, size % 7 < 3};
    check_input(data, size, &options);
    const size_t kind = size % 11;
    if (kind < 4) check_behind(starts[kind], strlen(starts[kind]), data, size, &options);
    if (kind == 4) check_as_array(data, size, &options);
    return 0;
}
