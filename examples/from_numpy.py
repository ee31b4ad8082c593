"""Calls dci_solve on NumPy arrays. Usage: from_numpy.py build/libdci.so"""

import ctypes
import sys
import warnings

import numpy as np
import numpy.typing as npt

SIZE, POINTER = ctypes.c_size_t, ctypes.c_void_p


class Samples(ctypes.Structure):
    _fields_ = [("x", POINTER), ("n", SIZE), ("dim", SIZE), ("stride", SIZE), ("weights", POINTER)]


class Target(ctypes.Structure):
    _fields_ = [("samples", Samples), ("callbacks_and_user", POINTER * 4)]


class Report(ctypes.Structure):
    _fields_ = [
        *((name, ctypes.c_double) for name in ("ess", "uncovered", "gap", "mean_ratio")),
        ("cells", SIZE), ("iterations", SIZE), ("shortfall", ctypes.c_double), ("bytes", SIZE),
        ("message", ctypes.c_char * 200),
    ]


def solve(
    library: ctypes.CDLL, predicted: npt.ArrayLike, observed: npt.ArrayLike
) -> tuple[npt.NDArray[np.float64], Report]:
    """Each array has a row for each sample, or is a vector if there is one output."""
    x, y = (np.ascontiguousarray(rows, np.float64) for rows in (predicted, observed))
    runs, measured = (Samples(a.ctypes.data, len(a), a[:1].size) for a in (x, y))
    weights, report = np.empty(len(x)), Report()
    status = library.dci_solve(
        ctypes.byref(runs), ctypes.byref(Target(measured)), None,
        POINTER(weights.ctypes.data), ctypes.byref(report),
    )
    if status < 0:
        raise ValueError(report.message.decode())
    if status > 0:
        warnings.warn(report.message.decode())
    return weights, report


# The model squares its parameter, which really lies between 0.5 and 0.7.
parameters = (np.arange(1000) + 0.5) / 1000
truth = 0.5 + 0.2 * (np.arange(200) + 0.5) / 200
weights, report = solve(ctypes.CDLL(sys.argv[1]), parameters**2, truth**2)
print(f"mean parameter {weights @ parameters:.3f}")
print(f"effective sample size {report.ess:.0f}")
