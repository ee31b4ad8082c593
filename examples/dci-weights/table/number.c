/* Reads a cell as a number, with the decimal mark of its column. */
#include "table.h"

#include <errno.h>
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

table_value table_cell_digits(const table *t, size_t row, size_t column, table_digits *digits)
{
    const table_column *usage = &t->columns[column];
    const char *cell = table_cell(t, row, column);
    const table_spelling spelling = table_spell(cell, strlen(cell));
    if (!table_has_digits(spelling.kind)) return spelling.kind;

    char decimal = spelling.decimal;
    if (decimal && decimal != usage->decimal) return TABLE_MIXED;
    if (!decimal && spelling.group) {
        if (spelling.group != usage->group || spelling.group == usage->decimal) return TABLE_TEXT;
    } else if (spelling.doubtful) {
        decimal = *(spelling.doubtful == '.' ? &usage->point_reading : &usage->comma_reading);
        if (!decimal) return TABLE_AMBIGUOUS;
    }
    table_respell(cell, decimal, digits);
    return spelling.kind;
}

/* A file in single precision holds the nearest float to a code. */
static int is_code(const table_codes *codes, double number)
{
    for (size_t i = 0; i < codes->count; i++) {
        const double code = codes->values[i];
        if (number == code || (fabs(code) <= FLT_MAX && number == (float)code)) return 1;
    }
    return 0;
}

table_value table_number(const table *t, size_t row, size_t column, double *value)
{
    table_digits digits;
    const table_value kind = table_cell_digits(t, row, column, &digits);
    if (!table_has_digits(kind)) return kind;
    errno = 0; /* -ffast-math would drop a comparison with infinity */
    const double number = strtod(digits.text, NULL);
    if (errno == ERANGE && fabs(number) > 1) return TABLE_NOT_FINITE;
    if (kind == TABLE_NUMBER && is_code(&t->codes, number)) return TABLE_CODE;
    *value = number;
    return kind;
}
