"""A track's signal around each peak's aligned site, read on the motif's strand."""

import gzip
import logging
from collections.abc import Iterator
from csv import QUOTE_NONE
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from thicweed_core.annotation.sites import locate, rows_by_chromosome
from thicweed_core.annotation.tracks import KINDS, Track
from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.clustering.result import Clustering
from thicweed_core.io.bigwig import gap_to_read_through, open_bigwig, read_windows
from thicweed_core.io.files import replacing
from thicweed_core.io.text import open_bytes
from thicweed_core.io.tsv import MISSING, text_cells

log = logging.getLogger(__name__)

_BATCH = 500  # peaks that are binned at a time; their bases should fit the cache
_WRITTEN_BATCH = 10_000


@dataclass(frozen=True, eq=False)
class Signal:
    """`values` has a row per peak, in input order, and a column per bin; NaN is missing.

    Bin `i` covers the offsets `[edges[i], edges[i + 1])` from the site, on the motif's strand.
    """

    edges: NDArray[np.int64]
    values: NDArray[np.float32]


def measure_signal(clustering: Clustering, track: Track) -> Signal:
    kind, sites = KINDS[track.kind], locate(clustering)
    edges = np.arange(-kind.span, kind.span + 1, kind.bin_width)
    values = np.full((len(sites.centres), len(edges) - 1), np.nan, np.float32)
    # The span is even, so on the minus strand it starts a base later to keep the site at offset 0.
    starts = sites.centres - kind.span + sites.reverse
    overhanging = outside = 0
    with open_bigwig(track.path) as bigwig:
        lengths = bigwig.chroms()
        gap = gap_to_read_through(track.path, lengths)
        for chrom, rows in rows_by_chromosome(sites, lengths, track.path):
            rows = rows[np.argsort(starts[rows], kind="stable")]
            for batch in np.split(rows, range(_BATCH, len(rows), _BATCH)):
                bases = read_windows(
                    bigwig,
                    chrom,
                    starts[batch],
                    2 * kind.span,
                    gap=gap,
                    gaps_are_zero=bool(kind.gaps_are_zero),
                )
                values[batch] = _bin_means(bases, kind.bin_width)
            ends = starts[rows] + 2 * kind.span
            overhanging += int(np.sum((starts[rows] < 0) | (ends > lengths[chrom])))
            outside += int(np.sum(sites.centres[rows] >= lengths[chrom]))
    values[sites.reverse] = values[sites.reverse, ::-1]
    if overhanging:
        hint = f" {outside:,} lie past the end: is the assembly right?" if outside else ""
        log.warning(f"{track.path}: {overhanging:,} peaks get NA past a chromosome end.{hint}")
    return Signal(edges, values)


def save_signal(clustering: Clustering, track: Track, out: StrPath) -> None:
    """Write a gzipped table of `id`, `cluster` and a column per bin, named by its first offset."""
    signal = measure_signal(clustering, track)
    header = "\t".join(["id", "cluster", *map(str, signal.edges[:-1])])
    ids, labels = text_cells(clustering.sequences.ids), clustering.labels.tolist()
    with (
        replacing(out) as scratch,
        scratch.open("wb") as handle,
        gzip.GzipFile("", "wb", compresslevel=1, fileobj=handle, mtime=0) as packed,
    ):
        packed.write(f"{header}\n".encode())
        for first in range(0, len(ids), _WRITTEN_BATCH):
            batch = slice(first, first + _WRITTEN_BATCH)
            rows = zip(ids[batch], labels[batch], _as_text(signal.values[batch]), strict=True)
            packed.write("".join(f"{name}\t{label}\t{row}\n" for name, label, row in rows).encode())


def read_signal(path: StrPath) -> Signal:
    """Read the table of `save_signal` back."""
    with open_bytes(path) as stream:
        try:
            offsets = np.array(stream.readline().split(b"\t")[2:]).astype(np.int64)
            edges = np.append(offsets, 2 * offsets[-1] - offsets[-2])
            table = pd.read_csv(
                stream,
                sep="\t",
                header=None,
                usecols=range(2, 2 + len(offsets)),
                dtype=np.float32,
                quoting=QUOTE_NONE,
            )
        except (ValueError, IndexError):
            raise InputError("is not a table of signal. Make the file again.", path) from None
    return Signal(edges, np.ascontiguousarray(table.to_numpy()))


def known_mean(values: NDArray[np.float32], axis: int) -> NDArray[np.float64]:
    """The mean of the values that are not missing, and NaN where all are."""
    known = ~np.isnan(values)
    with np.errstate(invalid="ignore"):
        return np.where(known, values, 0).sum(axis, np.float64) / known.sum(axis)


def _bin_means(bases: NDArray[np.float32], bin_width: int) -> NDArray[np.float32]:
    """Plain sums first, which are quick; only bins that lack a finite value take more."""
    bins = bases.reshape(-1, bin_width)
    means = np.einsum("ij->i", bins) / bin_width
    if len(unsure := np.flatnonzero(~np.isfinite(means))):
        bins = bins.take(unsure, axis=0)
        known = np.isfinite(bins)
        counts = np.einsum("ij->i", known, dtype=np.float32)
        with np.errstate(invalid="ignore"):
            means[unsure] = np.einsum("ij->i", np.where(known, bins, 0)) / counts
    return means.reshape(len(bases), -1)


def _as_text(values: NDArray[np.float32]) -> Iterator[str]:
    """Rows at four significant digits. Rounding first leaves few distinct numbers to format."""
    magnitudes = np.log10(np.abs(values), out=np.zeros(values.shape), where=np.abs(values) > 0)
    units = 10.0 ** (np.floor(magnitudes) - 3)
    codes, distinct = pd.factorize((np.round(values / units) * units + 0.0).ravel())
    # pandas codes NaN as -1, which picks the last word.
    words = np.array([*(f"{value:.6g}" for value in distinct.tolist()), MISSING], object)
    return map("\t".join, words[codes].reshape(values.shape).tolist())
