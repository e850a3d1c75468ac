"""Write the simulated study in the formats that real data comes in."""

import gzip
from pathlib import Path

import numpy as np
from numpy.random import Generator

from thicweed_core.io.files import replacing, write_text
from thicweed_core.io.tsv import write_dicts, write_tsv
from thicweed_core.pipeline.study import design, layout
from thicweed_core.pipeline.study.signals import write_tracks
from thicweed_core.pipeline.study.sites import Site, place_sites, simulate_sequences

_LINE = 60
_GENE_LENGTH = 2_000


def write_study(folder: Path) -> None:
    """Write every file of `layout.study_files`. The study is the same each time."""
    rng = np.random.default_rng(design.SEED)
    chromosomes = place_sites(rng)
    sites = [site for chromosome in chromosomes for site in chromosome.sites]
    _write_genome(folder / layout.GENOME, simulate_sequences(chromosomes, rng))
    _write_genes(folder / layout.GENES, [s for s in sites if s.architecture.promoter], rng)
    for factor in design.FACTORS:
        _write_peaks(
            folder / layout.peak_file(factor), [s for s in sites if s.factor is factor], rng
        )
    write_tracks(chromosomes, folder, rng)
    _write_truth(folder / layout.TRUTH, sites)
    datasets, tracks = layout.dataset_rows(Path()), layout.track_rows(Path())
    write_dicts(folder / layout.DATASET_SHEET, list(datasets[0]), datasets)
    write_dicts(folder / layout.TRACK_SHEET, list(tracks[0]), tracks)


def _write_genome(path: Path, texts: dict[str, bytes]) -> None:
    lines = []
    for name, text in texts.items():
        lines.append(f">{name} simulated".encode())
        lines += [text[start : start + _LINE] for start in range(0, len(text), _LINE)]
    with replacing(path) as scratch:
        scratch.write_bytes(gzip.compress(b"\n".join([*lines, b""]), compresslevel=1, mtime=0))


def _write_genes(path: Path, promoters: list[Site], rng: Generator) -> None:
    """UCSC's refGene table, with one exon to a gene."""
    rows = []
    for number, site in enumerate(promoters, 1):
        tss = site.centre + site.direction * int(rng.integers(40, 160))
        start = tss + 1 - _GENE_LENGTH if site.reverse else tss
        end, name = start + _GENE_LENGTH, f"simulated_gene_{number}"
        spans = f"{start}\t{end}\t{start}\t{end}\t1\t{start},\t{end},"
        rows.append(f"0\t{name}\t{site.chrom}\t{site.strand}\t{spans}\t0\t{name}\tcmpl\tcmpl\t0,\n")
    write_text(path, "".join(rows))


def _write_peaks(path: Path, sites: list[Site], rng: Generator) -> None:
    """narrowPeak, strongest first, with summits off the middle."""
    rows = []
    for number, site in enumerate(sorted(sites, key=lambda site: -site.strength), 1):
        left, right = rng.integers(80, 250, 2).tolist()
        interval = f"{site.chrom}\t{site.summit - left}\t{site.summit + right}"
        rows.append(
            f"{interval}\tsimulated_peak_{number}\t0\t.\t{site.strength:.2f}\t-1\t-1\t{left}\n"
        )
    write_text(path, "".join(rows))


def _write_truth(path: Path, sites: list[Site]) -> None:
    write_tsv(
        path,
        {
            "dataset": [layout.dataset_name(site.factor) for site in sites],
            "chrom": [site.chrom for site in sites],
            "summit": [site.summit for site in sites],
            "architecture": [site.architecture.name for site in sites],
            "centre": [site.centre for site in sites],
            "strand": [site.strand for site in sites],
            "in_repeat": [int(site.in_repeat) for site in sites],
        },
    )
