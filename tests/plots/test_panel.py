from itertools import combinations

import matplotlib
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_hex
from matplotlib.image import imread
from numpy.testing import assert_array_equal

from tests.annotation.builders import ids_at, make_clustering, write_bigwig
from thicweed_core.annotation.rows import save_rows
from thicweed_core.annotation.signal import save_signal
from thicweed_core.annotation.tracks import Track
from thicweed_core.annotation.tss import save_tss_distances
from thicweed_core.base.errors import InputError
from thicweed_core.io.tsv import read_tsv
from thicweed_core.plots.panel import draw_panel, panel_figure
from thicweed_core.plots.style import NO_DATA, house_style

SUMMITS = 1500 + 2500 * np.arange(6)
GENOME = np.ones(15_500)


def signals_of(folder, clustering, genome=GENOME, kinds=("dnase",)):
    path = write_bigwig(folder / "track.bw", {"chr1": genome})
    signals = [(Track(kind, kind, path), folder / f"{kind}.tsv.gz") for kind in kinds]
    for track, table in signals:
        save_signal(clustering, track, table)
    return signals


def tss_of(folder, clustering):
    (folder / "genes.bed").write_text("chr1\t1000\t2000\tA\t0\t+\n")
    save_tss_distances(clustering, folder / "genes.bed", folder / "tss.tsv")
    return folder / "tss.tsv"


def drawn(clustering, signals=(), tss=None, title="Simulated"):
    with house_style():
        figure = panel_figure(clustering, title=title, signals=signals, tss=tss)
        FigureCanvasAgg(figure).draw()
    return figure


def heatmaps(figure):
    return [image for axes in figure.axes for image in axes.images if image.get_size()[1] == 100]


def texts(figure):
    return [text.get_text() for text in figure.texts]


def test_signal_downstream_of_the_motif_is_drawn_on_the_right(tmp_path):
    reverse, genome = np.arange(6) % 2 == 1, GENOME * 0
    for start in SUMMITS + np.where(reverse, -600, 400):
        genome[start : start + 200] = 5
    clustering = make_clustering(ids_at(SUMMITS), reverse=reverse)
    figure = drawn(clustering, signals_of(tmp_path, clustering, genome, ["nucleosome"]))
    (image,) = heatmaps(figure)
    pixels = np.asarray(figure.canvas.buffer_rgba())[::-1] / 255
    for height in (np.arange(6) + 0.5) / 6:
        places = image.axes.transAxes.transform([(0.25, height), (0.75, height)]).astype(int)
        assert [to_hex(pixels[y, x]) for x, y in places] == ["#ffffff", "#54290b"]


def test_all_heatmaps_follow_the_rows_file(tmp_path):
    clustering = make_clustering(ids_at(SUMMITS), [0, 1, 2, 1, 1, 2], scores=[0, 1, 2, 3, 2, 5])
    input_rows = 1.0 + (np.arange(len(GENOME)) - 250) // 2500
    save_rows(clustering, tmp_path / "rows.tsv")
    order = list(map(int, read_tsv(tmp_path / "rows.tsv")["input_row"]))
    signals = signals_of(tmp_path, clustering, input_rows, ["dnase", "other"])
    shown = [image.get_array()[:, 50] for image in heatmaps(drawn(clustering, signals))]
    assert_array_equal(np.concatenate(shown), order * 2)


def test_a_large_cluster_is_averaged_and_not_sampled(tmp_path):
    genome = GENOME * 0
    genome[:2600] = 6000
    clustering = make_clustering(ids_at([SUMMITS[3]] * 5999 + [SUMMITS[0]]))
    (image,) = heatmaps(drawn(clustering, signals_of(tmp_path, clustering, genome)))
    assert image.get_array().mean() == pytest.approx(1)


def test_missing_data_has_a_named_colour_and_stays_out_of_the_mean(tmp_path):
    clustering = make_clustering(ids_at([2000]) + ids_at([2000], "chrUn"))
    figure = drawn(clustering, signals_of(tmp_path, clustering))
    (image,) = heatmaps(figure)
    assert to_hex(image.to_rgba(image.get_array())[1, 50]) == NO_DATA
    assert "no data" in figure.legends[0].get_texts()[-1].get_text()
    (profile,) = [axes for axes in figure.axes if axes.lines]
    assert (profile.lines[-1].get_ydata() == 1).all()


def test_one_outlier_does_not_set_the_colour_scale(tmp_path):
    genome = GENOME.copy()
    genome[1500:1520] = 30_000
    clustering = make_clustering(ids_at(SUMMITS))
    figure = drawn(clustering, signals_of(tmp_path, clustering, genome, ["nucleosome", "dnase"]))
    assert [image.get_clim() for image in heatmaps(figure)] == [(0, 1), (0, 5)]


def test_clusters_are_labelled_with_size_and_kind_and_cluster_0_comes_last(tmp_path):
    kinds = {2: "repeat", 3: "microsatellite"}
    clustering = make_clustering(ids_at(SUMMITS), [0, 1, 1, 1, 2, 3], kinds=kinds)
    shown = texts(drawn(clustering, tss=tss_of(tmp_path, clustering)))
    assert "|".join(shown).count(
        "Cluster 1|3 (50.0%)|Cluster 2|1 (16.7%)|repeat|Cluster 3|1 (16.7%)|microsatellite|"
        "Cluster 0|1 (16.7%)|no motif"
    )
    medians = [text.removeprefix("median ") for text in shown if text.startswith("median")]
    assert medians == ["5.5 kb", "10 kb", "13 kb", "500 bp"]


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
    figure = drawn(clustering, signals, tss, title="<b>a/b</b> $\\nonsense$ " * 8)
    ticks = [label for axes in figure.axes for label in axes.get_yticklabels()]
    boxes = [text.get_window_extent() for text in [*figure.texts, *ticks, *figure.legends]]
    assert all(figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max) for box in boxes)
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    assert sum(text.startswith("Cluster") for text in texts(figure)) == len(set(labels))


def test_the_same_input_gives_the_same_bytes(tmp_path, monkeypatch):
    clustering = make_clustering(ids_at(SUMMITS))
    inputs = {"signals": signals_of(tmp_path, clustering), "tss": tss_of(tmp_path, clustering)}
    contents = []
    for name, clock, settings in [("a", "0", {}), ("b", "99999", {"font.family": "serif"})]:
        monkeypatch.setenv("SOURCE_DATE_EPOCH", clock)
        outputs = [tmp_path / f"{name}.{suffix}" for suffix in ("png", "pdf")]
        with matplotlib.rc_context(settings):
            draw_panel(clustering, title="Simulated", outputs=outputs, **inputs)
        contents.append([path.read_bytes() for path in outputs])
    assert contents[0] == contents[1]
    assert contents[0][1].startswith(b"%PDF")
    assert imread(tmp_path / "a.png").std() > 0


def test_a_table_of_another_clustering_is_refused(tmp_path):
    signals = signals_of(tmp_path, make_clustering(ids_at(SUMMITS)))
    with pytest.raises(InputError, match="has 6 peaks, but the clustering has 2"):
        drawn(make_clustering(ids_at(SUMMITS[:2])), signals)
