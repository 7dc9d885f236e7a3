# `make run` and `make test` need only Python 3.11 or later. They install everything into .venv.

NEW_ENOUGH = import sys; sys.exit(sys.version_info < (3, 11))
PYTHON ?= $(shell for p in python3 python3.14 python3.13 python3.12 python3.11; do \
	$$p -c '$(NEW_ENOUGH)' 2>/dev/null && echo $$p && break; done)
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: run test quick lint openapi

run: $(VENV)/has-run  ## flags go in ARGS, as in: make run ARGS="--port 9000"
	@exec $(BIN)/antroute serve $(ARGS)

test: $(VENV)/has-test
	$(BIN)/python -m pytest $(ARGS)

quick: $(VENV)/has-test  ## the tests that need no service and no long search
	$(BIN)/python -m pytest -m "not slow" -p no:schemathesis --ignore tests/app --ignore tests/dashboard --ignore tests/faults $(ARGS)

lint: $(VENV)/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

openapi: $(VENV)/has-run
	$(BIN)/python -m antroute_app.server.openapi > openapi/openapi.json

$(BIN)/pip:
	@test -n "$(PYTHON)" || { echo "antroute needs Python 3.11 or later. Name yours: make PYTHON=/path/to/python"; exit 1; }
	$(PYTHON) -m venv $(VENV)

$(VENV)/has-run: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --disable-pip-version-check --editable .
	@touch $@

$(VENV)/has-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --disable-pip-version-check --editable '.[$*]'
	@touch $@
