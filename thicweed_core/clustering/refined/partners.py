"""Motifs that other sites hid: erase every known site, and search again."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.sequences import N
from thicweed_core.clustering.aligned import Aligned
from thicweed_core.clustering.describe import describe, sites_of
from thicweed_core.clustering.layout import lay_out
from thicweed_core.clustering.pairs import find_pairs
from thicweed_core.clustering.refined.births import Births
from thicweed_core.clustering.refined.calls import Scores, call
from thicweed_core.clustering.refined.candidates import Candidate, candidates_of, p_value
from thicweed_core.clustering.refined.kinds import kind_of_variant
from thicweed_core.clustering.refined.model import Core, Pattern, Variant
from thicweed_core.clustering.refined.occurrences import Hits, fit_core, listed, occurrences
from thicweed_core.clustering.refined.samples import Samples
from thicweed_core.clustering.refined.search import Search
from thicweed_core.clustering.refined.tuning import FEWEST_MEMBERS, MAX_Q, SAMPLE
from thicweed_core.clustering.refined.unreported import Rejected, corrected
from thicweed_core.clustering.repeats import MICROSATELLITE, MOTIF, REPEAT
from thicweed_core.clustering.result import Cluster, Clustering, Occurrences
from thicweed_core.clustering.variants import are_alike, are_variants


@dataclass(frozen=True, eq=False)
class Scanned:
    """A motif's hits in the peaks and in the null rows."""

    logo: Cluster
    core: Core
    peaks: Hits
    null: Hits


class Partners:
    def __init__(self, found: Clustering, samples: Samples, births: Births) -> None:
        self.samples, self.births, self.tasks = samples, births, births.tasks
        self.partners: dict[Candidate, Scanned] = {}
        self.failed: list[Scanned] = []
        self.periodic: list[Pattern] = []  # a site may lie in these, so they are not erased
        self.rejected: list[Rejected] = []
        self.adopt(found)

    @property
    def known(self) -> list[Scanned]:
        return [*self.clusters, *self.partners.values()]

    def adopt(self, found: Clustering) -> None:
        """Take these clusters as the known ones. A partner that has become one is no partner."""
        assert found.model
        self.found, self.model, patterns = found, found.model, found.model.patterns
        pairs = zip(found.clusters, sites_of(found), strict=True)
        known = [(cluster, members) for cluster, members in pairs if cluster.kind != REPEAT]
        self.clusters = self.tasks.workers.map(lambda each: self._scan(*each), known)
        self.partners = {c: each for c, each in self.partners.items() if c.pattern not in patterns}
        self.is_free = self.samples.is_distinct.copy()  # repeats give rise to no partner or pair
        for cluster in found.clusters:
            self.is_free[found.members(cluster.number)] &= cluster.kind != REPEAT

    def offer(self, candidates: list[Candidate], scores: Scores) -> None:
        """Keep the candidates that pass as partners."""
        codes, earlier, new = self._erased(self.known), self.known, list[Cluster]()
        alike = partial(are_alike, settings=self.model.settings)
        for candidate in candidates:
            # Two of one search may be one site. If not, the next search gives the second again.
            if not (logo := self._logo(candidate, scores)) or any(
                are_variants(other.profile, logo.profile, self.model.settings)
                for other in new
                if other.kind == logo.kind
            ):
                continue
            each = self._scan(logo)
            (sites,), offsets = (
                listed([each.core], [each.peaks]),
                self.samples.dna.sequences.offsets,
            )
            is_new = codes[offsets[sites.rows] + sites.starts + logo.core.width // 2] != N
            if 2 * is_new.sum() < len(is_new) and any(
                alike(k.logo.profile, logo.profile) for k in earlier
            ):
                self.failed.append(each)  # the weak sites of a known motif
            else:
                self.partners[candidate] = each
                new += [logo] * (candidate.fault is None)
        self._drop_failing()

    def search(self) -> bool:
        """Search once more, past all that is fitted. Returns whether it had a motif to test."""
        if not self.is_free.any():
            return False
        erased = self.samples.with_codes(self._erased(self.known + self.failed))
        rows = replace(erased, is_distinct=self.is_free).searched(SAMPLE, self.tasks.rng)
        background = self.periodic + [p for p in self.model.patterns if p.kind == MICROSATELLITE]
        searches = Search(rows, replace(self.births, tried_words=[])).apart(background)
        # The hole that erasing leaves about the summit makes any pattern seem to mind its place.
        candidates = [c for each in searches for c in candidates_of(each, by_position=False)]
        self.offer(candidates, Scores(erased.dna, np.sort(rows.numbers), self.tasks.workers))
        return any(each.pattern.kind == MOTIF and not each.fault for each in candidates)

    def lone(self) -> list[Candidate]:
        """The motifs among the partners that lie mostly outside the clusters of motifs."""
        pairs = zip(self.partners, self._holders()[0], strict=True)
        is_placed = np.array([False, *(c.kind == MOTIF for c in self.found.clusters)])[
            self.found.labels
        ]
        lone = [each for each, held in pairs if is_placed[held.rows].mean() < 0.5]
        return [each for each in lone if self.partners[each].logo.kind == MOTIF]

    def added(self) -> Clustering:
        """The clustering with its partners, occurrences and pairs."""
        found, samples = self.found, self.samples
        q_values, (ours, theirs) = self._drop_failing(), self._holders()
        partners, scanned = [], list(self.clusters)
        for number, i in enumerate(np.argsort([-len(each) for each in ours], kind="stable"), 1):
            each, name = [*self.partners.values()][i], f"partner_{number}"
            motif = replace(each.logo.motif, id=name, sites=len(ours[i]))
            partner = replace(each.logo, number=number, motif=motif, group=0)
            partners.append(samples.measured(partner, len(theirs[i]), float(q_values[i])))
            scanned.append(replace(each, logo=partners[-1], core=replace(each.core, id=name)))
        cores, hits = [each.core for each in scanned], [each.peaks for each in scanned]
        sites = occurrences(cores, hits, samples.dna, samples.everyone)
        strata = np.where(self.is_free, samples.dna.strata, -1)[: len(found.labels)]
        motifs = [each.logo for each in scanned if each.logo.kind == MOTIF]
        of_motifs = np.isin(sites.motifs, [each.motif.id for each in motifs])
        paired = Occurrences._make(column[of_motifs] for column in sites)
        pairs = find_pairs(motifs, paired, strata, found.sequences.lengths)
        model = replace(self.model, cores=tuple(cores))
        return replace(found, partners=partners, occurrences=sites, pairs=pairs, model=model)

    def _scan(self, logo: Cluster, members: Aligned | None = None) -> Scanned:
        samples = self.samples
        return Scanned(logo, *fit_core(logo, samples.dna, samples.everyone, samples.null, members))

    def _erased(self, patterns: list[Scanned]) -> NDArray[np.uint8]:
        sequences = self.samples.dna.sequences
        codes = sequences.codes.copy()
        for known in (each for each in patterns if each.logo.kind == MOTIF):
            sites = known.peaks.subset(
                known.peaks.is_member | (known.peaks.nats >= known.core.least_score)
            )
            places = sites.starts[:, None] + np.arange(known.core.end - known.core.start)
            places = places.clip(0, sequences.lengths[sites.rows, None] - 1)
            codes[sequences.offsets[sites.rows, None] + places] = N
        return codes

    def _logo(self, candidate: Candidate, scores: Scores) -> Cluster | None:
        """The logo of its sites, unless they are few. The peaks of a repeat are set aside."""
        sequences, settings = self.found.sequences, self.found.settings
        alone = replace(self.model, variants=(Variant(candidate.pattern),), rivals=())
        (sites,) = call(alone, scores).members
        if len(sites) < FEWEST_MEMBERS:
            return None
        kind = kind_of_variant(self.samples.dna, alone.variants[0], sites)
        if kind == MICROSATELLITE:
            self.periodic.append(candidate.pattern)
        elif kind == REPEAT:
            self.is_free[sites.rows[self.found.labels[sites.rows] == 0]] = False
        if kind == REPEAT or not (kind == MOTIF or self.samples.has_controls):
            return None
        (placing,) = lay_out([sites], [MOTIF], sequences, settings)
        evidence = candidate.evidence * len(self.samples.distinct)
        sites = replace(sites.placed(*placing, self.found.width), kind=kind, evidence=evidence)
        (logo,) = describe([sites], sequences, settings).clusters
        size = round(len(sites) * max(self.is_free.sum() / len(scores.rows), 1))
        return replace(logo, motif=replace(logo.motif, sites=size))

    def _holders(self) -> tuple[list[Aligned], list[Aligned]]:
        """By partner: one site in each peak that holds it, and in each null row."""

        def once_a_row(core: Core, sites: Hits) -> Aligned:
            rows, first = np.unique(sites.rows, return_index=True)
            reverse, middle = sites.reverse[first], self.found.width // 2
            offsets = np.where(reverse, core.end - 1 - middle, middle - core.start)
            return Aligned(rows, 2 * (sites.starts[first] + offsets) + reverse)

        cores, start = [each.core for each in self.known], len(self.clusters)
        both = [each.peaks for each in self.known], [each.null for each in self.known]
        ours, theirs = ([*map(once_a_row, cores[start:], listed(cores, h)[start:])] for h in both)
        return ours, theirs

    def _drop_failing(self) -> NDArray[np.float64]:
        """Drop the partners that fail, worst first. Returns the q-values of the others."""
        while self.partners:
            tested = [*zip(self.partners, *self._holders(), strict=True)]
            p_values = np.array([p_value(self.samples, *each) for each in tested])
            if ((q_values := corrected(p_values, self.rejected)) <= MAX_Q).all():
                return q_values
            candidate, ours, theirs = tested[int(p_values.argmax())]
            self.rejected.append(Rejected(ours, len(theirs), candidate.fault or "not_enriched"))
            self.failed.append(self.partners.pop(candidate))
        return np.zeros(0)
