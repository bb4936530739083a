# Each target first installs what it needs into a virtual environment of its own making.
PYTHON ?= python3
VENV ?= .venv
JOBS ?= 2
BIN := $(VENV)/bin

.PHONY: demo test lint soak race figures bench bench-quick bench-compare bench-check

demo: $(VENV)/.has-plot
	$(BIN)/nbflow demo $(ARGS)

test: $(VENV)/.has-test
	$(BIN)/python -m pytest -n $(JOBS) --dist worksteal $(ARGS)

lint: $(VENV)/.has-lint $(VENV)/.has-test
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy nbflow

soak: $(VENV)/.has-test
	$(BIN)/python -m tests.soak --processes $(JOBS) $(ARGS)

race figures: $(VENV)/.has-bench
	$(BIN)/python -m asv_bench.$@ $(ARGS)

bench: $(VENV)/.has-bench
	$(BIN)/python -m asv_bench.suite full $(ARGS)

bench-quick: $(VENV)/.has-bench
	$(BIN)/python -m asv_bench.suite quick $(ARGS)

bench-compare: $(VENV)/.has-bench
	$(BIN)/python -m asv_bench.compare $(or $(BASE),$(error name a commit: make $@ BASE=commit)) $(ARGS)

bench-check: $(VENV)/.has-bench
	$(BIN)/python -m asv_bench.suite tiny
	$(BIN)/python -m asv_bench.race -n 900 two-grid saddle-grid
	$(BIN)/python -m asv_bench.race_pictures -n 10000
	$(BIN)/python -m asv_bench.figures --scale tiny --recorded --parts scaling paper --output .asv/tiny

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

# Two pips must not write to one environment at once, nor may timings overlap.
.NOTPARALLEL:

$(VENV)/.has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[$*]"
	touch $@
