PYTHON ?= python3
BIN := .venv/bin
LOOPS := $(wildcard hospital_queue/model/*.py)

.PHONY: run test lint bench clean

run: .venv/installed .venv/current
	$(BIN)/streamlit run app.py $(ARGS)

test: .venv/tools .venv/current
	$(BIN)/python -m hospital_queue.model.warm_up
	$(BIN)/pytest $(ARGS)

lint: .venv/tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The peers pin other versions of pandas, so they get an environment of their own.
bench: .venv-bench/installed
	.venv-bench/bin/python -m benchmarks $(ARGS)

clean:
	find hospital_queue -name '*.nb[ic]' -delete

.venv/installed: requirements.txt
	$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'Python 3.11 or later is needed: set PYTHON')"
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install -q -r requirements.txt
	touch $@

.venv/tools: .venv/installed tests/requirements.txt
	$(BIN)/pip install -q -r tests/requirements.txt
	touch $@

# Numba does not notice when a loop in another file changes.
.venv/current: $(LOOPS) | .venv/installed
	$(MAKE) --no-print-directory clean
	touch $@

.venv-bench/installed: requirements.txt benchmarks/requirements.txt
	test -x .venv-bench/bin/pip || $(PYTHON) -m venv .venv-bench
	.venv-bench/bin/pip install -q -r requirements.txt -r benchmarks/requirements.txt
	touch $@
