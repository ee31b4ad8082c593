# The answers of the worked examples.

TESTS += tests/examples.sh
test: $(BUILD)/battery $(BUILD)/specimen $(BUILD)/tiny
