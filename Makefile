# make              the full replication (pass Snakemake arguments as ARGS="…")
# make resume       the same, after a run was killed
# make lint         install the test tools, and check the layout and the types
# make test         lint, types, tests and the smoke run
# make test-full    the full replication, against the verdicts and numbers in the docs
# make test-slurm   the smoke run through a throw-away Slurm; needs root
# make benchmark    the ratios in docs/performance.md
#
# PYTHON=python3.12 chooses the interpreter of .venv.

BIN := .venv/bin
# As modules, because a script's #! line cannot hold a path with spaces everywhere.
RUN := $(BIN)/python -m
# Building these takes long, and needs compilers and libraries that few machines have.
NEVER_BUILT := numpy,scipy,pandas,matplotlib,h5py

# Without bytecode, every job would compile the library again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: all resume lint test test-full test-slurm benchmark always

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

# One thread each, because the tests already fill the cores.
test: lint
	OPENBLAS_NUM_THREADS=1 $(RUN) pytest --numprocesses auto --maxprocesses 4 --dist loadgroup $(ARGS)

test-full: .venv/test.stamp
	$(RUN) pytest tests/test_replication.py $(ARGS)

test-slurm: .venv/slurm.stamp
	$(BIN)/python tests/slurm/run.py

benchmark: .venv/run.stamp
	$(BIN)/python benchmarks/run.py $(ARGS)

# The script leaves a sound environment alone, and this file's date with it.
.venv/pyvenv.cfg: always
	@'$(or $(PYTHON),python3)' workflow/make_venv.py $(if $(PYTHON),--this-one)

.venv/%.stamp: pyproject.toml requirements.txt .venv/pyvenv.cfg
	$(RUN) pip install --quiet --constraint requirements.txt --only-binary $(NEVER_BUILT) \
		--editable '.$(if $(filter-out run,$*),[$*])'
	touch $@
