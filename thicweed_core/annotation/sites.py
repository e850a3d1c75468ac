"""Where a clustering's peaks lie in the genome, and how other files' chromosomes fit it."""

import logging
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.errors import InputError, StrPath, some_of
from thicweed_core.io.tracks.bedgraph import BedGraph
from thicweed_core.io.tracks.reader import open_track
from thicweed_core.model.result import Clustering
from thicweed_core.sequences.names import MITOCHONDRIA, match_chromosome
from thicweed_core.sequences.overlaps import regions_of

log = logging.getLogger(__name__)

_OVERHANG = 1000  # bases


@dataclass(frozen=True, eq=False)
class Sites:
    """Each array has one entry per peak, in input order. Positions are 0-based."""

    rows: dict[str, NDArray[np.int64]]  # the peaks of each chromosome
    summits: NDArray[np.int64]
    centres: NDArray[np.int64]
    reverse: NDArray[np.bool_]  # whether the motif lies on the genome's minus strand


@lru_cache(1)  # each track and the genes ask in turn
def locate(clustering: Clustering) -> Sites:
    """Read the coordinates in the ids. A peak whose id has none is on no chromosome."""
    regions, lengths = regions_of(clustering.sequences), clustering.sequences.lengths
    rows: dict[str, list[int]] = {}
    starts, flipped = np.zeros(len(lengths), np.int64), np.zeros(len(lengths), np.bool_)
    for row, region in regions.items():
        rows.setdefault(region.chrom, []).append(row)
        starts[row], flipped[row] = region.start, region.reverse
    if not rows:
        raise InputError(
            "tracks and genes need genome coordinates, and no sequence id holds any. "
            "Name the sequences chrom:start-end, as `thicweed flanks` does."
        )
    if unplaced := len(lengths) - len(regions):
        log.warning(f"{unplaced:,} sequences have no coordinates in their ids, and get NA.")
    centres = clustering.centres
    return Sites(
        rows={chrom: np.array(members) for chrom, members in rows.items()},
        summits=starts + lengths // 2,
        centres=starts + np.where(flipped, lengths - 1 - centres, centres),
        reverse=flipped ^ (clustering.reverse & (clustering.labels > 0)),
    )


def shared_chromosomes(
    ours: Collection[str], theirs: Collection[str], path: StrPath
) -> dict[str, str]:
    """Map our chromosome names to those of the file at `path`, which must have at least one."""
    available = dict.fromkeys(theirs)
    names = {name: found for name in ours if (found := match_chromosome(name, available))}
    if not names:
        raise InputError(
            f"has none of the chromosomes needed. It has {some_of(theirs)}; the peaks' genome has "
            f"{some_of(ours)}. Use a file made for the same assembly.",
            path,
        )
    return names


def rows_by_chromosome(
    sites: Sites, available: Collection[str], path: StrPath
) -> list[tuple[str, NDArray[np.int64]]]:
    """Group the peaks under the file's chromosome names, and report those that it lacks."""
    names = shared_chromosomes(sites.rows, available, path)
    if renamed := [f"{ours} as {theirs}" for ours, theirs in names.items() if ours != theirs]:
        log.info(f"{path}: chromosome names differ from the peaks'; reading {some_of(renamed)}.")
    if absent := [name for name in sites.rows if name not in names]:
        count = sum(len(sites.rows[name]) for name in absent)
        log.warning(f"{path}: has nothing on {some_of(absent)}, so {count:,} peaks get NA.")
    return [(theirs, sites.rows[ours]) for ours, theirs in names.items()]


def check_assembly(path: StrPath, genome_lengths: Mapping[str, int]) -> None:
    """Refuse a track whose chromosomes are not the genome's, by name or by length."""
    with open_track(path) as track:
        names = shared_chromosomes(genome_lengths, track.chromosomes, path)
    for ours, theirs in names.items():
        if isinstance(track, BedGraph):
            starts, ends, _ = track.intervals[theirs]
            # Reads that were extended, or counted in bins, may stick out a little.
            length, fits = int(ends[-1]), starts[-1] < genome_lengths[ours] + _OVERHANG
        else:
            length = track.lengths[theirs]
            fits = length == genome_lengths[ours]
        if fits:
            continue
        clash = (
            f"its {theirs} has {length:,} bases, but the genome's {ours} has "
            f"{genome_lengths[ours]:,}"
        )
        if ours.lower() not in MITOCHONDRIA:
            raise InputError(f"{clash}. Use a track made for the same assembly.", path)
        log.warning(f"{path}: {clash}, so signal there may be shifted.")
