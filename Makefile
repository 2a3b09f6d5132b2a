PYTHON ?= python3
BIN := .venv/bin
# Two processes keep two cores busy, so linear algebra gets no threads of its own.
# The tests start many more, which would each compile the sources again if bytecode were not written.
PYTEST := OMP_NUM_THREADS=1 PYTHONDONTWRITEBYTECODE= $(BIN)/pytest --numprocesses=2 --dist=worksteal

.PHONY: run test test-slow test-all test-oldest lint bench clean

run: .venv/installed
	$(BIN)/streamlit run app.py $(ARGS)

test: .venv/tools
	$(BIN)/python -m hospital_queue.model.warm_up
	$(PYTEST) -m "not slow" $(ARGS)

# The rest: the browser, installs, long properties, and searches with their full budgets.
test-slow: .venv/tools
	$(BIN)/python -m hospital_queue.model.warm_up
	$(PYTEST) -m slow $(ARGS)

test-all: test test-slow

# The smoke tests, with every dependency at the lower bound that requirements.txt gives.
test-oldest: .venv-oldest/installed
	.venv-oldest/bin/pytest tests/test_smoke.py $(ARGS)

lint: .venv/tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The peers pin other versions of pandas, so they get an environment of their own.
bench: .venv-bench/installed
	.venv-bench/bin/python -m benchmarks $(ARGS)

# Never needed for a right answer. It frees the space, or shows a first start again.
clean:
	rm -rf hospital_queue/__pycache__/jit-*

.venv/installed: requirements.txt
	$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'Python 3.11 or later is needed: set PYTHON')"
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install -q -r requirements.txt
	touch $@

.venv/tools: .venv/installed tests/requirements.txt
	$(BIN)/pip install -q -r tests/requirements.txt
	touch $@

.venv-oldest/installed: requirements.txt
	test -x .venv-oldest/bin/pip || $(PYTHON) -m venv .venv-oldest
	sed -e 's/>=/==/' -e 's/,<.*//' requirements.txt > .venv-oldest/pins.txt
	.venv-oldest/bin/pip install -q -r .venv-oldest/pins.txt pytest hypothesis
	touch $@

.venv-bench/installed: requirements.txt benchmarks/requirements.txt
	test -x .venv-bench/bin/pip || $(PYTHON) -m venv .venv-bench
	.venv-bench/bin/pip install -q -r requirements.txt -r benchmarks/requirements.txt
	touch $@
