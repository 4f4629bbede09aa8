PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed
# Stamps: the core in gateway/ is optimised and up to date; it is also the guided one.
BUILT := .venv/built
GUIDED := .venv/guided
QUICK := 1
EXT := $(shell find ext -type f)
setting = $(shell $(BIN)/python -c 'import sysconfig; print(sysconfig.get_config_var("$(1)"))')

.PHONY: build quick dev generate run cluster test lint bench image simulate crash failover fuzz \
	install-test clean

# The core to trade with and to measure. Installing builds a core too, so a second make looks again
# at what is still to do.
build: QUICK :=
build: $(INSTALLED)
	@$(MAKE) --no-print-directory --silent $(GUIDED)

# One lightly optimised pass, for trying and testing. A guided core that is up to date stays.
quick: $(INSTALLED)
	@$(MAKE) --no-print-directory --silent $(BUILT)

# For the edit loop: `make dev`, then `.venv/bin/pytest tests/...`. It takes the stamps away, so
# other targets put an optimised core back first. Packages are built in folders of their own.
dev: $(INSTALLED)
	@rm -f $(BUILT) $(GUIDED) gateway/_core*.so
	@mkdir -p build/dev
	$(BIN)/cython --module-name gateway._core ext/core.pyx --output-file build/dev/core.c
	$(CC) -O0 -fwrapv -fno-strict-aliasing -shared -fPIC -Iext -I$(call setting,INCLUDEPY) \
		build/dev/core.c -o gateway/_core$(call setting,EXT_SUFFIX)

run: quick
	$(BIN)/gateway demo

cluster: quick
	@$(BIN)/python -m gateway.demo.pair

generate:
	$(BIN)/python -m tools.core_limits
	@$(MAKE) --no-print-directory dev
	$(BIN)/python -m tools.reference

test: quick
	$(BIN)/pytest -n 3 --dist worksteal

lint: quick
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH=$(BIN):$$PATH cython-lint ext/*.pyx ext/*/*.pxi
	$(BIN)/mypy

bench: build
	$(BIN)/pip install --quiet --requirement perf/requirements.txt
	$(BIN)/python -m perf.bench $(ARGS)

image: quick
	tests/image/run.sh

simulate: quick
	$(BIN)/python -m tests.simulation --venue plain --seeds 1000
	$(BIN)/python -m tests.simulation --venue contrary --seeds 10000
	$(BIN)/python -m tests.simulation --pair --seeds 10000

crash: quick
	$(BIN)/python -m tests.crash --rounds 100
	$(BIN)/python -m tests.crash --rounds 20 --meff

failover: quick
	$(BIN)/python -m tests.failover --rounds 100

fuzz: quick
	tests/fuzz/run.sh

install-test: quick
	tests/project/install.sh

clean:
	rm -rf .venv build dist *.egg-info gateway/*.so

$(INSTALLED): pyproject.toml
	$(PYTHON) -m venv .venv
	@echo 'Installing and compiling. This takes about $(if $(QUICK),a minute,three minutes), once.'
	@rm -f $(BUILT) $(GUIDED)
	GATEWAY_QUICK_BUILD=$(QUICK) $(BIN)/pip install --quiet --editable '.[dev]'
	touch $@ $(BUILT) $(if $(QUICK),,$(GUIDED))

$(GUIDED): QUICK :=
$(BUILT) $(GUIDED): setup.py $(EXT)
	rm -f $(BUILT) $(GUIDED) gateway/_core*.so
	GATEWAY_QUICK_BUILD=$(QUICK) $(BIN)/python setup.py --quiet build_ext --inplace
	touch $(BUILT) $@
