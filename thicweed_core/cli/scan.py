"""`thicweed scan`"""

import argparse
import logging
import re
from pathlib import Path

from thicweed_core.analysis.prediction.api import site_batches
from thicweed_core.cli.options import add_genome_options, add_max_p, add_result, add_threads
from thicweed_core.io.tsv import Columns, tsv_rows, write_lines
from thicweed_core.results.guard import Outputs, Writer

log = logging.getLogger(__name__)


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add_result(parser)
    about = "sequences of any length as FASTA; or with --genome, regions (default: all of it)"
    add("input", type=Path, nargs="?", metavar="INPUT", help=about)
    add("--out", type=Path, required=True, metavar="FILE", help="the sites, as a BED file")
    add_genome_options(parser)
    add_max_p(parser, "1e-4, or that of a short motif's best word")
    add_threads(parser)
    add("--quiet", action="store_true", help="print only warnings and errors")


def run(arguments: argparse.Namespace) -> None:
    out, given, genome = arguments.out, arguments.input, arguments.genome
    writer = Writer("scan", [arguments.result])
    outputs = Outputs(out.parent, [out.name], writer, [given, genome], outdated=())
    outputs.check()
    options = arguments.cache, arguments.max_p, arguments.threads
    batches = site_batches(arguments.result, given, genome, *options, progress=not arguments.quiet)
    with outputs.staged() as staging:
        write_lines(staging / out.name, map(_bed_lines, batches))
    log.info("The sites are in %s", out)


def _bed_lines(sites: Columns) -> str:
    """A sequence keeps its name, with no apostrophe, so that other tools find it in the FASTA."""
    return re.sub(r"(?m)^'(?!\t)", "", tsv_rows(sites))
