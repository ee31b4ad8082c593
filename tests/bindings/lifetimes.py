"""A study or partition keeps what it was given until it is freed, and any array can be memory."""

import ctypes
import gc
import weakref

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

from support import ENTROPY, READINGS, RUNS, Case, dci, identity_model, library, main


class Lifetimes(Case):
    def setUp(self):
        self.watched = []

    def watch(self, thing):
        self.watched.append(weakref.ref(thing))
        return thing

    def assert_alive(self, alive):
        gc.collect()
        self.assertEqual({ref() is not None for ref in self.watched}, {alive})

    def test_a_study_keeps_temporaries_until_it_is_freed(self):
        study, watch = dci.STUDY(), self.watch
        library.call(
            "dci_study_create",
            dci.Plan(2, 2, 50, cell_quotas=watch(np.zeros(100, np.uintp)), budget=9000),
            dci.target(2, watch(READINGS.copy())),
            dci.Options(
                cells=dci.CELLS_GIVEN, bins=100, centres=watch(RUNS[:100].copy()),
                progress=dci.Listener(watch(lambda progress, _: 0)),
                memory=dci.Memory(buffer=watch(np.zeros(1 << 22))),
            ),
            ctypes.byref(study),
        )
        study = dci.STUDY(study.contents)  # another handle does as well
        self.assert_alive(True)
        library.call("dci_study_run", study, identity_model())
        mean = np.zeros(2)
        library.call("dci_moments", study.contents.parameters, mean, None)
        assert_allclose(mean, [0.3, 0.7], atol=0.05)
        library.dll.dci_study_free(study)
        self.assert_alive(False)

    def test_a_study_keeps_a_temporary_target(self):
        self.study(dci.target(2, self.watch(READINGS.copy())))
        self.study(dci.Target(cdf=dci.Cdf(self.watch(lambda x, axis, _: min(max(x, 0), 1)))))
        self.assert_alive(True)

    def test_a_study_keeps_what_is_replaced_in_its_structs(self):
        observed = dci.target(2, self.watch(READINGS[:200]), self.watch(READINGS[200:]))
        self.study(observed, dci.Options(**ENTROPY))
        observed.next.contents.samples.x = observed.samples.x = RUNS
        observed.next = ctypes.pointer(dci.Target())
        self.assert_alive(True)

    def test_a_struct_keeps_what_is_replaced_in_the_one_that_it_copied(self):
        table = dci.samples(self.watch(READINGS.copy()))
        observed = dci.Target(table)
        table.x = RUNS
        self.assert_alive(True)
        self.assertEqual(observed.samples.x[0], READINGS[0, 0])

    def test_a_failed_study_keeps_nothing(self):
        with self.assertRaises(dci.Error):
            self.study(dci.target(2, self.watch(READINGS.copy())), budget=0)
        self.assert_alive(False)

    def test_a_partition_keeps_its_buffer_until_it_is_freed(self):
        partition = dci.PARTITION()
        library.call(
            "dci_solve_partition", dci.samples(RUNS), dci.target(2, READINGS),
            dci.Options(memory=dci.Memory(self.watch(np.zeros(1 << 22)))), np.empty(2000),
            partition,
        )
        self.assert_alive(True)
        library.dll.dci_partition_free(partition)
        self.assert_alive(False)

    def test_any_writable_array_is_a_buffer(self):
        wanted = library.solve(RUNS, READINGS).weights
        size = library.dll.dci_solve_size(dci.samples(RUNS), dci.target(2, READINGS), None)
        for buffer in (np.zeros(size, np.uint8), np.zeros((size, 1)), bytearray(size)):
            memory = dci.Memory(buffer=buffer)
            self.assertEqual(memory.size, memoryview(buffer).nbytes)
            assert_array_equal(library.solve(RUNS, READINGS, memory=memory).weights, wanted)
            self.assertTrue(np.any(buffer))

    def test_the_size_follows_the_buffer_unless_it_is_given(self):
        array = np.zeros(10)
        self.assertEqual(dci.Memory(array, 0).size, 80)
        self.assertEqual(dci.Memory(size=24, buffer=array).size, 24)
        self.assertEqual(dci.Memory(buffer=array.ctypes.data, size=24).buffer, array.ctypes.data)
        options = dci.Options()
        for length in (10, 20, 5):
            options.memory.buffer = np.zeros(length)
            self.assertEqual(options.memory.size, 8 * length)

    def test_unsafe_buffers_are_refused(self):
        grown = dci.Memory(np.zeros(10))
        grown.size = 81
        self.assert_refused([
            ("size is 81", lambda: dci.Memory(buffer=np.zeros(10), size=81)),
            ("size is 81", lambda: dci.Memory(size=81, buffer=np.zeros(10))),
            ("size is 81", lambda: library.solve(RUNS, READINGS, memory=grown)),
            ("writable", lambda: dci.Memory(bytes(80))),
            ("contiguous", lambda: dci.Memory(np.zeros(10)[::2])),
            ("numbers", lambda: dci.Memory(np.zeros(10, object))),
        ])


if __name__ == "__main__":
    main()
