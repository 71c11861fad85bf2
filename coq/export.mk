# Written by `rkz export --coq`. `make` has Coq check Claim.v, and `make axioms` lists what the
# theorem rests on. It needs Coq 8.16 and Coq Interval: apt-get install coq libcoq-interval

COQC := coqc -q -noglob -R . Rkz
MAKEFLAGS += -j2

.PHONY: all axioms clean
.DELETE_ON_ERROR:

all: Claim.vo
	@echo 'Coq accepts Theorem claim in Claim.v.'

axioms: Claim.vo
	@echo 'From Rkz Require Import Claim. Print Assumptions claim.' > .axioms.v
	@coqtop -q -batch -R . Rkz -l ./.axioms.v

clean:
	rm -f .depends .axioms.v *.vo* .*.aux Checker/*.vo* Checker/.*.aux

# Long lists and terms need a deep stack.
%.vo: %.v
	@echo coqc $<
	@ulimit -s "$$(ulimit -H -s)"; $(COQC) $<

.depends: Claim.v Evidence.v $(wildcard Checker/*.v)
	@coqdep -R . Rkz $^ > $@

include .depends
