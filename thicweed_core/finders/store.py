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
from thicweed_core.regions import parse_region
from thicweed_core.version import __version__

log = logging.getLogger(__name__)

FORMAT_VERSION = 1

_OWN_COLUMNS = {
    "posmo": ["kmer"],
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
    sequences = finding.sequences
    table: dict[str, list] = {key: [] for key in ("motif", "id", "start", "end", "strand", "score")}
    regions, lines = list(map(parse_region, sequences.ids, sequences.lengths.tolist())), []
    for found in finding.motifs:
        rows, starts, reverse, scores = found.sites
        ends = np.minimum(starts + found.motif.width, sequences.lengths[rows]).tolist()
        spans = list(
            zip(rows.tolist(), starts.clip(0).tolist(), ends, reverse.tolist(), strict=True)
        )
        table["motif"] += [found.motif.id] * len(rows)
        table["id"] += [sequences.ids[span[0]] for span in spans]
        table["start"] += [span[1] for span in spans]
        table["end"] += ends
        table["strand"] += ["+-"[span[3]] for span in spans]
        table["score"] += scores.round(3).tolist()
        for row, start, end, flipped in spans:
            if region := regions[row]:
                left = region.end - end if region.reverse else region.start + start
                place = f"{region.chrom}\t{left}\t{left + end - start}"
                lines.append(f"{place}\t{found.motif.id}\t0\t{'+-'[flipped != region.reverse]}\n")
    write_tsv(folder / "sites.tsv", table)
    if any(regions):
        if unplaced := regions.count(None):
            log.warning("%d ids are not chrom:start-end, so sites.bed leaves them out.", unplaced)
        write_text(folder / "sites.bed", "".join(lines))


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
