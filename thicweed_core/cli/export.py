"""`thicweed export`: a data set's peaks as the next tool wants them."""

import argparse
import logging
from pathlib import Path

from thicweed_core.base.errors import InputError
from thicweed_core.cli.options import add_folder_options
from thicweed_core.results.clustering import read_clustering
from thicweed_core.results.guard import Outputs, Writer
from thicweed_core.views.export import FILES, write_export
from thicweed_core.views.pages.digest import stored_tss

log = logging.getLogger(__name__)


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", type=Path, metavar="RESULT", help="folder of one data set's results")
    add_folder_options(parser)
    add(
        "--distance",
        type=int,
        default=10_000,
        metavar="BP",
        help="list a peak's nearest gene if its TSS is this near the summit (default: %(default)s)",
    )


def run(arguments: argparse.Namespace) -> None:
    folder = arguments.folder
    if arguments.distance < 0:
        raise InputError(f"--distance is {arguments.distance}. Give a number of bases from 0.")
    outputs = Outputs(arguments.out, FILES, Writer("export", [folder]))
    clustering, tss = read_clustering(folder), stored_tss(folder)
    peaks = next(folder.glob("peaks.tsv"), None)
    with outputs.staged() as staging:
        write_export(clustering, staging, peaks=peaks, tss=tss, distance=arguments.distance)
    log.info("The export is in %s", arguments.out)
