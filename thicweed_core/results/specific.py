"""The files of the motifs that set a data set apart from other factors."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from thicweed_core.annotation.specific.result import FURTHER, Specific, Standing
from thicweed_core.base.motif import Motif
from thicweed_core.io.motifs.meme import read_meme, write_meme
from thicweed_core.io.tsv import MISSING, read_dicts, write_tsv
from thicweed_core.results.folder import OWN

SPECIFIC_FILES = ("specific.tsv", "specific.meme")


class SpecificRow(NamedTuple):
    motif: Motif
    label: str
    own: bool
    standing: Standing
    variants: list[str]


def write_specific(specific: list[Specific], folder: Path, *, both_strands: bool) -> None:
    cores = [replace(s.cluster.core, id=f"specific_{n}") for n, s in enumerate(specific, 1)]
    standings, ids = [s.standing for s in specific], [s.cluster.motif.id for s in specific]
    write_meme(folder / "specific.meme", cores, both_strands=both_strands)
    columns: dict[str, list] = {
        "motif": [core.id for core in cores],
        "consensus": [core.consensus for core in cores],
        "score": [round(each.score, 2) for each in standings],
        "share": [round(each.share, 5) for each in standings],
        "other_share": [round(each.other_share, 5) for each in standings],
        "top_share": [round(each.top_share, 5) for each in standings],
        "top_factor": [each.top_factor if each.top_share else None for each in standings],
        "variants": [None if id.startswith(FURTHER) else id for id in ids],
        "label": [each.cluster.label or None for each in specific],
        "own": [OWN[each.cluster.own] for each in specific],
    }
    write_tsv(folder / "specific.tsv", columns)


def read_specific(folder: Path) -> list[SpecificRow]:
    stored = read_dicts(folder / "specific.tsv", Standing._fields)
    rows = [{name: "" if cell == MISSING else cell for name, cell in row.items()} for row in stored]
    return [
        SpecificRow(
            motif,
            row["label"],
            row["own"] == OWN[True],
            Standing(*(kind(row[name]) for name, kind in Standing.__annotations__.items())),
            row["variants"].split(),
        )
        for motif, row in zip(read_meme(folder / "specific.meme"), rows, strict=True)
    ]
