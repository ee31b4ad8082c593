"""dci.h for NumPy, through ctypes. Use it with the header of the same release.

    cc -O2 -fPIC -shared -DDCI_IMPLEMENTATION -x c dci.h -o libdci.so -lm

Library.solve is the short way to weights, and Library.study makes the runs too. Library.call
reaches the other functions, whose contracts are in dci.h. Names are the header's without the
prefix: dci_plan is Plan, and DCI_METHOD_NAIVE is METHOD_NAIVE. In all three:

- Columns that have names (in a data frame, Series, dict or structured array) are paired by name.
  Those without go by position, and so do rows. Noise without names is in the order of its
  experiment's `columns`, or else of its readings.
- A row with a masked value or weight does not count, nor does a run with a masked parameter.
  dci_estimate gives NaN for a masked reading. Any other mask is refused.
- An array that is too short is refused. A bare C pointer has no length, and is trusted.
- An exception in a callback, or Ctrl-C in a call that has one, stops the call and is raised by it.
- A study or partition keeps all that it was given, until Library.dll's _free function gets it.
"""

import ctypes as c
import gc
import math
import operator
import signal
import threading
import warnings
import weakref
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from types import FrameType
from typing import Any, Callable, Iterable, Iterator, Mapping, Optional, Sequence, TypeVar

import numpy as np
import numpy.typing as npt

Array = npt.NDArray[np.float64]
Table = npt.ArrayLike | Mapping[Any, npt.ArrayLike]
View = Any  # a ctypes array that stands for a NumPy one: see pointer_to
Order = Optional[list[int]]  # where a table has each wanted column, or None to go by position
S = TypeVar("S", bound="Struct")
ma: Any = np.ma  # it has no type annotations

VERSION_MAJOR, VERSION_MINOR, VERSION_PATCH = 1, 2, 0
(
    OK, WARN_UNCOVERED, WARN_NOT_CONVERGED, WARN_MEAN_RATIO, WARN_SHORTFALL, WARN_BUDGET,
    WARN_STOPPED, WARN_MISFIT, WARN_LOW_ESS,
) = range(9)
(
    ERR_ARGUMENT, ERR_DATA, ERR_CALLBACK, ERR_SINGULAR, ERR_MEMORY, ERR_TOO_LARGE, ERR_STOPPED,
) = range(-1, -8, -1)
METHOD_BINNED, METHOD_NAIVE, METHOD_SMOOTH, METHOD_DENSITY, METHOD_ENTROPY = range(5)
CELLS_AUTO, CELLS_GRID, CELLS_KMEANS, CELLS_GIVEN = range(4)
AXES_AUTO, AXES_GIVEN, AXES_PRINCIPAL = range(3)
CRITERION_SYMMETRIC, CRITERION_CORNER = range(2)
BANDWIDTH_SCOTT, BANDWIDTH_SILVERMAN = range(2)
(
    CAUSE_NONE, CAUSE_VALUE, CAUSE_HEAVY_ROW, CAUSE_COLLINEAR, CAUSE_BOX, CAUSE_RANGE,
    CAUSE_WILD_RUN, CAUSE_ROUNDED, CAUSE_LONG_TAIL, CAUSE_THIN, CAUSE_LOTS, CAUSE_PARAMETER,
) = range(12)
NO_CELL = ALL_AXES = c.c_size_t(-1).value

INT, SIZE, DOUBLE, ADDRESS = c.c_int, c.c_size_t, c.c_double, c.c_void_p
SIZES, DOUBLES, FLOATS = c.POINTER(SIZE), c.POINTER(DOUBLE), c.POINTER(c.c_float)


def stream_length(cells: int) -> int:
    return 4 * cells + 3


class Error(Exception):
    """A negative status. If it came from C, `report` has its cause, row and experiment."""

    def __init__(
        self, message: str, status: int = ERR_ARGUMENT, report: Optional["Report"] = None
    ) -> None:
        super().__init__(message)
        self.status, self.report = status, report


class InputError(Error, ValueError):
    """A length, name or mask that is refused before it reaches C."""


class ResultWarning(UserWarning):
    """A positive status. The outputs are valid, and report.warnings has every cause."""


# ---- Arrays --------------------------------------------------------------------------------------

def pointer_to(array: npt.NDArray[Any]) -> View:
    """Stands for a C pointer to the array's own memory, and keeps the array alive. If any value is
    masked, it points to a copy that has NaN there."""
    if array.dtype not in (np.float64, np.uintp) or not array.flags.c_contiguous:
        raise TypeError("an array must be C-contiguous, and of float64, or of uintp for size_t")
    mask = ma.getmaskarray(array).ravel() if ma.is_masked(array) else None
    if mask is not None and array.dtype != np.float64:
        raise InputError("an array of size_t cannot have masked values")
    owner = array if mask is None else ma.filled(array, np.nan)
    item: Any = DOUBLE if array.dtype == np.float64 else SIZE
    view = (item * 0).from_address(owner.ctypes.data)
    view.owner, view.mask, view.is_copy = owner, mask, mask is not None
    return view


def view_of(values: Any) -> View:
    """A table or vector in any form, as doubles, with the names that it has."""
    kind = type(values)
    is_series = hasattr(kind, "index") and hasattr(kind, "name")
    names = getattr(getattr(values, "dtype", None), "names", None)
    names = list(values) if isinstance(values, Mapping) else names
    numbers = values
    if names is not None:
        numbers = ma.column_stack([ma.asarray(values[name], np.float64) for name in names])
        if numbers.shape[1] != len(names):
            raise InputError(f"each of {list(names)} must be a single column")
    elif is_series:
        names = values.index
    elif hasattr(kind, "columns"):
        names = values.column_names if hasattr(kind, "column_names") else values.columns
    elif isinstance(values, (list, tuple)) and any(map(ma.isMaskedArray, values)):
        numbers = ma.stack(values)
    array = np.ascontiguousarray(numbers, np.float64)
    if ma.isMaskedArray(numbers):
        array = ma.array(array, mask=ma.getmaskarray(numbers))
    view = pointer_to(array)
    view.names, view.is_series, view.is_copy = names, is_series, True
    view.title = values.name if is_series else None
    return view


def floats_of(values: Any) -> View:
    """One column in single precision. Unless it is such an array already, this is a copy."""
    owner = np.ascontiguousarray(values, np.float32)
    if ma.is_masked(values) or owner.size != len(owner):
        raise InputError("an array of float must be a single column, with no masked values")
    view = (c.c_float * 0).from_address(owner.ctypes.data)
    vars(view).update(owner=owner, is_copy=owner is not values)
    return view


def as_pointer(value: Any, kind: Any) -> Any:
    """What to give ctypes for a field or argument of this type."""
    if kind is FLOATS and (isinstance(value, list) or hasattr(value, "__array__")):
        return floats_of(value)
    if isinstance(value, np.ndarray) and not value.dtype.names:
        return pointer_to(value)
    is_table = isinstance(value, (list, Mapping)) or hasattr(value, "__array__")
    return view_of(value) if kind is DOUBLES and is_table else value


def length_of(pointer: Any) -> float:
    """How many items are known to lie there. NULL is left for C to judge."""
    if isinstance(pointer, c.Array):
        return int(pointer.owner.size) if hasattr(pointer, "owner") else len(pointer) or math.inf
    return 1 if isinstance(pointer, (DOUBLE, SIZE)) and pointer._b_needsfree_ else math.inf


def require(name: str, pointer: Any, length: int, written: bool = False) -> None:
    if length_of(pointer) < length:
        raise InputError(f"{name} has {length_of(pointer)} values, but needs {length}")
    if written and hasattr(pointer, "owner"):
        if pointer.is_copy or not pointer.owner.flags.writeable:
            raise InputError(f"{name} is written to, so it must be a writable array, with no mask")


def mask_of(pointer: Any) -> Any:
    return getattr(pointer, "mask", None)


def refuse_mask(name: str, pointer: Any) -> None:
    if mask_of(pointer) is not None:
        raise InputError(f"{name} has masked values, which cannot be left out")


# ---- Structs -------------------------------------------------------------------------------------

# What each pointer field was set to, by the field's address: ctypes gives back only a bare pointer.
HELD: "weakref.WeakValueDictionary[int, Any]" = weakref.WeakValueDictionary()


def held_at(address: int) -> Any:
    """What the field at this address was set to, if it still points there; otherwise None."""
    value = HELD.get(address)
    if value is None:
        return None
    start = c.addressof(value)
    points_to = start if isinstance(value, c.Array) else ADDRESS.from_address(start).value
    return value if points_to == ADDRESS.from_address(address).value else None


def pointee(value: Any, kind: Any) -> Any:
    """The object of type `kind` that ctypes would pass a pointer to, or None."""
    value = getattr(value, "_obj", value)  # from byref
    if isinstance(value, c.Array) and len(value) and isinstance(value[0], kind):
        return value[0]
    if isinstance(value, c.POINTER(kind)) and value:
        kept = (value._objects or {}).values()
        address = c.addressof(value.contents)
        found = (o for o in kept if isinstance(o, kind) and c.addressof(o) == address)
        return next(found, value.contents)
    return value if isinstance(value, kind) else None


class Struct(c.Structure):
    """Zero is the default. A pointer field takes a NumPy array, and a callback field takes an
    instance of its type, as in Target(cdf=Cdf(function))."""

    def __setattr__(self, name: str, value: Any) -> None:
        kind = next((field[1] for field in self._fields_ if field[0] == name), None)
        if kind is None:  # ctypes would accept a misspelt field, to no effect
            raise AttributeError(f"{type(self).__name__} has no field {name}")
        if issubclass(kind, Struct):
            value = kind(*value) if isinstance(value, tuple) else value
            super().__setattr__(name, value)
            getattr(self, name).hold_as(value)
            return
        value = as_pointer(value, kind)
        super().__setattr__(name, value)
        if isinstance(value, (c.Array, c._Pointer, ADDRESS)) or callable(value):
            original = held_at(c.addressof(value))  # if it was read from another struct's field
            self.hold(name, value if original is None else original)

    def address(self, name: str) -> int:
        return c.addressof(self) + int(getattr(type(self), name).offset)

    def hold(self, name: str, value: Any) -> None:
        """A struct within another is only a view, so the outermost one does the holding."""
        root: Any = self
        while root._b_base_ is not None:
            root = root._b_base_
        vars(root).setdefault("holdings", {})[self.address(name)] = value
        HELD[self.address(name)] = value

    def held(self, name: str) -> Any:
        return held_at(self.address(name))

    def hold_as(self, other: "Struct") -> None:
        """After copying the other's bytes, holds what it does, whatever becomes of it."""
        for name, kind, *_ in self._fields_:
            if issubclass(kind, Struct):
                getattr(self, name).hold_as(getattr(other, name))
            elif (value := other.held(name)) is not None:
                self.hold(name, value)

    def copy(self: S) -> S:
        twin = type(self).from_buffer_copy(self)
        twin.hold_as(self)
        return twin


def fields(**types: Any) -> list[tuple[str, Any]]:
    return list(types.items())


class Progress(Struct):
    _fields_ = fields(stage=c.c_char_p, done=SIZE, total=SIZE)


class Rng(Struct):
    _fields_ = fields(seed=c.c_uint64, stream=c.c_uint64, counter=c.c_uint64)


Cdf = c.CFUNCTYPE(DOUBLE, DOUBLE, SIZE, ADDRESS)
PointFunction = c.CFUNCTYPE(DOUBLE, DOUBLES, ADDRESS)
Measure = c.CFUNCTYPE(None, DOUBLES, c.POINTER(Rng), ADDRESS)
Predicate = c.CFUNCTYPE(INT, DOUBLES, ADDRESS)
Allocator = c.CFUNCTYPE(ADDRESS, SIZE, ADDRESS)
Releaser = c.CFUNCTYPE(None, ADDRESS, ADDRESS)
Listener = c.CFUNCTYPE(INT, c.POINTER(Progress), ADDRESS)
Sampler = c.CFUNCTYPE(INT, SIZE, DOUBLES, ADDRESS)
Guess = c.CFUNCTYPE(DOUBLE, DOUBLE, SIZE, ADDRESS)
Evaluator = c.CFUNCTYPE(INT, SIZE, DOUBLES, DOUBLES, ADDRESS)


class Samples(Struct):
    _fields_ = fields(x=DOUBLES, n=SIZE, dim=SIZE, stride=SIZE, weights=DOUBLES)


class Target(Struct):
    """Its fields are set below, as one of them points to another Target."""


Target._fields_ = fields(
    samples=Samples, cdf=Cdf, joint_cdf=PointFunction, density=PointFunction, user=ADDRESS,
    columns=SIZES, column_count=SIZE, noise=DOUBLES, means=DOUBLES, next=c.POINTER(Target),
    measure=Measure,
)


class Box(Struct):
    _fields_ = fields(low=DOUBLES, high=DOUBLES)


class Memory(Struct):
    size: int
    _fields_ = fields(buffer=ADDRESS, size=SIZE, allocate=Allocator, release=Releaser, user=ADDRESS)

    def __init__(self, *values: Any, **named: Any) -> None:
        super().__init__(*values, **named)
        self.settle()

    def __setattr__(self, name: str, value: Any) -> None:
        """The buffer is an address, or a writable array of any type, which is used in place."""
        if name == "buffer" and self.size == length_of(self.held(name)):
            self.size = 0  # it was the last buffer's
        if name != "buffer" or value is None or isinstance(value, (int, ADDRESS)):
            return super().__setattr__(name, value)
        memory = memoryview(value)
        if memory.readonly or not memory.c_contiguous or "O" in memory.format:
            raise InputError("memory.buffer must be a writable, contiguous array of numbers")
        block = (c.c_char * memory.nbytes).from_buffer(memory)
        super().__setattr__(name, c.addressof(block))
        self.hold(name, block)
        self.size = self.size or len(block)

    def settle(self) -> None:
        """The size defaults to all of the buffer, and may not be more."""
        if isinstance(block := self.held("buffer"), c.Array):
            self.size = self.size or len(block)
            if self.size > len(block):
                raise InputError(f"memory.size is {self.size}, but buffer has {len(block)} bytes")


class Options(Struct):
    _fields_ = fields(
        method=INT, cells=INT, bins=SIZE, criterion=INT, seed=c.c_uint64, centres=DOUBLES,
        range=Box, box=Box, smoothing=DOUBLE, bandwidth=INT, bandwidth_factor=DOUBLE,
        max_iterations=SIZE, matrix_limit=SIZE, memory=Memory, progress=Listener, user=ADDRESS,
        axes=INT, parameters=Samples,
    )

    def __setattr__(self, name: str, value: Any) -> None:
        """The parameters may also be a table in any form, or None."""
        if name == "parameters" and not isinstance(value, Samples):
            value = Samples() if value is None else samples(value)
        super().__setattr__(name, value)


class Report(Struct):
    _fields_ = fields(
        ess=DOUBLE, uncovered=DOUBLE, gap=DOUBLE, mean_ratio=DOUBLE, cells=SIZE, iterations=SIZE,
        shortfall=DOUBLE, bytes=SIZE, message=c.c_char * 200, misfit=DOUBLE, worst_output=SIZE,
        warnings=c.c_uint, cause=INT, row=SIZE, experiment=SIZE, parameter=SIZE,
    )


class Partition(Struct):
    _fields_ = fields(
        cells=SIZE, dim=SIZE, centres=DOUBLES, weights=DOUBLES, n=SIZE, cell_of=SIZES, bins=SIZE,
        edges=DOUBLES, scales=DOUBLES,
    )


class Plan(Struct):
    _fields_ = fields(
        parameter_dim=SIZE, dim=SIZE, ess=DOUBLE, quota=SIZE, cell_quotas=SIZES, budget=SIZE,
        batch=SIZE, pilot=SIZE, light_mass=DOUBLE, stop_at_ess=INT, screen=INT, guess=Guess,
        guess_user=ADDRESS,
    )


class Model(Struct):
    _fields_ = fields(
        sample=Sampler, sample_user=ADDRESS, evaluate=Evaluator, evaluate_user=ADDRESS
    )


class Study(Struct):
    _fields_ = fields(
        parameters=Samples, outputs=Samples, weights=DOUBLES, failed=SIZE,
        partition=c.POINTER(Partition), initial_weights=DOUBLES,
    )


class Stream(Struct):
    _fields_ = fields(dim=SIZE, bins=SIZE, range=Box, sums=DOUBLES)


class Event(Struct):
    _fields_ = fields(box=Box, contains=Predicate, user=ADDRESS)


SAMPLES, TARGET, OPTIONS, REPORT, PARTITION, PLAN, MODEL, STUDY, STREAM, EVENT, RNG = (
    c.POINTER(struct) for struct in
    (Samples, Target, Options, Report, Partition, Plan, Model, Study, Stream, Event, Rng)
)

# The arguments of each function that returns a status, apart from the report that ends them.
REPORTING: dict[str, tuple[Any, ...]] = {
    "dci_solve": (SAMPLES, TARGET, OPTIONS, DOUBLES),
    "dci_solve_tiny": (FLOATS, SIZE, FLOATS, SIZE, FLOATS),
    "dci_replicate": (SAMPLES, TARGET, OPTIONS, SIZE, DOUBLES),
    "dci_misfits": (SAMPLES, TARGET, DOUBLES, OPTIONS, DOUBLES, DOUBLES),
    "dci_solve_partition": (SAMPLES, TARGET, OPTIONS, DOUBLES, c.POINTER(PARTITION)),
    "dci_classify": (PARTITION, SAMPLES, OPTIONS, SIZES),
    "dci_study_create": (PLAN, TARGET, OPTIONS, c.POINTER(STUDY)),
    "dci_study_run": (STUDY, MODEL),
    "dci_study_ask": (STUDY, SIZES),
    "dci_study_tell": (STUDY, SIZE, DOUBLES, DOUBLES),
    "dci_study_screen": (STUDY, SIZE, DOUBLES, DOUBLES),
    "dci_study_propose": (STUDY, SIZE, DOUBLES, DOUBLES),
    "dci_study_tell_screened": (STUDY, SIZE, DOUBLES, DOUBLES, DOUBLES),
    "dci_study_solve": (STUDY,),
    "dci_stream_observe": (STREAM, SAMPLES),
    "dci_stream_tell": (STREAM, SAMPLES),
    "dci_stream_ask": (STREAM, PLAN, OPTIONS, SIZES),
    "dci_stream_solve": (STREAM, OPTIONS, DOUBLES),
    "dci_stream_weights": (STREAM, DOUBLES, SAMPLES, DOUBLES),
    "dci_moments": (SAMPLES, DOUBLES, DOUBLES),
    "dci_quantiles": (SAMPLES, SIZE, DOUBLES, SIZE, OPTIONS, DOUBLES),
    "dci_edf": (SAMPLES, SAMPLES, OPTIONS, DOUBLES),
    "dci_probability": (SAMPLES, EVENT, DOUBLES),
    "dci_distance": (SAMPLES, TARGET, SIZE, OPTIONS, DOUBLES, DOUBLES),
    "dci_resample": (SAMPLES, SIZE, OPTIONS, SIZES),
    "dci_rejection_sample": (SAMPLES, OPTIONS, SIZES, SIZES),
    "dci_explained": (SAMPLES, SAMPLES, DOUBLES, OPTIONS, DOUBLES),
    "dci_estimate": (SAMPLES, TARGET, OPTIONS, DOUBLES, DOUBLES),
    "dci_choose_outputs": (SAMPLES, SAMPLES, DOUBLES, SIZE, OPTIONS, SIZES, DOUBLES),
    "dci_kde": (SAMPLES, SAMPLES, OPTIONS, DOUBLES),
    "dci_ratios": (SAMPLES, TARGET, OPTIONS, DOUBLES),
    "dci_qp_build": (SAMPLES, TARGET, OPTIONS, DOUBLES, DOUBLES),
    "dci_qp_solve": (DOUBLES, DOUBLES, SIZE, OPTIONS, DOUBLES),
}

# The result and the arguments of every function.
PROTOTYPES: dict[str, tuple[Any, ...]] = {
    **{name: (INT, *arguments, REPORT) for name, arguments in REPORTING.items()},
    "dci_solve_size": (SIZE, SAMPLES, TARGET, OPTIONS),
    "dci_study_size": (SIZE, PLAN, TARGET, OPTIONS),
    "dci_stream_size": (SIZE, STREAM, OPTIONS),
    "dci_partition_free": (None, PARTITION),
    "dci_study_free": (None, STUDY),
    "dci_simd": (c.c_char_p,),
    "dci_rng_uniform": (DOUBLE, RNG),
    "dci_rng_normal": (DOUBLE, RNG),
}

# The name of each argument in REPORTING. After a colon is the length of an array, in terms of the
# integer arguments and of Call.sizes, and > marks an array that is written to.
ARGUMENTS = {
    "dci_solve": "predicted observed options >weights:n",
    "dci_solve_tiny": "outputs:n n readings:m m >weights:n",
    "dci_replicate": "predicted observed options index >weights:n",
    "dci_misfits":
        "predicted observed weights:n options >misfits:experiments*dim >steps:experiments*dim",
    "dci_solve_partition": "predicted observed options >weights:n partition",
    "dci_classify": "partition points options >cell_of:n",
    "dci_study_create": "plan observed options study",
    "dci_study_run": "study model",
    "dci_study_ask": "study >more:1",
    "dci_study_tell": "study count parameters:count*parameter_dim outputs:count*dim",
    "dci_study_screen": "study count parameters:count*parameter_dim >initial_weights:count",
    "dci_study_propose": "study count >parameters:count*parameter_dim >initial_weights:count",
    "dci_study_tell_screened":
        "study count parameters:count*parameter_dim outputs:count*dim initial_weights:count",
    "dci_study_solve": "study",
    "dci_stream_observe": "stream observations",
    "dci_stream_tell": "stream runs",
    "dci_stream_ask": "stream plan options >more:1",
    "dci_stream_solve": "stream options >cell_weights:cells",
    "dci_stream_weights": "stream cell_weights:cells runs >weights:n",
    "dci_moments": "samples >mean:dim >covariance:dim*dim",
    "dci_quantiles": "samples axis levels:count count options >values:count",
    "dci_edf": "samples points options >values:n",
    "dci_probability": "samples event >probability:1",
    "dci_distance": "samples observed axis options >ks:1 >l2:1",
    "dci_resample": "samples count options >rows:count",
    "dci_rejection_sample": "samples options >rows:n >count:1",
    "dci_explained": "parameters outputs noise:dim options >shares:parameter_dim",
    "dci_estimate":
        "predicted observed options >estimates:m*parameter_dim >errors:m*parameter_dim",
    "dci_choose_outputs":
        "parameters outputs noise:dim count options >chosen:count >explained:count",
    "dci_kde": "samples points options >values:n",
    "dci_ratios": "predicted observed options >ratios:n",
    "dci_qp_build": "nodes observed options >h:n*n >b:n",
    "dci_qp_solve": "h:n*n b:n n options >weights:n",
}

# The functions that follow options.method, and so read the options for cells.
SOLVES = ("dci_solve", "dci_replicate", "dci_misfits", "dci_solve_partition", "dci_study_create")

# Those that read options.parameters. A study uses its own.
LEARNS = (*SOLVES[:-1], "dci_ratios", "dci_estimate")


# ---- Names ---------------------------------------------------------------------------------------

@dataclass(frozen=True)
class Labels:
    """The names of some columns. Weak ones may not be meant as names, and give way to position if
    they do not match: the 0, 1, 2 of a frame made from an array, and the name of a Series."""

    names: tuple[Any, ...]
    weak: bool = False

    def places(self, wanted: "Labels", name: str) -> list[int]:
        """Where each of the wanted names is among these."""
        for names in (self.names, wanted.names):
            if len(set(names)) < len(names):
                twice = next(n for n in names if names.count(n) > 1)
                raise InputError(f"{name}: two columns are called {twice!r}")
        place = {label: k for k, label in enumerate(self.names)}
        for label in wanted.names:
            if label not in place:
                raise InputError(f"{name}: column {label!r} is not one of {list(self.names)}")
        return [place[label] for label in wanted.names]


def labels_of(view: View, is_row: bool = True) -> Optional[Labels]:
    """A Series is a row whose names are its index, or else a single column."""
    if getattr(view, "names", None) is None:
        return None
    if view.is_series and not is_row:
        return None if view.title is None else Labels((view.title,), weak=True)
    names = tuple(view.names)
    return Labels(names, weak=names == tuple(range(len(names))))


def table_labels(view: View, n: int, dim: int) -> Optional[Labels]:
    labels = labels_of(view, is_row=n == 1 and dim > 1)
    return labels and Labels(labels.names[:dim], labels.weak)


@dataclass
class Columns:
    """The order of a call's, study's or stream's columns. The first table with names sets it."""

    dim: int = 0
    labels: Optional[Labels] = None
    listed: bool = False  # by Target.columns, which overrules weak names

    def order(self, name: str, given: Optional[Labels]) -> Order:
        if given is None or (given.weak and self.listed):
            return None
        known, fits = self.labels, len(given.names) == self.dim
        if known is None or (
            fits and (known.weak or given.weak) and set(known.names) != set(given.names)
        ):
            if fits and (known is None or not given.weak):
                self.labels = given
            return None
        known.places(given, name)
        for label in known.names if not fits else ():
            if label not in given.names:
                raise InputError(f"{name} has no column {label!r}")
        return given.places(known, name)

    def arrange(
        self, name: str, view: View, rows: Optional[int] = None, unnamed: Order = None
    ) -> View:
        """Checks one value for each column, or so many rows of them, and puts them in order."""
        count = 1 if rows is None else rows
        labels = labels_of(view, is_row=rows is None or (rows == 1 and self.dim > 1))
        order = self.order(name, labels) or unnamed
        if labels and len(labels.names) != self.dim:
            raise InputError(f"{name} has the columns {list(labels.names)}, but needs {self.dim}")
        require(name, view, count * self.dim)
        if view is None or not order or order == sorted(order):
            return view
        values = np.ctypeslib.as_array(c.cast(view, DOUBLES), (count, self.dim))
        return view_of(values[:, order])

    def fill(self, struct: Struct, name: str, **how: Any) -> None:
        """Arranges a field, whose name ends `name`."""
        field = name.split(".")[-1]
        refuse_mask(name, struct.held(field))
        if (view := self.arrange(name, struct.held(field), **how)) is not None:
            setattr(struct, field, view)

    def bound(self, box: Box, name: str) -> None:
        self.fill(box, f"{name}.low")
        self.fill(box, f"{name}.high")


# ---- Callbacks -----------------------------------------------------------------------------------

def python_function(callback: Any) -> Optional[Callable[..., Any]]:
    """The function that a callback was made from, which ctypes has no attribute for."""
    thunks = [o for o in gc.get_referents(callback) if type(o).__name__ == "CThunkObject"]
    found = (o for o in gc.get_referents(*thunks) if callable(o) and not isinstance(o, type))
    return next(found, None)


def guarded(
    raised: list[BaseException], function: Callable[..., Any], result: Any, *arguments: Any
) -> Any:
    """An exception cannot pass through C. It is kept, and from then on every callback gives the
    answer that stops a call, except that memory is still released."""
    try:
        if not raised or result is None:
            answer = function(*arguments)
            if result is DOUBLE:
                return float(answer)
            if result is INT:
                return int(answer or 0)
            return None if answer is None or result is None else operator.index(answer)
    except BaseException as error:
        raised.append(error)
    return math.nan if result is DOUBLE else -1 if result is INT else None


def guarded_measure(
    raised: list[BaseException], function: Callable[..., Any], outputs: Any, *rest: Any
) -> None:
    """The same for Target.measure, which stops a call by a reading of NaN."""
    if not raised:
        guarded(raised, function, None, outputs, *rest)
    if raised:
        outputs[0] = math.nan


def on_signal(handler: Callable[..., Any], number: int, frame: Optional[FrameType]) -> None:
    """A signal that comes while C runs is handled on entry to `guarded`, before its try. So what
    the handler raises is kept for later, unless the user's own function is running."""
    try:
        handler(number, frame)
    except BaseException as error:
        ours, caller = (guarded.__code__, with_signals.__code__), frame
        while caller is not None and caller.f_code not in ours:
            caller = caller.f_back
        if caller is None or (caller.f_code is guarded.__code__ and caller is not frame):
            raise
        caller.f_locals["raised"].append(error)


SIGNALS = sorted(signal.valid_signals())


def with_signals(raised: list[BaseException], call: Callable[[], Any]) -> Any:
    """Makes the call with on_signal round each of Python's handlers. That adds to `raised`."""
    def restore(number: int, ours: Any) -> None:
        if signal.getsignal(number) is ours:
            signal.signal(number, ours.args[0])

    with ExitStack() as stack:
        for number in SIGNALS if threading.current_thread() is threading.main_thread() else ():
            handler = signal.getsignal(number)
            if callable(handler) and getattr(handler, "func", None) is not on_signal:
                ours = partial(on_signal, handler)
                stack.callback(restore, number, ours)
                signal.signal(number, ours)
        return call()


class Guard:
    """Carries exceptions from the callbacks of a call, or of a study's calls, to the caller."""

    def __init__(self) -> None:
        self.raised: list[BaseException] = []
        self.has_callbacks = False

    def protect(self, struct: Struct) -> None:
        for name, kind, *_ in struct._fields_:
            result = getattr(kind, "_restype_", NotImplemented)
            if issubclass(kind, Struct):
                self.protect(getattr(struct, name))
            elif result is not NotImplemented and (function := python_function(struct.held(name))):
                safe = partial(guarded, self.raised, function, result)
                if kind is Measure:
                    safe = partial(guarded_measure, self.raised, function)
                setattr(struct, name, kind(safe))
                self.has_callbacks = True

    def run(self, function: Callable[..., Any], *arguments: Any) -> Any:
        if not self.has_callbacks:
            return function(*arguments)
        try:
            answer = with_signals(self.raised, partial(function, *arguments))
            if self.raised:
                raise self.raised[0]
            return answer
        finally:
            self.raised.clear()


# ---- Calls ---------------------------------------------------------------------------------------

def chain(first: Target) -> Iterator[Target]:
    """A target's experiments, each once. C refuses those that run in a circle."""
    seen: set[int] = set()
    link = first
    while c.addressof(link) not in seen:
        seen.add(c.addressof(link))
        yield link
        if not link.next:
            return
        link = link.next.contents


def rows_of(table: Samples, start: Any) -> Any:
    """A copy of the table's rows, from a flat array that is laid out as its x is."""
    step = (table.stride or table.dim) * start.itemsize
    return np.ndarray((table.n, table.dim), start.dtype, start, 0, (step, start.itemsize)).copy()


def weights_of(table: Samples) -> Array:
    """A copy of the table's weights, with 0 for those that are masked."""
    if not table.weights:
        return np.ones(table.n)
    mask = mask_of(table.held("weights"))
    weights = np.ctypeslib.as_array(table.weights, (table.n,))
    return np.where(False if mask is None else mask[:table.n], 0.0, weights)


def arrange_table(table: Samples, name: str, columns: Columns) -> tuple[Order, Any]:
    """Checks a table's arrays, and puts its columns in order. Also returns which rows are masked,
    or None."""
    x, weights = table.held("x"), table.held("weights")
    if not (table.x and table.n and 0 < table.dim <= (table.stride or table.dim)):
        return None, None  # C refuses it
    length = (table.n - 1) * (table.stride or table.dim) + table.dim
    require(f"{name}.x", x, length)
    require(f"{name}.weights", weights, table.n)
    masked = None if mask_of(x) is None else rows_of(table, x.mask).any(axis=1)
    if mask_of(weights) is not None:
        masked = weights.mask[:table.n] | (False if masked is None else masked)
    order = columns.order(name, table_labels(x, table.n, table.dim))
    if masked is not None or (order and order != sorted(order)):
        rows = rows_of(table, np.ctypeslib.as_array(table.x, (length,)))
        table.x, table.stride = np.ascontiguousarray(rows[:, order] if order else rows), 0
    return order, masked if masked is not None and masked.any() else None


def leave_out(table: Samples, name: str, masked: Any) -> None:
    """Keeps the masked rows of an arranged table from counting, in the way that suits its use."""
    rows, weights = table.held("x").owner, weights_of(table)
    if name in ("points", "nodes"):  # their weights are not used
        if np.isnan(rows[masked]).any():
            raise InputError(f"{name} has masked values, which cannot be left out")
    elif name == "runs":  # a stream skips failed runs
        rows[masked] = np.nan
        table.weights = weights if table.weights else None
    elif masked.all():
        raise InputError(f"every row of {name} has a masked value or weight", ERR_DATA)
    elif name in ("observed.samples", "observations"):
        table.weights = weights[~masked] if table.weights else None
        table.x, table.n = rows[~masked], int((~masked).sum())
    else:
        rows[masked] = rows[np.argmin(masked)]  # C wants finite values even at weight 0
        table.weights = np.where(masked, 0.0, weights)


def choose_columns(e: Target, outputs: Columns, entropy: bool) -> Columns:
    """The outputs that an experiment measured. Sets e.columns from names, if it must."""
    own = table_labels(e.samples.held("x"), e.samples.n, e.samples.dim)
    own = own or labels_of(e.held("means"))
    require("observed.columns", e.held("columns"), e.column_count)
    known, chosen = outputs.labels, labels_of(e.held("columns"))
    if not e.columns:
        if not (entropy and own and len(own.names) < outputs.dim):
            return outputs
        chosen = own
    if chosen and known is None:
        raise InputError(
            f"observed has the columns {list(chosen.names)}, but the outputs have no names: "
            "give them to target()"
        )
    listed = bool(e.columns)
    if chosen and known:
        places = known.places(chosen, "observed")
        e.columns, e.column_count = np.array(places, np.uintp), len(places)
    places = e.columns[:e.column_count]
    if known is None or any(k >= outputs.dim for k in places) or len(set(places)) < len(places):
        return Columns(len(places), None, listed)
    if own and not own.weak and not set(own.names) & set(known.names):
        return Columns(len(places), None, listed)  # `columns` says what its own names stand for
    return Columns(len(places), Labels(tuple(known.names[k] for k in places)), listed)


class Call:
    """The arguments of one call, checked and made ready for C. Structs are copied, so the caller's
    are never changed, and a study cannot lose an array when the caller changes them."""

    def __init__(self, name: str, arguments: Sequence[Any]) -> None:
        if len(arguments) != len(REPORTING[name]):
            raise TypeError(f"{name} takes {len(REPORTING[name])} arguments besides the report")
        self.name, self.given, self.guard = name, arguments, Guard()
        self.outputs, self.parameters = Columns(), Columns()
        # n is the number of rows in the last table, and m that in the first experiment.
        self.sizes = {"1": 1, "n": 0, "m": 0, "cells": 0, "experiments": 0}
        self.study: Optional[Call] = None  # the call that made the study which this one uses
        self.partition = 0  # of a study that this call made: its address
        self.masked: list[Any] = []  # the masked rows of each table that has some
        self.unread: Any = None  # the masked rows of dci_estimate's readings

        specs, kinds = ARGUMENTS[name].split(), REPORTING[name]
        self.passed = {spec: as_pointer(a, k) for spec, a, k in zip(specs, arguments, kinds)}
        for place, (spec, kind) in enumerate(zip(specs, kinds), 1):
            try:
                kind.from_param(self.passed[spec])
            except TypeError as error:
                raise c.ArgumentError(f"argument {place}: {error}") from None
        options = pointee(self.passed.get("options"), Options)
        self.options = Options() if options is None else options.copy()
        for spec, kind in zip(specs, kinds):
            value = self.passed[spec]
            if kind is SIZE:
                self.sizes[spec] = SIZE(getattr(value, "value", value)).value
            elif issubclass(kind._type_, Struct):
                if (struct := pointee(value, kind._type_)) is not None:
                    self.passed[spec] = self.struct(spec, struct)
        self.sizes.update(dim=self.outputs.dim, parameter_dim=self.parameters.dim)
        for spec, kind in zip(specs, kinds):
            if kind in (DOUBLES, FLOATS, SIZES):
                self.passed[spec] = self.array(spec, self.passed[spec], kind)
        self.check_quotas()
        self.share_masks()
        self.mask_weights()

    def struct(self, name: str, given: Struct) -> Struct:
        if isinstance(given, (Study, Partition)):
            self.recall(given)
            return given
        if isinstance(given, Samples):
            return self.table(name, given)
        if isinstance(given, Target):
            return self.target(given)
        struct: Struct = self.options if isinstance(given, Options) else given.copy()
        self.guard.protect(struct)
        if isinstance(struct, Options):
            self.check_options()
        elif isinstance(struct, Event):
            self.outputs.bound(struct.box, "event.box")
        elif isinstance(struct, Plan) and self.name == "dci_study_create":
            self.outputs, self.parameters = Columns(struct.dim), Columns(struct.parameter_dim)
            o = self.options
            if struct.guess and not (o.method or o.cells or o.bins):
                o.method = METHOD_ENTROPY  # as in C, so that the target is read for that method
        elif isinstance(struct, Stream):
            known = vars(given).get("columns", Columns())
            self.outputs = known if known.dim == struct.dim else Columns(struct.dim)
            vars(given)["columns"] = self.outputs
            self.outputs.bound(struct.range, "stream.range")
            self.sizes["cells"] = cells = grid_cells(struct.bins, struct.dim)
            written = self.name in ("dci_stream_observe", "dci_stream_tell")
            refuse_mask("stream.sums", struct.held("sums"))
            require("stream.sums", struct.held("sums"), stream_length(cells), written)
        return struct

    def recall(self, given: Study | Partition) -> None:
        """Takes the columns from the call that made it."""
        address = c.addressof(given)
        maker = LIVE.get(address)
        if isinstance(given, Partition):
            maker = maker or next((s for s in list(LIVE.values()) if s.partition == address), None)
            self.outputs = Columns(given.dim, maker.outputs.labels if maker else None)
        elif maker:
            self.study, self.guard = maker, maker.guard
            self.outputs, self.parameters = maker.outputs, maker.parameters
        else:
            self.outputs = Columns(given.outputs.dim)
            self.parameters = Columns(given.parameters.dim)

    def table(self, name: str, given: Samples) -> Samples:
        table = given.copy()
        columns = self.parameters if name == "parameters" else self.outputs
        if not columns.dim:
            columns.dim = table.dim
            for part in ("parameters", "outputs"):  # of a study
                if maker := LIVE.get(c.addressof(given) - getattr(Study, part).offset):
                    columns.labels = getattr(maker, part).labels
        self.sizes["n"] = table.n
        masked = arrange_table(table, name, columns)[1]
        if masked is not None:
            leave_out(table, name, masked)
            self.masked.append(masked)
        return table

    def share_masks(self) -> None:
        """Two tables that go row for row count by one set of weights, which needs both masks."""
        if not (self.masked and "parameters" in self.passed):
            return
        first, second = self.passed["parameters"], self.passed["outputs"]
        if isinstance(first, Samples) and isinstance(second, Samples) and first.n == second.n:
            require("outputs.weights", second.held("weights"), second.n)
            counted = first if pointee(self.given[0], Samples).weights else second
            first.weights = np.where(np.any(self.masked, axis=0), 0.0, weights_of(counted))

    def mask_weights(self) -> None:
        """The weights given to dci_misfits replace those of the runs, which held their mask."""
        weights = self.passed.get("weights:n")
        if self.masked and weights is not None and (start := c.cast(weights, DOUBLES)):
            values = np.ctypeslib.as_array(start, (self.sizes["n"],))
            masked = np.any(self.masked, axis=0)
            self.passed["weights:n"] = view_of(np.where(masked, 0.0, values))

    def target(self, given: Target) -> Target:
        declared: Any = vars(given).get("outputs")
        order = self.outputs.order("the target", declared)
        if order and order != sorted(order):
            raise InputError(f"the target's outputs, {list(declared.names)}, are in another order")
        estimates = self.name == "dci_estimate"
        entropy = estimates or (self.name in SOLVES and self.options.method == METHOD_ENTROPY)
        experiments = [experiment.copy() for experiment in ([given] if estimates else chain(given))]
        self.sizes.update(experiments=len(experiments), m=given.samples.n)
        for e in experiments:
            self.guard.protect(e)
            measured = choose_columns(e, self.outputs, entropy)
            order, masked = arrange_table(e.samples, "observed", measured)
            if masked is not None:
                leave_out(e.samples, "observed" if estimates else "observed.samples", masked)
                self.unread = masked if estimates else None
            order = order or measured.order("observed.means", labels_of(e.held("means")))
            measured.fill(e, "observed.means")
            measured.fill(e, "observed.noise", unnamed=None if measured.listed else order)
        for e, following in zip(experiments, experiments[1:]):
            e.next = c.pointer(following)
        return experiments[0]

    def check_options(self) -> None:
        """Of the arrays, only those that C will read: one Options may serve tables of any width."""
        o, solves = self.options, self.name in SOLVES
        o.memory.settle()
        if self.name in LEARNS:
            self.check_parameters()
        if self.name == "dci_qp_build" or (
            solves and o.method not in (METHOD_DENSITY, METHOD_ENTROPY)
        ):
            self.outputs.bound(o.box, "options.box")
        if solves and o.method == METHOD_BINNED and o.cells == CELLS_GRID:
            self.outputs.bound(o.range, "options.range")
            self.sizes["cells"] = grid_cells(o.bins, self.outputs.dim)
        if solves and o.method == METHOD_BINNED and o.cells == CELLS_GIVEN:
            self.outputs.fill(o, "options.centres", rows=o.bins)
            self.sizes["cells"] = o.bins

    def check_parameters(self) -> None:
        """C does not read their weights, so their mask goes to the runs."""
        table, runs = self.options.parameters, self.passed["predicted"]
        table.weights, self.parameters.dim = None, table.dim
        masked = arrange_table(table, "options.parameters", self.parameters)[1]
        if masked is None:
            return
        leave_out(table, "options.parameters", masked)
        if isinstance(runs, Samples) and runs.x and runs.n == table.n:
            runs.weights = np.where(masked, 0.0, weights_of(runs))
            self.masked.append(masked)

    def blank_unread(self) -> None:
        """A masked reading kept its row with another's values, whose estimates are not its own."""
        shape = (self.sizes["m"], self.parameters.dim)
        for spec, value in self.passed.items():
            if spec[0] == ">" and value is not None and (start := c.cast(value, DOUBLES)):
                np.ctypeslib.as_array(start, shape)[self.unread] = np.nan

    def check_quotas(self) -> None:
        plan = self.passed.get("plan")
        if isinstance(plan, Plan):
            if "stream" in self.passed or not (plan.stop_at_ess or plan.screen or plan.guess):
                require("plan.cell_quotas", plan.held("cell_quotas"), self.sizes["cells"])

    def array(self, spec: str, value: Any, kind: Any) -> Any:
        name, length = spec.lstrip(">").split(":")
        single = None if isinstance(value, c.Array) else pointee(value, kind._type_)
        known = value if single is None else single
        needed = math.prod(self.sizes[size] for size in length.split("*"))
        if name != "outputs" and spec[0] != ">":  # a masked output is NaN, and so a failed run
            refuse_mask(name, value)
        has_columns = kind is DOUBLES and spec.startswith(("noise:", "parameters:", "outputs:"))
        if isinstance(value, c.Array) and has_columns:
            columns = self.parameters if name == "parameters" else self.outputs
            return columns.arrange(name, value, None if name == "noise" else self.sizes["count"])
        require(name, known, needed, written=spec[0] == ">")
        return value

    def is_current(self) -> bool:
        """Whether the copies are still the same as the caller's structs, so it may be run again."""
        return all(
            bytes(pointee(given, type(own))) == bytes(own)
            for given, own in zip(self.given, self.passed.values()) if isinstance(own, Struct)
        )

    def run(self, dll: c.CDLL) -> Report:
        report, arguments = Report(), list(self.passed.values())
        kind = {"dci_study_create": STUDY, "dci_solve_partition": PARTITION}.get(self.name)
        handle = pointee(arguments[-1], kind) if kind else None
        if kind and handle is not None:  # the caller gets it only once its arrays are safe
            arguments[-1] = kind()
        try:
            status = self.guard.run(getattr(dll, self.name), *arguments, report)
        finally:
            if handle is not None and arguments[-1]:
                LIVE[c.addressof(arguments[-1].contents)] = self
                handle.contents = arguments[-1].contents
            if self.study and LIVE.get(c.addressof(arguments[0])) is self.study:
                self.study.partition = SIZE.from_address(arguments[0].address("partition")).value
        if status < 0:
            raise Error(report.message.decode(), status, report)
        if self.unread is not None:
            self.blank_unread()
        if status > 0:
            warnings.warn(report.message.decode(), ResultWarning, stacklevel=3)
        return report


# The call that made each study and partition that is not yet freed, by its address.
LIVE: dict[int, Call] = {}


def grid_cells(bins: int, dim: int) -> int:
    return int(bins ** min(dim, 64))  # 2^64 is already more than any array holds


def free(function: Callable[..., Any], kind: Any, handle: Any) -> None:
    owned = pointee(handle, kind)
    maker = None if owned is None else LIVE.pop(c.addressof(owned), None)
    (maker.guard if maker else Guard()).run(function, handle)


# ---- The short way -------------------------------------------------------------------------------

def vector(name: str, values: Optional[Table], length: int) -> Optional[Array]:
    """An array for a pointer field, from `length` numbers in any form."""
    view = vector_view(name, values, length)
    if view is None:
        return None
    refuse_mask(name, view)
    return np.asarray(view.owner)


def vector_view(name: str, values: Optional[Table], length: int, by_name: bool = False) -> View:
    if values is None:
        return None
    view = view_of(values)
    labels = labels_of(view) if by_name else None
    if view.owner.shape != (length,) and not (labels and view.owner.size == len(labels.names)):
        raise InputError(f"{name} has the shape {view.owner.shape}, but needs ({length},)")
    return view


def samples(rows: Table, weights: Optional[npt.ArrayLike] = None) -> Samples:
    """A table with a row for each sample. A vector is one column."""
    view = view_of(rows)
    x = view.owner
    if x.ndim > 2:
        raise InputError(f"a table needs one or two dimensions, but has {x.ndim}")
    shares = vector_view("weights", weights, len(x))
    return Samples(x=view, n=len(x), dim=x[:1].size, weights=shares)


@dataclass
class Experiment:
    """Readings, or only their means, of some columns of the runs: those listed, by place or by
    name; or else those that the readings or means name; or else all."""

    readings: Optional[Table] = None
    weights: Optional[npt.ArrayLike] = None
    columns: Optional[Sequence[int] | Sequence[str]] = None
    noise: Optional[Table] = None
    means: Optional[Table] = None


def column_list(columns: Sequence[int] | Sequence[str]) -> View:
    """Names are looked up when the runs are known."""
    if ma.is_masked(columns):
        raise InputError("columns has masked values, which cannot be left out")
    if not any(isinstance(column, str) for column in columns):
        return pointer_to(np.array(columns, np.uintp))
    view = pointer_to(np.full(len(columns), NO_CELL, np.uintp))
    view.names, view.is_series = list(columns), False
    return view


def target(dim: int | Iterable[Any], *experiments: Experiment | Table) -> Target:
    """Links experiments on runs of `dim` outputs. An array stands for its readings.

    For a study, `dim` may be the outputs' names, in the order in which the model writes them.
    Otherwise that is the order of the first experiment that names them all."""
    names = tuple(dim) if isinstance(dim, Iterable) else None
    linked = Target()
    for place, given in enumerate(reversed(experiments)):
        e = given if isinstance(given, Experiment) else Experiment(given)
        linked = Target(next=c.pointer(linked) if place else None)
        if e.readings is not None:
            linked.samples = samples(e.readings, e.weights)
        own = table_labels(linked.samples.held("x"), linked.samples.n, linked.samples.dim)
        own = own or (None if e.means is None else labels_of(view_of(e.means)))
        width: Any = len(own.names) if own else dim if names is None else len(names)
        if e.columns is not None:
            width = len(e.columns)
            linked.columns, linked.column_count = column_list(e.columns), width
        linked.noise = vector_view("noise", e.noise, width, by_name=True)
        linked.means = vector_view("means", e.means, width, by_name=True)
    vars(linked)["outputs"] = None if names is None else Labels(names)
    return linked


@dataclass
class Result:
    weights: Array
    report: Report


@dataclass
class Runs(Result):
    """The finished runs of a study. Each table has a row for each run, or is a dict of columns if
    they have names. `failed` has the parameters of the runs that failed."""

    parameters: Any
    outputs: Any
    initial_weights: Array
    failed: Any


def quantile_functions(guess: Any) -> tuple[list[Callable[[float], float]], Columns]:
    """One for each parameter, from a law, or from a list or dict of laws."""
    labels = Labels(tuple(guess.keys())) if hasattr(guess, "keys") else None
    if labels:
        guess = [guess[name] for name in labels.names]
    laws = guess if isinstance(guess, Iterable) else [guess]
    functions: list[Any] = [getattr(law, "ppf", law) for law in laws]
    for name, function in zip(labels.names if labels else range(len(functions)), functions):
        if not callable(function):
            raise TypeError(f"the guess for parameter {name!r} needs a quantile function, or .ppf")
    return functions, Columns(len(functions), labels)


def measured_outputs(experiments: Sequence[Experiment]) -> Columns:
    """All that the experiments measured, with names if each output has one."""
    dim, found = 0, []
    for e in experiments:
        if e.columns is not None:
            listed = column_list(e.columns)
            labels = labels_of(listed)
            width = 0 if labels else int(listed.owner.max(initial=0)) + 1
        elif e.readings is not None:
            table = samples(e.readings)
            labels, width = table_labels(table.held("x"), table.n, table.dim), table.dim
        else:
            means = view_of([] if e.means is None else e.means)
            labels, width = labels_of(means), means.owner.size
        dim = max(dim, width)
        found += [labels] if labels else []
    strong = [labels for labels in found if not labels.weak]
    names = tuple(dict.fromkeys(name for labels in strong or found for name in labels.names))
    dim = max(dim, len(names)) if strong else dim
    return Columns(dim, Labels(names, weak=not strong) if len(names) == dim else None)


def pick_columns(name: str, values: Any, wanted: Columns, rows: Optional[int] = None) -> Array:
    """A copy of one row, or of so many, in the wanted order. Other named columns are dropped."""
    view = view_of(values._asdict() if hasattr(values, "_asdict") else values)
    x, shape = view.owner, (1 if rows is None else rows, wanted.dim)
    given, known = labels_of(view, is_row=rows is None), wanted.labels
    if given and known and (set(known.names) <= set(given.names) or not (given.weak or known.weak)):
        x = x.reshape(-1, len(given.names))[:, given.places(known, name)]
    if x.squeeze().shape != tuple(length for length in shape if length != 1):
        needed = (wanted.dim,) if rows is None else shape
        raise InputError(f"{name} has the shape {x.shape}, but needs {needed}")
    return np.array(x).reshape(shape)


class Logbook:
    """Runs a Python model for a study, and keeps every run outside it, whatever stops the study."""

    def __init__(self, model: Callable[..., Any], parameters: Columns, outputs: Columns) -> None:
        self.model, self.parameters, self.outputs = model, parameters, outputs
        # A row has a run's initial weight, parameters and outputs. One append adds all three.
        self.blocks = [np.empty((0, 1 + parameters.dim + outputs.dim))]

    def tables(self) -> list[Array]:
        """The initial weights, parameters and outputs of every run."""
        tables = np.hsplit(np.vstack(self.blocks), [1, 1 + self.parameters.dim])
        return [np.ascontiguousarray(table) for table in tables]

    def recall(self, earlier: Runs) -> None:
        n, lost = len(earlier.initial_weights), len(view_of(earlier.failed).owner)
        x = pick_columns("resume.parameters", earlier.parameters, self.parameters, n)
        y = pick_columns("resume.outputs", earlier.outputs, self.outputs, n)
        failed = pick_columns("resume.failed", earlier.failed, self.parameters, lost)
        self.blocks += [
            np.column_stack([earlier.initial_weights, x, y]),
            np.column_stack([np.ones(lost), failed, np.full((lost, self.outputs.dim), np.nan)]),
        ]

    def run_model(self, x: Array, rows: Optional[int]) -> Array:
        """For one row, or for a table of so many. The model gets a copy, which it may change."""
        x, labels = x.copy(), self.parameters.labels
        y = self.model(**dict(zip(labels.names, x.T))) if labels else self.model(x)
        if y is None:
            raise TypeError("the model returned None: to mark a failed run, return NaN")
        if isinstance(y, (float, np.floating)) and not math.isfinite(y):
            return np.full((rows or 1, self.outputs.dim), np.nan)
        return pick_columns("the model's result", y, self.outputs, rows)

    def evaluate(
        self, study: Study, vectorized: bool, count: int, parameters: Any, outputs: Any, _: Any
    ) -> None:
        x = np.ctypeslib.as_array(parameters, (count, self.parameters.dim))
        y = np.ctypeslib.as_array(outputs, (count, self.outputs.dim))
        initial = np.array(study.initial_weights[study.outputs.n:study.outputs.n + count])
        for at in [slice(count)] if vectorized else [slice(i, i + 1) for i in range(count)]:
            y[at] = self.run_model(x[at], count) if vectorized else self.run_model(x[at][0], None)
            self.blocks.append(np.column_stack([initial[at], x[at], y[at]]))

    def runs(self, weights: Optional[Array], report: Report) -> Runs:
        def shown(table: Array, columns: Columns) -> Any:
            labels = columns.labels
            return dict(zip(labels.names, table.T)) if labels and not labels.weak else table

        initial, x, y = self.tables()
        done = np.isfinite(y).all(axis=1)
        return Runs(
            np.zeros(done.sum()) if weights is None else weights, report,
            shown(x[done], self.parameters), shown(y[done], self.outputs), initial[done, 0],
            shown(x[~done], self.parameters),
        )


class Library:
    """A build of the header. `dll` has its functions, with their types declared and no checks."""

    def __init__(self, path: str) -> None:
        self.dll = c.CDLL(path)
        for name, (result, *arguments) in PROTOTYPES.items():
            if hasattr(self.dll, name):  # a build of an earlier release lacks some
                function = getattr(self.dll, name)
                function.restype, function.argtypes = result, arguments
                if name.endswith("_free"):
                    setattr(self.dll, name, partial(free, function, arguments[0]._type_))

    def simd(self) -> str:
        return str(self.dll.dci_simd().decode())

    def call(self, name: str, *arguments: Any) -> Report:
        """Calls a function that returns a status, with all its arguments but the report."""
        return Call(name, arguments).run(self.dll)

    def solver(self, runs: Samples, observed: Target, **options: Any) -> Callable[[], Result]:
        """dci_solve with its arguments made in advance. Each call overwrites the same weights."""
        weights = np.empty(runs.n)
        arguments = (runs, observed, Options(**options), weights)
        call: Optional[Call] = None

        def solve() -> Result:
            nonlocal call
            if call is None or not call.is_current():
                call = Call("dci_solve", arguments)
            return Result(weights, call.run(self.dll))

        return solve

    def solve(
        self, predicted: Table, *observed: Experiment | Table,
        initial_weights: Optional[npt.ArrayLike] = None, **options: Any,
    ) -> Result:
        """Weights the runs to match one experiment or several. Keywords are fields of Options."""
        runs = samples(predicted, initial_weights)
        return self.solver(runs, target(runs.dim, *observed), **options)()

    def study(
        self, model: Callable[..., Any], guess: Any, *observed: Experiment | Table,
        ess: float = 300, budget: int = 10_000, noise: Optional[Table] = None,
        vectorized: bool = False, resume: Optional[Runs] = None, **options: Any,
    ) -> Runs:
        """A steered study: runs the model until its weighted runs match the measurements.

        `guess` has a law for each parameter: a quantile function, or anything with a .ppf. With a
        list of them the call is model(vector), and with a dict it is model(**parameters). The model
        returns the measured outputs, or NaN if the run failed. If `vectorized`, it takes and
        returns up to 100 runs at once, as rows or as named columns.

        `noise` is the readings' standard deviation: one number, or one for each output. Other
        keywords, such as `seed`, are fields of Options.

        Whatever stops the study, Ctrl-C too, is raised with the runs so far as its `runs`, with
        weights of 0. Give those, or a result, as `resume` to go on. They count in the budget."""
        experiments = [e if isinstance(e, Experiment) else Experiment(e) for e in observed]
        quantiles, parameters = quantile_functions(guess)
        outputs = measured_outputs(experiments)
        if not (parameters.dim and outputs.dim):
            raise InputError("a study needs a guess for some parameter, and some measurements")
        if noise is not None:
            if len(observed) > 1 or isinstance(observed[0], Experiment):
                raise InputError("noise goes with one table of readings: give it to the Experiment")
            is_number = np.isscalar(noise)
            experiments[0].noise = np.full(outputs.dim, noise) if is_number else noise
        if operator.index(budget) < 1:
            raise InputError(f"the budget is {budget}, but must be at least 1")
        names = outputs.labels.names if outputs.labels and not outputs.labels.weak else None
        plan = Plan(
            parameter_dim=parameters.dim, dim=outputs.dim, ess=ess, budget=budget,
            guess=Guess(lambda level, axis, _: quantiles[axis](level)),
        )
        measured, settings = target(names or outputs.dim, *experiments), Options(**options)
        study, log = STUDY(), Logbook(model, parameters, outputs)
        if resume is not None:
            log.recall(resume)
        try:
            self.call("dci_study_create", plan, measured, settings, study)
            initial, x, y = log.tables()
            self.call("dci_study_tell_screened", study, len(x), x, y, initial)
            evaluate = Evaluator(partial(log.evaluate, study.contents, vectorized))
            report = Call("dci_study_run", (study, Model(evaluate=evaluate))).run(self.dll)
            return log.runs(weights_of(study.contents.outputs), report)
        except BaseException as error:
            vars(error)["runs"] = log.runs(None, Report())
            raise
        finally:
            self.dll.dci_study_free(study)

    def labels(self, predicted: Table, observed: Table, **options: Any) -> npt.NDArray[np.intp]:
        """The binned method's cell of each run, or -1 for none."""
        runs, partition = samples(predicted), PARTITION()
        try:
            self.call(
                "dci_solve_partition", runs, target(runs.dim, observed), Options(**options),
                np.empty(runs.n), partition,
            )
            return np.ctypeslib.as_array(partition.contents.cell_of, (runs.n,)).astype(np.intp)
        finally:
            self.dll.dci_partition_free(partition)
