"""Columns with names are paired by them. Each answer is compared with that of plain arrays."""

import ctypes

import numpy as np
import pandas as pd
from numpy.testing import assert_allclose, assert_array_equal

from support import (
    ENTROPY, READINGS, RUNS, Case, dci, identity_model, library, main, output, rows, stream,
)


def frame(values):
    return pd.DataFrame(values, columns=["a", "b"])


def swapped(values):
    return frame(values)[["b", "a"]]


def weights(*tables, **options):
    return library.solve(*tables, **options).weights


runs, readings = frame(RUNS), swapped(READINGS)
LOW, HIGH = pd.Series({"b": -0.1, "a": 0.0}), {"b": 1.5, "a": 1.0}
BOX = dci.Box(np.array([0, -0.1]), np.array([1, 1.5]))


class Names(Case):
    def test_frames_in_another_order_give_the_true_mean(self):
        assert_allclose(weights(runs, readings) @ RUNS, [0.3, 0.7], atol=0.02)

    def test_every_form_of_table_is_paired(self):
        forms = [lambda f: f, lambda f: f.to_records(index=False), lambda f: f.to_dict("list")]
        for first in forms:
            for second in forms:
                assert_array_equal(weights(first(runs), second(readings)), weights(RUNS, READINGS))

    def test_numbers_are_names_where_they_match(self):
        wanted = weights(RUNS, READINGS)
        assert_array_equal(weights(pd.DataFrame(RUNS), pd.DataFrame(READINGS)[[1, 0]]), wanted)

    def test_tables_without_names_go_by_position(self):
        for pair in [(runs, READINGS), (RUNS, frame(READINGS)), (runs, pd.DataFrame(READINGS))]:
            assert_array_equal(weights(*pair), weights(RUNS, READINGS))
        assert_array_equal(
            weights(runs.a, readings.a.rename("measured")), weights(RUNS[:, 0], READINGS[:, 0])
        )

    def test_wrong_names_are_refused(self):
        def noisy(noise):
            return weights(runs, dci.Experiment(readings, noise=noise), **ENTROPY)

        self.assert_refused([
            ("no column 'a'", lambda: weights(runs, readings[["b"]])),
            ("column 'c'", lambda: weights(runs, readings.assign(c=1))),
            ("column 'c'", lambda: weights(runs, readings.rename(columns={"a": "c"}))),
            ("column 'c'", lambda: weights(runs, readings.a.rename("c"), **ENTROPY)),
            ("called 'b'", lambda: weights(runs, readings[["b", "b"]])),
            ("called 'a'", lambda: weights(runs[["a", "a"]], readings)),
            ("noise has no column 'b'", lambda: noisy({"a": 1})),
            ("noise: column 'c'", lambda: noisy(pd.Series({"a": 1, "c": 1}))),
            ("column 'c'", lambda: weights(runs, dci.Experiment(columns=["c"], means=[0]))),
            ("column 'a'", lambda: weights(runs, dci.Experiment(readings[["a"]], columns=[1]))),
            ("have no names", lambda: weights(RUNS, readings[["b"]], **ENTROPY)),
            ("another order", lambda: output(
                "dci_solve", 2000, dci.samples(runs), dci.target(["b", "a"], READINGS), None)),
        ])

    def test_experiments_name_their_outputs(self):
        first = dci.Experiment(READINGS[:, 1], columns=[1], noise=[0.01])
        wanted = weights(RUNS, first, dci.Experiment(columns=[0], means=[0.3]), **ENTROPY)
        for first in [
            dci.Experiment(readings[["b"]], noise=[0.01]),
            dci.Experiment(readings.b, noise={"b": 0.01}),
            dci.Experiment(READINGS[:, 1], columns=["b"], noise=[0.01]),
            dci.Experiment({"sensor": READINGS[:, 1]}, columns=[1], noise={"sensor": 0.01}),
        ]:
            second = dci.Experiment(means=pd.Series({"a": 0.3}))
            assert_array_equal(weights(runs, first, second, **ENTROPY), wanted)

    def test_each_experiment_of_a_chain_is_paired(self):
        wanted = weights(RUNS, READINGS[:200], READINGS[200:], **ENTROPY)
        for given in (runs, RUNS):
            found = weights(given, frame(READINGS[:200]), readings[200:], **ENTROPY)
            assert_array_equal(found, wanted)

    def test_noise_and_means_follow_their_columns(self):
        wanted = weights(RUNS, dci.Experiment(READINGS, noise=[0.01, 0.04]), **ENTROPY)
        named = pd.Series({"b": 0.04, "a": 0.01})
        for experiment in [
            dci.Experiment(READINGS, noise=named), dci.Experiment(frame(READINGS), noise=named),
            dci.Experiment(readings, noise=named[::-1]),
            dci.Experiment(readings, noise=[0.04, 0.01]),
            dci.Experiment(readings, columns=["a", "b"], noise=[0.01, 0.04]),
        ]:
            assert_array_equal(weights(runs, experiment, **ENTROPY), wanted)
        found = weights(runs, dci.Experiment(means=readings.mean()), **ENTROPY)
        assert_allclose(found @ RUNS, READINGS.mean(axis=0), atol=1e-6)

    def test_options_are_paired(self):
        box, given = dci.Box(LOW, HIGH), {"cells": dci.CELLS_GIVEN, "bins": 300}
        grid = {"cells": dci.CELLS_GRID, "bins": 12}
        for named, plain in [
            (grid | {"range": box}, grid | {"range": BOX}),
            (grid | {"box": box}, grid | {"box": BOX}),
            (given | {"centres": swapped(RUNS[:300])}, given | {"centres": RUNS[:300]}),
        ]:
            assert_array_equal(weights(runs, readings, **named), weights(RUNS, READINGS, **plain))

    def test_the_other_calls_are_paired(self):
        def results(x, y, box, noise):
            x, points, y = dci.samples(x), dci.samples(y), dci.target(2, y)
            return np.concatenate([
                output("dci_edf", 400, x, points, None), output("dci_kde", 400, x, points, None),
                output("dci_ratios", 2000, x, y, None),
                output("dci_replicate", 2000, ctypes.byref(x), ctypes.pointer(y), None, 1),
                output("dci_qp_build", 2000, x, y, None, None),
                output("dci_distance", 1, x, y, 0, None, None),
                output("dci_probability", 1, x, dci.Event(box)),
                output("dci_explained", 2, dci.samples(RUNS), x, noise, None),
            ])

        assert_array_equal(
            results(runs, readings, dci.Box(high={"b": 0.5, "a": 1}), {"b": 0.5, "a": 0}),
            results(RUNS, READINGS, dci.Box(high=np.array([1, 0.5])), np.array([0, 0.5])),
        )

    def test_a_partition_knows_its_columns(self):
        partition, cells = dci.PARTITION(), np.zeros((2, 400), np.uintp)
        library.call(
            "dci_solve_partition", dci.samples(runs), dci.target(2, readings), None,
            np.empty(2000), partition,
        )
        self.addCleanup(library.dll.dci_partition_free, partition)
        for points, found in zip((readings, READINGS), cells):
            library.call("dci_classify", partition, dci.samples(points), None, found)
        assert_array_equal(*cells)

    def test_a_study_is_told_by_name(self):
        study = self.study(dci.target(2, frame(READINGS)))
        library.call("dci_study_tell", study, 999, runs[:999], swapped(RUNS[:999]))
        library.call("dci_study_tell", study, 1000, *[swapped(RUNS[999:-1])] * 2)
        library.call("dci_study_tell", study, 1, *[swapped(RUNS).iloc[-1]] * 2)
        assert_array_equal(rows(study.contents.parameters), RUNS)
        assert_array_equal(rows(study.contents.outputs), RUNS)
        library.call("dci_study_solve", study)
        edf, cells = [], np.zeros((2, 400), np.uintp)
        for points, found in zip(map(dci.samples, (readings, READINGS)), cells):
            edf.append(output("dci_edf", 400, study.contents.outputs, points, None))
            library.call("dci_classify", study.contents.partition, points, None, found)
        assert_array_equal(*edf)
        assert_array_equal(*cells)

    def test_a_study_takes_the_order_of_its_model(self):
        study = self.study(dci.target(["a", "b"], readings))
        library.call("dci_study_run", study, identity_model())
        mean = np.zeros(2)
        library.call("dci_moments", study.contents.parameters, mean, None)
        assert_allclose(mean, [0.3, 0.7], atol=0.03)

    def test_a_stream_keeps_the_order_of_its_first_table(self):
        (named, found), (plain, wanted) = stream(), stream()
        for state, x, y in [(named, runs, readings), (plain, RUNS, READINGS)]:
            library.call("dci_stream_tell", ctypes.pointer(state), dci.samples(x))
            library.call("dci_stream_observe", state, dci.samples(y))
        assert_array_equal(found, wanted)

    def test_a_solver_follows_its_structs_and_leaves_them_alone(self):
        observed = dci.target(2, frame(READINGS))
        solve = library.solver(dci.samples(runs), observed)
        assert_array_equal(solve().weights, weights(RUNS, READINGS))
        observed.samples = dci.samples(readings[:99])
        assert_array_equal(solve().weights, weights(RUNS, READINGS[:99]))
        assert_array_equal(rows(observed.samples), readings[:99])


if __name__ == "__main__":
    main()
