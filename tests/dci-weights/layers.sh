#!/bin/sh
# The folders of dci-weights use each other only in the order of the table under "Layout" in its
# README, and its files do not use each other in a circle. It reads the objects in BUILD, with NM.
. tests/tally.sh
objects=$(cd "${BUILD:-build}/obj/examples/dci-weights" && pwd) || exit 1
cd examples/dci-weights || exit 1

# sample/ is a program of its own.
files=$(find . -name '*.[ch]' ! -path './sample/*' | sed 's|^\./||')
awk -F '`' '/^## / { inside = $0 == "## Layout" } inside && /^\| `/ { print $2 }' README.md >"$work/order"

# Both of these print lines of "FILE OTHER WHY", where the file depends on the other.

includes() {
    # shellcheck disable=SC2086 # the names have no blanks
    awk -F '"' '/^ *# *include *"/ && $2 != "dci.h" {
        path = FILENAME
        sub("[^/]*$", $2, path)
        sub("^.*examples/dci-weights/", "", path)
        while (sub("[a-z_]+/[.][.]/", "", path)) continue
        if (path !~ "^[.][.]/common/") print FILENAME, path, "#include"
    }' $files
}

symbols() {
    for file in $files; do
        case $file in *.h) continue ;; esac
        echo "$file"
        "${NM:-nm}" -P -g "$objects/${file%.c}.o" || return
    done >"$work/symbols"
    awk 'NF == 1 { file = $1; next }
        $2 == "U" { user[++n] = file; symbol[n] = $1 }
        $2 ~ /^[BDGRST]$/ { owner[$1] = file }
        END { for (i = 1; i <= n; i++) if (symbol[i] in owner) print user[i], owner[symbol[i]], symbol[i] }
    ' "$work/symbols"
}

has_one_header_in_each_folder() {
    echo "$files" | awk 'NR == FNR { listed[$1] = 1; headers[$1] = 0; next }
        { folder = $1; sub("[^/]*$", "", folder); headers[folder] += /[.]h$/ }
        !(folder in listed) && $1 != "main.c" { print $1 " is in no folder of the table"; bad = 1 }
        END {
            for (folder in listed)
                if (headers[folder] != 1) { print folder " has " headers[folder] " headers"; bad = 1 }
            exit bad
        }' "$work/order" -
}

# keeps_the_order includes|symbols
keeps_the_order() {
    "$1" >"$work/uses" && [ -s "$work/uses" ] && awk '
        function rank(path) { sub("[^/]*$", "", path); return path in place ? place[path] : folders + 1 }
        NR == FNR { place[$1] = ++folders; next }
        rank($2) > rank($1) { print $1 " uses " $2 " (" $3 "), which comes later"; bad = 1 }
        END { exit bad }' "$work/order" "$work/uses"
}

# Some versions of tsort report a circle only on standard error.
has_no_circle() {
    symbols >"$work/uses" && [ -s "$work/uses" ] || return
    awk '{ print $1, $2 }' "$work/uses" | tsort >/dev/null 2>"$work/circles"
    status=$?
    cat "$work/circles"
    [ "$status" -eq 0 ] && [ ! -s "$work/circles" ]
}

check "each folder is listed, and has one header" has_one_header_in_each_folder
check "no folder includes a later one" keeps_the_order includes
check "no folder uses a symbol of a later one" keeps_the_order symbols
check "no files use each other in a circle" has_no_circle
summary
