# The paper's experiments and the accuracy study. Figures go in $(BUILD)/paper.

PAPER := $(BUILD)/paper
PAPER_OBJ := $(BUILD)/obj/bench/paper
SCORE_OBJECTS := $(PAPER_OBJ)/score.o $(PLOT_OBJECTS) $(BUILD)/obj/dci.o

.PHONY: paper accuracy

$(PAPER)/rod $(PAPER)/convergence: $(PAPER_OBJ)/events.o $(HEAT_OBJECTS)
$(PAPER)/accuracy: $(PAPER_OBJ)/known.o
$(PAPER)/rod $(PAPER)/convergence $(PAPER)/accuracy: $(PAPER)/%: $(PAPER_OBJ)/%.o $(SCORE_OBJECTS)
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
	$(PAPER)/accuracy || failed="$$failed accuracy"; \
	printf '\nThe figures are in %s.\n' $(PAPER); \
	test -z "$$failed" || { echo "FAILED:$$failed"; exit 1; }

accuracy: $(PAPER)/accuracy ## compare the four methods with exact answers
	@$(PAPER)/accuracy
