"""A position probability matrix, as every method reports it."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.sequences import BASES

_IUPAC_PAIRS = {"AC": "M", "AG": "R", "AT": "W", "CG": "S", "CT": "Y", "GT": "K"}


@dataclass(frozen=True, eq=False, repr=False)
class Motif:
    """`probabilities` has a row per position and the columns A, C, G, T."""

    id: str
    probabilities: NDArray[np.float64]
    sites: int
    name: str = ""

    def __repr__(self) -> str:
        return f"Motif({self.id!r}, {self.consensus}, {self.sites} sites)"

    @classmethod
    def from_counts(cls, id: str, counts: NDArray[np.float64], name: str = "") -> "Motif":
        """A position with no counts is flat."""
        counts = counts + 1e-300
        totals = counts.sum(axis=1)
        return cls(id, counts / totals[:, None], max(round(totals.max()), 1), name)

    @property
    def width(self) -> int:
        return len(self.probabilities)

    @property
    def information(self) -> NDArray[np.float64]:
        """Bits per position, against equal base frequencies."""
        p = self.probabilities
        return 2 + (p * np.log2(np.maximum(p, 1e-300))).sum(axis=1)

    @property
    def consensus(self) -> str:
        """A base that has 60%, else the IUPAC code of two that have 80% together, else N."""
        return "".join(map(_letter, self.probabilities))

    def reverse_complement(self) -> "Motif":
        return replace(self, probabilities=self.probabilities[::-1, ::-1].copy())

    def trimmed(self, start: int, end: int) -> "Motif":
        return replace(self, probabilities=self.probabilities[start:end])


def _letter(column: NDArray[np.float64]) -> str:
    first, second = np.argsort(-column, kind="stable")[:2]
    if column[first] >= 0.6:
        return BASES[first]
    if column[first] + column[second] >= 0.8:
        return _IUPAC_PAIRS[BASES[min(first, second)] + BASES[max(first, second)]]
    return "N"
