"""Sequence ids that hold genome coordinates: `chrom:start-end`, 0-based and half-open."""

import re
from typing import NamedTuple

# `bedtools getfasta` may put a name in front and a strand behind.
_REGION = re.compile(r"(?:.*::)?(.+):(\d{1,15})-(\d{1,15})(?:\(([+.-]?)\))?")


class Region(NamedTuple):
    chrom: str
    start: int
    end: int
    reverse: bool = False

    def __str__(self) -> str:
        return f"{self.chrom}:{self.start}-{self.end}" + ("(-)" if self.reverse else "")

    def bed_line(self, start: int, end: int, reverse: bool, name: str, score: int = 0) -> str:
        """BED6 for `[start, end)` of the sequence, read forward or in `reverse`."""
        left = self.end - end if self.reverse else self.start + start
        strand = "+" if reverse == self.reverse else "-"
        return f"{self.chrom}\t{left}\t{left + end - start}\t{name}\t{score}\t{strand}\n"


def parse_region(sequence_id: str, length: int) -> Region | None:
    """The region that an id names, if it spans exactly `length` bases."""
    found = _REGION.fullmatch(sequence_id)
    if found is None or int(found[3]) - int(found[2]) != length:
        return None
    return Region(found[1], int(found[2]), int(found[3]), found[4] == "-")
