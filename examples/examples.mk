# The heat and porous-flow examples, and the plots and models that other programs share with them.

PLOT_SOURCES := examples/common/plot.c examples/common/plot_axis.c examples/common/svg.c
PLOT_OBJECTS := $(PLOT_SOURCES:%.c=$(BUILD)/obj/%.o)
