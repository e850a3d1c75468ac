"""`thicweed dependencies`"""

import argparse
import logging
from pathlib import Path

from thicweed_core.cli.options import add_output_options
from thicweed_core.finders.dependency import cluster_dependencies, describe_groups
from thicweed_core.results.clustering import read_clustering
from thicweed_core.results.folder import REPORT, kind_of_run
from thicweed_core.results.guard import Outputs, Writer
from thicweed_core.views.finding import save_dependencies

log = logging.getLogger(__name__)

_TABLE, _PICTURE = "cluster_dependencies.tsv", "cluster_dependencies.png"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("results", type=Path, metavar="RESULTS", help="folder of a clustering")
    add_output_options(parser)


def run(arguments: argparse.Namespace) -> None:
    plots, report = arguments.plots, arguments.report
    page = _page_name(arguments.out)
    names = [_TABLE, *[_PICTURE] * plots, *[page] * report]
    outputs = Outputs(arguments.out, names, Writer("dependencies", [arguments.results]))
    clustering = read_clustering(arguments.results)
    maps = cluster_dependencies(clustering)
    with outputs.staged() as staging:
        save_dependencies(maps, staging / _TABLE, plots=plots, clustering=clustering)
        if report:
            from thicweed_core.views.pages.page import write_dependency_report

            write_dependency_report(staging / page, clustering, maps, staging / _TABLE)
    for name, one in maps.items():
        log.info("%-11s %s", name, describe_groups(one.groups) or "no dependent positions")
    log.info("Results are in %s", arguments.out)


def _page_name(folder: Path) -> str:
    """report.html, unless that name belongs to other results in the folder."""
    taken = kind_of_run(folder) or any(map(kind_of_run, folder.glob("*/")))
    return "cluster_dependencies.html" if taken else REPORT
