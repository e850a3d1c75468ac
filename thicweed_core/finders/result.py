"""What a finder found."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.motif import Motif
from thicweed_core.base.sequences import Sequences
from thicweed_core.base.showable import Showable
from thicweed_core.finders.settings import FinderSettings


class Sites(NamedTuple):
    """A site is `[start, start + width)` on sequence `row` as given. Scores are in nats.

    Where `reverse` is set, its reverse complement is what matches the motif.
    """

    rows: NDArray[np.int64]
    starts: NDArray[np.int64]
    reverse: NDArray[np.bool_]
    scores: NDArray[np.float64]

    def take(self, chosen: NDArray) -> "Sites":
        return Sites(*(column[chosen] for column in self))

    def widened(self, margin: int) -> "Sites":
        """The starts of windows that are `margin` wider on each side."""
        return self._replace(starts=self.starts - margin)

    def windows(self, sequences: Sequences, width: int) -> NDArray[np.uint8]:
        return sequences.windows(self.rows, self.starts, self.reverse, width)


@dataclass(frozen=True, eq=False)
class FoundMotif:
    """`score` ranks a method's motifs. `log10_p` is corrected for the search that found it."""

    motif: Motif
    sites: Sites
    score: float
    log10_p: float
    details: dict[str, Any] = field(default_factory=dict)  # the method's own columns


@dataclass(frozen=True, eq=False, repr=False)
class Finding(Showable):
    """The significant motifs, best first. `words` holds the columns of POSMO's k-mer table."""

    sequences: Sequences
    settings: FinderSettings
    motifs: list[FoundMotif]
    words: dict[str, NDArray] = field(default_factory=dict)
    control_sequences: int = 0  # given to FCmotif; 0 where it shuffled the sequences instead
    inputs: list[dict[str, str]] = field(default_factory=list)  # path and sha256 of each file

    @property
    def method(self) -> str:
        return self.settings.method


def ranked(motifs: Iterable[FoundMotif], settings: FinderSettings) -> list[FoundMotif]:
    """The best motifs by score, named `<method>_<rank>`, with their sites in input order."""
    best = sorted(motifs, key=lambda found: -found.score)[: settings.max_motifs]
    return [
        replace(
            found,
            motif=replace(found.motif, id=f"{settings.method}_{rank}", sites=len(found.sites.rows)),
            sites=found.sites.take(np.lexsort((found.sites.starts, found.sites.rows))),
        )
        for rank, found in enumerate(best, 1)
    ]
