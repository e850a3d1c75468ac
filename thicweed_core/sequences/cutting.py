"""Cut a window around each peak's summit, and give every peak a status."""

import math
import string
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np
from pyfaidx import Fasta

from thicweed_core.base.regions import Region
from thicweed_core.io.peaks.reader import Peak
from thicweed_core.sequences.index import chromosome_lengths, read_spans
from thicweed_core.sequences.names import match_chromosome
from thicweed_core.sequences.overlaps import blacklisted, merged_centres, outranked
from thicweed_core.sequences.settings import FlankSettings
from thicweed_core.sequences.strengths import comparable

# In the order of testing. A peak gets the first that applies.
STATUSES = {
    "chromosome_missing": "on a chromosome that the genome lacks",
    "past_end": "past an end of the chromosome",
    "blacklisted": "on the blacklist",
    "has_n": "with an N",
    "repeat": "in a repeat (lower case)",
    "overlap": "overlapping a stronger peak",
    "weaker": "not among the strongest",
    "duplicate": "repeating an earlier summit",
    "merged": "merged with a peak of the same site",
    "kept": "kept",
}

# Wider windows would chain separate sites into one, and centre it on neither.
MAX_MERGING_FLANK = 75

_UPPER = string.ascii_uppercase.encode()
_MASK = bytes.maketrans(b"acgt", b"NNNN")
_COMPLEMENT = bytes.maketrans(b"ACGTacgt", b"TGCAtgca")

Spans = Mapping[str, Sequence[tuple[int, int]]]


@dataclass(frozen=True, eq=False)
class Flanks:
    """`statuses` and `windows` have an entry per peak, file after file."""

    statuses: list[str]
    windows: list[Region | None]  # None unless the peak is kept or merged
    texts: dict[Region, str]  # in the order of the peaks that are kept
    in_repeats: dict[Region, str]  # the windows that were dropped for that
    bases_seen: int  # in the windows that reached the repeat filter
    bases_masked: int

    @property
    def counts(self) -> dict[str, int]:
        found = Counter(self.statuses)
        return {status: found[status] for status in STATUSES}


def cut_flanks(
    replicates: Sequence[Sequence[Peak]],
    genome: Fasta,
    settings: FlankSettings,
    blacklist: Spans | None = None,
) -> Flanks:
    """Cut `[summit - flank, summit + flank)`, named with the genome's chromosome names.

    With several replicates, overlapping windows of one strand become one at the centre of the
    region that they cover. `blacklist` has starts and ends, under the genome's names.
    """
    peaks = [peak for replicate in replicates for peak in replicate]
    lengths, flank = chromosome_lengths(genome), settings.flank
    centres = np.array([peak.summit for peak in peaks], np.int64)
    reverse = np.array([peak.reverse and settings.keep_strands for peak in peaks], np.bool_)
    windows: list[Region | None] = [None] * len(peaks)
    for chrom, members in _rows_by_chromosome(peaks, lengths).items():
        for flipped in (False, True):
            rows = np.array(members)[reverse[members] == flipped]
            if len(replicates) > 1 and len(rows):
                centres[rows] = merged_centres(centres[rows], min(flank, MAX_MERGING_FLANK))
            for row, centre in zip(rows.tolist(), centres[rows].tolist(), strict=True):
                windows[row] = Region(chrom, centre - flank, centre + flank, flipped)
    strengths: dict[Region, float] = {}
    files = [number for number, replicate in enumerate(replicates) for _ in replicate]
    own = comparable([peak.strength for peak in peaks], files).tolist()
    for window, strength in zip(windows, own, strict=True):
        if window:  # max keeps its first argument against NaN
            strengths[window] = max(strengths.get(window, -math.inf), strength)
    cutter = _Cutter(genome, settings)
    cutter.cut(sorted(strengths), blacklist or {})
    if settings.thin_overlaps:
        cutter.thin(strengths)
    if settings.strongest:
        cutter.keep_strongest(strengths, settings.strongest)
    return _account(cutter, windows, files, [peak.summit for peak in peaks])


class _Cutter:
    """Judges distinct windows, and holds the bases of those that pass."""

    def __init__(self, genome: Fasta, settings: FlankSettings) -> None:
        self.genome, self.settings = genome, settings
        self.faults: dict[Region, str] = {}
        self.texts: dict[Region, str] = {}
        self.in_repeats: dict[Region, str] = {}
        self.seen = self.masked = 0

    def cut(self, windows: list[Region], blacklist: Spans) -> None:
        lengths = chromosome_lengths(self.genome)
        outside = [w.start < 0 or w.end > lengths[w.chrom] for w in windows]
        windows = self._without(windows, outside, "past_end")
        if blacklist:
            windows = self._without(windows, blacklisted(windows, blacklist), "blacklisted")
        for window, bases in zip(windows, read_spans(self.genome, windows), strict=True):
            if fault := self._keep(window, bases):
                self.faults[window] = fault

    def thin(self, strengths: Mapping[Region, float]) -> None:
        by_chromosome: dict[str, list[Region]] = {}
        for window in self._sound(strengths):
            by_chromosome.setdefault(window.chrom, []).append(window)
        for windows in by_chromosome.values():
            starts = np.array([window.start for window in windows])
            own = np.array([strengths[window] for window in windows])
            self._without(windows, outranked(starts, own, self.settings.flank).tolist(), "overlap")

    def keep_strongest(self, strengths: Mapping[Region, float], count: int) -> None:
        """Of equals, the first in the file is kept."""
        ranked = sorted(self._sound(strengths), key=lambda window: -strengths[window])
        self.faults |= dict.fromkeys(ranked[count:], "weaker")

    def _sound(self, windows: Iterable[Region]) -> list[Region]:
        return [window for window in windows if window not in self.faults]

    def _without(self, windows: list[Region], faulty: list[bool], fault: str) -> list[Region]:
        self.faults |= dict.fromkeys(compress(windows, faulty), fault)
        return self._sound(windows) if any(faulty) else windows

    def _keep(self, window: Region, bases: bytes) -> str:
        """Keep the window's bases, or else return its fault."""
        if bases.translate(None, b"ACGTacgt"):
            return "has_n"
        lower = 0 if bases.isupper() else len(bases.translate(None, _UPPER))
        self.seen, self.masked = self.seen + len(bases), self.masked + lower
        policy = self.settings.repeats
        if window.reverse:
            bases = bases.translate(_COMPLEMENT)[::-1]
        if policy == "drop" and lower / len(bases) > self.settings.max_repeat_share:
            self.in_repeats[window] = bases.decode()
            return "repeat"
        self.texts[window] = (bases.translate(_MASK) if policy == "mask" else bases).decode()
        return ""


def _rows_by_chromosome(peaks: Sequence[Peak], lengths: Mapping[str, int]) -> dict[str, list[int]]:
    names = {chrom: match_chromosome(chrom, lengths) for chrom in {peak.chrom for peak in peaks}}
    rows: dict[str, list[int]] = {}
    for row, peak in enumerate(peaks):
        if name := names[peak.chrom]:
            rows.setdefault(name, []).append(row)
    return rows


def _account(
    cutter: _Cutter, windows: list[Region | None], files: list[int], summits: list[int]
) -> Flanks:
    """Of the peaks that share a sound window, the first is the one that is kept."""
    statuses, texts, firsts, met = [], {}, dict[Region, int](), set()
    for row, window in enumerate(windows):
        if window is None or window in cutter.faults:
            statuses.append("chromosome_missing" if window is None else cutter.faults[window])
            windows[row] = None
        elif (first := firsts.setdefault(window, row)) == row:
            statuses.append("kept")
            texts[window] = cutter.texts[window]
        else:
            met.add((files[first], window, summits[first]))
            peak = (files[row], window, summits[row])
            statuses.append("duplicate" if peak in met else "merged")
            windows[row] = None if peak in met else window
            met.add(peak)
    return Flanks(statuses, windows, texts, cutter.in_repeats, cutter.seen, cutter.masked)
