"""A masked value never counts. Each answer is compared with that of the rows that remain."""

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

from support import ENTROPY, READINGS, RUNS, Case, dci, library, main, output, rows, stream


def hide(values, mask, under=np.nan):
    return np.ma.array(np.where(mask, under, values), mask=mask)


def weights(*tables, **options):
    return library.solve(*tables, **options).weights


# One value of every third row is masked.
GONE = np.arange(len(RUNS)) % 3 == 0
MASK = np.column_stack([np.zeros_like(GONE), GONE])
KEPT = READINGS[~GONE[:400]]
runs, readings = hide(RUNS, MASK), hide(READINGS, MASK[:400], 0.1)


class Masks(Case):
    def test_masked_readings_do_not_move_the_mean(self):
        observed = np.ma.masked_greater(READINGS.ravel(), 0.5)
        self.assertAlmostEqual(weights(RUNS[:, 0], observed) @ RUNS[:, 0], 0.3, delta=0.01)

    def test_a_masked_run_has_no_part_in_a_misfit(self):
        x, y, found = dci.samples(hide([0.0, 1, 1], [0, 0, 1])), dci.target(1, [0.5]), np.zeros(1)
        for given, wanted in [(None, 0.5), ([1, 3, 9], 0.75)]:
            library.call("dci_misfits", x, y, given, None, found, None)
            assert_allclose(found, wanted)

    def test_masked_readings_are_dropped_in_every_form(self):
        records = readings.view([("a", float), ("b", float)]).ravel()
        for observed in [
            readings, list(readings), records, {"a": readings[:, 0], "b": readings[:, 1]},
            np.ma.array(np.asfortranarray(readings.data), mask=readings.mask),
        ]:
            assert_array_equal(weights(RUNS, observed), weights(RUNS, KEPT))
        by_hand = dci.Target(dci.Samples(x=readings, n=400, dim=2))
        found = output("dci_solve", 2000, dci.samples(RUNS), by_hand, None)
        assert_array_equal(found, weights(RUNS, KEPT))

    def test_masked_runs_get_no_weight_and_keep_their_rows(self):
        for method in (dci.METHOD_BINNED, dci.METHOD_DENSITY, dci.METHOD_ENTROPY):
            found = weights(runs, READINGS, method=method)
            assert_array_equal(found, weights(RUNS, READINGS, initial_weights=~GONE, method=method))
            assert_array_equal(found[GONE], 0)
        assert_array_equal(library.labels(runs, READINGS)[GONE], -1)
        self.assertTrue(np.isnan(runs.data[MASK]).all())

    def test_masked_weights_are_zero(self):
        shares = np.linspace(1, 2, 2000)
        masked = hide(shares, GONE, 9)
        assert_array_equal(
            weights(RUNS, dci.Experiment(READINGS, masked[:400]), initial_weights=masked),
            weights(RUNS, dci.Experiment(KEPT, masked[:400].compressed()),
                    initial_weights=masked.filled(0)),
        )

    def test_a_mask_counts_only_in_the_columns_that_are_used(self):
        for first, wanted in [(0, RUNS[:, 0].mean()), (1, RUNS[~GONE, 1].mean())]:
            table, mean = dci.Samples(x=runs.ravel()[first:], n=2000, dim=1, stride=2), np.zeros(1)
            library.call("dci_moments", table, mean, None)
            assert_allclose(mean, wanted)

    def test_tables_that_go_row_for_row_share_their_masks(self):
        def explained(parameters, outputs):
            return output("dci_explained", 2, parameters, outputs, None, None)

        y, shares = RUNS @ [[1.0], [2.0]], np.linspace(1, 2, 2000)
        wanted = explained(dci.samples(RUNS, shares * ~GONE), dci.samples(y))
        for tables in [
            (dci.samples(runs), dci.samples(y, shares)),
            (dci.samples(RUNS, shares), dci.samples(hide(y, GONE[:, None], 9))),
        ]:
            assert_allclose(explained(*tables), wanted, atol=1e-9)

    def test_masked_outputs_are_failed_runs_of_a_study(self):
        study = self.study(dci.target(2, READINGS))
        library.call("dci_study_tell", study, 2000, RUNS, hide(RUNS, MASK, 0.5))
        assert_array_equal(rows(study.contents.outputs), RUNS[~GONE])
        self.assertEqual(study.contents.failed, GONE.sum())

    def test_a_stream_skips_masked_rows(self):
        (masked, found), (plain, wanted) = stream(), stream()
        failed = runs.filled(np.nan)
        for state, x, y in [(masked, hide(RUNS, MASK, 0.5), readings), (plain, failed, KEPT)]:
            library.call("dci_stream_tell", state, dci.samples(x))
            library.call("dci_stream_observe", state, dci.samples(y))
        assert_array_equal(found, wanted)
        table = dci.samples(hide(RUNS, MASK, 0.5))
        shares = output("dci_stream_weights", 2000, masked, np.full(16, 1 / 16), table)
        assert_array_equal(shares > 0, ~GONE)

    def test_a_mask_that_hides_nothing_changes_nothing(self):
        found = np.ma.zeros(2000)
        observed = dci.target(2, np.ma.array(READINGS, mask=False))
        library.call("dci_solve", dci.samples(RUNS), observed, None, found)
        assert_array_equal(found, weights(RUNS, READINGS))

    def test_other_masks_are_refused(self):
        pair, table = hide([0.5, 0.5], [False, True], 0.5), dci.samples(RUNS)
        study = self.study(dci.target(2, READINGS))

        def experiment(**fields):
            return weights(RUNS, dci.Experiment(**fields), **ENTROPY)

        self.assert_refused([
            ("every row of observed", lambda: weights(RUNS, np.ma.array(READINGS, mask=True))),
            ("every row of predicted", lambda: weights(np.ma.array(RUNS, mask=True), READINGS)),
            ("noise has masked", lambda: experiment(readings=READINGS, noise=pair)),
            ("means has masked", lambda: experiment(means=pair)),
            ("columns has masked", lambda: experiment(means=[0, 0], columns=pair.astype(int))),
            ("size_t", lambda: dci.Plan(cell_quotas=pair.astype(np.uintp))),
            ("centres has masked", lambda: weights(
                RUNS, READINGS, cells=dci.CELLS_GIVEN, bins=400, centres=readings)),
            ("low has masked", lambda: output("dci_probability", 1, table, dci.Event((pair,)))),
            ("points has masked", lambda: output(
                "dci_edf", 400, table, dci.samples(readings), None)),
            ("levels has masked", lambda: output("dci_quantiles", 2, table, 0, pair, 2, None)),
            ("parameters has masked", lambda: library.call(
                "dci_study_tell", study, 1, pair, RUNS)),
            ("mean is written to", lambda: library.call("dci_moments", table, pair, None)),
        ])


if __name__ == "__main__":
    main()
