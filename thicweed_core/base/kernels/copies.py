"""Find sequences that repeat much of an earlier one, on either strand and at any shift."""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.compile import kernel
from thicweed_core.base.sequences import N, Sequences, joined

SHORTEST = 20  # bases; shorter words are shared by chance, or as a binding site
LONGEST = 32  # as many as 64 bits hold
LOOKUPS = 8  # words that are looked up in a sequence, chosen by their letters alone
_MIXER = np.uint64(0x9E3779B97F4A7C15)


def find_copies(
    sequences: Sequences, rows: NDArray[np.int64], least: NDArray[np.float64] | float = 1 / 3
) -> NDArray[np.bool_]:
    """By row: whether it is an earlier row, or over the share `least` of its words are in those.

    The usual length sets the words. Sequences too short to have enough of them get their own.
    """
    lengths, shared = sequences.lengths[rows], np.zeros(len(rows))
    left = np.flatnonzero(lengths >= SHORTEST)
    while len(left):
        usual = int(np.median(lengths[left]))
        word = min(max(2 * usual // 3, SHORTEST), LONGEST)
        stride = min(max((usual - word + 1) // LOOKUPS, 1), LOOKUPS)
        met = _met(sequences.codes, sequences.offsets, rows[left], word, stride)
        shared[left] = np.maximum(shared[left], met)
        left = left[lengths[left] < min(usual, word + stride * LOOKUPS)]
    return shared > least


@kernel
def _met(
    codes: NDArray[np.uint8], offsets: NDArray[np.int64], rows: NDArray, word: int, stride: int
) -> NDArray[np.float64]:
    size = 64
    for row in rows:
        size += 2 * (offsets[row + 1] - offsets[row]) // stride
    marks, owners = np.zeros(size, np.uint32), np.zeros(size, np.int32)
    shared, room = np.zeros(len(rows)), 3 * size // 4
    unused, highest = np.uint64(64 - 2 * word), ~np.uint64(0) // np.uint64(stride)
    for i in range(len(rows)):
        forward, backward, known, met, new = np.uint64(0), np.uint64(0), 0, 0, 0
        for code in codes[offsets[rows[i]] : offsets[rows[i] + 1]]:
            base = np.uint64(code & 3)
            forward = forward << np.uint64(2) | base
            backward = backward >> np.uint64(2) | (np.uint64(3) - base) << np.uint64(62)
            known = known + 1 if code < N else 0
            mixed = (min(forward << unused >> unused, backward >> unused) + np.uint64(1)) * _MIXER
            if mixed > highest or known < word:
                continue
            mixed = (mixed ^ mixed >> np.uint64(29)) * _MIXER
            mark = np.uint32(mixed >> np.uint64(32)) | np.uint32(1)
            slot = np.int64(mixed % np.uint64(size))
            while marks[slot] != 0 and marks[slot] != mark:
                slot = (slot + 1) % size
            if marks[slot] == 0 and room > 0:
                marks[slot], owners[slot] = mark, i
                new, room = new + 1, room - 1
            elif marks[slot] != 0 and owners[slot] != i:  # a tandem repeat's word counts once
                owners[slot] = i
                met += 1
        shared[i] = met / max(met + new, 1)
    return shared


def repeats_any(ours: Sequences, theirs: Sequences) -> NDArray[np.bool_]:
    """Which of our sequences repeat much of one of theirs, or of an earlier one of ours."""
    both = joined([theirs, ours])
    return find_copies(both, np.arange(len(both)))[len(theirs) :]
