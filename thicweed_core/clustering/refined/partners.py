"""Motifs that other sites hid: erase every known site, and search again."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.sequences import N
from thicweed_core.base.statistics import benjamini_hochberg
from thicweed_core.clustering.aligned import Aligned
from thicweed_core.clustering.describe import describe, sites_of
from thicweed_core.clustering.layout import lay_out
from thicweed_core.clustering.pairs import find_pairs
from thicweed_core.clustering.refined.births import Births
from thicweed_core.clustering.refined.calls import Scores, call
from thicweed_core.clustering.refined.candidates import Candidate, candidates_of, p_value
from thicweed_core.clustering.refined.kinds import kind_of_variant
from thicweed_core.clustering.refined.model import Core, Variant
from thicweed_core.clustering.refined.occurrences import Hits, fit_core, listed, occurrences
from thicweed_core.clustering.refined.samples import Samples
from thicweed_core.clustering.refined.search import Search
from thicweed_core.clustering.refined.tuning import FEWEST_MEMBERS, MAX_Q, SAMPLE
from thicweed_core.clustering.refined.unreported import Rejected
from thicweed_core.clustering.repeats import MOTIF, REPEAT
from thicweed_core.clustering.result import Cluster, Clustering, Occurrences
from thicweed_core.clustering.variants import are_alike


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
        self.tried: list[Candidate] = []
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

    def offer(self, candidates: list[Candidate], scores: Scores) -> bool:
        """Keep the candidates that pass as partners. Returns whether any did."""
        self.tried += candidates
        for candidate in candidates:
            if candidate.pattern.kind != REPEAT and (logo := self._new_logo(candidate, scores)):
                self.partners[candidate] = self._scan(logo)
        self._drop_failing()
        return any(candidate in self.partners for candidate in candidates)

    def search(self) -> bool:
        """Search the peaks less their known sites once. Returns whether that gave a partner."""
        if not self.is_free.any():
            return False
        erased = replace(self.samples.with_codes(self._erased()), is_distinct=self.is_free)
        rows = erased.searched(SAMPLE, self.tasks.rng)
        search = Search(rows, replace(self.births, tried_words=[]))
        search.add_background([each.pattern for each in self.tried if each not in self.partners])
        search.run(lambda _: None, thorough=False)
        # The hole that erasing leaves about the summit makes any pattern seem to mind its place.
        candidates = candidates_of(search, by_position=False)
        return self.offer(candidates, Scores(erased.dna, np.sort(rows.numbers), self.tasks.workers))

    def lone(self) -> list[Candidate]:
        """The partners that lie mostly in peaks of no cluster."""
        pairs = zip(self.partners, self._holders()[0], strict=True)
        return [each for each, held in pairs if (self.found.labels[held.rows] == 0).mean() > 0.5]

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

    def _listed(self, *, in_null: bool = False) -> list[Hits]:
        known = self.known
        return listed([k.core for k in known], [k.null if in_null else k.peaks for k in known])

    def _erased(self) -> NDArray[np.uint8]:
        sequences = self.samples.dna.sequences
        codes = sequences.codes.copy()
        for known, sites in zip(self.known, self._listed(), strict=True):
            places = sites.starts[:, None] + np.arange(known.core.end - known.core.start)
            places = places.clip(0, sequences.lengths[sites.rows, None] - 1)
            codes[sequences.offsets[sites.rows, None] + places] = N
        return codes

    def _new_logo(self, candidate: Candidate, scores: Scores) -> Cluster | None:
        """The logo of its sites, unless they are few, or the weak sites of a known motif."""
        sequences, settings = self.found.sequences, self.found.settings
        alone = replace(self.model, variants=(Variant(candidate.pattern),), rivals=())
        (sites,) = call(alone, scores).members
        if len(sites) < FEWEST_MEMBERS:
            return None
        kind = kind_of_variant(self.samples.dna, alone.variants[0], sites)
        if kind == REPEAT or not (kind == MOTIF or self.samples.has_controls):
            return None
        (placing,) = lay_out([sites], [MOTIF], sequences, settings)
        evidence = candidate.evidence * len(self.samples.distinct)
        sites = sites.placed(*placing, self.found.width)
        sites = replace(sites, kind=kind, evidence=evidence)
        (logo,) = describe([sites], sequences, settings).clusters
        is_known = any(are_alike(k.logo.profile, logo.profile, settings) for k in self.known)
        return None if is_known else logo

    def _holders(self) -> tuple[list[Aligned], list[Aligned]]:
        """By partner: one site in each peak that holds it, and in each null row."""

        def once_a_row(core: Core, sites: Hits) -> Aligned:
            rows, first = np.unique(sites.rows, return_index=True)
            reverse, middle = sites.reverse[first], self.found.width // 2
            offsets = np.where(reverse, core.end - 1 - middle, middle - core.start)
            return Aligned(rows, 2 * (sites.starts[first] + offsets) + reverse)

        cores, start = [partner.core for partner in self.partners.values()], len(self.clusters)
        ours, theirs = (self._listed(in_null=each)[start:] for each in (False, True))
        return [*map(once_a_row, cores, ours)], [*map(once_a_row, cores, theirs)]

    def _drop_failing(self) -> NDArray[np.float64]:
        """Drop the partners that fail, worst first. Returns the q-values of the others."""
        while self.partners:
            tested = [*zip(self.partners, *self._holders(), strict=True)]
            p_values = np.array([p_value(self.samples, *each) for each in tested])
            if ((q_values := benjamini_hochberg(p_values)) <= MAX_Q).all():
                return q_values
            candidate, ours, theirs = tested[int(p_values.argmax())]
            self.rejected.append(Rejected(ours, len(theirs), candidate.fault or "not_enriched"))
            del self.partners[candidate]
        return np.zeros(0)
