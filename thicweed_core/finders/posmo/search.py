"""POSMO (Ma et al. 2012): words that crowd about the summit, clustered by their contexts."""

import logging
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.progress import Report
from thicweed_core.base.sequences import Sequences, decode
from thicweed_core.base.statistics import (
    corrected,
    is_significant,
    log10_binomial_tail,
    log10_normal_tail,
)
from thicweed_core.finders.matrices import word_bases
from thicweed_core.finders.posmo import kernels
from thicweed_core.finders.posmo.contexts import cluster_words
from thicweed_core.finders.result import Finding, FoundMotif, Sites, ranked
from thicweed_core.finders.settings import PosmoSettings

log = logging.getLogger(__name__)

_BROAD = 200  # bases from the summit; binding sites lie nearer
_NEAR = 500
_MAX_BINS = 256
_MAX_CELLS = 2**25  # of all profiles together
_MAX_CLUSTERED = 500  # words
_MEDIAN_DEVIATION = 0.6745  # of a standard normal distribution


@dataclass(frozen=True, eq=False)
class WordScores:
    """The canonical words that occur, by falling Z. `bins` has each place's profile column."""

    words: NDArray[np.int64]
    profiles: NDArray[np.int32]
    r: NDArray[np.float64]
    z: NDArray[np.float64]
    d: NDArray[np.float64]
    places: NDArray[np.int32]  # how many words of any kind lie at each place
    bins: NDArray[np.int64]


def search(sequences: Sequences, settings: PosmoSettings, report: Report) -> Finding:
    """Words that crowd broadly show a region's composition, as of a CpG island, not a site.

    If those win, the search is made again near the summits, where such a region is background.
    """
    wide = _search(sequences, settings, report)
    if not wide.motifs or wide.motifs[0].details["radius"] <= _BROAD:
        return wide
    cuts = (sequences.lengths // 2 - _NEAR).clip(0)
    if not cuts.any() or not (near := _search(_cropped(sequences, cuts), settings, report)).motifs:
        return wide
    log.info("The best words crowd over a broad region, so POSMO used only +/-%d bp.", _NEAR)
    motifs = [
        replace(one, sites=one.sites._replace(starts=one.sites.starts + cuts[one.sites.rows]))
        for one in near.motifs
    ]
    return replace(near, sequences=sequences, motifs=motifs)


def _cropped(sequences: Sequences, cuts: NDArray[np.int64]) -> Sequences:
    starts, ends = sequences.offsets[:-1] + cuts, sequences.offsets[1:] - cuts
    parts = [sequences.codes[start:end] for start, end in zip(starts, ends, strict=True)]
    return Sequences(sequences.ids, np.concatenate(parts), np.append(0, (ends - starts).cumsum()))


def _search(sequences: Sequences, settings: PosmoSettings, report: Report) -> Finding:
    report("Profiling words")
    scores = score_words(sequences, settings.word_length)
    passed = passes_thresholds(scores.z, scores.d, settings)
    report(f"Clustering {passed.sum()} words")
    motifs = _motifs(sequences, scores, np.flatnonzero(passed)[:_MAX_CLUSTERED], settings)
    bases = word_bases(scores.words, settings.word_length)
    table = {
        "kmer": _texts(bases),
        "reverse_complement": _texts(3 - bases[:, ::-1]),
        "count": scores.profiles.sum(axis=1),
        "r": scores.r.round(5),
        "z": scores.z.round(3),
        "d": scores.d.round(1),
        "passes": passed.astype(int),
    }
    return Finding(sequences, settings, ranked(motifs, settings), table)


def score_words(sequences: Sequences, length: int) -> WordScores:
    """The R, Z and D scores of every word, taken together with its reverse complement."""
    profiled = partial(kernels.word_profiles, sequences.codes, sequences.offsets, length)
    starts, index = np.arange(sequences.lengths.max() - length + 1), np.zeros(4**length, np.int32)
    places = profiled(index, starts, 0.0 * starts)[0][0]  # all words in one row
    words = _canonical_words(length)
    index[words] = np.arange(len(words))
    bins = starts * min(len(places), _MAX_BINS, _MAX_CELLS // len(words)) // len(places)
    profiles, sums = profiled(index, bins, _areas(places))
    totals = profiles.sum(axis=1)
    r = sums / np.maximum(totals, 1)
    z = r * np.sqrt(48 * totals)
    order = np.argsort(-z, kind="stable")
    order = order[totals[order] > 0]
    # Profiles are drawn against the share of all words that lie further left, so that the
    # diagonal stays straight where sequences differ in length or are masked.
    edges = np.bincount(bins, places).cumsum() / max(places.sum(), 1) * len(places)
    d = _jump_widths(profiles, edges)
    return WordScores(words[order], profiles[order], r[order], z[order], d[order], places, bins)


def passes_thresholds(
    z: NDArray[np.float64], d: NDArray[np.float64], settings: PosmoSettings
) -> NDArray[np.bool_]:
    jumps = d[d >= 0]
    if not len(jumps):
        return np.zeros(len(z), bool)
    narrow = (d >= 0) & (d < jumps.mean() + settings.d_threshold * jumps.std())
    return narrow & (z >= z.mean() + settings.z_threshold * z.std())


def _jump_widths(profiles: NDArray[np.int32], edges: NDArray[np.float64]) -> NDArray[np.float64]:
    """The D score of each profile, in the units of its bins' right `edges`; NaN with no jump.

    The cumulative profile gets one line for each half, of a common slope, by least squares.
    """
    is_right = np.arange(len(edges)) >= len(edges) // 2
    heights = profiles.cumsum(axis=1, dtype=float)
    slopes, low, high = np.linalg.pinv(np.column_stack([edges, ~is_right, is_right])) @ heights.T
    heights -= np.outer(slopes, edges)
    start = (heights > (0.8 * low + 0.2 * high)[:, None]).argmax(axis=1)
    from_end = (heights < (0.2 * low + 0.8 * high)[:, None])[:, ::-1].argmax(axis=1)
    return np.where(high - low > 1e-9, edges[-from_end.clip(1)] - edges[start], np.nan)


def _areas(places: NDArray[np.int32]) -> NDArray[np.float64]:
    """What one occurrence at each place adds to the area between a profile and the diagonal.

    That is 1/4 less half the share of words that lie nearer the summit: uniform on (-1/4, 1/4)
    for a word with no preference, and so of variance 1/48.
    """
    distances = _distances(len(places))
    shares = np.bincount(distances, places) / max(places.sum(), 1)
    return 0.25 - (shares.cumsum() - shares / 2)[distances] / 2


def _distances(count: int) -> NDArray[np.int64]:
    return np.abs(2 * np.arange(count) - (count - 1)) // 2


def _motifs(
    sequences: Sequences, scores: WordScores, chosen: NDArray[np.int64], settings: PosmoSettings
) -> list[FoundMotif]:
    """The thresholds are relative, and pass 1% of the words in noise.

    So a motif also needs a word that is beyond chance, and segments that are.
    """
    if not len(chosen):
        return []
    tails = _word_tails(scores, chosen)
    if not is_significant(min(tails)):
        return []
    central = _central_places(scores, chosen[list(map(is_significant, tails))])
    chance = min(scores.places[central].sum() / scores.places.sum(), 1 - 1e-9)
    sites, labels, outside = _segments(sequences, scores, chosen, central, settings.word_length)
    words, motifs = word_bases(scores.words[chosen], settings.word_length), []
    reach = {"radius": int(central.sum()) // 2, "flank": int(sequences.lengths.max()) // 2}
    for motif, members, aligned in cluster_words(sequences, sites, labels, settings):
        own = np.unique(labels[members])
        inner, outer = len(members), int(outside[own].sum())
        tail = corrected(log10_binomial_tail(inner, inner + outer, chance), len(scores.z))
        if is_significant(log10_p := max(tail, min(tails[word] for word in own))):
            excess = float(inner - outer * chance / (1 - chance))
            details = {"kmer": decode(words[own[0]]), **reach}
            motifs.append(FoundMotif(motif, aligned, excess, log10_p, details))
    return motifs


def _word_tails(scores: WordScores, chosen: NDArray[np.int64]) -> list[float]:
    """Each word's corrected log10 p, by its Z or by its count within some radius of the summit.

    Z alone is weak where a narrow peak stands on wide flanks. Both tests are tempered if the Z of
    all words spread more than chance would have them.
    """
    spread = max(np.median(np.abs(scores.z - np.median(scores.z))) / _MEDIAN_DEVIATION, 1)
    usual = np.bincount(scores.bins, scores.places) / scores.places.sum()
    distances = _distances(len(usual))
    zones = [distances < 2**power for power in range(int(distances.max()).bit_length())]
    chances = [(zone, chance) for zone in zones if 0 < (chance := usual[zone].sum()) <= 0.5]
    tails = []
    for z, profile in zip(scores.z[chosen], scores.profiles[chosen], strict=True):
        counts = (log10_binomial_tail(profile[zone].sum(), profile.sum(), p) for zone, p in chances)
        best = min(log10_normal_tail(z / spread), min(counts, default=0) / spread**2)
        tails.append(corrected(float(best), len(scores.z) * (len(chances) + 1)))
    return tails


def _central_places(scores: WordScores, chosen: NDArray[np.int64]) -> NDArray[np.bool_]:
    """The places about the summit with the greatest excess of these words, less two errors."""
    observed = scores.profiles[chosen].sum(axis=0)
    distances = _distances(len(observed))
    usual = np.bincount(distances[scores.bins], scores.places).cumsum() / scores.places.sum()
    expected = observed.sum() * usual
    excess = np.bincount(distances, observed).cumsum() - expected - 2 * np.sqrt(expected)
    return (distances <= excess.argmax())[scores.bins]


def _segments(
    sequences: Sequences,
    scores: WordScores,
    chosen: NDArray[np.int64],
    central: NDArray[np.bool_],
    length: int,
) -> tuple[Sites, NDArray[np.int64], NDArray[np.int64]]:
    """Where the best word of each central segment lies, and which of the chosen words it is.

    Also returns how many segments each word heads in the flanks.
    """
    ranks, outside = np.full(4**length, -1, np.int32), np.zeros(len(chosen), np.int64)
    ranks[scores.words[chosen]] = np.arange(len(chosen))
    found = np.empty((scores.profiles[chosen].sum(), 4), np.int64)
    codes, offsets = sequences.codes, sequences.offsets
    count = kernels.segment_peaks(codes, offsets, length, ranks, central, found, outside)
    rows, starts, reverse, labels = found[:count].T
    return Sites(rows, starts, reverse > 0, scores.z[chosen][labels]), labels, outside


def _canonical_words(length: int) -> NDArray[np.int64]:
    words = np.arange(4**length)
    opposite = sum((3 - (words >> 2 * i & 3)) << 2 * (length - 1 - i) for i in range(length))
    return words[words <= opposite]


def _texts(bases: NDArray[np.uint8]) -> NDArray[np.str_]:
    return np.frombuffer(decode(bases).encode(), f"S{bases.shape[1]}").astype(str)
