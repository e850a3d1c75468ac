import numpy as np

from benchmarks.synthetic import genomic_noise, word_motif
from thicweed_core.base.sequences import Sequences
from thicweed_core.sequences.simulated import planted

MAIN, MINOR = "TGGCCACCAGGTGGC", "GATGACTCATC"


def reverse_complement(word):
    return word[::-1].translate(str.maketrans("ACGT", "TGCA"))


def as_sequences(codes):
    count, length = codes.shape
    return Sequences(
        [f"s{n}" for n in range(count)], codes.flatten(), np.arange(count + 1) * length
    )


def two_motifs(count=900, seed=1):
    rng = np.random.default_rng(seed)
    motifs = [word_motif(MAIN, 0.93), word_motif(MINOR, 0.95)]
    return planted(rng, genomic_noise(rng, count, 150), motifs, [0.5, 0.25])


def spells(motif, word):
    """Whether the motif's likeliest bases hold the word, but for its ends, on either strand."""
    text = "".join("ACGT"[base] for base in motif.probabilities.argmax(axis=1))
    return word[1:-1] in text or word[1:-1] in reverse_complement(text)
