"""Everything that one run of the workflow is asked to do."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from thicweed_core.clustering.settings import Settings
from thicweed_core.errors import InputError, StrPath
from thicweed_core.genome.settings import FlankSettings
from thicweed_core.pipeline.config import complete_config, settings_from
from thicweed_core.pipeline.sheets import (
    Dataset,
    TrackEntry,
    expand_home,
    read_datasets,
    read_tracks,
    workflow_path,
)
from thicweed_core.study import layout

log = logging.getLogger(__name__)


@dataclass(frozen=True, kw_only=True)
class Inputs:
    """`genome`, `genes` and the sheets' cells are sources: what the user named."""

    datasets: dict[str, Dataset]  # by id
    tracks: list[TrackEntry]
    genome: str
    genes: str | None

    def tracks_for(self, dataset_id: str) -> dict[str, TrackEntry]:
        """A data set's tracks by id, in the order of the sheet."""
        cell = self.datasets[dataset_id].cell
        return {track.id: track for track in self.tracks if track.suits(cell)}


@dataclass(frozen=True, kw_only=True)
class Project:
    config: dict[str, Any]  # every key, with defaults filled in
    inputs: Inputs
    simulated: bool
    outdir: Path
    cache: Path
    flank_settings: FlankSettings
    cluster_settings: Settings


def load_project(given: Mapping[str, Any], schema_folder: StrPath) -> Project:
    """Read and check the config and its sheets. Nothing is written."""
    config = complete_config(given, schema_folder)
    outdir, simulated = _folder(config, "outdir"), config["datasets"] is None
    return Project(
        config=config,
        inputs=_study_inputs(config, outdir) if simulated else _user_inputs(config),
        simulated=simulated,
        outdir=outdir,
        cache=_folder(config, "cache"),
        flank_settings=settings_from(config, FlankSettings),
        cluster_settings=settings_from(config, Settings),
    )


def _user_inputs(config: Mapping[str, Any]) -> Inputs:
    datasets = read_datasets(expand_home(config["datasets"]))
    tracks = read_tracks(expand_home(config["tracks"])) if config["tracks"] else []
    for track in tracks:
        if not any(track.suits(dataset.cell) for dataset in datasets):
            message = "%s: no data set has the cell type %r, so the track %r is not shown."
            log.warning(message, config["tracks"], track.cell, track.name)
    if not config["genome"]:
        raise InputError("the config has datasets but no genome. Add genome=FASTA.")
    return Inputs(
        datasets={dataset.id: dataset for dataset in datasets},
        tracks=tracks,
        genome=_source(config, "genome"),
        genes=_source(config, "genes") if config["genes"] else None,
    )


def _study_inputs(config: Mapping[str, Any], outdir: Path) -> Inputs:
    for key in ("genome", "genes", "tracks"):
        if config[key]:
            raise InputError(
                f"the config has {key} but no datasets. Add datasets=SHEET.tsv, or leave {key} "
                "out to run the simulated study."
            )
    folder = outdir / layout.FOLDER
    datasets = [Dataset(**row) for row in layout.dataset_rows(folder)]
    return Inputs(
        datasets={dataset.id: dataset for dataset in datasets},
        tracks=[TrackEntry(**row) for row in layout.track_rows(folder)],
        genome=str(folder / layout.GENOME),
        genes=str(folder / layout.GENES),
    )


def _source(config: Mapping[str, Any], key: str) -> str:
    path = expand_home(config[key])
    if not path.is_file():
        raise InputError(f"is not a file. Check the config key {key!r}.", path)
    return workflow_path(path)


def _folder(config: Mapping[str, Any], key: str) -> Path:
    path = expand_home(config[key])
    if any(part.is_file() for part in (path, *path.parents)):
        raise InputError(f"is a file, or lies in one. Give {key} a folder.", path)
    return Path(workflow_path(path))
