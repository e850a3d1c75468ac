"""The refined method from end to end: search, test on left-out sequences, and assign them all."""

from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.parallel import Workers
from thicweed_core.base.progress import Report
from thicweed_core.base.sequences import Sequences
from thicweed_core.clustering.groups import Group
from thicweed_core.clustering.layout import lay_out
from thicweed_core.clustering.refined.component import Component, Peaks
from thicweed_core.clustering.refined.evidence import left_out_evidence
from thicweed_core.clustering.refined.kinds import COMPOSITION, kind_of_sites
from thicweed_core.clustering.refined.mixture import Mixture, Rows
from thicweed_core.clustering.refined.search import Search
from thicweed_core.clustering.settings import SEARCHED_WHOLE, Settings
from thicweed_core.kernels.scan import Packed


def cluster_refined(
    sequences: Sequences,
    packed: Packed,
    rows: NDArray[np.int64],
    settings: Settings,
    workers: Workers,
    report: Report,
) -> tuple[list[Group], NDArray[np.float64]]:
    """Return the clusters, and each sequence's posterior for its cluster or for no motif."""
    rng = np.random.default_rng(settings.seed)
    peaks = Peaks.prepare(sequences, packed, rows, settings)
    searched = np.sort(rng.permutation(rows)[: round((len(rows) * SEARCHED_WHOLE) ** 0.5)])
    search = Search(Rows.of(peaks, searched), rng, workers)
    mixture = search.run(report)

    report("testing on left-out sequences")
    background = [motif for motif in mixture.motifs if motif.lineage.kind == COMPOSITION]
    repeats = [motif for motif in mixture.motifs if motif not in search.live + background]
    candidates = (search.live + sorted(repeats, key=mixture.size, reverse=True))[: search.places]
    nats = search.run_all(partial(left_out_evidence, mixture, m, search.guide) for m in candidates)
    evidence = {m: e * len(rows) / len(searched) for m, e in zip(candidates, nats, strict=True)}
    motifs = [motif for motif in candidates if evidence[motif] > 0]

    report("assigning every sequence")
    everyone = Rows.of(peaks, rows)
    classes = workers.map(lambda m: everyone.scored(m, mixture[m].share), motifs + background)
    labels, chances = _likeliest(Mixture.empty(everyone).replaced([], classes, 6), motifs)

    def place(label: int) -> Group:
        motif = motifs[label - 1]
        group = peaks.best_sites(motif, np.sort(everyone.numbers[labels == label]))
        kind = (
            kind_of_sites(peaks, motif, group)
            if motif.lineage.kind == "motif"
            else motif.lineage.kind
        )
        return replace(group, evidence=evidence[motif], kind=kind)

    groups = workers.map(place, (np.flatnonzero(np.bincount(labels)[1:]) + 1).tolist())
    posteriors = np.ones(len(sequences))
    posteriors[everyone.numbers] = chances
    return lay_out(groups, sequences, settings), posteriors


def _likeliest(
    mixture: Mixture, motifs: list[Component]
) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    """No motif wins only if it is likelier than all motifs together; variants split their vote."""
    size = len(mixture.rows)
    labels, best, none = np.zeros(size, np.int64), np.zeros(size), np.ones(size)
    for label, motif in enumerate(motifs, 1):
        posterior = mixture.posterior(motif)
        labels[posterior > best] = label
        best, none = np.maximum(best, posterior), none - posterior
    return np.where(none > 0.5, 0, labels), np.where(none > 0.5, none, best)
