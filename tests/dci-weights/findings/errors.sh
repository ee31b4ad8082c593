#!/bin/sh
# The library's errors, as dci-weights words them: each names a file, a line or a flag.
. tests/dci-weights/support.sh

heavy() { awk '{ print $0 "," (NR == 1 ? "w" : NR == 7 ? 1e30 : 1) }' "$1"; }

test_a_weight_that_dwarfs_the_rest_is_named_by_its_line() {
    heavy model.csv >t.csv
    refused 1 'weight of t.csv, line 7 dwarfs' --method density --predicted-weight w t.csv field.csv
    heavy field.csv | sed '3s/^[^,]*//' >o.csv
    refused 1 'weight of o.csv, line 7 dwarfs' --method density --skip-failed --observed-weight w model.csv o.csv
}

test_a_table_without_a_density_is_named() {
    sed 3q field.csv >o.csv
    refused 1 'o.csv: .*only 2 rows' --method density model.csv o.csv
    sed '2,$s/,.*/,0.3/' field.csv >o.csv
    refused 1 'outputs in o.csv are constant or collinear' --method density model.csv o.csv
}

test_a_centre_outside_the_box_is_not_taken_for_a_run() {
    printf 'q\n1\n5\n' >centres.csv
    refused 1 'centre .* outside --box.*--centres' --centres centres.csv --box 0:4 runs.csv seen.csv
    printf 'q,w\n-5,0\n0,1\n4,1\n' >t.csv
    refused 1 'centre .* outside --box.*--range' --predicted-weight w --cells grid --bins 2 \
        --range -9:9 --box 0:4 t.csv seen.csv
}

test_a_value_that_the_library_refuses_is_tied_to_its_flag() {
    refused 1 'too large.*Check --smoothing$' --method smooth --smoothing 1e13 runs.csv seen.csv
    refused 1 'too large.*Check --bandwidth$' --method density --bandwidth 1e7 runs.csv seen.csv
    refused 1 'below.*Check --bandwidth$' --method density --bandwidth 1e-13 runs.csv seen.csv
    refused 1 'a grid may have.*Check --bins$' --cells grid --bins 99999999 runs.csv seen.csv
    refused 1 'zero at every run. Check --target$' --method density --target 'q=uniform(8,9)' runs.csv
    refused 1 'leave out --axes principal$' --method density --axes principal \
        --target 'u=normal(1,1)' --target 'v=normal(0,1)' model.csv
}

# wide ROWS COLUMNS: a table of independent outputs, q1 and so on.
wide() {
    made "$1" 1 "$(awk -v n="$2" 'BEGIN { for (k = 1; k < n; k++) printf "q%d,", k; print "q" n }')" \
        "for (k = 1; k < $2; k++) printf \"%.3f,\", uniform(); print uniform()"
}

test_too_many_features_are_tied_to_the_flags() {
    wide 40 4200 >t.csv
    refused 1 'features. Lower --choose, or pick fewer --parameters$' --choose 1 --outputs q1,q2 t.csv
    wide 300 500 >t.csv
    set --
    while [ $# -lt 500 ]; do set -- "$@" "--target=q$(($# + 1))=uniform(0,1)"; done
    refused 1 'features: give fewer.*an experiment is a table, a --target' "$@" t.csv
}

run_tests
