from dataclasses import replace
from itertools import combinations

import matplotlib
import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.image import imread
from matplotlib.transforms import Bbox
from numpy.testing import assert_array_equal

from tests.annotation.builders import ids_at, make_clustering, write_bigwig
from tests.built import CTCF, REST, described, planted, with_partner
from tests.views.plots.pixels import pixels_of
from thicweed_core.annotation.digest import digest_of, heatmap_of, save_rows
from thicweed_core.annotation.signal import along_genes, measure_signal
from thicweed_core.annotation.tracks import KINDS, Track
from thicweed_core.annotation.tss import save_tss_distances
from thicweed_core.base.errors import InputError
from thicweed_core.io.tsv import read_tsv
from thicweed_core.views.plots import fonts
from thicweed_core.views.plots.columns import Scale
from thicweed_core.views.plots.panel import Shown, panel_sheet
from thicweed_core.views.plots.style import NO_DATA

SUMMITS = 1500 + 2500 * np.arange(6)
GENOME = np.ones(15_500)


def signals_of(folder, clustering, genome=GENOME, kinds=("dnase",)):
    path = write_bigwig(folder / "track.bw", {"chr1": genome})
    return [digested(Track(kind, kind, path), clustering) for kind in kinds]


def digested(track, clustering):
    return track, digest_of(measure_signal(clustering, track), clustering)


def tss_of(folder, clustering):
    (folder / "genes.bed").write_text("chr1\t1000\t2000\tA\t0\t+\n")
    save_tss_distances(clustering, folder / "genes.bed", folder / "tss.tsv")
    return folder / "tss.tsv"


def drawn(clustering, signals=(), tss=None, title="Simulated"):
    return panel_sheet([Shown(clustering, signals, tss)], title=title)


def heatmaps(sheet):
    return [image for image in sheet.images if image.pixels.shape[1] == 100]


def texts(sheet):
    return [words.text for words in sheet.words]


def scaled(kind, values):
    heatmap = heatmap_of(np.array(values, np.float32), np.zeros(len(values), bool))
    return heatmap, Scale(KINDS[kind], [heatmap], [])


def colour(scale, value):
    return to_hex(scale.paint(np.array([value], float))[0] / 255)


def test_signal_downstream_of_the_best_peaks_is_drawn_at_the_top_right(tmp_path):
    reverse, genome = np.arange(6) % 2 == 1, GENOME * 0
    for start in (SUMMITS + np.where(reverse, -600, 400))[:4]:
        genome[start : start + 200] = 5
    clustering = make_clustering(ids_at(SUMMITS), reverse=reverse)
    sheet = drawn(clustering, signals_of(tmp_path, clustering, genome, ["nucleosome"]))
    ((_, box),) = heatmaps(sheet)
    pixels = pixels_of(sheet.picture, 100) / 255
    for line, right in enumerate(["#54290b"] * 4 + ["#ffffff"] * 2):
        y = int(100 * (box.top + box.height * (line + 0.5) / 6))
        places = [int(100 * (box.left + box.width * x)) for x in (0.25, 0.75)]
        assert [to_hex(pixels[y, x]) for x in places] == ["#ffffff", right]


def test_all_heatmaps_follow_the_rows_file(tmp_path):
    clustering = make_clustering(ids_at(SUMMITS), [0, 1, 2, 1, 1, 2], scores=[0, 1, 2, 3, 2, 5])
    input_rows = 1.0 + (np.arange(len(GENOME)) - 250) // 2500
    save_rows(clustering, tmp_path / "rows.tsv")
    order = list(map(int, read_tsv(tmp_path / "rows.tsv")["input_row"]))
    signals = signals_of(tmp_path, clustering, input_rows, ["coverage", "other"])
    reds = np.concatenate([i.pixels[:, 50, 0] for i in heatmaps(drawn(clustering, signals))])
    assert_array_equal(1 + np.unique(255 - reds, return_inverse=True)[1], order * 2)


def test_a_large_cluster_is_averaged_and_not_sampled():
    heatmap, _ = scaled("other", [[0]] * 5999 + [[6000]])
    assert heatmap.image.shape == (60, 1)
    assert heatmap.image.mean() == pytest.approx(1)


def test_missing_data_has_a_named_colour_and_stays_out_of_the_mean(tmp_path):
    clustering = make_clustering(ids_at([2000]) + ids_at([2000], "chrUn"))
    signals = signals_of(tmp_path, clustering)
    sheet = drawn(clustering, signals)
    assert to_hex(heatmaps(sheet)[0].pixels[1, 50] / 255) == NO_DATA
    assert {"no data", "n = 1"} <= set(texts(sheet))
    assert "dnase has no data for 1 peak." in " ".join(texts(sheet))
    assert (signals[0][1].strands[0].clusters[1].mean == 1).all()


@pytest.mark.parametrize("peaks", [6, 60])
def test_a_band_holds_the_true_mean_19_times_in_20(peaks):
    values = np.random.default_rng(1).normal(2, 0.5, (2 * peaks, 4000))
    values[::2] = np.nan
    heatmap, _ = scaled("other", values)
    assert heatmap.peaks == peaks
    assert np.mean(abs(heatmap.mean - 2) < heatmap.margin) == pytest.approx(0.95, abs=0.012)


def test_along_genes_a_step_downstream_of_each_gene_lies_at_the_right(tmp_path):
    """Motifs and genes lie on either strand, and the last peak has no gene."""
    strands, genes = {"+": GENOME * 0, "-": GENOME * 0}, ""
    for summit, strand in zip(SUMMITS, "++--", strict=False):
        start = summit + (400 if strand == "+" else -600)
        strands[strand][start : start + 200] = 5
        genes += f"chr1\t{summit}\t{summit + 1}\tA\t0\t{strand}\n"
    (tmp_path / "genes.bed").write_text(genes)
    ids = ids_at(SUMMITS[:4]) + ids_at([2000], "chr2")
    clustering = make_clustering(ids, reverse=np.arange(5) % 2 == 1)
    save_tss_distances(clustering, tmp_path / "genes.bed", tmp_path / "tss.tsv")
    files = [
        write_bigwig(tmp_path / f"{strand}.bw", {"chr1": values, "chr2": GENOME})
        for strand, values in strands.items()
    ]
    signal = measure_signal(clustering, Track("RNA", "coverage", *files))
    turned = along_genes(signal, clustering, tmp_path / "tss.tsv")
    assert_array_equal(turned.values[:4, [25, 75]], [[0, 5]] * 4)
    assert not turned.antisense[:4].any() and np.isnan(turned.values[4]).all()


def test_several_results_share_one_scale_and_a_missing_track_is_no_data(tmp_path):
    clustering = make_clustering(ids_at(SUMMITS))
    low, high = (signals_of(tmp_path, clustering, GENOME * n, ["coverage"]) for n in (1, 10))
    results = [
        Shown(clustering, each, name=n) for n, each in {"a": low, "b": high, "c": []}.items()
    ]
    sheet = panel_sheet(results, answer=False)
    pale, dark = (image.pixels[..., :3].mean() for image in heatmaps(sheet))
    assert pale > 220 and dark < 60
    assert [text for text in texts(sheet) if text.startswith("n = ")] == ["n = 6", "n = 6", "n = 0"]
    assert "Of 6 peaks" not in " ".join(texts(sheet))
    assert "b: Of 6 peaks" in " ".join(texts(panel_sheet(results)))


@pytest.mark.parametrize(("distance", "end"), [(-300, "1k"), (300, "1k"), (200_000, "1M")])
def test_the_distance_to_a_tss_is_signed_on_an_axis_that_suits_it(tmp_path, distance, end):
    clustering = make_clustering(ids_at([1000 + distance] * 3))
    sheet = drawn(clustering, tss=tss_of(tmp_path, clustering))
    left, right = (w.box.middle for w in sheet.words if w.text.lstrip("\N{MINUS SIGN}") == end)
    (bars,) = (shape.path.vertices for shape in sheet.shapes if shape.fill == "#a394c7")
    place = bars[bars[:, 1].argmin(), 0]
    assert left <= place <= right and (place > (left + right) / 2) == (distance > 0)


def test_an_outlier_sets_neither_colours_nor_curves_and_is_named(tmp_path):
    genome = GENOME * 10
    genome[1400:1600] = 50_000
    clustering = make_clustering(ids_at(SUMMITS[:4]), [1, 1, 2, 2])
    shown = texts(drawn(clustering, signals_of(tmp_path, clustering, genome)))
    assert "open 10+" in shown and shown.count("10") >= 2
    assert not any(text.endswith("k") for text in shown)
    assert "1 outlier (chr1:1425-1575)" in " ".join(shown)


@pytest.mark.parametrize("kind", KINDS)
def test_a_log_ratio_shows_its_negative_values_and_is_neutral_at_zero(kind):
    _, scale = scaled(kind, [np.linspace(-1, 3, 100)] * 3)
    assert scale.limits == (-3, 3) and scale.heights == (-1, 3)
    assert colour(scale, 0) == "#ffffff"
    assert len({colour(scale, value) for value in (-1, 0, 1)}) == 3


def test_a_kind_keeps_its_usual_scale_only_for_a_track_in_those_units():
    assert scaled("nucleosome", [[1, 2, 9]])[1].limits == (0, 5)
    assert scaled("nucleosome", [[100, 200, 200]])[1].limits == (0, 200)


def test_two_strands_are_two_columns_on_one_scale(tmp_path):
    clustering = make_clustering(ids_at(SUMMITS))
    files = [write_bigwig(tmp_path / f"{n}.bw", {"chr1": GENOME * n}) for n in (10, 1)]
    track = Track("RNA", "coverage", *files)
    sheet = drawn(clustering, [digested(track, clustering)])
    assert {"RNA, sense", "RNA, antisense"} <= set(texts(sheet))
    sense, antisense = (image.pixels[..., :3].mean() for image in heatmaps(sheet))
    assert sense < 60 and antisense > 220


def test_clusters_are_labelled_with_size_and_kind_and_cluster_0_comes_last(tmp_path):
    kinds = {2: "repeat", 3: "microsatellite"}
    clustering = make_clustering(ids_at(SUMMITS), [0, 1, 1, 1, 2, 3], kinds=kinds)
    shown = texts(drawn(clustering, tss=tss_of(tmp_path, clustering)))
    assert [text for text in shown if text.startswith(("Cluster ", "rep", "mic", "no l"))] == [
        *("Cluster 1", "repeat", "Cluster 2: 1 (16.7%)", "microsatellite", "Cluster 3: 1 (16.7%)"),
        *("no leading motif", "Cluster 0: 1 (16.7%)"),
    ]
    medians = [text[len("median ") : -len(" off")] for text in shown if text.startswith("median")]
    assert medians == ["5.5 kb", "10 kb", "13 kb", "500 bp"]
    assert "No controls were used" in " ".join(shown)


def test_pictures_open_with_the_answer_and_keep_variants_together():
    found = described(
        planted({REST: 50, CTCF: 30, REST[9:]: 20}, method="published"),
        {"label": "REST", "own": True, "group": 1, "enrichment": 41.0},
        {"label": "CTCF", "own": False, "group": 2},
        {"label": "REST half site", "own": True, "group": 1},
        factor="REST",
        controls=100,
    )
    shown = texts(drawn(with_partner(found, "TGACTCA", "AP-1", 5)))
    labels = ["REST", "REST half site", "CTCF", "AP-1"]
    assert [text for text in shown if text in labels] == labels
    for words in (
        "50.0% (45.0 to 55.0%) hold REST's",
        "own site, enrichment 41",
        "our implementation of",
    ):
        assert words in " ".join(shown)
    assert "No controls" not in " ".join(shown)


def test_a_title_in_a_script_that_no_font_has_is_spelt_out(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(fonts, "findSystemFonts", list)
    clustering, title = make_clustering(["a"]), "NF-κB转录因子"
    drawn(clustering, title=title).save([tmp_path / "a.pdf"])
    assert fonts.printable(title)[0] == "NF-κBZhuanLuYinZi"
    assert len(caplog.messages) == 1 and "Install" in caplog.text


def test_an_installed_font_supplies_the_letters_that_ours_lacks(monkeypatch):
    stix = f"{matplotlib.get_data_path()}/fonts/ttf/STIXGeneral.ttf"
    monkeypatch.setattr(fonts, "findSystemFonts", lambda: [stix])
    text = "a \N{SCRIPT SMALL G}"
    assert fonts.printable(text) == (text, ("DejaVu Sans", "STIXGeneral"))
    assert pixels_of(drawn(make_clustering(["a"]), title=text).picture, 50).std() > 0


@pytest.mark.parametrize(
    ("labels", "kinds", "genes"),
    [
        ([0], [], False),
        ([0], ["phastcons"], True),
        ([1], [], False),
        ([*range(17), *[1] * 2000], ["dnase"], True),
    ],
)
def test_text_stays_on_the_page_and_apart(tmp_path, labels, kinds, genes):
    clustering = make_clustering(ids_at([2000] * len(labels)), labels)
    signals = [
        (Track("A long track name, with $\\nonsense$ in it, " * 2, track.kind, track.path), table)
        for track, table in signals_of(tmp_path, clustering, kinds=kinds)
    ]
    tss = tss_of(tmp_path, clustering) if genes else None
    label = "NFKB1/RELA/RELB dimer (inverted, 12 bp)"
    named = [replace(c, label=label, own=True, enrichment=2e3) for c in clustering.clusters]
    clustering = replace(clustering, clusters=named)
    sheet = drawn(clustering, signals, tss, title="<b>a/b</b> $\\nonsense$ " * 8)
    boxes = [Bbox.from_bounds(*words.box).padded(0.01) for words in sheet.words]
    page = Bbox.from_bounds(0, 0, sheet.width, sheet.height)
    assert all(page.contains(*box.min) and page.contains(*box.max) for box in boxes)
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    assert sum(text.startswith("Cluster ") for text in texts(sheet)) == len(set(labels))


def test_the_same_input_gives_the_same_bytes(tmp_path, monkeypatch):
    clustering = make_clustering(ids_at(SUMMITS))
    inputs = {"signals": signals_of(tmp_path, clustering), "tss": tss_of(tmp_path, clustering)}
    contents = []
    for name, clock, settings in [("a", "0", {}), ("b", "99999", {"font.family": "serif"})]:
        monkeypatch.setenv("SOURCE_DATE_EPOCH", clock)
        outputs = [tmp_path / f"{name}.{suffix}" for suffix in ("png", "pdf")]
        with matplotlib.rc_context(settings):
            drawn(clustering, **inputs).save(outputs)
        contents.append([path.read_bytes() for path in outputs])
    assert contents[0] == contents[1]
    assert contents[0][1].startswith(b"%PDF")
    assert imread(tmp_path / "a.png").std() > 0


def test_a_table_of_another_clustering_is_refused(tmp_path):
    tss = tss_of(tmp_path, make_clustering(ids_at(SUMMITS)))
    with pytest.raises(InputError, match="where the sequences have none"):
        drawn(make_clustering(ids_at(SUMMITS[:2])), tss=tss)
