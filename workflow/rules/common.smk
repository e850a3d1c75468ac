# The checked config, and the functions that rules share.

import sys
from dataclasses import asdict

from thicweed_core.download.addresses import is_accession
from thicweed_core.base.errors import InputError
from thicweed_core.project.failures import SecondPass, wind_up
from thicweed_core.project.fingerprint import fingerprint
from thicweed_core.project.project import load_project
from thicweed_core.project.resources import needs
from thicweed_core.project.sources import download_id, is_remote
from thicweed_core.project.start import claim_outdir

SECOND_PASS = SecondPass.current()
FAILED = SECOND_PASS.failed

try:
    PROJECT = load_project(config, ROOT, workflow.configfiles).without({f["id"] for f in FAILED})
except InputError as error:
    sys.exit(f"thicweed: error: {error}")

# Scripts find these here. As params or inputs, a change to one would rerun everything.
config["cache"] = str(PROJECT.cache)
config["local_tracks"] = [t.source for t in PROJECT.inputs.tracks if not is_remote(t.source)]
for key in ("encode_url", "ucsc_url", "download_retries", "download_timeout"):
    config[key] = PROJECT.config[key]

INPUTS = PROJECT.inputs
OUT = PROJECT.outdir
DATASET = OUT / "{dataset}"
CHROMOSOMES = OUT / "reference/chromosomes.tsv"
ENVIRONMENT = str(ROOT / "envs/thicweed.yaml")
TARGETS = []

local_file = INPUTS.local_file
dataset_of = INPUTS.dataset
tracks_of = INPUTS.tracks_for


wildcard_constraints:
    dataset="[^/]+",
    download="[^/]+",
    track="[^/]+",


def code_of(script):
    """A param that changes with the core modules that a script imports, and so reruns its rule."""
    return fingerprint(ROOT / "workflow/scripts" / script)


def for_each_dataset(*patterns, coordinates=False):
    """With `coordinates`, FASTA data sets are left out."""
    ids = [key for key, each in INPUTS.datasets.items() if each.has_coordinates or not coordinates]
    return expand(patterns, dataset=ids)


def peak_inputs(wildcards):
    """What cutting windows takes. A FASTA data set has only `peaks`."""
    dataset = INPUTS.datasets[wildcards.dataset]
    inputs = {"peaks": list(map(local_file, dataset.peaks)), "genome": [], "blacklist": []}
    if dataset.problem:
        return inputs | {"peaks": expand(rules.refuse_dataset.output, dataset=dataset.id)}
    if not dataset.has_coordinates:
        return inputs
    return inputs | {
        "genome": local_file(INPUTS.genome),
        "blacklist": local_file(INPUTS.blacklist) if INPUTS.blacklist else [],
        "indexed": CHROMOSOMES,
    }


def await_lookups(dataset):
    """In an input function, hold the job back until a data set's labels and tracks are known."""
    for source in INPUTS.lookups(dataset):
        checkpoints.look_up.get(download=download_id(source))


def signal_tables(dataset):
    await_lookups(dataset)
    return expand(rules.signal.output.table, dataset=dataset, track=list(tracks_of(dataset)))


def track_files(dataset):
    await_lookups(dataset)
    return [local_file(track.source) for track in tracks_of(dataset).values()]


def tss_table(dataset):
    known = INPUTS.genes and INPUTS.datasets[dataset].has_coordinates
    return str(OUT / dataset / "panel/tss.tsv") if known else []


def get_track(wildcards):
    await_lookups(wildcards.dataset)
    return tracks_of(wildcards.dataset)[wildcards.track]


def get_track_kind(wildcards):
    track = tracks_of(wildcards.dataset).get(wildcards.track)
    return track and track.kind


def get_columns(wildcards):
    tracks = tracks_of(wildcards.dataset).values()
    return [(track.name, track.kind, track.source) for track in tracks]


def get_request(wildcards):
    source = INPUTS.downloads[wildcards.download]
    request = {"source": source, "kind": INPUTS.kinds[source]}
    if request["kind"] == "peaks":
        request["coordinates"] = PROJECT.flank_settings.coordinates
    if is_accession(source):
        request |= {"assembly": INPUTS.assembly, "allow_revoked": PROJECT.config["allow_revoked"]}
    return request


def get_portal(wildcards):
    return PROJECT.config["encode_url"] if is_accession(wildcards.download) else ""


def get_assembly_clue(wildcards):
    """Where the config names no assembly, the genome's chromosome lengths may tell it."""
    source = INPUTS.downloads[wildcards.download]
    needed = is_accession(source) and not INPUTS.assembly and source != INPUTS.genome
    return CHROMOSOMES if needed else []


def get_records(wildcards):
    sources = list(INPUTS.others)
    for dataset in INPUTS.datasets:
        await_lookups(dataset)
        sources += INPUTS.sources_for(dataset)
    records = []
    for source in filter(is_remote, dict.fromkeys(sources)):
        left_out = INPUTS.is_unavailable(source)
        pattern = rules.look_up.output.answer if left_out else rules.download.output.record
        records += expand(pattern, download=download_id(source))
    return records
