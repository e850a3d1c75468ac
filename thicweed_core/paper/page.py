"""What every figure has: lettered parts, a note on its data, and three files."""

from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib.axes import Axes

from thicweed_core.base.errors import StrPath
from thicweed_core.io.tsv import write_tsv
from thicweed_core.views.plots.captions import write_paragraph
from thicweed_core.views.plots.sheet import Sheet, Type

# In inches.
PAGE_WIDTH = 7.2  # a journal's two columns
NOTE_HEIGHT = 0.4

LINES: dict[str, dict[str, Any]] = {
    "refined": {"label": "thicweed, refined", "color": "#255c99", "marker": "o"},
    "published": {
        "label": "published THiCweed (our implementation)",
        "color": "#d9730d",
        "marker": "s",
    },
    "STREME": {"label": "STREME", "color": "#109648", "marker": "^"},
    "oracle": {"label": "oracle", "color": "#555555", "linestyle": (0, (3, 2))},
}

Row = Mapping[str, Any]


def head_part(sheet: Sheet, left: float, top: float, letter: str, text: str, room: float) -> None:
    sheet.write(left, top, letter, Type(11, weight="bold"))
    sheet.write(left + 0.2, top, text, Type(8.5), room=room - 0.2)


def legend_below(sheet: Sheet, axes: Axes) -> None:
    """Set the key to the lines of `axes` in one row, above the note."""
    lines, labels = axes.get_legend_handles_labels()
    key = sheet.picture.legend(lines, labels, loc="lower center", ncols=len(labels), fontsize=7)
    key.set(bbox_to_anchor=(0.5, NOTE_HEIGHT / sheet.height), frame_on=False)


def finish(sheet: Sheet, stem: StrPath, note: str) -> None:
    """Write the note in the last `NOTE_HEIGHT` inches, and save as `stem`.png and .pdf."""
    write_paragraph(sheet, sheet.height - NOTE_HEIGHT, note)
    sheet.save([f"{stem}.png", f"{stem}.pdf"])


def write_rows(path: StrPath, names: Sequence[str], rows: Sequence[Row]) -> None:
    """A row that lacks a column gets NA there."""
    write_tsv(path, {name: [row.get(name) for row in rows] for name in names})


def one_line(text: str, most: int = 60) -> str:
    text = " ".join(text.split())
    return text if len(text) <= most else text[: most - 1] + "…"
