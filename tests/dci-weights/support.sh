# shellcheck shell=sh
# shellcheck disable=SC2034 # the scripts that source this use its variables
# Sourced by the tests of dci-weights, which then run in a folder of their own with a few tables.
# BUILD names the folder that holds the command.
. tests/tally.sh
build=$(cd "${BUILD:-build}" && pwd) || exit 1
script=$(cd "$(dirname "$0")" && pwd)/${0##*/}
cd "$work" || exit 1

# Runs each function of the script whose name starts with test_.
run_tests() {
    tests=$(sed -n 's/^\(test_[a-z0-9_]*\)() {$/\1/p' "$script")
    for test in ${tests:-none}; do check "$test" "$test" </dev/null; done
    summary
}

# ---- Checks ----

fail() {
    echo "$*"
    exit 1
}

# expect STATUS ARGUMENT...: runs the command, into the files out and err.
expect() {
    wanted=$1
    shift
    "$build/dci-weights" "$@" >out 2>err
    status=$?
    [ "$status" -eq "$wanted" ] || fail "status $status, not $wanted, for: $*: $(cat err)"
    case $wanted in 1 | 2) [ ! -s out ] || fail "output despite the error, for: $*" ;; esac
}

has() { grep -q -e "$2" "$1" || fail "no '$2' in: $(head -n 20 "$1")"; }
says() { has err "$1"; }
same() { cmp -s "$1" "$2" || fail "$1 and $2 differ"; }

# refused STATUS MESSAGE ARGUMENT...
refused() {
    refusal=$1 message=$2
    shift 2
    expect "$refusal" "$@"
    says "$message"
}

# weights_are "W1 W2 ...": the last column of out, within 1e-11, as references have 12 digits.
weights_are() {
    awk -F, -v list="$1" 'BEGIN { n = split(list, w, " ") }
        NR > 1 && !(($NF - w[NR - 1]) ^ 2 < 1e-22 && $NF ~ /^[0-9]/) { bad = 1 }
        END { exit bad || NR != n + 1 }' out || fail "weights are not $1: $(cat out)"
}

# near VALUE WANTED TOLERANCE
near() {
    awk -v x="$1" -v y="$2" -v t="$3" 'BEGIN { exit !(x ~ /^-?[0-9]/ && (x - y) ^ 2 <= t ^ 2) }' ||
        fail "'$1' is not within $3 of $2"
}

# average EXPRESSION: the weighted mean of an awk expression in the columns of out, by their names.
average() {
    names=$(head -n 1 out | awk -F, '{ for (k = 1; k < NF; k++) printf "%s = $%d; ", $k, k }')
    LC_ALL=C awk -F, "NR > 1 { $names total += \$NF * ($1) } END { print total }" out
}

# reported START FIELD: that field of the report's first line that starts so.
reported() { awk -v start="^$1" -v k="$2" '$0 ~ start { print $k; exit }' err; }

# ---- Tables ----

# Each observation splits its mass linearly between its neighbours, which gives $split.
printf 'run,a,q\nr1,10,0\nr2,20,1\nr3,30,3\nr4,40,4\n' >runs.csv
printf 'q\n0.5\n2\n2.5\n4\n' >seen.csv
split='0.125 0.3125 0.3125 0.25'

printf 'x,y\n.1,.2\n.3,.8\n.5,.5\n.7,.1\n.9,.9\n' >five.csv
printf 'x,y\n.2,.3\n.4,.6\n.6,.4\n.45,.55\n' >four.csv

# sample N LOW WIDTH: evenly spread points of a square, and two outputs of each.
sample() {
    LC_ALL=C awk -v n="$1" -v low="$2" -v width="$3" 'BEGIN {
        print "a,b,u,v"
        for (i = 1; i <= n; i++) {
            a = low + width * (i * 0.7548776662 % 1)
            b = low + width * (i * 0.5698402910 % 1)
            printf "%.6f,%.6f,%.6f,%.6f\n", a, b, a + b, a - b / 2
        }
    }'
}
sample 600 0 1 >model.csv
sample 300 0.25 0.5 | cut -d, -f3,4 >field.csv

# made N SEED HEADER PROGRAM: a table whose rows an awk program prints. It may call uniform() and
# normal(), which are the same in every awk.
made() {
    LC_ALL=C awk -v n="$1" -v state="$2" -v header="$3" '
        function uniform() { state = state * 48271 % 2147483647; return state / 2147483647 }
        function normal() { return sqrt(-2 * log(uniform())) * cos(6.283185307 * uniform()) }
        BEGIN { OFS = ","; print header; uniform(); for (i = 1; i <= n; i++) { '"$4"' } }'
}

# ---- Studies ----

# study STATUS ARGUMENT...: as expect, with two guesses that are ten times as wide as parts.csv.
study() {
    wanted=$1
    shift
    expect "$wanted" --guess 'a=normal(0,1)' --guess 'b=uniform(0,7)' "$@"
}

# Readings of u = a and v = b, where a is N(0.5, 0.1) and b is N(2, 0.2).
make_parts() { made 200 5 u,v 'print 0.5 + 0.1 * normal(), 2 + 0.2 * normal()' >parts.csv; }

# rows FILE: the rows of a study's file.
rows() { grep -v -e '^#' -e initial_weight "$1"; }
has_rows() { [ "$(rows "$1" | wc -l)" -eq "$2" ] || fail "$1 has not $2 rows: $(head -n 30 "$1")"; }
