"""CPU time and peak memory of `thicweed cluster --no-plots`, as whole processes, beside its peers.

Run `python benchmarks/speed.py [GENOME FASTA...]` on an idle machine. Controls are random places in
the genome. Without files, only simulated peaks are timed. ProSampler and STREME are used if they
are on PATH; STREME takes minutes.
"""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from synthetic import genomic_noise, word_motif
from tiles import Tiles

from thicweed_core.base.sequences import Sequences
from thicweed_core.io.fasta import read_fasta, write_fasta
from thicweed_core.sequences.simulated import planted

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
    cpu: float
    wall: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.cpu:7.2f} CPU s {self.wall:7.2f} s {self.megabytes:6.0f} MB"


def measure(*command: object, **environment: str) -> Cost:
    # A child's peak memory starts at its parent's, so a small process in between launches it.
    launcher = (
        "import resource, subprocess, sys, time; start = time.perf_counter();"
        "subprocess.run(sys.argv[1:], check=True, capture_output=True);"
        "used = resource.getrusage(resource.RUSAGE_CHILDREN);"
        "print(used.ru_utime + used.ru_stime, time.perf_counter() - start, used.ru_maxrss / 1024)"
    )
    words = [sys.executable, "-c", launcher, *map(str, command)]
    environment["PYTHONDONTWRITEBYTECODE"] = ""  # an installed package has its bytecode
    return Cost(*map(float, subprocess.check_output(words, env=os.environ | environment).split()))


def thicweed(fasta: Path, out: str, *options: object, **environment: str) -> Cost:
    command = [sys.executable, "-m", "thicweed_core", "cluster", fasta, "--out", fasta.parent / out]
    usual = ["--window", 50, "--threads", 1, "--no-plots", "--quiet"]
    return measure(*command, *usual, *options, **environment)


def median(costs: Iterable[Cost]) -> Cost:
    return Cost(*map(statistics.median, zip(*costs, strict=True)))


def saved(sequences: Sequences, path: Path) -> Path:
    write_fasta(path, sequences.ids, sequences.strings())
    return path


def simulated(count: int, *, bound: bool = True) -> Sequences:
    rng, words = np.random.default_rng([1, bound]), MOTIFS if bound else {}
    motifs = list(map(word_motif, words))
    return planted(rng, genomic_noise(rng, count, 150), motifs, list(words.values())).sequences


def report_scaling(folder: Path) -> None:
    print("Simulated peaks of 150 bp with as many controls, one thread")
    for count in (1000, 30_000, 300_000):
        fasta = saved(simulated(count), folder / "simulated.fa")
        options = "--control", saved(simulated(count, bound=False), folder / "unbound.fa")
        if count == 1000:
            first = thicweed(fasta, "scaling", *options, NUMBA_CACHE_DIR=str(folder))
            print(f"  {'1,000, first compile':36}{first}")
        print(f"  {count:<36,}{median(thicweed(fasta, 'scaling', *options) for _ in range(3))}")


def report_peers(fasta: Path, control: Path) -> None:
    """The runs take turns, so that a busy moment falls on all."""
    out, options = fasta.parent / "peer", ("--control", control)
    runs = {"thicweed": partial(thicweed, fasta, "one", *options)}
    if shutil.which("ProSampler"):
        runs["ProSampler"] = partial(measure, "ProSampler", "-i", fasta, "-b", control, "-o", out)
    turns = [[run() for run in runs.values()] for _ in range(REPEATS)]
    costs = dict(zip(runs, map(median, zip(*turns, strict=True)), strict=True))
    if shutil.which("streme"):
        words = "--p", fasta, "--n", control, "--dna", "--nmotifs", 1, "--oc", out
        costs["streme --nmotifs 1"] = measure("streme", *words)
    for name, cost in costs.items():
        print(f"  {name:36}{cost} {cost.cpu / costs['thicweed'].cpu:6.2f} times ours")
    thicweed(fasta, "two", *options, "--threads", 2)
    tables = (fasta.parent / "one").glob("*.tsv")
    same = all(t.read_bytes() == (fasta.parent / "two" / t.name).read_bytes() for t in tables)
    print("  Two threads give", "the same tables" if same else "DIFFERENT TABLES")


def main() -> None:
    if not sys.argv[1:]:
        with tempfile.TemporaryDirectory() as folder:
            report_scaling(Path(folder))
        return
    tiles, rng = Tiles(Path(sys.argv[1])), np.random.default_rng(1)
    for path in map(Path, sys.argv[2:]):
        peaks = read_fasta(path)
        (controls,) = map(Sequences.from_strings, tiles.matched(peaks.strings(), 1, rng))
        print(f"{path.name}: {len(peaks):,} peaks")
        with tempfile.TemporaryDirectory() as folder:
            report_peers(saved(peaks, Path(folder, "p.fa")), saved(controls, Path(folder, "c.fa")))


if __name__ == "__main__":
    main()
