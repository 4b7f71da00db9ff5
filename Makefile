PYTHON ?= python3
CORES ?= all
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --constraint envs/requirements.txt

.PHONY: demo test test-upgrade test-install test-cluster test-services lint peers accuracy bench docs pins

demo: .venv/.installed
	$(BIN)/etcore run --cores $(CORES)

test: .venv/.installed
	OMP_NUM_THREADS=1 $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadgroup

# Makes studies with the released code, which it takes from the git history.
test-upgrade: .venv/.installed
	$(BIN)/pytest --numprocesses 2 tests/upgrade

# Installs into new environments, so it needs the package index.
test-install: .venv/.installed
	PATH="$(CURDIR)/$(BIN):$$PATH" tests/install/run.sh

# Needs root, and Debian's slurm-wlm, munge and iproute2.
test-cluster: .venv/.installed
	$(PIP) --editable '.[slurm]'
	PATH="$(CURDIR)/$(BIN):$$PATH:/usr/sbin" tests/cluster/run.sh

# Needs Node.js with npm, and the real test files. The tests start rustac and Azurite on loopback.
test-services: .venv/.services
	OMP_NUM_THREADS=1 $(BIN)/pytest --capture=no tests/services

lint: .venv/.linters
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/snakefmt --check Snakefile rules
	$(BIN)/snakemake --lint

peers: .venv/.peers

accuracy: peers
	$(BIN)/python -m benchmarks.accuracy
	$(BIN)/python -m benchmarks.real_data
	$(BIN)/python -m benchmarks.ground
	$(BIN)/python -m benchmarks.landsat
	$(BIN)/python -m benchmarks.metric_towers
	$(BIN)/python -m benchmarks.eight_day
	$(BIN)/python -m benchmarks.irrigation
	$(BIN)/python -m benchmarks.tower_years
	$(BIN)/python -m benchmarks.flanders
	$(BIN)/python -m benchmarks.satellite_change

bench: peers
	$(BIN)/python -m benchmarks.speed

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

.venv/.services: .venv/.installed tests/services/requirements.txt
	$(PIP) --requirement tests/services/requirements.txt
	npm install --prefix .venv/azurite --silent --ignore-scripts --no-audit --no-fund azurite@3.35.0
	touch $@

# Other programs, to compare with. They lie apart, because their own pins clash with ours.
.venv/.peers: .venv/.installed benchmarks/peers.txt
	rm -rf .venv/peers
	$(BIN)/python -m pip install --quiet --no-deps --target .venv/peers --requirement benchmarks/peers.txt
	touch $@
