# Tests of dci-weights: its table reader and progress line alone, and then the command as a whole.

CLI_TESTS := $(BUILD)/test-table $(BUILD)/test-progress
TESTS += $(CLI_TESTS) tests/cli/weights.sh
test: $(CLI_TESTS) $(BUILD)/dci-weights

$(BUILD)/test-table: $(BUILD)/obj/tests/cli/table.o $(TABLE_OBJECTS)
$(BUILD)/test-progress: $(BUILD)/obj/tests/cli/progress.o $(BUILD)/obj/examples/weights/progress.o
$(CLI_TESTS): $(BUILD)/obj/tests/check.o
	$(LINK)
