"""Explain a logo by one known piece or two. Each freedom that is used costs a toll, in bases."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.motifs.pieces import WHOLE, Columns, Pieces, energies

FIRST_TOLL = 1.3  # of naming anything at all, from a database of one motif
DOUBLING = 0.25  # more for each doubling of the database, and less for each of a motif's studies
OTHER_TOLL = 6.5  # of a second motif
AGAIN_TOLL = 2.25  # of the first motif's second copy, or its other half
HALF_TOLL = 2.0
COMPOSITE_TOLL = 1.5  # so that a known composite must gain by the part that a plain motif lacks
UNEXPLAINED_TOLL = 0.8  # for each base of the logo that is left over

_LEAST_GAIN = 1.5
_FIRSTS = 4  # pieces that a second one is sought for
_OVERLAP = 3  # columns that two cores may share


class Placed(NamedTuple):
    start: int  # of the piece's core, on the logo
    end: int
    piece: int
    gain: float


class Parse(NamedTuple):
    merit: float
    placed: tuple[Placed, ...]  # from left to right


_NOTHING = Parse(-np.inf, ())


def motif_tolls(studies: NDArray[np.int64], is_composite: NDArray[np.bool_]) -> NDArray[np.float64]:
    return COMPOSITE_TOLL * is_composite - DOUBLING * np.log2(studies)


def least_merit(motifs: int) -> float:
    """What chance seldom gives among so many known motifs."""
    return FIRST_TOLL + DOUBLING * float(np.log2(motifs))


class Parser:
    """But for `every_peak`, its arrays have a row for each piece that gains on the logo."""

    def __init__(
        self,
        logo: Columns,
        pieces: Pieces,
        tolls: NDArray[np.float64],
        is_composite: NDArray[np.bool_],
    ) -> None:
        gains = pieces.gains(logo)
        self.every_peak = peaks = gains.max(axis=1)
        useful = np.flatnonzero(peaks >= _LEAST_GAIN)
        self.logo, self.pieces, self.useful, self.gains = logo, pieces, useful, gains[useful]
        self.motifs, self.peaks = pieces.motif[useful], peaks[useful]
        self.tolls, self.halving = tolls[self.motifs], HALF_TOLL * (pieces.side[useful] != WHOLE)
        self.plain = np.flatnonzero(~is_composite[self.motifs])

    def best(self) -> Parse:
        tolls, parses = self.tolls + self.halving, [_NOTHING]
        for row, first in self._firsts(np.arange(len(tolls)), tolls):
            parses.append(Parse(first.gain - tolls[row], (first,)))
        others = self.plain[(self.peaks - tolls)[self.plain] >= OTHER_TOLL / (1 + UNEXPLAINED_TOLL)]
        for row, first in self._firsts(others, tolls):
            parses.append(self._second(first, others, tolls[row] + OTHER_TOLL + tolls))
        # Halves of one motif come cheaper, as each bears the other out.
        tolls = self.tolls + self.halving / 4
        for row, first in self._firsts(self.plain, tolls):
            same = np.flatnonzero(
                (self.motifs == self.motifs[row]) & (self.halving == self.halving[row])
            )
            parses.append(self._second(first, same, tolls[row] + AGAIN_TOLL + self.halving / 4))
        return max(map(self._less_the_rest, parses))

    def parts(self, one: list[int], other: list[int]) -> tuple[Placed, ...]:
        """A motif of each list, side by side; none unless both gain."""
        rows = [np.flatnonzero(np.isin(self.motifs, motifs)) for motifs in (one, other)]
        parses = [
            self._second(first, seconds, self.halving[row] + self.halving)
            for firsts, seconds in (rows, rows[::-1])
            for row, first in self._firsts(firsts, self.halving)
        ]
        return max(parses, default=_NOTHING).placed

    def _less_the_rest(self, parse: Parse) -> Parse:
        unexplained = float(energies(self.logo).sum()) - sum(each.gain for each in parse.placed)
        return Parse(parse.merit - UNEXPLAINED_TOLL * max(unexplained, 0), parse.placed)

    def _firsts(
        self, rows: NDArray[np.int64], tolls: NDArray[np.float64]
    ) -> Iterator[tuple[int, Placed]]:
        costs = tolls[rows] - self.peaks[rows]
        for row in rows[np.argsort(costs, kind="stable")[:_FIRSTS]].tolist():
            yield row, self._placed(row, self.gains[row])

    def _second(self, first: Placed, rows: NDArray[np.int64], tolls: NDArray[np.float64]) -> Parse:
        """Add the best of some pieces, on what the first leaves of the logo."""
        pieces, chosen, rest = self.pieces, self.useful[rows], self.logo.copy()
        rest[max(first.start, 0) : first.end] = 0
        gains = pieces.gains(rest, chosen)
        frames = np.arange(gains.shape[1]) - pieces.width
        is_before = frames + pieces.end[chosen, None] <= first.start + _OVERLAP
        is_after = frames + pieces.start[chosen, None] >= first.end - _OVERLAP
        gains = np.where((is_before | is_after) & (gains >= _LEAST_GAIN), gains, -np.inf)
        merits = first.gain + gains.max(axis=1) - tolls[rows]
        if not np.isfinite(merits).any():
            return _NOTHING
        best = merits.argmax()
        return Parse(merits[best], tuple(sorted([first, self._placed(rows[best], gains[best])])))

    def _placed(self, row: int, gains: NDArray[np.float32]) -> Placed:
        piece, frame = int(self.useful[row]), int(gains.argmax()) - self.pieces.width
        start, end = (frame + int(edge[piece]) for edge in (self.pieces.start, self.pieces.end))
        return Placed(start, end, piece, float(gains.max()))
