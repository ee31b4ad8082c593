"""Compares a binding with the header: every constant, struct, field and function.

Usage: layout.py fortran|numpy HEADER FOLDER, where FOLDER is for the programs that it writes.
What to compare is read from the header, so whatever that gains must be bound too.
"""

import ctypes as c
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path
from typing import Any

from header import Function, Header, read

BINDINGS = Path(__file__).resolve().parents[2] / "examples/bindings"
sys.path.append(str(BINDINGS))
import dci  # noqa: E402

Facts = dict[str, Any]

# The abstract interface of each callback field.
FORTRAN_CALLBACKS = {
    "cdf": "dci_cdf", "joint_cdf": "dci_point_function", "density": "dci_point_function",
    "contains": "dci_predicate", "allocate": "dci_allocator", "release": "dci_releaser",
    "progress": "dci_listener", "sample": "dci_sampler", "evaluate": "dci_evaluator",
    "guess": "dci_guess", "measure": "dci_measure",
}


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def measure(compiler: list[str], source: Path, lines: list[str]) -> Facts:
    """Builds and runs a program that prints a name and some integers on each line."""
    source.write_text("\n".join(lines) + "\n")
    output_of(*compiler, source, "-o", source.with_suffix(".exe"))
    rows = [line.split() for line in output_of(source.with_suffix(".exe")).splitlines()]
    return {name: [int(number) for number in numbers] for name, *numbers in rows}


def layout_in_c(header: Header, path: Path, folder: Path) -> Facts:
    """Each constant's value, each struct's size, and each field's offset and size."""
    lines = [f'#include "{path}"', "#include <stdio.h>", "int main(void) {"]
    lines += [f'printf("{name} %td\\n", (ptrdiff_t){name});' for name in header.constants]
    lines += [f'printf("stream_length({n}) %d\\n", DCI_STREAM_LENGTH({n}));' for n in (1, 10)]
    for name, fields in header.structs.items():
        lines.append(f'printf("{name} %zu\\n", sizeof({name}));')
        lines += [
            f'printf("{name}.{f} %zu %zu\\n", offsetof({name}, {f}), sizeof(({name} *)0)->{f});'
            for f in fields
        ]
    return measure(shlex.split(os.environ.get("CC", "cc")), folder / "in_c.c", [*lines, "}"])


def layout_in_fortran(header: Header, folder: Path) -> Facts:
    """As in C. It stops if a field has no default, or one that is not all zero bits."""
    lines = ["use dci", "implicit none"]
    lines += [f"type({name}), target :: a_{name}" for name in header.structs]
    lines += [f"print *, '{name}', {name}" for name in header.constants]
    lines += [f"print *, 'stream_length({n})', dci_stream_length({n}_c_size_t)" for n in (1, 10)]
    for name, fields in header.structs.items():
        lines += [f"a_{name} = {name}()", f"print *, '{name}', c_sizeof(a_{name})"]
        for field in fields:
            part = f"a_{name}%{field}"
            lines += [
                f"print *, '{name}.{field}', loc({part}) - loc(a_{name}), sizeof({part})",
                f"if (any(transfer({part}, [0_c_int8_t]) /= 0)) error stop '{part} is not 0'",
            ]
    compiler = ["gfortran", "-ffree-line-length-none", f"-J{folder}", str(BINDINGS / "dci.f90")]
    return measure(compiler, folder / "in_fortran.f90", [*lines, "end"])


def python_name(name: str) -> str:
    return name[4:] if name.isupper() else name[4:].capitalize()


def layout_in_python(header: Header) -> Facts:
    facts = {
        name: [c.c_ssize_t(getattr(dci, python_name(name))).value] for name in header.constants
    }
    facts |= {f"stream_length({n})": [dci.stream_length(n)] for n in (1, 10)}
    for name in header.structs:
        struct = getattr(dci, python_name(name))
        facts[name] = [c.sizeof(struct)]
        for field, _ in struct._fields_:
            facts[f"{name}.{field}"] = [getattr(struct, field).offset, getattr(struct, field).size]
    return facts


def as_ctype(header: Header, kind: str | Function) -> Any:
    if isinstance(kind, Function):
        return c.CFUNCTYPE(*(as_ctype(header, k) for k in (kind.result, *kind.arguments.values())))
    kind = kind.removeprefix("const ")
    special = {"void": None, "void*": c.c_void_p, "char*": c.c_char_p, "unsigned": c.c_uint}
    if kind in special:
        return special[kind]
    if kind.endswith("*"):
        return c.POINTER(as_ctype(header, kind[:-1]))
    if array := re.fullmatch(r"(\w+)\[(\d+)\]", kind):
        return as_ctype(header, array[1]) * int(array[2])
    if kind in header.structs:
        return getattr(dci, python_name(kind))
    return c.c_int if kind in header.enums else getattr(c, "c_" + kind.replace("64_t", "64"))


def python_types(header: Header) -> tuple[Facts, Facts]:
    """The types of the fields and functions: those wanted, and those found."""
    wanted, found = {}, dict(dci.PROTOTYPES)
    for name, call in header.functions.items():
        wanted[name] = tuple(as_ctype(header, k) for k in (call.result, *call.arguments.values()))
    for name, fields in header.structs.items():
        wanted |= {f"{name}.{field}": as_ctype(header, kind) for field, kind in fields.items()}
        found |= {f"{name}.{f}": kind for f, kind in getattr(dci, python_name(name))._fields_}
    return wanted, found


def as_fortran(header: Header, kind: str | Function, is_argument: bool = False) -> str:
    """A type as gfortran writes it for LP64. It has nothing unsigned, and one type of address."""
    if isinstance(kind, Function):
        return "callback"
    if "*" in kind and (not is_argument or re.search("dci_study|dci_partition", kind)):
        return "void*"
    kind = re.sub(r"\b(size_t|uint64_t)\b", "long", kind)
    return "int" if kind in (*header.enums, "unsigned") else kind


def types_in_fortran(header: Header) -> Facts:
    """The arguments' names are included, as a Fortran caller may use them."""
    facts, calls = {}, dict(header.functions)
    for name, fields in header.structs.items():
        for field, kind in fields.items():
            facts[f"{name}.{field}"] = as_fortran(header, kind)
            if isinstance(kind, Function):
                calls.setdefault(FORTRAN_CALLBACKS[field], kind)
    for name, call in calls.items():
        arguments = [(n, as_fortran(header, kind, True)) for n, kind in call.arguments.items()]
        facts[name] = (as_fortran(header, call.result), arguments)
    return facts


def fortran_types(header: Header, folder: Path) -> tuple[Facts, Facts]:
    written = output_of(
        "gfortran", "-fc-prototypes", "-fsyntax-only", f"-J{folder}", BINDINGS / "dci.f90"
    )
    return types_in_fortran(header), types_in_fortran(read(written))


def differences(wanted: Facts, found: Facts) -> list[str]:
    return [
        f"{name}: the header has {wanted.get(name)}, and the binding {found.get(name)}"
        for name in wanted | found if wanted.get(name) != found.get(name)
    ]


def main() -> int:
    language, path, folder = sys.argv[1], Path(sys.argv[2]).resolve(), Path(sys.argv[3])
    header = read(path.read_text())
    fortran = language == "fortran"
    faults = differences(*(fortran_types(header, folder) if fortran else python_types(header)))
    if not faults:
        layout = layout_in_fortran(header, folder) if fortran else layout_in_python(header)
        faults = differences(layout_in_c(header, path, folder), layout)
    print("\n".join(faults) or (
        f"{len(header.constants)} constants, {len(header.structs)} structs, "
        f"{sum(map(len, header.structs.values()))} fields and {len(header.functions)} functions"
    ))
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
