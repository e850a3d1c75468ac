"""From peak files to a FASTA file of windows, with an account of every row."""

import logging
import math
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import chain, islice, pairwise
from os import PathLike
from pathlib import Path

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.base.limits import MAX_TOTAL_BASES
from thicweed_core.base.sequences import Sequences
from thicweed_core.io.fasta import read_fasta, write_fasta
from thicweed_core.io.peaks.reader import Peak, read_peak_file, read_regions
from thicweed_core.io.tsv import write_dicts, write_tsv
from thicweed_core.sequences.controls import draw_controls
from thicweed_core.sequences.cutting import STATUSES, Flanks, cut_flanks
from thicweed_core.sequences.index import chromosome_lengths, open_genome
from thicweed_core.sequences.names import genome_names
from thicweed_core.sequences.overlaps import Spans, spans_of
from thicweed_core.sequences.repeats import write_repeats
from thicweed_core.sequences.settings import FlankSettings

log = logging.getLogger(__name__)

# Of the table of peaks. The strand shows in the id.
_COLUMNS = ("file", "line", "chrom", "summit", "name", "strength", "status", "id", "start", "end")


class NoPeakLeft(InputError):
    """The table was written, and says why."""


def save_flanks(
    peak_files: StrPath | Sequence[StrPath],
    genome_file: StrPath,
    settings: FlankSettings,
    *,
    cache: StrPath,
    fasta: StrPath,
    table: StrPath,
    blacklist: StrPath | None = None,
    repeats: StrPath | None = None,
    controls: StrPath | None = None,
    seed: int = 1,
) -> None:
    """Write the windows to `fasta` and each peak's status to `table`, and log a summary.

    Several peak files are merged as replicates. Windows that lie in repeats go to `repeats`, and
    controls that are drawn with `seed` to `controls`.
    """
    replicates = _read_replicates(peak_files, settings)
    label = ", ".join(replicates)
    with open_genome(genome_file, cache) as genome:
        lengths = chromosome_lengths(genome)
        for path, peaks in replicates.items():
            genome_names(((peak.chrom, peak.start) for peak in peaks), lengths, path)
        banned = read_blacklist(blacklist, lengths)
        flanks = cut_flanks(list(replicates.values()), genome, settings, banned)
        _write_statuses(replicates, flanks, table)
        _check_survivors(flanks, label)
        _report_counts(replicates, flanks)
        _report_windows(flanks, settings, label)
        ids = list(map(str, flanks.texts))
        write_fasta(fasta, ids, flanks.texts.values())
        if repeats:
            write_repeats(repeats, flanks.in_repeats, fasta)
        if controls:
            windows = Sequences.from_strings(flanks.texts.values(), ids)
            called = chain.from_iterable(replicates.values())
            drawn = draw_controls(windows, called, genome, settings, banned, seed)
            write_fasta(controls, drawn.ids, drawn.strings())
            log.info(f"{len(drawn):,} controls were drawn from the genome.")


def save_sequences(source: StrPath, *, fasta: StrPath, table: StrPath, repeats: StrPath) -> None:
    """The files of `save_flanks` for a FASTA file, whose sequences are the windows."""
    sequences = read_fasta(source)
    rows = [{"file": str(source), "status": "kept", "id": id} for id in sequences.ids]
    write_dicts(table, _COLUMNS, rows)
    write_fasta(fasta, sequences.ids, sequences.strings())
    write_fasta(repeats, [], [])
    log.info(f"{source}: {len(rows):,} sequences, all kept.")


def _read_replicates(
    files: StrPath | Sequence[StrPath], settings: FlankSettings
) -> dict[str, list[Peak]]:
    paths = [files] if isinstance(files, str | PathLike) else list(files)
    places = [Path(path).resolve() for path in paths]
    for path, place in zip(paths, places, strict=True):
        if places.count(place) > 1:
            raise InputError("is given twice. Name each replicate once.", path)
    replicates = {
        str(path): read_peak_file(path, settings.coordinates, settings.named_columns)
        for path in paths
    }
    for name, peaks in replicates.items():
        _check_strengths(peaks, settings, name)
        if settings.keep_strands and (minus := sum(peak.reverse for peak in peaks)):
            log.info(f"{name}: {minus:,} peaks lie on the minus strand, and are read on it.")
    if max(map(len, replicates.values())) * 2 * settings.flank > MAX_TOTAL_BASES:
        message = f"the sequences would pass {MAX_TOTAL_BASES:,} bases. Use a smaller flank."
        raise InputError(message, ", ".join(replicates))
    return _in_settled_order(replicates) if len(replicates) > 1 else replicates


def _in_settled_order(replicates: Mapping[str, list[Peak]]) -> dict[str, list[Peak]]:
    """The file with most peaks first, and equals by their content.

    Ties, random draws and the search all follow the order of the sequences, so that order must not
    depend on the order in which the files were named.
    """
    files = sorted(replicates.items(), key=lambda file: (-len(file[1]), repr(file[1]), file[0]))
    return dict(files)


def _check_strengths(peaks: Sequence[Peak], settings: FlankSettings, path: StrPath) -> None:
    if not settings.strongest or len(peaks) <= settings.strongest:
        return
    distinct = {peak.strength for peak in peaks if not math.isnan(peak.strength)}
    if len(distinct) < 2:
        message = "has no strengths that differ, so the strongest peaks cannot be told."
        raise InputError(f"{message} Set strength_column, or leave out strongest.", path)


def read_blacklist(path: StrPath | None, lengths: Mapping[str, int]) -> Spans:
    """Its regions under the genome's names. There are none without a file."""
    if not path:
        return {}
    regions = read_regions(path)
    names = genome_names((region[:2] for region in regions), lengths, path)
    return spans_of((names[chrom], *rest) for chrom, *rest in regions if chrom in names)


def _write_statuses(replicates: Mapping[str, list[Peak]], flanks: Flanks, path: StrPath) -> None:
    peaks = [peak for replicate in replicates.values() for peak in replicate]
    columns: dict[str, Sequence] = dict(zip(Peak._fields, zip(*peaks, strict=True), strict=True))
    columns["file"] = [file for file, replicate in replicates.items() for _ in replicate]
    columns["status"] = flanks.statuses
    columns["id"] = ["NA" if window is None else str(window) for window in flanks.windows]
    write_tsv(path, {name: columns[name] for name in _COLUMNS})


def _check_survivors(flanks: Flanks, label: str) -> None:
    if flanks.texts:
        return
    counts = Counter(flanks.statuses)
    reasons = ", ".join(f"{counts[key]:,} {text}" for key, text in STATUSES.items() if counts[key])
    if counts["repeat"]:
        remedy = "Set repeats to 'keep', or raise max_repeat_share."
    elif counts["blacklisted"]:
        remedy = "Check the blacklist."
    else:
        remedy = "Check that the peaks and the genome are of the same assembly."
    raise NoPeakLeft(f"no peak is left: {reasons}. {remedy}", label)


def _report_counts(replicates: Mapping[str, list[Peak]], flanks: Flanks) -> None:
    statuses = iter(flanks.statuses)
    for path, peaks in replicates.items():
        counts = Counter(islice(statuses, len(peaks)))
        log.info(f"{path}: {len(peaks):,} peaks")
        for status in filter(counts.get, STATUSES):
            log.info(f"{counts[status]:>11,} {STATUSES[status]}")
        if not counts["kept"] + counts["merged"]:
            log.warning(f"{path}: none of this replicate's peaks is left.")
    if len(replicates) > 1:
        log.info(f"{len(flanks.texts):,} sequences from {len(replicates)} replicates.")


def _report_windows(flanks: Flanks, settings: FlankSettings, label: str) -> None:
    share = flanks.bases_masked / flanks.bases_seen
    log.info(f"{share:.1%} of the bases around summits are in lower case.")
    if not share and settings.repeats != "keep":
        log.warning(
            f"{label}: no sequence has a lower-case base, so no repeat was removed. "
            "Is the genome soft-masked?"
        )
    if blank := sum(not text.strip("N") for text in flanks.texts.values()):
        log.warning(f"{label}: {blank:,} sequences are all N after masking.")
    neighbours = pairwise(sorted(flanks.texts))
    if overlaps := sum(a.chrom == b.chrom and b.start < a.end for a, b in neighbours):
        log.info(
            f"{overlaps:,} kept sequences overlap the one before. "
            "Set thin_overlaps to keep only the strongest."
        )
