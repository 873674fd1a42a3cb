PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint

run: .venv/run.stamp
	$(BIN)/streamlit run app.py

test: .venv/dev.stamp .venv-peers/ready.stamp
	$(BIN)/pytest

lint: .venv/dev.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/run.stamp: requirements.txt pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/dev.stamp: requirements.txt pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@ .venv/run.stamp

# Other programs' readers need a C compiler. Without them their tests skip, or fail in CI.
.venv-peers/ready.stamp: tests/peers/requirements.txt tests/peers/install.sh
	-PYTHON=$(PYTHON) bash tests/peers/install.sh && touch $@
