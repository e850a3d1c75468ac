"""Enrichment against false discovery rate, a line for each finder."""

from collections.abc import Sequence
from itertools import cycle

import numpy as np
import seaborn
from matplotlib.axes import Axes

from thicweed_core.annotation.summary import METHOD_NAMES, METHOD_WORDS
from thicweed_core.base.errors import StrPath
from thicweed_core.finders.enrichment import LEVELS, SCOPES, Enrichment
from thicweed_core.finders.settings import LABELS, OWN_LABEL
from thicweed_core.views.plots.fonts import printable
from thicweed_core.views.plots.sheet import Box, Sheet, Type
from thicweed_core.views.plots.style import INK, house_style

_OURS = {OWN_LABEL: INK, "POSMO": "#0072b2", "HMS": "#d55e00", "FCmotif": "#009e73"}
_OTHERS = ("#cc79a7", "#e69f00", "#56b4e9", "#7a5195", "#8c6d31", "#999999")
_MARKERS = "osD^vP<X>"
_TITLES = {"first": "First motif", "all": "All motifs"}
_LEFT, _WIDTH, _GAP, _TOP, _HEIGHT, _LINE = 0.7, 2.7, 0.55, 0.65, 2.1, 0.16  # inches


def draw_enrichment(
    results: Sequence[Enrichment], title: str, path: StrPath, *, method: str = "refined"
) -> None:
    """`method` is the one that made the clusters."""
    names, others = list(dict.fromkeys(one.finder for one in results)), cycle(_OTHERS)
    looks = {
        name: {"color": _OURS.get(name) or next(others), "marker": marker}
        for name, marker in zip(names, cycle(_MARKERS))
    }
    shown = {name: METHOD_NAMES[method] if name == OWN_LABEL else name for name in names}
    highest = max(np.max(o.chi_squares.mean(axis=0) + o.chi_squares.std(axis=0)) for o in results)
    foot = _TOP + _HEIGHT + 0.55 + _LINE * len(names)
    sheet = Sheet(_LEFT + 2 * _WIDTH + _GAP + 0.2, foot + 0.55)
    sheet.write(sheet.margin, 0.22, title, Type(9.5, weight="bold"), room=sheet.room)
    with house_style():
        for column, scope in enumerate(SCOPES):
            axes = sheet.chart(Box(_LEFT + column * (_WIDTH + _GAP), _TOP, _WIDTH, _HEIGHT))
            axes.set_title(_TITLES[scope], size=8.5, loc="left")
            for one in (one for one in results if one.scope == scope):
                _draw_curve(axes, one, shown[one.finder], looks[one.finder])
            axes.set(xlim=(0, 1.03 * LEVELS[-1]), ylim=(0, 1.05 * max(highest, 1)))
            axes.set(xticks=np.arange(5) / 20, xlabel="Empirical false discovery rate")
            axes.set_ylabel("" if column else "Enrichment (chi-square)")
            font = {"family": list(printable(" ".join(names))[1]), "size": 7.5}
            axes.legend(loc="upper left", bbox_to_anchor=(-0.03, -0.19), frameon=False, prop=font)
    repeats, ours = len(results[0].areas), [name for name in names if name in LABELS.values()]
    notes = [
        f"Left-out peaks against their shuffles; splits into halves: {repeats}.",
        "Bands are standard errors." * (repeats > 1),
        f"Black: the cores of clusters by {METHOD_WORDS[method]}." * (OWN_LABEL in names),
        f"{', '.join(ours)}: our implementations of their papers." * bool(ours),
    ]
    if not all(one.left_out for one in results):
        notes.append("Dashed: an outside file, whose motifs may have seen the test peaks.")
    sheet.write_paragraph(foot, " ".join(notes))
    sheet.save([path])


def _draw_curve(axes: Axes, one: Enrichment, name: str, look: dict) -> None:
    seaborn.lineplot(
        x=np.tile(LEVELS, len(one.chi_squares)),
        y=one.chi_squares.ravel(),
        errorbar="se",
        err_kws={"alpha": 0.13, "linewidth": 0},
        ax=axes,
        label=f" {printable(name)[0]}: area {one.areas.mean():,.1f}",  # a leading _ would hide it
        linestyle="-" if one.left_out else "--",
        clip_on=False,
        **look,
    )
