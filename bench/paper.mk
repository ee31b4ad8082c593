# The paper's experiments and the accuracy studies. Figures go in $(BUILD)/paper.

PAPER := $(BUILD)/paper
PAPER_OBJ := $(BUILD)/obj/bench/paper
SCORE_OBJECTS := $(PAPER_OBJ)/score.o $(PLOT_OBJECTS) $(BUILD)/obj/dci.o

.PHONY: paper accuracy

$(PAPER)/rod $(PAPER)/convergence: $(PAPER_OBJ)/events.o $(HEAT_OBJECTS)
$(PAPER)/rod $(PAPER)/convergence: $(PAPER)/%: $(PAPER_OBJ)/%.o
$(PAPER)/accuracy: $(patsubst %.c,$(BUILD)/obj/%.o,$(sort $(wildcard bench/accuracy/*.c)) tests/models.c)
$(PAPER)/rod $(PAPER)/convergence $(PAPER)/accuracy: $(SCORE_OBJECTS)
	@mkdir -p $(@D)
	$(LINK)

# Every experiment runs, even after one has failed.
paper: $(PAPER)/rod $(PAPER)/convergence $(BUILD)/porous $(PAPER)/accuracy ## run and check the paper's experiments
	@failed=; \
	$(PAPER)/rod $(PAPER) || failed="$$failed rod"; \
	$(PAPER)/convergence $(PAPER) || failed="$$failed convergence"; \
	printf '\n### Porous flow\n\n'; \
	$(BUILD)/porous $(PAPER)/porous.svg || failed="$$failed porous"; \
	echo; \
	$(PAPER)/accuracy $(PAPER) $(STUDIES) || failed="$$failed accuracy"; \
	printf '\nThe figures are in %s.\n' $(PAPER); \
	test -z "$$failed" || { echo "FAILED:$$failed"; exit 1; }

accuracy: $(PAPER)/accuracy ## check the methods, warnings and intervals against exact answers
	@$(PAPER)/accuracy $(PAPER) $(STUDIES)
