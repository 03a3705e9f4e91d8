PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint requirements.lock --editable

.PHONY: run test bench lint chromium docs lock

run: .venv/.installed
	$(BIN)/python manage.py serve --port $(PORT)

# Tests start many processes, and each would compile the source again where Python is told to write no bytecode.
test: lint chromium
	$(BIN)/python -m compileall -q estimator tariffs
	$(BIN)/pytest -n 2

bench: .venv/.installed-dev
	$(BIN)/python -m benchmarks

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Debian's package where we may install it, or else Playwright's own build.
chromium: .venv/.installed-dev
	@command -v chromium >/dev/null || command -v chromium-browser >/dev/null \
	|| { [ "$$(id -u)" = 0 ] && grep -qsx ID=debian /etc/os-release && apt-get update -qq \
	     && DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends chromium fonts-liberation; } \
	|| $(BIN)/playwright install chromium \
	|| echo "Could not install Chromium. The browser tests will fail until it is on PATH."

docs: .venv/.installed
	$(BIN)/python -m tariffs.formats.coverage > docs/rate-books.md

# Pins the newest versions that pyproject.toml allows.
lock:
	@set -e; fresh=$$(mktemp -d); trap 'rm -rf "$$fresh"' EXIT; \
	$(PYTHON) -m venv "$$fresh"; \
	"$$fresh/bin/pip" install --quiet --disable-pip-version-check --editable ".[dev]"; \
	"$$fresh/bin/pip" freeze --exclude-editable > requirements.lock

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: set PYTHON.")'
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml requirements.lock | $(BIN)/python
	$(INSTALL) .
	@touch $@

.venv/.installed-dev: pyproject.toml requirements.lock | $(BIN)/python
	$(INSTALL) ".[dev]"
	@touch $@ .venv/.installed
