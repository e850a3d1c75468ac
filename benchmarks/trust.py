"""The default method on real DNA: false motifs, decoys, q-values, and clusters that come back.

Run `python benchmarks/trust.py GENOME PEAKS... [--seed S]`, with a soft-masked genome and FASTA
files of real peaks. STREME gets the smallest files of random places too, if it is on PATH.
"""

import argparse
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from tiles import Tiles

from thicweed_core import Clustering, cluster
from thicweed_core.base.statistics import adjusted_rand
from thicweed_core.io.fasta import read_fasta, write_fasta

RANDOM_FILES = {1000: 10, 3000: 5, 10_000: 3}
PEAKS, RESAMPLED, PAIRS = 3000, 20_000, 3
MAX_Q = 0.1


def run(texts: list[str], control: list[str] | None = None) -> Clustering:
    return cluster(texts, control=control, window=50, partners=False)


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
    return any(float(value) <= 0.05 for value in re.findall(r" E= *(\S+)", text))


def report_random_places(tiles: Tiles, rng: np.random.Generator) -> None:
    print("Random places: files with a motif")
    pool = iter(tiles.shuffled(150, rng))
    for size, count in RANDOM_FILES.items():
        files = [[[next(pool) for _ in range(size)] for _ in range(2)] for _ in range(count)]
        alone = sum(motif_labels(run(texts)).any() for texts, _ in files)
        controlled = sum(motif_labels(run(*pair)).any() for pair in files)
        line = f"{size:7,}, of {count}: {alone} without controls, {controlled} with"
        if size == min(RANDOM_FILES) and shutil.which("streme"):
            line += f"; STREME without controls {sum(streme_finds(texts) for texts, _ in files)}"
        print(line, flush=True)


def report_decoys(sets: dict[str, list[str]], tiles: Tiles, rng: np.random.Generator) -> None:
    print(f"Half decoys: share placed of peaks and decoys, control_share, decoys at q <= {MAX_Q}")
    for name, texts in sets.items():
        peaks = [texts[i] for i in rng.permutation(len(texts))[:PEAKS]]
        decoys, *controls = tiles.matched(peaks, 3, rng)
        is_decoy, cells = np.arange(2 * len(peaks)) >= len(peaks), []
        for title, control in (("controls", controls[0] + controls[1]), ("none", None)):
            found = run(peaks + decoys, control)
            assert found.q_values is not None
            is_placed, is_sure = motif_labels(found) > 0, found.q_values <= MAX_Q
            stated = sum(c.control_share for c in found.clusters if c.kind == "motif")
            cells.append(
                f"{title}: {is_placed[~is_decoy].mean():.2f} {is_placed[is_decoy].mean():.2f} "
                f"{stated:4.2f} {(is_sure & is_decoy).sum():4} of {is_sure.sum():4}"
            )
        print(f"{name:18}", " | ".join(cells), flush=True)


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
    report_resampling(sets, rng)


if __name__ == "__main__":
    main()
