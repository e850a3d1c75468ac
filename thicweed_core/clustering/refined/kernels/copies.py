"""Find sequences that repeat much of an earlier one, on either strand and at any shift."""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.sequences import N
from thicweed_core.kernels.compile import kernel
from thicweed_core.kernels.scan import Packed

WORD = 32  # bases: longer than a binding site, and as many as 64 bits hold
SAMPLED = 8  # one word in so many is looked up, chosen by its letters alone
_MIXER = np.uint64(0x9E3779B97F4A7C15)
_HIGHEST = np.uint64(2**64 // SAMPLED)


@kernel
def find_copies(packed: Packed, rows: NDArray[np.int64]) -> NDArray[np.bool_]:
    """Whether over a third of each row's words have been met in earlier rows."""
    size = 2 * len(packed.codes) // SAMPLED + 64
    marks, owners = np.zeros(size, np.uint32), np.zeros(size, np.int32)
    is_copy, room = np.zeros(len(rows), np.bool_), 3 * size // 4
    for i in range(len(rows)):
        forward, backward, known, met, new = np.uint64(0), np.uint64(0), 0, 0, 0
        for code in packed.codes[packed.offsets[rows[i]] : packed.offsets[rows[i] + 1]]:
            base = np.uint64(code & 3)
            forward = forward << np.uint64(2) | base
            backward = backward >> np.uint64(2) | (np.uint64(3) - base) << np.uint64(62)
            known = known + 1 if code < N else 0
            mixed = (min(forward, backward) + np.uint64(1)) * _MIXER
            if mixed > _HIGHEST or known < WORD:
                continue
            mixed = (mixed ^ mixed >> np.uint64(29)) * _MIXER
            mark, slot = (
                np.uint32(mixed >> np.uint64(32)) | np.uint32(1),
                np.int64(mixed % np.uint64(size)),
            )
            while marks[slot] != 0 and marks[slot] != mark:
                slot = (slot + 1) % size
            if marks[slot] == 0 and room > 0:
                marks[slot], owners[slot] = mark, i
                new, room = new + 1, room - 1
            elif marks[slot] != 0 and owners[slot] != i:  # a tandem repeat's word counts once
                owners[slot] = i
                met += 1
        is_copy[i] = 2 * met > new
    return is_copy
