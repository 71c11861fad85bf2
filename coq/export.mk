# Written by `rkz export --coq`. `make` has Coq check Claim.v, and `make axioms` lists what the
# theorem rests on. It needs Coq 8.16 and Coq Interval: apt-get install coq libcoq-interval

COQC := coqc -q -noglob -R . Rkz

.PHONY: all axioms clean
.DELETE_ON_ERROR:

all: Claim.vo
	@echo 'Coq accepts Theorem claim in Claim.v.'

axioms: Claim.vo
	@echo 'From Rkz Require Import Claim. Print Assumptions claim.' | coqtop -q -R . Rkz 2>/dev/null | sed -n '/Axioms:/,$$p'

clean:
	rm -f .depends *.vo* .*.aux Checker/*.vo* Checker/.*.aux

# Long lists and terms need a deep stack.
%.vo: %.v
	@echo coqc $<
	@ulimit -s "$$(ulimit -H -s)"; $(COQC) $<

.depends: Claim.v Evidence.v $(wildcard Checker/*.v)
	@coqdep -R . Rkz $^ > $@

include .depends
