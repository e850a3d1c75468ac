"""A page of text, shapes and images, placed in inches from its top left corner.

A panel has over a hundred small plots. As matplotlib's Axes, their ticks and spines take many times
longer than what they show, so a sheet hands its marks straight to the renderer.
"""

import math
from collections.abc import Iterable, Mapping
from functools import cache, cached_property
from io import BytesIO
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_svg import RendererSVG
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D
from numpy.typing import ArrayLike, NDArray
from PIL.Image import frombuffer

from thicweed_core.base.errors import StrPath
from thicweed_core.io.files import replacing
from thicweed_core.views.plots.fonts import printable
from thicweed_core.views.plots.style import FAINT, INK, house_style

POINT = 1 / 72  # inches
TICK = 2 * POINT
MARGIN = 0.2
LINE = 0.14
DPI = 200

_MAX_PIXELS = 50e6
_NO_DATES: dict[str, dict[str, None]] = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}}


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def middle(self) -> float:
        return self.left + self.width / 2

    @property
    def bottom(self) -> float:
        return self.top + self.height

    @property
    def corners(self) -> list[tuple[float, float]]:
        left, top, right, bottom = self.left, self.top, self.right, self.bottom
        return [(left, top), (right, top), (right, bottom), (left, bottom)]


class Type(NamedTuple):
    size: float = 7  # points
    colour: str = INK
    weight: str = "normal"

    def width(self, text: str) -> float:
        return _points_wide(text, self.weight) * self.size * POINT

    def wrap(self, text: str, room: float) -> list[str]:
        """Lines of whole words, each within `room` unless one word is wider."""
        lines: list[str] = []
        left, space = 0.0, _SPACE * self.size * POINT
        for word in text.split():
            if (left := left - space - self.width(word)) >= 0:
                lines[-1] += f" {word}"
            else:
                lines.append(word)
                left = room - self.width(word)
        return lines


class Pen(NamedTuple):
    colour: str = FAINT
    width: float = 0.5  # points
    dashes: tuple[float, float] | None = None  # points on and off


class Words(NamedTuple):
    text: str
    box: Box  # of its capitals
    type: Type
    upright: bool  # read from the bottom up


class Shape(NamedTuple):
    path: Path
    fill: Any
    pen: Pen | None


class Image(NamedTuple):
    pixels: NDArray[np.uint8]
    box: Box


Phrase = tuple[str, Type]

PLAIN, NOTE, RULE = Type(), Type(7, FAINT), Pen()
_UPRIGHT: dict[str, Any] = {"style": "normal", "variant": "normal", "stretch": "normal"}
_CAPITAL, _SPACE = 0.73, 0.42  # a capital's height and the gap between words, in type sizes


class Picture(Figure):
    def _repr_png_(self) -> bytes:
        """A notebook shows this, though pyplot was never imported."""
        self.savefig(data := BytesIO(), format="png", dpi=DPI * 3 // 4)
        return data.getvalue()


class Sheet(Artist):
    """Its size can be set last. Images lie under shapes, and shapes under words.

    No type on it is set below `smallest` points.
    """

    def __init__(
        self, width: float = 0, height: float = 0, *, margin: float = MARGIN, smallest: float = 5
    ) -> None:
        super().__init__()
        self.width, self.height, self.margin, self.smallest = width, height, margin, smallest
        self.words: list[Words] = []
        self.shapes: list[Shape] = []
        self.images: list[Image] = []

    @property
    def room(self) -> float:
        """The width between the margins."""
        return self.width - 2 * self.margin

    def write(
        self,
        x: float,
        y: float,
        text: str,
        type: Type = PLAIN,
        *,
        align: float = 0,
        room: float = np.inf,
        upright: bool = False,
    ) -> None:
        """Write a line centred on `y`, with the share `align` of it before `x`.

        The type shrinks until the line fits its `room`, and then the line is cut short. An upright
        line is centred both ways.
        """
        if not (text := " ".join(text.split())):
            return
        size = type.size * min(room / max(type.width(text), POINT), 1)
        type = type._replace(size=max(size, self.smallest))
        while type.size > size and type.width(text) > room and len(text) > 2:
            text = text[:-2] + "…"
        width, height = type.width(text), _CAPITAL * type.size * POINT
        box = Box(x - align * width, y - height / 2, width, height)
        if upright:
            box = Box(x - height / 2, y - width / 2, height, width)
        self.words.append(Words(text, box, type, upright))

    def write_paragraph(self, top: float, text: str, type: Type = NOTE) -> float:
        pitch = type.size / 50
        for line in type.wrap(text, self.room):
            self.write(self.margin, top + pitch / 2, line, type, room=self.room)
            top += pitch
        return top

    def write_across(
        self, top: float, phrases: Iterable[Phrase], left: float = 0, room: float = 0
    ) -> float:
        """Write phrases in a row, by default between the margins. Returns where they end."""
        used, left, room = 0.0, left or self.margin, room or self.room
        for phrase, type in phrases:
            for line in type.wrap(phrase, room):
                if used and used + type.width(line) > room:
                    top, used = top + LINE, 0.0
                self.write(left + used, top + LINE / 2, line, type, room=room)
                used += type.width(line) + 0.1
        return top + LINE

    def write_key(self, top: float, keys: Mapping[str, Pen]) -> float:
        """A stroke of each pen before its words. Returns where they end."""
        left, y = self.margin, top + 0.05
        for text, pen in keys.items():
            if left + 0.27 + PLAIN.width(text) > self.width - self.margin:
                left, y = self.margin, y + LINE
            self.line([(left, y), (left + 0.2, y)], pen)
            self.write(left + 0.27, y, text)
            left += 0.47 + PLAIN.width(text)
        return y + LINE

    def line(self, points: ArrayLike, pen: Pen = RULE) -> None:
        """A point with a NaN leaves a gap."""
        self.shapes.append(Shape(Path(points), None, pen))

    def polygon(self, points: ArrayLike, fill: Any = None, pen: Pen | None = None) -> None:
        corners = np.asarray(points)
        self.shapes.append(Shape(Path(np.vstack([corners, corners[:1]]), closed=True), fill, pen))

    def paint(self, pixels: NDArray[np.uint8], box: Box) -> None:
        """Stretch RGBA pixels, which run from the top down, over the box."""
        self.images.append(Image(pixels, box))

    @cached_property
    def picture(self) -> Picture:
        """The figure that shows it. Its size must be set by now."""
        picture = Picture((self.width, self.height))
        picture.add_artist(self)
        return picture

    def chart(self, box: Box) -> Axes:
        """Axes for matplotlib or seaborn to draw in, within `house_style`."""
        left, bottom = box.left / self.width, 1 - box.bottom / self.height
        width, height = box.width / self.width, box.height / self.height
        return self.picture.add_axes((left, bottom, width, height))

    @house_style()
    def save(self, outputs: Iterable[StrPath], dpi: float = DPI) -> None:
        """Save in the format of each path's suffix. The same sheet gives the same bytes."""
        dpi = min(dpi, math.sqrt(_MAX_PIXELS / (self.width * self.height)))
        for path in outputs:
            with replacing(path) as scratch:
                if (suffix := scratch.suffix.lower()) == ".png":
                    self.picture.set_dpi(dpi)
                    pixels, size = FigureCanvasAgg(self.picture).print_to_buffer()
                    image = frombuffer("RGBA", size, pixels).convert("RGB")
                    image.save(scratch, dpi=(dpi, dpi), compress_level=2)
                else:
                    self.picture.savefig(scratch, dpi=dpi, metadata=_NO_DATES.get(suffix))

    def draw(self, renderer: RendererBase) -> None:
        dots = np.asarray(renderer.points_to_pixels(72)).item()
        to_dots = Affine2D().translate(0, -self.height).scale(dots, -dots)
        for pixels, box in self.images:
            _draw_image(renderer, pixels, to_dots.transform(box.corners))
        for shape in self.shapes:
            _draw_shape(renderer, shape, to_dots)
        for text, box, type, upright in self.words:
            context, (shown, font) = renderer.new_gc(), _set(text, type.weight)
            context.set_foreground(type.colour)
            (font := font.copy()).set_size(type.size)
            if isinstance(renderer, RendererSVG):  # which names fonts that its reader may lack
                font.set_family([*font.get_family(), "sans-serif"])
            x, y = dots * (box.right if upright else box.left), dots * (self.height - box.bottom)
            y = renderer.get_canvas_width_height()[1] - y if renderer.flipy() else y
            renderer.draw_text(context, x, y, shown, font, 90 * upright)
            context.restore()


class Plot:
    """A box of a sheet, with the data's limits from left to right and from bottom to top."""

    def __init__(self, sheet: Sheet, box: Box, x: tuple[float, float], y: tuple[float, float]):
        self.sheet, self.box, self.x, self.y = sheet, box, x, y

    def at(self, x: ArrayLike, y: ArrayLike) -> NDArray[np.float64]:
        across = np.subtract(x, self.x[0]) / (self.x[1] - self.x[0])
        up = np.subtract(y, self.y[0]) / (self.y[1] - self.y[0])
        left, top = self.box.left + self.box.width * across, self.box.bottom - self.box.height * up
        return np.stack(np.broadcast_arrays(left, top), axis=-1)

    def area(self, x: NDArray, y: NDArray, fill: Any, floor: ArrayLike = 0) -> None:
        """Fill between the curve and its `floor`, but not where it is NaN."""
        above, below = self.at(x, y), self.at(x, floor)
        for run in np.split(np.arange(len(x)), np.flatnonzero(np.diff(np.isnan(y))) + 1):
            if not np.isnan(y[run[0]]):
                self.sheet.polygon(np.vstack([above[run], below[run[::-1]]]), fill)

    def x_axis(self, ticks: dict[float, str]) -> None:
        bottom = self.box.bottom
        self.sheet.line([(self.box.left, bottom), (self.box.right, bottom)])
        for x, label in zip(self.at(list(ticks), 0)[:, 0], ticks.values(), strict=True):
            self.sheet.line([(x, bottom), (x, bottom + TICK)])
            self.sheet.write(x, bottom + 0.1, label, align=0.5)

    def y_axis(self, ticks: dict[float, str], type: Type = PLAIN) -> None:
        left = self.box.left
        self.sheet.line([(left, self.box.top), (left, self.box.bottom)])
        for y, label in zip(self.at(0, list(ticks))[:, 1], ticks.values(), strict=True):
            self.sheet.line([(left, y), (left - TICK, y)])
            self.sheet.write(left - 0.05, y, label, type, align=1)


def _draw_shape(renderer: RendererBase, shape: Shape, to_dots: Affine2D) -> None:
    context = renderer.new_gc()
    context.set_linewidth(shape.pen.width if shape.pen else 0)
    if shape.pen:
        context.set_foreground(shape.pen.colour)
        context.set_dashes(0, shape.pen.dashes)
    renderer.draw_path(context, shape.path, to_dots, shape.fill and to_rgba(shape.fill))
    context.restore()


def _draw_image(renderer: RendererBase, pixels: NDArray[np.uint8], corners: NDArray) -> None:
    """Cells stay sharp: a PDF gets them as they are, and a PNG the nearest for each of its dots."""
    context, low, high = renderer.new_gc(), corners.min(axis=0), corners.max(axis=0)
    if renderer.option_scale_image():
        renderer.draw_image(context, low[0], low[1], pixels[::-1], Affine2D().scale(*high - low))
    else:
        across, down = (
            ((np.arange(dots) + 0.5) * cells / dots).astype(int)
            for dots, cells in zip(high.round() - low.round(), pixels.shape[1::-1], strict=True)
        )
        x, y = low.round()
        renderer.draw_image(context, x, y, pixels[::-1].take(across, 1).take(down, 0))
    context.restore()


@cache
def _set(text: str, weight: str) -> tuple[str, FontProperties]:
    shown, families = printable(text)
    if len(families) > 1:  # another script's font may have no bold
        weight = "normal"
    return shown, FontProperties(family=families, size=1, weight=weight, **_UPRIGHT)


@cache
def _points_wide(text: str, weight: str) -> float:
    """At a size of one point."""
    return text_to_path.get_text_width_height_descent(*_set(text, weight), ismath=False)[0]
