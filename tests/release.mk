# Programs written against each release, with the results and the buffer sizes that it gave them.

COMMIT_1.0 = 82b8d3c
COMMIT_1.1 = 8b47887
COMMIT_1.2 = d15510f
PIN_SOURCES := tests/release/pin.c tests/release/problem.c tests/check.c
SOURCES_1.0 := $(sort $(wildcard tests/release/*.c) $(PIN_SOURCES))
SOURCES_1.1 := $(sort $(wildcard tests/release/1.1/*.c) $(PIN_SOURCES))
SOURCES_1.2 := $(sort $(wildcard tests/release/1.2/*.c) $(PIN_SOURCES))
BUFFER_SOURCES := tests/buffers/main.c tests/buffers/shapes.c tests/check.c
RELEASE_TESTS := test-release test-release-1.1 test-release-1.2 test-buffers
TESTS += $(RELEASE_TESTS:%=$(BUILD)/%)
.PHONY: record-release record-sizes

$(BUILD)/test-release: $(SOURCES_1.0:%.c=$(BUILD)/obj/%.o)
$(BUILD)/test-release-1.1: $(SOURCES_1.1:%.c=$(BUILD)/obj/%.o)
$(BUILD)/test-release-1.2: $(SOURCES_1.2:%.c=$(BUILD)/obj/%.o)
$(BUILD)/test-buffers: $(BUFFER_SOURCES:%.c=$(BUILD)/obj/%.o)
$(RELEASE_TESTS:%=$(BUILD)/%): $(BUILD)/obj/tests/unit/library.o
	$(LINK)

# The rest is for adding a case. It needs git, as results must come from a release's own header.
.PRECIOUS: $(BUILD)/released/%/dci.h
$(BUILD)/released/%/dci.h:
	@mkdir -p $(@D)
	git show $(COMMIT_$*):dci.h >$@

# $(call with_release,RELEASE,COMPILER,SOURCES,PROGRAM)
with_release = $(2) -std=c99 $(CFLAGS) -DDCI_IMPLEMENTATION -x c -c -o $(4).o $(BUILD)/released/$(1)/dci.h && \
    $(2) -std=c99 $(CFLAGS) -I$(BUILD)/released/$(1) -o $(4) $(3) $(4).o $(LDLIBS)

record-release: record-1.0 record-1.1 record-1.2
record-%: $(BUILD)/released/%/dci.h
	$(call with_release,$*,$(CC),$(SOURCES_$*),$(<D)/record)
	$(<D)/record --record

# The three builds whose sizes differ, on x86-64 with QEMU and a compiler for 32-bit ARM.
SIZE_SOURCES := tests/buffers/record.c tests/buffers/shapes.c
$(BUILD)/released/%/sizes: $(BUILD)/released/%/dci.h $(SIZE_SOURCES)
	$(call with_release,$*,$(CC),$(SIZE_SOURCES),$@)
	$(call with_release,$*,$(CC) -DDCI_NO_SIMD,$(SIZE_SOURCES),$@-plain)
	$(call with_release,$*,arm-linux-gnueabihf-gcc -static,$(SIZE_SOURCES),$@-32)

record-sizes: $(foreach release,1.0 1.1 1.2,$(BUILD)/released/$(release)/sizes)
	$< --bare <tests/buffers/sizes.txt $(foreach one,$^,| $(one) | $(one)-plain | qemu-arm $(one)-32) >$<.txt
	cp $<.txt tests/buffers/sizes.txt
