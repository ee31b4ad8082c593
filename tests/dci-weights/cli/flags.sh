#!/bin/sh
# The flags of dci-weights that reach the solver, and mistakes in them.
. tests/dci-weights/support.sh

test_the_criterion_and_its_box_reach_the_solver() {
    expect 0 --method=naive --criterion=corner --box 0:1,0:1 five.csv four.csv
    weights_are '0.191929372537 0.168126705062 0.571131403456 0.068812518945 0'
    refused 1 'it has 1, for 2' --box 0:1 five.csv four.csv
    refused 1 'line 3, column 2 (y): ".8" lies outside --box' --box 0:1,0:0.5 five.csv four.csv
}

# Cells at 0.5 and 3.5 get 11/24 and 13/24 of seen.csv; cells at 0 and 4, 7/16 and 9/16.
test_cells_can_be_a_grid_or_given() {
    expect 0 --cells grid --bins 2 --range -1:5 runs.csv seen.csv
    weights_are '0.229166666667 0.229166666667 0.270833333333 0.270833333333'
    refused 1 ' --range' --cells grid --range 8:9 runs.csv seen.csv
    printf 'Q\n0\n4\n' >c.csv
    expect 0 --centres c.csv runs.csv seen.csv
    weights_are '0.21875 0.21875 0.28125 0.28125'
}

# changes "FLAGS" MORE...: the further flags give other weights than FLAGS alone.
changes() {
    flags=$1
    shift
    # shellcheck disable=SC2086 # several words
    "$build/dci-weights" $flags model.csv field.csv >before 2>err
    # shellcheck disable=SC2086
    "$build/dci-weights" $flags "$@" model.csv field.csv >after 2>err
    if [ ! -s before ] || [ ! -s after ] || cmp -s before after; then fail "$* has no effect"; fi
}

test_each_tuning_flag_has_an_effect() {
    changes '--cells kmeans --bins 30' --seed 18446744073709551615
    says 'cells 30'
    changes '--method smooth' --smoothing 10
    changes '--method density' --bandwidth 0.5
    says 'mean ratio'
    changes '--method density --outputs u' --bandwidth silverman
    changes '--method naive' --matrix-limit 1K
    expect 3 --method naive --max-iterations 1 model.csv field.csv
}

test_mistakes_in_the_flags_are_usage_errors() {
    refused 2 'two tables are needed' runs.csv
    refused 2 'second observed table needs --method entropy' --method naive runs.csv seen.csv seen.csv
    refused 2 'only one table can come from standard input' - -
    while read -r cause flags; do
        # shellcheck disable=SC2086 # several words
        refused 2 "$cause" runs.csv seen.csv $flags
    done <<'END'
unknown --bin 3
twice --bins 3 --bins 4
needs --bins
needs --plot --skip-failed
no.value --skip-failed=yes
not."0" --bins 0
not."-1" --seed -1
not."3x" --bins 3x
such.as --matrix-limit 99999999999G
naive --method best
positive --method smooth --smoothing nan
LOW:HIGH --box 1:0
LOW:HIGH --box 0:inf
LOW:HIGH --box 0:1e999
LOW:HIGH --box 0:1,
point.or.comma --decimal .
not.apply --smoothing 2
not.apply --method naive --bins 2
not.apply --centres runs.csv --bins 2
cells.grid --range 0:1
END
}

test_a_file_over_the_limit_is_refused() {
    sample 3000 0 1 >t.csv
    dd if=seen.csv of=t.csv bs=1024 seek=1048576 conv=notrunc 2>err # a hole, which takes no disk
    refused 1 'larger than 1 GiB' t.csv seen.csv
    rm t.csv
}

test_help_and_version_go_to_standard_output() {
    expect 0 --help
    has out '^Usage: dci-weights'
    awk 'length > 80 { exit 1 }' out || fail "the help is wider than 80 columns"
    expect 0 --version
    has out '^dci-weights [0-9][0-9]*\.[0-9][0-9]*\.[0-9][0-9]*$'
    cp seen.csv ./-h
    expect 0 --method naive -- runs.csv -h
    weights_are "$split"
}

run_tests
