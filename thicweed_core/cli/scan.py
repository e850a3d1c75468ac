"""`thicweed scan`"""

import argparse
import logging
from pathlib import Path

import numpy as np

from thicweed_core.analysis.prediction.api import site_batches
from thicweed_core.cli import options
from thicweed_core.io.tsv import Columns, write_lines
from thicweed_core.results.guard import Outputs, Writer

log = logging.getLogger(__name__)


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    options.add_result(parser)
    about = "sequences of any length as FASTA; or with --genome, regions (default: all of it)"
    add("input", type=Path, nargs="?", metavar="INPUT", help=about)
    add("--out", type=Path, required=True, metavar="FILE", help="the sites, as a BED file")
    options.add_genome_options(parser)
    options.add_max_p(parser, "1e-4, or that of a short motif's best word")
    options.add_threads(parser)
    options.add_quiet(parser)


def run(arguments: argparse.Namespace) -> None:
    out, given, genome = arguments.out, arguments.input, arguments.genome
    writer = Writer("scan", [arguments.result])
    outputs = Outputs(out.parent, [out.name], writer, [given, genome], outdated=())
    settings = arguments.cache, arguments.max_p, arguments.threads
    batches = site_batches(arguments.result, given, genome, *settings, progress=not arguments.quiet)
    with outputs.staged() as staging:
        path, texts = staging / out.name, map(_bed_lines, batches)
        if out.suffix == ".gz":  # in blocks, for tabix
            from pysam import BGZFile

            with BGZFile(str(path), "wb", None) as blocks:
                for text in texts:
                    blocks.write(text.encode())
        else:
            write_lines(path, texts)
    log.info("The sites are in %s", out)


def _bed_lines(sites: Columns) -> str:
    """A sequence keeps its name, with no apostrophe, so that other tools find it in the FASTA."""
    cells = np.column_stack([np.array(column, object) for column in sites.values()])
    return "%s\t%d\t%d\t%s\t%d\t%s\t%.2f\t%.3g\t%s\t%.3f\n" * len(cells) % tuple(cells.flat)
