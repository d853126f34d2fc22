# Each target makes the virtual environment that it needs. Override with `make PYTHON=python3.13`.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PYTEST := $(BIN)/pytest -n auto --dist worksteal
# The tests start hundreds of processes, and each would compile the package again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: verify test test-all lint smoke reports

verify: $(VENV)/.core
	$(BIN)/ddrcheck verify

test: $(VENV)/.test
	$(PYTEST) -m 'not slow'

# Also the slow tests, and those that need Gmsh, VTK or a browser, which take another gigabyte.
test-all: $(VENV)/.test-tools
	$(MAKE) test
	$(PYTEST) -m slow

lint: $(VENV)/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

smoke:
	$(PYTHON) .ci/lowest_pins.py

reports: $(VENV)/.core
	$(BIN)/python -m reports.rebuild

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.core: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.test $(VENV)/.test-tools $(VENV)/.lint: $(VENV)/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[$*]'
	touch $@
