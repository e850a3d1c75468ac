"""`thicweed panel`, and the panel at a journal's width."""

import re
import shutil
from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

import pytest
from matplotlib.image import imread
from matplotlib.transforms import Bbox

from tests.demo import demo
from thicweed_core.cli import main
from thicweed_core.views.pages.digest import stored_tracks
from thicweed_core.views.plots.sheet import Sheet

__all__ = ["demo"]

RELEASED = Path(__file__).parents[1] / "promises/release_0.1.0/project/results/simulated"


@pytest.fixture
def result(demo):
    return demo / "simulated_alpha"


def draw(folder, out, *options):
    return main(["panel", str(folder), "--out", str(out), *options])


def texts(svg):
    return [each.text for each in ElementTree.parse(svg).iter("{http://www.w3.org/2000/svg}text")]


def test_chosen_clusters_and_tracks_are_drawn_in_order_as_editable_text(result, tmp_path):
    first, second = (track.name for track in stored_tracks(result)[:2])
    options = ["--clusters=2,1", "--rename=2=<My> $site$", f"--tracks={second},{first.lower()}"]
    assert draw(result, tmp_path / "a.svg", "--width=183", *options) == 0
    shown = texts(tmp_path / "a.svg")
    assert [text[:9] for text in shown if text.startswith("Cluster ")] == ["Cluster 2", "Cluster 1"]
    assert shown.index(second) < shown.index(first) and "Nearest TSS" not in shown
    assert "<My> $site$" in shown and "simulated_alpha" in shown
    assert "Simulated data." in " ".join(shown) and "clusters shown" in " ".join(shown)


def test_several_results_are_drawn_with_their_own_clusters_and_no_answer(result, tmp_path, capsys):
    words = ["panel", str(result), str(result.with_name("simulated_beta")), "--no-answer"]
    words += ["--out", str(tmp_path / "a.svg"), "--rename=simulated_beta:2=Wide", "--along-genes"]
    assert main([*words, "--clusters=simulated_beta:2,1", "--tracks=dnase"]) == 0
    shown = texts(tmp_path / "a.svg")
    rows = [(shown[i - 2], text[:9]) for i, text in enumerate(shown) if text[:8] == "Cluster "]
    assert rows == [
        ("simulated_alpha", "Cluster 1"),
        ("simulated_beta", "Cluster 2"),
        ("simulated_beta", "Cluster 1"),
    ]
    assert shown.count("Wide") == shown.count("DNase") == 1
    assert "along gene" in " ".join(shown) and "own site, beyond" not in " ".join(shown)
    assert main([*words, "--clusters=simulated_beta:2"]) == 1
    assert "has none of simulated_alpha" in capsys.readouterr().err


def test_each_format_has_the_width_asked_for(result, tmp_path):
    for suffix in ("svg", "pdf", "png"):
        assert draw(result, tmp_path / f"a.{suffix}", "--width=89", "--clusters=1") == 0
    points = pytest.approx(89 / 25.4 * 72, abs=0.2)
    assert float(ElementTree.parse(tmp_path / "a.svg").getroot().get("width")[:-2]) == points
    pdf = (tmp_path / "a.pdf").read_bytes()
    assert float(re.search(rb"MediaBox \[ 0 0 (\S+)", pdf)[1]) == points and b"FontFile2" in pdf
    assert imread(tmp_path / "a.png").shape[1] * 72 / 600 == points


@pytest.mark.parametrize("clusters", ["", "0,2,1", "0"])
@pytest.mark.parametrize("width", [80, 120, 183])
def test_type_is_7_points_or_more_whole_on_the_page_and_apart(
    result, tmp_path, monkeypatch, width, clusters
):
    sheets = []
    monkeypatch.setattr(
        Sheet, "save", lambda sheet, paths, _: (sheets.append(sheet), paths[0].touch())
    )
    options = [
        f"--width={width}",
        f"--title={'T ' * 60}",
        *[f"--clusters={clusters}"] * bool(clusters),
    ]
    assert draw(result, tmp_path / "a.svg", *options) == 0
    (sheet,) = sheets
    assert min(words.type.size for words in sheet.words) >= 7
    assert not any(words.text.endswith("…") for words in sheet.words)
    boxes = {Bbox.from_bounds(*words.box).padded(0.005): words.text for words in sheet.words}
    page = Bbox.from_bounds(0, 0, sheet.width, sheet.height)
    assert all(page.contains(*box.min) and page.contains(*box.max) for box in boxes)
    assert [(boxes[a], boxes[b]) for a, b in combinations(boxes, 2) if a.overlaps(b)] == []


def test_a_folder_of_the_first_release_is_drawn_with_its_track(tmp_path):
    shutil.copytree(RELEASED, tmp_path / "old")
    assert draw(tmp_path / "old", tmp_path / "a.svg") == 0
    assert {"DNase", "0 closed", "Nearest TSS"} <= set(texts(tmp_path / "a.svg"))


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ("--clusters=1,99", "no cluster '99'. Choose from 0, 1, 2"),
        ("--clusters=", "no cluster ''"),
        ("--rename=CTCF", "1=CTCF"),
        ("--tracks=H3", "no track 'H3'. Choose from"),
        ("--width=nan", "80 to 500 mm"),
        ("--out=a.jpg", ".svg, .pdf, .png"),
    ],
)
def test_a_wrong_choice_is_told_what_there_is(result, tmp_path, capsys, option, message):
    assert draw(result, tmp_path / "a.svg", option) == 1
    assert message in capsys.readouterr().err and not (tmp_path / "a.svg").exists()


def test_a_panel_is_drawn_again_unless_it_was_edited(result, tmp_path):
    out, options = tmp_path / "a.svg", ["--tracks=none", "--clusters=1"]
    assert draw(result, out, *options) == draw(result, out, *options, "--title=New") == 0
    out.write_text(out.read_text().replace("New", "Mine"))
    assert draw(result, out, *options) == 1 and "Mine" in texts(out)
