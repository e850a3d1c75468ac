"""Regions as text, in sequence ids and in cells. Ours are `chrom:start-end`, 0-based, half-open."""

import re
from functools import lru_cache
from typing import NamedTuple

_TWO_NUMBERS = re.compile(r"[0-9][^0-9]{1,3}[0-9]")
_USUAL = re.compile(r"([^:|=]+):(\d{1,15})-(\d{1,15})(\(-\))?")

_LONGEST = 300  # characters; the patterns below take long on longer text
_NUMBER = r"\d{1,3}(?:,\d{3}){1,4}|\d{1,15}"
_STRAND = r"(?P<strand>\([+.*-]?\)|/rc|[:_|,\s]?[+*-]1?(?!\w)|[:_|]\.|:1(?!\w))?"
_TAIL = rf"{_STRAND}(?:[:_|;,(\s]\D.*)?"
_WITH_COLON = re.compile(
    rf"(?P<chrom>.+?): ?(?P<start>{_NUMBER}) ?(?:[-\u2013_]|\.\.) ?(?P<end>{_NUMBER}){_TAIL}"
)
_ENSEMBL = re.compile(
    r"\w+:[^:]+:(?P<chrom>[^:]+):(?P<start>\d{1,15}):(?P<end>\d{1,15})(?P<strand>:-?1)"
)
_WITH_ANY_MARK = re.compile(
    rf"(?P<chrom>.+)[-:_|/.](?P<start>\d{{1,15}})(?:[-:_|.]|\.\.)(?P<end>\d{{1,15}}){_TAIL}"
)
_POSITION = re.compile(rf"(?P<chrom>[^\s:]+): ?(?P<start>{_NUMBER})(?P<end>){_STRAND}")
_NAME = re.compile(r".*(?:::|(?<!lcl)[|=](?=chr))(?=.)")  # `lcl|` is part of NCBI's own names
_ASSEMBLY = re.compile(r".+_(?=chr)")  # as Galaxy puts it in front
_CHROMOSOME = re.compile(
    r"(?i:chr.+|(?:scaffold|contig).*\d)|[A-Z]{2}_?\d{6,}\.\d+|\d{1,2}[A-Z]?|[IVXYZW]+|MT?"
)
_IN_DESCRIPTION = re.compile(r"\S+:\d\S*")


class Region(NamedTuple):
    chrom: str
    start: int
    end: int
    reverse: bool = False

    def __str__(self) -> str:
        chrom, start, end, reverse = self
        return f"{chrom}:{start}-{end}(-)" if reverse else f"{chrom}:{start}-{end}"

    def locate(self, start: int, end: int, reverse: bool) -> tuple[int, int, str]:
        """Start, end and strand on the genome of `[start, end)`, read forward or in `reverse`."""
        left = self.end - end if self.reverse else self.start + start
        return left, left + end - start, "+" if reverse == self.reverse else "-"

    def bed_line(self, start: int, end: int, reverse: bool, name: str, score: int = 0) -> str:
        """The same as BED6."""
        left, right, strand = self.locate(start, end, reverse)
        return f"{self.chrom}\t{left}\t{right}\t{name}\t{score}\t{strand}\n"


def sorted_bed(text: str) -> str:
    """The lines by chromosome and start, as bedtools and tabix need them."""
    lines = [(line.split("\t", 2), line) for line in text.splitlines(keepends=True)]
    return "".join(
        line for _, line in sorted(lines, key=lambda each: (each[0][0], int(each[0][1])))
    )


class PlacedId(str):
    """An id whose region stood later in its FASTA header, as in those from UCSC."""

    place: str

    @classmethod
    def of(cls, name: str, description: str) -> str:
        """The name as it is, unless the description holds a region."""
        for word in _IN_DESCRIPTION.findall(description[:_LONGEST]):
            if region := split_region(word):
                placed = cls(name)
                placed.place = str(
                    region._replace(reverse=True) if "strand=-" in description else region
                )
                return placed
        return name


def parse_region(sequence_id: str, length: int) -> Region | None:
    """The region that an id names, if it spans `length` bases when counted from 0 or from 1."""
    region = _parse(sequence_id, length)
    if region is None and isinstance(sequence_id, PlacedId):
        return _parse(sequence_id.place, length)
    return region


@lru_cache(1 << 16)  # a run reads the same ids several times
def _parse(text: str, length: int) -> Region | None:
    if found := _USUAL.fullmatch(text):
        chrom, start, end = found[1], int(found[2]), int(found[3])
        if end - start == length:
            return Region(chrom, start, end, found[4] is not None)
    region = split_region(text) if _TWO_NUMBERS.search(text) else None
    if region and (":" in text or is_chromosome(region.chrom)):
        if region.end - region.start == length:
            return region
        if region.end - region.start == length - 1 and region.start:
            return region._replace(start=region.start - 1)
    return None


def split_region(text: str) -> Region | None:
    """A region in any common spelling, with its numbers as they are written."""
    if len(text) > _LONGEST:
        return None
    found = ":" in text and (_WITH_COLON.fullmatch(text) or _ENSEMBL.fullmatch(text))
    return _region(found or _WITH_ANY_MARK.fullmatch(text))


def split_position(text: str) -> Region | None:
    """`chrom:position`, as a region that ends where it starts."""
    return _region(_POSITION.fullmatch(text)) if len(text) <= _LONGEST else None


def is_chromosome(name: str) -> bool:
    """Whether a name is surely a chromosome's. It tells `chr1_5_9` from `sample_5_9`."""
    return bool(_CHROMOSOME.fullmatch(name))


def _region(found: re.Match[str] | None) -> Region | None:
    if not found:
        return None
    chrom, strand = found["chrom"], found["strand"] or ""
    for prefix in (_NAME, _ASSEMBLY) if found.re is _WITH_ANY_MARK else (_NAME,):
        chrom = prefix.sub("", chrom, count=1)
    start, end = (
        int(text.replace(",", "")) for text in (found["start"], found["end"] or found["start"])
    )
    return Region(chrom, start, end, "-" in strand or strand == "/rc")
