#!/bin/sh
# Which method dci-weights picks, and what the runs' parameters add to it.
. tests/dci-weights/support.sh

# The runs lie along a parabola, and b is the small distance from it.
made 2000 1 a,b,u,v 'a = normal(); b = normal(); print a, b, a, a * a + 0.05 * b' >curved.csv
made 500 2 u,v 'a = 0.3 + 0.6 * normal(); print a, a * a + 0.05 * (0.7 + 0.5 * normal())' >o.csv

finds_b() {
    near "$(average b)" 0.7 0.1
    near "$(average '(b - 0.7) ^ 2')" 0.25 0.08
}

test_the_default_is_right_on_a_curved_model() {
    expect 0 curved.csv o.csv
    says '^note: --method entropy is used, as a second continuous output'
    finds_b
}

test_an_id_a_constant_a_copy_text_and_a_gap_do_no_harm() {
    awk -F, -v OFS=, '{ print (NR == 1 ? "id,one,copy,name,gap" : NR ",1," $4 ",r" NR "," (NR == 9 ? "inf" : $1)), $0 }' \
        curved.csv >t.csv
    expect 0 t.csv o.csv
    finds_b
    expect 3 --method binned t.csv o.csv
    says '^warning: .* miss what the outputs together say of b, .*: use --method entropy'
    ! grep -q sensor err || fail "a sensor is blamed"
}

# Replicates that ignored the parameters would give b the same errors in both runs.
test_replicates_are_fitted_with_the_parameters() {
    expect 0 --replicates 3 --parameters b curved.csv o.csv
    grep -e '^  *+/-' err >alone
    expect 0 --replicates 3 --parameters b,a curved.csv o.csv
    grep -e '^  *+/-' err | sed 1q >both
    has both '[1-9]'
    ! cmp -s alone both || fail "a has no effect on the replicates"
}

method_is() {
    method=$1
    shift
    expect 0 "$@"
    says "^method  *$method"
}

test_a_flag_of_another_method_keeps_the_cells() {
    method_is binned --method binned model.csv field.csv
    mv out wanted
    for flag in --cells=auto --criterion=symmetric --matrix-limit=1G; do
        method_is binned $flag model.csv field.csv
        same out wanted
    done
    method_is entropy --axes given --max-iterations 99 --seed 1 model.csv field.csv
}

test_one_continuous_output_or_hundreds_keep_the_cells() {
    method_is binned --outputs u model.csv field.csv
    made 400 3 u,v 'print uniform(), i % 10' >t.csv
    method_is binned t.csv t.csv
    made 400 3 u,v 'print uniform(), i % 11' >t.csv
    method_is entropy t.csv t.csv
    made 12 4 "$(awk 'BEGIN { for (k = 1; k <= 256; k++) printf "q%d,", k }')q" \
        'a = normal(); for (k = 1; k <= 256; k++) printf "%g,", a * k; print a' >t.csv
    method_is binned t.csv t.csv
}

run_tests
