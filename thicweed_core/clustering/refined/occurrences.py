"""Every site of every reported motif, wherever it lies."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.clustering.groups import Group
from thicweed_core.clustering.refined.component import PSEUDOCOUNTS
from thicweed_core.clustering.refined.kernels.hits import collect_hits, stand_alone
from thicweed_core.clustering.refined.mixture import STEPS
from thicweed_core.clustering.refined.samples import SAMPLE, Samples
from thicweed_core.clustering.refined.significance import q_values_against
from thicweed_core.clustering.result import Cluster, Occurrences

LEAST_RATIO = 50.0  # a site less likely than this over background is never listed for itself


class Hits(NamedTuple):
    rows: NDArray[np.int64]
    motifs: NDArray[np.int64]  # indices
    starts: NDArray[np.int64]
    ends: NDArray[np.int64]
    reverse: NDArray[np.bool_]
    nats: NDArray[np.float64]
    is_member: NDArray[np.bool_]  # the site by which a peak belongs to this motif

    def subset(self, chosen: NDArray) -> "Hits":
        return Hits(*(column[chosen] for column in self))


class SiteScan:
    """Scans the peaks and the null rows for the cores of the motifs that are added."""

    def __init__(self, samples: Samples) -> None:
        self.samples, self.peaks = samples, samples.peaks
        self.null = samples.null[:: -(-len(samples.null) // SAMPLE)]
        self.motifs: list[Cluster] = []
        self.hits: list[Hits] = []

    def add(self, motif: Cluster, members: Group) -> None:
        peaks, strata = self.peaks, self.peaks.background.strata
        scorer = peaks.seed(_core_weights(motif), np.ones_like(peaks.context.exposure)).scorer
        everywhere = np.concatenate([self.samples.everyone, self.null])
        rows, sites, nats = collect_hits(
            peaks.packed, everywhere, strata, scorer, np.log(LEAST_RATIO)
        )
        own = (
            members.scores(peaks.sequences, scorer.weights) - scorer.log_means[strata[members.rows]]
        )
        found = Group(np.concatenate([members.rows, rows]), np.concatenate([members.sites, sites]))
        flank = np.where(found.reverse, peaks.width - motif.core_end, motif.core_start)
        starts, lengths = found.starts(peaks.width) + flank, peaks.sequences.lengths[found.rows]
        ends, is_member = starts + motif.core.width, np.arange(len(found)) < len(members)
        hits = Hits(
            found.rows,
            np.full(len(found), len(self.motifs)),
            starts.clip(0, lengths - 1),
            ends.clip(1, lengths),
            found.reverse,
            np.concatenate([own, nats]),
            is_member,
        )
        self.hits.append(hits.subset(is_member | ((starts >= 0) & (ends <= lengths))))
        self.motifs.append(motif)

    def occurrences(self) -> Occurrences:
        """A member's own site, and any other that is likelier real than not, in order of place."""
        hits, lengths = self._distinct_hits(), self.peaks.sequences.lengths
        bases, in_peaks = (
            lengths[self.samples.everyone].sum(),
            hits.rows <= self.samples.everyone[-1],
        )
        places = bases * (1 + self.peaks.settings.reverse_complements)
        is_scanned = hits.nats >= np.log(LEAST_RATIO)
        is_listed, q_values = hits.is_member.copy(), np.ones(len(hits.rows))
        for index, motif in enumerate(self.motifs):
            own = np.flatnonzero((hits.motifs == index) & is_scanned)
            ours, theirs = own[in_peaks[own]], own[~in_peaks[own]]
            nats, sites = hits.nats[ours], float(motif.size)
            for _ in range(STEPS):  # EM for the number of real sites
                chances = 1 / (1 + np.exp(-nats) * places / sites)
                sites = chances.sum() + 1
            is_listed[ours] |= chances > 0.5
            q_values[ours] = q_values_against(
                nats, hits.nats[theirs], bases / lengths[self.null].sum()
            )
        listed = np.flatnonzero(is_listed)
        listed = listed[
            np.argsort(
                hits.rows[listed] * self.peaks.packed.longest + hits.starts[listed], kind="stable"
            )
        ]
        rows, motifs, starts, ends, reverse, nats, _ = hits.subset(listed)
        ids = np.array([motif.motif.id for motif in self.motifs], np.str_)
        return Occurrences(
            rows, ids[motifs], starts, ends, reverse, nats / np.log(2), q_values[listed]
        )

    def _distinct_hits(self) -> Hits:
        """Of calls of one site, a member's own stands, and else the likeliest."""
        nothing = Hits(*(np.zeros(0, kind) for kind in (int, int, int, int, bool, float, bool)))
        hits = Hits(*map(np.concatenate, zip(nothing, *self.hits, strict=True)))
        merit = hits.nats + np.log([motif.size for motif in self.motifs])[hits.motifs]
        merit[hits.is_member] = (
            merit.max(initial=0) + len(self.motifs) - hits.motifs[hits.is_member]
        )
        merit -= merit.min(initial=0)
        hits = hits.subset(
            np.argsort(hits.rows - merit / (merit.max(initial=0) + 1), kind="stable")
        )
        return hits.subset(stand_alone(hits.rows, hits.starts, hits.ends))


def _core_weights(motif: Cluster) -> NDArray[np.float64]:
    shares, core = motif.motif.probabilities, slice(motif.core_start, motif.core_end)
    usual = (shares + shares[:, ::-1]).mean(axis=0) / 2
    weights = np.zeros_like(shares)
    weights[core] = np.log(
        (motif.size * shares[core] / usual + PSEUDOCOUNTS) / (motif.size + PSEUDOCOUNTS)
    )
    return weights
