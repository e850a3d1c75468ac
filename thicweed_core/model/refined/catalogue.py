"""Settle which motifs the peaks hold: lay all patterns on them at once, and search what is left."""

from dataclasses import replace
from functools import partial
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.sequences import N
from thicweed_core.model.layout import lay_out
from thicweed_core.model.refined.candidates import Candidate, candidates_of, corrected
from thicweed_core.model.refined.component import History
from thicweed_core.model.refined.extensions import extensions_of
from thicweed_core.model.refined.kinds import kind_of_pattern
from thicweed_core.model.refined.model import Pattern
from thicweed_core.model.refined.samples import Samples
from thicweed_core.model.refined.search import Search
from thicweed_core.model.refined.tiling import Tiler
from thicweed_core.model.refined.tuning import (
    APART,
    FAINT_HIT,
    MAX_Q,
    SAMPLE,
    YOUNG,
)
from thicweed_core.model.repeats import MICROSATELLITE, MOTIF, REPEAT
from thicweed_core.model.variants import are_alike, group_leaders, kinships

Numbers = NDArray[np.int64]


class Catalogue:
    """`kept` are the candidates in the model. One that has a fault is background there."""

    def __init__(self, samples: Samples, search: Search) -> None:
        self.samples, self.dna, self.settings = samples, samples.dna, samples.dna.settings
        self.births, self.tasks, self.usual_density = (
            search.births,
            search.tasks,
            search.usual_density,
        )
        self.rows = np.sort(search.mixture.rows.numbers)
        self.peaks, self.null = (
            Tiler(self.dna, rows, self.tasks.workers, FAINT_HIT)
            for rows in (self.rows, samples.null)
        )
        self.kept: list[Candidate] = []
        self.rejected: list[Candidate] = []
        self.passed_over: list[Pattern] = []  # which later searches take as background
        self._admit(candidates_of(search))
        self._admit(self._extensions())

    def search(self) -> bool:
        """Search once more, with all known sites erased. Returns whether another search may pay."""
        erased = self._erased()
        if not erased.is_distinct.any():
            return False
        repeats = [each.pattern for each in self.kept if each.pattern.kind == MICROSATELLITE]
        search = Search(
            erased.searched(SAMPLE, self.tasks.rng), replace(self.births, tried_words=[])
        )
        # The hole that erasing leaves about the summit makes any pattern seem to mind its place.
        searches, new = search.apart(repeats + self.passed_over), list[Candidate]()
        found = [each for one in searches for each in candidates_of(one, is_further=True)]
        for each in found:
            if any(self._is_echo(each, known) for known in self.kept):
                self.passed_over.append(each.pattern)
            elif not any(self._is_echo(each, other) for other in new):
                new.append(each)
        before = set(self.kept)
        self._admit(new)
        return any(each not in before and not each.fault for each in self.kept)

    def finished(self) -> list[Candidate]:
        """The kept candidates, fitted to the end, with each motif's forms in register."""
        while self._refit():
            self._tile()
        motifs = sorted(self._motifs(arrangements=True), key=lambda each: each.rank)
        logos = [(each.pattern.profile, each.pattern.core) for each in motifs]
        for each, (reverse, shift) in zip(motifs, lay_out(logos, self.settings), strict=True):
            each.pattern = replace(each.pattern.flipped() if reverse else each.pattern, shift=shift)
        return self.kept

    def _admit(self, new: list[Candidate]) -> None:
        self._reject([each for each in new if each.fault])
        if (new := [each for each in new if not each.fault]) or not self.kept:
            self.kept += new
            self._tile()
            self._classify(new)
            self._refit()
            self._tile()
            self._take_apart()
            self._test([each for each in new if each.pattern.rate])

    def _reject(self, candidates: list[Candidate]) -> None:
        self.rejected += candidates
        self.passed_over += [each.pattern for each in candidates if each not in self.kept]

    def _motifs(self, *, arrangements: bool = False) -> list[Candidate]:
        motifs = [each for each in self.kept if each.pattern.kind == MOTIF]
        return [each for each in motifs if arrangements or each.pattern.rate]

    def _tile(self) -> None:
        """Take the rates, sizes, families and sites that the kept patterns give together."""
        self.tiling = tiling = self.peaks.tile([each.pattern for each in self.kept]).balanced(2)
        for each, rate, count in zip(self.kept, tiling.rates, tiling.counts, strict=True):
            each.pattern = replace(each.pattern, rate=float(rate))
            each.sites = count / len(self.rows) if rate else each.sites
        for kind in {each.pattern.kind for each in self.kept}:
            alike = sorted((c for c in self.kept if c.pattern.kind == kind), key=lambda c: c.rank)
            leaders = group_leaders([each.pattern.profile for each in alike], self.settings)
            for each, leader in zip(alike, leaders, strict=True):
                each.leader = alike[leader]
        self.families = np.array([self.kept.index(each.leader) for each in self.kept], np.int64)
        self.sites, self.chances = tiling.listed(self.families)

    def _classify(self, new: list[Candidate]) -> None:
        """The flanks of a pattern's sites may show that it is one repeat family."""
        for each in new:
            sites = self.tiling.aligned(self.sites, self.sites.patterns == self.kept.index(each))
            if len(sites) and each.pattern.kind == MOTIF:
                each.pattern = replace(
                    each.pattern, kind=kind_of_pattern(self.dna, each.pattern, sites)
                )

    def _take_apart(self) -> None:
        """A pattern is an arrangement if, without it, its sites are two of motifs that occur apart."""
        patterns, sites = [each.pattern for each in self.kept], self.sites
        counts = np.bincount(sites.patterns, minlength=len(patterns))
        widths = np.array([np.ptp(each.core) * (each.kind == MOTIF) for each in patterns], int)
        may_be_part = (widths > 0) & (widths < widths[:, None]) & (counts > APART * counts[:, None])
        is_wide = (may_be_part & kinships([p.profile for p in patterns], self.settings)).any(axis=1)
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

    def _test(self, new: list[Candidate]) -> None:
        """Drop the new patterns that the controls hold nearly as often. A repeat stays, unreported."""
        if not (new and self.samples.has_controls):
            return
        null = self.null.tile([each.pattern for each in self.kept]).listed(self.families)
        both, p_values = ((self.rows, self.sites, self.chances), (self.samples.null, *null)), []
        for each in new:
            ours, theirs = (
                (rows[sites.rows[own]], chances[own])
                for rows, sites, chances in both
                for own in [sites.patterns == self.kept.index(each)]
            )
            tested = self.samples.site_test(self.rows, ours, theirs, each.members_kept)
            each.control_share = tested.control_share
            p_values.append(tested.p_value)
        failed = [*compress(new, corrected(p_values, self.rejected) > MAX_Q)]
        for each in failed:
            each.fault = "not_enriched"
        self.kept = [each for each in self.kept if not each.fault or each.pattern.kind != MOTIF]
        self._reject(failed)
        if failed:
            self._tile()

    def _refit(self) -> bool:
        """An EM step for the motifs that are young. Returns whether there were any."""

        def refit(each: Candidate) -> None:
            old, draws = (
                self.dna.seed(each.pattern.weights),
                self.tiling.draws(self.kept.index(each)),
            )
            new = self.dna.refit(old, draws, self.usual_density, History()).scorer
            each.pattern = replace(each.pattern, weights=new.weights, density=new.density)
            each.refits += 1

        return bool(
            self.tasks.workers.map(refit, [c for c in self._motifs() if c.refits < YOUNG - 1])
        )

    def _extensions(self) -> list[Candidate]:
        tasks = [
            partial(extensions_of, self.dna, each, self.tiling.aligned(self.sites, own))
            for each in self._motifs()
            for own in [self.sites.patterns == self.kept.index(each)]
        ]
        new: list[Candidate] = []
        for each, rows in (pair for found in self.tasks.run(tasks) for pair in found):
            if not self._is_explained(each, rows, self._motifs(arrangements=True) + new):
                new.append(each)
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
        return any(nats(pattern) > nats(new.pattern) - 1 for pattern in kin)

    def _is_echo(self, new: Candidate, known: Candidate) -> bool:
        """Whether a pattern is only the weak sites of a known one, which erasing has left."""
        is_alike = are_alike(new.pattern.profile, known.pattern.profile, self.settings)
        return is_alike and (new.pattern.kind != MOTIF or known.sites > APART * new.sites)

    def _erased(self) -> Samples:
        """The peaks without the sites of motifs, and without those that lie in a repeat family."""
        kinds = np.array([each.pattern.kind for each in self.kept], str)
        sites = self.tiling.listed(self.families, APART)[0]
        rows, kinds, sequences = self.rows[sites.rows], kinds[sites.patterns], self.dna.sequences
        edges = np.zeros(len(sequences.codes) + 1, np.int8)
        for ends, step in zip(self.tiling.spans(sites), (1, -1), strict=True):
            np.add.at(edges, (sequences.offsets[rows] + ends)[kinds == MOTIF], step)
        codes = np.where(edges.cumsum(dtype=np.int8)[:-1], N, sequences.codes).astype(np.uint8)
        is_free = np.zeros(len(sequences), bool)
        is_free[self.rows], is_free[rows[kinds == REPEAT]] = True, False
        return replace(self.samples.with_codes(codes), is_distinct=is_free)
