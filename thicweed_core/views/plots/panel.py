"""The panel: a row per cluster, with its logo beside its signal and its distances to genes."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from thicweed_core.annotation.summary import answer_of, counted
from thicweed_core.base.errors import some_of
from thicweed_core.views.plots.captions import caption_notes, caption_of, write_notes
from thicweed_core.views.plots.columns import ALL_PEAKS, FOOT, Band, Column, Shown, all_columns
from thicweed_core.views.plots.logo import put_logos
from thicweed_core.views.plots.sheet import Box, Pen, Sheet, Type
from thicweed_core.views.plots.style import FLAG_COLOUR, INK, NO_DATA

_SMALLEST_TYPE = 7  # points

# In inches.
_MARGIN, _GAP, _NARROWEST = 0.14, 0.13, 6
_HEADING, _SCALES = 0.25, 0.37
_BAND, _BAND_OF_LOGOS = 0.8, 0.55
_USUAL_STRETCH, _MOST_STRETCH = 1.55, 2.4  # of a column's least width
_GROUP_BAR = Pen("#8fa3bd", 2)


def panel_sheet(
    results: Sequence[Shown],
    *,
    width: float | None = None,
    title: str = "",
    answer: bool = True,
    along_genes: bool = False,
    note: str = "",
) -> Sheet:
    """The results one below another, on one scale, and each under its `answer`.

    At a `width` in inches, logos are cropped to the cores, and columns that do not fit go on below.
    `along_genes` says that the signal was turned so.
    """
    columns = all_columns(results, cropped=bool(width), along_genes=along_genes)
    usual = sum(_USUAL_STRETCH * column.least + _GAP for column in columns) + 2 * _MARGIN
    sheet = Sheet(width or max(usual, _NARROWEST), margin=_MARGIN, smallest=_SMALLEST_TYPE)
    top = sheet.write_paragraph(_MARGIN / 2, title, Type(10, weight="bold"))
    for each in results if answer else ():
        top = _write_answer(sheet, top, each)
    for block in _blocks(columns, sheet.room):
        top = _draw_block(sheet, top, block, results, has_logos=columns[0] in block)
    if any(each.signals for each in results):
        keys = {"mean of n peaks, with 95% band": Pen(INK, 0.8), "all peaks": ALL_PEAKS}
        top = sheet.write_key(top, keys | {"no data": Pen(NO_DATA, 5)})
    elif len(columns) > 1:
        top = sheet.write_key(top, {"all peaks": ALL_PEAKS})
    for each in (each for each in results if each.clustering.partners and not each.numbers):
        sheet.line([(_MARGIN, top), (_MARGIN + sheet.room, top)])
        heading = f"Partners{f' in {each.name}' * bool(each.name)}: motifs that lead no cluster"
        top = sheet.write_paragraph(top + 0.06, heading, Type(8.5, weight="bold"))
        partners = [(caption_of(each.clustering, p), p.core) for p in each.clustering.partners]
        top = put_logos(sheet, top + 0.04, partners)
    notes = [note, "Signal runs along the nearest gene, and logos as their motifs." * along_genes]
    notes += [words for each in results for words in _notes(each)]
    write_notes(sheet, top, [each.clustering for each in results], notes)
    return sheet


def _write_answer(sheet: Sheet, top: float, shown: Shown) -> float:
    """What was found, and what it cannot say. Returns where the text ends, as others here do."""
    answer = answer_of(shown.clustering)
    top = sheet.write_paragraph(top, shown.prefix + answer.headline, Type(8.5))
    top = sheet.write_paragraph(top, f"{answer.detail} {answer.repeats}", Type(7.5))
    return sheet.write_paragraph(top, " ".join(answer.caveats), Type(7.5, FLAG_COLOUR))


def _blocks(columns: list[Column], room: float) -> list[list[Column]]:
    """As many columns to a block as fit side by side."""
    blocks, left = list[list[Column]](), 0.0
    for column in columns:
        if (left := left - _GAP - column.least) < 0:
            blocks.append([])
            left = room - column.least
        blocks[-1].append(column)
    return blocks


def _draw_block(
    sheet: Sheet, top: float, block: list[Column], results: Sequence[Shown], *, has_logos: bool
) -> float:
    """Columns under their headings, with each cluster's caption above its row."""
    has_data, heading, bands = len(block) > has_logos, top + _HEADING, list[Band]()
    top = heading + _SCALES if has_data else top + 0.1
    rows = [(each, cluster) for each in results for cluster in each.clusters]
    last_logo = next((cluster for _, cluster in rows[::-1] if cluster), None)
    for each, cluster in rows:
        caption = caption_of(each.clustering, cluster)[: None if has_logos else 2]
        top = sheet.write_across(top, [(each.name, Type(8.5, weight="bold")), *caption]) + 0.04
        height = _BAND if has_data else _BAND_OF_LOGOS * bool(cluster)
        bands.append(Band(each, cluster, top, height))
        top += height + 0.08 + FOOT * bool(has_logos and cluster and cluster is last_logo)
    for upper, lower in pairwise(bands):
        groups = {band.cluster and band.cluster.group for band in (upper, lower)}
        if upper.shown is lower.shown and len(groups) == 1 and all(groups):
            sheet.line([(_MARGIN / 2, upper.top), (_MARGIN / 2, lower.bottom)], _GROUP_BAR)
    left, least = _MARGIN, sum(column.least for column in block)
    stretch = min((sheet.room - _GAP * (len(block) - 1)) / least, _MOST_STRETCH)
    for column in block:
        column.draw(sheet, Box(left, heading, stretch * column.least, _SCALES), bands)
        left += stretch * column.least + _GAP
    return bands[-1].bottom + 0.1 + FOOT * bool(bands[-1].height)


def _notes(shown: Shown) -> Iterator[str]:
    """The key to the captions, and which clusters and peaks the picture does not speak for."""
    clustering, groups = shown.clustering, [each.group for each in shown.clusters if each]
    yield from caption_notes(clustering, shown.prefix)
    if len(set(filter(None, groups))) < np.count_nonzero(groups):
        yield "A bar at the left joins variants of one motif."
    if len(groups) < len(clustering.clusters):
        all_of_them = counted(len(clustering.clusters), "cluster")
        yield f"{shown.prefix}{len(groups)} of {all_of_them} shown."
    for track, digest in shown.signals:
        name = shown.prefix + track.name
        if digest.absent:
            yield f"{name} has no data for {counted(digest.absent, 'peak')}."
        if outliers := [clustering.sequences.ids[row] for row in digest.outliers]:
            count = counted(len(outliers), "outlier")
            yield f"{name} curves leave out {count} ({some_of(outliers)})."
