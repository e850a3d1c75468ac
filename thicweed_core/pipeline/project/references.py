"""The genomes that are known by name, and the files that come with each."""

from typing import Any, NamedTuple

from thicweed_core.download.assemblies import ucsc_name
from thicweed_core.motifs.jaspar import GROUPS, parse_name
from thicweed_core.pipeline.project.inputs import Inputs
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

# The University of Washington's DNase-seq (replicate 1) and Stanford's MNase-seq.
CELL_TRACKS = {
    "hg19": [
        TrackEntry(name="DNase", source="ENCFF001CUH", kind="dnase", cell="GM12878"),
        TrackEntry(name="DNase", source="ENCFF001DPD", kind="dnase", cell="K562"),
        TrackEntry(name="Nucleosomes", source="ENCFF000VME", kind="nucleosome", cell="GM12878"),
        TrackEntry(name="Nucleosomes", source="ENCFF000VNN", kind="nucleosome", cell="K562"),
    ],
}


def genome_name(text: str) -> str:
    """UCSC's name for a genome that is known by name, or ''. GRCh37 lacks hg19's chrM."""
    return name if (name := ucsc_name(text)) in GENOMES and text.lower() != "grch37" else ""


def add_reference(name: str, inputs: Inputs, config: dict[str, Any]) -> None:
    """Fill in the genome's files. A JASPAR release that is given without a group gets its group."""
    base, genome = f"{config['ucsc_url'].rstrip('/')}/{name}", GENOMES[name]
    inputs.genome = f"{base}/bigZips/{name}.fa.gz"
    inputs.genes = inputs.genes or f"{base}/{genome.genes}"
    phastcons = TrackEntry(name="PhastCons", source=f"{base}/{genome.phastcons}", kind="phastcons")
    inputs.reference_tracks = [*CELL_TRACKS.get(name, []), phastcons] * config["reference_tracks"]
    database = config["motif_database"].strip()
    if genome.jaspar_group != GROUPS[0] and ":" not in database and parse_name(database):
        config["motif_database"] = f"{database}:{genome.jaspar_group}"
