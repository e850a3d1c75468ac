import pytest
from snakemake.cli import parse_config

from tests.demo import CHECKOUT
from thicweed_core.base.errors import InputError
from thicweed_core.pipeline.command import snakemake_command
from thicweed_core.pipeline.project.config_files import (
    as_typed_in,
    in_utf8,
    original,
    read_config_file,
    read_settings,
)
from thicweed_core.pipeline.project.inputs import DRAWN
from thicweed_core.pipeline.project.project import load_project

NAMES = ["2024_01", "007", "1.10", "1e3", "2024"]


@pytest.mark.parametrize("name", [*NAMES, "2024-01-05", "0x1F", "12:30", "no"])
def test_a_name_in_a_config_file_stays_as_typed(name, tmp_path):
    (path := tmp_path / "my.yaml").write_text(f"outdir: {name}\nwindow: 40\npictures: no\n")
    project = load_project(read_config_file(path), CHECKOUT, [path])
    assert (str(project.outdir), project.config["window"]) == (name, 40)
    assert project.config["pictures"] is False


@pytest.mark.parametrize("name", NAMES)
def test_a_name_on_the_command_line_stays_as_typed(name):
    words = ["--config", f"outdir={name}", "seed=007"]
    given = parse_config(words[1:])
    assert as_typed_in(words, given) == {"outdir": name, "seed": 7}
    assert read_settings(words[1:]) == {"outdir": name, "seed": 7}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_config_file_of_any_encoding_is_handed_on_as_utf_8(encoding, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (path := tmp_path / "my.yaml").write_text("outdir: Zürich\r\n", encoding=encoding)
    assert in_utf8(path).read_text(encoding="utf-8-sig") == "outdir: Zürich\n"
    assert original(in_utf8(path)) == path


@pytest.mark.parametrize(
    ("text", "message"), [("a: b\n\tc: d\n", "line 2: is not YAML"), ("words\n", "holds no keys")]
)
def test_a_faulty_config_file_is_refused_before_snakemake_starts(text, message, tmp_path):
    (path := tmp_path / "my.yaml").write_text(text)
    with pytest.raises(InputError, match=message):
        snakemake_command([f"--configfile={path}"])


@pytest.mark.parametrize(
    ("word", "meant"), [(None, DRAWN), (True, DRAWN), (False, ""), ("None", "")]
)
def test_controls_are_drawn_unless_turned_off(word, meant):
    assert load_project({"control": word}, CHECKOUT).inputs.control == meant


def test_pictures_are_asked_for_by_name():
    assert load_project({"pictures": "Simulated_beta"}, CHECKOUT).pictured == {"simulated_beta"}
    with pytest.raises(InputError, match=r"'pictures'.* Did you mean 'simulated_beta'"):
        load_project({"pictures": "simulated_betta"}, CHECKOUT)
