"""`thicweed recluster`"""

import argparse
from pathlib import Path

from thicweed_core.annotation.naming import name_clusters
from thicweed_core.base.errors import InputError
from thicweed_core.cli.options import add_output_options
from thicweed_core.cli.results import add_naming_options, checked_outputs, write_results
from thicweed_core.model.api import recluster
from thicweed_core.motifs.database import DEFAULT_DATABASE, database_file
from thicweed_core.results.clustering import read_clustering
from thicweed_core.results.guard import Writer


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="RESULTS", help="folder of a finished run")
    parser.add_argument(
        "--max-clusters", type=int, required=True, metavar="N", help="most clusters to keep"
    )
    add_output_options(parser)
    add_naming_options(parser, None)


def run(arguments: argparse.Namespace) -> None:
    if arguments.out.resolve() == arguments.folder.resolve():
        message = "would lose the clusters that it holds. Give another folder as --out."
        raise InputError(message, arguments.folder)
    found = read_clustering(arguments.folder)
    used = str(found.database["source"]) if found.database else DEFAULT_DATABASE
    database = arguments.motif_database or used
    inputs = [*(given["path"] for given in found.inputs), database_file(database)]
    outputs = checked_outputs(arguments, Writer("recluster", [arguments.folder]), *inputs)
    fewer = recluster(found, max_clusters=arguments.max_clusters)
    factor = arguments.factor or found.factor
    write_results(name_clusters(fewer, database, factor=factor), outputs, arguments)
