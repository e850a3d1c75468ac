"""Figure 2: how well each method recovers the motifs of simulated sequences."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from thicweed_core.annotation.summary import counted
from thicweed_core.base.errors import StrPath
from thicweed_core.base.motif import Motif
from thicweed_core.base.parallel import Workers
from thicweed_core.base.statistics import adjusted_rand
from thicweed_core.io.tsv import columns_of, write_tsv
from thicweed_core.model.api import cluster
from thicweed_core.model.settings import METHODS
from thicweed_core.paper.logo_columns import LOGO_PITCH
from thicweed_core.paper.page import LINES, NOTE_HEIGHT, PAGE_WIDTH, Page
from thicweed_core.paper.streme import ABSENT, run_streme
from thicweed_core.sequences.simulated import Simulation, dirichlet_motif, paper_benchmark
from thicweed_core.views.plots.logo import put_named_logo
from thicweed_core.views.plots.sheet import MARGIN, Box
from thicweed_core.views.plots.style import house_style

_COLUMNS = ("sequences", "c", "file", "motifs", "method", "ari")
_EXAMPLE_DIRICHLETS, _EXAMPLE_CORE, _EXAMPLE_WIDTH = (0.1, 0.3, 0.5), 6, 20
# In inches.
_EXAMPLES, _PART, _AXIS, _TOP, _PLOT = 1.7, 2.55, 0.5, 0.45, 2.0


def save_scores(
    path: StrPath,
    count: int,
    dirichlet: float,
    *,
    files: int,
    seed: int = 1,
    streme: str | None = None,
    threads: int = 1,
) -> None:
    """Write each method's adjusted Rand index on each file of one point of the benchmark."""

    def rows_of(number: int) -> list[tuple]:
        simulation = paper_benchmark(count, dirichlet, number, seed)
        about = (count, dirichlet, number + 1, len(simulation.motifs))
        return [(*about, *scored) for scored in score_methods(simulation, seed, streme).items()]

    with Workers(threads) as workers:
        rows = [row for rows in workers.map(rows_of, range(files)) for row in rows]
    write_tsv(path, columns_of(_COLUMNS, rows))


def score_methods(simulation: Simulation, seed: int, streme: str | None) -> dict[str, float]:
    """STREME is told the number of motifs, and its motifs label sequences as the oracle's do."""
    sequences = simulation.sequences
    labels = {method: cluster(sequences, method=method, seed=seed).labels for method in METHODS}
    if streme:
        found = [m.probabilities for m in run_streme(streme, sequences, len(simulation.motifs))]
        nothing = np.zeros_like(simulation.truth)
        labels["STREME"] = replace(simulation, motifs=found).oracle() if found else nothing
    labels["oracle"] = simulation.oracle()
    return {name: adjusted_rand(simulation.truth, each) for name, each in labels.items()}


@house_style()
def save_accuracy(tables: Iterable[StrPath], stem: StrPath, seed: int = 1) -> None:
    """Write `stem`.png, .pdf and .tsv, from the `tables` of `save_scores`."""
    scores = pd.concat(map(pd.read_table, tables)).groupby(["sequences", "c", "method"])["ari"]
    points = scores.agg(files="size", mean_ari="mean", standard_error="sem").reset_index()
    write_tsv(f"{stem}.tsv", points.to_dict("list"))
    parts = points.groupby("sequences")
    sheet = Page(PAGE_WIDTH + _PART * (len(parts) - 2), _TOP + _PLOT + 0.65 + NOTE_HEIGHT)
    _draw_examples(sheet, seed)
    for index, (count, own) in enumerate(parts):
        left = MARGIN + _EXAMPLES + index * _PART
        sheet.head_part(left, 0.22, chr(ord("B") + index), f"{count:,} sequences a file", _PART)
        _draw_curves(sheet.chart(Box(left + _AXIS, _TOP, _PART - _AXIS - 0.1, _PLOT)), own)
    sheet.legend_below(sheet.picture.axes[-1])
    note = f"Simulated data. Means and standard errors of {counted(points['files'][0], 'file')}."
    sheet.finish(stem, note if "STREME" in set(points["method"]) else f"{note} {ABSENT}")


def _draw_examples(sheet: Page, seed: int) -> None:
    sheet.head_part(MARGIN, 0.22, "A", "Example motifs", _EXAMPLES)
    for row, dirichlet in enumerate(_EXAMPLE_DIRICHLETS):
        rng = np.random.default_rng(seed)
        motif = Motif("", dirichlet_motif(rng, dirichlet, _EXAMPLE_CORE, _EXAMPLE_WIDTH), 1)
        box = Box(MARGIN, _TOP + row * (_PLOT - LOGO_PITCH + 0.04) / 2, _EXAMPLES - 0.2, LOGO_PITCH)
        put_named_logo(sheet, box, motif, f"c = {dirichlet}")


def _draw_curves(axes: Axes, points: pd.DataFrame) -> None:
    for method, look in LINES.items():
        if len(own := points[points["method"] == method]):
            x, y, error = own["c"], own["mean_ari"], own["standard_error"]
            axes.errorbar(x, y, error, color=look["color"], fmt="none", lw=0.6, capsize=1.5)
            axes.plot(x, y, **look)
    axes.set(xticks=points["c"].unique(), ylim=(-0.04, 1.02))
    axes.set(xlabel="c (lower gives sharper motifs)", ylabel="Adjusted Rand index")
