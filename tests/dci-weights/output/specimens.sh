#!/bin/sh
# The table that --specimens writes.
. tests/dci-weights/support.sh

made 1500 1 a,b,u,v 'a = normal(); b = normal(); print a, b, a + b, a - b' >t.csv

cell() { awk -F, -v row="$1" -v k="$2" '$1 == row { print $k }' s.csv; }

# The outputs give a = (u + v) / 2 and b = (u - v) / 2.
printf 'part,v,u\np1,0,1\np2,1,0\np3,-0.5,0.5\np4,0.2,-0.6\np5,0.3,0.1\n' >o.csv

test_each_row_comes_back_with_its_own_parameters() {
    expect 0 t.csv o.csv
    mv out wanted
    expect 0 --specimens s.csv t.csv o.csv
    same out wanted
    has s.csv '^part,v,u,a_estimate,a_se,b_estimate,b_se$'
    cut -d, -f1-3 s.csv >kept
    same kept o.csv
    near "$(cell p2 4)" 0.5 0.01
    near "$(cell p2 5)" 0 0.01
    near "$(cell p2 6)" -0.5 0.01
    near "$(cell p4 6)" -0.4 0.01
}

# With noise of 0.4 on both, a is read with a variance of 0.08, and its guess has 1. Its error is
# then 1 / sqrt(1 / 0.08 + 1) = 0.272.
test_noise_gives_errors_that_hold_the_truth() {
    made 300 2 truth,u,v 'a = normal() / 2; b = normal() / 2
        print a, a + b + 0.4 * normal(), a - b + 0.4 * normal()' >noisy.csv
    expect 0 --outputs u,v --noise u=0.4,v=0.4 --specimens s.csv t.csv noisy.csv
    near "$(awk -F, 'NR > 1 { sum += $5 } END { print sum / 300 }' s.csv)" 0.272 0.04
    near "$(awk -F, 'NR > 1 { held += ($4 - $1) ^ 2 < (1.645 * $5) ^ 2 } END { print held / 300 }' s.csv)" 0.9 0.06
}

# From u alone, a is u / 2 with an error of sqrt(1 / 2).
test_a_row_with_blanks_is_estimated_from_the_rest() {
    { cat o.csv && printf 'half,,1\nnone,,\ncode,-9999,0\nother,1,NA\n'; } >gaps.csv
    expect 0 --method entropy --failed-value -9999 --specimens s.csv t.csv gaps.csv
    near "$(cell p2 4)" 0.5 0.01
    near "$(cell half 4)" 0.5 0.3
    near "$(cell half 5)" 0.707 0.2
    near "$(cell other 6)" -0.5 0.3
    has s.csv '^none,,,,,,$'
    has s.csv '^code,-9999,0,,,,$'
}

test_what_is_left_out_keeps_its_place_with_empty_cells() {
    printf 'part,u,v,n\nskipped,x,0,1\nidle,1,0,0\np1,1,0,1\np2,0,1,2\n' >gaps.csv
    sed '9s/^[^,]*/x/' t.csv >gap.csv
    expect 3 --skip-failed --observed-weight n --specimens s.csv gap.csv gaps.csv
    has s.csv '^skipped,x,0,1,,,,$'
    has s.csv '^idle,1,0,0,,,,$'
    has s.csv '^p2,0,1,2,,,-'
    near "$(cell p2 7)" -0.5 0.01
}

test_names_keep_their_units_and_never_clash() {
    sed '1s/.*/a (mm),input_a (mm),u,v/' t.csv >units.csv
    sed '1s/part/a_se (mm)/' o.csv >clash.csv
    expect 0 --specimens s.csv units.csv clash.csv
    has s.csv '^input_input_a_se (mm),v,u,a_estimate (mm),a_se (mm),input_a_estimate (mm),input_a_se (mm)$'
    sed 1d t.csv >bare.csv
    expect 0 --outputs 4,3 --specimens s.csv bare.csv o.csv
    has s.csv '^part,v,u,column1_estimate,column1_se,column2_estimate,'
    sed '1s/b/a/' t.csv >twice.csv
    refused 1 'twice.csv.*"a"' --specimens s.csv twice.csv o.csv
}

test_what_has_no_specimens_or_parameters_is_refused() {
    rm -f s.csv
    refused 2 'target has no specimens' --specimens s.csv --target 'u=normal(0,1)' t.csv
    refused 2 'give each in turn' --specimens s.csv t.csv o.csv o.csv
    refused 2 'not apply to --choose' --specimens s.csv --choose 1 --outputs u t.csv
    refused 1 'field.csv has none' --specimens s.csv field.csv field.csv
    refused 1 '4 distinct runs are too few' --specimens s.csv runs.csv seen.csv
    [ ! -e s.csv ] || fail "a file is written despite the error"
}

test_no_other_file_is_overwritten_and_a_failed_write_is_an_error() {
    cp o.csv mine.csv
    refused 2 'would overwrite mine.csv' --specimens ./mine.csv t.csv mine.csv
    # shellcheck disable=SC2094 # that is the mistake
    refused 2 'would overwrite mine.csv' --specimens mine.csv t.csv - <mine.csv
    same mine.csv o.csv
    refused 2 'takes standard output' --specimens out t.csv o.csv
    refused 2 'needs a file' --specimens - t.csv o.csv
    refused 2 'would overwrite new' --specimens new --plot new t.csv o.csv
    refused 1 'would overwrite new' --specimens ./new --json new t.csv o.csv
    has new '"usable"'
    refused 1 'cannot write none/s.csv' --specimens none/s.csv t.csv o.csv
    [ ! -w /dev/full ] || refused 1 'cannot write /dev/full' --specimens /dev/full t.csv o.csv
}

run_tests
