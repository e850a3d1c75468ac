import io
import json
import shutil
import zipfile
from dataclasses import fields, is_dataclass

import numpy as np
import pytest

from tests.analysis.prediction.planted import peaks
from tests.demo import CHECKOUT
from thicweed_core import InputError, apply_model, cluster, read_clustering, recluster
from thicweed_core import write_clustering as write
from thicweed_core.results.model import read_model


def flat(value):
    if is_dataclass(value):
        return [flat(getattr(value, field.name)) for field in fields(value)]
    if isinstance(value, np.ndarray):
        return value.tolist()
    return list(map(flat, value)) if isinstance(value, tuple) else value


@pytest.fixture
def copy(folder, tmp_path):
    return shutil.copytree(folder, tmp_path / "copy")


def rewrite(path, change):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    outline = json.loads(members["model.json"])
    change(outline, members)
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in (members | {"model.json": json.dumps(outline)}).items():
            archive.writestr(name, content)


def test_saving_and_loading_changes_nothing(found, folder, tmp_path):
    assert flat(read_model(folder / "model.npz")) == flat((found.model, found.predictor))
    write(read_clustering(folder), tmp_path, plots=False)
    assert (tmp_path / "model.npz").read_bytes() == (folder / "model.npz").read_bytes()


def test_numpy_alone_opens_the_file(found, folder):
    with np.load(folder / "model.npz") as stored:
        logo = json.loads(stored["model.json"])["logos"][0]
        assert (stored[logo["probabilities"]] == found.clusters[0].motif.probabilities).all()


def test_a_cut_or_changed_file_is_refused_or_harmless(found, copy):
    path, rng, refused = copy / "model.npz", np.random.default_rng(0), 0
    whole, expected = path.read_bytes(), flat((found.model, found.predictor))
    for at in [0, 30, *rng.integers(len(whole), size=20), *range(len(whole) - 60, len(whole), 3)]:
        for content in (whole[:at], whole[:at] + bytes([whole[at] ^ 0x55]) + whole[at + 1 :]):
            path.write_bytes(content)
            try:
                assert flat(read_model(path)) == expected
            except InputError as error:
                refused += "model.npz: is damaged or cut short" in str(error)
    assert refused > 60


def pickled(outline, members):
    np.save(content := io.BytesIO(), np.array([print], object), allow_pickle=True)
    members[outline["null_odds"] + ".npy"] = content.getvalue()


@pytest.mark.parametrize(
    "change",
    [
        pickled,
        lambda outline, _: outline.pop("scales"),
        lambda outline, _: outline["settings"].update(window=31),
        lambda outline, _: outline["logos"][0].update(end=400),
        lambda outline, _: outline["patterns"][0].update(motif=40),
        lambda outline, _: outline["regression"].update(words=outline["null_odds"]),
    ],
)
def test_parts_that_do_not_fit_are_refused(copy, change):
    rewrite(copy / "model.npz", change)
    with pytest.raises(InputError, match="is damaged"):
        apply_model(copy, ["ACGT"])


def test_a_newer_model_is_refused_and_the_rest_still_opens(found, copy, caplog):
    rewrite(copy / "model.npz", lambda outline, _: outline.update(format_version=3))
    with pytest.raises(InputError, match=r"newer thicweed\. Upgrade"):
        apply_model(copy, ["ACGT"])
    assert (read_clustering(copy).labels == found.labels).all()
    assert "newer thicweed" in caplog.text


def test_results_with_no_model_say_what_to_run(found, tmp_path):
    old = CHECKOUT / "tests/promises/release_cf46d96/refined"
    published = cluster(peaks(np.random.default_rng(0), (30, 0, 0)), method="published")
    write(recluster(found, max_clusters=1), copy := tmp_path, plots=False)
    for result, cause in {old: "earlier release", published: "published", copy: "merged"}.items():
        with pytest.raises(InputError, match=f"no model.*{cause}.*`thicweed cluster "):
            apply_model(result, ["ACGT"])
