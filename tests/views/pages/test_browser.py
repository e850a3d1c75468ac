"""The report, as headless Chromium shows it."""

import shutil
from dataclasses import replace
from pathlib import Path
from urllib.parse import unquote, urlparse

import numpy as np
import pandas as pd
import pytest

from tests.built import CTCF, REST, planted
from thicweed_core import read_clustering, write_clustering
from thicweed_core.annotation.effects import Measure, measure_effects, write_effects
from thicweed_core.annotation.naming import name_clusters
from thicweed_core.annotation.summary import in_order
from thicweed_core.cli import main
from thicweed_core.io.motifs.meme import read_meme, write_meme
from thicweed_core.io.tsv import read_tsv, write_tsv
from thicweed_core.motifs.database import Database, load_database
from thicweed_core.results.clustering import read_clusters
from thicweed_core.views.overview import overview_of
from thicweed_core.views.pages import display
from thicweed_core.views.pages.content import Run, Source
from thicweed_core.views.pages.digest import read_digest
from thicweed_core.views.pages.page import write_report
from thicweed_core.views.plots.panel import Shown, panel_sheet

MARKUP = "<b>a/b</b>"
UNKNOWN = "ACGTTCGGATCGTTA"
OPEN_ALL = """async () => {
    document.querySelectorAll("details").forEach((part) => (part.open = true));
    await Promise.all([...document.images].map((i) => ((i.loading = "eager"), i.decode())));
}"""


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A data set in which all text that users choose is markup."""
    folder = tmp_path_factory.mktemp("report") / "a #1 é%41"
    motifs = [replace(m, name=m.name + MARKUP) for m in load_database().motifs[:300]]
    database = Database(motifs, [MARKUP] * 300, {"name": MARKUP, "motifs": 300})
    found = name_clusters(planted({CTCF: 1100, REST: 200, UNKNOWN: 90}, leftover=300), database)
    write_clustering(found, folder)
    measures = [Measure(MARKUP, "track", np.array([-0.5, 1, 3, np.nan])[found.labels])]
    write_effects(folder / "effects.tsv", measure_effects(found.labels, measures, found.sequences))
    files = [path.name for path in folder.iterdir()]
    return Source(folder=folder, files=files, name=MARKUP, factor=MARKUP, cell=MARKUP)


def column(table, index):
    """The first line of each cell."""
    cells = table.locator(f"tbody tr > :nth-child({index})").all_inner_texts()
    return [cell.partition("\n")[0] for cell in cells]


def test_the_demos_report_is_whole(demo, visit):
    page = visit(demo / "report.html")
    page.evaluate(OPEN_ALL)
    page.wait_for_function("!document.querySelector('[data-heights]')")
    assert "simulated" in page.inner_text(".notice")
    assert "window of 50 bp" in page.inner_text("#methods")
    names = column(page.locator("#overview"), 1)
    assert sorted(names) == sorted(path.parent.name for path in demo.glob("*/run.json"))
    for name, section in zip(names, page.locator("details.dataset").all(), strict=True):
        clusters = in_order(read_clusters(demo / name))
        statuses = read_tsv(demo / name / "peaks.tsv")["status"]
        kept = f"{statuses.count('kept')} kept of {len(statuses)}"
        assert kept in section.locator(".account").inner_text()
        assert f"{statuses.count('repeat')} in a repeat" in section.locator(".account").inner_text()
        table = section.locator("table.clusters")
        assert column(table, 1) == [*(str(cluster.number) for cluster in clusters), "0"]
        assert column(table, 3)[:-1] == [str(cluster.size) for cluster in clusters]
        assert column(table, 4)[0].startswith(clusters[0].label)
        assert table.locator(".logo svg").count() == len(clusters)
        assert section.locator(f"a[href='{name}/panel.png'] img").count() == 1
    for address in page.eval_on_selector_all("a", "links => links.map((a) => a.href)"):
        assert Path(unquote(urlparse(address).path)).exists()


def test_the_first_screen_has_the_answer_and_the_panel(demo, visit):
    page = visit(demo / "simulated_beta/report.html")
    answer, panel = (page.locator(each).first.bounding_box() for each in (".answer", ".picture"))
    assert answer["y"] < panel["y"] < 500 and "panel.png" in page.get_attribute("img", "src")


def test_a_motif_has_one_share_in_every_table_and_page(demo, visit):
    """Each data set's first motif, which is its factor's own site."""
    atlas, shares = (pd.read_table(demo / name) for name in ("atlas.tsv", "atlas_shares.tsv"))
    figure, overview = pd.read_table(demo / "figures/figure4.tsv"), visit(demo / "report.html")
    for folder in (path.parent for path in demo.glob("*/found_motifs.tsv")):
        first, name = pd.read_table(folder / "found_motifs.tsv").iloc[0], folder.name
        (row,) = atlas.query("dataset == @name and label == @first.label").itertuples()
        stated = [
            row.share,
            shares.query("dataset == @name and motif == @row.motif").share.item(),
            figure.query("dataset == @name and family == @row.motif").share.iloc[0],
            read_digest(folder / "summary.json").answer.motifs[0].share.estimate,
        ]
        assert stated == pytest.approx([first.share] * 4, abs=0.001)
        page, found = visit(folder / "report.html"), read_clustering(folder)
        texts = [
            page.inner_text(".answer"),
            page.inner_text(".motifs [data-motif='1']"),
            overview.locator("#overview tr", has_text=name).inner_text(),
            str(overview_of(found)).split("Motifs:")[1],
            " ".join(words.text for words in panel_sheet([Shown(found)], answer=False).words),
        ]
        assert [text for text in texts if f"{first.share:.1%}" not in text] == []


def test_the_page_of_variants_shows_the_changed_base_and_is_searched(demo, visit, tmp_path):
    flank, rows = "ATTGAC" * 8, ["id,ref_sequence,alt_sequence"]
    for name, site in {MARKUP: REST, "other": CTCF}.items():
        rows.append(f"{name},{flank}{site}{flank},{flank}{site[:5]}T{site[6:]}{flank}")
    (tmp_path / "in.csv").write_text("\n".join(rows))
    assert main(["alleles", str(demo), str(tmp_path / "in.csv"), f"--out={tmp_path}/a.tsv"]) == 0
    page = visit(tmp_path / "a.html")
    assert page.locator(".alleles .logo svg").count() == 2
    page.fill("#filter", "REST")
    row = page.locator("tbody tr:visible")
    assert row.locator("th").inner_text() == MARKUP
    assert row.locator("mark").all_inner_texts() in (["C", "T"], ["G", "A"])


def test_users_text_stays_text(source, visit):
    home = source.folder.parent
    (home / "figures").mkdir(exist_ok=True)
    shutil.copy(source.folder / "logos.png", home / "figures/one.png")
    names = ("source", "accession", "url", "md5", "assembly", "status", "note")
    write_tsv(home / "downloads.tsv", {name: [MARKUP] for name in names} | {"bytes": [None]})
    run = Run(
        failed=[{"name": MARKUP, "cause": "</div><script>alert(1)</script>"}],
        figures=[home / "figures/one.png"],
        captions={"one": (MARKUP, MARKUP)},
        downloads=home / "downloads.tsv",
    )
    write_report(home / "text.html", [source], run)
    page = visit(home / "text.html")
    page.evaluate(OPEN_ALL)
    for place in ("#failed", "#overview", "#figures", "h3", ".match", ".effects", "#downloads"):
        assert MARKUP in page.locator(place).first.inner_text()
    assert "<script>alert(1)" in page.inner_text("#failed")
    assert "a/b" not in page.locator("b").all_inner_texts()


def test_tables_sort_by_value_with_blanks_last(source, visit):
    write_report(source.folder / "report.html", [source])
    page = visit(source.folder / "report.html")
    assert page.title().startswith(MARKUP)
    clusters, effects = page.locator(".clusters"), page.locator(".effects")
    for table, heading, rising, falling in [
        (clusters, "Peaks", "3201", "1023"),
        (clusters, "Site", "1230", "2130"),
        (clusters, "Evidence", "3210", "1230"),
        (effects, MARKUP, "0123", "2103"),
    ]:
        table.get_by_role("button", name="Cluster").click(click_count=2)
        table.get_by_role("button", name=heading).click()
        assert "".join(column(table, 1)) == rising
        page.keyboard.press("Enter")
        assert "".join(column(table, 1)) == falling
    assert "unknown" in clusters.inner_text()


def test_other_finders_are_shown_even_when_they_find_nothing(source, visit):
    folder, rest = source.folder / "finders", read_meme(source.folder / "cores.meme")[1:2]
    for method, motifs in [("posmo", rest), ("hms", [])]:
        write_meme(folder / method / "motifs.meme", motifs)
        row = {"sites": [1234], "share": [0.5], "match": ["REST"]}
        write_tsv(folder / method / "motifs.tsv", {k: v * len(motifs) for k, v in row.items()})
    row = {"finder": MARKUP, "motifs": "all", "left_out": "unknown", "area": 7, "area_se": None}
    row |= {"share_at_fdr_5": 0.25, "share_at_fdr_10": 0.3}
    write_tsv(folder / "enrichment.tsv", {name: [cell] for name, cell in row.items()})
    files = ["finders/posmo/motifs.meme", "finders/hms/motifs.meme", "finders/enrichment.tsv"]
    write_report(source.folder / "finders.html", [replace(source, files=files)])
    page = visit(source.folder / "finders.html")
    page.click("text=Other finders: POSMO, HMS")
    page.wait_for_selector(".finders .logo svg")
    assert [row.split() for row in page.locator(".finders tbody tr").all_inner_texts()] == [
        ["POSMO", "1", "of", "1", "1,234", "50.0%", "REST"],
        ["HMS", "no", "significant", "motif"],
        [MARKUP, "all", "unknown", "7.0", "25.0%", "30.0%"],
    ]


def test_a_match_is_drawn_under_the_columns_that_it_matches(source, visit):
    write_report(source.folder / "report.html", [source])
    own, known = (
        visit(source.folder / "report.html").locator(".stack").nth(1).locator(".logo").all()
    )

    def place_of(word, logo):
        box, letters = logo.bounding_box(), logo.get_attribute("aria-label")
        return box["x"] + box["width"] * letters.index(word) / len(letters)

    assert place_of("GGACAG", own) == pytest.approx(place_of("GGACAG", known), abs=1)
    assert own.locator("path[fill='#f2a918']").count() >= REST.count("G")


def test_nothing_sticks_out_at_phone_width(demo, visit):
    page = visit(demo / "report.html", width=360)
    page.evaluate(OPEN_ALL)
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_of_a_hundred_data_sets_only_the_opened_one_is_drawn(source, visit, monkeypatch):
    monkeypatch.setattr(display, "MAX_EMBEDDED_BYTES", 1_000_000)
    path = source.folder.parent / "many.html"
    write_report(path, [replace(source, name=f"set {i}") for i in range(1, 101)], Run())
    assert "base64" not in path.read_text()
    page = visit(path)
    assert page.locator(".dataset .logo svg").count() == 0
    page.fill("#filter", "SET 77")
    page.locator("#overview tbody th a:visible").click()
    page.wait_for_selector("#dataset-77 .logo svg")
    assert page.locator(".dataset .logo svg").count() == 3
    page.click("#dataset-77 >> text=Aligned sequences")
    picture = page.locator("#dataset-77 img").first
    picture.scroll_into_view_if_needed()
    assert picture.evaluate("async (i) => (await i.decode(), i.naturalWidth)") > 0
