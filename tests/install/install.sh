#!/bin/sh
# Uses the tarball $1, of version $2, in every way that a user might, outside the checkout.
. tests/tally.sh
tarball=$1 version=$2
source=$work/dci-$version
prefix="$work/stage/opt/my tools"
cp -R tests/install "$work/user"

in_source() { MAKEFLAGS='' make -C "$source" BUILD=build CFLAGS=-O0 "$@"; }
staged() { in_source "$1" DESTDIR="$work/stage" PREFIX='/opt/my tools'; }

with_pkg_config() {
    export PKG_CONFIG_PATH="$prefix/share/pkgconfig"
    [ "$(pkg-config --modversion dci)" = "$version" ] &&
        eval "cc -o '$work/program' '$work/user/program.c' $(pkg-config --cflags --libs dci)" &&
        "$work/program"
}

with_cmake() {
    rm -rf "$work/cmake"
    cmake -S "$work/user" -B "$work/cmake" "$@" && cmake --build "$work/cmake" && "$work/cmake/program"
}

refuses_later_version() { ! with_cmake -DCMAKE_PREFIX_PATH="$prefix" -DWANTED=999; }

# Whether find_package(dci $2) takes the installed release: $1 is 1 if it must, and 0 if it must not.
finds() {
    rm -rf "$work/cmake"
    cmake -S "$work/user/version" -B "$work/cmake" -DCMAKE_PREFIX_PATH="$prefix" -DWANTED="$2" |
        grep -Fx -- "-- found $1, considered $version"
}

with_fetch_content() {
    git -C "$source" init -q -b main && git -C "$source" add . &&
        git -C "$source" -c user.name=test -c user.email=test@localhost commit -q -m release &&
        with_cmake -DREPOSITORY="file://$source"
}

# As the module's own comment says to build it.
with_fortran() {
    cp "$source/examples/from_fortran.f90" "$work/user" && cd "$work/user" &&
        cc -DDCI_IMPLEMENTATION -x c -c "$prefix/include/dci.h" -o dci_c.o &&
        gfortran "$prefix/include/dci.f90" from_fortran.f90 dci_c.o && ./a.out | grep 'parameter 0.600'
}

command_runs() { "$prefix/bin/dci-weights" --version | grep -F "$version"; }
uninstalls() { staged uninstall && [ -z "$(find "$work/stage" -type f)" ]; }

check "the tarball unpacks" tar -C "$work" -xzf "$tarball"
check "FetchContent" with_fetch_content
check "the demo runs" in_source demo
check "it installs" staged install
check "dci-weights runs" command_runs
check "pkg-config" with_pkg_config
check "find_package" with_cmake -DCMAKE_PREFIX_PATH="$prefix" -DWANTED=1.0
check "find_package of a later version" refuses_later_version
for wanted in '' "$version" "1.0...$version" "$version...999" "$version...<999" "1.0...<$version.1" \
    "$version...$version" "$version;EXACT" "${version%.0};EXACT"; do
    check "find_package takes '$wanted'" finds 1 "$wanted"
done
for wanted in '1.0...<1.1' '1.0...1.0.9' "1.0...<$version" "$version.1...999" '1.0;EXACT' '1;EXACT' \
    "$version.1;EXACT"; do
    check "find_package refuses '$wanted'" finds 0 "$wanted"
done
check "the Fortran module" with_fortran
check "it uninstalls" uninstalls
summary
