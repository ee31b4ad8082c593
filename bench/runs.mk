# The model runs that the sampling loop needs.

PART ?= all
RUNS_SOURCES := $(sort $(wildcard bench/runs/*.c)) tests/models.c examples/common/svg.c
.PHONY: bench-runs

$(BUILD)/bench-runs: $(RUNS_SOURCES:%.c=$(BUILD)/obj/%.o) $(DARCY_OBJECTS)
	$(LINK)

bench: bench-runs

bench-runs: $(BUILD)/bench-runs ## count the model runs of each sampling rule; PART=rules, steering, hard or widths picks one
	@$< $(BUILD)/runs.svg '$(PART)'
