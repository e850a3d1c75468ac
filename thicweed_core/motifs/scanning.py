"""Scan sequences for a known motif, with exact p-values and q-values over all places."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.census import count_scores
from thicweed_core.base.kernels.scan import pack
from thicweed_core.base.motif import Motif
from thicweed_core.base.sequences import N, Sequences

STEPS_PER_BIT = 200  # scores are rounded to this, and p-values are exact for the rounded scores
PSEUDOCOUNT = 0.1  # added to each column in proportion to the background, as FIMO does


@dataclass(frozen=True, eq=False)
class Scan:
    """Each array describes the best place of each sequence, and is NaN where the motif has none."""

    bits: NDArray[np.float64]
    p_values: NDArray[np.float64]
    q_values: NDArray[np.float64]  # Benjamini-Hochberg, over every place on both strands
    places: int
    least_p: float  # that of a perfect site


def scan(motif: Motif, sequences: Sequences) -> Scan:
    """Score every place that has no N, against independent bases of the sequences' composition."""
    background = composition(sequences)
    steps = score_steps(motif, background)
    floor = steps.min(axis=1, keepdims=True)
    tail = score_tail(steps - floor, background)
    seen = np.zeros(len(tail), np.int64)
    best = count_scores(pack(sequences), steps - floor, seen)
    as_good = seen[::-1].cumsum()[::-1]
    q_values = np.minimum.accumulate(tail * as_good[0] / np.maximum(as_good, 1))
    bits = (np.arange(len(tail)) + floor.sum()) / STEPS_PER_BIT
    # A sequence with no place has -1, which picks the NaN.
    columns = [np.append(values, np.nan)[best] for values in (bits, tail, q_values)]
    return Scan(columns[0], columns[1], columns[2], int(as_good[0]), float(tail[-1]))


def composition(sequences: Sequences) -> NDArray[np.float64]:
    """The shares of A, C, G and T on both strands."""
    counts = np.array([np.count_nonzero(sequences.codes == base) for base in range(N)])
    both = counts + counts[::-1] + 1
    return both / both.sum()


def score_steps(motif: Motif, background: NDArray[np.float64]) -> NDArray[np.int64]:
    """The log-odds of each base in each column, in whole steps."""
    sites = max(motif.sites, 1)
    smoothed = (motif.probabilities * sites + PSEUDOCOUNT * background) / (sites + PSEUDOCOUNT)
    return np.rint(STEPS_PER_BIT * np.log2(smoothed / background)).astype(np.int64)


def score_tail(steps: NDArray[np.int64], background: NDArray[np.float64]) -> NDArray[np.float64]:
    """Entry s is the chance that a random word scores s or more. No step may be negative."""
    chances = np.ones(1)
    for column in steps:
        longer = np.zeros(len(chances) + column.max())
        for step, share in zip(column, background, strict=True):
            longer[step : step + len(chances)] += share * chances
        chances = longer
    return np.minimum(chances[::-1].cumsum()[::-1], 1)
