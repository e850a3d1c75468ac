"""`thicweed check`: find all problems of a config, its sheets and its local files at once."""

import subprocess
from argparse import ArgumentParser, Namespace
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

from thicweed_core.base.errors import InputError
from thicweed_core.download.addresses import without_password
from thicweed_core.project.checks import check_files
from thicweed_core.project.job import ERROR_PREFIXES
from thicweed_core.project.problems import Problems
from thicweed_core.project.project import Project, read_project
from thicweed_core.project.shipped import (
    PROJECT_CONFIG,
    here_or_shipped,
    snakemake_command,
    workflow_root,
)
from thicweed_core.project.sources import is_remote


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--configfile", metavar="FILE", nargs="+", help=f"(default: {PROJECT_CONFIG}, if here)")
    add("--config", metavar="KEY=VALUE", nargs="+", default=[], help="as for `thicweed run`")


def run(arguments: Namespace) -> None:
    root, problems = workflow_root(), Problems()
    named = arguments.configfile or [str(PROJECT_CONFIG)] * PROJECT_CONFIG.is_file()
    files = [root / "config/config.yaml", *(Path(here_or_shipped(name)) for name in named)]
    given: dict[str, Any] = {}
    for file in files:
        given |= _read_config(file)
    given |= dict(map(_setting, arguments.config))
    project = read_project(given, root, files, problems)
    check_files(project, problems)
    problems.raise_any()
    _plan_jobs(named, arguments.config)
    _summarise(project)


def _read_config(path: Path) -> dict[str, Any]:
    try:
        config = yaml.safe_load(path.read_bytes())
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        message = "is not YAML. Write a `key: value` on each line, with no tabs."
        raise InputError(message, path, mark and mark.line + 1) from None
    if not isinstance(config, dict):
        raise InputError("holds no keys. Write a `key: value` on each line.", path)
    return config


def _setting(word: str) -> tuple[str, Any]:
    """Guess the value's type as Snakemake does."""
    key, equals, text = word.partition("=")
    if not equals:
        raise InputError(f"--config has {word!r}. Write KEY=VALUE, with no spaces.")
    for parse in (int, float, lambda text: yaml.load(text, yaml.BaseLoader)):
        with suppress(ValueError, yaml.YAMLError):
            return key, parse(text)
    return key, text


def _plan_jobs(config_files: list[str], settings: list[str]) -> None:
    """A dry run, for what only a stage's own rules can judge."""
    words = ["--dry-run", "--quiet"]
    words += ["--configfile", *config_files] if config_files else []
    words += ["--config", *settings] if settings else []
    done = subprocess.run(snakemake_command(words), capture_output=True, text=True)
    if done.returncode:
        raise InputError((done.stdout + done.stderr).rpartition(ERROR_PREFIXES[0])[2].strip())


def _summarise(project: Project) -> None:
    inputs = project.inputs
    if project.simulated:
        print("No problems. The config names no datasets, so the simulated study would run.")
        return
    count = len(inputs.datasets)
    print(f"No problems in {count} data set{'s' * (count != 1)}.")
    wanted = dict.fromkeys(s for dataset in inputs.datasets for s in inputs.sources_for(dataset))
    if remote := [without_password(source) for source in wanted if is_remote(source)]:
        print("Not checked, as they are downloaded when the cache lacks them:", *remote, sep="\n  ")
