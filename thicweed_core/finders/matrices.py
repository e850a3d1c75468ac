"""From words and aligned windows to matrices."""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.motif import Motif

Matrix = NDArray[np.float64]

FAR_COLUMNS = 6  # at each end of a wide window; they show the local base composition
LEAST_BITS = 0.1  # what a column must say, on average, to lengthen a motif


def word_bases(words: NDArray[np.integer], length: int) -> NDArray[np.uint8]:
    """The base codes of words that are numbers in base 4, a row for each."""
    return (words[:, None] >> 2 * np.arange(length)[::-1] & 3).astype(np.uint8)


def base_counts(windows: NDArray[np.uint8]) -> Matrix:
    """The (W, 4) counts of aligned windows. N counts for nothing."""
    return np.stack([(windows == base).sum(axis=0) for base in range(4)], axis=1).astype(float)


def frequencies(counts: Matrix, pseudocount: float = 0.5) -> Matrix:
    padded = counts + pseudocount
    return padded / padded.sum(axis=-1, keepdims=True)


def as_motif(probabilities: Matrix) -> Motif:
    """A motif that `ranked` has yet to name."""
    return Motif("", probabilities, 0)


def telling_span(counts: Matrix, shortest: int, longest: int, edge: int = 0) -> tuple[int, int]:
    """The columns of a wide window that depart most from the composition of its far ends.

    The `edge` columns at each end are left out, and the span counts from there. A column costs
    `LEAST_BITS`, and what the Bayesian information criterion charges for three free numbers.
    """
    composition = frequencies(counts[:FAR_COLUMNS].sum(axis=0) + counts[-FAR_COLUMNS:].sum(axis=0))
    counts = counts[edge : len(counts) - edge]
    shares, bases = frequencies(counts), counts.sum(axis=1)
    sites = max(bases.max(), 2)
    bits = (shares * np.log2(shares / composition)).sum(axis=1) * bases / sites
    return best_span(bits - LEAST_BITS - 1.5 * np.log2(sites) / sites, shortest, longest)


def best_span(gains: NDArray[np.float64], shortest: int, longest: int) -> tuple[int, int]:
    """The start and end of the run of columns with the greatest sum; the first, in a tie."""
    running = np.concatenate([[0], gains.cumsum()])
    edges = np.arange(len(running))
    widths = edges - edges[:, None]
    sums = np.where((widths >= shortest) & (widths <= longest), running - running[:, None], -np.inf)
    return divmod(int(sums.argmax()), len(running))
