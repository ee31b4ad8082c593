#!/bin/sh
# Noise, further tables, blanks and laws. Tolerances are some three standard errors of the samples.
. tests/dci-weights/support.sh

made 3000 1 a,b,u,v 'a = normal(); b = normal(); print a, b, a, b' >plain.csv

test_noise_is_not_taken_for_variation() {
    made 1500 2 u 'print 0.4 * normal() + 0.3 * normal()' >o.csv
    expect 0 --noise u=0.3 plain.csv o.csv
    near "$(average 'a * a')" 0.16 0.03
    near "$(reported 'u .*with noise' 3)" 0 0.04
    says '^note: --method entropy is used, as --noise'
    expect 0 plain.csv o.csv
    near "$(average 'a * a')" 0.25 0.03
    says '^method  *binned'
}

test_mistakes_in_the_noise_are_named() {
    for value in u u= u=-1 =1 'u=1,' u=nan u=1x; do refused 2 COLUMN=SD --noise "$value" model.csv field.csv; done
    refused 1 'no column "w" for --noise' --noise w=1 model.csv field.csv
    refused 1 'names a, which is not an output' --noise a=1 model.csv field.csv
    refused 1 'names u twice' --noise u=1,3=2 model.csv field.csv
    refused 2 'noise needs --method entropy, not smooth' --method smooth --noise u=1 model.csv field.csv
    refused 2 'bins does not apply.*which --noise needs' --bins 9 --noise u=1 model.csv field.csv
}

made 600 3 u 'print 0.5 + 0.5 * normal()' >rig1.csv
made 400 4 specimen,v 'print "s" i, -0.4 + 0.6 * normal()' >rig2.csv

test_each_table_is_an_experiment() {
    expect 0 plain.csv rig1.csv rig2.csv
    near "$(average a)" 0.5 0.07
    near "$(average b)" -0.4 0.1
    says '^v .* rig2.csv$'
    says 'not used in rig2.csv: specimen'
    mv out wanted
    expect 0 --outputs u,v plain.csv rig1.csv - <rig2.csv
    same out wanted
    { printf 'from,to\n1,5\n' && cat rig2.csv; } >o.csv
    expect 0 --skip-lines ,,2 plain.csv rig1.csv o.csv
    same out wanted
    refused 1 'output b has no observed value' --outputs u,v,b plain.csv rig1.csv rig2.csv
    refused 1 'rig2.csv has no column "u"' --outputs u plain.csv rig1.csv rig2.csv
    refused 2 'would overwrite rig2.csv' --json rig2.csv plain.csv rig1.csv rig2.csv
}

test_a_table_is_weighted_if_it_has_the_column() {
    awk '{ print $0 "," (NR == 1 ? "n" : ($1 > 0.5)) }' rig1.csv >o.csv
    expect 0 --observed-weight n plain.csv rig2.csv o.csv
    near "$(average a)" 0.899 0.07 # 0.5 + 0.5 sqrt(2 / pi)
    refused 1 'no column "m" for --observed-weight' --observed-weight m plain.csv rig2.csv o.csv
}

# The true law has means 0.3 and 0, variances 0.25, and a covariance of 0.2.
made 900 6 u,v 'z = normal(); u = 0.3 + z / 2; v = 0.4 * z + 0.3 * normal()
    print (i % 3 == 1 ? "" : u), (i % 3 == 2 ? "" : v)' >gaps.csv

test_blanks_are_not_measured_and_pairs_keep_their_correlation() {
    refused 1 'line 2, column 1 (u).*--skip-failed.*--method entropy' plain.csv gaps.csv
    expect 0 --method entropy plain.csv gaps.csv
    says '900 rows, 600 of 1800 values not measured'
    near "$(average a)" 0.3 0.06
    near "$(average '(a - 0.3) * b')" 0.2 0.05
    mv out wanted
    sed 's/^,/NA,/; s/,$/,nan/' gaps.csv >o.csv
    expect 0 --method entropy plain.csv o.csv
    same out wanted
    expect 0 --method entropy --skip-failed plain.csv gaps.csv
    says '900 rows, 600 skipped'
}

test_blocks_of_blanks_are_separate_tables() {
    expect 0 plain.csv rig1.csv rig2.csv
    mv out wanted
    { echo id,u,v && sed '1d; s/.*/r,&,/' rig1.csv && sed '1d; s/,/,,/' rig2.csv && echo lost,,; } >o.csv
    expect 0 --method entropy plain.csv o.csv
    same out wanted
}

test_a_row_of_blanks_near_the_top_is_not_a_header() {
    { printf 'id,u,v\ns1,0.2,\ns2,,\n' && sed '1d; /,$/d' gaps.csv | awk '{ print "r" NR "," $0 }'; } >o.csv
    expect 0 --method entropy plain.csv o.csv
    says 'o.csv: 602 rows, .*header on line 1$'
}

test_only_a_blank_reading_is_not_measured() {
    { cat gaps.csv && echo 0.1,broken; } >o.csv
    refused 1 '"broken" is not a number; --skip-failed skips such rows$' --method entropy plain.csv o.csv
    { cat plain.csv && echo 1,1,,1; } >t.csv
    refused 1 't.csv, line 3002.*is empty' --method entropy t.csv gaps.csv
    sed '1s/.*/u,v/; 2,$s/$/,/' rig1.csv >o.csv
    refused 1 'output v has no observed value' --method entropy plain.csv o.csv
    expect 0 plain.csv o.csv rig2.csv
}

test_each_law_gives_its_moments_with_every_method() {
    made 1500 7 q 'print 6 * (i - 0.5) / n' >t.csv
    for method in binned naive smooth density entropy; do
        expect 0 --method $method --target 'q=normal(3,0.5)' t.csv
        near "$(average '(q - 3) ^ 2')" 0.25 0.02
        expect 0 --method $method --target ' Q = Uniform( 2, 5 )' t.csv
        near "$(average '(q - 3.5) ^ 2')" 0.75 0.04
        expect 0 --method $method --target '1=lognormal(0.7,0.2)' t.csv
        near "$(average 'log(q)')" 0.7 0.01
        near "$(average '(log(q) - 0.7) ^ 2')" 0.04 0.004
    done
}

test_a_mean_is_met_with_the_least_change() {
    printf 'q\n0\n1\n' >t.csv
    expect 0 --target 'q=mean(0.75,0)' t.csv
    near "$(average q)" 0.75 1e-8
    says '^q  *0\.5  *0\.75  mean(0.75,0)$'
    expect 3 --target 'q=mean(2,0.1)' t.csv
    says '^warning: the weighted mean of q is .*, and misses its target, mean(2,0.1)'
}

test_laws_go_beside_a_table_and_each_other() {
    expect 0 --target 'v=mean(-0.4,0.001)' plain.csv rig1.csv
    near "$(average a)" 0.5 0.07
    near "$(average b)" -0.4 0.005
    for flag in --seed=0 --cells=kmeans --method=density; do
        expect 0 $flag --target 'v=normal(-0.4,0.5)' --target 'u=normal(0.5,0.6)' plain.csv
        near "$(average a)" 0.5 0.05
        near "$(average b)" -0.4 0.05
    done
    says 'takes the outputs to be independent'
}

test_mistakes_in_a_law_are_named() {
    for law in u 'u=gamma(1,2)' '=normal(0,1)' 'u=normal(0)' 'u=normal(0,0)' 'u=normal(0,1)x' \
        'u=normal(nan,1)' 'u=uniform(1,1)' 'u=lognormal(0,-1)' 'u=mean(0,-1)' 'u=mean(0,1'; do
        refused 2 'target needs' --target "$law" model.csv
    done
    refused 2 'those of the logarithm' --target 'u=lognormal(900,25)' model.csv
    refused 1 'no column "w" for --target' --target 'w=normal(0,1)' model.csv
    refused 1 'given twice for u' --target 'u=normal(0,1)' --target '3=uniform(0,1)' model.csv
    refused 2 'needs --method entropy' --method naive --target 'u=mean(1,1)' model.csv
    refused 2 'needs --method entropy' --method naive --target 'a=normal(1,1)' model.csv field.csv
}

run_tests
