"""Tell repeat families and microsatellites from motifs, by the sequences around their sites."""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.sequences import N, Sequences
from thicweed_core.model.aligned import Aligned

MOTIF, REPEAT, MICROSATELLITE = "motif", "repeat", "microsatellite"
FIXED = "fixed"  # background that a search leaves as it is, and never reports

SAMPLE = 150
SPAN = 80
LONGEST_UNIT = 6
TANDEM_SPAN, TANDEM_SHARE = 24, 0.57  # of so many central bases come again one unit on
RUN_SPAN, RUN_SHARE = 14, 0.7  # the same for a shorter run of one base
CONSERVED = 0.07  # how much more often than by chance two copies agree in a column
FAMILY_COLUMNS = 34  # no binding site fixes so many


def kind_of(group: Aligned, sequences: Sequences) -> str:
    """ "motif", "repeat" or "microsatellite", for a group whose pattern is centred."""
    windows = group.thinned(SAMPLE).windows(sequences, SPAN)
    tandem = max(_periodicity(windows, TANDEM_SPAN, u) for u in range(1, LONGEST_UNIT + 1))
    if tandem > TANDEM_SHARE or _periodicity(windows, RUN_SPAN, 1) > RUN_SHARE:
        return MICROSATELLITE
    is_family = np.count_nonzero(_conservation(windows) > CONSERVED) >= FAMILY_COLUMNS
    return REPEAT if is_family else MOTIF


def _periodicity(windows: NDArray[np.uint8], span: int, unit: int) -> float:
    """How often a base in the central `span` columns comes again `unit` bases on."""
    centre = windows[:, (SPAN - span) // 2 : (SPAN + span) // 2]
    left, right = centre[:, :-unit], centre[:, unit:]
    return np.count_nonzero((left == right) & (left != N)) / left.size


def _conservation(windows: NDArray[np.uint8]) -> NDArray[np.float64]:
    """For each column, how much more often two windows agree than chance and any period explain."""
    counts = np.bincount((5 * np.arange(SPAN) + windows).ravel(), minlength=5 * SPAN)
    counts = counts.reshape(SPAN, 5)[:, :4]
    bases = counts.sum(axis=1)
    identity = (counts * (counts - 1)).sum(axis=1) / np.maximum(bases * (bases - 1), 1)
    phases = np.arange(SPAN) % LONGEST_UNIT
    others = (phases[:, None] == phases) @ counts - counts + 1
    usual = ((others / others.sum(axis=1, keepdims=True)) ** 2).sum(axis=1)
    return np.where(bases >= 5, identity - usual - 1 / (bases + 1), 0)
