#!/bin/sh
# Runs each test program given, and adds up their closing lines. One that ends in any other way
# counts as a failure. The program in BESIDE takes as long as all the rest, and runs beside them.
passed=0
failed=0
saved=$(mktemp) || exit 1
"$BESIDE" >"$saved" 2>&1 &
job=$!
trap 'rm -f "$saved"' EXIT
trap 'kill "$job" 2>/dev/null; exit 1' INT TERM
for program in "$@" "$BESIDE"; do
    if [ "$program" = "$BESIDE" ]; then
        wait "$job"
        status=$?
        output=$(cat "$saved")
    else
        output=$("$program" 2>&1)
        status=$?
    fi
    last=$(printf '%s\n' "$output" | tail -n 1)
    printf '%s\n' "$output" | sed '$d'
    case $last in
    [0-9]*" passed, "[0-9]*" failed")
        bad=${last#*, }
        bad=${bad%% *}
        passed=$((passed + ${last%% *}))
        [ "$status" -eq 0 ] || [ "$bad" -gt 0 ] || bad=1
        ;;
    *) bad=1 ;;
    esac
    failed=$((failed + bad))
    echo "  $program ($last)"
done
echo "$passed passed, $failed failed"
[ "$failed" -eq 0 ] && [ "$passed" -gt 0 ]
