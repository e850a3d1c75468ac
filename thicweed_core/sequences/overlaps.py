"""Windows that overlap one another, or a blacklist. `Positions` are of one chromosome."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from itertools import compress
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.base.regions import Region, parse_region
from thicweed_core.base.sequences import Sequences
from thicweed_core.io.fasta import read_fasta

log = logging.getLogger(__name__)

Positions = NDArray[np.int64]
Spans = Mapping[str, Sequence[tuple[int, int]]]  # starts and ends, by chromosome


def merged_centres(summits: Positions, flank: int) -> Positions:
    """For each summit, the centre of the region that its chain of overlapping windows covers."""
    first, last = stretch_around(summits, np.c_[summits, summits + 2 * flank - 1])
    return (first + last + 1) // 2 - flank


def touches(starts: Positions, ends: Positions, regions: Positions) -> NDArray[np.bool_]:
    """Whether each window shares a base with any of `regions`, a row of start and end each."""
    regions = regions[np.argsort(regions[:, 0])]
    furthest = np.r_[-1, np.maximum.accumulate(regions[:, 1])]
    return furthest[np.searchsorted(regions[:, 0], ends)] > np.maximum(starts, 0)


def blacklisted(windows: Sequence[Region], regions: Spans) -> list[bool]:
    """Whether each window shares a base with a region of its chromosome."""
    chroms, hit = np.array([w.chrom for w in windows]), np.zeros(len(windows), np.bool_)
    spans = np.array([(w.start, w.end) for w in windows]).reshape(-1, 2)
    for chrom in regions.keys() & set(chroms.tolist()):
        own = np.array([(start, max(end, start + 1)) for start, end in regions[chrom]])
        rows = chroms == chrom
        hit[rows] = touches(spans[rows, 0], spans[rows, 1], own)
    return hit.tolist()


def regions_of(sequences: Sequences) -> dict[int, Region]:
    """By row, for those whose ids name a region."""
    regions = map(parse_region, sequences.ids, sequences.lengths.tolist())
    return {row: region for row, region in enumerate(regions) if region}


def spans_of(regions: Iterable[tuple]) -> Spans:
    """Each region begins with its chromosome, start and end."""
    spans: dict[str, list[tuple[int, int]]] = {}
    for chrom, start, end, *_ in regions:
        spans.setdefault(chrom, []).append((start, end))
    return spans


def unbound(control: StrPath, peaks: StrPath) -> StrPath | Sequences:
    """A file of controls as it is, or else those of its sequences that overlap no peak."""
    if not (Path(control).is_file() and Path(peaks).is_file()):  # a pipe can be read only once
        return control
    if not (regions := regions_of(controls := read_fasta(control))):
        return control
    taken = spans_of(regions_of(read_fasta(peaks)).values())
    if not (bound := list(compress(regions, blacklisted(list(regions.values()), taken)))):
        return control
    if len(bound) == len(controls):
        raise InputError("every control overlaps a peak. Give other regions, or none.", control)
    log.warning(f"{control}: {len(bound):,} controls overlap a peak, and are left out.")
    return controls.take(np.delete(np.arange(len(controls)), bound))


def repeated_places(sequences: Sequences) -> NDArray[np.bool_]:
    """Which sequences to leave out, from left to right, so that no two overlap."""
    repeated, reached = np.zeros(len(sequences), np.bool_), dict[str, int]()
    for region, row in sorted((region, row) for row, region in regions_of(sequences).items()):
        repeated[row] = region.start < reached.get(region.chrom, 0)
        if not repeated[row]:
            reached[region.chrom] = region.end
    return repeated


def stretch_around(points: Positions, regions: Positions) -> tuple[Positions, Positions]:
    """The start and end of the chain of overlapping `regions` in which each point lies."""
    regions = regions[np.argsort(regions[:, 0])]
    furthest = np.maximum.accumulate(regions[:, 1])
    gaps = regions[1:, 0] > furthest[:-1]
    starts, ends = regions[np.r_[True, gaps], 0], furthest[np.r_[gaps, True]]
    chains = np.searchsorted(starts, points, "right") - 1
    return starts[chains], ends[chains]


def outranked(centres: Positions, strengths: NDArray[np.float64], flank: int) -> NDArray[np.bool_]:
    """Which windows go if the strongest are taken first. Of ties the first wins; NaN is weakest."""
    places = np.sort(centres)
    ranks = np.searchsorted(places, centres)
    lows = np.searchsorted(places, centres - 2 * flank, "right")
    highs = np.searchsorted(places, centres + 2 * flank)
    covered, lost = np.zeros((2, len(centres)), np.bool_)
    for window in np.argsort(-strengths, kind="stable").tolist():
        if covered[ranks[window]]:
            lost[window] = True
        else:
            covered[lows[window] : highs[window]] = True
    return lost
