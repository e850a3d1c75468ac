"""A known motif that resembles a found one, and the table of such matches."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from thicweed_core.base.errors import StrPath
from thicweed_core.base.motif import Motif
from thicweed_core.io.motifs.meme import read_meme, write_meme
from thicweed_core.io.tsv import MISSING, columns_of, read_dicts, write_tsv

MAX_Q = 0.05

_FIGURES = ("offset", "strand", "overlap", "p_value", "q_value")
_COLUMNS = ("motif", "rank", "match", "id", "family", *_FIGURES)


@dataclass(frozen=True, eq=False, kw_only=True)
class Match:
    """`motif` is as the database has it, and `oriented` as it lies along the query.

    The first column of `oriented` lies at column `offset` of the query; that may be negative.
    """

    motif: Motif
    family: str  # empty where the database names none
    offset: int
    reverse: bool
    overlap: int  # columns that the two share
    p_value: float
    q_value: float  # Benjamini-Hochberg, over the database

    @property
    def name(self) -> str:
        return self.motif.name or self.motif.id

    @property
    def significant(self) -> bool:
        return self.q_value <= MAX_Q

    @property
    def strand(self) -> str:
        return "-" if self.reverse else "+"

    @property
    def oriented(self) -> Motif:
        return self.motif.reverse_complement() if self.reverse else self.motif


def write_matches(folder: StrPath, matches: Mapping[str, Sequence[Match]]) -> None:
    """Write each query's matches to matches.tsv, and the known motifs to matches.meme."""
    rows = [
        (query, rank, m.name, m.motif.id, m.family or None, *(getattr(m, f) for f in _FIGURES))
        for query in matches
        for rank, m in enumerate(matches[query], 1)
    ]
    write_tsv(Path(folder, "matches.tsv"), columns_of(_COLUMNS, rows))
    known = {m.motif.id: m.motif for own in matches.values() for m in own}
    write_meme(Path(folder, "matches.meme"), known.values())


def read_matches(folder: StrPath) -> dict[str, tuple[Match, ...]]:
    """Read back what `write_matches` wrote. A query with no match has no entry."""
    known = {motif.id: motif for motif in read_meme(Path(folder, "matches.meme"))}
    matches: dict[str, tuple[Match, ...]] = {}
    for row in read_dicts(Path(folder, "matches.tsv")):
        motif = known[row["id"]]
        match = Match(
            motif=replace(motif, name=row["match"]) if motif.name else motif,
            family="" if row["family"] == MISSING else row["family"],
            offset=int(row["offset"]),
            reverse=row["strand"] == "-",
            overlap=int(row["overlap"]),
            p_value=float(row["p_value"]),
            q_value=float(row["q_value"]),
        )
        matches[row["motif"]] = (*matches.get(row["motif"], ()), match)
    return matches
