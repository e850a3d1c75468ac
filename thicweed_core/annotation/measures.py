"""One number per peak, from each of a data set's tables."""

from collections.abc import Iterator, Sequence

import numpy as np

from thicweed_core.annotation.effects import Measure
from thicweed_core.annotation.signal import Signal, known_mean, read_signal
from thicweed_core.annotation.tss import read_tss_distances
from thicweed_core.base.errors import StrPath
from thicweed_core.io.tsv import read_numbers, read_tsv

CENTRAL_SHARE = 0.1  # of a track's span: 100 bp each side of the site, and 10 for PhastCons


def read_measures(
    *, signals: Sequence[tuple[str, StrPath | Signal]], tss: StrPath | None, peaks: StrPath
) -> Iterator[Measure]:
    """`signals` pairs each track's name with its signal or table. Peaks may have no strength."""
    for name, source in signals:
        for strand, values in read_signal(source, CENTRAL_SHARE).strands(name).items():
            yield Measure(strand, "track", known_mean(values, axis=1))
    if tss:
        yield Measure("TSS distance", "genes", np.abs(read_tss_distances(tss)))
    table = read_tsv(peaks, ["status", "strength"])
    strengths = read_numbers(table["strength"])[np.array(table["status"]) == "kept"]
    if not np.isnan(strengths).all():
        yield Measure("Peak strength", "peaks", strengths)
