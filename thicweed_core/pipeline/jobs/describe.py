"""All that follows from a data set's clustering: its tables, its pictures and its page."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from thicweed_core.annotation.digest import TrackDigest
from thicweed_core.annotation.effects import Measure, measure_effects, write_effects
from thicweed_core.annotation.measures import read_measures
from thicweed_core.annotation.naming import name_clusters
from thicweed_core.annotation.rows import save_rows
from thicweed_core.annotation.specific.result import Assessment, Specific
from thicweed_core.annotation.tracks import Track
from thicweed_core.base.motif import Motif
from thicweed_core.io.files import write_text
from thicweed_core.io.motifs.meme import as_stored
from thicweed_core.model.result import Clustering
from thicweed_core.pipeline.jobs.cluster import read_unnamed
from thicweed_core.results.clustering import clustering_files, write_tables
from thicweed_core.results.guard import refuse_foreign
from thicweed_core.results.partners import PARTNER_FILES
from thicweed_core.results.private import read_private
from thicweed_core.results.record import Record
from thicweed_core.sequences.settings import FlankSettings
from thicweed_core.views.clustering import draw_clusters
from thicweed_core.views.pages.page import Run

Signals = list[tuple[Track, TrackDigest]]


def read_named(
    unnamed: str, database: str, factor: str, assessment: Sequence[str] = ()
) -> tuple[Clustering, list[Specific] | None]:
    """The clustering and, if there is a file of an `assessment`, the specific motifs.

    Motifs are named as they are stored, so that a folder read back agrees.
    """
    found = read_unnamed(unnamed)
    if not assessment:
        return _named(found, database, factor), None
    assessed: Assessment = read_private(assessment[0])
    clusters, partners = (
        [replace(each, ubiquitous=assessed.ubiquitous.get(each.motif.id)) for each in part]
        for part in (found.clusters, found.partners)
    )
    everyone = partners + [each.cluster for each in assessed.specific]
    named = _named(replace(found, clusters=clusters, partners=everyone), database, factor)
    pairs = zip(assessed.specific, named.partners[len(partners) :], strict=True)
    return replace(
        named,
        partners=named.partners[: len(partners)],
        crowding=assessed.crowding,
        compendium={"factors": assessed.factors, "caveat": assessed.caveat},
    ), [each._replace(cluster=cluster) for each, cluster in pairs]


def _named(found: Clustering, database: str, factor: str) -> Clustering:
    exact = {each.motif.id: each.motif for each in found.clusters + found.partners}
    named = name_clusters(_with_motifs(found, as_stored), database, factor=factor)
    return _with_motifs(named, lambda motif: exact[motif.id])


def _with_motifs(clustering: Clustering, change: Callable[[Motif], Motif]) -> Clustering:
    clusters, partners = (
        [replace(each, motif=change(each.motif)) for each in part]
        for part in (clustering.clusters, clustering.partners)
    )
    return replace(clustering, clusters=clusters, partners=partners)


def read_signals(columns: Sequence[tuple[str, str]], digests: Sequence[str]) -> Signals:
    """`columns` has the name and the kind of each digest's track."""
    pairs = zip(columns, digests, strict=True)
    return [(Track(name, kind, path), read_private(path)) for (name, kind), path in pairs]


def save_tables(clustering: Clustering, folder: Path, signals: Signals, tss: str | None) -> None:
    """Write the clustering's files and effects.tsv. Readers would take up old partners."""
    record, old = Record(), [folder / name for name in PARTNER_FILES if (folder / name).exists()]
    refuse_foreign([path for path in old if not record.owns(path)])
    for path in old:
        path.unlink()
    write_tables(clustering, folder)
    for name in clustering_files(clustering.settings):
        if name.endswith(".bed") and not (folder / name).exists():
            write_text(folder / name, "")  # the ids of a FASTA file may hold no coordinates
    digests = [(track.name, digest) for track, digest in signals]
    measures = list(read_measures(signals=digests, tss=tss, peaks=folder / "peaks.tsv"))
    if clustering.crowding is not None:
        measures.append(Measure("Crowding", "compendium", clustering.crowding.astype(float)))
    write_effects(folder / "effects.tsv", measure_effects(clustering.labels, measures))


def save_pictures(
    clustering: Clustering, folder: Path, signals: Signals, tss: str | None, title: str
) -> None:
    from thicweed_core.views.plots.panel import draw_panel  # matplotlib is slow to import

    draw_clusters(clustering, folder)
    save_rows(clustering, folder / "panel/rows.tsv")
    outputs = [folder / "panel.png", folder / "panel.pdf"]
    draw_panel(clustering, title=title, signals=signals, tss=tss, outputs=outputs)


def run_of(*, flanks: Mapping[str, Any], **others: Any) -> Run:
    """A `Run` from a rule's params, which hold only plain values."""
    return Run(flanks=FlankSettings(**flanks), **others)
