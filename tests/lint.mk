# Formatting, linters and type checks.

C_FILES := $(sort $(shell find examples bench tests -name '*.[ch]'))
# The vector table is for the board alone, and unit/library.c is the header again.
TIDY_FILES := $(filter-out examples/firmware/vectors.c tests/unit/library.c,$(filter %.c,$(C_FILES)))
.PHONY: lint lint-style lint-types

lint: lint-style lint-types tidy/dci.h $(TIDY_FILES:%=tidy/%) ## run clang-format, clang-tidy, flake8, shellcheck, mypy and -Werror

lint-style:
	clang-format --dry-run -Werror dci.h $(C_FILES)
	$(PYTHON) -m flake8 examples bench tests
	shellcheck .ci/run $(shell find examples tests -name '*.sh')

lint-types:
	$(PYTHON) -m mypy --strict --ignore-missing-imports --cache-dir=$(BUILD)/mypy examples bench
	for compiler in gcc clang; do \
	    $$compiler -std=c99 $(WARNINGS) -Werror -fsyntax-only $(LINT_INCLUDES) \
	        $(filter-out tests/%,$(TIDY_FILES)) || exit; \
	done

LINT_INCLUDES = -I. $(patsubst -I%,-isystem %,$(shell mpicc --showme:compile))

tidy/dci.h: FORCE
	@clang-tidy --quiet dci.h -- -x c -std=c99 -DDCI_IMPLEMENTATION

tidy/%: FORCE
	@clang-tidy --quiet $* -- -std=c99 $(LINT_INCLUDES)
