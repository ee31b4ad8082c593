# Tests of dci-weights: some of its parts alone, and then the command as a whole.

TABLE_TESTS := $(BUILD)/test-table $(BUILD)/test-exports $(BUILD)/test-npy
CLI_TESTS := $(TABLE_TESTS) $(BUILD)/test-progress $(BUILD)/test-groups $(BUILD)/test-json
CLI_SCRIPTS := $(sort $(wildcard tests/dci-weights/*/*.sh)) tests/dci-weights/layers.sh
TESTS += $(CLI_TESTS) $(CLI_SCRIPTS)
test: $(CLI_TESTS) $(BUILD)/dci-weights

CLI_OBJ := $(BUILD)/obj/examples/dci-weights
CLI_TEST_OBJ := $(BUILD)/obj/tests/dci-weights

$(BUILD)/test-table: $(CLI_TEST_OBJ)/table/table.o
$(BUILD)/test-exports: $(CLI_TEST_OBJ)/table/formats/exports.o
$(BUILD)/test-npy: $(CLI_TEST_OBJ)/table/formats/npy.o
$(TABLE_TESTS): $(CLI_TEST_OBJ)/table/convert.o $(TABLE_OBJECTS)
$(BUILD)/test-progress: $(CLI_TEST_OBJ)/cli/progress.o $(CLI_OBJ)/cli/progress.o
$(BUILD)/test-groups: $(CLI_TEST_OBJ)/problem/groups.o $(CLI_OBJ)/problem/groups.o $(TABLE_OBJECTS) $(BUILD)/obj/dci.o
$(BUILD)/test-json: $(CLI_TEST_OBJ)/output/json.o $(CLI_OBJ)/output/json_writer.o $(TABLE_OBJECTS)
$(BUILD)/tests/plot/writer: $(CORNER_OBJECT)
$(CLI_TESTS): $(BUILD)/obj/tests/check.o
	$(LINK)
