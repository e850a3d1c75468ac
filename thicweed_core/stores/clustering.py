"""A clustering's folder: write it, and read it back. docs/outputs.md describes each file."""

from dataclasses import asdict
from pathlib import Path

import numpy as np

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.clustering.result import Cluster, Clustering
from thicweed_core.clustering.settings import Settings
from thicweed_core.io.fasta import read_fasta, write_fasta
from thicweed_core.io.meme import read_meme, write_meme
from thicweed_core.io.tsv import MISSING, read_numbers, read_tsv, write_tsv
from thicweed_core.motifs.match import read_matches, write_matches
from thicweed_core.stores.exports import write_exports
from thicweed_core.stores.folder import read_record, result_folder

PICTURES = ("logos.png", "alignments.png", "dendrogram.png", "dendrogram.tsv")


def store_clustering(clustering: Clustering, folder: StrPath) -> None:
    """Write a whole folder that has no pictures."""
    with result_folder(folder, clustering_record(clustering), PICTURES) as filled:
        write_tables(clustering, filled)


def write_tables(clustering: Clustering, folder: Path) -> None:
    sequences = clustering.sequences
    write_fasta(folder / "sequences.fa", sequences.ids, sequences.strings())
    write_assignments(clustering, folder / "assignments.tsv")
    write_tsv(folder / "clusters.tsv", cluster_columns(clustering))
    write_meme(folder / "motifs.meme", [cluster.motif for cluster in clustering.clusters])
    write_meme(folder / "cores.meme", [cluster.core for cluster in clustering.clusters])
    write_matches(folder, {cluster.motif.id: cluster.matches for cluster in clustering.clusters})
    write_exports(clustering, folder)


def write_assignments(clustering: Clustering, path: StrPath) -> None:
    placed = clustering.labels > 0
    columns: dict[str, list[str] | np.ndarray] = {
        "id": clustering.sequences.ids,
        "cluster": clustering.labels,
        "start": np.where(placed, clustering.starts.astype(str), MISSING),
        "strand": np.where(placed, np.where(clustering.reverse, "-", "+"), "."),
        "score": clustering.scores.round(3),
        "posterior": clustering.posteriors.round(4),
    }
    write_tsv(path, columns)


def cluster_columns(clustering: Clustering) -> dict[str, list]:
    """The columns of clusters.tsv."""
    clusters, offsets = clustering.clusters, clustering.summit_offsets
    matches = [cluster.match for cluster in clusters]
    return {
        "cluster": [c.number for c in clusters],
        "size": [c.size for c in clusters],
        "share": [round(c.size / len(clustering.sequences), 5) for c in clusters],
        "kind": [c.kind for c in clusters],
        "consensus": [c.core.consensus for c in clusters],
        "match": [m and m.name for m in matches],
        "core_start": [c.core_start for c in clusters],
        "core_end": [c.core_end for c in clusters],
        "bits": [round(float(c.core.information.sum()), 2) for c in clusters],
        "gc": [round(c.gc, 4) for c in clusters],
        "summit_distance": [
            float(np.median(np.abs(offsets[clustering.members(c.number)]))) for c in clusters
        ],
        "evidence": [round(c.evidence, 1) for c in clusters],
        "stability": [round(c.stability, 3) for c in clusters],
        "match_id": [m and m.motif.id for m in matches],
        "match_family": [(m and m.family) or None for m in matches],
        "match_offset": [m and m.offset for m in matches],
        "match_strand": [m and m.strand for m in matches],
        "match_p_value": [m and m.p_value for m in matches],
        "match_q_value": [m and m.q_value for m in matches],
    }


def read_clustering(folder: StrPath) -> Clustering:
    """Read back what `write_clustering` wrote."""
    folder = Path(folder)
    if not (folder / "run.json").is_file():
        raise InputError("has no run.json. Give the --out folder of a finished run.", folder)
    try:
        return _read(folder)
    except InputError:
        raise
    except (ValueError, KeyError, TypeError) as error:
        message = f"holds damaged results ({error}). Cluster the sequences again."
        raise InputError(message, folder) from None


def clustering_record(clustering: Clustering) -> dict[str, object]:
    return {
        "settings": asdict(clustering.settings),
        "seed": clustering.settings.seed,
        "inputs": clustering.inputs,
        "motif_database": clustering.database,
        "sequences": len(clustering.sequences),
        "clusters": len(clustering.clusters),
    }


def read_clusters(folder: Path) -> list[Cluster]:
    """The clusters alone, which is quick however many sequences there are."""
    table, matches = read_tsv(folder / "clusters.tsv"), read_matches(folder)
    motifs = read_meme(folder / "motifs.meme")
    numbers = {name: read_numbers(table[name]).tolist() for name in ("gc", "evidence", "stability")}
    return [
        Cluster(
            int(table["cluster"][i]),
            motif,
            int(table["core_start"][i]),
            int(table["core_end"][i]),
            table["kind"][i],
            **{name: column[i] for name, column in numbers.items()},
            matches=matches.get(motif.id, ()),
        )
        for i, motif in zip(range(len(table["cluster"])), motifs, strict=True)
    ]


def _read(folder: Path) -> Clustering:
    record, clusters = read_record(folder), read_clusters(folder)
    sequences = read_fasta(folder / "sequences.fa")
    rows = read_tsv(folder / "assignments.tsv")
    labels = np.array(rows["cluster"], np.int64)
    sizes = np.bincount(labels)[1:].tolist()
    if len(labels) != len(sequences) or sizes != [cluster.size for cluster in clusters]:
        raise ValueError("assignments.tsv does not fit sequences.fa and motifs.meme")
    return Clustering(
        sequences,
        Settings(**record["settings"]),
        clusters,
        labels,
        np.nan_to_num(read_numbers(rows["start"])).astype(np.int64),
        np.array(rows["strand"]) == "-",
        read_numbers(rows["score"]),
        read_numbers(rows["posterior"]),
        record["inputs"],
        record["motif_database"],
    )
