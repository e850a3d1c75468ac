"""Tell genome assemblies apart, by name and by the lengths of their chromosomes."""

from collections.abc import Mapping
from functools import cache

from thicweed_core.sequences.names import match_chromosome

_UCSC_NAMES = {
    "grch37": "hg19",
    "grch38": "hg38",
    "t2t": "hs1",
    "chm13": "hs1",
    "t2t-chm13": "hs1",
    "grcm38": "mm10",
    "grcm39": "mm39",
    "bdgp6": "dm6",
    "wbcel235": "ce11",
    "saccer3": "sacCer3",
}
_IN_PYBEDTOOLS = ("hg18", "hg19", "hg38", "mm9", "mm10", "dm3", "dm6")
_ROMAN = "I II III IV V VI VII VIII IX X XI XII XIII XIV XV XVI"
_WORM = "I II III IV V X"
# The names of the chromosomes, and their lengths, in the assemblies that pybedtools lacks.
_OTHERS = {
    "hs1": (
        "1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 X Y",
        """248387328 242696752 201105948 193574945 182045439 172126628 160567428 146259331
        150617247 134758134 135127769 133324548 113566686 101161492 99753195 96330374 84276897
        80542538 61707364 66210255 45090682 51324926 154259566 62460029""",
    ),
    "mm39": (
        "1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 X Y",
        """195154279 181755017 159745316 156860686 151758149 149588044 144995196 130127694
        124359700 130530862 121973369 120092757 120883175 125139656 104073951 98008968 95294699
        90720763 61420004 169476592 91455967""",
    ),
    "ce10": (_WORM, "15072423 15279345 13783700 17493793 20924149 17718866"),
    "ce11": (_WORM, "15072434 15279421 13783801 17493829 20924180 17718942"),
    "sacCer3": (
        _ROMAN,
        """230218 813184 316620 1531933 576874 270161 1090940 562643 439888 745751 666816 1078177
        924431 784333 1091291 948066""",
    ),
}


def ucsc_name(assembly: str) -> str:
    name = assembly.casefold().removesuffix("-minimal")
    return _UCSC_NAMES.get(name, name)


def same_assembly(one: str, other: str) -> bool:
    return ucsc_name(one) == ucsc_name(other)


def recognise_assembly(lengths: Mapping[str, int]) -> str:
    """The name of the assembly that most of these chromosomes are of, or ''. Some may be absent."""
    for name in _chromosomes():
        shared = _shared(lengths, name)
        if 2 * sum(ours == theirs for _, ours, theirs in shared) > len(shared):
            return name
    return ""


def length_clash(lengths: Mapping[str, int], assembly: str) -> str:
    """What shows that an unrecognised genome is not `assembly`, or ''.

    A chromosome of under half the length shows nothing, as it may be an excerpt.
    """
    for chrom, ours, theirs in _shared(lengths, ucsc_name(assembly)):
        if theirs != ours > theirs / 2:
            return f"its {chrom} has {ours:,} bases, not {theirs:,}"
    return ""


def _shared(lengths: Mapping[str, int], assembly: str) -> list[tuple[str, int, int]]:
    """Each chromosome that both have, with its length in the genome and in the assembly."""
    return [
        (ours, lengths[ours], length)
        for chrom, length in _chromosomes().get(assembly, {}).items()
        if (ours := match_chromosome(chrom, lengths))
    ]


@cache
def _chromosomes() -> dict[str, dict[str, int]]:
    """Without the mitochondrion and the scaffolds, in which editions of one assembly differ."""
    from pybedtools import genome_registry

    known = {
        name: {
            chrom: length
            for chrom, (_, length) in getattr(genome_registry, name).items()
            if chrom != "chrM" and "_" not in chrom
        }
        for name in _IN_PYBEDTOOLS
    }
    for name, (chroms, lengths) in _OTHERS.items():
        known[name] = dict(zip(chroms.split(), map(int, lengths.split()), strict=True))
    return known
