#!/bin/sh
# Exact copies of a run count once, and draws that are equal by chance do not.
. tests/dci-weights/support.sh

sample 150 0 1 >once.csv

# copied COUNT: once.csv with an id, and each row as often as this expression in NR says.
copied() {
    awk "NR == 1 { print \$0 \",serial\"; next } { for (k = 0; k < $1; k++) print \$0 \",\" ++id }" once.csv
}

# figures: the report, less the lines about the files and the id.
figures() { grep -e '^verdict' -e '^ESS' -e '^uncovered' -e '^  *after' -e '^  *+/-' err; }

test_copies_give_the_figures_of_the_distinct_runs() {
    expect 0 --replicates 3 once.csv field.csv
    figures >wanted
    has wanted '+/-'
    mean=$(average 'a * b')
    copied 20 >many.csv
    expect 0 --parameters a,b --replicates 3 many.csv field.csv
    figures >found
    same found wanted
    says '^note: 2850 of the 3000 rows of many.csv are copies, so there are only 150 runs'
    near "$(average 'a * b')" "$mean" 1e-6
    [ "$(sed 1d out | cut -d, -f1,6 | uniq -c | grep -c '^ *20 ')" -eq 150 ] || fail "copies differ"
    ! grep -q skipped err || fail "copies are called skipped: $(cat err)"
}

test_unequal_copies_act_as_initial_weights() {
    awk '{ print $0 "," (NR == 1 ? "w" : 1 + NR % 4) }' once.csv >weighted.csv
    expect 0 --predicted-weight w weighted.csv field.csv
    figures >wanted
    copied '1 + NR % 4' >many.csv
    expect 0 --parameters a,b many.csv field.csv
    figures >found
    same found wanted
}

test_copies_share_by_their_own_initial_weights() {
    awk 'NR == 1 { print $0 ",w,rep"; next } { print $0 ",1,1"; print $0 ",3,2" }' once.csv >many.csv
    echo '0.5,0.5,,,1,1' >>many.csv
    expect 0 --predicted-weight w --skip-failed --json r.json many.csv field.csv
    near "$(average 'w == 3')" 0.75 1e-6
    has r.json '"copies": 150'
    has r.json '"skipped": 1'
}

test_copies_are_found_with_one_parameter() {
    made 100 1 a,u 'a = uniform(); for (k = 0; k <= i % 3; k++) print a, a' >many.csv
    expect 0 --target 'u=uniform(0.2,0.8)' many.csv
    says 'only 100 runs'
}

test_copies_may_differ_in_a_column_that_changes_no_output() {
    expect 0 --parameters a,b once.csv field.csv
    figures >wanted
    copied 5 | awk 'NR == 1 { print "runtime," $0; next } { print NR * 0.618 % 1 "," $0 }' >many.csv
    expect 0 --parameters a,b many.csv field.csv
    figures >found
    same found wanted
    copied 5 | awk 'NR == 1 { print $0 ",iter,runtime"; next } { print $0 "," NR % 5 "," NR * 0.618 % 1 }' >many.csv
    expect 0 many.csv field.csv
    says 'only 150 runs'
}

# b is 1, 2, 3, 4 or 5 whatever the weights, which gives a mean of 3 and a variance of 2.
test_an_idle_parameter_of_a_grid_keeps_its_distribution() {
    for levels in 20 60; do
        made $levels 1 a,b,u "for (b = 1; b <= 5; b++) print i / $levels, b, i / $levels" >grid.csv
        expect 0 --event 'b>3' --resample 4000 --json r.json --target 'u=uniform(0.3,0.7)' grid.csv
        has r.json "\"copies\": $((levels > 50 ? 4 * levels : 0))"
        near "$(awk '$1 == "after" { x = $2 } END { print x }' err)" 3 1e-4
        near "$(awk '$1 == "after" { x = $3 } END { print x }' err)" 1.4142 1e-4
        near "$(reported 'b>3' 4)" 0.4 1e-3
        near "$(awk -F, 'NR > 1 && $2 > 3 { n++ } END { print n / 4000 }' out)" 0.4 0.025
    done
}

# In the second table z is an output that was not observed, and saturates with u.
test_a_column_that_changes_some_outputs_keeps_runs_apart() {
    made 60 1 a,b,u 'a = uniform(); for (k = 0; k < 10; k++) { b = uniform(); print a, b, (a > b ? a : b) }' >t.csv
    made 600 1 z,u,a 'a = uniform(); u = a < 0.2 ? 0.2 : a; print exp(u), u, a' >piled.csv
    for file in t.csv piled.csv; do
        expect 0 --target 'u=uniform(0.5,0.9)' $file
        says 'of the 600 runs'
    done
}

# counts_every_row N HEADER PROGRAM
counts_every_row() {
    made "$1" 1 "$2" "$3" >t.csv
    cut -d, -f1 t.csv | head -n 200 >o.csv
    expect 0 --parameters "${4:-a}" --json r.json t.csv o.csv
    has r.json '"copies": 0'
    says "of the $1 runs"
}

test_equal_outputs_are_not_copies() {
    counts_every_row 600 u,a,b 'a = int(i / 6) * 0.618 % 1; print a, a, uniform()' a,b
    made 600 1 u,id 'print i % 3, i' >t.csv
    cut -d, -f1 t.csv >o.csv
    expect 0 t.csv o.csv
    says 'Worth 600 of the 600 runs'
    expect 0 o.csv o.csv
    says 'Worth 600 of the 600 runs'
}

test_draws_that_are_equal_by_chance_are_not_copies() {
    counts_every_row 2000 u,a,b,c 'a = int(3 * uniform()); b = int(4 * uniform()); print a + b / 7, a, b, exp(a + b / 5)'
    counts_every_row 2000 u,a 'a = int(8 * normal()); print a, a'
    counts_every_row 2000 u,a,b 'a = int(20 * uniform()); b = int(20 * uniform()); print a + b, a, b'
    counts_every_row 2000 u,a 'a = sprintf("%.3f", normal()); print a, a'
}

run_tests
