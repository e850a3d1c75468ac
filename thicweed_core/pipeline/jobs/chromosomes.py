"""The table of the genome's chromosome lengths, which other files are compared with."""

from collections.abc import Mapping

from thicweed_core.base.errors import StrPath
from thicweed_core.io.tsv import read_tsv, write_tsv


def write_lengths(path: StrPath, lengths: Mapping[str, int]) -> None:
    write_tsv(path, {"chrom": list(lengths), "length": list(lengths.values())})


def read_lengths(path: StrPath) -> dict[str, int]:
    table = read_tsv(path)
    return dict(zip(table["chrom"], map(int, table["length"]), strict=True))
