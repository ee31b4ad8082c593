#!/bin/sh
# Sound problems seldom get a warning about their input. ROUNDS=60 RUNS=2000 gives the rate itself.
. tests/dci-weights/support.sh

test_under_two_in_a_hundred_sound_problems_are_doubted() {
    problems=0 alarms=0
    while [ "$problems" -lt $((11 * ${ROUNDS:-6})) ]; do
        for kind in normal lognormal heavy humps curved discrete zeros rounded grid histogram dose; do
            problems=$((problems + 1))
            flag=$(LC_ALL=C awk -v kind="$kind" -v number="$problems" -v runs="${RUNS:-200}" \
                -f "${script%.sh}.awk")
            "$build/dci-weights" ${flag:+"$flag"} --json r.json t.csv o.csv >out 2>err
            case $? in 0 | 3) ;; *) fail "$kind $problems: $(cat err)" ;; esac
            sed -n '/"warnings"/,/"notes"/p' r.json | grep -q '"kind": "input"' || continue
            alarms=$((alarms + 1))
            echo "$kind $problems: $(grep -m 1 '^warning' err)"
        done
    done
    echo "$alarms false alarms in $problems problems"
    [ $((50 * alarms)) -lt "$problems" ]
}

if [ -n "$ROUNDS" ]; then test_under_two_in_a_hundred_sound_problems_are_doubted; else run_tests; fi
