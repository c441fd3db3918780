# Each target installs what it needs into a virtual environment. `make` alone lists the targets.

VENV ?= .venv
BENCH_VENV ?= .venv-bench
JOBS ?= logical
BIN = $(VENV)/bin

# The stored outputs and the checks are for the Python of .python-version.
NEW_ENOUGH = -c 'import sys; sys.exit(sys.version_info < (3, 15))' >/dev/null 2>&1
PYTHON ?= $(shell for name in python3 python python3.15; do \
	$$name $(NEW_ENOUGH) && echo $$name && break; done)

# The matrices are small, and test workers would fight over the cores.
ONE_THREAD = OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 MKL_NUM_THREADS=1 VECLIB_MAXIMUM_THREADS=1

.PHONY: help lab book test browser-test packaging-test lint refresh bench install

help:
	@sed -n 's/^\([a-z-]*\):.*## /\1|/p' Makefile | awk -F'|' '{ printf "make %-15s %s\n", $$1, $$2 }'

lab: $(VENV)/.has-tslab ## copy the chapters to my-book/ and open them in JupyterLab
	$(BIN)/tslab lab my-book $(ARGS)

book: $(VENV)/.has-tslab ## build the web pages into _build/html, with warnings as errors
	rm -rf _build/html
	$(ONE_THREAD) $(BIN)/jupyter-book build . --all --nitpick --warningiserror --keep-going $(ARGS)

# loadfile keeps the cells of a notebook on one worker, and so in one kernel.
test: $(VENV)/.has-test ## run the unit tests, the docstring examples and every chapter
	$(ONE_THREAD) $(BIN)/python -m pytest --numprocesses $(JOBS) --maxprocesses 8 --dist loadfile $(ARGS)

browser-test: $(VENV)/.has-dev node_modules/.package-lock.json $(if $(TSLAB_HTML),,book) ## build the book, then drive it and JupyterLab in browsers
	$(BIN)/python scripts/chromium.py
	$(ONE_THREAD) $(BIN)/python -m pytest tests/browser $(ARGS)

packaging-test: $(VENV)/.has-dev ## install from a wheel and from a git URL, and use each
	$(ONE_THREAD) $(BIN)/python -m pytest tests/test_packaging.py $(ARGS)

lint: $(VENV)/.has-dev ## check the style, the types and the layers
	@status=0; for check in "ruff check" "ruff format --check" mypy "lint-imports --no-logo"; do \
		echo $$check; $(BIN)/$$check || status=1; done; exit $$status

refresh: $(VENV)/.has-tslab ## run the chapters and store their outputs (for one: ARGS=book/arma/07_arma.ipynb)
	$(ONE_THREAD) $(BIN)/python scripts/refresh.py $(ARGS)

bench: $(BENCH_VENV)/.has-bench ## time tslab beside its peers
	$(ONE_THREAD) $(BENCH_VENV)/bin/python -m benchmarks $(ARGS)

install: $(VENV)/.has-dev node_modules/.package-lock.json ## install the packages that development needs

node_modules/.package-lock.json: package-lock.json
	npm ci --no-audit --no-fund

# A .has- file records an install, which is repeated only when pyproject.toml changes.
$(VENV)/.has-tslab: pyproject.toml | $(VENV)/bin/pip
	$(BIN)/python -m pip install --editable .
	@touch $@

$(VENV)/.has-test: pyproject.toml | $(VENV)/bin/pip
	$(BIN)/python -m pip install --editable '.[test]'
	@touch $(VENV)/.has-tslab $@

$(VENV)/.has-dev: pyproject.toml | $(VENV)/bin/pip
	$(BIN)/python -m pip install --editable '.[dev]'
	@touch $(VENV)/.has-tslab $(VENV)/.has-test $@

$(BENCH_VENV)/.has-bench: pyproject.toml | $(BENCH_VENV)/bin/pip
	$(BENCH_VENV)/bin/python -m pip install --editable '.[bench]'
	@touch $@

$(VENV)/bin/pip $(BENCH_VENV)/bin/pip:
	@"$(PYTHON)" $(NEW_ENOUGH) || { \
		echo "tslab needs Python 3.15 or later, and $(if $(PYTHON),$(PYTHON) is not that,there is none on PATH)."; \
		echo "Install one from python.org, or name yours: make $(MAKECMDGOALS) PYTHON=/path/to/python3"; exit 1; } >&2
	@"$(PYTHON)" -m venv $(@:/bin/pip=) || { \
		echo "Python could not make $(@:/bin/pip=). On Debian or Ubuntu, first: sudo apt install python3-venv"; \
		exit 1; } >&2
