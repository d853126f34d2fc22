# Each target makes the virtual environment that it needs. Override with `make PYTHON=python3.13`.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: verify test lint smoke reports

verify: $(VENV)/.core
	$(BIN)/ddrcheck verify

test: $(VENV)/.all
	$(BIN)/pytest -n auto --dist worksteal

lint: $(VENV)/.all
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

$(VENV)/.all: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[test,lint]'
	touch $@
