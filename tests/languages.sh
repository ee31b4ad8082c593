#!/bin/sh
# Checks the Fortran and NumPy bindings against the header, and runs their tests and examples.
. tests/tally.sh
printf 'effective sample size 200\nmean parameter 0.600\n' >"$work/expected"

# The examples' true parameter is uniform on [0.5, 0.7], which holds 200 of the runs. The closing
# runs on either side share in the weight, so the size is only near 200.
gives_the_truth() {
    "$@" >"$work/found" && grep 'mean parameter 0.600' "$work/found" && agree "$work/expected" "$work/found" 2
}

# Optimised, as that is when a wrong intent or a missing target shows.
fortran() {
    gfortran -std=f2018 -O2 -Wall -Wextra -Werror -fcheck=all -ffpe-trap=invalid,zero,overflow \
        -J "$work" -o "$work/fortran" examples/bindings/dci.f90 "$1" "$BUILD/obj/dci.o" && "$work/fortran"
}

fortran_tests_every_function() {
    sed -n 's/^DCI_API [^(]*\(dci_[a-z_]*\)(.*/\1/p' dci.h | sort -u >"$work/functions"
    [ -s "$work/functions" ] &&
        ! grep -o 'dci_[a-z_]*' tests/bindings/calls.f90 | sort -u | comm -23 "$work/functions" - | grep .
}

layout() { "$PYTHON" -B tests/bindings/layout.py "$1" "$2" "$work"; }

# The check of language $1 must fail, and name $2, on a header that is edited by $3.
notices() {
    sed "$3" dci.h >"$work/changed.h"
    ! layout "$1" "$work/changed.h" >"$work/said" 2>&1 && grep -i "$2" "$work/said"
}

for language in fortran numpy; do
    check "$language has the header's layout" layout $language dci.h
    check "$language: a field in the padding" notices $language extra 's/^} dci_options;/int extra; &/'
    check "$language: a new struct" notices $language extra 's/^} dci_rng;/& typedef struct { int a; } dci_extra;/'
    check "$language: a new function" notices $language extra 's/^} dci_rng;/& DCI_API int dci_extra(void);/'
    check "$language: a new constant" notices $language extra 's/DCI_OK = 0,/& DCI_EXTRA = 99,/'
    check "$language: another value" notices $language CELLS_GRID 's/DCI_CELLS_GRID = 1/&0/'
    check "$language: fields swapped" notices $language dci_box.low 's/\*low, \*high;/*high, *low;/'
    check "$language: another argument" notices $language dci_replicate 's/size_t index,/double index,/'
done

check "Fortran tests every function" fortran_tests_every_function
check "Fortran's calls" fortran tests/bindings/calls.f90
check "Fortran's example" gives_the_truth fortran examples/from_fortran.f90
for part in calls names masks parameters lengths lifetimes callbacks steering; do
    check "NumPy's $part" "$PYTHON" -B "tests/bindings/$part.py" "$BUILD/libdci.so"
done
check "NumPy's example" gives_the_truth "$PYTHON" -B examples/from_numpy.py "$BUILD/libdci.so"
summary
