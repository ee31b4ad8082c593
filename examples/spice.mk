# dci-weights drives ngspice, to find how the devices of a CMOS inverter vary.

SEED ?= 0
.PHONY: demo-spice

demo-spice: $(BUILD)/dci-weights ## run dci-weights on a circuit, from a wide guess; needs ngspice
	examples/spice/demo.sh $(BUILD)/dci-weights $(BUILD)/spice $(SEED)
