"""What the workflow's config asks of the finders, and the files that they make."""

from collections.abc import Collection
from dataclasses import asdict
from typing import Any

from thicweed_core.base.errors import InputError
from thicweed_core.finders.settings import LABELS, OWN_LABEL, SETTINGS
from thicweed_core.io.table import read_sheet
from thicweed_core.pipeline.project.config import settings_in
from thicweed_core.pipeline.project.inputs import find_dataset
from thicweed_core.pipeline.project.problems import at_line
from thicweed_core.pipeline.project.project import Project
from thicweed_core.pipeline.project.sources import Folders, workflow_path
from thicweed_core.results.finding import finding_files

_PAPER_REPEATS = 5
_STUDY_REPEATS = 2  # keeps the demonstration short
_ALIASES = {
    "data_set": "dataset",
    "label": "name",
    "finder": "name",
    "path": "motifs",
    "file": "motifs",
}


class FinderPlan:
    def __init__(self, project: Project, failed: Collection[str] = ()) -> None:
        """`failed` holds the ids of data sets that are in the sheet, but not in the project."""
        config, known = project.config, {*project.inputs.datasets, *failed}
        chosen = config["finders"]
        if chosen is None:
            chosen = list(SETTINGS) if project.simulated and config["pictures"] is True else []
        self.project, self.methods = project, tuple(each for each in SETTINGS if each in chosen)
        # The id of the data set that FCmotif contrasts the others with.
        self.control = config["fcmotif_control"] and find_dataset(config["fcmotif_control"], known)
        if self.control in failed:
            self.control, self.methods = None, tuple(m for m in self.methods if m != "fcmotif")
        self.settings = {key: asdict(settings_in(config, own)) for key, own in SETTINGS.items()}
        sheet = config["outside_motifs"]
        self.outside = _read_outside(sheet, known) if sheet else {}
        usual = _STUDY_REPEATS if project.simulated else _PAPER_REPEATS
        self.repeats = config["enrichment_repeats"] or usual

    def peak_files(self, dataset_id: str) -> list[str]:
        """What a `PeakSet` is made of."""
        inputs, folder = self.project.inputs, self.project.outdir / dataset_id
        genome = [inputs.local_file(inputs.genome)] * inputs.datasets[dataset_id].has_coordinates
        return [str(folder / "flanks.fa"), str(folder / "peaks.tsv"), *genome]

    def control_files(self, dataset_id: str, methods: Collection[str]) -> list[str]:
        """The control data set itself is contrasted with its flanks."""
        if self.control and self.control != dataset_id and "fcmotif" in methods:
            return self.peak_files(self.control)
        return []

    def searches(self, methods: Collection[str]) -> dict[str, Any]:
        """All that decides what these methods find, for `prepare_searches`."""
        return {
            "settings": {method: self.settings[method] for method in methods},
            "posmo_flank": self.project.config["posmo_flank"] if "posmo" in methods else None,
            "repeats": self.project.flank_settings.repeats,
        }

    def motif_files(self, dataset_id: str, otherwise: Collection[str] = ()) -> dict[str, str]:
        """Each finder's ranked motifs by its label, and then the user's own files.

        The methods of `otherwise` stand in if there are neither.
        """
        folder = self.project.outdir / dataset_id / "finders"
        methods = self.methods if self.methods or dataset_id in self.outside else otherwise
        ours = {LABELS[method]: str(folder / method / "motifs.meme") for method in methods}
        return ours | self.outside.get(dataset_id, {})

    def results(self, dataset_id: str) -> list[str]:
        """Paths from the data set's folder."""
        names = [f"{method}/{name}" for method in self.methods for name in finding_files(method)]
        if self.methods or dataset_id in self.outside:
            names += ["enrichment.png", "enrichment.tsv", "enrichment_curves.tsv"]
        if "hms" in self.methods:
            names += ["cluster_dependencies.png", "cluster_dependencies.tsv"]
        return [f"finders/{name}" for name in names]


def _read_outside(sheet: str, known: set[str]) -> dict[str, dict[str, str]]:
    """The user's own motif files by data set id, and then by label."""
    outside: dict[str, dict[str, str]] = {}
    for line, row in read_sheet(sheet, ("dataset", "name", "motifs"), (), _ALIASES):
        with at_line(sheet, line):
            files = outside.setdefault(find_dataset(row["dataset"], known), {})
            if row["name"] in (OWN_LABEL, *LABELS.values(), *files):
                raise InputError(f"the name {row['name']!r} is taken. Choose another.")
            if not (path := Folders.of_sheet(sheet).find(row["motifs"])):
                raise InputError(f"there is no file {row['motifs']!r}. Check the path.")
            files[row["name"]] = workflow_path(path)
    return outside
