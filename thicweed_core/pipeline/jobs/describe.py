"""All that follows from a data set's clustering: its tables, its pictures and its page."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

from thicweed_core.annotation.digest import TrackDigest, digest_of, save_rows
from thicweed_core.annotation.effects import Measure, measure_effects, read_measures, write_effects
from thicweed_core.annotation.naming import name_clusters
from thicweed_core.annotation.signal import save_signal
from thicweed_core.annotation.specific.result import FURTHER, Assessment, Specific
from thicweed_core.annotation.tracks import KINDS, Track
from thicweed_core.base.motif import Motif
from thicweed_core.io.files import write_text
from thicweed_core.io.motifs.meme import as_stored
from thicweed_core.model.result import Clustering
from thicweed_core.motifs.database import Database
from thicweed_core.results.clustering import clustering_files, write_tables
from thicweed_core.results.guard import FOREIGN, refuse
from thicweed_core.results.motifs import FOUND_FILES, PARTNER_FILES
from thicweed_core.results.sites import SITE_FILES
from thicweed_core.sequences.settings import FlankSettings
from thicweed_core.views.clustering import draw_clusters
from thicweed_core.views.pages.content import Run

Signals = list[tuple[Track, TrackDigest]]


def with_names(
    found: Clustering, database: Database | str, factor: str, assessed: Assessment | None = None
) -> tuple[Clustering, list[Specific] | None]:
    """The clustering and, if it was `assessed`, the specific motifs.

    Motifs are named as they are stored, so that a folder read back agrees.
    """
    if assessed is None:
        return _named(found, database, factor), None
    flags = assessed.ubiquitous
    motifs = [replace(each, ubiquitous=flags.get(each.motif.id)) for each in found.motifs]
    clusters = [
        replace(c, ubiquitous=motifs[c.lead - 1].ubiquitous if c.lead else flags.get(c.motif.id))
        for c in found.clusters
    ]
    further = [s.cluster for s in assessed.specific if s.cluster.motif.id.startswith(FURTHER)]
    named = _named(replace(found, clusters=clusters, motifs=motifs + further), database, factor)
    by_id = {each.motif.id: each for each in named.clusters + named.motifs}
    return replace(
        named,
        motifs=named.motifs[: len(motifs)],
        crowding=assessed.crowding,
        compendium={"factors": assessed.factors, "caveat": assessed.caveat},
    ), [each._replace(cluster=by_id[each.cluster.motif.id]) for each in assessed.specific]


def _named(found: Clustering, database: Database | str, factor: str) -> Clustering:
    exact = {each.motif.id: each.motif for each in found.clusters + found.motifs}
    named = name_clusters(_with_motifs(found, as_stored), database, factor=factor)
    return _with_motifs(named, lambda motif: exact[motif.id])


def _with_motifs(clustering: Clustering, change: Callable[[Motif], Motif]) -> Clustering:
    clusters, motifs = (
        [replace(each, motif=change(each.motif)) for each in part]
        for part in (clustering.clusters, clustering.motifs)
    )
    return replace(clustering, clusters=clusters, motifs=motifs)


def tracks_in(columns: Sequence[tuple[str, str, int]], files: Sequence[str]) -> list[Track]:
    """`columns` has each track's name, its kind, and how many of the files are its own."""
    remaining = iter(files)
    return [Track(name, kind, *islice(remaining, count)) for name, kind, count in columns]


def save_signals(clustering: Clustering, tracks: list[Track], tables: list[Path]) -> Signals:
    """Write each track's table, and return the little of it that effects and panels need."""
    return [
        (track, digest_of(save_signal(clustering, track, table), clustering))
        for track, table in zip(tracks, tables, strict=True)
    ]


def save_tables(clustering: Clustering, folder: Path, signals: Signals, tss: str | None) -> None:
    """Write the clustering's files and effects.tsv. Readers would take up others' motifs."""
    names = (*FOUND_FILES, *PARTNER_FILES, *SITE_FILES)
    refuse({folder / name: FOREIGN for name in names if (folder / name).exists()})
    write_tables(clustering, folder)
    for name in clustering_files(clustering.settings):
        if name.endswith(".bed") and not (folder / name).exists():
            write_text(folder / name, "")  # the ids of a FASTA file may hold no coordinates
    digests = [(track.name, digest) for track, digest in signals]
    measures = list(read_measures(signals=digests, tss=tss, peaks=folder / "peaks.tsv"))
    if clustering.crowding is not None:
        measures.append(Measure("Crowding", "compendium", clustering.crowding.astype(float)))
    effects = measure_effects(clustering.labels, measures, clustering.sequences)
    write_effects(folder / "effects.tsv", effects)
    classes = clustering.classes
    effects = [] if classes is None else measure_effects(classes, measures, clustering.sequences)
    write_effects(folder / "class_effects.tsv", effects, "class")


def save_pictures(
    clustering: Clustering, folder: Path, signals: Signals, tss: str | None, title: str
) -> None:
    from thicweed_core.views.plots.panel import Shown, panel_sheet  # matplotlib is slow to import

    draw_clusters(clustering, folder)
    save_rows(clustering, folder / "panel/rows.tsv")
    in_order = sorted(signals, key=lambda pair: list(KINDS).index(pair[0].kind))
    sheet = panel_sheet([Shown(clustering, in_order, tss)], title=title)
    sheet.save([folder / "panel.png", folder / "panel.pdf"])


def run_of(*, flanks: Mapping[str, Any], **others: Any) -> Run:
    """A `Run` from a rule's params, which hold only plain values."""
    return Run(flanks=FlankSettings(**flanks), **others)
