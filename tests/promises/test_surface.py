"""A program written against an earlier release keeps working.

Each surface.json lists what its release offered, and the files and columns of its simulated study.
It is never edited: what is added later is no concern of these tests.
"""

import dataclasses
import gzip
import inspect
import json
import re
from pathlib import Path

import pytest

import thicweed_core
from tests.demo import CHECKOUT, snakemake
from thicweed_core.cli import main
from thicweed_core.pipeline.project.config import SCHEMAS, read_schemas
from thicweed_core.pipeline.project.project import load_project

SURFACES = [json.loads(p.read_text()) for p in sorted(Path(__file__).parent.glob("*/surface.json"))]
# These rules became `describe`. None was a target, and all their files still are.
MERGED = {"name_clusters", "tss_distances", "effects", "logos", "panel", "dataset_page"}


def promised(part):
    return [item for surface in SURFACES for item in surface[part].items()]


def spelt(parameter):
    keyword = " (keyword)" * (parameter.kind == parameter.KEYWORD_ONLY)
    return f"{parameter.replace(annotation=parameter.empty)}{keyword}"


@pytest.mark.parametrize(("name", "promise"), promised("names"))
def test_a_public_name_takes_the_same_calls_and_has_the_same_members(name, promise):
    assert name in thicweed_core.__all__
    thing = getattr(thicweed_core, name)
    if old := promise.get("arguments"):
        now = list(map(spelt, inspect.signature(thing).parameters.values()))
        by_position = [argument for argument in old if not argument.endswith("(keyword)")]
        assert now[: len(by_position)] == by_position
        assert set(old) <= set(now)
        assert [argument for argument in now if argument not in old and "=" not in argument] == []
    if members := promise.get("members"):
        assert set(members) <= {*dir(thing), *(field.name for field in dataclasses.fields(thing))}


@pytest.mark.parametrize(("command", "promise"), promised("commands"))
def test_a_command_has_its_flags_and_their_choices(command, promise, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    text = capsys.readouterr().out
    for flag, choices in promise["flags"].items():
        assert re.search(rf"(?m)^  (-\S+( \S+)?, )?{flag}[ ,\n]", text), flag
        offered = re.search(rf"{flag} \{{(.*?)\}}", text)
        assert set(map(str, choices)) <= set(offered[1].split(",") if offered else ()), flag


def test_config_keys_keep_their_defaults():
    schemas = read_schemas(CHECKOUT / SCHEMAS)
    assert [(k, schemas[k].get("default")) for k, _ in promised("config")] == promised("config")


@pytest.mark.parametrize(
    ("datasets", "tracks"),
    [
        ("name,peaks,factor,cell", "name,source,kind,cell"),
        ("name,accession,factor,cell_type", "name,path,type,cell_type"),
        ("name,peaks,factor,cell_line", "name,file,kind,cell_line"),
        ("name,peaks,factor,cell", "name,bigwig,kind,cell"),
    ],
)
def test_sheets_keep_their_headings(datasets, tracks, tmp_path):
    (tmp_path / "d.csv").write_text(f"{datasets}\nA,ENCFF001AAA,CTCF,K562\n")
    (tmp_path / "t.csv").write_text(f"{tracks}\nOpen,ENCFF002BBB,dnase,K562\n")
    config = {"datasets": str(tmp_path / "d.csv"), "tracks": str(tmp_path / "t.csv")}
    inputs = load_project(config, CHECKOUT).inputs
    dataset, (track,) = inputs.datasets["A"], inputs.tracks
    assert (dataset.peaks, dataset.factor, dataset.cell) == (("ENCFF001AAA",), "CTCF", "K562")
    assert (track.name, track.source, track.kind) == ("Open", "ENCFF002BBB", "dnase")
    assert track.cell == "K562"


def test_targets_and_rules_keep_their_names(tmp_path):
    def listed(option):
        return set(re.findall(r"(?m)^(\w+)", snakemake(tmp_path, option).stdout))

    assert {name for each in SURFACES for name in each["targets"]} <= listed("--list-target-rules")
    assert {name for each in SURFACES for name in each["rules"]} - MERGED <= listed("--list-rules")


def test_the_study_has_every_file_and_new_columns_only_at_the_end(demo):
    missing = [demo / name for name, _ in promised("files") if not (demo / name).is_file()]
    assert [path for path in missing if path.suffix != ".log" or path.stem not in MERGED] == []
    for name, columns in promised("files"):
        if name.endswith(".json"):
            assert set(columns.split()) <= set(json.loads((demo / name).read_text())), name
        elif columns:
            with (gzip.open if name.endswith(".gz") else open)(demo / name, "rt") as handle:
                assert handle.readline().split()[: len(columns.split())] == columns.split(), name
