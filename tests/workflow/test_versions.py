"""A stage whose results change must get a new result version, or old results would be kept.

`make versions` raises those versions, and renews golden.json.
"""

import gzip
import json
import math
import os
import pickletools
import re
import zlib
from collections import defaultdict
from dataclasses import is_dataclass
from functools import cache
from pathlib import Path

import numpy as np
import yaml
from PIL import Image

from tests.annotation.specific.study import write_study
from tests.demo import CHECKOUT, snakemake
from thicweed_core.results.model import read_model
from thicweed_core.results.private import read_private
from thicweed_core.results.record import RECORD, Entry

GOLDEN, VERSIONS = Path(__file__).with_name("golden.json"), CHECKOUT / "workflow/versions.yaml"
TOLERANCE = 0.002  # another CPU may round otherwise, and so move a peak or two


@cache
def value_of(cell):
    """Near for near numbers, and arbitrary for any other text."""
    try:
        return 0.0 if math.isnan(number := float(cell)) else math.asinh(min(abs(number), 1e9))
    except ValueError:
        return zlib.crc32(cell.encode()) / 2**32


def names_in(pickled):
    """A private file can be read only while its classes and their fields keep their names."""
    texts = {arg for _, arg, _ in pickletools.genops(pickled) if isinstance(arg, str)}
    return [text for text in texts if re.fullmatch("[A-Za-z_.]+", text)]


def numbers_in(content, field="", found=None):
    found = defaultdict(list) if found is None else found
    if hasattr(content, "_asdict") or is_dataclass(content):
        for name, part in getattr(content, "_asdict", lambda: vars(content))().items():
            numbers_in(part, name, found)
    elif isinstance(content, list | tuple):
        for part in content:
            numbers_in(part, field, found)
    elif (values := np.ravel(content)).dtype.kind in "biuf":
        found[field].extend(np.arcsinh(np.nan_to_num(np.abs(values.astype(float)), posinf=1e9)))
    return found


def features_of(path):
    """The columns of a file, each as numbers."""
    if path.suffix == ".png":
        with Image.open(path) as image:
            return {"size": np.log(image.size), "ink": [np.asarray(image).mean() / 255]}
    if path.suffix == ".npz":
        return numbers_in(read_model(path))
    data = path.read_bytes()
    if path.suffix in (".pdf", ".bw", ".npy"):
        return {"size": [np.log(len(data))]}
    if data.startswith(b"\x80"):
        return {
            "fields": [value_of(text) for text in names_in(data)],
            **numbers_in(read_private(path)),
        }
    text = (gzip.decompress(data) if path.suffix == ".gz" else data).decode()
    if path.suffix in (".tsv", ".bed"):
        rows = [line.split("\t") for line in text.splitlines()]
        return {i: list(map(value_of, cells)) for i, cells in enumerate(zip(*rows, strict=True))}
    text = re.sub(r'base64,[^"]*|\b[0-9a-f]{16,}\b|\d+\.\d+\.\d+', "", text)
    return {"words": list(map(value_of, re.findall(r"\d[\d.]*(?:e-?\d+)?|[A-Za-z]+", text)))}


def summaries(results):
    """For each stage and kind of file, each column's mean and the log of its length."""
    columns = defaultdict(lambda: defaultdict(lambda: defaultdict(list)))
    for entry in map(Entry.read, sorted(results.rglob(f"{RECORD}/*.json"))):
        stage = entry.made_from["params"]["version"].split()[0]
        for path in entry.files:
            kind = re.sub(r"simulated_(?!study)[a-z]+/?|_\d+", "", str(path.relative_to(results)))
            for name, values in features_of(path).items():
                columns[stage][kind][name].extend(values)
    return {
        stage: {
            kind: [round(x, 4) for v in own.values() if v for x in (np.mean(v), np.log(len(v)))]
            for kind, own in sorted(kinds.items())
        }
        for stage, kinds in sorted(columns.items())
    }


def changed_files(old, new):
    def same(one, other):
        return len(one) == len(other) and np.allclose(one, other, rtol=0, atol=TOLERANCE)

    return [kind for kind in old | new if not same(old.get(kind, [-1]), new.get(kind, [-1]))]


def renew(golden, found):
    text = VERSIONS.read_text()
    for stage, version in yaml.safe_load(text).items():
        old = golden.get(stage, {"version": None, "files": {}})
        changed = changed_files(old["files"], found[stage])
        version += bool(changed) and version == old["version"]
        text = re.sub(rf"(?m)^{stage}: \d+", f"{stage}: {version}", text)
        golden[stage] = {"version": version, "files": found[stage] if changed else old["files"]}
    VERSIONS.write_text(text)
    lines = json.dumps(golden, indent=1, sort_keys=True)
    GOLDEN.write_text(re.sub(r"\s+(?=[-\d].*\n|\])", " ", lines) + "\n")


def with_a_compendium(folder):
    """The simulated study has too few factors for one."""
    rows = write_study(folder)
    (folder / "own.tsv").write_text("\n".join(rows[:2]))
    config = ("datasets=own.tsv", "genome=genome.fa", "compendium=all.tsv", "motif_database=none")
    snakemake(folder, "--config", *config, "pictures=false", "cache=cache")
    return folder / "results"


def test_each_stage_gives_the_results_of_its_version(demo, tmp_path):
    golden = json.loads(GOLDEN.read_text())
    found = summaries(with_a_compendium(tmp_path)) | summaries(demo)
    if os.getenv("THICWEED_RENEW_VERSIONS"):
        renew(golden, found)
    changes = {stage: changed_files(golden[stage]["files"], found[stage]) for stage in found}
    assert {stage: files for stage, files in changes.items() if files} == {}, "Run `make versions`."
    assert {s: own["version"] for s, own in golden.items()} == yaml.safe_load(VERSIONS.read_text())


def test_a_changed_column_is_noticed_and_a_last_digit_is_not(tmp_path):
    def summary(score):
        (path := tmp_path / "a.tsv").write_text("id\tscore\n" + f"a\t{score}\n" * 50)
        return {"a.tsv": [np.mean(values) for values in features_of(path).values()]}

    assert changed_files(summary(7.123), summary(7.124)) == []
    assert changed_files(summary(7.123), summary(7.2)) == ["a.tsv"]


def test_the_record_lists_every_result(demo):
    entries = map(Entry.read, demo.rglob(f"{RECORD}/*.json"))
    listed = {path for entry in entries for path in entry.intact()}
    others = {RECORD, "logs", ".lock", ".snakemake_timestamp"}
    files = {p for p in demo.rglob("*") if p.is_file() and others.isdisjoint(p.parts)}
    assert files == listed
