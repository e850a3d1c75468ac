"""The logos of a finder's motifs."""

from collections.abc import Sequence
from typing import Any

from matplotlib.figure import Figure

from thicweed_core.base.errors import StrPath
from thicweed_core.finders.result import Finding
from thicweed_core.finders.settings import LABELS
from thicweed_core.motifs.labels import Label
from thicweed_core.views.plots.captions import OWN_COLOUR
from thicweed_core.views.plots.logo import draw_logo
from thicweed_core.views.plots.style import FAINT, house_style, place_axes, place_text, save_figure

_MARGIN, _LABEL, _COLUMN, _HEIGHT, _PITCH = 0.2, 1.9, 0.14, 0.6, 0.88  # inches


def draw_finding(finding: Finding, names: Sequence[Label], path: StrPath) -> None:
    """Save a picture with one row per motif: its rank, sites, name and logo."""
    label, motifs = LABELS[finding.method], [found.motif for found in finding.motifs]
    widest = max((motif.width for motif in motifs), default=8)
    with house_style():
        size = (2 * _MARGIN + _LABEL + _COLUMN * widest, 2 * _MARGIN + _PITCH * len(motifs) + 0.15)
        figure = Figure(size)
        note = f"By our implementation of {label}."
        place_text(figure, _MARGIN, size[1] - 0.15, note, size=7, color=FAINT)
        if not motifs:
            place_text(figure, _MARGIN, _MARGIN, f"{label} found no significant motif.")
        for row, (motif, name) in enumerate(zip(motifs, names, strict=True)):
            top = _MARGIN + row * _PITCH
            place_text(figure, _MARGIN, top + 0.15, f"{label} {row + 1}", weight="bold", size=8.5)
            place_text(figure, _MARGIN, top + 0.3, f"{motif.sites:,} sites", size=7.5)
            options: dict[str, Any] = {
                "room": _LABEL - 0.35,
                "size": 7.5,
                "color": OWN_COLOUR if name.own else FAINT,
            }
            for line, text in enumerate([name.text, "own site" * bool(name.own)]):
                place_text(figure, _MARGIN, top + 0.44 + 0.14 * line, text, **options)
            axes = place_axes(figure, _MARGIN + _LABEL, top, _COLUMN * motif.width, _HEIGHT)
            draw_logo(axes, motif, start=1)
            axes.set(xticks=[1, *range(5, motif.width + 1, 5)], yticks=[0, 2])
            axes.set_ylabel("bits", labelpad=-3, color=FAINT, size=7)
        save_figure(figure, [path])
