"""Figure 3: running time against the size of the input, and against the clusters found."""

import resource
import time
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from thicweed_core.annotation.summary import counted
from thicweed_core.base.errors import StrPath
from thicweed_core.base.sequences import Sequences
from thicweed_core.io.fasta import read_fasta
from thicweed_core.io.tsv import write_dicts
from thicweed_core.model.api import cluster
from thicweed_core.model.settings import METHODS
from thicweed_core.paper.page import LINES, NOTE_HEIGHT, PAGE_WIDTH, Page
from thicweed_core.paper.streme import ABSENT, run_streme
from thicweed_core.pipeline.project.benchmark_sizes import BenchmarkSize
from thicweed_core.sequences.simulated import dirichlet_motif, planted, uniform_noise
from thicweed_core.views.plots.sheet import MARGIN, Box
from thicweed_core.views.plots.style import house_style

SIMULATED_COUNTS = (200, 400, 600, 800, 1000)

_COLUMNS = ("part", "dataset", "sequences", "length", "method", "clusters", "cpu_seconds")
_STREME_MOTIFS = 2
_UNLIMITED = {"max_clusters": 1000}
# In inches.
_AXIS, _TOP, _PLOT = 0.5, 0.45, 1.8
_PART = (PAGE_WIDTH - 2 * MARGIN) / 3

Row = Mapping[str, Any]


def time_methods(
    sampled: tuple[str, StrPath],
    datasets: Mapping[str, StrPath],
    size: BenchmarkSize,
    settings: Mapping[str, Any],
    streme: str | None = None,
) -> list[Row]:
    """Time simulated sequences (A), samples of one FASTA file (B), and a sample of each (C).

    `settings` are those of `cluster`, and apply to B and C.
    """
    rng = np.random.default_rng(settings["seed"])
    settings = {**settings, "stability": 0}
    for method in METHODS:  # loading the kernels is no part of any timing
        cluster(_simulated(rng, SIMULATED_COUNTS[-1], 100), method=method)
    rows: list[Row] = []
    for count in SIMULATED_COUNTS:
        sequences = _simulated(np.random.default_rng(settings["seed"]), count, size.timed_length)
        rows += _timings("A", "simulated", sequences, {"seed": settings["seed"]}, streme)
    name, peaks = sampled[0], read_fasta(sampled[1])
    most = min(size.timed_peaks, len(peaks))
    for count in sorted({max(most * fifths // 5, 1) for fifths in range(1, 6)}):
        rows += _timings("B", name, _sample(rng, peaks, count), settings, streme)
    for name, sample in _equal_samples(rng, datasets, size):
        rows += _timings("C", name, sample, settings | _UNLIMITED, None)
    return rows


@house_style()
def save_timings(rows: Sequence[Row], stem: StrPath, origin: str = "") -> None:
    """Write `stem`.png, .pdf and .tsv. `origin` says where the peaks of B and C come from."""
    write_dicts(f"{stem}.tsv", _COLUMNS, rows)
    parts = {part: [row for row in rows if row["part"] == part] for part in "ABC"}
    datasets = counted(len({row["dataset"] for row in parts["C"]}), "data set")
    titles = {
        "A": f"Simulated, {parts['A'][0]['length']:,} bp each",
        "B": parts["B"][0]["dataset"],
        "C": f"{datasets}, {parts['C'][0]['sequences']:,} peaks each",
    }
    notes = ["One thread, without start-up.", f"B and C: {origin}" * bool(origin)]
    notes.append(ABSENT * all(row["method"] != "STREME" for row in rows))
    sheet = Page(PAGE_WIDTH, _TOP + _PLOT + 0.65 + NOTE_HEIGHT)
    for index, (part, own) in enumerate(parts.items()):
        left = MARGIN + index * _PART
        sheet.head_part(left, 0.22, part, titles[part], _PART - 0.1)
        axes = sheet.chart(Box(left + _AXIS, _TOP, _PART - _AXIS - 0.15, _PLOT))
        _draw_times(axes, own, "clusters" if part == "C" else "sequences")
    sheet.legend_below(sheet.picture.axes[0])
    sheet.finish(stem, " ".join(notes))


def _simulated(rng: np.random.Generator, count: int, length: int) -> Sequences:
    """The paper's input: two motifs of width 10 with c = 0.2, in the ratio 60:40."""
    motifs = [dirichlet_motif(rng, 0.2, 10, 10) for _ in range(2)]
    return planted(rng, uniform_noise(rng, count, length), motifs, [0.6, 0.4]).sequences


def _sample(rng: np.random.Generator, sequences: Sequences, count: int) -> Sequences:
    return sequences.take(np.sort(rng.permutation(len(sequences))[:count]))


def _equal_samples(
    rng: np.random.Generator, datasets: Mapping[str, StrPath], size: BenchmarkSize
) -> Iterator[tuple[str, Sequences]]:
    """As many peaks as three quarters of the data sets can give. The others are left out."""
    counts = {name: len(read_fasta(path)) for name, path in datasets.items()}
    count = min(sorted(counts.values())[len(counts) // 4], size.peaks_per_dataset)
    for name in (name for name in datasets if counts[name] >= count):
        yield name, _sample(rng, read_fasta(datasets[name]), count)


def _timings(
    part: str, dataset: str, sequences: Sequences, settings: Mapping[str, Any], streme: str | None
) -> Iterator[Row]:
    about = (part, dataset, len(sequences), round(np.median(sequences.lengths)))
    for method in (*METHODS, "STREME") if streme else METHODS:
        start = _cpu_seconds()
        if streme and method == "STREME":
            found = len(run_streme(streme, sequences, _STREME_MOTIFS))
        else:
            found = len(cluster(sequences, **{**settings, "method": method}).clusters)
        yield dict(zip(_COLUMNS, (*about, method, found, _cpu_seconds() - start), strict=True))


def _cpu_seconds() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def _draw_times(axes: Axes, rows: Sequence[Row], against: str) -> None:
    line: dict[str, Any] = {} if against == "sequences" else {"linewidth": 0, "alpha": 0.75}
    for method, look in LINES.items():
        if own := [(row[against], row["cpu_seconds"]) for row in rows if row["method"] == method]:
            axes.plot(*np.transpose(own), **look | line)
    label = "Sequences" if against == "sequences" else "Clusters found"
    axes.set(yscale="log", xlabel=label, ylabel="CPU seconds")
    seconds = np.log10([max(row["cpu_seconds"], 1e-4) for row in rows])
    axes.set_ylim(10 ** np.floor(seconds.min() - 0.05), 10 ** np.ceil(seconds.max() + 0.05))
    axes.set_xlim(0, 1.05 * max(row[against] for row in rows) + 0.5)
    axes.locator_params("x", nbins=5, steps=[1, 2, 5, 10], integer=True)
    axes.yaxis.set_major_formatter("{x:g}")
    axes.tick_params(which="minor", length=1, width=0.4, labelleft=False)
