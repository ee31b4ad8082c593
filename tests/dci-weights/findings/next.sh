#!/bin/sh
# What users take from the answer: probabilities, correlations and resampled rows.
. tests/dci-weights/support.sh

# The figures come from $split.
test_an_event_has_the_weight_of_its_runs() {
    expect 0 --method naive --event 'a>20' --event ' a >= 20' --event 'q<1' --event 'Q<=1' \
        --json r.json runs.csv seen.csv
    says '^a>20  *0\.5  *too few  *0\.562  *too few$'
    says '^ a >= 20  *0\.75 .* 0\.875 '
    says '^q<1  *0\.25 .* 0\.125 '
    says '^Q<=1  *0\.5 .* 0\.43[78] '
    says '^note: too few runs lie beyond the limit of a>20.*--guess with --run'
    has r.json '"probability": 0.5625,' && has r.json '"standard_error": null'
}

test_an_event_has_a_standard_error() {
    made 400 1 a,q 'print i, i' >t.csv
    made 100 1 q 'print 4 * i - 1.5' >o.csv
    expect 0 --event 'a>300' t.csv o.csv
    near "$(reported 'a>' 3)" 0.0217 0.0005 # the root of 0.25 * 0.75 / 400
    near "$(reported 'a>' 4)" 0.25 0.02
    near "$(reported 'a>' 5)" 0.0484 0.002 # and with 0.25 * 0.75 / 100
    ! grep -q 'too few' err || fail "100 runs are called too few"
}

test_an_event_says_what_it_cannot_read() {
    refused 2 "as in 'delay>650'" --event a runs.csv seen.csv
    refused 2 'not "a>2x"' --event 'a>2x' runs.csv seen.csv
    refused 1 'no column "z" for --event' --event 'z>1' runs.csv seen.csv
    refused 1 'has no numbers' --event 'run>1' runs.csv seen.csv
    sed 's/r2,20/r2,/' runs.csv >t.csv
    expect 3 --method naive --event 'a>20' t.csv seen.csv
    says '^warning: 31% of the weight is on runs that have no value for a>20'
}

# Under equal weights, a and b are not correlated.
test_the_correlation_matrix_has_weak_ones_too() {
    printf 'a,b,c,q\n10,1,5,0\n20,0,5,1\n30,0,5,3\n40,1,5,4\n' >t.csv
    expect 0 --method naive --json r.json t.csv seen.csv
    wanted=$(awk -v m="$(average a)" -v n="$(average b)" -v ab="$(average 'a * b')" -v aa="$(average 'a * a')" \
        'BEGIN { print (ab - m * n) / sqrt((aa - m * m) * (n - n * n)) }')
    near "$(reported '2 b' 3)" "$wanted" 0.005
    says '^3 c  *-  *-  *-$'
    near "$(sed -n 's/^ *\[\(0\.[0-9]*\), 1, null\],$/\1/p' r.json | tail -n 1)" "$wanted" 1e-5
    has r.json '^ *\[1, 0, null\],$' && has r.json '^ *\[null, null, null\]$'
}

test_a_resample_says_how_many_rows_are_distinct() {
    expect 0 --resample 1000 --json r.json model.csv field.csv
    distinct=$(($(sort -u out | wc -l) - 1))
    most=$(sort out | uniq -c | sort -rn | awk '{ print $1; exit }')
    says "^note: the 1000 rows hold $distinct distinct runs, and one is there $most times.*--run"
    has r.json "\"distinct\": $distinct,"
}

run_tests
