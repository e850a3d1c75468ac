"""Which of a database's motifs are enriched in the peaks, though the search may have missed them.

Scanning for a thousand motifs would take longer than the search. So counts of words screen them
all, and the best of each family that passes is measured as a found motif is.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.motif import Motif
from thicweed_core.base.parallel import Workers
from thicweed_core.base.statistics import benjamini_hochberg, log10_normal_tail
from thicweed_core.model.grammar import Known
from thicweed_core.model.refined.gauge import Gauge, laid_beside
from thicweed_core.model.refined.kernels.words import count_pairs
from thicweed_core.model.refined.model import Model
from thicweed_core.model.refined.samples import Samples
from thicweed_core.model.refined.tuning import LEAST_FOLD, MAX_Q, SAMPLE
from thicweed_core.model.result import Clustering, Sites
from thicweed_core.model.variants import group_leaders
from thicweed_core.motifs.alignment import profile
from thicweed_core.motifs.database import Database
from thicweed_core.motifs.labels import Label, is_named, label_motifs, motifs_of

HALF = 4  # a motif is screened by its best two words of this length
WORD_GAPS = (0, 3, 6, 9, 12)  # between those, which covers two triplets at any gap up to 14
LEAST_Z = 2.0  # of the screen
MOST_SCREENED, MOST_MEASURED = 60, 8
MEASURED_WHOLE = 2000  # beyond this, the rows measured grow as the root of their number
EVEN_RATIO = 7.5  # at which a row is as likely to hold a site as not, whatever the motif

_OWN = {True: "yes", False: "no", None: ""}
_TILTS = np.geomspace(0.25, 12, 16)[:, None]
_OPPOSITE = np.arange(4**HALF).reshape((4,) * HALF).T.ravel()[::-1]


def with_known(found: Clustering, database: Database, workers: Workers) -> Clustering:
    """For a clustering that was named by this database. Without controls nothing is tested."""
    if not (found.samples and found.model and found.controls and database.motifs):
        return found
    assert found.occurrences
    samples, ours = _thinned(found.samples), [m for m in found.motifs if m.kind == "motif"]
    names = {
        m.number: (m.label, m.matches[0].motif) for m in ours if m.matches and is_named(m.label)
    }
    sites = found.occurrences.subset(np.isin(found.occurrences.motifs, list(names)))
    scores = _screened(database.motifs, _without(sites, samples))
    best = np.argsort(-scores, kind="stable")[: min((scores > LEAST_Z).sum(), MOST_SCREENED)]
    passed = motifs_of(found.factor, database)[:1] * (not any(m.own for m in ours))
    passed += [database.motifs[i] for i in best]
    profiles = [profile(SAMPLE * m.probabilities, 0.5) for m in [*(m.core for m in ours), *passed]]
    leaders, further = group_leaders(profiles, found.settings), []
    for index, motif in enumerate(passed, len(ours)):
        if (leader := leaders[index]) == index:
            further.append(motif)
        elif leader < len(ours) and ours[leader].number not in names:  # too short to be matched
            names[ours[leader].number] = _label(motif, database, found.factor)[0], motif
    rows = [
        Known(label, *_names(known), *m.share, m.enrichment, m.q_value, m.motif.id, _OWN[m.own])
        for m in ours
        if m.number in names
        for label, known in [names[m.number]]
    ]
    further = further[:MOST_MEASURED]
    measured = list(_measured(further, found.model, samples, workers)) if further else []
    p_values = [each[0] for each in measured] + [each.q_value for each in rows]
    q_values = benjamini_hochberg(np.append(p_values, np.ones(len(database.motifs) - len(further))))
    for motif, (_, fold_p, *figures), q in zip(further, measured, q_values, strict=False):
        q_value = float(max(q, fold_p))
        label, own = _names(motif)[0], None
        if q_value <= MAX_Q:  # naming takes time
            label, own = _label(motif, database, found.factor)
        rows.append(Known._make((label, *_names(motif), *figures, q_value, "", _OWN[own])))
    rows.sort(key=lambda each: (each.q_value, -each.share))
    return replace(found, grammar=found.grammar._replace(known_motifs=rows))


def _label(motif: Motif, database: Database, factor: str) -> Label:
    (label,) = label_motifs([motif], database, factor=factor)
    return label if is_named(label.text) else label._replace(text=_names(motif)[0])


def _names(motif: Motif) -> tuple[str, str, str]:
    return motif.name or motif.id, motif.id, motif.consensus


def _measured(
    motifs: list[Motif], model: Model, samples: Samples, workers: Workers
) -> Iterator[tuple[float, ...]]:
    """The p-values of any enrichment and of a clear one, the `Share`, and the enrichment.

    They compete with the found patterns, so none borrows another's sites. A short motif has
    no site that is sure enough to be listed, so whole rows are tested.
    """
    gauge = Gauge(samples, laid_beside(model, motifs, samples), workers)
    peaks, null = samples.everyone, samples.null
    strata = samples.dna.strata[np.append(peaks, null)]
    assert gauge.null
    for i in range(len(motifs)):
        both = gauge.peaks.ratios[:, i], gauge.null.ratios[:, i]
        ours, theirs = (ratios / (ratios + EVEN_RATIO) for ratios in both)
        fold_p, enrichment, _ = samples.site_test(peaks, (peaks, ours), (null, theirs))
        p_value = _p_value(np.append(ours, theirs), len(peaks), strata)
        yield p_value, fold_p, *gauge.read(i + 1).share, float(enrichment)


def _p_value(signals: NDArray[np.float64], peaks: int, strata: NDArray[np.int64]) -> float:
    """Of so much signal in the first rows, were each stratum shuffled: a saddlepoint estimate."""
    sizes = np.bincount(strata).clip(1)
    chances = (np.bincount(strata[:peaks], None, len(sizes)) / sizes)[strata]
    tilted = _TILTS * (signals - (np.bincount(strata, signals) / sizes)[strata])
    nats = tilted[:, :peaks].sum(axis=1) - np.log1p(chances * np.expm1(tilted)).sum(axis=1)
    return 10 ** log10_normal_tail(math.sqrt(2 * max(nats.max(), 0)))


def _thinned(samples: Samples) -> Samples:
    rng = np.random.default_rng(samples.dna.settings.seed)
    peaks, null = (
        np.sort(rng.permutation(rows)[: round((len(rows) * MEASURED_WHOLE) ** 0.5)])
        for rows in (samples.distinct, samples.null)
    )
    is_taken = np.bincount(peaks, minlength=len(samples.is_distinct)) > 0
    return replace(samples, everyone=peaks, is_distinct=is_taken, null=null)


def _without(sites: Sites, samples: Samples) -> Samples:
    """Or the motifs that resemble a found one would be all that passes the screen."""
    sequences, widths = samples.dna.sequences, sites.ends - sites.starts
    is_cut, ends = np.zeros(len(sequences.codes), bool), sequences.offsets[sites.rows] + sites.ends
    is_cut[(ends - widths.cumsum()).repeat(widths) + np.arange(widths.sum())] = True
    return samples.without(is_cut, samples.is_distinct)


def _screened(motifs: list[Motif], samples: Samples) -> NDArray[np.float64]:
    """By motif, the standard errors by which its words are commoner than in like controls."""
    dna, scores, (gaps, halves) = samples.dna, np.zeros(len(motifs)), _best_halves(motifs)
    both = (samples.everyone, np.ones(len(samples.everyone))), (samples.null, samples.null_weights)
    for gap in np.unique(gaps).tolist():
        (left, right), noise = _words(halves[gaps == gap]), 0.0
        excess, usual = np.zeros((2, 4**HALF, 4**HALF), np.float32)
        for (rows, weights), sign in zip(both, (1, -LEAST_FOLD), strict=True):
            counts, places, squares = count_pairs(
                dna.packed, rows, dna.strata[rows], weights, dna.summit_density, HALF, gap
            )
            counts = counts.reshape(4**HALF, -1).astype(np.float32)
            if dna.settings.reverse_complements:
                counts += counts[_OPPOSITE][:, _OPPOSITE].T
            mass = float(places.sum()) + 1e-9
            excess += counts * (sign / mass)
            usual += counts / (2 * mass)
            noise += squares / mass**2
        spreads = np.sqrt(noise * ((left**2 @ usual) * right**2).sum(axis=1) + 1e-30)
        scores[gaps == gap] = ((left @ excess) * right).sum(axis=1) / spreads
    return scores


def _best_halves(motifs: list[Motif]) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    """By motif: the gap between its two most telling words, and their (2, HALF, 4) frequencies."""
    widths = np.array([each.width for each in motifs])
    columns = np.full((len(motifs), widths.max() + 2 * HALF + WORD_GAPS[-1], 4), 0.25)
    is_own = np.arange(columns.shape[1]) < widths[:, None]
    columns[is_own] = np.concatenate([each.probabilities for each in motifs])
    places = np.array([[*range(HALF), *range(HALF + gap, 2 * HALF + gap)] for gap in WORD_GAPS])
    places = (places[:, None] + np.arange(widths.max())[:, None]).reshape(-1, 2 * HALF)
    best = np.log(4 * (columns**2).sum(axis=2))[:, places].sum(axis=2).argmax(axis=1)
    halves = np.take_along_axis(columns, places[best, :, None], axis=1)
    return np.take(WORD_GAPS, best // widths.max()), halves.reshape(-1, 2, HALF, 4)


def _words(halves: NDArray[np.float64]) -> NDArray[np.float32]:
    """(2, motifs, words): the weight of each word as the left half, and as the right."""
    factors = (halves / halves.max(axis=3, keepdims=True) + 0.01).astype(np.float32)
    words = np.einsum("mha,mhb,mhc,mhd->hmabcd", *np.moveaxis(factors, 2, 0))
    return words.reshape(2, len(halves), -1)
