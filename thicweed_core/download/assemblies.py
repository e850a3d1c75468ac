"""Tell genome assemblies apart, by name and by the lengths of their chromosomes."""

from collections.abc import Mapping

from thicweed_core.genome.names import match_chromosome

_UCSC_NAMES = {"grch37": "hg19", "grch38": "hg38", "grcm38": "mm10", "grcm39": "mm39"}
_KNOWN = ("hg19", "hg38", "mm9", "mm10", "dm3", "dm6")


def same_assembly(one: str, other: str) -> bool:
    return _ucsc_name(one) == _ucsc_name(other)


def recognise_assembly(lengths: Mapping[str, int]) -> str:
    """The name of the assembly whose chromosomes these are, or ''. Some may be absent."""
    from pybedtools import genome_registry

    for name in _KNOWN:
        agree = [
            lengths[ours] == length
            for chrom, (_, length) in getattr(genome_registry, name).items()
            if chrom != "chrM" and (ours := match_chromosome(chrom, lengths))
        ]
        if agree and all(agree):
            return name
    return ""


def _ucsc_name(assembly: str) -> str:
    name = assembly.casefold().removesuffix("-minimal")
    return _UCSC_NAMES.get(name, name)
