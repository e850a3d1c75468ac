# What the config asks of the figures, and the functions that their rules share.

import shutil

from thicweed_core.pipeline.project.figure_plan import CAPTIONS as FIGURE_CAPTIONS
from thicweed_core.pipeline.project.figure_plan import DIRICHLETS
from thicweed_core.finders.settings import LABELS
from thicweed_core.results.exports import EXPORTS

STREME = shutil.which("streme")
READ_BACK = [name for name in CLUSTERING if name not in EXPORTS]
CATALOGUED = [
    *MEASURED,
    *(n for n in CLUSTERING if n.startswith(("found_motifs.", *OUTLINE[:-1]))),
]


def figure_files(name):
    stem = OUT / "figures" / name
    labels = {"figure": FIGURE_CAPTIONS[name][0]}
    picture = report(
        f"{stem}.png", caption="../report/figure.rst", category="Figures", labels=labels
    )
    return {"png": picture, "pdf": f"{stem}.pdf", "table": f"{stem}.tsv"}


def figure_params(name):
    names = names_in(name) if name in FIGURES.datasets else []
    caption, version = FIGURE_CAPTIONS[name][1], version_of("figures")
    return {"names": names, "note": FIGURES.note(name), "caption": caption, "version": version}


def shown_in(figure, *names):
    return in_datasets(FIGURES.datasets[figure], *names)


def names_in(figure):
    return hidden([INPUTS.datasets[dataset].name for dataset in FIGURES.datasets[figure]])


def figure_results():
    compared = any(map(FINDERS.motif_files, FIGURES.datasets["figure6"]))
    names = FIGURES.targets(compared=compared)
    return [f"{name}.{suffix}" for name in names for suffix in ("png", "pdf", "tsv")]
