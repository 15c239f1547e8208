PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint docs lowest results benchmarks

# The search is too short to repay the start of a second process.
run: .venv/base
	$(BIN)/womba optimize configs/solidity-design.toml --jobs 1 --out runs/solidity-design-$$(date +%Y%m%d-%H%M%S)

test: .venv/dev
	$(BIN)/python -m pytest -q -n 2

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

docs: .venv/dev
	$(BIN)/mkdocs build --strict

lowest:
	PYTHON=$(PYTHON) .ci/lowest

results: .venv/base
	$(BIN)/python -m problems

benchmarks: .venv/base
	$(BIN)/python -m benchmarks

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/base: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@ .venv/base
