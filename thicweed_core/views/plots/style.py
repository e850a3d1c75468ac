"""The look that all figures share, and how they are saved."""

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import style
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from numpy.typing import NDArray
from PIL import Image

from thicweed_core.base.errors import StrPath
from thicweed_core.io.files import replacing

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
_NO_DATES: dict[str, dict[str, None]] = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}}
DPI = 200
_MAX_PIXELS = 50e6


@contextmanager
def house_style() -> Iterator[None]:
    """Draw and save inside this block; the user's own matplotlib settings are set aside."""
    with style.context(["default", _STYLE]):
        yield


@house_style()
def save_figure(figure: Figure, outputs: Iterable[StrPath], dpi: float = DPI) -> None:
    """Save in the format of each path's suffix. The same figure gives the same bytes."""
    dpi = min(dpi, math.sqrt(_MAX_PIXELS / math.prod(figure.get_size_inches())))
    for path in outputs:
        suffix = Path(path).suffix.lower()
        with replacing(path) as scratch:
            if suffix == ".png":
                picture = Image.fromarray(pixels_of(figure, dpi)).convert("RGB")
                picture.save(scratch, dpi=(dpi, dpi), compress_level=3)
            else:
                figure.savefig(scratch, dpi=dpi, metadata=_NO_DATES.get(suffix))


def pixels_of(figure: Figure, dpi: float = DPI) -> NDArray[np.uint8]:
    figure.set_dpi(dpi)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return np.asarray(canvas.buffer_rgba())
