PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed
BUILT := .venv/built
EXT := $(shell find ext -type f)

.PHONY: build run test lint bench image simulate crash fuzz install-test clean

# Installing builds the core too, so a second make looks again at what is still to do.
build: $(INSTALLED)
	@$(MAKE) --no-print-directory --silent $(BUILT)

run: build
	$(BIN)/gateway demo

test: build
	$(BIN)/pytest -n 3 --dist worksteal

lint: build
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH=$(BIN):$$PATH cython-lint ext/*.pyx ext/*/*.pxi
	$(BIN)/mypy

bench: build
	$(BIN)/pip install --quiet --requirement perf/requirements.txt
	$(BIN)/python -m perf.bench $(ARGS)

image: build
	tests/image/run.sh

simulate: build
	$(BIN)/python -m tests.simulation --seeds 10000

crash: build
	$(BIN)/python -m tests.crash --rounds 100

fuzz: build
	tests/fuzz/run.sh

install-test: build
	tests/project/install.sh

clean:
	rm -rf .venv build dist *.egg-info gateway/*.so

$(INSTALLED): pyproject.toml
	$(PYTHON) -m venv .venv
	@echo 'Installing and compiling. This takes a minute or two, once.'
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@ $(BUILT)

$(BUILT): setup.py $(EXT)
	$(BIN)/python setup.py --quiet build_ext --inplace
	touch $@
