"""The refined method from end to end: search, test on left-out sequences, and assign them all."""

from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from thicweed_core.clustering.groups import Group
from thicweed_core.clustering.layout import lay_out
from thicweed_core.clustering.refined.component import Peaks
from thicweed_core.clustering.refined.evidence import left_out_evidence
from thicweed_core.clustering.refined.mixture import Mixture, Rows
from thicweed_core.clustering.refined.search import Search
from thicweed_core.clustering.repeats import kind_of
from thicweed_core.clustering.settings import Settings
from thicweed_core.kernels.scan import Packed
from thicweed_core.parallel import Workers
from thicweed_core.progress import Report
from thicweed_core.sequences import Sequences

SEARCHED_WHOLE = 12_000  # beyond this, the number searched grows as the root of the number given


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
    repeats = [motif for motif in mixture.motifs if motif not in search.live]
    candidates = (search.live + sorted(repeats, key=mixture.size, reverse=True))[: search.places]
    mixture = mixture.replaced([m for m in mixture.motifs if m not in candidates], [], 2)
    tests = [partial(left_out_evidence, mixture, motif, search.guide) for motif in candidates]
    scale = len(rows) / len(searched)
    evidence = {
        m: scale * e for m, e in zip(candidates, search.run_all(tests), strict=True) if e > 0
    }

    report("assigning every sequence")
    everyone = Rows.of(peaks, rows)
    classes = workers.map(lambda motif: everyone.scored(motif, mixture[motif].share), evidence)
    final = Mixture.empty(everyone).replaced([], classes, 8)
    labels, chances = _likeliest(final)

    def place(label: int) -> Group | None:
        motif, members = final.motifs[label - 1], np.sort(everyone.numbers[labels == label])
        group = replace(peaks.best_sites(motif, members), evidence=evidence[motif])
        if not len(members):
            return None
        is_flagged = motif.lineage.kind != "motif"
        return replace(group, kind=motif.lineage.kind if is_flagged else kind_of(group, sequences))

    groups = [group for group in workers.map(place, range(1, len(classes) + 1)) if group]
    posteriors = np.ones(len(sequences))
    posteriors[everyone.numbers] = chances
    return lay_out(groups, sequences, settings), posteriors


def _likeliest(mixture: Mixture) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    """No motif wins only if it is likelier than all motifs together; variants split their vote."""
    none = mixture.shares[0, mixture.rows.strata] / mixture.mixed
    labels, chances = np.zeros(len(none), np.int64), np.where(none > 0.5, none, 0)
    for label, motif in enumerate(mixture.motifs, 1):
        posterior = mixture.posterior(motif)
        better = posterior > chances
        labels[better], chances[better] = label, posterior[better]
    return labels, chances
