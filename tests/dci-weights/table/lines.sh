#!/bin/sh
# Files that hold more than a header and rows: what is passed over, and what is refused.
. tests/dci-weights/support.sh

test_a_failed_first_reading_is_not_taken_for_units() {
    for cell in error '~11' '12.5*' .; do
        { echo q && echo "$cell" && sed 1d seen.csv; } >o.csv
        refused 1 'o.csv, line 2, column 1 (q)' runs.csv o.csv
        expect 0 --method naive --skip-failed runs.csv o.csv
        weights_are "$split"
        says 'o.csv: 5 rows, 1 skipped as failed, header on line 1$'
    done
    { printf 'q\ndry\ndry\n' && sed 1d seen.csv && echo dry; } >o.csv
    expect 0 --method naive --skip-failed runs.csv o.csv
    says 'o.csv: 7 rows, 3 skipped as failed, header on line 1$'
}

test_a_first_reading_beyond_a_limit_is_not_taken_for_units() {
    for cell in OVER OVLD BLQ '<LOQ (0.1)' 'n.d.'; do
        { echo q && echo "$cell" && sed 1d seen.csv; } >o.csv
        refused 1 'o.csv, line 2, column 1 (q)' runs.csv o.csv
        expect 3 --method naive --skip-failed runs.csv o.csv
        weights_are "$split"
        says 'o.csv: 5 rows, 1 skipped as failed, header on line 1$'
    done
}

test_a_star_or_a_point_is_a_blank() {
    for mark in '*' .; do
        sed "2s/,.*/,$mark/; 9s/.*,/$mark,/" field.csv >o.csv
        expect 0 --method entropy model.csv o.csv
        says 'o.csv: 300 rows, 2 of 600 values not measured'
    done
}

test_summary_rows_are_refused_in_any_order() {
    for labels in 'Mean StDev' 'STDEV.S AVERAGE' 'N Min Max' Median Count: SD 'Mean Cpk' \
        'count mean std min 25% 50% 75% max'; do
        for gap in '' ',,\n' '\n'; do
            { cat runs.csv && printf '%b' "$gap" && echo "$labels" | tr ' ' '\n' | sed 's/$/,25,2/'; } >t.csv
            refused 1 "(run): \"${labels%% *}\" looks like a summary" --skip-failed t.csv seen.csv
        done
    done
    printf 'q,note\n1,\n2,\n3,\n2,Mean\n1,Std. Dev.\n' >o.csv
    refused 1 'line 5, column 2 (note): "Mean" looks like a summary' runs.csv o.csv
    printf 'id,q\nleft,1\nright,3\nMean,2\nSD,1.4\n' >o.csv
    refused 1 '"Mean" looks like a summary' runs.csv o.csv
}

test_a_specimen_may_be_named_like_a_summary() {
    for labels in 'K L M N' 'slow typ min max' 'max min max min' 'r1 mean r3 r4' 'sum sum sum sum'; do
        echo "id $labels" | tr ' ' '\n' | paste -d, - seen.csv >o.csv
        expect 0 --method naive runs.csv o.csv
        weights_are "$split"
    done
}

# in_two TOP MIDDLE END: writes t.csv, with these round the two halves of the runs.
in_two() { printf '%br1,10,0\nr2,20,1\n%br3,30,3\nr4,40,4\n%b' "$@" >t.csv; }

# reads_whole REPORT: t.csv gives the four runs, between commas, tabs or blanks.
reads_whole() {
    for separator in ',' '\t' ' '; do
        tr , "$separator" <t.csv >t.txt
        expect 0 --method naive t.txt seen.csv
        weights_are "$split"
        says "passed over $1"
    done
}

test_a_repeated_heading_is_passed_over() {
    in_two 'run,a,q\n' '"run","a","q"\r\n' 'run,a,q\n'
    reads_whole '2 repeated heading lines, the first on line 4$'
    for top in 'TABLE NO.  1\nrun,a,q\n' 'Rows,2\n\nrun,a,q\n,mm,K\n' 'Rig,north,side\nrun,a,q\n'; do
        in_two "$top" "$top" ''
        reads_whole '[23] repeated heading lines'
    done
    in_two 'Sweep\n-----\nrun,a,q\n-----\n' '\f\nrun,a,q\n-----\n' '=====\n'
    reads_whole '2 repeated heading lines, the first on line 8$'
    says 'passed over 2 rules, the first on line 4$'
}

test_closing_lines_are_passed_over() {
    for line in 'End of Xyce(TM) Parameter Sweep' END '(4 rows)' 'Total elapsed time: 1.5 seconds.'; do
        in_two 'run,a,q\n' '' "$line\n"
        reads_whole '1 closing line on line 6$'
        in_two 'run,a,q\n' "$line\nrun,a,q\n" "$line\n"
        reads_whole '2 closing lines, the first on line 4$'
    done
    in_two 'run,a,q\n' '' '\nDate: 3 May\ntemp = 27\n'
    reads_whole '2 closing lines, the first on line 7$'
}

test_a_failed_row_is_never_passed_over() {
    for line in error r5 r5,50 'r5,,' 'r5,done,' ----,----,---- 'solver stalled' '\nrun ended in error' \
        'Error: unexpected end of file' 'r5\nEnd of sweep' 'r5,err,err\nrun,a,q' 'error\nrun,a,q'; do
        in_two 'run,a,q\n' '' "$line\n"
        refused 1 't.csv, line [67].*--skip-failed' t.csv seen.csv
        expect 0 --method naive --skip-failed t.csv seen.csv
        weights_are "$split 0"
    done
    in_two 'run,a,q\n' 'done\n' ''
    refused 1 't.csv, line 4.*--skip-failed' t.csv seen.csv
}

test_a_second_table_is_refused() {
    for middle in '\nMeasurement: end\nrun,a,q\n,mm,K\n' 'Late\nrun,a,q\n,mm,K\n' 'run,q,a\n' \
        'run,a,q\n,mm,degC\n' '\nid,x,y\n'; do
        in_two 'Measurement: early\nrun,a,q\n,mm,K\n' "$middle" ''
        refused 1 't.csv has two tables: .* on line [67] ' --skip-failed t.csv seen.csv
    done
    printf 'q\n1\n2\n\nr\n3\n4\n' >o.csv
    refused 1 'two tables: "r" on line 5' --skip-failed runs.csv o.csv
    for cell in error BLQ n/a; do
        printf 'q\n1\n2\n\n%s\n3\n4\n' $cell >o.csv
        refused 1 'o.csv, line 5, column 1 (q)' runs.csv o.csv
    done
    printf 'Rows,2\n\nid,q\n1,1\n2,2\nRows,1\n\nid,q\n3,3\n' >o.csv
    refused 1 'two tables: "Rows,1" on line 6' runs.csv o.csv
    printf 'Measurement: early\nstep q\n1 1\n2 2\nMeasurement: late\nstep q\n1 3\n' >o.csv
    refused 1 'two tables: "Measurement: late" on line 5' --skip-failed runs.csv o.csv
}

run_tests
