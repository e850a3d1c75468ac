"""Cluster the real sets of findings.py by one method, and draw Figures 4, 5 and 7."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from tiles import Tiles

from thicweed_core.annotation.families import Family
from thicweed_core.annotation.naming import name_clusters
from thicweed_core.base.sequences import Sequences
from thicweed_core.io.fasta import read_fasta, write_fasta
from thicweed_core.model.api import cluster, recluster
from thicweed_core.model.inputs import Source
from thicweed_core.model.result import Clustering
from thicweed_core.motifs.database import load_database
from thicweed_core.paper.canonical import Check, check_canonical, save_checks
from thicweed_core.paper.joined_panel import save_joined_panel
from thicweed_core.paper.logo_columns import save_factors
from thicweed_core.paper.recurring import save_recurring
from thicweed_core.results.clustering import read_outline
from thicweed_core.sequences.controls import save_controls
from thicweed_core.sequences.flanks import save_flanks
from thicweed_core.sequences.settings import FlankSettings
from thicweed_core.views.clustering import write_clustering

WINDOW = 50
WHOLE_SETS = ["CTCF", "CTCFL_K562", "FOXA1_HepG2", "GATA3_SH-SY5Y", "REST_GM12878"]
WHOLE_SETS += ["SP1_GM12878", "USF1_HepG2", "ZNF143_H1-hESC"]
PEAK_SETS = ["CEBPB_A549", "CREB1_K562", "CTCF_A549", "FOXA1_HepG2", "MAFK_HepG2", "MAX_A549"]
PEAK_SETS += ["REST_Panc1", "ZNF143_GM12878"]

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
    fastas = [out / f"{name}.controls.fa" for name in controls]
    for fasta, control in zip(fastas, controls.values(), strict=True):
        write_fasta(fasta, map(str, range(len(control))), control.strings())
    families = save_recurring({name: out / name for name in files}, out / "figure4", "", fastas)
    shown = ("ZNF143_H1-hESC", "SP1_GM12878", "REST_GM12878", "FOXA1_HepG2")
    save_factors({name: read_outline(out / name) for name in shown}, out / "figure5")
    unmerged = clusterings["ZNF143_GM12878_hg19"]
    save_joined_panel(
        name_clusters(recluster(unmerged, max_clusters=8), database(), factor="ZNF143"),
        out / "figure7",
        title="ZNF143 in GM12878, chr20 and part of chrX",
        tracks=[],
        genes=data / "hg19/refGene.txt.gz",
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
