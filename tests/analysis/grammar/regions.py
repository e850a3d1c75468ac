"""Simulated regions of two kinds, with a strength that their sites give."""

import numpy as np

from tests.analysis.prediction.planted import dna, opposite, put

WORDS = ("ATGACTCATC", "GGCCACGTGGTC", "TTTCGCGAATAG", "CAGGAAGTGCTA")
CHANCES = ((0.8, 0.7, 0, 0), (0, 0, 0.8, 0.7))
GAP = 9  # from the first word to the second, in a third of the regions with both


def regions(rng, count, chances=CHANCES):
    """The sequences, the kind of each, and whether it has each word."""
    kinds = rng.integers(len(chances), size=count)
    has, texts = rng.random((count, len(WORDS))) < np.array(chances)[kinds], []
    for row, own in enumerate(has):
        text, starts = dna(rng, 120), 30 * rng.permutation(4) + rng.integers(18, size=4)
        if chances is CHANCES and row % 3 == 0:
            starts[:2] = starts[0] // 2 + np.array([0, len(WORDS[0]) + GAP])
        for i in np.flatnonzero(own):
            text = put(text, WORDS[i], starts[i])
        texts.append(opposite(text) if row % 2 else text)
    return texts, kinds, has


def strengths_of(rng, has):
    """The first word adds to the strength, and the last two only when together."""
    return np.exp(3 + has[:, 0] + 1.5 * (has[:, 2] & has[:, 3]) + rng.normal(0, 0.7, len(has)))


def write_study(folder, rng, count=1500):
    """A genome, its peaks, and controls. Returns what `regions` does."""
    texts, _, has = made = regions(rng, count)
    (folder / "genome.fa").write_text(f">chr1\n{''.join(texts)}\n")
    lines = (
        f"chr1\t{120 * i}\t{120 * i + 120}\t.\t0\t{'+-'[i % 5 == 0]}\t{strength}\t-1\t-1\t60\n"
        for i, strength in enumerate(strengths_of(rng, has))
    )
    (folder / "in.narrowPeak").write_text("".join(lines))
    (folder / "controls.fa").write_text("".join(f">c{i}\n{dna(rng, 120)}\n" for i in range(count)))
    return made
