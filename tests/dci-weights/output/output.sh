#!/bin/sh
# What dci-weights writes: the table, the report and the plot.
. tests/dci-weights/support.sh

test_the_table_comes_back_with_its_weights() {
    expect 0 --method naive runs.csv seen.csv
    printf 'run,a,q,weight\nr1,10,0,0.125\nr2,20,1,0.3125\nr3,30,3,0.3125\nr4,40,4,0.25\n' >wanted
    same out wanted
}

# The figures are worked out from $split: 1 / sum of squares is 3.66, and the mean of a is 26.875.
test_the_report_has_the_fit_and_each_parameter() {
    expect 0 --method naive runs.csv seen.csv
    says '^ESS  *3\.7 '
    says '^uncovered  *0\.0000 '
    says '^simd  *[a-z][a-z]*[0-9]*$'
    says '^q  *0\.2500  *0\.3125$'
    says '^a  *before  *25  *11\.18  *10  *20  *40$'
    says '^  *after  *26\.875  *9\.8226  *10  *30  *40$'
    ! grep -q '^run ' err || fail "a text column is summarised"
}

test_progress_is_shown_only_on_a_terminal() {
    expect 0 --method naive model.csv field.csv
    ! grep -q 'reading the tables' err || fail "progress went to a file"
    script -qec true /dev/null >err 2>&1 || return 0 # util-linux can lend a terminal
    script -qec "'$build/dci-weights' --method naive model.csv field.csv >out" /dev/null >err
    says 'reading the tables.*: [0-9][0-9]*%'
}

test_summaries_survive_extreme_sizes() {
    printf 'big,small,near,q\n1e300,1e-300,1000001,0\n3e300,3e-300,1000003,4\n' >t.csv
    printf 'q\n0\n4\n' >o.csv
    expect 0 --method naive t.csv o.csv
    says '^big  *before  *2e+300  *1e+300 '
    says '^small  *before  *2e-300  *1e-300 '
    says '^near  *before  *1000002  *1 '
}

test_a_parameter_with_a_gap_is_named_but_does_not_stop_the_run() {
    sed 's/r2,20/r2,n\/a/' runs.csv >t.csv
    expect 0 --method naive t.csv seen.csv
    weights_are "$split"
    says 'no summary: t.csv, line 3, column 2 (a): "n/a"'
}

test_uncovered_observations_give_a_warning_and_the_table() {
    printf 'q\n1\n3\n400\n500\n' >o.csv
    expect 3 --method naive runs.csv o.csv
    weights_are '0 0.25 0.25 0.5'
    says '^warning: '
}

test_a_failed_write_is_an_error() {
    "$build/dci-weights" runs.csv seen.csv >&- 2>err
    [ $? -eq 1 ] || fail "a closed output went unseen"
    says 'cannot write to standard output'
    [ -w /dev/full ] || return 0
    "$build/dci-weights" runs.csv seen.csv >/dev/full 2>err
    [ $? -eq 1 ] || fail "a full disk went unseen"
    refused 1 'cannot write /dev/full' --plot /dev/full runs.csv seen.csv
}

test_a_closed_pipe_is_an_error_rather_than_a_signal() {
    sample 30000 0 1 >t.csv # more than a pipe holds
    { "$build/dci-weights" --outputs u t.csv field.csv 2>err; echo "status $?" >status; } | true
    has status 'status 1$'
    says '^ESS'
    says 'cannot write to standard output'
}

test_the_plot_is_bounded_and_names_stay_text() {
    sample 30000 0 1 | sed '1s/^a/<a\&b>/' >t.csv
    expect 0 --outputs u --plot f.svg t.csv field.csv
    has f.svg '>&#60;a&#38;b&#62;<'
    has f.svg '>observed<'
    has f.svg 'coloured by weight'
    [ "$(wc -c <f.svg)" -lt 250000 ] || fail "the panels take more than 50 KB each"
    paste -d, model.csv model.csv model.csv >t.csv
    expect 0 --outputs 3 --plot f.svg t.csv field.csv
    has f.svg 'Parameters: 6 of 8'
    refused 1 'cannot write none/f.svg' --plot none/f.svg runs.csv seen.csv
    refused 2 'needs a file' --plot - runs.csv seen.csv
    refused 2 'would overwrite runs.csv' --plot ./runs.csv runs.csv seen.csv
}

run_tests
