"""One Markov chain of the Hybrid Motif Sampler."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.scan import count_sites
from thicweed_core.finders.dependency import dependency_map, joint_frequencies
from thicweed_core.finders.hms.kernels import ABSENT, GREEDY, Prior, SiteState, hybrid_pass
from thicweed_core.finders.kernels.odds import STEPS, Terms
from thicweed_core.finders.matrices import FAR_COLUMNS, Matrix, telling_span
from thicweed_core.finders.result import Sites
from thicweed_core.finders.scanner import ANY_SCORE, NO_TERMS, Scanner, joint_terms
from thicweed_core.finders.settings import HmsSettings

STEP = 25  # bases that share a prior probability

_BATCHES = 8
_RESHAPE_EVERY = 3  # passes
_MARGIN = 14  # columns beside a motif that it may move to, wide enough to reach a half-site
_SHARES = np.linspace(0.02, 0.98, 13)[:, None]  # of sequences with a site


def summit_weights(length: int, width: int) -> NDArray[np.float64]:
    """Equation 3, by start and unnormalised: steps of Student's t with 3 degrees of freedom."""
    distances = np.abs(np.arange(length - width + 1) + width / 2 - length / 2)
    return (1 + ((distances + STEP / 2) // STEP) ** 2 / 3) ** -2.0


def priorities(count: int, progress: float) -> NDArray[np.float64]:
    """Equation 10, with a mean of 1: a triangle by rank that is flat once `progress` is 1."""
    triangle = 2 * np.arange(count, 0, -1) / (count + 1)
    return triangle + progress * (1 - triangle)


class Chain:
    """An alignment of some of a scanner's rows, which are in order of ChIP enrichment."""

    def __init__(
        self,
        scanner: Scanner,
        rows: NDArray[np.int64],
        counts: Matrix,
        settings: HmsSettings,
        rng: np.random.Generator,
        terms: Terms = NO_TERMS,
    ) -> None:
        """Each row starts on its likeliest site under the (W, 5) `counts`."""
        self.scanner, self.settings, self.rng, self.terms = scanner, settings, rng, terms
        self.groups: list[tuple[int, ...]] = []
        self.alignment = SiteState(rows, np.empty_like(rows), np.empty(len(rows)), counts)
        self._pass(np.full(len(rows), GREEDY), ANY_SCORE, batches=0)
        self._recount(len(counts))

    @property
    def width(self) -> int:
        return len(self.alignment.counts)

    @property
    def sites(self) -> Sites:
        """Their scores are each sequence's evidence."""
        rows, sites, evidence, _ = self.alignment
        reverse = sites % 2
        starts = sites // 2 - (self.width - reverse) // 2
        return Sites(rows, starts, reverse > 0, evidence).take(sites != ABSENT)

    def log_likelihood(self) -> float:
        """Against no motif at all, at the best share of sequences with a site."""
        ratios = np.exp(self.alignment.evidence.clip(-50, 200))
        return float(np.log1p(_SHARES * (ratios - 1)).sum(axis=1).max())

    def cost(self) -> float:
        """What the Bayesian information criterion charges for the matrix."""
        return 1.5 * self.width * float(np.log(len(self.alignment.rows)))

    def explore(self) -> "Chain":
        """The paper's first two steps: a site in every sequence, then in only some."""
        passes = self.settings.iterations
        for done in range(passes):
            if done and done % _RESHAPE_EVERY == 0:
                self._reshape()
            self.step(done / (passes - 1), optional=3 * done >= passes)
        return self

    def refine(self, passes: int) -> "Chain":
        """The third step, in which dependent positions are modelled jointly."""
        self.step(1)
        self._reshape()
        for _ in range(passes):
            self.step(1)
            if self.settings.dependencies:
                windows = self.sites.windows(self.scanner.sequences, self.width)
                self.groups = dependency_map(windows).groups
                self.terms = joint_terms({g: joint_frequencies(windows, g) for g in self.groups})
        self._pass(np.full(len(self.alignment.rows), GREEDY), 0.0, _BATCHES)
        return self

    def step(self, progress: float, *, optional: bool = True) -> None:
        """Draw the sites of a prioritised share of the rows, and maximise those of the rest."""
        count, share = len(self.alignment.rows), self.settings.sampled_share
        chance = share + min(share, 1 - share) * (priorities(count, progress) - 1)
        drawn, uniforms = self.rng.random((2, count))
        uniforms[drawn >= chance] = GREEDY
        self._pass(uniforms, 0.0 if optional else ANY_SCORE, _BATCHES)

    def _pass(self, uniforms: NDArray[np.float64], least: float, batches: int) -> None:
        packed, background = self.scanner.packed, self.scanner.background
        prior = _prior(max(packed.longest, self.width), self.width, self.settings.summit_prior)
        hybrid_pass(packed, background, prior, self.terms, self.alignment, uniforms, least, batches)

    def _counts(self, width: int) -> Matrix:
        rows, sites, _, _ = self.alignment
        return count_sites(self.scanner.packed, rows[sites >= 0], sites[sites >= 0], width)

    def _recount(self, width: int) -> None:
        self.alignment = self.alignment._replace(counts=self._counts(width))

    def _reshape(self) -> None:
        """Move to the most informative columns nearby, which no single site's move could do."""
        counts = self._counts(self.width + 2 * (_MARGIN + FAR_COLUMNS))[:, :4]
        widths = self.settings.min_width, self.settings.max_width
        start, end = telling_span(counts, *widths, FAR_COLUMNS)
        shift = start + (end - start) // 2 - _MARGIN - self.width // 2
        sites = self.alignment.sites
        moved = sites + np.where(sites % 2, -2 * shift, 2 * shift)
        sites[:] = np.where((sites == ABSENT) | (moved < 0), ABSENT, moved)
        self._recount(end - start)


@lru_cache(maxsize=128)
def _prior(longest: int, width: int, informative: bool) -> Prior:
    weights = summit_weights(longest, width) if informative else np.ones(longest - width + 1)
    scores = np.rint(STEPS * np.log(weights)).astype(np.int32)
    return Prior(scores, np.concatenate([[0], weights.cumsum()]))
