#!/bin/sh
# What dci-weights says of the spreads: how rough they are, and which of them the noise hides.
. tests/dci-weights/support.sh

# The outputs say nothing of c.
made 1000 1 a,b,c,u,v 'a = 4 * normal(); b = 2 * normal(); print a, b, normal(), a, b' >t.csv

# Specimens with spreads of 1. The noise on u is twice that, and on v a tenth.
read_specimens() { made "$1" "$2" u,v 'print normal() + 2 * normal(), normal() + 0.1 * normal()'; }
read_specimens 12 2 >few.csv
noise=--noise=u=2,v=0.1

in_json() { sed -n "s/^ *\"$1\": \([^,]*\),*$/\1/p" r.json | tr '\n' ' ' | sed 's/ $//'; }
at_most_is() { [ "$(in_json sd_at_most)" = "$1" ] || fail "sd_at_most is $(in_json sd_at_most)"; }

test_only_the_spread_that_the_noise_hides_is_a_bound() {
    expect 0 $noise --json r.json t.csv few.csv
    at_most_is 'true false false'
    [ "$(grep -c 'sd at most' err)" -eq 1 ] || fail "not on one line: $(cat err)"
    sed -n '/^a  *before/{n;p;}' err | grep -q 'after .* sd at most' || fail "not on a's line"
    says '^note: the noise hides the spread of a:'
    says '^verdict .* 12 specimens, spreads are uncertain by 2[0-9]% or more'
    expect 0 --json r.json t.csv few.csv
    at_most_is 'false false false'
}

# With noise as large as the spread, 600 specimens fix its variance to 12%. Here they come as 50
# tables, none of which would do alone. They show a's spread even if the guess is no wider.
test_many_specimens_show_a_spread_through_the_noise() {
    made 1000 3 a,u 'a = normal(); print a, a' >narrow.csv
    made 600 4 u 'print normal() + normal()' |
        awk 'NR > 1 { file = "lot" NR % 50 ".csv"; if (NR < 52) print "u" >file; print >>file; close(file) }'
    expect 0 --noise u=1 --json r.json narrow.csv lot*.csv
    at_most_is false
    near "$(in_json specimens)" 600 0
}

test_a_better_sensor_in_another_table_shows_the_spread() {
    awk -F, -v OFS=, '{ print $0, (NR == 1 ? "w" : $1) }' t.csv >more.csv
    made 40 5 w 'print normal()' >exact.csv
    expect 0 $noise --json r.json more.csv few.csv exact.csv
    at_most_is 'false false false'
}

roughness_is() {
    near "$(in_json roughness)" "$(awk "BEGIN { print sqrt(1 / (2 * $(in_json ess)) + $1) }")" 0.00001
}

# Weights of 1, 1, 2 and 2 are worth 36 / 10 specimens.
test_the_verdict_says_how_rough_the_spreads_are() {
    printf 'u,n\n-1,1\n0,2\n1,2\n2,1\n' >o.csv
    expect 0 --observed-weight n --json r.json t.csv o.csv
    near "$(in_json specimens)" 3.6 1e-9
    roughness_is '1 / 7.2'
    says '^verdict .* With that and 4 specimens, spreads are uncertain by about 3[89]%\.$'
    expect 0 --target 'u=normal(0,2)' --json r.json t.csv
    roughness_is 0
    says '^verdict .* With that, spreads are uncertain by about 3%\.$'
}

# The noise alone is four times the readings' spread, which the KS of so few readings lets pass. The
# ESS is over a thirtieth of the runs, and so would give no warning by itself.
test_runs_far_wider_than_the_readings_are_not_usable() {
    made 90 6 u 'print normal()' >wide.csv
    made 10 7 u 'print normal() / 4' >o.csv
    expect 3 --noise u=1 wide.csv o.csv
    [ "$(reported ESS 2 | cut -d. -f1)" -ge 3 ] || fail "the ESS is low in itself: $(cat err)"
    says '^warning: the weights are worth only .* spreads may be far too large: add runs there, or narrow .*--noise'
}

run_tests
