"""Steered studies: Library.study, and the calls beneath it."""

import gc
import pickle
import signal
import warnings
from collections import namedtuple
from statistics import NormalDist

import numpy as np
import pandas as pd
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from callbacks import Failing
from support import READINGS, Case, dci, library, main

# Each is 20 times as wide as the readings, so plain runs would need 400 for one that counts.
GUESS = [lambda level: 4 * level - 2] * 2
NAMED = dict(zip("ab", GUESS))
FRAME = pd.DataFrame(READINGS, columns=["x", "y"])


def identity(p):
    return p


def brief(model, guess=GUESS, *observed, **keywords):
    """A study that spends a small budget, soon after it starts to steer."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", dci.ResultWarning)
        return library.study(model, guess, *observed or [READINGS], **{"budget": 200} | keywords)


def table(columns):
    return np.column_stack(list(columns.values()))


class OneCall(Case):
    def setUp(self):
        self.enterContext(warnings.catch_warnings())
        warnings.simplefilter("error", dci.ResultWarning)

    def assert_law(self, values, weights, mean, deviation):
        """Within three standard errors of a normal sample of 300."""
        found = weights @ values
        self.assertAlmostEqual(found, mean, delta=3 * deviation / np.sqrt(300))
        spread = np.sqrt(weights @ (values - found) ** 2)
        self.assertAlmostEqual(spread, deviation, delta=3 * deviation / np.sqrt(600))

    def test_it_finds_the_parameters_from_a_wide_guess(self):
        model = Failing(lambda p: [p[0] + p[1], p[0] - p[1]], at=0)
        runs = library.study(model, GUESS, READINGS @ [[1, 1], [1, -1]], budget=2000)
        self.assertGreaterEqual(runs.report.ess, 300)
        self.assertEqual(runs.parameters.shape, (model.calls, 2))
        assert_allclose(runs.outputs, runs.parameters @ [[1, 1], [1, -1]])
        for found, true in zip(runs.parameters.T, READINGS.T):
            self.assert_law(found, runs.weights, true.mean(), true.std())

    def test_what_is_not_measured_keeps_its_guess(self):
        guess = {"a": stats.norm(0, 2), "b": NormalDist(5, 3).inv_cdf, "c": stats.poisson(9)}
        runs = library.study(lambda a, b, c: a, guess, FRAME["x"], budget=2000)
        self.assert_law(runs.parameters["a"], runs.weights, FRAME.x.mean(), FRAME.x.std())
        self.assert_law(runs.parameters["b"], runs.weights, 5, 3)
        self.assert_law(runs.parameters["c"], runs.weights, 9, 3)

    def test_noise_is_taken_out_of_the_spread(self):
        readings = stats.norm(0, np.hypot(0.4, 0.3)).ppf((np.arange(2000) + 0.5) / 2000)
        runs = library.study(identity, stats.uniform(-9, 18), readings, noise=0.3)
        self.assert_law(runs.parameters[:, 0], runs.weights, 0, 0.4)

    def test_every_form_of_model_gives_the_same_runs(self):
        def overwrite(p):
            result, p[:] = p.copy(), 0
            return result

        wanted, pair = brief(identity), namedtuple("Pair", "y x")
        for runs in (brief(overwrite), brief(list), brief(overwrite, vectorized=True)):
            assert_array_equal(runs.parameters, wanted.parameters)
            assert_array_equal(runs.weights, wanted.weights)
        for model, vectorized in [
            (lambda b, a: (a, b), False),
            (lambda a, b: {"y": b, "unmeasured": np.nan, "x": a}, False),
            (lambda a, b: pd.Series({"y": b, "x": a}), False),
            (lambda a, b: pair(b, a), False),
            (lambda a, b: pd.DataFrame({"y": b, "x": a}), True),
        ]:
            runs = brief(model, NAMED, FRAME, vectorized=vectorized)
            self.assertEqual((list(runs.parameters), list(runs.outputs)), (["a", "b"], ["x", "y"]))
            assert_array_equal(table(runs.outputs), wanted.outputs)
            assert_array_equal(runs.weights, wanted.weights)
        self.assertFalse(np.isin(brief(identity, seed=1).parameters, wanted.parameters).any())

    def test_experiments_may_each_measure_some_outputs(self):
        by_place = [dci.Experiment(READINGS[:, k], columns=[k]) for k in (0, 1)]
        named = brief(lambda p: {"y": p[1], "x": p[0]}, GUESS, FRAME[["x"]], FRAME[["y"]])
        assert_array_equal(named.weights, brief(identity, GUESS, *by_place).weights)

    def test_failed_runs_are_set_apart(self):
        for failure in (np.nan, [0, np.inf], np.ma.array([0, 0], mask=[0, 1])):
            runs = brief(lambda p: failure if p[0] < 0 else p)
            self.assertEqual(len(runs.failed) + len(runs.weights), 200)
            self.assertTrue(runs.failed[:, 0].max() < 0 <= runs.parameters[:, 0].min())
            assert_array_equal(runs.outputs, runs.parameters)
        with self.assertRaisesRegex(dci.Error, "100 have failed") as caught:
            brief(lambda p: np.nan)
        self.assertEqual(caught.exception.runs.failed.shape, (100, 2))

    def test_a_spent_budget_warns_at_the_callers_line_and_can_be_raised(self):
        with self.assertWarns(dci.ResultWarning) as caught:
            first = library.study(lambda a, b: (a, b), NAMED, FRAME, budget=200)
        self.assertEqual(caught.filename, __file__)
        model = Failing(identity, at=0)
        runs = library.study(
            lambda a, b: model((a, b)), dict(reversed(NAMED.items())), FRAME,
            resume=pickle.loads(pickle.dumps(first)),
        )
        self.assertEqual(len(runs.weights), 200 + model.calls)
        assert_array_equal(runs.parameters["a"], runs.outputs["x"])
        assert_array_equal(runs.initial_weights[:200], first.initial_weights)
        self.assert_law(runs.parameters["a"], runs.weights, FRAME.x.mean(), FRAME.x.std())

    def test_an_exception_carries_the_runs_and_none_is_repeated(self):
        def partial_model(p):
            return np.nan if p[0] < -1.8 else p

        for error in (KeyError, KeyboardInterrupt):
            model = Failing(partial_model, error, at=181)
            with self.assertRaises(error) as caught:
                brief(model)
            saved = caught.exception.runs
            self.assertEqual((len(saved.weights) + len(saved.failed), model.calls), (180, 181))
            self.assertFalse(saved.weights.any())
            runs = brief(model, resume=saved)
            every = np.vstack([runs.parameters, runs.failed])
            self.assertEqual((len(np.unique(every, axis=0)), model.calls), (200, 201))

    def test_ctrl_c_in_the_guess_keeps_the_runs(self):
        def guess(level):
            if model.calls:
                signal.raise_signal(signal.SIGINT)
            return level

        self.addCleanup(signal.signal, signal.SIGINT, signal.getsignal(signal.SIGINT))
        signal.signal(signal.SIGINT, signal.default_int_handler)
        model, live = Failing(identity, at=0), len(dci.LIVE)
        with self.assertRaises(KeyboardInterrupt) as caught:
            brief(model, [guess, guess])
        self.assertEqual((len(caught.exception.runs.outputs), model.calls), (100, 100))
        self.assertEqual(len(dci.LIVE), live)

    def test_mistakes_are_refused_before_any_run(self):
        model = Failing(identity, at=0)
        self.assert_refused([
            ("needs a guess", lambda: brief(model, [])),
            ("some measurements", lambda: library.study(model, GUESS)),
            ("noise has", lambda: brief(model, noise=[1, 2, 3])),
            ("one table", lambda: brief(model, GUESS, READINGS, READINGS, noise=1)),
            ("budget", lambda: brief(model, budget=-1)),
            ("resume.parameters", lambda: brief(model, GUESS * 2, resume=brief(identity))),
        ])
        self.assertRaisesRegex(TypeError, "parameter 'a'", brief, model, {"a": (0, 1)})
        self.assertRaisesRegex(dci.Error, "falls", brief, model, [lambda level: -level] * 2)
        self.assertRaises(KeyError, brief, model, [Failing(identity)] * 2)
        self.assertEqual(model.calls, 0)

    def test_a_result_of_the_wrong_form_is_refused(self):
        self.assert_refused([
            (r"needs \(2,\)", lambda: brief(lambda p: p[0])),
            (r"needs \(100, 2\)", lambda: brief(np.transpose, vectorized=True)),
            ("column 'y'", lambda: brief(lambda p: {"x": 0, "z": 0}, GUESS, FRAME)),
        ])
        self.assertRaisesRegex(TypeError, "None", brief, lambda p: None)


class OwnLoop(Case):
    def steered(self, observed):
        return self.study(observed, guess=dci.Guess(lambda level, axis, _: level + 10 * axis))

    def test_a_study_keeps_its_guess_alive(self):
        study, x, initial = self.steered(dci.target(2, READINGS)), np.zeros((50, 2)), np.zeros(50)
        gc.collect()
        library.call("dci_study_propose", study, 50, x, initial)
        assert_array_equal(np.floor(x), [[0, 10]] * 50)
        assert_array_equal(initial, 1)

    def test_proposals_need_room_that_can_be_written_to(self):
        study, frozen = self.steered(dci.target(2, READINGS)), np.zeros(4)
        frozen.flags.writeable = False

        def propose(x, initial):
            return lambda: library.call("dci_study_propose", study, 2, x, initial)

        self.assert_refused([
            ("parameters is written", propose(frozen, np.zeros(2))),
            ("parameters is written", propose(FRAME, np.zeros(2))),
        ])


if __name__ == "__main__":
    main()
