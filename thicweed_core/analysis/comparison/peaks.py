"""The peaks of all data sets together, with what the tests must allow for."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from thicweed_core.analysis.comparison import places
from thicweed_core.analysis.comparison.contrasts import Design
from thicweed_core.analysis.comparison.experiments import Experiment
from thicweed_core.analysis.comparison.result import PARTLY, SHARED, SPECIFIC
from thicweed_core.annotation.summary import listed
from thicweed_core.base.kernels.copies import find_copies, repeats_any
from thicweed_core.base.kernels.scan import pack
from thicweed_core.base.kernels.shuffling import shuffled
from thicweed_core.base.regions import Region
from thicweed_core.base.sequences import Sequences, joined
from thicweed_core.model.refined.background import fit_background
from thicweed_core.model.refined.component import Dna
from thicweed_core.model.refined.kernels.markov import compositions
from thicweed_core.model.refined.samples import Samples

CONTROLS = 4000  # of each data set: enough to know a chance share of 5% to one point
TIERS = 5  # of strength, in lists that have one scale
APART = 0.1  # of a list's peaks; a deeper experiment would have far more of them

_NO_CLASSES = "so shared and specific peaks are not told apart."


@dataclass(frozen=True, eq=False)
class Peaks:
    """Rows are numbered as in `together.dna`: the peaks, and then each data set's controls."""

    together: Samples  # a peak is distinct unless it repeats one of its own data set
    apart: list[Samples]
    design: Design
    trimmed: NDArray[np.int64]  # by peak: the bases that were cut from its start
    regions: list[Region]
    notes: list[str]

    @property
    def classes(self) -> NDArray[np.str_]:
        """By peak: whether all conditions have a peak at its place, some, or only its own."""
        loci, conditions = self.design.loci, self.design.conditions
        holders = np.bincount(np.unique(np.stack([loci, conditions]), axis=1)[0])[loci]
        partial = np.where(holders == 1, SPECIFIC, PARTLY)
        return np.where(holders > conditions.max(), SHARED, partial)[: len(self.regions)]


def pool_peaks(experiments: list[Experiment]) -> Peaks:
    both_strands = any(each.clustering.settings.reverse_complements for each in experiments)
    settings = replace(experiments[0].clustering.settings, reverse_complements=both_strands)
    settings = replace(settings, shifts=True)
    given, notes = [each.clustering.sequences for each in experiments], []
    longest = min(int(each.lengths.max()) for each in given)
    parts = [_middles(each, longest) for each in given]
    if any(part is not each for part, each in zip(parts, given, strict=True)):
        notes.append(f"The sequences differ in length, so only their middle {longest} bp count.")
    peaks, rng = joined(parts), np.random.default_rng(settings.seed)
    regions, loci = _loci(experiments, peaks, longest, notes)
    ranks = [_by_strength(each, parts, index) for index, each in enumerate(experiments)]
    if unranked := [each.name for each in experiments if each.strengths is None]:
        notes.append(
            f"Peak strengths are not known for {listed(unranked)}, so depth could not be fully "
            "ruled out. Shared peaks were taken for the stronger, and then those that come first."
        )

    controls = [_controls(*each, rng) for each in zip(experiments, parts, strict=True)]
    everything = joined([peaks, *(_middles(each, longest) for each in controls)])
    sizes, packed = list(map(len, parts)), pack(everything)
    gc, cpg, by_chance = compositions(packed, np.arange(len(everything)))
    copies = [find_copies(p, rows)[np.argsort(rows)] for p, rows in zip(parts, ranks, strict=True)]
    is_distinct = (by_chance[: len(peaks)] > 0) & ~np.concatenate(copies)
    distinct = np.flatnonzero(is_distinct)
    background = fit_background(packed, distinct, both_strands=settings.reverse_complements)
    dna = Dna.prepare(everything, packed, peaks.lengths[distinct], background, settings)

    names = list(dict.fromkeys(each.condition for each in experiments))
    design = Design(
        np.repeat(np.arange(len(parts)), sizes),
        np.repeat([names.index(each.condition) for each in experiments], sizes),
        loci,
        _tiers(experiments, ranks, loci if regions else 0 * loci),
        dna.strata[: len(peaks)],
        np.column_stack([gc, cpg / (by_chance + 1), by_chance / longest])[: len(peaks)],
    )
    trimmed = np.concatenate([_trimmed(each, longest) for each in given])
    owners = np.r_[design.datasets, np.repeat(np.arange(len(parts)), list(map(len, controls)))]
    filled = np.flatnonzero(by_chance)  # the rows that have a known base
    everyone, null = filled[filled < len(peaks)], filled[filled >= len(peaks)]
    is_distinct = np.pad(is_distinct, (0, len(everything) - len(peaks)))
    together = Samples(peaks, dna, everyone, is_distinct, null[:0])
    apart = [
        Samples(peaks, dna, everyone[own[everyone]], is_distinct & own, null[own[null]])
        for own in owners == np.arange(len(parts))[:, None]
    ]
    return Peaks(together, apart, design, trimmed, regions, notes)


def _controls(experiment: Experiment, peaks: Sequences, rng: np.random.Generator) -> Sequences:
    """Its own, or else its shuffled peaks."""
    if controls := experiment.controls():
        return controls.take(rng.permutation(len(controls))[:CONTROLS])
    return shuffled(peaks.take(np.resize(rng.permutation(len(peaks)), CONTROLS)), rng)


def _trimmed(sequences: Sequences, longest: int) -> NDArray[np.int64]:
    return (sequences.lengths // 2 - longest // 2).clip(0)


def _middles(sequences: Sequences, longest: int) -> Sequences:
    if sequences.lengths.max() <= longest:
        return sequences
    cuts = zip(sequences.strings(), _trimmed(sequences, longest).tolist(), strict=True)
    return Sequences.from_strings((text[at : at + longest] for text, at in cuts), sequences.ids)


def _loci(
    experiments: list[Experiment], peaks: Sequences, longest: int, notes: list[str]
) -> tuple[list[Region], NDArray[np.int64]]:
    """Each peak's region and locus. Where regions cannot be used, a note says why."""
    found = places.windows_of([each.clustering.sequences for each in experiments])
    windows = list(filter(None, found))
    if unplaced := [e.name for e, each in zip(experiments, found, strict=True) if not each]:
        notes.append(f"The ids of {listed(unplaced)} are not all coordinates, {_NO_CLASSES}")
    elif pair := places.clashing(windows):
        names = listed(experiments[index].name for index in pair)
        notes.append(f"The coordinates of {names} are not of one assembly, {_NO_CLASSES}")
    else:
        regions = [region for each in windows for region in each.regions]
        return regions, places.loci_by_place(windows, longest)
    return [], np.unique(np.array(peaks.strings(), object), return_inverse=True)[1]


def _tiers(
    experiments: list[Experiment], ranks: list[NDArray[np.int64]], loci: NDArray[np.int64]
) -> NDArray[np.int64]:
    """By rank, with a new tier wherever a data set runs out of peaks; or else by strength.

    A deeper experiment has the other's peaks too. Lists that share few, and whose strengths
    mingle, are parts of one table, such as its gained and lost peaks. Their ranks tell nothing.
    """
    sizes = list(map(len, ranks))
    known = [each.strengths for each in experiments if each.strengths is not None]
    own = sum(len(np.unique(part)) for part in np.split(loci, np.cumsum(sizes)[:-1]))
    if len(known) == len(sizes) and own - len(np.unique(loci)) < APART * min(sizes):
        low, high = max(map(np.min, known)), min(map(np.max, known))
        if all(low <= np.median(each) <= high for each in known):
            edges = np.quantile(min(known, key=len), np.linspace(0, 1, TIERS + 1))
            return np.searchsorted(edges, np.concatenate(known))
    return np.searchsorted(np.unique(sizes), np.concatenate(list(map(np.argsort, ranks))), "right")


def _by_strength(experiment: Experiment, parts: list[Sequences], index: int) -> NDArray[np.int64]:
    """A data set's rows, strongest first. Without strengths, those that others have come first."""
    if experiment.strengths is not None:
        return np.argsort(-experiment.strengths, kind="stable")
    others = joined(parts[:index] + parts[index + 1 :])
    return np.argsort(~repeats_any(parts[index], others), kind="stable")
