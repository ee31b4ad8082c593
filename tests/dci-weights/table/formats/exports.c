/* The table reader, on tables typed here in the manner of simulation and lab software. */
#include "../convert.h"

#include <string.h>

#define NO_NAMES "column1,column2,weight\n1.5,-2,1\n3,4.25,1\n"
#define WITH_UNITS "a (m),heat flux (W/m^2),weight\n1.5,-2,1\n3,4.25,1\n"

static table_span span(const char *text) { return (table_span){text, strlen(text)}; }

static int last_unit_is(const char *text, const char *expected)
{
    table t;
    message error;
    if (!table_parse((const unsigned char *)text, strlen(text), "t", &PLAIN, &t, &error)) return 0;
    size_t column;
    const int same = table_find(&t, "q", &column) == 1 &&
                     table_same_span(table_unit(&t, column), span(expected));
    table_free(&t);
    return same;
}

static void a_row_of_units_is_neither_header_nor_data(void)
{
    static const char *const forms[] = {
        "a,q\nmm,K\n1.5,-2\n3,4.25\n",        "a,q\nK,K\n1.5,-2\n3,4.25\n",
        "a,q\n,K\n1.5,-2\n3,4.25\n",          "a,q\n1,K\n1.5,-2\n3,4.25\n",
        "a;q\n[-];[K]\n1,5;-2\n3;4,25\n",     "a q\n(odd) (K)\n1.5 -2\n3 4.25\n",
        "# a q\n# kg/m3 K\n1.5 -2\n3 4.25\n", "Rig,B\na,q\n\302\260C,K\n\n1.5,-2\n3,4.25\n",
        "a  q\ndeg C  K\n1.5 -2\n3 4.25\n",   "a\tq\n%\tK\n1.5\t-2\n3\t4.25\n"};
    check_forms(forms, COUNT(forms), &PLAIN, TWO_COLUMNS);
    for (size_t i = 0; i < COUNT(forms); i++) CHECK(last_unit_is(forms[i], "K"));
    CHECK(gives("r,q\nA,\nB,1.5\n", &PLAIN, "r,q,weight\nA,,1\nB,1.5,1\n"));
    CHECK(strstr(convert_bytes("Rig, north\nN\n6,5\n", 17, &PLAIN), "weight\n6.5,1\n"));
    CHECK(gives("q\ndegC\n1\n", &PLAIN, "q,weight\n1,1\n"));
    CHECK(gives("r,q\nA,-\nB,1\n", &PLAIN, "r,q,weight\nA,'-,1\nB,1,1\n"));
    CHECK(gives("r,q\n1,(2.5)\n2,1.5\n", &PLAIN, "r,q,weight\n1,(2.5),1\n2,1.5,1\n"));
}

static void units_match_however_they_are_spelt(void)
{
    static const char *const same[][2] = {{"degC", "\xc2\xb0"
                                                   "C"},
                                          {"Deg C", "C"},
                                          {"m^2", "m\xc2\xb2"},
                                          {"N*m", "N m"},
                                          {"um", "\xc2\xb5m"},
                                          {"Volts", "V"},
                                          {"mm", "MM"},
                                          {"1", "-"},
                                          {"K", ""}};
    static const char *const different[][2] = {
        {"degC", "K"}, {"mPa", "MPa"}, {"m", "mm"}, {"m2", "m3"}, {"degC", "degF"}};
    for (size_t i = 0; i < COUNT(same); i++)
        CHECK(table_same_unit(span(same[i][0]), span(same[i][1])));
    for (size_t i = 0; i < COUNT(different); i++)
        CHECK(!table_same_unit(span(different[i][0]), span(different[i][1])));
}

static void headers_in_comments_may_have_blanks_in_their_names(void)
{
    static const char *const forms[] = {
        "% Model:  x.mph\n% Table:  1\n% a (m)   heat flux (W/m^2)\n1.5   -2  \n3   4.25  \n",
        "% Model,x.mph\n% Date,\"May 3 2024, 10:00\"\n% a (m),heat flux (W/m^2)\n1.5,-2\n3,4.25\n",
        "% Nodes: 2\n% a (m) heat flux (W/m^2)\n1.5 -2\n3 4.25\n",
        "% a (m)   heat flux (W/m^2)\n1.5 -2\n3 4.25\n",
        "%\n% a (m), heat flux (W/m^2)\n1.5 -2\n3 4.25\n",
        "# a (m), heat flux (W/m^2)\n1.5 -2\n3 4.25\n",
        "# a (m)\theat flux (W/m^2)\n1.5 -2\n3 4.25\n",
        "a (m)   heat flux (W/m^2)\n1.5 -2\n3 4.25\n"};
    check_forms(forms, COUNT(forms), &PLAIN, WITH_UNITS);
    CHECK(gives("# a [m] q [deg C]\n1 2\n", &PLAIN, "a [m],q [deg C],weight\n1,2,1\n"));
    CHECK(gives("%\n% x  T (K) @ t=0 T (K) @ t=1\n1 2 3\n", &PLAIN,
                "x,T (K) @ t=0,T (K) @ t=1,weight\n1,2,3,1\n"));
    CHECK(gives("% Model: x\n% p (Pa), Point: (0, 1)\n1.5\n", &PLAIN,
                "\"p (Pa), Point: (0, 1)\",weight\n1.5,1\n"));
    CHECK(gives("! a q\n1.5 -2\n3 4.25\n", &PLAIN, TWO_COLUMNS));
    CHECK(gives("% solids,q\n1,2\n", &PLAIN, "% solids,q,weight\n1,2,1\n"));
    CHECK(gives("# columns: 2\n1.5 -2\n3 4.25\n", &HEADERLESS, NO_NAMES));
}

static void a_header_may_leave_out_the_labels_of_the_rows(void)
{
    static const char *const forms[] = {
        "\"a\" \"q\"\n\"1\" 1.5 -2\n\"2\" 3 4.25\n",
        "\"a\",\"q\"\n\"1\",1.5,-2\n\"2\",3,4.25\n",
        "a\tq\n1\t1.5\t-2\n2\t3\t4.25\n",
        "a q\n1 1.5 -2\n2 3 4.25\n",
        "\"a\";\"q\"\n\"1\";1,5;-2\n\"2\";3;4,25\n",
        "     a     q\n1  1.5    -2\n2    3  4.25\n",
        "     a     q\n1  1.5    -2\n2    3  4.25\n\n[2 rows x 2 columns]\n",
        "       a     q\nrun\n1    1.5    -2\n2      3  4.25\n"};
    check_forms(forms, COUNT(forms), &PLAIN, ",a,q,weight\n1,1.5,-2,1\n2,3,4.25,1\n");
    CHECK(gives("     a  q (K)\n7  1.5    2.5\n3  3.5    4.5\n", &PLAIN,
                ",a,q (K),weight\n7,1.5,2.5,1\n3,3.5,4.5,1\n"));
    CHECK(gives("a q\nx 1 2\ny 3 4\n", &PLAIN, ",a,q,weight\nx,1,2,1\ny,3,4,1\n"));
    CHECK(gives("r q\nx 1,5\ny 2,5\n", &PLAIN, "r,q,weight\nx,1.5,1\ny,2.5,1\n"));
    CHECK(gives("\"x y\" \"a\nb\"\n\"1\" 2 3\n", &PLAIN, ",x y,\"a\nb\",weight\n1,2,3,1\n"));
    CHECK(gives("\"a b\" \"q (K)\"\n\"1\" 2 3\n", &PLAIN, ",a b,q (K),weight\n1,2,3,1\n"));
    CHECK(refuses("a q\n0.5 1 2\n0.7 3 4\n", &HEADERLESS, "but the header on line 1 has 2"));
    CHECK(refuses("run,q\nx,1,2\ny,3,4\n", &HEADERLESS, "but the header on line 1 has 2"));
    CHECK(refuses("a,q\n1,5,2\n2,5,3\n3,5,4\n", &HEADERLESS, "but the header on line 1 has 2"));
}

static void a_header_that_only_numbers_the_columns_is_dropped(void)
{
    static const char indexed[] = "column1,column2,column3,weight\n0,1.5,-2,1\n1,3,4.25,1\n";
    CHECK(gives(",0,1\n0,1.5,-2\n1,3,4.25\n", &HEADERLESS, indexed));
    CHECK(gives(",0,1\n0,1.5,-2\n,0,1\n1,3,4.25\n", &HEADERLESS, indexed));
    CHECK(gives("     0     1\n0  1.5    -2\n1    3  4.25\n", &HEADERLESS, indexed));
    CHECK(gives("0\n71\n72\n73\n71\n", &HEADERLESS, "column1,weight\n71,1\n72,1\n73,1\n71,1\n"));
    CHECK(gives("0\n1\n2\n3\n1\n", &HEADERLESS, "column1,weight\n0,1\n1,1\n2,1\n3,1\n1,1\n"));
}

static void vectors_in_brackets_are_columns(void)
{
    static const char *const forms[] = {
        "# Probe 0 (1 2 0)\n#  Probe  0\n#  Time\n  1   (100 200)\n  2   (-3 4e2)\n",
        "# Time 0\n1\t(100 200)\n2\t(-3 4e2)\n", "1 ((100 200))\n2 (( -3 4e2 ))\n"};
    check_forms(forms, COUNT(forms), &HEADERLESS,
                "column1,column2,column3,weight\n1,100,200,1\n2,-3,4e2,1\n");
    CHECK(gives("# t\t(x y)\n1\t(2 3)\n", &PLAIN, "t,x,y,weight\n1,2,3,1\n"));
    CHECK(gives("t\tat\n1\t(2 3)\n", &PLAIN, "t,at,weight\n1,(2 3),1\n"));
}

static void plain_spaces_may_separate_thousands(void)
{
    static const char *const forms[] = {
        "a;q\n1 418,5;958\n-12 000;1 000 000\n", "a\tq\n1 418.5\t958\n-12 000\t1 000 000\n",
        "a,q\n1 418.5,958\n-12 000,1 000 000\n", "a  q\n1 418,5   1 958\n-12 000   1 000 000\n"};
    check_forms(forms, 3, &PLAIN, "a,q,weight\n1418.5,958,1\n-12000,1000000,1\n");
    CHECK(gives(forms[3], &PLAIN, "a,q,weight\n1418.5,1958,1\n-12000,1000000,1\n"));
    CHECK(gives("q\n1 418,5\n958\n1 020\n", &PLAIN, "q,weight\n1418.5,1\n958,1\n1020,1\n"));
    CHECK(gives("q (K)\n1 418,5\n1 020\n", &PLAIN, "q (K),weight\n1418.5,1\n1020,1\n"));
    CHECK(gives("q\n1 418.5\n2 020.5\n", &PLAIN, ",q,weight\n1,418.5,1\n2,020.5,1\n"));
    CHECK(gives("1,5 200,5\n", &HEADERLESS, "column1,column2,weight\n1.5,200.5,1\n"));
}

static void wrapped_rows_are_joined(void)
{
    static const char *const forms[] = {" a b c\n 1 2\n 3\n 4 5\n 6\n",
                                        "# a b c\n1 2\n3\n\n4 5\n6\n",
                                        " a b\n c\n 1 2\n 3\n 4 5\n 6\n"};
    check_forms(forms, COUNT(forms), &PLAIN, "a,b,c,weight\n1,2,3,1\n4,5,6,1\n");
    CHECK(gives("a b c d\n 1 2\n 3 4\n 5 6\n 7 8\n", &PLAIN,
                "a,b,c,d,weight\n1,2,3,4,1\n5,6,7,8,1\n"));
    CHECK(gives("1 2\n3\n4 5\n6\n7 8\n9\n", &HEADERLESS,
                "column1,column2,column3,weight\n1,2,3,1\n4,5,6,1\n7,8,9,1\n"));
    CHECK(gives("a b\n1 2\n3\n4 5\n6\n7 8\n9\n1 2\n", &PLAIN,
                "a,b,weight\n1,2,1\n3,,1\n4,5,1\n6,,1\n7,8,1\n9,,1\n1,2,1\n"));
    CHECK(gives("2 3\nr a q\nx 1\n2\ny 3\n4\n", &PLAIN, "r,a,q,weight\nx,1,2,1\ny,3,4,1\n"));
    CHECK(gives("a b  c d\n 1 2\n 3 4\n 5 6\n 7 8\n", &PLAIN,
                "a b,c d,weight\n1,2,1\n3,4,1\n5,6,1\n7,8,1\n"));
    CHECK(gives("a b\n# from the last try\n1 2\n3 4\n5 6\n7 8\n", &PLAIN,
                "a,b,weight\n1,2,1\n3,4,1\n5,6,1\n7,8,1\n"));
    CHECK(gives("t\ta\tb\tnote\n\t1\t2\n\t3\t4\n\t5\t6\n\t7\t8\n", &PLAIN,
                "t,a,b,note,weight\n,1,2,,1\n,3,4,,1\n,5,6,,1\n,7,8,,1\n"));
    const table_options named = {.headerless = 1, .expected = "c,d"};
    CHECK(
        gives("# a b c d\n1 2\n3 4\n5 6\n7 8\n", &named, "a,b,c,d,weight\n1,2,3,4,1\n5,6,7,8,1\n"));
    CHECK(gives("# from the last try\n 1 2\n 3 4\n 5 6\n 7 8\n", &named,
                "column1,column2,weight\n1,2,1\n3,4,1\n5,6,1\n7,8,1\n"));
    CHECK(refuses("a b c\n1 2\n3\n1 2\n3\n1 2\n3\n1 2\n1 2\n3\n", &PLAIN,
                  "line 9: rows wrap over 2 lines"));
}

#define LVM_TOP                                                                                    \
    "LabVIEW Measurement\t\nWriter_Version\t2\nDecimal_Separator\t,\n***End_of_Header***\t\n\t\n"
#define LVM_SEGMENT                                                                                \
    "Channels\t2\t\t\nSamples\t1\t1\t\nY_Unit_Label\tmm\tK\t\nDelta_X\t1,0\t1,0\t\n***End_of_"     \
    "Header***\t\t\t\n"
#define LVM_NAMES "X_Value\ta\tq\tComment\n"

static void labview_settings_are_never_rows(void)
{
    static const char *const forms[] = {
        LVM_TOP LVM_SEGMENT LVM_NAMES "\t1,500\t-2\n\t3\t4,250\n",
        LVM_TOP LVM_SEGMENT LVM_NAMES "\t1,500\t-2\n\t\n" LVM_SEGMENT LVM_NAMES "\t3\t4,250\n",
        LVM_TOP LVM_SEGMENT LVM_NAMES "\t1,500\t-2\n" LVM_TOP LVM_SEGMENT LVM_NAMES "\t3\t4,250\n",
        LVM_TOP LVM_SEGMENT LVM_NAMES
        "\t1,500\t-2\n***Start_Special***\n9\t9\t9\n***End_Special***\n\t3\t4,250\n"};
    check_forms(forms, COUNT(forms), &PLAIN,
                "X_Value,a,q,Comment,weight\n,1.500,-2,,1\n,3,4.250,,1\n");
    CHECK(last_unit_is(forms[1], "K"));
    CHECK(refuses(LVM_TOP LVM_SEGMENT LVM_NAMES "\t1\t2\n" LVM_SEGMENT
                                                "X_Value\tq\ta\tComment\n\t2\t1\n",
                  &PLAIN, "line 18: this segment has other channels"));
}

#define MATRIX(name, rows, columns)                                                                \
    "# name: " name "\n# type: matrix\n# rows: " #rows "\n# columns: " #columns "\n"

static void octave_variables_stand_side_by_side(void)
{
    static const char *const forms[] = {
        "# Created by Octave\n" MATRIX("a", 2, 1) " 1.5\n 3\n\n\n" MATRIX("q", 2, 1) " -2\n 4.25\n",
        MATRIX("a", 1, 2) " 1.5 3\n# name: n \n# type: scalar \n2\n" MATRIX("q", 1,
                                                                            2) " -2 4.25\n"};
    check_forms(forms, COUNT(forms), &PLAIN, TWO_COLUMNS);
    CHECK(gives(MATRIX("x", 2, 2) " 1.5 -2\n 3 4.25\n", &HEADERLESS, NO_NAMES));
    CHECK(gives(
        MATRIX("a", 2,
               1) " 1\n 2\n# name: n\n# type: int32 matrix\n# ndims: 2\n 2 2\n 3\n 4\n 5\n 6\n",
        &PLAIN, "a,n_1,n_2,weight\n1,3,5,1\n2,4,6,1\n"));
    CHECK(refuses(MATRIX("a", 2, 1) " 1\n 2\n" MATRIX("q", 3, 1) " 1\n 2\n 3\n", &PLAIN,
                  "a and q have 2 and 3 rows"));
    CHECK(refuses(MATRIX("a", 2, 1) " 1\n", &PLAIN, "variable a (matrix) is not a whole"));
}

#define VARIABLE(name, type) "# name: " name "\n# type: " type "\n"
#define RANGE(type, numbers) VARIABLE("a", type) "# base, limit, increment\n" numbers "\n\n\n"
#define Q MATRIX("q", 2, 1) " -2\n 4.25\n"

static void an_octave_range_is_a_column(void)
{
    static const char *const forms[] = {
        RANGE("range", "1.5 3 1.5") Q, RANGE("double_range", "1.5 4.4 1.5") Q,
        RANGE("global double_range", "1.5 3 1.5") Q,
        VARIABLE("a", "lazy_index") MATRIX("index_value", 1, 2) " 1.5 3\n" Q};
    check_forms(forms, COUNT(forms), &PLAIN, TWO_COLUMNS);
    CHECK(gives(RANGE("range", "5 0 -2"), &PLAIN, "a,weight\n5,1\n3,1\n1,1\n"));
    CHECK(refuses(RANGE("range", "0 0.3 0.1") Q, &PLAIN, "a and q have 4 and 2 rows"));
    CHECK(gives(RANGE("range", "1 0 1") Q, &PLAIN, "q,weight\n-2,1\n4.25,1\n"));
    static const char *const refused[] = {RANGE("range", "1 1e12 1"), RANGE("range", "1 Inf 1"),
                                          RANGE("range", "1 NaN 1"), RANGE("range", "1 2 0"),
                                          RANGE("range", "1 2\n1")};
    for (size_t i = 0; i < COUNT(refused); i++)
        CHECK(refuses(refused[i], &PLAIN, "is too long a range, or a damaged one"));
}

static void octave_matrices_that_are_not_full_and_real_are_refused(void)
{
    static const char *const forms[] = {
        VARIABLE("a", "sparse matrix") "# nnz: 2\n# rows: 2\n# columns: 2\n1 1 5\n2 2 6\n",
        VARIABLE("a", "sparse bool matrix") "# nnz: 1\n# rows: 2\n# columns: 1\n1 1 1\n" Q,
        VARIABLE("a", "permutation matrix") "# size: 2\n# orient: c\n2\n1\n",
        VARIABLE("a", "float diagonal matrix") "# rows: 2\n# columns: 2\n1\n1\n",
        VARIABLE("a", "complex matrix") "# rows: 1\n# columns: 2\n (1,1) (2,0)\n",
        VARIABLE("a", "matrix") "# ndims: 3\n 1 1 2\n 1\n 2\n"};
    for (size_t i = 0; i < COUNT(forms); i++)
        CHECK(refuses(forms[i], &HEADERLESS, "matrix) is not a whole, real matrix"));
}

static void the_user_can_say_where_the_table_starts(void)
{
    const table_options third = {.lines = {.header = 3}}, skip = {.lines = {.skip = 2}};
    const table_options both = {.lines = {1, 2, 0}}, first = {.lines = {.header = 1}};
    const table_options none = {.headerless = 1, .lines = {TABLE_NO_HEADER, 1, 0}};
    CHECK(gives("x,y\n7,8\na,q\n1.5,-2\n3,4.25\n", &third, TWO_COLUMNS));
    CHECK(gives("x,y\n7,8\n# a q\n[m] [K]\n1.5 -2\n3 4.25\n", &third, TWO_COLUMNS));
    CHECK(gives("x,y\n7,8\na,q\n1.5,-2\n3,4.25\n", &skip, TWO_COLUMNS));
    CHECK(gives("a,q\nleft,right\n1.5,-2\n3,4.25\n", &both, TWO_COLUMNS));
    CHECK(gives("a,q\n1.5,-2\n3,4.25\n", &none, NO_NAMES));
    CHECK(gives("400,500\n1.5,2\n", &first, "400,500,weight\n1.5,2,1\n"));
    CHECK(refuses("Title\n0.5;1;2\n", &first, "line 1, given as --header-line, does not have"));
}

static void other_formats_are_named_with_a_way_out(void)
{
    static const char npz[] = "PK\3\4abcdefghijklmnopqrstuv\5\0\0\0x.npy";
    CHECK(strstr(convert_bytes(npz, sizeof npz, &PLAIN), ".npz archive; export one array"));
    CHECK(refuses("MATLAB 5.0 MAT-file", &PLAIN, ".mat file; export the table with writetable"));
    CHECK(refuses("MATLAB 7.3 MAT-file", &PLAIN, ".mat file"));
    CHECK(refuses("\x89HDF\r\n", &PLAIN, "HDF5 file; export"));
    CHECK(refuses("\xd0\xcf\x11\xe0", &PLAIN, "workbook; save the sheet as CSV"));
}

int main(void)
{
    RUN(a_row_of_units_is_neither_header_nor_data);
    RUN(units_match_however_they_are_spelt);
    RUN(headers_in_comments_may_have_blanks_in_their_names);
    RUN(a_header_may_leave_out_the_labels_of_the_rows);
    RUN(a_header_that_only_numbers_the_columns_is_dropped);
    RUN(vectors_in_brackets_are_columns);
    RUN(plain_spaces_may_separate_thousands);
    RUN(wrapped_rows_are_joined);
    RUN(labview_settings_are_never_rows);
    RUN(octave_variables_stand_side_by_side);
    RUN(an_octave_range_is_a_column);
    RUN(octave_matrices_that_are_not_full_and_real_are_refused);
    RUN(the_user_can_say_where_the_table_starts);
    RUN(other_formats_are_named_with_a_way_out);
    return check_summary();
}
