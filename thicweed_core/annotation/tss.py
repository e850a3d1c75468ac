"""The distance from each peak's summit to the nearest transcription start site (TSS)."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from thicweed_core.annotation.sites import locate, rows_by_chromosome
from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.io.files import replacing
from thicweed_core.io.genes import read_start_sites
from thicweed_core.io.tsv import check_ids, read_numbers, read_tsv, write_tsv
from thicweed_core.model.result import Clustering


def index_genes(genes_path: StrPath, out: StrPath) -> None:
    """Save the start sites in a form that many data sets can read at almost no cost."""
    with replacing(out) as scratch, scratch.open("wb") as handle:
        np.save(handle, _start_sites(genes_path))


def save_tss_distances(
    clustering: Clustering, genes_path: StrPath, out: StrPath, *, index: StrPath | None = None
) -> None:
    """Write a row per peak, in input order. The distance is positive downstream of the TSS.

    `index` is what `index_genes` made of the genes.
    """
    sites, table = locate(clustering), np.load(Path(index)) if index else _start_sites(genes_path)
    chroms = table["chrom"]
    firsts = np.flatnonzero(np.append(True, chroms[1:] != chroms[:-1]))
    genes = dict(zip(chroms[firsts].tolist(), np.split(table, firsts[1:]), strict=True))
    columns = {
        name: np.full(len(sites.summits), None)
        for name in ("distance", "gene", "gene_strand", "tss")
    }
    for chrom, rows in rows_by_chromosome(sites, genes, genes_path):
        positions, reverse, names = (genes[chrom][key] for key in ("tss", "reverse", "gene"))
        chosen = nearest(sites.summits[rows], positions)
        offsets = sites.summits[rows] - positions[chosen]
        columns["distance"][rows] = np.where(reverse[chosen], -offsets, offsets)
        columns["gene"][rows] = names[chosen]
        columns["gene_strand"][rows] = np.where(reverse[chosen], "-", "+")
        columns["tss"][rows] = positions[chosen]
    write_tsv(out, {"id": clustering.sequences.ids, "cluster": clustering.labels, **columns})


def read_tss_distances(path: StrPath, ids: Sequence[str] | None = None) -> NDArray[np.float64]:
    """The signed distances of `save_tss_distances`, with NaN for a peak that has no gene."""
    table = read_tsv(path, ["id", "distance"])
    check_ids(table["id"], ids or table["id"], path)
    try:
        return read_numbers(table["distance"])
    except ValueError:
        raise InputError("has a distance that is no number. Make the file again.", path) from None


def nearest(points: NDArray[np.int64], targets: NDArray[np.int64]) -> NDArray[np.int64]:
    """For each point, the index of the nearest of the sorted `targets`; of ties, the first."""
    places, firsts = np.unique(targets, return_index=True)
    right = np.minimum(np.searchsorted(places, points), len(places) - 1)
    left = np.maximum(right - 1, 0)
    return firsts[np.where(points - places[left] <= places[right] - points, left, right)]


def _start_sites(genes_path: StrPath) -> np.ndarray:
    rows = [(chrom, *site) for chrom, own in read_start_sites(genes_path).items() for site in own]
    columns = list(map(np.array, zip(*rows, strict=True)))
    names = ("chrom", "tss", "reverse", "gene")
    return np.array(rows, [(name, each.dtype) for name, each in zip(names, columns, strict=True)])
