"""Time and memory from a simulated peak file to its panel, each beside a peer.

Run `python benchmarks/panel.py [PEAKS]`. It needs 4 GB of temporary disk. The peers bedtools and
logomaker are used if they are installed.
"""

import io
import logging
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd
import pyBigWig
from matplotlib.figure import Figure

from thicweed_core.annotation.digest import digest_of, save_rows
from thicweed_core.annotation.signal import measure_signal, save_signal
from thicweed_core.annotation.signal_table import read_signal
from thicweed_core.annotation.tracks import Track
from thicweed_core.annotation.tss import save_tss_distances
from thicweed_core.base.motif import Motif
from thicweed_core.base.sequences import Sequences
from thicweed_core.io.fasta import read_fasta
from thicweed_core.model.result import Cluster, Clustering
from thicweed_core.model.settings import Settings
from thicweed_core.sequences.flanks import save_flanks
from thicweed_core.sequences.index import open_genome
from thicweed_core.sequences.settings import FlankSettings
from thicweed_core.views.plots.logo import mark_bits, put_logo
from thicweed_core.views.plots.panel import Shown, panel_sheet
from thicweed_core.views.plots.sheet import Box, Sheet

CHROMOSOMES = [f"chr{number}" for number in range(1, 101)]
SPACING = 10_000  # as 300,000 peaks have in the human genome
LINE = 10_000  # bases per line of the genome
RNG = np.random.default_rng(1)


def simulate_sequences(count: int, chromosomes: list[str], length: int) -> Sequences:
    starts = RNG.integers(1000, length - 2000, count)
    places = zip(RNG.choice(chromosomes, count), starts, strict=True)
    ids = [f"{chrom}:{start}-{start + 150}" for chrom, start in places]
    return Sequences(ids, np.zeros(count * 150, np.uint8), np.arange(count + 1) * 150)


def simulate_clustering(sequences: Sequences) -> Clustering:
    count = len(sequences)
    shares = 0.6 ** np.arange(16)
    labels = (RNG.choice(16, count, p=shares / shares.sum()) + 1) % 16
    motifs = [
        Motif(f"cluster_{n}", RNG.dirichlet([0.5] * 4, 50), int(np.sum(labels == n)))
        for n in range(1, 16)
    ]
    return Clustering(
        sequences,
        Settings(window=50),
        [Cluster(n, motif, 0, 50, "motif", 0.5) for n, motif in enumerate(motifs, 1)],
        labels,
        starts=RNG.integers(0, 100, count),
        reverse=RNG.random(count) < 0.5,
        scores=RNG.random(count),
        posteriors=np.ones(count),
    )


def simulate_genome(genome: Path, genes: Path, length: int) -> None:
    """Every chromosome has the same bases, half of them in lower case."""
    lines = np.frombuffer(b"ACGT", np.uint8)[RNG.integers(0, 4, (length // LINE, LINE), np.uint8)]
    lines[:, np.arange(LINE) // 500 % 2 == 1] += ord("a") - ord("A")
    text = b"\n".join(map(bytes, lines))
    with genome.open("wb") as fasta, genes.open("w") as bed:
        for chrom in CHROMOSOMES:
            fasta.write(b">%s\n%s\n" % (chrom.encode(), text))
            for start in RNG.integers(0, length, 400):
                bed.write(f"{chrom}\t{start}\t{start + 1}\tgene\t0\t+\n")


def simulate_peaks(path: Path, count: int, length: int) -> None:
    starts = RNG.integers(5000, length - 6000, count)
    with path.open("w") as out:
        for chrom, start in zip(RNG.choice(CHROMOSOMES, count), starts, strict=True):
            out.write(f"{chrom}\t{start}\t{start + 150}\t.\t0\t.\t7.5\t-1\t2\t75\n")


def simulate_track(path: Path, chromosomes: list[str], length: int, step: int) -> None:
    with pyBigWig.open(str(path), "w") as bigwig:
        bigwig.addHeader([(chrom, length) for chrom in chromosomes], maxZooms=1)
        for chrom in chromosomes:
            for start in range(0, length, 1_000_000):
                values = RNG.gamma(1, 1, min(1_000_000, length - start) // step).round(2)
                bigwig.addEntries(chrom, start, values=values, span=step, step=step)


def bins_by_pybigwig(path: Path, ids: list[str]) -> None:
    with pyBigWig.open(str(path)) as bigwig:
        for chrom, span in (name.split(":") for name in ids):
            start = int(span.split("-")[0])
            bigwig.stats(chrom, start - 1000, start + 1000, nBins=100, exact=True)


def our_logos(clustering: Clustering) -> None:
    sheet = Sheet(6, 12)
    for row, cluster in enumerate(clustering.clusters):
        mark_bits(put_logo(sheet, Box(0.5, 0.8 * row, 5, 0.7), cluster.motif))
    sheet.picture.savefig(io.BytesIO(), format="png")


def logomaker_logos(clustering: Clustering) -> None:
    import logomaker

    figure = Figure((6, 12))
    for axes, cluster in zip(figure.subplots(15), clustering.clusters, strict=True):
        heights = cluster.motif.probabilities * cluster.motif.information[:, None]
        logomaker.Logo(pd.DataFrame(heights, columns=list("ACGT")), ax=axes)
    figure.savefig(io.BytesIO(), format="png")


def timed(
    label: str, function: Callable[..., object], *arguments: object, **options: object
) -> float:
    start = time.process_time()
    function(*arguments, **options)
    seconds = time.process_time() - start
    print(f"{label}: {seconds:.2f} s of CPU", flush=True)
    return seconds


def print_memory() -> None:
    per_mb = 2**20 if sys.platform == "darwin" else 2**10
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / per_mb
    print(f"peak memory so far: {peak:.0f} MB", flush=True)


def time_flanks(folder: Path, count: int, length: int, settings: FlankSettings) -> Path:
    peaks, genome, fasta = (folder / name for name in ("peaks.bed", "genome.fa", "flanks.fa"))
    simulate_peaks(peaks, count, length)
    label = f"flanks of {settings.flank} bp, {count:,} peaks"
    outputs = {"cache": folder, "fasta": fasta, "table": folder / "peaks.tsv"}
    ours = timed(label, save_flanks, peaks, genome, settings, **outputs)
    if shutil.which("bedtools") and settings.flank == 75:
        command = ["bedtools", "getfasta", "-fi", genome, "-bed", peaks, "-fo", folder / "peer.fa"]
        shutil.copy(next(folder.glob("genomes/*/*/genome.fai")), folder / "genome.fa.fai")
        subprocess.run(command, check=True)
        peer = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        print(f"bedtools getfasta, which only cuts: {peer:.2f} s of CPU\nratio: {peer / ours:.2f}")
    return fasta


def time_dense_track(folder: Path, count: int, length: int) -> None:
    """A value for every base of one chromosome: a whole genome would take 8 GB."""
    track, chromosomes = Track("dense", "nucleosome", folder / "dense.bw"), CHROMOSOMES[:1]
    simulate_track(folder / "dense.bw", chromosomes, length, step=1)
    for peaks in (count // len(CHROMOSOMES), count):
        clustering = simulate_clustering(simulate_sequences(peaks, chromosomes, length))
        label = f"signal, a value per base, {peaks:,} peaks on one chromosome"
        timed(label, save_signal, clustering, track, folder / "dense.tsv.gz")


def main(count: int, folder: Path) -> None:
    length = count // len(CHROMOSOMES) * SPACING
    bigwig, genes, tss = folder / "track.bw", folder / "genes.bed", folder / "tss.tsv"
    simulate_genome(folder / "genome.fa", genes, length)
    simulate_track(bigwig, CHROMOSOMES, length, step=50)
    open_genome(folder / "genome.fa", folder).close()
    fasta = time_flanks(folder, count, length, FlankSettings(repeats="keep"))
    clustering = simulate_clustering(read_fasta(fasta))
    kinds = ("dnase", "nucleosome", "phastcons")
    signals = []
    for track in (Track(kind, kind, bigwig) for kind in kinds):
        table = folder / f"{track.kind}.tsv.gz"
        timed(f"signal, {track.kind}", save_signal, clustering, track, table)
        signals.append((track, digest_of(read_signal(table), clustering)))
    timed("TSS distances", save_tss_distances, clustering, genes, tss)
    timed("rows", save_rows, clustering, folder / "rows.tsv")
    outputs = [folder / "panel.png", folder / "panel.pdf"]
    timed("panel", lambda: panel_sheet([Shown(clustering, signals, tss)]).save(outputs))
    time_dense_track(folder, count, length)
    print_memory()
    time_flanks(folder, count // 10, length, FlankSettings(flank=5000, repeats="mask"))
    print_memory()

    few = simulate_clustering(simulate_sequences(500, CHROMOSOMES, length))
    ours = timed("500 peaks binned", measure_signal, few, signals[0][0])
    peer = timed("the same by pyBigWig.stats", bins_by_pybigwig, bigwig, few.sequences.ids)
    print(f"ratio: {peer / ours:.1f}")
    ours = timed("15 logos of 50 columns", our_logos, clustering)
    if find_spec("logomaker"):
        peer = timed("the same by logomaker", logomaker_logos, clustering)
        print(f"ratio: {peer / ours:.1f}")


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    with tempfile.TemporaryDirectory() as scratch:
        main(int(sys.argv[1]) if sys.argv[1:] else 300_000, Path(scratch))
