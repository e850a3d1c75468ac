"""`thicweed find`"""

import argparse
import logging
from dataclasses import Field, fields
from pathlib import Path
from typing import Any

from thicweed_core.base.errors import InputError
from thicweed_core.base.parallel import available_cores
from thicweed_core.cli.results import add_naming_options, add_output_options
from thicweed_core.finders.api import find
from thicweed_core.finders.settings import LABELS, SETTINGS, HmsSettings, PosmoSettings
from thicweed_core.motifs.database import DEFAULT_DATABASE, database_file, load_database
from thicweed_core.outputs.finding import fill_finding
from thicweed_core.stores.finding import finding_outputs

log = logging.getLogger(__name__)

_SHARED = ("max_motifs", "seed")


def configure(parser: argparse.ArgumentParser) -> None:
    add, most = (
        parser.add_argument,
        f"{PosmoSettings.max_motifs}, or {HmsSettings.max_motifs} for hms",
    )
    add("fasta", type=Path, metavar="FASTA", help="one sequence per peak, centred on its summit")
    add("--method", choices=SETTINGS, required=True, help="the motif finder to run")
    add_output_options(parser)
    add_naming_options(parser, DEFAULT_DATABASE)
    add("--max-motifs", type=int, metavar="N", help=f"most motifs to report (default: {most})")
    add(
        "--seed",
        type=int,
        metavar="S",
        help=f"seed of all random choices (default: {HmsSettings.seed})",
    )
    cores = available_cores()
    add(
        "--threads",
        type=int,
        default=cores,
        metavar="N",
        help=f"threads to use; they change no result (default: {cores})",
    )
    for method, settings in SETTINGS.items():
        add = parser.add_argument_group(LABELS[method]).add_argument
        if method == "fcmotif":
            add(
                "--control",
                type=Path,
                metavar="FASTA",
                help="sequences to contrast with (default: shuffles)",
            )
        for setting in fields(settings):
            if setting.name not in _SHARED:
                add(_flag(setting), dest=setting.name, default=None, **_options(setting))


def run(arguments: argparse.Namespace) -> None:
    _refuse_foreign_options(arguments)
    names = [setting.name for setting in fields(SETTINGS[arguments.method])]
    given = {name: value for name in names if (value := getattr(arguments, name)) is not None}
    settings = SETTINGS[arguments.method](**given)
    inputs = arguments.fasta, arguments.control, database_file(arguments.motif_database)
    plots, report = not arguments.no_plots, arguments.report
    outputs = finding_outputs(arguments.out, arguments.method, inputs, plots=plots, report=report)
    outputs.check()
    database = load_database(arguments.motif_database)
    threads, progress = arguments.threads, not arguments.quiet
    finding = find(arguments.fasta, settings, arguments.control, threads=threads, progress=progress)
    with outputs.staged() as staging:
        fill_finding(finding, staging, database, factor=arguments.factor, plots=plots)
        if report:
            from thicweed_core.report.page import write_finding_report

            write_finding_report(staging)
    log.info("Results are in %s", arguments.out)


def _flag(setting: Field) -> str:
    return ("--no-" if setting.type is bool else "--") + setting.name.replace("_", "-")


def _options(setting: Field) -> dict[str, Any]:
    if setting.type is bool:
        return {"action": "store_false", "help": f"do not {setting.metadata['help']}"}
    options = {"help": f"{setting.metadata['help']} (default: {setting.default})"}
    if setting.type is str:
        return options | {"choices": setting.metadata["choices"]}
    return options | {"type": setting.type, "metavar": "N" if setting.type is int else "X"}


def _refuse_foreign_options(arguments: argparse.Namespace) -> None:
    owners = {
        setting.name: (method, _flag(setting))
        for method, settings in SETTINGS.items()
        for setting in fields(settings)
        if setting.name not in _SHARED
    }
    for name, (method, flag) in (owners | {"control": ("fcmotif", "--control")}).items():
        if method != arguments.method and getattr(arguments, name) is not None:
            raise InputError(f"{flag} belongs to --method {method}. Leave it out.")
