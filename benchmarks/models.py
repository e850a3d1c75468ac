"""A stored model on new DNA: how well it predicts, and what a scan and many variants cost.

python benchmarks/models.py predict GENOME FASTA...
python benchmarks/models.py alleles GENOME FASTA TABLE
python benchmarks/models.py scan GENOME FASTA
python benchmarks/models.py variants GENOME FASTA

Scans cover the genome's first chromosome, beside lightmotif if Python can import it. TABLE has
`id`, `ref_sequence`, `alt_sequence`, `measured` and `affected`, and for a reporter `element`.
"""

import json
import re
import sys
from dataclasses import replace
from importlib.util import find_spec
from itertools import permutations
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from speed import measure, median
from tiles import Tiles

from thicweed_core import Clustering, apply_model, cluster, score_alleles, write_clustering
from thicweed_core.base.cache import default_cache
from thicweed_core.base.parallel import Workers
from thicweed_core.base.sequences import Sequences
from thicweed_core.io.fasta import read_fasta, write_fasta
from thicweed_core.model.likeness import site_features
from thicweed_core.model.regression import fit_regression
from thicweed_core.sequences.index import open_genome

THICWEED = (sys.executable, "-m", "thicweed_core")
MOST_PEAKS = 7000
MOTIFS = 11


def peaks_and_controls(
    fasta: Path, tiles: Tiles, most: int | None = MOST_PEAKS
) -> tuple[list[str], list[str]]:
    rng, texts = np.random.default_rng(1), read_fasta(fasta).strings()
    peaks = [texts[i] for i in rng.permutation(len(texts)) if "N" not in texts[i]][:most]
    return peaks, tiles.matched(peaks, 1, rng)[0]


def area(high: ArrayLike, low: ArrayLike) -> float:
    """Under the ROC curve."""
    high, low = np.asarray(high), np.asarray(low)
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
        areas.append([area(*np.split(np.asarray(each), 2)) for each in odds])
        print(*(f"{each:.3f}" for each in areas[-1]), fasta.name, flush=True)
    print(*(f"{each:.3f}" for each in np.mean(areas, axis=0)), "mean")


def first_chromosome(genome: Path) -> tuple[str, str]:
    with open_genome(genome, default_cache()) as opened:
        chrom = next(iter(opened.keys()))
        return chrom, str(opened[chrom][:]).upper()


def fitted(genome: Path, fasta: Path, most: int | None = MOST_PEAKS) -> Clustering:
    peaks, controls = peaks_and_controls(fasta, Tiles(genome, repeats=True), most)
    return cluster(peaks, control=controls, window=50)


def alleles(genome: Path, fasta: Path, table: Path) -> None:
    rows = pd.read_table(table)
    rows["effect"] = score_alleles(fitted(genome, fasta, None), table).effect
    if "element" in rows:
        print("Pearson's r", rows.groupby("element").apply(lambda e: e.effect.corr(e.measured)))
        return
    hit, rest = (rows[rows.affected == each] for each in (1, 0))
    print(f"direction {area(hit.effect[hit.measured > 0], hit.effect[hit.measured < 0]):.3f}")
    if len(rest):
        print(f"affected or not {area(hit.effect.abs(), rest.effect.abs()):.3f}")


def with_copies(found: Clustering, copies: int) -> Clustering:
    """Its first MOTIFS motifs, each as so many that differ in which base is which."""
    assert found.model and found.predictor
    own = [p if p.motif <= MOTIFS else replace(p, rate=0.0) for p in found.model.patterns]
    orders = list(map(list, permutations(range(4))))[1:copies]
    more = [replace(p, weights=p.weights[:, order]) for order in orders for p in own]
    regression = found.predictor.regression
    features = np.pad(regression.features, [(0, 0), (0, len(more))])
    predictor = replace(found.predictor, regression=regression._replace(features=features))
    return replace(found, model=replace(found.model, patterns=(*own, *more)), predictor=predictor)


def scan(genome: Path, fasta: Path) -> None:
    found, (chrom, text) = fitted(genome, fasta), first_chromosome(genome)
    motifs = [each.core for each in found.motifs[:MOTIFS] if each.kind == "motif"]
    counts = {
        m.id: dict(zip("ACGT", (m.sites * m.probabilities.T).astype(int).tolist(), strict=True))
        for m in motifs
    }
    with TemporaryDirectory() as scratch:
        folder, commands = Path(scratch), {}
        write_fasta(dna := folder / "dna.fa", [chrom], ["\n".join(re.findall(".{1,60}", text))])
        for copies in (1, 10):
            write_clustering(with_copies(found, copies), model := folder / str(copies), plots=False)
            words = "scan", model, dna, "--out", f"{model}.bed", "--threads", 1
            commands[f"{copies * len(motifs)} motifs"] = *THICWEED, *words
        if find_spec("lightmotif"):
            (folder / "a.json").write_text(json.dumps(counts))
            script = Path(__file__).with_name("lightmotif_scan.py")
            commands["lightmotif"] = (
                sys.executable,
                script,
                folder / "a.json",
                dna,
                folder / "a.bed",
            )
        else:
            print("lightmotif is not installed, so there is nothing to compare with.")
        rounds = [[measure(*command) for command in commands.values()] for _ in range(3)]
        for name, costs in zip(commands, zip(*rounds, strict=True), strict=True):
            print(f"{name:12}", median(costs))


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


def variants(genome: Path, fasta: Path) -> None:
    chrom, text = first_chromosome(genome)
    with TemporaryDirectory() as scratch:
        write_clustering(fitted(genome, fasta), model := Path(scratch, "model"), plots=False)
        costs = []
        for count in (10, 100_000, 1_000_000):
            vcf = write_variants(Path(scratch, "a.vcf"), chrom, text, count)
            words = "alleles", model, vcf, "--genome", genome, "--out", Path(scratch, "effects")
            costs.append(measure(*THICWEED, *words))
            print(f"{count:>9,} variants {costs[-1]}", flush=True)
        print(f"a million take {costs[2].cpu / costs[1].cpu:.1f} times as long as 100,000")


if __name__ == "__main__":
    if len(sys.argv) < 4 or sys.argv[1] not in ("predict", "alleles", "scan", "variants"):
        sys.exit(__doc__)
    globals()[sys.argv[1]](*map(Path, sys.argv[2:]))
