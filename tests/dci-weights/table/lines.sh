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

run_tests
