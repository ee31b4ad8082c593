#!/bin/sh
# Outputs of words are matched by their shares, and other text is left out.
. tests/dci-weights/support.sh

# Half of the runs pass, and a fifth of the specimens.
made 600 1 a,b,u,ok 'a = uniform(); b = uniform(); print a, b, a, (b > 0.5 ? "pass" : "fail")' >t.csv
made 200 2 u,ok 'print 0.3 + 0.4 * uniform(), (i % 5 ? "fail" : "pass")' >o.csv
cut -d, -f2 o.csv >only.csv

# as_if_coded ARGUMENT...: the weights are those of tables with 1 and 0.
as_if_coded() {
    expect 0 "$@"
    awk -F, '{ print $NF }' out >weights
    mkdir -p coded
    for file in ./*.csv; do sed 's/pass/1/; s/fail/0/' "$file" >"coded/$file"; done
    (cd coded && expect 0 "$@" && awk -F, '{ print $NF }' out >weights) || exit 1
    same weights coded/weights
}

test_words_give_the_weights_of_ones_and_zeros() {
    as_if_coded t.csv o.csv
    near "$(average 'ok == "pass"')" 0.2 0.001
    as_if_coded t.csv only.csv
    as_if_coded --outputs ok t.csv o.csv
    as_if_coded --outputs ok t.csv only.csv
    sed '2~7s/,.*/,/; 3~7s/,.*/,NA/' o.csv >blanks.csv
    as_if_coded --method entropy t.csv blanks.csv
    as_if_coded --skip-failed t.csv blanks.csv
}

test_words_go_beside_two_continuous_outputs() {
    made 900 1 a,b,c,u,v,ok 'a = uniform(); b = uniform(); c = uniform()
        print a, b, c, a, a + b, (c > 0.5 ? "pass" : "fail")' >wide.csv
    made 200 2 u,v,ok 'a = 0.2 + 0.6 * uniform(); print a, a + uniform(), (i % 5 ? "fail" : "pass")' >both.csv
    as_if_coded --replicates 2 --specimens s.txt wide.csv both.csv
    near "$(average 'ok == "pass"')" 0.2 0.04
    expect 0 --choose 1 --parameters c --outputs u,ok wide.csv
    has out '^1,ok'
}

test_the_report_shows_words_and_shares() {
    expect 0 --json r.json --plot p.svg t.csv o.csv
    says '^pass  *0[.][45][0-9]*  *0.200  *0.200$'
    has r.json '"reading": "fail"'
    has p.svg 'ok: 0 fail, 1 pass'
}

test_case_and_blanks_do_not_matter() {
    sed 's/pass/TRUE/; s/fail/FALSE/' t.csv >logical.csv
    sed 's/pass/ True /; s/fail/false/' o.csv >lower.csv
    expect 0 logical.csv lower.csv
    near "$(average 'ok == "TRUE"')" 0.2 0.001
}

test_many_words_each_get_their_share() {
    for count in 3 12; do
        made 600 1 a,mode "a = uniform(); print a, \"m\" int($count * a)" >modes.csv
        made 240 1 mode "print \"m\" (i % 2 ? 1 : i / 2 % $count)" >seen.csv
        expect 0 modes.csv seen.csv
        near "$(average "$count * (mode == \"m2\")")" 0.5 0.001
        near "$(average "$count * ((mode == \"m1\") - 0.5)")" 0.5 0.001
    done
}

test_many_words_are_not_a_continuous_output() {
    made 1200 1 a,u,mode 'a = uniform(); print a, uniform(), "m" int(12 * a)' >modes.csv
    made 240 1 u,mode 'print uniform(), "m" i % 12' >seen.csv
    expect 0 modes.csv seen.csv
    says '^method  *binned'
}

test_a_word_that_no_run_has_is_named() {
    sed '2s/fail/retest/' o.csv >other.csv
    expect 3 t.csv other.csv
    says '^warning: no run has the word "retest", which is 0.5% of the readings of ok'
    sed 's/fail/pass/' t.csv >passing.csv
    expect 3 --outputs u,ok passing.csv o.csv
    says '^warning: no run has the word "fail"'
}

test_ids_labels_and_free_text_stay_out() {
    made 600 1 id,lot,metal,note,a,u 'a = uniform()
        print "n" i, (i % 2 ? "A" : "B"), "tin", (i % 50 ? "" : i % 100 ? "rerun" : "slow"), a, a' >labelled.csv
    made 20 2 id,lot,metal,note,u 'print "n" i, (i % 2 ? "C" : "D"), "tin", "slow", 0.3 + 0.4 * uniform()' >parts.csv
    expect 0 --json r.json labelled.csv parts.csv
    says '^note: not used in the observed table: id, lot, metal'
    [ "$(grep -c paired_with r.json)" -eq 1 ] || fail "not one output: $(cat err)"
}

# with_words N EXPRESSION: runs whose column w has those words, and their first 30 as readings.
with_words() {
    made "$1" 1 id,a,b,c,u,w "a = uniform(); b = uniform(); c = uniform(); print i, a, b, c, a, ($2)" >w.csv
    head -n 31 w.csv | cut -d, -f5,6 >seen.csv
}

test_words_that_depend_on_no_parameter_are_labels() {
    for words in '"ok"' '"lot" int(8 * uniform())' 'uniform() < 0.03 ? "warn" : "ok"' 'i <= 200 ? "ann" : "bob"'; do
        with_words 600 "$words"
        sed '2s/,.*/,retest/; 3s/,.*/,/' seen.csv >other.csv
        expect 0 w.csv other.csv
        says '^note: not used in the observed table: w$'
    done
    cut -d, -f2 seen.csv >other.csv
    refused 1 'name it in --outputs' w.csv other.csv
    expect 0 --outputs w w.csv other.csv
    near "$(average 'w == "ann"')" 1 0.001
}

test_the_status_of_failed_runs_is_a_label() {
    with_words 600 'b > 0.9 ? "failed" : "ok"'
    sed 's/[^,]*,failed/,failed/' w.csv >gaps.csv
    expect 0 --skip-failed gaps.csv seen.csv
    says '^note: not used in the observed table: w$'
}

# A window, a chequerboard, a rare word, few runs, and a verdict that shows no dependence.
test_words_that_depend_on_parameters_are_outputs() {
    for case in '600 (b - 0.5) ^ 2 < 0.01 ? "in" : "out"' '600 (b > 0.5) == (c > 0.5) ? "even" : "odd"' \
        '2000 b > 0.995 ? "crack" : "whole"' '40 b > 0.5 ? "high" : "low"' '600 uniform() > 0.5 ? "Yes" : "No"'; do
        with_words "${case%% *}" "${case#* }"
        cut -d, -f6 w.csv >seen.csv
        expect 0 w.csv seen.csv
        says '^paired  *w '
    done
}

test_words_that_are_spelt_otherwise_are_named() {
    sed 's/pass/P/; s/fail/F/' o.csv >short.csv
    expect 3 t.csv short.csv
    says '^warning: ok is left out, as its words in short.csv (F, P) are not those of the runs ([pf].*, [pf].*)'
    expect 0 --outputs u t.csv short.csv
    cut -d, -f2 short.csv >alone.csv
    refused 1 'words in alone.csv (F, P)' t.csv alone.csv
}

test_words_take_no_sensor_or_law() {
    for flag in --noise=ok=1 --limits=ok=0: --period=ok=2 '--target=ok=normal(0,1)'; do
        refused 1 'names ok, whose readings are words' "$flag" t.csv o.csv
    done
}

test_a_study_takes_words() {
    made 300 1 b,ok 'b = 2 * uniform() - 1; print b, (b > 0 ? "pass" : "fail")' >study.csv
    expect 0 --guess 'b=uniform(-1,1)' --ess 50 --propose 10 study.csv only.csv
    expect 0 study.csv only.csv
    near "$(average 'b > 0')" 0.2 0.04
    "$build/dci-weights" --guess 'b=uniform(0,1)' --run true none.csv only.csv 2>&1 | grep -q 'missing on' && return
    # shellcheck disable=SC2016 # the model's shell expands it
    model='f() { case $1 in -0.9*) echo ok = burnt ;; -*) echo ok = Fail ;; *) echo ok = pass ;; esac; }; f'
    expect 0 --guess 'b=uniform(-1,1)' --ess 50 --outputs ok --run "$model" new.csv only.csv
    near "$(average 'ok == "pass"')" 0.2 0.04
    near "$(average 'ok == "burnt"')" 0 0.02
    says '^burnt '
}

run_tests
