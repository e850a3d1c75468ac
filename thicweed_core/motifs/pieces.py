"""Known motifs and their halves, as the pieces that a logo is explained by.

A column is a vector: it points from equal shares to the column's own, and its length rises from 0
for a faint column to 1 for a fixed base. A piece's *gain* at a place is how far it lowers the
squared length of the logo when it is taken away there. So the unit is one fixed base, and a piece
loses by every column that it has and the logo lacks. Sites in cells are fainter than those in
databases, so a column that is merely absent costs less than one that is contradicted.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from thicweed_core.base.motif import Motif

WHOLE, LEFT, RIGHT = range(3)

_FAINT, _FIXED = 0.15, 0.7  # distances from equal shares; at 0.7 a base has 85%
_MOST_BOOST = 1.5
_ABSENT = 0.5  # the cost of a fixed base where the logo is flat
_LEAST_HALF = 4.0
_CORE = 0.3  # the squared length of a core's outermost columns
_ALL = slice(None)

Columns = NDArray[np.float32]


def vectors(probabilities: NDArray[np.float64]) -> Columns:
    """Of one motif or a stack. A motif that is faint all over is read as a sharper one."""
    centred = probabilities.astype(np.float32) - 0.25
    lengths = np.sqrt(energies(centred)) + 1e-9
    strongest = np.sort(lengths)[..., -4:].mean(axis=-1, keepdims=True)
    boosted = lengths * np.clip(_FIXED / strongest, 1, _MOST_BOOST)
    return centred * (np.clip((boosted - _FAINT) / (_FIXED - _FAINT), 0, 1) / lengths)[..., None]


def energies(columns: Columns) -> NDArray[np.float32]:
    """The squared length of each column."""
    return np.einsum("...i,...i", columns, columns)


@dataclass(frozen=True, eq=False)
class Pieces:
    """An entry for each piece and strand, by motif. A half keeps its place in the whole's frame."""

    frames: Columns  # (pieces, widest motif, 5): each column's vector, and its squared length
    motif: NDArray[np.int64]
    side: NDArray[np.int64]  # WHOLE, or the half that is LEFT or RIGHT on this strand
    reverse: NDArray[np.bool_]
    start: NDArray[np.int64]  # of the core, in the frame
    end: NDArray[np.int64]

    @classmethod
    def of(cls, motifs: list[Motif], divisible: NDArray[np.bool_]) -> "Pieces":
        stack = np.full((len(motifs), max(motif.width for motif in motifs), 4), 0.25)
        for frame, motif in zip(stack, motifs, strict=True):
            frame[: motif.width] = motif.probabilities
        wholes = vectors(stack)
        is_left, has_halves = _halves(energies(wholes))
        long = np.flatnonzero(has_halves & divisible)
        left = wholes[long] * is_left[long, :, None]
        forward = np.concatenate([wholes, left, wholes[long] - left])
        sizes = [len(motifs), len(long), len(long)] * 2
        owner = np.concatenate([np.arange(len(motifs)), long, long] * 2)
        order = np.argsort(owner, kind="stable")
        frames = np.concatenate([forward, forward[:, ::-1, ::-1]])[order]
        energy = energies(frames)
        strong = energy >= np.minimum(_CORE, energy.max(axis=1, keepdims=True))
        return cls(
            frames=np.concatenate([frames, energy[..., None]], axis=2),
            motif=owner[order],
            side=np.repeat([WHOLE, LEFT, RIGHT, WHOLE, RIGHT, LEFT], sizes)[order],
            reverse=order >= len(forward),
            start=strong.argmax(axis=1),
            end=strong.shape[1] - strong[:, ::-1].argmax(axis=1),
        )

    @property
    def width(self) -> int:
        return self.frames.shape[1]

    def gains(self, logo: Columns, chosen: NDArray[np.int64] | slice = _ALL) -> Columns:
        """Entry (p, i) is for piece p with its frame starting at the logo's column `i - width`."""
        padded = np.zeros((len(logo) + 2 * self.width, 5), np.float32)
        padded[self.width : self.width + len(logo), :4] = 2 * logo
        padded[:, 4] = -_ABSENT - (1 - _ABSENT) * energies(padded) / 4
        places = sliding_window_view(padded.ravel(), 5 * self.width)[::5].copy()
        # In this order, the best place of each piece is quick to find.
        return (places @ self.frames[chosen].reshape(-1, 5 * self.width).T).T


def _halves(energy: NDArray[np.float32]) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Cut each motif at its faintest point near the middle, if both sides are long enough."""
    before, total = energy.cumsum(axis=1), energy.sum(axis=1, keepdims=True)
    around = energy + np.pad(energy[:, 1:], ((0, 0), (0, 1)))
    fit = np.minimum(before, total - before) >= _LEAST_HALF
    costs = np.where(fit, around + abs(2 * before - total) / (total + 1e-9), np.inf)
    return np.arange(energy.shape[1]) <= costs.argmin(axis=1)[:, None], fit.any(axis=1)
