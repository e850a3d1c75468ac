# What the config asks of the figures, and the functions that their rules share.

import shutil
from dataclasses import replace

from thicweed_core.project.figure_plan import CAPTIONS as FIGURE_CAPTIONS
from thicweed_core.project.figure_plan import DIRICHLETS, plan_figures
from thicweed_core.finders.settings import LABELS

try:
    FIGURES = plan_figures(PROJECT, {failure["id"] for failure in FAILED})
except InputError as error:
    sys.exit(f"thicweed: error: {error}")

STREME = shutil.which("streme")


def figure_files(name):
    stem = OUT / "figures" / name
    labels = {"figure": FIGURE_CAPTIONS[name][0]}
    picture = report(
        f"{stem}.png", caption="../report/figure.rst", category="Figures", labels=labels
    )
    return {"png": picture, "pdf": f"{stem}.pdf", "table": f"{stem}.tsv"}


def shown_in(figure, pattern):
    return expand(pattern, dataset=FIGURES.datasets[figure])


def names_in(figure):
    """A function, or Snakemake would read braces in a name as wildcards."""
    return lambda _: [INPUTS.datasets[dataset].name for dataset in FIGURES.datasets[figure]]


def compared_files(dataset):
    """With no finder chosen and no outside file, all three run, on this data set alone."""
    everyone = replace(FINDERS, methods=tuple(LABELS))
    return FINDERS.motif_files(dataset) or everyone.motif_files(dataset)


def looked_up_runs(figure):
    """The clusterings of a figure that also needs its data sets' labels or tracks."""
    for dataset in FIGURES.datasets[figure]:
        await_lookups(dataset)
    return shown_in(figure, rules.cluster.output.run)
