"""A track's signal around each peak's aligned site, read on the motif's strand."""

import logging
from collections.abc import Callable
from functools import partial
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from thicweed_core.annotation.signal_table import Signal, write_signal
from thicweed_core.annotation.sites import Sites, locate, rows_by_chromosome
from thicweed_core.annotation.summary import counted
from thicweed_core.annotation.tracks import KINDS, Kind, Track
from thicweed_core.base.errors import StrPath, some_of
from thicweed_core.io.tracks.reader import open_track
from thicweed_core.io.tsv import MISSING, read_tsv
from thicweed_core.model.result import Clustering

log = logging.getLogger(__name__)

OUTLIER_FACTOR = 20  # times the height that 99 in 100 peaks stay under

_BATCH = 32  # peaks that are binned at a time; their bases should fit the cache
_NEAR = 8000  # bases that take about as long to read as a new place takes to find


def save_signal(clustering: Clustering, track: Track, out: StrPath) -> Signal:
    """Write a gzipped table of `id`, `cluster` and a column per bin, named by its first offset.

    Returns the signal as it was saved, at four significant digits.
    """
    ids = clustering.sequences.ids
    signal = write_signal(out, measure_signal(clustering, track), ids, clustering.labels)
    if len(rows := find_outliers(signal)):
        log.warning(
            f"{track.path}: the signal at {some_of([ids[row] for row in rows])} is over "
            f"{OUTLIER_FACTOR} times that of other peaks, as at a mapping artefact. The panel's "
            f"mean curves leave out {counted(len(rows), 'peak')}; the tables keep all."
        )
    return signal


def measure_signal(clustering: Clustering, track: Track) -> Signal:
    kind, sites = KINDS[track.kind], locate(clustering)
    edges = np.arange(-kind.span, kind.span + 1, kind.bin_width)
    gaps_are_zero = _is_coverage(track) if kind.gaps_are_zero is None else kind.gaps_are_zero
    plus = _measure_file(track.path, sites, kind, edges, gaps_are_zero)
    if not track.minus_path:
        return Signal(edges, plus)
    minus = _measure_file(track.minus_path, sites, kind, edges, gaps_are_zero)
    if not (minus > 0).any():  # some programs write this strand's coverage as negative numbers
        minus = np.abs(minus)
    turned = sites.reverse[:, None]
    return Signal(edges, np.where(turned, minus, plus), np.where(turned, plus, minus))


def along_genes(signal: Signal, clustering: Clustering, tss: StrPath) -> Signal:
    """The same, read on the strand of each peak's nearest gene; NaN for a peak with none."""
    strands = np.array(read_tsv(tss, ["gene_strand"])["gene_strand"])[:, None]
    is_turned = (strands == "-") != locate(clustering).reverse[:, None]
    both = [np.where(strands == MISSING, np.nan, each) for each in signal.strands("").values()]
    pairs = zip(both, both[::-1], strict=True)
    return Signal(signal.edges, *(np.where(is_turned, b[:, ::-1], a) for a, b in pairs))


def find_outliers(signal: Signal) -> NDArray[np.int64]:
    """The peaks whose signal is so far above the others' that it alone would shape a mean."""
    strands = signal.strands("").values()
    heights = np.fmax.reduce([np.fmax.reduce(np.abs(values), axis=1) for values in strands])
    if not len(known := heights[heights > 0]):
        return np.zeros(0, np.int64)
    return np.flatnonzero(heights / OUTLIER_FACTOR > np.quantile(known, 0.99, method="lower"))


def known_mean(values: NDArray[np.floating], axis: int) -> NDArray[np.float64]:
    """The mean of the values that are not missing, and NaN where all are."""
    known = np.isfinite(values)
    with np.errstate(invalid="ignore"):
        return np.where(known, values, 0).sum(axis, np.float64) / known.sum(axis)


def _measure_file(
    path: StrPath, sites: Sites, kind: Kind, edges: NDArray[np.int64], gaps_are_zero: bool
) -> NDArray[np.float32]:
    values = np.full((len(sites.centres), len(edges) - 1), np.nan, np.float32)
    # The span is even, so on the minus strand it starts a base later to keep the site at offset 0.
    starts, width = sites.centres - kind.span + sites.reverse, 2 * kind.span
    empty: dict[str, int] = {}
    overhanging = outside = 0
    with open_track(path) as file:
        for chrom, rows in rows_by_chromosome(sites, file.chromosomes, path):
            length = file.lengths.get(chrom, 2**32)
            rows = rows[np.argsort(starts[rows], kind="stable")]
            for batch in np.split(rows, range(_BATCH, len(rows), _BATCH)):
                read = partial(file.read, chrom, gap=0 if gaps_are_zero else np.nan)
                bases = _windows(read, starts[batch].tolist(), width)
                values[batch] = _bin_means(bases.reshape(len(batch), -1, kind.bin_width))
            if not (np.abs(values[rows]) > 0).any() and not file.has_values(chrom):  # that is slow
                empty[chrom], values[rows] = len(rows), np.nan
                continue
            overhanging += int(np.sum((starts[rows] < 0) | (starts[rows] + width > length)))
            outside += int(np.sum(sites.centres[rows] >= length))
    values[sites.reverse] = values[sites.reverse, ::-1]
    if empty:
        log.warning(
            f"{path}: has no value on {some_of(empty)}, so {sum(empty.values()):,} peaks get NA."
        )
    if overhanging:
        hint = f" {outside:,} lie past the end: is the assembly right?" if outside else ""
        log.warning(f"{path}: {overhanging:,} peaks get NA past a chromosome end.{hint}")
    return values


def _windows(read: Callable[..., None], starts: list[int], width: int) -> NDArray[np.float64]:
    """A row of values for each of the sorted starts. Near ones come from one reading."""
    windows = np.empty((len(starts), width))
    firsts = [i for i, start in enumerate(starts) if not i or start - starts[i - 1] > _NEAR]
    for first, end in pairwise([*firsts, len(starts)]):
        read(origin := starts[first], bases := np.empty(starts[end - 1] + width - origin))
        for row in range(first, end):
            windows[row] = bases[starts[row] - origin :][:width]
    return windows


def _bin_means(bins: NDArray[np.float64]) -> NDArray[np.float64]:
    """`known_mean` of the last axis. Most bins lack nothing, and a plain sum is much quicker."""
    means = np.einsum("ijk->ij", bins) / bins.shape[2]
    has_gap = ~np.isfinite(means)
    means[has_gap] = known_mean(bins[has_gap], axis=1)
    return means


def _is_coverage(track: Track) -> bool:
    """Only coverage that was saved without its zeros has nothing but positive values."""
    with open_track(track.path) as file:
        coverage = file.lowest > 0
    meaning = "0, as in coverage" if coverage else "missing, as in a score"
    log.info(f"{track.path}: gaps count as {meaning}. The kinds coverage and other settle this.")
    return coverage
