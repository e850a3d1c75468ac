"""Scans and alleles as users ask for them: whole, as DataFrames, or a batch at a time."""

import logging
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from thicweed_core.analysis.prediction.alleles import AlleleScorer, allele_table
from thicweed_core.analysis.prediction.contexts import Alleles, allele_batches
from thicweed_core.analysis.prediction.fitted import Result, fitted_of
from thicweed_core.analysis.prediction.lanes import NEVER, Lanes
from thicweed_core.analysis.prediction.scanning import SITE_COLUMNS, scan_stretches
from thicweed_core.analysis.prediction.stretches import open_stretches
from thicweed_core.base.errors import StrPath
from thicweed_core.base.parallel import Workers
from thicweed_core.base.progress import status_line

if TYPE_CHECKING:
    import pandas as pd

log = logging.getLogger(__name__)


def scan_sites(
    result: Result,
    source: StrPath | Iterable[str] | None = None,
    *,
    genome: StrPath | None = None,
    max_p: float | None = None,
    threads: int = 1,
    progress: bool = False,
) -> "pd.DataFrame":
    """List the sites of a result's motifs, with the columns of `thicweed scan`.

    Args:
        result: A clustering of the refined method, or its folder.
        source: A FASTA file or a list of DNA strings; or with `genome`, a file of regions.
        genome: Its file. Without `source`, all of it is scanned.
        max_p: The largest p-value of a site: by default 1e-4, or that of a short motif's best word.
        threads: How many to use.
        progress: Whether to show a status line on a terminal.
    """
    import pandas as pd

    batches = site_batches(result, source, genome, None, max_p, threads, progress=progress)
    tables = [pd.DataFrame(columns) for columns in batches if len(columns["start"])]
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=SITE_COLUMNS)


def score_alleles(
    result: Result, alleles: Alleles, *, genome: StrPath | None = None, max_p: float | None = None
) -> "pd.DataFrame":
    """Score genetic variants by a result's motifs, with the columns of `thicweed alleles`.

    Args:
        result: A clustering of the refined method, or its folder.
        alleles: A file that `thicweed alleles` reads, or a list of pairs of sequences.
        genome: The file of the genome, which variants with places need.
        max_p: The largest p-value of a site; by default any. It changes no effect.
    """
    import pandas as pd

    scorer = AlleleScorer(fitted_of(result), max_p)
    batches = allele_batches(alleles, genome, None, scorer.flank, scorer.least_flank)
    tables = [pd.DataFrame(allele_table(scorer, batch)) for batch in batches]
    table = pd.concat([each for each in tables if len(each)] or tables, ignore_index=True)
    return table.astype(dict.fromkeys(("start", "end", "position"), "Int64"))


def site_batches(
    result: Result,
    source: StrPath | Iterable[str] | None,
    genome: StrPath | None,
    cache: StrPath | None,
    max_p: float | None,
    threads: int,
    *,
    progress: bool,
) -> Iterator[dict[str, Any]]:
    """Yield the sites' columns. After the last, the log sets their number beside that of chance."""
    lanes, done, count = Lanes(fitted_of(result), max_p), 0, 0
    with (
        Workers(threads) as workers,
        open_stretches(source, genome, cache, lanes.is_stranded) as stretches,
        status_line(progress) as report,
    ):
        total = sum(stretch.end - stretch.start for stretch in stretches)
        for columns, bases in scan_stretches(stretches, lanes, workers):
            done, count = done + bases, count + len(columns["start"])
            report(f"{done / total:.0%} of {total:,} bases scanned, {count:,} sites")
            yield columns
    passing = np.flatnonzero(lanes.significant < NEVER)
    p_values = lanes.p_values(passing, lanes.significant[passing])
    chance = 1e6 * p_values.sum() / (1 + lanes.is_stranded)
    log.info(
        f"{count:,} sites in {total:,} bases. In DNA like the controls, chance alone "
        f"would give up to {chance:,.{2 * (chance < 10)}f} in each million."
    )
