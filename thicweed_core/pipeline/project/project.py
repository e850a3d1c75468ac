"""Everything that one run of the workflow is asked to do."""

import logging
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.base.settings import settings_from
from thicweed_core.download.addresses import accession_in
from thicweed_core.download.assemblies import same_assembly
from thicweed_core.model.settings import Settings
from thicweed_core.pipeline.project.comparisons import plan_comparisons
from thicweed_core.pipeline.project.compendium_sheet import NO_COMPENDIUM, read_compendium
from thicweed_core.pipeline.project.config import (
    SCHEMAS,
    complete_config,
    read_schemas,
    text_keys,
)
from thicweed_core.pipeline.project.config_files import as_typed, original
from thicweed_core.pipeline.project.dataset_sheet import Dataset, read_datasets
from thicweed_core.pipeline.project.inputs import DRAWN, Inputs, find_dataset
from thicweed_core.pipeline.project.problems import Problems
from thicweed_core.pipeline.project.references import (
    DEFAULT_GENOME,
    GENOME_NAMES,
    GENOMES,
    motif_database_for,
    named_reference,
)
from thicweed_core.pipeline.project.sources import (
    expand_home,
    find_file,
    holds_sequences,
    locate_file,
    workflow_path,
)
from thicweed_core.pipeline.project.track_sheet import TrackEntry, read_tracks
from thicweed_core.pipeline.study import layout
from thicweed_core.sequences.settings import FlankSettings

log = logging.getLogger(__name__)

_CONTROL_WORDS = dict.fromkeys((DRAWN, "true", "yes", "on"), DRAWN)
_CONTROL_WORDS |= dict.fromkeys(("none", "false", "no", "off"), "")


@dataclass(frozen=True, kw_only=True)
class Project:
    config: dict[str, Any]  # every key, with defaults filled in
    inputs: Inputs
    simulated: bool
    outdir: Path
    cache: Path
    flank_settings: FlankSettings
    cluster_settings: Settings
    pictured: frozenset[str]  # the ids of the data sets whose pictures are drawn unasked
    sheets: list[Path]  # and config files

    def without(self, dataset_ids: Collection[str]) -> "Project":
        kept = {key: each for key, each in self.inputs.datasets.items() if key not in dataset_ids}
        return replace(self, inputs=replace(self.inputs, datasets=kept))


def load_project(
    given: Mapping[str, Any], root: Path, config_files: Sequence[StrPath] = ()
) -> Project:
    """Read and check the config and its sheets. `root` is the folder that holds workflow/."""
    problems = Problems()
    project = read_project(given, root, config_files, problems)
    problems.raise_any()
    return project


def read_project(
    given: Mapping[str, Any], root: Path, config_files: Sequence[StrPath], problems: Problems
) -> Project:
    """Return what is sound of the project, and note the rest. Nothing is written or fetched."""
    schemas = read_schemas(root / SCHEMAS)
    config = complete_config(as_typed(given, config_files, text_keys(schemas)), schemas, problems)
    files = list(map(original, config_files))
    finder = _Finder(config, root, files, problems)
    outdir, simulated = finder.folder("outdir"), config["datasets"] is None
    inputs = _study_inputs(finder, outdir) if simulated else _user_inputs(finder, outdir)
    inputs = _with_compendium(_with_control(inputs, finder), finder)
    for key, schema in schemas.items():
        if "source" in (schema.get("format"), schema.get("items", {}).get("format")):
            inputs.others.extend(finder.rewrite(key))
    if config["variants"] and config["method"] == "published":
        problems.add("the published method fits no model to score variants by. Leave out one key.")
    return Project(
        config=config,
        inputs=inputs,
        simulated=simulated,
        outdir=outdir,
        cache=finder.folder("cache"),
        flank_settings=settings_from(config, FlankSettings),
        cluster_settings=settings_from(config, Settings),
        pictured=_pictured(config["pictures"], inputs, problems),
        sheets=[*files, *finder.sheets],
    )


@dataclass(frozen=True)
class _Finder:
    """Finds what config keys name: from the working directory, or else beside a config file."""

    config: dict[str, Any]
    root: Path
    config_files: Sequence[StrPath]
    problems: Problems
    sheets: list[Path] = field(default_factory=list)  # found so far

    def source(self, key: str, text: str | None = None) -> str | None:
        text = text or self.config[key]
        try:
            return locate_file(text, self._folders(text)) if text else None
        except InputError as error:
            self.problems.add(f"the config key {key!r}: {error}")
            return None

    def rewrite(self, key: str) -> list[str]:
        """Put the sources that a key names in the place of the user's words, and return them."""
        value = self.config[key]
        texts = value if isinstance(value, list) else [value]
        found = [source for text in texts if text and (source := self.source(key, text))]
        self.config[key] = found if isinstance(value, list) else next(iter(found), None)
        return found

    def sheet(self, key: str) -> Path:
        text = self.config[key]
        if path := find_file(text, self._folders(text)):
            self.sheets.append(path)
            return path
        raise InputError(f"is not a file. Give the config key {key!r} the path of a sheet.", text)

    def folder(self, key: str) -> Path:
        path = expand_home(self.config[key])
        with self.problems.noted():
            if any(part.is_file() for part in (path, *path.parents)):
                raise InputError(f"is a file, or lies in one. Give {key} a folder.", path)
            workflow_path(path)
        return path

    def _folders(self, text: str) -> list[Path]:
        shipped = [self.root] if text.startswith("config/") else []
        return [Path(), *(Path(file).parent for file in self.config_files), *shipped]


def _user_inputs(finder: _Finder, outdir: Path) -> Inputs:
    config, problems = finder.config, finder.problems
    datasets: list[Dataset] = []
    tracks: list[TrackEntry] = []
    name = GENOME_NAMES.get((config["genome"] or DEFAULT_GENOME).casefold())
    with problems.noted():
        sheet, assembly = finder.sheet("datasets"), name or config["assembly"] or ""
        datasets = read_datasets(sheet, problems, assembly, config["allow_revoked"])
    with problems.noted():
        tracks = read_tracks(finder.sheet("tracks"), problems) if config["tracks"] else []
    placed = (source for each in datasets if each.has_coordinates for source in each.peaks)
    if not (config["genome"] or config["assembly"] or all(map(accession_in, placed))):
        remedy = f"Set genome to {', '.join(GENOMES)}, or the file that they were called on."
        problems.add(f"no genome is set, and peak files do not tell their assembly. {remedy}")
    for warning in plan_comparisons(datasets)[1]:
        log.warning("%s", warning)
    _warn_of_unused(tracks, datasets, config["tracks"])
    inputs = Inputs(
        datasets={dataset.id: dataset for dataset in datasets},
        genome="" if name else _own_genome(finder),
        folder=outdir / "downloads",
        assembly=config["assembly"] or "",
        genes=finder.source("genes"),
        blacklist=finder.source("blacklist"),
        tracks=tracks,
    )
    if not name:
        return inputs
    if inputs.assembly and not same_assembly(inputs.assembly, name):
        problems.add(f"the assembly is {inputs.assembly}, but the genome is {name}. Set genome.")
    with problems.noted():
        config["motif_database"] = motif_database_for(name, config["motif_database"])
    reference = named_reference(name, config["ucsc_url"])
    return replace(
        inputs,
        genome=reference.genome,
        assembly=name,
        genes=inputs.genes or reference.genes,
        reference_tracks=reference.tracks if config["reference_tracks"] else [],
    )


def _own_genome(finder: _Finder) -> str:
    text = finder.config["genome"]
    if text.isalnum() and not Path(text).is_file():
        remedy = f"Give {', '.join(GENOMES)}, a path or a URL."
        finder.problems.add(f"the genome {text!r} is not known by name. {remedy}")
        return ""
    return finder.source("genome") or ""


def _with_control(inputs: Inputs, finder: _Finder) -> Inputs:
    if (word := finder.config["control"].strip().lower()) in _CONTROL_WORDS:
        return replace(inputs, control=_CONTROL_WORDS[word])
    with finder.problems.noted():
        if source := finder.source("control"):
            return replace(inputs, control=source, control_is_fasta=holds_sequences(source))
    return inputs


def _with_compendium(inputs: Inputs, finder: _Finder) -> Inputs:
    config = finder.config
    if (config["compendium"] or "").strip().lower() in ("none", "false", "no", "off"):
        config["compendium"] = NO_COMPENDIUM
    elif config["compendium"]:
        with finder.problems.noted():
            sheet, revoked = finder.sheet("compendium"), config["allow_revoked"]
            rows = read_compendium(sheet, finder.problems, inputs.assembly, revoked)
            return replace(inputs, compendium=rows)
    return inputs


def _pictured(chosen: bool | list[str], inputs: Inputs, problems: Problems) -> frozenset[str]:
    if isinstance(chosen, bool):
        return frozenset(inputs.datasets if chosen else ())
    with problems.noted():
        return frozenset(find_dataset(name, inputs.datasets, "pictures") for name in chosen)
    return frozenset()


def _warn_of_unused(tracks: list[TrackEntry], datasets: list[Dataset], sheet: str) -> None:
    if not datasets or any(not d.cell and any(map(accession_in, d.peaks)) for d in datasets):
        return
    for track in tracks:
        if not any(track.suits(dataset.cell) for dataset in datasets):
            message = "%s: no data set has the cell type %r, so the track %r is not shown."
            log.warning(message, sheet, track.cell, track.name)


def _study_inputs(finder: _Finder, outdir: Path) -> Inputs:
    for key in ("genome", "genes", "tracks", "blacklist"):
        if finder.config[key]:
            finder.problems.add(
                f"the config has {key} but no datasets. Add datasets=SHEET.tsv, or leave {key} "
                "out to run the simulated study."
            )
    folder = outdir / layout.FOLDER
    datasets = [
        Dataset(name=row["name"], peaks=(row["peaks"],), factor=row["factor"], cell=row["cell"])
        for row in layout.dataset_rows(folder)
    ]
    return Inputs(
        datasets={dataset.id: dataset for dataset in datasets},
        genome=str(folder / layout.GENOME),
        folder=outdir / "downloads",
        genes=str(folder / layout.GENES),
        tracks=[TrackEntry(**row) for row in layout.track_rows(folder)],
    )
