#!/bin/sh
# dci-weights --propose, and what the report says of a study's file afterwards.
. tests/dci-weights/support.sh
make_parts

# The outputs u = a and v = b go first, under a header of their own. Runs with a below -1 fail.
simulate() { awk -F, 'NR == 1 { print "v,u," $0; next } { print ($1 < -1 ? "," : $2 "," $1) "," $0 }'; }

test_the_loop_of_the_manual_ends_with_the_answer() {
    while study 0 --propose 100 --ess 150 s.csv parts.csv && [ -s out ]; do simulate <out >>s.csv; done
    says 'No more runs are needed'
    expect 0 --event 'u>1' --event 'b<=0.7' --json r.json --plot f.svg s.csv parts.csv
    near "$(reported ESS 2)" 225 75
    near "$(average '(a - 0.5) ^ 2')" 0.01 0.003
    says 'failed runs cluster where a is'
    # Before is the guess: P(a > 1 | a > -1) is 0.19, and the KS of v is that of U(0, 7) at 2.4.
    says '^a  *before  *0  *1  *-1\.6449  *0  *1\.6449$'
    near "$(reported 'u>1' 2)" 0.19 0.1
    says '^b<=0.7  *0\.1  *0 '
    near "$(reported 'v ' 2)" 0.63 0.12
    says '^a  *\(0\.9[5-9]\|1\.00\)$'
    cp out answer
    study 0 s.csv parts.csv
    same out answer
    study 3 --ess 5000 s.csv parts.csv
    says 'is not finished.*--run or --propose'
    study 3 --propose 5 --ess 5000 --budget 100 s.csv parts.csv
    [ ! -s out ] || fail "rows beyond the budget"
    grep -v '^#' answer | cut -d, -f1-5 >bare.csv
    expect 3 --skip-failed bare.csv parts.csv
    says 'initial_weight is not used as weights'
}

# The budget is too small for the aim, however well the runs are steered.
test_the_last_call_doubts_a_study_that_ended_short() {
    while "$build/dci-weights" --guess 'a=normal(0.5,0.2)' --guess 'b=normal(2,0.4)' --propose 130 \
        --budget 390 short.csv parts.csv >next 2>err && [ -s next ]; do simulate <next >>short.csv; done
    expect 3 --json r.json short.csv parts.csv
    [ "$(sed -n '/"warnings"/,/"notes"/s/.*"kind": //p' r.json)" = '"study",' ] || fail "$(cat err)"
    says 'where 400 is wanted.*--budget'
}

test_rows_are_the_same_until_some_are_appended_and_count_once() {
    study 0 --propose 40 t.csv parts.csv
    has out '^a,b,initial_weight$' && has_rows out 40 && cp out first
    study 0 --propose 40 t.csv parts.csv
    same out first
    rows first >>t.csv
    study 0 --propose 40 t.csv parts.csv
    says '^runs 40, failed 40'
    [ -z "$(cat out first | rows - | sort | uniq -d)" ] || fail "a row is proposed again"
    printf %s "$(rows first | awk -F, '{ print $0 "," $1 "," $2 }')" >>t.csv
    study 0 --propose 40 --budget 45 t.csv parts.csv
    says '^runs 40, failed 0' && says '40 rows repeat a run' && has_rows out 5
    simulate <out >>t.csv
    expect 3 t.csv parts.csv
    says 'not finished after 45 runs'
}

test_each_law_is_drawn_and_summed_up() {
    expect 0 --guess 'a=loguniform(1,100)' --guess 'b=lognormal(0,1)' --propose 2000 l.csv parts.csv
    near "$(rows out | awk -F, '$1 < 10 { n++ } $1 < 1 || $1 > 100 { n = -NR } END { print n }')" 1000 70
    head -n 41 out | simulate >>l.csv
    expect 3 l.csv parts.csv
    says '^a  *before  *21\.498  *24\.97  *1\.2589  *10  *79\.433$'
    says '^b  *before  *1\.6487  *2\.1612 '
    made 500 1 q 'print 1 + 99 * (i - 0.5) / n' >even.csv
    expect 0 --target 'q=loguniform(1,100)' even.csv
    near "$(average 'q < 10')" 0.5 0.03
}

test_an_output_that_is_named_like_a_guess_gets_its_own_column() {
    sed '1s/.*/A,b(out)/' parts.csv >like.csv
    study 0 --propose 5 like-runs.csv like.csv
    has like-runs.csv '^a,b,initial_weight,A,b(out)$'
    rows out | sed 's/$/,,/' >>like-runs.csv
    study 0 --propose 5 like-runs.csv like.csv
    says '^runs 5, failed 5'
}

test_a_simulator_that_finishes_nothing_is_stopped() {
    for _ in 1 2; do
        study 0 --propose 50 blank.csv parts.csv
        rows out | sed 's/$/,,/' >>blank.csv
    done
    cp out last
    study 1 --propose 50 blank.csv parts.csv
    says 'none of the 100 runs'
    simulate <last >>blank.csv
    study 0 --propose 50 blank.csv parts.csv
}

# Runs fail where a is below -1, far from the parts, and then also above 0.6, among them.
test_failures_are_blamed_on_their_own_parameter() {
    while study 0 --propose 200 --ess 500 f.csv parts.csv && [ -s out ]; do simulate <out >>f.csv; done
    expect 0 f.csv parts.csv
    says 'cluster where a is -.* to -1\..*no weight near'
    [ "$(grep -c cluster err)" -eq 1 ] || fail "$(grep cluster err)"
    awk -F, -v OFS=, '$2 ~ /^[0-9]/ && $2 > 0.6 && $2 < 0.7 && NR % 2 { $1 = $2 = "" } 1' f.csv >g.csv
    "$build/dci-weights" g.csv parts.csv >out 2>err
    says 'cluster where a is 0\.6.*biases' && says 'cluster where a is -'
    ! grep -q 'cluster where b' err || fail "b is blamed too"
}

run_tests
