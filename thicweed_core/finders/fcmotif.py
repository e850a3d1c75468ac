"""FCmotif (Zhang and Wang 2015): cluster the matrices of emerging substrings, and control FDR."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from thicweed_core.finders.combining import (
    cluster_seeds,
    column_counts,
    joints_of,
    matrix_of,
    pair_counts,
)
from thicweed_core.finders.controls import joined, shuffled
from thicweed_core.finders.emerging import Seed, seeds_of_length
from thicweed_core.finders.matrices import (
    FAR_COLUMNS,
    Matrix,
    as_motif,
    best_span,
    column_gains,
    flank_composition,
)
from thicweed_core.finders.result import Finding, FoundMotif, Sites, ranked
from thicweed_core.finders.scanner import Scanner, joint_terms
from thicweed_core.finders.settings import FcmotifSettings
from thicweed_core.finders.tails import corrected, is_significant, log10_binomial_tail
from thicweed_core.kernels.neighbours import z_score
from thicweed_core.parallel import Workers
from thicweed_core.progress import Report
from thicweed_core.sequences import N, Sequences

_MAX_COPIES = 5  # shuffles of each sequence; the paper's flanks are five times its peaks
_ENOUGH_CONTROL = 40_000_000  # bases
_MAX_CANDIDATES = 50
_DRAFT_BASES = 12_000_000  # of both sets, that all candidates are tried on
_MARGIN = 14  # columns beside a combined matrix that its sites may add
_MAX_WIDTH = 30


def search(
    sequences: Sequences,
    control: Sequences | None,
    settings: FcmotifSettings,
    workers: Workers,
    report: Report,
) -> Finding:
    if control is None:
        copies = min(max(_ENOUGH_CONTROL // len(sequences.codes), 1), _MAX_COPIES)
        control = shuffled(sequences, np.random.default_rng(settings.seed), copies)
    report("Counting words")
    lengths = range(settings.max_length, settings.min_length - 1, -1)
    lists = workers.map(lambda size: seeds_of_length(sequences, control, size, settings), lengths)
    seeds = [seed for seeds in lists for seed in seeds if is_significant(seed.log10_p)]
    if not (clusters := cluster_seeds(seeds, _MAX_CANDIDATES)):
        return Finding(sequences, settings, [])
    report(f"Finding the sites of {len(clusters)} motifs")
    step = -(-(len(sequences.codes) + len(control.codes)) // _DRAFT_BASES)
    here, there = (part.take(np.arange(0, len(part), step)) for part in (sequences, control))
    contrast = _Contrast(here, there, settings)
    finals = contrast.distinct(workers.map(lambda cluster: contrast.refine(*cluster), clusters))
    if step > 1:
        contrast = _Contrast(sequences, control, settings)
        finals = contrast.distinct(workers.map(lambda f: contrast.call(f.leader, f.pairs), finals))
    return Finding(sequences, settings, ranked(map(contrast.describe, finals), settings))


def fdr_threshold(
    test: NDArray[np.float64], control: NDArray[np.float64], scale: float, limit: float
) -> int | None:
    """The least whole score above which Equation 13's rate is under the limit."""
    for threshold in range(math.ceil(test.max(initial=0))):
        if scale * (control > threshold).sum() < limit * (test > threshold).sum():
            return threshold
    return None


@dataclass(frozen=True, eq=False)
class _Candidate:
    """A motif, as counts of adjacent bases, and its sites in both sets above a threshold."""

    leader: Seed
    pairs: Matrix
    test: Sites
    control: Sites
    totals: tuple[float, float]  # of places for the motif in each set
    threshold: int = 0

    @property
    def width(self) -> int:
        return len(self.pairs) + 1

    @property
    def scale(self) -> float:
        return self.totals[0] / self.totals[1]

    @property
    def z(self) -> float:
        return z_score(float(len(self.test.rows)), float(len(self.control.rows)), *self.totals)

    @property
    def log10_p(self) -> float:
        """Both the leading word and the sites must be beyond chance."""
        here, there = len(self.test.rows), len(self.control.rows)
        tail = log10_binomial_tail(here, here + there, self.totals[0] / sum(self.totals))
        return max(corrected(tail, 4 ** len(self.leader.word)), self.leader.log10_p)

    @property
    def weight(self) -> float:
        """The bits of all sites beyond the control's. A blend of two motifs has few."""
        excess = len(self.test.rows) - self.scale * len(self.control.rows)
        return excess * as_motif(matrix_of(self.pairs)).information.sum()

    def within(self, max_fdr: float) -> "_Candidate | None":
        threshold = fdr_threshold(self.test.scores, self.control.scores, self.scale, max_fdr)
        return None if threshold is None else self.above(threshold)

    def above(self, threshold: int) -> "_Candidate":
        test, control = (s.take(s.scores > threshold) for s in (self.test, self.control))
        return replace(self, test=test, control=control, threshold=threshold)


class _Contrast:
    """Its scanner holds the test sequences, and then the control, whose background both get."""

    def __init__(self, test: Sequences, control: Sequences, settings: FcmotifSettings) -> None:
        self.test, self.settings = test, settings
        self.scanner = Scanner(joined([test, control]), slice(len(test), None))
        self.stretches = [_known_stretches(part) for part in (test, control)]

    def call(self, leader: Seed, pairs: Matrix) -> _Candidate | None:
        return self._scan(leader, pairs).within(self.settings.max_fdr)

    def refine(self, leader: Seed, combined: Matrix) -> _Candidate | None:
        """Count again over a combined matrix's sites and their flanks, less the control's."""
        draft, margin = self._draft(leader, combined), _MARGIN + FAR_COLUMNS
        here, there = (
            pair_counts(
                sites.widened(margin).windows(self.scanner.sequences, draft.width + 2 * margin)
            )
            for sites in (draft.test, draft.control)
        )
        pairs = np.maximum(here - draft.scale * there, 0)
        counts = column_counts(pairs)
        gains = column_gains(counts[FAR_COLUMNS:-FAR_COLUMNS], flank_composition(counts))
        start, end = best_span(gains, self.settings.min_length, _MAX_WIDTH)
        return self.call(leader, pairs[FAR_COLUMNS + start : FAR_COLUMNS + end - 1])

    def distinct(self, candidates: Iterable[_Candidate | None]) -> list[_Candidate]:
        """The significant ones, unless most of their bits lie on the sites of weightier ones."""
        taken, kept = np.zeros(len(self.test.codes), bool), []
        for one in sorted(filter(None, candidates), key=lambda one: -one.weight):
            if is_significant(one.log10_p):
                bases = (self.test.offsets[one.test.rows] + one.test.starts)[:, None]
                bases = bases + np.arange(one.width)
                bits = as_motif(matrix_of(one.pairs)).information
                bits = np.where(one.test.reverse[:, None], bits[::-1], bits)
                if bits[taken[bases]].sum() < bits.sum() / 2:
                    taken[bases] = True
                    kept.append(one)
        return kept

    def describe(self, final: _Candidate) -> FoundMotif:
        matrix, sites = matrix_of(final.pairs), final.test
        if self.settings.model == "zoops":
            sites = sites.take(np.unique(sites.rows, return_index=True)[1])
        elif self.settings.model == "oops":
            sites = self.scanner.sites(matrix, joint_terms(joints_of(final.pairs), floor=0))
            sites = sites.take(sites.rows < len(self.test))
        rate = final.scale * len(final.control.rows) / len(final.test.rows)
        details = {"seed": final.leader.word, "threshold": final.threshold, "fdr": round(rate, 4)}
        return FoundMotif(as_motif(matrix), sites, final.z, final.log10_p, details)

    def _draft(self, leader: Seed, pairs: Matrix) -> _Candidate:
        """A combined matrix, with its sites. If too few keep the FDR, those of the highest z."""
        every = self._scan(leader, pairs)
        if (kept := every.within(self.settings.max_fdr)) and is_significant(kept.log10_p):
            return kept
        thresholds = range(math.ceil(every.test.scores.max(initial=1)))
        return max((every.above(threshold) for threshold in thresholds), key=lambda one: one.z)

    def _scan(self, leader: Seed, pairs: Matrix) -> _Candidate:
        terms = joint_terms(joints_of(pairs), floor=0)
        sites = self.scanner.sites(matrix_of(pairs), terms, 0, most=self.scanner.packed.longest)
        tested = sites.rows < len(self.test)
        here, there = (float(max((s - len(pairs)).clip(0).sum(), 1)) for s in self.stretches)
        return _Candidate(leader, pairs, sites.take(tested), sites.take(~tested), (here, there))


def _known_stretches(sequences: Sequences) -> NDArray[np.int64]:
    """The length of each run of bases that no N and no end of a sequence breaks."""
    known = sequences.codes < N
    edges = np.union1d(sequences.offsets, np.flatnonzero(known[1:] != known[:-1]) + 1)
    return np.diff(edges)[known[edges[:-1]]]
