"""Other factors' peaks, boiled down once: where all of them lie, and the sequences of a sample."""

import logging
import math
import zlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from pyfaidx import Fasta

from thicweed_core.annotation.specific.limits import FEWEST_PEAKS, SAMPLED
from thicweed_core.base.errors import StrPath
from thicweed_core.base.sequences import Sequences
from thicweed_core.io.peaks.reader import Peak
from thicweed_core.motifs.proteins import factor_key
from thicweed_core.sequences.cutting import Spans, cut_flanks
from thicweed_core.sequences.index import chromosome_lengths
from thicweed_core.sequences.names import genome_names
from thicweed_core.sequences.overlaps import regions_of
from thicweed_core.sequences.settings import FlankSettings

log = logging.getLogger(__name__)

NEAR = 100  # bp between two summits that are at one place
BESIDE = 1000  # bp from a summit to the DNA next door

_SPARE = 4  # times as many windows are cut as are needed, since most may lie in repeats
_MOST_BESIDE = 20_000
_FAR = 10_000  # bp; peaks that are moved so far meet others only by chance
_TELLING = 100  # meetings that chance must give, for their number to tell anything
_MEETING = 1.5  # times chance; the factors of one cell meet several times as often

Numbers = NDArray[np.int64]


class Experiment(NamedTuple):
    factor: str
    path: StrPath  # for messages
    peaks: Sequence[Peak]


class Cover(NamedTuple):
    """The stretches near each factor's summits. A factor's own never overlap."""

    starts: Numbers  # sorted, on the chromosomes laid end to end
    ends: Numbers  # sorted apart from the starts
    start_factors: NDArray[np.int32]
    end_factors: NDArray[np.int32]

    def depth(self, places: Numbers, without: list[int]) -> Numbers:
        """How many factors have a peak at each place, leaving out those of these numbers."""
        starts, ends = self.starts, self.ends
        own = starts[np.isin(self.start_factors, without)], ends[np.isin(self.end_factors, without)]
        return _depth(starts, ends, places) - _depth(*own, places)


@dataclass(frozen=True, eq=False)
class Others:
    """The sampled peaks of the factors that a data set is compared with."""

    factors: list[str]
    sample: Sequences
    owners: Numbers
    crowding: Numbers
    beside: Sequences


@dataclass(frozen=True, eq=False)
class Compendium:
    factors: list[str]  # each under the first of its spellings
    origins: dict[str, int]  # where each chromosome starts, when all are laid end to end
    cover: Cover
    sample: Sequences
    owners: Numbers  # the factor of each sampled peak, by its place in `factors`
    places: Numbers  # and its summit
    beside: Sequences  # the DNA next door to some of the sample

    def numbers_of(self, factors: Iterable[str]) -> list[int]:
        keys = set(map(factor_key, factors))
        return [number for number, name in enumerate(self.factors) if factor_key(name) in keys]

    def without(self, own: list[int]) -> Others:
        """The sample, less the factors of these numbers."""
        rows = np.flatnonzero(~np.isin(self.owners, own))
        numbers, owners = np.unique(self.owners[rows], return_inverse=True)
        crowding = self.cover.depth(self.places[rows], own) - 1  # its owner is always there
        names = [self.factors[number] for number in numbers]
        return Others(names, self.sample.take(rows), owners, crowding, self.beside)

    def is_apart(self, places: Numbers, own: list[int]) -> bool:
        """Whether these summits meet its peaks about by chance, though those meet one another."""
        met, chance = (self.cover.depth(places + step, own).sum() for step in (0, _FAR))
        mutual, usual = (self.cover.depth(self.places + step, []).mean() for step in (0, _FAR))
        is_rare = chance >= _TELLING and met < _MEETING * chance
        return bool(is_rare and mutual - 1 > 2 * _MEETING * usual)


def build_compendium(
    experiments: Iterable[Experiment], genome: Fasta, settings: FlankSettings, blacklist: Spans
) -> Compendium:
    """Windows are cut as a data set's are."""
    lengths = chromosome_lengths(genome)
    edges = np.cumsum([0, *(length + 2 * NEAR for length in lengths.values())])
    origins = dict(zip(lengths, edges.tolist(), strict=False))
    settings = replace(settings, strongest=None)
    summits: dict[str, list[Numbers]] = {}
    windows: dict[str, list[list[tuple[str, str]]]] = {}
    names: dict[str, str] = {}
    for factor, path, peaks in experiments:
        names.setdefault(factor_key(factor), factor)
        summits.setdefault(factor_key(factor), []).append(_placed(peaks, lengths, origins, path))
        drawn = np.random.default_rng(len(peaks)).permutation(len(peaks))[: _SPARE * SAMPLED]
        texts = cut_flanks([[peaks[i] for i in drawn]], genome, settings, blacklist).texts
        kept = [(str(window), text) for window, text in texts.items() if text.strip("N")]
        windows.setdefault(factor_key(factor), []).append(kept[:SAMPLED])
    factors = sorted(summits)
    samples = [_mixed(windows[factor]) for factor in factors]
    samples = [sample if len(sample) >= FEWEST_PEAKS else [] for sample in samples]
    if few := [names[key] for key, sample in zip(factors, samples, strict=True) if not sample]:
        message = "These factors have under %d usable peaks, and count only for crowding: %s."
        log.info(message, FEWEST_PEAKS, ", ".join(few))
    pooled = [window for sample in samples for window in sample]
    sample = Sequences.from_strings([text for _, text in pooled], [name for name, _ in pooled])
    return Compendium(
        [names[key] for key in factors],
        origins,
        _cover([np.concatenate(summits[factor]) for factor in factors]),
        replace(sample, ids=[""] * len(sample)),  # the ids would take longer to read than the rest
        np.repeat(np.arange(len(factors)), list(map(len, samples))),
        places_of(sample, origins),
        _beside(sample, genome, settings, blacklist),
    )


def _beside(sample: Sequences, genome: Fasta, settings: FlankSettings, banned: Spans) -> Sequences:
    regions = [*regions_of(sample).values()][:: 1 + 2 * len(sample) // _MOST_BESIDE]
    peaks = [
        Peak(0, region.chrom, region.start + settings.flank + step, "", math.nan)
        for region in regions
        for step in (-BESIDE, BESIDE)
    ]
    cut = cut_flanks([peaks], genome, settings, banned)
    texts = [text for text in cut.texts.values() if text.strip("N")]
    return Sequences.from_strings(texts, [""] * len(texts))


def _placed(
    peaks: Sequence[Peak], lengths: Mapping[str, int], origins: Mapping[str, int], path: StrPath
) -> Numbers:
    """The summits on the genome's chromosomes."""
    names = genome_names(((peak.chrom, peak.summit) for peak in peaks), lengths, path)
    known = [(names[peak.chrom], peak) for peak in peaks if peak.chrom in names]
    if missing := len(peaks) - len(known):
        log.info(f"{path}: {missing:,} peaks lie on chromosomes that the genome lacks.")
    return np.array([origins[name] + peak.summit for name, peak in known], np.int64)


def _mixed(experiments: list[list[tuple[str, str]]]) -> list[tuple[str, str]]:
    """As many windows from each of a factor's experiments."""
    ranked = [(rank, window) for windows in experiments for rank, window in enumerate(windows)]
    ranked.sort(key=lambda each: (each[0], zlib.crc32(each[1][0].encode())))
    return [window for _, window in ranked[:SAMPLED]]


def _cover(summits: list[Numbers]) -> Cover:
    starts, ends = [], []
    for places in map(np.sort, summits):
        apart = np.diff(places) > 2 * NEAR
        starts.append(places[np.r_[True, apart]] - NEAR)
        ends.append(places[np.r_[apart, True]] + NEAR + 1)
    factors = np.repeat(np.arange(len(summits), dtype=np.int32), list(map(len, starts)))
    first, last = np.concatenate(starts), np.concatenate(ends)
    by_start, by_end = first.argsort(kind="stable"), last.argsort(kind="stable")
    return Cover(first[by_start], last[by_end], factors[by_start], factors[by_end])


def _depth(starts: Numbers, ends: Numbers, places: Numbers) -> Numbers:
    return np.searchsorted(starts, places, "right") - np.searchsorted(ends, places, "right")


def places_of(sequences: Sequences, origins: Mapping[str, int]) -> Numbers:
    regions = regions_of(sequences).values()
    return np.array([origins[r.chrom] + (r.start + r.end) // 2 for r in regions], np.int64)
