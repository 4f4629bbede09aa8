PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed
BUILT := .venv/built
EXT := $(shell find ext -type f)
setting = $(shell $(BIN)/python -c 'import sysconfig; print(sysconfig.get_config_var("$(1)"))')

.PHONY: build dev generate run cluster test lint bench image simulate crash failover fuzz install-test clean

# Installing builds the core too, so a second make looks again at what is still to do.
build: $(INSTALLED)
	@$(MAKE) --no-print-directory --silent $(BUILT)

# For the edit loop: `make dev`, then `.venv/bin/pytest tests/...`. It takes the stamp away, so every
# other target puts the optimised core back first. Packages are built in folders of their own.
dev: $(INSTALLED)
	@rm -f $(BUILT) gateway/_core*.so
	@mkdir -p build/dev
	$(BIN)/cython --module-name gateway._core ext/core.pyx --output-file build/dev/core.c
	$(CC) -O0 -fwrapv -fno-strict-aliasing -shared -fPIC -Iext -I$(call setting,INCLUDEPY) \
		build/dev/core.c -o gateway/_core$(call setting,EXT_SUFFIX)

run: build
	$(BIN)/gateway demo

cluster: build
	@$(BIN)/python -m gateway.demo.pair

generate: $(INSTALLED)
	$(BIN)/python -m tools.core_limits
	@$(MAKE) --no-print-directory dev
	$(BIN)/python -m tools.reference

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
	$(BIN)/python -m tests.simulation --venue plain --seeds 1000
	$(BIN)/python -m tests.simulation --venue contrary --seeds 10000
	$(BIN)/python -m tests.simulation --pair --seeds 10000

crash: build
	$(BIN)/python -m tests.crash --rounds 100
	$(BIN)/python -m tests.crash --rounds 20 --meff

failover: build
	$(BIN)/python -m tests.failover --rounds 100

fuzz: build
	tests/fuzz/run.sh

install-test: build
	tests/project/install.sh

clean:
	rm -rf .venv build dist *.egg-info gateway/*.so

$(INSTALLED): pyproject.toml
	$(PYTHON) -m venv .venv
	@echo 'Installing and compiling. This takes about three minutes, once.'
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@ $(BUILT)

$(BUILT): setup.py $(EXT)
	rm -f gateway/_core*.so
	$(BIN)/python setup.py --quiet build_ext --inplace
	touch $@
