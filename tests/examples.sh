#!/bin/sh
# Checks the answers of the battery, specimen and tiny examples against the truth behind their data.
. tests/tally.sh
build=${BUILD:-build}

# Runs an example, which must not warn.
run() {
    program=$1
    shift
    "$build/$program" "$@" >"$work/$program.txt" 2>"$work/errors" && ! grep . "$work/errors"
}

# Takes a parameter, its true mean and sd, and the number of cells that tell of it. The recovered
# mean and sd must be within four standard errors of a sample of that size.
recovers() {
    awk -v name="$1," -v mean="$2" -v sd="$3" -v cells="$4" '
        $1 == name {
            print
            good = $6 == mean && $8 == sd && ($9 - mean)^2 <= 16 * sd^2 / cells &&
                ($11 - sd)^2 <= 16 * sd^2 / (2 * cells)
        }
        END { exit !good }' "$work/battery.txt"
}

draws_every_parameter() {
    for label in capacity resistance polarisation separator recovered '</svg>'; do
        grep -q "$label" "$work/battery.svg" || return
    done
}

names_a_figure_that_it_cannot_write() {
    ! run battery "$work/missing/figure.svg" && grep -q missing/figure.svg "$work/errors"
}

# With the guess's mean m and covariance C, and the model a'p with a = (1, 1), the exact point is
# m + Ca (1 - a'm) / a'Ca. The estimate is a run, and the chance that the best of 100,000 is more
# than 0.04 away is about 1 in 50,000. The least-squares point nearest to m is 0.125 away.
finds_the_maximal_updated_density() {
    echo "The best estimate is p0 = 0.625 and p1 = 0.375" >"$work/exact.txt"
    run specimen && agree "$work/exact.txt" "$work/specimen.txt" 0.04
}

# The readings are the areas of radii spread evenly from 1.5 to 2. The runs are 0.01 apart.
finds_the_mean_radius() {
    echo "mean radius 1.75" >"$work/exact.txt"
    run tiny && agree "$work/exact.txt" "$work/tiny.txt" 0.01
}

check tiny_finds_the_mean_radius finds_the_mean_radius
check battery_runs_without_a_warning run battery "$work/battery.svg"
check battery_recovers_the_capacity recovers capacity 2.94 0.04 100
check battery_recovers_the_resistance recovers resistance 33 2 100
check battery_recovers_the_polarisation recovers polarisation 17 2.5 100
check battery_recovers_the_separator recovers separator 21.5 1 20
check battery_draws_every_parameter draws_every_parameter
check battery_names_a_figure_that_it_cannot_write names_a_figure_that_it_cannot_write
check specimen_finds_the_maximal_updated_density finds_the_maximal_updated_density
summary
