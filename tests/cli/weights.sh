#!/bin/sh
# dci-weights as its users run it. Needs BUILD to name the folder that holds it.
# shellcheck disable=SC2317 # the tests are called by name, at the end

build=$(cd "${BUILD:-build}" && pwd) || exit 1
work=$build/cli-test.$$
mkdir "$work" && cd "$work" || exit 1
trap 'cd .. && rm -rf "$work"' EXIT

# ---- Checks ----

fail() {
    echo "$test_name: $*"
    misses=$((misses + 1))
}

# expect STATUS ARGUMENT...: runs the command, into the files out and err.
expect() {
    wanted=$1
    shift
    "$build/dci-weights" "$@" >out 2>err
    status=$?
    [ "$status" -eq "$wanted" ] || fail "status $status, not $wanted, for: $*: $(cat err)"
    case $wanted in 1 | 2) [ ! -s out ] || fail "output despite the error, for: $*" ;; esac
}

has() { grep -q -e "$2" "$1" || fail "no '$2' in: $(head -n 20 "$1")"; }
says() { has err "$1"; }
same() { cmp -s "$1" "$2" || fail "$1 and $2 differ"; }

# refused STATUS MESSAGE ARGUMENT...
refused() {
    refusal=$1 message=$2
    shift 2
    expect "$refusal" "$@"
    says "$message"
}

# weights_are "W1 W2 ...": the last column of out, within 1e-11, as references have 12 digits.
weights_are() {
    awk -F, -v list="$1" 'BEGIN { n = split(list, w, " ") }
        NR > 1 && !(($NF - w[NR - 1]) ^ 2 < 1e-22 && $NF ~ /^[0-9]/) { bad = 1 }
        END { exit bad || NR != n + 1 }' out || fail "weights are not $1: $(cat out)"
}

# ---- Tables ----

# Each observation splits its mass linearly between its neighbours, which gives $split.
printf 'run,a,q\nr1,10,0\nr2,20,1\nr3,30,3\nr4,40,4\n' >runs.csv
printf 'q\n0.5\n2\n2.5\n4\n' >seen.csv
split='0.125 0.3125 0.3125 0.25'

printf 'x,y\n.1,.2\n.3,.8\n.5,.5\n.7,.1\n.9,.9\n' >five.csv
printf 'x,y\n.2,.3\n.4,.6\n.6,.4\n.45,.55\n' >four.csv

# sample N LOW WIDTH: evenly spread points of a square, and two outputs of each.
sample() {
    LC_ALL=C awk -v n="$1" -v low="$2" -v width="$3" 'BEGIN {
        print "a,b,u,v"
        for (i = 1; i <= n; i++) {
            a = low + width * (i * 0.7548776662 % 1)
            b = low + width * (i * 0.5698402910 % 1)
            printf "%.6f,%.6f,%.6f,%.6f\n", a, b, a + b, a - b / 2
        }
    }'
}
sample 600 0 1 >model.csv
sample 300 0.25 0.5 | cut -d, -f3,4 >field.csv

# ---- Output and report ----

the_table_comes_back_with_its_weights() {
    expect 0 --method naive runs.csv seen.csv
    printf 'run,a,q,weight\nr1,10,0,0.125\nr2,20,1,0.3125\nr3,30,3,0.3125\nr4,40,4,0.25\n' >wanted
    same out wanted
}

# The figures are worked out from $split: 1 / sum of squares is 3.66, and the mean of a is 26.875.
the_report_has_the_fit_and_each_parameter() {
    expect 0 --method naive runs.csv seen.csv
    says '^ESS  *3\.7 '
    says '^uncovered  *0\.0000 '
    says '^simd  *[a-z][a-z]*[0-9]*$'
    says '^q  *0\.2500  *0\.3125$'
    says '^a  *before  *25  *11\.18  *10  *20  *40$'
    says '^  *after  *26\.875  *9\.8226  *10  *30  *40$'
    ! grep -q '^run ' err || fail "a text column is summarised"
}

progress_is_shown_only_on_a_terminal() {
    expect 0 --method naive model.csv field.csv
    ! grep -q 'reading the tables' err || fail "progress went to a file"
    script -qec true /dev/null >err 2>&1 || return 0 # util-linux can lend a terminal
    script -qec "'$build/dci-weights' --method naive model.csv field.csv >out" /dev/null >err
    says 'reading the tables.*: [0-9][0-9]*%'
}

summaries_survive_extreme_sizes() {
    printf 'big,small,near,q\n1e300,1e-300,1000001,0\n3e300,3e-300,1000003,4\n' >t.csv
    printf 'q\n0\n4\n' >o.csv
    expect 0 --method naive t.csv o.csv
    says '^big  *before  *2e+300  *1e+300 '
    says '^small  *before  *2e-300  *1e-300 '
    says '^near  *before  *1000002  *1 '
}

a_parameter_with_a_gap_is_named_but_does_not_stop_the_run() {
    sed 's/r2,20/r2,n\/a/' runs.csv >t.csv
    expect 0 --method naive t.csv seen.csv
    weights_are "$split"
    says 'no summary: t.csv, line 3, column 2 (a): "n/a"'
}

uncovered_observations_give_a_warning_and_the_table() {
    printf 'q\n1\n3\n400\n500\n' >o.csv
    expect 3 --method naive runs.csv o.csv
    weights_are '0 0.25 0.25 0.5'
    says '^warning: '
}

a_failed_write_is_an_error() {
    "$build/dci-weights" runs.csv seen.csv >&- 2>err
    [ $? -eq 1 ] || fail "a closed output went unseen"
    says 'cannot write to standard output'
    [ -w /dev/full ] || return 0
    "$build/dci-weights" runs.csv seen.csv >/dev/full 2>err
    [ $? -eq 1 ] || fail "a full disk went unseen"
    refused 1 'cannot write /dev/full' --plot /dev/full runs.csv seen.csv
}

a_closed_pipe_is_an_error_rather_than_a_signal() {
    sample 30000 0 1 >t.csv # more than a pipe holds
    { "$build/dci-weights" --outputs u t.csv field.csv 2>err; echo "status $?" >status; } | true
    has status 'status 1$'
    says '^ESS'
    says 'cannot write to standard output'
}

the_plot_is_bounded_and_names_stay_text() {
    sample 30000 0 1 | sed '1s/^a/<a\&b>/' >t.csv
    expect 0 --outputs u --plot f.svg t.csv field.csv
    has f.svg '>&#60;a&#38;b&#62;<'
    has f.svg '>observed<'
    has f.svg 'coloured by weight'
    [ "$(wc -c <f.svg)" -lt 250000 ] || fail "five panels take more than 50 KB each"
    paste -d, model.csv model.csv model.csv >t.csv
    expect 0 --outputs 3 --plot f.svg t.csv field.csv
    [ "$(grep -c '>Parameter<' f.svg)" -eq 6 ] || fail "not six of the eleven parameters"
    has f.svg 'at most six'
    refused 1 'cannot write none/f.svg' --plot none/f.svg runs.csv seen.csv
    refused 2 'needs a file' --plot - runs.csv seen.csv
    refused 2 'would overwrite runs.csv' --plot ./runs.csv runs.csv seen.csv
}

# ---- Columns ----

tables_in_other_forms_give_the_same_output() {
    expect 0 model.csv field.csv
    mv out wanted
    { printf 'Runs, May\r\n\r\n' && tr ',.' ';,' <model.csv | tr '\n' '\r'; } >t.csv
    awk -F, '{ print (NR == 1 ? "# V U" : $2 " " $1) }' field.csv >o.csv
    expect 0 t.csv - <o.csv
    same out wanted
    says 't.csv: 600 rows, decimal commas, header on line 3'
}

outputs_pair_by_name_in_any_order() {
    printf 'id, Y ,X\na,.3,.2\nb,.6,.4\nc,.4,.6\nd,.55,.45\n' >o.csv
    expect 0 --method naive five.csv o.csv
    weights_are '0.198581576708 0.160594002572 0.547379434692 0.080486262344 0.012958723683'
    says 'not used in the observed table: id$'
}

mismatched_columns_are_refused() {
    printf 'q,p\n1,2\n' >o.csv
    refused 1 'runs.csv has no column "p" .*line 1 has "run", "a", "q"' runs.csv o.csv
    printf 'q,q\n1,2\n' >o.csv
    refused 1 'o.csv, line 1: more than one column is called "q"' runs.csv o.csv
    refused 1 'o.csv, line 1: more than one column is called "q"' o.csv seen.csv
    printf 'q,Q\n1,2\n' >o.csv
    refused 1 'q is chosen twice' runs.csv o.csv
    refused 1 'no column "4" for --outputs' --outputs 4 runs.csv seen.csv
    refused 1 'it has 1, for 2' --outputs x,y five.csv seen.csv
    printf 'a,b,c,d,e,f,g,h,i,j\n1,2,3,4,5,6,7,8,9,0\n' >t.csv
    refused 1 '"h" and 2 more$' t.csv seen.csv
    refused 1 'cannot [a-z]* \.: ' . seen.csv
    refused 1 'cannot open none.csv' none.csv seen.csv
}

the_outputs_flag_picks_columns_and_allows_no_header() {
    sed 1d runs.csv >t.csv
    sed 1d seen.csv >o.csv
    refused 1 'no header.*--outputs' runs.csv o.csv
    refused 1 'it has 3 columns and no header' --outputs q t.csv o.csv
    expect 0 --method naive --outputs 3 t.csv o.csv
    weights_are "$split"
    has out '^column1,column2,column3,weight$'
    printf 'hour,q\n9,0.5\n10,2\n11,2.5\n12,4\n' >o.csv
    expect 0 --method naive --outputs q runs.csv o.csv
    weights_are "$split"
    sed 's/q/gauge/' seen.csv >o.csv
    expect 0 --method naive --outputs q runs.csv o.csv
    says '^q = gauge '
    printf '0\n1.5\n2.5\n' >o.csv
    expect 0 --method naive --outputs q runs.csv o.csv
    says 'line 1 is read as data'
}

weight_columns_are_used_only_on_request() {
    printf 'q,weight\n0,1\n0,3\n4,1\n' >t.csv
    printf 'q,n\n0,4\n4,1\n' >o.csv
    expect 0 --method naive --observed-weight n t.csv o.csv
    weights_are '0.4 0.4 0.2'
    has out '^q,input_weight,weight$'
    says 'a parameter unless you give --predicted-weight'
    expect 0 --method naive --observed-weight 2 --predicted-weight weight t.csv o.csv
    weights_are '0.2 0.6 0.2'
    refused 1 'give --observed-weight' runs.csv t.csv
    printf 'q,n\n0,4\n4,-1\n' >o.csv
    refused 1 'line 3, column 2 (n): "-1" is a negative' --skip-failed --observed-weight n t.csv o.csv
    printf 'q,n\n0,0\n4,0\n' >o.csv
    refused 1 'every weight in n is zero' --observed-weight n t.csv o.csv
}

# ---- Values ----

failed_runs_are_refused_or_skipped() {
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

only_remarks_may_be_left_off_a_row() {
    printf 'q,a,remark\n0,1,ok\n1,2\n3,3,\n4,4,ok\n' >t.csv
    expect 0 --method naive t.csv seen.csv
    weights_are "$split"
    printf 'q a remark\n0 1 ok\n2 ok\n4 4 ok\n' >t.csv
    refused 1 'line 3: the row ends after 2 of 3 fields' t.csv seen.csv
}

ambiguous_numbers_are_never_skipped() {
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

a_total_is_not_taken_for_a_sample() {
    { cat runs.csv && echo 'Total,100,8'; } >t.csv
    refused 1 'line 6, column 1 (run): "Total" looks like a summary' t.csv seen.csv
    printf 'q\n0.1\n0.2\n0.3\n0.4\n0.5\n0.6\n0.7\n2.8\n' >o.csv
    expect 3 --method naive runs.csv o.csv
    says 'line 9.*is the sum of the rows above'
}

a_row_number_is_not_matched_silently() {
    awk 'BEGIN { print "id,q"; for (i = 1; i <= 9; i++) print i "," i * i % 7 }' >ids.csv
    expect 3 ids.csv ids.csv
    says 'the output id just counts the rows'
    expect 0 --outputs q ids.csv ids.csv
}

# ---- Flags ----

the_criterion_and_its_box_reach_the_solver() {
    expect 0 --method=naive --criterion=corner --box 0:1,0:1 five.csv four.csv
    weights_are '0.191929372537 0.168126705062 0.571131403456 0.068812518945 0'
    refused 1 'it has 1, for 2' --box 0:1 five.csv four.csv
    refused 1 'line 3, column 2 (y): ".8" lies outside --box' --box 0:1,0:0.5 five.csv four.csv
}

# Cells at 0.5 and 3.5 get 11/24 and 13/24 of seen.csv; cells at 0 and 4, 7/16 and 9/16.
cells_can_be_a_grid_or_given() {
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

each_tuning_flag_has_an_effect() {
    changes '--cells kmeans --bins 30' --seed 18446744073709551615
    says 'cells 30'
    changes '--method smooth' --smoothing 10
    changes '--method density' --bandwidth 0.5
    says 'mean ratio'
    changes '--method density --outputs u' --bandwidth silverman
    changes '--method naive' --matrix-limit 1K
    expect 3 --method naive --max-iterations 1 model.csv field.csv
}

mistakes_in_the_flags_are_usage_errors() {
    refused 2 'two tables are needed' runs.csv
    refused 2 'is a third' runs.csv seen.csv seen.csv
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

a_file_over_the_limit_is_refused() {
    sample 3000 0 1 >t.csv
    dd if=seen.csv of=t.csv bs=1024 seek=1048576 conv=notrunc 2>err # a hole, which takes no disk
    refused 1 'larger than 1 GiB' t.csv seen.csv
    rm t.csv
}

help_and_version_go_to_standard_output() {
    expect 0 --help
    has out '^Usage: dci-weights'
    awk 'length > 80 { exit 1 }' out || fail "the help is wider than 80 columns"
    expect 0 --version
    has out '^dci-weights [0-9][0-9]*\.[0-9][0-9]*\.[0-9][0-9]*$'
    cp seen.csv ./-h
    expect 0 --method naive -- runs.csv -h
    weights_are "$split"
}

passed=0 failed=0
for test_name in \
    the_table_comes_back_with_its_weights \
    the_report_has_the_fit_and_each_parameter \
    progress_is_shown_only_on_a_terminal \
    summaries_survive_extreme_sizes \
    a_parameter_with_a_gap_is_named_but_does_not_stop_the_run \
    uncovered_observations_give_a_warning_and_the_table \
    a_failed_write_is_an_error \
    a_closed_pipe_is_an_error_rather_than_a_signal \
    the_plot_is_bounded_and_names_stay_text \
    tables_in_other_forms_give_the_same_output \
    outputs_pair_by_name_in_any_order \
    mismatched_columns_are_refused \
    the_outputs_flag_picks_columns_and_allows_no_header \
    weight_columns_are_used_only_on_request \
    failed_runs_are_refused_or_skipped \
    only_remarks_may_be_left_off_a_row \
    ambiguous_numbers_are_never_skipped \
    a_total_is_not_taken_for_a_sample \
    a_row_number_is_not_matched_silently \
    the_criterion_and_its_box_reach_the_solver \
    cells_can_be_a_grid_or_given \
    each_tuning_flag_has_an_effect \
    mistakes_in_the_flags_are_usage_errors \
    a_file_over_the_limit_is_refused \
    help_and_version_go_to_standard_output; do
    misses=0
    "$test_name" </dev/null || fail "did not finish"
    if [ "$misses" -eq 0 ]; then passed=$((passed + 1)); else failed=$((failed + 1)); fi
done
echo "$passed passed, $failed failed"
[ "$failed" -eq 0 ]
