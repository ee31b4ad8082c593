#!/bin/sh
# Runs the program given once for each of SEEDS, and adds up its closing lines.
passed=0
failed=0
for seed in $SEEDS; do
    output=$(CHECK_SEED=$seed "$1" 2>&1)
    last=$(printf '%s\n' "$output" | tail -n 1)
    printf '%s\n' "$output" | sed '$d' | grep -v '^vector path'
    case $last in
    [0-9]*" passed, "[0-9]*" failed")
        bad=${last#*, }
        passed=$((passed + ${last%% *}))
        failed=$((failed + ${bad%% *}))
        ;;
    *) failed=$((failed + 1)) ;;
    esac
    echo "  CHECK_SEED=$seed $1 ($last)"
done
echo "$passed passed, $failed failed"
[ "$failed" -eq 0 ] && [ "$passed" -gt 0 ]
