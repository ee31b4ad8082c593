#include "convert.h"

#include <string.h>

const table_options PLAIN = {0}, HEADERLESS = {.headerless = 1};
const table_options POINT = {.decimal = '.', .headerless = 1},
                    COMMA = {.decimal = ',', .headerless = 1};

const char *convert_bytes(const void *bytes, size_t size, const table_options *options)
{
    static const double ones[] = {1, 1, 1, 1, 1, 1, 1, 1};
    static message result;
    table t;
    if (!table_parse(bytes, size, "t", options, &t, &result)) return result.text;
    FILE *file = tmpfile();
    result.text[0] = '\0';
    if (file && t.row_count <= COUNT(ones) && table_write(file, &t, "weight", ones)) {
        fseek(file, 0, SEEK_SET);
        result.text[fread(result.text, 1, sizeof result.text - 1, file)] = '\0';
    }
    if (file) fclose(file);
    table_free(&t);
    return result.text;
}

int gives(const char *text, const table_options *options, const char *expected)
{
    const char *result = convert_bytes(text, strlen(text), options);
    if (strcmp(result, expected) == 0) return 1;
    printf("---- from\n%s\n---- came\n%s\n", text, result);
    return 0;
}

int refuses(const char *text, const table_options *options, const char *cause)
{
    const char *result = convert_bytes(text, strlen(text), options);
    if (strstr(result, cause)) return 1;
    printf("---- from\n%s\n---- came\n%s\n", text, result);
    return 0;
}

void check_forms(const char *const *forms, size_t count, const table_options *options,
                 const char *expected)
{
    for (size_t i = 0; i < count; i++) CHECK(gives(forms[i], options, expected));
}
