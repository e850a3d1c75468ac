# The checked config, and the functions that rules share.

import sys
from dataclasses import asdict

from thicweed_core.errors import InputError
from thicweed_core.pipeline.fingerprint import fingerprint
from thicweed_core.pipeline.project import load_project

try:
    PROJECT = load_project(config, ROOT / "workflow/schemas/config")
except InputError as error:
    sys.exit(f"thicweed: error: {error}")

# Scripts find the cache here. As a param, moving it would rerun everything.
config["cache"] = str(PROJECT.cache)

INPUTS = PROJECT.inputs
OUT = PROJECT.outdir
DATASET = OUT / "{dataset}"
ENVIRONMENT = str(ROOT / "envs/thicweed.yaml")
TARGETS = []

# The module that writes a clustering can draw too. Rules that do not draw leave that code out.
PLOTS = ["thicweed_core.plots"]


wildcard_constraints:
    dataset="[^/]+",
    track="[^/]+",


def code_of(script, without=()):
    """A param that changes with the core modules that a script imports, and so reruns its rule."""
    return fingerprint(ROOT / "workflow/scripts" / script, without=without)


def for_each_dataset(*patterns):
    return expand(patterns, dataset=list(INPUTS.datasets))


def local_file(source):
    """The file that holds a source. Every input that the user names passes through here."""
    return source


def get_peaks(wildcards):
    return local_file(INPUTS.datasets[wildcards.dataset].peaks)


def get_track(wildcards):
    return INPUTS.tracks_for(wildcards.dataset)[wildcards.track]


def signal_tables(dataset):
    return expand(
        rules.signal.output.table, dataset=dataset, track=list(INPUTS.tracks_for(dataset))
    )


def get_columns(wildcards):
    tracks = INPUTS.tracks_for(wildcards.dataset).values()
    return [(track.name, track.kind, track.source) for track in tracks]
