"""Which peaks lie at one place of the genome, and so are the same DNA."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.copies import repeats_any
from thicweed_core.base.regions import Region, parse_region
from thicweed_core.base.sequences import N, Sequences

LEAST_OVERLAP = 20  # bases, that show whether two windows hold the same DNA
LEAST_IDENTITY = 0.75  # of those; unrelated DNA has about 0.3
MOST_PAIRS = 200  # of windows that are checked
_CHROMOSOME = 1 << 40  # longer than any


class Windows(NamedTuple):
    """A data set's sequences, with all chromosomes laid end to end."""

    sequences: Sequences
    regions: list[Region]
    starts: NDArray[np.int64]


def windows_of(datasets: Sequence[Sequences]) -> list[Windows | None]:
    """None for a data set with an id that names no region. `chr1` and `1` are one chromosome."""
    numbers: dict[str, int] = {}
    found: list[Windows | None] = []
    for sequences in datasets:
        regions = [*filter(None, map(parse_region, sequences.ids, sequences.lengths.tolist()))]
        chroms = (region.chrom.casefold().removeprefix("chr") for region in regions)
        firsts = [_CHROMOSOME * numbers.setdefault(chrom, len(numbers)) for chrom in chroms]
        starts = np.array(firsts, np.int64) + np.array([each.start for each in regions], np.int64)
        found.append(Windows(sequences, regions, starts) if len(starts) == len(sequences) else None)
    return found


def clashing(datasets: Sequence[Windows]) -> tuple[int, int] | None:
    """The first two data sets that cannot be of one assembly, if any."""
    pairs = combinations(range(len(datasets)), 2)
    return next(((i, j) for i, j in pairs if _clash(datasets[i], datasets[j])), None)


def loci_by_place(datasets: Sequence[Windows], longest: int) -> NDArray[np.int64]:
    """By peak, the number of its chain of windows, which overlap when cut to `longest`."""
    lengths = np.concatenate([each.sequences.lengths for each in datasets])
    starts = np.concatenate([each.starts for each in datasets])
    starts, lengths = starts + (lengths - longest).clip(0) // 2, lengths.clip(max=longest)
    order, loci = np.argsort(starts, kind="stable"), np.empty(len(starts), np.int64)
    reached = np.maximum.accumulate((starts + lengths)[order])
    loci[order] = np.r_[0, (starts[order][1:] >= reached[:-1]).cumsum()]
    return loci


def _clash(ours: Windows, theirs: Windows) -> bool:
    """Whether one place holds different DNA, or, where no place is shared, one DNA has two."""
    order = np.argsort(theirs.starts)
    middles = ours.starts + ours.sequences.lengths // 2
    nearest = order[(np.searchsorted(theirs.starts[order], middles) - 1).clip(0)]
    firsts = np.maximum(ours.starts, theirs.starts[nearest])
    ends = (each.starts + each.sequences.lengths for each in (ours, theirs))
    overlaps = np.minimum(next(ends), next(ends)[nearest]) - firsts
    rows = np.flatnonzero(overlaps >= LEAST_OVERLAP)
    if not len(rows):
        own = repeats_any(ours.sequences, ours.sequences.take(rows))
        return bool((repeats_any(ours.sequences, theirs.sequences) & ~own).mean() > 0.2)
    rows = rows[:: -(-len(rows) // MOST_PAIRS)]
    one, other = _bases(ours, rows, firsts[rows]), _bases(theirs, nearest[rows], firsts[rows])
    agreeing = ((one == other) | (one == N) | (other == N)).mean(axis=1) >= LEAST_IDENTITY
    return bool(agreeing.mean() < 0.5)


def _bases(windows: Windows, rows: NDArray[np.int64], firsts: NDArray) -> NDArray[np.uint8]:
    """LEAST_OVERLAP bases of the genome's plus strand, from these places on."""
    reverse = np.array([windows.regions[row].reverse for row in rows])
    starts = firsts - windows.starts[rows]
    starts = np.where(reverse, windows.sequences.lengths[rows] - starts - LEAST_OVERLAP, starts)
    return windows.sequences.windows(rows, starts, reverse, LEAST_OVERLAP)
