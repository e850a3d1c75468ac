"""What every figure has: lettered parts, a note on its data, and three files."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from thicweed_core.base.errors import StrPath
from thicweed_core.io.tsv import write_tsv
from thicweed_core.views.plots.sheet import Type
from thicweed_core.views.plots.style import FAINT, place_text, save_figure

# In inches.
PAGE_WIDTH = 7.2  # a journal's two columns
MARGIN = 0.2
NOTE_HEIGHT = 0.25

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


def head_part(figure: Figure, left: float, top: float, letter: str, text: str, room: float) -> None:
    place_text(figure, left, top, letter, weight="bold", size=11)
    place_text(figure, left + 0.2, top, text, room=room - 0.2, size=8.5)


def legend_below(figure: Figure, axes: Axes, above: float = NOTE_HEIGHT) -> None:
    """Set the key to the lines of `axes` in one row, so many inches above the figure's foot."""
    handles, labels = axes.get_legend_handles_labels()
    figure.legend(
        handles,
        labels,
        loc="lower center",
        bbox_to_anchor=(0.5, above / figure.get_figheight()),
        ncols=len(labels),
        frameon=False,
        fontsize=7,
        borderaxespad=0,
        handletextpad=0.4,
    )


def finish(figure: Figure, stem: StrPath, note: str, *, taken: float = 0) -> None:
    """Write the note in the last `NOTE_HEIGHT` inches, and save as `stem`.png and .pdf.

    So many inches are `taken` at the right of that line.
    """
    width, height = figure.get_size_inches()
    room = width - 2 * MARGIN - taken
    first, *rest = Type(7, style="italic").wrap(note, room) or [""]
    for line, above in [(first, 0.19), (" ".join(rest), 0.08)] if rest else [(first, 0.13)]:
        place_text(
            figure, MARGIN, height - above, line, room=room, color=FAINT, size=7, style="italic"
        )
    save_figure(figure, [f"{Path(stem)}.png", f"{Path(stem)}.pdf"])


def write_rows(path: StrPath, names: Sequence[str], rows: Sequence[Row]) -> None:
    """A row that lacks a column gets NA there."""
    write_tsv(path, {name: [row.get(name) for row in rows] for name in names})


def one_line(text: str, most: int = 60) -> str:
    text = " ".join(text.split())
    return text if len(text) <= most else text[: most - 1] + "…"
