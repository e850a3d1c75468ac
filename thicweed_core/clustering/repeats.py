"""Tell repeat families and microsatellites from motifs, by the sequences around their sites."""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.sequences import N, Sequences
from thicweed_core.clustering.groups import Group

SAMPLE = 150
SPAN = 80
LONGEST_UNIT = 6
FAMILY_COLUMNS = 34  # no binding site fixes so many


def kind_of(group: Group, sequences: Sequences) -> str:
    """ "motif", "repeat" or "microsatellite", for a group whose pattern is centred."""
    windows = group.thinned(SAMPLE).windows(sequences, SPAN)
    is_tandem = any(_periodicity(windows, 24, u) > 0.57 for u in range(1, LONGEST_UNIT + 1))
    if is_tandem or _periodicity(windows, 14, 1) > 0.7:
        return "microsatellite"
    ranked = np.sort(_conservation(windows))[::-1]
    is_family = ranked[FAMILY_COLUMNS - 1] > 0.07
    is_low_complexity = ranked[19] > 0.05 and ranked[5] < 0.28  # a long, faint bias with no core
    return "repeat" if is_family or is_low_complexity else "motif"


def _periodicity(windows: NDArray[np.uint8], span: int, unit: int) -> float:
    """How often a base in the central `span` columns comes again `unit` bases on."""
    centre = windows[:, (SPAN - span) // 2 : (SPAN + span) // 2]
    left, right = centre[:, :-unit], centre[:, unit:]
    return np.count_nonzero((left == right) & (left != N)) / left.size


def _conservation(windows: NDArray[np.uint8]) -> NDArray[np.float64]:
    """For each column, how much more often than by chance two windows agree."""
    counts = np.bincount((5 * np.arange(SPAN) + windows).ravel(), minlength=5 * SPAN)
    counts = counts.reshape(SPAN, 5)[:, :4]
    bases, composition = counts.sum(axis=1), (counts + counts[:, ::-1]).sum(axis=0) + 1
    identity = (counts * (counts - 1)).sum(axis=1) / np.maximum(bases * (bases - 1), 1)
    noise = 1 / (bases + 1)
    return np.where(
        bases >= 5, identity - ((composition / composition.sum()) ** 2).sum() - noise, 0
    )
