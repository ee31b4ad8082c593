#!/bin/sh
# What dci-weights does with cells and rows that are missing, ambiguous or not data.
. tests/dci-weights/support.sh

test_failed_runs_are_refused_or_skipped() {
    for row in 'r5,50,' 'r5,50,NaN' 'r5,50,-inf' 'r5,50,1e999' 'r5,50,crashed' 'r5,50'; do
        { sed 3q runs.csv && echo "$row" && sed 1,3d runs.csv; } >t.csv
        refused 1 't.csv, line 4.*q.*--skip-failed' t.csv seen.csv
        expect 0 --method naive --skip-failed t.csv seen.csv
        weights_are '0.125 0.3125 0 0.3125 0.25'
        says '5 rows, 1 skipped'
        says '^a  *before  *25 '
    done
    printf 'q\nnan\n' >o.csv
    refused 1 'every row failed' --skip-failed runs.csv o.csv
}

test_only_remarks_may_be_left_off_a_row() {
    printf 'q,a,remark\n0,1,ok\n1,2\n3,3,\n4,4,ok\n' >t.csv
    expect 0 --method naive t.csv seen.csv
    weights_are "$split"
    printf 'q a remark\n0 1 ok\n2 ok\n4 4 ok\n' >t.csv
    refused 1 'line 3: the row ends after 2 of 3 fields' t.csv seen.csv
}

test_ambiguous_numbers_are_never_skipped() {
    printf 'q\n2,500\n' >o.csv
    refused 1 'o.csv, line 2, column 1 (q): "2,500" is ambiguous' --skip-failed runs.csv o.csv
    expect 0 --method naive --decimal comma runs.csv o.csv
    weights_are '0 0.25 0.75 0'
    printf 'q\n1.5\n2,5\n' >o.csv
    refused 1 'line 3.*decimal mark' --skip-failed runs.csv o.csv
    printf 'q;\n2.500;\n' >o.csv
    expect 0 --method naive runs.csv o.csv
    says '"2.500" is read as 2.5;'
}

test_a_total_is_not_taken_for_a_sample() {
    { cat runs.csv && echo 'Total,100,8'; } >t.csv
    refused 1 'line 6, column 1 (run): "Total" looks like a summary' t.csv seen.csv
    printf 'q\n0.1\n0.2\n0.3\n0.4\n0.5\n0.6\n0.7\n2.8\n' >o.csv
    expect 3 --method naive runs.csv o.csv
    says 'line 9.*is the sum of the rows above'
}

test_a_row_number_is_not_matched_silently() {
    awk 'BEGIN { print "id,q"; for (i = 1; i <= 9; i++) print i "," i * i % 7 }' >ids.csv
    expect 3 ids.csv ids.csv
    says 'the output id just counts the rows'
    expect 0 --outputs q ids.csv ids.csv
}

test_a_code_for_failure_is_suggested_and_skipped() {
    { cat runs.csv && printf 'r5,50,-9999\nr6,60,-9999.0\n'; } >t.csv
    "$build/dci-weights" --method naive t.csv seen.csv >out 2>err
    says 'line 6.*occurs 2 times.*--failed-value -9999$'
    { cat seen.csv && echo 1e30; } >o.csv
    expect 0 --method naive --failed-value -9999,1e30 t.csv o.csv
    weights_are "$split 0 0"
    says '6 rows, 2 skipped'
    echo 'r7,70,' >>t.csv
    refused 1 'line 8.*--skip-failed' --failed-value -9999 t.csv seen.csv
    refused 2 'a number such as' --failed-value nan runs.csv seen.csv
    printf 'q\n0\n0\n3.9\n4\n4\n' >o.csv
    expect 0 --method naive runs.csv o.csv
    ! grep -q failed-value err || fail "an ordinary value is taken for a code"
}

test_rows_that_may_wrap_unseen_get_a_warning() {
    awk 'BEGIN { print "a b\nc q"; for (i = 0; i < 9; i++) print 1, 9 + i "\n" 2, i / 2 }' >t.csv
    expect 3 --method naive t.csv seen.csv
    says 'warning: q alternates'
    { echo 'a b c q' && sed 1,2d t.csv; } >o.csv
    expect 0 --method naive o.csv seen.csv
    says '9 rows, header on line 1, 2 lines to a row'
}

run_tests
