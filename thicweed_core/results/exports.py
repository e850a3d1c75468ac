"""Result files for other tools, which thicweed itself never reads back."""

import logging
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from thicweed_core.base.regions import Region, parse_region, sorted_bed
from thicweed_core.base.sequences import Sequences, decode
from thicweed_core.io.files import write_text
from thicweed_core.io.motifs.meme import write_meme
from thicweed_core.io.tsv import write_tsv
from thicweed_core.model.result import Clustering

log = logging.getLogger(__name__)

EXPORTS = ("windows.fa", "positions.tsv", "sites.bed")


def write_exports(clustering: Clustering, folder: Path) -> None:
    (folder / "clusters").mkdir(parents=True, exist_ok=True)
    numbers = [cluster.number for cluster in clustering.clusters]
    _write_by_cluster(folder / "windows.fa", {n: _window_records(clustering, n) for n in numbers})
    _write_positions(clustering, folder / "positions.tsv")
    for cluster in clustering.clusters:
        path = folder / "clusters" / f"cluster_{cluster.number}.meme"
        write_meme(path, [cluster.core], both_strands=clustering.settings.reverse_complements)
    if regions := regions_for_bed(clustering.sequences):
        ends = dict(sorted((region.chrom, region.end) for region in filter(None, regions)))
        beds = {n: _site_lines(clustering, n, regions, ends) for n in numbers}
        _write_by_cluster(folder / "sites.bed", beds)


def regions_for_bed(sequences: Sequences) -> list[Region | None]:
    """Each sequence's region, or nothing if none has one. The log says what sites.bed lacks."""
    regions = list(map(parse_region, sequences.ids, sequences.lengths.tolist()))
    if not any(regions):
        log.info("No id names a region as long as its sequence, so there is no sites.bed.")
        return []
    if unplaced := regions.count(None):
        log.warning("%d ids are not chrom:start-end, so sites.bed leaves them out.", unplaced)
    return regions


def write_bed(path: Path, regions: list[Region | None], sites: Iterable[tuple]) -> None:
    """Each site is a row, and what `Region.bed_line` takes. Rows with no region are left out."""
    lines = [region.bed_line(*site) for row, *site in sites if (region := regions[row])]
    write_text(path, sorted_bed("".join(lines)))


def _write_by_cluster(path: Path, texts: dict[int, str]) -> None:
    arranged = sorted_bed if path.suffix == ".bed" else str
    write_text(path, arranged("".join(texts.values())))
    for number, text in texts.items():
        write_text(path.parent / "clusters" / f"cluster_{number}{path.suffix}", arranged(text))


def _window_records(clustering: Clustering, number: int) -> str:
    ids, width = clustering.sequences.ids, clustering.width
    bases = decode(clustering.aligned(number))
    places = zip(clustering.members(number).tolist(), range(0, len(bases), width), strict=True)
    label = f" cluster_{number}\n"
    return "".join([f">{ids[row]}{label}{bases[at : at + width]}\n" for row, at in places])


def _site_lines(
    clustering: Clustering, number: int, regions: list[Region | None], ends: dict[str, int]
) -> str:
    """BED6 of whole windows. `ends` says how far each chromosome is known to reach.

    A window that passes that, or 0, loses as much on both sides, so that its middle stays.
    """
    rows, width, lines = clustering.members(number), clustering.width, []
    scores = np.rint(1000 * np.nan_to_num(clustering.posteriors[rows].round(4))).astype(int)
    columns = (rows, clustering.starts[rows], clustering.reverse[rows], scores)
    for row, start, reverse, score in zip(*(column.tolist() for column in columns), strict=True):
        if region := regions[row]:
            left, right, strand = region.locate(start, start + width, reverse)
            if (cut := max(-left, right - (end := ends[region.chrom]))) > 0:
                left = min(max(left + min(cut, (width - 1) // 2), 0), end - 1)
                right = max(min(right - min(cut, (width - 1) // 2), end), left + 1)
            lines.append(f"{region.chrom}\t{left}\t{right}\tcluster_{number}\t{score}\t{strand}\n")
    return "".join(lines)


def _write_positions(clustering: Clustering, path: Path) -> None:
    placed = np.column_stack([clustering.labels, clustering.summit_offsets])[clustering.labels > 0]
    cells, counts = np.unique(placed, axis=0, return_counts=True)
    write_tsv(path, {"cluster": cells[:, 0], "offset": cells[:, 1], "sites": counts})
