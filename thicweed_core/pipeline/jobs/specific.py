"""The job that reads a compendium: from a sheet's peak files, or from data sets' peaks.tsv."""

import math
from collections.abc import Iterable, Iterator, Sequence

from thicweed_core.annotation.specific.compendium import Experiment, build_compendium
from thicweed_core.io.peaks.reader import Peak, read_peak_file
from thicweed_core.io.tsv import read_tsv
from thicweed_core.results.private import write_private
from thicweed_core.sequences.flanks import read_regions
from thicweed_core.sequences.index import chromosome_lengths, open_genome
from thicweed_core.sequences.settings import FlankSettings

_OFF_THE_GENOME = ("chromosome_missing", "past_end")


def listed_experiments(
    factors: Sequence[str], files: Sequence[str], named: Sequence[bool], settings: FlankSettings
) -> Iterator[Experiment]:
    """`named` marks the data sets' own files, for which the config's column names hold."""
    for factor, path, is_named in zip(factors, files, named, strict=True):
        columns = settings.named_columns if is_named else None
        yield Experiment(factor, path, read_peak_file(path, settings.coordinates, columns))


def own_experiments(factors: Sequence[str], tables: Sequence[str]) -> Iterator[Experiment]:
    columns = ("line", "chrom", "summit", "status")
    for factor, path in zip(factors, tables, strict=True):
        table = read_tsv(path, columns)
        peaks = [
            Peak(int(line), chrom, int(summit), "", math.nan)
            for line, chrom, summit, status in zip(*map(table.__getitem__, columns), strict=True)
            if status not in _OFF_THE_GENOME
        ]
        yield Experiment(factor, path, peaks)


def save_compendium(
    path: str,
    experiments: Iterable[Experiment],
    genome_file: str,
    settings: FlankSettings,
    *,
    cache: str,
    blacklist: str | None,
) -> None:
    with open_genome(genome_file, cache) as genome:
        spans = read_regions(blacklist, chromosome_lengths(genome)) if blacklist else {}
        write_private(path, build_compendium(experiments, genome, settings, spans))
