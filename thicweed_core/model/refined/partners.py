"""Motifs that other sites hid: erase every known site, and search again."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.sequences import N
from thicweed_core.model.aligned import Aligned
from thicweed_core.model.describe import describe, sites_of
from thicweed_core.model.layout import lay_out
from thicweed_core.model.pairs import find_pairs
from thicweed_core.model.refined.births import Births
from thicweed_core.model.refined.calls import Scores, call
from thicweed_core.model.refined.candidates import Candidate, candidates_of, p_value
from thicweed_core.model.refined.kinds import kind_of_variant
from thicweed_core.model.refined.model import Core, Pattern, Variant
from thicweed_core.model.refined.occurrences import Hits, fit_core, listed, occurrences
from thicweed_core.model.refined.samples import Samples
from thicweed_core.model.refined.search import Search
from thicweed_core.model.refined.tuning import FEWEST_MEMBERS, MAX_Q, SAMPLE
from thicweed_core.model.refined.unreported import Rejected, corrected
from thicweed_core.model.repeats import MICROSATELLITE, MOTIF, REPEAT
from thicweed_core.model.result import Cluster, Clustering, Occurrences
from thicweed_core.model.variants import are_alike, are_variants


class Scanned(NamedTuple):
    """A motif's hits in the peaks and in the null rows."""

    logo: Cluster
    core: Core
    peaks: Hits
    null: Hits


class Partners:
    def __init__(self, found: Clustering, samples: Samples, births: Births) -> None:
        self.samples, self.births, self.settings = samples, births, found.settings
        self.partners: dict[Candidate, Scanned] = {}
        # Erasing these would cut up the sites that lie in them, or that they are a part of.
        self.background: dict[Pattern, None] = {}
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
        self.clusters = self.births.tasks.workers.map(lambda each: self._scan(*each), known)
        self.partners = {c: each for c, each in self.partners.items() if c.pattern not in patterns}
        self.background |= {pattern: None for pattern in patterns if pattern.kind == MICROSATELLITE}
        self.kinds = np.array(["", *(cluster.kind for cluster in found.clusters)])[found.labels]
        # Peaks in repeats give rise to no partner or pair.
        self.is_free = self.samples.is_distinct[: len(self.kinds)] & (self.kinds != REPEAT)

    def offer(self, candidates: list[Candidate], scores: Scores) -> None:
        """Keep the candidates that pass as partners."""
        codes, earlier, new = self._erased(), self.known, list[Cluster]()
        for candidate in candidates:
            if not (logo := self._logo(candidate, scores)):
                continue
            # Two of one search may be one site. If not, the next search gives the second again.
            peers = (each.profile for each in new if each.kind == logo.kind)
            if any(are_variants(each, logo.profile, self.settings) for each in peers):
                continue
            scanned = self._scan(logo)
            is_erased = codes[self._bases(scanned)[:, logo.core.width // 2]] == N
            kin = [k for k in earlier if are_alike(k.logo.profile, logo.profile, self.settings)]
            size = sum(each.logo.size for each in kin)
            # A rare composite also scores on the sites of a common part, but does not report them.
            is_known = 2 * is_erased.sum() > len(is_erased) and 2 * size > logo.size
            if kin and (logo.kind != MOTIF or is_known):
                self.background[candidate.pattern] = None  # the weak sites of a known motif
            else:
                self.partners[candidate] = scanned
                new += [logo] * (candidate.fault is None)
        self._drop_failing()

    def search(self) -> bool:
        """Search once more, past all that is fitted. Returns whether another search may pay."""
        if not self.is_free.any():
            return False
        erased, tasks = self.samples.with_codes(self._erased()), self.births.tasks
        rows = replace(erased, is_distinct=self.is_free).searched(SAMPLE, tasks.rng)
        searches = Search(rows, replace(self.births, tried_words=[])).apart([*self.background])
        # The hole that erasing leaves about the summit makes any pattern seem to mind its place.
        candidates = [c for each in searches for c in candidates_of(each, by_position=False)]
        self.offer(candidates, Scores(erased.dna, np.sort(rows.numbers), tasks.workers))
        hopeful = (c for c in candidates if self.samples.has_controls or not c.fault)
        return any(each.pattern.kind != REPEAT for each in hopeful)

    def lone(self) -> list[Candidate]:
        """The motifs among the partners that lie mostly outside the clusters of motifs."""
        pairs = zip(self.partners, self._holders()[0], strict=True)
        lone = [each for each, held in pairs if (self.kinds[held.rows] == MOTIF).mean() < 0.5]
        return [each for each in lone if each.pattern.kind == MOTIF]

    def added(self) -> Clustering:
        """The clustering with its partners, occurrences and pairs."""
        samples, q_values, (ours, theirs) = self.samples, self._drop_failing(), self._holders()
        scanned, partners = list(self.clusters), [*self.partners.values()]
        for number, i in enumerate(np.argsort([-len(each) for each in ours], kind="stable"), 1):
            logo, core, *hits = partners[i]
            motif = replace(logo.motif, id=f"partner_{number}", sites=len(ours[i]))
            logo = replace(logo, number=number, motif=motif, group=0)
            logo = samples.measured(logo, len(theirs[i]), float(q_values[i]))
            scanned.append(Scanned(logo, replace(core, id=motif.id), *hits))
        logos, cores = [each.logo for each in scanned], [each.core for each in scanned]
        sites = occurrences(cores, [each.peaks for each in scanned], samples.dna, samples.everyone)
        motifs = [logo for logo in logos if logo.kind == MOTIF]
        is_paired = np.isin(sites.motifs, [logo.motif.id for logo in motifs])
        paired = Occurrences._make(column[is_paired] for column in sites)
        strata = np.where(self.is_free, samples.dna.strata[: len(self.is_free)], -1)
        return replace(
            self.found,
            partners=logos[len(self.clusters) :],
            occurrences=sites,
            pairs=find_pairs(motifs, paired, strata, samples.sequences.lengths),
            model=replace(self.model, cores=tuple(cores)),
        )

    def _scan(self, logo: Cluster, members: Aligned | None = None) -> Scanned:
        samples = self.samples
        return Scanned(logo, *fit_core(logo, samples.dna, samples.everyone, samples.null, members))

    def _bases(self, scanned: Scanned) -> NDArray[np.int64]:
        """(sites, core): the indices of the bases of its sites, among all of the peaks' bases."""
        _, core, hits, _ = scanned
        sites, sequences = hits.likely(core), self.samples.sequences
        places = sites.starts[:, None] + np.arange(core.end - core.start)
        places = places.clip(0, sequences.lengths[sites.rows, None] - 1)
        return sequences.offsets[sites.rows, None] + places

    def _erased(self) -> NDArray[np.uint8]:
        codes = self.samples.dna.sequences.codes.copy()
        for each in self.known:
            if each.logo.kind == MOTIF:
                codes[self._bases(each)] = N
        return codes

    def _logo(self, candidate: Candidate, scores: Scores) -> Cluster | None:
        """The logo of its sites, unless they are few, or a repeat's, whose peaks are set aside."""
        sequences, variant = self.samples.sequences, Variant(candidate.pattern)
        (sites,) = call(replace(self.model, variants=(variant,), rivals=()), scores).members
        kind = kind_of_variant(self.samples.dna, variant, sites) if len(sites) else REPEAT
        if kind == REPEAT:
            self.is_free[sites.rows[self.kinds[sites.rows] == ""]] = False
        elif kind == MICROSATELLITE:
            self.background[candidate.pattern] = None
        is_testable = kind == MOTIF or (kind == MICROSATELLITE and self.samples.has_controls)
        if len(sites) < FEWEST_MEMBERS or not is_testable:
            return None
        (placing,) = lay_out([sites], [MOTIF], sequences, self.settings)
        evidence = candidate.evidence * len(self.samples.distinct)
        sites = replace(sites.placed(*placing, self.found.width), kind=kind, evidence=evidence)
        (logo,) = describe([sites], sequences, self.settings).clusters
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
            self.background[candidate.pattern] = None
            del self.partners[candidate]
        return np.zeros(0)
