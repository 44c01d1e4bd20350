PYTHON ?= python3
FILE ?= docs/examples/kinematics.saec
BIN := .venv/bin
COMPILED := $(CURDIR)/build/compiled

# The package is installed as a tree of links, which mypy can follow. The tree must be made again
# when a file comes or goes, so the stamp is named after the list of files.
LISTING := $(shell find compiler ir passes -type f ! -name '*.pyc' | sort | cksum | cut -d' ' -f1)
INSTALL = $(BIN)/pip install --quiet --disable-pip-version-check \
	--config-settings editable_mode=strict --editable

.PHONY: run test test-compiled compiled lint generate docs bench fuzz mutants clean

run: .venv/run-$(LISTING)
	@$(BIN)/saec compile "$(FILE)"

test: .venv/dev-$(LISTING)
	$(BIN)/pytest --quiet --numprocesses auto --dist worksteal -rs

test-compiled: .venv/dev-$(LISTING) compiled
	PYTHONPATH=$(COMPILED) $(BIN)/pytest --quiet --numprocesses auto --dist worksteal -rs

# Made afresh each time, and apart from the links, so that it never stands in for an edited file.
compiled: $(BIN)/pip
	rm -rf $(COMPILED)
	$(BIN)/pip install --quiet --disable-pip-version-check --no-deps --target $(COMPILED) .
	test -n "$$(find $(COMPILED) -name '*.so')"

lint: .venv/dev-$(LISTING)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

# The Python functions of the operators, the parse tables, and the reference page.
generate: docs
	$(BIN)/python tools/generate.py

docs: .venv/dev-$(LISTING)
	$(BIN)/python docs/generate.py

bench: .venv/bench-$(LISTING) compiled
	PYTHONPATH=$(COMPILED) $(BIN)/python tests/benchmarks/run.py --chart build/speed.svg

fuzz: .venv/dev-$(LISTING)
	$(BIN)/pip install --quiet atheris
	$(BIN)/python tests/fuzz/run.py $(DURATION)

mutants: .venv/dev-$(LISTING)
	$(BIN)/python tests/mutants/run.py

clean:
	rm -rf .venv build dist *.egg-info .hypothesis .mypy_cache .pytest_cache .ruff_cache

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "saec needs Python 3.11 or later")'
	@$(PYTHON) -m venv .venv

.venv/%-$(LISTING): pyproject.toml | $(BIN)/pip
	@echo "installing saec into .venv" >&2
	@$(INSTALL) '.$(if $(filter run,$*),,[$*])' >&2
	@$(BIN)/python -m compileall -q build/__editable__*
	@rm -f .venv/$*-*; touch $@ .venv/run-$(LISTING)
