#!/bin/sh
# Tables that cannot mean what they are taken for get a warning that names the cause, and their
# sound look-alikes do not.
# shellcheck disable=SC2016 # the dollars are awk's
. tests/dci-weights/support.sh

# warns PATTERN ARGUMENT...: the first warning matches.
warns() {
    pattern=$1
    shift
    expect 3 "$@"
    grep -m 1 '^warning' err | grep -q -e "$pattern" || fail "no '$pattern' first in: $(head err)"
}

# quiet ARGUMENT...: the input is not doubted, whatever the solver says.
quiet() {
    "$build/dci-weights" --json r.json "$@" >out 2>err
    case $? in 0 | 3) ;; *) fail "$(cat err)" ;; esac
    ! sed -n '/"warnings"/,/"notes"/p' r.json | grep -q '"kind": "input"' || fail "$(head err)"
}

# runs HEADER PROGRAM and seen N HEADER PROGRAM: t.csv and o.csv. The programs have a and b, which
# are guessed to be from 0.5 to 1.5, and really are 1.1 +- 0.1 and 0.9 +- 0.08.
runs() { made 600 1 "$1" "a = 0.5 + uniform(); b = 0.5 + uniform(); $2" >t.csv; }
seen() { made "$1" 2 "$2" "a = 1.1 + 0.1 * normal(); b = 0.9 + 0.08 * normal(); $3" >o.csv; }

# ---- Piles ----

test_a_saturated_sensor_is_named_before_any_offset() {
    runs a,b,u,v 'print a, b, a, b'
    seen 300 u,v 'print (a > 1.1 ? 1.1 : a), b + 5'
    warns 'piled at their highest value, 1\.1, .* --limits u=:1\.1$' t.csv o.csv
    says '^warning: the runs do not reach.* an offset'
    seen 40 u,v 'print (a < 1.05 ? 1.05 : a), (b > 0.96 ? 0.96 : b < 0.85 ? 0.85 : b)'
    warns ' --limits u=1\.05:,v=0\.85:0\.96$' t.csv o.csv
}

test_a_stand_in_for_low_readings_gives_the_limit() {
    runs 'a,c (mg/l)' 'print a, a'
    seen 200 c 'print (a < 1.04 ? 0.52 : a)'
    warns 'lowest value, 0\.52, .* --limits c=1\.04:$' t.csv o.csv
    runs 'a,free iron' 'print a, a'
    seen 200 'free iron' 'print (a < 1.04 ? 0 : a)'
    warns ' --limits 2=1\.04[0-9]*:$' t.csv o.csv
}

test_a_pile_shows_in_rounded_readings_and_in_a_histogram() {
    runs a,u 'print a, a'
    seen 300 u 'printf "%.2f\n", (a > 1.15 ? 1.15 : a)'
    warns ' --limits u=:1\.15$' t.csv o.csv
    { echo n,u && sed 1d o.csv | sort | uniq -c | awk '{ print $1 "," $2 }'; } >bins.csv
    warns ' --limits u=:1\.15$' --observed-weight n t.csv bins.csv
}

test_a_pile_may_be_blurred_or_nearly_everything() {
    runs a,u 'print a, a'
    seen 200 u 'print (a > 1.15 ? 1.15 : a) + 0.0005 * normal()'
    warns 'piled near their highest value.* --limits u=:1\.14[89][0-9]*$' t.csv o.csv
    quiet --limits "$(sed -n 's/.* give --limits //p' err)" t.csv o.csv
    seen 30 u 'print (i <= 3 ? 0.9 - b * i / 10 : 0.9)'
    warns ' --limits u=:0\.9$' t.csv o.csv
    seen 200 u 'print (i % 2 ? 1.3 + 0.02 * normal() : a - 0.3)' # a narrow second hump
    quiet t.csv o.csv
    seen 300 u 'print 0.7 + i % 3 * 0.3 + 0.003 * normal()' # three nominal sizes
    quiet t.csv o.csv
}

test_several_stand_ins_give_the_highest_limit() {
    runs a,u 'print a, a'
    seen 200 u 'limit = i % 2 ? 1.08 : 1.02; print (a < limit ? limit / 2 : a)'
    warns 'near their lowest value, at 0\.54, .* --limits u=1\.08:$' t.csv o.csv
    quiet --limits u=1.08: t.csv o.csv
}

test_a_pile_that_the_runs_explain_is_sound() {
    runs a,u 'print a, (a < 0.9 ? a - 0.9 : a < 1 ? 0 : a - 1)' # a dead band
    seen 200 u 'print (a < 1 ? 0 : a - 1)'
    quiet t.csv o.csv
    runs a,u 'print a, 9 * (a - 0.5)' # the first bin of a long tail
    printf 'u,n\n0.5,80\n1.5,10\n2.5,5\n3.5,3\n4.5,2\n5.5,1\n6.5,1\n' >o.csv
    quiet --observed-weight n t.csv o.csv
}

test_classes_chance_ties_and_small_piles_are_sound() {
    runs a,u 'print a, 20 * a'
    printf 'u,n\n20,80\n21,10\n22,5\n23,3\n' >o.csv
    quiet --observed-weight n t.csv o.csv
    printf 'u\n20\n20\n20\n20\n21\n22\n23\n24\n26\n27\n' >o.csv
    quiet t.csv o.csv
    printf 'u,n\n20,50\n21,25\n22,12\n23,6\n24,3\n25,2\n26,1\n27,1\n28,1\n' >o.csv
    quiet --observed-weight n t.csv o.csv
    seen 1000 u 'print 20 * (a > 1.33 ? 1.33 : a)'
    quiet t.csv o.csv
}

# ---- Wraps ----

test_a_wrapped_output_is_given_its_period() {
    for turn in 360,0 360,-180 6.283185307,0 6.283185307,-3.141592654 24,0 180,0; do
        wrap="print (a + 0.95) % 1 * ${turn%,*} + ${turn#*,}"
        runs a,phase "printf \"%g,\", a; $wrap"
        seen 30 phase "$wrap"
        warns "wraps round.* --period phase=${turn%,*}\$" t.csv o.csv
    done
    runs a,phase 'print a, (i == 1 ? 3.142 : (a + 0.95) % 1 * 6.283 - 3.1415)' # pi, rounded up
    seen 5 phase 'print (i == 1 ? -3.1 : 3.3 - i / 10)'
    warns ' --period phase=6\.283' t.csv o.csv
    runs a,hour 'print a, int(24 * a) % 24'
    seen 50 hour 'print int(24 * a) % 24'
    warns ' --period hour=24$' t.csv o.csv
}

test_other_periods_need_the_runs_to_show_the_seam() {
    for period in 1 365 1440; do
        runs a,b,phase "print a, b, (a + 0.95) % 1 * $period"
        seen 30 phase "print (a + 0.95) % 1 * $period"
        warns " --period phase=$period\$" t.csv o.csv
        runs a,b,phase "print a, b, $period / (1 + exp(40 * b * (1 - a)))" # a share
        seen 100 phase "print $period / (1 + exp(40 * b * (1.1 - a)))"
        quiet t.csv o.csv
    done
}

test_one_table_may_be_wrapped_and_the_other_not() {
    runs a,phase 'print a, 100 * (a - 1.1)'
    seen 100 phase 'print (100 * (a - 1.1) + 360) % 360'
    warns ' --period phase=360$' t.csv o.csv
    runs a,phase 'print a, (100 * (a - 1.1) + 360) % 360'
    seen 100 phase 'print 100 * (a - 1.1)'
    warns ' --period phase=360$' t.csv o.csv
}

test_readings_away_from_the_seam_are_sound() {
    runs a,phase 'print a, 360 * (a - 0.5)'
    for readings in '360 * (a - 0.6)' '360 * uniform()' '(i % 2 ? 10 : 250) + 45 * a'; do
        seen 100 phase "print $readings"
        quiet t.csv o.csv
    done
    runs a,u 'print a, 480 * (a - 0.5)'
    seen 60 u 'print 2 ^ (i % 6) * (9 + i / 28)' # doubling doses
    quiet t.csv o.csv
    runs a,u 'print a, 30 * (a - 0.5)'
    printf 'u\n0.2\n0.5\n0.9\n1\n1.4\n2\n2.2\n3\n22.5\n23.9\n' >o.csv
    "$build/dci-weights" t.csv o.csv >out 2>err
    says '^verdict'
    ! grep -e --period err || fail "a long tail is taken for a wrap"
}

# ---- Typos ----

test_a_typo_is_named_by_its_line_for_any_method() {
    runs a,b,u,v 'print a, b, 10 * a + 3 * b, 5 * b / a'
    seen 30 u,v 'print (10 * a + 3 * b) / (i == 6 ? 10 : 1), 5 * b / a'
    for method in entropy binned naive; do
        warns 'o\.csv, line 7, column 1 (u): .* typo' --method $method t.csv o.csv
    done
    near "$(sed -n 's/.* the sd of a is \([0-9.]*\),.*/\1/p' err)" 0.1 0.04 # 3 standard errors
    seen 30 u,v 'print (10 * a + 3 * b) * (i == 6 ? -1 : i == 9 ? 0.1 : 1), 5 * b / a'
    warns 'line 7, column 1 .* So does o\.csv, line 10\. ' t.csv o.csv
}

test_a_typo_is_found_within_the_runs_and_just_beyond_them() {
    runs a,u 'print 5 * a - 4, 5 * a - 4'
    seen 20 u 'print (i == 6 ? -a : a)'
    warns 'line 7, ' t.csv o.csv
    runs a,u 'print a, a'
    seen 20 u 'print (i == 6 ? 0.42 : 0.9 + 0.02 * i)'
    warns 'line 7, ' t.csv o.csv
}

test_a_typo_may_show_only_across_outputs_or_in_logarithms() {
    runs a,b,u,v 'print a, b, a + b, a + 1.1 * b'
    seen 30 u,v 'print (i == 6 ? 1.9 : a + b), (i == 6 ? 2.2 : a + 1.1 * b)'
    warns 'line 7, .* the rest of its row' t.csv o.csv
    runs a,u 'print a, exp(3 * a)'
    seen 20 u 'print exp(3 * a) / (i == 6 ? 100 : 1)'
    warns 'line 7, ' t.csv o.csv
}

test_a_typo_may_be_an_angle_a_swap_or_a_zero_among_logarithms() {
    runs a,phase 'print a, (360 * (a - 1.1) + 360) % 360'
    seen 30 phase 'print (i == 6 ? 120 : (90 * (a - 1.1) + 360) % 360)'
    warns 'line 7, ' --period phase=360 t.csv o.csv
    runs a,b,u,v 'print a, b, a, b'
    seen 30 u,v 'a = 1.1 + i / 150; b = 0.7 + i * 7 % 30 / 150; print (i == 15 ? b "," a : a "," b)'
    warns 'line 16, ' t.csv o.csv
    runs a,u 'print a, exp(8 * a)'
    seen 20 u 'print (i == 6 ? 0 : exp(8 * a))'
    warns 'line 7, ' t.csv o.csv
}

test_a_rounded_zero_leaves_a_skewed_output_sound() {
    runs a,u 'print a, exp(12 * (a - 1))'
    printf '%s\n' u 0 1 1 2 2 2 3 3 4 4 5 6 8 11 60 >o.csv
    quiet t.csv o.csv
}

test_a_narrow_output_is_judged_on_its_own_scale() {
    runs a,u 'print 3 * a - 1, 3 * a - 1'
    seen 30 u 'print (i == 6 ? 2.3 : 0.9 + 0.013 * i)'
    warns 'line 7, ' t.csv o.csv
}

test_a_typo_that_changes_little_is_let_pass() {
    runs a,u 'print a, a'
    seen 500 u 'print (i == 6 ? 10 * a : a)'
    quiet t.csv o.csv
}

# The quantiles of Student's t with 2 degrees, and the largest moved out as chance often does.
test_long_tails_and_second_humps_are_no_typos() {
    runs a,u 'print 200 * (a - 1), 200 * (a - 1)'
    seen 100 u 'p = (i - 0.5) / n; print (2 * p - 1) / sqrt(2 * p * (1 - p)) * (i == n ? 5 : 1)'
    quiet t.csv o.csv
    seen 10 u 'print (i == n ? 20 : i - 5)'
    quiet t.csv o.csv
    seen 15 u 'print 10 * a + (i <= 3 ? -50 : 0)'
    quiet t.csv o.csv
}

test_a_total_is_not_called_a_typo_too() {
    runs a,u 'print a, a'
    seen 12 u 'print (i < n ? a : sum); sum += a'
    warns 'is the sum of the rows above' t.csv o.csv
    ! grep typo err || fail "two causes are given"
}

# ---- Few specimens ----

test_under_four_specimens_show_no_spread() {
    runs a,b,u,v 'print a, b, a, b'
    seen 1 u,v 'print a, b'
    warns 'one reading of u, v shows no spread.*specimen\.c' t.csv o.csv
    seen 3 u,v 'print a, b'
    warns '3 readings of u, v are too few.*specimen\.c' t.csv o.csv
    quiet --target 'u=normal(1.1,0.1)' --target 'v=normal(0.9,0.08)' t.csv o.csv
    seen 1 u,v 'print 1, 1' && mv o.csv one.csv && seen 3 u,v 'print a, b'
    quiet t.csv o.csv one.csv
    seen 20 u,v 'print 1.1, 0.9'
    warns 'readings of u, v are all equal.*specimen\.c' t.csv o.csv
}

test_a_discrete_output_may_have_few_rows_or_one_value() {
    runs a,pass 'print a, (a > 0.7)'
    seen 20 pass 'print 1'
    quiet t.csv o.csv
    for shares in '0,20 1,80' '0,0.2 1,0.8'; do
        echo "pass,n $shares" | tr ' ' '\n' >o.csv
        quiet --observed-weight n t.csv o.csv
    done
}

# ---- Ids ----

# in_groups NAME GROUPS ROWS SPREAD: readings that scatter about their group's value by that share
# of the spread of the groups.
in_groups() {
    seen $(($2 * $3)) "$1,u" "if (i % $3 == 1) own = a
        print int((i - 1) / $3), own + $4 * 0.1 * normal()"
}

test_an_id_that_repeats_is_told_to_be_averaged() {
    runs a,u 'print a, a'
    in_groups tag 10 5 0.05
    warns 'tag repeats in o\.csv.* 10 specimens count as 50.* Average each' --outputs u t.csv o.csv
    { echo tag,u && sed '1d; s/^/S/' o.csv | sort -t, -k2.6; } >shuffled.csv
    warns 'tag repeats' t.csv shuffled.csv
    in_groups Specimen 20 5 0.6
    warns 'Specimen repeats' --outputs u t.csv o.csv
}

test_a_noisy_id_is_known_by_its_name_or_by_the_declared_noise() {
    runs a,u 'print a, a'
    for name in Sample ID S/N 'Serial No' PatientID; do
        in_groups "$name" 20 5 0.6
        warns "$name repeats" --outputs u t.csv o.csv
    done
    for name in lot_id 'sample type'; do
        in_groups "$name" 20 5 0.6
        quiet --outputs u t.csv o.csv
    done
    warns 'sample type repeats' --outputs u --noise u=0.06 t.csv o.csv
}

test_an_id_may_head_its_block_or_take_several_columns() {
    runs a,u 'print a, a'
    block='k = int((i - 1) / 5); if (i % 5 == 1) own = a; u = own + 0.005 * normal()'
    seen 60 tag,u "$block"'; print (i % 5 == 1 ? "S" k : ""), u'
    warns 'tag repeats.* 12 specimens count as 60' t.csv o.csv
    seen 60 wafer,try,die,u "$block"'; print "W" int(k / 4), "T" i % 5, "D" k % 4, u'
    warns 'wafer, die repeats.* 12 specimens count as 60' t.csv o.csv
}

test_pasted_rows_are_counted() {
    runs a,u 'print a, a'
    seen 40 u 'if (i <= 20) own[i % 20] = a; print own[i % 20]'
    warns 'the 40 rows of o\.csv are copies of only 20' t.csv o.csv
    seen 100 u 'if (i == 1 || uniform() < 0.15) own = a; print own'
    warns 'the 100 rows of o\.csv are copies' t.csv o.csv
    seen 100 u 'printf "%.2f\n", a'
    { echo u && sed 1d o.csv | sort -n; } >sorted.csv
    quiet t.csv sorted.csv
    runs a,u 'print a, int(6 * a)'
    seen 60 u 'print 3 + i % 6'
    quiet t.csv o.csv
}

test_a_constant_or_empty_column_is_no_id() {
    runs a,u 'print a, a'
    seen 20 specimen,serial,u 'print "serum", "", a'
    quiet t.csv o.csv
}

test_a_label_that_was_made_from_the_outputs_is_no_id() {
    runs a,dose,u 'dose = 2 ^ (i % 6); print a, dose, a * dose'
    seen 120 cohort,cage,dose,u 'dose = 2 ^ (i % 6); print "G" dose, "C" i % 12, dose, a * dose'
    quiet t.csv o.csv
    seen 120 tag,dose,u 'if (i % 5 == 1) { own = a; dose = 2 ^ (i % 6) }
        print "S" int((i - 1) / 5), dose, (own + 0.005 * normal()) * dose'
    warns 'tag repeats' t.csv o.csv
    runs a,b,u,v 'print a, b, a, a + b / 10'
    seen 200 bin,grade,u,v 'print "B" int(20 * a), "G" int(30 * (a + b / 10)), a, a + b / 10'
    quiet t.csv o.csv
    seen 30 bin,u 'u = i <= 24 ? 1 + i / 120 : 0.3 + (i - 24) / 10; print "B" int(20 * u), u'
    quiet t.csv o.csv
}

test_a_category_over_different_specimens_is_sound() {
    runs a,u 'print a, a'
    in_groups lot 20 5 0.6
    quiet --outputs u t.csv o.csv
    seen 100 sex,u 'print (i % 2 ? "F" : "M"), a + 0.7 * (i % 2) - 0.4'
    quiet t.csv o.csv
    seen 100 lot,u 'print "L" i % 10, a + 0.8 * (i % 2) - 0.5'
    quiet t.csv o.csv
    printf 'lot,u\nA,1\nA,1.01\nB,1.2\nB,1.22\nC,0.9\nD,1.1\nE,1.3\n' >o.csv
    quiet t.csv o.csv
    seen 100 tag,u 'print "S" (i > 90 ? i - 90 : i), 1 + (i > 90 ? i - 90 : i) * 0.37 % 0.3'
    quiet t.csv o.csv
    runs a,b,u,v 'print a, b, a, b'
    seen 100 lot,u,v 'print "L" i % 10, 0.9 + i % 10 / 25 + b / 100, b' # the lot fixes only u
    quiet t.csv o.csv
    runs a,u,v 'print a, a, 100 * a'
    seen 200 u,v 'print a, int(100 * a)'
    quiet --outputs u t.csv o.csv
}

# ---- Twins ----

# The figure has a standard error of 0.1 / sqrt(2 x 150) or less, as 150 repeats lie in the answer.
test_a_random_simulator_is_given_its_scatter() {
    seen 100 u 'print a'
    for repeat in 'i % 2 == 1' 'i % 20 == 1' 'i == 1 || uniform() < 0.2'; do
        runs name,seed,a,u "if ($repeat) own = a; print \"r\" i, i, own, own + 0.1 * normal()"
        warns 'equal parameters.* average them.* as noise: --noise u=' t.csv o.csv
        near "$(sed -n 's/.*--noise u=//p' err)" 0.1 0.02
    done
    runs ,a,u 'a = 0.6 + i % 5 / 5; print i, a, a + 0.1 * normal()'
    warns 'equal parameters' t.csv o.csv
}

test_the_scatter_is_that_in_the_answer_if_it_has_twins() {
    seen 100 u 'print a'
    runs a,u 'if (i % 5 == 1) own = 8 * a - 8; print own, own + (own < 0 ? 0.3 : 0.1) * normal()'
    warns 'equal parameters' t.csv o.csv
    near "$(sed -n 's/.*--noise u=//p' err)" 0.1 0.04 # 3 standard errors, for 30 repeats
    runs a,u 'a = i <= 50 ? -5 : 0.5 + i / n; print a, a + 0.1 * normal()'
    warns 'equal parameters' t.csv o.csv
}

test_twins_that_something_tells_apart_are_sound() {
    seen 100 u 'print a'
    runs a,b,u 'a = 0.5 + i % 20 / 20; print a, b, a + b - 1'
    quiet --parameters a t.csv o.csv
    runs a,alloy,u 'a = 0.5 + int(i / 2) / 300; print a, (i % 2 ? "x" : "y"), a + i % 2 / 5'
    quiet t.csv o.csv
    runs a,u 'printf "%.1f,%g\n", a, a' # rounded
    quiet t.csv o.csv
    runs a,u 'printf "%.3f,%g\n", a, a + b - 1' # chance
    quiet t.csv o.csv
    runs a,u 'if (i % 5 == 1) own = a; print own, own + 0.005 * normal()' # slight
    quiet t.csv o.csv
    runs version,u 'print 2, a' # no parameter varies
    quiet t.csv o.csv
    printf 'a,u\n1,1\n1,1.2\n2,1.1\n2,1.3\n' >t.csv # too few to tell
    quiet t.csv o.csv
    runs a,b,u 'a = int(20 * a) / 20; print a, b, a + b - 1' # b is measured
    seen 100 b,u 'print b, a + b - 1'
    quiet t.csv o.csv
}

test_a_column_without_effect_does_not_tell_twins_apart() {
    seen 100 u 'print a'
    twins='if (i % 10 == 1) own = a; u = own + 0.1 * normal()'
    for extra in i '1000 + 7 * i' '1 + (i - 1) % 10' 'uniform()'; do
        runs extra,a,u "$twins; print $extra, own, u"
        warns 'equal parameters' t.csv o.csv
    done
    runs job,a,u,v "$twins; print i, own, u, u * u"
    warns 'equal parameters' --parameters a t.csv o.csv
}

test_a_column_with_any_effect_tells_twins_apart() {
    seen 100 u 'print a'
    for model in 'x = i; y = x / 900' 'x = b; y = sin(20 * x) / 4' 'x = i % 5; y = x * x % 3 / 4' \
        'x = b; y = (x - 1) * (own - 1) * 4'; do
        runs a,x,u "own = 0.5 + int(uniform() * 30) / 30; $model; print own, x, own + y"
        quiet t.csv o.csv
        runs a,x,u "own = 0.5 + int((i - 1) / 5) * 0.618 % 1; $model; print own, x, own + y"
        quiet t.csv o.csv
    done
    runs a,x,y,u 'own = 0.5 + i % 30 / 30; print own, a, b, own + 4 * (a - 1) * (b - 1)'
    quiet t.csv o.csv
}

# at_times HEADER PROGRAM: runs at the times or doses t = 1, 2 and 4, with the output u.
at_times() { runs "$1" "if (i % 3 == 1) own = a; t = 2 ^ ((i - 1) % 3); u = own * t; $2"; }

test_long_tables_may_be_short_ragged_or_have_further_columns() {
    each='if (i % 3 == 1) own = a; t = 2 ^ ((i - 1) % 3); u = own * t'
    at_times n,a,time,u,square 'print i, own, t, u, u * u'
    seen 24 time,u "$each; print t, u"
    warns 'a row for each reading' --parameters a t.csv o.csv
    at_times n,a,time,u 'print i, own, t, u'
    seen 90 time,u "$each; if (i % 17) print t, u"
    warns 'a row for each reading' t.csv o.csv
    seen 60 time,u 'if (i <= 20) own[i % 20] = a; t = 2 ^ int((i - 1) / 20); print t, own[i % 20] * t'
    warns 'a row for each reading' t.csv o.csv
    for name in time hours; do
        seen 60 "mouse,$name,u" "$each; print int((i - 1) / 3), t + 0.02 * normal(), u"
        warns 'a row for each reading.* for each time$' --outputs u t.csv o.csv
    done
}

test_runs_at_every_dose_and_specimens_at_one_are_sound() {
    at_times a,dose,u 'if (i > 585) own = 1; print own, t, own * t' # some runs agree by chance
    seen 60 dose,u 'print 2 ^ (i % 3), a * 2 ^ (i % 3)'
    quiet t.csv o.csv
    seen 60 mouse,litter,dose,u 'print "M" i, "L" int((i - 1) / 3), 2 ^ (i % 3), a * 2 ^ (i % 3)'
    quiet t.csv o.csv
}

test_a_row_for_each_reading_is_named() {
    runs run,a,time,u 'if (i % 3 == 1) own = a; print "r" int((i - 1) / 3), own, i % 3, own + i % 3'
    seen 60 time,u 'if (i % 3 == 1) own = a; print i % 3, own + i % 3'
    warns 'a row for each reading.* a column for each time$' t.csv o.csv
    warns 'a row for each reading' --outputs u t.csv o.csv
    runs a,gauge,u 'if (i % 2) own = a; print own, "g" i % 2, own + i % 2'
    seen 21 specimen,gauge,u 'print "s" int(i / 2), "g" i % 2, a + i % 2'
    warns 'a row for each reading.* a column for each gauge$' t.csv o.csv
    runs a,b,gauge,u 'if (i % 2) { x = a; y = b } print x, y, i % 2, (i % 2 ? x : y)'
    seen 40 gauge,u 'print i % 2, (i % 2 ? a : b)'
    warns 'a row for each reading' t.csv o.csv
}

test_a_measured_factor_of_a_grid_is_sound() {
    runs a,load,u 'a = 0.5 + int((i - 1) / 3) / 200; print a, i % 3, a + i % 3'
    seen 100 lot,load,u 'load = int(3 * uniform()); print "L" i % 5, load, a + load'
    quiet t.csv o.csv
    seen 9 load,u 'print i % 3, a + i % 3'
    quiet t.csv o.csv
}

# ---- Order ----

test_more_causes_than_fit_are_counted() {
    names=$(awk 'BEGIN { for (k = 1; k <= 70; k++) printf ",q%d", k }')
    counting='for (k = 1; k <= 70; k++) printf "%d%s", i, (k < 70 ? "," : "\n")'
    made 20 1 "${names#,}" "$counting" >t.csv
    seen 10 "${names#,}" "$counting"
    warns 'q1 just counts the rows' --method binned t.csv o.csv
    says '^verdict  *doubtful: 14[0-9] warnings'
}

run_tests
