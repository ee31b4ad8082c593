#!/bin/sh
# Runs the MPI example $1 on one rank and on two, over shared memory and loopback alone.
. tests/tally.sh
program=$1
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 PMIX_MCA_ptl_tcp_if_include=lo

run_on() {
    timeout 120 mpirun -n "$1" --oversubscribe --mca plm isolated --mca pml ob1 --mca btl self,vader \
        --mca oob_tcp_if_include lo "$program" </dev/null >"$work/$1.txt"
}

has_wanted_size() { awk '/^effective/ && $4 >= 5000 { found = 1 } END { exit !found }' "$work/2.txt"; }

check "one rank" run_on 1
check "two ranks" run_on 2
check "they agree" agree "$work/1.txt" "$work/2.txt" 1e-7
check "the sample is as large as was asked" has_wanted_size
cat "$work/2.txt"
summary
