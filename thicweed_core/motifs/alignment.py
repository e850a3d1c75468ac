"""A motif's profile and core, and how two motifs of one width align by shift and strand."""

import math
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

CORE_SHARE = 0.15  # a core's outermost columns hold this share of the best column's information
SPACER_COST = 0.4  # of that for a blank column, so a half site bridges a gap and a stray does not


class Alignment(NamedTuple):
    """How to lay the second motif on the first: flip it if `reverse`, then move it right."""

    overlap: float  # the inner product of the two profiles, so laid
    cosine: float
    shift: int
    reverse: bool


def profile(counts: NDArray[np.float64], gc: float = math.nan) -> NDArray[np.float64]:
    """How each column departs from the composition, by default its own. Few sites count less."""
    gc = (counts[:, 1:3].sum() + 1) / (counts.sum() + 2) if math.isnan(gc) else gc
    composition = np.array([1 - gc, gc, gc, 1 - gc]) / 2
    return (counts + 4 * composition) / (counts.sum(axis=1, keepdims=True) + 4) - composition


def core_of(counts: NDArray[np.float64]) -> tuple[int, int]:
    """The run of columns that stands out most from the window's composition."""
    composition = (counts + counts[:, ::-1]).sum(axis=0) + 1
    composition /= composition.sum()
    bases = counts.sum(axis=1)
    shares = (counts + composition) / (bases[:, None] + 1)
    chance = 4 / (bases + 1)  # chance alone seldom gives a column more nats than this
    information = (shares * np.log(shares / composition)).sum(axis=1) - chance
    if information.max() <= 0:
        return 0, len(counts)
    bar = CORE_SHARE * information.max()
    running = np.concatenate([[0], np.maximum(information - bar, -SPACER_COST * bar).cumsum()])
    end = int((running - np.minimum.accumulate(running)).argmax())
    return int(running[:end].argmin()), end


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


def best_overlaps(one: NDArray[np.float64], many: NDArray[np.float64]) -> NDArray[np.float64]:
    """The `overlap` that `align` gives with each of many profiles, as one matrix product."""
    width = len(one)
    padded = np.pad([one, np.flip(one)], ((0, 0), (width - 1, width - 1), (0, 0)))
    placings = sliding_window_view(padded, (1, width, 4)).reshape(-1, 4 * width)
    return (placings @ many.reshape(-1, 4 * width).T).max(axis=0)


def centring_shift(counts: NDArray[np.float64]) -> int:
    """How far right a motif must move for its strong columns to lie around the window's middle."""
    strength = (profile(counts) ** 2).sum(axis=1) ** 2 + 1e-12
    return len(counts) // 2 - round(float(np.average(np.arange(len(counts)), weights=strength)))


def padded(profile: NDArray[np.float64], width: int) -> NDArray[np.float64]:
    """The profile with blank columns at its end, since only those of one width can be aligned."""
    return np.concatenate([profile, np.zeros((width - len(profile), 4))])
