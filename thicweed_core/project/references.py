"""The genomes that are known by name, and the files that come with each."""

from dataclasses import dataclass

from thicweed_core.project.sheets import TrackEntry

DEFAULT_GENOME = "hg19"
GENOME_NAMES = {"hg19": "hg19", "hg38": "hg38", "grch38": "hg38"}

_PRIMATE_PHASTCONS = {
    "hg19": "phastCons46way/primates.phastCons46way.bw",
    "hg38": "phastCons17way/hg38.phastCons17way.bw",
}
# The University of Washington's DNase-seq (replicate 1) and Stanford's MNase-seq.
_CELL_TRACKS = {
    "hg19": [
        TrackEntry(name="DNase", source="ENCFF001CUH", kind="dnase", cell="GM12878"),
        TrackEntry(name="DNase", source="ENCFF001DPD", kind="dnase", cell="K562"),
        TrackEntry(name="Nucleosomes", source="ENCFF000VME", kind="nucleosome", cell="GM12878"),
        TrackEntry(name="Nucleosomes", source="ENCFF000VNN", kind="nucleosome", cell="K562"),
    ],
}


@dataclass(frozen=True)
class Reference:
    genome: str
    genes: str
    tracks: list[TrackEntry]


def named_reference(name: str, ucsc_url: str) -> Reference:
    base = f"{ucsc_url.rstrip('/')}/{name}"
    source = f"{base}/{_PRIMATE_PHASTCONS[name]}"
    phastcons = TrackEntry(name="PhastCons", source=source, kind="phastcons")
    return Reference(
        genome=f"{base}/bigZips/{name}.fa.gz",
        genes=f"{base}/database/refGene.txt.gz",
        tracks=[*_CELL_TRACKS.get(name, []), phastcons],
    )
