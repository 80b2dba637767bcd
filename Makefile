PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

OLDEST := $(VENV)-oldest

.PHONY: demo test test-oldest lint wheel-test clean

demo: $(VENV)/.test
	@$(BIN)/epicorrect report --source example

test: $(VENV)/.test
	$(BIN)/python -m pytest -n 2

# With the oldest release of each dependency that setup.cfg allows.
test-oldest: $(OLDEST)/.test
	$(OLDEST)/bin/python -m pytest -n 2 -m 'not live and not slow' -p no:cacheprovider

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Build the wheel from the sdist, install it far from the checkout, and use it.
wheel-test: $(VENV)/.dev
	set -e; dir=$$(mktemp -d); trap 'rm -rf "$$dir"' EXIT; \
	$(BIN)/python -m build --quiet --outdir "$$dir" .; \
	$(PYTHON) -m venv "$$dir/env"; cd "$$dir"; \
	env/bin/pip install --quiet --disable-pip-version-check *.whl; \
	env/bin/epicorrect correct example -o example.xlsx; \
	env/bin/epicorrect report --source example.xlsx > report.txt; grep simulated report.txt; \
	env/bin/epicorrect report --source example -o example.html; grep -c "<svg" example.html; \
	env/bin/epicorrect model size --r0 2.5 --a 0.1; \
	env/bin/python -c 'import epicorrect; print(len(epicorrect.published_surveys()), "surveys shipped")'

clean:
	rm -rf $(VENV) $(OLDEST) build dist *.egg-info .*_cache

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.test $(VENV)/.dev: $(VENV)/.%: setup.cfg | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[$*]'
	@touch $@ $(VENV)/.test

$(OLDEST)/.test: setup.cfg
	$(PYTHON) -m venv $(OLDEST)
	sed -nE 's/^ +([a-z0-9-]+)(\[.*\])?>=/\1==/p' setup.cfg > $(OLDEST)/pins.txt
	$(OLDEST)/bin/python -m pip install --quiet --disable-pip-version-check --constraint $(OLDEST)/pins.txt --editable '.[test]'
	@touch $@
