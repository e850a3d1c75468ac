"""A data set's peaks for other tools: one table, one BED file and lists of genes."""

import colorsys
import logging
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from anyascii import anyascii

from thicweed_core.annotation.summary import is_doubtful, leftover_name, name_of
from thicweed_core.base.errors import StrPath
from thicweed_core.base.regions import Region, parse_region
from thicweed_core.base.sequences import decode
from thicweed_core.io.files import write_text
from thicweed_core.io.tsv import MISSING, check_ids, read_dicts, read_tsv, tsv_rows, write_dicts
from thicweed_core.model.result import Clustering
from thicweed_core.results.folder import OWN
from thicweed_core.views.grammar import CONTRIBUTIONS, MATRIX, export_grammar

log = logging.getLogger(__name__)

TABLE, BED, BACKGROUND = "peak_table.tsv", "peaks.bed", "genes/background.txt"
FILES = (TABLE, BED, BACKGROUND, MATRIX, CONTRIBUTIONS)
COLUMNS = (
    *("name", "chrom", "start", "end", "summit", "strength", "status", "cluster", "label", "own"),
    *("doubtful", "site", "site_start", "site_end", "site_strand", "gene", "tss_distance"),
    *("id", "file", "line", "class"),
)

_GREY = "150,150,150"
_GOLDEN_TURN = 0.382  # of the colour wheel, which keeps any number of hues apart
_LONGEST_NAME = 255  # that bigBed takes

Row = dict[str, Any]


def write_export(
    clustering: Clustering,
    folder: Path,
    *,
    peaks: StrPath | None,
    tss: StrPath | None,
    distance: int,
) -> None:
    """Fill an empty folder. `peaks` and `tss` are the result's peaks.tsv and tss.tsv, if any."""
    kept = list(_kept(clustering, tss))
    write_dicts(folder / TABLE, COLUMNS, list(_with_peaks(kept, peaks)) if peaks else kept)
    placed = sorted((row for row in kept if "region" in row), key=lambda row: row["region"])
    if len(placed) < len(kept):
        log.warning(f"{len(kept) - len(placed):,} sequences have no coordinates for {BED}.")
    if placed:
        write_text(folder / BED, "".join(map(_bed_line, placed)))
    export_grammar(clustering, folder)
    if tss:
        _write_genes(kept, folder, distance)
    else:
        log.warning("The result has no genes, so no lists of them. Run the workflow with `genes`.")


def _kept(clustering: Clustering, tss: StrPath | None) -> Iterator[Row]:
    """For each clustered sequence: its cells of the table, its `score`, and any `region`."""
    ids, lengths = clustering.sequences.ids, clustering.sequences.lengths.tolist()
    genes = _nearest_genes(tss, ids) if tss else [{}] * len(ids)
    sites = _sites(clustering)
    scores = np.rint(1000 * np.nan_to_num(clustering.posteriors)).astype(int).tolist()
    about: dict[int, Row] = {0: {"label": leftover_name(clustering.against)}}
    for cluster in clustering.clusters:
        doubtful = is_doubtful(cluster) if clustering.controls else None
        words = {"own": OWN[cluster.own], "doubtful": OWN[doubtful]}
        about[cluster.number] = {"label": name_of(cluster) or None, **words}
    for row, number in enumerate(clustering.labels.tolist()):
        region = parse_region(ids[row], lengths[row])
        cells = {"name": ids[row], "id": ids[row], "status": "kept", "cluster": number}
        cells["class"] = None if clustering.classes is None else int(clustering.classes[row])
        if region:
            summit = region.start + lengths[row] // 2
            cells |= {"region": region, "chrom": region.chrom, "summit": summit}
            cells |= {"start": region.start, "end": region.end}
        if row in sites:
            bases, start, end, reverse = sites[row]
            start, end, strand = (region or Region("", 0, lengths[row])).locate(start, end, reverse)
            cells |= {"site": bases, "site_start": start, "site_end": end, "site_strand": strand}
        yield cells | about[number] | genes[row] | {"score": scores[row]}


def _sites(clustering: Clustering) -> dict[int, tuple[str, int, int, bool]]:
    """By row: the bases of the core, its start and end on the sequence, and whether reversed."""
    sites: dict[int, tuple[str, int, int, bool]] = {}
    for cluster in clustering.clusters:
        rows, width = clustering.members(cluster.number), cluster.core.width
        reverse = clustering.reverse[rows]
        flank = np.where(reverse, clustering.width - cluster.core_end, cluster.core_start)
        starts = clustering.starts[rows] + flank
        cores = map(decode, clustering.sequences.windows(rows, starts, reverse, width))
        places = (starts.tolist(), (starts + width).tolist(), reverse.tolist())
        sites.update(zip(rows.tolist(), zip(cores, *places, strict=True), strict=True))
    return sites


def _nearest_genes(path: StrPath, ids: list[str]) -> list[Row]:
    table = read_tsv(path, ["id", "gene", "distance"])
    check_ids(table["id"], ids, path)
    return [
        {} if distance == MISSING else {"gene": gene, "tss_distance": int(distance)}
        for gene, distance in zip(table["gene"], table["distance"], strict=True)
    ]


def _with_peaks(kept: list[Row], path: StrPath) -> Iterator[Row]:
    """A row for each peak that was read. One that was merged takes its sequence's cluster."""
    peaks = read_dicts(path, ["status", "id"])
    ids = [peak["id"] for peak in peaks if peak["status"] == "kept"]
    check_ids(ids, [each["id"] for each in kept], path)
    in_order, by_id = iter(kept), dict(zip(ids, kept, strict=True))
    for peak in peaks:
        cells = next(in_order) if peak["status"] == "kept" else by_id.get(peak["id"], {})
        if peak["summit"] == MISSING:  # a sequence of a FASTA file
            yield cells | {"file": peak["file"]}
            continue
        numbers = {k: int(peak[k]) for k in ("start", "end", "summit", "line") if k in peak}
        strength = None if peak["strength"] == MISSING else float(peak["strength"])
        own = {"name": peak["name"] or None, "chrom": cells.get("chrom", peak["chrom"])}
        own |= {"status": peak["status"], "file": peak["file"]}
        yield cells | numbers | own | {"strength": strength}


def _bed_line(cells: Row) -> str:
    """The sequence, drawn thick at the site."""
    chrom, start, end, _ = cells["region"]
    thick = (min(max(cells.get(key, start), start), end) for key in ("site_start", "site_end"))
    doubt = "doubtful" * (cells.get("doubtful") == "yes")
    words = [f"cluster_{cells['cluster']}", cells["label"], doubt]
    name = re.sub(r"[^!-~]+", "_", anyascii(":".join(filter(None, words))))[:_LONGEST_NAME]
    fields = (chrom, start, end, name, cells["score"], cells.get("site_strand", "."), *thick)
    return "\t".join(map(str, [*fields, _colour(cells["cluster"])])) + "\n"


def _colour(number: int) -> str:
    rgb = colorsys.hsv_to_rgb((0.2 + _GOLDEN_TURN * number) % 1, 0.85, 0.85 - 0.2 * (number % 2))
    return ",".join(str(round(255 * part)) for part in rgb) if number else _GREY


def _write_genes(rows: list[Row], folder: Path, distance: int) -> None:
    """The background is all clusters' genes together, as each cluster is drawn from the peaks."""
    genes: dict[int, set[str]] = {row["cluster"]: set() for row in rows}
    for row in rows:
        if "gene" in row and abs(row["tss_distance"]) <= distance:
            genes[row["cluster"]].add(row["gene"])
    lists = {f"genes/cluster_{number}.txt": names for number, names in genes.items()}
    lists[BACKGROUND] = set().union(*genes.values())
    for file, names in lists.items():
        write_text(folder / file, tsv_rows({"gene": sorted(names)}))
    log.info(f"{len(lists[BACKGROUND]):,} genes are a peak's nearest, within {distance:,} bp.")
