"""A finder's folder. docs/finders.md describes each file."""

import json
import logging
import platform
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path

import numpy as np

from thicweed_core.errors import InputError, StrPath
from thicweed_core.finders.dependency import DependencyMap, dependency_map, write_dependencies
from thicweed_core.finders.result import Finding
from thicweed_core.finders.settings import LABELS
from thicweed_core.io.files import write_text
from thicweed_core.io.meme import write_meme
from thicweed_core.io.tsv import write_tsv
from thicweed_core.matching.database import DEFAULT_DATABASE, Database, load_database
from thicweed_core.matching.match import Match, write_matches
from thicweed_core.matching.search import match_motifs
from thicweed_core.regions import Region, parse_region
from thicweed_core.version import __version__

log = logging.getLogger(__name__)

FORMAT_VERSION = 1

_OWN_COLUMNS = {
    "posmo": ["kmer", "radius", "flank"],
    "hms": ["log_likelihood", "dependent"],
    "fcmotif": ["seed", "threshold", "fdr"],
}
_OPTIONAL = (
    "run.json",
    "logos.png",
    "sites.bed",
    "kmers.tsv",
    "dependencies.tsv",
    "dependencies.png",
)


def write_finding(
    finding: Finding,
    folder: StrPath,
    *,
    database: Database | StrPath = DEFAULT_DATABASE,
    plots: bool = True,
) -> None:
    """Name the motifs by `database`, and write every result file. run.json comes last."""
    folder = Path(folder)
    check_folder(folder)
    database = database if isinstance(database, Database) else load_database(database)
    motifs = [found.motif for found in finding.motifs]
    matches = match_motifs(motifs, database)
    best = [next(iter(own), None) for own in matches]
    folder.mkdir(parents=True, exist_ok=True)
    for outdated in _OPTIONAL:
        (folder / outdated).unlink(missing_ok=True)
    write_meme(folder / "motifs.meme", motifs)
    write_matches(folder, {motif.id: own for motif, own in zip(motifs, matches, strict=True)})
    write_tsv(folder / "motifs.tsv", _motif_columns(finding, best))
    _write_sites(finding, folder)
    if finding.method == "posmo":
        write_tsv(folder / "kmers.tsv", finding.words)
    if finding.method == "hms":
        save_dependencies(_dependency_maps(finding), folder / "dependencies.tsv", plots=plots)
    if plots:
        from thicweed_core.plots.finding import draw_finding

        draw_finding(finding, best, folder / "logos.png")
    write_text(folder / "run.json", json.dumps(_record(finding, database), indent=2) + "\n")
    for motif, match in zip(motifs, best, strict=True):
        name = f"  like {match.name}" if match else ""
        log.info("%-10s %9d  %s%s", motif.id, motif.sites, motif.consensus, name)
    if not motifs:
        log.info("%s found no significant motif.", LABELS[finding.method])


def save_dependencies(maps: Mapping[str, DependencyMap], table: Path, *, plots: bool) -> None:
    """Write the table, and the picture of the same name."""
    write_dependencies(maps, table)
    if plots:
        from thicweed_core.plots.dependencies import draw_dependencies

        draw_dependencies(maps, table.with_suffix(".png"))


def check_folder(folder: Path) -> None:
    """A clustering has files of the same names, which must not be lost."""
    if (folder / "assignments.tsv").exists():
        raise InputError(
            "holds a clustering, which would be overwritten. Give another folder.", folder
        )


def _dependency_maps(finding: Finding) -> dict[str, DependencyMap]:
    return {
        found.motif.id: dependency_map(found.sites.windows(finding.sequences, found.motif.width))
        for found in finding.motifs
    }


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
    motifs, rows, starts, ends, reverse, scores = zip(*sites, strict=True) if sites else [()] * 6
    columns: dict[str, Sequence] = {
        "motif": motifs,
        "id": [ids[row] for row in rows],
        "start": starts,
        "end": ends,
        "strand": ["+-"[flipped] for flipped in reverse],
        "score": [round(score, 3) for score in scores],
    }
    write_tsv(folder / "sites.tsv", columns)
    if any(regions := list(map(parse_region, ids, lengths))):
        if unplaced := regions.count(None):
            log.warning("%d ids are not chrom:start-end, so sites.bed leaves them out.", unplaced)
        lines = [
            _bed_line(region, motif, start, end, flipped)
            for motif, row, start, end, flipped, _ in sites
            if (region := regions[row])
        ]
        write_text(folder / "sites.bed", "".join(lines))


def _bed_line(region: Region, name: str, start: int, end: int, reverse: bool) -> str:
    left = region.end - end if region.reverse else region.start + start
    strand = "+" if reverse == region.reverse else "-"
    return f"{region.chrom}\t{left}\t{left + end - start}\t{name}\t0\t{strand}\n"


def _record(finding: Finding, database: Database) -> dict[str, object]:
    import numba

    libraries = {"numpy": np.__version__, "numba": numba.__version__}
    return {
        "format_version": FORMAT_VERSION,
        "method": finding.method,
        "settings": asdict(finding.settings),
        "inputs": finding.inputs,
        "sequences": len(finding.sequences),
        "control_sequences": finding.control_sequences,
        "motifs": len(finding.motifs),
        "motif_database": database.record,
        "versions": {"thicweed": __version__, "python": platform.python_version(), **libraries},
    }
