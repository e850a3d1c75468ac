"""Result files for other tools, which thicweed itself never reads back."""

import logging
from pathlib import Path

import numpy as np

from thicweed_core.base.regions import Region, parse_region
from thicweed_core.base.sequences import Sequences, decode
from thicweed_core.clustering.result import Clustering
from thicweed_core.io.files import write_text
from thicweed_core.io.tsv import write_tsv

log = logging.getLogger(__name__)

EXPORTS = ("windows.fa", "positions.tsv", "sites.bed")
BY_CLUSTER = ("clusters/cluster_#.fa", "clusters/cluster_#.bed")


def write_exports(clustering: Clustering, folder: Path) -> None:
    (folder / "clusters").mkdir(parents=True, exist_ok=True)
    numbers = [cluster.number for cluster in clustering.clusters]
    _write_by_cluster(folder / "windows.fa", {n: _window_records(clustering, n) for n in numbers})
    _write_positions(clustering, folder / "positions.tsv")
    if regions := regions_for_bed(clustering.sequences):
        beds = {n: _site_lines(clustering, n, regions) for n in numbers}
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


def _write_by_cluster(path: Path, texts: dict[int, str]) -> None:
    write_text(path, "".join(texts.values()))
    for number, text in texts.items():
        write_text(path.parent / "clusters" / f"cluster_{number}{path.suffix}", text)


def _window_records(clustering: Clustering, number: int) -> str:
    ids, width = clustering.sequences.ids, clustering.width
    bases = decode(clustering.aligned(number))
    places = zip(clustering.members(number).tolist(), range(0, len(bases), width), strict=True)
    label = f" cluster_{number}\n"
    return "".join([f">{ids[row]}{label}{bases[at : at + width]}\n" for row, at in places])


def _site_lines(clustering: Clustering, number: int, regions: list[Region | None]) -> str:
    """BED6. A window is cut back to its sequence, so that it cannot leave the chromosome."""
    rows = clustering.members(number)
    starts, lengths = clustering.starts[rows], clustering.sequences.lengths[rows]
    columns = (
        rows,
        np.clip(starts, 0, lengths - 1),
        np.clip(starts + clustering.width, 1, lengths),
        np.rint(1000 * np.nan_to_num(clustering.posteriors[rows].round(4))).astype(int),
        clustering.reverse[rows],
    )
    lines = []
    for row, start, end, score, reverse in zip(*(c.tolist() for c in columns), strict=True):
        if region := regions[row]:
            lines.append(region.bed_line(start, end, reverse, f"cluster_{number}", score))
    return "".join(lines)


def _write_positions(clustering: Clustering, path: Path) -> None:
    table: dict[str, list[int]] = {"cluster": [], "offset": [], "sites": []}
    offsets = clustering.summit_offsets
    for cluster in clustering.clusters:
        values, counts = np.unique(offsets[clustering.members(cluster.number)], return_counts=True)
        table["cluster"] += [cluster.number] * len(values)
        table["offset"] += values.tolist()
        table["sites"] += counts.tolist()
    write_tsv(path, table)
