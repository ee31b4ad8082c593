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

test_principal_axes_let_density_take_collinear_outputs() {
    made 1500 1 a,u,v 'a = int(1000 * normal()); print a, a, 2 * a' >t.csv
    made 800 2 u,v 'a = int(300 + 500 * normal()); print a, 2 * a' >o.csv
    refused 1 'outputs in [to].csv .*Give --axes principal' --method density t.csv o.csv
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

test_a_wild_run_that_meets_a_mean_is_named_without_advice_on_the_method() {
    { cat model.csv && echo 0,0,9999,0; } >t.csv
    expect 3 --target 'u=mean(3,0.01)' t.csv
    says '^warning: t.csv, line 602, column 3 (u): .*remove that run$'
}

test_a_long_tail_is_put_down_to_the_method() {
    made 2000 1 u 'print exp(3 * normal())' >t.csv
    made 500 2 u 'print exp(-2 + normal() / 2)' >o.csv
    expect 3 --method density t.csv o.csv
    says '^warning: the weighted runs miss u .*long tail: use the default method'
}

test_tables_that_disagree_may_be_of_two_lots() {
    made 3000 1 u 'print normal()' >t.csv
    made 900 3 u 'print 0.4 + 0.5 * normal()' >usual.csv
    made 60 5 u 'print -0.6 + 0.5 * normal()' >odd.csv
    expect 3 t.csv usual.csv odd.csv
    says '^warning: the tables disagree on u, and may be of two lots, which are pooled: .* miss odd.csv '
    ! grep -q sensor err || fail "a sensor is blamed"
}

test_lots_are_told_apart_from_a_miss_of_the_parameters() {
    sample 150 0.15 0.3 | cut -d, -f3,4 >low.csv
    sample 150 0.55 0.3 | cut -d, -f3,4 >high.csv
    expect 3 model.csv low.csv high.csv
    says '^verdict  *doubtful: 1 warning'
    says '^warning: the tables disagree on u, and may be of two lots'
}

test_beside_uncovered_mass_the_misfit_keeps_its_own_output() {
    made 1000 1 u,v 'print uniform(), uniform()' >t.csv
    made 1000 2 u,v 'print 0.4 + 0.1 * uniform(), 1.15 * uniform()' >o.csv
    expect 3 --method smooth --smoothing 1e6 t.csv o.csv
    says '^warning: the runs do not reach .* in v\. '
    says '^warning: the weighted runs miss u '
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

test_a_rough_answer_points_to_steering() {
    made 2000 1 a,u 'a = uniform(); print a, a' >t.csv
    made 30 2 u 'print 0.5 + 0.006 * normal()' >o.csv
    expect 0 t.csv o.csv
    says '^note: few runs lie where the readings do.*--guess'
    made 30 2 u 'print 0.5 + 0.1 * normal()' >o.csv
    expect 0 t.csv o.csv
    ! grep -q 'few runs' err || fail "plenty of runs are called few"
}

run_tests
