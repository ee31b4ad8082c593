# Tests of what the examples share: the plot writer and the two models.

PLOT_TESTS := $(addprefix $(BUILD)/tests/plot/,writer heat darcy)
TESTS += $(PLOT_TESTS)

$(BUILD)/tests/plot/writer: $(PLOT_OBJECTS)
$(BUILD)/tests/plot/heat: $(HEAT_OBJECTS)
$(BUILD)/tests/plot/darcy: $(DARCY_OBJECTS)
$(PLOT_TESTS): $(BUILD)/%: $(BUILD)/obj/%.o $(BUILD)/obj/tests/check.o
	@mkdir -p $(@D)
	$(LINK)
