"""The genomes that are known by name, and the files that come with each."""

from dataclasses import dataclass
from typing import NamedTuple

from thicweed_core.motifs.jaspar import GROUPS, parse_name
from thicweed_core.pipeline.project.track_sheet import TrackEntry

DEFAULT_GENOME = "hg19"  # for accessions alone, whose records tell their assembly


class Genome(NamedTuple):
    """The paths are under the genome's folder at UCSC, and follow no one pattern."""

    phastcons: str
    genes: str = "database/refGene.txt.gz"
    jaspar_group: str = "vertebrates"


# A search that names no genome takes the first on which it finds peaks.
GENOMES = {
    "hg38": Genome("phastCons17way/hg38.phastCons17way.bw"),
    "hg19": Genome("phastCons46way/primates.phastCons46way.bw"),
    "mm10": Genome("phastCons60way/mm10.60way.phastCons.bw"),
    "mm39": Genome("phastCons35way/mm39.phastCons35way.bw"),
    "dm6": Genome(
        "phastCons124way/dm6.phastCons124way.bw", "database/ncbiRefSeq.txt.gz", "insects"
    ),
    "ce11": Genome(
        "phastCons135way/ce11.phastCons135way.bw", "database/ncbiRefSeq.txt.gz", "nematodes"
    ),
    "sacCer3": Genome(
        "phastCons7way/sacCer3.phastCons7way.bw", "bigZips/genes/sacCer3.ensGene.gtf.gz", "fungi"
    ),
}
GENOME_NAMES = {name.casefold(): name for name in GENOMES}
GENOME_NAMES |= {"grch38": "hg38", "grcm38": "mm10", "grcm39": "mm39"}

# The University of Washington's DNase-seq (replicate 1) and Stanford's MNase-seq.
CELL_TRACKS = {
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
    base, genome = f"{ucsc_url.rstrip('/')}/{name}", GENOMES[name]
    phastcons = TrackEntry(name="PhastCons", source=f"{base}/{genome.phastcons}", kind="phastcons")
    return Reference(
        genome=f"{base}/bigZips/{name}.fa.gz",
        genes=f"{base}/{genome.genes}",
        tracks=[*CELL_TRACKS.get(name, []), phastcons],
    )


def motif_database_for(name: str, database: str) -> str:
    """A JASPAR release that is given without a group gets that of the genome of this name."""
    group = GENOMES[name].jaspar_group
    if group == GROUPS[0] or ":" in database or not parse_name(database):
        return database
    return f"{database.strip()}:{group}"
