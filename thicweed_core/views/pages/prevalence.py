"""The share of each motif of the catalogue in a data set, whether or not it was found there."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from thicweed_core.annotation.families import Family
from thicweed_core.base.errors import StrPath
from thicweed_core.base.parallel import Workers
from thicweed_core.base.sequences import Sequences
from thicweed_core.model.inputs import known_input, read_controls, read_peaks
from thicweed_core.model.settings import Settings
from thicweed_core.model.share import Share
from thicweed_core.results.clustering import model_if_sound
from thicweed_core.results.folder import read_record

SAMPLE = 1000  # peaks, and controls: a share of 15% is then known to about three points
MOST_MEASURED = 60  # motifs, so that the cost grows only with the data sets


class Prevalence(NamedTuple):
    share: Share
    control_share: float  # that have a listed site; NaN with no controls
    peaks: int  # that it rests on
    controls: int


Measured = Mapping[str, Mapping[Family, Prevalence]]  # by data set


def controls_by_dataset(files: Sequence[str], controlled: Sequence[bool]) -> list[str | None]:
    """`files` are those of the data sets that have controls."""
    waiting = iter(files)
    return [next(waiting) if has_controls else None for has_controls in controlled]


@known_input()
def measure(
    families: list[Family], folders: Mapping[str, Path], controls: Sequence[StrPath | None]
) -> Measured:
    """For the first families, and all that a data set found. `controls` are FASTA files, if any."""
    given = zip(folders.items(), controls or [None] * len(folders), strict=True)
    return {name: dict(_measure(families, name, folder, c)) for (name, folder), c in given}


def _measure(
    families: list[Family], dataset: str, folder: Path, control: StrPath | None
) -> Iterator[tuple[Family, Prevalence]]:
    from thicweed_core.model.refined.gauge import Gauge, laid_beside, samples_of  # uses numba

    record, (peaks, rows) = read_record(folder), read_peaks(folder / "sequences.fa")
    controls = _sample(read_controls(control, peaks.lengths[rows])) if control else None
    samples = samples_of(_sample(peaks.take(rows)), controls, Settings(**record["settings"]))
    missed = [f for f in families[:MOST_MEASURED] if dataset not in f.found and not f.is_flat]
    patterns = laid_beside(model_if_sound(folder).get("model"), [f.motif for f in missed], samples)
    gauge = Gauge.fitted(samples, patterns, Workers(1)) if missed else None
    for family in families:
        if found := family.found.get(dataset):
            sizes = record["sequences"], record["control_sequences"]
            yield family, Prevalence(found.share, found.control_share, *sizes)
        elif gauge and family in missed:
            reading = gauge.read(missed.index(family) + 1)
            sizes = len(samples.distinct), len(samples.null)
            yield family, Prevalence(reading.share, reading.control_share, *sizes)


def _sample(sequences: Sequences) -> Sequences:
    """Evenly spaced ones, which suits a file in order of strength or of place."""
    count = min(len(sequences), SAMPLE)
    return sequences.take(np.arange(count) * len(sequences) // count)
