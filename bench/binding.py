"""The parts of dci.h that the benchmarks and the peer tests call, through ctypes."""

import ctypes as c
from dataclasses import dataclass
from typing import Any, Callable, Optional

import numpy as np
import numpy.typing as npt

Array = npt.NDArray[np.float64]

BINNED, NAIVE, SMOOTH, DENSITY = range(4)
AUTO, GRID, KMEANS, GIVEN = range(4)
SYMMETRIC, CORNER = range(2)
SCOTT, SILVERMAN = range(2)


def fields(**types: Any) -> list[tuple[str, Any]]:
    return list(types.items())


class Samples(c.Structure):
    _fields_ = fields(
        x=c.c_void_p, n=c.c_size_t, dim=c.c_size_t, stride=c.c_size_t, weights=c.c_void_p
    )


class Target(c.Structure):
    _fields_ = fields(samples=Samples, callbacks=c.c_void_p * 4)


class Options(c.Structure):
    _fields_ = fields(
        method=c.c_int, cells=c.c_int, bins=c.c_size_t, criterion=c.c_int, seed=c.c_uint64,
        centres=c.c_void_p, range=c.c_void_p * 2, box=c.c_void_p * 2, smoothing=c.c_double,
        bandwidth=c.c_int, bandwidth_factor=c.c_double, max_iterations=c.c_size_t,
        matrix_limit=c.c_size_t, memory=c.c_void_p * 5, progress=c.c_void_p, user=c.c_void_p,
    )


class Report(c.Structure):
    _fields_ = fields(
        ess=c.c_double, uncovered=c.c_double, gap=c.c_double, mean_ratio=c.c_double,
        cells=c.c_size_t, iterations=c.c_size_t, shortfall=c.c_double, bytes=c.c_size_t,
        message=c.c_char * 200,
    )


class Partition(c.Structure):
    """Only the leading fields."""

    _fields_ = fields(
        cells=c.c_size_t, dim=c.c_size_t, centres=c.POINTER(c.c_double),
        weights=c.POINTER(c.c_double), n=c.c_size_t, cell_of=c.POINTER(c.c_ssize_t),
    )


@dataclass
class Result:
    weights: Array
    report: Report


def address(array: Optional[Array]) -> c.c_void_p:
    if array is not None and not (array.flags.c_contiguous and array.dtype == np.float64):
        raise ValueError("a C-contiguous array of float64 is needed")
    return c.c_void_p(None if array is None else array.ctypes.data)


def samples(x: Array, weights: Optional[Array] = None) -> Samples:
    """A view of x, which has one row for each sample and must outlive it."""
    return Samples(address(x), x.shape[0], x.shape[1], 0, address(weights))


class Library:
    def __init__(self, path: str) -> None:
        self.dll = c.CDLL(path)
        self.dll.dci_simd.restype = c.c_char_p

    def simd(self) -> str:
        return str(self.dll.dci_simd().decode())

    def call(self, name: str, *arguments: Any) -> Report:
        """Passes structs by reference, adds the report, and raises an error as an exception."""
        report = Report()
        passed = [c.byref(a) if isinstance(a, c.Structure) else a for a in (*arguments, report)]
        if getattr(self.dll, name)(*passed) < 0:
            raise RuntimeError(report.message.decode())
        return report

    def solver(self, x: Samples, y: Samples, **options: Any) -> Callable[[], Result]:
        """dci_solve with its arguments made in advance, so that timing it times little else."""
        weights = np.empty(x.n)
        arguments = (x, Target(y), Options(**options), address(weights))
        return lambda: Result(weights, self.call("dci_solve", *arguments))

    def solve(self, x: Array, y: Array, **options: Any) -> Result:
        return self.solver(samples(x), samples(y), **options)()

    def labels(self, x: Array, y: Array, **options: Any) -> npt.NDArray[np.intp]:
        """The cell of each run."""
        weights, partition = np.empty(len(x)), c.POINTER(Partition)()
        self.call(
            "dci_solve_partition", samples(x), Target(samples(y)), Options(**options),
            address(weights), c.byref(partition),
        )
        labels = np.ctypeslib.as_array(partition.contents.cell_of, (len(x),)).copy()
        self.dll.dci_partition_free(partition)
        return labels
