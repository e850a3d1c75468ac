from pathlib import Path

import pytest

from tests.demo import CHECKOUT
from thicweed_core.base.errors import InputError
from thicweed_core.io.files import safe_id
from thicweed_core.model.settings import Settings
from thicweed_core.pipeline.project.dataset_sheet import Dataset
from thicweed_core.pipeline.project.project import load_project

SETS = "name,peaks,cell\nA,a.bed,K562\nB,a.bed,HeLa\nC,a.bed\n"


def load(**config):
    return load_project(config, CHECKOUT)


@pytest.fixture
def load_sheets(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("sheets").mkdir()
    for name in ("genome.fa", "sheets/a.bed", "x.bw", "y.bw", "{z}.bw"):
        Path(name).touch()

    def run(sets=SETS, tracks="name,source\n", **config):
        Path("sheets/sets.csv").write_text(sets)
        Path("sheets/tracks.csv").write_text(tracks)
        sheets = {"datasets": "sheets/sets.csv", "tracks": "sheets/tracks.csv"}
        return load(**sheets | {"genome": "genome.fa"} | config).inputs

    return run


def test_defaults_are_the_librarys_but_for_the_window():
    project = load(datasets=None, flank=None)
    assert project.cluster_settings == Settings(window=50)
    assert project.flank_settings.flank == 75


def test_the_built_in_study_says_that_it_is_simulated():
    project = load()
    assert project.simulated
    assert all("simulated" in dataset.title for dataset in project.inputs.datasets.values())


def test_values_as_the_command_line_delivers_them():
    project = load(shifts="false", outdir=2024, seed=0)
    assert project.cluster_settings == Settings(window=50, shifts=False, seed=0)
    assert project.outdir == Path("2024")


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"dataset": "x"}, "Did you mean 'datasets'"),
        ({"max-clusters": 3}, "Did you mean 'max_clusters'"),
        ({"zzz": 1}, "The keys are"),
        ({"window": 2}, "window is 2"),
        ({"flank": "wide"}, "flank is 'wide'"),
        ({"shifts": "maybe"}, "key shifts is 'maybe'. Give true or false"),
        ({"allow_revoked": "ENCFF001AAA,x"}, "Give true, false, or accessions"),
        ({"encode_url": "portal"}, "Give the address"),
        ({"outdir": 1.5}, "in quotes"),
        ({"repeats": "keep", "max_repeat_share": 0.5}, "max_repeat_share has no effect"),
        ({"datasets": ["a"]}, "key datasets is .* Give the path of a sheet"),
        ({"genome": "g.fa"}, "genome but no datasets"),
        ({"outdir": f"{__file__}/out"}, "Give outdir a folder"),
    ],
)
def test_a_bad_config_is_refused(config, message):
    with pytest.raises(InputError, match=message):
        load(**config)


def test_tracks_go_to_the_data_sets_of_their_cell(load_sheets):
    inputs = load_sheets(tracks="name,path,cell\nDNase,x.bw,k562\nDNase,y.bw,HeLa\nH3 K4,y.bw\n")
    found = {
        name: {key: (track.source, track.kind) for key, track in inputs.tracks_for(name).items()}
        for name in inputs.datasets
    }
    common = {"H3_K4": ("y.bw", "auto")}
    assert found == {
        "A": {"DNase": ("x.bw", "dnase")} | common,
        "B": {"DNase": ("y.bw", "dnase")} | common,
        "C": common,
    }
    assert inputs.datasets["A"].peaks == ("sheets/a.bed",)


def test_a_track_that_no_data_set_shows_is_warned_of(load_sheets, caplog):
    load_sheets(tracks="name,source,cell\nDNase,x.bw,K652\n")
    assert "no data set has the cell type 'K652'" in caplog.text


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"sets": "name,peaks\n"}, "lists no data set"),
        ({"sets": "name,peaks\na/b,a.bed\nA B,a.bed\n"}, "line 3: .* share the folder"),
        ({"sets": "name,peaks\nLogs,a.bed\n"}, "needs the folder 'logs'"),
        ({"tracks": "name,source,kind\nD,x.bw,dnaze\n"}, "Did you mean 'dnase'"),
        ({"tracks": "name,source,cell\nD,x.bw,K562\nD,y.bw\n"}, "line 3: 'D' is named like line 2"),
        ({"tracks": "name,source\nD,{z}.bw\n"}, "has a brace"),
        ({"genome": "rn7"}, "'rn7' is not known by name"),
        ({"genes": "absent.txt"}, "'genes': there is no file 'absent.txt'"),
    ],
)
def test_bad_inputs_are_refused(load_sheets, changes, message):
    with pytest.raises(InputError, match=message):
        load_sheets(**changes)


@pytest.mark.parametrize(
    ("name", "folder"),
    [("CTCF_A549", "CTCF_A549"), ("../x y", "x_y"), ("NF-κB", "NF-κB"), ("..", "unnamed")],
)
def test_folder_ids(name, folder):
    assert safe_id(name) == folder


def test_a_title_adds_only_what_the_name_lacks():
    facts = {"peaks": (), "factor": "MAX", "cell": "A549"}
    assert Dataset(name="MAX_A549", **facts).title == "MAX_A549"
    assert Dataset(name="set 1", **facts).title == "set 1 (MAX in A549)"
