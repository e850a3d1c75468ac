"""Test whether something is commoner in one condition than in another, and for what cause.

A difference is measured four ways: as it stands, at equal depth, at equal composition, and at
both. It is a change only if all four agree. Neither a deeper experiment nor a random sample of one
then differs from the whole. What a peak holds may be any value from 0 to 1.
"""

import math
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.statistics import SIGNIFICANCE, SMALLEST_P, benjamini_hochberg

CHANGED, DEPTH, COMPOSITION, UNSURE, SAME = "changed", "depth", "composition", "unsure", "same"
REFERENCE = "reference"  # in place of a verdict, for the condition that others are set against
EXPLAINED = 0.5  # of a difference must go with a cause, for it to be put down to that
# Between real repeats, beyond sampling: the standard deviation of a share's log odds.
SHARE_SPREAD, BASE_SPREAD = 0.25, 0.05
FREEDOM = 10  # what a spread that is taken from other motifs is worth, in repeats

_TINY = 1e-9  # a variance below this is rounding

Numbers = NDArray[np.int64]
Values = NDArray[np.float64]


class Design(NamedTuple):
    """What is known of each peak."""

    datasets: Numbers
    conditions: Numbers
    loci: Numbers  # peaks of one locus are the same DNA
    tiers: Numbers  # of strength
    strata: Numbers  # of GC and CpG content
    composition: Values  # (peaks, 3): GC, CpGs over those of chance, and those of chance

    def subset(self, rows: NDArray) -> "Design":
        return Design._make(column[rows] for column in self)


class Contrasts(NamedTuple):
    """By test: as it stands, at equal depth, at equal composition, at both, and any further."""

    changes: Values
    p_values: Values

    @property
    def p_value(self) -> Values:
        agree = (self.changes > 0).all(axis=0) | (self.changes < 0).all(axis=0)
        worst = self.p_values.max(axis=0)
        return np.where(agree | np.isnan(worst), worst, 1.0)

    def judged(self) -> tuple[Values, NDArray[np.str_]]:
        """The q-value and the verdict of each test.

        A column is tested in all conditions together, and then in pairs. Differences that stand
        out as they are make a family of their own for the other tests.
        """
        by_pair = self.p_values[0].reshape(-1, self.p_values.shape[-1])
        pairs = np.ceil(np.isfinite(by_pair).sum(axis=0) / 2)  # each stands in both orders
        together = benjamini_hochberg(np.minimum(pairs * np.fmin.reduce(by_pair), 1))
        unadjusted, q_values = (
            benjamini_hochberg(p.ravel()).reshape(p.shape) for p in (self.p_values[0], self.p_value)
        )
        unadjusted = np.maximum(unadjusted, together)
        q_values = np.maximum(q_values, unadjusted)
        seen = unadjusted < SIGNIFICANCE
        q_values[seen] = np.maximum(benjamini_hochberg(self.p_value[seen]), unadjusted[seen])
        plain, at_depth, at_composition, at_both = self.changes[:4] * np.sign(self.changes[0])
        cause = np.where(at_depth <= at_composition, DEPTH, COMPOSITION)
        is_explained = np.min([at_depth, at_composition, at_both], axis=0) <= EXPLAINED * plain
        lesser = np.where(seen, np.where(is_explained, cause, UNSURE), SAME)
        return q_values, np.where(q_values < SIGNIFICANCE, CHANGED, lesser)


def contrast(
    outcomes: NDArray, design: Design, conditions: int, usual: float = SHARE_SPREAD
) -> Contrasts:
    """(4, conditions, conditions, columns): one less the other, for (peaks, columns) outcomes.

    NaN where a side has no peak. `usual` is the spread to expect until repeats show another.
    """
    found = np.full((2, 4, conditions, conditions, outcomes.shape[1]), np.nan)
    order = np.argsort(design.loci, kind="stable")
    outcomes, design = outcomes[order].astype(np.float64), design.subset(order)
    present = np.unique(design.conditions)
    spreads = [(np.full(outcomes.shape[1], usual**2), np.full(outcomes.shape[1], FREEDOM))] * 4
    if len(np.unique(design.datasets)) > len(present):
        spreads = [_Noise(outcomes, fit, design).spread(usual**2) for fit in _views(design)]
    for one, other in combinations(present, 2):
        rows = np.isin(design.conditions, (one, other))
        values, pair = outcomes[rows], design.subset(rows)
        for view, fit in enumerate(_views(pair)):
            noise = _Noise(values, fit, pair)
            sides = fit.residuals(1.0 * (pair.conditions == one)[:, None])[:, 0]
            excess, weight = _summed(sides, noise.residuals), float(np.square(sides).sum())
            change = np.where(np.abs(excess) > _TINY, excess / max(weight, _TINY), 0)
            p_values = noise.p_values(excess, sides, *spreads[view])
            found[:, view, one, other] = change, p_values
            found[:, view, other, one] = -change, p_values
    return Contrasts(*found)


def _summed(weights: Values, values: Values) -> Values:
    """`weights @ values`, without the threads that cost more than so thin a product."""
    return np.einsum("p,pc->c", weights, values)


class _Fit:
    """Least squares with a mean for each stratum, and a slope for each covariate."""

    def __init__(self, strata: Numbers, covariates: Values) -> None:
        _, self.strata, self.sizes = np.unique(strata, return_inverse=True, return_counts=True)
        self.order = np.argsort(self.strata, kind="stable")
        axes, lengths, _ = np.linalg.svd(self._centred(covariates), full_matrices=False)
        self.axes = axes[:, lengths > _TINY]

    def sums(self, values: Values) -> Values:
        return np.add.reduceat(values[self.order], self.sizes.cumsum() - self.sizes)

    def residuals(self, values: Values) -> Values:
        left = self._centred(values)
        for axis in self.axes.T:
            left -= axis[:, None] * _summed(axis, left)
        return left

    def _centred(self, values: Values) -> Values:
        return values - (self.sums(values) / self.sizes[:, None])[self.strata]


def _views(design: Design) -> Iterator[_Fit]:
    nothing = design.composition[:, :0]
    yield _Fit(0 * design.tiers, nothing)
    yield _Fit(design.tiers, nothing)
    yield _Fit(design.strata, design.composition)
    yield _Fit(design.strata * (design.tiers.max() + 1) + design.tiers, design.composition)


class _Noise:
    """How much a weighted sum of residuals varies by chance. Peaks are in order of locus."""

    def __init__(self, outcomes: Values, fit: _Fit, design: Design) -> None:
        self.outcomes, self.residuals = outcomes, fit.residuals(outcomes)
        self.fit, self.design = fit, design
        _, self.firsts, self.copies = np.unique(design.loci, return_index=True, return_counts=True)
        self.usual = fit.sums(self.residuals**2) / np.maximum(fit.sizes - 1, 1)[:, None]

    def p_values(self, sums: Values, weights: Values, spread: Values, freedom: NDArray) -> Values:
        """Two-sided, by Student's t with Satterthwaite's degrees of freedom."""
        by_dataset = np.bincount(self.design.datasets, weights)
        between = spread * self._scale(weights) * (by_dataset**2).sum()
        variance = self._of_sampling(weights) + between + _TINY
        doubt = np.maximum((between / variance) ** 2 / freedom, _TINY)
        squares = np.log1p(doubt * sums**2 / variance) / doubt  # Wallace's (1959) normal deviate
        deviates = (8 + doubt) / (8 + 3 * doubt) * np.sqrt(squares)
        return np.array([max(math.erfc(z / math.sqrt(2)), SMALLEST_P) for z in deviates])

    def _scale(self, weights: Values) -> Values:
        """What turns a variance of log odds into one of shares, for peaks of these weights."""
        share = _summed(np.abs(weights), self.outcomes) / (np.abs(weights).sum() + _TINY)
        return (share * (1 - share)) ** 2

    def _of_sampling(self, weights: Values) -> Values:
        """Loci are what is sampled, so one that both sides share adds nothing.

        The variance that is seen is too small for a rare event; the expected one is the floor.
        """
        seen = (np.add.reduceat(weights[:, None] * self.residuals, self.firsts) ** 2).sum(axis=0)
        parts = np.repeat(np.add.reduceat(weights, self.firsts) ** 2 / self.copies, self.copies)
        return np.maximum(seen, np.bincount(self.fit.strata, parts) @ self.usual)

    def spread(self, usual: float) -> tuple[Values, Values]:
        """The variance of log odds between repeats beyond sampling, and its degrees of freedom.

        As in limma, each column's is drawn towards that of all, and that towards the usual one.
        """
        datasets, freedom = self.design.datasets, 0
        seen, sampled, scale = np.zeros((3, self.outcomes.shape[1]))
        for condition in np.unique(self.design.conditions):
            repeats = np.unique(datasets[self.design.conditions == condition])
            means = 1.0 * (datasets == repeats[:, None])
            means /= means.sum(axis=1, keepdims=True)
            for weights in means - means.mean(axis=0):
                seen += _summed(weights, self.residuals) ** 2
                sampled += self._of_sampling(weights)
            freedom += len(means) - 1
            scale += (len(means) - 1) * self._scale(means.sum(axis=0))
        own = (seen - sampled) / (scale + _TINY)
        # Repeats tell little of a spread that sampling hides.
        worth = freedom * (usual * scale / (usual * scale + sampled + _TINY)) ** 2
        pooled = max((FREEDOM * usual + worth @ own) / (FREEDOM + worth.sum()), 0)
        return ((FREEDOM * pooled + worth * own) / (FREEDOM + worth)).clip(0), FREEDOM + worth
