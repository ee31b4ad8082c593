# The worked examples, and the plots and models that other programs share with them.

PLOT_SOURCES := examples/common/plot.c examples/common/plot_axis.c examples/common/svg.c
PLOT_OBJECTS := $(PLOT_SOURCES:%.c=$(BUILD)/obj/%.o)
HEAT_OBJECTS := $(BUILD)/obj/examples/common/heat.o $(BUILD)/obj/dci.o
DARCY_OBJECTS := $(BUILD)/obj/examples/common/darcy.o $(BUILD)/obj/dci.o

PROGRAMS += $(BUILD)/heat $(BUILD)/porous $(BUILD)/battery $(BUILD)/specimen $(BUILD)/tiny
.PHONY: demo

$(BUILD)/heat: $(BUILD)/obj/examples/heat.o $(HEAT_OBJECTS) $(PLOT_OBJECTS)
	$(LINK)

$(BUILD)/porous: $(BUILD)/obj/examples/porous.o $(DARCY_OBJECTS) $(PLOT_OBJECTS)
	$(LINK)

$(BUILD)/battery: $(BUILD)/obj/examples/battery.o $(BUILD)/obj/dci.o $(PLOT_OBJECTS)
	$(LINK)

$(BUILD)/specimen: $(BUILD)/obj/examples/specimen.o $(BUILD)/obj/dci.o
	$(LINK)

$(BUILD)/tiny: $(BUILD)/obj/examples/tiny.o
	$(LINK)

demo: $(BUILD)/heat ## build and run the heat example, which draws a figure
	@$(BUILD)/heat $(BUILD)/heat.svg
