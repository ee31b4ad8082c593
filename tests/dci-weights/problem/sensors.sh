#!/bin/sh
# Proportional noise, limits and periods. Tolerances are some three standard errors of the samples.
. tests/dci-weights/support.sh

# The guess of a is uniform on [-4, 4], and the specimens have N(0, 1): 30.9% are below -0.5, and
# 15.9% above 1.
made 1200 1 a,u 'a = 8 * (i * 0.6180339887 % 1) - 4; print a, a' >t.csv
made 400 2 u 'print normal()' >exact.csv

# cells EXPRESSION: exact.csv, with each reading u replaced.
cells() { LC_ALL=C awk "NR == 1 { print; next } { u = \$1; print ($1) }" exact.csv; }
cells 'u < -0.5 ? "<-0.5" : u' >low.csv

# ---- Noise ----

# The true values are N(10, 1), so the errors have variances of 1.01 and 0.36 + 0.646.
test_proportional_noise_is_not_taken_for_variation() {
    made 1500 1 a,u 'a = 8 * (i * 0.6180339887 % 1) - 4; print a, 10 + a' >ten.csv
    made 1500 3 u 'print (10 + normal()) * (1 + 0.1 * normal())' >o.csv
    expect 0 --noise u=10% ten.csv o.csv
    near "$(average 'a ^ 2')" 1 0.25
    near "$(reported 'a  *[01][.]' 2)" 0.84 0.06 # 5.33 / (5.33 + 1.05), for a straight line
    made 1500 4 u 'print (10 + normal()) * (1 + 0.08 * normal()) + 0.6 * normal()' >o.csv
    expect 0 --noise u=0.6+8% --json r.json ten.csv o.csv
    near "$(average 'a ^ 2')" 1 0.25
    has r.json '"noise_share": 0.08'
    mv out first
    expect 0 --noise u=8%+0.6 ten.csv o.csv
    same out first
}

test_proportional_noise_can_hide_a_spread() {
    made 1000 1 a,u 'a = normal(); print a, 10 + a' >ten.csv
    made 12 5 u 'print (10 + 0.2 * normal()) * (1 + 0.15 * normal())' >o.csv
    expect 0 --noise u=15% ten.csv o.csv
    says 'sd at most this'
}

# A few simulated readings come near 0, and so give an a that is far out.
test_proportional_noise_does_not_hide_a_plain_spread() {
    made 2000 1 a,u 'a = (i % 4 ? 0.7 : 5) * normal(); print a, exp(a)' >wide.csv
    made 300 5 u 'print exp(0.5 * normal()) * (1 + 0.3 * normal())' >o.csv
    for seed in 0 1 2; do
        expect 0 --seed $seed --noise u=30% --json r.json wide.csv o.csv
        has r.json '"sd_at_most": false'
    done
}

test_choosing_allows_for_each_sensor() {
    made 400 1 a,u,v 'a = normal(); print a, 100 + a, a + 0.5 * normal()' >two.csv
    expect 0 --choose 1 --outputs u,v two.csv
    has out '^1,u'
    for flag in --noise=u=5% --limits=u=102: --period=u=0.01; do
        expect 0 --choose 1 --outputs u,v $flag two.csv
        has out '^1,v'
    done
}

# ---- Limits ----

test_the_share_beyond_a_limit_is_matched() {
    expect 0 --replicates 3 --json r.json --plot p.svg t.csv low.csv
    near "$(average 'a < -0.5')" 0.309 0.07
    near "$(average 'a > 1')" 0.159 0.055
    near "$(average '(a < -2.25) - (a >= -2.25 && a < -0.5)')" 0 0.02 # as the guess has it
    says '^note: .* of u are below the limit of -0.5.*only the guess spreads it'
    near "$(reported '<-0.5' 2)" 0.4375 0.005
    has r.json '"reading": "<-0.5"'
}

test_any_way_to_write_a_limit_gives_the_same_weights() {
    expect 0 t.csv low.csv
    mv out first
    for stand_in in -0.5 -0.75 -99; do
        cells "u < -0.5 ? $stand_in : u" >o.csv
        expect 0 --limits u=-0.5: t.csv o.csv
        same out first
    done
    sed 's/[.]/,/; s/$/;x/' low.csv >o.csv
    expect 0 t.csv o.csv
    same out first
    cells 'NR % 2 && u < -0.5 ? "< -0.5" : u < -1 ? "<-1" : u' >o.csv
    expect 0 t.csv o.csv
    same out first
    says '^note: u has several limits'
}

test_the_verdict_gives_no_error_for_a_guessed_spread() {
    expect 0 t.csv low.csv
    says '^verdict  *usable.* runs. Some .* rest partly on the guess. The quantiles on the other side hold.$'
    expect 0 --limits u=-9: t.csv exact.csv
    says '^verdict .* spreads are uncertain by about'
}

test_a_limit_that_hides_many_exact_readings_warns() {
    cells 'NR == 2 ? "<1" : u' >o.csv
    expect 3 t.csv o.csv
    says "^warning: $(awk 'NR > 2 && $1 < 1' o.csv | grep -c .) of the 399 exact readings of u count only as <1,"
    expect 0 --limits u=1: t.csv o.csv
    made 400 2 u 'u = normal(); end = 4 * uniform() - 2; print (u > end ? ">" end : u)' >o.csv
    expect 3 t.csv o.csv
    says '^warning: .* exact readings of u count only as >-1.* a table for each limit'
}

test_both_limits_are_matched() {
    cells 'u < -0.5 ? "<-0.5" : u > 1 ? "> 1" : u' >o.csv
    expect 0 t.csv o.csv
    near "$(average 'a > 1')" 0.159 0.055
    near "$(average 'a < -0.5')" 0.309 0.07
    says 'above the limit of 1[.]'
    mv out first
    expect 0 --limits u=-0.5:1 t.csv exact.csv
    same out first
}

test_every_reading_may_be_beyond_the_limit() {
    cells '"<-2"' >o.csv
    expect 0 t.csv o.csv
    near "$(average 'a < -2')" 1 0.02
    near "$(average a)" -3 0.1
}

# 2.3% lie below -2. The first table alone would leave 13% there.
test_each_table_keeps_its_own_limit() {
    made 400 6 u 'u = normal(); print (u < -2 ? "<-2" : u)' >finer.csv
    expect 0 t.csv low.csv finer.csv
    near "$(average 'a < -2')" 0.023 0.025
}

# The first table happens to have no reading below the limit.
test_tables_with_one_limit_are_pooled() {
    awk 'NR == 1 || (NR < 12 && !/</)' low.csv >none.csv
    awk 'NR == 1 || NR >= 12 || /</' low.csv >rest.csv
    expect 0 t.csv none.csv rest.csv
    near "$(average 'a < -0.5')" 0.309 0.07
    near "$(reported 'u .*none.csv' 3)" "$(reported 'u .*rest.csv' 3)" 0
}

# If the limit came first, no reading would be at it.
test_noise_comes_before_the_limit() {
    made 1500 7 u 'u = normal() + 0.7 * normal(); print (u > 1.5 ? ">1.5" : u)' >o.csv
    expect 0 --noise u=0.7 t.csv o.csv
    near "$(average 'a < -1')" 0.159 0.05
    near "$(reported '>1.5' 3)" 0.110 0.03
}

test_limits_go_with_blanks_and_specimens() {
    made 800 1 a,b,u,v 'a = 6 * uniform() - 3; b = 6 * uniform() - 3; print a, b, a, b' >two.csv
    made 200 8 u,v 'u = normal(); print (u < 0 ? "<0" : u), (i % 3 ? normal() : "")' >o.csv
    expect 0 --method entropy --replicates 2 --specimens s.csv two.csv o.csv
    near "$(average 'a < 0')" 0.5 0.11
    near "$(awk -F, 'NR > 1 && $1 + 0 > 1 { sum += $3 - $1; n++ } END { print sum / n }' s.csv)" 0 0.05
}

# Below the limit a is uniform on [-4, -0.5].
test_a_specimen_beyond_a_limit_gets_the_runs_there() {
    expect 0 --specimens s.csv t.csv low.csv
    near "$(awk -F, '/^</ { print $2; exit }' s.csv)" -2.25 0.3
    near "$(awk -F, '/^</ { print $3; exit }' s.csv)" 1.01 0.25
}

test_a_law_is_matched_up_to_the_limit() {
    expect 0 --limits u=:1 --target 'u=normal(0,1)' t.csv
    near "$(average 'a < -0.5')" 0.309 0.02
    near "$(average 'a > 2.5')" 0.079 0.02
}

test_skipping_readings_beyond_a_limit_warns() {
    expect 3 --skip-failed t.csv low.csv
    says '^warning: --skip-failed drops .* biases the answer.* do not need the flag'
    near "$(average 'a < -0.6')" 0 0.01
    expect 0 --skip-failed --limits u=-0.5: t.csv low.csv
    near "$(average 'a < -0.5')" 0.309 0.07
}

# word_is_limit SIGN LIMITS OTHER WORD...: in signs.csv, each word may replace the cells with that
# sign, given those limits but not the other ones.
word_is_limit() {
    sign=$1 limits=$2 other=$3
    shift 3
    expect 0 t.csv signs.csv
    mv out first
    for word; do
        sed "s/^$sign.*/$word/" signs.csv >o.csv
        refused 1 "write it as ${sign}X, or give --limits u=" --limits "u=$other" t.csv o.csv
        ! grep -q skip-failed err || fail "skipping is advised: $(cat err)"
        expect 0 --outputs u --skip-failed --limits "u=$limits" t.csv o.csv
        same out first
    done
    expect 3 --skip-failed t.csv o.csv
    says '^warning: --skip-failed drops .* for a word .* biases the answer'
}

# Most of the readings are below the first limit, so words outnumber the numbers.
test_a_word_for_beyond_a_limit_needs_the_limit() {
    cells 'u < 0.5 ? "<0.5" : u' >signs.csv
    word_is_limit '<' 0.5: :9 BLQ n.d. '< LOQ' -inf
    cells 'u > 1 ? ">1" : u' >signs.csv
    word_is_limit '>' :1 -9: OVLD '>ULOQ' inf
    cells 'NR == 5 ? "<NA>" : u' >o.csv
    refused 1 'is not a number; --skip-failed' --limits u=-9: t.csv o.csv
}

# ---- Periods ----

# The specimens have 5 +- 15 degrees, and the sensor a noise of 5.
test_angles_may_be_written_in_any_range() {
    made 1000 1 a,u 'a = 120 * (i * 0.6180339887 % 1) - 60; print a, (a + 360) % 360' >whole.csv
    made 1000 1 a,u 'a = 120 * (i * 0.6180339887 % 1) - 60; print a, a + 360 * (i % 5)' >turns.csv
    made 400 9 u 'print (365 + 15 * normal() + 5 * normal()) % 360' >o.csv
    made 400 9 u 'print 5 + 15 * normal() + 5 * normal()' >signed.csv
    for pair in whole.csv:o.csv whole.csv:signed.csv turns.csv:o.csv; do
        expect 0 --period u=360 --noise u=5 "${pair%:*}" "${pair#*:}"
        near "$(average a)" 5 2.5
        near "$(average '(a - 5) ^ 2')" 225 55
    done
    expect 0 --period u=360 --target 'u=normal(355,10)' whole.csv
    near "$(average a)" -5 0.5
    near "$(average '(a + 5) ^ 2')" 100 10
    expect 0 --period u=360 --target 'u=mean(350,0)' whole.csv
    near "$(average a)" -10 0.1
}

# The runs fill the day, so only the readings show where to cut it.
test_the_cut_avoids_the_readings() {
    for hour in 0 12; do
        made 1000 1 a,u "a = 24 * (i * 0.6180339887 % 1) - 12; print a, $hour + a" >day.csv
        made 100 9 u "print (24 + $hour + normal()) % 24" >o.csv
        expect 0 --period u=24 --noise u=0.3 --specimens s.csv day.csv o.csv
        near "$(awk -F, 'NR > 1 && $3 > most { most = $3 } END { print most }' s.csv)" 0.3 0.1
    done
}

# ---- Studies and mistakes ----

test_a_study_is_steered_through_the_sensor() {
    set -- --guess 'a=uniform(-20,20)' --ess 100 study.csv low.csv
    while expect 0 --propose 200 "$@" && [ -s out ]; do
        sed '1s/$/,u/; 2,$s/^\([^,]*\),.*/&,\1/' out >>study.csv
    done
    expect 0 "$@"
    near "$(average 'a < -0.5')" 0.309 0.07
    near "$(average 'a > 1')" 0.159 0.055
}

test_mistakes_are_named() {
    for value in % 1%% -1% 1+2 1%+2% 1+ 1+-2%; do refused 2 COLUMN=SD --noise "u=$value" t.csv low.csv; done
    for value in : 1 2:1 1:1 1:2:3 x: '1:,'; do refused 2 LOW:HIGH --limits "u=$value" t.csv low.csv; done
    for value in 0 -1 '' 1%; do refused 2 COLUMN=PERIOD --period "u=$value" t.csv low.csv; done
    refused 1 'limits names a, which is not an output' --limits a=0: t.csv low.csv
    refused 1 'limits names u twice' --limits u=0:,u=:1 t.csv low.csv
    refused 1 'period names u, which has --limits' --limits u=0: --period u=9 t.csv exact.csv
    refused 1 'period names u, whose --noise is a percentage' --period u=9 --noise u=1+5% t.csv exact.csv
    refused 1 'beyond a limit, which --period rules out' --period u=9 t.csv low.csv
    refused 1 'lower limit of u, -0.5, is not below its upper limit, -1' --limits u=:-1 t.csv low.csv
    refused 2 'limits needs --method entropy' --method binned --limits u=0: t.csv exact.csv
    refused 2 'period needs --method entropy' --method binned --period u=9 t.csv exact.csv
    refused 1 'u has readings beyond a limit, which need --method entropy' --bins 9 t.csv low.csv
    sed '3s/,.*/,<1/' t.csv >limited.csv
    refused 1 'line 3, .*"<1" is a limit, which only an observed table may have' limited.csv exact.csv
}

run_tests
