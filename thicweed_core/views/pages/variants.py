"""A study's verdicts on genetic variants: two tables and a page."""

from collections.abc import Sequence
from pathlib import Path

from thicweed_core.analysis.prediction.alleles import pairs_of
from thicweed_core.analysis.prediction.contexts import allele_batches
from thicweed_core.analysis.prediction.study import Study
from thicweed_core.base.errors import StrPath
from thicweed_core.base.parallel import Workers
from thicweed_core.views.pages.display import Files
from thicweed_core.views.pages.render import render


def write_variants(
    study: Study,
    variants: StrPath,
    genome: StrPath | None,
    cache: StrPath | None,
    paths: Sequence[StrPath],
    threads: int,
) -> None:
    """`paths` are those of the verdicts, their details and the page."""
    verdicts, details, page = map(Path, paths)
    with Workers(threads) as workers:
        study.write(
            allele_batches(variants, genome, cache, *study.flanks), verdicts, details, workers
        )
    rows = [
        (each, scorer.lined_up(pairs_of([each.context])))
        for each in study.leading
        if (scorer := each.source.scorer)
    ]
    tables = verdicts, details
    render(page, "variants.html", Files(page.parent, ()), study=study, rows=rows, tables=tables)
