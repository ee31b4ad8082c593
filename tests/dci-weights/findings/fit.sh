#!/bin/sh
# The KS distances that dci-weights shows: they agree with each other, and with the verdict.
. tests/dci-weights/support.sh

made 3000 1 a,u,v 'a = normal(); print a, a, normal()' >t.csv

in_verdict() { sed -n 's/^verdict .* KS \([01]\.[0-9]*\).*/\1/p' err; }
in_warning() { sed -n 's/^warning: .*(KS \([0-9.]*\)).*/\1/p' err; }
in_json() { sed -n "s/^ *\"$1\": \([^,]*\),*$/\1/p" r.json | sed 1q; }

# The naive method puts a step's mass at its middle, and so is out by half of the largest mass. For
# steps of one standard deviation that is Phi(0.5) - 0.5 = 0.191, with a standard error of 0.008.
test_every_part_gives_the_same_ks_for_rounded_readings() {
    made 1000 7 u 'print int(100.5 + normal()) / 2 - 50' >o.csv
    expect 3 --method naive --json r.json --plot f.svg t.csv o.csv
    says '^warning: the weighted runs miss u .*rounded: use the default method'
    ks=$(in_json ks_after)
    near "$ks" 0.191 0.024
    near "$(in_json misfit)" "$ks" 0
    near "$(in_verdict)" "$ks" 0.0005
    near "$(in_warning)" "$ks" 0.0005
    near "$(reported 'u .*rounded' 3)" "$ks" 0.00005
    has f.svg "KS $(in_verdict)<"
    has r.json '"rounded": true'
}

# By Kolmogorov's law, m readings are within 1.63 / sqrt(m) of their own, but for a chance of 1%.
made 400 3 u 'print 0.3 + 0.5 * normal()' >all.csv

# The command takes 64 tables, so the smallest leave some of the readings out.
test_readings_that_are_split_among_tables_fit_as_one() {
    for rows in 100 7 3 1; do
        rm -f part*.csv
        awk -v rows=$rows 'NR > 1 && NR - 2 < 64 * rows {
            if ((NR - 2) % rows == 0) { close(file); file = "part" NR ".csv"; print "u" >file }
            print >file }' all.csv
        { echo u && cat part*.csv | grep -v u; } >whole.csv
        expect 0 --method entropy t.csv whole.csv
        whole=$(in_verdict)
        expect 0 t.csv part*.csv
        near "$(in_verdict)" "$whole" 0.001
        ! grep -q 'on only' err || fail "the pool's readings are not counted"
        near "$whole" 0 "$(awk 'END { print 1.63 / sqrt(NR - 1) }' whole.csv)"
    done
}

# sparse COLUMNS: the runs, and 400 specimens of which each has one output measured.
sparse() {
    names=$(awk -v n="$1" 'BEGIN { for (k = 1; k <= n; k++) printf ",q%d", k }')
    made 1000 1 "a$names" "a = normal(); printf \"%g\", a
        for (k = 1; k <= $1; k++) printf \",%g\", a + 0.3 * normal(); print \"\"" >wide.csv
    made 400 2 "id$names" "printf \"s\"; for (k = 1; k <= $1; k++)
        printf \",%s\", (i % $1 == k - 1 ? 0.3 + 0.5 * normal() + 0.3 * normal() : \"\"); print \"\"" >o.csv
}

test_a_sparse_table_is_fitted_or_refused() {
    sparse 10
    expect 0 --method entropy wide.csv o.csv
    near "$(in_verdict)" 0 0.31 # 1.95 / sqrt(40), which ten columns pass by a chance of 1%
    sparse 120
    refused 1 'under 4 readings.*too few to show a spread.*group of columns in a table with blanks$' \
        --method entropy wide.csv o.csv
}

# The KS to one reading is at least 0.5, whatever the weights.
test_the_verdict_says_if_its_ks_rests_on_few_readings() {
    made 400 2 id,u,v 'print "s", 0.5 * normal(), (i == 1 ? 0.3 : "")' >o.csv
    expect 3 --method entropy t.csv o.csv
    says '^verdict .*Worst fit: v, KS 0\.[5-9][0-9]* on only 1 reading\. '
}

# Most rows have u alone, and the others have v too.
test_a_column_with_blanks_has_the_ks_of_all_its_readings() {
    made 500 4 u,v 'print 0.3 + 0.5 * normal(), (i % 10 ? "" : normal())' >o.csv
    cut -d, -f1 o.csv >column.csv
    expect 0 t.csv column.csv
    whole=$(reported 'u  *[0-9]' 2)
    expect 0 --method entropy t.csv o.csv
    near "$(reported 'u  *[0-9]' 2)" "$whole" 0
}

# The few rows that have v all have a positive u. The weights follow the whole column, and miss them.
test_the_group_that_is_blamed_gives_the_ks() {
    made 600 4 u,v 'u = 0.6 * normal(); print u, (u < 0 || i % 5 ? "" : normal())' >o.csv
    cut -d, -f2,3 t.csv >outputs.csv # a parameter would be fitted on those rows too, and pull u
    expect 3 --method entropy --json r.json outputs.csv o.csv
    says '^warning: the weighted runs miss u '
    near "$(in_warning)" "$(in_json misfit)" 0.0005
    near "$(in_verdict)" "$(in_warning)" 0
}

run_tests
