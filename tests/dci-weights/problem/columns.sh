#!/bin/sh
# How dci-weights picks and pairs the columns.
. tests/dci-weights/support.sh

test_tables_in_other_forms_give_the_same_output() {
    expect 0 model.csv field.csv
    mv out wanted
    { printf 'Runs, May\r\n\r\n' && tr ',.' ';,' <model.csv | tr '\n' '\r'; } >t.csv
    awk -F, '{ print (NR == 1 ? "# V U" : $2 " " $1) }' field.csv >o.csv
    expect 0 t.csv - <o.csv
    same out wanted
    says 't.csv: 600 rows, decimal commas, header on line 3'
}

test_outputs_pair_by_name_in_any_order() {
    printf 'id, Y ,X\na,.3,.2\nb,.6,.4\nc,.4,.6\nd,.55,.45\n' >o.csv
    expect 0 --method naive five.csv o.csv
    weights_are '0.198581576708 0.160594002572 0.547379434692 0.080486262344 0.012958723683'
    says 'not used in the observed table: id$'
}

test_mismatched_columns_are_refused() {
    printf 'q,p\n1,2\n' >o.csv
    refused 1 'runs.csv has no column "p" .*line 1 has "run", "a", "q"' runs.csv o.csv
    printf 'q,q\n1,2\n' >o.csv
    refused 1 'o.csv, line 1: more than one column is called "q"' runs.csv o.csv
    refused 1 'o.csv, line 1: more than one column is called "q"' o.csv seen.csv
    printf 'q,Q\n1,2\n' >o.csv
    refused 1 'q is chosen twice' runs.csv o.csv
    refused 1 'no column "4" for --outputs' --outputs 4 runs.csv seen.csv
    refused 1 'it has 1, for 2' --outputs x,y five.csv seen.csv
    printf 'a,b,c,d,e,f,g,h,i,j\n1,2,3,4,5,6,7,8,9,0\n' >t.csv
    refused 1 '"h" and 2 more$' t.csv seen.csv
    refused 1 'cannot [a-z]* \.: ' . seen.csv
    refused 1 'cannot open none.csv' none.csv seen.csv
}

test_the_outputs_flag_picks_columns_and_allows_no_header() {
    sed 1d runs.csv >t.csv
    sed 1d seen.csv >o.csv
    refused 1 'no header.*--outputs' runs.csv o.csv
    refused 1 'it has 3 columns and no header' --outputs q t.csv o.csv
    expect 0 --method naive --outputs 3 t.csv o.csv
    weights_are "$split"
    has out '^column1,column2,column3,weight$'
    printf 'hour,q\n9,0.5\n10,2\n11,2.5\n12,4\n' >o.csv
    expect 0 --method naive --outputs q runs.csv o.csv
    weights_are "$split"
    sed 's/q/gauge/' seen.csv >o.csv
    expect 0 --method naive --outputs q runs.csv o.csv
    says '^q = gauge '
    printf '0\n1.5\n2.5\n' >o.csv
    expect 0 --method naive --outputs q runs.csv o.csv
    says 'line 1 is read as data'
}

test_weight_columns_are_used_only_on_request() {
    printf 'q,weight\n0,1\n0,3\n4,1\n' >t.csv
    printf 'q,n\n0,4\n4,1\n' >o.csv
    expect 0 --method naive --observed-weight n t.csv o.csv
    weights_are '0.4 0.4 0.2'
    has out '^q,input_weight,weight$'
    says 'a parameter unless you give --predicted-weight'
    expect 0 --method naive --observed-weight 2 --predicted-weight weight t.csv o.csv
    weights_are '0.2 0.6 0.2'
    refused 1 'give --observed-weight' runs.csv t.csv
    printf 'q,n\n0,4\n4,-1\n' >o.csv
    refused 1 'line 3, column 2 (n): "-1" is a negative' --skip-failed --observed-weight n t.csv o.csv
    printf 'q,n\n0,0\n4,0\n' >o.csv
    refused 1 'every weight in n is zero' --observed-weight n t.csv o.csv
}

test_inputs_may_come_from_a_second_file() {
    expect 0 --method naive runs.csv seen.csv
    mv out wanted
    cut -d, -f1,2 runs.csv | tr , ';' >i.csv
    cut -d, -f1,3 runs.csv >t.csv
    expect 0 --method naive --inputs i.csv t.csv seen.csv
    has out '^a,run,q,weight$'
    weights_are "$split"
    says '^  *after  *26\.875 '
    cut -d, -f3 runs.csv >t.csv
    expect 0 --method naive --outputs 1 --inputs - t.csv seen.csv <i.csv
    same out wanted
    expect 0 --inputs i.csv --predicted-weight a t.csv seen.csv
    says 'weighted by a'
    refused 2 'would overwrite i.csv' --plot i.csv --inputs i.csv t.csv seen.csv
}

test_inputs_must_go_row_for_row() {
    printf 'a\n1\n2\n3\n' >i.csv
    refused 1 'i.csv has 3 rows, but runs.csv has 4' --inputs i.csv runs.csv seen.csv
    printf 'run,b\nr1,1\nr3,2\nr2,3\nr4,x\n' >i.csv
    expect 3 --method naive --inputs i.csv runs.csv seen.csv
    says 'runs.csv, line 3.*"r2".*same order'
    says 'no summary: i.csv, line 5, column 2 (b)'
}

run_tests
