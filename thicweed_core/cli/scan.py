"""`thicweed scan`"""

import argparse
import logging
from pathlib import Path

from thicweed_core.analysis.prediction.api import site_batches
from thicweed_core.cli.options import add_genome_options, add_max_p, add_result, add_threads
from thicweed_core.io.tsv import tsv_rows, write_lines
from thicweed_core.results.clustering import result_files
from thicweed_core.results.guard import Outputs

log = logging.getLogger(__name__)


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add_result(parser)
    about = "sequences of any length as FASTA; or with --genome, regions (default: all of it)"
    add("input", type=Path, nargs="?", metavar="INPUT", help=about)
    add("--out", type=Path, required=True, metavar="FILE", help="the sites, as a BED file")
    add_genome_options(parser)
    add_max_p(parser)
    add_threads(parser)
    add("--quiet", action="store_true", help="print only warnings and errors")


def run(arguments: argparse.Namespace) -> None:
    out, given, genome = arguments.out, arguments.input, arguments.genome
    outputs = Outputs(out.parent, [out.name], [given, genome, *result_files(arguments.result)])
    outputs.check()
    options = arguments.cache, arguments.max_p, arguments.threads
    batches = site_batches(arguments.result, given, genome, *options, progress=not arguments.quiet)
    with outputs.staged() as staging:
        write_lines(staging / out.name, map(tsv_rows, batches))
    log.info("The sites are in %s", out)
