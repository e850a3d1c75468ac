"""A project of one small simulated data set."""

import numpy as np

from benchmarks.synthetic import word_motif
from thicweed_core.base.sequences import decode
from thicweed_core.io.fasta import write_fasta
from thicweed_core.sequences.simulated import planted, uniform_noise

PEAKS, LOCUS = 150, 400
USUAL = {
    "pictures": "false",
    "motif_database": "none",
    "figures": "none",
    "flank": 40,
    "window": 20,
}


def words(**settings):
    settings = {"datasets": "sets.tsv", "genome": "genome.fa", **USUAL, **settings}
    return ["--config", *(f"{key}={value}" for key, value in settings.items())]


def write_peaks(folder, count=PEAKS):
    rows = (f"chr1\t{LOCUS * i + 150}\t{LOCUS * i + 250}\n" for i in range(count))
    (folder / "peaks.bed").write_text("".join(rows))


def write_inputs(folder):
    rng = np.random.default_rng(1)
    motifs = [word_motif("TGGCCACCAGGGGGC"), word_motif("GATGACTCATC")]
    made = planted(rng, uniform_noise(rng, PEAKS, LOCUS), motifs, [0.5, 0.4])
    write_fasta(folder / "genome.fa", ["chr1"], [decode(made.codes)])
    (folder / "sets.tsv").write_text("name\tpeaks\tfactor\na\tpeaks.bed\tCTCF\n")
    write_peaks(folder)
    return folder


def visible(results):
    paths = (path.relative_to(results) for path in results.rglob("*") if path.is_file())
    shown = [path for path in paths if not any(p[0] == "." or p == "logs" for p in path.parts)]
    return {str(path): (results / path).read_bytes() for path in shown}
