"""`thicweed alleles`"""

import argparse
import logging
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from thicweed_core.analysis.prediction.alleles import CHANGES, AlleleScorer, allele_table
from thicweed_core.analysis.prediction.contexts import Context, allele_batches
from thicweed_core.analysis.prediction.fitted import fitted_of
from thicweed_core.analysis.prediction.study import Study
from thicweed_core.base.errors import InputError
from thicweed_core.base.progress import status_line
from thicweed_core.cli.options import add_genome_options, add_max_p, add_quiet, add_threads
from thicweed_core.io.tsv import write_batches
from thicweed_core.results.clustering import MODEL
from thicweed_core.results.folder import kind_of_run
from thicweed_core.results.guard import Outputs, Writer

log = logging.getLogger(__name__)

MOST_DRAWN = 50


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    about = "folder of a finished run; or of a whole study, for one verdict on each variant"
    add("result", type=Path, metavar="RESULT", help=about)
    about = "a list of variants, with --genome; or a table of id, ref_sequence and alt_sequence"
    add("input", type=Path, metavar="INPUT", help=about)
    add(
        "--out", type=Path, required=True, metavar="FILE", help="a table with a row for each allele"
    )
    add_genome_options(parser)
    add_max_p(parser, "any")
    add_threads(parser)
    about = "draw this variant under the logo, in a PNG named like --out; give it once for each"
    add("--draw", action="append", default=[], metavar="ID", help=about)
    add_quiet(parser)


def run(arguments: argparse.Namespace) -> None:
    out, result, wanted = arguments.out, arguments.result, set(arguments.draw)
    folders = [path.parent for path in result.glob(f"[!.]*/{MODEL}") if not kind_of_run(result)]
    if len(wanted) > MOST_DRAWN * (not folders):
        raise InputError(f"--draw takes up to {MOST_DRAWN} variants, and one data set's folder.")
    stem = out.name.removesuffix(".gz").removesuffix(".tsv")
    others = [f"{stem}.details.tsv", f"{stem}.html"] if folders else [f"{stem}.png"] * bool(wanted)
    names, given, genome = [out.name, *others], arguments.input, arguments.genome
    outputs = Outputs(out.parent, names, Writer("alleles", [result]), [given, genome], outdated=())
    with outputs.staged() as staging:
        paths = [staging / name for name in names]
        if folders:
            from thicweed_core.views.pages.variants import write_variants

            study = Study(folders, arguments.max_p)
            write_variants(study, given, genome, arguments.cache, paths, arguments.threads)
        changes = study.changes if folders else _score(arguments, wanted, paths)
    log.info("Sites: %s.", ", ".join(f"{changes[change]:,} {change}" for change in CHANGES[2:]))
    log.info("The results are in %s", ", ".join(str(out.parent / name) for name in names))


def _score(arguments: argparse.Namespace, wanted: set[str], paths: list[Path]) -> Counter[str]:
    scorer = AlleleScorer(fitted_of(arguments.result), arguments.max_p)
    given, chosen, changes = arguments.input, list[Context](), Counter[str]()

    def tables() -> Iterator[dict[str, Any]]:
        with status_line(not arguments.quiet) as report:
            flanks = scorer.flank, scorer.least_flank
            for batch in allele_batches(given, arguments.genome, arguments.cache, *flanks):
                chosen.extend(each for each in batch if each.allele.id in wanted)
                yield (columns := allele_table(scorer, batch))
                changes.update(columns["change"])
                report(f"{changes.total():,} alleles")

    write_batches(paths[0], tables())
    if absent := sorted(wanted - {each.allele.id for each in chosen}):
        raise InputError(f"has no variant {absent[0]!r} to draw. Give an id of the table.", given)
    if chosen:
        from thicweed_core.views.plots.alleles import alleles_sheet  # matplotlib is slow to import

        alleles_sheet(scorer, chosen[: 4 * MOST_DRAWN]).save(paths[1:])
    return changes
