"""One number per peak, from each of a data set's tables."""

from collections.abc import Iterator, Sequence

import numpy as np

from thicweed_core.annotation.digest import TrackDigest
from thicweed_core.annotation.effects import Measure
from thicweed_core.annotation.signal_table import by_strand
from thicweed_core.annotation.tss import read_tss_distances
from thicweed_core.base.errors import StrPath
from thicweed_core.io.tsv import read_tsv
from thicweed_core.sequences.strengths import sequence_strengths


def read_measures(
    *, signals: Sequence[tuple[str, TrackDigest]], tss: StrPath | None, peaks: StrPath
) -> Iterator[Measure]:
    """`signals` pairs each track's name with its digest. Peaks may have no strength."""
    for name, digest in signals:
        for strand, means in by_strand(name, list(digest.central)).items():
            yield Measure(strand, "track", means)
    if tss:
        yield Measure("TSS distance", "genes", np.abs(read_tss_distances(tss)))
    strengths = sequence_strengths(read_tsv(peaks, ["file", "status", "strength"]))
    if not np.isnan(strengths).all():
        yield Measure("Peak strength", "peaks", strengths)
