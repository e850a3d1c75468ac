"""Tell repeat families and microsatellites from motifs, by the sequences around their sites."""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.clustering.groups import Group
from thicweed_core.sequences import N, Sequences

SAMPLE = 500
REPEAT_SPAN = 80  # no binding site is this wide
REPEAT_COLUMNS = 42
CONSERVED = 0.12  # how much more often than by chance two sequences agree in a conserved column
TANDEM_SPAN = 24
TANDEM_IDENTITY = 0.5  # how far from chance towards certainty a base matches the next unit's
LONGEST_UNIT = 6


def kind_of(group: Group, sequences: Sequences, centre: int = 0) -> str:
    """`centre` is how far right of the window's middle the motif lies."""
    sample = group.subset(slice(None, None, -(-len(group) // SAMPLE))).shifted(-centre)
    if _is_tandem(sample.windows(sequences, TANDEM_SPAN)):
        return "microsatellite"
    return "repeat" if _is_family(sample.windows(sequences, REPEAT_SPAN)) else "motif"


def _chance_identity(windows: NDArray[np.uint8]) -> float:
    """How often two unrelated bases agree at this GC content."""
    counts = np.bincount(windows.ravel(), minlength=5)[:4] + 1
    return float((((counts + counts[::-1]) / (2 * counts.sum())) ** 2).sum())


def _is_tandem(windows: NDArray[np.uint8]) -> bool:
    for unit in range(1, LONGEST_UNIT + 1):
        left, right = windows[:, :-unit], windows[:, unit:]
        known = (left != N) & (right != N)
        if known.any() and (left == right)[known].mean() > 0.25 + 0.75 * TANDEM_IDENTITY:
            return True
    return False


def _is_family(windows: NDArray[np.uint8]) -> bool:
    counts = np.stack([(windows == base).sum(axis=0) for base in range(4)], axis=1)
    bases = counts.sum(axis=1)
    identity = (counts * (counts - 1)).sum(axis=1) / np.maximum(bases * (bases - 1), 1)
    conserved = (identity > _chance_identity(windows) + CONSERVED) & (bases >= 8)
    return int(conserved.sum()) >= REPEAT_COLUMNS
