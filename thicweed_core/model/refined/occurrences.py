"""Every site of every reported motif, wherever it lies."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.statistics import q_values_against
from thicweed_core.model.aligned import Aligned
from thicweed_core.model.refined.component import Dna
from thicweed_core.model.refined.kernels.hits import collect_hits, stand_alone
from thicweed_core.model.refined.model import Core
from thicweed_core.model.refined.tuning import LEAST_RATIO, PSEUDOCOUNTS, STEPS
from thicweed_core.model.repeats import MOTIF
from thicweed_core.model.result import Cluster, Occurrences


class Hits(NamedTuple):
    """Places at which one core scores well."""

    rows: NDArray[np.int64]
    starts: NDArray[np.int64]
    reverse: NDArray[np.bool_]
    nats: NDArray[np.float64]
    is_member: NDArray[np.bool_]  # the site by which a peak belongs to this motif's cluster

    def subset(self, chosen: NDArray) -> "Hits":
        return Hits(*(column[chosen] for column in self))

    def likely(self, core: Core) -> "Hits":
        """Members' own sites, and others that are likelier real than not."""
        return self.subset(self.is_member | (self.nats >= core.least_score))


def scan_core(
    core: Core, dna: Dna, rows: NDArray[np.int64], members: Aligned | None = None
) -> Hits:
    """The members' own sites, and all whole ones in these rows that reach LEAST_RATIO."""
    scorer, members = dna.seed(core.weights).scorer, members or Aligned(rows[:0], rows[:0])
    rows, sites, nats = collect_hits(dna.packed, rows, dna.strata, scorer, np.log(LEAST_RATIO))
    if len(members):
        own = members.scores(dna.sequences, scorer.weights)
        nats = np.concatenate([own - scorer.log_means[dna.strata[members.rows]], nats])
    found = Aligned(np.concatenate([members.rows, rows]), np.concatenate([members.sites, sites]))
    starts = found.starts(dna.width) + np.where(found.reverse, dna.width - core.end, core.start)
    is_whole = (starts >= 0) & (starts + core.end - core.start <= dna.sequences.lengths[found.rows])
    is_member = np.arange(len(found)) < len(members)
    return Hits(found.rows, starts, found.reverse, nats, is_member).subset(is_member | is_whole)


def fit_core(
    motif: Cluster, dna: Dna, peaks: NDArray, null: NDArray, members: Aligned | None = None
) -> tuple[Core, Hits, Hits]:
    """The core of a logo, with its hits in the rows of the peaks and in those of unbound DNA."""
    shares, span = motif.motif.probabilities, slice(motif.core_start, motif.core_end)
    usual, weights = (shares + shares[:, ::-1]).mean(axis=0) / 2, np.zeros_like(shares)
    counts = motif.size * shares[span] / usual + PSEUDOCOUNTS
    weights[span] = np.log(counts / (motif.size + PSEUDOCOUNTS))
    lengths = dna.sequences.lengths
    core = Core(motif.motif.id, motif.kind, weights, span.start, span.stop, 0, np.zeros(0), 0)
    ours, theirs = scan_core(core, dna, peaks, members), scan_core(core, dna, null)
    places = lengths[peaks].sum() * (1 + dna.settings.reverse_complements)
    rarities, sites = np.exp(-ours.nats[_alone([core], [ours])[0] & ~ours.is_member]), motif.size
    own = np.exp(-ours.nats[ours.is_member])
    for _ in range(STEPS):  # EM for the number of real sites
        sites = (1 / (1 + np.concatenate([own, rarities]) * places / sites)).sum() + 1
    sites = sites if members else max(sites, motif.size)  # a faint partner has few clear ones
    null_scores = theirs.nats[_alone([core], [theirs])[0]]
    least, bases = float(np.log(max(places / sites, LEAST_RATIO))), int(lengths[null].sum())
    return replace(core, least_score=least, null_scores=null_scores, null_bases=bases), ours, theirs


def listed(cores: list[Core], hits: list[Hits]) -> list[Hits]:
    """Each core's likely hits. Of several calls of one site, only the best is kept."""
    hits = [each.likely(core) for core, each in zip(cores, hits, strict=True)]
    return [each.subset(kept) for each, kept in zip(hits, _alone(cores, hits), strict=True)]


def occurrences(cores: list[Core], hits: list[Hits], dna: Dna, rows: NDArray) -> Occurrences:
    """The listed sites in order of place. One too faint to be told from chance has no q-value."""
    lengths, columns = dna.sequences.lengths, []
    for core, every, sites in zip(cores, hits, listed(cores, hits), strict=True):
        nats = np.sort(every.nats[_alone([core], [every])[0]])
        q_values = q_values_against(nats, core.null_scores, lengths[rows].sum() / core.null_bases)
        q_values = q_values[np.searchsorted(nats, sites.nats).clip(max=len(nats) - 1)]
        q_values[(sites.nats < np.log(LEAST_RATIO)) | (q_values >= 1)] = np.nan
        starts = sites.starts.clip(0, lengths[sites.rows] - 1)
        ends = (sites.starts + core.end - core.start).clip(1, lengths[sites.rows])
        ids = np.full(len(starts), core.id)
        columns.append((sites.rows, ids, starts, ends, sites.reverse, sites.nats, q_values))
    nothing = [np.zeros(0, kind) for kind in (int, str, int, int, bool, float, float)]
    found = Occurrences(*map(np.concatenate, zip(nothing, *columns, strict=True)))
    order = np.argsort(found.rows * dna.packed.longest + found.starts, kind="stable")
    found = Occurrences._make(column[order] for column in found)
    return found._replace(scores=found.scores / np.log(2))


def _alone(cores: list[Core], hits: list[Hits]) -> list[NDArray[np.bool_]]:
    """By core, which hits stand: a member's own first, then a motif's, and then the likeliest."""
    if not cores:
        return []
    sizes = [len(each.rows) for each in hits]
    rows, starts, _, nats, is_member = map(np.concatenate, zip(*hits, strict=True))
    merit = nats - np.repeat([core.least_score for core in cores], sizes)
    merit -= merit.min(initial=0)
    merit += np.repeat([core.kind == MOTIF for core in cores], sizes) * merit.max(initial=0)
    merit[is_member] = merit.max(initial=0) + 1
    order = np.argsort(rows - merit / (merit.max(initial=0) + 1), kind="stable")
    ends = starts + np.repeat([core.end - core.start for core in cores], sizes)
    kept = np.empty(len(rows), bool)
    kept[order] = stand_alone(rows[order], starts[order], ends[order])
    return np.split(kept, np.cumsum(sizes)[:-1])
