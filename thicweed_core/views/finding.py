"""A finder's folder, with its names and pictures."""

import logging
from collections.abc import Mapping
from pathlib import Path

from thicweed_core.base.errors import StrPath
from thicweed_core.finders.dependency import DependencyMap, dependency_map, write_dependencies
from thicweed_core.finders.result import Finding
from thicweed_core.finders.settings import LABELS
from thicweed_core.model.result import Clustering
from thicweed_core.motifs.database import DEFAULT_DATABASE, Database, load_database
from thicweed_core.motifs.labels import label_motifs
from thicweed_core.motifs.search import match_motifs
from thicweed_core.results.finding import finding_outputs, finding_record, write_tables
from thicweed_core.results.folder import recorded_inputs, recorded_source, write_record

log = logging.getLogger(__name__)


def write_finding(
    finding: Finding,
    folder: StrPath,
    *,
    database: Database | StrPath = DEFAULT_DATABASE,
    factor: str = "",
    plots: bool = True,
) -> None:
    """Name a finder's motifs, and write every result file to a folder.

    Earlier results there are replaced whole. Raises `InputError`, and changes nothing, if that
    would overwrite an input or a file that thicweed did not write.

    Args:
        finding: What `posmo`, `hms` or `fcmotif` gave.
        folder: Where to write. It is made if need be.
        database: A JASPAR release such as `JASPAR2026:plants`, a motif file, or `none`.
        factor: The immunoprecipitated protein, whose motifs are marked as `own`.
        plots: Whether to draw the pictures too.
    """
    database = database if isinstance(database, Database) else load_database(database)
    record = finding_record(finding, database)
    source, inputs = recorded_source(record), recorded_inputs(record)
    with finding_outputs(folder, finding.method, source, inputs, plots=plots).staged() as staging:
        fill_finding(finding, staging, database, factor=factor, plots=plots)


def fill_finding(
    finding: Finding, staging: Path, database: Database, *, factor: str, plots: bool
) -> None:
    motifs = [found.motif for found in finding.motifs]
    matches = match_motifs(motifs, database)
    labels = label_motifs(motifs, database, factor=factor)
    write_tables(finding, matches, labels, staging)
    write_record(staging, finding_record(finding, database) | {"factor": factor})
    if finding.method == "hms":
        windows = (
            each.sites.windows(finding.sequences, each.motif.width) for each in finding.motifs
        )
        maps = {motif.id: dependency_map(own) for motif, own in zip(motifs, windows, strict=True)}
        save_dependencies(maps, staging / "dependencies.tsv", plots=plots)
    if plots:
        from thicweed_core.views.plots.logo import finding_sheet

        finding_sheet(finding, labels).save([staging / "logos.png"])
    for motif, label in zip(motifs, labels, strict=True):
        name = f"  {label.text}".rstrip() + "  (own)" * bool(label.own)
        log.info("%-10s %9d  %s%s", motif.id, motif.sites, motif.consensus, name)
    if not motifs:
        log.info("%s found no significant motif.", LABELS[finding.method])


def save_dependencies(
    maps: Mapping[str, DependencyMap],
    table: Path,
    *,
    plots: bool,
    clustering: Clustering | None = None,
) -> None:
    """Write the table, and the picture of the same name. The maps may be of a `clustering`."""
    write_dependencies(maps, table)
    if plots:
        from thicweed_core.views.plots.dependencies import draw_dependencies

        draw_dependencies(maps, table.with_suffix(".png"), clustering)
