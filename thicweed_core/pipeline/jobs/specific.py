"""The job that reads a compendium: from a sheet's peak files, or from data sets' peaks.tsv."""

import math
from collections.abc import Iterable

from thicweed_core.annotation.specific.compendium import Experiment, build_compendium
from thicweed_core.io.peaks.reader import Peak, read_peak_file
from thicweed_core.io.tsv import read_tsv
from thicweed_core.results.private import write_private
from thicweed_core.sequences.flanks import read_blacklist
from thicweed_core.sequences.index import chromosome_lengths, open_genome
from thicweed_core.sequences.settings import FlankSettings

_COLUMNS = ("line", "chrom", "summit", "status")
_OFF_THE_GENOME = ("chromosome_missing", "past_end")


def save_compendium(
    path: str,
    files: Iterable[tuple[str, str, bool | None]],
    genome_file: str,
    settings: FlankSettings,
    *,
    cache: str,
    blacklist: str | None,
) -> None:
    """Each file comes with its factor, and whether the config's column names hold for it.

    That is None for a data set's peaks.tsv.
    """
    experiments = (Experiment(f, file, _peaks(file, named, settings)) for f, file, named in files)
    with open_genome(genome_file, cache) as genome:
        spans = read_blacklist(blacklist, chromosome_lengths(genome))
        write_private(path, build_compendium(experiments, genome, settings, spans))


def _peaks(path: str, is_named: bool | None, settings: FlankSettings) -> list[Peak]:
    if is_named is not None:
        columns = settings.named_columns if is_named else None
        return read_peak_file(path, settings.coordinates, columns)
    table = read_tsv(path, _COLUMNS)
    return [
        Peak(int(line), chrom, int(summit), "", math.nan)
        for line, chrom, summit, status in zip(*map(table.__getitem__, _COLUMNS), strict=True)
        if status not in _OFF_THE_GENOME
    ]
