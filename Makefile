PYTHON ?= python3
BIN := .venv/bin

.PHONY: book test benchmark

book: .venv/.installed
	$(BIN)/taxas build

test: .venv/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/pytest

benchmark: .venv/.installed
	$(BIN)/python benchmarks/build.py
	$(BIN)/python benchmarks/read_table.py

.venv/.installed: requirements.txt pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt -e .
	touch $@
