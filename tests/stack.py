"""Prints the deepest stack, in bytes, of any call into the library or into a named function.

Usage: stack.py FUNCTION|all FILE.ci...; the files come from gcc's -fcallgraph-info=su. It fails on
recursion or a frame of unbounded size. Callbacks and the C library count as nothing.
"""

import functools
import re
import sys

frames, callees = {}, {}
text = "".join(open(path).read() for path in sys.argv[2:])
for name, size, kind in re.findall(r'title: "([^"]+)" label: "[^"]*\\n(\d+) bytes \((.*?)\)', text):
    if kind == "dynamic":
        sys.exit(f"{name} has a frame of unbounded size")
    frames[name] = int(size)
for caller, callee in re.findall(r'sourcename: "([^"]+)" targetname: "([^"]+)"', text):
    callees.setdefault(caller, set()).add(callee)

# The vector loops are reached through a pointer, and call nothing.
frames["__indirect_call"] = max(
    (size for name, size in frames.items() if re.search("_(plain|avx2|avx512)", name)), default=0
)


@functools.cache
def depth(function):
    return frames.get(function, 0) + max(map(depth, callees.get(function, ())), default=0)


roots = [name for name in frames if sys.argv[1] in ("all", name)]
print(max(map(depth, roots)))
