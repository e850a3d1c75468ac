"""Enrichment against false discovery rate, a line for each finder."""

from collections.abc import Sequence
from itertools import cycle

import numpy as np
import seaborn
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from thicweed_core.annotation.summary import METHOD_NAMES, METHOD_WORDS
from thicweed_core.base.errors import StrPath
from thicweed_core.finders.enrichment import LEVELS, SCOPES, Enrichment
from thicweed_core.finders.settings import LABELS, OWN_LABEL
from thicweed_core.views.plots.style import (
    FAINT,
    INK,
    house_style,
    place_axes,
    place_text,
    save_figure,
)

_OURS = dict(
    zip([OWN_LABEL, *LABELS.values()], [INK, "#0072b2", "#d55e00", "#009e73"], strict=True)
)
_OTHERS = ("#cc79a7", "#e69f00", "#56b4e9", "#7a5195", "#8c6d31", "#999999")
_MARKERS = "osD^vP<X>"
_TITLES = {"first": "First motif", "all": "All motifs"}
_LEFT, _WIDTH, _GAP, _TOP, _HEIGHT, _LINE = 0.7, 2.7, 0.55, 0.65, 2.1, 0.17  # inches


def draw_enrichment(
    results: Sequence[Enrichment], title: str, path: StrPath, *, method: str = "refined"
) -> None:
    """`method` is the one that made the clusters."""
    names, others = list(dict.fromkeys(one.finder for one in results)), cycle(_OTHERS)
    styles = {
        name: {"color": _OURS.get(name) or next(others), "marker": marker}
        for name, marker in zip(names, cycle(_MARKERS))
    }
    repeats = len(results[0].areas)
    notes = [f"Left-out peaks against their shuffles; splits into halves: {repeats}."]
    notes[0] += " Bands are standard errors." * (repeats > 1)
    shown = {OWN_LABEL: METHOD_NAMES[method]}
    if OWN_LABEL in names:
        notes.append(f"Black: the cores of clusters by {METHOD_WORDS[method]}.")
    if finders := [name for name in names if name in LABELS.values()]:
        notes.append(f"{', '.join(finders)}: our implementations of their papers.")
    if not all(one.left_out for one in results):
        notes.append(
            "Dashed: an outside file. Its motifs may have been found on the test peaks too."
        )
    key = _TOP + _HEIGHT + 0.6
    foot, width = key + _LINE * (len(names) + 1), _LEFT + 2 * _WIDTH + _GAP + 0.2
    highest = max(np.max(o.chi_squares.mean(axis=0) + o.chi_squares.std(axis=0)) for o in results)
    with house_style():
        figure = Figure((width, foot + _LINE * len(notes) + 0.15))
        place_text(figure, _LEFT, 0.22, title, weight="bold", size=9.5, room=width - _LEFT - 0.2)
        for column, scope in enumerate(SCOPES):
            left = _LEFT + column * (_WIDTH + _GAP)
            axes = place_axes(figure, left, _TOP, _WIDTH, _HEIGHT)
            axes.set_title(_TITLES[scope], size=8.5, loc="left")
            place_text(figure, left + _WIDTH, key, "area", ha="right", color=FAINT, size=7.5)
            for row, one in enumerate((one for one in results if one.scope == scope), 1):
                _draw_curve(axes, one, styles[one.finder])
                _draw_key(
                    figure,
                    left,
                    key + row * _LINE,
                    one,
                    styles[one.finder],
                    shown.get(one.finder, one.finder),
                )
            axes.set(xlim=(0, 1.03 * LEVELS[-1]), ylim=(0, 1.05 * max(highest, 1)))
            axes.set(xticks=np.arange(5) / 20, xlabel="Empirical false discovery rate")
            axes.set_ylabel("" if column else "Enrichment (chi-square)")
        for row, note in enumerate(notes):
            place_text(figure, _LEFT, foot + 0.08 + row * _LINE, note, size=7, color=FAINT)
        save_figure(figure, [path])


def _line(one: Enrichment, style: dict) -> dict:
    return style | {"linestyle": "-" if one.left_out else "--", "linewidth": 1.1, "markersize": 2.6}


def _draw_curve(axes: Axes, one: Enrichment, style: dict) -> None:
    seaborn.lineplot(
        x=np.tile(LEVELS, len(one.chi_squares)),
        y=one.chi_squares.ravel(),
        errorbar="se",
        err_kws={"alpha": 0.13, "linewidth": 0},
        ax=axes,
        markeredgewidth=0,
        clip_on=False,
        **_line(one, style),
    )


def _draw_key(
    figure: Figure, left: float, middle: float, one: Enrichment, style: dict, name: str
) -> None:
    across, down = figure.get_size_inches()
    x, y = (left + np.array([0, 0.16, 0.32])) / across, [1 - middle / down] * 3
    figure.add_artist(Line2D(x, y, markevery=[1], **_line(one, style)))
    place_text(figure, left + 0.4, middle, name, size=7.5, room=_WIDTH - 1)
    place_text(figure, left + _WIDTH, middle, f"{one.areas.mean():,.1f}", ha="right", size=7.5)
