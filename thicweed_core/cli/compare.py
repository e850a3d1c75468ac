"""`thicweed compare`"""

import argparse
import logging
from pathlib import Path

from thicweed_core.analysis.comparison import answer
from thicweed_core.analysis.comparison.api import compare
from thicweed_core.cli.options import add_folder_options
from thicweed_core.results.folder import REPORT
from thicweed_core.views.pages.comparison import comparison_outputs, write_comparison

log = logging.getLogger(__name__)


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folders", type=Path, nargs="+", metavar="RESULT", help="folders of finished runs")
    add_folder_options(parser)
    add("--names", nargs="+", metavar="NAME", help="one for each folder (default: the folders')")
    about = "one for each folder; those with the same are repeats, whose spread then counts"
    add("--conditions", nargs="+", metavar="NAME", help=about)
    add("--no-plots", dest="plots", action="store_false", help="skip the figure")


def run(arguments: argparse.Namespace) -> None:
    comparison_outputs(arguments.out, arguments.folders, plots=arguments.plots)  # which may refuse
    found = compare(arguments.folders, names=arguments.names, conditions=arguments.conditions)
    write_comparison(found, arguments.out, plots=arguments.plots)
    findings = [f"{heading}: {text}" for heading, text in answer.findings(found).items()]
    log.info("%s", "\n".join([answer.headline(found), *findings, answer.caveats(found)[0]]))
    for note in found.notes:
        log.warning("%s", note)
    log.info("Results are in %s. Open %s first.", arguments.out, REPORT)
