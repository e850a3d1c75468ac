"""How far apart two motifs lie in the peaks that hold both."""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.clustering.result import Occurrences


def count_spacings(sites: Occurrences, motif: str, other: str, reach: int) -> NDArray[np.int64]:
    """Peaks by orientation (same, opposite), side (upstream, downstream) and gap (0 to `reach`).

    The gap is the number of bases between the cores, and the side is that of `other` on the strand
    of `motif`. Sites that overlap are left out.
    """
    firsts, seconds = (np.flatnonzero(sites.motifs == name) for name in (motif, other))
    seconds = seconds[np.argsort(sites.rows[seconds], kind="stable")]
    low = np.searchsorted(sites.rows[seconds], sites.rows[firsts], "left")
    counts = np.searchsorted(sites.rows[seconds], sites.rows[firsts], "right") - low
    one = np.repeat(firsts, counts)
    two = seconds[np.arange(len(one)) + np.repeat(low + counts - counts.cumsum(), counts)]
    after, before = sites.starts[two] - sites.ends[one], sites.starts[one] - sites.ends[two]
    gaps = np.maximum(after, before)
    opposite = sites.reverse[one] != sites.reverse[two]
    downstream = (after >= 0) != sites.reverse[one]
    cells, size = (2 * opposite + downstream) * (reach + 1) + gaps, 4 * (reach + 1)
    once_a_peak = np.unique((sites.rows[one] * size + cells)[(gaps >= 0) & (gaps <= reach)])
    return np.bincount(once_a_peak % size, minlength=size).reshape(2, 2, -1)
