"""Scan sequences for a known motif, with exact p-values and q-values over all places."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.motif import Motif
from thicweed_core.base.sequences import N, Sequences

STEPS_PER_BIT = 200  # scores are rounded to this, and p-values are exact for the rounded scores
PSEUDOCOUNT = 0.1  # added to each column in proportion to the background, as FIMO does

_BATCH = 100_000  # bases; their scores should fit the cache
_NO_SCORE = -1
_WORD = 5  # bases that are scored in one look-up


@dataclass(frozen=True, eq=False)
class Scan:
    """Each array describes the best place of each sequence, and is NaN where the motif has none."""

    bits: NDArray[np.float64]
    p_values: NDArray[np.float64]
    q_values: NDArray[np.float64]  # Benjamini-Hochberg, over every place on both strands
    places: int


def scan(motif: Motif, sequences: Sequences) -> Scan:
    """Score every place that has no N, against independent bases of the sequences' composition."""
    background = composition(sequences)
    steps = score_steps(motif, background)
    floor = steps.min(axis=1, keepdims=True)
    tail = score_tail(steps - floor, background)
    seen, best = np.zeros(len(tail) + 1, np.int64), []
    tables = [_word_scores(matrix) for matrix in (steps - floor, np.flip(steps - floor))]
    for codes, starts in _batches(sequences, _WORD * len(tables[0])):
        words = _words(codes)
        strands = [_scores(table, words) for table in tables]
        seen += np.bincount(np.concatenate(strands) - _NO_SCORE, minlength=len(seen))
        best.append(np.maximum.reduceat(np.maximum(*strands), starts))
    as_good = seen[:0:-1].cumsum()[::-1]
    q_values = np.minimum.accumulate(tail * as_good[0] / np.maximum(as_good, 1))
    bits = (np.arange(len(tail)) + floor.sum()) / STEPS_PER_BIT
    chosen = np.concatenate([np.zeros(0, np.int64), *best])
    # _NO_SCORE picks the last entry.
    columns = [np.append(values, np.nan)[chosen] for values in (bits, tail, q_values)]
    return Scan(columns[0], columns[1], columns[2], places=int(as_good[0]))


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


def _batches(
    sequences: Sequences, width: int
) -> Iterator[tuple[NDArray[np.uint8], NDArray[np.int64]]]:
    """Runs of whole sequences with an N after each, and where each sequence starts in its run."""
    firsts = np.unique(sequences.offsets[:-1] // _BATCH, return_index=True)[1].tolist()
    for first, end in zip(firsts, [*firsts[1:], len(sequences)], strict=False):
        edges = sequences.offsets[first : end + 1]
        parted = np.insert(sequences.codes[edges[0] : edges[-1]], edges[1:] - edges[0], N)
        codes = np.pad(parted, (0, width - 1), constant_values=N)
        yield codes, edges[:-1] - edges[0] + np.arange(end - first)


def _word_scores(steps: NDArray[np.int64]) -> NDArray[np.int64]:
    """For each run of `_WORD` columns, the score of every word. Columns past the end add 0."""
    with_n = np.pad(steps, ((0, 0), (0, 1)), constant_values=-1 - steps.max(axis=1).sum())
    runs = np.pad(with_n, ((0, -len(steps) % _WORD), (0, 0))).reshape(-1, _WORD, N + 1)
    return np.array([reduce(np.add.outer, run).ravel() for run in runs])


def _words(codes: NDArray[np.uint8]) -> NDArray[np.intp]:
    words = np.zeros(len(codes) - _WORD + 1, np.int16)
    for offset in range(_WORD):
        words = (N + 1) * words + codes[offset : offset + len(words)]
    return words.astype(np.intp)


def _scores(table: NDArray[np.int64], words: NDArray[np.intp]) -> NDArray[np.int64]:
    places = len(words) - _WORD * (len(table) - 1)
    scores = np.zeros(places, np.int64)
    for run, of_word in enumerate(table):
        scores += of_word.take(words[_WORD * run :][:places], mode="clip")
    return np.maximum(scores, _NO_SCORE)
