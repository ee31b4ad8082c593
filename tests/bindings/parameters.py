"""Options.parameters and dci_estimate, on a model whose outputs fix both of its parameters."""

import gc
import weakref

import numpy as np
import pandas as pd
from numpy.testing import assert_allclose, assert_array_equal

from support import ENTROPY, READINGS, RUNS, Case, dci, library, main


def model(parameters):
    a, b = parameters.T
    return np.column_stack([a, a * a + b / 50])


def hide(values, rows):
    """Masks the second value of these rows."""
    mask = np.column_stack([np.zeros_like(rows), rows])
    return np.ma.array(np.where(mask, np.nan, values), mask=mask)


X, Y = model(RUNS), model(READINGS)
GONE = np.arange(len(RUNS)) % 3 == 0


def weights(parameters, **options):
    return library.solve(X, Y, parameters=parameters, **ENTROPY, **options).weights


def estimate(runs=X, observed=Y, parameters=RUNS, initial_weights=None):
    """The estimates, and then their errors."""
    found = np.zeros((2, *READINGS.shape))
    library.call(
        "dci_estimate", dci.samples(runs, initial_weights), dci.target(2, observed),
        dci.Options(parameters=parameters), *found,
    )
    return found


class Parameters(Case):
    def test_entropy_finds_the_thin_parameter(self):
        assert_allclose(weights(RUNS) @ RUNS, [0.3, 0.7], atol=0.02)

    def test_any_form_of_table_will_do(self):
        frame = pd.DataFrame(RUNS, columns=["rate", "gain"])
        for form in (
            dci.samples(RUNS), dci.samples(RUNS, np.ma.masked_all(2000)), RUNS.tolist(),
            np.asfortranarray(RUNS), frame, frame.to_records(index=False), frame.to_dict("list"),
        ):
            assert_array_equal(weights(form), weights(RUNS))
        assert_array_equal(weights(None), library.solve(X, Y, **ENTROPY).weights)

    def test_another_method_names_the_parameter_that_it_misses(self):
        spread = model(np.column_stack([RUNS[:400, 1], READINGS[:, 1]]))
        with self.assertWarnsRegex(dci.ResultWarning, "parameter 1"):
            report = library.solve(X, spread, parameters=RUNS).report
        self.assertEqual((report.cause, report.parameter), (dci.CAUSE_PARAMETER, 1))

    def test_each_specimen_gets_its_own(self):
        estimates, errors = estimate()
        assert_allclose(estimates, READINGS, atol=0.05)
        self.assertTrue(0.8 <= np.mean(abs(estimates - READINGS) <= 1.645 * errors) <= 0.98)

    def test_readings_are_paired_by_name(self):
        runs, readings = (pd.DataFrame(values, columns=["p", "q"]) for values in (X, Y))
        assert_array_equal(estimate(runs, readings[["q", "p"]]), estimate())
        wanted = estimate(X, dci.Experiment(Y[:, 1], columns=[1]))
        assert_array_equal(estimate(runs, readings[["q"]]), wanted)

    def test_a_run_with_a_masked_parameter_does_not_count(self):
        masked = hide(RUNS, GONE)
        assert_array_equal(weights(masked), weights(RUNS, initial_weights=~GONE))
        assert_array_equal(estimate(parameters=masked), estimate(initial_weights=~GONE))
        assert_array_equal(estimate(hide(X, GONE), parameters=masked), estimate(parameters=masked))
        found = np.zeros((2, 2))
        for given, parameters, out in zip((np.ones(2000), 1.0 * ~GONE), (masked, RUNS), found):
            options = dci.Options(parameters=parameters)
            library.call("dci_misfits", dci.samples(X), dci.target(2, Y), given, options, out, None)
        assert_array_equal(*found)

    def test_a_masked_reading_keeps_its_row_and_gets_nan(self):
        gone = GONE[:400]
        found = estimate(observed=hide(Y, gone))
        self.assertTrue(np.isnan(found[:, gone]).all())
        assert_allclose(found[0, ~gone], READINGS[~gone], atol=0.05)

    def test_the_options_keep_the_array_alive(self):
        array = RUNS.copy()
        watched, options = weakref.ref(array), dci.Options(parameters=array)
        del array
        gc.collect()
        self.assertIsNotNone(watched())
        del options
        gc.collect()
        self.assertIsNone(watched())

    def test_another_number_of_rows_is_refused(self):
        for short in (RUNS[:999], hide(RUNS, GONE)[:999]):
            self.assertRaisesRegex(dci.Error, "has 999 rows", weights, short)


if __name__ == "__main__":
    main()
