"""A clustering's folder: write it, and read it back. docs/outputs.md describes each file."""

import logging
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from thicweed_core.annotation.summary import Answer, answering, has_own
from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.io.fasta import read_fasta, write_fasta
from thicweed_core.io.motifs.meme import write_meme
from thicweed_core.io.tsv import MISSING, check_ids, read_numbers, read_tsv, write_tsv
from thicweed_core.model.grammar import Grammar
from thicweed_core.model.result import Cluster, Clustering
from thicweed_core.model.settings import Settings
from thicweed_core.motifs.match import write_matches
from thicweed_core.results.exports import EXPORTS, write_exports
from thicweed_core.results.folder import read_record, write_record
from thicweed_core.results.grammar import read_grammar
from thicweed_core.results.guard import Inputs, Outputs, Writer
from thicweed_core.results.motifs import (
    FOUND_FILES,
    PARTNER_FILES,
    UNREPORTED_FILES,
    described_columns,
    numbered_partners,
    read_described,
    read_motifs,
    read_unreported,
    write_motifs,
    write_unreported,
)
from thicweed_core.results.sites import SITE_FILES, read_pairs, read_sites, write_sites

log = logging.getLogger(__name__)

MODEL = "model.npz"
PEAK_TABLE = "peaks.tsv"
PICTURES = ("logos.png", "alignments.png", "dendrogram.png", "dendrogram.tsv")
OUTLINE = ("clusters.tsv", "motifs.meme", "matches.tsv", "matches.meme", "run.json")
PART_FILES = ("parts.tsv", "parts.meme")  # only where clusters were merged


class Outline(NamedTuple):
    """A clustering less all that grows with its peaks."""

    clusters: list[Cluster]
    peaks: int
    method: str
    width: int


def clustering_files(settings: Settings) -> list[str]:
    """The files of `write_tables`, but for those in clusters/. Commands and rules go by this."""
    refined = (MODEL, *FOUND_FILES, *PARTNER_FILES, *SITE_FILES, *UNREPORTED_FILES)
    refined *= settings.method == "refined"
    return ["sequences.fa", "assignments.tsv", "cores.meme", *EXPORTS, *refined, *OUTLINE]


def clustering_outputs(
    folder: StrPath, writer: Writer, inputs: Inputs, *, plots: bool, others: Iterable[str] = ()
) -> Outputs:
    names = [*clustering_files(Settings()), *PICTURES * plots, *others]
    return Outputs(Path(folder), names, writer, inputs)


def write_tables(clustering: Clustering, folder: Path) -> None:
    """Fill an empty folder. This does not guard what the folder holds."""
    write_exports(clustering, folder)
    sequences = clustering.sequences
    write_fasta(folder / "sequences.fa", sequences.ids, sequences.strings())
    write_assignments(clustering, folder / "assignments.tsv")
    clusters, both = clustering.clusters, clustering.settings.reverse_complements
    write_meme(folder / "motifs.meme", [cluster.motif for cluster in clusters], both_strands=both)
    write_meme(folder / "cores.meme", [cluster.core for cluster in clusters], both_strands=both)
    write_tsv(folder / "clusters.tsv", cluster_columns(clustering))
    named = clusters + clustering.motifs + numbered_partners(clustering)
    write_matches(folder, {each.motif.id: each.matches for each in named})
    if clustering.occurrences is not None:
        write_motifs(clustering, folder)
        write_sites(clustering, folder)
    _write_parts(clustering, folder)
    if clustering.settings.method == "refined":
        write_unreported(clustering, folder)
    if clustering.model and clustering.predictor:
        from thicweed_core.results.model import write_model  # which imports numba

        write_model(folder / MODEL, clustering.model, clustering.predictor)
    write_record(folder, clustering_record(clustering))


def _write_parts(clustering: Clustering, folder: Path) -> None:
    if parts := [part for cluster in clustering.clusters for part in cluster.parts]:
        motifs = [replace(part.motif, id=f"part_{part.number}") for part in parts]
        both = clustering.settings.reverse_complements
        write_meme(folder / "parts.meme", motifs, both_strands=both)
        columns = described_columns(parts, clustering, "part")
        columns = {name: cells for name, cells in columns.items() if "match" not in name}
        into = [cluster.number for cluster in clustering.clusters for _ in cluster.parts]
        write_tsv(folder / "parts.tsv", columns | {"cluster": into})


def write_assignments(clustering: Clustering, path: StrPath) -> None:
    placed, q_values = clustering.labels > 0, clustering.q_values
    columns: dict[str, list[str] | np.ndarray] = {
        "id": clustering.sequences.ids,
        "cluster": clustering.labels,
        "start": np.where(placed, clustering.starts.astype(str), MISSING),
        "strand": np.where(placed, np.where(clustering.reverse, "-", "+"), "."),
        "score": clustering.scores.round(3),
        "posterior": clustering.posteriors.round(4),
        "q_value": np.full(len(placed), np.nan) if q_values is None else q_values,
        "crowding": _crowding(clustering),
    }
    if clustering.log_odds is not None:
        columns["log_odds"] = clustering.log_odds.round(4)
    if clustering.predicted_strengths is not None:
        columns["predicted_strength"] = clustering.predicted_strengths
    if clustering.classes is not None:
        columns["class"] = clustering.classes
    write_tsv(path, columns)


def _crowding(clustering: Clustering) -> np.ndarray:
    unknown = np.full(len(clustering.labels), np.nan)
    return unknown if clustering.crowding is None else clustering.crowding


def cluster_columns(clustering: Clustering) -> dict[str, list]:
    """The columns of clusters.tsv."""
    columns = described_columns(clustering.clusters, clustering, "cluster")
    distances = np.abs(clustering.summit_offsets)
    members = [clustering.members(cluster.number) for cluster in clustering.clusters]
    by_peak = {"summit_distance": distances, "crowding": _crowding(clustering)}
    return columns | {
        name: [float(np.median(values[rows])) if len(rows) else None for rows in members]
        for name, values in by_peak.items()
    }


def read_clustering(folder: StrPath) -> Clustering:
    """Read a clustering back from its files.

    Args:
        folder: What `write_clustering`, `thicweed cluster` or the workflow wrote.
    """
    with finished(folder := Path(folder)):
        record, clusters = read_record(folder), read_clusters(folder)
        sequences, motifs = read_fasta(folder / "sequences.fa"), read_motifs(folder)
        rows = read_tsv(folder / "assignments.tsv")
        check_ids(rows["id"], sequences.ids, folder / "assignments.tsv")
        labels = np.array(rows["cluster"], np.int64)
        sizes = np.bincount(labels, minlength=len(clusters) + 1)[1:].tolist()
        if sizes != [cluster.size for cluster in clusters]:
            raise ValueError("assignments.tsv does not fit motifs.meme")
        crowding = rows.get("crowding", [MISSING])

        def numbers(name: str) -> np.ndarray | None:
            return read_numbers(rows[name]) if name in rows else None

        return Clustering(
            sequences,
            Settings(**{"partners": False} | record["settings"]),
            clusters,
            labels,
            np.nan_to_num(read_numbers(rows["start"])).astype(np.int64),
            np.array(rows["strand"]) == "-",
            read_numbers(rows["score"]),
            read_numbers(rows["posterior"]),
            record["inputs"],
            record["motif_database"],
            q_values=numbers("q_value"),
            controls=record.get("control_sequences", 0),
            factor=record.get("factor", ""),
            motifs=motifs,
            occurrences=read_sites(folder, motifs, sequences.ids),
            pairs=read_pairs(folder),
            grammar=read_grammar(folder),
            unreported=read_unreported(folder),
            crowding=None if MISSING in crowding else np.array(crowding, np.int64),
            compendium=record.get("compendium"),
            log_odds=numbers("log_odds"),
            predicted_strengths=numbers("predicted_strength"),
            classes=np.array(rows["class"], np.int64) if "class" in rows else None,
            applied=record.get("applied_model"),
            against=record.get("against", ""),
            in_repeats=record.get("peaks_in_repeats", 0),
            **model_if_sound(folder),
        )


def model_if_sound(folder: Path) -> dict[str, Any]:
    """The rest of a result is of use without its model."""
    if (folder / MODEL).is_file():
        from thicweed_core.results.model import read_model

        try:
            return dict(zip(("model", "predictor"), read_model(folder / MODEL), strict=True))
        except InputError as error:
            log.warning("%s The other results are read without it.", error)
    return {}


def read_outline(folder: Path) -> Outline:
    with finished(folder):
        record = read_record(folder)
        method, width = (record["settings"][key] for key in ("method", "window"))
        return Outline(read_clusters(folder), record["sequences"], method, width)


@contextmanager
def finished(folder: Path) -> Iterator[None]:
    if not (folder / "run.json").is_file():
        remedy = "Give the --out folder of a finished run, or one data set's folder of a study."
        raise InputError(f"has no run.json. {remedy}", folder)
    try:
        yield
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
        "control_sequences": clustering.controls,
        "factor": clustering.factor,
        "median_length": float(np.median(clustering.sequences.lengths)),
        "peaks_in_repeats": clustering.in_repeats,
        "compendium": clustering.compendium,
        **({"against": clustering.against} if clustering.against else {}),
        **({} if clustering.applied is None else {"applied_model": clustering.applied}),
    }


def read_clusters(folder: Path) -> list[Cluster]:
    """The clusters alone, which is quick however many sequences there are."""
    motifs = read_motifs(folder)
    clusters = read_described(folder, "clusters.tsv", "motifs.meme", "cluster", motifs)
    if not (folder / "parts.tsv").is_file():
        return clusters
    parts = read_described(folder, *PART_FILES, "part", motifs)
    into = list(map(int, read_tsv(folder / "parts.tsv")["cluster"]))
    return [
        replace(c, parts=tuple(p for p, n in zip(parts, into, strict=True) if n == c.number))
        for c in clusters
    ]


def stored_answer(
    record: Mapping[str, Any], motifs: list[Cluster], clusters: list[Cluster], grammar: Grammar
) -> Answer:
    """What `answer_of` gives, from run.json and with no table of peaks."""
    return Answer(
        peaks=record["sequences"],
        motifs=answering(motifs, clusters),
        factor=record.get("factor", ""),
        controls=record.get("control_sequences", 0),
        in_repeats=record.get("peaks_in_repeats", 0),
        applied="applied_model" in record,
        own_is_known=has_own(grammar.known_motifs),
        against=record.get("against", ""),
    )
