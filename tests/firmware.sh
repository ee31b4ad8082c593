#!/bin/sh
# Builds the firmware example for a Cortex-M4, runs it under QEMU, and compares it with the host.
# shellcheck disable=SC2086 # flags are split on purpose
. tests/tally.sh
source=$PWD/examples/firmware
flags="-std=c99 $WARNINGS -Werror -I$PWD"
board="-mcpu=cortex-m4 -mthumb -Os -ffunction-sections -fdata-sections"
stack="$PYTHON $PWD/tests/stack.py"
cd "$work" || exit 1

build_for_board() {
    arm-none-eabi-gcc $flags $board -fcallgraph-info=su -DDCI_STREAM_1D -c "$source"/*.c &&
        arm-none-eabi-gcc $board --specs=rdimon.specs -Wl,--section-start=.vectors=0 -o image ./*.o -lm
}

run_on_board() {
    timeout 60 qemu-system-arm -M mps2-an386 -nographic -nic none -semihosting -kernel image \
        </dev/null >board.txt
}

run_on_host() {
    $CC $flags -DDCI_NO_SIMD -o host "$source"/library.c "$source"/main.c "$source"/[st]*.c -lm &&
        ./host >host.txt
}

has_no_heap() { arm-none-eabi-nm -u library.o >needs.txt && ! grep -E 'alloc|free|printf|sbrk' needs.txt; }

check "it builds" build_for_board
check "it runs on the board" run_on_board
check "it runs on the host" run_on_host
check "the weights agree" agree host.txt board.txt 1e-12
check "the library needs no heap" has_no_heap

# The tiny job's readings are of resistors whose mean is 4,700 ohms, and run i has 2,000 + 30 i.
finds_the_mean_resistance() {
    awk '$1 == "tiny" && $2 != "ess" { mean += $3 * (2000 + 30 * $2) }
        END { print mean; exit (mean - 4700)^2 > 30^2 }' board.txt
}
check "the tiny job finds the mean, to the spacing of its runs" finds_the_mean_resistance

# What the stream job reaches of the library. tests/portability/sizes.sh measures the flash.
arm-none-eabi-ld -r --gc-sections -e stream_job -o stream-only stream.o library.o
# The job's results, 32 weights and a report, count as its RAM.
static=$(arm-none-eabi-size stream-only | awk 'NR == 2 { print $2 + $3 + 32 * 8 + 256 }')
stream_stack=$($stack stream_job stream.ci library.ci)
any_stack=$($stack all library.ci)
echo "streaming: $static bytes of static RAM, and at most $stream_stack of stack"
echo "any call: at most $any_stack bytes of stack"
check "streaming fits 4 KB of RAM" [ $((static + ${stream_stack:-4096})) -le 4096 ]
check "any call fits the stated stack" [ "$any_stack" -le 4096 ]
summary
