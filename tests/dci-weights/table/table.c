/* The table reader and writer, on tables typed here as people save them. */
#include "convert.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

/* The last cell of the first row, as a number. */
static table_value first_value(const char *text, const table_options *options, double *value)
{
    table t;
    message error;
    *value = -1;
    if (!CHECK(table_parse((const unsigned char *)text, strlen(text), "t", options, &t, &error)))
        return TABLE_TEXT;
    const table_value kind = table_number(&t, 0, t.column_count - 1, value);
    table_free(&t);
    return kind;
}

static table_value read_cell(const char *cell, double *value)
{
    char text[128];
    snprintf(text, sizeof text, "a\tq\n1\t%s\n2\t3\n", cell);
    return first_value(text, &PLAIN, value);
}

static void separators_and_line_ends_do_not_matter(void)
{
    static const char *const forms[] = {"a,q\n1.5,-2\n3,4.25\n",
                                        "a;q\r\n1.5;-2\r\n3;4.25",
                                        "a\tq\r1.5\t-2\r3\t4.25\r",
                                        "   a     q\n 1.5    -2  \n   3  4.25\n",
                                        "a\t\tq\n1.5\t\t-2\n3\t4.25\n",
                                        "a , q \r\r\n1.5 , -2\r\r\n3,\t4.25\n\x1a",
                                        "a,\tq\n1.5,\t-2\n3,\t4.25\n",
                                        "a,q\t\n1.5,-2\t\n3,4.25\t\n",
                                        "\"a\",\"q\"\n\"1.5\", \"-2\"\n\"3\",\"4.25\"\n",
                                        "\"a\" \"q\"\n1.5 -2\n3 4.25\n",
                                        "a,q,\n1.5,-2,\n3,4.25,\n",
                                        "a,q\n1.5,-2,\n3,4.25,\n",
                                        "a,q,\n1.5,-2\n3,4.25\n",
                                        "a,q\n\xc2\xa0 1.5,-2\xc2\xa0\n3,4.25\n",
                                        "sep=|\na|q\n1.5|-2\n3|4.25\n",
                                        "a;q\n1,5;-2\n3;4,25\n",
                                        "a\tq\n1,5\t-2\n3\t4,25\n",
                                        "a q\n1,5 -2\n3 4,25\n",
                                        "a,q\n\"1,5\",-2\n3,\"4,25\"\n"};
    check_forms(forms, COUNT(forms), &PLAIN, TWO_COLUMNS);
}

static void titles_comments_and_empty_rows_are_passed_over(void)
{
    static const char *const forms[] = {"# a q\n1.5 -2\n3 4.25\n",
                                        "# a q\n1.5,-2\n3,4.25\n",
                                        "# a q\n1.5, -2\n3, 4.25\n",
                                        "#a,q\n1.5 -2\n3 4.25\n",
                                        "# it's \"made up\n# by hand\n# a;q\n1,5;-2\n3;4,25\n",
                                        "# two words\na q\n# two more\n1.5 -2\n#9 9\n3 4.25\n",
                                        "Runs of 3 May\n\na,q\n1.5,-2\n3,4.25\n",
                                        "Runs, final\na,q\n1.5,-2\n3,4.25\n",
                                        "Run 7\na q\n1.5 -2\n3 4.25\n",
                                        "Run 7 of 9\na q\n1.5 -2\n3 4.25\n",
                                        "Runs,2024,5\n\na,q\n1.5,-2\n3,4.25\n",
                                        "\"Open title\na,q\n1.5,-2\n3,4.25\n",
                                        "Runs;\n;\na;q\n1,5;-2\n3;4,25\n",
                                        "Author,Kim\nRows,2\n\na,q\n1.5,-2\n3,4.25\n",
                                        "\n\na,q\n\n1.5,-2\n  \n,\n\"\",\"\"\n3,4.25\n,\n\n"};
    check_forms(forms, COUNT(forms), &PLAIN, TWO_COLUMNS);
}

static void a_single_column_keeps_its_commas_and_spaces(void)
{
    static const char *const forms[] = {
        "flow rate\n1.5\n2.25\n",         "flow rate\n1,5\n2,25\n",
        "flow rate;\n1,5;\n2,25;\n",      "Site, north\n\nflow rate\n1,5\n2,25\n",
        "Rows,2\nflow rate\n1.5\n2.25\n", "# flow rate\n1.5\n\n2.25\n"};
    check_forms(forms, COUNT(forms), &PLAIN, "flow rate,weight\n1.5,1\n2.25,1\n");
    CHECK(gives("a,q\n1,5\n2,25\n", &PLAIN, "a,q,weight\n1,5,1\n2,25,1\n"));
}

static void whole_numbers_are_not_joined_at_the_separator(void)
{
    CHECK(gives("a,q\n9,0.5\n10,2\n", &PLAIN, "a,q,weight\n9,0.5,1\n10,2,1\n"));
    CHECK(gives("q,note\n1,\"a \"\"big\"\" one\"\n3,4\n", &HEADERLESS,
                "q,note,weight\n1,\"a \"\"big\"\" one\",1\n3,4,1\n"));
    CHECK(gives("q,note\n1,2\n3,ok\n", &HEADERLESS, "q,note,weight\n1,2,1\n3,ok,1\n"));
    CHECK(gives("q,note\n1,ok\n3,4\n", &HEADERLESS, "q,note,weight\n1,ok,1\n3,4,1\n"));
    CHECK(gives("id,q\nx y,1\nz,2\n3,4\n5,6\n", &PLAIN,
                "id,q,weight\nx y,1,1\nz,2,1\n3,4,1\n5,6,1\n"));
    CHECK(gives("9,0.5\n10,2\n", &HEADERLESS, "column1,column2,weight\n9,0.5,1\n10,2,1\n"));
}

static void the_header_settles_what_the_rows_leave_open(void)
{
    CHECK(gives("# r q\nx 1,5\ny 2,5\n", &PLAIN, "r,q,weight\nx,1.5,1\ny,2.5,1\n"));
    CHECK(gives("# r,q\nx 1,5\ny 2,5\n", &PLAIN, "r,q,weight\nx 1,5,1\ny 2,5,1\n"));
    CHECK(gives("Runs, final\nr q\nx 1,5\ny 2,5\n", &PLAIN, "r,q,weight\nx,1.5,1\ny,2.5,1\n"));
}

static void a_failed_first_run_is_not_the_header(void)
{
    CHECK(gives("run,q\nr1,FAILED\nr2,1\n", &PLAIN, "run,q,weight\nr1,FAILED,1\nr2,1,1\n"));
    CHECK(gives("r,p,q\nx,err,err\ny,1,2\n", &PLAIN, "r,p,q,weight\nx,err,err,1\ny,1,2,1\n"));
    CHECK(gives("q\n#N/A\n\"\"\n1\n", &PLAIN, "q,weight\n\"#N/A\",1\n,1\n1,1\n"));
    CHECK(gives("q\n.\n*\n<LOD\nn.d.\n1\n", &PLAIN, "q,weight\n.,1\n*,1\n<LOD,1\nn.d.,1\n1,1\n"));
    CHECK(gives("a,q\n1\n2,3\n4,5\n", &PLAIN, "a,q,weight\n1,,1\n2,3,1\n4,5,1\n"));
}

static void names_may_be_missing_repeated_or_numbers(void)
{
    CHECK(gives("# two words\n,q\n0,1.5\n", &PLAIN, ",q,weight\n0,1.5,1\n"));
    CHECK(gives("V(a,b) q\n1 2\n", &PLAIN, "\"V(a,b)\",q,weight\n1,2,1\n"));
    CHECK(gives("a,a,q\n1,2,3\n", &PLAIN, "a,a,q,weight\n1,2,3,1\n"));
    CHECK(gives("t,0.5,q\n1,2,3\n", &PLAIN, "t,0.5,q,weight\n1,2,3,1\n"));
    CHECK(gives("run,0.5,q\nx,2,3\n", &PLAIN, "run,0.5,q,weight\nx,2,3,1\n"));
}

static void tables_without_a_header_need_permission(void)
{
    static const char *const forms[] = {"1.5,-2\n3,4.25\n", "1,5;-2\n3;4,25\n", "1,5 -2\n3 4,25\n",
                                        "# from the second try\n1.5\t-2\n3 4.25\n"};
    check_forms(forms, COUNT(forms), &HEADERLESS, "column1,column2,weight\n1.5,-2,1\n3,4.25,1\n");
    CHECK(gives("x y;1,5\nz;2\n", &HEADERLESS, "column1,column2,weight\nx y,1.5,1\nz,2,1\n"));
    CHECK(
        gives("1,x\n2,3.5\n4,5\n", &HEADERLESS, "column1,column2,weight\n1,x,1\n2,3.5,1\n4,5,1\n"));
    CHECK(gives("t,0.5\n2,3.5\n", &HEADERLESS, "t,0.5,weight\n2,3.5,1\n"));
    CHECK(refuses(forms[0], &PLAIN, "no header above line 1"));
    CHECK(refuses("1,5\n2,25\n", &HEADERLESS, "line 1: the commas may separate columns or"));
    CHECK(gives("1,5\n2,25\n", &POINT, "column1,column2,weight\n1,5,1\n2,25,1\n"));
    CHECK(gives("1,5\n2,25\n", &COMMA, "column1,weight\n1.5,1\n2.25,1\n"));
}

static void rows_that_do_not_fit_are_refused(void)
{
    CHECK(refuses("a,q\n1,2\n1,5,2\n3,4\n", &PLAIN, "line 3: the row has 3 fields"));
    CHECK(refuses("a,q,note\n1,2,\n1,5,2,\n3,4,\n", &PLAIN, "line 3: the row has 4 fields"));
    CHECK(refuses("a,q\n1,5,2,5\n", &HEADERLESS, "but the header on line 1 has 2"));
    CHECK(refuses("a,q\n\"x\ny\",2\n\"z,3\n4,5\n", &PLAIN, "line 4, column 1: a quote opens"));
    CHECK(refuses("a,q\n1,2\n\"x,3\n\"y\",4\n", &PLAIN, "line 3, column 1: a quote opens"));
    CHECK(refuses("", &PLAIN, "is empty"));
    CHECK(refuses("a,q\n", &PLAIN, "no rows below line 1"));
    CHECK(refuses("q\n12%\n", &PLAIN, "line 2 is \"12%\""));
}

static void a_block_has_no_closing_line(void)
{
    static const unsigned char text[] = "a,q\n1,2\ndone\n";
    table t;
    message error;
    CHECK(table_parse(text, sizeof text - 1, "t", &PLAIN, &t, &error) && t.row_count == 1);
    table_free(&t);
    CHECK(table_parse_block(text, sizeof text - 1, "t", &PLAIN, &t, &error) && t.row_count == 2);
    table_free(&t);
}

static void encodings_give_the_same_text(void)
{
    static const char expected[] = "\xc2\xb5\xe2\x82\xac,weight\n1,1\n";
    static const unsigned char little[] = {0xff, 0xfe, 0xb5, 0, 0xac, 0x20, 13, 0, 10, 0, '1', 0};
    static const unsigned char big[] = {0xfe, 0xff, 0, 0xb5, 0x20, 0xac, 0, 10, 0, '1', 0, 10};
    static const unsigned char pair[] = {0xff, 0xfe, 0x35, 0xd8, 0xfc, 0xde, 10, 0, '1', 0};
    CHECK(gives("\xc2\xb5\xe2\x82\xac\n1\n", &PLAIN, expected));
    CHECK(gives("\xef\xbb\xbf\xc2\xb5\xe2\x82\xac\n1\n", &PLAIN, expected));
    CHECK(gives("\xb5\x80\n1\n", &PLAIN, expected));
    CHECK(gives("\xc2\xb5\x80\n1\n", &PLAIN, expected));
    for (size_t mark = 0; mark <= 2; mark += 2) {
        CHECK(strcmp(convert_bytes(little + mark, sizeof little - mark, &PLAIN), expected) == 0);
        CHECK(strcmp(convert_bytes(big + mark, sizeof big - mark, &PLAIN), expected) == 0);
    }
    CHECK(strcmp(convert_bytes(pair, sizeof pair, &PLAIN), "\xf0\x9d\x9b\xbc,weight\n1,1\n") == 0);
    CHECK(strstr(convert_bytes(little, sizeof little - 1, &PLAIN), "middle of a UTF-16"));
}

static void what_is_not_text_is_refused(void)
{
    static const char damaged[] = "flow\n1.5\n2.5\0\n";
    CHECK(refuses("PK\3\4rest", &PLAIN, "workbook"));
    CHECK(strstr(convert_bytes(damaged, sizeof damaged - 1, &PLAIN), "line 3: a zero byte"));
    CHECK(refuses("q\n\x1b[2Jx\n", &PLAIN, "\"?[2Jx\""));
}

static void numbers_are_read_in_each_spelling(void)
{
    static const struct {
        const char *cell;
        double value;
    } cases[] = {{"1.0D+03", 1000},
                 {"-1.5d-2", -0.015},
                 {"0.25-100", 0.25e-100},
                 {"1.5+300", 1.5e300},
                 {"+.5", 0.5},
                 {"5.", 5},
                 {"1,5E3", 1500},
                 {"0,125", 0.125},
                 {"1234,567", 1234.567},
                 {"1,234.5", 1234.5},
                 {"1.234,5", 1234.5},
                 {"1,234,567", 1234567},
                 {"1'234", 1234},
                 {"1\302\240234,5", 1234.5},
                 {"\342\210\2222e\342\210\2221", -0.2},
                 {"\" 7 \"", 7},
                 {"0.1000000000000000055511151231257827", 0.1},
                 {"1.7976931348623157e308", DBL_MAX}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        double value;
        CHECK(read_cell(cases[i].cell, &value) == TABLE_NUMBER);
        CHECK_NEAR(value, cases[i].value, 0);
    }
}

static void near_misses_are_not_numbers(void)
{
    static const char *const texts[] = {
        "1.5 m", "12%",   "0x10",    "1e",        "e5",         ".",
        "-",     "1..2",  "1,23,4",  "1,",        "10-5",       "1 2",
        "1.5-2", "12'30", "1.2.3,4", "1,234.5.6", "2024-01-02", "10.200.100.100"};
    static const char *const not_finite[] = {"NaN", "-nan", "-Infinity", "inf", "1e999"};
    double value;
    for (size_t i = 0; i < COUNT(texts); i++) CHECK(read_cell(texts[i], &value) == TABLE_TEXT);
    for (size_t i = 0; i < COUNT(not_finite); i++)
        CHECK(read_cell(not_finite[i], &value) == TABLE_NOT_FINITE);
    CHECK(read_cell("", &value) == TABLE_EMPTY);
}

static void a_cell_beyond_a_limit_gives_its_side_and_the_limit(void)
{
    static const struct {
        const char *cell;
        table_value kind;
        double limit;
    } cases[] = {{"<0.076", TABLE_BELOW, 0.076},    {"> 100", TABLE_ABOVE, 100},
                 {"<=5", TABLE_BELOW, 5},           {">=-2", TABLE_ABOVE, -2},
                 {">1e3", TABLE_ABOVE, 1000},       {"\342\211\244 0,5", TABLE_BELOW, 0.5},
                 {"\342\211\2457", TABLE_ABOVE, 7}, {"<", TABLE_TEXT, -1},
                 {"<LOD", TABLE_TEXT, -1},          {"<5>", TABLE_TEXT, -1},
                 {"<<5", TABLE_TEXT, -1},           {">1e999", TABLE_NOT_FINITE, -1}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        double value;
        CHECK(read_cell(cases[i].cell, &value) == cases[i].kind);
        CHECK_NEAR(value, cases[i].limit, 0);
    }
}

static void cells_beyond_a_limit_shape_the_table_as_numbers_do(void)
{
    CHECK(gives("q\n<11\n<11\n12\n", &PLAIN, "q,weight\n<11,1\n<11,1\n12,1\n"));
    CHECK(gives("q\n< 1\n> 9\n< 1\n2\n", &PLAIN, "q,weight\n< 1,1\n> 9,1\n< 1,1\n2,1\n"));
    CHECK(gives("q\n< 1\n> 9\n", &PLAIN, "q,weight\n< 1,1\n> 9,1\n"));
    CHECK(gives("a,q\n< 1,> 9\n2,3\n", &PLAIN, "a,q,weight\n< 1,> 9,1\n2,3,1\n"));
    CHECK(gives("<1\n2\n", &HEADERLESS, "column1,weight\n<1,1\n2,1\n"));
    CHECK(gives("q\n<0,5\n<0,5\n1,234\n", &PLAIN, "q,weight\n\"<0,5\",1\n\"<0,5\",1\n1.234,1\n"));
}

static void a_mark_before_three_digits_needs_evidence(void)
{
    static const struct {
        const char *text;
        const table_options *options;
        double value; /* -1 if it is ambiguous */
    } cases[] = {{"q\n1,234\n", &PLAIN, -1},
                 {"q\n1,234\n", &COMMA, 1.234},
                 {"q\n1,234\n", &POINT, 1234},
                 {"q\n1.234\n", &PLAIN, 1.234},
                 {"q\n1.234\n", &COMMA, 1234},
                 {"q\n1,234\n0,5\n", &PLAIN, 1.234},
                 {"q\n1,234\n0.5\n", &PLAIN, -1},
                 {"q\n1,234\n0.5\n", &POINT, 1234},
                 {"q\n1,234\n2,345.6\n", &PLAIN, 1234},
                 {"q\n1.234\n0,5\n", &PLAIN, -1},
                 {"q\n1.234\n0.5\n", &COMMA, 1.234},
                 {"a;q\n1;1,234\n", &PLAIN, 1.234},
                 {"a;q\n1;1,234\n2;1.234\n", &PLAIN, -1},
                 {"a;q\n0,5;1.234\n", &PLAIN, -1},
                 {"a;q\n0,5;1.234\n1;1.234.567\n", &PLAIN, 1234},
                 {"a\tq\n0,5\t1,234\n", &PLAIN, 1.234},
                 {"a,q\n1,1.234\n", &COMMA, 1.234},
                 {"a,q\n0.5,\"1,234\"\n", &PLAIN, -1}};
    double value;
    for (size_t i = 0; i < COUNT(cases); i++) {
        const table_value kind = first_value(cases[i].text, cases[i].options, &value);
        CHECK(kind == (cases[i].value < 0 ? TABLE_AMBIGUOUS : TABLE_NUMBER));
        CHECK_NEAR(value, cases[i].value, 0);
    }
}

static void names_match_in_any_case_but_exactly_first(void)
{
    static const char text[] = "t,T,Flow Rate,x,X \n1,2,3,4,5\n";
    table t;
    message error;
    size_t column;
    CHECK(
        table_same_name(" \xc3\x84\xce\xa9\xd0\x96\xc5\x81 ", "\xc3\xa4\xcf\x89\xd0\xb6\xc5\x82"));
    CHECK(!table_same_name("q1", "q2") && !table_same_name("q", "q1"));
    if (!CHECK(table_parse((const unsigned char *)text, strlen(text), "t", &PLAIN, &t, &error)))
        return;
    CHECK(table_find(&t, "T", &column) == 1 && column == 1);
    CHECK(table_find(&t, "flow_rate", &column) == 1 && column == 2);
    CHECK(table_find(&t, " x", &column) == 2);
    CHECK(table_find(&t, "y", &column) == 0 && column == TABLE_NO_COLUMN);
    table_free(&t);
}

static void an_argument_in_brackets_is_part_of_the_name(void)
{
    static const struct {
        const char *header, *name;
        size_t matches; /* the first of which is the second column */
    } cases[] = {{"V(in);V(out)", "V(n2)", 0}, {"V(in);V(out)", "v(OUT)", 1},
                 {"a;I(R1)", "I(R2)", 0},      {"a;x[1]", "x[2]", 0},
                 {"a;u(1.0)", "u(10)", 0},     {"a;V(n_1)", "V(n1)", 0},
                 {"a;V(a,b)", "V(b,a)", 0},    {"V(a);V(a,b)", "V(a, b)", 1},
                 {"V;V(out)", "V(n2)", 0},     {"a;v", "V(out)", 0},
                 {"a;T(K)", "T", 1},           {"a;t", "T(K)", 1},
                 {"a;load", "Load(kgf)", 1},   {"a;F(kgf)", "F [kgf]", 1},
                 {"a;T(degC)", "T(K)", 1},     {"a;e[-]", "e[1]", 1},
                 {"a;V(in);V(out)", "V", 2}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        char text[64];
        table t;
        message error;
        size_t column;
        snprintf(text, sizeof text, "%s\n1;2%s\n", cases[i].header,
                 cases[i].matches > 1 ? ";3" : "");
        if (!CHECK(table_parse((const unsigned char *)text, strlen(text), "t", &PLAIN, &t, &error)))
            continue;
        CHECK(table_find(&t, cases[i].name, &column) == cases[i].matches);
        CHECK(column == (cases[i].matches ? 1 : TABLE_NO_COLUMN));
        table_free(&t);
    }
}

static void text_passes_through(void)
{
    CHECK(gives("r,q\n\"a,\"\"b\"\"\nc\",1\n5\" pipe,2\n", &PLAIN,
                "r,q,weight\n\"a,\"\"b\"\"\nc\",1,1\n\"5\"\" pipe\",2,1\n"));
    CHECK(gives("r;q\nab;1\n1d3;2\ncd;3\n", &PLAIN, "r,q,weight\nab,1,1\n1d3,2,1\ncd,3,1\n"));
    CHECK(gives("id,q\n007,1.0D+03\n123456789012345678901,1.0-100\n", &PLAIN,
                "id,q,weight\n007,1.0E+03,1\n123456789012345678901,1.0E-100,1\n"));
    CHECK(gives("ids,q\n\"1,2\",0.5\n", &PLAIN, "ids,q,weight\n\"1,2\",0.5,1\n"));
}

static void formulas_become_text(void)
{
    CHECK(gives("=r,-q\n=1+1,-1\n@x,+2\n\" +a,b\",-inf\n-2+3,4\n\xef\xbc\x9dx,5\n", &PLAIN,
                "'=r,'-q,weight\n'=1+1,-1,1\n'@x,+2,1\n\"' +a,b\",-inf,1\n'-2+3,4,1\n"
                "'\xef\xbc\x9dx,5,1\n"));
}

static void the_new_column_has_the_only_such_name(void)
{
    CHECK(gives("Weight,q\n1,2\n", &PLAIN, "input_Weight,q,weight\n1,2,1\n"));
    CHECK(gives("input_weight,weight\n1,2\n", &PLAIN,
                "input_weight,input_input_weight,weight\n1,2,1\n"));
}

static void weights_read_back_exactly(void)
{
    static const char text[] = "q\n1\n2\n3\n4\n";
    const double weights[] = {1.0 / 3, 0.1 + DBL_EPSILON / 16, DBL_MIN, 0};
    table in = {0}, out = {0};
    message error;
    FILE *file = tmpfile();
    if (CHECK(file) &&
        CHECK(table_parse((const unsigned char *)text, strlen(text), "t", &PLAIN, &in, &error)) &&
        CHECK(table_write(file, &in, "weight", weights)) && CHECK(fseek(file, 0, SEEK_SET) == 0) &&
        CHECK(table_read(file, "t", &PLAIN, &out, &error))) {
        for (size_t row = 0; row < COUNT(weights); row++) {
            double value = -1;
            table_number(&out, row, 1, &value);
            CHECK_NEAR(value, weights[row], 0);
        }
    }
    if (file) fclose(file);
    table_free(&in);
    table_free(&out);
}

static void the_column_limit_is_exact(void)
{
    static char text[2 * (TABLE_MAX_COLUMNS + 1)];
    for (size_t i = 0; i < sizeof text; i++) text[i] = "1;"[i % 2];
    CHECK(strstr(convert_bytes(text, sizeof text - 3, &HEADERLESS), "column1,column2,"));
    CHECK(strstr(convert_bytes(text, sizeof text - 1, &HEADERLESS), "more than 16384 columns"));
    static char late[sizeof text + 16] = "a;q\n1;2\n3;4\n";
    memcpy(late + strlen(late), text, sizeof text);
    CHECK(refuses(late, &PLAIN, "line 4: more than 16384 columns"));
}

int main(void)
{
    RUN(separators_and_line_ends_do_not_matter);
    RUN(titles_comments_and_empty_rows_are_passed_over);
    RUN(a_single_column_keeps_its_commas_and_spaces);
    RUN(whole_numbers_are_not_joined_at_the_separator);
    RUN(the_header_settles_what_the_rows_leave_open);
    RUN(a_failed_first_run_is_not_the_header);
    RUN(names_may_be_missing_repeated_or_numbers);
    RUN(tables_without_a_header_need_permission);
    RUN(rows_that_do_not_fit_are_refused);
    RUN(a_block_has_no_closing_line);
    RUN(encodings_give_the_same_text);
    RUN(what_is_not_text_is_refused);
    RUN(numbers_are_read_in_each_spelling);
    RUN(near_misses_are_not_numbers);
    RUN(a_cell_beyond_a_limit_gives_its_side_and_the_limit);
    RUN(cells_beyond_a_limit_shape_the_table_as_numbers_do);
    RUN(a_mark_before_three_digits_needs_evidence);
    RUN(names_match_in_any_case_but_exactly_first);
    RUN(an_argument_in_brackets_is_part_of_the_name);
    RUN(text_passes_through);
    RUN(formulas_become_text);
    RUN(the_new_column_has_the_only_such_name);
    RUN(weights_read_back_exactly);
    RUN(the_column_limit_is_exact);
    return check_summary();
}
