# Each folder keeps its own rules in *.mk files. `make help` lists the targets.

CFLAGS ?= -O2
WARNINGS = -Wall -Wextra -Wpedantic -Wshadow -Wconversion
LDLIBS = -lm
BUILD ?= build
PYTHON ?= /usr/bin/python3
COMPILE = $(CC) -std=c99 $(WARNINGS) $(CPPFLAGS) $(CFLAGS) -I.
LINK = $(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LDLIBS)
HEADERS := dci.h $(wildcard examples/*/*.h examples/*/*/*.h examples/*/*/*/*.h \
                            bench/*.h bench/*/*.h tests/*.h tests/*/*.h tests/*/*/*.h)

.DEFAULT_GOAL := all
.PHONY: all help clean
.DELETE_ON_ERROR:

# The rules add to these: what `make` builds, and the programs that `make test` runs.
PROGRAMS :=
TESTS :=
include $(sort $(wildcard examples/*.mk)) $(sort $(wildcard bench/*.mk tests/*.mk))

all: $(PROGRAMS) ## build dci-weights and the examples

help: ## list the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  make %-18s %s\n", $$1, $$2 }' $(MAKEFILE_LIST) | sort

clean: ## remove everything that was built
	rm -rf $(BUILD)

$(BUILD)/obj/%.o: %.c $(HEADERS)
	@mkdir -p $(@D)
	$(COMPILE) -c -o $@ $<

# The library, compiled once for all programs.
$(BUILD)/obj/dci.o: dci.h
	@mkdir -p $(@D)
	$(COMPILE) -DDCI_IMPLEMENTATION -x c -c -o $@ $<
