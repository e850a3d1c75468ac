"""Random places in a genome, as negative controls for the benchmarks."""

import re
from pathlib import Path

import numpy as np

from thicweed_core.io.text import numbered_lines


class Tiles:
    """The stretches of a soft-masked FASTA file that have no N, and no repeat unless asked."""

    def __init__(self, genome: Path, *, repeats: bool = False) -> None:
        text = "".join(" " if line[:1] == ">" else line for _, line in numbered_lines(genome))
        self.stretches = re.findall("[ACGT]{100,}", text.upper() if repeats else text)

    def shuffled(self, length: int, rng: np.random.Generator) -> list[str]:
        cuts = ((s, range(0, len(s) - length + 1, length)) for s in self.stretches)
        tiles = [stretch[at : at + length] for stretch, starts in cuts for at in starts]
        return [tiles[i] for i in rng.permutation(len(tiles))]

    def matched(self, peaks: list[str], copies: int, rng: np.random.Generator) -> list[list[str]]:
        """Several sets that share no tile, each with the peaks' GC content as far as can be."""
        by_gc: dict[int, list[str]] = {}
        for tile in self.shuffled(int(np.median(list(map(len, peaks)))), rng):
            by_gc.setdefault(_gc_class(tile), []).append(tile)
        sets: list[list[str]] = [[] for _ in range(copies)]
        for wanted in map(_gc_class, peaks):
            for which in rng.permutation(copies):
                nearest = min((abs(gc - wanted), gc) for gc, left in by_gc.items() if left)[1]
                sets[which].append(by_gc[nearest].pop())
        return sets


def _gc_class(text: str) -> int:
    return 30 * (text.count("G") + text.count("C")) // max(len(text), 1)
