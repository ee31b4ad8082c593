#!/bin/sh
# Files that hold more than a header and rows: what is passed over, and what is refused.
. tests/dci-weights/support.sh

# below_runs LINE...: writes t.csv, with these lines below the runs.
below_runs() { { cat runs.csv && printf '%s\n' "$@"; } >t.csv; }

test_a_failed_first_reading_is_not_taken_for_units() {
    for cell in error OVER '~11' '12.5*' '<LOQ (0.1)' . 'n.d.'; do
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

run_tests
