"""What findings.py measures in a study. Each measure gives the text of one cell."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from findings_study import Study, database
from numpy.lib.stride_tricks import sliding_window_view

from thicweed_core.annotation.families import place_motif
from thicweed_core.annotation.signal import known_mean, measure_signal
from thicweed_core.annotation.summary import percent
from thicweed_core.annotation.tracks import Track
from thicweed_core.annotation.tss import read_tss_distances, save_tss_distances
from thicweed_core.base.kernels.scan import allowed_sites, best_sites, pack, table_for
from thicweed_core.base.motif import Motif
from thicweed_core.base.sequences import encode
from thicweed_core.model.result import Cluster, Clustering
from thicweed_core.model.variants import ALIKE
from thicweed_core.sequences.simulated import planted, word_motif

SEEDS, NOISE_SEQUENCES = (1, 2, 3, 4, 5), 5000
BY_CHANCE = 0.05  # of the controls reach the score at which a known motif's sites are counted
PRESENT = 0.55  # the mean probability of a word's letters at which a logo holds the word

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
