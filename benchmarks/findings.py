"""Measure the THiCweed papers' findings on real data, with both methods, as Markdown tables.

python benchmarks/findings.py DATA --out results/findings

docs/paper-findings.md holds the tables, and says what the data folder must hold. The clusterings
and Figures 4, 5 and 7 go to the --out folder.
"""

import argparse
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from thicweed_core.annotation.naming import name_clusters
from thicweed_core.annotation.signal import known_mean, measure_signal
from thicweed_core.annotation.summary import percent
from thicweed_core.annotation.tracks import Track
from thicweed_core.annotation.tss import read_tss_distances, save_tss_distances
from thicweed_core.base.motif import Motif
from thicweed_core.base.sequences import encode
from thicweed_core.clustering.api import cluster, recluster
from thicweed_core.clustering.result import Cluster, Clustering
from thicweed_core.genome.flanks import save_flanks
from thicweed_core.genome.settings import FlankSettings
from thicweed_core.motifs.database import load_database
from thicweed_core.outputs.clustering import write_clustering
from thicweed_core.paper.canonical import Check, check_canonical, save_checks
from thicweed_core.paper.families import MIN_COSINE, Family, place_motif
from thicweed_core.paper.joined_panel import save_joined_panel
from thicweed_core.paper.logo_columns import save_factors
from thicweed_core.paper.recurring import save_recurring
from thicweed_core.simulation.sequences import genomic_noise, planted, uniform_noise

METHODS = ("published", "refined")
WINDOW, SEEDS, NOISE_SEQUENCES = 50, (1, 2, 3, 4, 5), 5000
PRESENT = 0.55  # the mean probability of a word's letters at which a logo holds the word

WHOLE_SETS = ["CTCF", "CTCFL_K562", "FOXA1_HepG2", "GATA3_SH-SY5Y", "REST_GM12878"]
WHOLE_SETS += ["SP1_GM12878", "USF1_HepG2", "ZNF143_H1-hESC"]
PEAK_SETS = ["CEBPB_A549", "CREB1_K562", "CTCF_A549", "FOXA1_HepG2", "MAFK_HepG2", "MAX_A549"]
PEAK_SETS += ["REST_Panc1", "ZNF143_GM12878"]
# Each known motif, and the factors at hand that bind it themselves.
ZINGERS = {
    "CTCF": ("CTCF", "CTCFL"),
    "Thap11": ("ZNF143",),
    "FOS::JUN": ("MAFK",),
    "ELK1": (),
    "SP2": ("SP1",),
    "NFYB": (),
    "REST": ("REST",),
    "IRF1": (),
    "GATA1": ("GATA3",),
}

database = cache(load_database)


@dataclass(frozen=True)
class Study:
    """One method's results. A set that is cut from peaks has `_hg19` after its name."""

    method: str
    data: Path
    out: Path
    clusterings: dict[str, Clustering]
    families: list[Family]
    checks: list[Check]


def run_study(method: str, data: Path, out: Path, threads: int) -> Study:
    files = {name: data / f"sequences/{name}.fa.gz" for name in WHOLE_SETS}
    files |= {f"{name}_hg19": windows_of(name, data, out) for name in PEAK_SETS}
    out, note, clusterings = out / method, f"Clusters from the {method} method.", {}
    for name, path in files.items():
        found = cluster(path, method=method, window=WINDOW, threads=threads)
        clusterings[name] = name_clusters(found, database())
        write_clustering(clusterings[name], out / name, plots=False)
    families = save_recurring({name: out / name for name in files}, out / "figure4", note)
    shown = ("ZNF143_H1-hESC", "SP1_GM12878", "REST_GM12878", "FOXA1_HepG2")
    save_factors({name: clusterings[name] for name in shown}, out / "figure5", note)
    save_joined_panel(
        name_clusters(recluster(clusterings["ZNF143_GM12878_hg19"], max_clusters=8), database()),
        out / "figure7",
        title="ZNF143 in GM12878, chr20 and part of chrX",
        tracks=[],
        genes=data / "hg19/refGene.txt.gz",
        note=note,
    )
    checks = [check_canonical(name, "", clusterings[name], database()) for name in WHOLE_SETS]
    save_checks(checks, out / "canonical_check", note)
    return Study(method, data, out, clusterings, families, checks)


@cache
def windows_of(name: str, data: Path, out: Path) -> Path:
    fasta = out / f"windows/{name}.fa"
    save_flanks(
        data / f"hg19/peaks/{name}.narrowPeak.gz",
        data / "hg19/genome.fa.gz",
        FlankSettings(),
        cache=out / "cache",
        fasta=fasta,
        table=fasta.with_suffix(".tsv"),
    )
    return fasta


def known(name: str) -> Motif:
    return next(motif for motif in database().motifs if motif.name.upper() == name.upper())


def like(clustering: Clustering, name: str) -> list[Cluster]:
    return [c for c in clustering.clusters if place_motif(known(name), c).cosine >= MIN_COSINE]


def word_fit(word: str, columns: np.ndarray) -> tuple[float, int]:
    """The best mean probability of a word's letters in a logo, and where the word then starts."""
    if len(columns) < len(word):
        return 0.0, 0
    places = sliding_window_view(columns, len(word), axis=0)
    fits = places[:, encode(word), np.arange(len(word))].mean(axis=1)
    return float(fits.max()), int(fits.argmax())


def strands(found: Cluster) -> list[np.ndarray]:
    return [found.motif.probabilities, np.flip(found.motif.probabilities)]


def holds(found: Cluster, word: str) -> bool:
    """Whether every letter of the word is the commonest of its column."""
    return any(word in "".join("ACGT"[i] for i in s.argmax(axis=1)) for s in strands(found))


def rest_spacers(clustering: Clustering) -> list[int]:
    """The bases between TCAGCACC and GGACAG, in each cluster that has both."""
    spacers = set()
    for columns in (strand for found in clustering.clusters for strand in strands(found)):
        (left, start), (right, end) = word_fit("TCAGCACC", columns), word_fit("GGACAG", columns)
        if min(left, right) >= PRESENT and end - start >= 8:
            spacers.add(end - start - 8)
    return sorted(spacers)


def has_m2(found: Cluster) -> bool:
    """Whether TGCA lies in the 20 bases that end 5 before CTCF's core."""
    for columns in strands(found):
        fit, core = word_fit("CCACCAGG", columns)
        upstream = columns[max(core - 25, 0) : max(core - 5, 0)]
        if min(fit, word_fit("TGCA", upstream)[0]) >= PRESENT:
            return True
    return False


def sizes(clustering: Clustering, clusters: list[Cluster]) -> str:
    share = sum(found.size for found in clusters) / len(clustering.labels)
    return f"{percent(share)} in {len(clusters)}" if clusters else "none"


def share_like(dataset: str, name: str) -> Callable[[Study], str]:
    return lambda study: sizes(study.clusterings[dataset], like(study.clusterings[dataset], name))


def share_with(dataset: str, test: Callable[[Cluster], bool]) -> Callable[[Study], str]:
    def measure(study: Study) -> str:
        clustering = study.clusterings[dataset]
        return sizes(clustering, list(filter(test, clustering.clusters)))

    return measure


def elsewhere(name: str) -> Callable[[Study], str]:
    def measure(study: Study) -> str:
        factors = {key.partition("_")[0] for key, c in study.clusterings.items() if like(c, name)}
        return ", ".join(sorted(factors - set(ZINGERS[name]))) or "none"

    return measure


def first_family(study: Study) -> str:
    family = study.families[0]
    return f"{family.name}, in {len(family.datasets)} of {len(study.clusterings)}"


def seeds_with_wide_rest(study: Study) -> str:
    sequences = study.clusterings["REST_GM12878"].sequences
    runs = (cluster(sequences, method=study.method, window=WINDOW, seed=seed) for seed in SEEDS)
    return f"{sum(bool({8, 9} & set(rest_spacers(run))) for run in runs)} of {len(SEEDS)}"


def noise_clusters(noise: Callable[..., np.ndarray]) -> Callable[[Study], str]:
    def measure(study: Study) -> str:
        rng = np.random.default_rng(1)
        sequences = planted(rng, noise(rng, NOISE_SEQUENCES, 150), [], []).sequences
        return str(len(cluster(sequences, method=study.method, window=WINDOW).clusters))

    return measure


def tss_distances(study: Study, dataset: str) -> np.ndarray:
    table = study.out / dataset / "tss.tsv"
    save_tss_distances(study.clusterings[dataset], study.data / "hg19/refGene.txt.gz", table)
    return np.abs(read_tss_distances(table))


def median_of(values: np.ndarray, clustering: Clustering, clusters: list[Cluster]) -> float:
    return float(np.nanmedian(values[np.isin(clustering.labels, [c.number for c in clusters])]))


def tss_of(name: str) -> Callable[[Study], str]:
    def measure(study: Study) -> str:
        clustering = study.clusterings[dataset := "ZNF143_GM12878_hg19"]
        if not (clusters := like(clustering, name)):
            return "no cluster"
        return f"{median_of(tss_distances(study, dataset), clustering, clusters):,.0f} bp"

    return measure


def gc_rich_ctcf(dataset: str, values: Callable[..., np.ndarray]) -> Callable[[Study], str]:
    def measure(study: Study) -> str:
        clustering = study.clusterings[dataset]
        variants = sorted(like(clustering, "CTCF"), key=lambda found: found.gc)
        if len(variants) < 2:
            return "no variants"
        measured = values(study, dataset)
        rich, rest = (median_of(measured, clustering, g) for g in (variants[-1:], variants[:-1]))
        return " against ".join(f"{x:,.0f}" if x >= 100 else f"{x:.1f}" for x in (rich, rest))

    return measure


def dnase(study: Study, dataset: str) -> np.ndarray:
    track = Track("DNase", "dnase", study.data / "hg19/DNase_A549_from_peaks.bw")
    return known_mean(measure_signal(study.clusterings[dataset], track).values[:, 45:55], axis=1)


def sp_context(study: Study) -> str:
    clustering = study.clusterings["SP1_GM12878"]
    overall = np.isin(clustering.sequences.codes, (1, 2)).mean()
    found = like(clustering, "SP2")
    return f"{found[0].gc:.0%} against {overall:.0%}" if found else "no cluster"


FINDINGS: dict[str, Callable[[Study], str]] = {
    "Clusters in uniform noise (simulated)": noise_clusters(uniform_noise),
    "Clusters in noise of varied GC content (simulated)": noise_clusters(genomic_noise),
    "The family in most data sets": first_family,
    **{f"Other factors with a cluster like {name}": elsewhere(name) for name in ZINGERS},
    "REST: spacers": lambda s: ", ".join(map(str, rest_spacers(s.clusterings["REST_GM12878"]))),
    "REST: seeds that give a spacer of 8 or 9": seeds_with_wide_rest,
    "FOXA1, whole set: CTCF": share_like("FOXA1_HepG2", "CTCF"),
    "FOXA1, hg19 part: CTCF": share_like("FOXA1_HepG2_hg19", "CTCF"),
    "SP1: GC of the SP2-like cluster, and of all peaks": sp_context,
    "ZNF143 in H1: CTCF": share_like("ZNF143_H1-hESC", "CTCF"),
    "ZNF143 in H1: CTCF with M2": share_with("ZNF143_H1-hESC", has_m2),
    "ZNF143 in H1: THAP11": share_like("ZNF143_H1-hESC", "Thap11"),
    "ZNF143 in H1: REST": share_like("ZNF143_H1-hESC", "REST"),
    "ZNF143 in H1: SP2": share_like("ZNF143_H1-hESC", "SP2"),
    "ZNF143 in GM12878: CTCF": share_like("ZNF143_GM12878_hg19", "CTCF"),
    "ZNF143 in GM12878: THAP11": share_like("ZNF143_GM12878_hg19", "Thap11"),
    "ZNF143 in GM12878: TSS distance of CTCF": tss_of("CTCF"),
    "ZNF143 in GM12878: TSS distance of THAP11": tss_of("Thap11"),
    "ZNF143 in GM12878: TSS distance of SP2": tss_of("SP2"),
    "ZNF143 in GM12878: TSS distance of REST": tss_of("REST"),
    "ZNF143 in GM12878: TSS distance (bp) of the most GC-rich CTCF cluster, and of the others": (
        gc_rich_ctcf("ZNF143_GM12878_hg19", tss_distances)
    ),
    "CTCF in A549: DNase of the most GC-rich CTCF cluster, and of the others": (
        gc_rich_ctcf("CTCF_A549_hg19", dnase)
    ),
    "CTCF: M2": share_with("CTCF", has_m2),
    "CREB1: TGACGTCA": share_with("CREB1_K562_hg19", lambda found: holds(found, "TGACGTCA")),
    "CREB1: TGACTCA": share_with("CREB1_K562_hg19", lambda found: holds(found, "TGACTCA")),
    "MAFK: TGCTGA": share_with("MAFK_HepG2_hg19", lambda found: holds(found, "TGCTGA")),
}


def check_cells(checks: tuple[Check, ...]) -> list[str]:
    def outside(check: Check, share: float) -> str:
        return f"{percent(share)} of {check.outside:,}" if check.outside else "none outside"

    return [
        checks[0].dataset,
        f"{checks[0].best_q_value:.1g}",
        *(outside(check, check.outside_share_q) for check in checks),
        *(percent(check.outside_share_p) if check.outside else "" for check in checks),
    ]


def print_table(header: list[str], rows: list[list[str]]) -> None:
    first, *lines = (f"| {' | '.join(cells)} |" for cells in (header, *rows))
    print(first, "|---" * len(header) + "|", *lines, "", sep="\n", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path)
    parser.add_argument("--out", type=Path, default=Path("results/findings"))
    parser.add_argument("--threads", type=int, default=1)
    options = parser.parse_args()
    studies = [run_study(name, options.data, options.out, options.threads) for name in METHODS]
    rows = [[name, *map(measure, studies)] for name, measure in FINDINGS.items()]
    print_table(["measure", *METHODS], rows)
    tests = [f"{test}, {method}" for test in ("q < 0.001", "p < 0.0001") for method in METHODS]
    by_dataset = zip(*(study.checks for study in studies), strict=True)
    print_table(["data set", "least q", *tests], list(map(check_cells, by_dataset)))


if __name__ == "__main__":
    main()
