"""Who is who among the rows: peaks, their copies, and the controls."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.scan import pack
from thicweed_core.base.sequences import N, Sequences, joined
from thicweed_core.base.statistics import SMALLEST_P, log10_binomial_tail
from thicweed_core.model.inputs import distinct_rows
from thicweed_core.model.refined.background import fit_background, fit_words
from thicweed_core.model.refined.component import Dna
from thicweed_core.model.refined.mixture import Rows
from thicweed_core.model.refined.tuning import LEAST_FOLD, LISTED, PSEUDOCOUNTS, SAMPLE
from thicweed_core.model.settings import Settings

Numbers = NDArray[np.int64]
Listed = tuple[Numbers, NDArray[np.float64]]  # the rows and posteriors of sites


def evenly(values: NDArray, most: int) -> NDArray:
    """At most so many, at even steps."""
    return values[np.linspace(0, len(values), min(most, len(values)), endpoint=False, dtype=int)]


class Tested(NamedTuple):
    p_value: float
    enrichment: float  # of the peaks with a site, over controls of their strata
    control_share: float  # with a site


@dataclass(frozen=True, eq=False)
class Samples:
    """Rows are numbered as in `dna.sequences`: the peaks, and then the controls."""

    sequences: Sequences  # the peaks alone
    dna: Dna
    everyone: Numbers  # the peaks that have a base
    is_distinct: NDArray[np.bool_]  # by row: a peak that repeats no earlier one
    null: Numbers  # the controls that repeat no peak; no pattern is fitted to them

    @classmethod
    def prepare(
        cls,
        sequences: Sequences,
        rows: Numbers,
        controls: Sequences | None,
        settings: Settings,
    ) -> "Samples":
        both = joined([sequences, controls]) if controls else sequences
        distinct, others = distinct_rows(both, rows, len(sequences))
        packed, is_distinct = pack(both), np.zeros(len(both), bool)
        is_distinct[distinct] = True
        background = fit_background(packed, distinct, both_strands=settings.reverse_complements)
        dna = Dna.prepare(both, packed, both.lengths[distinct], background, settings)
        return cls(sequences, dna, rows, is_distinct, evenly(others, 2 * SAMPLE))

    @cached_property
    def distinct(self) -> Numbers:
        return np.flatnonzero(self.is_distinct)

    @property
    def has_controls(self) -> bool:
        return len(self.null) > 0

    @property
    def controls(self) -> Rows | None:
        return Rows.of(self.dna, evenly(self.null, SAMPLE)) if self.has_controls else None

    def searched(self, most: int) -> Rows:
        """The search's only random choice: which peaks, where there are too many."""
        shuffled = np.random.default_rng(self.dna.settings.seed).permutation(self.distinct)
        return Rows.of(self.dna, np.sort(shuffled[:most]))

    def without(self, is_cut: NDArray[np.bool_], is_distinct: NDArray[np.bool_]) -> "Samples":
        """With one N for each run of these bases. Holes would count against any other motif."""
        old, is_kept = self.dna.sequences, ~(is_cut & np.roll(is_cut, 1))
        is_kept[old.offsets[:-1][old.lengths > 0]] = True
        offsets = old.offsets - np.searchsorted(np.flatnonzero(~is_kept), old.offsets)
        new = Sequences(old.ids, np.where(is_cut, np.uint8(N), old.codes)[is_kept], offsets)
        packed = pack(new)._replace(longest=self.dna.packed.longest)
        dna = replace(self.dna, sequences=new, packed=packed)
        return replace(self, dna=dna, is_distinct=is_distinct)

    def with_background_of(self, erased: "Samples") -> "Samples":
        """The sites' own words would make chance seem to give more sites than it does."""
        dna, both = self.dna, self.dna.settings.reverse_complements
        one_each = self.distinct[np.unique(dna.strata[self.distinct], True)[1]]
        rows = np.union1d(erased.distinct, one_each)
        words = fit_words(erased.dna.packed, rows, dna.strata[rows], both_strands=both)
        background = replace(dna.background, words=words)
        context = dna.context._replace(chains=background.chains)
        return replace(self, dna=replace(dna, background=background, context=context))

    @cached_property
    def null_weights(self) -> NDArray[np.float64]:
        """Those at which the controls fill the strata as the peaks do."""
        ours, theirs = self._by_stratum(self.distinct), self._by_stratum(self.null)
        usual = PSEUDOCOUNTS * len(self.distinct) / max(len(self.null), 1)
        return ((ours + usual) / (theirs + PSEUDOCOUNTS))[self.dna.strata[self.null]]

    def p_value(
        self, peaks: Numbers, ours: Numbers, theirs: Numbers, fold: float = LEAST_FOLD
    ) -> float:
        """The one test: were `peaks` only `fold` times as apt to hold a pattern as the
        controls of their stratum, the chance of so few holders among those. 0 with no controls.

        Controls never match exactly, so with enough of them any smaller fold is significant. Copies
        count once.
        """
        if not self.has_controls:
            return 0.0
        controls = self._by_stratum(self.null)
        chances = controls / np.maximum(controls + fold * self._by_stratum(peaks), 1)
        holders = self._by_stratum(ours[self.is_distinct[ours]]) + self._by_stratum(theirs)
        if not (expected := holders @ chances):
            return 1.0
        chance = min(float(holders @ chances**2 / expected), 0.999)  # of a binomial as varied
        trials = int(expected / chance)
        return max(10 ** log10_binomial_tail(trials - len(theirs), trials, 1 - chance), SMALLEST_P)

    def site_test(
        self, peaks: Numbers, ours: Listed, theirs: Listed, fold: float = LEAST_FOLD
    ) -> Tested:
        """`p_value` by the listed sites, or by the sure ones if those say more.

        Chance gives a short motif many passable sites, and few good ones.
        """
        if not self.has_controls:
            return Tested(math.nan, math.nan, math.nan)
        tests, weights = [], self.null_weights / self.null_weights.sum()
        for least in (LISTED, 2 * LISTED):
            held, null = (np.unique(rows[chances >= least]) for rows, chances in (ours, theirs))
            usual = max(weights[np.searchsorted(self.null, null)].sum(), 1 / len(weights))
            enrichment = self.is_distinct[held].sum() / len(peaks) / usual
            p_value = min(2 * self.p_value(peaks, held, null, fold), 1)
            tests.append(Tested(p_value, enrichment, len(null) / len(weights)))
        return min(tests, key=lambda each: each.p_value)

    def _by_stratum(self, rows: Numbers) -> Numbers:
        return np.bincount(self.dna.strata[rows], minlength=len(self.dna.background.words))
