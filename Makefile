PYTHON ?= $(shell command -v python3.11 || echo python3)
PORT ?= 8000
FUZZ_SECONDS ?= 600
FUZZ_EXAMPLES ?= 50
COMPOSE ?= $(shell command -v docker-compose || echo docker compose)
BIN := .venv/bin
PIP ?= $(BIN)/python -m pip
PYTEST := $(BIN)/pytest --quiet

# Otherwise each process that a test starts would compile the project again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test sweeps properties fuzz fuzz-api install dev lint style types browser services rehearsal docker-lint catalogs lock

## Seed the demonstration and serve it on PORT.
demo: install catalogs
	$(BIN)/istmo demo --port $(PORT)

## The tests that need no server and no browser.
test: .venv/.with-test
	$(PYTEST) --numprocesses auto --maxprocesses 4

## The seeded properties of `make test`, on many more seeds.
sweeps: .venv/.with-test
	ISTMO_TEST_SWEEP=1 $(PYTEST) --numprocesses auto $$(grep -rl '^from tests.sweeps' tests --include 'test_*.py')

## The predispatch's properties, on 100 seeds.
properties: .venv/.with-test
	$(BIN)/python -m tests.predispatch.properties 0 100

## Coverage-guided fuzzing of each parser, or of those in PARSERS, for FUZZ_SECONDS of CPU each.
fuzz: .venv/.with-fuzz
	$(BIN)/python -m tests.fuzz $(FUZZ_SECONDS) $(PARSERS)

## Schemathesis on every operation of the API, in every role.
fuzz-api: .venv/.with-test catalogs
	$(BIN)/python -m tests.fuzz.api $(FUZZ_EXAMPLES)

## The tests that drive Chromium.
browser: dev
	$(PYTEST) --numprocesses 2 --dist loadgroup -m browser $$(grep -rl 'mark.browser' tests --include 'test_*.py')

## The tests that need PostgreSQL, Redis and nginx.
services: dev
	.ci/services

## A gate on the whole stack, with processes killed. It needs what `services` needs.
rehearsal: dev
	$(BIN)/python benchmarks/rehearsal.py $(OPTIONS)

## What can be checked of docker/ with no engine. It needs hadolint and Compose.
docker-lint:
	hadolint docker/Dockerfile
	@scratch=$$(mktemp -d) && trap 'rm -r "$$scratch"' EXIT && sed 's/=$$/=x/' docker/env.example >"$$scratch/.env" && \
		$(COMPOSE) --file docker/compose.yaml --project-directory "$$scratch" config --quiet

lint: style types

style: dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports

types: dev
	ISTMO_DATA_DIR=.venv/data $(BIN)/mypy

install: .venv/.installed
dev: .venv/.with-dev

catalogs: install
	@$(BIN)/python hatch_build.py

## Pin what pyproject.toml asks for, keeping the pins that still fit.
lock: dev
	$(BIN)/uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--quiet --no-header --no-annotate --output-file requirements.lock

$(BIN)/python:
	$(PYTHON) -m venv .venv

$(BIN)/uv: | $(BIN)/python
	$(BIN)/python -m pip install --quiet --constraint requirements.lock uv

.venv/.installed: pyproject.toml requirements.lock | $(BIN)/python
	$(PIP) install --quiet --constraint requirements.lock --editable '.[catalogs]'
	@touch $@

.venv/.with-%: pyproject.toml requirements.lock | $(BIN)/python
	$(PIP) install --quiet --constraint requirements.lock --editable '.[$*]'
	@touch $@ .venv/.installed .venv/.with-test
