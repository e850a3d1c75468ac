"""The files of every site, and of pairs of motifs."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from thicweed_core.base.regions import parse_region
from thicweed_core.io.tsv import MISSING, check_ids, read_numbers, read_tsv, write_tsv
from thicweed_core.model.result import Cluster, Clustering, Pair, Sites
from thicweed_core.results.exports import write_bed
from thicweed_core.results.grammar import GRAMMAR_FILES, read_rows, write_grammar, write_rows

SITE_FILES = ("occurrences.tsv", "occurrences.bed", "pairs.tsv", *GRAMMAR_FILES)


def write_sites(clustering: Clustering, folder: Path) -> None:
    sites, ids = clustering.occurrences, clustering.sequences.ids
    assert sites is not None
    names = np.array(["", *(each.motif.id for each in clustering.motifs)])[sites.motifs]
    columns: dict[str, list[str] | np.ndarray] = {
        "id": [ids[row] for row in sites.rows.tolist()],
        "motif": names,
        "start": sites.starts,
        "end": sites.ends,
        "strand": np.where(sites.reverse, "-", "+"),
        "score": sites.scores.round(2),
        "posterior": sites.posteriors.round(3),
        "q_value": sites.q_values,
        "row": sites.rows + 1,  # ids may repeat
    }
    write_tsv(folder / "occurrences.tsv", columns)
    write_rows(folder / "pairs.tsv", Pair._fields, clustering.pairs)
    write_grammar(clustering.grammar, folder)
    if any(regions := list(map(parse_region, ids, clustering.sequences.lengths.tolist()))):
        scores = np.rint(1000 * np.nan_to_num(sites.posteriors)).astype(int)
        bed = (sites.rows, sites.starts, sites.ends, sites.reverse, names, scores)
        write_bed(folder / "occurrences.bed", regions, zip(*(c.tolist() for c in bed), strict=True))


def read_sites(
    folder: Path, motifs: list[Cluster], ids: Sequence[str] | None = None
) -> Sites | None:
    """None if the folder lists no sites. `motifs` and `ids` are its found motifs and sequences."""
    if not (path := folder / "occurrences.tsv").is_file():
        return None
    table, numbers = read_tsv(path, ["row"]), {each.motif.id: each.number for each in motifs}
    rows = np.array(table["row"], np.int64) - 1
    if ids is not None:
        known = dict(enumerate(ids))
        check_ids(table["id"], [known.get(row) for row in rows.tolist()], path)
    return Sites(
        rows,
        np.array([numbers[name] for name in table["motif"]], np.int64),
        np.array(table["start"], np.int64),
        np.array(table["end"], np.int64),
        np.array(table["strand"], np.str_) == "-",
        read_numbers(table["score"]),
        read_numbers(table.get("posterior", [MISSING] * len(rows))),
        read_numbers(table["q_value"]),
    )


def read_pairs(folder: Path) -> list[Pair]:
    return read_rows(folder / "pairs.tsv", Pair)
