#!/bin/sh
# The solver's warnings, as dci-weights words them, and its note on failed runs.
. tests/dci-weights/support.sh

test_every_warning_is_printed_with_its_column() {
    awk -F, -v OFS=, 'NR > 1 { $2 += 5 } 1' field.csv >o.csv
    expect 3 --method naive --plot f.svg --json r.json model.csv o.csv
    head -n 1 err | grep -q '^verdict  *doubtful: 3 warnings' || fail "the verdict is not first"
    says '^warning: the runs do not reach 100% .* in v\. Widen'
    says '^warning: the weighted runs miss v .*median is 4\.[0-9]* above'
    says '^warning: the weights are worth only .* of the 600 runs.*add runs'
    has f.svg '>Warning: the runs do not reach'
    has f.svg '>Warning: the weights are worth'
    has r.json '"usable": false'
    has r.json '"kind": "low_ess"'
}

test_a_wild_run_is_named_by_its_line() {
    { echo '# a title' && sed 9q model.csv && printf '0,0,,0\n0.5,0.5,1,-9999\n' && sed 1,9d model.csv; } >t.csv
    expect 3 --method smooth --skip-failed t.csv field.csv
    says '^warning: t.csv, line 12, column 4 (v): "-9999" lies far .*--failed-value -9999'
    expect 0 --method smooth --skip-failed --failed-value -9999 t.csv field.csv
}

test_an_initial_weight_that_dwarfs_the_rest_is_named_by_its_line() {
    awk '{ print $0 "," (NR == 1 ? "w" : NR == 7 ? 1e30 : 1) }' model.csv >t.csv
    refused 1 'weight of t.csv, line 7 dwarfs' --method density --predicted-weight w t.csv field.csv
}

test_principal_axes_let_density_take_collinear_outputs() {
    made 1500 1 a,u,v 'a = int(1000 * normal()); print a, a, 2 * a' >t.csv
    made 800 2 u,v 'a = int(300 + 500 * normal()); print a, 2 * a' >o.csv
    refused 1 'Give --axes principal' --method density t.csv o.csv
    expect 0 --method density --axes principal t.csv o.csv
    near "$(average a)" 300 60
    refused 2 'rules out' --axes principal --box 0:1,0:1 t.csv o.csv
    refused 2 'auto|given|principal' --axes best t.csv o.csv
}

test_a_missed_thin_direction_is_put_down_to_the_axes() {
    made 800 4 u,v 'a = normal(); print a, a + 0.02 * normal()' >t.csv
    made 800 5 u,v 'a = 0.6 * normal(); print a, a + 0.02 * (0.7 + 0.5 * normal())' >o.csv
    expect 3 --method smooth t.csv o.csv
    says '^warning: .* of [uv] .*give --axes principal'
    expect 0 --method smooth --axes principal t.csv o.csv
}

test_a_solver_that_is_cut_short_says_so() {
    expect 3 --method entropy --max-iterations 1 model.csv field.csv
    says '^warning: the solver had not converged.*--max-iterations'
}

test_failed_runs_that_cluster_are_noted() {
    awk -F, -v OFS=, 'NR > 1 && $2 > 0.9 && NR % 2 { $3 = "" } 1' model.csv >t.csv
    expect 0 --skip-failed t.csv field.csv
    says '^note: failed runs cluster where b is 0\.90[0-9]* to 0\.99.*biases'
    ! grep -q 'cluster where a' err || fail "a is blamed too"
    made 2000 3 a,b,u 'a = uniform(); b = uniform(); print a, b, (uniform() < 0.1 ? "" : a + b)' >t.csv
    expect 0 --skip-failed --outputs u t.csv field.csv
    ! grep -q cluster err || fail "scattered failures are taken for a cluster"
}

run_tests
