"""Chromosome names: UCSC writes `chr1`, Ensembl `1` and RefSeq `NC_000001.11`."""

import logging
import re
from collections.abc import Container, Iterable, Iterator, Mapping
from itertools import islice

from thicweed_core.base.errors import InputError, StrPath

log = logging.getLogger(__name__)

# Editions of one assembly, such as hg19 and GRCh37, differ in their mitochondrion.
MITOCHONDRIA = {"chrm", "chrmt", "m", "mt"}

_REMEDY = "Give the genome that the file was made for."
_UNITS = ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")
_ROMAN = ["X" * (number // 10) + _UNITS[number % 10] for number in range(1, 40)]
_ARABIC = [str(number) for number in range(1, 40)]
_OTHER_NUMERAL = dict(zip(_ROMAN + _ARABIC, _ARABIC + _ROMAN, strict=True))
_HUMAN = [*map(str, range(1, 23)), "X", "Y"]
_GRCH37_VERSIONS = "10 11 11 11 9 11 13 10 11 10 9 11 10 8 9 9 10 9 9 10 8 10 10 9"  # GRCh38: +1
_VERSIONS = range(1, 20)


def _numbered(first: int, names: list[str]) -> dict[str, str]:
    return {f"NC_{number:06}": name for number, name in enumerate(names, first)}


_REFSEQ = {
    **_numbered(1, _HUMAN),
    **_numbered(67, [*map(str, range(1, 20)), "X", "Y"]),  # mouse
    **_numbered(1133, _ROMAN[:16]),  # budding yeast
    **_numbered(3279, [*_ROMAN[:5], "X"]),  # C. elegans
    **_numbered(7112, list(map(str, range(1, 26)))),  # zebrafish
    **_numbered(3070, ["1", "2"]) | _numbered(3074, ["3", "4", "5"]),  # Arabidopsis
    **{"NT_033779": "2L", "NT_033778": "2R", "NT_037436": "3L", "NT_033777": "3R"},  # fly
    **{"NC_004353": "4", "NC_004354": "X", "NC_024512": "Y"},
}
_ACCESSIONS = {name: [a for a in _REFSEQ if _REFSEQ[a] == name] for name in _REFSEQ.values()}
_ACCESSION = re.compile(r"(?:.*\|)?(N[CT]_\d{6})(?:\.(\d{1,3}))?\|?", re.IGNORECASE)


def match_chromosome(name: str, available: Container[str]) -> str | None:
    """Return what `available` calls the chromosome `name`, or None if it lacks it.

    The `chr` prefix is added or removed, `x` or a spreadsheet's `1.0` mended, and RefSeq's names
    are known for the common model organisms. `MT` is not taken for `chrM`, because in hg19 and
    GRCh37 they are different sequences. Roman and Arabic numerals meet, unless X could be the sex
    chromosome.
    """

    def find(name: str) -> str | None:
        return next((spelling for spelling in _spellings(name) if spelling in available), None)

    if found := find(name):
        return found
    other = _OTHER_NUMERAL.get(name.upper().removeprefix("CHR").removesuffix(".0"))
    # X is ten after IX. Among Arabic numerals, only budding yeast's sixteen are taken to have it.
    if (other == "X" and not find("IX")) or (other == "10" and (find("17") or not find("16"))):
        return None
    return other and find(other)


def genome_names(
    places: Iterable[tuple[str, int]],
    lengths: Mapping[str, int],
    path: StrPath,
    *,
    are_lengths: bool = False,
) -> dict[str, str]:
    """The genome's name for each chromosome of a file. A file of another assembly is refused.

    `places` are where its regions start, or else the lengths that it states. A chromosome that the
    genome lacks is no contradiction, unless it lacks all.
    """
    furthest: dict[str, int] = {}
    for chrom, place in places:
        furthest[chrom] = max(place, furthest.get(chrom, 0))
    names = {chrom: name for chrom in furthest if (name := match_chromosome(chrom, lengths))}
    if furthest and not names:
        ours, theirs = (", ".join(islice(each, 3)) for each in (furthest, lengths))
        message = f"none of its chromosomes ({ours}) is in the genome ({theirs}). {_REMEDY}"
        raise InputError(message, path)
    check_versions(names, lengths, path)
    for chrom, name in names.items():
        place, length = furthest[chrom], lengths[name]
        clashes = place != length if are_lengths else place > length
        if clashes and name.lower() not in MITOCHONDRIA:
            fact = f"has {place:,} bases" if are_lengths else f"has a region at {place:,}"
            message = f"is of another assembly: its {chrom} {fact}, but the genome's has {length:,}"
            raise InputError(f"{message} bases. {_REMEDY}", path)
    if renamed := [(chrom, name) for chrom, name in names.items() if chrom != name]:
        log.info("%s: reading %s as the genome's %s, and so on.", path, *renamed[0])
    return names


def check_versions(names: Mapping[str, str], lengths: Mapping[str, int], path: StrPath) -> None:
    """RefSeq's version of a human chromosome tells its assembly. `names` leads to the genome's."""
    for chrom, name in names.items():
        found = _ACCESSION.fullmatch(chrom)
        if chrom == name or not (found and found[2]):
            continue
        if not 1 <= (number := int(found[1][3:])) <= len(_HUMAN):
            continue
        if (later := int(found[2]) - int(_GRCH37_VERSIONS.split()[number - 1])) in (0, 1):
            from pybedtools import genome_registry

            stated, other = ("hg38", "hg19") if later else ("hg19", "hg38")
            if getattr(genome_registry, other)[f"chr{_HUMAN[number - 1]}"][1] == lengths[name]:
                message = f"{chrom} is of {stated}, but the genome is {other}."
                raise InputError(f"{message} {_REMEDY}", path)


def _spellings(name: str) -> Iterator[str]:
    yield name
    accession = _ACCESSION.fullmatch(name)
    bare = name[3:] if name[:3].lower() == "chr" else name
    if accession:
        bare = _REFSEQ.get(accession[1].upper(), bare)
    for stem in (bare, bare.upper().removesuffix(".0")):
        yield from (f"chr{stem}", stem, f"Chr{stem}")
    if accession and accession[2]:
        yield accession[1].upper()  # another version would be another assembly
        return
    for each in [accession[1].upper()] if accession else _ACCESSIONS.get(stem, ()):
        yield from (each, *(f"{each}.{version}" for version in _VERSIONS))
