"""The windows that each finder needs, cut around the same peaks that THiCweed clusters."""

import logging
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.base.limits import MAX_TOTAL_BASES
from thicweed_core.base.sequences import Sequences, joined
from thicweed_core.finders.api import find
from thicweed_core.finders.result import Finding
from thicweed_core.finders.settings import LABELS, SETTINGS, FinderSettings
from thicweed_core.io.fasta import read_fasta
from thicweed_core.io.peaks.reader import Peak
from thicweed_core.io.tsv import check_ids, read_tsv
from thicweed_core.model.inputs import inputs_of
from thicweed_core.sequences.cutting import STATUSES, cut_flanks
from thicweed_core.sequences.index import open_genome
from thicweed_core.sequences.overlaps import regions_of
from thicweed_core.sequences.settings import FlankSettings
from thicweed_core.sequences.strengths import sequence_strengths

log = logging.getLogger(__name__)

FLANK = 100  # of HMS and FCmotif, as in both papers
CONTROL_FLANK = 250
CONTROL_SHIFT = FLANK + 400 + CONTROL_FLANK  # FCmotif's controls start 400 bases past each end

_BATCH_BASES = 20_000_000  # that are held as text at a time


@dataclass(frozen=True, eq=False)
class Windows:
    """`peaks` says which peak each sequence belongs to, or is None if to none."""

    sequences: Sequences
    peaks: NDArray[np.int64] | None

    def of(self, chosen: NDArray[np.bool_] | None) -> Sequences:
        if chosen is None or self.peaks is None:
            return self.sequences
        return self.sequences.take(np.flatnonzero(chosen[self.peaks]))


@dataclass(frozen=True, eq=False)
class Search:
    """A finder with its windows, which can be run on any part of the peaks."""

    settings: FinderSettings
    windows: Windows
    control: Windows | None
    inputs: list[dict[str, str]]

    def run(self, chosen: NDArray[np.bool_] | None = None, threads: int = 1) -> Finding:
        control = self.control.of(chosen) if self.control else None
        found = find(self.windows.of(chosen), self.settings, control or None, threads=threads)
        return replace(found, inputs=self.inputs)


class PeakSet:
    """A data set's flanks.fa, peaks.tsv and any genome. With none, finders get those sequences."""

    def __init__(self, files: Sequence[str], cache: StrPath, repeats: str) -> None:
        self.fasta, table, *genome = files
        self.genome, self.cache = next(iter(genome), None), cache
        self.repeats = "keep" if repeats == "keep" else "mask"  # few wide windows have no repeat
        self.sequences = read_fasta(self.fasta)
        rows = read_tsv(table, ("file", "id", "status", "strength"))
        kept = np.array(rows["status"]) == "kept"
        check_ids(list(compress(rows["id"], kept)), self.sequences.ids, table)
        self.order = np.argsort(-sequence_strengths(rows), kind="stable")  # NaN sorts last

    def search(self, settings: FinderSettings, flank: int, other: "PeakSet | None") -> Search:
        """`other` is the control of a discriminative search with FCmotif."""
        label, sources, control = LABELS[settings.method], [self.fasta], None
        windows = self._windows(flank, label)
        if settings.method == "fcmotif" and other:
            control = Windows(other._windows(FLANK, "the control").sequences, None)
            sources.append(other.fasta)
        elif settings.method == "fcmotif" and self.genome:
            control = self._cut(CONTROL_FLANK, (-CONTROL_SHIFT, CONTROL_SHIFT), "the control")
        return Search(settings, windows, control, inputs_of(*sources))

    def _windows(self, flank: int, purpose: str) -> Windows:
        if not self.genome:
            return Windows(self.sequences.take(self.order), self.order)
        remedy = "Give a smaller posmo_flank." if flank > FLANK else "Leave this finder out."
        if 2 * flank * len(self.order) > MAX_TOTAL_BASES:
            message = f"sequences for {purpose} would pass {MAX_TOTAL_BASES:,} bases. {remedy}"
            raise InputError(message, self.fasta)
        windows = self._cut(flank, (0,), purpose)
        if not len(windows.sequences):
            message = f"no peak has {flank:,} known bases on both sides for {purpose}. {remedy}"
            raise InputError(message, self.fasta)
        return windows

    def _cut(self, flank: int, shifts: tuple[int, ...], purpose: str) -> Windows:
        """Windows about each summit plus each shift, strongest peak first."""
        assert self.genome
        regions = regions_of(self.sequences)
        peaks = [
            Peak(row, at.chrom, (at.start + at.end) // 2 + shift, "", np.nan, at.reverse)
            for row in self.order.tolist()
            for shift in shifts
            if (at := regions.get(row))
        ]
        settings = FlankSettings(flank=flank, repeats=self.repeats)
        size = _BATCH_BASES // (2 * flank)
        parts, statuses = [], []
        with open_genome(self.genome, self.cache) as genome:
            for first in range(0, len(peaks), size):
                cut = cut_flanks([peaks[first : first + size]], genome, settings)
                parts.append(Sequences.from_strings(cut.texts.values(), list(map(str, cut.texts))))
                statuses += cut.statuses
        counts = ", ".join(f"{n:,} {STATUSES[status]}" for status, n in Counter(statuses).items())
        log.info(f"Sequences of {2 * flank:,} bases for {purpose}: {counts}.")
        kept = [peak.line for peak, status in zip(peaks, statuses, strict=True) if status == "kept"]
        return Windows(joined(parts), np.array(kept, np.int64))


def prepare_searches(
    files: Sequence[str],
    control_files: Sequence[str],
    cache: StrPath,
    *,
    settings: Mapping[str, Mapping[str, Any]],
    posmo_flank: int,
    repeats: str,
) -> list[Search]:
    """Cut the windows of each method that `settings` names. The files are those of a `PeakSet`."""
    peaks = PeakSet(files, cache, repeats)
    other = PeakSet(control_files, cache, repeats) if control_files else None
    return [
        peaks.search(SETTINGS[method](**own), posmo_flank if method == "posmo" else FLANK, other)
        for method, own in settings.items()
    ]
