"""A model's patterns, laid on any DNA as on its peaks, but with no place likelier than another."""

import logging
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.analysis.prediction.fitted import Fitted
from thicweed_core.analysis.prediction.kernels import FIRST_LOOKS, WORD, Sieve, loss_chances, sift
from thicweed_core.base.errors import InputError
from thicweed_core.base.kernels.lanes import LANES
from thicweed_core.base.kernels.scan import FINEST_SCALE, pack
from thicweed_core.base.sequences import Sequences
from thicweed_core.model.refined.kernels.columns import normalise
from thicweed_core.model.refined.kernels.posterior import LARGEST_LOG
from thicweed_core.model.repeats import MOTIF

log = logging.getLogger(__name__)

Numbers = NDArray[np.int64]
Values = NDArray[np.float64]

USUAL_MAX_P = 1e-4  # as in FIMO
ANY_DNA = -1  # the stratum that is the mean of all
NEVER = 1 << 30  # steps that no hit reaches
_MOST = 127  # in 8 bits
_DEPTH = 5  # nats below the background, under which a p-value is given as 1


class Hits(NamedTuple):
    """In order of their ends. `[start, end)` is the core, on the codes."""

    spans: Numbers
    lanes: Numbers
    origins: Numbers
    steps: Numbers
    starts: Numbers
    ends: Numbers

    def subset(self, chosen: NDArray) -> "Hits":
        return Hits._make(column[chosen] for column in self)


class Lanes:
    """Lane `2 * i + strand` is the i-th pattern that places sites. Repeats are only rivals."""

    def __init__(self, fitted: Fitted, max_p: float | None = None) -> None:
        if max_p is not None and not 0 < max_p <= 0.01:
            message = f"max_p is {max_p}. Give a p-value above 0 and up to 0.01, such as 1e-5."
            raise InputError(message)
        self.fitted, self.max_p, model = fitted, max_p, fitted.model
        named = {each.number for each in fitted.motifs if each.kind == MOTIF}
        self.patterns = patterns = sorted(  # wide ones pass the sieve often, so they go together
            (each for each in model.patterns if each.rate),
            key=lambda each: (each.motif not in named, np.ptp(each.core)),
        )
        self.motifs = np.repeat([p.motif * (p.motif in named) for p in patterns], 2).astype(int)
        if not self.motifs.any():
            message = "The model has no motif, so it knows no site. Use a result that has one."
            raise InputError(message, fitted.source.get("path"))
        self.length = round(fitted.predictor.regression.length)
        self.is_stranded = not model.settings.reverse_complements
        places = self.length * (2 - self.is_stranded)
        self.log_priors = np.log([each.rate / places for each in patterns]).repeat(2)
        scaled = [normalise(each.weights, 0, model.background.chains) for each in patterns]
        by_stratum = np.array([each[2] for each in scaled]).repeat(2, axis=0).T
        self.log_means = np.vstack([by_stratum, by_stratum.mean(axis=0)])
        weights = np.rint([each[0] * FINEST_SCALE for each in scaled]).astype(np.int32)
        used = np.flatnonzero(weights.any(axis=(0, 2)))
        width, core = weights.shape[1], np.array([each.core for each in patterns])
        # The frame is the patterns' own, less what none of them uses, and in whole words.
        edge = min(used[0], width - 1 - used[-1], (width - WORD * FIRST_LOOKS) // 2)
        self.frame = int(-(-(width - 2 * edge) // WORD) * WORD)
        both = np.stack([weights, weights[:, ::-1, ::-1]], axis=1).reshape(-1, width, 4)
        room = self.frame + width
        padded = np.pad(both, [(0, 0), (room, room), (0, 1)])
        weights = padded[:, room + edge : room + edge + self.frame].copy()
        self.cores = np.stack([core, width - core[:, ::-1]], axis=1).reshape(-1, 2) - edge
        self.best, has = weights.max(axis=2).sum(axis=1), (weights != 0).sum(axis=2) > 0
        faintest = (self.log_means.min(axis=0) - _DEPTH) * FINEST_SCALE
        self.depths = np.maximum(self.best - faintest, 1).astype(int)
        reach = np.column_stack([has.argmax(axis=1), self.frame - has[:, ::-1].argmax(axis=1)])
        self.sieve = Sieve(self._losses(weights), weights, reach)

    def _losses(self, weights: NDArray[np.int32]) -> NDArray[np.int8]:
        losses = (weights.max(axis=2, keepdims=True) - weights).transpose(1, 2, 0)
        sums = losses[::WORD]
        for column in range(1, WORD):
            sums = sums[:, :, None] + losses[column::WORD, None]
            sums = sums.reshape(len(sums), -1, len(weights))
        table = -np.minimum(sums * _MOST // self.depths.astype(np.int32), _MOST + 1).astype(np.int8)
        by_group = _in_groups(table, 0).reshape(*table.shape[:2], -1, LANES)
        return by_group.transpose(2, 0, 1, 3).ravel()

    def strata(self, windows: NDArray[np.uint8]) -> Numbers:
        """Of each row of codes, which should be as long as the model's peaks."""
        offsets = np.arange(len(windows) + 1) * windows.shape[1]
        packed = pack(Sequences([], windows.ravel(), offsets))
        return self.fitted.model.background.strata(packed)

    def least_for(self, odds: float) -> Numbers:
        """(strata, lanes): the steps at which a hit has these odds of being a site."""
        return np.ceil((np.log(odds) - self.log_priors + self.log_means) * FINEST_SCALE).astype(int)

    def hits(
        self, codes: NDArray[np.uint8], spans: Numbers, levels: Numbers, least: Numbers
    ) -> Hits:
        """Those that have a weight in a span, and reach its level of (levels, lanes) `least`."""
        room = np.minimum(self.best - least, self.depths)
        allowances = _in_groups(np.maximum(room * _MOST // self.depths, -1).astype(np.int8), -1)
        given = codes, spans, levels, self.sieve, _in_groups(least, NEVER), allowances.ravel()
        found = np.empty((4, len(codes) // 4), np.int64)
        if (count := sift(*given, found)) > found.shape[1]:
            sift(*given, found := np.empty((4, count), np.int64))
        ends = found[2, :count] + self.cores[found[1, :count], 1]
        order = np.argsort(ends, kind="stable")
        spans, lanes, origins, steps = (column[order] for column in found)
        return Hits(spans, lanes, origins, steps, origins + self.cores[lanes, 0], ends[order])

    def nats(self, hits: Hits, strata: Numbers | int) -> Values:
        """By how much each hit's bases are likelier in a site than in its stratum's background."""
        return hits.steps / FINEST_SCALE - self.log_means[strata, hits.lanes]

    def odds(self, hits: Hits, strata: Numbers | int, context: Values | float = 0.0) -> Values:
        """Of a site at each hit, with so many more nats from its context."""
        nats = self.nats(hits, strata) + self.log_priors[hits.lanes] + context
        return np.exp(np.minimum(nats, LARGEST_LOG))

    def p_values(self, lanes: Numbers, steps: Numbers) -> Values:
        """The chance of so high a score at one place, on one strand, of unbound DNA."""
        losses = np.minimum(self.best[lanes] - steps, self._tails.shape[1] - 1)
        return self._tails[lanes // 2, losses]

    @cached_property
    def significant(self) -> Numbers:
        """By lane, the steps that pass `max_p`. By default a short core's best word always does."""
        best, columns = self._tails[:, :1], np.arange(self.frame)
        counts = (self._tails <= (self.max_p or USUAL_MAX_P)).sum(axis=1).repeat(2)
        if not self.max_p:
            beside = (columns < self.cores[:, :1]) | (columns >= self.cores[:, 1:])
            beside &= 0.25 ** np.diff(self.cores) > USUAL_MAX_P
            counts = counts.clip(1 + (np.ptp(self.sieve.weights, axis=2) * beside).sum(axis=1))
        for motif in self.fitted.motifs:
            if (own := self.motifs == motif.number).any() and not counts[own].any():
                log.warning(
                    f"{motif.motif.id} is too short to have a site at p = {self.max_p:g}: even its "
                    f"best word has p = {best[own[::2]].min():.2g}."
                )
        return np.where((self.motifs > 0) & (counts > 0), self.best + 1 - counts, NEVER)

    @cached_property
    def _tails(self) -> Values:
        """(patterns, steps): the chance of a score that lies no further below the best."""
        tails = np.ones((len(self.patterns), self.depths.max() + 2))
        starts = (words := self.fitted.predictor.unbound.reshape(16, 4)).sum(axis=1)
        for lane in range(0, 2 * np.count_nonzero(self.motifs[::2]), 2):
            weights = self.sieve.weights[lane, slice(*self.sieve.reach[lane])].astype(int)
            losses, depth = weights.max(axis=1)[:, None] - weights[:, :4], self.depths[lane]
            chances = loss_chances(losses, starts, words / starts[:, None], depth).sum(axis=0)
            tails[lane // 2, : depth + 1] = np.minimum(chances.cumsum(), 1)
        return tails


def _in_groups(values: NDArray, filler: int) -> NDArray:
    """With lanes added to the last axis, to fill the last group."""
    widths = [(0, 0)] * (values.ndim - 1) + [(0, -values.shape[-1] % LANES)]
    return np.pad(values, widths, constant_values=filler)
