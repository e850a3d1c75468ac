"""Whether a track was made for the genome in use."""

import logging
from collections.abc import Mapping

from thicweed_core.annotation.sites import shared_chromosomes
from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.io.tracks.bedgraph import BedGraph
from thicweed_core.io.tracks.reader import open_track
from thicweed_core.sequences.names import MITOCHONDRIA

log = logging.getLogger(__name__)

_OVERHANG = 1000  # bases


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
