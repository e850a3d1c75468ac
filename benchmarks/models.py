"""A stored model on new DNA: how well it predicts, and what a scan and many variants cost.

python benchmarks/models.py predict GENOME FASTA...
python benchmarks/models.py rates GENOME FASTA...
python benchmarks/models.py speed GENOME FASTA

Scans cover the genome's first chromosome, beside FIMO if that is on PATH.
"""

import shutil
import sys
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from speed import measure
from tiles import Tiles

from thicweed_core import Clustering, apply_model, cluster, scan_sites, write_clustering
from thicweed_core.analysis.prediction.fitted import fitted_of
from thicweed_core.analysis.prediction.matrices import matrices_of
from thicweed_core.base.cache import default_cache
from thicweed_core.base.parallel import Workers
from thicweed_core.base.sequences import Sequences
from thicweed_core.io.fasta import read_fasta, write_fasta
from thicweed_core.io.motifs.meme import write_meme
from thicweed_core.model.likeness import site_features
from thicweed_core.model.regression import fit_regression
from thicweed_core.sequences.index import open_genome

THICWEED = (sys.executable, "-m", "thicweed_core")
MOST_PEAKS = 7000


def peaks_and_controls(fasta: Path, tiles: Tiles) -> tuple[list[str], list[str]]:
    rng, texts = np.random.default_rng(1), read_fasta(fasta).strings()
    peaks = [texts[i] for i in rng.permutation(len(texts)) if "N" not in texts[i]][:MOST_PEAKS]
    return peaks, tiles.matched(peaks, 1, rng)[0]


def area(scores: np.ndarray) -> float:
    """Under the ROC curve, where the first half are peaks."""
    high, low = np.split(scores, 2)
    return float(np.mean((high[:, None] > low) + (high[:, None] == low) / 2))


def without_words(found: Clustering, peaks: list[str], controls: list[str]) -> Clustering:
    assert found.model and found.predictor
    both = Sequences.from_strings(peaks + controls)
    features, is_peak = (
        site_features(found.model, both, Workers(1)),
        np.arange(len(both)) < len(peaks),
    )
    regression = fit_regression(features, both, is_peak, both_strands=True, word_spread=0)
    return replace(found, predictor=replace(found.predictor, regression=regression))


def predict(genome: Path, *fastas: Path) -> None:
    """Fit to five sevenths of the peaks, and tell the rest from unbound DNA of their GC content."""
    tiles, areas = Tiles(genome, repeats=True), []
    print("motifs alone, with words")
    for fasta in fastas:
        peaks, controls = peaks_and_controls(fasta, tiles)
        seen = len(peaks) * 5 // 7
        found = cluster(peaks[:seen], control=controls[:seen], window=50)
        models = without_words(found, peaks[:seen], controls[:seen]), found
        odds = (apply_model(each, peaks[seen:] + controls[seen:]).log_odds for each in models)
        areas.append([area(np.asarray(each)) for each in odds])
        print(*(f"{each:.3f}" for each in areas[-1]), fasta.name, flush=True)
    print(*(f"{each:.3f}" for each in np.mean(areas, axis=0)), "mean")


def first_chromosome(genome: Path) -> tuple[str, str]:
    with open_genome(genome, default_cache()) as opened:
        chrom = next(iter(opened.keys()))
        return chrom, str(opened[chrom][:]).upper()


def rates(genome: Path, *fastas: Path) -> None:
    """Each motif's sites in real DNA, over those that its p-value leads one to expect."""
    tiles, (_, text) = Tiles(genome, repeats=True), first_chromosome(genome)
    places = 2 * (len(text) - text.count("N"))
    for fasta in fastas:
        peaks, controls = peaks_and_controls(fasta, tiles)
        found = cluster(peaks, control=controls, window=50)
        counts = scan_sites(found, [text]).cluster.value_counts()
        for each in matrices_of(fitted_of(found), None):
            ratio = counts.get(each.cluster.motif.id, 0) / (each.rate * places)
            print(f"{ratio:5.2f}", fasta.name, each.cluster.core.consensus, flush=True)


def write_variants(path: Path, chrom: str, text: str, count: int) -> Path:
    """Random SNVs, and a deletion for every tenth."""
    rng = np.random.default_rng(1)
    known = np.flatnonzero(np.frombuffer(text[:-9].encode(), np.uint8) != ord("N"))
    with path.open("w") as out:
        out.write("##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n")
        for number, at in enumerate(np.sort(rng.choice(known, count)).tolist()):
            snv = text[at], "ACGT".replace(text[at], "")[number % 3]
            ref, alt = snv if number % 10 else (text[at : at + 4], text[at])
            out.write(f"{chrom}\t{at + 1}\tv{number}\t{ref}\t{alt}\t.\t.\t.\n")
    return path


def speed(genome: Path, fasta: Path) -> None:
    peaks, controls = peaks_and_controls(fasta, Tiles(genome, repeats=True))
    found = cluster(peaks, control=controls, window=50)
    matrices = matrices_of(fitted_of(found), None)
    chrom, text = first_chromosome(genome)
    with TemporaryDirectory() as scratch:
        model, dna, meme, out = (Path(scratch, n) for n in ("model", "dna.fa", "a.meme", "sites"))
        write_clustering(found, model, plots=False)
        write_fasta(dna, [chrom], [text])
        write_meme(meme, [matrix.cluster.core for matrix in matrices])
        scan, options = (*THICWEED, "scan", model), ("--out", out, "--threads", 1)
        measure(*scan, model / "sequences.fa", *options)  # compiles, if need be
        print(f"whole genome  {measure(*scan, '--genome', genome, *options)}")
        ours = sorted(measure(*scan, dna, *options) for _ in range(3))[1]
        print(f"{chrom:13} {ours}, {len(matrices)} motifs")
        if shutil.which("fimo"):
            theirs = measure("fimo", "--text", "--thresh", 1e-4, "--verbosity", 1, meme, dna)
            print(f"FIMO          {theirs}, {theirs.cpu / ours.cpu:.0f} times as long")
        costs = []
        for count in (10, 100_000, 1_000_000):
            vcf = write_variants(Path(scratch, "a.vcf"), chrom, text, count)
            words = "alleles", model, vcf, "--genome", genome, "--out", Path(scratch, "effects")
            costs.append(measure(*THICWEED, *words))
            print(f"{count:>9,} variants {costs[-1]}", flush=True)
        print(f"a million take {costs[2].cpu / costs[1].cpu:.1f} times as long as 100,000")


if __name__ == "__main__":
    if len(sys.argv) < 4 or sys.argv[1] not in ("predict", "rates", "speed"):
        sys.exit(__doc__)
    globals()[sys.argv[1]](*map(Path, sys.argv[2:]))
