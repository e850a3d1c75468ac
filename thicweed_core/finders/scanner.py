"""Sequences with their Markov background, ready to be scored against motifs."""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.scan import pack, table_for
from thicweed_core.base.sequences import N, Sequences
from thicweed_core.finders.kernels import odds
from thicweed_core.finders.kernels.odds import NO_SITE, STEPS, Terms
from thicweed_core.finders.matrices import Matrix, frequencies
from thicweed_core.finders.result import Sites
from thicweed_core.model.refined.kernels.markov import compositions

NO_TERMS = Terms(np.empty((0, 3), np.int64), np.empty((0, 64), np.int32), NO_SITE)
ANY_SCORE = NO_SITE / STEPS

_MAX_STRATA = 8
_STRATUM_BASES = 20_000  # enough to learn a chain's 192 numbers


class Scanner:
    """Sequences are sorted into strata by GC content, each with its own third-order chain.

    The chains are learnt from the rows in `learn_from`, on both strands.
    """

    def __init__(self, sequences: Sequences, learn_from: slice = slice(None)) -> None:
        self.sequences, self.packed = sequences, pack(sequences)
        codes, offsets = sequences.codes, sequences.offsets
        first, last, _ = learn_from.indices(len(sequences))
        known = np.count_nonzero(codes[offsets[first] : offsets[last]] < N)
        count = int(np.clip(known // _STRATUM_BASES, 1, _MAX_STRATA))
        gc = compositions(self.packed, np.arange(len(sequences)))[0]
        strata = np.searchsorted(np.quantile(gc[learn_from], np.arange(1, count) / count), gc)
        words = odds.count_4mers(codes, offsets[first : last + 1], strata[first:last], count)
        self.background = odds.running_background(codes, offsets, strata, _chains(words))

    def sites(
        self, matrix: Matrix, terms: Terms = NO_TERMS, threshold: float = ANY_SCORE, most: int = 1
    ) -> Sites:
        """Each sequence's `most` best sites that do not overlap, and score above `threshold`."""
        table, least = table_for(np.log(4 * matrix)), round(threshold * STEPS)
        found = odds.call_sites(
            self.packed, self.background, table, len(matrix), terms, least, most
        )
        rows, starts, reverse, scores = found.T.astype(np.int64)
        return Sites(rows, starts, reverse > 0, scores / STEPS)

    def best_scores(self, matrix: Matrix) -> NDArray[np.float64]:
        """The score of each sequence's best site, or -inf where the motif does not fit."""
        sites, scores = self.sites(matrix), np.full(len(self.sequences), -np.inf)
        scores[sites.rows] = sites.scores
        return scores


def joint_terms(joints: dict[tuple[int, ...], Matrix], floor: float = ANY_SCORE) -> Terms:
    """Terms from the joint probabilities, (4, 4) or (4, 4, 4), of pairs or triples of columns."""
    columns, values = np.empty((len(joints), 3), np.int64), np.empty((len(joints), 64), np.int32)
    for term, (group, joint) in enumerate(joints.items()):
        gain, axes = np.log(joint), set(range(joint.ndim))
        for axis in axes:
            gain -= np.log(joint.sum(axis=tuple(axes - {axis}), keepdims=True))
        columns[term] = (*group, group[-1])[:3]
        values[term] = np.rint(STEPS * gain).repeat(64 // gain.size)
    return Terms(columns, values, round(floor * STEPS))


def _chains(words: NDArray[np.int64]) -> NDArray[np.int32]:
    """The score of a 4-mer's last base given the rest. An N among those stands for any base."""
    known = words.reshape(-1, 8, 8, 8, 8)[:, :N, :N, :N, :N].astype(float)
    counts = known + known[:, ::-1, ::-1, ::-1, ::-1].transpose(0, 4, 3, 2, 1)
    for axis in (1, 2, 3):
        counts = np.concatenate([counts, counts.sum(axis=axis, keepdims=True)], axis=axis)
    chains = np.zeros((len(words), 8, 8, 8, 8), np.int32)
    chains[:, :5, :5, :5, :N] = np.rint(STEPS * np.log(4 * frequencies(counts, 2)))
    return chains.reshape(len(words), -1)
