"""What the tests of the NumPy binding share. Each takes the path of the library as its argument."""

import sys
import unittest
from pathlib import Path

import numpy as np

sys.path.append(str(Path(__file__).parent / "../../examples/bindings"))
import dci  # noqa: E402

library = dci.Library(sys.argv[1])
ENTROPY = {"method": dci.METHOD_ENTROPY}

# Runs that fill the unit square, and readings whose means are 0.3 and 0.7.
rng = np.random.default_rng(0)
RUNS = rng.random((2000, 2))
READINGS = rng.uniform([0.2, 0.6], [0.4, 0.8], (400, 2))


def output(name, length, *arguments):
    """The array that a function writes as its last argument."""
    values = np.zeros(length)
    library.call(name, *arguments, values)
    return values


def rows(table):
    return np.ctypeslib.as_array(table.x, (table.n, table.dim)).copy()


def stream(bins=4, **changes):
    sums = np.zeros(dci.stream_length(bins**2))
    fields = {"dim": 2, "bins": bins, "range": dci.Box(np.zeros(2), np.ones(2)), "sums": sums}
    return dci.Stream(**fields | changes), sums


def identity_model(evaluate=None):
    """Its two outputs are its two parameters."""
    draws = np.random.default_rng(1)

    def sample(count, parameters, _):
        np.ctypeslib.as_array(parameters, (count, 2))[:] = draws.random((count, 2))
        return 0

    def copy(count, parameters, outputs, _):
        np.ctypeslib.as_array(outputs, (2 * count,))[:] = parameters[:2 * count]
        return 0

    return dci.Model(sample=dci.Sampler(sample), evaluate=dci.Evaluator(evaluate or copy))


class Case(unittest.TestCase):
    def study(self, observed, options=None, **plan):
        study = dci.STUDY()
        plan = {"parameter_dim": 2, "dim": 2, "ess": 50, "budget": 20_000, "stop_at_ess": 1} | plan
        library.call("dci_study_create", dci.Plan(**plan), observed, options, study)
        self.addCleanup(library.dll.dci_study_free, study)
        return study

    def assert_refused(self, cases):
        for cause, mistake in cases:
            with self.subTest(cause), self.assertRaisesRegex(ValueError, cause):
                mistake()


def main():
    unittest.main(argv=sys.argv[:1])
