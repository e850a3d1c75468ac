"""How much better a model's motifs fit one allele than the other."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.analysis.prediction.contexts import SCORED, Context
from thicweed_core.analysis.prediction.fitted import Fitted
from thicweed_core.analysis.prediction.kernels import cut_to_changes, sites_over
from thicweed_core.analysis.prediction.matrices import Matrix
from thicweed_core.base.kernels.scan import Packed, pack, table_for
from thicweed_core.base.sequences import Sequences, decode

MARGIN = 6  # columns beside a core, which are too faint to draw but still bear on binding
FLOOR = 300.0  # odds; a weaker match is seldom bound, so a change to it counts little
RANDOM_CHANGES = 20_000  # that an effect is ranked among
BATCH_BASES = 2_000_000

# By which alleles hold a site; and if both do, by which has the better one.
CHANGES = np.array(["none", "lost", "gained", "weaker", "same", "stronger"])


class Changes(NamedTuple):
    """Pairs of alleles, cut to what differs and its flanks. Rows are ref and alt by turns."""

    sequences: Sequences
    packed: Packed
    spans: NDArray[np.int64]  # (rows, 2): what differs
    lost: NDArray[np.int64]  # by pair: the bases cut from its left


class Effects(NamedTuple):
    """By pair, and then by allele. The motif is the one whose site matters most."""

    scores: NDArray[np.float64]  # bits
    motifs: NDArray[np.int64]  # by pair alone
    nats: NDArray[np.float64]  # of that motif's best site
    sites: NDArray[np.int64]  # its `2 * start + strand`


class AlleleScorer:
    def __init__(self, fitted: Fitted, matrices: list[Matrix]) -> None:
        self.predictor, self.matrices = fitted.predictor, matrices
        self.strands = 1 + fitted.model.settings.reverse_complements
        wide = [matrix.weights(MARGIN) for matrix in matrices]
        self.wide = [(table_for(weights), len(weights)) for weights in wide]
        self.flank = max(map(len, wide)) - 1

    def changes(self, pairs: Sequences) -> Changes:
        codes, offsets, spans, lost = cut_to_changes(pairs.codes, pairs.offsets, self.flank)
        sequences = Sequences(pairs.ids, codes, offsets)
        return Changes(sequences, pack(sequences), spans, lost)

    def parts(self, changes: Changes) -> NDArray[np.float64]:
        """(motifs, pairs, 2) bits, which add up to the alleles' scores.

        A motif's odds are those of all its places over the change, times those of the words about.
        """
        context = self.predictor.regression.word_sums(changes.sequences) - np.log(FLOOR)
        parts = [
            matrix.share * np.logaddexp(0, context + self._over(changes, *wide, summed=True)[0])
            for matrix, wide in zip(self.matrices, self.wide, strict=True)
        ]
        return np.reshape(parts, (len(parts), -1, 2)) / np.log(2)

    def effects(self, changes: Changes) -> Effects:
        """A motif with a site on either allele comes first, and then the one that changes most."""
        parts = self.parts(changes)
        best = [self._over(changes, each.table, each.width, summed=False) for each in self.matrices]
        nats, sites = (np.reshape(column, parts.shape) for column in zip(*best, strict=True))
        has_site = nats.max(axis=2) >= np.array([[matrix.least] for matrix in self.matrices])
        moved = np.abs(parts[..., 1] - parts[..., 0])
        motifs = np.where(has_site | ~has_site.any(axis=0), moved, -1).argmax(axis=0)
        chosen = motifs, np.arange(len(motifs))
        return Effects(parts.sum(axis=0), motifs, nats[chosen], sites[chosen])

    def p_values(self, effects: NDArray[np.float64]) -> NDArray[np.float64]:
        """The share of random changes of one base, in unbound DNA, with so large an effect."""
        smaller = np.searchsorted(self._random_sizes, np.abs(effects))
        return (RANDOM_CHANGES + 1 - smaller) / (RANDOM_CHANGES + 1)

    @cached_property
    def _random_sizes(self) -> NDArray[np.float64]:
        rng, length = np.random.default_rng(0), 2 * self.flank + 1
        pairs = np.repeat(_random_dna(self.predictor.unbound, RANDOM_CHANGES, length, rng), 2, 0)
        pairs[1::2, self.flank] ^= rng.integers(1, 4, RANDOM_CHANGES, np.uint8)
        offsets = length * np.arange(len(pairs) + 1)
        changes = self.changes(Sequences([""] * len(pairs), pairs.ravel(), offsets))
        return np.sort(np.abs(np.diff(self.parts(changes).sum(axis=0)).ravel()))

    def _over(self, changes: Changes, *matrix: Any, summed: bool) -> tuple[NDArray, NDArray]:
        table, width = matrix
        return sites_over(changes.packed, changes.spans, table, width, self.strands, summed)


def in_batches(contexts: Iterable[Context]) -> Iterator[list[Context]]:
    batch, size = [], 0
    for context in contexts:
        batch.append(context)
        if (size := size + max(len(context.ref) + len(context.alt), 200)) >= BATCH_BASES:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def pairs_of(contexts: Iterable[Context]) -> Sequences:
    texts = [text for context in contexts for text in (context.ref, context.alt)]
    return Sequences.from_strings(texts, [""] * len(texts))


def allele_columns(scorer: AlleleScorer, batch: list[Context]) -> dict[str, Any]:
    """A row for each allele; docs/outputs.md explains the columns. What is not known is None."""
    rows = np.flatnonzero([context.status == SCORED for context in batch])
    numbers = (
        "effect",
        "ref_score",
        "alt_score",
        "p_value",
        "ref_site_p_value",
        "alt_site_p_value",
    )
    texts = ("change", "cluster", "label", "site", "start", "end", "strand")
    columns: dict[str, Any] = {name: np.full(len(batch), np.nan) for name in numbers}
    columns |= {name: np.full(len(batch), None) for name in texts}
    if len(rows):
        _fill(columns, rows, scorer, [batch[row] for row in rows.tolist()])
    alleles = [context.allele for context in batch]
    return {
        "id": [allele.id for allele in alleles],
        **{name: columns[name] for name in (*numbers[:4], *texts, *numbers[4:])},
        "status": [context.status for context in batch],
        "chrom": [allele.chrom or None for allele in alleles],
        "position": [allele.position if allele.chrom else None for allele in alleles],
        "ref": [allele.ref if allele.chrom else None for allele in alleles],
        "alt": [allele.alt if allele.chrom else None for allele in alleles],
    }


def _fill(
    columns: dict[str, Any], rows: NDArray, scorer: AlleleScorer, batch: list[Context]
) -> None:
    changes = scorer.changes(pairs_of(batch))
    scores, motifs, nats, sites = scorer.effects(changes)
    columns["ref_score"][rows], columns["alt_score"][rows] = scores.T
    columns["effect"][rows] = effects = scores[:, 1] - scores[:, 0]
    columns["p_value"][rows] = scorer.p_values(effects)
    is_site = nats >= np.array([[matrix.least] for matrix in scorer.matrices])[motifs]
    rises = 1 + (nats[:, 1] > nats[:, 0]) - (nats[:, 1] < nats[:, 0])
    columns["change"][rows] = CHANGES[is_site @ [1, 2] + is_site.all(axis=1) * rises]
    origins = np.array([context.origin for context in batch]) + changes.lost
    for number, matrix in enumerate(scorer.matrices):
        pairs = np.flatnonzero((motifs == number) & is_site.any(axis=1))
        stronger, width, own = nats[pairs].argmax(axis=1), matrix.width, rows[pairs]
        (starts, strands), held = np.divmod(sites[pairs, stronger], 2), 2 * pairs + stronger
        bases = decode(changes.sequences.windows(held, starts, strands == 1, width))
        columns["site"][own] = [bases[at : at + width] for at in range(0, len(bases), width)]
        columns["cluster"][own] = matrix.cluster.motif.id
        columns["label"][own] = matrix.cluster.label or None
        columns["strand"][own] = np.where(strands, "-", "+")
        columns["start"][own] = origins[pairs] + _on_ref(changes, held, starts)
        columns["end"][own] = origins[pairs] + _on_ref(changes, held, starts + width)
        for allele, name in enumerate(("ref_site_p_value", "alt_site_p_value")):
            columns[name][own] = matrix.p_values(nats[pairs, allele].clip(-1e6))


def _on_ref(changes: Changes, rows: NDArray[np.int64], places: NDArray[np.int64]) -> NDArray:
    """Where places of these rows lie on their pair's ref, and within it."""
    ends, ref_ends = changes.spans[rows, 1], changes.spans[rows & ~1, 1]
    moved = np.where(places >= ends, places - ends + ref_ends, np.minimum(places, ref_ends))
    return moved.clip(0, changes.sequences.lengths[rows & ~1])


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
