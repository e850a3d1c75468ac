# The files that a run makes unasked, and what its pages say of them.

from thicweed_core.report.files import TEMPLATES

TEMPLATE_STAMPS = stamps_of(*sorted(TEMPLATES.iterdir()))
RUN_FACTS = {
    "flanks": asdict(PROJECT.flank_settings),
    "references": {key: getattr(INPUTS, key) or "" for key in ("genome", "genes", "blacklist")},
    "simulated": PROJECT.simulated,
}


def names_made_by(*makers):
    paths = (Path(path).relative_to(DATASET) for maker in makers for path in maker.output)
    return [str(path) for path in paths if not path.name.startswith(".")]


TABLES = names_made_by(rules.flanks, rules.name_clusters, rules.effects)
PICTURES = names_made_by(rules.logos, rules.panel)


def names_of(dataset):
    """A data set's results, as paths from its folder. Its tracks are not known at first."""
    controls = ["controls.fa"] * draws_controls(dataset)
    pictures = PICTURES * (dataset in PROJECT.pictured)
    return [*TABLES, *controls, *tss_names(dataset), *pictures, *FINDERS.results(dataset)]


def dataset_results():
    return [
        path
        for dataset in INPUTS.datasets
        for path in in_dataset(dataset, *names_of(dataset), "report.html")
    ]


def overall_results():
    names = ["downloads.tsv", "atlas.tsv", "atlas.html"]
    names += ["report.html"] * (PROJECT.config["pictures"] is True)
    return [str(OUT / name) for name in names + [f"figures/{name}" for name in figure_results()]]


def get_shown(wildcards):
    pictures = ["logos.png", "panel.png"] * (wildcards.dataset in PROJECT.pictured)
    return in_dataset(wildcards.dataset, *pictures, *FINDERS.results(wildcards.dataset))


def get_summaries(wildcards):
    return [in_dataset(dataset, "summary.json")[0] for dataset in INPUTS.datasets]


def source_of(dataset):
    each, signals = dataset_of(dataset), [f"panel/{track}.tsv.gz" for track in tracks_of(dataset)]
    files = names_of(dataset) + signals
    return {"name": each.name, "factor": each.factor, "cell": each.cell, "files": files}


def get_sources(wildcards, input):
    """Since this takes `input`, it is not compared between runs. The summaries change with it."""
    return {dataset: source_of(dataset) for dataset in INPUTS.datasets}
