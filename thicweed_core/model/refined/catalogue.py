"""Settle which motifs the peaks hold: lay all patterns on them at once, and search what is left."""

from dataclasses import replace
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from thicweed_core.model.layout import lay_out
from thicweed_core.model.refined.candidates import Candidate, candidates_of, corrected
from thicweed_core.model.refined.extensions import extensions_of
from thicweed_core.model.refined.kernels.posterior import Draws
from thicweed_core.model.refined.kinds import is_tract, kind_of_pattern
from thicweed_core.model.refined.model import Pattern
from thicweed_core.model.refined.samples import Samples
from thicweed_core.model.refined.search import Search
from thicweed_core.model.refined.tiling import Tiler
from thicweed_core.model.refined.tuning import (
    APART,
    FAINT_HIT,
    FEW_ROWS,
    LEAST_NONE,
    LISTED,
    MAX_Q,
    SAMPLE,
    SETTLED,
    SHARP,
    VARIANT_COST,
)
from thicweed_core.model.repeats import MICROSATELLITE, MOTIF, REPEAT
from thicweed_core.model.variants import are_alike, kinships, leaders_of

Numbers = NDArray[np.int64]


class Catalogue:
    """`kept` are the candidates in the model. One that has a fault is background there."""

    def __init__(self, samples: Samples, search: Search) -> None:
        self.samples, self.dna, self.settings = samples, samples.dna, samples.dna.settings
        self.workers, self.usual_density = search.workers, search.usual_density
        self.births = replace(search.births, vain_words=[])
        self.rows = np.sort(search.mixture.rows.numbers)
        self.peaks = Tiler(self.dna, self.rows, self.workers, FAINT_HIT)
        self.kept: list[Candidate] = []
        self.rejected: list[Candidate] = []
        self.passed_over: list[Pattern] = []  # which later searches do not grow again
        self._admit(candidates_of(search, samples))
        self._admit(self._extensions())

    def search(self) -> bool:
        """Search once more, with all known sites erased. Returns whether another search may pay."""
        erased = self._erased()
        if not erased.is_distinct.any():
            return False
        search = Search(erased.searched(SAMPLE), self.births)
        searches, new = search.apart(self.passed_over), list[Candidate]()
        found = [each for one in searches for each in candidates_of(one, erased, is_further=True)]
        for each in found:
            if any(self._is_echo(each, known) for known in self.kept):
                self.passed_over.append(each.pattern)
            elif not any(self._is_echo(each, other) for other in new):
                new.append(each)
        before = set(self.kept)
        self._admit(new)
        added = sum(each.sites for each in self.kept if each not in before and not each.fault)
        return added > LEAST_NONE * (len(self.rows) > FEW_ROWS)  # else the same words would come up

    def finished(self) -> list[Candidate]:
        """The kept candidates, fitted to the end, with each motif's forms in register."""
        while self._refit():
            self._tile()
        motifs = sorted(self._motifs(arrangements=True), key=lambda each: each.rank)
        logos = [(each.pattern.profile, each.pattern.core) for each in motifs]
        for each, (reverse, shift) in zip(motifs, lay_out(logos, self.settings), strict=True):
            each.pattern = replace(each.pattern.flipped() if reverse else each.pattern, shift=shift)
        for each in self.kept:  # a repeat family may have carried real sites about
            if each.pattern.kind == REPEAT:
                each.pattern = replace(each.pattern, rate=0.0)
        return self.kept

    def _admit(self, new: list[Candidate]) -> None:
        """A repeat that the controls share stays as background, as an assay's bias does."""
        sound = [each for each in new if not each.fault]
        for each in compress(sound, corrected([c.p_value for c in sound], self.rejected) > MAX_Q):
            each.fault = "not_enriched"
        admitted = [each for each in sound if not each.fault or each.pattern.kind != MOTIF]
        admitted += [each for each in new if each.fault == "assay"]
        self.rejected += [each for each in new if each.fault]
        self.passed_over += [each.pattern for each in new if each not in admitted]
        if admitted or not self.kept:
            is_first, self.kept = not self.kept, self.kept + admitted
            self._tile()
            self._classify(admitted)
            if is_first and admitted and self.settings.shifts:
                self._refit_background()
            if self._refit() or is_first:
                self._tile()
            self._take_apart()

    def _refit_background(self) -> None:
        """Without repeat families and the likely sites: about as many as there are."""
        self.samples = self.samples.with_background_of(self._erased(1 - LISTED))
        self.dna = self.samples.dna
        self.peaks = Tiler(self.dna, self.rows, self.workers, FAINT_HIT)

    def _motifs(self, *, arrangements: bool = False) -> list[Candidate]:
        motifs = [each for each in self.kept if each.pattern.kind == MOTIF]
        return [each for each in motifs if arrangements or each.pattern.rate]

    def _tile(self) -> None:
        """Take the rates, sizes, families and sites that the kept patterns give together."""
        self.tiling = tiling = self.peaks.tile([each.pattern for each in self.kept]).balanced(2)
        for each, rate, count in zip(self.kept, tiling.rates, tiling.counts, strict=True):
            each.pattern = replace(each.pattern, rate=float(rate))
            each.sites = count / len(self.rows) if rate else each.sites
        ranked = sorted(range(len(self.kept)), key=lambda index: self.kept[index].rank)
        kinds = np.array([each.pattern.kind for each in self.kept], str)
        self.are_kin = kinships([each.pattern.profile for each in self.kept], self.settings)
        is_kin = (self.are_kin | (tiling.stand_ins() > 1 - APART)) & (kinds == kinds[:, None])
        for index, leader in zip(ranked, leaders_of(is_kin[np.ix_(ranked, ranked)]), strict=True):
            self.kept[index].leader = self.kept[ranked[leader]]
        self.families = np.array([self.kept.index(each.leader) for each in self.kept], np.int64)
        self.sites = tiling.listed(self.families)[0]
        self.is_free = np.zeros(len(self.dna.sequences), bool)  # a peak, and in no repeat family
        self.is_free[self.rows] = True
        self.is_free[self.rows[self.sites.rows[kinds[self.sites.patterns] == REPEAT]]] = False

    def _classify(self, new: list[Candidate]) -> None:
        """The flanks of a pattern's sites may show that it is one repeat family."""
        for each in new:
            sites = self.tiling.aligned(self.sites, self.sites.patterns == self.kept.index(each))
            if len(sites) and each.pattern.kind == MOTIF:
                each.pattern = replace(
                    each.pattern, kind=kind_of_pattern(self.dna, each.pattern, sites)
                )

    def _take_apart(self) -> None:
        """A pattern is an arrangement if its sites are often two of motifs that occur apart."""
        patterns, sites = [each.pattern for each in self.kept], self.sites
        counts = np.bincount(sites.patterns, minlength=len(patterns))
        widths = np.array([np.ptp(each.core) * (each.kind == MOTIF) for each in patterns], int)
        may_be_part = (widths > 0) & (widths < widths[:, None]) & (counts > APART * counts[:, None])
        is_wide = (may_be_part & self.are_kin).any(axis=1)
        if not is_wide.any():
            return
        parts = replace(self.tiling, rates=self.tiling.rates * ~is_wide).balanced(2)
        middles = (parts.hits.starts + parts.hits.ends) // 2
        for index in np.flatnonzero(is_wide & (counts > 0)):
            own, each = sites.patterns == index, self.kept[index]
            within = np.searchsorted(sites.ends[own], middles, "right").clip(max=counts[index] - 1)
            is_within = (sites.starts[own][within] <= middles) & (middles < sites.ends[own][within])
            chances = parts.posteriors * is_within * may_be_part[index, parts.hits.patterns]
            if chances.sum() > (1 + APART) * counts[index]:
                each.pattern = replace(each.pattern, rate=0.0)
        if any(each.pattern is not old for each, old in zip(self.kept, patterns, strict=True)):
            self._tile()

    def _refit(self) -> bool:
        """An EM step for the young motifs that still move. Returns whether there were any."""
        young = [each for each in self._motifs() if each.refits_left]
        moving = [c for c in young if abs(c.sites_before - c.sites) > SETTLED * c.sites]
        self.workers.map(self._polish, moving)
        self.rejected += [each for each in moving if each.fault]
        return bool(moving)

    def _polish(self, each: Candidate) -> None:
        """A pattern that would drift into a tract stays as it is, unless it was one all along."""
        old, draws = each.pattern.weights, self.tiling.draws(self.kept.index(each))
        draws = Draws._make(column[self.is_free[draws.rows]] for column in draws)
        new = self.dna.polish(old, draws, self.usual_density).scorer
        # EM goes only part of the way, and the less far the more its sites are in doubt.
        stride = min((draws.masses.sum() + 1) / ((draws.masses**2).sum() + 1), 2)
        fitted = replace(
            each.pattern, weights=old + stride * (new.weights - old), density=new.density
        )
        each.refits_left, each.sites_before = each.refits_left - 1, each.sites
        if not is_tract(fitted, is_further=each.is_further):
            each.pattern = fitted
        elif each.evidence < SHARP * each.sites and is_tract(
            each.pattern, is_further=each.is_further
        ):
            each.pattern, each.fault = replace(each.pattern, kind=MICROSATELLITE), "composition"

    def _extensions(self) -> list[Candidate]:
        def sought(each: Candidate) -> list[tuple[Candidate, Numbers]]:
            own = self.sites.patterns == self.kept.index(each)
            own &= self.is_free[self.rows[self.sites.rows]]
            return extensions_of(self.dna, each, self.tiling.aligned(self.sites, own))

        new, parents = list[Candidate](), self._motifs()
        for parent, found in zip(parents, self.workers.map(sought, parents), strict=True):
            family = [parent]
            for each, rows in found:
                if not self._is_explained(each, rows, self._motifs(arrangements=True) + new):
                    new.append(each)
                    family.append(each)
            # They divide the parent's peaks, and claim no others.
            scale = parent.pattern.shares / sum(each.pattern.shares for each in family)
            for each in family:
                each.pattern = replace(each.pattern, shares=scale * each.pattern.shares)
        return new

    def _is_explained(self, new: Candidate, rows: Numbers, known: list[Candidate]) -> bool:
        """Whether a known pattern fits these rows about as well, as a palindrome's mirror does."""

        def nats(pattern: Pattern) -> float:
            return np.log(self.dna.ratios(self.dna.seed(pattern.weights), rows)).mean()

        kin = [
            c.pattern
            for c in known
            if are_alike(c.pattern.profile, new.pattern.profile, self.settings)
        ]
        return any(nats(pattern) > nats(new.pattern) - VARIANT_COST for pattern in kin)

    def _is_echo(self, new: Candidate, known: Candidate) -> bool:
        """Whether a pattern is only the weak sites of a known one, which erasing has left."""
        is_alike = are_alike(new.pattern.profile, known.pattern.profile, self.settings)
        return is_alike and (new.pattern.kind != MOTIF or known.sites > APART * new.sites)

    def _erased(self, least: float = APART) -> Samples:
        """The peaks without their sites, and without those that lie in a repeat family."""
        kinds = np.array([each.pattern.kind for each in self.kept], str)
        sites = self.tiling.listed(self.families, least)[0]
        rows, kinds, sequences = self.rows[sites.rows], kinds[sites.patterns], self.dna.sequences
        edges = np.zeros(len(sequences.codes) + 1, np.int8)
        for ends, step in zip(self.tiling.spans(sites), (1, -1), strict=True):
            np.add.at(edges, (sequences.offsets[rows] + ends)[kinds != REPEAT], step)
        return self.samples.without(edges.cumsum(dtype=np.int8)[:-1] > 0, self.is_free)
