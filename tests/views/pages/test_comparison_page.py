"""A comparison's page and figure, and the one share that all of a study's results show."""

import pytest
from PIL import Image

from tests.analysis.comparison.studies import AT, peaks, put, result
from thicweed_core import compare, write_comparison
from thicweed_core.io.tsv import read_dicts
from thicweed_core.views.pages.atlas import write_atlas
from thicweed_core.views.pages.comparison import fill_comparison
from thicweed_core.views.pages.content import Run, Source
from thicweed_core.views.pages.page import write_dataset_page


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    home = tmp_path_factory.mktemp("simulated")
    flanked = [put(peak, "T", AT - 1) for peak in peaks(400, 2)]
    rows = {"plain": peaks(400, 1), "flanked": flanked, "rare": peaks(400, 3, share=0.2)}
    return [result(home / name, each) for name, each in rows.items()]


def test_the_page_answers_for_any_two_and_gives_each_bases_share(folders, tmp_path, visit):
    write_comparison(found := compare(folders), tmp_path, plots=False)
    page = visit(tmp_path / "report.html")
    for against, verdicts in {"plain": ["same", "changed"], "rare": ["changed"] * 2}.items():
        page.select_option("#against", against)
        cells = page.locator("#shares [data-against]:visible").all_inner_texts()
        assert [cell.split()[-1] for cell in cells] == verdicts
    best = max(found.bases, key=lambda row: row.difference)
    assert f"largest difference is {best.base} at position {best.position}" in page.inner_text(
        "#bases"
    )
    column = page.locator(".bases thead .n").all_inner_texts().index(str(best.position))
    grid = page.locator(".bases tbody", has_text=best.condition)
    cells = grid.locator("tr").nth(1 + "ACGT".index(best.base)).locator(".heat")
    assert int(cells.nth(column).inner_text()) == pytest.approx(100 * best.share, abs=1)
    logo, first, last = (
        each.bounding_box() for each in (grid.locator(".logo"), cells.first, cells.last)
    )
    assert logo["x"] == pytest.approx(first["x"], abs=3)
    assert logo["x"] + logo["width"] == pytest.approx(last["x"] + last["width"], abs=3)


def test_the_figure_of_many_data_sets_fits_a_page(folders, tmp_path, monkeypatch):
    monkeypatch.setattr("thicweed_core.views.plots.comparison._MOST_ROWS", 2)
    write_comparison(compare(folders), tmp_path)
    with Image.open(tmp_path / "comparison.png") as figure:
        assert figure.height < figure.width


def test_a_study_gives_each_motif_one_share_everywhere(demo):
    reported = [row for row in read_dicts(demo / "atlas.tsv") if row["role"] == "cluster"]
    folders = {row["dataset"]: demo / row["folder"] for row in reported}
    compared = compare(list(folders.values()), names=list(folders)).shares
    tables = [read_dicts(demo / name) for name in ("atlas_shares.tsv", "figures/figure4.tsv")]
    assert len(reported) > len(folders) > 1
    for row in reported:
        name, folder = row["dataset"], folders[row["dataset"]]
        found = {each["motif"]: each["share"] for each in read_dicts(folder / "found_motifs.tsv")}
        share = float(found[row["found"].split()[0]])
        assert f"{share:.1%}" in (folder / "report.html").read_text()
        for table in [[row], *tables, [each._asdict() for each in compared]]:
            theirs = [each["share"] for each in table if each["dataset"] == name]
            assert pytest.approx(share, abs=1e-4) in [float(x) for x in theirs if x != "NA"]


def test_a_comparison_and_the_atlas_lead_to_each_other(folders, visit):
    home = folders[0].parent
    for folder in folders:
        source = Source(folder=folder, files=[], name=folder.name, comparisons=["two"])
        write_dataset_page(source, Run())
    write_atlas(home, [folder / "summary.json" for folder in folders])
    (compared := home / "comparisons/two").mkdir(parents=True)
    fill_comparison(compare(folders[1:]), compared, plots=False, atlas="../../atlas.html")
    page = visit(home / "atlas.html")
    page.click("nav >> text=Data sets")
    page.locator("small:has-text('compared in') a").last.click()
    page.wait_for_selector("#shares")
    page.click("nav >> text=Atlas")
    page.wait_for_selector(".heat")
    assert page.locator("tbody th > a").all_inner_texts() == ["flanked", "rare"]
