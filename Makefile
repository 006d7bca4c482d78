PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint bench docs

demo: .venv/.demo
	mkdir -p demo
	$(BIN)/hydroledger init demo/bankable.toml --example bankable --force
	$(BIN)/hydroledger run demo/bankable.toml --db demo/bankable.db
	$(BIN)/hydroledger report demo/appraisal.html --db demo/bankable.db
	$(BIN)/hydroledger model demo/lenders-model.xlsx --db demo/bankable.db
	$(BIN)/hydroledger report demo/chapter.docx --db demo/bankable.db

test: .venv/.test
	$(BIN)/pytest --numprocesses auto

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.bench
	$(BIN)/python -m benchmarks

docs: .venv/.dev
	$(BIN)/python -m tools.reference

$(BIN)/python:
	$(PYTHON) -m venv .venv

# Each target installs only the extra that it needs.
.venv/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.$(if $(filter demo,$*),,[$*])'
	touch $@
