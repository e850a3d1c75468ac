"""The Discussion's check: do peaks outside the canonical clusters hold the canonical motif?"""

import math
import re
from collections.abc import Sequence
from dataclasses import asdict, dataclass, fields
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from thicweed_core.annotation.naming import name_clusters
from thicweed_core.annotation.summary import percent, with_methods
from thicweed_core.base.errors import StrPath
from thicweed_core.base.motif import Motif
from thicweed_core.io.tsv import write_dicts
from thicweed_core.model.result import Clustering
from thicweed_core.motifs.database import Database
from thicweed_core.motifs.labels import motifs_of
from thicweed_core.motifs.proteins import protein_names
from thicweed_core.motifs.scanning import scan
from thicweed_core.paper.page import NOTE_HEIGHT, PAGE_WIDTH, Page
from thicweed_core.views.plots.sheet import MARGIN, NOTE, Box, Type
from thicweed_core.views.plots.style import FAINT, house_style

MAX_Q = 0.001  # the paper's
MAX_P = 0.0001  # FIMO's usual threshold, which short motifs can reach too
MOST_DRAWN = 80

_INSIDE, _OUTSIDE = "#255c99", "#d9730d"
# In inches.
_NAMES, _HEAD, _ROW, _FOOT, _GAP, _NUMBERS = 1.8, 0.55, 0.2, 0.75, 0.2, 0.9


@dataclass(frozen=True, kw_only=True)
class Check:
    """One data set's row. The shares are of the peaks inside or outside the canonical clusters."""

    dataset: str
    motif: str | None = None  # None where no known motif could be chosen
    motif_id: str | None = None
    chosen_by: str | None = None
    canonical_clusters: str | None = None
    inside: int = 0
    outside: int = 0
    inside_share_q: float = math.nan
    outside_share_q: float = math.nan
    inside_share_p: float = math.nan
    outside_share_p: float = math.nan
    chance_share_p: float = math.nan  # of random sequences as long as those outside
    best_q_value: float = math.nan
    label: str | None = None  # of the largest canonical cluster
    method: str = "refined"


def check_canonical(name: str, factor: str, clustering: Clustering, database: Database) -> Check:
    """Scan all peaks for the factor's known motif, and count hits by kind of cluster."""
    motif, chosen_by = canonical_motif(name, factor, clustering, database)
    method = clustering.settings.method
    if motif is None:
        return Check(dataset=name, outside=len(clustering.labels), method=method)
    binder = factor if factor and chosen_by == "factor" else protein_names(motif)[0]
    if clustering.factor != binder or database.record.items() - (clustering.database or {}).items():
        clustering = name_clusters(clustering, database, factor=binder)
    canonical = [cluster for cluster in clustering.clusters if cluster.own]
    numbers = [cluster.number for cluster in canonical]
    inside = np.isin(clustering.labels, numbers)
    found = scan(motif, clustering.sequences)
    places = 2 * np.maximum(clustering.sequences.lengths - motif.width + 1, 0)
    # Where a perfect site in every peak would not pass, the motif is too short to test.
    by_p = np.where(found.least_p < MAX_P, found.p_values < MAX_P, np.nan)
    least_q = found.least_p * found.places / len(inside)
    by_q = np.where(least_q < MAX_Q, found.q_values < MAX_Q, np.nan)
    return Check(
        dataset=name,
        motif=motif.name or motif.id,
        motif_id=motif.id,
        chosen_by=chosen_by,
        canonical_clusters=" ".join(map(str, numbers)) or None,
        inside=int(inside.sum()),
        outside=int((~inside).sum()),
        inside_share_q=_mean(by_q[inside]),
        outside_share_q=_mean(by_q[~inside]),
        inside_share_p=_mean(by_p[inside]),
        outside_share_p=_mean(by_p[~inside]),
        chance_share_p=_mean(1 - (1 - MAX_P) ** places[~inside]),
        best_q_value=float(np.fmin.reduce(found.q_values)),
        label=next((cluster.label for cluster in canonical if cluster.kind == "motif"), None),
        method=method,
    )


def canonical_motif(
    name: str, factor: str, clustering: Clustering, database: Database
) -> tuple[Motif | None, str]:
    """The factor's first known motif, else the largest cluster's best match."""
    if motifs := motifs_of(factor or re.split(r"[\s_]", name)[0], database):
        return motifs[0], "factor"
    largest = next((c for c in clustering.clusters if c.kind == "motif"), None)
    return (largest.match.motif if largest and largest.match else None), "largest cluster"


@house_style()
def save_checks(checks: Sequence[Check], stem: StrPath, note: str = "") -> None:
    """Write `stem`.png, .pdf and .tsv."""
    write_dicts(f"{stem}.tsv", [field.name for field in fields(Check)], list(map(asdict, checks)))
    note = with_methods(note, (check.method for check in checks))
    if len(checks) > MOST_DRAWN:
        note += f" The {MOST_DRAWN} of {len(checks):,} data sets with the highest shares outside."
        checks = sorted(checks, key=lambda c: -np.nan_to_num(c.outside_share_q))[:MOST_DRAWN]
    if any(check.chosen_by == "largest cluster" for check in checks):
        note += " * The factor has no known motif, so this is the largest cluster's best match."
    _figure(checks).finish(stem, note)


def _mean(values: np.ndarray) -> float:
    return float(values.mean()) if len(values) else math.nan


def _figure(checks: Sequence[Check]) -> Page:
    height = _ROW * len(checks)
    sheet = Page(PAGE_WIDTH, _HEAD + height + _FOOT + NOTE_HEIGHT)
    width = (PAGE_WIDTH - 2 * MARGIN - _NAMES - _GAP) / 2 - _NUMBERS
    middles = (_HEAD + _ROW * (np.arange(len(checks)) + 0.5)).tolist()
    for middle, check in zip(middles, checks, strict=True):
        star = "*" * (check.chosen_by == "largest cluster")
        name = f"{star}{check.dataset}: {check.label or check.motif or 'no known motif'}"
        sheet.write(MARGIN, middle, name, room=_NAMES - 0.1)
    for index, (test, limit) in enumerate({"q": MAX_Q, "p": MAX_P}.items()):
        left = MARGIN + _NAMES + index * (width + _NUMBERS + _GAP)
        sheet.head_part(left, 0.22, "AB"[index], f"A site with {test} < {limit}", width + _NUMBERS)
        _draw_shares(axes := sheet.chart(Box(left, _HEAD, width, height)), checks, test)
        sheet.write(right := left + width + _NUMBERS, _HEAD - 0.08, "outside", NOTE, align=1)
        for middle, check in zip(middles, checks, strict=True):
            text = "too short to test" * bool(check.motif and check.outside)
            if not math.isnan(share := getattr(check, f"outside_share_{test}")):
                text = f"{percent(share)} of {check.outside:,}"
            sheet.write(right, middle, text, Type(6.5), align=1)
    sheet.legend_below(axes)
    return sheet


def _draw_shares(axes: Axes, checks: Sequence[Check], test: str) -> None:
    rows = np.arange(len(checks))

    def mark(column: str, label: str, **look: Any) -> None:
        shares = [100 * getattr(check, f"{column}_share_{test}") for check in checks]
        axes.plot(shares, rows, linestyle="", label=label, clip_on=False, **look)

    axes.hlines(rows, 0, 100, color="#e4e4e4", linewidth=0.5)
    mark("inside", "in canonical clusters", marker="o", ms=5.5, mfc="none", color=_INSIDE)
    mark("outside", "outside them", marker="o", ms=3.5, color=_OUTSIDE)
    if test == "p":
        mark("chance", "by chance", marker="|", ms=7, color=FAINT)
    axes.set(xlim=(0, 100), ylim=(len(checks) - 0.5, -0.5), yticks=[], xlabel="Peaks (%)")
    axes.spines["left"].set_visible(False)
