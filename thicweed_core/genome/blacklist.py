"""Regions to stay out of, searched with pybedtools, which needs no bedtools program for it."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from thicweed_core.base.regions import Region

_ANY_BASE = 1e-12  # of overlap; with 0, intervals that only meet would count


def blacklisted(
    windows: Sequence[Region], regions: Mapping[str, Sequence[tuple[int, int]]]
) -> list[bool]:
    """Whether each window shares a base with one of its chromosome's regions."""
    from pybedtools import Interval, IntervalFile  # slow to import, and seldom needed

    # Numbers stand for the chromosomes, as a name such as `track1` would start a header line.
    keys = {chrom: f"c{number}" for number, chrom in enumerate(regions)}
    lines = (f"{keys[c]}\t{a}\t{max(b, a + 1)}\n" for c in regions for a, b in regions[c])
    with TemporaryDirectory() as folder:
        (bed := Path(folder, "blacklist.bed")).write_text("".join(lines))
        index = IntervalFile(str(bed))
        return [
            chrom in keys
            and bool(index.any_hits(Interval(keys[chrom], start, end), overlap=_ANY_BASE))
            for chrom, start, end, _ in windows
        ]
