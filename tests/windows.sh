#!/bin/sh
# Builds for Windows with MinGW's gcc and with clang, and runs the tests and dci-weights under Wine.
. tests/tally.sh
mingw=x86_64-w64-mingw32
case $BUILD in /*) folder=$BUILD ;; *) folder=$PWD/$BUILD ;; esac
export WINEPREFIX="$folder/wine" WINEDEBUG=-all WINEDLLOVERRIDES=mscoree,mshtml= LC_ALL=C.UTF-8
mkdir -p "$WINEPREFIX"

# build NAME COMPILER FLAGS PROGRAM...; MinGW's gcc links them all, and adds .exe to each name.
build() {
    into=$folder/windows-$1 compiler=$2 flags=$3
    shift 3
    for program; do
        $MAKE -s BUILD="$into" CC="$compiler" CFLAGS="$flags -Werror" \
            LINK="$mingw-gcc \$(LDFLAGS) -o \$@ \$^" "$into/$program" || return
    done
}

run() { timeout 300 wine "$folder/windows-$1.exe" </dev/null; }

# weights RUNS READINGS: whether the command writes what it writes on this machine.
weights() {
    cd "$work" && cp runs.csv "$1" && cp readings.csv "$2" &&
        timeout 60 wine "$folder/windows-gcc/dci-weights.exe" "$1" "$2" </dev/null >there.csv &&
        tr ',\r' '  ' <there.csv >found.txt && agree expected.txt found.txt 1e-12
}

weights_here() {
    printf 'k,y\n1,0\n2,1\n3,3\n4,4\n' >"$work/runs.csv"
    printf 'y\r\n0.5\r\n2\r\n2.5\r\n3.5\r\n' >"$work/readings.csv"
    $MAKE -s "$BUILD/dci-weights" &&
        "$BUILD/dci-weights" "$work/runs.csv" "$work/readings.csv" >"$work/here.csv" &&
        tr ',\r' '  ' <"$work/here.csv" >"$work/expected.txt"
}

# guessing ARGUMENT...: the command, with a guess of k.
guessing() { timeout 60 wine "$folder/windows-gcc/dci-weights.exe" --guess 'k=uniform(0,4)' "$@" </dev/null; }

run_points_to_propose() {
    cd "$work" && guessing --run true none.csv readings.csv 2>err
    [ $? -eq 2 ] && grep -e --propose err && [ ! -e none.csv ]
}

# The model is y = k, and its results lack a last newline.
proposes() {
    cd "$work" && guessing --propose 30 study.csv readings.csv >next.csv &&
        awk -F, '{ printf "%s%s,%s", end, $0, (NR > 1 ? $1 : "y"); end = "\r\n" }' next.csv >>study.csv &&
        guessing --propose 30 study.csv readings.csv 2>err >more.csv &&
        grep '^runs 30, failed 0' err && ! cmp -s next.csv more.csv && [ -z "$(tail -c 1 study.csv)" ]
}

# MinGW's own isfinite draws the warning that is turned off.
check "gcc builds" build gcc $mingw-gcc "-O2 -Wno-float-conversion" test-unit test-release dci-weights
check "clang builds" build clang "clang --target=$mingw" -O2 test-unit test-release
for program in gcc/test-unit gcc/test-release clang/test-unit clang/test-release; do
    check "$program" run $program
done
has_vector_loops() {
    $MAKE -s "$BUILD/test-unit" && export CHECK_ONLY=extreme &&
        [ "$(run "$1/test-unit" | grep -c 'vector path')" -eq "$("$BUILD/test-unit" | grep -c 'vector path')" ]
}
check "gcc gives the vector loops of this machine" has_vector_loops gcc
check "clang gives the vector loops of this machine" has_vector_loops clang
check "dci-weights on this machine" weights_here
check "dci-weights" weights a.csv b.csv
check "dci-weights, with names in the Western code page" weights läufe.csv meßwerte.csv
check "dci-weights, with names in no one code page" weights 実行.csv измерения.csv
check "dci-weights says that --run is missing" run_points_to_propose
check "dci-weights --propose" proposes
summary
