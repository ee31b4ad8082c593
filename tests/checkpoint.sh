#!/bin/sh
# Kills the checkpoint example four times, and lets it finish. A limit on the size of its file has
# the system kill it in the middle of saving a run: in the pilot, and twice while it screens. The last
# time it gets SIGKILL, wherever it has got to.
. tests/tally.sh
program=${BUILD:-build}/checkpoint
record=56 # bytes of a run

size() { wc -c <"$1"; }
figure() { sed -n "s/^$1: //p" "$2"; }

# The runs that were whole before the kill are still there, and there are more.
is_killed_at_block() {
    whole=$(($(size "$work/runs") / record * record))
    dd if="$work/runs" of="$work/before" bs=$record count=$((whole / record))
    # shellcheck disable=SC3045 # every shell in use has -c, which spares us a core file
    (ulimit -c 0 && ulimit -f "$1" && exec "$program" "$work/runs")
    [ $(($(size "$work/runs") % record)) -ne 0 ] &&
        [ "$(size "$work/runs")" -gt $((whole + record)) ] &&
        dd if="$work/runs" bs=$record count=$((whole / record)) | cmp - "$work/before"
}

is_killed_once_it_saves_a_run() {
    before=$(size "$work/runs")
    "$program" "$work/runs" &
    while [ "$(size "$work/runs")" -eq "$before" ] && kill -0 $!; do :; done
    kill -9 $!
    wait
    [ "$(size "$work/runs")" -gt "$before" ]
}

finishes_from_what_was_saved() {
    saved=$(($(size "$work/runs") / record))
    "$program" "$work/runs" >"$work/resumed" &&
        [ "$(figure 'runs saved before' "$work/resumed")" -eq "$saved" ] &&
        [ $(((saved + $(figure 'runs made now' "$work/resumed")) * record)) -eq "$(size "$work/runs")" ] &&
        [ "$(figure 'effective sample size' "$work/resumed")" -ge 500 ] &&
        [ "$(figure 'effective sample size' "$work/resumed")" -le 625 ]
}

# The first parameter tells the runs apart.
repeats_no_run() {
    od -A n -v -t x1 "$work/runs" | tr -d ' \n' | fold -w $((2 * record)) | cut -c 1-16 >"$work/masses"
    [ -s "$work/masses" ] && [ -z "$(sort "$work/masses" | uniq -d)" ]
}

# The widest mean, of the stiffness, has a standard error of 0.03 in each study.
is_like_an_unbroken_study() {
    "$program" "$work/unbroken" | tail -n 1 | tr -d , >"$work/expected"
    tail -n 1 "$work/resumed" | tr -d , >"$work/found"
    agree "$work/expected" "$work/found" 0.15 &&
        [ $((4 * $(size "$work/runs"))) -lt $((5 * $(size "$work/unbroken"))) ]
}

needs_no_run_once_finished() {
    "$program" "$work/runs" >"$work/again" && [ "$(figure 'runs made now' "$work/again")" -eq 0 ] &&
        [ "$(tail -n 2 "$work/again")" = "$(tail -n 2 "$work/resumed")" ]
}

# The file is what the command after $1 prints, and the message must hold $1.
refuses() {
    cause=$1
    shift
    "$@" >"$work/foreign" && cp "$work/foreign" "$work/original" &&
        ! "$program" "$work/foreign" 2>"$work/said" && cmp "$work/original" "$work/foreign" &&
        grep "$cause" "$work/said"
}

first_bytes() { dd if="$2" bs=1 count="$1" 2>/dev/null; }
own_bytes_then_text() { first_bytes "$1" "$work/runs" && first_bytes "$2" LICENSE; }
all_but_the_first_run() { dd if="$work/runs" bs=$record skip=1; }

# Cuts a file after $1 bytes. The program must fill one block from there, and keep the whole runs. If
# there are none, it must write the first again.
resumes_after_byte() {
    first_bytes "$1" "$work/unbroken" >"$work/cut"
    # shellcheck disable=SC3045 # as above
    (ulimit -c 0 && ulimit -f 1 && exec "$program" "$work/cut")
    kept=$(($1 < record ? record : $1 / record * record))
    first_bytes $kept "$work/unbroken" >"$work/before"
    [ "$(size "$work/cut")" -ge 512 ] && first_bytes $kept "$work/cut" | cmp - "$work/before"
}

# Two runs and the start of a third, as release 1.1.0 saved them on a little-endian machine.
resumes_a_stored_file() {
    for byte in \
        be 2a 9b 4e ad 78 f8 3f 5c 5b c5 db 75 23 e2 3f c3 01 fd b2 56 ff 0d 40 40 fa 6e 35 \
        b3 05 fb 3f 09 90 90 26 51 e0 f8 3f 22 09 3a f1 e3 95 e7 3f 00 00 00 00 00 00 f0 3f \
        b4 2a 0d fd 63 38 f2 3f 28 c7 47 e7 2d a6 e7 3f 70 7a 72 de 76 32 16 40 fa e6 24 e2 \
        4e 24 f8 3f 25 bc 14 3e da 77 01 40 57 ac 21 04 00 98 d5 3f 00 00 00 00 00 00 f0 3f \
        12 76 4b 48 5f a6 ff 3f 60 21 bc 16 1f ea d4 3f 02 e5 b2 6c; do
        printf '%b' "\\0$(printf %o "0x$byte")"
    done >"$work/stored"
    first_bytes $((2 * record)) "$work/stored" >"$work/before"
    "$program" "$work/stored" >"$work/found" && [ "$(figure 'runs saved before' "$work/found")" -eq 2 ] &&
        first_bytes $((2 * record)) "$work/stored" | cmp - "$work/before"
}

: >"$work/runs"
for block in 5 29 53; do check "is killed at block $block" is_killed_at_block $block; done
check "is killed once it saves a run" is_killed_once_it_saves_a_run
check "finishes from what was saved" finishes_from_what_was_saved
check "repeats no run" repeats_no_run
check "is like an unbroken study" is_like_an_unbroken_study
check "needs no run once finished" needs_no_run_once_finished
if [ "$(printf '\1\0' | od -A n -t u2)" -eq 1 ]; then check "resumes a stored file" resumes_a_stored_file; fi
for byte in 0 1 7 8 9 31 32 47 55 56 57 64 111; do
    check "resumes after byte $byte" resumes_after_byte $byte
done
for bytes in 1 7 8 20 55 56 57 1000; do
    check "refuses $bytes bytes of text" refuses 'not a checkpoint' first_bytes $bytes LICENSE
done
check "refuses a blank line" refuses 'not a checkpoint' echo
check "refuses zeros" refuses 'not a checkpoint' first_bytes 40 /dev/zero
check "refuses runs that start otherwise" refuses 'not a checkpoint' all_but_the_first_run
check "refuses text in the first run" refuses 'run 0 .* outside' own_bytes_then_text 8 20
check "refuses text after the last run" refuses 'run 2 .* outside' own_bytes_then_text $((2 * record)) 20
check "refuses text as a weight" refuses 'initial weight' own_bytes_then_text $((record - 8)) 8
summary
