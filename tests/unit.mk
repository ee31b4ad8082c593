# The library's own tests, and the command that runs every quick test.

UNIT_SOURCES := $(sort $(wildcard tests/unit/*.c)) tests/check.c tests/models.c examples/common/heat.c
TESTS += tests/manual.sh
SEEDS ?= 1 2 3
.PHONY: test test-seeds

$(BUILD)/test-unit: $(UNIT_SOURCES:%.c=$(BUILD)/obj/%.o)
	$(LINK)

test: $(TESTS) $(BUILD)/test-unit ## run the tests; needs only a C toolchain
	@BUILD=$(BUILD) CC='$(CC)' BESIDE=$(BUILD)/test-unit tests/run.sh $(TESTS)

# The same tests, with a copy of the header whose generator adds CHECK_SEED's shift to every seed.
# That changes the library's own draws as well as the tests' data. The grep fails if the edit missed.
$(BUILD)/seeded/dci.h: dci.h
	@mkdir -p $(@D)
	sed 's/dci__mix(rng->seed + /&check_seed_shift + /' $< >$@
	grep -q check_seed_shift $@

$(BUILD)/seeded/library.o: tests/unit/library.c $(BUILD)/seeded/dci.h tests/check.h
	$(COMPILE) -iquote $(@D) -include tests/check.h -c -o $@ $<

$(BUILD)/test-seeds: $(filter-out %/library.o,$(UNIT_SOURCES:%.c=$(BUILD)/obj/%.o)) $(BUILD)/seeded/library.o
	$(LINK)

test-seeds: $(BUILD)/test-seeds ## run the unit tests on other random numbers, once for each of SEEDS
	@SEEDS='$(SEEDS)' tests/seeds.sh $<
