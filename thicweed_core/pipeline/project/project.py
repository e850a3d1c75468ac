"""Everything that one run of the workflow is asked to do."""

import logging
from collections.abc import Collection, Mapping, Sequence
from copy import copy
from dataclasses import replace
from pathlib import Path
from typing import Any

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.download.addresses import accession_in, is_experiment, without_password
from thicweed_core.download.assemblies import same_assembly
from thicweed_core.model.settings import Settings
from thicweed_core.pipeline.project import references, sources
from thicweed_core.pipeline.project.comparisons import plan_comparisons
from thicweed_core.pipeline.project.compendium_sheet import read_compendium
from thicweed_core.pipeline.project.config import complete_config, settings_in
from thicweed_core.pipeline.project.config_files import as_typed, original
from thicweed_core.pipeline.project.dataset_sheet import Dataset, read_datasets
from thicweed_core.pipeline.project.inputs import DRAWN, Inputs, find_dataset
from thicweed_core.pipeline.project.problems import Problems
from thicweed_core.pipeline.project.track_sheet import TrackEntry, read_tracks
from thicweed_core.pipeline.study import layout
from thicweed_core.sequences.settings import FlankSettings

log = logging.getLogger(__name__)

_YES, _NO = (DRAWN, "true", "yes", "on"), ("none", "false", "no", "off")
_GENOME_NAMES = ", ".join(references.GENOMES)


class Project:
    """What is sound of a config and its sheets. Nothing is written or fetched.

    `root` holds the shipped config/. `config` has every key, with defaults filled in.
    """

    def __init__(
        self, given: Mapping[str, Any], root: Path, files: Sequence[StrPath], problems: Problems
    ) -> None:
        self.config = config = complete_config(as_typed(given, files), problems)
        self.sheets = list(map(original, files))  # and config files
        self._root, self._problems = root, problems
        self._folders = [Path(), *(file.parent for file in self.sheets)]
        self.outdir, self.cache = self._folder("outdir"), self._folder("cache")
        self.simulated = config["datasets"] is None
        self.inputs = self._study_inputs() if self.simulated else self._user_inputs()
        self._read_further_keys(self.inputs)
        self.flank_settings, self.cluster_settings = FlankSettings(), Settings()
        with problems.noted():
            self.flank_settings = settings_in(config, FlankSettings)
            self.cluster_settings = settings_in(config, Settings)
        ids, chosen = self.inputs.datasets, config["pictures"]
        self.pictured = set(ids if chosen is True else ())  # whose pictures are drawn unasked
        for name in chosen if isinstance(chosen, list) else ():
            with problems.noted():
                self.pictured.add(find_dataset(name, ids, "pictures"))

    def without(self, dataset_ids: Collection[str]) -> "Project":
        rest = copy(self)
        kept = {key: each for key, each in self.inputs.datasets.items() if key not in dataset_ids}
        rest.inputs = replace(self.inputs, datasets=kept)
        return rest

    def _user_inputs(self) -> Inputs:
        config, problems = self.config, self._problems
        name = references.genome_name(config["genome"] or references.DEFAULT_GENOME)
        inputs = Inputs(folder=self.outdir / "downloads", assembly=name or config["assembly"] or "")
        datasets: list[Dataset] = []
        with problems.noted():
            revoked = config["allow_revoked"]
            datasets = read_datasets(self._sheet("datasets"), problems, inputs.assembly, revoked)
        with problems.noted():
            inputs.tracks = read_tracks(self._sheet("tracks"), problems) if config["tracks"] else []
        placed = (source for each in datasets if each.has_coordinates for source in each.peaks)
        if not (config["genome"] or config["assembly"] or all(map(accession_in, placed))):
            remedy = f"Set genome to {_GENOME_NAMES}, or the file that they were called on."
            problems.add(f"no genome is set, and peak files do not tell their assembly. {remedy}")
        for warning in plan_comparisons(datasets)[1]:
            log.warning("%s", warning)
        _warn_of_unused(inputs.tracks, datasets, config["tracks"])
        inputs.datasets = {dataset.id: dataset for dataset in datasets}
        inputs.genes, inputs.blacklist = self._source("genes"), self._source("blacklist")
        if name:
            if (stated := config["assembly"]) and not same_assembly(stated, name):
                problems.add(f"the assembly is {stated}, but the genome is {name}. Set genome.")
            with problems.noted():
                references.add_reference(name, inputs, config)
        elif config["genome"].isalnum() and not Path(config["genome"]).is_file():
            remedy = f"Give {_GENOME_NAMES}, a path or a URL."
            problems.add(f"the genome {config['genome']!r} is not known by name. {remedy}")
        else:
            inputs.genome = self._source("genome")
        return inputs

    def _study_inputs(self) -> Inputs:
        for key in filter(self.config.get, ("genome", "genes", "tracks", "blacklist")):
            self._problems.add(
                f"the config has {key} but no datasets. Add datasets=SHEET.tsv, or leave {key} "
                "out to run the simulated study."
            )
        folder = self.outdir / layout.FOLDER
        rows: list[dict[str, Any]] = layout.dataset_rows(folder)
        datasets = (Dataset(peaks=(row.pop("peaks"),), **row) for row in rows)
        return Inputs(
            datasets={dataset.id: dataset for dataset in datasets},
            genome=str(folder / layout.GENOME),
            folder=self.outdir / "downloads",
            genes=str(folder / layout.GENES),
            tracks=[TrackEntry(**row) for row in layout.track_rows(folder)],
        )

    def _read_further_keys(self, inputs: Inputs) -> None:
        config, problems = self.config, self._problems
        if (word := config["control"].strip().lower()) in _YES:
            inputs.control = DRAWN
        elif word not in _NO and (source := self._source("control")):
            inputs.control, inputs.control_is_fasta = source, sources.holds_sequences(source)
        with problems.noted():
            if config["compendium"] and config["compendium"].strip().lower() not in _NO:
                sheet, revoked = self._sheet("compendium"), config["allow_revoked"]
                inputs.compendium = read_compendium(sheet, problems, inputs.assembly, revoked)
        with problems.noted():
            if config["outside_motifs"]:
                config["outside_motifs"] = str(self._sheet("outside_motifs"))
        config["variants"] = self._source("variants")
        inputs.others = list(filter(None, [config["variants"]]))
        if config["variants"] and config["method"] == "published":
            problems.add("the published method fits no model to score variants by. Leave one out.")

    def _source(self, key: str) -> str:
        """What a key names, from the working directory or else beside a config file; or ''."""
        text = self.config[key]
        try:
            source = self._places(text).locate(text) if text else ""
            if is_experiment(source):  # only peaks and tracks have rules for the choice of a file
                remedy = "Give the ENCFF accession of one file."
                raise InputError(f"{source} is an experiment. {remedy}")
            return source
        except InputError as error:
            self._problems.add(f"the config key {key!r}: {error}")
            return ""

    def _sheet(self, key: str) -> Path:
        if path := self._places(text := self.config[key]).find(text):
            self.sheets.append(path)
            return path
        message = f"is not a file. Give the config key {key!r} the path of a sheet."
        raise InputError(message, without_password(text))

    def _places(self, text: str) -> sources.Folders:
        return sources.Folders(*self._folders, *[self._root] * text.startswith("config/"))

    def _folder(self, key: str) -> Path:
        path = sources.expand_home(self.config[key])
        with self._problems.noted():
            if any(part.is_file() for part in (path, *path.parents)):
                raise InputError(f"is a file, or lies in one. Give {key} a folder.", path)
            sources.workflow_path(path)
        return path


def load_project(given: Mapping[str, Any], root: Path, files: Sequence[StrPath] = ()) -> Project:
    """Raises with all the problems at once."""
    project = Project(given, root, files, problems := Problems())
    problems.raise_any()
    return project


def _warn_of_unused(tracks: list[TrackEntry], datasets: list[Dataset], sheet: str) -> None:
    if not datasets or any(not d.cell and any(map(accession_in, d.peaks)) for d in datasets):
        return
    for track in tracks:
        if not any(track.suits(dataset.cell) for dataset in datasets):
            message = "%s: no data set has the cell type %r, so the track %r is not shown."
            log.warning(message, sheet, track.cell, track.name)
