"""The look that all figures share."""

from typing import Any

from matplotlib import style

INK = "#222222"
FAINT = "#6e6e6e"
NO_DATA = "#bdbdbd"
OWN_COLOUR, FLAG_COLOUR = "#0c7a3b", "#a8480b"

_TICKS = {"color": FAINT, "labelcolor": INK, "labelsize": 7, "major.pad": 1.5}
_TICKS |= {"major.size": 2, "major.width": 0.5}
_STYLE: dict[str, Any] = {
    "font.size": 8,
    "text.color": INK,
    "text.hinting": "no_hinting",  # so that widths are the same at every resolution
    "svg.hashsalt": "thicweed",
    "svg.fonttype": "none",  # text stays text, which an editor can change
    "text.parse_math": False,  # users' text stays text
    "pdf.fonttype": 42,  # TrueType, which journals ask for and editors can change
    "lines.linewidth": 1,
    "lines.markersize": 3,
    "axes.edgecolor": FAINT,
    "axes.labelcolor": INK,
    "axes.labelsize": 7.5,
    "axes.linewidth": 0.5,
    "axes.spines.right": False,
    "axes.spines.top": False,
    **{f"{axis}tick.{key}": value for axis in "xy" for key, value in _TICKS.items()},
}


def house_style() -> Any:
    """A block or a decorator to draw and save in. It sets the user's own settings aside."""
    return style.context(["default", _STYLE])
