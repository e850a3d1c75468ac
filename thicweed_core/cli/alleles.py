"""`thicweed alleles`"""

import argparse
import logging
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from thicweed_core.analysis.prediction.alleles import allele_columns
from thicweed_core.analysis.prediction.api import allele_batches, scorer_of
from thicweed_core.analysis.prediction.contexts import Context
from thicweed_core.base.errors import InputError
from thicweed_core.base.progress import status_line
from thicweed_core.cli.options import add_genome_options, add_max_p, add_result
from thicweed_core.io.tsv import write_batches
from thicweed_core.results.guard import Outputs, Writer

log = logging.getLogger(__name__)

MOST_DRAWN = 50


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add_result(parser)
    about = "a VCF file, with --genome; or a table of id, ref_sequence and alt_sequence"
    add("input", type=Path, metavar="INPUT", help=about)
    add(
        "--out", type=Path, required=True, metavar="FILE", help="a table with a row for each allele"
    )
    add_genome_options(parser)
    add_max_p(parser)
    about = "draw this variant under the logo, in a PNG named like --out; give it once for each"
    add("--draw", action="append", default=[], metavar="ID", help=about)
    add("--quiet", action="store_true", help="print only warnings and errors")


def run(arguments: argparse.Namespace) -> None:
    out, wanted, given = arguments.out, set(arguments.draw), arguments.input
    picture = f"{out.name.removesuffix('.gz').removesuffix('.tsv')}.png"
    if len(wanted) > MOST_DRAWN:
        raise InputError(f"{len(wanted)} variants are too many to draw. Give up to {MOST_DRAWN}.")
    names, writer = [out.name, *[picture] * bool(wanted)], Writer("alleles", [arguments.result])
    outputs = Outputs(out.parent, names, writer, [given, arguments.genome], outdated=())
    outputs.check()
    scorer = scorer_of(arguments.result, arguments.max_p)
    chosen, changes = list[Context](), Counter[str]()

    def tables() -> Iterator[dict[str, Any]]:
        with status_line(not arguments.quiet) as report:
            for batch in allele_batches(given, arguments.genome, arguments.cache, scorer.flank):
                chosen.extend(each for each in batch if each.allele.id in wanted)
                yield (columns := allele_columns(scorer, batch))
                changes.update(columns["change"])
                report(f"{changes.total():,} alleles")

    with outputs.staged() as staging:
        write_batches(staging / out.name, tables())
        if absent := sorted(wanted - {each.allele.id for each in chosen}):
            raise InputError(
                f"has no variant {absent[0]!r} to draw. Give an id of the table.", given
            )
        if chosen:
            from thicweed_core.views.plots.alleles import (
                draw_alleles,  # matplotlib is slow to import
            )

            draw_alleles(scorer, chosen[: 4 * MOST_DRAWN], staging / picture)
    counts = (
        f"{changes[change]:,} {change}" for change in ("lost", "weaker", "gained", "stronger")
    )
    log.info("Sites: %s.", ", ".join(counts))
    log.info("The effects are in %s%s", out, f", and drawn in {picture}" * bool(chosen))
