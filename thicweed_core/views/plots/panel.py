"""The heatmap panel: a row per cluster, with its logo beside its signal and TSS distances."""

from collections.abc import Iterator, Mapping, Sequence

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
from thicweed_core.model.result import Cluster, Clustering
from thicweed_core.views.plots.captions import (
    caption_notes,
    caption_of,
    write_across,
    write_answer,
    write_notes,
    write_paragraph,
)
from thicweed_core.views.plots.columns import (
    ALL_PEAKS,
    Band,
    Column,
    LogoColumn,
    SignalColumn,
    TssColumn,
)
from thicweed_core.views.plots.heatmap import Scale
from thicweed_core.views.plots.logo import put_partners, shown_columns
from thicweed_core.views.plots.sheet import MARGIN, PLAIN, Box, Pen, Sheet, Type
from thicweed_core.views.plots.style import INK, NO_DATA

SMALLEST_TYPE = 7  # points, at a given width

# In inches.
_TITLE, _HEADING, _SCALES, _FOOT, _LEGEND = 0.36, 0.25, 0.41, 0.45, 0.17
_COLUMN_GAP, _BAND_GAP = 0.17, 0.13
_BAND, _BAND_WITHOUT_TRACKS = 0.78, 0.6
_PARTNER_COLUMN = 0.1
_PRINT_MARGIN, _PRINT_GAP, _PRINT_BAND = 0.12, 0.13, 0.6
_MOST_STRETCH = 1.5
_CORE_FLANK = 3  # columns of the logo beside the cores, at a given width

Rows = Mapping[int, NDArray[np.int64]]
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
    """Every cluster and column, side by side, as wide as they need."""
    rows = rows_by_cluster(clustering)
    in_order = sorted(signals, key=lambda pair: list(KINDS).index(pair[0].kind))
    columns, notes = _data_columns(clustering, list(rows), in_order, tss)
    columns.insert(0, LogoColumn(clustering, shown_columns(clustering), captions=True))
    sheet = Sheet(sum(column.width + _COLUMN_GAP for column in columns) - _COLUMN_GAP + 2 * MARGIN)
    sheet.write(MARGIN, 0.22, " ".join(title.split()), Type(11, weight="bold"), room=sheet.room)
    top = write_answer(sheet, _TITLE, clustering) + _HEADING
    height = _BAND if signals else _BAND_WITHOUT_TRACKS
    bands = [
        Band(cluster, own, top + _SCALES + index * (height + _BAND_GAP), height, last)
        for index, (cluster, own, last) in enumerate(_members(clustering, rows))
    ]
    widths = [column.width for column in columns]
    top = _draw_columns(sheet, top, columns, widths, _COLUMN_GAP, bands)
    if len(columns) > 1:
        top = _draw_legend(sheet, top, heatmaps=bool(signals))
    top = put_partners(sheet, top, clustering, _PARTNER_COLUMN)
    write_notes(sheet, top, clustering, [note, *caption_notes(clustering, bars=True), *notes])
    return sheet


def print_sheet(
    clustering: Clustering,
    numbers: Sequence[int] | None,
    width: float,
    *,
    title: str,
    signals: Signals,
    tss: StrPath | None,
    note: str = "",
) -> Sheet:
    """The panel at a `width` in inches, with the clusters and tracks in the order given.

    Captions stand above their rows, and columns that do not fit go on below. Without `numbers`,
    all clusters are drawn, and the partners too.
    """
    everyone = rows_by_cluster(clustering)
    rows = {number: everyone[number] for number in numbers or everyone}
    columns, notes = _data_columns(clustering, list(rows), signals, tss)
    chosen = [cluster for cluster in clustering.clusters if cluster.number in rows]
    start = min((cluster.core_start for cluster in chosen), default=0) - _CORE_FLANK
    end = max((cluster.core_end for cluster in chosen), default=0) + _CORE_FLANK
    shown = range(max(start, 0), min(end, clustering.width))
    columns.insert(0, LogoColumn(clustering, shown, captions=False))
    sheet = Sheet(width, margin=_PRINT_MARGIN, smallest=SMALLEST_TYPE)
    top = write_paragraph(sheet, sheet.margin / 2, title, Type(9, weight="bold"))
    top = write_answer(sheet, top, clustering)
    for block in _blocks(columns, sheet.room):
        heading, bands = top + _HEADING, list[Band]()
        top = heading + _SCALES - 0.04
        for cluster, own, last in _members(clustering, rows):
            if bands and cluster is None and block[0] is columns[0]:
                top += 0.3  # the axis of the last logo
            caption = caption_of(clustering, cluster)
            top = (
                write_across(sheet, top, caption if block[0] is columns[0] else caption[:2]) + 0.06
            )
            bands.append(Band(cluster, own, top, _PRINT_BAND, last))
            top += _PRINT_BAND + 0.08
        top = _draw_columns(sheet, heading, block, _widths(block, sheet.room), _PRINT_GAP, bands)
    if len(columns) > 1:
        top = _draw_legend(sheet, top, heatmaps=bool(signals))
    if not numbers:
        top = put_partners(sheet, top, clustering, _PARTNER_COLUMN)
    if len(chosen) < len(clustering.clusters):
        notes.insert(0, f"Shown: {len(chosen)} of {counted(len(clustering.clusters), 'cluster')}.")
    write_notes(sheet, top, clustering, [note, *caption_notes(clustering, bars=False), *notes])
    return sheet


def _data_columns(
    clustering: Clustering, numbers: list[int], signals: Signals, tss: StrPath | None
) -> tuple[list[Column], list[str]]:
    """The columns of tracks and genes for the clusters of these `numbers`, and their notes."""
    columns, notes = list[Column](), list[str]()
    order = np.searchsorted(np.unique(clustering.labels), numbers).tolist()
    for track, source in signals:
        digest = _digest(source, clustering)
        columns += _signal_columns(track, digest, order)
        notes += _track_notes(track.name, digest, clustering.sequences.ids)
    if tss is not None:
        columns.append(TssColumn(read_tss_distances(tss, clustering.sequences.ids)))
    return columns, notes


def _members(
    clustering: Clustering, rows: Rows
) -> Iterator[tuple[Cluster | None, NDArray[np.int64], bool]]:
    """Each band's cluster, its peaks, and whether it is the last."""
    clusters = {cluster.number: cluster for cluster in clustering.clusters}
    for index, (number, own) in enumerate(rows.items(), 1):
        yield clusters.get(number), own, index == len(rows)


def _blocks(columns: list[Column], room: float) -> list[list[Column]]:
    """As many columns to a block as fit side by side."""
    blocks, left = list[list[Column]](), 0.0
    for column in columns:
        if (left := left - _PRINT_GAP - column.least) < 0:
            blocks.append([])
            left = room - column.least
        blocks[-1].append(column)
    return blocks


def _widths(block: list[Column], room: float) -> list[float]:
    """The least widths, stretched alike toward the `room`."""
    stretch = (room - _PRINT_GAP * (len(block) - 1)) / sum(column.least for column in block)
    return [min(stretch * column.least, _MOST_STRETCH * column.width) for column in block]


def _draw_columns(
    sheet: Sheet,
    top: float,
    columns: list[Column],
    widths: list[float],
    gap: float,
    bands: list[Band],
) -> float:
    """Draw them under headings at `top`. Returns where their axes end."""
    left = sheet.margin
    for column, width in zip(columns, widths, strict=True):
        column.draw(sheet, Box(left, top, width, _SCALES), bands)
        left += width + gap
    return bands[-1].top + bands[-1].height + _FOOT


def _digest(source: StrPath | Signal | TrackDigest, clustering: Clustering) -> TrackDigest:
    """Only what is drawn is kept, so tracks add little memory."""
    if isinstance(source, TrackDigest):
        return source
    ids = clustering.sequences.ids
    signal = source if isinstance(source, Signal) else read_signal(source, ids)
    return digest_of(signal, clustering)


def _track_notes(name: str, digest: TrackDigest, ids: list[str]) -> Iterator[str]:
    """Which peaks a track's curves do not speak for."""
    if digest.absent:
        yield f"{name}: no data for {counted(digest.absent, 'peak')}."
    if outliers := [ids[row] for row in digest.outliers]:
        yield f"{name}: curves leave out {counted(len(outliers), 'outlier')} ({some(outliers)})."


def _signal_columns(track: Track, digest: TrackDigest, order: list[int]) -> list[SignalColumn]:
    heatmaps, kind = [each.arranged(order) for each in digest.heatmaps], KINDS[track.kind]
    scale, strands = Scale(kind, heatmaps), by_strand(track.name, heatmaps).items()
    return [SignalColumn(name, kind, digest.edges, each, scale) for name, each in strands]


def _draw_legend(sheet: Sheet, top: float, *, heatmaps: bool) -> float:
    """Returns where it ends."""
    keys: dict[str, Pen | None] = {"all peaks": ALL_PEAKS}
    if heatmaps:
        keys = {"cluster mean": Pen(INK, 0.8), **keys, "no data (left out of means)": None}
    left, y = sheet.margin, top + 0.05
    for text, pen in keys.items():
        if left + 0.27 + PLAIN.width(text) > sheet.width - sheet.margin:
            left, y = sheet.margin, y + _LEGEND
        if pen:
            sheet.line([(left, y), (left + 0.2, y)], pen)
        else:
            sheet.polygon(Box(left, y - 0.035, 0.2, 0.07).corners, NO_DATA)
        sheet.write(left + 0.27, y, text)
        left += 0.47 + PLAIN.width(text)
    return y + _LEGEND
