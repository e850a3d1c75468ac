"""What a search of ENCODE found, as the sheets and the config of a project."""

from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from thicweed_core.download.search import OPEN_CHROMATIN
from thicweed_core.download.selection import Found, Pick
from thicweed_core.io.files import write_text
from thicweed_core.io.tsv import text_cells, write_tsv
from thicweed_core.pipeline.project.listings import experiment_name

DATASETS, TRACKS, HITS = "datasets.tsv", "tracks.tsv", "search.tsv"
COMPENDIUM = "compendium.tsv"


def write_sheets(folder: Path, found: Found) -> None:
    """The sheets name files and not experiments, so a later run uses the same data."""
    write_experiments(folder / DATASETS, found)
    tracks = [
        [OPEN_CHROMATIN[p.experiment["assay_title"]], p.file["accession"], "dnase", p.cell]
        for p in found.tracks
    ]
    _write_sheet(folder / TRACKS, found, ["name", "source", "kind", "cell"], tracks)
    hits = [_hit(pick, "peaks") for pick in found.peaks]
    hits += [_hit(pick, "track") for pick in found.tracks]
    write_tsv(folder / HITS, {name: [hit[name] or None for hit in hits] for name in hits[0]})


def write_experiments(path: Path, found: Found) -> None:
    """A sheet that serves as `datasets` or as `compendium`."""
    rows = [
        [experiment_name(p.factor, p.cell, p.accession), p.file["accession"], p.factor, p.cell]
        for p in found.used
    ]
    _write_sheet(path, found, ["name", "peaks", "factor", "cell"], sorted(rows))


def _write_sheet(path: Path, found: Found, header: list[str], rows: Sequence[list[str]]) -> None:
    today = datetime.now(UTC).date().isoformat()
    comment = f"# For {found.genome}, from a search on {today}: {found.address}"
    lines = ("\t".join(text_cells(row)) for row in [header, *rows])
    write_text(path, "\n".join([comment, *lines, ""]))


def _hit(pick: Pick, use: str) -> dict[str, Any]:
    return {
        "experiment": pick.accession,
        "factor": pick.factor,
        "cell": pick.cell,
        "used_as": "" if pick.fault else use,
        "left_out_for": pick.fault,
        "file": pick.file.get("accession"),
        "output_type": pick.file.get("output_type"),
        "assembly": pick.file.get("assembly"),
        "bytes": pick.file.get("file_size"),
        "audit_errors": "; ".join(pick.flags("ERROR")),
        "not_compliant": "; ".join(pick.flags("NOT_COMPLIANT")),
        "notes": "; ".join(pick.notes),
        "sample": pick.experiment.get("biosample_summary"),
    }
