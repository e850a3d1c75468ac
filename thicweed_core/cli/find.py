"""`thicweed find`"""

import argparse
import logging
from dataclasses import fields
from pathlib import Path

from thicweed_core.base.errors import InputError
from thicweed_core.cli import options
from thicweed_core.cli.results import add_naming_options
from thicweed_core.finders.api import find
from thicweed_core.finders.settings import LABELS, SETTINGS, HmsSettings, PosmoSettings
from thicweed_core.motifs.database import DEFAULT_DATABASE, database_file, load_database
from thicweed_core.results.finding import finding_outputs
from thicweed_core.views.finding import fill_finding

log = logging.getLogger(__name__)

_SHARED = ("max_motifs", "seed")


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    most = f"{PosmoSettings.max_motifs}, or {HmsSettings.max_motifs} for hms"
    options.add_search_options(parser)
    add("--method", choices=SETTINGS, required=True, help="the motif finder to run")
    options.add_output_options(parser)
    add_naming_options(parser, DEFAULT_DATABASE)
    add("--max-motifs", type=int, metavar="N", help=f"most motifs to report (default: {most})")
    options.add_settings(add, [each for each in fields(HmsSettings) if each.name == "seed"])
    for method, settings in SETTINGS.items():
        add = parser.add_argument_group(LABELS[method]).add_argument
        if method == "fcmotif":
            add(
                "--control",
                type=Path,
                metavar="FASTA",
                help="sequences to contrast with (default: shuffles)",
            )
        options.add_settings(add, [each for each in fields(settings) if each.name not in _SHARED])


def run(arguments: argparse.Namespace) -> None:
    _refuse_foreign_options(arguments)
    settings = options.given_settings(arguments, SETTINGS[arguments.method])
    inputs = arguments.fasta, arguments.control, database_file(arguments.motif_database)
    plots, report = arguments.plots, arguments.report
    outputs = finding_outputs(
        arguments.out, arguments.method, arguments.fasta, inputs, plots=plots, report=report
    )
    database = load_database(arguments.motif_database)
    threads, progress = arguments.threads, not arguments.quiet
    finding = find(arguments.fasta, settings, arguments.control, threads=threads, progress=progress)
    with outputs.staged() as staging:
        fill_finding(finding, staging, database, factor=arguments.factor, plots=plots)
        if report:
            from thicweed_core.views.pages.page import write_finding_report

            write_finding_report(staging)
    log.info("Results are in %s", arguments.out)


def _refuse_foreign_options(arguments: argparse.Namespace) -> None:
    owners = {
        setting.name: (method, options.flag_of(setting))
        for method, settings in SETTINGS.items()
        for setting in fields(settings)
        if setting.name not in _SHARED
    }
    for name, (method, flag) in (owners | {"control": ("fcmotif", "--control")}).items():
        if method != arguments.method and getattr(arguments, name) is not None:
            raise InputError(f"{flag} belongs to --method {method}. Leave it out.")
