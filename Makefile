PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test lint installed

demo: $(VENV)/.demo
	$(BIN)/starcut demo

# Kernels check no bounds in normal use, so the tests switch that on.
test: $(VENV)/.dev
	NUMBA_BOUNDSCHECK=1 $(BIN)/pytest -q -n auto --maxprocesses 4

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The demo, which solves all three problems, from a clean install outside the checkout.
# FROM=git installs the last commit by its URL instead of a wheel.
installed:
	set -e; T=$$(mktemp -d); trap 'rm -rf "$$T"' EXIT; $(PYTHON) -m venv "$$T/env"; \
	if [ "$(FROM)" = git ]; then P="starcut[sky] @ git+file://localhost$(CURDIR)"; else \
		"$$T/env/bin/pip" wheel --quiet --no-deps -w "$$T" .; P="$$(ls "$$T"/*.whl)[sky]"; fi; \
	cd "$$T"; env/bin/pip install --quiet "$$P"; env/bin/starcut demo

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.demo: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[sky]"
	$(BIN)/python -m compileall -q starcut
	touch $@

$(VENV)/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	$(BIN)/python -m compileall -q starcut
	touch $@
