"""The share of each motif of the catalogue in a data set, whether or not it was found there."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from thicweed_core.annotation.families import Family
from thicweed_core.base.errors import StrPath
from thicweed_core.base.sequences import Sequences
from thicweed_core.model.inputs import read_controls, read_peaks
from thicweed_core.model.result import Share
from thicweed_core.model.settings import Settings
from thicweed_core.results.folder import read_record

SAMPLE = 1000  # peaks, and controls: a share of 15% is then known to about three points
MOST_MEASURED = 60  # motifs, so that the cost grows only with the data sets


class Prevalence(NamedTuple):
    share: Share
    control_share: float  # that have a listed site; NaN with no controls
    peaks: int  # that it rests on
    controls: int


def controls_by_dataset(files: Sequence[str], controlled: Sequence[bool]) -> list[str | None]:
    """`files` are those of the data sets that have controls."""
    waiting = iter(files)
    return [next(waiting) if has_controls else None for has_controls in controlled]


def measure(
    families: Sequence[Family], dataset: str, folder: Path, control: StrPath | None
) -> dict[Family, Prevalence]:
    """For all that the data set found, as it found them, and for the first of the others.

    They compete for bases as in a search, so a word within another motif's site does not count.
    """
    from thicweed_core.model.refined.gauge import gauged, samples_of  # which imports numba

    record, measured = read_record(folder), {}
    peaks, rows = read_peaks(folder / "sequences.fa")
    controls = _sample(read_controls(control, peaks.lengths[rows])) if control else None
    samples = samples_of(_sample(peaks.take(rows)), controls, Settings(**record["settings"]))
    first = [family for family in families[:MOST_MEASURED] if not family.is_flat]
    cores = {family: family.motif for family in first}
    cores |= {family: family.found[dataset].core for family in families if dataset in family.found}
    gauge = gauged(list(cores.values()), samples) if first else None
    for number, family in enumerate(cores, 1):
        if found := family.found.get(dataset):
            sizes = record["sequences"], record["control_sequences"]
            measured[family] = Prevalence(found.share, found.control_share, *sizes)
        elif gauge:
            reading, sizes = gauge.read(number), (len(samples.distinct), len(samples.null))
            measured[family] = Prevalence(reading.share, reading.control_share, *sizes)
    return measured


def _sample(sequences: Sequences) -> Sequences:
    """Evenly spaced ones, which suits a file in order of strength or of place."""
    count = min(len(sequences), SAMPLE)
    return sequences.take(np.arange(count) * len(sequences) // count)
