"""A finder's folder. docs/outputs.md describes each file."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

import numpy as np

from thicweed_core.base.errors import StrPath
from thicweed_core.finders.result import Finding
from thicweed_core.io.motifs.meme import write_meme
from thicweed_core.io.tsv import columns_of, write_tsv
from thicweed_core.motifs.database import Database
from thicweed_core.motifs.labels import Label
from thicweed_core.motifs.match import Match, write_matches
from thicweed_core.results.exports import regions_for_bed, write_bed
from thicweed_core.results.folder import OWN, REPORT
from thicweed_core.results.guard import Inputs, Outputs, Writer

_OWN_COLUMNS = {
    "posmo": ["kmer", "radius", "flank"],
    "hms": ["log_likelihood", "dependent"],
    "fcmotif": ["seed", "threshold", "fdr"],
}
_TABLES = ("motifs.meme", "motifs.tsv", "matches.tsv", "matches.meme", "sites.tsv", "sites.bed")
_OWN_TABLES = {"posmo": ["kmers.tsv"], "hms": ["dependencies.tsv"], "fcmotif": []}


def finding_files(method: str, *, plots: bool = True) -> list[str]:
    pictures = ["dependencies.png"] * (method == "hms") + ["logos.png"]
    return [*_TABLES, "run.json", *_OWN_TABLES[method], *pictures * plots]


def finding_outputs(
    folder: StrPath,
    method: str,
    fasta: StrPath,
    inputs: Inputs,
    *,
    plots: bool,
    report: bool = False,
) -> Outputs:
    names = finding_files(method, plots=plots) + [REPORT] * report
    return Outputs(Path(folder), names, Writer("find", [fasta]), inputs)


def write_tables(
    finding: Finding, matches: Sequence[Sequence[Match]], labels: Sequence[Label], folder: Path
) -> None:
    """`matches` has the known motifs that resemble each found one."""
    motifs = [found.motif for found in finding.motifs]
    write_meme(folder / "motifs.meme", motifs)
    write_matches(folder, {motif.id: own for motif, own in zip(motifs, matches, strict=True)})
    best = [next(iter(own), None) for own in matches]
    columns = _motif_columns(finding, best) | {"label": [label.text or None for label in labels]}
    write_tsv(folder / "motifs.tsv", columns | {"own": [OWN[label.own] for label in labels]})
    _write_sites(finding, folder)
    if finding.method == "posmo":
        write_tsv(folder / "kmers.tsv", finding.words)


def _motif_columns(finding: Finding, best: Sequence[Match | None]) -> dict[str, list]:
    found = finding.motifs
    holders = [len(np.unique(one.sites.rows)) for one in found]
    columns: dict[str, list] = {
        "motif": [one.motif.id for one in found],
        "consensus": [one.motif.consensus for one in found],
        "match": [match and match.name for match in best],
        "width": [one.motif.width for one in found],
        "sites": [one.motif.sites for one in found],
        "sequences": holders,
        "share": [round(count / len(finding.sequences), 5) for count in holders],
        "bits": [round(float(one.motif.information.sum()), 2) for one in found],
        "score": [round(float(one.score), 1) for one in found],
        "log10_p": [round(one.log10_p, 1) for one in found],
    }
    own = _OWN_COLUMNS[finding.method]
    return columns | {name: [one.details[name] for one in found] for name in own}


def _write_sites(finding: Finding, folder: Path) -> None:
    ids, lengths = finding.sequences.ids, finding.sequences.lengths.tolist()
    sites: list[tuple] = [  # a site of POSMO's may overhang its sequence
        (found.motif.id, row, max(start, 0), min(start + found.motif.width, lengths[row]), *rest)
        for found in finding.motifs
        for row, start, *rest in zip(*(column.tolist() for column in found.sites), strict=True)
    ]
    cells = [(m, ids[row], a, b, "+-"[flip], round(x, 3)) for m, row, a, b, flip, x in sites]
    names = ("motif", "id", "start", "end", "strand", "score")
    write_tsv(folder / "sites.tsv", columns_of(names, cells))
    if regions := regions_for_bed(finding.sequences):
        spans = ((row, start, end, flip, motif) for motif, row, start, end, flip, _ in sites)
        write_bed(folder / "sites.bed", regions, spans)


def finding_record(finding: Finding, database: Database) -> dict[str, object]:
    return {
        "method": finding.method,
        "settings": asdict(finding.settings),
        "inputs": finding.inputs,
        "sequences": len(finding.sequences),
        "control_sequences": finding.control_sequences,
        "motifs": len(finding.motifs),
        "motif_database": database.record,
    }
