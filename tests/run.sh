#!/bin/sh
# Runs each test program given, and adds up their closing lines. One that ends in any other way
# counts as a failure.
passed=0
failed=0
for program in "$@"; do
    output=$("$program" 2>&1)
    status=$?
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
