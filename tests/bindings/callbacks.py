"""An exception in a callback, or Ctrl-C, stops the call and is raised from it."""

import ctypes
import signal
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from support import READINGS, RUNS, Case, dci, identity_model, library, main, output

libc = ctypes.CDLL(None)
libc.malloc.restype, libc.malloc.argtypes = dci.ADDRESS, [dci.SIZE]
libc.free.restype, libc.free.argtypes = None, [dci.ADDRESS]


class Failing:
    """Answers as `function` does, except that call number `at` raises the error."""

    def __init__(self, function, error=KeyError, at=2):
        self.function, self.error, self.at, self.calls = function, error, at, 0

    def __call__(self, *arguments):
        self.calls += 1
        if self.calls == self.at:
            raise self.error()
        return self.function(*arguments)


def uniform(x, axis=0, user=None):
    return min(max(x, 0), 1)


def solve(observed, **options):
    return output("dci_solve", 2000, dci.samples(RUNS), observed, dci.Options(**options))


def memory(allocate, release=lambda block, _: libc.free(block)):
    return dci.Memory(allocate=dci.Allocator(allocate), release=dci.Releaser(release))


class Callbacks(Case):
    def test_every_callback_stops_its_call(self):
        y, model = dci.target(2, READINGS), identity_model()

        def run(options=None, **callbacks):
            callbacks = {"sample": model.sample, "evaluate": model.evaluate} | callbacks
            library.call("dci_study_run", self.study(y, options), dci.Model(**callbacks))

        def chained(cdf):
            second = dci.Target(cdf=dci.Cdf(cdf))
            solve(dci.Target(y.samples, next=ctypes.pointer(second)), method=dci.METHOD_ENTROPY)

        cases = [
            (uniform, lambda f: solve(dci.Target(cdf=dci.Cdf(f)))),
            (uniform, chained),
            (lambda *_: None, lambda f: solve(
                dci.Target(y.samples, measure=dci.Measure(f)), method=dci.METHOD_ENTROPY)),
            (lambda x, _: uniform(x[0]) * uniform(x[1]),
             lambda f: solve(dci.Target(joint_cdf=dci.PointFunction(f)))),
            (lambda x, _: 1, lambda f: solve(
                dci.Target(density=dci.PointFunction(f)), method=dci.METHOD_DENSITY)),
            (lambda *_: 0, lambda f: solve(y, progress=dci.Listener(f))),
            (lambda *_: 0, lambda f: run(dci.Options(progress=dci.Listener(f)))),
            (lambda *_: 1, lambda f: output(
                "dci_probability", 1, y.samples, dci.Event(contains=dci.Predicate(f)))),
            (lambda size, _: libc.malloc(size), lambda f: solve(y, memory=memory(f))),
            (model.sample, lambda f: run(sample=dci.Sampler(f))),
            (model.evaluate, lambda f: run(evaluate=dci.Evaluator(f))),
        ]
        for error in (KeyError, KeyboardInterrupt, SystemExit):
            for number, (function, use) in enumerate(cases):
                with self.subTest(error, case=number):
                    failing = Failing(function, error)
                    self.assertRaises(error, use, failing)
                    self.assertEqual(failing.calls, 2)

    def test_measure_changes_the_outputs_in_place(self):
        def double(outputs, *_):
            outputs[0] *= 2

        y = dci.Target(dci.samples(READINGS * [2, 1]), measure=dci.Measure(double))
        np.testing.assert_allclose(solve(y, method=dci.METHOD_ENTROPY),
                                   solve(dci.target(2, READINGS), method=dci.METHOD_ENTROPY))

    def test_an_answer_of_the_wrong_type_is_raised(self):
        self.assertRaises(TypeError, solve, dci.Target(cdf=dci.Cdf(lambda *_: None)))

    def test_an_exception_is_raised_on_its_own_thread(self):
        with ThreadPoolExecutor() as pool:
            future = pool.submit(solve, dci.Target(cdf=dci.Cdf(Failing(uniform))))
        self.assertIsInstance(future.exception(), KeyError)

    def test_memory_is_still_released(self):
        blocks = set()

        def allocate(size, _):
            blocks.add(block := libc.malloc(size))
            return block

        def release(block, _):
            blocks.remove(block)
            libc.free(block)

        own = memory(Failing(allocate, at=4), release)
        self.assertRaises(KeyError, solve, dci.target(2, READINGS), memory=own)
        self.assertEqual(blocks, set())

    def test_freeing_raises_the_exception_of_a_release(self):
        study, release = dci.STUDY(), Failing(lambda block, _: libc.free(block), at=0)
        options = dci.Options(memory=memory(lambda size, _: libc.malloc(size), release))
        plan = dci.Plan(dim=2, ess=9, budget=99)
        library.call("dci_study_create", plan, dci.target(2, READINGS), options, study)
        release.at = release.calls + 1
        self.assertRaises(KeyError, library.dll.dci_study_free, study)

    def test_a_study_keeps_its_finished_runs_and_goes_on(self):
        def evaluate(count, parameters, outputs, _):
            for i in range(count):
                outputs[2 * i], outputs[2 * i + 1] = simulate(parameters[2 * i:2 * i + 2])
            return 0

        simulate = Failing(lambda row: row, KeyboardInterrupt, at=131)
        study, model = self.study(dci.target(2, READINGS)), identity_model(evaluate)
        self.assertRaises(KeyboardInterrupt, library.call, "dci_study_run", study, model)
        self.assertEqual((study.contents.outputs.n, study.contents.failed), (130, 0))
        self.assertGreaterEqual(library.call("dci_study_run", study, model).ess, 50)
        self.assertEqual(study.contents.outputs.n, simulate.calls - 1)

    def test_a_study_outlives_an_exception_in_its_target(self):
        for plan in ({}, {"stop_at_ess": 0}, {"screen": 1}):
            cdf = Failing(uniform, at=0)
            study = self.study(dci.Target(cdf=dci.Cdf(cdf)), **plan)
            cdf.at = cdf.calls + 50
            self.assertRaises(KeyError, library.call, "dci_study_run", study, identity_model())
            self.assertGreaterEqual(study.contents.outputs.n, 50)
            self.assertGreaterEqual(library.call("dci_study_run", study, identity_model()).ess, 50)

    def test_ctrl_c_while_c_runs_stops_the_call(self):
        """The sampler is C's raise(), and a batch is of SIGINT runs, so the signal comes from C."""
        self.addCleanup(signal.signal, signal.SIGINT, signal.getsignal(signal.SIGINT))
        signal.signal(signal.SIGINT, signal.default_int_handler)
        study = self.study(dci.target(2, READINGS), batch=signal.SIGINT, budget=20)
        library.call("dci_study_tell", study, 10, RUNS, RUNS)
        evaluate = Failing(lambda *_: 0, at=0)
        model = dci.Model(
            sample=ctypes.cast(libc["raise"], dci.Sampler), evaluate=dci.Evaluator(evaluate)
        )
        self.assertRaises(KeyboardInterrupt, library.call, "dci_study_run", study, model)
        counts = (evaluate.calls, study.contents.outputs.n, study.contents.failed)
        self.assertEqual(counts, (0, 10, 0))
        self.assertIs(signal.getsignal(signal.SIGINT), signal.default_int_handler)

    def test_a_callback_may_handle_ctrl_c_itself(self):
        def progress(*_):
            try:
                signal.raise_signal(signal.SIGINT)
            except KeyboardInterrupt:
                return 1
            return 0

        self.addCleanup(signal.signal, signal.SIGINT, signal.getsignal(signal.SIGINT))
        signal.signal(signal.SIGINT, signal.default_int_handler)
        with self.assertRaises(dci.Error) as caught:
            solve(dci.target(2, READINGS), progress=dci.Listener(progress))
        self.assertEqual(caught.exception.status, dci.ERR_STOPPED)

    def test_a_callback_may_call_the_library(self):
        def contains(x, _):
            self.assertRaises(KeyError, solve, dci.Target(cdf=dci.Cdf(Failing(uniform))))
            return np.float64(x[0]) > 1.5

        event = dci.Event(contains=dci.Predicate(contains))
        self.assertEqual(output("dci_probability", 1, dci.samples([0, 1, 2, 3]), event), 0.5)


if __name__ == "__main__":
    main()
