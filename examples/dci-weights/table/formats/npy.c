/* Turns a NumPy .npy file into CSV. The file has a signature, a version, the length of a header, a
 * Python dictionary as that header, and then the elements. */
#include "formats.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    LONGEST_HEADER = 1024, /* those of plain arrays have under 128 bytes, apart from padding */
    LONGEST_CELL = 26      /* -1.2345678901234567e-308, a comma and a terminator */
};

typedef struct {
    const unsigned char *data;
    size_t rows, columns, size; /* size is of one element, in bytes */
    char kind;                  /* 'f', 'i', 'u' or 'b' */
    int big_endian, fortran_order;
} array;

int table_is_npy(const unsigned char *bytes, size_t size)
{
    return size >= 6 && memcmp(bytes, "\x93NUMPY", 6) == 0;
}

static uint64_t load_bits(const unsigned char *bytes, size_t size, int big_endian)
{
    uint64_t bits = 0;
    for (size_t i = 0; i < size; i++) bits = bits << 8 | bytes[big_endian ? i : size - 1 - i];
    return bits;
}

/* ---- The header ------------------------------------------------------------------------------ */

/* Where the key's value starts; an empty text if it has none. */
static const char *value_of(const char *header, const char *key)
{
    const char *at = strstr(header, key);
    if (!at) return "";
    at += strlen(key);
    at += strspn(at, "'\" ");
    return *at == ':' ? at + 1 + strspn(at + 1, " ") : "";
}

static int parse_type(const char *text, array *a)
{
    if ((*text != '\'' && *text != '"') || !text[1] || !strchr("<>|", text[1]) || !text[2] ||
        !text[3] || text[4] != text[0])
        return 0;
    a->big_endian = text[1] == '>';
    a->kind = text[2];
    a->size = (size_t)(text[3] - '0');
    const char *sizes = a->kind == 'f' ? "248" : a->kind == 'b' ? "1" : "1248";
    return strchr("fiub", a->kind) && strchr(sizes, text[3]);
}

/* Returns the number of axes, not counting later ones of length 1; or -1 if it is malformed. */
static int parse_shape(const char *text, array *a)
{
    int axes = 0;
    a->rows = a->columns = 1;
    if (*text++ != '(') return -1;
    for (text += strspn(text, " "); *text != ')'; text += strspn(text, "L, ")) {
        char *end;
        if (*text < '0' || *text > '9') return -1;
        const unsigned long long length = strtoull(text, &end, 10);
        if (length > TABLE_MAX_BYTES) return -1;
        text = end;
        if (axes > 0 && length == 1) continue;
        *(axes++ ? &a->columns : &a->rows) = (size_t)length;
    }
    return axes;
}

static int damaged(const char *name, message *error)
{
    return say(error, "%s: the header of this NumPy .npy file is damaged", name);
}

static int parse_header(const char *header, const char *name, array *a, message *error)
{
    const char *type = value_of(header, "descr"), *order = value_of(header, "fortran_order");
    if (*type && !parse_type(type, a))
        return say(error,
                   "%s is a NumPy array of type %.*s; only plain real and integer types of up "
                   "to 64 bits are read, so save it as float64, or as CSV",
                   name, *type == '[' ? 10 : (int)strcspn(type, ",}"),
                   *type == '[' ? "structured" : type);
    const int axes = parse_shape(value_of(header, "shape"), a);
    a->fortran_order = table_starts_with(order, "True");
    if (!*type || axes < 0 || (!a->fortran_order && !table_starts_with(order, "False")))
        return damaged(name, error);
    if (axes > 2)
        return say(error, "%s is a NumPy array with %d axes; reshape it to one row a sample", name,
                   axes);
    if (a->rows == 0 || a->columns == 0) return say(error, "%s is an empty array", name);
    return a->columns <= TABLE_MAX_COLUMNS ||
           say(error, "%s has more than %d columns, which is the limit; should it be transposed?",
               name, TABLE_MAX_COLUMNS);
}

static int open_array(const unsigned char *bytes, size_t size, const char *name, array *a,
                      message *error)
{
    if (size < 12 || bytes[6] < 1 || bytes[6] > 3) return damaged(name, error);
    const size_t start = bytes[6] == 1 ? 10 : 12,
                 length = (size_t)load_bits(bytes + 8, start - 8, 0);
    if (length > size - start) return damaged(name, error);
    char header[LONGEST_HEADER + 1] = "";
    memcpy(header, bytes + start, length < LONGEST_HEADER ? length : LONGEST_HEADER);
    if (!parse_header(header, name, a, error)) return 0;

    a->data = bytes + start + length;
    const uint64_t wanted = (uint64_t)a->rows * a->columns * a->size, found = size - start - length;
    return wanted == found ||
           say(error, "%s has %" PRIu64 " bytes of data, but its shape needs %" PRIu64 "; %s", name,
               found, wanted, found < wanted ? "it is cut short" : "save one array to a file");
}

/* ---- The elements ---------------------------------------------------------------------------- */

/* Decodes the IEEE bits by hand, so that half precision needs no type of its own. */
static int print_real(char *out, uint64_t bits, size_t size)
{
    const int fraction_bits = size == 8 ? 52 : size == 4 ? 23 : 10;
    const int all_ones = (1 << (8 * (int)size - 1 - fraction_bits)) - 1;
    const uint64_t one = (uint64_t)1 << fraction_bits, fraction = bits & (one - 1);
    const int exponent = (int)(bits >> fraction_bits) & all_ones,
              negative = (int)(bits >> (8 * size - 1));
    if (exponent == all_ones)
        return snprintf(out, LONGEST_CELL, "%s", fraction ? "nan" : negative ? "-inf" : "inf");
    const double magnitude = ldexp((double)(exponent ? one + fraction : fraction),
                                   (exponent ? exponent : 1) - all_ones / 2 - fraction_bits);
    const double value = negative ? -magnitude : magnitude;
    const int length = snprintf(out, LONGEST_CELL, "%.*g", DBL_DIG, value);
    return strtod(out, NULL) == value ? length : snprintf(out, LONGEST_CELL, "%.17g", value);
}

static int print_element(char *out, const array *a, size_t row, size_t column)
{
    const size_t place = a->fortran_order ? column * a->rows + row : row * a->columns + column;
    const uint64_t bits = load_bits(a->data + place * a->size, a->size, a->big_endian);
    if (a->kind == 'f') return print_real(out, bits, a->size);
    const uint64_t sign = (uint64_t)1 << (8 * a->size - 1);
    if (a->kind != 'i' || !(bits & sign)) return snprintf(out, LONGEST_CELL, "%" PRIu64, bits);
    return snprintf(out, LONGEST_CELL, "-%" PRIu64, sign - (bits - sign));
}

int table_decode_npy(const unsigned char *bytes, size_t size, table *t, size_t *columns,
                     message *error)
{
    array a = {.size = 1};
    if (!open_array(bytes, size, t->name, &a, error)) return 0;
    const size_t most = (UINT32_MAX - 1) / LONGEST_CELL, count = a.rows * a.columns;
    if (count > most)
        return say(error, "%s has more than %zu numbers, which is the limit", t->name, most);
    char *out = t->text = malloc(count * LONGEST_CELL + 1);
    if (!out) return no_memory(t->name, error);
    for (size_t row = 0; row < a.rows; row++) {
        for (size_t k = 0; k < a.columns; k++) {
            out += print_element(out, &a, row, k);
            *out++ = k + 1 < a.columns ? ',' : '\n';
        }
    }
    *out = '\0';
    t->format = "NumPy";
    *columns = a.columns;
    return 1;
}
