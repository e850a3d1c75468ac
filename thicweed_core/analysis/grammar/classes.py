"""Classes of regions: a mixture in which each class holds each motif by a chance of its own.

It is fitted to the motifs' likelihood ratios, so a doubtful site counts as doubtful. These are
rounded to a few levels, which makes each step of EM two matrix products.
"""

import math
from dataclasses import replace
from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.model.grammar import ClassShare
from thicweed_core.model.result import Clustering

Values = NDArray[np.float64]

EDGES = (0.1, 0.4, 0.8)  # between the levels of a region's chance of holding a motif
FEWEST_MOTIFS = 3  # two cannot tell classes from empty regions
MOST_CLASSES = 20
MOST_FITTED = 20_000  # regions; more would show endless fainter classes
STEPS, MOMENTUM = 25, 0.9


class Mixture(NamedTuple):
    sizes: Values  # by class
    chances: Values  # (motifs, classes)

    def nats(self, ratios: Values) -> Values:
        """(motifs, levels, classes), for the likelihood ratio of each level."""
        return np.log1p(self.chances[:, None] * (ratios[..., None] - 1))


class Regions(NamedTuple):
    has: NDArray[np.float32]  # (motifs * levels, regions): 1 at a region's level of each motif
    ratios: Values  # (motifs, levels)

    def posteriors(self, mixture: Mixture) -> tuple[NDArray[np.float32], float]:
        """(classes, regions), and the log likelihood."""
        nats = mixture.nats(self.ratios).reshape(len(self.has), -1).T.astype(np.float32) @ self.has
        odds = np.exp(nats - (best := nats.max(axis=0))) * mixture.sizes[:, None].astype(np.float32)
        totals = odds.sum(axis=0)
        return odds / totals, float((np.log(totals) + best).sum(dtype=float))

    def fitted(self, posteriors: NDArray[np.float32], steps: int) -> tuple[Mixture, float]:
        """EM creeps where classes overlap, so its later steps go on as the last one went."""
        chances, ratios = np.full((len(self.ratios), len(posteriors)), 0.1), self.ratios[..., None]
        last = posteriors
        for step in range(steps):
            onward = (posteriors + MOMENTUM * (step > 2) * (posteriors - last)).clip(0)
            counts = (self.has @ onward.T).reshape(*self.ratios.shape, -1)
            members = counts[0].sum(axis=0) + 2.0
            for _ in range(4):
                held = chances[:, None] * ratios / (1 + chances[:, None] * (ratios - 1))
                chances = ((counts * held).sum(axis=1) + 0.5) / members
            mixture = Mixture(members / members.sum(), chances)
            last, (posteriors, nats) = posteriors, self.posteriors(mixture)
        return mixture, nats


def with_classes(found: Clustering) -> Clustering:
    """Classes are numbered from 1 by size. A region with no base is in class 0."""
    assert found.model and found.samples and found.ratios is not None
    motifs, rows, scales = found.motifs, found.samples.everyone, found.model.scales
    columns = np.array(found.ratios.T)
    fitted = np.flatnonzero(found.samples.is_distinct[rows])
    posteriors = np.ones((1, len(rows)))
    if len(motifs) >= FEWEST_MOTIFS:
        priors = np.clip([[each.share.estimate] for each in motifs], 0.01, 0.5)
        sample = np.random.default_rng(found.settings.seed).permutation(fitted)
        posteriors = _posteriors(columns, priors, sample[:MOST_FITTED])
    best = posteriors.argmax(axis=0)
    sizes, classes, table = np.bincount(best), np.zeros(len(found.labels), np.int64), []
    parts = [scale.parts(own[fitted]) for scale, own in zip(scales, columns, strict=True)]
    for number, i in enumerate(np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)], 1):
        classes[rows[best == i]] = number
        for motif, own in zip(motifs, parts, strict=True):
            share = np.average(own, weights=posteriors[i, fitted] + 1e-12).clip(0, 1)
            table.append(ClassShare(number, int(sizes[i]), motif.motif.id, round(float(share), 5)))
    return replace(found, classes=classes, grammar=found.grammar._replace(region_classes=table))


def _posteriors(ratios: Values, priors: Values, sample: NDArray[np.int64]) -> Values:
    """(classes, regions), from (motifs, regions) ratios. Classes are split while that pays."""
    signals = priors * ratios / (1 - priors + priors * ratios)
    levels, signals = np.digitize(signals, EDGES), signals[:, sample]
    has = levels[:, None, sample] == np.arange(len(EDGES) + 1)[:, None]
    present, absent = ((has * each[:, None]).sum(axis=2) + 1e-3 for each in (signals, 1 - signals))
    regions = Regions(np.vstack(has, dtype=np.float32), present / absent * (1 - priors) / priors)
    cost = (len(ratios) + 1) / 2 * math.log(len(sample))  # the Bayesian information criterion
    mixture, nats = regions.fitted(np.ones((1, len(sample)), np.float32), STEPS // 5)
    while len(mixture.sizes) < MOST_CLASSES:
        tried, gained = regions.fitted(_split(regions.posteriors(mixture)[0], signals), STEPS)
        if gained - nats < cost:
            break
        mixture, nats = tried, gained
    tables = mixture.nats(regions.ratios)
    scores = reduce(np.add, (table[own] for table, own in zip(tables, levels, strict=True)))
    odds = np.exp(scores - scores.max(axis=1, keepdims=True)) * mixture.sizes
    return (odds / odds.sum(axis=1, keepdims=True)).T


def _split(posteriors: NDArray[np.float32], signals: Values) -> NDArray[np.float32]:
    """Halve the class whose motifs most go together, along the direction in which they do."""
    options, signals = [], signals.astype(np.float32)
    for weights in posteriors:
        size = weights.sum() + 1
        centred = signals - (signals @ weights / size)[:, None]
        centred /= np.sqrt(centred**2 @ weights / size + 0.01)[:, None]
        together = (centred * weights) @ centred.T / size
        values, vectors = np.linalg.eigh(together - np.diag(together.diagonal()))
        options.append((values[-1] ** 2 * size, np.tanh(vectors[:, -1] @ centred)))
    worst = int(np.argmax([evidence for evidence, _ in options]))
    halves = posteriors[worst] * (1 + np.array([[1], [-1]], np.float32) * options[worst][1]) / 2
    return np.vstack([np.delete(posteriors, worst, axis=0), halves])
