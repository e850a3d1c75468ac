# The names and functions that rules share.

import re
from collections import Counter
from dataclasses import asdict

import yaml

from thicweed_core.download.addresses import accession_in, is_remote
from thicweed_core.pipeline.project.comparisons import plan_comparisons
from thicweed_core.pipeline.project.compendium_sheet import own_compendium
from thicweed_core.pipeline.project.inputs import DRAWN, mapped_datasets
from thicweed_core.pipeline.project.sources import download_id, file_name
from thicweed_core.views.pages.files import MOST_INLINED, SHOWN_PICTURES
from thicweed_core.pipeline.recipes import hidden
from thicweed_core.pipeline.resources import needs
from thicweed_core.results.clustering import OUTLINE, clustering_files
from thicweed_core.results.specific import SPECIFIC_FILES


def local_file(source):
    """The user's own files count by their content alone. In a module, a rule may make them."""
    is_given = not (IS_MODULE or PROJECT.simulated or is_remote(source))
    return ancient(source) if is_given else INPUTS.local_file(source)


OUT = PROJECT.outdir
OUT_PREFIX = str(OUT / "_")[:-1]  # empty for the working directory
DATASET = OUT / "{dataset}"
COMPARISON = OUT / "comparisons/{comparison}"
COMPARISONS = plan_comparisons(INPUTS.datasets.values())[0]
CHROMOSOMES = OUT / "reference/chromosomes.tsv"
START_SITES = OUT / "reference/start_sites.npy"
UNCHANGED = ancient(CHANGED)
VERSIONS = yaml.safe_load((ROOT / "workflow/versions.yaml").read_text())

DATABASE = local_file(str(DATABASE_FILE)) if DATABASE_FILE else []
CLUSTERING = clustering_files(PROJECT.cluster_settings)
MEASURED = [name for name in CLUSTERING if name in ("sequences.fa", "run.json", "model.npz")]
NAMED_COLUMNS = PROJECT.flank_settings.named_columns
GENOME = local_file(INPUTS.genome)
BLACKLIST = local_file(INPUTS.blacklist) if INPUTS.blacklist else []
GENES = local_file(INPUTS.genes) if INPUTS.genes else []
PEAK_SOURCES = {source for each in INPUTS.datasets.values() for source in each.peaks}
MAPPED = mapped_datasets(INPUTS.datasets)
COMPENDIUM = OUT / "reference/.compendium"
LISTED_FACTORS = {source: row.factor for row in INPUTS.compendium for source in row.peaks}
OWN_COMPENDIUM = [] if PROJECT.config["compendium"] else own_compendium(INPUTS.datasets.values())
FACTORS = LISTED_FACTORS or {f"{OUT_PREFIX}{d.id}/peaks.tsv": d.factor for d in OWN_COMPENDIUM}
VARIANTS = PROJECT.config["variants"] and local_file(PROJECT.config["variants"])
RUN_FACTS = {
    "flanks": asdict(PROJECT.flank_settings),
    "references": {key: file_name(getattr(INPUTS, key)) for key in ("genome", "genes", "blacklist")}
    | {"assembly": INPUTS.assembly},
    "report": PROJECT.config["pictures"] is True,
    "simulated": PROJECT.simulated,
}

dataset_of = INPUTS.dataset
tracks_of = INPUTS.tracks_for


wildcard_constraints:
    comparison="|".join(map(re.escape, COMPARISONS)) or "(?!)",
    dataset="[^/]+",
    download="[^/]+",


def if_changed(name):
    """A rule's input `changed`: it is ancient unless the job differs from its record."""
    return lambda wildcards: CHANGED if RUN.is_due(getattr(rules, name), wildcards) else UNCHANGED


def version_of(stage):
    return f"{stage} {VERSIONS[stage]}"


def variants(name, *tests):
    """A rule's outputs are fixed, so data sets that differ in a test each need a variant of it.

    Yields a name, a wildcard constraint and the tests' answers. The commonest keeps the name.
    """
    answers = {dataset: tuple(test(dataset) for test in tests) for dataset in INPUTS.datasets}
    for rank, (answer, _) in enumerate(Counter(answers.values()).most_common(), 1):
        chosen = [re.escape(dataset) for dataset in answers if answers[dataset] == answer]
        others = [re.escape(dataset) for dataset in answers if answers[dataset] != answer]
        constraint = "|".join(chosen)
        if len(others) < len(chosen):  # to name the fewer is quicker
            constraint = f"(?!(?:{'|'.join(others)})/)[^/]+"
        yield name + f"_{rank}" * (rank > 1), constraint, answer


def in_report(path, label, category="Clusters", caption=None):
    """A file that `snakemake --report` shows. Its caption bears its name."""
    return report(
        path,
        caption=f"../report/{caption or path.stem}.rst",
        category=category,
        subcategory="{dataset}" if path.is_relative_to(DATASET) else None,
        labels={"result": label},
    )


def in_dataset(dataset, *names):
    """Plain text: with `rules.x.output` or `expand`, thousands of data sets are slow to plan."""
    return [f"{OUT_PREFIX}{dataset}/{name}" for name in names]


def in_datasets(datasets, *names):
    return [path for dataset in datasets for path in in_dataset(dataset, *names)]


def await_lookups(sources):
    """In an input function, hold the job back until the servers have answered."""
    for source in sources:
        checkpoints.look_up.get(download=download_id(source))
    return []


def await_labels(wildcards):
    return await_lookups(INPUTS.unlabelled(wildcards.dataset))


def is_pictured(dataset):
    return dataset in PROJECT.pictured


def has_genes(dataset):
    return bool(GENES) and INPUTS.is_placed(dataset)


def is_assessed(dataset):
    return bool(FACTORS) and INPUTS.is_placed(dataset)


def get_own_factors(wildcards):
    """The data set's factor, and any under which the compendium lists its very peaks."""
    dataset = dataset_of(wildcards.dataset)
    return sorted({dataset.factor, *map(LISTED_FACTORS.get, dataset.peaks)} - {"", None})


def get_factor(wildcards):
    return dataset_of(wildcards.dataset).factor


def track_files(dataset):
    await_lookups(INPUTS.lookups(dataset))
    return [local_file(source) for t in tracks_of(dataset).values() for source in t.sources]


def track_columns(dataset):
    return [(track.name, track.kind, len(track.sources)) for track in tracks_of(dataset).values()]


def track_tables(dataset):
    return [f"panel/{track}.tsv.gz" for track in tracks_of(dataset)]


def get_peaks(wildcards):
    dataset = INPUTS.datasets[wildcards.dataset]
    refused = dataset.problem and in_dataset(dataset.id, "refused")
    return refused or list(map(local_file, dataset.peaks))


def get_peak_names(wildcards):
    """peaks.tsv tells which file each peak is from."""
    return [Path(INPUTS.local_file(each)).name for each in INPUTS.datasets[wildcards.dataset].peaks]


def if_placed(files):
    """An input that a FASTA data set goes without."""
    return lambda wildcards: files if INPUTS.is_placed(wildcards.dataset) else []


def draws_controls(dataset):
    """The published method uses none."""
    own, refined = INPUTS.datasets[dataset].control, PROJECT.cluster_settings.method == "refined"
    return refined and INPUTS.control == DRAWN and INPUTS.is_placed(dataset) and not own


def control_of(dataset):
    """The sheet's column comes before the config's key."""
    if other := INPUTS.datasets[dataset].control:
        return in_dataset(other, "flanks.fa")
    if draws_controls(dataset):
        return in_dataset(dataset, "controls.fa")
    if not INPUTS.control_source:
        return []
    fasta = INPUTS.control_is_fasta
    return [local_file(INPUTS.control) if fasta else OUT / "reference/controls.fa"]


def get_control_name(wildcards):
    other = INPUTS.datasets[wildcards.dataset].control
    return INPUTS.datasets[other].name if other in INPUTS.datasets else other


def get_control(wildcards):
    return control_of(wildcards.dataset)


def controls_of(datasets):
    return [path for dataset in datasets for path in control_of(dataset)]


def which_controlled(datasets):
    return [bool(control_of(dataset)) for dataset in datasets]


def request_for(source):
    request = {"source": source, "kind": INPUTS.kinds[source]}
    if request["kind"] == "peaks":
        request["coordinates"] = PROJECT.flank_settings.coordinates
        request["columns"] = list(NAMED_COLUMNS) if source in PEAK_SOURCES else []
    if accession_in(source):
        request |= {"assembly": INPUTS.assembly, "allow_revoked": PROJECT.config["allow_revoked"]}
    return request


def get_request(wildcards):
    return request_for(INPUTS.downloads[wildcards.download])


def get_portal(wildcards):
    return config["encode_url"] if accession_in(INPUTS.downloads[wildcards.download]) else ""


def get_takers(wildcards):
    source = INPUTS.downloads[wildcards.download]
    takers = INPUTS.takers(source) if INPUTS.kinds[source] == "track" else []
    return [(list(map(request_for, dataset.peaks)), cells) for dataset, cells in takers]


def get_assembly_clue(wildcards):
    """Where the config names no assembly, the genome's chromosome lengths may tell it."""
    source = INPUTS.downloads[wildcards.download]
    checked = accession_in(source) or INPUTS.kinds[source] == "track"
    return CHROMOSOMES if checked and not INPUTS.assembly and source != INPUTS.genome else []


def get_records(wildcards):
    sources = [*INPUTS.others, *LISTED_FACTORS]
    for dataset in INPUTS.datasets:
        await_lookups(INPUTS.lookups(dataset))
        sources += INPUTS.sources_for(dataset)
    references = {track.source for track in INPUTS.reference_tracks}
    records = []
    for source in filter(is_remote, dict.fromkeys(sources)):
        left_out = source in references and INPUTS.is_unavailable(source)
        folder = "lookups" if left_out else "records"
        records.append(f"{INPUTS.folder}/{folder}/{download_id(source)}.json")
    return records


def source_of(dataset):
    """What a page says of a data set, with its results as paths from its folder."""
    files = ["flanks.fa", "peaks.tsv", *["controls.fa"] * draws_controls(dataset), *CLUSTERING]
    files += ["effects.tsv", "class_effects.tsv", *FINDERS.results(dataset)]
    files += ["panel/tss.tsv"] * has_genes(dataset)
    files += SPECIFIC_FILES * is_assessed(dataset)
    files += PICTURE_NAMES * is_pictured(dataset)
    files += track_tables(dataset)
    each = dataset_of(dataset)
    tracks = {track.name: track.kind for track in tracks_of(dataset).values()}
    labels = {"name": each.name, "factor": each.factor, "cell": each.cell}
    labels["comparisons"] = [name for name, members in COMPARISONS.items() if dataset in members]
    return labels | {"files": files, "tracks": tracks}


def get_inlined(wildcards):
    """The pictures that the report holds. That of a large project links to the data sets' pages."""
    shown = INPUTS.datasets if len(INPUTS.datasets) <= MOST_INLINED else []
    names = {each: [n for n in SHOWN_PICTURES if n in source_of(each)["files"]] for each in shown}
    return [path for dataset in shown for path in in_dataset(dataset, *names[dataset])]


def get_compared(wildcards):
    names = (*CLUSTERING, "peaks.tsv", "summary.json", "effects.tsv")
    return in_datasets(COMPARISONS[wildcards.comparison], *names)


def get_members(wildcards):
    members = COMPARISONS[wildcards.comparison]
    return [(each, INPUTS.datasets[each].name, condition) for each, condition in members.items()]


def get_results(wildcards):
    """What a run makes unasked. A data set's page needs all its other results."""
    names = ["downloads.tsv", "atlas.tsv", "atlas_shares.tsv", "atlas.meme", "atlas.html"]
    names += ["report.html"] * (PROJECT.config["pictures"] is True)
    names += [f"comparisons/{name}/report.html" for name in COMPARISONS]
    names += ["variants.tsv"] * bool(VARIANTS)
    names += [f"figures/{name}" for name in figure_results()]
    pages = in_datasets(INPUTS.datasets, "report.html")
    return RUN.everything(pages + [str(OUT / name) for name in names])
