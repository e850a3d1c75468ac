"""Figure 7: the panel of one data set, after its clusters are joined down to a few."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from thicweed_core.annotation.digest import digest_of, rows_by_cluster, save_rows
from thicweed_core.annotation.signal import Signal, known_mean, save_signal
from thicweed_core.annotation.summary import name_of
from thicweed_core.annotation.tracks import KINDS, Track
from thicweed_core.annotation.tss import read_tss_distances, save_tss_distances
from thicweed_core.base.errors import StrPath
from thicweed_core.io.files import safe_id
from thicweed_core.io.tsv import write_dicts
from thicweed_core.model.result import Clustering
from thicweed_core.results.clustering import write_tables
from thicweed_core.views.plots.panel import Shown, panel_sheet

NEAR_TSS = 1000  # bases


def save_joined_panel(
    joined: Clustering,
    stem: StrPath,
    *,
    title: str,
    tracks: Sequence[Track],
    genes: StrPath | None,
    note: str = "",
    index: StrPath | None = None,
) -> None:
    """Write `stem`.png, .pdf and .tsv, and in the folder `stem` the clustering and its signal.

    Joining moves and flips sites, so the tracks are read again. `index` is of `index_genes`.
    """
    folder = Path(stem, "panel")
    write_tables(joined, Path(stem))
    save_rows(joined, folder / "rows.tsv")
    signals = [
        (track, save_signal(joined, track, folder / f"{safe_id(track.name)}.tsv.gz"))
        for track in tracks
    ]
    tss = None
    if genes:
        save_tss_distances(joined, genes, tss := folder / "tss.tsv", index=index)
    rows = _summary(joined, signals, tss)
    write_dicts(f"{stem}.tsv", list(rows[0]), rows)
    digests = [(track, digest_of(signal, joined)) for track, signal in signals]
    digests.sort(key=lambda pair: list(KINDS).index(pair[0].kind))
    sheet = panel_sheet([Shown(joined, digests, tss)], title=title, note=note)
    sheet.save([f"{Path(stem)}.png", f"{Path(stem)}.pdf"])


def _summary(
    joined: Clustering, signals: Sequence[tuple[Track, Signal]], tss: Path | None
) -> list[dict[str, object]]:
    means = {
        name: known_mean(values, axis=1)
        for track, signal in signals
        for name, values in signal.strands(track.name).items()
    }
    distances = np.abs(read_tss_distances(tss)) if tss else np.full(len(joined.labels), np.nan)
    rows = []
    for number, members in rows_by_cluster(joined).items():
        cluster = joined.clusters[number - 1] if number else None
        known = distances[members][~np.isnan(distances[members])]
        row: dict[str, object] = {
            "cluster": number,
            "size": len(members),
            "consensus": cluster and cluster.core.consensus,
            "match": cluster and cluster.match and cluster.match.name,
            "gc": cluster and round(cluster.gc, 4),
            "median_tss_distance": float(np.median(known)) if len(known) else None,
            "share_near_tss": float(np.mean(known <= NEAR_TSS)) if len(known) else None,
        }
        for name, values in means.items():
            row[f"mean_{name}"] = float(known_mean(values[members].astype(np.float32), axis=0))
        rows.append(row | {"label": (cluster and name_of(cluster)) or None})
    return rows
