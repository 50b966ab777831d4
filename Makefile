PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint bench windows test-windows

demo: .venv/.installed
	$(BIN)/easplan demo

test: .venv/.dev
	$(BIN)/python -m compileall -q scheduler
	$(BIN)/pytest -q -n auto

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy --platform win32 --cache-dir .mypy_cache/win32 --follow-imports skip windows/start.py scheduler/console.py

bench: .venv/.dev
	$(BIN)/python -m tests.bench

# PYTHON_ZIP=FILE names Python's embeddable zip. Without it, that is downloaded from python.org.
windows: .venv/.dev
	$(BIN)/python windows/build.py dist/easplan-windows.zip $(if $(PYTHON_ZIP),--python-zip "$(PYTHON_ZIP)")

# Runs the zip that "make windows" last built, under Wine.
test-windows: .venv/.dev
	$(BIN)/pytest -q tests/windows/wine_*.py

dist/python-for-tests.zip: tests/windows/embeddable.py | .venv/.dev
	$(BIN)/python tests/windows/embeddable.py $@

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e .
	touch $@

.venv/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e ".[dev,pdf]"
	touch $@ .venv/.installed
