#!/bin/sh
# Runs the Fortran and NumPy examples. Their true parameter is uniform on [0.5, 0.7], which holds
# 200 of the runs.
. tests/tally.sh
printf 'mean parameter 0.600\neffective sample size 200\n' >"$work/expected"

# The closing runs on either side share in the weight, so the size is only near 200.
gives_the_truth() {
    "$@" >"$work/found" && grep 'mean parameter 0.600' "$work/found" && agree "$work/expected" "$work/found" 2
}

check "Fortran compiles" gfortran -std=f2008 -Wall -Wextra -Werror -o "$work/fortran" \
    examples/from_fortran.f90 "$BUILD/obj/dci.o"
check "Fortran" gives_the_truth "$work/fortran"
check "NumPy" gives_the_truth "$PYTHON" examples/from_numpy.py "$BUILD/libdci.so"
summary
