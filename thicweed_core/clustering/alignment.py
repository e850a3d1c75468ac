"""Align two motifs of one width by shift and strand."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.clustering.groups import Group


class Alignment(NamedTuple):
    """How to lay the second motif on the first: flip it if `reverse`, then move it right."""

    overlap: float  # the inner product of the two profiles, so laid
    cosine: float
    shift: int
    reverse: bool

    def apply(self, group: Group, width: int) -> Group:
        return (group.flipped(width) if self.reverse else group).shifted(self.shift)


def profile(counts: NDArray[np.float64]) -> NDArray[np.float64]:
    """How each column departs from the window's base composition; small samples count for less."""
    composition = (counts + counts[:, ::-1]).sum(axis=0) + 1
    composition /= composition.sum()
    return (counts + 4 * composition) / (counts.sum(axis=1, keepdims=True) + 4) - composition


def align(
    first: NDArray[np.float64],
    second: NDArray[np.float64],
    *,
    shifts: bool = True,
    both_strands: bool = True,
) -> Alignment:
    """The placing of one (W, 4) profile on another with the highest inner product."""
    width, options = len(first), []
    norms = float(np.sqrt(np.vdot(first, first) * np.vdot(second, second))) + 1e-12
    for reverse in (False, True)[: 1 + both_strands]:
        moving = second[::-1, ::-1] if reverse else second
        overlaps = np.correlate(first.ravel(), moving.ravel(), "full")[3::4]
        best = int(overlaps.argmax()) if shifts else width - 1
        overlap = float(overlaps[best])
        options.append(Alignment(overlap, overlap / norms, best - (width - 1), reverse))
    return max(options, key=lambda option: option.overlap)


def centring_shift(counts: NDArray[np.float64]) -> int:
    """How far right a motif must move for its strong columns to lie around the window's middle."""
    strength = (profile(counts) ** 2).sum(axis=1) ** 2 + 1e-12
    return len(counts) // 2 - round(float(np.average(np.arange(len(counts)), weights=strength)))
