"""The config's variants against every data set: a job for each, and one that joins them."""

import logging
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from thicweed_core.analysis.prediction.alleles import AlleleScorer, allele_columns
from thicweed_core.analysis.prediction.api import allele_batches
from thicweed_core.analysis.prediction.fitted import fitted_of
from thicweed_core.analysis.prediction.lanes import Lanes
from thicweed_core.base.errors import StrPath
from thicweed_core.base.regions import split_region
from thicweed_core.io.alleles import Allele
from thicweed_core.io.tsv import read_tsv, write_batches
from thicweed_core.model.repeats import MOTIF
from thicweed_core.results.folder import OWN
from thicweed_core.results.private import read_private, write_private
from thicweed_core.sequences.names import match_chromosome

log = logging.getLogger(__name__)

_OF_DATASET = ("dataset", "factor", "cell")
_OF_SITE = ("in_peak", "change", "effect", "p_value", "cluster", "label", "own", "site", "strand")


def save_changes(folder: Path, variants: str, genome: str, cache: StrPath, out: StrPath) -> None:
    """Keep the alleles that touch a site or lie in a peak, by their numbers in the file."""
    fitted, peaks = fitted_of(folder), _Peaks(folder / "peaks.tsv")
    has_motif, rows, done = any(each.kind == MOTIF for each in fitted.motifs), [], 0
    scorer = AlleleScorer(Lanes(fitted)) if has_motif else None
    own = {each.motif.id: OWN[each.own] for each in fitted.motifs}
    for batch in allele_batches(variants, genome, cache, scorer.flank if scorer else 0):
        columns: dict[str, Any] = defaultdict(lambda: [None] * len(batch))  # noqa: B023
        columns |= allele_columns(scorer, batch) if scorer else {}
        columns["in_peak"] = [OWN[peaks.hold(context.allele)] for context in batch]
        columns["own"] = list(map(own.get, columns["cluster"]))
        for row, (in_peak, site) in enumerate(
            zip(columns["in_peak"], columns["site"], strict=True)
        ):
            if site or in_peak == OWN[True]:
                rows.append((done + row, *(_plain(columns[name][row]) for name in _OF_SITE)))
        done += len(batch)
    write_private(out, rows)


def save_variant_table(
    variants: str,
    genome: str,
    cache: StrPath,
    datasets: Sequence[tuple[Mapping[str, str], str]],
    out: StrPath,
) -> None:
    """Each data set comes with the file of `save_changes`. An allele that none has gets one row."""
    found: dict[int, list[tuple]] = defaultdict(list)
    for dataset, path in datasets:
        names = dataset["name"], dataset["factor"] or None, dataset["cell"] or None
        for number, *cells in read_private(path):
            found[number].append((*names, *cells))
    nothing = [(None,) * len(_OF_DATASET + _OF_SITE)]
    header = ("id", "chrom", "position", "ref", "alt", "status", *_OF_DATASET, *_OF_SITE)

    def tables() -> Iterator[dict[str, Any]]:
        done = 0
        for batch in allele_batches(variants, genome, cache, 0):
            rows = [
                (*_described(context.allele), context.status, *cells)
                for number, context in enumerate(batch, done)
                for cells in found.pop(number, nothing)
            ]
            done += len(batch)
            yield dict(zip(header, zip(*rows, strict=True), strict=True))

    write_batches(out, tables())


def _plain(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else value


def _described(allele: Allele) -> tuple:
    name, ref, alt, chrom, position = allele
    return (name, chrom, position, ref, alt) if chrom else (name, None, None, None, None)


class _Peaks:
    """Every peak that was read, kept or not: its called span, and the sequence cut for it."""

    def __init__(self, path: Path) -> None:
        table, spans = read_tsv(path), defaultdict(list)
        for chrom, start, end, name in zip(
            *(table[key] for key in ("chrom", "start", "end", "id")), strict=True
        ):
            if start.isdecimal():
                spans[chrom].append((int(start), int(end)))
            if region := split_region(name):
                spans[chrom if start.isdecimal() else region.chrom].append(region[1:3])
        self.edges: dict[str, tuple[NDArray, NDArray]] = {}
        for chrom, own in spans.items():
            starts, ends = np.array(sorted(own)).T
            self.edges[chrom] = starts, np.maximum.accumulate(ends)

    def hold(self, allele: Allele) -> bool | None:
        """Whether its REF overlaps one; None if either has no place."""
        if not (self.edges and allele.chrom):
            return None
        if not (chrom := match_chromosome(allele.chrom, self.edges)):
            return False
        starts, ends = self.edges[chrom]
        before = starts.searchsorted(allele.position - 1 + len(allele.ref))
        return bool(before and ends[before - 1] >= allele.position)
