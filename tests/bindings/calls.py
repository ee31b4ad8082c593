"""Checks what the NumPy binding adds to the header. Usage: calls.py LIBRARY"""

import ctypes
import gc
import sys
import unittest
import weakref
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose

sys.path.append(str(Path(__file__).parent / "../../examples/bindings"))
import dci  # noqa: E402

library = dci.Library(sys.argv[1])
SQUARE = [[0, 0], [0, 1], [1, 0], [1, 1]]


class Binding(unittest.TestCase):
    def test_tables_of_any_type_and_order_give_the_same_weights(self):
        rng = np.random.default_rng(0)
        x, y = rng.integers(0, 999, (500, 2)), rng.integers(300, 600, (200, 2))
        wanted = library.solve(x.astype(float), y.astype(float)).weights
        for form in (np.ndarray.tolist, np.float32, np.asfortranarray,
                     lambda a: np.repeat(a.astype(float), 2, axis=1)[:, ::2]):
            np.testing.assert_array_equal(library.solve(form(x), form(y)).weights, wanted)

    def test_the_tiny_solve_converts_its_inputs_but_not_its_weights(self):
        runs, weights = np.array([0.0, 1, 0, 1]), np.zeros(4, np.float32)
        library.call("dci_solve_tiny", runs, 4, [0, 1, 1, 1], 4, weights)
        assert_allclose(weights, [0.125, 0.375, 0.125, 0.375])
        for cause, outputs, written in [
            ("written to", runs, np.zeros(4)),
            ("single column", np.array(SQUARE), weights),
            ("masked", np.ma.masked_equal(runs, 1), weights),
        ]:
            with self.assertRaisesRegex(dci.InputError, cause):
                library.call("dci_solve_tiny", outputs, 4, runs, 4, written)

    def test_experiments_are_linked(self):
        means = [dci.Experiment(columns=[k], means=[mean]) for k, mean in enumerate([0.75, 0.4])]
        result = library.solve(SQUARE, *means, method=dci.METHOD_ENTROPY)
        assert_allclose(result.weights, np.outer([0.25, 0.75], [0.6, 0.4]).ravel(), atol=1e-8)

    def test_a_struct_keeps_its_arrays_alive(self):
        arrays = [np.zeros(2) for _ in range(4)]
        watched = [weakref.ref(array) for array in arrays]
        observed = dci.target(1, arrays[0], dci.Experiment(arrays[1], arrays[2]))
        options = dci.Options()
        options.range.low = arrays[3]
        del arrays
        gc.collect()
        self.assertEqual([ref() is None for ref in watched], [False] * 4)
        del observed, options
        gc.collect()
        self.assertEqual([ref() is None for ref in watched], [True] * 4)

    def test_mistakes_are_refused_before_they_reach_c(self):
        table = dci.samples(SQUARE)
        for cause, mistake in [
            ("no field metod", lambda: library.solve([0, 1], [0.5], metod=dci.METHOD_NAIVE)),
            ("weights has", lambda: library.solve([0, 1], [0.5], initial_weights=[1])),
            ("noise has", lambda: library.solve(SQUARE, dci.Experiment(SQUARE, noise=[1]))),
            ("means has", lambda: library.solve(SQUARE, dci.Experiment(means=0.5))),
            ("dimensions", lambda: library.solve([SQUARE], SQUARE)),
            ("float64", lambda: library.call("dci_moments", table, np.zeros(2, "f4"), None)),
            ("contiguous", lambda: library.call("dci_moments", table, np.zeros(4)[::2], None)),
            ("3 arguments", lambda: library.call("dci_moments", table, None, None, dci.Report())),
            ("argument 2", lambda: library.call("dci_moments", table, np.zeros(2, np.uintp), None)),
        ]:
            with self.assertRaisesRegex(Exception, cause):
                mistake()

    def test_statuses_become_errors_and_warnings(self):
        with self.assertRaises(dci.Error) as caught:
            library.solve([0, 1], [np.nan])
        self.assertEqual(caught.exception.status, dci.ERR_DATA)
        for runs, *observed in ([[], [1]], [[0, 1]], [SQUARE, [0.5]]):
            self.assertRaises(dci.Error, library.solve, runs, *observed)
        with self.assertWarns(dci.ResultWarning):
            result = library.solve(np.linspace(0, 1, 200), [9])
        self.assertTrue(result.report.warnings >> dci.WARN_UNCOVERED & 1)

    def test_an_error_has_its_cause_row_and_experiment(self):
        with self.assertRaises(dci.Error) as caught:
            library.solve([0, 1], [0.5], [0.1, 0.2, 0.3, np.nan], method=dci.METHOD_ENTROPY)
        report = caught.exception.report
        self.assertEqual((report.cause, report.row, report.experiment), (dci.CAUSE_VALUE, 3, 2))

    def test_misfits_have_a_row_for_each_experiment(self):
        """The weighted means are 0.7 and 0.6, and 0.7 of the weight is above the reading."""
        mean = dci.Experiment(means={"b": 0.4}, noise=[0.1])
        observed = dci.target(["a", "b"], mean, {"a": [0.5]})
        runs, misfits = dci.samples(dict(zip("ab", np.transpose(SQUARE)))), np.ones((2, 2))
        options = dci.Options(method=dci.METHOD_ENTROPY)
        library.call("dci_misfits", runs, observed, [0.1, 0.2, 0.3, 0.4], options, misfits, None)
        assert_allclose(misfits, [[0, 2], [0.7, 0]])

    def test_a_study_calls_back(self):
        rng, study, mean = np.random.default_rng(1), dci.STUDY(), ctypes.c_double()

        def draw(count, parameters, _):
            np.ctypeslib.as_array(parameters, (count,))[:] = rng.random(count)
            return 0

        def mirror(count, parameters, outputs, _):
            np.ctypeslib.as_array(outputs, (count,))[:] = 1 - np.array(parameters[:count])
            return 0

        plan = dci.Plan(parameter_dim=1, dim=1, ess=300, budget=50_000)
        observed = dci.target(1, np.linspace(0.5, 0.7, 500))
        library.call("dci_study_create", plan, observed, None, study)
        self.addCleanup(library.dll.dci_study_free, study)
        model = dci.Model(sample=dci.Sampler(draw), evaluate=dci.Evaluator(mirror))
        self.assertGreaterEqual(library.call("dci_study_run", study, model).ess, 300)
        library.call("dci_moments", study.contents.parameters, mean, None)
        self.assertAlmostEqual(mean.value, 0.4, delta=3 * 0.2 / np.sqrt(12 * 300))


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
