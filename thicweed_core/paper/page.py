"""What every figure has: lettered parts, a note on its data, and three files."""

from typing import Any

from matplotlib.axes import Axes

from thicweed_core.base.errors import StrPath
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


class Page(Sheet):
    """Its last `NOTE_HEIGHT` inches are for the note."""

    def head_part(self, left: float, top: float, letter: str, text: str, room: float) -> None:
        self.write(left, top, letter, Type(11, weight="bold"))
        self.write(left + 0.2, top, text, Type(8.5), room=room - 0.2)

    def legend_below(self, axes: Axes) -> None:
        """Set the key to the lines of `axes` in one row, above the note."""
        lines, labels = axes.get_legend_handles_labels()
        key = self.picture.legend(lines, labels, loc="lower center", ncols=len(labels), fontsize=7)
        key.set(bbox_to_anchor=(0.5, NOTE_HEIGHT / self.height), frame_on=False)

    def finish(self, stem: StrPath, note: str) -> None:
        """Write the note, and save as `stem`.png and .pdf."""
        self.write_paragraph(self.height - NOTE_HEIGHT, note)
        self.save([f"{stem}.png", f"{stem}.pdf"])
