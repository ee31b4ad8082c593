#!/bin/sh
# Builds the header with each compiler, language and configuration macro, with warnings as errors.
# shellcheck disable=SC2086 # flags are split on purpose
. tests/tally.sh
strict="$WARNINGS -Werror -I."
program=tests/portability/twice.c

parses() { "$@" $strict -fsyntax-only $program; }
builds() { "$@" $strict -c -o "$work/object.o" $program; }
runs() { "$@" $strict -o "$work/program" $program $libraries -lm && "$work/program"; }

# gcc finds more when it optimises; clang finds the same either way, so it is spared the time.
for compiler in "gcc -O1" clang; do
    for language in -std=c99 -std=c17 "-x c++ -std=c++11" "-x c++ -std=c++20"; do
        check "$compiler $language" runs $compiler $language
    done
    for option in -DDCI_STATIC -DDCI_NO_SIMD -DDCI_NO_MALLOC -DDCI_STREAM_1D -fopenmp; do
        check "$compiler $option" runs $compiler -std=c99 $option
    done
    for option in ONE_OUTPUT NO_DENSITY NO_ENTROPY NO_CDF DEFAULT_ONLY; do
        check "$compiler DCI_$option in C++" parses $compiler -x c++ -DDCI_$option
    done
    libraries=-lopenblas
    check "$compiler BLAS after f77blas.h" runs $compiler -std=c99 -DDCI_USE_BLAS -DF77BLAS_FIRST
    libraries="-lopenblas -lstdc++"
    check "$compiler, every option, in C++" runs $compiler -x c++ -std=c++11 -fopenmp \
        -DDCI_STATIC -DDCI_NO_SIMD -DDCI_NO_MALLOC -DDCI_STREAM_1D -DDCI_USE_BLAS
    libraries=
done
check "gcc -O1 in C++, static" runs gcc -O1 -x c++ -std=c++11 -DDCI_STATIC
check "gcc -O3" runs gcc -std=c99 -O3
check "tcc" runs tcc
check "MinGW after windows.h" builds x86_64-w64-mingw32-gcc -std=c99 -O1 -DWINDOWS_FIRST
check "MinGW C++ after windows.h" builds x86_64-w64-mingw32-g++ -x c++ -std=c++11 -DWINDOWS_FIRST

check "clang for MinGW" builds clang --target=x86_64-w64-mingw32 -std=c99 -DWINDOWS_FIRST

# Debian patches MinGW's gcc to avoid aligned moves, so this machine's gcc stands in for the others.
aligned_moves() {
    builds gcc "$@" && objdump -d "$work/object.o" >"$work/code" && grep -q zmm "$work/code" &&
        { grep -cE 'vmov(ap|dqa)' "$work/code" || true; }
}
spills_need_no_alignment() { [ "$(aligned_moves)" -gt 0 ] && [ "$(aligned_moves -D_WIN32)" -eq 0 ]; }
check "on Windows, gcc's vector loops need no aligned stack" spills_need_no_alignment

# The release's problems are large enough to reach every BLAS call.
# shellcheck disable=SC2046
blas_with_64_bit_integers() {
    gcc -I. -DDCI_USE_BLAS -o "$work/program" tests/release/*.c tests/check.c tests/unit/library.c \
        $(pkg-config --cflags --libs openblas64) -lm && "$work/program"
}
check "OpenBLAS with 64-bit integers" blas_with_64_bit_integers

refuses_a_short_double() { avr-gcc -std=c99 -I. -fsyntax-only $program 2>&1 | grep '#error.*64-bit'; }
check "a 32-bit double is refused" refuses_a_short_double

parts() {
    "$@" -std=c99 $strict -o "$work/program" tests/portability/parts.c tests/check.c -lm &&
        "$work/program" "$work/whole-weights"
}
check "the whole library gives its weights" parts gcc -DWHOLE
one=-DDCI_ONE_OUTPUT density=-DDCI_NO_DENSITY entropy=-DDCI_NO_ENTROPY
for macros in $one $density $entropy -DDCI_NO_CDF -DDCI_DEFAULT_ONLY "$one $density $entropy"; do
    check "what remains with $macros" parts gcc $macros
done
check "what remains with them all" parts clang $one $density $entropy -DDCI_NO_MALLOC -DDCI_STREAM_1D \
    -DDCI_NO_CDF -DDCI_DEFAULT_ONLY

two_static_copies() {
    builds gcc -DDCI_STATIC -DENTRY=other &&
        libraries=$work/object.o runs gcc -DDCI_STATIC -DALSO=other
}
check "two static copies in one program" two_static_copies

# One partition puts both copies before the assembler together.
two_static_copies_with_lto() {
    set -- x86_64-w64-mingw32-gcc -O1 -flto -flto-partition=one -DDCI_STATIC
    builds "$@" -DENTRY=other && "$@" $strict -DALSO=other -o "$work/program" $program "$work/object.o"
}
check "two static copies with MinGW and -flto" two_static_copies_with_lto

gcc -O2 -DDCI_IMPLEMENTATION -fcallgraph-info=su -x c -c -o "$work/dci.o" dci.h
nm "$work/dci.o" >"$work/symbols"

exports_only_ours() { grep ' T dci_solve' "$work/symbols" && ! grep ' [A-TV-Z] ' "$work/symbols" | grep -v ' dci_[a-z]'; }
has_no_mutable_global() { ! grep -i ' [bcd] ' "$work/symbols"; }
defines_only_ours() { ! grep -E '^ *# *(define|undef)' dci.h | grep -vE '# *(define|undef) DCI_'; }
check "every exported symbol has the prefix" exports_only_ours
check "every macro has the prefix" defines_only_ours
check "there is no mutable global" has_no_mutable_global
check "any call fits the stated stack" [ "$("$PYTHON" tests/stack.py all "$work/dci.ci")" -le 8192 ]

# fits_the_stack BYTES COMPILER FLAGS...
fits_the_stack() {
    limit=$1
    shift
    "$@" -DDCI_IMPLEMENTATION -fstack-usage -x c -S -o "$work/frames.s" dci.h &&
        bytes=$("$PYTHON" tests/stack.py all "$work/frames.s") && echo "$bytes bytes" &&
        [ "$bytes" -le "$limit" ]
}
check "any call fits the stated stack with clang" fits_the_stack 8192 clang -O2
check "any call fits the stated stack, unoptimised" fits_the_stack 20480 gcc
check "any call fits the stated stack with clang, unoptimised" fits_the_stack 20480 clang
summary
