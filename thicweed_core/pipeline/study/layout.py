"""The simulated study's files and sheets, known before any is made."""

from pathlib import Path

from thicweed_core.pipeline.study.design import CELLS, FACTORS, Factor

FOLDER = "simulated_study"
GENOME = "genome.fa.gz"
GENES = "refGene.txt"
TRUTH = "truth.tsv"
DATASET_SHEET = "datasets.tsv"
TRACK_SHEET = "tracks.tsv"

DNASE = {cell: f"dnase_cell_{number}.bw" for number, cell in enumerate(CELLS, 1)}
NUCLEOSOMES = "nucleosomes.bw"
PHASTCONS = "phastcons.bw"
TRANSCRIPTION = "transcription.bw"

_TRACKS = (
    *(("DNase", file, "dnase", cell) for cell, file in DNASE.items()),
    ("Nucleosomes", NUCLEOSOMES, "nucleosome", ""),
    ("PhastCons", PHASTCONS, "phastcons", ""),
    ("Transcription", TRANSCRIPTION, "other", CELLS[0]),
)


def dataset_name(factor: Factor) -> str:
    return f"simulated_{factor.name}"


def peak_file(factor: Factor) -> str:
    return f"{dataset_name(factor)}.narrowPeak"


def dataset_rows(folder: Path) -> list[dict[str, str]]:
    return [
        {
            "name": dataset_name(factor),
            "peaks": str(folder / peak_file(factor)),
            "factor": f"simulated factor {factor.name}",
            "cell": factor.cell,
        }
        for factor in FACTORS
    ]


def track_rows(folder: Path) -> list[dict[str, str]]:
    return [
        {"name": name, "source": str(folder / file), "kind": kind, "cell": cell}
        for name, file, kind, cell in _TRACKS
    ]


def study_files(folder: Path) -> list[Path]:
    names = [GENOME, GENES, TRUTH, DATASET_SHEET, TRACK_SHEET, *map(peak_file, FACTORS)]
    return [folder / name for name in [*names, *(file for _, file, _, _ in _TRACKS)]]
