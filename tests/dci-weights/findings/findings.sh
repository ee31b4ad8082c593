#!/bin/sh
# What dci-weights says of the answer, and its other results: --json, --resample and --choose.
. tests/dci-weights/support.sh
manual=${script%/tests/*}/examples/dci-weights/output/README.md

made 3000 1 a,b,c,d,u,v 'a = normal(); b = normal(); c = normal(); d = normal()
    print a, b, c, d, a + b, c * c' >t.csv
made 400 2 u 'print 0.5 + 0.4 * normal()' >o.csv

share() { awk -v name="$1" '/^parameter  *explained/ { on = 1 } on && $1 == name { print $2; exit }' err; }

# With a + b of variance 0.16, the correlation of a and b is (0.16 - 2) / (0.16 + 2).
test_the_report_says_what_the_data_taught() {
    expect 0 --parameters a,b,d t.csv o.csv
    head -n 1 err | grep -q '^verdict  *usable' || fail "the verdict is not first"
    near "$(share a)" 0.5 0.06
    near "$(share d)" 0 0.03
    says '^note: the outputs say next to nothing of d: its answer is only the initial guess'
    near "$(reported 'a, b' 4)" -0.852 0.04
    ! grep -q -e '^[cv] ' -e '^., d' err || fail "it lists too much: $(cat err)"
    refused 1 'no column "e" for --parameters' --parameters a,e t.csv o.csv
    refused 1 'names a twice' --parameters a,1 t.csv o.csv
    refused 1 'names run, which has no numbers' --parameters run runs.csv seen.csv
}

test_an_output_that_is_left_out_is_no_parameter() {
    expect 0 --outputs u model.csv field.csv
    says '^b  *before'
    ! grep -q '^v ' err || fail "v is listed"
}

test_a_spread_that_the_data_set_is_not_called_a_guess() {
    made 400 3 v 'print (0.5 * normal()) ^ 2' >square.csv
    expect 0 --parameters c,d t.csv square.csv
    near "$(share c)" 0 0.05
    says 'next to nothing of d:'
}

# marked KEY: the parameters for which that is true in r.json.
marked() { awk -F'"' -v key="$1" '$2 == "name" { name = $4 } $2 == key && /true/ { printf "%s", name }' r.json; }

# Each line has the guess of a, its truth, and what the outputs see of it. The first two keep the
# guess's mean and spread, and the last its whole distribution.
test_a_parameter_that_is_fixed_up_to_a_fold_is_not_called_a_guess() {
    while IFS='|' read -r guess truth seen; do
        made 1500 1 a,b,c,d,u,v "a = $guess; b = normal(); print a, b, normal(), int(3 * uniform()), $seen, b + $seen" >fold.csv
        made 200 2 u,v "a = $truth; print $seen, 0.5 * normal() + $seen" >folded.csv
        expect 0 --json r.json fold.csv folded.csv
        [ "$(marked folded)/$(marked only_initial_guess)" = a/cd ] || fail "$seen: $(cat err)"
        has r.json '"kind": "folded"'
    done <<'END'
normal()|1 + 0.25 * normal()|a * a
7 + normal()|8 + 0.25 * normal()|sqrt((a - 7) ^ 2)
exp(normal())|exp(1 + 0.25 * normal())|log(a) ^ 2
31.4 * uniform()|0.3 * normal()|sin(a)
normal()|normal()|sqrt(a * a)
END
}

test_a_faint_effect_is_no_fold() {
    made 3000 1 a,b,u 'a = normal(); b = normal(); print a, b, b + 0.1 * a' >faint.csv
    expect 0 --json r.json faint.csv o.csv
    [ -z "$(marked folded)" ] || fail "$(cat err)"
}

error_of_mean() { awk '$1 == "+/-" { print $2; exit }' err; }

# The mean of 100 readings has an error of a tenth of their spread; 40 replicates fix that to 11%.
test_replicates_give_the_standard_error_of_a_mean() {
    made 100 4 u 'print 0.5 * normal()' >few.csv
    expect 0 t.csv few.csv
    mv out wanted
    expect 0 --parameters u --replicates 40 t.csv few.csv
    same out wanted
    near "$(error_of_mean)" 0.05 0.017
    for count in 1 10001 x; do refused 2 'from 2 to' --replicates $count t.csv few.csv; done
}

withheld() {
    has r.json '"kind": "no_errors"'
    ! grep -q -e '"standard_error": {' -e '^  *+/-' r.json err || fail "errors are shown: $(cat err)"
    [ "$(grep -B2 '"too_few_runs"' r.json | grep standard_error | sed -n '$s/.*: //p')" = null, ] || fail "$(cat err)"
}

# 100 runs of a guess five times too wide in four parameters are worth a handful.
test_errors_are_withheld_for_few_runs_or_specimens() {
    made 100 1 a,b,c,d,p,q,r,s 'a = 5 * normal(); b = 5 * normal(); c = 5 * normal(); d = 5 * normal()
        print a, b, c, d, a + b / 3, b + c / 3, c + d / 3, d' >sparse.csv
    made 100 2 p,q,r,s 'print normal(), normal(), normal(), normal()' >few.csv
    expect 3 --replicates 20 --event 'a>0' --json r.json sparse.csv few.csv
    withheld
    sed 6q o.csv >few.csv
    expect 0 --parameters a --replicates 20 --event 'a>0' --json r.json t.csv few.csv
    withheld
    expect 0 --parameters a --replicates 3 --json r.json t.csv o.csv
    has r.json '"standard_error": {'
    ! grep -q no_errors r.json || fail "a note despite the errors"
}

# Four copies of one reading are worth no more than one.
test_replicates_know_that_groups_of_columns_share_their_rows() {
    made 1000 5 a,q,r,s,t 'a = normal(); print a, a, a, a, a' >copies.csv
    made 100 6 q,r,s,t 'a = 0.5 * normal(); print a, (i % 9 ? a : ""), (i % 8 ? a : ""), (i % 7 ? a : "")' >few.csv
    expect 0 --method entropy --replicates 40 copies.csv few.csv
    near "$(error_of_mean)" 0.05 0.017
}

test_rounding_is_no_misfit() {
    made 1000 7 u 'print int(100.5 + 2 * normal()) / 2 - 50' >rounded.csv
    expect 0 t.csv rounded.csv
    near "$(reported 'u .*rounded' 3)" 0 0.02
}

test_the_worst_outputs_come_first_and_long_lists_are_cut() {
    names=q1,q2,q3,q4,q5,q6,q7,q8,q9,q10,q11,q12
    made 300 8 "$names,$(echo $names | tr q p),x,y" 'a = normal(); for (k = 1; k <= 12; k++) printf "%g,", a + k
        for (k = 1; k <= 13; k++) printf "%g,", normal(); print a' >wide.csv
    made 100 9 $names 'a = normal() / 2; for (k = 1; k < 12; k++) printf "%g,", a + k + (k == 11) / 2; print a + 12' >seen12.csv
    expect 3 --plot f.svg wide.csv seen12.csv
    sed -n '/^KS/,/^and/p' err >list
    [ "$(sed -n '2s/ .*//p' list)" = q11 ] || fail "q11 is not first: $(cat list)"
    awk '/^q/ { if (NR > 2 && $3 > last) exit 1; last = $3 }' list || fail "not in order"
    has list '^and 4 more'
    says '^and 2 more, less well explained'
    says '^y  *before'
    has f.svg '>q11<'
    has f.svg 'the worst 6 of 12 outputs'
    has f.svg '>y<'
}

test_resampled_rows_follow_the_weights() {
    { sed 2q runs.csv && echo r0,0, && sed 1,2d runs.csv; } >gap.csv
    expect 0 --method naive --skip-failed --resample 8000 gap.csv seen.csv
    has out '^run,a,q$'
    [ "$(grep -c '^r[1-4],.0,.$' out)" -eq 8000 ] || fail "not 8000 good rows"
    near "$(grep -c '^r1,10,0$' out)" 1000 100
    near "$(grep -c '^r4,40,4$' out)" 2000 130
    mv out first
    expect 0 --method naive --skip-failed --resample 8000 --seed 1 gap.csv seen.csv
    ! cmp -s out first || fail "the seed has no effect"
    refused 2 'from 1' --resample 0 runs.csv seen.csv
}

# The initial weights halve the variance of a, which u does not see. Twice over they would leave 1/3.
test_resampled_rows_are_equally_likely_runs() {
    made 2000 1 a,w,u 'a = normal(); print a, exp(-a * a / 2), normal()' >tilted.csv
    for name in w weight initial_weight; do
        sed "1s/w/$name/" tilted.csv >named.csv
        expect 0 --predicted-weight $name --resample 2000 named.csv o.csv
        has out '^a,u$' && mv out drawn.csv
        expect 0 drawn.csv o.csv
        near "$(average 'a * a')" 0.5 0.12
    done
    cut -d, -f1,2 tilted.csv >inputs.csv && cut -d, -f3 tilted.csv >outputs.csv
    expect 0 --inputs inputs.csv --predicted-weight w --resample 2000 outputs.csv o.csv
    same out drawn.csv
}

test_a_resample_of_a_study_or_of_its_answer_is_not_to_be_weighted_again() {
    make_parts
    set -- --ess 40 "${script%/*}/../runs/format-1.csv" parts.csv
    study 0 --resample 500 "$@"
    has out '^a,b,u,v,sum,run_status$' && mv out first.csv
    study 0 "$@"
    mv out answer.csv
    "$build/dci-weights" --skip-failed --predicted-weight weight --resample 500 answer.csv parts.csv >second.csv 2>err
    for drawn in first.csv second.csv; do
        "$build/dci-weights" $drawn parts.csv >out 2>err
        says '^verdict'
        ! grep -q -e --predicted-weight err || fail "$(cat err)"
    done
}

made 1000 10 a,b,copy,first,loud,second 'a = normal(); b = normal()
    print a, b, a + normal() / 2, a, 9 * b, b + normal() / 2' >sensors.csv

# first fixes a, and second explains 1 / (1 + 0.25) of b.
test_choose_passes_over_a_copy_and_a_noisy_sensor() {
    expect 0 --choose 2 --outputs copy,first,loud,second --noise loud=50 sensors.csv
    near "$(sed -n 's/^1,first,//p' out)" 0.5 0.03
    near "$(sed -n 's/^2,second,//p' out)" 0.9 0.03
    near "$(share b)" 0.8 0.05
    mv out wanted
    expect 0 --choose 2 --parameters a,b --noise loud=50 sensors.csv
    same out wanted
    refused 2 'needs the candidates' --choose 2 sensors.csv
    refused 2 'no observations' --choose 1 --outputs u model.csv field.csv
    refused 2 'plot does not apply to --choose' --choose 1 --outputs u --plot f.svg model.csv
    refused 1 'but there are 2' --choose 3 --outputs u,v model.csv
    refused 1 'has no parameters' --choose 1 --outputs u,v field.csv
    refused 1 'needs 30 runs' --choose 1 --outputs q runs.csv
}

test_json_has_the_figures_and_the_manual_has_its_keys() {
    expect 0 --method naive --json r.json runs.csv seen.csv
    has r.json '"mean": 26.875,'
    has r.json '"ks_after": 0.3125$'
    has r.json '"explained": null'
    sed '1s/a/"a""\\ ü"/; 5s/[^,]*,[^,]*/1e308,x/' t.csv >odd.csv
    expect 0 --replicates 2 --target 'v=mean(1,0.1)' --json full.json odd.csv o.csv
    has full.json '"name": "a\\"\\\\ \\u00fc"'
    expect 0 --json pairs.json t.csv o.csv
    expect 0 --choose 1 --outputs u,v --json choice.json model.csv
    sed -n 's/^ *"\([a-z0-9_]*\)":.*/\1/p' full.json pairs.json choice.json | sort -u >keys
    while read -r key; do has "$manual" "\`$key\`"; done <keys
    refused 1 'cannot write none/r.json' --json none/r.json runs.csv seen.csv
    refused 2 'json would overwrite f' --json f --plot f runs.csv seen.csv
    command -v python3 >/dev/null || return 0
    python3 -m json.tool full.json >/dev/null || fail "Python cannot read it"
}

run_tests
