/* The table reader, on NumPy arrays whose bytes are written out here. */
#include "../convert.h"

#include <string.h>

#define BYTES(text) text, sizeof(text) - 1

static const char *convert(int version, const char *type, const char *order, const char *shape,
                           const char *data, size_t size)
{
    char file[256] = "\x93NUMPY";
    const size_t start = version == 1 ? 10 : 12;
    const size_t length =
        (size_t)snprintf(file + start, 128, "{'descr': %s, 'fortran_order': %s, 'shape': %s, }\n",
                         type, order, shape);
    file[6] = (char)version;
    file[8] = (char)length;
    memcpy(file + start + length, data, size);
    return convert_bytes(file, start + length + size, &HEADERLESS);
}

static void each_type_is_read_in_either_byte_order(void)
{
    static const struct {
        const char *type, *bytes; /* most significant first */
        size_t size;
        const char *text;
    } cases[] = {{"f8", BYTES("\xbf\xb9\x99\x99\x99\x99\x99\x9a"), "-0.1"},
                 {"f8", BYTES("\x3f\xf0\0\0\0\0\0\1"), "1.0000000000000002"},
                 {"f8", BYTES("\x7f\xf8\0\0\0\0\0\0"), "nan"},
                 {"f4", BYTES("\x3d\xcc\xcc\xcd"), "0.10000000149011612"},
                 {"f4", BYTES("\xff\x80\0\0"), "-inf"},
                 {"f2", BYTES("\x3e\0"), "1.5"},
                 {"f2", BYTES("\x02\0"), "3.0517578125e-05"},
                 {"i8", BYTES("\x80\0\0\0\0\0\0\0"), "-9223372036854775808"},
                 {"i4", BYTES("\xff\xff\xd8\xf1"), "-9999"},
                 {"i2", BYTES("\1\2"), "258"},
                 {"i1", BYTES("\xff"), "-1"},
                 {"u4", BYTES("\xff\xff\xff\xfe"), "4294967294"},
                 {"u1", BYTES("\xff"), "255"},
                 {"b1", BYTES("\1"), "1"}};
    for (size_t i = 0; i < 2 * COUNT(cases); i++) {
        const size_t big = i % 2, size = cases[i / 2].size;
        char type[8], data[8], expected[64];
        snprintf(type, sizeof type, "'%c%s'", "<>"[big], cases[i / 2].type);
        for (size_t j = 0; j < size; j++) data[j] = cases[i / 2].bytes[big ? j : size - 1 - j];
        snprintf(expected, sizeof expected, "column1,weight\n%s,1\n", cases[i / 2].text);
        CHECK(strcmp(convert(1, type, "False", "(1,)", data, size), expected) == 0);
    }
}

static void rows_are_rows_in_either_order_and_any_version(void)
{
    static const char expected[] = "column1,column2,weight\n0,1,1\n2,3,1\n4,5,1\n";
    for (int version = 1; version <= 3; version++) {
        CHECK(strcmp(convert(version, "'|u1'", "False", "(3, 2)", BYTES("\0\1\2\3\4\5")),
                     expected) == 0);
        CHECK(strcmp(convert(version, "'|u1'", "True", "(3L, 1, 2L)", BYTES("\0\2\4\1\3\5")),
                     expected) == 0);
    }
}

static void what_is_no_table_is_refused(void)
{
    CHECK(strstr(convert(1, "'<c16'", "False", "(1,)", BYTES("")), "of type '<c16'"));
    CHECK(strstr(convert(1, "'|O'", "False", "(1,)", BYTES("")), "of type '|O'"));
    CHECK(strstr(convert(1, "[('a', '<f8')]", "False", "(1,)", BYTES("")), "structured"));
    CHECK(strstr(convert(1, "'|u1'", "False", "(1, 2, 2)", BYTES("1234")), "with 3 axes"));
    CHECK(strstr(convert(1, "'|u1'", "False", "(0, 2)", BYTES("")), "empty"));
    CHECK(strstr(convert(1, "'|u1'", "False", "(2, 2)", BYTES("123")), "cut short"));
    CHECK(strstr(convert(1, "'|u1'", "False", "(2,)", BYTES("123")), "one array to a file"));
    CHECK(strstr(convert(1, "'|u1'", "False", "(1, 20000)", BYTES("")), "transposed"));
    CHECK(strstr(convert(1, "'|u1'", "False", "(99999999999999999999, 2)", BYTES("")), "damaged"));
    CHECK(strstr(convert(4, "'|u1'", "False", "(1,)", BYTES("1")), "damaged"));
}

int main(void)
{
    RUN(each_type_is_read_in_either_byte_order);
    RUN(rows_are_rows_in_either_order_and_any_version);
    RUN(what_is_no_table_is_refused);
    return check_summary();
}
