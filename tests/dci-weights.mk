# Tests of dci-weights: some of its parts alone, and then the command as a whole.

TABLE_TESTS := $(BUILD)/test-table $(BUILD)/test-exports $(BUILD)/test-npy
CLI_TESTS := $(TABLE_TESTS) $(BUILD)/test-progress $(BUILD)/test-groups $(BUILD)/test-json
CLI_SCRIPTS := $(filter-out %/support.sh,$(sort $(wildcard tests/dci-weights/*.sh)))
TESTS += $(CLI_TESTS) $(CLI_SCRIPTS)
test: $(CLI_TESTS) $(BUILD)/dci-weights

$(TABLE_TESTS): $(BUILD)/test-%: $(BUILD)/obj/tests/dci-weights/%.o $(BUILD)/obj/tests/dci-weights/convert.o $(TABLE_OBJECTS)
$(BUILD)/test-progress: $(BUILD)/obj/tests/dci-weights/progress.o $(BUILD)/obj/examples/dci-weights/cli/progress.o
$(BUILD)/test-groups: $(BUILD)/obj/tests/dci-weights/groups.o $(BUILD)/obj/examples/dci-weights/problem/groups.o $(TABLE_OBJECTS) $(BUILD)/obj/dci.o
$(BUILD)/test-json: $(BUILD)/obj/tests/dci-weights/json.o $(BUILD)/obj/examples/dci-weights/output/json_writer.o $(TABLE_OBJECTS)
$(BUILD)/tests/plot/writer: $(CORNER_OBJECT)
$(CLI_TESTS): $(BUILD)/obj/tests/check.o
	$(LINK)
