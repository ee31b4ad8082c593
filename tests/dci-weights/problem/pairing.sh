#!/bin/sh
# Observed tables whose columns are in another order than the runs', under units and other names.
. tests/dci-weights/support.sh

"$build/dci-weights" model.csv field.csv >wanted 2>err
awk -F, 'NR > 1 { print $2 "," $1 }' field.csv >swapped

# under LINE...: writes o.csv, with v and then u below these lines.
under() { { printf '%s\n' "$@" && cat swapped; } >o.csv; }

# pairs FLAG...: o.csv gives the weights of the plain files.
pairs() {
    expect 0 "$@" model.csv o.csv
    same out wanted
}

test_names_match_apart_from_their_units() {
    under 'v（K）,u'
    pairs
    under 'v (K),U [mm]'
    pairs
    pairs --outputs u,v
    says '^paired  *u (column 3) with U \[mm\] (column 2)$'
    says 'o.csv: 300 rows, header on line 1$'
}

test_two_units_are_an_error_that_shows_both() {
    sed '1s/v/v (degC)/' model.csv >t.csv
    under 'v [K],u'
    refused 1 'is in degC.*is in K' t.csv o.csv
    under v,u K,mm
    refused 1 'is in degC.*is in K' --outputs u,v t.csv o.csv
    under 'gauge (K),probe'
    refused 1 'is in degC.*is in K' --outputs v,u t.csv o.csv
}

test_the_other_table_tells_the_header_from_its_neighbour() {
    under v,u furlongs,stones
    pairs --outputs u,v
    says 'header on line 1, units on line 2'
    pairs
    sed '1s/u,v/m,s/' model.csv >t.csv
    under Rig,north s,m
    expect 0 t.csv o.csv
    says 'header on line 2$'
}

test_position_never_overrules_a_name() {
    under v_measured,u_measured
    pairs --outputs u,v
    under v_measured,other
    refused 1 'its name suggests "v"' --outputs u,v model.csv o.csv
    sed '1s/u,v/T1,T2/' model.csv >t.csv
    under 'Sensor 2,Sensor 1'
    expect 3 --outputs T1,T2 t.csv o.csv
    says 'suggest other pairs'
    expect 0 --outputs T2,T1 t.csv o.csv
    says 'by position'
    printf 'T2_gauge\n0.5\n' >o.csv
    refused 1 'its name suggests "T2"' --outputs T1 t.csv o.csv
}

test_what_follows_a_unit_must_agree_if_both_have_it() {
    under 'v (K) @ t=1,"u (m), Point: (0, 1)"'
    pairs
    sed '1s/v/v (K) @ t=2/' model.csv >t.csv
    refused 1 'no column "v (K) @ t=1"' t.csv o.csv
}

test_the_time_of_a_labview_file_is_no_output() {
    { printf '***End_of_Header***\nY_Unit_Label,K,K,\n***End_of_Header***\nX_Value,v,u,Comment\n' &&
        awk '{ print NR / 2 "," $0 }' swapped; } >o.csv
    pairs
}

test_a_saved_row_index_is_no_output() {
    # shellcheck disable=SC2016 # for awk
    index='{ print (NR == 1 ? "Unnamed: 0" : NR * 7 % 601) "," $0 }'
    awk "$index" model.csv >t.csv
    awk "$index" field.csv >o.csv
    expect 0 t.csv o.csv
    cut -d, -f2- out >found
    same found wanted
}

test_a_first_row_that_may_number_the_columns_is_settled_by_a_flag() {
    sed '1s/.*/0,1/' field.csv | awk -F, 'NR > 1 { printf "%.6f,%.6f\n", $1 - 1, $2 + 0.75; next } 1' >o.csv
    awk 'BEGIN { print "u,v"; for (i = 0; i < 900; i++) print i % 30 / 14.5 - 1 "," int(i / 30) / 14.5 }' >t.csv
    expect 3 --outputs u,v t.csv o.csv
    says 'warning: o.csv, line 1 is read as data.*--header-line 1'
    expect 0 --outputs u,v --header-line 1 t.csv o.csv
    says 'o.csv: 300 rows'
    expect 0 --outputs u,v --header-line 0 t.csv o.csv
    says 'o.csv: 301 rows'
}

test_line_numbers_go_to_the_table_that_they_suit() {
    under from,to 1,5 v,u
    refused 1 'no column "from"' model.csv o.csv
    for flag in --header-line=3 --header-line=1,3 --skip-lines=2 --skip-lines=,2; do pairs "$flag"; done
    under v,u -,-
    refused 1 '--header-line 1 --skip-lines 2 passes' model.csv o.csv
    pairs --header-line 1 --skip-lines 2
    refused 1 'suits no table' --skip-lines 5 model.csv field.csv
    expect 0 --header-line 1,1 --skip-lines 5, model.csv field.csv
    says 'model.csv: 596 rows, header on line 1, rows from line 6'
    for value in x -1 ',' 1,2,3,4; do refused 2 'a whole number' --skip-lines "$value" runs.csv seen.csv; done
}

run_tests
