"""The options and the last step of commands that write a clustering."""

import argparse
import logging
import shutil
from collections.abc import Iterable
from pathlib import Path

from thicweed_core.base.errors import StrPath
from thicweed_core.model.result import Clustering
from thicweed_core.motifs.database import DEFAULT_DATABASE
from thicweed_core.results.clustering import PEAK_TABLE, clustering_outputs
from thicweed_core.results.folder import REPORT
from thicweed_core.results.guard import Outputs, Writer
from thicweed_core.views.clustering import fill_clustering
from thicweed_core.views.overview import overview_of

log = logging.getLogger(__name__)


def add_naming_options(parser: argparse.ArgumentParser, default: str | None) -> None:
    """`default` is the database, or None for that of an earlier run."""
    parser.add_argument(
        "--factor",
        default="",
        metavar="NAME",
        help="the immunoprecipitated protein, such as CTCF, to mark the motifs that are its own",
    )
    parser.add_argument(
        "--motif-database",
        default=default,
        metavar="DB",
        help=f"known motifs to name the results by: a release such as {DEFAULT_DATABASE}:plants, "
        f"a MEME, JASPAR, HOMER, HOCOMOCO, TRANSFAC or CIS-BP file, or none "
        f"(default: {default or 'that of the run'})",
    )


def checked_outputs(
    arguments: argparse.Namespace, writer: Writer, *inputs: StrPath | None, peaks: bool = False
) -> Outputs:
    """Call this before any work."""
    others = [REPORT] * arguments.report + [PEAK_TABLE] * peaks
    return clustering_outputs(arguments.out, writer, inputs, plots=arguments.plots, others=others)


def write_results(
    clustering: Clustering,
    outputs: Outputs,
    arguments: argparse.Namespace,
    beside: Iterable[Path] = (),
) -> None:
    """`beside` are finished files that belong in the folder too."""
    with outputs.staged() as staging:
        for path in beside:
            shutil.copyfile(path, staging / path.name)
        fill_clustering(clustering, staging, plots=arguments.plots)
        if arguments.report:
            from thicweed_core.views.pages.page import write_clustering_report

            write_clustering_report(staging)
    log.info("%s\n", overview_of(clustering))
    log.info("Results are in %s", arguments.out)
