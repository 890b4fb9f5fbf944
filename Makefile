# make              the full replication (pass Snakemake arguments as ARGS="…")
# make resume       the same, after a run was killed
# make test         lint, types, tests and the smoke run
# make test-slurm   the smoke run through a throw-away Slurm; needs root
# make benchmark    the ratios in docs/performance.md

PYTHON ?= python3
BIN := .venv/bin
# As modules, because a script's #! line cannot hold a path with spaces everywhere.
RUN := $(BIN)/python -m

.PHONY: all resume lint test test-slurm benchmark

all: .venv/run.stamp
	$(RUN) snakemake $(ARGS)

resume: .venv/run.stamp
	$(RUN) snakemake --unlock $(ARGS)
	$(RUN) snakemake $(ARGS)

lint: .venv/test.stamp
	$(RUN) ruff check .
	$(RUN) ruff format --check .
	$(RUN) mypy
	$(BIN)/snakefmt --check Snakefile workflow/rules
	$(RUN) snakemake --lint

test: lint
	$(RUN) pytest $(ARGS)

test-slurm: .venv/slurm.stamp
	$(BIN)/python tests/slurm/run.py

benchmark: .venv/run.stamp
	$(BIN)/python benchmarks/run.py $(ARGS)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/%.stamp: pyproject.toml requirements.txt | $(BIN)/python
	$(RUN) pip install --quiet --constraint requirements.txt --editable '.$(if $(filter-out run,$*),[$*])'
	touch $@
