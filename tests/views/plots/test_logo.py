import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.image import imread

from tests.annotation.builders import make_clustering
from thicweed_core.base.motif import Motif
from thicweed_core.views.plots.logo import BASE_COLOURS, put_logo, shown_columns
from thicweed_core.views.plots.panel import Shown, panel_sheet
from thicweed_core.views.plots.sheet import Box, Sheet


def test_letters_are_stacked_by_bits_with_the_commonest_on_top():
    motif = Motif("m", np.array([[1, 0, 0, 0], [0.25] * 4, [0, 0.75, 0, 0.25]]), 4)
    put_logo(sheet := Sheet(), Box(-1.5, 2, 3, -2), motif)  # so that inches are columns and bits
    a, c, t = (shape.path for shape in sheet.shapes)
    bits = 2 + 0.75 * np.log2(0.75) + 0.25 * np.log2(0.25)
    assert a.get_extents().extents == pytest.approx([-1.47, 0, -0.53, 2])
    assert t.get_extents().extents == pytest.approx([0.53, 0, 1.47, bits / 4])
    assert c.get_extents().extents == pytest.approx([0.53, bits / 4, 1.47, bits])


@pytest.mark.parametrize("labels", [[0, 0], [1, 1], [0, 1, 2, 3]])
def test_the_picture_has_letters_only_if_there_are_clusters(tmp_path, labels):
    panel_sheet([Shown(make_clustering(["a"] * len(labels), labels))]).save(
        [tmp_path / "logos.png"]
    )
    pixels = imread(tmp_path / "logos.png")[..., :3]
    for colour in BASE_COLOURS:
        assert np.isclose(pixels, to_rgb(colour)).all(axis=2).any() == any(labels)


def test_only_wide_windows_are_cropped_to_the_cores():
    assert shown_columns(make_clustering(["a"], width=100)) == range(100)
    assert shown_columns(make_clustering(["a"], width=500)) == range(225, 275)
