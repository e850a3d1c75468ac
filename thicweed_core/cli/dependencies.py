"""`thicweed dependencies`"""

import argparse
import logging
from pathlib import Path

from thicweed_core.cli.results import add_output_options
from thicweed_core.finders.dependency import cluster_dependencies, describe_groups
from thicweed_core.outputs.finding import save_dependencies
from thicweed_core.stores.clustering import read_clustering
from thicweed_core.stores.guard import Outputs

log = logging.getLogger(__name__)

_TABLE, _PICTURE = "cluster_dependencies.tsv", "cluster_dependencies.png"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("results", type=Path, metavar="RESULTS", help="folder of a clustering")
    add_output_options(parser)


def run(arguments: argparse.Namespace) -> None:
    plots = not arguments.no_plots
    outputs = Outputs(arguments.out, [_TABLE, *[_PICTURE] * plots], outdated=[_PICTURE])
    outputs.check()
    maps = cluster_dependencies(read_clustering(arguments.results))
    with outputs.staged() as staging:
        save_dependencies(maps, staging / _TABLE, plots=plots)
    for name, one in maps.items():
        log.info("%-11s %s", name, describe_groups(one.groups) or "no dependent positions")
    log.info("Results are in %s", arguments.out)
