# `make` builds the checker, has it replay the certificates of the paper's results, and checks the
# theorems of Paper/ and their axioms. `make coqchk` runs Coq's separate checker on all of that.

RKZ ?= ../target/release/rkz
COQC := coqc -q -noglob

CHECKER := $(patsubst %.v,%.vo,$(wildcard Checker/*.v))
PAPER := $(patsubst %.v,%.vo,$(wildcard Paper/*.v))
THEOREMS := $(shell sed -n 's/^Theorem \([a-z0-9_]*\).*/\1/p' Paper/Certified.v)

# Each export is a library of its own, in build/NAME.
EXPORTS := Gamma Lemma Ratio Ratio2
build/Gamma/Claim.v: ../certificates/gamma.cert
build/Lemma/Claim.v: ../certificates/lemma.cert
build/Ratio/Claim.v: ../certificates/ratio.cert
build/Ratio2/Claim.v: ../certificates/ratio-2.cert

LIBRARIES := -Q Checker Rkz.Checker -Q Paper Rkz.Paper
CERTIFIED := $(foreach name,$(EXPORTS),-Q build/$(name) $(name)Certificate)

.PHONY: all checker coqchk clean
.DEFAULT_GOAL := all
.DELETE_ON_ERROR:

all: build/axioms checker
checker: $(CHECKER)

%.vo: %.v
	$(COQC) $(LIBRARIES) $<

build/%/Claim.v: $(RKZ)
	$(RKZ) export $(filter %.cert,$^) --coq -o $(@D) > /dev/null
	rm -r $(@D)/Checker
	touch $@

build/%/Claim.vo: build/%/Claim.v $(CHECKER)
	$(COQC) $(LIBRARIES) -R $(@D) $*Certificate $(@D)/Evidence.v
	$(COQC) $(LIBRARIES) -R $(@D) $*Certificate $<

Paper/Certified.vo: Paper/Certified.v $(EXPORTS:%=build/%/Claim.vo)
	$(COQC) $(LIBRARIES) $(CERTIFIED) $<

# Fails unless the theorems rest on just the axioms that axioms.txt lists.
build/axioms: $(PAPER) axioms.txt
	echo 'From Rkz.Paper Require Import Certified Example.' > build/Axioms.v
	echo 'Definition all := ($(THEOREMS:%=%,) example_instance). Print Assumptions all.' >> build/Axioms.v
	$(COQC) $(LIBRARIES) $(CERTIFIED) build/Axioms.v > $@.log
	sed -n '2,$$s/^\([^ ][^ ]*\).*/\1/p' $@.log | LC_ALL=C sort > $@
	diff axioms.txt $@

coqchk: all
	coqchk -silent $(LIBRARIES) $(CERTIFIED) Rkz.Checker.Conclusion Rkz.Checker.Exact

clean:
	rm -rf build .depends */*.vo* */.*.aux .*.cache

.depends: $(wildcard Checker/*.v Paper/*.v)
	coqdep $(LIBRARIES) $^ 2> /dev/null > $@

include .depends
