#!/bin/sh
# demo.sh DCI-WEIGHTS FOLDER [SEED]: makes 200 inverters, and finds how their devices vary from noisy
# measurements alone. It fails unless the answer is near the truth.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
weights=$(cd "$(dirname "$1")" && pwd)/${1##*/}
seed=${3:-0}
command -v ngspice >/dev/null || { echo "This example needs ngspice." >&2 && exit 1; }
mkdir -p "$2" && cd "$2" && rm -f runs.csv
cp "$here/inverter.sh" .

# The standard deviation of each instrument's error.
noise=vswitch=0.001,in_on=2,in_half=0.5,ip_on=2,ip_half=0.5,fall=3e-12,rise=3e-12
LC_ALL=C awk -v seed="$seed" -v noise="$noise" -f "$here/parts.awk" >measured.csv

# Each guess is ten times as wide as the truth, and off centre.
"$weights" --guess 'vtn=normal(0.4,0.15)' --guess 'vtp=normal(0.45,0.15)' \
    --guess 'kn=lognormal(5.2,0.4)' --guess 'kp=lognormal(4.5,0.4)' \
    --guess 'load=lognormal(5.2,0.5)' \
    --run ./inverter.sh --jobs 2 --ess 300 --budget 1500 --seed "$seed" --noise "$noise" \
    --event 'delay>530' --plot report.svg runs.csv measured.csv >weighted.csv

LC_ALL=C awk -F, -f "$here/compare.awk" parts.csv weighted.csv
