"""An array is taken at the length that the header states, and refused if it is one value short."""

import ctypes
import warnings
from pathlib import Path

import numpy as np

import header
from support import ENTROPY, READINGS, RUNS, Case, dci, library, main, output, stream

X, Y = RUNS[:200], READINGS[:50]
GIVEN, GRID = {"cells": dci.CELLS_GIVEN, "bins": 5}, {"cells": dci.CELLS_GRID, "bins": 3}


def sizes(length):
    return np.arange(length, dtype=np.uintp)


def solve(observed=None, runs=None, **options):
    observed = dci.target(2, Y) if observed is None else observed
    return output("dci_solve", 200, runs or dci.samples(X), observed, dci.Options(**options))


class Lengths(Case):
    def setUp(self):
        warnings.simplefilter("ignore", dci.ResultWarning)  # the tables are small

    def test_short_centres_are_refused(self):
        with self.assertRaisesRegex(ValueError, "centres has 3 values, but needs 50"):
            library.solve(X[:, 0], Y[:, 0], cells=dci.CELLS_GIVEN, bins=50, centres=np.ones(3))

    def test_every_field_needs_its_length(self):
        x, y, flat = dci.samples(X), dci.samples(Y), X.ravel()
        low, high, box = np.zeros, np.ones, dci.Box(np.zeros(2), np.ones(2))

        def quotas(k, **options):
            self.study(dci.Target(y), dci.Options(**options), stop_at_ess=0, cell_quotas=sizes(k))

        def tell(**fields):
            library.call("dci_stream_tell", stream(**fields)[0], x)

        def ask(k):
            state, plan = stream()[0], dci.Plan(cell_quotas=sizes(k), budget=9)
            library.call("dci_stream_observe", state, y)
            library.call("dci_stream_ask", state, plan, None, dci.SIZE())

        def chained(k):
            return dci.Target(y, next=ctypes.pointer(dci.Target(y, noise=low(k))))

        def changed(k):
            options = dci.Options(range=box, **GRID)
            options.range.high = dci.Box(high=high(k)).high
            output("dci_solve", 200, x, dci.Target(y), options)

        for name, length, use in [
            ("x", 400, lambda k: solve(runs=dci.Samples(flat[:k], 200, 2))),
            ("x", 149, lambda k: solve(dci.Target(dci.Samples(flat[:k], 50, 2, stride=3)))),
            ("weights", 200, lambda k: solve(runs=dci.Samples(X, 200, 2, weights=high(k)))),
            ("weights", 50, lambda k: solve(dci.Target(dci.Samples(Y, 50, 2, weights=high(k))))),
            ("noise", 2, lambda k: solve(dci.Target(y, noise=low(k)), **ENTROPY)),
            ("noise", 2, lambda k: solve(chained(k), **ENTROPY)),
            ("noise", 2, lambda k: solve(dci.Target(y, noise=(dci.DOUBLE * k)()), **ENTROPY)),
            ("means", 2, lambda k: solve(dci.Target(means=high(k) / 2), **ENTROPY)),
            ("columns", 2, lambda k: solve(
                dci.Target(y, columns=sizes(k), column_count=2), **ENTROPY)),
            ("parameters.x", 400, lambda k: solve(parameters=dci.Samples(flat[:k], 200, 2))),
            ("centres", 10, lambda k: solve(centres=flat[:k], **GIVEN)),
            ("range.low", 2, lambda k: solve(range=(low(k), high(2)), **GRID)),
            ("range.high", 2, changed),
            ("box.high", 2, lambda k: solve(box=dci.Box(low(2), high(k)), **GRID)),
            ("box.low", 2, lambda k: output(
                "dci_qp_build", 200, x, dci.Target(y), dci.Options(box=(low(k), high(2))), None)),
            ("box.low", 2, lambda k: output("dci_probability", 1, x, dci.Event((low(k),)))),
            ("cell_quotas", 9, lambda k: quotas(k, range=box, **GRID)),
            ("cell_quotas", 5, lambda k: quotas(k, centres=X, **GIVEN)),
            ("cell_quotas", 16, ask),
            ("sums", 67, lambda k: tell(sums=low(k))),
            ("range.high", 2, lambda k: tell(range=dci.Box(low(2), high(k)))),
        ]:
            with self.subTest(name):
                use(length)
                with self.assertRaisesRegex(ValueError, f"{name} has {length - 1} values"):
                    use(length - 1)

    def test_every_argument_needs_its_length(self):
        x, y, points, half = dci.samples(X), dci.target(2, Y), dci.samples(Y), np.full(3, 0.5)
        three, e = dci.samples(np.column_stack([X, X[::-1, 0]])), np.zeros
        study = self.study(y, parameter_dim=3, screen=1)
        steered = self.study(y, parameter_dim=3, guess=dci.Guess(lambda level, *_: level))
        state, partition, entropy = stream()[0], dci.PARTITION(), dci.Options(**ENTROPY)
        library.call("dci_stream_tell", state, x)
        library.call("dci_stream_observe", state, points)
        self.addCleanup(library.dll.dci_partition_free, partition)
        calls = {
            "dci_solve": (x, y, None, e(200)),
            "dci_solve_tiny": (np.float32(X[:, 0]), 200, np.float32(Y[:, 0]), 50, e(200, "f4")),
            "dci_replicate": (x, y, None, 1, e(200)),
            "dci_misfits": (x, dci.target(2, Y, Y), np.ones(200), entropy, e(4), e(4)),
            "dci_solve_partition": (x, y, None, e(200), partition),
            "dci_classify": (partition, points, None, sizes(50)),
            "dci_study_ask": (study, sizes(1)),
            "dci_study_tell": (study, 5, e(15), e(10)),
            "dci_study_screen": (study, 5, e(15), e(5)),
            "dci_study_propose": (steered, 5, e(15), e(5)),
            "dci_study_tell_screened": (study, dci.SIZE(5), e(15), e(10), np.ones(5)),
            "dci_stream_ask": (state, dci.Plan(ess=9, budget=999), None, sizes(1)),
            "dci_stream_solve": (state, None, e(16)),
            "dci_stream_weights": (state, e(16), points, e(50)),
            "dci_moments": (three, e(3), e(9)),
            "dci_quantiles": (x, 0, half, 3, None, e(3)),
            "dci_edf": (x, points, None, e(50)),
            "dci_probability": (x, dci.Event(), e(1)),
            "dci_distance": (x, y, 0, None, e(1), e(1)),
            "dci_resample": (x, 7, None, sizes(7)),
            "dci_rejection_sample": (x, None, sizes(200), sizes(1)),
            "dci_explained": (three, x, e(2), None, e(3)),
            "dci_estimate": (x, y, dci.Options(parameters=three), e(150), e(150)),
            "dci_choose_outputs": (x, three, e(3), 2, None, sizes(2), e(2)),
            "dci_kde": (x, points, None, e(50)),
            "dci_ratios": (x, y, None, e(200)),
            "dci_qp_build": (points, y, None, e(2500), e(50)),
            "dci_qp_solve": (np.eye(3).ravel(), half, 3, None, e(3)),
        }
        functions = header.read((Path(__file__).parents[2] / "dci.h").read_text()).functions
        for function, kinds in dci.REPORTING.items():
            if not {dci.DOUBLES, dci.FLOATS, dci.SIZES} & set(kinds):
                continue
            arguments = calls[function]
            library.call(function, *arguments)
            for place, (name, kind) in enumerate(functions[function].arguments.items()):
                if not kind.endswith(("double*", "float*", "size_t*")):
                    continue
                before, array, after = arguments[:place], arguments[place], arguments[place + 1:]
                with self.subTest(function, name=name):
                    with self.assertRaisesRegex(ValueError, f"^{name} has {array.size - 1} values"):
                        library.call(function, *before, array[:-1], *after)
                    if not kind.startswith("const"):
                        locked = np.frombuffer(array.tobytes(), array.dtype)
                        with self.assertRaisesRegex(ValueError, f"^{name} is written to"):
                            library.call(function, *before, locked, *after)

    def test_ctypes_objects_have_lengths_too(self):
        x, one = dci.samples(X), dci.DOUBLE()
        self.assert_refused([
            ("mean has 1 values", lambda mean=mean: library.call("dci_moments", x, mean, None))
            for mean in (one, ctypes.byref(one), ctypes.pointer(one), (dci.DOUBLE * 1)())
        ])

    def test_a_negative_count_is_refused(self):
        with self.assertRaisesRegex(ValueError, "rows has 5 values"):
            library.call("dci_resample", dci.samples(X), -1, None, sizes(5))

    def test_a_bare_pointer_is_trusted(self):
        mean, table = np.zeros(2), dci.Samples(X[0].ctypes.data_as(dci.DOUBLES), 200, 2)
        library.call("dci_moments", table, mean.ctypes.data_as(dci.DOUBLES), None)
        np.testing.assert_allclose(mean, X.mean(axis=0))

    def test_options_that_a_call_ignores_may_have_any_length(self):
        unused = {"centres": np.zeros(1), "box": (np.zeros(1), np.ones(1))} | GIVEN
        np.testing.assert_array_equal(solve(**ENTROPY, **unused), solve(**ENTROPY))
        options = dci.Options(**unused)
        largest = output("dci_quantiles", 1, dci.samples(X), 1, np.ones(1), 1, options)
        self.assertEqual(largest, X[:, 1].max())

    def test_a_circle_of_experiments_is_refused(self):
        observed = dci.target(2, Y)
        observed.next = ctypes.pointer(observed)
        self.assertRaisesRegex(dci.Error, "circle", solve, observed, **ENTROPY)


if __name__ == "__main__":
    main()
