#!/bin/sh
# dci-weights --run: the runs that it starts, what it reads of them, and how they fail or stop.
# shellcheck disable=SC2016 # the models are shell programs
. tests/dci-weights/support.sh
make_parts
echoes='printf "u = %s\nv = %s\n"'

# model PROGRAM: a model that runs the program, and then prints its parameters as u and v. Its parent
# is the command, and $n counts the runs of a single job.
model() {
    rm -rf s.csv first
    echo 0 >count
    printf 'read -r n <count; n=$((n + 1)); echo $n >count\n%s\necho "u = $1"; echo "v = $2"\n' "$1" >model.sh
}
run='exec sh model.sh'

# Whatever outlives the call holds descriptor 3, and writes to it in the end.
leaves_nothing() {
    left=$("$@" 3>&1) || fail "$left"
    [ -z "$left" ] || fail "$left"
}
lingers='(trap "" TERM; sleep 20; echo "a child lived on" >&3) &'

test_a_study_finds_the_parts_and_a_higher_ess_adds_runs() {
    rm -f s.csv
    study 0 --run "$echoes" --ess 60 s.csv parts.csv
    near "$(reported ESS 2)" 110 50
    near "$(average a)" 0.5 0.03
    near "$(average '(b - 2) ^ 2')" 0.04 0.012
    says '^b  *before  *3\.5  *2\.0207  *0\.35  *3\.5  *6\.65$'
    cp s.csv earlier && cp out answer
    study 0 --run false --ess 60 s.csv parts.csv
    same s.csv earlier && same out answer
    study 3 --run "$echoes" --ess 1000 --budget $(($(rows s.csv | wc -l) + 5)) s.csv parts.csv
    says '^warning: .*where 1000 is wanted. Raise --budget'
    has_rows s.csv $(($(rows earlier | wc -l) + 5))
    [ -z "$(rows s.csv | sort | uniq -d)" ] || fail "a run is repeated"
    rows s.csv | awk -F, '$1 != $4 || $2 != $5 { exit 1 }' || fail "a number lost digits"
}

test_values_are_picked_out_of_what_is_printed() {
    model 'printf "Total time = 3\nStack = 0 bytes.\nU = 9\r\nfall   =  1.5D+01 targ= 2\nv(out) = 4\n"
        echo "w = 7" >&2; [ $n -lt 3 ] || echo "late=$n"; read -r typed && exit 1
        printf "U = %s\nV=%s" "$1" "$2"; exit'
    echo typed | study 3 --run "$run" --budget 4 s.csv parts.csv || exit
    has out '^a,b,initial_weight,u,v,fall,v(out),run_status,late,weight$'
    awk -F, 'NR > 1 && !($1 == $4 && $2 == $5 && $6 == 15 && $7 == 4 && $9 == (NR < 4 ? "" : NR - 1)) { exit 1 }
        END { exit NR != 5 }' out || fail "wrong values: $(cat out)"
}

test_failed_runs_are_kept_with_their_cause() {
    model 'case $n in 1) exit 4 ;; 3) echo "u = 1"; echo "v = nan"; exit ;; 4) kill -KILL $$ ;;
        5) set -- -999 1 ;; esac'
    study 3 --run "$run" --failed-value -999 --budget 8 s.csv parts.csv
    [ "$(rows s.csv | cut -d, -f6 | tr '\n' /)" = \
        'exit 4/ok/no value for v/signal 9/no value for u/ok/ok/ok/' ] || fail "$(cat s.csv)"
    has out ',1,,,exit 4,0$'
}

test_a_model_that_always_fails_stops_at_once_and_leaves_no_file() {
    model 'echo "no licence" >&2; echo started; exit 2'
    study 1 --run "$run" s.csv parts.csv
    says 'failed (exit 2)' && says '^    no licence$' && says '^    started$'
    has count '^20$' && says 'exit with 0.*narrow the guess.*--seed'
    study 1 --run 'sleep 20; :' --timeout 0.05 --budget 1 s.csv parts.csv
    says 'raise --timeout'
    study 1 --run ./absent s.csv parts.csv
    says 'the first run failed.*could not start'
    study 1 --run 'echo u = 1; :' --budget 2 s.csv parts.csv
    says 'no value for v' && says 'must print "name = value"'
    [ ! -e s.csv ] || fail "a file is left"
}

test_a_timeout_ends_the_run_and_its_children() {
    model "mkdir first 2>/dev/null && { $lingers wait; }"
    leaves_nothing study 3 --run "$run" --timeout 0.4 --jobs 2 --budget 6 s.csv parts.csv
    has s.csv ',,,timeout$'
}

test_a_slow_run_holds_up_no_other_and_is_waited_for() {
    model 'if mkdir first 2>/dev/null; then
        i=0; until [ "$(grep -c ok$ s.csv)" -eq 7 ]; do [ $((i += 1)) -lt 5000 ] || exit 1; done; fi'
    study 3 --run "$run" --jobs 2 --budget 8 s.csv parts.csv
    [ "$(grep -c 'ok$' s.csv)" -eq 8 ] || fail "$(cat s.csv)"
}

# The first run finishes only after 20 others have failed.
test_quick_failures_do_not_stop_a_slow_run() {
    model 'mkdir first 2>/dev/null || { echo >>first/failed; exit 1; }
        i=0; until [ "$(wc -l <first/failed)" -ge 20 ]; do [ $((i += 1)) -lt 5000 ] || exit 1; done'
    study 3 --run "$run" --jobs 2 --budget 23 s.csv parts.csv
    has_rows s.csv 23 && has s.csv 'ok$'
}

test_a_flood_of_output_is_passed_over() {
    model '[ $n -gt 1 ] || awk "BEGIN { for (i = 0; i < 1500; i++) print \"x\" i, \"=\", i
        for (i = 0; i < 3000; i++) printf \"%1000s\", \"u = 1\"; print \"\" }"'
    study 3 --run "$run" --budget 2 s.csv parts.csv
    has s.csv ',x999,run_status$'
    [ "$(grep -c 'ok$' s.csv)" -eq 2 ] || fail "a run is lost"
}

test_a_stop_or_a_kill_resumes_with_the_same_runs() {
    rm -f whole.csv
    study 3 --run "$echoes" --budget 9 whole.csv parts.csv
    model "case \$n in 4) $lingers kill -TERM \$PPID; wait ;; 7) kill -KILL \$PPID; exit ;; esac"
    leaves_nothing study 143 --run "$run" --budget 9 s.csv parts.csv
    says 'stopped with 3 runs'
    study 137 --run "$run" --budget 9 s.csv parts.csv
    has_rows s.csv 5
    study 3 --run "$run" --budget 9 s.csv parts.csv
    same s.csv whole.csv
}

test_a_full_disk_leaves_whole_rows() {
    rm -f s.csv
    (ulimit -f 1 && study 1 --run "$echoes" s.csv parts.csv) || exit
    says 'cannot write s.csv.*resumes'
    [ "$(tail -c 4 s.csv)" = ,ok ] || fail "the last row is torn"
    study 3 --run "$echoes" --budget 20 s.csv parts.csv
    has_rows s.csv 20
}

test_a_closed_output_does_not_end_up_in_the_file() {
    rm -f s.csv
    "$build/dci-weights" --guess 'a=normal(0,1)' --propose 3 s.csv parts.csv >&- 2>err
    says 'cannot write to standard output' && has_rows s.csv 0
}

test_a_second_call_is_refused() {
    model "[ \$n -ne 2 ] || '$build/dci-weights' --guess 'a=normal(0,1)' --propose 1 s.csv parts.csv 2>second"
    study 3 --run "$run" --budget 3 s.csv parts.csv
    has second 'another call is writing s.csv'
}

test_readings_may_be_piped_and_a_terminal_shows_the_progress() {
    rm -f s.csv
    study 3 --run "$echoes" --budget 3 s.csv - <parts.csv
    script -qec true /dev/null >err 2>&1 || return 0 # util-linux can lend a terminal
    model :
    script -qec "'$build/dci-weights' --guess 'a=normal(0,1)' --guess 'b=normal(0,1)' --run '$run' \
        --budget 3 s.csv parts.csv >out" /dev/null >err
    says 'runs 2, failed 0, ESS 0 of 400'
}

test_mistakes_in_the_flags_are_usage_errors() {
    refused 2 '--run needs --guess' --run true s.csv parts.csv
    while read -r cause flags; do
        # shellcheck disable=SC2086 # several words
        study 2 s.csv parts.csv $flags
        says "$cause"
    done <<'END'
jobs.needs.--run --jobs 2
run.does.not.go --run true --propose 1
plot.does.not.go --propose 1 --plot f.svg
twice.for.a --guess a=normal(1,1)
or.loguniform --guess c=mean(1,1)
LOW.above.0 --guess c=loguniform(0,1)
another.name --guess initial_weight=normal(0,1)
another.name --guess 12=normal(0,1)
needs.--method.entropy --method binned
END
    study 2 --run true - parts.csv
    study 2 --run true parts.csv parts.csv
    study 2 --propose 1 out parts.csv
    says 'another file'
}

test_a_name_that_is_only_like_a_guess_is_another_column() {
    for name in A 'a(in)'; do
        model "echo '$name =' \$2; echo 'B = 7'; exit"
        cut -d, -f2 parts.csv | sed "1s/.*/$name/" >like.csv
        study 3 --run "$run" --budget 3 --event 'B>6.99' s.csv like.csv
        has out "^a,b,initial_weight,$name,B,run_status,weight$"
        says '^B>6.99  *1 '
        expect 3 s.csv like.csv
        says "^paired  *$name (column 4)"
    done
    sed '1s/.*/b [mm]/' like.csv >other.csv
    expect 3 s.csv other.csv
    says '^paired  *b (column 2)'
    sed '1s/.*/b(out)/' like.csv >other.csv
    model 'echo "u = $1"; exit'
    study 3 --run "$run" --budget 3 --target 'u=normal(0,1)' s.csv
    refused 1 'no column "b(out)"' s.csv other.csv
}

test_units_and_several_values_on_a_line_are_read() {
    sed '1s/.*/u [mV],v/' parts.csv >units.csv
    model 'echo "u = $1mV, v = $2; life = 3 h"; echo "i(a,b) = 2,5 A at= 1"; printf "a = %.6g\n" "$1"; exit'
    study 3 --run "$run" --budget 2 s.csv units.csv
    study 3 --run "$run" --budget 3 s.csv units.csv
    has out '^a,b,initial_weight,u \[mV\],v,life \[h\],"i(a,b) \[A\]",run_status,weight$'
    [ "$(awk -F, '$1 == $4 && $2 == $5 && $6 == 3 && $7 == 2.5' out | wc -l)" -eq 3 ] || fail "$(cat out)"
}

test_an_output_with_no_unit_takes_the_first_that_is_printed() {
    model 'echo "u = $1 mV"; echo "v = $2"; exit'
    study 3 --run "$run" --budget 2 s.csv parts.csv
    study 3 --run "$run" --budget 3 s.csv parts.csv
    has out '^a,b,initial_weight,u \[mV\],v,run_status,weight$' && has_rows s.csv 3
    echo 'echo "u = $1 V"; echo "v = $2"' >model.sh
    study 1 --run "$run" --budget 4 s.csv parts.csv
    says 'is in mV' && has_rows s.csv 3
}

# The third run prints the line, both in the first call and as the first of a later one.
test_a_value_that_would_be_stored_wrongly_stops_the_study() {
    sed '1s/.*/u [us],v/' parts.csv >units.csv
    while IFS='|' read -r line cause; do
        model "printf 'u = %s us\nv = %s\nlife = 3 m\n' \$1 \$2 >usual; [ \$n -ge 3 ] || exec cat usual
            grep -v '^${line%% *} ' usual; echo '$line'; exit"
        for _ in first later; do
            study 1 --run "$run" --budget 5 s.csv units.csv
            says "$cause" && has_rows s.csv 2
        done
    done <<'END'
u = 1.1 ms|u with "ms", but the column "u .us." is in us
v = 1 234.5|v with "234.5"
v = 1,234|v with
v = 2 e-3|v with "e-3"
v = 20mV|v with "mV", but the column "v" has no unit
v [mV] = 20|with "mV"
life = 3|life with no unit
life = 3 M|life with "M"
b = 70|b = 70, but that is a --guess
b [mm] = 70|= 70, but that is a --guess
END
}

test_a_mistyped_event_is_found_after_the_first_finished_run() {
    model '[ $n -gt 1 ] || exit 1; echo "life = 3"'
    study 1 --run "$run" --budget 9 --event 'life>1' --event '6>1' --event 'lfie>1' s.csv parts.csv
    says 'event lfie>1 names no' && has_rows s.csv 2
}

test_a_tiny_budget_is_said_to_be_spent() {
    rm -f s.csv
    study 3 --run "$echoes" --budget 2 s.csv parts.csv
    says '^warning: the study has spent its budget of 2 runs'
}

test_a_name_with_brackets_may_have_a_unit_too() {
    sed '1s/.*/v(in) [V],v(out) [V]/' parts.csv >units.csv
    model 'echo "v(in) = $1"; echo "v(out) = $2 V"; exit'
    study 3 --run "$run" --budget 2 s.csv units.csv
    [ "$(rows s.csv | awk -F, '$1 == $4 && $2 == $5 && NF == 6' | wc -l)" -eq 2 ] || fail "$(cat s.csv)"
}

run_tests
