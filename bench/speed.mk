# The speed benchmarks. Everything runs on one thread unless threads are what is measured.

ONE_THREAD = OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1
BLAS_LIBS ?= -lopenblas
.PHONY: bench bench-scale bench-kernels bench-options

$(BUILD)/bench-scale: $(BUILD)/obj/bench/scale.o $(BUILD)/obj/dci.o
	$(LINK)

$(BUILD)/bench-kernels: $(BUILD)/obj/bench/kernels.o
	$(LINK) $(BLAS_LIBS)

bench: $(BUILD)/libdci.so $(BUILD)/bench-scale ## time the library beside NumPy, cvxopt, scikit-learn and SciPy
	@if $(PYTHON) -c 'import cvxopt, scipy, sklearn' 2>/dev/null; then \
	    $(ONE_THREAD) $(PYTHON) -B bench/speed.py $(BUILD)/libdci.so; \
	else \
	    echo "The peers are not installed, so these are our times alone."; $(BUILD)/bench-scale 1; \
	fi

bench-scale: $(BUILD)/bench-scale ## time and memory, up to ten million runs
	@$< 1 && $< 10 && $< lines

bench-kernels: $(BUILD)/bench-kernels ## time each hot loop beside its floor; needs OpenBLAS
	@$(ONE_THREAD) $<

bench-options: $(BUILD)/bench-scale ## time the BLAS and OpenMP builds; needs OpenBLAS
	@$(MAKE) -s BUILD=$(BUILD)/blas CPPFLAGS=-DDCI_USE_BLAS LDLIBS='$(BLAS_LIBS) -lm' $(BUILD)/blas/bench-scale
	@$(MAKE) -s BUILD=$(BUILD)/openmp CFLAGS='$(CFLAGS) -fopenmp' $(BUILD)/openmp/bench-scale
	@printf 'Plain:' && $< heavy
	@printf '\nDCI_USE_BLAS:' && $(ONE_THREAD) $(BUILD)/blas/bench-scale heavy
	@printf '\nOpenMP, two threads:' && OMP_NUM_THREADS=2 $(BUILD)/openmp/bench-scale heavy
