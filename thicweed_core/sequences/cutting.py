"""Cut a window around each peak's summit, and give every peak a status."""

import math
import string
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import compress, groupby
from operator import attrgetter

import numpy as np
from pyfaidx import Fasta

from thicweed_core.base.regions import Region
from thicweed_core.io.peaks.reader import Peak
from thicweed_core.sequences.index import chromosome_lengths, read_spans
from thicweed_core.sequences.names import match_chromosome
from thicweed_core.sequences.overlaps import Spans, blacklisted, merged_centres, outranked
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

_CHROM = attrgetter("chrom")
_UPPER = string.ascii_uppercase.encode()
_MASK = bytes.maketrans(b"acgt", b"NNNN")
_COMPLEMENT = bytes.maketrans(b"ACGTacgt", b"TGCAtgca")


@dataclass(frozen=True, eq=False)
class Flanks:
    """`statuses` and `windows` have an entry per peak, file after file."""

    statuses: list[str]
    windows: list[Region | None]  # None unless the peak is kept or merged
    texts: dict[Region, str]  # in the order of the peaks that are kept
    in_repeats: dict[Region, str]  # the windows that were dropped for that
    bases_seen: int  # in the windows that reached the repeat filter
    bases_masked: int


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
    files = [number for number, replicate in enumerate(replicates) for _ in replicate]
    lengths, width = chromosome_lengths(genome), 2 * settings.flank
    windows = _windows(peaks, lengths, settings, merge=len(replicates) > 1)
    sound = _strengths(windows, peaks, files)  # of the windows that have passed every test so far
    faults: dict[Region, str] = {}

    def drop(fault: str, faulty: Iterable[Region]) -> None:
        for window in list(faulty):
            faults[window] = fault
            del sound[window]

    drop("past_end", (w for w in sound if w.start < 0 or w.end > lengths[w.chrom]))
    if blacklist:
        drop("blacklisted", compress(sound, blacklisted(list(sound), blacklist)))
    in_order = sorted(sound)
    bases = dict(zip(in_order, read_spans(genome, in_order), strict=True))
    drop("has_n", (w for w in bases if bases[w].translate(None, b"ACGTacgt")))
    masked = {w: len(bases[w].translate(None, _UPPER)) for w in bases if w in sound}
    most_masked = settings.max_repeat_share if settings.repeats == "drop" else 1
    in_repeats = {w: _text(w, bases[w]) for w in masked if masked[w] / width > most_masked}
    drop("repeat", in_repeats)
    if settings.thin_overlaps:
        drop("overlap", _overlapping_stronger(sound, settings.flank))
    if settings.strongest:  # of equals, the first in the file is kept
        drop("weaker", sorted(sound, key=lambda w: -sound[w])[settings.strongest :])

    statuses = list(_statuses(windows, faults, peaks, files))
    used = [w if s in ("kept", "merged") else None for w, s in zip(windows, statuses, strict=True)]
    texts = {w: _text(w, bases.pop(w), mask=settings.repeats == "mask") for w in sound}
    return Flanks(statuses, used, texts, in_repeats, len(masked) * width, sum(masked.values()))


def _windows(
    peaks: Sequence[Peak], lengths: Mapping[str, int], settings: FlankSettings, *, merge: bool
) -> list[Region | None]:
    """Each peak's, or None if the genome lacks its chromosome."""
    names = {chrom: match_chromosome(chrom, lengths) for chrom in {peak.chrom for peak in peaks}}
    strands: dict[tuple[str, bool], list[int]] = {}
    for row, peak in enumerate(peaks):
        if name := names[peak.chrom]:
            strands.setdefault((name, peak.reverse and settings.keep_strands), []).append(row)
    windows: list[Region | None] = [None] * len(peaks)
    for (chrom, reverse), rows in strands.items():
        centres, flank = np.array([peaks[row].summit for row in rows], np.int64), settings.flank
        if merge:
            centres = merged_centres(centres, min(flank, MAX_MERGING_FLANK))
        for row, centre in zip(rows, centres.tolist(), strict=True):
            windows[row] = Region(chrom, centre - flank, centre + flank, reverse)
    return windows


def _strengths(
    windows: list[Region | None], peaks: list[Peak], files: list[int]
) -> dict[Region, float]:
    """That of each distinct window's strongest peak, in the order of their first peaks."""
    strengths: dict[Region, float] = {}
    own = comparable([peak.strength for peak in peaks], files).tolist()
    for window, strength in zip(windows, own, strict=True):
        if window:  # max keeps its first argument against NaN
            strengths[window] = max(strengths.get(window, -math.inf), strength)
    return strengths


def _overlapping_stronger(strengths: Mapping[Region, float], flank: int) -> Iterator[Region]:
    for _, group in groupby(sorted(strengths, key=_CHROM), _CHROM):
        windows = list(group)
        starts = np.array([window.start for window in windows])
        own = np.array([strengths[window] for window in windows])
        yield from compress(windows, outranked(starts, own, flank))


def _text(window: Region, bases: bytes, *, mask: bool = False) -> str:
    """The window as it reads on its own strand."""
    bases = bases.translate(_COMPLEMENT)[::-1] if window.reverse else bases
    return (bases.translate(_MASK) if mask else bases).decode()


def _statuses(
    windows: list[Region | None], faults: Mapping[Region, str], peaks: list[Peak], files: list[int]
) -> Iterator[str]:
    """Of the peaks that share a sound window, the first is the one that is kept."""
    met: dict[Region, set[tuple[int, int]]] = {}  # the files and summits of each window's peaks
    for window, peak, file in zip(windows, peaks, files, strict=True):
        if window is None or window in faults:
            yield faults[window] if window else "chromosome_missing"
        else:
            earlier = met.setdefault(window, set())
            yield "duplicate" if (file, peak.summit) in earlier else "merged" if earlier else "kept"
            earlier.add((file, peak.summit))
