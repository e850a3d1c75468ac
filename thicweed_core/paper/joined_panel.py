"""Figure 7: the panel of one data set, after its clusters are joined down to a few."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from thicweed_core.annotation.rows import rows_by_cluster, save_rows
from thicweed_core.annotation.signal import known_mean, read_signal, save_signal
from thicweed_core.annotation.tracks import Track
from thicweed_core.annotation.tss import read_tss_distances, save_tss_distances
from thicweed_core.base.errors import StrPath
from thicweed_core.clustering.result import Clustering
from thicweed_core.io.files import safe_id
from thicweed_core.paper.page import finish, write_rows
from thicweed_core.plots.panel import panel_figure
from thicweed_core.plots.style import house_style
from thicweed_core.stores.clustering import store_clustering

NEAR_TSS = 1000  # bases


def save_joined_panel(
    joined: Clustering,
    stem: StrPath,
    *,
    title: str,
    tracks: Sequence[Track],
    genes: StrPath | None,
    note: str = "",
) -> None:
    """Write `stem`.png, .pdf and .tsv, and in the folder `stem` the clustering and its signal.

    Joining moves and flips sites, so the tracks are read again.
    """
    folder = Path(stem, "panel")
    store_clustering(joined, stem)
    save_rows(joined, folder / "rows.tsv")
    signals = [(track, folder / f"{safe_id(track.name)}.tsv.gz") for track in tracks]
    for track, table in signals:
        save_signal(joined, track, table)
    tss = folder / "tss.tsv" if genes else None
    if genes and tss:
        save_tss_distances(joined, genes, tss)
    rows = _summary(joined, signals, tss)
    write_rows(f"{stem}.tsv", list(rows[0]), rows)
    with house_style():
        figure = panel_figure(joined, title=title, signals=signals, tss=tss)
        key = sum(legend.get_window_extent().width for legend in figure.legends) / figure.dpi
        finish(figure, stem, note, taken=key)


def _summary(
    joined: Clustering, signals: Sequence[tuple[Track, Path]], tss: Path | None
) -> list[dict[str, object]]:
    means = {track.name: known_mean(read_signal(table).values, axis=1) for track, table in signals}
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
        rows.append(row)
    return rows
