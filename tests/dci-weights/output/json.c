/* The JSON writer of dci-weights. The expected texts follow RFC 8259. */
#include "examples/dci-weights/output/output.h"

#include "tests/check.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static char path[FILENAME_MAX], written[400];

static json start(void)
{
    const json j = {fopen(path, "w+b"), 0, 0};
    if (!j.file) exit(EXIT_FAILURE);
    return j;
}

static const char *finish(json *j)
{
    rewind(j->file);
    written[fread(written, 1, sizeof written - 1, j->file)] = '\0';
    fclose(j->file);
    remove(path);
    return written;
}

static void any_bytes_make_a_valid_string(void)
{
    static const char *const cases[][2] = {
        {"a\"b\\c", "\"a\\\"b\\\\c\""},
        {"\t\n\x7f", "\"\\u0009\\u000a\\u007f\""},
        {"\xc2\xb0\xf0\x9d\x84\x9e", "\"\\u00b0\\ud834\\udd1e\""},
        {"\xff-\xc3", "\"\\ufffd-\\ufffd\""},
        {"\xed\xa0\x80", "\"\\ufffd\\ufffd\\ufffd\""}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        json j = start();
        json_text(&j, NULL, cases[i][0]);
        CHECK(strcmp(finish(&j), cases[i][1]) == 0);
    }
}

static void numbers_read_back_exactly_or_are_null(void)
{
    const double finite[] = {0.1, 1.0 / 3, -1e300, DBL_MIN, 0},
                 others[] = {INFINITY, -INFINITY, NAN};
    for (size_t i = 0; i < COUNT(finite); i++) {
        json j = start();
        json_number(&j, NULL, finite[i]);
        CHECK(strtod(finish(&j), NULL) == finite[i] && written[0] != 'n');
    }
    for (size_t i = 0; i < COUNT(others); i++) {
        json j = start();
        json_number(&j, NULL, others[i]);
        CHECK(strcmp(finish(&j), "null") == 0);
    }
}

static void commas_go_between_members_only(void)
{
    json j = start();
    json_open(&j, NULL, '{');
    json_open(&j, "a", '[');
    json_close(&j, ']');
    json_open(&j, "b", '[');
    json_count(&j, NULL, 1);
    json_flag(&j, NULL, 0);
    json_close(&j, ']');
    json_close(&j, '}');
    CHECK(strcmp(finish(&j), "{\n  \"a\": [],\n  \"b\": [\n    1,\n    false\n  ]\n}\n") == 0);
}

int main(void)
{
    const char *build = getenv("BUILD");
    snprintf(path, sizeof path, "%s/json-test.json", build ? build : "build");
    RUN(any_bytes_make_a_valid_string);
    RUN(numbers_read_back_exactly_or_are_null);
    RUN(commas_go_between_members_only);
    return check_summary();
}
