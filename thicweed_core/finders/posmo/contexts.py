"""POSMO's word clustering: join words whose surroundings look alike, at any shift and strand."""

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from thicweed_core.base.motif import Motif
from thicweed_core.base.sequences import Sequences
from thicweed_core.finders.matrices import (
    as_motif,
    base_counts,
    best_span,
    frequencies,
    telling_span,
)
from thicweed_core.finders.result import Sites
from thicweed_core.finders.settings import PosmoSettings

CONTEXT = 20  # bases on each side of a word
# Products of such multiples add up exactly in float32, so every CPU breaks a tie the same way.
_GRAIN = 2**-11


def cluster_words(
    sequences: Sequences, sites: Sites, labels: NDArray[np.int64], settings: PosmoSettings
) -> Iterator[tuple[Motif, NDArray[np.int64], Sites]]:
    """Yield each cluster's motif, which of the words' `sites` it holds, and those as its own."""
    tree = _Tree(sequences, sites, labels, settings.word_length)
    while tree.join_closest(settings.min_correlation):
        pass
    for members, counts in zip(tree.members, tree.counts, strict=True):
        if len(members):
            start, end = telling_span(counts, settings.word_length, tree.width)
            own = tree.contexts.take(members)
            own = own._replace(starts=own.starts + np.where(own.reverse, tree.width - end, start))
            yield as_motif(frequencies(counts[start:end])), members, own


class _Tree:
    """`similarity[a, b]` is the best Pearson correlation of a's core with any window of b."""

    def __init__(
        self, sequences: Sequences, sites: Sites, labels: NDArray[np.int64], length: int
    ) -> None:
        self.sequences, self.width, self.core_width = sequences, length + 2 * CONTEXT, length + 2
        self.contexts = sites.widened(CONTEXT)._replace(reverse=sites.reverse.copy())
        order = np.argsort(labels, kind="stable")
        self.members = np.split(order, np.flatnonzero(np.diff(labels[order])) + 1)
        count, self.shifts = len(self.members), self.width - self.core_width + 1
        self.counts = np.empty((count, self.width, 4))
        self.core_starts = np.empty(count, np.int64)
        self.windows = np.empty((count, 2 * self.shifts, 4 * self.core_width), np.float32)
        self.cores = np.empty((count, 4 * self.core_width), np.float32)
        for node, members in enumerate(self.members):
            self.counts[node] = self._count(members)
            self._describe(node)
        self.similarity, self.where = _best_matches(self.cores, self.windows)
        np.fill_diagonal(self.similarity, -np.inf)

    def join_closest(self, least: float) -> bool:
        """The smaller node moves into the frame of the larger. False if none are close enough."""
        first, second = divmod(int(self.similarity.argmax()), len(self.members))
        if self.similarity[first, second] < least:
            return False
        reverse, start = divmod(int(self.where[first, second]), self.shifts)
        shift = start - self.core_starts[first]
        if len(self.members[second]) > len(self.members[first]):
            first, second, shift = second, first, shift if reverse else -shift
        moved, contexts = self.members[second], self.contexts
        contexts.reverse[moved] ^= bool(reverse)
        contexts.starts[moved] += np.where(contexts.reverse[moved], -shift, shift)
        self.members[first] = np.concatenate([self.members[first], moved])
        self.members[second] = moved[:0]
        self.counts[first] += self._count(moved)
        self._describe(first)
        self._compare(first)
        return True

    def _count(self, members: NDArray[np.int64]) -> NDArray[np.float64]:
        return base_counts(self.contexts.take(members).windows(self.sequences, self.width))

    def _describe(self, node: int) -> None:
        shares = frequencies(self.counts[node])
        start, _ = best_span(as_motif(shares).information, self.core_width, self.core_width)
        strands = np.stack([shares, shares[::-1, ::-1]]).reshape(2, -1) - 0.25
        windows = sliding_window_view(strands, 4 * self.core_width, axis=1)[:, ::4]
        norms = np.sqrt((windows**2).sum(axis=2, keepdims=True))
        windows = (windows / np.maximum(norms, 1e-9) / _GRAIN).round() * _GRAIN
        self.windows[node] = windows.reshape(2 * self.shifts, -1)
        self.core_starts[node], self.cores[node] = start, self.windows[node, start]

    def _compare(self, node: int) -> None:
        one = slice(node, node + 1)
        self.similarity[one], self.where[one] = _best_matches(self.cores[one], self.windows)
        self.similarity[:, one], self.where[:, one] = _best_matches(self.cores, self.windows[one])
        gone = np.array([not len(members) for members in self.members])
        self.similarity[gone] = self.similarity[:, gone] = self.similarity[node, node] = -np.inf


def _best_matches(cores: NDArray[np.float32], windows: NDArray[np.float32]) -> tuple[NDArray, ...]:
    """For (A, F) cores and (B, S, F) windows, the (A, B) largest dot products and their S."""
    products = np.tensordot(cores, windows, (1, 2))
    return products.max(axis=2), products.argmax(axis=2)
