"""Cut a window around each peak's summit, and account for every peak that gives none."""

import logging
import string
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise

from pyfaidx import Fasta

from thicweed_core.errors import InputError, StrPath
from thicweed_core.genome.index import chromosome_lengths, open_genome
from thicweed_core.genome.names import match_chromosome
from thicweed_core.genome.settings import FlankSettings
from thicweed_core.io.fasta import write_fasta
from thicweed_core.io.peaks import Peak, read_peaks
from thicweed_core.io.tsv import write_tsv
from thicweed_core.limits import MAX_TOTAL_BASES
from thicweed_core.regions import Region

log = logging.getLogger(__name__)

# In the order of testing. A peak gets the first that applies.
STATUSES = {
    "chromosome_missing": "on a chromosome that the genome lacks",
    "past_end": "past an end of the chromosome",
    "has_n": "with an N",
    "repeat": "in a repeat (lower case)",
    "duplicate": "repeating an earlier summit",
    "kept": "kept",
}

_WITHOUT_BASES = str.maketrans("", "", "ACGTacgt")
_WITHOUT_UPPER = str.maketrans("", "", string.ascii_uppercase)
_MASK = str.maketrans("acgt", "NNNN")


@dataclass(frozen=True, eq=False)
class Flanks:
    """`statuses` has an entry per peak; `regions` and `texts` have one per kept peak."""

    peaks: Sequence[Peak]
    statuses: list[str]
    regions: list[Region]
    texts: list[str]
    bases_seen: int  # in the windows that reached the repeat filter
    bases_masked: int

    @property
    def counts(self) -> dict[str, int]:
        found = Counter(self.statuses)
        return {status: found[status] for status in STATUSES}


def cut_flanks(peaks: Sequence[Peak], genome: Fasta, settings: FlankSettings) -> Flanks:
    """Cut `[summit - flank, summit + flank)`, named with the genome's chromosome names."""
    lengths = chromosome_lengths(genome)
    names = {chrom: match_chromosome(chrom, lengths) for chrom in {peak.chrom for peak in peaks}}
    statuses: list[str] = []
    windows: dict[Region, str] = {}
    seen = masked = 0
    for peak in peaks:
        chrom = names[peak.chrom]
        start, end = peak.summit - settings.flank, peak.summit + settings.flank
        if chrom is None or start < 0 or end > lengths[chrom]:
            statuses.append("chromosome_missing" if chrom is None else "past_end")
            continue
        region, text = Region(chrom, start, end), genome[chrom][start:end]
        if text.translate(_WITHOUT_BASES):
            statuses.append("has_n")
            continue
        lower = len(text.translate(_WITHOUT_UPPER))
        seen, masked = seen + len(text), masked + lower
        if settings.repeats == "drop" and lower / len(text) > settings.max_repeat_share:
            statuses.append("repeat")
        elif region in windows:
            statuses.append("duplicate")
        else:
            statuses.append("kept")
            windows[region] = text.translate(_MASK) if settings.repeats == "mask" else text
    return Flanks(peaks, statuses, list(windows), list(windows.values()), seen, masked)


def save_flanks(
    peak_file: StrPath,
    genome_file: StrPath,
    settings: FlankSettings,
    *,
    cache: StrPath,
    fasta: StrPath,
    table: StrPath,
) -> Flanks:
    """Write the windows to `fasta` and each peak's status to `table`, and log a summary."""
    peaks = read_peaks(peak_file)
    if len(peaks) * 2 * settings.flank > MAX_TOTAL_BASES:
        message = f"its windows would pass {MAX_TOTAL_BASES:,} bases. Use a smaller flank."
        raise InputError(message, peak_file)
    with open_genome(genome_file, cache) as genome:
        _check_names(peaks, chromosome_lengths(genome), peak_file, genome_file)
        flanks = cut_flanks(peaks, genome, settings)
    _write_statuses(flanks, table)
    _check_survivors(flanks, peak_file)
    _report(flanks, settings, peak_file)
    write_fasta(fasta, map(str, flanks.regions), flanks.texts)
    return flanks


def _check_names(
    peaks: Sequence[Peak], lengths: Mapping[str, int], peak_file: StrPath, genome_file: StrPath
) -> None:
    chroms = dict.fromkeys(peak.chrom for peak in peaks)
    matched = {chrom: name for chrom in chroms if (name := match_chromosome(chrom, lengths))}
    if not matched:
        ours, theirs = (", ".join(islice(names, 3)) for names in (chroms, lengths))
        message = (
            f"none of its chromosomes ({ours}) is in {genome_file} ({theirs}). "
            "Give the genome that the peaks were called on."
        )
        raise InputError(message, peak_file)
    if renamed := [(chrom, name) for chrom, name in matched.items() if chrom != name]:
        log.warning("%s: reading %s as the genome's %s, and so on.", peak_file, *renamed[0])
    if beyond := sum(p.summit >= lengths[matched[p.chrom]] for p in peaks if p.chrom in matched):
        log.warning(
            f"{peak_file}: {beyond:,} summits lie beyond their chromosome. "
            "Are the peaks and the genome of the same assembly?"
        )


def _write_statuses(flanks: Flanks, path: StrPath) -> None:
    peaks, kept = flanks.peaks, map(str, flanks.regions)
    columns = {field: [getattr(peak, field) for peak in peaks] for field in Peak._fields}
    ids = [next(kept) if status == "kept" else None for status in flanks.statuses]
    write_tsv(path, {**columns, "status": flanks.statuses, "id": ids})


def _check_survivors(flanks: Flanks, peak_file: StrPath) -> None:
    if flanks.texts:
        return
    counts = flanks.counts
    reasons = ", ".join(f"{n:,} {STATUSES[status]}" for status, n in counts.items() if n)
    remedy = (
        "Set repeats to 'keep', or raise max_repeat_share."
        if counts["repeat"]
        else "Check that the peaks and the genome are of the same assembly."
    )
    raise InputError(f"no peak is left: {reasons}. {remedy}", peak_file)


def _report(flanks: Flanks, settings: FlankSettings, peak_file: StrPath) -> None:
    log.info(f"{peak_file}: {len(flanks.peaks):,} peaks")
    for status, count in flanks.counts.items():
        log.info(f"{count:>11,} {STATUSES[status]}")
    share = flanks.bases_masked / flanks.bases_seen
    log.info(f"{share:.1%} of the bases around summits are in lower case.")
    if not share and settings.repeats != "keep":
        log.warning(
            f"{peak_file}: no window has a lower-case base, so no repeat was removed. "
            "Is the genome soft-masked?"
        )
    if settings.repeats == "mask" and (blank := sum(not text.strip("N") for text in flanks.texts)):
        log.warning(f"{peak_file}: {blank:,} windows are all N after masking.")
    neighbours = pairwise(sorted(flanks.regions))
    if overlaps := sum(a.chrom == b.chrom and b.start < a.end for a, b in neighbours):
        log.info(f"{overlaps:,} kept windows overlap the one before.")
