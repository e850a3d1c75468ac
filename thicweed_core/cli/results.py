"""The options and the last step of commands that write a clustering."""

import argparse
import logging
from pathlib import Path

from thicweed_core.base.errors import StrPath
from thicweed_core.clustering.result import Clustering
from thicweed_core.motifs.database import DEFAULT_DATABASE
from thicweed_core.outputs.clustering import fill_clustering
from thicweed_core.stores.clustering import clustering_outputs
from thicweed_core.stores.guard import Outputs

log = logging.getLogger(__name__)


def add_output_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="result folder")
    parser.add_argument("--quiet", action="store_true", help="print only warnings and errors")
    parser.add_argument("--no-plots", action="store_true", help="skip the pictures")
    parser.add_argument("--report", action="store_true", help="also write DIR/report.html")


def add_database_option(parser: argparse.ArgumentParser, default: str | None) -> None:
    parser.add_argument(
        "--motif-database",
        default=default,
        metavar="DB",
        help=f"known motifs to name the results by: a release such as {DEFAULT_DATABASE}:plants, "
        f"a MEME, JASPAR, HOMER, HOCOMOCO, TRANSFAC or CIS-BP file, or none "
        f"(default: {default or 'that of the run'})",
    )


def checked_outputs(arguments: argparse.Namespace, *inputs: StrPath | None) -> Outputs:
    """Call this before any work."""
    plots, report = not arguments.no_plots, arguments.report
    outputs = clustering_outputs(arguments.out, inputs, plots=plots, report=report)
    outputs.check()
    return outputs


def write_results(clustering: Clustering, outputs: Outputs, arguments: argparse.Namespace) -> None:
    with outputs.staged() as staging:
        fill_clustering(clustering, staging, plots=not arguments.no_plots)
        if arguments.report:
            from thicweed_core.report.page import write_clustering_report

            write_clustering_report(staging)
    for cluster in clustering.clusters:
        flag = "" if cluster.kind == "motif" else f"  ({cluster.kind})"
        name = f"  like {cluster.match.name}" if cluster.match else ""
        log.info("%4d %9d  %s%s", cluster.number, cluster.size, cluster.core.consensus, name + flag)
    if unplaced := len(clustering.members(0)):
        log.info("%4d %9d  no motif", 0, unplaced)
    log.info("Results are in %s", arguments.out)
