"""A result's model, with the names of its clusters."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.io.files import checksum
from thicweed_core.model.predictor import Predictor
from thicweed_core.model.refined.model import Model
from thicweed_core.model.result import Cluster, Clustering
from thicweed_core.results.clustering import MODEL, finished, read_clusters, read_partners
from thicweed_core.results.folder import kind_of_run, read_record
from thicweed_core.results.model import read_model

Result = Clustering | StrPath

_NO_MODEL = (
    "holds no model, since {}. Make one with `thicweed cluster {} --out NEW`, and `--control` if "
    "there are controls; in a project, run the workflow with the refined method."
)


class Fitted(NamedTuple):
    model: Model
    predictor: Predictor
    motifs: list[Cluster]  # the clusters and then the partners, as they were fitted
    factor: str
    database: dict[str, str | int] | None
    source: dict[str, str]  # path and sha256 of the model's file, if it came from one


def fitted_of(result: Result) -> Fitted:
    """Raises `InputError`, which says what to run, if the result has no model."""
    if not isinstance(result, Clustering):
        return _read(Path(result))
    if not (result.model and result.predictor):
        reason = _reason(result.settings.method, result.clusters)
        raise InputError("The clustering " + _NO_MODEL.format(reason, "PEAKS.fa"))
    motifs = _as_fitted(result.clusters + result.partners, result.predictor)
    return Fitted(result.model, result.predictor, motifs, result.factor, result.database, {})


def _read(folder: Path) -> Fitted:
    if folder.name == MODEL and folder.is_file():
        folder = folder.parent
    if kind_of_run(folder) == "finding":
        raise InputError("holds a finder's results. Give a folder of `thicweed cluster`.", folder)
    with finished(folder):
        record, clusters, path = read_record(folder), read_clusters(folder), folder / MODEL
        if not path.exists():
            reason = _reason(record["settings"]["method"], clusters)
            raise InputError(_NO_MODEL.format(reason, folder / "sequences.fa"), folder)
        model, predictor = read_model(path)
        motifs = _as_fitted(clusters + read_partners(folder), predictor)
        source = {"path": str(path), "sha256": checksum(path)}
        return Fitted(model, predictor, motifs, record["factor"], record["motif_database"], source)


def _reason(method: str, clusters: list[Cluster]) -> str:
    if method == "published":
        return "the published method fits none"
    if any(cluster.parts for cluster in clusters):
        return "its clusters were merged"
    return f"an earlier release or `recluster` made it, or {MODEL} was lost"


def _as_fitted(named: list[Cluster], predictor: Predictor) -> list[Cluster]:
    spans = [(cluster.motif.id, cluster.core_start, cluster.core_end) for cluster in named]
    if spans != [(logo.id, logo.start, logo.end) for logo in predictor.logos]:
        raise ValueError("the model is not that of these clusters")
    return [
        replace(c, motif=replace(c.motif, probabilities=logo.probabilities, sites=logo.peaks))
        for c, logo in zip(named, predictor.logos, strict=True)
    ]
