"""How well the default method recovers simulated clusters, and how often it finds some in noise.

Run `python benchmarks/accuracy.py [SEED]`. Figure 2 of the workflow has the paper's benchmark.
"""

import sys

import numpy as np
from synthetic import genomic_noise, word_motif

from thicweed_core import cluster
from thicweed_core.base.sequences import decode
from thicweed_core.sequences.simulated import Simulation, planted, uniform_noise

FILES = 20


def labels(simulation: Simulation) -> np.ndarray:
    return cluster(simulation.sequences, window=50).labels


def report_noise(rng: np.random.Generator) -> None:
    print("Simulated genome-like noise: files in which the refined method finds any cluster")
    for count, files in ((100, 40), (1000, 40), (10_000, 20)):
        noise = (planted(rng, genomic_noise(rng, count, 150), [], []) for _ in range(files))
        found = sum(labels(file).any() for file in noise)
        print(f"{count:9,} sequences: {found} of {files}", flush=True)


def report_rare_motifs(rng: np.random.Generator) -> None:
    print("A simulated motif in 1% of 10,000 peaks, beside two in 50% and 30%")
    for length in (8, 10, 12, 16):
        scores = []
        for _ in range(FILES // 2):
            motifs = [word_motif(decode(uniform_noise(rng, 1, n))) for n in (length, 12, 10)]
            file = planted(rng, genomic_noise(rng, 10_000, 150), motifs, [0.01, 0.5, 0.3])
            found, wanted = labels(file), file.truth == 1
            hits = np.bincount(found, wanted)
            scores.append((2 * hits / (np.bincount(found) + wanted.sum()))[1:].max())
        recovered = sum(score > 0.5 for score in scores)
        print(
            f"{length:9} bp: found in {recovered} of {len(scores)}, mean F1 {np.mean(scores):.2f}"
        )


def main() -> None:
    seed = int(sys.argv[1]) if sys.argv[1:] else 1
    report_noise(np.random.default_rng([seed, 0]))
    report_rare_motifs(np.random.default_rng([seed, 1]))


if __name__ == "__main__":
    main()
