# `make` builds rkz and certifies the paper's constant. `make test` runs every test.

TARGET := $(or $(CARGO_TARGET_DIR),target)
RKZ := $(TARGET)/release/rkz
VENV := $(abspath $(TARGET))/venv

.PHONY: all build test test-python test-coq wheel setup setup-tests certificates figures trusted-lines

all: build
	$(RKZ) certify

build: setup
	cargo build --release --locked

# Release mode: the tests then run the code that users run, and share its build.
test: setup-tests
	cargo test --release --locked
	$(MAKE) test-coq
	$(MAKE) test-python

# The paper's theorems, from the stored certificates, and their axioms.
test-coq: setup-tests build
	$(MAKE) -j2 -C coq RKZ=$(abspath $(RKZ))

# The tests run on the installed wheel.
test-python: wheel
	$(VENV)/bin/pip install --quiet --force-reinstall --no-deps $(TARGET)/wheels/rkz-*.whl
	$(VENV)/bin/pytest --quiet

wheel: $(VENV)/installed
	rm -rf $(TARGET)/wheels
	$(VENV)/bin/maturin build --release --interpreter $(VENV)/bin/python --out $(TARGET)/wheels

$(VENV)/installed: python/requirements.txt | setup
	python3 -m venv $(VENV)
	$(VENV)/bin/pip install --quiet --requirement $<
	touch $@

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
	$(RKZ) plot claim examples/disc.claim -o figures/claim.svg
	$(RKZ) plot claim examples/max-cut.claim -o figures/max-cut.svg
	$(RKZ) plot sweep examples/fit.claim --over slope=0.5..1.5 -o figures/sweep.svg

# Puts the size of the trusted code into the docs, where a test holds it.
trusted-lines: setup
	RKZ_REFRESH=1 cargo test --release --locked --test source trusted_lines

setup:
	@sh scripts/setup.sh

setup-tests: setup
	@sh scripts/setup.sh --coq
