"""Time and peak memory of `thicweed cluster --no-plots`, as whole processes, beside STREME.

Run `python benchmarks/speed.py [FASTA]` on an idle machine. Without a file, 30,000 simulated
peaks stand in. STREME is used if it is on PATH, and takes minutes.
"""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np

from thicweed_core.base.sequences import Sequences
from thicweed_core.io.fasta import read_fasta, write_fasta
from thicweed_core.simulation.sequences import genomic_noise, planted, word_motif

MOTIFS = {
    "CCACCAGGGGGC": 0.4,
    "ACTACAATTCCCA": 0.1,
    "TGACTCAT": 0.08,
    "CCGGAAGT": 0.05,
    "TCAGCACCNNGGACAG": 0.03,
    "TCAGCACCNNNNNNNNGGACAG": 0.01,
}
REPEATS = 5


class Cost(NamedTuple):
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:7.2f} s {self.megabytes:6.0f} MB"


def measure(*command: object, **environment: str) -> Cost:
    # A child's peak memory starts at its parent's, so a small process in between launches it.
    launcher = (
        "import resource, subprocess, sys, time; start = time.perf_counter();"
        "subprocess.run(sys.argv[1:], check=True, capture_output=True);"
        "print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    words = [sys.executable, "-c", launcher, *map(str, command)]
    seconds, kilobytes = subprocess.check_output(words, env=os.environ | environment).split()
    return Cost(float(seconds), float(kilobytes) / 1024)


def thicweed(fasta: Path, threads: int = 1, method: str = "refined", **environment: str) -> Cost:
    options = ["--window", 50, "--threads", threads, "--method", method, "--no-plots", "--quiet"]
    out = fasta.parent / f"{method}-{threads}"
    command = [sys.executable, "-m", "thicweed_core", "cluster", fasta, "--out", out, *options]
    return measure(*command, **environment)


def median(costs: list[Cost]) -> Cost:
    return Cost(*map(statistics.median, zip(*costs, strict=True)))


def saved(sequences: Sequences, path: Path) -> Path:
    write_fasta(path, sequences.ids, sequences.strings())
    return path


def simulated(count: int) -> Sequences:
    rng = np.random.default_rng(1)
    motifs = list(map(word_motif, MOTIFS))
    return planted(rng, genomic_noise(rng, count, 150), motifs, list(MOTIFS.values())).sequences


def report_scaling(folder: Path) -> None:
    print("Simulated peaks of 150 bp, one thread")
    counts = (1000, 30_000, 300_000)
    files = [saved(simulated(count), folder / f"{count}.fa") for count in counts]
    print(f"  {'1,000, first compile':24}{thicweed(files[0], NUMBA_CACHE_DIR=str(folder))}")
    thicweed(files[1])
    for count, fasta in zip(counts, files, strict=True):
        print(f"  {count:<24,}{median([thicweed(fasta) for _ in range(3)])}")


def report_peer(fasta: Path) -> None:
    pairs = [(thicweed(fasta, 1), thicweed(fasta, 2)) for _ in range(REPEATS)]
    one, two = (median(list(costs)) for costs in zip(*pairs, strict=True))
    tables = [(fasta.parent / f"refined-{n}/assignments.tsv").read_bytes() for n in (1, 2)]
    sameness = "the same output" if tables[0] == tables[1] else "DIFFERENT OUTPUT"
    print(f"  {'refined, one thread':24}{one}")
    speedup = one.seconds / two.seconds
    print(f"  {'refined, two threads':24}{two}  {speedup:.2f} times as fast, {sameness}")
    thicweed(fasta.with_name("1000.fa"), method="published")
    print(f"  {'published, one thread':24}{thicweed(fasta, method='published')}")
    if not shutil.which("streme"):
        print("  streme is not on PATH")
        return
    peer = measure("streme", "--p", fasta, "--dna", "--nmotifs", 1, "--oc", fasta.parent / "streme")
    print(f"  {'streme --nmotifs 1':24}{peer}  {peer.seconds / one.seconds:.0f} times our time")


def main() -> None:
    sequences = read_fasta(sys.argv[1]) if sys.argv[1:] else simulated(30_000)
    with tempfile.TemporaryDirectory() as folder:
        report_scaling(Path(folder))
        print(
            f"{Path(sys.argv[1]).name if sys.argv[1:] else 'Simulated'}: {len(sequences):,} peaks"
        )
        report_peer(saved(sequences, Path(folder, "peaks.fa")))


if __name__ == "__main__":
    main()
