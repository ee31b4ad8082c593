# The library's own tests, and the command that runs every quick test.

UNIT_SOURCES := $(sort $(wildcard tests/unit/*.c)) tests/check.c tests/models.c examples/common/heat.c
TESTS += tests/manual.sh
.PHONY: test

$(BUILD)/test-unit: $(UNIT_SOURCES:%.c=$(BUILD)/obj/%.o)
	$(LINK)

test: $(TESTS) $(BUILD)/test-unit ## run the tests; needs only a C toolchain
	@BUILD=$(BUILD) CC='$(CC)' BESIDE=$(BUILD)/test-unit tests/run.sh $(TESTS)
