"""The atlas: its table, and its page as headless Chromium shows it."""

import json
from dataclasses import replace

import numpy as np
import pytest

from tests.built import CTCF, REST, described, planted, with_motifs, with_partner
from thicweed_core.base.errors import InputError
from thicweed_core.io.fasta import write_fasta
from thicweed_core.io.motifs.meme import read_meme
from thicweed_core.io.tsv import read_dicts
from thicweed_core.results.clustering import write_tables
from thicweed_core.views.pages import page, prevalence
from thicweed_core.views.pages.atlas import write_atlas
from thicweed_core.views.pages.content import Run, Source
from thicweed_core.views.pages.page import write_dataset_page, write_report

NEW, MARKUP = "ACGTTCGGATCGTTA", "</script><b>=x</b>"


def site(label, own, **more):
    return {"label": label, "own": own, "enrichment": 10.0} | more


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    home = tmp_path_factory.mktemp("atlas")
    rest = described(
        planted({REST: 100, CTCF: 50, REST[9:]: 30}, leftover=20),
        site("REST", True, group=1),
        site("CTCF", False, group=2),
        site("REST half site", True, group=1, enrichment=2.0),
        controls=200,
    )
    flipped = NEW[::-1].translate(str.maketrans("ACGT", "TGCA"))
    clusterings = {
        "rest": with_partner(rest, "TGACTCA", "AP-1", 5),
        "ctcf": with_motifs(
            described(
                planted({CTCF: 60, NEW: 40}), site("CTCF", True), site("unknown motif", False)
            )
        ),
        MARKUP: described(
            planted({flipped: 70, "GGGGTTTTCCCC": 30}), *[site("unknown motif", None)] * 2
        ),
        "empty": planted({}, leftover=10),
    }
    sources = []
    for number, (name, clustering) in enumerate(clusterings.items()):
        write_tables(clustering, folder := home / f"set #{number}")
        sources.append(Source(folder=folder, files=[], name=name, factor=name.upper(), cell="K562"))
        write_dataset_page(sources[-1], Run())
    summaries = [source.folder / "summary.json" for source in sources]
    write_atlas(home, summaries, failed=[{"name": "lost", "cause": MARKUP}])
    return sources


@pytest.fixture
def home(sources):
    return sources[0].folder.parent


def names(shown):
    return shown.locator("tbody th > a").all_inner_texts()


def test_a_row_holds_all_variants_of_a_motif(home):
    rows = [row for row in read_dicts(home / "atlas.tsv") if row["dataset"] == "rest"]
    keys = ("motif", "own", "role", "clusters", "share", "enrichment", "motif_datasets")
    assert [tuple(row[key] for key in keys) for row in rows] == [
        ("REST", "yes", "cluster", "1 3", "0.5", "10", "1"),
        ("AP-1", "no", "partner", "NA", "0.5", "4", "1"),
        ("CTCF", "no", "cluster", "2", "0.25", "10", "2"),
        ("NA", "NA", "no motif", "NA", "0.1", "NA", "NA"),
    ]


def test_unknown_motifs_recur_by_their_logos_alone(home):
    rows = [row for row in read_dicts(home / "atlas.tsv") if row["label"] == "unknown motif"]
    assert [row["motif_datasets"] for row in rows] == ["2", "2", "1"]
    assert rows[0]["motif"] == rows[1]["motif"] != rows[2]["motif"]


def test_clusters_without_shares_get_them_by_the_same_rule(home):
    rows = [row for row in read_dicts(home / "atlas.tsv") if row["dataset"] == MARKUP]
    assert [float(row["share"]) for row in rows] == pytest.approx([0.7, 0.3, 0], abs=0.05)


def test_the_page_leads_from_a_motif_to_a_data_set_and_back(home, visit):
    shown = visit(home / "atlas.html")
    assert "1 data set gave no motif" in shown.inner_text(".lead")
    shown.fill("#filter", "k562 Ctcf")
    assert sorted(name.split()[0] for name in names(shown)) == ["CTCF", "unknown"]
    shown.click("tbody th >> text=CTCF")
    shown.wait_for_selector("h2:text-is('CTCF')")
    assert names(shown)[:2] == ["ctcf", "rest"]
    assert shown.locator("tbody .logo svg").count() == 2
    shown.click("tbody th >> text=rest")
    assert "50.0% (45.0 to 55.0%) hold" in shown.inner_text(".dataset")
    assert "pairs.tsv" in shown.inner_text(".files")
    shown.click("nav >> text=Atlas")
    shown.wait_for_selector("h2:text-is('Motifs')")


def test_data_sets_sort_with_the_unknown_last_and_names_stay_text(home, visit):
    shown = visit(home / "atlas.html", width=360)
    shown.click("nav >> text=Data sets")
    for expected in (["ctcf", "rest"], ["rest", "ctcf"]):
        shown.get_by_role("button", name="Own site", exact=False).filter(has_not_text="As").click()
        assert names(shown) == [*expected, MARKUP, "empty"]
    assert MARKUP in shown.inner_text("#failed")
    assert shown.evaluate("document.documentElement.scrollWidth") == 360


def test_long_tables_come_in_parts(home, sources, visit):
    write_atlas(home / "many", [sources[1].folder / "summary.json"] * 70)
    shown = visit(home / "many/atlas.html")
    shown.click("tbody th >> text=CTCF")
    shown.wait_for_selector("#more:visible")
    assert len(names(shown)) == 50
    shown.click("#more")
    assert len(names(shown)) == 70 and shown.is_hidden("#more")


def test_the_report_of_many_data_sets_links_their_pages(home, sources, monkeypatch):
    monkeypatch.setattr(page, "MOST_INLINED", 3)
    write_report(home / "report.html", sources, Run(atlas=True))
    text = (home / "report.html").read_text(encoding="utf-8")
    assert 'href="set%20%230/report.html"' in text and 'href="atlas.html"' in text
    assert "410 peaks of 4 data sets" in text and 'class="logo"' not in text


def test_a_damaged_summary_is_named(tmp_path):
    (tmp_path / "summary.json").write_text('{"name": ')
    with pytest.raises(InputError, match=r"summary\.json.*damaged"):
        write_atlas(tmp_path, [tmp_path / "summary.json"])


def test_a_motif_is_measured_where_it_was_not_reported_and_in_the_controls(tmp_path):
    found = planted({CTCF: 100, NEW: 300})
    silent = replace(found, clusters=[], labels=found.labels * 0)
    for name, clustering in {"loud": found, "silent": silent}.items():
        write_tables(clustering, tmp_path / name)
        write_dataset_page(Source(folder=tmp_path / name, files=[], name=name), Run())
    controls = planted({REST: 400, CTCF: 200}, leftover=600).sequences.take(np.arange(400, 1200))
    write_fasta(tmp_path / "controls.fa", controls.ids, controls.strings())
    summaries = [tmp_path / name / "summary.json" for name in ("loud", "silent")]
    write_atlas(tmp_path, summaries, controls=[None, tmp_path / "controls.fa"])
    rows = read_dicts(tmp_path / "atlas_shares.tsv")
    assert [row["reported"] for row in rows] == ["yes", "yes", "no", "no"]
    assert [float(row["share"]) for row in rows] == pytest.approx([0.75, 0.25, 0.75, 0], abs=0.07)
    assert [row["control_share"] for row in rows[:2]] == ["NA", "NA"]
    assert [float(row["control_share"]) for row in rows[2:]] == pytest.approx([0, 0.25], abs=0.06)
    motifs = read_meme(tmp_path / "atlas.meme")
    assert [motif.id for motif in motifs] == [row["id"] for row in rows[:2]]


def test_the_map_tells_low_from_not_measured(home, sources, visit, monkeypatch):
    monkeypatch.setattr(prevalence, "MOST_MEASURED", 2)
    write_atlas(home / "two", [source.folder / "summary.json" for source in sources])
    shown = visit(home / "two/atlas.html")
    shown.click("nav >> text=Map")
    shown.wait_for_selector(".heat")
    table = {(r["dataset"], r["motif"]): r for r in read_dicts(home / "two/atlas_shares.tsv")}
    cells = shown.locator("tbody tr").first.locator(".heat").all_inner_texts()
    motifs = shown.locator("thead .n").all_inner_texts()
    expected = [100 * float(table["rest", motif.strip()]["share"]) for motif in motifs[:2]]
    assert list(map(int, cells[:2])) == pytest.approx(expected, abs=0.6)
    assert shown.locator(".unmeasured").count() == 4 * (len(motifs) - 2) - 2  # but where found
    shown.click("nav >> text=Motifs")
    shown.click("tbody th >> text=CTCF")
    shown.wait_for_selector("h2:text-is('CTCF')")
    assert shown.locator("text=not found, but measured").count() == 2
    assert names(shown)[:2] == ["ctcf", "rest"] and len(names(shown)) == 4


def test_the_map_finds_motifs_and_data_sets(home, visit):
    shown = visit(home / "atlas.html")
    shown.click("nav >> text=Map")
    shown.wait_for_selector(".heat")
    everyone, motifs = names(shown), shown.locator("thead .n button").all_inner_texts()
    for query, rows, columns in [
        ("TGACTCA", everyone, ["AP-1"]),
        ("ap1, NRSF", everyone, ["AP-1", "REST"]),
        ("rest, empty", ["rest", "empty"], motifs),
        ("k562 TGAGTCA", everyone, ["AP-1"]),
        ("E-box", [], []),  # though CTCF's consensus leaves room for one
    ]:
        shown.fill("#filter", query)
        assert names(shown) == rows, query
        assert sorted(shown.locator("thead .n button").all_inner_texts()) == sorted(columns)


def test_the_motif_that_was_sought_comes_before_others_of_its_data_set(home, visit):
    shown = visit(home / "atlas.html")
    assert names(shown)[0] == "CTCF"
    shown.fill("#filter", "REST")
    assert names(shown)[0] == "REST" and "CTCF" in names(shown)


def test_the_keyboard_keeps_its_place(home, visit):
    shown = visit(home / "atlas.html")
    shown.locator("th button >> text=As own site").first.press("Enter")
    shown.wait_for_function("() => document.activeElement.textContent === 'As own site'")
    shown.locator("th a").first.press("Enter")
    shown.wait_for_function("() => document.activeElement.id === 'view'")
    assert shown.evaluate("document.activeElement.textContent") == "CTCF"


def test_a_large_map_is_paged_and_no_column_is_cut_off(home, sources, visit):
    rng, summaries = np.random.default_rng(1), []
    record = json.loads((sources[1].folder / "summary.json").read_text())
    for number in range(35):
        (folder := home / f"wide/{number}").mkdir(parents=True)
        motif = record["motifs"][0] | {"label": f"daf-{number}/fkh-{number}/lin-{number} half site"}
        motif |= {"probabilities": np.eye(4)[rng.integers(4, size=30)].tolist(), "core": [0, 30]}
        specific = [{"consensus": "A", "logo": "c8000000" * 30, "score": 3}]
        about = {"name": f"F10B5.{number}_young_adult.ENCFF693NLH", "cell": "young adult"}
        record |= about | {"motifs": [motif | {"ubiquitous": True}], "specific": specific}
        summaries.append(folder / "summary.json")
        summaries[-1].write_text(json.dumps(record))
        for name in ("run.json", "sequences.fa"):
            (folder / name).symlink_to(sources[1].folder / name)
    write_atlas(home / "wide", summaries)
    shown = visit(home / "wide/atlas.html")
    for view in ("Motifs", "Data sets"):
        shown.click(f"nav >> text={view}")
        shown.wait_for_selector(f"h2:text-is('{view}')")
        assert shown.eval_on_selector(".scroll", "each => each.scrollWidth <= each.clientWidth")
    assert "A ubiquitous motif is" in shown.inner_text("#about")
    shown.click("nav >> text=Map")
    shown.wait_for_selector(".heat")
    shown.fill("#filter", "adult")
    shown.click("#about >> text=Next")
    shown.wait_for_selector("text=Motifs 31 to 35 of 35")
    assert shown.input_value("#filter") == "adult" and shown.locator("thead .n").count() == 5
