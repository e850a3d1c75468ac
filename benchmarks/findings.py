"""Measure the THiCweed papers' findings on real data, and write them into their page.

python benchmarks/findings.py DATA [--method refined]

docs/paper-findings.md says what the data folder must hold. The column of a method that is not run
stays as it is. The clusterings and Figures 4, 5 and 7 go to the --out folder.
"""

import argparse
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from tiles import Tiles

from thicweed_core.annotation.families import Family, place_motif
from thicweed_core.annotation.naming import name_clusters
from thicweed_core.annotation.signal import known_mean, measure_signal
from thicweed_core.annotation.summary import percent
from thicweed_core.annotation.tracks import Track
from thicweed_core.annotation.tss import read_tss_distances, save_tss_distances
from thicweed_core.base.motif import Motif
from thicweed_core.base.sequences import Sequences, encode
from thicweed_core.clustering.api import cluster, recluster
from thicweed_core.clustering.inputs import Source
from thicweed_core.clustering.result import Cluster, Clustering
from thicweed_core.clustering.variants import ALIKE
from thicweed_core.genome.controls import save_controls
from thicweed_core.genome.flanks import save_flanks
from thicweed_core.genome.settings import FlankSettings
from thicweed_core.io.fasta import read_fasta
from thicweed_core.kernels.scan import allowed_sites, best_sites, pack, table_for
from thicweed_core.motifs.database import load_database
from thicweed_core.outputs.clustering import write_clustering
from thicweed_core.paper.canonical import Check, check_canonical, save_checks
from thicweed_core.paper.joined_panel import save_joined_panel
from thicweed_core.paper.logo_columns import save_factors
from thicweed_core.paper.page import with_methods
from thicweed_core.paper.recurring import save_recurring
from thicweed_core.simulation.sequences import genomic_noise, planted, uniform_noise, word_motif
from thicweed_core.stores.clustering import read_outline

PAGE = Path(__file__).parents[1] / "docs/paper-findings.md"
HEADER = "| the papers find | our measure | published (our implementation) | refined |"
HEADER += " refined, with controls |"
METHODS = ("published", "refined", "controlled")
WINDOW, SEEDS, NOISE_SEQUENCES = 50, (1, 2, 3, 4, 5), 5000
BY_CHANCE = 0.05  # of the controls reach the score at which a known motif's sites are counted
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
    controls: dict[str, Sequences]  # empty but for the method `controlled`

    def again(self, sequences: Sequences, control: Sequences | None, seed: int = 1) -> Clustering:
        return clustered(sequences, control if self.controls else None, self.method, seed=seed)


def clustered(peaks: Source, control: Sequences | None, method: str, **options: int) -> Clustering:
    method = method.replace("controlled", "refined")
    return cluster(peaks, control=control, method=method, window=WINDOW, **options)


def controls_of(files: dict[str, Path], data: Path, out: Path) -> dict[str, Sequences]:
    """As the workflow draws them, or for a set with no coordinates, random places of like GC."""
    genome, rng, controls = data / "hg19/genome.fa.gz", np.random.default_rng(1), {}
    tiles = Tiles(genome)
    for name, path in files.items():
        if name in WHOLE_SETS:
            (texts,) = tiles.matched(read_fasta(path).strings(), 1, rng)
            controls[name] = Sequences.from_strings(texts)
        else:
            table, fasta = path.with_suffix(".tsv"), path.with_suffix(".controls.fa")
            cache = out / "cache"
            save_controls(
                genome, FlankSettings(), cache=cache, peaks=path, table=table, fasta=fasta
            )
            controls[name] = read_fasta(fasta)
    return controls


def run_study(method: str, data: Path, out: Path, threads: int) -> Study:
    files = {name: data / f"sequences/{name}.fa.gz" for name in WHOLE_SETS}
    files |= {f"{name}_hg19": windows_of(name, data, out) for name in PEAK_SETS}
    controls = controls_of(files, data, out) if method == "controlled" else {}
    out, clusterings = out / method, {}
    for name, path in files.items():
        found = clustered(path, controls.get(name), method, threads=threads)
        clusterings[name] = name_clusters(found, database(), factor=name.partition("_")[0])
        write_clustering(clusterings[name], out / name, plots=False)
    families = save_recurring({name: out / name for name in files}, out / "figure4")
    shown = ("ZNF143_H1-hESC", "SP1_GM12878", "REST_GM12878", "FOXA1_HepG2")
    save_factors({name: read_outline(out / name) for name in shown}, out / "figure5")
    save_joined_panel(
        name_clusters(recluster(clusterings["ZNF143_GM12878_hg19"], max_clusters=8), database()),
        out / "figure7",
        title="ZNF143 in GM12878, chr20 and part of chrX",
        tracks=[],
        genes=data / "hg19/refGene.txt.gz",
        note=with_methods("", [method.replace("controlled", "refined")]),
    )
    checks = [check_canonical(name, "", clusterings[name], database()) for name in WHOLE_SETS]
    save_checks(checks, out / "canonical_check")
    return Study(method, data, out, clusterings, families, checks, controls)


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
    motifs = [found for found in clustering.clusters if found.kind == "motif"]
    return [found for found in motifs if place_motif(known(name), found).cosine >= ALIKE]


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


def support(study: Study, dataset: str, motif: Motif) -> str:
    """For a motif that is no cluster: how many times as often peaks hold it as controls do."""
    if not study.controls:
        return ""
    table, scores = table_for(np.log(4 * motif.probabilities + 0.01)), []
    for each in (study.clusterings[dataset].sequences, study.controls[dataset]):
        packed = pack(each)
        allowed = allowed_sites(packed.longest, motif.width, shifts=True, both_strands=True)
        scores.append(best_sites(packed, np.arange(len(each)), table, allowed)[1])
    bar = np.quantile(scores[1], 1 - BY_CHANCE)
    return f"; sites {(scores[0] >= bar).mean() / (scores[1] >= bar).mean():.1f}-fold"


def share_like(dataset: str, name: str) -> Callable[[Study], str]:
    def measure(study: Study) -> str:
        clustering = study.clusterings[dataset]
        clusters = like(clustering, name)
        partners = like(replace(clustering, clusters=clustering.partners), name)
        if partners and not clusters:
            return f"a partner, in {percent(partners[0].size / len(clustering.labels))}"
        return sizes(clustering, clusters) + (
            "" if clusters else support(study, dataset, known(name))
        )

    return measure


def share_holding(dataset: str, word: str) -> Callable[[Study], str]:
    def measure(study: Study) -> str:
        found = share_with(dataset, partial(holds, word=word))(study)
        motif = Motif(word, word_motif(word), 1)
        return found + (support(study, dataset, motif) if found == "none" else "")

    return measure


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


def seeds_with(dataset: str, test: Callable[[Clustering], object]) -> Callable[[Study], str]:
    def measure(study: Study) -> str:
        first, control = study.clusterings[dataset], study.controls.get(dataset)
        others = [study.again(first.sequences, control, seed) for seed in SEEDS[1:]]
        return f"{sum(bool(test(run)) for run in [first, *others])} of {len(SEEDS)}"

    return measure


def noise_clusters(noise: Callable[..., np.ndarray]) -> Callable[[Study], str]:
    def measure(study: Study) -> str:
        rng = np.random.default_rng(1)
        both = (planted(rng, noise(rng, NOISE_SEQUENCES, 150), [], []).sequences for _ in range(2))
        return str(len(study.again(*both).clusters))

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


def outside_canonical(test: str) -> Callable[[Study], str]:
    def measure(study: Study) -> str:
        shares = [getattr(check, f"outside_share_{test}") for check in study.checks]
        return f"{percent(np.nanmin(shares))} to {percent(np.nanmax(shares))}"

    return measure


H1, GM, REST = "ZNF143_H1-hESC", "ZNF143_GM12878_hg19", "REST_GM12878"
# Each claim, and what is measured for it.
FINDINGS: dict[str, dict[str, Callable[[Study], str]]] = {
    "Spurious clusters are unlikely.": {
        "clusters in simulated uniform noise": noise_clusters(uniform_noise),
        "and in noise of varied GC content": noise_clusters(genomic_noise),
    },
    "Some motifs recur in other factors' peaks.": {
        "the family in most data sets": first_family,
        **{f"other factors with {name}": elsewhere(name) for name in ZINGERS},
        "IRF1 in SP1": share_like("SP1_GM12878", "IRF1"),
    },
    "REST has spacers of 2, 8 and 9.": {
        "spacers": lambda study: ", ".join(map(str, rest_spacers(study.clusterings[REST]))),
        "seeds that give 8 or 9": seeds_with(REST, lambda run: {8, 9} & set(rest_spacers(run))),
    },
    "FOXA1 peaks hold CTCF.": {"CTCF in the whole set": share_like("FOXA1_HepG2", "CTCF")},
    "The SP motif lies in GC-rich DNA.": {"GC of its cluster, and of all SP1 peaks": sp_context},
    "ZNF143 peaks hold CTCF variants, one with M2.": {
        "CTCF in H1": share_like(H1, "CTCF"),
        "with M2": share_with(H1, has_m2),
        "M2 in CTCF's own peaks": share_with("CTCF", has_m2),
    },
    "They also hold THAP11, SP2 and, in under 5%, REST.": {
        **{f"{name.upper()} in H1": share_like(H1, name) for name in ("Thap11", "SP2", "REST")},
        "seeds that give THAP11": seeds_with(H1, lambda run: like(run, "Thap11")),
    },
    "THAP11 and SP2 lie near TSSs, and REST does not.": {
        f"TSS distance of {name.upper()} in GM12878": tss_of(name)
        for name in ("Thap11", "SP2", "REST", "CTCF")
    },
    "GC-rich CTCF is nearer to TSSs, and more open.": {
        "TSS distance (bp) against other CTCF": gc_rich_ctcf(GM, tss_distances),
        "DNase against other CTCF, in A549": gc_rich_ctcf("CTCF_A549_hg19", dnase),
    },
    "Peaks outside the canonical clusters seldom hold that motif.": {
        "those with a site at q < 0.001, in 8 sets": outside_canonical("q"),
        "at p < 0.0001, where chance gives 2%": outside_canonical("p"),
    },
    "Preprint: ATF1 peaks hold TGACGTCA and TGACTCA apart.": {
        f"{word} in its relative CREB1": share_holding("CREB1_K562_hg19", word)
        for word in ("TGACGTCA", "TGACTCA")
    },
    "Preprint: MAFF's TGCTGA splits by its flanks.": {
        "TGCTGA in its relative MAFK": share_holding("MAFK_HepG2_hg19", "TGCTGA")
    },
}


def write_column(study: Study, page: Path) -> None:
    before, rest = page.read_text(encoding="utf-8").split(f"{HEADER}\n")
    table, after = rest.split("\n\n", 1)
    old = [[cell.strip() for cell in line.split("|")[2:-1]] for line in table.splitlines()]
    kept = {name: dict(zip(METHODS, cells, strict=True)) for name, *cells in old}
    lines = [HEADER, "|---|---|---|---|---|"]
    for claim, measures in FINDINGS.items():
        for index, (name, measure) in enumerate(measures.items()):
            cells = kept.get(name, dict.fromkeys(METHODS, "")) | {study.method: measure(study)}
            lines.append(f"| {' | '.join([claim * (index == 0), name, *cells.values()])} |")
    page.write_text(before + "\n".join([*lines, "", after]), encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, help="the folder of real data")
    parser.add_argument("--method", choices=METHODS, help="the only one to measure")
    parser.add_argument("--page", type=Path, default=PAGE, help="whose table is rewritten")
    parser.add_argument("--out", type=Path, default=Path("results/findings"), help="result folder")
    parser.add_argument("--threads", type=int, default=1, help="to use")
    options = parser.parse_args()
    for method in [options.method] if options.method else METHODS:
        write_column(run_study(method, options.data, options.out, options.threads), options.page)


if __name__ == "__main__":
    main()
