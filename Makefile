# `make` builds rkz and certifies the paper's constant. `make test` runs every test.

RKZ := $(or $(CARGO_TARGET_DIR),target)/release/rkz

.PHONY: all build test setup certificates figures

all: build
	$(RKZ) certify

build: setup
	cargo build --release --locked

# Release mode: the tests then run the code that users run, and share its build.
test: setup
	cargo test --release --locked

certificates: build
	$(RKZ) certify --epsilon 0.0022 -o certificates/gamma-paper.cert
	$(RKZ) certify --digits 25 -o certificates/gamma.cert
	$(RKZ) certify lemma -o certificates/lemma.cert
	$(RKZ) certify ratio -o certificates/ratio.cert
	$(RKZ) certify ratio -z 2 -o certificates/ratio-2.cert
	rm -rf certificates/audit
	$(RKZ) audit -o certificates/audit

figures: build
	$(RKZ) plot all -o figures
	$(RKZ) plot sweep examples/fit.claim --over slope=0.5..1.5 -o figures/sweep.svg

setup:
	@sh scripts/setup.sh
