"""`thicweed check`: find all problems of a config, its sheets and its local files at once."""

import subprocess
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from thicweed_core.base.errors import ERROR, InputError
from thicweed_core.download.addresses import is_remote, without_password
from thicweed_core.pipeline import command
from thicweed_core.pipeline.command import PROJECT_CONFIG, snakemake_command
from thicweed_core.pipeline.project.checks import check_files
from thicweed_core.pipeline.project.config_files import read_config_file, read_settings
from thicweed_core.pipeline.project.problems import Problems
from thicweed_core.pipeline.project.project import Project


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--configfile",
        metavar="FILE",
        nargs="+",
        help=f"config files to check (default: {PROJECT_CONFIG}, if here)",
    )
    add(
        "--config",
        metavar="KEY=VALUE",
        nargs="+",
        default=[],
        help="keys that override the files', as for `thicweed run`",
    )


def run(arguments: Namespace) -> None:
    root, problems = command.workflow_root(), Problems()
    named = arguments.configfile or [str(PROJECT_CONFIG)] * PROJECT_CONFIG.is_file()
    files = [root / "config/config.yaml", *(Path(command.here_or_shipped(name)) for name in named)]
    given: dict[str, Any] = {}
    for file in files:
        given |= read_config_file(file)
    given |= read_settings(arguments.config)
    project = Project(given, root, files, problems)
    check_files(project, problems)
    problems.raise_any()
    _plan_jobs(named, arguments.config)
    _summarise(project)


def _plan_jobs(config_files: list[str], settings: list[str]) -> None:
    """A dry run, for what only a stage's own rules can judge."""
    words = ["--dry-run", "--quiet"]
    words += ["--configfile", *config_files] if config_files else []
    words += ["--config", *settings] if settings else []
    done = subprocess.run(snakemake_command(words), capture_output=True, text=True)
    if done.returncode:
        raise InputError((done.stdout + done.stderr).rpartition(ERROR)[2].strip())


def _summarise(project: Project) -> None:
    inputs = project.inputs
    if project.simulated:
        print("No problems. The config names no datasets, so the simulated study would run.")
        return
    count = len(inputs.datasets)
    for id, dataset in inputs.datasets.items():
        kind = "peaks" if dataset.has_coordinates else "sequences"
        facts = {
            kind: ", ".join(map(without_password, dataset.peaks)),
            "factor": dataset.factor,
            "cell": dataset.cell,
            "control": dataset.control,
            "comparison": dataset.comparison,
            "condition": dataset.condition,
            "tracks": ", ".join(inputs.tracks_for(id)),
        }
        print(dataset.name, *(f"  {key}: {fact}" for key, fact in facts.items() if fact), sep="\n")
    print(f"No problems in {count} data set{'s' * (count != 1)}.")
    wanted = dict.fromkeys(s for dataset in inputs.datasets for s in inputs.sources_for(dataset))
    if remote := [without_password(source) for source in wanted if is_remote(source)]:
        print("Not checked, as they are downloaded when the cache lacks them:", *remote, sep="\n  ")
