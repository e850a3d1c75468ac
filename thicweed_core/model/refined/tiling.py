"""The sites of patterns in sequences. Peaks, controls and new DNA all get theirs from here."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.parallel import Workers
from thicweed_core.model.aligned import Aligned
from thicweed_core.model.refined.component import Dna
from thicweed_core.model.refined.kernels.posterior import Draws, Scorer
from thicweed_core.model.refined.kernels.tiling import absences, collect_hits, gather, tile
from thicweed_core.model.refined.model import Pattern
from thicweed_core.model.refined.tuning import APART, FAINT_HIT, LISTED, RAREST

Numbers = NDArray[np.int64]
Values = NDArray[np.float64]

_PLACES = 32  # that stand for all in a sequence of which no base is known


class Hits(NamedTuple):
    """The places where a site may lie, as `kernels.tiling` takes them."""

    rows: Numbers  # indices into the tiling's rows
    sites: Numbers
    odds: Values  # at a rate of 1
    nats: Values
    patterns: Numbers
    starts: Numbers
    ends: Numbers


@dataclass(frozen=True, eq=False)
class Tiling:
    """Any number of sites in each of `rows`, none overlapping another."""

    dna: Dna
    rows: Numbers
    patterns: Sequence[Pattern]
    rates: Values
    hits: Hits
    unknown: Hits  # of a sequence whose bases say nothing, which gives the prior

    @classmethod
    def of(cls, dna: Dna, rows: Numbers, patterns: Sequence[Pattern], workers: Workers) -> "Tiling":
        return Tiler(dna, rows, workers).tile(patterns)

    @property
    def posteriors(self) -> Values:
        """By hit, the chance that it is a site."""
        return self._passes[0][0]

    @property
    def counts(self) -> Values:
        """By pattern, the number of sites to expect."""
        return np.bincount(self.hits.patterns, self.posteriors, len(self.patterns)).astype(float)

    def balanced(self, steps: int) -> "Tiling":
        """With rates at which a sequence has as many sites before it is read as after."""
        for _ in range(steps):
            prior = np.bincount(self.unknown.patterns, self._passes[1][0], len(self.patterns))
            rates = self.rates * self.counts / len(self.rows) / (prior + RAREST**2)
            self = replace(self, rates=np.where(self.rates, np.maximum(rates, RAREST), 0))
        return self

    def draws(self, index: int) -> Draws:
        """The sites of one pattern, each by its chance."""
        own = np.flatnonzero(self.hits.patterns == index)
        return Draws(self.rows[self.hits.rows[own]], self.hits.sites[own], self.posteriors[own])

    def ratios(self, motifs: Numbers) -> Values:
        """(rows, motifs): how much likelier a row is with sites of a motif than with none.

        `motifs` numbers the patterns from 0.
        """

        def odds(hits: Hits, rows: int, passed: tuple[Values, Values, Numbers]) -> Values:
            edges = np.searchsorted(hits.rows, np.arange(rows + 1))
            none = absences(edges, motifs[hits.patterns], motifs.max(initial=0) + 1, *passed[1:])
            return np.maximum(1 - none, 0) / np.maximum(none, RAREST**4)

        before = odds(self.unknown, 1, self._passes[1])
        return odds(self.hits, len(self.rows), self._passes[0]) / (before + RAREST**2)

    def rooms(self, motifs: Numbers) -> Values:
        """By motif, the share of its places that the others leave free. Motif 0 takes none."""
        hits, count = self.unknown, motifs.max(initial=0) + 1
        own = motifs[hits.patterns]
        odds, nats = hits.odds * self.rates[hits.patterns] * (own > 0), []
        for apart in (0, own * self.dna.length):  # together, and each on a sequence of its own
            order = np.argsort(hits.ends + apart, kind="stable")
            passed = tile((hits.starts + apart)[order], (hits.ends + apart)[order], odds[order])
            none = absences(np.array([0, len(own)]), own[order], count, *passed[1:])[0]
            nats.append(RAREST**2 - np.log(np.maximum(none, RAREST**4)))
        return nats[0] / nats[1]

    def stand_ins(self) -> Values:
        """(patterns, patterns): the share of one's sites on which the other would put one too."""
        hits, count, shares = self.hits, len(self.patterns), []
        sure, strong = self.posteriors > LISTED, hits.odds * self.rates[hits.patterns] > 1 / APART
        owners, starts, ends = hits.patterns[sure], hits.starts[sure], hits.ends[sure]
        others, firsts, lasts = hits.patterns[strong], hits.starts[strong], hits.ends[strong]
        for own in others == np.arange(count)[:, None]:
            overlaps = np.searchsorted(firsts[own], ends) > np.searchsorted(lasts[own], starts + 1)
            shares.append(np.bincount(owners, overlaps, count))
        return (np.reshape(shares, (count, count)) / (np.bincount(owners, None, count) + 1)).T

    def listed(self, motifs: Numbers, least: float = LISTED) -> tuple[Hits, Values]:
        """The best hit of each site whose chance reaches `least`, and those chances."""
        near = np.flatnonzero(self.posteriors > FAINT_HIT)
        starts, ends, patterns = (c[near] for c in (*self.hits[-2:], self.hits.patterns))
        chances = gather(starts, ends, motifs[patterns], self.posteriors[near])
        kept = near[chances >= least]
        return Hits._make(column[kept] for column in self.hits), chances[chances >= least]

    def spans(self, hits: Hits) -> tuple[Numbers, Numbers]:
        """Where the cores of these hits start and end on their own sequences."""
        origins = _origins(self.dna.sequences.lengths[self.rows])[hits.rows]
        return hits.starts - origins, hits.ends - origins

    def aligned(self, hits: Hits, chosen: NDArray[np.bool_]) -> Aligned:
        return Aligned(self.rows[hits.rows[chosen]], hits.sites[chosen])

    @cached_property
    def _passes(self) -> list[tuple[Values, Values, Numbers]]:
        both = self.hits, self.unknown
        return [tile(h.starts, h.ends, h.odds * self.rates[h.patterns]) for h in both]


class Tiler:
    """Tiles rows, each of which must have a base. It scans only for patterns that have changed.

    A place that adds under `least` to a row's likelihood ratio is taken to be no site.
    """

    def __init__(
        self, dna: Dna, rows: Numbers, workers: Workers, least: float = FAINT_HIT / 2
    ) -> None:
        self.dna, self.rows, self.workers, self.least = dna, rows, workers, least
        self._scanned: dict[bytes, tuple[Hits, Hits]] = {}

    def tile(self, patterns: Sequence[Pattern]) -> Tiling:
        placing = {
            i: p.weights.tobytes() + p.density.tobytes() for i, p in enumerate(patterns) if p.rate
        }
        found = self.workers.map(
            lambda i: self._scanned.get(placing[i]) or self._scan(patterns[i]), placing
        )
        self._scanned = dict(zip(placing.values(), found, strict=True))
        both = (_ordered([each[side] for each in found], [*placing]) for side in range(2))
        return Tiling(self.dna, self.rows, patterns, np.array([p.rate for p in patterns]), *both)

    def _scan(self, pattern: Pattern) -> tuple[Hits, Hits]:
        dna, scorer = self.dna, self.dna.seed(pattern.weights, pattern.density).scorer
        found = collect_hits(dna.packed, self.rows, dna.strata, scorer, self.least)
        unknown = _places(scorer, dna.length, dna.packed.longest)
        lengths = dna.sequences.lengths[self.rows]
        return _hits(pattern, lengths, *found), _hits(pattern, np.array([dna.length]), *unknown)


def _places(scorer: Scorer, length: int, longest: int) -> tuple[Numbers, Numbers, Values, Values]:
    """What `collect_hits` would give for a row of N, thinned to a few places of equal chance."""
    bonus = scorer.bonus[2 * (longest // 2 - length // 2) :][: 2 * length]
    running = np.exp(bonus / scorer.table.scale).cumsum()
    sites = np.searchsorted(running, (np.arange(_PLACES) + 0.5) / _PLACES * running[-1])
    return 0 * sites, sites, np.full(_PLACES, 1 / _PLACES), np.zeros(_PLACES)


def _origins(lengths: Numbers) -> Numbers:
    return lengths.cumsum() - lengths


def _hits(
    pattern: Pattern, lengths: Numbers, rows: Numbers, sites: Numbers, *scores: Values
) -> Hits:
    """A core that overhangs its sequence is cut."""
    (first, last), middle = pattern.core, len(pattern.weights) // 2
    starts = (sites >> 1) + np.where(sites & 1, middle + 1 - last, first - middle)
    origins, lengths = _origins(lengths)[rows], lengths[rows]
    spans = (
        origins + starts.clip(0, lengths - 1),
        origins + (starts + last - first).clip(1, lengths),
    )
    return Hits._make((rows, sites, *scores, 0 * rows, *spans))


def _ordered(found: list[Hits], patterns: list[int]) -> Hits:
    """One table of these patterns' hits."""
    nothing = [np.zeros(0, kind) for kind in (int, int, float, float, int, int, int)]
    hits = Hits._make(map(np.concatenate, zip(nothing, *found, strict=True)))
    hits.patterns[:] = np.repeat(patterns, [len(each.rows) for each in found])
    order = np.sort(hits.ends << 32 | np.arange(len(hits.ends))) & 0xFFFFFFFF  # beats argsort
    return Hits._make(column.take(order) for column in hits)
