"""`thicweed recluster`"""

import argparse
from pathlib import Path

from thicweed_core import InputError, read_clustering, recluster
from thicweed_core.cli.results import add_output_options, write_results


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="RESULTS", help="folder of a finished run")
    parser.add_argument(
        "--max-clusters", type=int, required=True, metavar="N", help="most clusters to keep"
    )
    add_output_options(parser)


def run(arguments: argparse.Namespace) -> None:
    if arguments.out.resolve() == arguments.folder.resolve():
        message = "would lose the clusters that it holds. Give another folder as --out."
        raise InputError(message, arguments.folder)
    fewer = recluster(read_clustering(arguments.folder), max_clusters=arguments.max_clusters)
    write_results(fewer, arguments)
