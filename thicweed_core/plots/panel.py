"""The heatmap panel: a row per cluster, with its logo beside its signal and TSS distances."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from thicweed_core.annotation.digest import TrackDigest, digest_of
from thicweed_core.annotation.rows import rows_by_cluster
from thicweed_core.annotation.signal_table import Signal, by_strand, read_signal
from thicweed_core.annotation.sites import some
from thicweed_core.annotation.summary import counted
from thicweed_core.annotation.tracks import KINDS, Track
from thicweed_core.annotation.tss import read_tss_distances
from thicweed_core.base.errors import StrPath
from thicweed_core.clustering.result import Clustering
from thicweed_core.plots.captions import MARGIN, caption_notes, write_answer, write_notes
from thicweed_core.plots.columns import ALL_PEAKS, Band, Column, LogoColumn, SignalColumn, TssColumn
from thicweed_core.plots.heatmap import Scale
from thicweed_core.plots.logo import put_partners
from thicweed_core.plots.sheet import PLAIN, Box, Pen, Sheet, Type
from thicweed_core.plots.style import INK, NO_DATA

# In inches.
_TITLE, _HEADINGS, _FOOT, _LEGEND = 0.36, 0.66, 0.45, 0.22
_COLUMN_GAP, _BAND_GAP = 0.17, 0.13
_BAND, _BAND_WITHOUT_TRACKS = 0.78, 0.6
_PARTNER_COLUMN = 0.1

Signals = Sequence[tuple[Track, StrPath | Signal | TrackDigest]]


def draw_panel(
    clustering: Clustering,
    *,
    title: str,
    signals: Signals,
    tss: StrPath | None,
    outputs: Sequence[StrPath],
    note: str = "",
) -> None:
    """Save the panel to each of `outputs`, in the format of its suffix.

    `signals` pairs each track with the result of `save_signal`, its table or its digest, and `tss`
    is the table of `save_tss_distances`. Tracks are drawn in the order of `KINDS`, and within a
    kind as given. The `note` goes at the foot.
    """
    panel_sheet(clustering, title=title, signals=signals, tss=tss, note=note).save(outputs)


def panel_sheet(
    clustering: Clustering, *, title: str, signals: Signals, tss: StrPath | None, note: str = ""
) -> Sheet:
    rows = rows_by_cluster(clustering)
    columns: list[Column] = [LogoColumn(clustering)]
    notes = [note, *caption_notes(clustering, bars=True)]
    for track, source in sorted(signals, key=lambda pair: list(KINDS).index(pair[0].kind)):
        digest = _digest(source, clustering)
        columns += _signal_columns(track, digest, list(rows))
        notes += _track_notes(track.name, digest, clustering.sequences.ids)
    if tss is not None:
        columns.append(TssColumn(read_tss_distances(tss, clustering.sequences.ids)))

    width = sum(column.width + _COLUMN_GAP for column in columns) - _COLUMN_GAP
    sheet = Sheet(width + 2 * MARGIN)
    sheet.write(MARGIN, 0.22, " ".join(title.split()), Type(11, weight="bold"), room=width)
    top = write_answer(sheet, _TITLE, clustering) + _HEADINGS
    bands = _bands(clustering, rows, top, _BAND if signals else _BAND_WITHOUT_TRACKS)
    left = MARGIN
    for column in columns:
        column.draw(sheet, left, bands)
        left += column.width + _COLUMN_GAP
    top = bands[-1].top + bands[-1].height + _FOOT
    if len(columns) > 1:
        _draw_legend(sheet, top + 0.05, heatmaps=bool(signals))
        top += _LEGEND
    write_notes(sheet, put_partners(sheet, top, clustering, _PARTNER_COLUMN), clustering, notes)
    return sheet


def _digest(source: StrPath | Signal | TrackDigest, clustering: Clustering) -> TrackDigest:
    """Only what is drawn is kept, so tracks add little memory."""
    if isinstance(source, TrackDigest):
        return source
    ids = clustering.sequences.ids
    signal = source if isinstance(source, Signal) else read_signal(source, ids)
    return digest_of(signal, clustering.labels, clustering.scores)


def _track_notes(name: str, digest: TrackDigest, ids: list[str]) -> Iterator[str]:
    """Which peaks a track's curves do not speak for."""
    if digest.absent:
        yield f"{name}: no data for {counted(digest.absent, 'peak')}."
    if outliers := [ids[row] for row in digest.outliers]:
        yield f"{name}: curves leave out {counted(len(outliers), 'outlier')} ({some(outliers)})."


def _signal_columns(track: Track, digest: TrackDigest, numbers: list[int]) -> list[SignalColumn]:
    order = [sorted(numbers).index(number) for number in numbers]
    heatmaps, kind = [each.arranged(order) for each in digest.heatmaps], KINDS[track.kind]
    scale, strands = Scale(kind, heatmaps), by_strand(track.name, heatmaps).items()
    return [SignalColumn(name, kind, digest.edges, each, scale) for name, each in strands]


def _bands(
    clustering: Clustering, groups: dict[int, NDArray[np.int64]], top: float, height: float
) -> list[Band]:
    """All are equally high, so small clusters stay readable and profiles can be compared."""
    clusters = {cluster.number: cluster for cluster in clustering.clusters}
    return [
        Band(
            clusters.get(number),
            rows,
            top=top + index * (height + _BAND_GAP),
            height=height,
            last=index == len(groups) - 1,
        )
        for index, (number, rows) in enumerate(groups.items())
    ]


def _draw_legend(sheet: Sheet, y: float, *, heatmaps: bool) -> None:
    keys: dict[str, Pen | None] = {"all peaks": ALL_PEAKS}
    if heatmaps:
        keys = {"cluster mean": Pen(INK, 0.8), **keys, "no data (left out of means)": None}
    right = sheet.width - MARGIN
    for text, pen in reversed(keys.items()):
        sheet.write(right, y, text, align=1)
        left = right - PLAIN.width(text) - 0.27
        if pen:
            sheet.line([(left, y), (left + 0.2, y)], pen)
        else:
            sheet.polygon(Box(left, y - 0.035, 0.2, 0.07).corners, NO_DATA)
        right = left - 0.2
