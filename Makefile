PYTHON ?= python3
CORES ?= 2
ACTIVATE = . .venv/bin/activate

.PHONY: install demo test lint

install: .venv/installed

.venv/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "thicweed needs Python 3.11 or later: run make PYTHON=python3.11")'
	test -x .venv/bin/python || $(PYTHON) -m venv .venv
	.venv/bin/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable '.[dev,slurm]'
	touch $@

demo: install
	$(ACTIVATE) && snakemake --cores $(CORES)

test: install
	$(ACTIVATE) && pytest --numprocesses $(CORES) --dist loadfile

lint: install
	$(ACTIVATE) && ruff check . && ruff format --check . && mypy
	$(ACTIVATE) && snakefmt --check Snakefile workflow
