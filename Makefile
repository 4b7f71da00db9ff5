PYTHON ?= python3
CORES ?= all
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --constraint envs/requirements.txt

.PHONY: demo test test-cluster lint accuracy docs pins

demo: .venv/.installed
	$(BIN)/etcore run --cores $(CORES)

test: .venv/.installed
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadgroup

# Needs root, and Debian's slurm-wlm, munge and iproute2.
test-cluster: .venv/.installed
	$(PIP) --editable '.[slurm]'
	PATH="$(CURDIR)/$(BIN):$$PATH:/usr/sbin" tests/cluster/run.sh

lint: .venv/.linters
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/snakefmt --check Snakefile rules
	$(BIN)/snakemake --lint

accuracy: .venv/.installed
	$(BIN)/python -m benchmarks.real_data
	$(BIN)/python -m benchmarks.ground

docs: .venv/.installed
	$(BIN)/python -m etcore.config.reference

# Needs uv.
pins:
	uv pip compile --quiet pyproject.toml --all-extras --python-version 3.11 --no-header --no-annotate -o envs/requirements.txt

.venv/.installed: pyproject.toml envs/requirements.txt
	$(PYTHON) -m venv .venv
	$(PIP) --editable '.[test]'
	touch $@

.venv/.linters: .venv/.installed
	$(PIP) --editable '.[lint]'
	touch $@
