"""Measure the THiCweed papers' findings on real data, and print the table of their page.

python benchmarks/findings.py DATA

docs/paper-findings.md says what the data folder must hold. The results go to the --out folder.
"""

import argparse
from collections.abc import Callable, Iterable, Iterator
from dataclasses import fields
from functools import cache
from pathlib import Path

import numpy as np
import yaml
from numpy.lib.stride_tricks import sliding_window_view
from synthetic import genomic_noise

from thicweed_core import Cluster, Clustering, cluster, name_clusters, write_clustering
from thicweed_core.annotation.families import place_motif
from thicweed_core.annotation.summary import answer_of, has_share, percent
from thicweed_core.annotation.tss import read_tss_distances, save_tss_distances
from thicweed_core.base.sequences import encode
from thicweed_core.model.settings import Settings
from thicweed_core.model.variants import ALIKE
from thicweed_core.motifs.database import load_database
from thicweed_core.paper.canonical import check_canonical
from thicweed_core.sequences.flanks import save_flanks
from thicweed_core.sequences.settings import FlankSettings
from thicweed_core.sequences.simulated import planted, uniform_noise

CONFIGS = Path(__file__).parents[1] / "config"
OF_PREPRINT = ("ATF1", "MAFF")
RECURRING = ("CTCF", "THAP11", "FOS::JUN", "ELK1", "IRF1", "SP2", "GATA1", "NFYB", "REST")
PRESENT = 0.55  # the mean probability of a word's letters at which a logo holds the word

database = cache(load_database)


def settings_of(factor: str, method: str) -> tuple[dict, FlankSettings]:
    name = "preprint.yaml" if factor in OF_PREPRINT else "paper.yaml"
    config = yaml.safe_load((CONFIGS / name).read_text()) | {"method": method}
    if method == "refined":
        del config["split_threshold"], config["min_rand"]
    settings = {each.name: config[each.name] for each in fields(Settings) if each.name in config}
    return settings, FlankSettings(flank=config["flank"], repeats=config["repeats"])


def clustered(peaks: Path, method: str, data: Path, out: Path) -> Clustering:
    """The refined method gets the controls that the workflow would draw."""
    factor, genome = peaks.name.partition("_")[0], data / "hg19/genome.fa.gz"
    settings, flanks = settings_of(factor, method)
    fasta = out / f"{factor}.fa"
    control = out / f"{factor}.controls.fa" if method == "refined" else None
    files = {"cache": out / "cache", "table": out / f"{factor}.tsv"}
    save_flanks(peaks, genome, flanks, fasta=fasta, controls=control, **files)
    found = cluster(fasta, control=control, **settings)
    found = name_clusters(found, database(), factor=factor)
    write_clustering(found, folder := out / method / factor, plots=False)
    if factor == "ZNF143":
        save_tss_distances(found, data / "hg19/refGene.txt.gz", folder / "tss.tsv")
    return found


def like(clusters: Iterable[Cluster], name: str) -> list[Cluster]:
    known = next(motif for motif in database().motifs if motif.name.upper() == name)
    return [c for c in clusters if c.kind == "motif" and place_motif(known, c).cosine >= ALIKE]


def word_at(word: str, columns: np.ndarray) -> int | None:
    """Where a logo holds the word best, if it does."""
    if len(columns) < len(word):
        return None
    places = sliding_window_view(columns, len(word), axis=0)
    fits = places[:, encode(word), np.arange(len(word))].mean(axis=1)
    return int(fits.argmax()) if fits.max() >= PRESENT else None


def strands(found: Cluster) -> list[np.ndarray]:
    return [found.motif.probabilities, np.flip(found.motif.probabilities)]


def spells(word: str) -> Callable[[Cluster], bool]:
    """Whether every letter of the word is the commonest of its column."""
    return lambda c: any(word in "".join("ACGT"[i] for i in s.argmax(axis=1)) for s in strands(c))


def has_m2(found: Cluster) -> bool:
    """Whether TGCA lies in the 20 bases that end 5 before CTCF's core."""
    cores = ((word_at("CCACCAGG", columns), columns) for columns in strands(found))
    return any(
        at and word_at("TGCA", c[max(at - 25, 0) : max(at - 5, 0)]) is not None for at, c in cores
    )


def rest_spacers(clustering: Clustering) -> str:
    """The bases between TCAGCACC and GGACAG, in each cluster that has both."""
    logos = (columns for found in clustering.clusters for columns in strands(found))
    halves = [(word_at("TCAGCACC", columns), word_at("GGACAG", columns)) for columns in logos]
    spacers = {end - start - 8 for start, end in halves if start is not None and end is not None}
    return ", ".join(str(spacer) for spacer in sorted(spacers) if spacer >= 0)


def sizes(clustering: Clustering, clusters: Iterable[Cluster]) -> str:
    sizes = [found.size for found in clusters]
    return f"{percent(sum(sizes) / len(clustering.labels))} in {len(sizes)}" if sizes else ""


def share(clustering: Clustering, name: str) -> str:
    """Of a known motif or a word: its share, or where the method gives none, its clusters' size."""
    motifs = answer_of(clustering).motifs
    motifs = list(filter(spells(name), motifs)) if set(name) <= {*"ACGT"} else like(motifs, name)
    is_found = motifs and has_share(motifs[0])
    return percent(motifs[0].share.estimate) if is_found else sizes(clustering, motifs)


def measures(method: str, data: Path, out: Path) -> Iterator[tuple[str, str, str]]:
    """Each claim, what is measured for it, and the result; that is empty if nothing was found."""
    files = sorted(data.glob("paper/peaks/*"))
    sets = {f.name.partition("_")[0]: clustered(f, method, data, out) for f in files}
    nfya, znf143, atf1, maff = (sets[name] for name in ("NFYA", "ZNF143", *OF_PREPRINT))
    settings = settings_of("", method)[0]
    for name, noise in {"uniform": uniform_noise, "varied in GC": genomic_noise}.items():
        rng = np.random.default_rng(1)
        found = cluster(planted(rng, noise(rng, 2000, 150), [], []).sequences, **settings)
        yield (
            "Spurious clusters are unlikely.",
            f"simulated noise, {name}",
            str(len(found.clusters)),
        )
    for name in RECURRING:
        holders = [factor for factor, each in sets.items() if like(answer_of(each).motifs, name)]
        yield "Some motifs recur.", name, ", ".join(holders)
    for name in ("NFYB", "CTCF", "SP2"):
        yield "NFYA peaks hold CTCF and SP.", name, share(nfya, name)
    claim = "ZNF143 peaks hold CTCF, with M2 too, THAP11, SP2 and REST."
    yield claim, "M2", sizes(znf143, filter(has_m2, znf143.clusters))
    for name in ("CTCF", "THAP11", "SP2", "REST"):
        yield claim, name, share(znf143, name)
    distances = np.abs(read_tss_distances(out / method / "ZNF143/tss.tsv"))
    for name in ("THAP11", "CTCF"):
        own = distances[np.isin(znf143.labels, [c.number for c in like(znf143.clusters, name)])]
        median = f"{np.nanmedian(own):,.0f} bp" if len(own) else ""
        yield "There THAP11 lies near TSSs.", f"median for {name}", median
    checks = [check_canonical(name, name, each, database()) for name, each in sets.items()]
    for test, words in {"q": "q < 0.001", "p": "p < 0.0001; chance gives 3%"}.items():
        shares = [getattr(c, f"outside_share_{test}") for c in checks if c.chosen_by == "factor"]
        span = f"{percent(np.nanmin(shares))} to {percent(np.nanmax(shares))}"
        yield "Other clusters seldom hold the factor's motif.", words, span
    rest = cluster(data / "sequences/REST_GM12878.fa.gz", **settings)
    yield "REST has spacers of 2, 8 and 9.", "in another REST set", rest_spacers(rest)
    claim = "Preprint: ATF1 peaks hold two spacings, and CTCF."
    for name in ("TGACGTCA", "TGACTCA", "CTCF"):
        yield claim, name, share(atf1, name)
    claim = "Preprint: MAFF's motif splits by its flanks."
    yield claim, "TGCTGA", sizes(maff, filter(spells("TGCTGA"), maff.clusters))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, help="the folder of real data")
    parser.add_argument("--out", type=Path, default=Path("results/findings"), help="result folder")
    options, last = parser.parse_args(), ""
    both = (measures(method, options.data, options.out) for method in ("published", "refined"))
    print("| the papers find | our measure | published | refined |\n|---|---|---|---|")
    for (claim, measure, published), (*_, refined) in zip(*both, strict=True):
        cells = [claim * (claim != last), measure, published or "not found", refined or "not found"]
        print(f"| {' | '.join(cells)} |")
        last = claim


if __name__ == "__main__":
    main()
