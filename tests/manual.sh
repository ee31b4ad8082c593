#!/bin/sh
# Compiles and runs each program in the two READMEs and in the header's manual. Where a page shows a
# program's output, it must be that. Also checks that every public name is pinned.
# shellcheck disable=SC2086 # the compiler may be several words
. tests/tally.sh

awk -v to="$work/readme" '
    /^```c$/ { file = to (++n) ".c"; next }
    /^```text$/ { file = to n ".txt"; next }
    /^```/ { file = "" }
    file { print > file }' README.md examples/README.md
sed -n '/^ \*     #define DCI_IMPLEMENTATION/,/^ \*     }/s/^ \*//p' dci.h >"$work/header.c"

runs() {
    ${CC:-cc} -std=c99 -Wall -Wextra -Werror -I. -o "$work/program" "$1.c" -lm &&
        "$work/program" >"$work/found" && { [ ! -f "$1.txt" ] || diff "$1.txt" "$work/found"; }
}

for program in "$work/header.c" "$work"/readme*.c; do
    check "${program##*/}" runs "${program%.c}"
done

# The names in the declarations, less comments and the macros that the user defines.
all_pinned() {
    names=$(sed -n '/^#ifndef DCI_H/,/^#endif .* DCI_H/p' dci.h | tr -cs '[:alnum:]_' '\n' |
        grep -i '^dci_' | grep -vx -e DCI_H -e DCI_STATIC | sort -u)
    for name in ${names:-none}; do
        grep -qw "$name" tests/unit/api.c || { echo "$name is not in tests/unit/api.c" && return 1; }
    done
}
check "every public name is pinned" all_pinned
summary
