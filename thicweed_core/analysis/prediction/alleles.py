"""How much better a model's sites fit one allele than the other."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.analysis.prediction.contexts import OF_ALLELE, Context
from thicweed_core.analysis.prediction.fitted import Fitted
from thicweed_core.analysis.prediction.kernels import cut_to_changes, steps_at
from thicweed_core.analysis.prediction.lanes import ANY_DNA, Hits, Lanes, Numbers, Values
from thicweed_core.base.kernels.scan import FINEST_SCALE
from thicweed_core.base.kernels.words import OPPOSITE, WORD, number_words, sum_words
from thicweed_core.base.motif import Motif
from thicweed_core.base.sequences import COMPLEMENT, Sequences, decode
from thicweed_core.io.tsv import columns_of
from thicweed_core.model.refined.kernels.tiling import gather, tile
from thicweed_core.model.refined.tuning import LISTED, NEGLIGIBLE, SAMPLE
from thicweed_core.model.result import Cluster

CONTEXT = 25  # bases each side of a change, whose words make a site likelier or less so
WORDS_ALONE = 0.25  # odds that usual words are bound with no site that the model knows
LARGE = 0.01  # the p-value of an effect that always has a word
MARGIN = 3  # columns that are drawn beside the core and the change
RANDOM_CHANGES = 20_000  # that an effect is ranked among

CHANGES = ("none", "same", "lost", "weaker", "gained", "stronger")
_NUMBERS = ("effect", "ref_score", "alt_score", "p_value")
_OF_SITE = ("change", "cluster", "label", "site", "start", "end", "strand")
_SITE_NUMBERS = ("site_effect", "ref_site_p_value", "alt_site_p_value")


class Changes(NamedTuple):
    """Pairs of alleles, cut to what differs and its flanks. Spans are ref and alt by turns."""

    codes: NDArray[np.uint8]
    spans: Numbers  # (alleles, 2): what differs
    shared: Numbers  # by pair: the bases before that


class Tiled(NamedTuple):
    scores: Values  # (pairs, 2) bits
    hits: Hits  # that the change bears on
    posteriors: Values


class Named(NamedTuple):
    """For each pair that has a hit: the one that adds most to the better allele's lead."""

    pairs: Numbers
    hits: Hits  # in the better allele
    others: Numbers  # the origin of the same site in the other
    steps: Numbers  # (pairs, 2), of ref and alt
    held: NDArray[np.bool_]  # (pairs, 2): whether the better and the other have a site of its motif


class LinedUp(NamedTuple):
    """Ref and alt under the logo of their named site, read on its strand."""

    motif: Cluster
    logo: Motif
    reverse: bool
    letters: list[list[tuple[str, bool]]]  # of ref and alt, each with whether it differs


class AlleleScorer:
    """Sites count on both strands, also in a model of one, as a variant has no strand."""

    def __init__(self, fitted: Fitted, max_p: float | None = None) -> None:
        self.fitted, self.lanes = fitted, (lanes := Lanes(fitted, max_p))
        self.flank = max(lanes.frame + WORD, CONTEXT)
        self.least_flank = max(int(np.diff(lanes.cores[lanes.motifs > 0]).min()) - 1, 1)
        words = self.fitted.predictor.regression.words.mean(axis=0)
        self.words = np.append(words + words[OPPOSITE], 0) / 2

    def changes(self, pairs: Sequences) -> Changes:
        return Changes(*cut_to_changes(pairs.codes, pairs.offsets, self.flank))

    def tiled(self, changes: Changes) -> Tiled:
        """A score is the log odds that a motif's site over the change is bound, or its words."""
        (codes, spans, _), lanes = changes, self.lanes
        hits = lanes.hits(codes, spans, 0 * spans[:, 0], lanes.least_for(NEGLIGIBLE)[[ANY_DNA]])
        about = np.add(spans, [WORD - 1 - CONTEXT, CONTEXT]).ravel()
        context = sum_words(number_words(codes, np.array([0, len(codes)])), about, self.words)[::2]
        odds = lanes.odds(hits, ANY_DNA, context[hits.spans])
        of_motifs = np.bincount(hits.spans, odds * (lanes.motifs[hits.lanes] > 0), len(spans))
        scores = np.log2((1 + of_motifs) * (1 + WORDS_ALONE * np.exp(context)))
        return Tiled(scores.reshape(-1, 2), hits, tile(hits.starts, hits.ends, odds)[0])

    def named(self, changes: Changes, tiled: Tiled) -> Named:
        lanes, (scores, hits, posteriors) = self.lanes, tiled
        chances = gather(hits.starts, hits.ends, motifs := lanes.motifs[hits.lanes], posteriors)
        is_site = chances >= LISTED
        if lanes.max_p:
            is_site &= hits.steps >= lanes.significant[hits.lanes]
        holds = np.zeros((len(changes.spans), motifs.max(initial=0) + 1), bool)
        holds[hits.spans[is_site], motifs[is_site]] = True
        is_better = hits.spans % 2 == (scores[:, 1] > scores[:, 0])[hits.spans // 2]
        own = np.flatnonzero(is_better & (motifs > 0) & (chances > 0))
        hits = hits.subset(own)
        # After an indel, the same site is lined up on the side that fits better.
        moves = changes.spans[hits.spans ^ 1] - changes.spans[hits.spans]
        origins = (hits.origins + moves.T).clip(0, len(changes.codes) - lanes.frame)
        steps = np.array([steps_at(changes.codes, lanes.sieve, hits.lanes, at) for at in origins])
        others, steps = np.choose(steps.argmax(axis=0), origins), steps.max(axis=0)
        kept = np.exp(np.minimum(steps - hits.steps, 0) / FINEST_SCALE)
        order = np.lexsort((-chances[own] * (1 - kept + NEGLIGIBLE), hits.spans))
        pairs, firsts = np.unique(hits.spans[order] // 2, return_index=True)
        hits, best = hits.subset(order[firsts]), order[firsts]
        both = np.where(hits.spans % 2, [steps[best], hits.steps], [hits.steps, steps[best]])
        held = is_site[own[best]], holds[hits.spans ^ 1, lanes.motifs[hits.lanes]]
        return Named(pairs, hits, others[best], both.T, np.column_stack(held))

    def lined_up(self, pair: Sequences) -> LinedUp | None:
        """None if the better allele has no hit."""
        lanes, changes = self.lanes, self.changes(pair)
        _, hits, others, _, _ = self.named(changes, self.tiled(changes))
        if not len(others):
            return None
        lane, origins = hits.lanes[0], np.roll([hits.origins[0], others[0]], hits.spans[0])
        reach = origins[:, None] + np.arange(*lanes.sieve.reach[lane])
        differs = (reach >= changes.spans[:, :1]) & (reach < changes.spans[:, 1:])
        columns = [*lanes.cores[lane] - lanes.sieve.reach[lane, 0] - [0, 1], *differs.nonzero()[1]]
        shown = slice(max(min(columns) - MARGIN, 0), max(columns) + 1 + MARGIN)
        places, differs, step = reach[:, shown], differs[:, shown], -1 if lane % 2 else 1
        texts = [_read(codes, lane % 2) for codes in changes.codes[places]]
        marks = differs[:, ::step].tolist()
        letters = [list(zip(*each, strict=True)) for each in zip(texts, marks, strict=True)]
        pattern, motif = lanes.patterns[lane // 2], self.fitted.motifs[lanes.motifs[lane] - 1]
        first = pattern.core[0] + lanes.sieve.reach[lane & ~1, 0] - lanes.cores[lane & ~1, 0]
        logo = Motif(
            motif.motif.id, pattern.logo[first:][: reach.shape[1]][::step][shown][::step], SAMPLE
        )
        return LinedUp(motif, logo, bool(lane % 2), letters)

    def p_values(self, effects: Values) -> Values:
        """The share of random changes of one base, in unbound DNA, with so large an effect."""
        smaller = np.searchsorted(self._random_sizes, np.abs(effects))
        return (RANDOM_CHANGES + 1 - smaller) / (RANDOM_CHANGES + 1)

    @cached_property
    def _random_sizes(self) -> Values:
        rng, length = np.random.default_rng(0), 2 * self.flank + 1
        refs = _random_dna(self.fitted.predictor.unbound, RANDOM_CHANGES, length, rng)
        pairs = np.repeat(refs, 2, axis=0)
        pairs[1::2, self.flank] ^= rng.integers(1, 4, RANDOM_CHANGES, np.uint8)
        changes = self.changes(Sequences([], pairs.ravel(), length * np.arange(len(pairs) + 1)))
        return np.sort(np.abs(np.diff(self.tiled(changes).scores).ravel()))


def pairs_of(contexts: Iterable[Context]) -> Sequences:
    texts = [text for context in contexts for text in (context.ref, context.alt)]
    return Sequences.from_strings(texts, [""] * len(texts))


def allele_columns(scorer: AlleleScorer, batch: list[Context]) -> dict[str, Any]:
    """A row for each allele; docs/models.md explains the columns. What is not known is None."""
    columns: dict[str, Any] = {name: np.full(len(batch), np.nan) for name in _NUMBERS}
    columns |= {name: np.full(len(batch), None) for name in _OF_SITE}
    columns |= {name: np.full(len(batch), np.nan) for name in _SITE_NUMBERS}
    if scored := [context for context in batch if context.ref]:
        _fill(columns, np.flatnonzero([bool(context.ref) for context in batch]), scorer, scored)
    return columns


def allele_table(scorer: AlleleScorer, batch: list[Context]) -> dict[str, Any]:
    given = columns_of(OF_ALLELE, [context.cells for context in batch])
    return {"id": given["id"], **allele_columns(scorer, batch), "status": given["status"]} | given


def _fill(
    columns: dict[str, Any], rows: Numbers, scorer: AlleleScorer, batch: list[Context]
) -> None:
    lanes, changes = scorer.lanes, scorer.changes(sequences := pairs_of(batch))
    tiled = scorer.tiled(changes)
    columns["ref_score"][rows], columns["alt_score"][rows] = tiled.scores.T
    columns["effect"][rows] = effects = tiled.scores[:, 1] - tiled.scores[:, 0]
    columns["p_value"][rows] = p_values = scorer.p_values(effects)
    pairs, hits, _, steps, _ = named = scorer.named(changes, tiled)
    site_effects = np.diff(steps)[:, 0] / FINEST_SCALE / np.log(2)
    words = _in_words(effects, p_values < LARGE, named, site_effects)
    is_short = np.array([context.status != "scored" for context in batch])
    columns["change"][rows] = words
    columns["change"][rows[is_short & (words == "none")]] = None

    shown = words[pairs] != "none"
    pairs, hits, steps, own = pairs[shown], hits.subset(shown), steps[shown], rows[pairs[shown]]
    columns["site_effect"][own] = site_effects[shown]
    for allele, name in enumerate(_SITE_NUMBERS[1:]):
        columns[name][own] = lanes.p_values(hits.lanes, steps[:, allele])
    motifs = [scorer.fitted.motifs[number - 1] for number in lanes.motifs[hits.lanes].tolist()]
    columns["cluster"][own] = [each.motif.id for each in motifs]
    columns["label"][own] = [each.label or None for each in motifs]
    columns["strand"][own] = np.where(hits.lanes % 2, "-", "+")
    cores = map(changes.codes.__getitem__, map(slice, hits.starts, hits.ends))
    columns["site"][own] = list(map(_read, cores, hits.lanes % 2))
    origins, swapped = np.array([(each.origin, each.swapped) for each in batch])[pairs].T
    genomes, (starts, ends) = 2 * pairs + swapped, changes.spans[hits.spans].T
    widths = np.diff(changes.spans[genomes])[:, 0]
    for name, at in (("start", hits.starts), ("end", hits.ends)):
        past = np.where(at >= ends, at - ends + widths, np.minimum(at - starts, widths))
        places = (changes.shared[pairs] + past).clip(0, sequences.lengths[genomes])
        columns[name][own] = origins + places


def _in_words(effects: Values, is_large: NDArray, named: Named, site_effects: Values) -> NDArray:
    """One of `CHANGES` for each pair. Without a site, only a large effect counts."""
    pairs, (has_site, other_has) = named.pairs, named.held.T
    way = np.where(effects > 0, "stronger", "weaker")
    words = np.where(is_large, way, "none")
    of_site = np.where(other_has, way[pairs], np.where(effects[pairs] > 0, "gained", "lost"))
    moves = is_large[pairs] | (site_effects * effects[pairs] > 0)
    words[pairs[has_site]] = np.where(moves, of_site, "same")[has_site]
    return words


def _read(codes: NDArray[np.uint8], reverse: bool) -> str:
    return decode(COMPLEMENT[codes[::-1]] if reverse else codes)


def _random_dna(
    words: NDArray[np.float64], count: int, length: int, rng: np.random.Generator
) -> NDArray[np.uint8]:
    """(count, length) codes from the Markov chain of these 3-mers."""
    edges = (words.cumsum(axis=2) / words.sum(axis=2, keepdims=True)).reshape(16, 4).T[:3]
    states, codes = rng.choice(16, count, p=words.sum(axis=2).ravel()), []
    for _ in range(length):
        draws = rng.random(count)
        codes.append(sum((draws > edge[states]).view(np.uint8) for edge in edges))
        states = 4 * (states % 4) + codes[-1]
    return np.column_stack(codes).astype(np.uint8)
