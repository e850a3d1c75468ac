"""How common each motif of the catalogue is in a data set, whether or not it was reported there."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.annotation.families import Family
from thicweed_core.annotation.specific.sites import Scanner, probe_for
from thicweed_core.base.errors import StrPath
from thicweed_core.base.sequences import Sequences
from thicweed_core.io.fasta import read_fasta
from thicweed_core.model.inputs import FEWEST_CONTROLS
from thicweed_core.results.folder import read_record

SITE_P_VALUE = 1e-4  # as FIMO's default
SAMPLE = 1000  # peaks, and controls: a share of 15% is then known to about one point
MOST_MEASURED = 500  # motifs, so that the cost grows only with the data sets


class Prevalence(NamedTuple):
    """By motif, the share of sequences with a site. With no controls, theirs is NaN."""

    shares: NDArray[np.float64]
    control_shares: NDArray[np.float64]
    peaks: int  # that were scanned
    controls: int

    @property
    def excess(self) -> NDArray[np.float64]:
        """Beyond the controls' share, if there is one."""
        return np.maximum(self.shares - np.nan_to_num(self.control_shares), 0)


def measurable(families: Sequence[Family]) -> list[Family]:
    return [family for family in families if not family.is_flat][:MOST_MEASURED]


def controls_by_dataset(files: Sequence[str], controlled: Sequence[bool]) -> list[str | None]:
    """`files` are those of the data sets that have controls."""
    waiting = iter(files)
    return [next(waiting) if has_controls else None for has_controls in controlled]


class Gauge:
    """Measures these families' motifs in one data set after another."""

    def __init__(self, families: Sequence[Family]) -> None:
        self._probes = [probe_for(family.motif, (SITE_P_VALUE,)) for family in families]

    def measure(self, folder: Path, control: StrPath | None) -> Prevalence:
        both = read_record(folder)["settings"]["reverse_complements"]
        peaks = _sample(read_fasta(folder / "sequences.fa"))
        shares = self._shares(Scanner(peaks, both_strands=both))
        if not control or Path(control).stat().st_size == 0:
            return Prevalence(shares, shares * np.nan, len(peaks), 0)
        if len(controls := _sample(read_fasta(control))) < FEWEST_CONTROLS:
            return Prevalence(shares, shares * np.nan, len(peaks), 0)
        central = peaks.lengths.max() / controls.lengths.max()  # longer ones would hold more
        theirs = self._shares(Scanner(controls, both_strands=both, central=central))
        return Prevalence(shares, theirs, len(peaks), len(controls))

    def _shares(self, scanner: Scanner) -> NDArray[np.float64]:
        return np.array([scanner.holds(probe).mean() for probe in self._probes])


def _sample(sequences: Sequences) -> Sequences:
    """Evenly spaced ones, which suits a file in order of strength or of place."""
    count = min(len(sequences), SAMPLE)
    return sequences.take(np.arange(count) * len(sequences) // count)
