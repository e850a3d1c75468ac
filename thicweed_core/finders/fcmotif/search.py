"""FCmotif (Zhang and Wang 2015): cluster the matrices of emerging substrings, and control FDR."""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.shuffling import shuffled
from thicweed_core.base.parallel import Workers
from thicweed_core.base.progress import Report
from thicweed_core.base.sequences import N, Sequences, joined
from thicweed_core.base.statistics import is_significant
from thicweed_core.finders.fcmotif.candidates import Candidate, distinct, without_echoes
from thicweed_core.finders.fcmotif.combining import cluster_seeds, joints_of, matrix_of
from thicweed_core.finders.fcmotif.emerging import Seed, seeds_of_length
from thicweed_core.finders.matrices import Matrix, as_motif
from thicweed_core.finders.result import Finding, FoundMotif, ranked
from thicweed_core.finders.scanner import NO_TERMS, Scanner, joint_terms
from thicweed_core.finders.settings import FcmotifSettings

_MAX_COPIES = 5  # shuffles of each sequence; the paper's flanks are five times its peaks
_ENOUGH_CONTROL = 40_000_000  # bases
_MAX_CANDIDATES = 50
_DRAFT_BASES = 12_000_000  # of both sets, that all candidates are tried on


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
    drafts = distinct(workers.map(lambda cluster: contrast.refine(*cluster), clusters), here)
    if step > 1:
        contrast = _Contrast(sequences, control, settings)
    scans = workers.map(lambda draft: contrast.scan(draft.leader, draft.pairs), drafts)
    finals = [final for scan in scans if (final := scan.within(settings.max_fdr))]
    motifs = map(contrast.describe, without_echoes(finals, sequences))
    return Finding(sequences, settings, ranked(motifs, settings))


class _Contrast:
    """Its scanner holds the test sequences, and then the control, whose background both get."""

    def __init__(self, test: Sequences, control: Sequences, settings: FcmotifSettings) -> None:
        self.count, self.settings = len(test), settings
        self.scanner = Scanner(joined([test, control]), slice(len(test), None))
        self.stretches = [_known_stretches(part) for part in (test, control)]

    def scan(self, leader: Seed, pairs: Matrix, *, dinucleotides: bool = True) -> Candidate:
        terms = joint_terms(joints_of(pairs), floor=0) if dinucleotides else NO_TERMS
        sites = self.scanner.sites(matrix_of(pairs), terms, 0, most=self.scanner.packed.longest)
        tested = sites.rows < self.count
        here, there = (float(max((s - len(pairs)).clip(0).sum(), 1)) for s in self.stretches)
        return Candidate(leader, pairs, sites.take(tested), sites.take(~tested), (here, there))

    def refine(self, leader: Seed, combined: Matrix) -> Candidate:
        """The candidate that a combined matrix's better sites give."""
        first = self.scan(leader, combined).at_best(self.settings.max_fdr).stronger()
        pairs = first.recounted(self.scanner.sequences, self.settings.min_length)
        # With dinucleotide terms, a blend of two motifs would fit about as well as each itself.
        return self.scan(leader, pairs, dinucleotides=False).at_best(self.settings.max_fdr)

    def describe(self, final: Candidate) -> FoundMotif:
        matrix, sites = matrix_of(final.pairs), final.test
        if self.settings.model == "zoops":
            sites = sites.take(np.unique(sites.rows, return_index=True)[1])
        elif self.settings.model == "oops":
            sites = self.scanner.sites(matrix, joint_terms(joints_of(final.pairs), floor=0))
            sites = sites.take(sites.rows < self.count)
        details = {
            "seed": final.leader.word,
            "threshold": final.threshold,
            "fdr": round(final.fdr, 4),
        }
        return FoundMotif(as_motif(matrix), sites, final.z, final.log10_p, details)


def _known_stretches(sequences: Sequences) -> NDArray[np.int64]:
    """The length of each run of bases that no N and no end of a sequence breaks."""
    known = sequences.codes < N
    edges = np.union1d(sequences.offsets, np.flatnonzero(known[1:] != known[:-1]) + 1)
    return np.diff(edges)[known[edges[:-1]]]
