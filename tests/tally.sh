# shellcheck shell=sh
# Sourced by the shell tests. `check NAME COMMAND...` runs one test and shows its output if it fails;
# `summary` prints the closing line and sets the exit status. $work is a folder for the script's files.
passed=0
failed=0
work=$(mktemp -d) || exit 1
trap 'rm -rf "$work"' EXIT

check() {
    name=$1
    shift
    if ("$@") >"$work/output" 2>&1; then
        passed=$((passed + 1))
    else
        failed=$((failed + 1))
        echo "FAILED $name"
        tail -n 30 "$work/output"
    fi
}

summary() {
    echo "$passed passed, $failed failed"
    [ "$failed" -eq 0 ]
}

# Whether two files have the same words, and numbers that differ by at most $3.
agree() {
    [ -s "$1" ] && [ "$(wc -l <"$1")" -eq "$(wc -l <"$2")" ] && awk -v tolerance="$3" '
        NR == FNR { expected[FNR] = $0; next }
        {
            if (split(expected[FNR], field) != NF) exit 1
            for (i = 1; i <= NF; i++) {
                numbers = ($i " " field[i]) ~ /^[-0-9.e+]+ [-0-9.e+]+$/
                if (numbers ? ($i - field[i])^2 > tolerance^2 : $i != field[i]) { print; exit 1 }
            }
        }' "$1" "$2"
}
