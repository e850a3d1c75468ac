"""Which figures the workflow's config asks for, of which data sets, and what each is called."""

from collections.abc import Collection
from urllib.parse import urlsplit

from thicweed_core.base.errors import InputError
from thicweed_core.download.addresses import PUBLIC_PORTAL, accession_in
from thicweed_core.pipeline.project.benchmark_sizes import SIZES
from thicweed_core.pipeline.project.inputs import find_dataset, mapped_datasets
from thicweed_core.pipeline.project.project import Project

CAPTIONS = {
    "figure2": (
        "The paper's Figure 2: accuracy on simulated data",
        "Simulated sequences each hold one of two to five random motifs. The adjusted Rand index "
        "compares each method's labels with the truth. The oracle knows the true motifs.",
    ),
    "figure3": (
        "The paper's Figure 3: running time",
        "CPU time on one thread, against the number of sequences and of clusters found.",
    ),
    "figure4": (
        "The paper's Figure 4: motifs that recur across data sets",
        "Like clusters of all data sets form a family, shown under the known motif that names it. "
        "The heatmap gives the share of each data set's peaks in which a scan finds each family's "
        "motif, less that of its controls.",
    ),
    "figure5": (
        "The paper's Figure 5: the clusters of several factors",
        "Each logo is a cluster's whole window, with its size and its best known match.",
    ),
    "figure6": (
        "The paper's Figure 6: one data set as several finders see it",
        "Each finder's motifs in its own order, turned to the strand of their best known match.",
    ),
    "figure7": (
        "The paper's Figure 7: one data set's panel",
        "The closest clusters are merged if there are too many, and are then marked so.",
    ),
    "canonical_check": (
        "The canonical motif outside its clusters",
        "The share of peaks in which a scan finds the factor's known motif, inside and outside "
        "the clusters that match it. Few short motifs can reach q < 0.001 in any peak.",
    ),
}
DIRICHLETS = (0.1, 0.2, 0.3, 0.4, 0.5)
SIDE_BY_SIDE = 4

_MOST_SIDE_BY_SIDE = 40


class FigurePlan:
    """`datasets` holds the ids that each figure shows; a figure with none cannot be made."""

    def __init__(self, project: Project, failed: Collection[str] = ()) -> None:
        """`failed` holds the ids of data sets that are in the sheet, but not in the project."""
        config, known = project.config, project.inputs.datasets
        sound = [key for key, each in known.items() if not each.problem]
        placed = [key for key in sound if known[key].has_coordinates]

        def named(key: str, usual: list[str]) -> list[str]:
            names = [config[key]] if isinstance(config[key], str) else config[key]
            ids = [find_dataset(str(name), [*known, *failed], key) for name in names or []]
            return [each for each in dict.fromkeys(ids) if each in known] if ids else usual

        if len(config["figure5_datasets"] or ()) > _MOST_SIDE_BY_SIDE:
            raise InputError(f"figure5_datasets has over {_MOST_SIDE_BY_SIDE} names. Give fewer.")
        self.size, self._config = SIZES[config["benchmark_size"]], config
        self.origin = _origin(project)
        self.datasets = {
            "figure3": named("figure3_dataset", sound[:1]),
            "figure3_clusters": sound[: self.size.timed_datasets],
            "figure4": [key for key in mapped_datasets(known) if not known[key].problem],
            "figure5": named("figure5_datasets", sound[:SIDE_BY_SIDE]),
            "figure6": named("figure6_dataset", sound[:1]),
            "figure7": named("figure7_dataset", (placed or sound)[:1]),
            "canonical_check": sound,
        }

    def note(self, name: str) -> str:
        """What a figure says of itself at its foot."""
        number = name.removeprefix("figure")
        model = f"After Figure {number} of the THiCweed paper." if number != name else ""
        return f"{self.origin} {model}".strip()

    def targets(self, *, compared: bool) -> list[str]:
        """Unless chosen, those with something to show. `compared`: other finders' motifs exist."""
        several = len(self.datasets["figure4"]) > 1
        useful = {
            "figure4": several,
            "figure5": several,
            "figure6": compared,
            "figure7": True,
            "canonical_check": self._config["motif_database"].strip().lower() != "none",
        }
        if (wanted := self._config["figures"]) is None:
            wanted = [name for name in useful if useful[name] and self._config["pictures"] is True]
        return [name for name in CAPTIONS if name in wanted and self.datasets.get(name, True)]


def _origin(project: Project) -> str:
    """What a reader must know of the data, or nothing."""
    if project.simulated:
        return "Simulated data."
    host = urlsplit(project.config["encode_url"]).hostname
    sources = (source for each in project.inputs.datasets.values() for source in each.peaks)
    if host != urlsplit(PUBLIC_PORTAL).hostname and any(map(accession_in, sources)):
        return f"Peaks from a mirror or stand-in at {host}, not from ENCODE itself."
    return ""
