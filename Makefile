PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed
BUILT := .venv/built
EXT := $(shell find ext -type f)

.PHONY: build run test lint bench image clean

build: $(BUILT)

run: build
	$(BIN)/gateway demo

test: build
	$(BIN)/pytest -n 3 --dist worksteal

lint: build
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH=$(abspath $(BIN)):$$PATH cython-lint $(filter %.pyx %.pxi,$(EXT))
	$(BIN)/mypy

bench: build
	$(BIN)/python -m perf.bench

image: build
	tests/image/run.sh

clean:
	rm -rf .venv build dist *.egg-info gateway/*.so

$(INSTALLED): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@ $(BUILT)

$(BUILT): $(INSTALLED) setup.py $(EXT)
	$(BIN)/python setup.py --quiet build_ext --inplace
	touch $@
