# dci-weights, and the table reader and writer behind it.

TABLE_SOURCES := $(sort $(wildcard $(addprefix examples/dci-weights/,base/*.c table/*.c table/*/*.c)))
TABLE_OBJECTS := $(TABLE_SOURCES:%.c=$(BUILD)/obj/%.o)
WEIGHTS_SOURCES := $(sort $(wildcard $(addprefix examples/dci-weights/, \
                       cli/*.c runs/*.c process/*.c problem/*.c findings/*.c doubts/*.c \
                       study/*.c output/*.c main.c)))
WEIGHTS_OBJECTS := $(WEIGHTS_SOURCES:%.c=$(BUILD)/obj/%.o)
CORNER_OBJECT := $(BUILD)/obj/examples/common/plot_corner.o

PROGRAMS += $(BUILD)/dci-weights

$(BUILD)/dci-weights: $(WEIGHTS_OBJECTS) $(TABLE_OBJECTS) $(PLOT_OBJECTS) $(CORNER_OBJECT) $(BUILD)/obj/dci.o
	$(LINK)

# Made runs and readings of a cooling fin, and the command on them.
FIN := $(BUILD)/fin
.PHONY: demo-files

$(BUILD)/fin-files: $(BUILD)/obj/examples/dci-weights/sample/fin.o $(BUILD)/obj/dci.o
	$(LINK)

demo-files: $(BUILD)/dci-weights $(BUILD)/fin-files ## make tables of runs and readings, and run dci-weights on them
	@mkdir -p $(FIN)
	cd $(FIN) && ../fin-files
	cd $(FIN) && ../dci-weights --noise T1=0.3,T2=0.3,T3=0.3,T4=0.3,power=0.05 --replicates 20 \
	    --plot report.svg runs.csv measured.csv >weighted.csv
