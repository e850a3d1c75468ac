"""FCmotif's candidate motifs, and the choice among those that explain the same sites."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.sequences import Sequences
from thicweed_core.base.statistics import corrected, is_significant, log10_binomial_tail
from thicweed_core.finders.fcmotif.combining import column_counts, matrix_of, pair_counts
from thicweed_core.finders.fcmotif.emerging import Seed
from thicweed_core.finders.fcmotif.kernels import z_score
from thicweed_core.finders.matrices import FAR_COLUMNS, Matrix, as_motif, telling_span
from thicweed_core.finders.result import Sites

_FAINT = 0.5  # share of sites
_COPY, _VARIANT = 0.15, 0.4  # novelties below which a motif is no more than this
_MARGIN = 14  # columns beside a combined matrix that its sites may add
_MAX_WIDTH = 30


@dataclass(frozen=True, eq=False)
class Candidate:
    """A motif, as counts of adjacent bases, and its sites in both sets above a threshold."""

    leader: Seed
    pairs: Matrix
    test: Sites
    control: Sites
    totals: tuple[float, float]  # of places for the motif in each set
    threshold: int = 0
    fdr: float = math.nan

    @property
    def width(self) -> int:
        return len(self.pairs) + 1

    @property
    def scale(self) -> float:
        return self.totals[0] / self.totals[1]

    @property
    def z(self) -> float:
        return z_score(float(len(self.test.rows)), float(len(self.control.rows)), *self.totals)

    @property
    def log10_p(self) -> float:
        """Both the leading word and the sites must be beyond chance."""
        here, there = len(self.test.rows), len(self.control.rows)
        tail = log10_binomial_tail(here, here + there, self.totals[0] / sum(self.totals))
        return max(corrected(tail, 4 ** len(self.leader.word)), self.leader.log10_p)

    @property
    def weight(self) -> float:
        return self.test.scores.sum() - self.scale * self.control.scores.sum()

    def above(self, threshold: int) -> "Candidate":
        test, control = (s.take(s.scores > threshold) for s in (self.test, self.control))
        fdr = self.scale * len(control.rows) / max(len(test.rows), 1)
        return replace(self, test=test, control=control, threshold=threshold, fdr=fdr)

    def stronger(self) -> "Candidate":
        """Without its faintest sites, many of which belong to motifs that look a little like it."""
        if not len(self.test.rows):
            return self
        return self.above(max(math.ceil(np.quantile(self.test.scores, _FAINT)) - 1, self.threshold))

    def recounted(self, both: Sequences, shortest: int) -> Matrix:
        """The telling pairs of its sites and their flanks, less those of the control."""
        margin = _MARGIN + FAR_COLUMNS
        here, there = (
            pair_counts(sites.widened(margin).windows(both, self.width + 2 * margin))
            for sites in (self.test, self.control)
        )
        pairs = np.maximum(here - self.scale * there, 0)
        start, end = telling_span(column_counts(pairs), shortest, _MAX_WIDTH, FAR_COLUMNS)
        return pairs[FAR_COLUMNS + start : FAR_COLUMNS + end - 1]

    def within(self, max_fdr: float) -> "Candidate | None":
        """Above the least threshold that keeps Equation 13's rate, if its sites are significant."""
        kept = next((one for one in self._by_threshold() if one.fdr < max_fdr), None)
        return kept if kept and is_significant(kept.log10_p) else None

    def at_best(self, max_fdr: float) -> "Candidate":
        """Within the rate if it can be, and else above the threshold of the highest z."""
        return self.within(max_fdr) or max(self._by_threshold(), key=lambda one: one.z)

    def _by_threshold(self) -> Iterator["Candidate"]:
        return map(self.above, range(math.ceil(self.test.scores.max(initial=1))))


def distinct(candidates: Iterable[Candidate], test: Sequences) -> list[Candidate]:
    """Leave out copies, then blends of two others, and then variants of a weightier one."""
    significant = [one for one in candidates if is_significant(one.log10_p)]
    kept = _novel(sorted(significant, key=lambda one: -one.weight), test, _COPY)
    for one in sorted(kept, key=lambda one: _novelty(one, _covering(kept, one, test), test)):
        if _novelty(one, _covering(kept, one, test), test) < _COPY:
            kept.remove(one)
    return _novel(kept, test, _VARIANT)


def without_echoes(kept: list[Candidate], test: Sequences) -> list[Candidate]:
    """Drop the sites at which another motif scores twice as much."""
    owns = []
    for one in kept:
        rivals = _rivals(one, _covering(kept, one, test), test)
        owns.append(replace(one, test=one.test.take(2 * one.test.scores > rivals)))
    return [own for own in owns if is_significant(own.log10_p)]


def _novel(candidates: list[Candidate], test: Sequences, least: float) -> list[Candidate]:
    covering, kept = np.zeros(len(test.codes), np.float32), []
    for one in candidates:
        if _novelty(one, covering, test) >= least:
            _cover(covering, one, test)
            kept.append(one)
    return kept


def _novelty(one: Candidate, covering: NDArray[np.float32], test: Sequences) -> float:
    """The share of its sites' scores that other motifs do not reach."""
    gains = (one.test.scores - _rivals(one, covering, test)).clip(0)
    return float(gains.sum() / one.test.scores.sum())


def _rivals(one: Candidate, covering: NDArray[np.float32], test: Sequences) -> NDArray[np.float64]:
    """The covering scores on each site's bases, averaged by the bits of their columns."""
    bits = as_motif(matrix_of(one.pairs)).information
    shares = np.where(one.test.reverse[:, None], bits[::-1], bits) / bits.sum()
    return (covering[_bases(one, test)] * shares).sum(axis=1)


def _covering(kept: list[Candidate], but: Candidate, test: Sequences) -> NDArray[np.float32]:
    """For each base, the best score of a site that covers it."""
    covering = np.zeros(len(test.codes), np.float32)
    for other in kept:
        if other is not but:
            _cover(covering, other, test)
    return covering


def _cover(covering: NDArray[np.float32], one: Candidate, test: Sequences) -> None:
    bases = _bases(one, test)
    covering[bases] = np.maximum(covering[bases], one.test.scores[:, None])


def _bases(one: Candidate, test: Sequences) -> NDArray[np.int64]:
    return (test.offsets[one.test.rows] + one.test.starts)[:, None] + np.arange(one.width)
