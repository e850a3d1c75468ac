"""Cut a window around each peak's summit, and give every peak a status."""

import string
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from pyfaidx import Fasta

from thicweed_core.base.regions import Region
from thicweed_core.genome.index import chromosome_lengths
from thicweed_core.genome.names import match_chromosome
from thicweed_core.genome.overlaps import Positions, merged_centres, outranked, touches
from thicweed_core.genome.settings import FlankSettings
from thicweed_core.io.peaks import Peak

# In the order of testing. A peak gets the first that applies.
STATUSES = {
    "chromosome_missing": "on a chromosome that the genome lacks",
    "past_end": "past an end of the chromosome",
    "blacklisted": "on the blacklist",
    "has_n": "with an N",
    "repeat": "in a repeat (lower case)",
    "overlap": "overlapping a stronger peak",
    "duplicate": "repeating an earlier summit",
    "merged": "merged into an earlier peak's window",
    "kept": "kept",
}

# Wider windows would chain separate sites into one, and centre it on neither.
MAX_MERGING_FLANK = 75

_UPPER = string.ascii_uppercase.encode()
_MASK = bytes.maketrans(b"acgt", b"NNNN")


@dataclass(frozen=True, eq=False)
class Flanks:
    """`statuses` and `windows` have an entry per peak, file after file."""

    statuses: list[str]
    windows: list[Region | None]  # None unless the peak is kept or merged
    texts: dict[Region, str]  # in the order of the peaks that are kept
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
    blacklist: Mapping[str, Positions] | None = None,
) -> Flanks:
    """Cut `[summit - flank, summit + flank)`, named with the genome's chromosome names.

    With several replicates, overlapping windows become one at the centre of the region that they
    cover. `blacklist` has rows of start and end, under the genome's names.
    """
    peaks = [peak for replicate in replicates for peak in replicate]
    lengths = chromosome_lengths(genome)
    summits = np.array([peak.summit for peak in peaks], np.int64)
    strengths = np.array([peak.strength for peak in peaks], np.float64)
    cutter = _Cutter(genome, settings, blacklist or {})
    windows: list[Region | None] = [None] * len(peaks)
    for chrom, rows in _rows_by_chromosome(peaks, lengths).items():
        centres = summits[rows]
        if len(replicates) > 1:
            centres = merged_centres(centres, min(settings.flank, MAX_MERGING_FLANK))
        distinct, firsts, places = np.unique(centres, return_index=True, return_inverse=True)
        best = np.full(len(distinct), np.nan)
        np.fmax.at(best, places, strengths[rows])
        order = np.argsort(firsts)
        regions = cutter.cut(chrom, lengths[chrom], distinct[order], best[order])
        for row, place in zip(rows, np.argsort(order)[places].tolist(), strict=True):
            windows[row] = regions[place]
    files = [number for number, replicate in enumerate(replicates) for _ in replicate]
    return _account(cutter, windows, files, summits.tolist())


class _Cutter:
    """Judges distinct windows, and holds the bases of those that pass."""

    def __init__(
        self, genome: Fasta, settings: FlankSettings, blacklist: Mapping[str, Positions]
    ) -> None:
        self.genome, self.settings, self.blacklist = genome, settings, blacklist
        self.faults: dict[Region, str] = {}
        self.texts: dict[Region, str] = {}
        self.seen = self.masked = 0

    def cut(
        self, chrom: str, length: int, centres: Positions, strengths: np.ndarray
    ) -> list[Region]:
        flank = self.settings.flank
        starts, ends = centres - flank, centres + flank
        regions = [Region(chrom, start, start + 2 * flank) for start in starts.tolist()]
        faults = np.full(len(centres), "", object)
        if chrom in self.blacklist:
            faults[touches(starts, ends, self.blacklist[chrom])] = "blacklisted"
        faults[(starts < 0) | (ends > length)] = "past_end"
        sound = np.flatnonzero(faults == "")
        for place in sound[np.argsort(starts[sound])].tolist():  # in the order of the file
            faults[place] = self._read(regions[place])
        if self.settings.thin_overlaps:
            sound = np.flatnonzero(faults == "")
            faults[sound[outranked(centres[sound], strengths[sound], flank)]] = "overlap"
        self.faults.update((regions[i], faults[i]) for i in np.flatnonzero(faults != "").tolist())
        return regions

    def _read(self, region: Region) -> str:
        """Keep the window's bases, or else return its fault."""
        bases = self.genome.get_seq(region.chrom, region.start + 1, region.end).encode()
        if bases.translate(None, b"ACGTacgt"):
            return "has_n"
        lower = 0 if bases.isupper() else len(bases.translate(None, _UPPER))
        self.seen, self.masked = self.seen + len(bases), self.masked + lower
        policy = self.settings.repeats
        if policy == "drop" and lower / len(bases) > self.settings.max_repeat_share:
            return "repeat"
        self.texts[region] = (bases.translate(_MASK) if policy == "mask" else bases).decode()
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
    statuses, texts, met = [], {}, set()
    for row, window in enumerate(windows):
        status = "chromosome_missing" if window is None else cutter.faults.get(window)
        if window is not None and status is None:
            peak = (files[row], window.chrom, summits[row])
            status = "duplicate" if peak in met else "merged" if window in texts else "kept"
            met.add(peak)
            texts[window] = cutter.texts[window]
        if status not in ("kept", "merged"):
            windows[row] = None
        statuses.append(str(status))
    return Flanks(statuses, windows, texts, cutter.seen, cutter.masked)
