#!/bin/sh
# The file of runs, as stored data: the pinned sample, damage, and files that are not ours.
. tests/dci-weights/support.sh
make_parts
echoes='printf "u = %s\nv = %s\n"'

# Release 1.2 made format-1.csv, with these guesses, --ess 40 and a model that fails below a = -1
# and also prints their sum. Never regenerate it.
sample=${script%/*}/format-1.csv

test_the_pinned_sample_gives_its_answer_and_resumes() {
    expect 0 --json r.json --event 'sum>2.5' "$sample" parts.csv
    has out '^a,b,initial_weight,u,v,sum,run_status,weight$'
    near "$(average a)" 0.5 0.03
    near "$(average '(b - 2) ^ 2')" 0.04 0.012
    near "$(reported 'sum>' 4)" 0.5 0.15
    cp out answer
    has r.json '"kind": "study"' # a note, as it records no aim and is short of the default
    head -n 100 "$sample" >s.csv
    expect 3 --json r.json s.csv parts.csv
    has r.json '"kind": "study"'
    sed 's/,/;/g; s/\./,/g; s/^\(# dci.*\)/\1;;;/; s/$/\r/' "$sample" >s.csv
    study 0 s.csv parts.csv
    same out answer
    cp "$sample" s.csv
    study 3 --run "$echoes" --budget $(($(rows s.csv | wc -l) + 2)) s.csv parts.csv
    [ "$(diff "$sample" s.csv | grep -c '^[<>]')" -eq 3 ] || # the aim, and two runs
        fail "$(diff "$sample" s.csv)"
}

# The sample is worth between 40 and 400 runs.
test_a_file_is_held_to_the_last_aim_that_it_was_given() {
    cp "$sample" s.csv
    study 0 --run false --ess 40 s.csv parts.csv
    expect 0 s.csv parts.csv
    cp out answer
    study 3 --ess 400 s.csv parts.csv
    sed 's/,/;/g; s/\./,/g; s/^\(# dci.*\)/"\1";;;/; s/$/\r/' s.csv >saved.csv
    expect 0 saved.csv parts.csv
    same out answer
    study 3 --propose 5 --budget 100 s.csv parts.csv
    expect 3 s.csv parts.csv
    study 0 --propose 5 --ess 40 s.csv parts.csv
    expect 0 s.csv parts.csv
    study 3 --propose 5 --budget 100 s.csv parts.csv
    printf '# dci-weights aim ' >>s.csv
    expect 0 s.csv parts.csv
    same out answer
}

test_a_torn_end_loses_no_finished_run() {
    rm -f whole.csv
    study 3 --run "$echoes" --budget 4 whole.csv parts.csv
    size=$(wc -c <whole.csv)
    for kept in $((size - 1)) $((size - 3)) $((size - 9)) $((size - 60)) 100 70 30 9; do
        dd if=whole.csv of=s.csv bs="$kept" count=1 2>/dev/null
        study 3 --run "$echoes" --budget 4 s.csv parts.csv
        [ "$(grep 'ok$' s.csv)" = "$(rows whole.csv)" ] || fail "cut at $kept: $(cat s.csv)"
    done
    dd if=whole.csv of=s.csv bs=$((size - 9)) count=1 2>/dev/null
    expect 3 s.csv parts.csv
    says 'line 9: the row was cut short' && has_rows out 3
}

# untouched MESSAGE: s.csv is refused, and stays as it was.
untouched() {
    cp s.csv earlier
    study 1 --run "$echoes" s.csv parts.csv
    says "$1" && same s.csv earlier
}

test_other_files_are_refused_and_left_alone() {
    sed 's/uniform(0,7)/uniform(0,8)/' "$sample" >s.csv
    untouched 'other guesses: number 2 is b=uniform(0,8) there, and b=uniform(0,7) here'
    cat "$sample" earlier >s.csv
    untouched 'line [0-9]*: the runs from here on were made for other guesses'
    sed 3d "$sample" >s.csv
    untouched 'number 2 is none there'
    sed '1s/1/2/' "$sample" >s.csv
    untouched 'a later release'
    sed '6s/,1,/,-1,/' "$sample" >s.csv
    untouched 'line 6, column 3 (initial_weight)'
    sed '7s/^[^,]*/x/' "$sample" >s.csv
    untouched 'line 7, column 1 (a)'
    printf 'b,a,u,v\n1,2,2,1\n' | cat "$sample" - >s.csv
    untouched 'a header that lacks initial_weight'
    cp parts.csv s.csv
    untouched 'no column "a"'
    echo '# my notes' >s.csv
    untouched 'not a table of runs'
    echo 'my notes' >s.csv
    untouched s.csv
    made 100 3 a,b,u,v 'print normal(), 3 * uniform(), 1, 2' >s.csv
    untouched 'not drawn from --guess b=uniform(0,7)'
}

test_a_plain_table_starts_a_study() {
    printf %s "$(made 30 3 id,v,b,a,u 'a = normal(); b = 7 * uniform(); print "r" i, b, b, a, a' | tr , ';')" >s.csv
    cp s.csv earlier && echo >>earlier
    study 3 --run "$echoes" --budget 33 s.csv parts.csv
    head -n 31 s.csv | same - earlier || exit
    expect 3 s.csv parts.csv
    has out '^a,b,initial_weight,id,v,u,run_status,weight$'
    awk -F, 'NR > 1 && ($1 != $6 || $2 != $5 || $3 != 1) { exit 1 } END { exit NR != 34 }' out ||
        fail "wrong rows: $(cat out)"
}

test_the_cause_of_a_misfit_comes_before_the_end_of_the_study() {
    made 200 6 u,v 'print 0.5 + 0.1 * normal(), 20 + 0.2 * normal()' >far.csv
    cp "$sample" s.csv
    study 3 --run "$echoes" --ess 40 s.csv parts.csv far.csv
    expect 3 s.csv parts.csv far.csv
    grep '^warning' err | sed 1d >later
    has later 'the study stops at'
}

run_tests
