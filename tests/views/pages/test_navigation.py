"""Finding one's way in the pages: addresses, links, search and narrow screens."""

import json
import threading
from dataclasses import replace
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import quote

import numpy as np
import pytest

from benchmarks.synthetic import word_motif
from tests.built import CTCF, REST, described, planted, with_partner
from thicweed_core import write_clustering
from thicweed_core.annotation.effects import Measure, measure_effects, write_effects
from thicweed_core.base.motif import Motif
from thicweed_core.model.result import REASONS, Unreported
from thicweed_core.views.pages.atlas import write_atlas
from thicweed_core.views.pages.content import Run, Source
from thicweed_core.views.pages.page import write_dataset_page, write_report

ODD = "PU.1 & co #1"
STUDY = {
    "USF1_K562": {"GGTCACGTGACC": ("USF", 60), "ATGACTCATC": ("FOS/JUN", 20)},
    "USF2_HepG2": {"GGTCACGTGACC": ("USF", 90)},
    "unc-62_L3": {"CTGATAAGGA": ("GATA", 40), CTCF: ("daf-16/fkh-2/lin-31", 30)},
    ODD: {"AAAGAGGAAGTG": ("SPI1", 50), REST: ("REST", 25)},
}
UNREPORTED = (
    Unreported(Motif("unreported_1", word_motif("GGGCGG", 0.9), 9), 0.3, 0.25, "not_enriched"),
    Unreported(Motif("unreported_2", word_motif("TTGCGCAA", 0.9), 9), 0.1, 0.004, "max_clusters"),
)


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    """Each data set's first motif is its own, and its second is doubtful."""
    home, sources = tmp_path_factory.mktemp("study"), []
    for number, (name, motifs) in enumerate(STUDY.items()):
        found = planted({word: size for word, (_, size) in motifs.items()}, leftover=10)
        facts = [(True, 0.05, 12.0), (False, 0.2, 1.3)]
        changes = [
            {"label": label, "own": own, "control_share": share, "enrichment": enrichment}
            for (label, _), (own, share, enrichment) in zip(motifs.values(), facts, strict=False)
        ]
        found = with_partner(described(found, *changes, controls=500), "CCAATCA", "NFY", 5)
        found = replace(found, unreported=() if number else UNREPORTED)
        write_clustering(found, folder := home / f"set{number}", plots=False)
        mostly_zero = np.where(found.labels == 1, np.arange(len(found.labels)) % 5 < 2, 0.0)
        effects = measure_effects(
            found.labels, [Measure("DNase", "track", mostly_zero)], found.sequences
        )
        write_effects(folder / "effects.tsv", effects)
        files = [path.name for path in folder.iterdir()]
        sources.append(Source(folder=folder, files=files, name=name, tracks={"DNase": "dnase"}))
        write_dataset_page(sources[-1], Run(report=True))
    write_atlas(home, [source.folder / "summary.json" for source in sources], report=True)
    write_report(home / "report.html", sources, Run(atlas=True, report=True))
    return sources


@pytest.fixture
def home(sources):
    return sources[0].folder.parent


def listed(page):
    """The data sets of the report's overview, or the rows of the atlas."""
    return page.locator(":is(#overview, .atlas) tbody th > a:visible").all_inner_texts()


def go(page, fragment):
    """Follow a link from outside."""
    base = page.url.partition("#")[0]
    page.goto("about:blank")
    page.goto(f"{base}#{fragment}")


@pytest.mark.parametrize(
    ("start", "heading", "clicks"), [("report.html", "Peaks kept", 2), ("atlas.html", "Peaks", 1)]
)
def test_back_and_reload_keep_the_search_and_the_sort(home, visit, start, heading, clicks):
    page = visit(home / start)
    page.click("nav >> text=Data sets" if start == "atlas.html" else "nav >> text=Overview")
    page.wait_for_selector("th >> text=Data set")
    page.fill("#filter", "USF")
    page.get_by_role("button", name=heading).first.click(click_count=clicks)
    assert listed(page) == ["USF2_HepG2", "USF1_K562"]
    page.click("tbody th >> text=USF1_K562")
    if start == "report.html":
        page.click("#dataset-1 >> text=Its own page")
    page.wait_for_selector("h1:text-is('USF1_K562')")
    for step in (page.go_back, page.reload):
        step()
        page.wait_for_selector("#filter")
        assert page.input_value("#filter") == "USF"
        assert listed(page) == ["USF2_HepG2", "USF1_K562"]
        assert heading in page.inner_text("[aria-sort=descending]")


def test_the_atlas_links_to_the_motif_and_the_pages_to_each_other(home, visit):
    page = visit(home / "atlas.html")
    page.locator("tr", has_text="FOS/JUN").get_by_text("USF1_K562").click()
    page.wait_for_selector("tr.named")
    assert page.url.endswith("set0/report.html#motif=2")
    assert "FOS/JUN" in page.inner_text("tr.named") and "doubtful" in page.inner_text("tr.named")
    page.click("nav >> text=Report")
    page.click("#dataset-1 >> text=In the atlas")
    page.wait_for_selector("h2:text-is('USF1_K562')")
    assert listed(page) == ["USF", "NFY", "FOS/JUN"]
    page.click("nav >> text=Report")
    page.wait_for_selector("#overview")


@pytest.mark.parametrize(
    ("place", "words"), [("cluster=2", "REST"), ("cluster=SPI1", "SPI1"), ("partner=1", "NFY")]
)
def test_a_link_by_name_opens_its_row(home, visit, place, words):
    page = visit(home / "report.html")
    go(page, f"dataset={quote(ODD)}&{place}")
    row = page.locator("#dataset-4 tr.named")
    assert words in row.inner_text() and 0 < row.bounding_box()["y"] < 800
    assert page.is_hidden("#unknown")


def test_an_unknown_name_in_a_link_says_so(home, visit):
    for file, fragments in {
        "report.html": ["dataset=<b>Nope", "dataset=USF1_K562&cluster=Nope", "Nope"],
        "set0/report.html": ["cluster=Nope", "partner=Nope"],
        "atlas.html": ["motif=Nope", "dataset=Nope", "Nope"],
    }.items():
        page = visit(home / file)
        for fragment in fragments:
            go(page, f"{fragment}&sort=7.x&rows=x")
            assert page.is_visible("#unknown") and "Nope" in page.inner_text("#unknown")


@pytest.mark.parametrize("file", ["report.html", "atlas.html"])
def test_search_finds_what_biologists_type(home, visit, file):
    page = visit(home / file)
    go(page, "datasets" if file == "atlas.html" else "overview")
    for query, expected in {
        "AP-1": ["USF1_K562"],
        "ap1": ["USF1_K562"],
        "Spi-1": [ODD],
        "pu1": [ODD],
        "NRSF": [ODD],
        "GATA1": ["unc-62_L3"],
        "CCTTATC": ["unc-62_L3"],
        "gataagg": ["unc-62_L3"],
        "E box": ["USF1_K562", "USF2_HepG2"],
        "hepg2 CACGTG": ["USF2_HepG2"],
        "rest, k562": ["USF1_K562", ODD],
        "constructor": [],
        "USF REST": [],
    }.items():
        page.fill("#filter", query)
        assert listed(page) == expected, query
        assert page.is_visible("#nothing") == (not expected)
    assert "Nothing matches “USF REST”" in page.inner_text("#nothing")


class NoListings(SimpleHTTPRequestHandler):
    def list_directory(self, path):
        self.send_error(403)

    def log_message(self, *_):
        pass


def test_every_link_works_on_a_server_that_lists_no_folders(demo, browser):
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(NoListings, directory=demo)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        root, page, links = f"http://127.0.0.1:{server.server_port}/", browser.new_page(), set()
        for file in ("report.html", "atlas.html", "simulated_alpha/report.html"):
            page.goto(root + file)
            links.update(page.eval_on_selector_all("a", "all => all.map((a) => a.href)"))
        links = {link.partition("#")[0] for link in links}
        assert all(link.startswith(root) for link in links)
        assert [link for link in links if not page.request.head(link).ok] == []
        assert page.request.head(root + "simulated_alpha/clusters/").status == 403
        with page.expect_download() as download:
            page.click(".files >> text=found_motifs.tsv")
        assert download.value.suggested_filename == "simulated_alpha_found_motifs.tsv"
        page.close()
        server.shutdown()
    own = [f"clusters/cluster_1.{suffix}" for suffix in ("bed", "fa", "meme")] + ["panel.pdf"]
    assert {f"{root}simulated_alpha/{file}" for file in own} <= links


@pytest.mark.parametrize("file", ["report.html", "atlas.html", "set2/report.html"])
def test_on_a_phone_names_stay_whole_and_in_view(home, visit, file):
    page = visit(home / file, width=400)
    page.eval_on_selector_all(".scroll", "all => all.forEach((each) => (each.scrollLeft = 9999))")
    name = page.locator("tbody th", has_text="daf-16" if file != "report.html" else "unc-62").first
    assert 0 <= name.bounding_box()["x"] < 30 and name.bounding_box()["width"] < 200
    lines = page.eval_on_selector_all(".word", "all => all.map((w) => w.getClientRects().length)")
    assert max(lines) == 1
    assert page.evaluate("document.documentElement.scrollWidth") == 400


def test_a_page_leads_with_the_own_sites_share_and_explains_its_measures(home, visit):
    page = visit(home / "set0/report.html")
    assert "66.7% (61.7 to 71.7%) hold the factor's own site, USF" in page.inner_text(".answer")
    assert page.inner_text(".motifs [data-motif='1'] td.n").split("\n")[0] == "66.7%"
    assert "FOS/JUN (doubtful) in 22.2%" in page.inner_text(".detail")
    assert "A doubtful motif is under 2 times" in page.inner_text(".caveats")
    assert "mean signal within 100 bp" in page.inner_text(".effects thead")
    assert "more often higher; both medians 0" in page.inner_text(".effects td.up")
    assert "0 against 0" not in page.inner_text(".effects")


def test_the_search_finds_a_row_by_any_name_that_it_shows(home, visit):
    page = visit(home / "report.html")
    for query, expected in {"fkh-2": ["unc-62_L3"], "JUN": ["USF1_K562"], "NFY": [*STUDY]}.items():
        page.fill("#filter", query)
        assert listed(page) == expected


def test_after_enter_on_a_name_the_keyboard_goes_on_in_that_data_set(home, visit):
    page = visit(home / "report.html")
    page.locator("#overview tbody th a", has_text="unc-62").press("Enter")
    page.wait_for_function("location.hash.includes('unc-62')")
    page.wait_for_selector("#dataset-3 > summary:focus")
    page.keyboard.press("Tab")
    assert page.locator("#dataset-3 a:focus").count() == 1


def test_on_a_phone_every_link_of_the_top_bar_is_in_view(demo, visit):
    links = visit(demo / "report.html", width=400).locator("nav a").all()
    assert len(links) >= 5
    assert all(box["x"] + box["width"] <= 400 for box in (link.bounding_box() for link in links))


def test_a_folded_part_lists_the_patterns_that_were_not_reported(home, visit):
    page = visit(home / "report.html")
    assert page.locator(".unreported").count() == 1 and page.is_hidden(".unreported table")
    assert "max_clusters" not in page.inner_text("#dataset-2")
    page.click("text=2 patterns fitted and not reported")
    page.wait_for_selector(".unreported .logo[title=TTGCGCAA] svg")
    assert page.locator(".unreported td:not(:has(.logo))").all_inner_texts() == [
        *("30.0%", "25.0%", REASONS["not_enriched"], "10.0%", "0.4%", REASONS["max_clusters"])
    ]


def test_an_atlas_of_over_a_hundred_data_sets_keeps_its_place(home, sources, visit):
    many = [replace(sources[1], name=f"set {number}") for number in range(120)]
    summary = json.loads((sources[1].folder / "summary.json").read_text())
    for number, source in enumerate(many):
        (folder := home / f"many/{number}").mkdir(parents=True)
        (folder / "summary.json").write_text(json.dumps(summary | {"name": source.name}))
        for name in ("run.json", "sequences.fa"):
            (folder / name).symlink_to(source.folder / name)
        many[number] = replace(source, folder=folder)
    failed = [{"name": "lost", "cause": "no peak is left"}]
    summaries = [source.folder / "summary.json" for source in many]
    write_atlas(home / "many", summaries, failed=failed, report=True)
    write_report(home / "many/report.html", many, Run(atlas=True, failed=failed))
    page = visit(home / "many/atlas.html")
    page.click("nav >> text=Data sets")
    for _ in range(2):
        page.click("#more")
    page.reload()
    assert len(listed(page)) == 120 and page.is_hidden("#more")
    page.click("nav >> text=Report")
    go(page, "dataset=set+117")
    assert page.inner_text(".named") == "set 117"
    assert "no peak is left" in page.inner_text("#failed")
