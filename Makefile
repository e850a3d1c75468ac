PYTHON ?= python3
CORES ?= 2
SLOW ?= install or paper or faults or slurm
ACTIVATE = . .venv/bin/activate

.PHONY: install demo test test-slow lint versions

install: .venv/installed

.venv/installed: pyproject.toml constraints.txt
	@$(PYTHON) envs/supported.py
	test -x .venv/bin/python || $(PYTHON) -m venv .venv
	.venv/bin/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt \
		--editable '.[dev,slurm]' >.venv/pip.log 2>&1 || .venv/bin/python envs/supported.py .venv/pip.log
	touch $@

demo: install
	$(ACTIVATE) && thicweed run --cores $(CORES)

test: install
	$(ACTIVATE) && pytest --numprocesses $(CORES) --dist loadfile

test-slow: install
	$(ACTIVATE) && pytest --numprocesses $(CORES) -m '$(SLOW)'

versions: install
	$(ACTIVATE) && THICWEED_RENEW_VERSIONS=1 pytest tests/workflow/test_versions.py

lint: install
	$(ACTIVATE) && ruff check . && ruff format --check . && mypy
	$(ACTIVATE) && snakefmt --check Snakefile workflow
