"""The heatmap panel: a row per cluster, with its logo beside its signal and TSS distances."""

from collections.abc import Sequence, Sized

from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from thicweed_core.annotation.rows import rows_by_cluster
from thicweed_core.annotation.signal import read_signal
from thicweed_core.annotation.tracks import KINDS, Track
from thicweed_core.annotation.tss import read_tss_distances
from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.clustering.result import Clustering
from thicweed_core.plots.columns import (
    ALL_PEAKS,
    Band,
    Column,
    LogoColumn,
    SignalColumn,
    TssColumn,
)
from thicweed_core.plots.style import FAINT, INK, NO_DATA, house_style, place_text, save_figure

# In inches.
_MARGIN, _HEAD, _FOOT, _LEGEND = 0.2, 1.1, 0.45, 0.25
_COLUMN_GAP, _BAND_GAP = 0.17, 0.13
_BAND, _BAND_WITHOUT_TRACKS = 0.78, 0.6


def draw_panel(
    clustering: Clustering,
    *,
    title: str,
    signals: Sequence[tuple[Track, StrPath]],
    tss: StrPath | None,
    outputs: Sequence[StrPath],
) -> None:
    """Save the panel to each of `outputs`, in the format of its suffix.

    `signals` pairs each track with its table from `save_signal`, and `tss` is the table from
    `save_tss_distances`. Tracks are drawn in the order of `KINDS`, and within a kind as given.
    """
    with house_style():
        save_figure(panel_figure(clustering, title=title, signals=signals, tss=tss), outputs)


def panel_figure(
    clustering: Clustering,
    *,
    title: str,
    signals: Sequence[tuple[Track, StrPath]],
    tss: StrPath | None,
) -> Figure:
    """The figure of `draw_panel`. Call it inside `house_style`."""
    annotated = bool(signals) or tss is not None
    bands = _bands(clustering, _BAND if signals else _BAND_WITHOUT_TRACKS)
    columns: list[Column] = [LogoColumn(clustering)]
    for track, path in sorted(signals, key=lambda pair: list(KINDS).index(pair[0].kind)):
        signal = read_signal(path)
        _check_rows(signal.values, clustering, path)
        columns.append(SignalColumn(track, signal, bands))
    if tss is not None:
        distances = read_tss_distances(tss)
        _check_rows(distances, clustering, tss)
        columns.append(TssColumn(distances))

    width = sum(column.width + _COLUMN_GAP for column in columns) - _COLUMN_GAP
    height = bands[-1].top + bands[-1].height + _FOOT + (_LEGEND if annotated else 0)
    figure = Figure((width + 2 * _MARGIN, height))
    title = " ".join(title.split())
    place_text(figure, _MARGIN, 0.24, title, room=width, weight="bold", size=11)
    place_text(figure, _MARGIN, 0.43, _summary(clustering), color=FAINT)
    left = _MARGIN
    for column in columns:
        column.draw(figure, left, bands)
        left += column.width + _COLUMN_GAP
    if annotated:
        _draw_legend(figure, heatmaps=bool(signals))
    return figure


def _bands(clustering: Clustering, height: float) -> list[Band]:
    """All are equally high, so small clusters stay readable and profiles can be compared."""
    groups = rows_by_cluster(clustering)
    clusters = {cluster.number: cluster for cluster in clustering.clusters}
    return [
        Band(
            clusters.get(number),
            rows,
            top=_HEAD + index * (height + _BAND_GAP),
            height=height,
            last=index == len(groups) - 1,
        )
        for index, (number, rows) in enumerate(groups.items())
    ]


def _check_rows(table: Sized, clustering: Clustering, path: StrPath) -> None:
    if len(table) != len(clustering.labels):
        raise InputError(
            f"has {len(table):,} peaks, but the clustering has {len(clustering.labels):,}. "
            "Make the file again.",
            path,
        )


def _summary(clustering: Clustering) -> str:
    counts = {"peak": len(clustering.labels), "cluster": len(clustering.clusters)}
    return ", ".join(f"{n:,} {noun}{'' if n == 1 else 's'}" for noun, n in counts.items())


def _draw_legend(figure: Figure, *, heatmaps: bool) -> None:
    keys: list[Line2D | Patch] = [Line2D([], [], label="all peaks", **ALL_PEAKS)]
    if heatmaps:
        keys.insert(0, Line2D([], [], color=INK, linewidth=0.8, label="cluster mean"))
        keys.append(Patch(color=NO_DATA, label="no data (left out of means)"))
    figure.legend(handles=keys, loc="lower right", ncols=3, frameon=False, fontsize=7)
