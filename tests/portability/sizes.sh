#!/bin/sh
# Prints what the library adds to a linked image for each microcontroller, with libm and the
# soft-float routines, and the instructions that it runs. Checks the stated limits on the M4F,
# and dci_solve_tiny's on the M0 too. PARTS may name fewer microcontrollers.
# shellcheck disable=SC2086 # flags are split on purpose
. tests/tally.sh
root=$PWD
flags="-std=c99 $WARNINGS -Werror -I$root -Os -ffunction-sections -fdata-sections"
small="-DDCI_ONE_OUTPUT -DDCI_NO_DENSITY -DDCI_NO_ENTROPY"
least="-DDCI_NO_CDF -DDCI_DEFAULT_ONLY"
cd "$work" || exit 1

choose() {
    part=$1 tools=arm-none-eabi emulator=qemu-arm startup=--specs=nosys.specs
    case $part in
    M0) target="-mthumb -mcpu=cortex-m0" ;;
    M4F) target="-mthumb -mcpu=cortex-m4 -mfloat-abi=hard -mfpu=fpv4-sp-d16" ;;
    M7) target="-mthumb -mcpu=cortex-m7 -mfloat-abi=hard -mfpu=fpv5-d16" ;;
    RV32IMAC)
        tools=riscv64-unknown-elf emulator=qemu-riscv32 startup=-Wl,--defsym=__flash_size=1M
        target="-march=rv32imac -mabi=ilp32 --specs=picolibc.specs"
        ;;
    esac
}

# library BUILD MACROS...
library() {
    build=$1
    shift
    $tools-gcc $flags $target "$@" -c -o "$part-$build.o" "$root/examples/firmware/library.c"
}

# link_probe IMAGE BUILD PROBE FLAGS...
link_probe() {
    image=$1 build=$2 probe=$3
    shift 3
    $tools-gcc $flags $target "$@" -DPROBE="$probe" -Wl,--gc-sections -o "$image" \
        "$root/tests/portability/probe.c" "$part-$build.o" -lm
}

# flash BUILD PROBE: the bytes of code and initial data, beyond those of an empty program.
flash() {
    link_probe "$part-$1-$2" "$1" "$2" $startup &&
        $tools-size "$part-empty" "$part-$1-$2" | awk 'NR > 1 { n = $1 + $2 - n } END { print n }'
}

# instructions PROBE. The plain run checks the status. Without start-up code RISC-V has no global
# pointer, so the linker must not relax addresses to it.
instructions() {
    link_probe counted small "$1" -DCOUNTED -nostartfiles -T "$root/tests/portability/counted.ld" \
        -Wl,--no-relax,--no-warn-rwx-segments && $emulator counted &&
        $emulator -d in_asm,exec,nochain -D /dev/stdout counted |
        awk -f "$root/tests/portability/instructions.awk"
}

measure() {
    library whole -fcallgraph-info=su && library small $small && library least $small $least &&
        link_probe "$part-empty" whole empty $startup &&
        a=$(flash whole solve) && b=$(flash small solve) && f=$(flash least solve) &&
        c=$(flash whole stream) && d=$(flash small stream) && e=$(flash whole analysis) &&
        solve=$(instructions solve) && readings=$(instructions stream) &&
        echo "| $part | $a | $b | $f | $c | $d | $e | $solve | $((readings / 50)) |" >>table.txt
}

tiny_stack() { "$PYTHON" "$root/tests/stack.py" dci_solve_tiny "$part-whole.ci"; }

measure_tiny() {
    bytes=$(flash whole tiny) && stack=$(tiny_stack) && count=$(instructions tiny) &&
        echo "| $part | $bytes | $stack | $count |" >>tiny.txt
}

for name in ${PARTS:-M0 M4F M7 RV32IMAC}; do
    choose $name
    check "it links and runs for $name" measure
    check "dci_solve_tiny links and runs for $name" measure_tiny
done
echo "Bytes of flash, and instructions for 200 runs and 50 readings of one output."
echo "Small: $small. Least: also $least."
echo "| Part | Solve | Solve, small | Solve, least | Stream | Stream, small | Analysis | Instructions: solve | One reading |"
echo "| --- | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: |"
cat table.txt
echo "The same for dci_solve_tiny, whose flash is with no part left out."
echo "| Part | Flash | Stack | Instructions |"
echo "| --- | ---: | ---: | ---: |"
cat tiny.txt

# at_most LIMIT COMMAND...: whether the number that it prints is.
at_most() {
    limit=$1
    shift
    found=$("$@") && echo "$found" && [ "$found" -le "$limit" ]
}

choose M0
[ -f M0-empty ] || { library whole && link_probe M0-empty whole empty $startup; }
check "a tiny solve adds at most 6 KB on the M0" at_most 6144 flash whole tiny

choose M4F
check "a tiny solve adds at most 3 KB" at_most 3072 flash whole tiny
check "a tiny solve takes under 1 KB of stack" at_most 1023 tiny_stack
check "a tiny solve takes at most 100,000 instructions" at_most 100000 instructions tiny
check "a small stream adds at most 14 KB" at_most 14336 flash small stream
check "a whole solve adds at most 145 KB" at_most 148480 flash whole solve
check "a small solve adds at most 45,560 bytes" at_most 45560 flash small solve
check "the least solve adds at most 32,484 bytes" at_most 32484 flash least solve

stream_macro_fits() { library line -DDCI_STREAM_1D && [ "$(flash line stream)" -le 14336 ]; }
check "a stream with DCI_STREAM_1D alone adds at most 14 KB" stream_macro_fits

# The solve shows that the pattern finds what it is meant to.
methods_in() { $tools-nm "$part-whole-$1" | grep -E 'entropy|feature|tilt|component|kde|gauss'; }
links_no_method() { methods_in solve | grep feature && [ -f "$part-whole-$1" ] && ! methods_in "$1"; }
check "streams link no other method" links_no_method stream
check "analysis links no method" links_no_method analysis

steering_in() { $tools-nm "$1" | grep -E 'steer|survey|scout|mixture|surrogate'; }
links_no_steering() { steering_in "$part-whole.o" && [ -f "$part-whole-solve" ] && ! steering_in "$part-whole-solve"; }
check "a solve links no steering" links_no_steering
summary
