"""A result's model, with the names of its clusters and motifs."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.io.files import checksum
from thicweed_core.model.predictor import Logo, Predictor
from thicweed_core.model.refined.model import Model
from thicweed_core.model.result import Cluster, Clustering
from thicweed_core.results.clustering import MODEL, finished, read_clusters
from thicweed_core.results.folder import kind_of_run, read_record
from thicweed_core.results.model import read_model
from thicweed_core.results.motifs import read_motifs

Result = Clustering | StrPath

_NO_MODEL = (
    "holds no model, since {}. Make one with `thicweed cluster {} --out NEW`, and `--control` if "
    "there are controls; in a project, run the workflow with the refined method."
)


class Fitted(NamedTuple):
    model: Model
    predictor: Predictor
    clusters: list[Cluster]  # as they were fitted, like the next
    motifs: list[Cluster]
    factor: str
    database: dict[str, str | int] | None
    source: dict[str, str]  # path and sha256 of the model's file, if it came from one


def fitted_of(result: Result) -> Fitted:
    """Raises `InputError`, which says what to run, if the result has no model."""
    if not isinstance(result, Clustering):
        return _read(Path(result))
    model, predictor = result.model, result.predictor
    if not (model and predictor):
        reason = _reason(result.settings.method, result.clusters)
        raise InputError("The clustering " + _NO_MODEL.format(reason, "PEAKS.fa"))
    named = _as_fitted(result.clusters + result.motifs, model, predictor)
    return Fitted(model, predictor, *named, result.factor, result.database, {})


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
        named = _as_fitted(read_motifs(folder) + clusters, model, predictor)
        source = {"path": str(path), "sha256": checksum(path)}
        return Fitted(model, predictor, *named, record["factor"], record["motif_database"], source)


def _reason(method: str, clusters: list[Cluster]) -> str:
    if method == "published":
        return "the published method fits none"
    if any(cluster.parts for cluster in clusters):
        return "its clusters were merged"
    return f"an earlier release or `recluster` made it, or {MODEL} was lost"


def _as_fitted(
    named: list[Cluster], model: Model, predictor: Predictor
) -> tuple[list[Cluster], list[Cluster]]:
    """The clusters and the motifs, with the model's logos and numbers."""
    by_id = {each.motif.id: each for each in named}

    def restored(logo: Logo, number: int, lead: int = 0) -> Cluster:
        each = by_id[logo.id]
        if (each.core_start, each.core_end) != (logo.start, logo.end):
            raise ValueError("the model is not that of these clusters")
        motif = replace(each.motif, probabilities=logo.probabilities, sites=logo.peaks)
        return replace(each, number=number, motif=motif, lead=lead)

    clusters, motifs = predictor.logos[: model.clusters], predictor.logos[model.clusters :]
    return (
        [restored(logo, i + 1, model.patterns[i].motif) for i, logo in enumerate(clusters)],
        [restored(logo, number) for number, logo in enumerate(motifs, 1)],
    )
