"""The default method on real DNA: false motifs, decoys, shares, and clusters that come back.

Run `python benchmarks/trust.py GENOME PEAKS... [--seed S]`, with a soft-masked genome and FASTA
files of real peaks. If STREME is on PATH, it gets the decoys and the smallest files of random
places too, which takes many minutes.
"""

import argparse
import csv
import re
import shutil
import subprocess
import tempfile
from itertools import product
from pathlib import Path

import numpy as np
from tiles import Tiles

from thicweed_core import Clustering, cluster
from thicweed_core.base.statistics import adjusted_rand
from thicweed_core.io.fasta import read_fasta, write_fasta
from thicweed_core.model.variants import are_alike

RANDOM_FILES = {1000: 10, 3000: 5, 10_000: 3}
LENGTHS, EXTREME = (60, 100, 150, 300), 5000
PEAKS, DRAWS = 3000, 3
RESAMPLED, PAIRS = 20_000, 2
MAX_Q = 0.1
STREME_MOTIFS, STREME_MAX_E = 5, 0.05


def run(texts: list[str], control: list[str] | None = None) -> Clustering:
    return cluster(texts, control=control, window=50)


def motif_labels(found: Clustering) -> np.ndarray:
    return found.labels * np.isin(
        found.labels, [c.number for c in found.clusters if c.kind == "motif"]
    )


def streme_finds(texts: list[str]) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        fasta = Path(folder, "in.fa")
        write_fasta(fasta, map(str, range(len(texts))), texts)
        command = ["streme", "--p", fasta, "--dna", "--text"]
        text = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return any(float(value) <= STREME_MAX_E for value in re.findall(r" E= *(\S+)", text))


def streme_places(texts: list[str], control: list[str]) -> np.ndarray:
    """Which sequences STREME lists under a significant motif, by its own thresholds."""
    with tempfile.TemporaryDirectory() as folder:
        for name, each in (("in.fa", texts), ("control.fa", control)):
            write_fasta(Path(folder, name), map(str, range(len(each))), each)
        command = f"streme --p in.fa --n control.fa --dna --nmotifs {STREME_MOTIFS} --oc out"
        subprocess.run(command.split(), cwd=folder, capture_output=True)
        lines = Path(folder, "out/sequences.tsv").read_text().splitlines()
    placed = [
        int(row["seq_ID"])
        for row in csv.DictReader(lines, delimiter="\t")
        if row["seq_Class"] == "tp" and float(row["motif_P-value"]) * STREME_MOTIFS <= STREME_MAX_E
    ]
    return np.isin(np.arange(len(texts)), placed)


def report_random_places(tiles: Tiles, rng: np.random.Generator) -> None:
    print("Random places of 150 bp: files with a motif")
    pool = iter(tiles.shuffled(150, rng))
    for size, count in RANDOM_FILES.items():
        files = [[[next(pool) for _ in range(size)] for _ in range(2)] for _ in range(count)]
        alone = sum(motif_labels(run(texts)).any() for texts, _ in files)
        controlled = sum(motif_labels(run(*pair)).any() for pair in files)
        line = f"{size:7,}, of {count}: {alone} without controls, {controlled} with"
        if size == min(RANDOM_FILES) and shutil.which("streme"):
            line += f"; STREME without controls {sum(streme_finds(texts) for texts, _ in files)}"
        print(line, flush=True)


def report_extremes(tiles: Tiles, rng: np.random.Generator) -> None:
    print(f"The {2 * EXTREME:,} places richest in AT, and in GC: motifs without controls, and with")
    for length in LENGTHS:
        pool = sorted(tiles.shuffled(length, rng), key=lambda t: t.count("G") + t.count("C"))
        for name, end in (("AT", pool[: 2 * EXTREME]), ("GC", pool[-2 * EXTREME :])):
            texts = rng.permutation(end).tolist()
            runs = (run(texts[:EXTREME], control) for control in (None, texts[EXTREME:]))
            counts = (sum(c.kind == "motif" for c in found.clusters) for found in runs)
            print(f"{length:4} bp, {name}:", *counts, flush=True)


def shares_placed(is_placed: np.ndarray) -> list[float]:
    """Of the peaks, which are the first half, and of the decoys."""
    return [half.mean() for half in np.split(is_placed, 2)]


def sure_decoys(found: Clustering) -> float:
    assert found.q_values is not None
    peaks, decoys = shares_placed(found.q_values <= MAX_Q)
    return decoys / max(peaks + decoys, 1e-9)


def report_decoys(sets: dict[str, list[str]], tiles: Tiles, rng: np.random.Generator) -> None:
    print(f"Half decoys, in per cent: the mean and range of {DRAWS} draws; STREME has the first")
    for name, texts in sets.items():
        draws: list[dict[str, float]] = []
        for draw in range(DRAWS):
            peaks = [texts[i] for i in rng.permutation(len(texts))[:PEAKS]]
            decoys, *halves = tiles.matched(peaks, 3, rng)
            mixed, control = peaks + decoys, halves[0] + halves[1]
            found = run(mixed, control)
            placed = shares_placed(motif_labels(found) > 0)
            draws.append(
                dict(zip(("peaks placed", "decoys placed"), placed, strict=True))
                | {
                    "control_share": sum(
                        c.control_share for c in found.clusters if c.kind == "motif"
                    ),
                    f"decoys at q <= {MAX_Q}": sure_decoys(found),
                }
            )
            if draw == 0 and shutil.which("streme"):
                theirs = shares_placed(streme_places(mixed, control))
                print(f"{name}: STREME places {theirs[0]:.0%} and {theirs[1]:.0%}", end="")
                print(f", where thicweed places {placed[0]:.0%} and {placed[1]:.0%}")
        for key in draws[0]:
            shares = 100 * np.array([each[key] for each in draws])
            spread = f"{shares.min():.0f} to {shares.max():.0f}"
            print(f"{name:18}{key:28}{shares.mean():5.1f} ({spread})", flush=True)


def report_halving(sets: dict[str, list[str]], tiles: Tiles, rng: np.random.Generator) -> None:
    print("Half of the peaks replaced by unbound DNA: each share before and after")
    for (name, texts), size in product(sets.items(), (200, 5000)):
        peaks = [texts[i] for i in rng.permutation(len(texts))[:size]]
        decoys, *rest = tiles.matched(peaks, 1 + max(2000 // size, 2), rng)
        control = [text for each in rest for text in each]
        whole, half = run(peaks, control), run(peaks[: size // 2] + decoys[size // 2 :], control)
        for before, after in product(whole.motifs, half.motifs):
            if are_alike(before.profile, after.profile, whole.settings):
                holds = after.share.low <= before.share.estimate / 2 <= after.share.high
                shares = f"{before.share.estimate:.3f} {after.share.estimate:.3f}"
                print(
                    f"{name:18}{size:5} motif {before.number:2} {shares} halved: {holds}",
                    flush=True,
                )


def report_resampling(sets: dict[str, list[str]], rng: np.random.Generator) -> None:
    print(f"Two 80% samples: adjusted Rand index of their shared peaks, in {PAIRS} pairs")
    for name, texts in sets.items():
        size, scores = min(len(texts), RESAMPLED), []
        for _ in range(PAIRS):
            labels = np.full((2, size), -1)
            for own in labels:
                rows = rng.permutation(size)[: 4 * size // 5]
                own[rows] = motif_labels(run([texts[row] for row in rows]))
            scores.append(adjusted_rand(*labels[:, labels.min(axis=0) >= 0]))
        print(f"{name:18}", *(f"{score:.2f}" for score in sorted(scores)), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("genome", type=Path)
    parser.add_argument("peaks", type=Path, nargs="+")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    rng, tiles = np.random.default_rng(arguments.seed), Tiles(arguments.genome)
    sets = {path.name.split(".")[0]: read_fasta(path).strings() for path in arguments.peaks}
    report_decoys(sets, tiles, rng)
    report_random_places(tiles, rng)
    report_extremes(tiles, rng)
    report_halving(sets, tiles, rng)
    report_resampling(sets, rng)


if __name__ == "__main__":
    main()
