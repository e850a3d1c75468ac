"""Set a motif's sites in one factor's peaks against its sites in every other factor's."""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.annotation.specific.compendium import Others
from thicweed_core.annotation.specific.limits import COMMON_FOLD, LEAST_FOLD, LEAST_SCORE
from thicweed_core.annotation.specific.result import Standing
from thicweed_core.base.kernels.scan import pack
from thicweed_core.base.parallel import Workers
from thicweed_core.base.sequences import joined
from thicweed_core.model.refined.component import Dna
from thicweed_core.model.refined.gauge import Gauge
from thicweed_core.model.refined.shares import Scale
from thicweed_core.model.refined.survey import survey
from thicweed_core.sequences.strengths import percentiles

SURE = 50  # the likelihood ratio at which a peak counts by half; neighbours' sites are weaker
RELATIVES = 0.1  # of the factors may share a site, and do not widen the spread
LEVELS = 8  # of crowding, with as many sampled peaks in each
WEAKER = -0.1  # a correlation with strength, below which a site is rather a neighbour's

_BORROWED = 10  # rows that a group takes from the mean of all

Numbers = NDArray[np.int64]
Values = NDArray[np.float64]


class Judge:
    """A data set's peaks, and those of the factors that it is compared with.

    Crowded places, and DNA of each composition, have motifs of their own. So each factor counts by
    its excess over what its peaks' crowding and composition predict.
    """

    def __init__(self, gauge: Gauge, crowding: Numbers, strengths: Values, others: Others) -> None:
        both, ours, rows = joined([others.sample, others.beside]), gauge.samples.dna, gauge.samples
        dna = Dna.prepare(both, pack(both), both.lengths, ours.background, ours.settings)
        ratios = survey(dna, np.arange(len(both)), gauge.patterns, Workers(1)).ratios
        self.ours, self.others = gauge.peaks.ratios, others
        self.theirs, self.beside = np.split(ratios, [len(others.sample)])
        self.strata, self.strata_beside = np.split(dna.strata, [len(others.sample)])
        edges = np.quantile(others.crowding, np.arange(1, LEVELS) / LEVELS)
        self.levels = np.searchsorted(edges, others.crowding)
        self.own_strata = ours.strata[rows.everyone]
        self.own_levels = np.searchsorted(edges, crowding[rows.everyone])
        self.ranks = percentiles(np.nan_to_num(strengths[rows.everyone]), self.own_levels) / 100

    def verdict(self, number: int, scale: Scale, share: float) -> tuple[Standing, bool, bool]:
        """The standing of a motif with this share here; whether it is specific; whether common."""
        ours, theirs, beside = (r[:, number - 1] for r in (self.ours, self.theirs, self.beside))
        parts, chance = (scale.parts(r) - scale.parts(0 * r) for r in (theirs, beside))  # from 0
        shares = self._by_factor(parts - _means(chance, self.strata_beside, self.strata)).clip(0, 1)
        expected = self._expected(parts)[0] - _means(chance, self.strata_beside, self.own_strata)
        ours, theirs, beside = (ratios / (ratios + SURE) for ratios in (ours, theirs, beside))
        top, usual = self.others.factors[shares.argmax()], float(np.median(shares))
        standing = Standing(self._score(ours, theirs), share, usual, float(shares.max()), top)
        is_plain = share >= LEAST_FOLD * max(usual, expected.mean())
        is_common = np.median(self._by_factor(theirs)) > COMMON_FOLD * beside.mean()
        return standing, bool(is_plain and standing.score >= LEAST_SCORE), bool(is_common)

    def _score(self, ours: Values, theirs: Values) -> float:
        """How many standard deviations our excess lies above the others', on the arcsine scale.

        The deviation is their spread and our sampling error. Relatives are capped in it, so that
        they hide no site. A factor's own site lies in its strong peaks, so those count most. The
        score is lowered if another factor has more, as the site may be that one's.
        """
        weights, (here, there) = self.ranks**2 / (self.ranks**2).sum(), self._expected(theirs)
        excess = _angle(weights @ ours) - _angle(weights @ here)
        rivals = _angle(self._by_factor(theirs)) - _angle(self._by_factor(there))
        capped = np.minimum(rivals, np.quantile(rivals, 1 - RELATIVES))
        both = np.r_[ours, theirs]
        noise = (both.var() + 1e-12) / (both.mean() * (1 - both.mean()) + 1e-12)  # 1 if binomial
        spread = max(capped.var(), noise * len(rivals) / len(theirs)) + noise * (weights**2).sum()
        score = (excess - capped.mean()) / np.sqrt(spread)
        score *= np.clip(excess / max(rivals.max(), 1e-12), 0, 1)
        beyond, ranks = ours - _means(ours, self.own_levels, self.own_levels), self.ranks - 0.5
        is_weaker = (beyond * ranks).mean() < WEAKER * beyond.std() * ranks.std()
        return float(score / 2 if is_weaker else score)

    def _expected(self, values: Values) -> tuple[Values, Values]:
        """For our peaks and for theirs: what theirs have at that composition and crowding."""
        here, there = (_means(values, self.strata, each) for each in (self.own_strata, self.strata))
        seen, usual = (np.bincount(self.levels, each, LEVELS) + 1 for each in (values, there))
        return here * (seen / usual)[self.own_levels], there * (seen / usual)[self.levels]

    def _by_factor(self, values: Values) -> Values:
        return np.bincount(self.others.owners, values) / np.bincount(self.others.owners)


def _means(values: Values, groups: Numbers, wanted: Numbers) -> Values:
    """The mean of the values in each wanted group."""
    sums, sizes = (np.bincount(groups, each, wanted.max() + 1) for each in (values, None))
    return ((sums + _BORROWED * values.mean()) / (sizes + _BORROWED))[wanted]


def _angle(shares: Values) -> Values:
    return 2 * np.arcsin(np.sqrt(np.clip(shares, 0, 1)))
