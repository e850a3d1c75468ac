"""Time and memory from a clustering to its panel, on simulated peaks, each beside a peer.

Run `python benchmarks/panel.py [PEAKS]`. The logo peer, logomaker, is used if it is installed.
"""

import io
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd
import pyBigWig
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from thicweed_core.annotation.rows import save_rows
from thicweed_core.annotation.signal import measure_signal, save_signal
from thicweed_core.annotation.tracks import Track
from thicweed_core.annotation.tss import save_tss_distances
from thicweed_core.clustering.result import Cluster, Clustering
from thicweed_core.clustering.settings import Settings
from thicweed_core.motif import Motif
from thicweed_core.plots.logo import draw_logo
from thicweed_core.plots.panel import draw_panel
from thicweed_core.sequences import Sequences

CHROMOSOMES = [f"chr{number}" for number in range(1, 21)]
SPACING = 10_000  # as 300,000 peaks have in the human genome
STEP = 50  # bases per value of the track
RNG = np.random.default_rng(1)


def simulate_clustering(count: int, length: int) -> Clustering:
    places = zip(
        RNG.choice(CHROMOSOMES, count), RNG.integers(1000, length - 2000, count), strict=True
    )
    ids = [f"{chrom}:{start}-{start + 150}" for chrom, start in places]
    shares = 0.6 ** np.arange(16)
    labels = (RNG.choice(16, count, p=shares / shares.sum()) + 1) % 16
    motifs = [
        Motif(f"cluster_{n}", RNG.dirichlet([0.5] * 4, 50), int(np.sum(labels == n)))
        for n in range(1, 16)
    ]
    return Clustering(
        Sequences(ids, np.zeros(count * 150, np.uint8), np.arange(count + 1) * 150),
        Settings(window=50),
        [Cluster(n, motif, 0, 50, "motif", 0.5) for n, motif in enumerate(motifs, 1)],
        labels,
        starts=RNG.integers(0, 100, count),
        reverse=RNG.random(count) < 0.5,
        scores=RNG.random(count),
        posteriors=np.ones(count),
    )


def simulate_files(bigwig_path: Path, genes_path: Path, length: int) -> None:
    with pyBigWig.open(str(bigwig_path), "w") as bigwig, genes_path.open("w") as genes:
        bigwig.addHeader([(chrom, length) for chrom in CHROMOSOMES], maxZooms=1)
        for chrom in CHROMOSOMES:
            values = RNG.gamma(1, 1, length // STEP).round(2)
            bigwig.addEntries(chrom, 0, values=values, span=STEP, step=STEP)
            for start in RNG.integers(0, length, 2000):
                genes.write(f"{chrom}\t{start}\t{start + 1}\tgene\t0\t+\n")


def bins_by_pybigwig(path: Path, ids: list[str]) -> None:
    with pyBigWig.open(str(path)) as bigwig:
        for chrom, span in (name.split(":") for name in ids):
            start = int(span.split("-")[0])
            bigwig.stats(chrom, start - 1000, start + 1000, nBins=100, exact=True)


def logomaker_logo(axes: Axes, motif: Motif) -> None:
    import logomaker

    heights = motif.probabilities * motif.information[:, None]
    logomaker.Logo(pd.DataFrame(heights, columns=list("ACGT")), ax=axes)


def save_logos(clustering: Clustering, draw: Callable[[Axes, Motif], None]) -> None:
    figure = Figure((6, 12))
    for axes, cluster in zip(figure.subplots(15), clustering.clusters, strict=True):
        draw(axes, cluster.motif)
    figure.savefig(io.BytesIO(), format="png")


def timed(
    label: str, function: Callable[..., object], *arguments: object, **options: object
) -> float:
    start = time.process_time()
    function(*arguments, **options)
    seconds = time.process_time() - start
    print(f"{label}: {seconds:.2f} s of CPU", flush=True)
    return seconds


def main(count: int, folder: Path) -> None:
    length = count * SPACING // len(CHROMOSOMES)
    clustering = simulate_clustering(count, length)
    bigwig, genes, tss = folder / "track.bw", folder / "genes.bed", folder / "tss.tsv"
    simulate_files(bigwig, genes, length)
    kinds = ("dnase", "nucleosome", "phastcons")
    signals = [(Track(kind, kind, bigwig), folder / f"{kind}.tsv.gz") for kind in kinds]
    for track, table in signals:
        timed(f"signal, {track.kind}", save_signal, clustering, track, table)
    timed("TSS distances", save_tss_distances, clustering, genes, tss)
    timed("rows", save_rows, clustering, folder / "rows.tsv")
    outputs = [folder / "panel.png", folder / "panel.pdf"]
    timed(
        "panel",
        draw_panel,
        clustering,
        title="Simulated",
        signals=signals,
        tss=tss,
        outputs=outputs,
    )
    per_mb = 2**20 if sys.platform == "darwin" else 2**10
    print(f"peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / per_mb:.0f} MB")

    few = simulate_clustering(500, length)
    ours = timed("500 peaks binned", measure_signal, few, signals[0][0])
    peer = timed("the same by pyBigWig.stats", bins_by_pybigwig, bigwig, few.sequences.ids)
    print(f"ratio: {peer / ours:.1f}")
    ours = timed("15 logos of 50 columns", save_logos, clustering, draw_logo)
    if find_spec("logomaker"):
        peer = timed("the same by logomaker", save_logos, clustering, logomaker_logo)
        print(f"ratio: {peer / ours:.1f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(int(sys.argv[1]) if sys.argv[1:] else 300_000, Path(scratch))
