# The tests that need more than a C compiler. .ci/run lists their packages.

SCRIPT = BUILD=$(BUILD) CC='$(CC)' PYTHON=$(PYTHON) WARNINGS='$(WARNINGS)'
FUZZ_SECONDS ?= 600
SANITIZE = -g -O1 -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
.PHONY: test-peers test-firmware test-mpi test-languages test-install test-portability \
        test-compilers test-options test-sanitizers test-coverage test-windows fuzz

test-peers: $(BUILD)/libdci.so ## check against cvxopt, SciPy and scikit-learn
	@PYTHONPATH=bench $(PYTHON) -B tests/peers/peers.py $<

test-firmware: ## run the firmware under QEMU, and print its sizes and instruction counts
	@$(SCRIPT) tests/firmware.sh
	@$(SCRIPT) tests/portability/sizes.sh

test-windows: ## run the tests and dci-weights under Wine, built with MinGW's gcc and with clang
	@$(BRISK) $(SCRIPT) MAKE='$(MAKE)' tests/windows.sh

$(BUILD)/mpi: examples/mpi.c $(HEAT_OBJECTS)
	mpicc -std=c99 $(WARNINGS) $(CFLAGS) -I. -o $@ $^ $(LDLIBS)

test-mpi: $(BUILD)/mpi ## run the MPI example on one rank and on two
	@tests/mpi.sh $<

test-languages: $(BUILD)/obj/dci.o $(BUILD)/libdci.so ## check the Fortran and NumPy bindings, and run their examples
	@$(SCRIPT) tests/languages.sh

test-install: dist ## use the tarball with make install, pkg-config and CMake
	@tests/install/install.sh $(abspath $(BUILD))/dci-$(VERSION).tar.gz $(VERSION)

test-compilers:
	@$(SCRIPT) tests/portability/compilers.sh

$(BUILD)/test-threads: $(addprefix $(BUILD)/obj/,tests/threads/threads.o tests/unit/support.o tests/check.o dci.o)
	$(LINK) -pthread

# This one needs no more than a C compiler, so `make test` runs it too.
TESTS += $(BUILD)/test-hazards
$(BUILD)/test-hazards: $(addprefix $(BUILD)/obj/tests/,portability/hazards.o unit/support.o unit/library.o check.o)
	$(LINK)

# A variant builds test programs in its own folder, with its own settings, and runs them.
variant-%: TEST = test-unit test-hazards test-release test-release-1.1 test-release-1.2
variant-%: FLAGS = -O2
variant-%: FORCE
	@$(MAKE) -s BUILD=$(BUILD)/$* CFLAGS='$(FLAGS) -Werror' $(SETTINGS) $(TEST:%=$(BUILD)/$*/%)
	@echo "$*:" $(foreach program,$(TEST),&& $(RUNNER) $(BUILD)/$*/$(program))
FORCE:

# These groups take half of the tests' time, and proposals and specimens run the same code.
variant-%: RUNNER = $(BRISK)
BRISK = CHECK_SKIP=steering,estimates
QUICK = CHECK_SKIP=steering,large,large_gauss,large_vectors,screen,estimates,measure CHECK_EVERY=16

# Emulators are some thirty times slower. Besides the releases' programs they run what differs
# there: sizes of 32 bits, NEON, and the choice of loops on a processor with no AVX.
SIZES = api,random,input,targets,tiny,stream,study,memory,aliasing,rounding,warnings,entropy,cells
VECTORS = qp,optimal,smooth,cells,coverage,density,gauss,search,analysis,entropy,entropy_vectors
variant-no-avx: TEST = test-hazards test-release
variant-no-avx: RUNNER = qemu-x86_64 -cpu Nehalem
variant-arm variant-no-simd variant-msan: TEST = test-unit test-hazards $(RELEASE_TESTS)
variant-arm: SETTINGS = CC=arm-linux-gnueabihf-gcc LDFLAGS=-static
variant-arm: RUNNER = CHECK_GROUPS=$(SIZES) CHECK_EVERY=16 qemu-arm
variant-aarch64: SETTINGS = CC=aarch64-linux-gnu-gcc LDFLAGS=-static
variant-aarch64: RUNNER = CHECK_GROUPS=$(VECTORS) qemu-aarch64
# Without -std=c99, gcc keeps the extra bits of x87. QEMU is too slow at those for more tests.
variant-i686: FLAGS = -O2 -std=gnu99
variant-i686: SETTINGS = CC=i686-linux-gnu-gcc LDFLAGS=-static
variant-i686: RUNNER = qemu-i386
variant-i686: TEST = test-hazards
# -ffast-math does its harm at the ends of the range, and on ARM clang 14 cannot set it aside.
variant-arm-fast-math: SETTINGS = CC='clang --target=aarch64-linux-gnu' LDFLAGS=-static
variant-arm-fast-math: RUNNER = CHECK_ONLY=extreme qemu-aarch64
variant-arm-fast-math: TEST = test-unit
variant-no-simd: FLAGS = -O2 -DDCI_NO_SIMD
variant-tcc: SETTINGS = CC=tcc
variant-fast-math variant-clang-fast-math variant-arm-fast-math: FLAGS = -O2 -ffast-math
variant-clang variant-clang-fast-math variant-tsan variant-msan: SETTINGS = CC=clang
# BLAS is called only where there are no vector loops.
variant-blas: FLAGS = -O2 -DDCI_USE_BLAS -DDCI_NO_SIMD
variant-blas: RUNNER = $(BRISK) OPENBLAS_NUM_THREADS=1
variant-blas: SETTINGS = LDLIBS='$(BLAS_LIBS) -lm'
variant-openmp: FLAGS = -O2 -fopenmp
variant-openmp variant-tsan: TEST = test-threads
variant-tsan: FLAGS = -g -O1 -fsanitize=thread
variant-msan: FLAGS = -g -O1 -fsanitize=memory
variant-msan variant-tcc: RUNNER = $(QUICK)
variant-coverage: FLAGS = -Og --coverage
variant-coverage: TEST = test-unit

VARIANTS ?= arm aarch64 i686 no-avx no-simd clang tcc fast-math clang-fast-math arm-fast-math
test-portability: test-compilers $(VARIANTS:%=variant-%) ## other compilers, languages and processors

test-options: variant-blas variant-openmp ## test the BLAS and OpenMP builds

test-sanitizers: variant-tsan variant-msan ## run the tests under ASan, UBSan, MSan and TSan
	@CHECK_SKIP=steering CHECK_EVERY=3 $(MAKE) -s BUILD=$(BUILD)/asan CC=clang CFLAGS='$(SANITIZE)' test

test-coverage: variant-coverage ## check that the tests run 95% of the header's lines
	@gcov -t $(BUILD)/coverage/obj/tests/unit/library.o >$(BUILD)/coverage/lines.txt
	@awk -F: '$$3 == "Source" { ours = $$4 ~ /dci.h$$/ } ours && $$1 ~ /[0-9#]/ && $$2 > 0 { run[$$2 + 0] += $$1 + 0 } \
	    END { for (line in run) { lines++; covered += run[line] > 0 } \
	          printf "%d of %d lines run (%.1f%%)\n", covered, lines, 100 * covered / lines; exit covered < 0.95 * lines }' \
	    $(BUILD)/coverage/lines.txt

$(BUILD)/fuzz/table: $(TABLE_SOURCES)
$(BUILD)/fuzz/%: tests/fuzz/%.c $(HEADERS)
	@mkdir -p $@-corpus
	clang -I. $(SANITIZE) -fsanitize=fuzzer -o $@ $(filter %.c,$^) $(LDLIBS)

fuzz: $(BUILD)/fuzz/table $(BUILD)/fuzz/solve $(BUILD)/fuzz/tiny ## fuzz the table reader, dci_solve and dci_solve_tiny, for FUZZ_SECONDS each
	for target in $^; do \
	    $$target -max_total_time=$(FUZZ_SECONDS) -max_len=1024 -len_control=0 -timeout=10 -verbosity=0 -print_funcs=0 \
	        -print_final_stats=1 -artifact_prefix=$$target- $$target-corpus || exit; \
	done
